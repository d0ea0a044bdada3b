//! The small parsers that the grammar is made of, and its errors.

use chumsky::error::{RichPattern, RichReason};
use chumsky::input::MappedInput;
use chumsky::prelude::*;
use gillie_gil::notation::{is_reserved, type_named};
use gillie_gil::{Diagnostic, Domain, Name, Span};

pub use crate::at::At;
use crate::lexer::{Lexeme, Token};

pub type Tokens<'a> = MappedInput<'a, Token<'a>, At, &'a [Lexeme<'a>]>;
pub type Error<'a> = Rich<'a, Token<'a>, At>;
pub type Rule<'a, T> = Boxed<'a, 'a, Tokens<'a>, T, extra::Err<Error<'a>>>;

pub fn run<'a, T: 'a>(rule: Rule<'a, T>, tokens: &'a [Lexeme<'a>]) -> Result<T, Vec<Diagnostic>> {
    let end = tokens.last().map_or(At(Span::NONE), |(_, at)| *at);
    let parsed = rule.then_ignore(exactly(Token::End)).parse(tokens.split_token_span(end));
    parsed.into_result().map_err(|errors| errors.iter().map(diagnostic).collect())
}

fn diagnostic(error: &Error) -> Diagnostic {
    if let RichReason::Custom(message) = error.reason() {
        return Diagnostic::new(error.span().0, message);
    }
    let expected = error.expected().filter_map(|pattern| match pattern {
        RichPattern::Token(token) => Some(token.to_string()),
        RichPattern::Label(label) => Some(label.to_string()),
        _ => None,
    });
    let mut expected: Vec<String> = expected.collect();
    expected.sort();
    expected.dedup();
    let found = error.found().unwrap_or(&Token::End);
    let message = match expected.split_last() {
        None => format!("{found} is not expected here"),
        Some((only, [])) => format!("expected {only}, but found {found}"),
        Some((last, rest)) => format!("expected {} or {last}, but found {found}", rest.join(", ")),
    };
    Diagnostic::new(error.span().0, message)
}

fn exactly<'a>(token: Token<'a>) -> Rule<'a, ()> {
    just(token).ignored().boxed()
}

pub fn symbol<'a>(text: &'static str) -> Rule<'a, ()> {
    exactly(Token::Symbol(text))
}

pub fn keyword<'a>(word: &'static str) -> Rule<'a, ()> {
    exactly(Token::Word(word))
}

/// Whether the keyword is there.
pub fn flag<'a>(word: &'static str) -> Rule<'a, bool> {
    keyword(word).or_not().map(|found| found.is_some()).boxed()
}

/// A token that `meaning` makes something of. `what` names it in errors.
pub fn token<'a, T: 'a>(what: &'static str, meaning: fn(&Token<'a>) -> Option<T>) -> Rule<'a, T> {
    chumsky::primitive::select_ref(move |token, _| meaning(token)).labelled(what).boxed()
}

pub fn word<'a>(token: &Token<'a>) -> Option<&'a str> {
    match token {
        Token::Word(word) => Some(word),
        _ => None,
    }
}

pub fn name<'a>() -> Rule<'a, Name> {
    token("a name", |token| match token {
        Token::Word(word) if !is_reserved(word) => Some(Name::from(*word)),
        Token::Quoted(name) => Some(Name::from(name.as_str())),
        _ => None,
    })
}

pub fn logical<'a>() -> Rule<'a, Name> {
    symbol("#").ignore_then(name()).boxed()
}

pub fn text<'a>() -> Rule<'a, String> {
    token("a string", |token| match token {
        Token::Text(text) => Some(text.clone()),
        _ => None,
    })
}

pub fn domain<'a>() -> Rule<'a, Domain> {
    token("a type", |token| match word(token)? {
        "any" => Some(Domain::Any),
        "data" => Some(Domain::Data),
        other => type_named(other).map(Domain::Of),
    })
}

pub fn spanned<'a, T: 'a>(rule: Rule<'a, T>) -> Rule<'a, (T, Span)> {
    rule.map_with(|item, extra| (item, extra.span().0)).boxed()
}

pub fn commas<'a, T: 'a>(item: Rule<'a, T>) -> Rule<'a, Vec<T>> {
    item.separated_by(symbol(",")).collect().boxed()
}

pub fn many<'a, T: 'a>(item: Rule<'a, T>) -> Rule<'a, Vec<T>> {
    item.repeated().collect().boxed()
}

pub fn between<'a, T: 'a>(
    open: &'static str,
    inner: Rule<'a, T>,
    close: &'static str,
) -> Rule<'a, T> {
    inner.delimited_by(symbol(open), symbol(close)).boxed()
}

/// `(a, b, …)`.
pub fn tuple<'a, T: 'a>(item: Rule<'a, T>) -> Rule<'a, Vec<T>> {
    between("(", commas(item), ")")
}

/// An optional part that starts with a keyword.
pub fn clause<'a, T: 'a>(word: &'static str, rest: Rule<'a, T>) -> Rule<'a, Option<T>> {
    keyword(word).ignore_then(rest).or_not().boxed()
}

/// An optional list that starts with a keyword.
pub fn listed<'a, T: 'a>(word: &'static str, item: Rule<'a, T>) -> Rule<'a, Vec<T>> {
    clause(word, commas(item)).map(Option::unwrap_or_default).boxed()
}
