//! The names that one function of While sees.

use gillie_assertions::Signatures;
use gillie_gil::Name;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::syntax::Function;

pub struct Scope<'f> {
    pub functions: FxHashMap<&'f str, &'f Function>,
    pub signatures: &'f Signatures,
    /// The parameters of the current function, and all that it assigns.
    pub variables: FxHashSet<Name>,
}
