//! Parses preprocessed C11 with the GNU extensions.
//!
//! The grammar never backtracks: each rule chooses by the next token or two, because whether a
//! name is a type depends on the declarations already read, and those cannot be taken back.

mod attribute;
mod declaration;
mod declarator;
mod expression;
mod input;
mod lexeme;
mod specifier;
mod statement;
pub mod tree;

use bumpalo::Bump;
use chumsky::prelude::*;
use gillie_c_preprocessor::Token;
use gillie_gil::{Diagnostic, Span};

use input::{Input, State};
use lexeme::Lexemes;

/// Parses a translation unit that ends at `end`. The tree lives in `arena`.
pub fn parse<'a>(
    tokens: &[Token],
    end: Span,
    arena: &'a Bump,
) -> Result<&'a [tree::Item<'a>], Vec<Diagnostic>> {
    let lexemes = Lexemes::classify(tokens, end, arena);
    let mut state = extra::SimpleState(State::new(lexemes, arena));
    let unit = custom(|input: &mut Input<'a, '_>| declaration::translation_unit(input));
    let items = unit.lazy().parse_with_state(lexemes.kinds, &mut state).into_output();
    match (items, state.0.into_errors()) {
        (Some(items), errors) if errors.is_empty() => Ok(items),
        (_, errors) => Err(errors),
    }
}
