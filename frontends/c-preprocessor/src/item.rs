//! Tokens on their way through expansion, and the errors that stop it.

use gillie_gil::{Diagnostic, FileId, Span};

use crate::lexer::Lexeme;
use crate::{Punctuator, Symbol, TokenKind};

/// Boxed, since every token passes through one of these.
pub(crate) type Fallible<T> = Result<T, Box<Diagnostic>>;

pub(crate) fn refuse<T>(span: Span, message: impl Into<String>) -> Fallible<T> {
    Err(Box::new(Diagnostic::new(span, message)))
}

/// A token on its way through expansion.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Item {
    pub kind: TokenKind,
    pub span: Span,
    pub after_space: bool,
    /// It named a macro inside that macro's own expansion, and so is never expanded.
    pub painted: bool,
}

impl Item {
    pub fn new(lexeme: &Lexeme, file: FileId) -> Item {
        let span = Span::new(file, lexeme.start, lexeme.end);
        Item { kind: lexeme.kind, span, after_space: lexeme.after_space, painted: false }
    }

    pub fn is(&self, punctuator: Punctuator) -> bool {
        self.kind == TokenKind::Punctuator(punctuator)
    }

    pub fn is_annotation(&self) -> bool {
        matches!(self.kind, TokenKind::Annotation(_))
    }

    pub fn identifier(&self) -> Option<Symbol> {
        if let TokenKind::Identifier(name) = self.kind { Some(name) } else { None }
    }
}

/// The items as text, with one space wherever they had any between them.
pub(crate) fn spell(items: &[Item]) -> String {
    let mut text = String::new();
    for item in items {
        if item.after_space && !text.is_empty() {
            text.push(' ');
        }
        text.push_str(item.kind.spelling());
    }
    text
}

/// Appends text so that it reads as itself inside a string literal.
pub(crate) fn push_escaped(literal: &mut String, text: &str) {
    for character in text.chars() {
        if matches!(character, '"' | '\\') {
            literal.push('\\');
        }
        literal.push(character);
    }
}
