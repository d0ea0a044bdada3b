//! Features of WISL that gillie does not have. Naming them says more than a syntax error would.

use gillie_assertions::{Lexeme, Token};
use gillie_gil::{Diagnostic, Span};

use crate::grammar::is_keyword;

/// One error for each such feature, at its first use.
pub fn check(tokens: &[Lexeme]) -> Result<(), Vec<Diagnostic>> {
    let first = |starts: &dyn Fn(usize) -> bool| {
        (0..tokens.len()).find(|index| starts(*index)).map(|index| tokens[index].span)
    };
    let uses = [
        ("fractional permissions are", first_permission(tokens)),
        ("floats are", first(&|index| is_float(tokens, index))),
        (
            "parallel composition with `par` is",
            first(&|index| starts_with(&tokens[index..], &["par", "{"])),
        ),
    ];
    let mut errors: Vec<Diagnostic> = (uses.into_iter())
        .filter_map(|(feature, span)| {
            Some(Diagnostic::new(span?, format!("{feature} not supported")))
        })
        .collect();
    errors.sort_by_key(|error| error.span.start);
    if errors.is_empty() { Ok(()) } else { Err(errors) }
}

fn starts_with(tokens: &[Lexeme], texts: &[&str]) -> bool {
    tokens.len() >= texts.len() && tokens.iter().zip(texts).all(|(lexeme, text)| lexeme.is(text))
}

/// A literal, the type, or an operator such as `f+`, which follows an operand as no name can.
fn is_float(tokens: &[Lexeme], index: usize) -> bool {
    let rest = &tokens[index..];
    let follows_operand = || match &tokens[index.saturating_sub(1)].token {
        Token::Word(word) => {
            index > 0
                && !is_keyword(word.as_str())
                && !["len", "rev", "hd", "tl", "variant"].contains(&word.as_str())
        }
        Token::Logical(_) | Token::Int(_) | Token::Symbol(")") => true,
        _ => false,
    };
    let is_operator = rest[0].joined
        && ["+", "-", "*", "/", "%", "<", "<=", ">", ">="]
            .iter()
            .any(|operator| starts_with(rest, &["f", operator]));
    rest[0].token == Token::Float
        || starts_with(rest, &[":", "Float"])
        || (is_operator && follows_operand())
}

/// The first `(permission : value)` among the values of a points-to.
fn first_permission(tokens: &[Lexeme]) -> Option<Span> {
    // For each open bracket, whether a `:` directly inside it would mark a permission.
    let mut open: Vec<bool> = Vec::new();
    for window in tokens.windows(3) {
        let [before, lexeme, after] = window else { continue };
        match lexeme.text() {
            Some("(") => open.push(before.is("->") || before.is(">") || before.is(",")),
            Some("[" | "{") => open.push(false),
            Some(")" | "]" | "}") => _ = open.pop(),
            Some("?" | "forall") => open.last_mut().into_iter().for_each(|marks| *marks = false),
            Some(":") if open.last() == Some(&true) => {
                let is_type = after.text().is_some_and(|word| word.starts_with(char::is_uppercase));
                if !is_type {
                    return Some(before.span.to(after.span));
                }
            }
            _ => {}
        }
    }
    None
}
