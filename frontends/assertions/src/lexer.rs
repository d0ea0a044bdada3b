//! Text to tokens. No word is reserved here, since C programs have variables called `len`.

use std::ops::Range;
use std::sync::Arc;

use chumsky::prelude::*;
use gillie_gil::{Name, Span};
use num_bigint::BigInt;

use crate::{Dialect, MAX_DIGITS, foreign};

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    Word(Name),
    /// A logical variable, without its `#`.
    Logical(Name),
    Int(BigInt),
    Float,
    String(Arc<str>),
    Symbol(&'static str),
    /// Text that is no token, with the reason.
    Invalid(String),
    End,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Lexeme {
    pub token: Token,
    pub span: Span,
    /// Whether the next token follows with no space between, as in the arrow `-b>`.
    pub joined: bool,
}

impl Lexeme {
    /// Whether it is this word or symbol.
    pub fn is(&self, text: &str) -> bool {
        self.text() == Some(text)
    }

    /// The spelling of a word or symbol.
    pub fn text(&self) -> Option<&str> {
        match &self.token {
            Token::Word(word) => Some(word.as_str()),
            Token::Symbol(symbol) => Some(symbol),
            _ => None,
        }
    }
}

/// Each table has a symbol before those that it starts with.
const SYMBOLS: &[&str] = &[
    "==>", "<=#", ">=#", "|-", "->", "-*", "-{", ":=", "::", "==", "=>", "!=", "<=", ">=", "<#",
    ">#", "&&", "||", "/\\", "\\/", "..", "(", ")", "[", "]", "{", "}", ",", ";", ":", ".", "?",
    "@", "+", "-", "*", "/", "%", "!", "<", ">", "=",
];
const C_SYMBOLS: &[&str] = &[
    "--e--", "--s--", "-e-", "-s-", "-u-", "-i-", "-d-", "<<", ">>", "&&", "||", "|-", "&", "|",
    "^", "~",
];

/// The tokens of `text`, ending in [`Token::End`]. `place` gives the span of a range of its bytes.
pub fn lex(text: &str, dialect: Dialect, place: &dyn Fn(Range<usize>) -> Span) -> Vec<Lexeme> {
    let tokens = lexer(dialect).parse(text).into_output().unwrap_or_default();
    let starts: Vec<usize> = tokens.iter().map(|(_, range)| range.start).collect();
    let last_end = tokens.last().map_or(0, |(_, range)| range.end);
    let mut lexemes: Vec<Lexeme> = (tokens.into_iter().enumerate())
        .map(|(index, (token, range))| {
            let joined = starts.get(index + 1) == Some(&range.end);
            Lexeme { token, span: place(range), joined }
        })
        .collect();
    lexemes.push(Lexeme { token: Token::End, span: place(last_end..last_end), joined: false });
    lexemes
}

fn lexer<'t>(dialect: Dialect) -> impl Parser<'t, &'t str, Vec<(Token, Range<usize>)>> {
    let letters = any().filter(|c: &char| is_word_letter(*c)).repeated();
    let digit = any().filter(char::is_ascii_digit);
    let word = letters.at_least(1).to_slice();
    let comment_start = just("/*").then(any().and_is(just("*/").not()).repeated());
    let blank = choice((
        any().filter(|c: &char| c.is_whitespace()).ignored(),
        just("//").then(none_of("\n\r").repeated()).ignored(),
        comment_start.then(just("*/")).ignored(),
    ))
    .repeated()
    .boxed();
    let quoted = |quote: char| {
        let escape = just('\\').then(none_of("\n\r")).ignored();
        let inside = escape.or(none_of([quote, '\n', '\r']).ignored()).repeated().to_slice();
        just(quote).ignore_then(inside).then(just(quote).or_not())
    };
    let token = choice((
        digit.repeated().then(just('.')).then(digit).then(letters).to(Token::Float),
        digit.then(letters).to_slice().map(move |text| integer(text, dialect)),
        word.map(|text: &str| Token::Word(text.into())),
        just('#').ignore_then(word).map(|text: &str| Token::Logical(text.into())),
        quoted('"').map(|(text, close)| string(text, close.is_some())),
        quoted('\'')
            .filter(move |_| dialect == Dialect::C)
            .map(|(text, close)| character(text, close.is_some())),
        comment_start.to(Token::Invalid("this comment is never closed with `*/`".into())),
        symbol(dialect),
        just('\\').ignore_then(word).map(|word: &str| Token::Invalid(foreign::acsl_word(word))),
        just('\\').to(Token::Invalid("unexpected character `\\`".into())),
        any().map(|c: char| Token::Invalid(format!("unexpected character `{}`", c.escape_debug()))),
    ))
    .map_with(|token, extra| (token, SimpleSpan::into_range(extra.span())))
    .boxed();
    blank.clone().ignore_then(token.then_ignore(blank).repeated().collect())
}

fn is_word_letter(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

fn symbol<'t>(dialect: Dialect) -> impl Parser<'t, &'t str, Token> + Clone {
    let own = if dialect == Dialect::C { C_SYMBOLS } else { &[] };
    custom(move |input| {
        let rest: &str = input.slice_from(&input.cursor()..);
        // In `0<#n` the `#` belongs to the variable.
        let fits = |symbol: &str| {
            let after = rest.strip_prefix(symbol);
            after.is_some_and(|after| !(symbol.ends_with('#') && after.starts_with(is_word_letter)))
        };
        let symbol = own.iter().chain(SYMBOLS).find(|symbol| fits(symbol));
        let symbol = symbol.ok_or_else(EmptyErr::default)?;
        symbol.chars().for_each(|_| input.skip());
        Ok(Token::Symbol(symbol))
    })
}

fn integer(text: &str, dialect: Dialect) -> Token {
    if text.len() > MAX_DIGITS {
        return Token::Invalid(format!("this integer is over the limit of {MAX_DIGITS} digits"));
    }
    let is_c = dialect == Dialect::C;
    let bare = if is_c { text.trim_end_matches(['u', 'U', 'l', 'L']) } else { text };
    let (digits, radix) = match bare.strip_prefix("0x").or(bare.strip_prefix("0X")) {
        Some(digits) => (digits, 16),
        None => (bare, if is_c && bare.starts_with('0') { 8 } else { 10 }),
    };
    let value = BigInt::parse_bytes(digits.as_bytes(), radix);
    value.map_or_else(|| Token::Invalid(format!("`{text}` is not a number")), Token::Int)
}

fn string(text: &str, closed: bool) -> Token {
    match unescape(text) {
        _ if !closed => Token::Invalid("this string is not closed on its line".into()),
        Some(text) => Token::String(text.into()),
        None => Token::Invalid("this string has an unknown escape".into()),
    }
}

/// A character literal is an integer, and `char` is signed.
fn character(text: &str, closed: bool) -> Token {
    let escaped = text.starts_with('\\');
    let codes: Vec<u32> = unescape(text).unwrap_or_default().chars().map(u32::from).collect();
    match codes[..] {
        [code] if closed && (escaped || code < 128) && code < 256 => {
            Token::Int((code as i8).into())
        }
        _ => Token::Invalid("this is not a character literal".into()),
    }
}

fn unescape(text: &str) -> Option<String> {
    let mut plain = String::new();
    let mut rest = text;
    while let Some((before, escape)) = rest.split_once('\\') {
        plain.push_str(before);
        let numeric = |skip: usize, radix: u32, most: usize| {
            let count = escape[skip..].chars().take(most).take_while(|c| c.is_digit(radix)).count();
            let code = u32::from_str_radix(&escape[skip..skip + count], radix).ok()?;
            Some((char::from_u32(code)?, skip + count))
        };
        let (meant, length) = match escape.chars().next()? {
            'x' => numeric(1, 16, 2)?,
            '0'..='7' => numeric(0, 8, 3)?,
            'a' => ('\x07', 1),
            'b' => ('\x08', 1),
            'f' => ('\x0c', 1),
            'n' => ('\n', 1),
            'r' => ('\r', 1),
            't' => ('\t', 1),
            'v' => ('\x0b', 1),
            itself @ ('\\' | '\'' | '"' | '?' | '/') => (itself, 1),
            _ => return None,
        };
        plain.push(meant);
        rest = &escape[length..];
    }
    Some(plain + rest)
}
