//! What bounds the time and memory of preprocessing.

pub(crate) const FILE_BYTES: usize = 64 << 20;
pub(crate) const INCLUDE_DEPTH: usize = 200;
/// Of macro calls inside macro arguments, and of the operators of one `#if`.
pub(crate) const NESTING: usize = 256;
/// Tokens copied for one use of a macro in a file, with all that it uses in turn.
pub(crate) const STEPS_OF_ONE_USE: usize = 4_000_000;
/// Tokens copied or read for one translation unit.
pub(crate) const STEPS: usize = 100_000_000;
/// Tokens in the result.
pub(crate) const TOKENS: usize = 10_000_000;
