//! What the preprocessor hands to the parser.

use gillie_gil::Span;

use crate::Symbol;

/// A token and its place.
///
/// One that comes from a macro's body has the span of the outermost use, `expanded_from` its
/// place in the definition. One that was a macro's argument keeps its own place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TokenKind {
    /// Keywords too.
    Identifier(Symbol),
    /// Any preprocessing number, as spelled. See [`crate::literal::integer`].
    Number(Symbol),
    /// As spelled, with its prefix and quotes. See [`crate::literal::character`].
    Character(Symbol),
    /// As spelled, with its prefix and quotes. See [`crate::literal::units`].
    String(Symbol),
    Punctuator(Punctuator),
    /// The token's span covers exactly the annotation's text.
    Annotation(Annotation),
    /// A `#pragma pack`: the greatest alignment of a member from here on, if there is one.
    Pack(Option<u8>),
    /// Text that is no token, such as `@` or an unclosed quote. It is refused before the parser.
    Stray(Symbol),
}

/// The inside of a `/*@ … */` or `//@ …` comment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Annotation {
    pub text: Symbol,
    /// Its place among the annotations of its translation unit, from 1.
    pub(crate) number: u32,
    pub(crate) has_keyword: bool,
    /// Whether it stood in a directive, or in a part of a macro's use that the expansion dropped.
    /// Those come at the end of the unit.
    pub is_misplaced: bool,
}

macro_rules! punctuators {
    ($($variant:ident $spelling:literal,)*) => {
        /// Digraphs arrive as the punctuator that they stand for.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Punctuator { $($variant,)* }

        impl Punctuator {
            pub fn spelling(self) -> &'static str {
                match self { $(Punctuator::$variant => $spelling,)* }
            }

            pub fn from_spelling(spelling: &str) -> Option<Punctuator> {
                match spelling {
                    $($spelling => Some(Punctuator::$variant),)*
                    "<:" => Some(Punctuator::OpenBracket),
                    ":>" => Some(Punctuator::CloseBracket),
                    "<%" => Some(Punctuator::OpenBrace),
                    "%>" => Some(Punctuator::CloseBrace),
                    "%:" => Some(Punctuator::Hash),
                    "%:%:" => Some(Punctuator::HashHash),
                    _ => None,
                }
            }
        }
    };
}

punctuators! {
    OpenParen "(", CloseParen ")", OpenBracket "[", CloseBracket "]", OpenBrace "{", CloseBrace "}",
    Dot ".", Arrow "->", Ellipsis "...", Comma ",", Semicolon ";", Colon ":", Question "?",
    Plus "+", Minus "-", Star "*", Slash "/", Percent "%", PlusPlus "++", MinusMinus "--",
    Ampersand "&", Bar "|", Caret "^", Tilde "~", ShiftLeft "<<", ShiftRight ">>",
    Bang "!", AndAnd "&&", OrOr "||",
    Less "<", LessEqual "<=", Greater ">", GreaterEqual ">=", EqualEqual "==", NotEqual "!=",
    Equal "=", PlusEqual "+=", MinusEqual "-=", StarEqual "*=", SlashEqual "/=", PercentEqual "%=",
    AmpersandEqual "&=", BarEqual "|=", CaretEqual "^=", ShiftLeftEqual "<<=", ShiftRightEqual ">>=",
    Hash "#", HashHash "##",
}

impl TokenKind {
    /// The text of the token. Annotations and pragmas have none.
    pub fn spelling(self) -> &'static str {
        use TokenKind::*;
        match self {
            Identifier(text) | Number(text) | Character(text) | String(text) | Stray(text) => {
                text.as_str()
            }
            Punctuator(punctuator) => punctuator.spelling(),
            Annotation(_) | Pack(_) => "",
        }
    }
}

impl std::fmt::Display for TokenKind {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            TokenKind::Annotation(annotation) => write!(out, "/*@{}*/", annotation.text),
            TokenKind::Pack(Some(alignment)) => write!(out, "#pragma pack({alignment})"),
            TokenKind::Pack(None) => out.write_str("#pragma pack()"),
            _ => out.write_str(self.spelling()),
        }
    }
}

pub(crate) fn word_length(text: &str) -> usize {
    let in_word = |(at, character): (usize, char)| match character {
        '_' | '$' => true,
        '\\' => {
            matches!(text.as_bytes()[at + 1..], [b'u' | b'U', digit, ..] if digit.is_ascii_hexdigit())
        }
        '\u{300}'..='\u{36f}' => at > 0,
        _ => character.is_alphanumeric(),
    };
    text.char_indices().find(|&place| !in_word(place)).map_or(text.len(), |(at, _)| at)
}
