//! Text to preprocessing tokens. Lexing never fails: what is no token is `Stray`.

use std::borrow::Cow;

use crate::token::word_length;
use crate::{Annotation, Dialect, Punctuator, Standard, Symbol, TokenKind, annotation};

/// Where the dialects divide a text into tokens differently.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Rules {
    pub trigraphs: bool,
    pub digraphs: bool,
    /// Without them, `//` is two slashes in a directive and before `*`. Elsewhere gcc refuses it.
    pub line_comments: bool,
    /// `u"…"`, `U"…"` and `u8"…"`.
    pub unicode_literals: bool,
    /// `u8'a'` and `1'000`.
    pub c2x: bool,
}

impl Rules {
    pub fn of(Dialect { standard, strict, trigraphs, .. }: Dialect) -> Rules {
        Rules {
            trigraphs,
            digraphs: !strict || standard > Standard::C89,
            line_comments: !strict || standard >= Standard::C99,
            unicode_literals: standard >= if strict { Standard::C11 } else { Standard::C99 },
            c2x: standard >= Standard::C2x,
        }
    }
}

impl Default for Rules {
    fn default() -> Rules {
        Rules::of(Dialect::default())
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Lexeme {
    pub kind: TokenKind,
    pub start: u32,
    pub end: u32,
    pub after_space: bool,
    pub starts_line: bool,
}

impl Lexeme {
    pub fn starts_directive(&self) -> bool {
        self.starts_line && self.kind == TokenKind::Punctuator(Punctuator::Hash)
    }
}

/// The text without trigraphs and backslash-newlines, and the way back to offsets in the original.
struct Spliced<'a> {
    text: Cow<'a, str>,
    /// The offset in `text` of each splice, and the bytes removed up to and including it.
    splices: Vec<(usize, usize)>,
}

impl<'a> Spliced<'a> {
    fn new(original: &'a str, trigraphs: bool) -> Self {
        let (mut text, mut splices, mut copied) = (String::new(), Vec::new(), 0);
        let marks = original.bytes().enumerate();
        for (at, _) in marks.filter(|&(_, byte)| byte == b'\\' || (trigraphs && byte == b'?')) {
            let meant = trigraph(&original[at..]);
            let after = &original[at + if meant.is_some() { 3 } else { 1 }..];
            let is_backslash = meant == Some('\\') || original.as_bytes()[at] == b'\\';
            let next_line = is_backslash
                .then(|| after.trim_start_matches([' ', '\t']))
                .and_then(|rest| rest.strip_prefix("\r\n").or(rest.strip_prefix(['\n', '\r'])));
            if meant.is_none() && next_line.is_none() {
                continue;
            }
            text.push_str(&original[copied..at]);
            text.extend(meant.filter(|_| next_line.is_none()));
            copied = original.len() - next_line.unwrap_or(after).len();
            splices.push((text.len(), copied - text.len()));
        }
        let text =
            if splices.is_empty() { original.into() } else { (text + &original[copied..]).into() };
        Spliced { text, splices }
    }

    /// The original range of a range of `text`, less any splices at its two ends.
    fn original(&self, start: usize, end: usize) -> (usize, usize) {
        let removed = |count: usize| count.checked_sub(1).map_or(0, |last| self.splices[last].1);
        let first = start + removed(self.splices.partition_point(|&(at, _)| at <= start));
        let last = end + removed(self.splices.partition_point(|&(at, _)| at < end));
        (first, last.max(first))
    }
}

/// The character that the trigraph at the start of a text stands for.
fn trigraph(text: &str) -> Option<char> {
    let position = "=(/)'<!>-".find(text.strip_prefix("??")?.chars().next()?)?;
    "#[\\]^{|}~".chars().nth(position)
}

pub(crate) fn lex(original: &str, rules: Rules) -> Vec<Lexeme> {
    let spliced = Spliced::new(original, rules.trigraphs);
    let text = &*spliced.text;
    let mut lexemes: Vec<Lexeme> = Vec::new();
    let (mut at, mut after_space, mut starts_line) = (0, false, true);
    let mut directive_start = None;
    // The annotations in a directive go to the end of its line, out of the way of its words.
    let mut in_directive: Vec<Lexeme> = Vec::new();
    while at < text.len() {
        let rest = &text[at..];
        let is_division = !rules.line_comments
            && rest.starts_with("//")
            && (directive_start.is_some() || rest.starts_with("//*"));
        if !is_division && let Some((length, inside)) = comment(rest) {
            if let Some(written) = annotation::text_of(inside) {
                let inside_end = at + 2 + inside.len();
                let (start, end) = spliced.original(inside_end - written.len(), inside_end);
                let kind = TokenKind::Annotation(Annotation {
                    text: Symbol::new(&original[start..end]),
                    number: 0,
                    has_keyword: annotation::starts_with_keyword(written),
                    is_misplaced: false,
                });
                let (start, end) = (start as u32, end as u32);
                let list = if directive_start.is_some() { &mut in_directive } else { &mut lexemes };
                list.push(Lexeme { kind, start, end, after_space: true, starts_line });
            }
            (at, after_space) = (at + length, true);
            continue;
        }
        let first = rest.as_bytes()[0];
        if matches!(first, b' ' | b'\t'..=b'\r' | 0) {
            if matches!(first, b'\n' | b'\r') {
                (starts_line, directive_start) = (true, None);
                lexemes.append(&mut in_directive);
            }
            (at, after_space) = (at + 1, true);
            continue;
        }
        let wants_header = directive_start.is_some_and(|hash| {
            matches!(&lexemes[hash..], [_, name] if name.kind.spelling().starts_with("include"))
        });
        let header = if wants_header { header_name(rest) } else { None };
        let (kind, length) = header.unwrap_or_else(|| token(rest, rules));
        let (start, end) = spliced.original(at, at + length);
        let lexeme =
            Lexeme { kind, start: start as u32, end: end as u32, after_space, starts_line };
        if lexeme.starts_directive() {
            directive_start = Some(lexemes.len());
        }
        lexemes.push(lexeme);
        (at, after_space, starts_line) = (at + length, false, false);
    }
    lexemes.append(&mut in_directive);
    lexemes
}

/// The one token that a text spells, if it spells exactly one.
pub(crate) fn single_token(text: &str, rules: Rules) -> Option<TokenKind> {
    let (kind, length) = token(text, rules);
    (length == text.len() && !matches!(kind, TokenKind::Stray(_))).then_some(kind)
}

/// The length and the inside of the closed comment that starts the text.
fn comment(text: &str) -> Option<(usize, &str)> {
    if let Some(rest) = text.strip_prefix("//") {
        let length = line_length(rest);
        return Some((length + 2, &rest[..length]));
    }
    let rest = text.strip_prefix("/*")?;
    rest.find("*/").map(|length| (length + 4, &rest[..length]))
}

fn line_length(text: &str) -> usize {
    text.bytes().position(|byte| matches!(byte, b'\n' | b'\r')).unwrap_or(text.len())
}

/// A header's name has no escapes or comments. It is passed on as a string, delimiters and all.
fn header_name(text: &str) -> Option<(TokenKind, usize)> {
    let closer = match text.as_bytes()[0] {
        b'<' => '>',
        b'"' => '"',
        _ => return None,
    };
    let length = text[1..line_length(text)].find(closer)? + 2;
    Some((TokenKind::String(Symbol::new(&text[..length])), length))
}

/// The token that starts a text, which is not empty, and its length.
fn token(text: &str, rules: Rules) -> (TokenKind, usize) {
    let spelled =
        |kind: fn(Symbol) -> TokenKind, length| (kind(Symbol::new(&text[..length])), length);
    match text.as_bytes() {
        [b'/', b'*', ..] => return (TokenKind::Stray(Symbol::new("/*")), text.len()),
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => {
            return spelled(TokenKind::Number, number_length(text, rules));
        }
        [b'"' | b'\'', ..] => return quoted(text, 0),
        [b'L', b'"' | b'\'', ..] => return quoted(text, 1),
        [b'u' | b'U', b'"' | b'\'', ..] if rules.unicode_literals => return quoted(text, 1),
        [b'u', b'8', b'"', ..] if rules.unicode_literals => return quoted(text, 2),
        [b'u', b'8', b'\'', ..] if rules.c2x => return quoted(text, 2),
        _ => {}
    }
    let length = word_length(text);
    if length > 0 {
        return spelled(TokenKind::Identifier, length);
    }
    let punctuator = |length| Some((Punctuator::from_spelling(text.get(..length)?)?, length));
    let is_digraph = || ["<:", ":>", "<%", "%>", "%:"].iter().any(|it| text.starts_with(it));
    let most = if !rules.digraphs && is_digraph() { 1 } else { 4 };
    let longest = text.bytes().take(most).take_while(u8::is_ascii_punctuation).count();
    match (1..=longest).rev().find_map(punctuator) {
        Some((punctuator, length)) => (TokenKind::Punctuator(punctuator), length),
        None => spelled(TokenKind::Stray, text.chars().next().map_or(0, char::len_utf8)),
    }
}

fn number_length(text: &str, rules: Rules) -> usize {
    let bytes = text.as_bytes();
    let continues = |at: usize| match bytes[at] {
        b'+' | b'-' => matches!(bytes[at - 1], b'e' | b'E' | b'p' | b'P'),
        b'\'' => rules.c2x && bytes.get(at + 1).is_some_and(u8::is_ascii_alphanumeric),
        byte => byte.is_ascii_alphanumeric() || matches!(byte, b'.' | b'_' | b'$'),
    };
    (1..bytes.len()).find(|&at| !continues(at)).unwrap_or(bytes.len())
}

/// A literal whose quote is at `prefix`. An unclosed one takes the rest of its line.
fn quoted(text: &str, prefix: usize) -> (TokenKind, usize) {
    let bytes = text.as_bytes();
    let quote = bytes[prefix];
    let (mut at, mut escaped) = (prefix + 1, false);
    while at < bytes.len() && !matches!(bytes[at], b'\n' | b'\r') {
        if bytes[at] == quote && !escaped {
            let kind = if quote == b'"' { TokenKind::String } else { TokenKind::Character };
            return (kind(Symbol::new(&text[..=at])), at + 1);
        }
        escaped = bytes[at] == b'\\' && !escaped;
        at += 1;
    }
    (TokenKind::Stray(Symbol::new(&text[..at])), at)
}
