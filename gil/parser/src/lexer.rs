//! Splits GIL into tokens, and refuses nesting that would overflow a stack.

use std::fmt::{Display, Formatter};

use gillie_gil::notation::{continues_word, starts_word};
use gillie_gil::{Diagnostic, FileId, Span};
use num_bigint::BigInt;

use crate::at::At;

/// How deep brackets and operators may nest, together.
const DEEPEST: usize = 50_000;
const LONGEST_INTEGER: usize = 100_000;

/// The longer of two symbols that start alike comes first.
const SYMBOLS: &[&str] = &[
    ":=", "::", "||", "&&", "==", "!=", "<=", ">=", "<<", ">>", "++", "+>", "(", ")", "[", "]",
    "{", "}", ",", ";", ":", "?", "#", "<", ">", "|", "^", "&", "+", "-", "*", "/", "%", "!", "~",
    "=", "@",
];

#[derive(Clone, Debug, PartialEq)]
pub enum Token<'a> {
    Word(&'a str),
    /// A name in backquotes.
    Quoted(String),
    Text(String),
    Integer(BigInt),
    Symbol(&'static str),
    End,
}

pub type Lexeme<'a> = (Token<'a>, At);

impl Display for Token<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> std::fmt::Result {
        match self {
            Token::Word(text) | Token::Symbol(text) => write!(out, "`{text}`"),
            Token::Quoted(name) => write!(out, "`{name}`"),
            Token::Text(_) => out.write_str("a string"),
            Token::Integer(_) => out.write_str("an integer"),
            Token::End => out.write_str("the end of the text"),
        }
    }
}

/// The tokens, of which the last is [`Token::End`].
pub fn lex(file: FileId, text: &str) -> Result<Vec<Lexeme<'_>>, Diagnostic> {
    let mut tokens = Vec::new();
    let mut nesting = Nesting::default();
    let mut rest = text;
    loop {
        rest = rest.trim_start();
        if rest.starts_with("//") {
            rest = rest.split_once('\n').map_or("", |(_, after)| after);
            continue;
        }
        let start = text.len() - rest.len();
        let span = |length: usize| Span::new(file, start as u32, (start + length) as u32);
        let first = rest.chars().next().map_or(0, char::len_utf8);
        let (token, length) = token(rest).map_err(|why| Diagnostic::new(span(first), why))?;
        if nesting.after(&token) > DEEPEST {
            let message = format!("this is nested deeper than the limit of {DEEPEST} levels");
            return Err(Diagnostic::new(span(length), message));
        }
        tokens.push((token, At(span(length))));
        if length == 0 {
            return Ok(tokens);
        }
        rest = &rest[length..];
    }
}

/// The token that `text` starts with, and its length.
fn token(text: &str) -> Result<(Token<'_>, usize), String> {
    let Some(first) = text.chars().next() else { return Ok((Token::End, 0)) };
    let word =
        || &text[..text[1..].find(|it| !continues_word(it)).map_or(text.len(), |end| end + 1)];
    match first {
        '"' => quoted(text, first).map(|(text, length)| (Token::Text(text), length)),
        '`' => quoted(text, first).map(|(name, length)| (Token::Quoted(name), length)),
        '0'..='9' => Ok((Token::Integer(integer(word())?), word().len())),
        _ if starts_word(first) || (first == '%' && word().len() > 1) => {
            Ok((Token::Word(word()), word().len()))
        }
        _ => match SYMBOLS.iter().find(|symbol| text.starts_with(**symbol)) {
            Some(symbol) => Ok((Token::Symbol(symbol), symbol.len())),
            None => Err(format!("`{}` has no meaning in GIL", first.escape_debug())),
        },
    }
}

fn integer(word: &str) -> Result<BigInt, String> {
    if word.len() > LONGEST_INTEGER {
        return Err(format!("this integer is longer than the limit of {LONGEST_INTEGER} digits"));
    }
    let (digits, radix) = word.strip_prefix("0x").map_or((word, 10), |digits| (digits, 16));
    BigInt::parse_bytes(digits.as_bytes(), radix).ok_or(format!("`{word}` is not an integer"))
}

fn quoted(text: &str, mark: char) -> Result<(String, usize), String> {
    let mut characters = text[1..].chars();
    let mut content = String::new();
    loop {
        content.push(match characters.next() {
            None | Some('\n') => return Err("this quote is not closed on its line".into()),
            Some(character) if character == mark => {
                return Ok((content, text.len() - characters.as_str().len()));
            }
            Some('\\') => escape(&mut characters)
                .ok_or(r#"an escape in this text is not one of \n, \t, \\, \", \` and \u{…}"#)?,
            Some(character) => character,
        });
    }
}

fn escape(characters: &mut std::str::Chars) -> Option<char> {
    match characters.next()? {
        'n' => Some('\n'),
        't' => Some('\t'),
        'u' => {
            let (digits, rest) = characters.as_str().strip_prefix('{')?.split_once('}')?;
            *characters = rest.chars();
            char::from_u32(u32::from_str_radix(digits, 16).ok()?)
        }
        character => matches!(character, '\\' | '"' | '`').then_some(character),
    }
}

/// An upper bound on the depth of the syntax tree, kept while the tokens go by.
#[derive(Default)]
struct Nesting {
    outer: Vec<Level>,
    current: Level,
}

/// The text inside one pair of brackets.
#[derive(Clone, Copy, Default)]
struct Level {
    /// The depth at the opening bracket.
    base: usize,
    /// The operators since the last `,` or `;`.
    operators: usize,
    /// The greatest height of a bracket among those operators.
    inner: usize,
    /// The greatest height so far.
    height: usize,
}

impl Nesting {
    fn after(&mut self, token: &Token) -> usize {
        let level = &mut self.current;
        match token {
            Token::Symbol("(" | "[" | "{") => {
                let base = level.base + level.operators + 1;
                self.outer.push(std::mem::replace(level, Level { base, ..Level::default() }));
            }
            Token::Symbol(")" | "]" | "}") => {
                let height = level.height + 1;
                *level = self.outer.pop().unwrap_or_default();
                level.inner = level.inner.max(height);
            }
            Token::Symbol("," | ";") => (level.operators, level.inner) = (0, 0),
            Token::Symbol("#") => {}
            Token::Symbol(_) => level.operators += 1,
            _ => {}
        }
        level.height = level.height.max(level.operators + level.inner);
        level.base + level.operators + level.inner
    }
}

#[test]
fn a_stray_character_is_marked_whole() {
    assert_eq!(lex(FileId::NONE, "gil ´").unwrap_err().span.range(), 4..6);
}
