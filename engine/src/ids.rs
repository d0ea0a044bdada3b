//! Indices into the parts of a program.

index_vec::define_index_type! {
    /// The index of a procedure in its program.
    pub(crate) struct ProcedureId = u32;
}
