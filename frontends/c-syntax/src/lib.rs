//! Parses preprocessed C11 with the GNU extensions.
//!
//! The grammar never backtracks: each rule chooses by the next token or two, because whether a
//! name is a type depends on the declarations already read, and those cannot be taken back.

mod assembly;
mod attribute;
mod declaration;
mod declarator;
mod expression;
mod input;
mod lexeme;
mod quantifier;
mod specifier;
mod statement;
pub mod tree;

use bumpalo::Bump;
use chumsky::prelude::*;
use gillie_c_preprocessor::{Dialect, Symbol, Token};
use gillie_gil::{Diagnostic, Span};

use input::{Input, State};
use lexeme::{Lexeme, Lexemes};

/// Parses a translation unit that ends at `end`. The tree lives in `arena`.
pub fn parse<'a>(
    tokens: &[Token],
    end: Span,
    arena: &'a Bump,
) -> Result<&'a [tree::Item<'a>], Vec<Diagnostic>> {
    parse_in(Dialect::default(), tokens, end, arena)
}

/// As [`parse`], with the keywords of a dialect.
pub fn parse_in<'a>(
    dialect: Dialect,
    tokens: &[Token],
    end: Span,
    arena: &'a Bump,
) -> Result<&'a [tree::Item<'a>], Vec<Diagnostic>> {
    let lexemes = Lexemes::classify(tokens, end, dialect, arena);
    let mut state = extra::SimpleState(State::new(lexemes, arena));
    let unit = custom(|input: &mut Input<'a, '_>| declaration::translation_unit(input));
    let items = unit.lazy().parse_with_state(lexemes.kinds, &mut state).into_output();
    match (items, state.0.into_errors()) {
        (Some(items), errors) if errors.is_empty() => Ok(items),
        (_, errors) => Err(errors),
    }
}

/// Parses tokens that are exactly one expression, in a scope where these names are types.
pub fn parse_expression<'a>(
    tokens: &[Token],
    type_names: &[Symbol],
    arena: &'a Bump,
) -> Option<&'a tree::Expr<'a>> {
    let lexemes = Lexemes::classify(tokens, Span::NONE, Dialect::default(), arena);
    let mut state = extra::SimpleState(State::new(lexemes, arena));
    type_names.iter().for_each(|&name| state.declare(name, true));
    let whole = custom(|input: &mut Input<'a, '_>| expression::expression(input));
    whole.then_ignore(just(Lexeme::End)).parse_with_state(lexemes.kinds, &mut state).into_output()
}
