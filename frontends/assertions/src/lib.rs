//! The language of proofs that While and C share: expressions, assertions, predicates, lemmas and
//! tactics.
//!
//! A front end calls [`lex`], then [`grammar::parse`] with the parsers of [`grammar::Grammar`], and
//! turns the [`syntax`] into GIL with a [`Lowering`], which asks its [`Language`] what names,
//! points-to and calls mean. [`show`] prints GIL back in the same syntax.

mod foreign;
pub mod grammar;
mod lexer;
mod lower;
mod outs;
pub mod show;
pub mod syntax;
#[cfg(test)]
mod tests;

pub use lexer::{Lexeme, Token, lex};
pub use lower::{
    Language, Lowering, Signatures, check_arity, check_distinct, is_list_operator, second_invariant,
};
pub use outs::infer_outs;

/// Which source language an assertion is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    While,
    /// Adds operators on sets and bits, structs, type names, fields and character literals.
    C,
}

/// How deep brackets and blocks may nest.
pub const MAX_NESTING: usize = 256;
/// How deep the tree of one expression may be.
pub const MAX_EXPRESSION_DEPTH: u32 = 2000;
/// How many digits an integer literal may have.
pub const MAX_DIGITS: usize = 10_000;
/// How many errors are reported for one text.
pub const MAX_ERRORS: usize = 50;

/// Runs one level of a recursion over syntax, on a new stack if this one is nearly full.
pub fn descend<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, level)
}
