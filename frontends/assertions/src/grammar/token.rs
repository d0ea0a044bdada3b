//! Parsers of single tokens, syntax errors, and the way to run a parser.

use chumsky::error::{Error, LabelError};
use chumsky::prelude::*;
use chumsky::util::MaybeRef;
use gillie_gil::{Diagnostic, Span};

use crate::syntax::Ident;
use crate::{Lexeme, MAX_ERRORS, MAX_NESTING, Token, foreign};

type Tokens<'t> = &'t [Lexeme];
type Extra = extra::Err<SyntaxError>;

/// A parser of tokens. All are boxed, which keeps the grammar quick to compile.
pub type Rule<'t, T> = Boxed<'t, 't, Tokens<'t>, T, Extra>;

#[derive(Clone, Debug)]
pub enum SyntaxError {
    /// The token at this index is none of these.
    Unexpected { index: usize, expected: Vec<Expected> },
    /// The text parses, but is wrong for another reason.
    Refused(Box<Diagnostic>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expected {
    Text(&'static str),
    Phrase(&'static str),
}

impl From<Diagnostic> for SyntaxError {
    fn from(diagnostic: Diagnostic) -> SyntaxError {
        SyntaxError::Refused(Box::new(diagnostic))
    }
}

impl<'t, L> LabelError<'t, Tokens<'t>, L> for SyntaxError {
    fn expected_found<E: IntoIterator<Item = L>>(
        _: E,
        _: Option<MaybeRef<'t, Lexeme>>,
        span: SimpleSpan,
    ) -> SyntaxError {
        SyntaxError::Unexpected { index: span.start, expected: Vec::new() }
    }
}

impl<'t> Error<'t, Tokens<'t>> for SyntaxError {
    fn merge(mut self, other: SyntaxError) -> SyntaxError {
        match (&mut self, other) {
            (
                SyntaxError::Unexpected { expected, .. },
                SyntaxError::Unexpected { expected: more, .. },
            ) => {
                expected.extend(more);
                self
            }
            (SyntaxError::Refused(_), _) => self,
            (_, refused) => refused,
        }
    }
}

impl SyntaxError {
    fn into_diagnostic(self, tokens: &[Lexeme]) -> Diagnostic {
        let (index, expected) = match self {
            SyntaxError::Refused(diagnostic) => return *diagnostic,
            SyntaxError::Unexpected { index, expected } => (index, expected),
        };
        let Some(lexeme) = tokens.get(index).or(tokens.last()) else {
            return Diagnostic::new(Span::NONE, "there is nothing to read");
        };
        if let [.., word, open] = &tokens[..index.min(tokens.len())]
            && word.is("old")
            && open.is("(")
        {
            return foreign::old(word.span);
        }
        let found = match &lexeme.token {
            Token::Invalid(reason) => return Diagnostic::new(lexeme.span, reason),
            Token::Word(word) => format!("`{word}`"),
            Token::Logical(name) => format!("`#{name}`"),
            Token::Symbol(symbol) => format!("`{symbol}`"),
            Token::Int(_) => "a number".into(),
            Token::Float => "a floating-point number".into(),
            Token::String(_) => "a string".into(),
            Token::End => "the end of the text".into(),
        };
        let mut choices: Vec<String> = Vec::new();
        let mut keywords = Vec::new();
        for choice in expected {
            let choice = match choice {
                Expected::Phrase(phrase) => phrase.to_owned(),
                Expected::Text(text) => {
                    keywords.push(text);
                    format!("`{text}`")
                }
            };
            if !choices.contains(&choice) {
                choices.push(choice);
            }
        }
        let message = match &choices[..] {
            [] => format!("did not expect {found} here"),
            [only] => format!("expected {only}, found {found}"),
            [most @ .., last] => format!("expected {} or {last}, found {found}", most.join(", ")),
        };
        let diagnostic = Diagnostic::new(lexeme.span, message);
        if let Some(advice) = foreign::advice(tokens, index) {
            return diagnostic.with_help(advice);
        }
        match &lexeme.token {
            Token::Word(word) if word.as_str().len() > 2 => {
                diagnostic.suggesting(word.as_str(), keywords)
            }
            Token::Symbol("=") if keywords.contains(&":=") => {
                diagnostic.with_help("assignment is written `:=`")
            }
            Token::Symbol("|-") if tokens.get(index + 1).is_some_and(|next| next.is(">")) => {
                diagnostic.with_help("points-to is written `->`")
            }
            _ => diagnostic,
        }
    }
}

/// Runs a parser on all the tokens that [`crate::lex`] gave.
pub fn parse<'t, T: 't>(rule: Rule<'t, T>, tokens: Tokens<'t>) -> Result<T, Vec<Diagnostic>> {
    check_nesting(tokens).map_err(|error| vec![error])?;
    let end = token(None, |lexeme| (lexeme.token == Token::End).then_some(()));
    match rule.then_ignore(end).parse(tokens).into_result() {
        Ok(output) => Ok(output),
        Err(errors) => {
            let errors = errors.into_iter().take(MAX_ERRORS);
            let mut errors: Vec<_> = errors.map(|error| error.into_diagnostic(tokens)).collect();
            errors.dedup_by_key(|error| error.span);
            Err(errors)
        }
    }
}

pub(super) fn check_nesting(tokens: &[Lexeme]) -> Result<(), Diagnostic> {
    let mut depth = 0usize;
    for lexeme in tokens {
        match lexeme.token {
            Token::Symbol("(" | "[" | "{" | "-{") => depth += 1,
            Token::Symbol(")" | "]" | "}") => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth > MAX_NESTING {
            let message =
                format!("brackets and blocks nest deeper than the limit of {MAX_NESTING}");
            return Err(Diagnostic::new(lexeme.span, message));
        }
    }
    Ok(())
}

/// Reads with a function of the tokens that remain, which gives its result and how many it used.
pub(super) fn tokens<'t, T: 't>(
    expected: Option<Expected>,
    read: impl Fn(Tokens<'t>) -> Option<(T, usize)> + 't,
) -> Rule<'t, T> {
    custom(move |input| {
        let start = input.cursor();
        let Some((output, count)) = read(input.slice_from(&start..)) else {
            let index = *start.inner();
            return Err(SyntaxError::Unexpected {
                index,
                expected: expected.into_iter().collect(),
            });
        };
        (0..count).for_each(|_| input.skip());
        Ok(output)
    })
    .boxed()
}

pub(super) fn token<'t, T: 't>(
    expected: Option<Expected>,
    read: impl Fn(&'t Lexeme) -> Option<T> + 't,
) -> Rule<'t, T> {
    tokens(expected, move |rest| Some((read(rest.first()?)?, 1)))
}

/// A word or symbol that an error names when it is missing.
pub fn expect<'t>(text: &'static str) -> Rule<'t, Span> {
    token(Some(Expected::Text(text)), move |lexeme| lexeme.is(text).then_some(lexeme.span))
}

/// A word or symbol that an error does not list among what could have come.
pub fn quiet<'t>(text: &'static str) -> Rule<'t, Span> {
    token(None, move |lexeme| lexeme.is(text).then_some(lexeme.span))
}

/// Uses no token, and goes on if those that remain pass the test. An error names `what`, if given.
pub fn ahead<'t>(
    what: Option<&'static str>,
    test: impl Fn(&[Lexeme]) -> bool + 't,
) -> Rule<'t, ()> {
    tokens(what.map(Expected::Phrase), move |rest| test(rest).then_some(((), 0)))
}

/// Uses no token, and goes on if the last one ended a block or a `[[ … ]]`.
pub fn after_block<'t>() -> Rule<'t, ()> {
    custom(|input| {
        let index: usize = *input.cursor().inner();
        let tokens: Tokens<'t> = input.full_slice();
        match &tokens[..index] {
            [.., last] if last.is("}") => Ok(()),
            [.., first, last] if first.is("]") && last.is("]") => Ok(()),
            _ => Err(SyntaxError::Unexpected { index, expected: Vec::new() }),
        }
    })
    .boxed()
}

/// For recovery: passes over as many tokens as `count` says, and fails if that is none.
pub fn skip_tokens<'t>(count: impl Fn(&[Lexeme]) -> usize + 't) -> Rule<'t, ()> {
    tokens(None, move |rest| Some(((), count(rest))).filter(|(_, count)| *count > 0))
}

/// Any word.
pub fn ident<'t>() -> Rule<'t, Ident> {
    token(Some(Expected::Phrase("a name")), |lexeme| match &lexeme.token {
        Token::Word(name) => Some(Ident { name: name.clone(), span: lexeme.span }),
        _ => None,
    })
}

pub fn comma_separated<'t, T: 't>(item: Rule<'t, T>) -> Rule<'t, Vec<T>> {
    item.separated_by(expect(",")).collect().boxed()
}

/// The result with the span of its tokens.
pub fn located<'t, T: 't>(rule: Rule<'t, T>) -> Rule<'t, (T, Span)> {
    rule.map_with(|output, extra| {
        let tokens: &[Lexeme] = extra.slice();
        let ends = tokens.first().zip(tokens.last());
        (output, ends.map_or(Span::NONE, |(first, last)| first.span.to(last.span)))
    })
    .boxed()
}
