//! The limits of execution. Passing one is a `bound` finding that names it.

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
/// The resident memory of the process, in bytes, past which paths are given up.
pub(crate) const MEMORY: u64 = 2 << 30;

/// Whether the process has passed [`MEMORY`], where the system says.
pub(crate) fn memory_is_full() -> bool {
    const PAGE: u64 = 4096;
    let Ok(sizes) = std::fs::read_to_string("/proc/self/statm") else { return false };
    let resident = sizes.split(' ').nth(1).and_then(|pages| pages.parse::<u64>().ok());
    resident.is_some_and(|pages| pages * PAGE > MEMORY)
}

/// No object lies below this address.
pub(crate) const LOWEST_ADDRESS: i64 = 1 << 40;
