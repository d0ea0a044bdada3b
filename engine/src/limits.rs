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
/// No object lies below this address, where one has 64 bits.
pub(crate) const LOWEST_ADDRESS: i64 = 1 << 40;

/// Where the objects of a position-independent program lie.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum AddressSpace {
    Bits64,
    Bits32,
}

impl AddressSpace {
    /// The lowest and the highest address of an object.
    pub(crate) const fn extent(self) -> (i128, i128) {
        match self {
            AddressSpace::Bits64 => (LOWEST_ADDRESS as i128, 1 << 47),
            AddressSpace::Bits32 => (1 << 27, 1 << 32),
        }
    }

    /// Pairs of bounds on an offset. Outside the first an address wraps wherever its object lies,
    /// and outside the second it may. With 32 bits an object may end anywhere, so the second pair
    /// only lets through what the largest needs.
    pub(crate) const fn near(self) -> [(i128, i128); 2] {
        let (lowest, highest) = self.extent();
        match self {
            AddressSpace::Bits64 => {
                [(-highest, (1 << 64) - lowest), (-lowest, (1 << 64) - highest)]
            }
            AddressSpace::Bits32 => [(-highest, highest - lowest), (-lowest, (1 << 31) + lowest)],
        }
    }
}
