//! The limits of execution. Passing one is a `bound` finding that names it.

pub(crate) use gillie_solver::{MEMORY_LIMIT as MEMORY, memory_is_full};

/// Procedures that may be running at once on one path.
pub(crate) const CALL_DEPTH: u32 = 1_000_000;
/// The size of a product of integers. The solver multiplies out any two of this size.
pub(crate) const INTEGER_BITS: u64 = 1 << 20;
/// The items of a list that `@` makes, where a part of unknown length counts as one.
pub(crate) const LIST_ITEMS: usize = 1 << 22;
/// The inputs of one path of a `test`.
pub(crate) const INPUTS: u32 = 1 << 21;
/// Paths that may wait for their turn in one `test`.
pub(crate) const LIVE_PATHS: usize = 200_000;
/// No object lies below this address.
pub(crate) const LOWEST_ADDRESS: i64 = 1 << 40;
