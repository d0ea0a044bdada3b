//! The parser's state, and the small steps that rules are written in.

use bumpalo::Bump;
use chumsky::error::EmptyErr;
use chumsky::input::InputRef;
use chumsky::prelude::*;
use gillie_c_preprocessor::{Annotation, Punctuator, Symbol};
use gillie_gil::{Diagnostic, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::lexeme::{Keyword, Lexeme, Lexemes};
use crate::tree::Word;

const MOST_NESTING: usize = 10_000;
const MOST_ERRORS: usize = 20;

/// Chumsky's errors are empty, which makes them free. The message is kept in the state.
pub type Extra<'a> = extra::Full<EmptyErr, extra::SimpleState<State<'a>>, ()>;
pub type Input<'a, 'p> = InputRef<'a, 'p, &'a [Lexeme], Extra<'a>>;
pub type Parsed<T> = Result<T, EmptyErr>;

pub struct State<'a> {
    lexemes: Lexemes<'a>,
    pub arena: &'a Bump,
    /// Whether each name in scope is a type. Names that never were one are left out.
    is_type: FxHashMap<Symbol, bool>,
    /// What to restore in `is_type` when scopes end.
    shadowed: Vec<(Symbol, bool)>,
    /// The positions whose annotations the grammar has taken.
    annotated: FxHashSet<usize>,
    nesting: usize,
    errors: Vec<Diagnostic>,
    /// Whether the last error has yet to be recovered from.
    pub failed: bool,
}

impl<'a> State<'a> {
    pub fn new(lexemes: Lexemes<'a>, arena: &'a Bump) -> State<'a> {
        let (is_type, shadowed, annotated, errors) = Default::default();
        State { lexemes, arena, is_type, shadowed, annotated, nesting: 0, errors, failed: false }
    }

    pub fn into_errors(self) -> Vec<Diagnostic> {
        self.errors
    }

    pub fn is_type(&self, name: Symbol) -> bool {
        self.is_type.get(&name) == Some(&true)
    }

    pub fn type_names(&self) -> impl Iterator<Item = &'static str> {
        self.is_type.iter().filter(|(_, is_type)| **is_type).map(|(name, _)| name.as_str())
    }

    pub fn declare(&mut self, name: Symbol, is_type: bool) {
        if self.is_type(name) != is_type {
            self.is_type.insert(name, is_type);
            self.shadowed.push((name, !is_type));
        }
    }
}

pub trait Steps<'a>: Sized {
    fn shared(&mut self) -> &mut State<'a>;
    fn position(&self) -> usize;
    fn advance(&mut self);

    /// Runs `rule`. If it fails, skips the statement or declaration that it began.
    fn recovering(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<()>) -> Parsed<()>;

    fn ahead(&mut self, distance: usize) -> Lexeme {
        let at = self.position() + distance;
        self.shared().lexemes.kinds.get(at).copied().unwrap_or(Lexeme::End)
    }

    fn current(&mut self) -> Lexeme {
        self.ahead(0)
    }

    fn keyword(&mut self) -> Option<Keyword> {
        match self.current() {
            Lexeme::Keyword(keyword, _) => Some(keyword),
            _ => None,
        }
    }

    fn here(&mut self) -> Span {
        let at = self.position();
        self.shared().lexemes.spans.get(at).copied().unwrap_or(Span::NONE)
    }

    fn previous(&mut self) -> Span {
        let at = self.position().saturating_sub(1);
        self.shared().lexemes.spans[at]
    }

    /// From `start` to the last lexeme read.
    fn since(&mut self, start: Span) -> Span {
        start.to(self.previous())
    }

    fn is(&mut self, punctuator: Punctuator) -> bool {
        self.current() == Lexeme::Punctuator(punctuator)
    }

    fn eat(&mut self, punctuator: Punctuator) -> bool {
        self.is(punctuator).then(|| self.advance()).is_some()
    }

    fn eat_keyword(&mut self, keyword: Keyword) -> bool {
        (self.keyword() == Some(keyword)).then(|| self.advance()).is_some()
    }

    fn expect(&mut self, punctuator: Punctuator) -> Parsed<()> {
        if self.eat(punctuator) {
            return Ok(());
        }
        if punctuator != Punctuator::Semicolon {
            return self.expected(&format!("`{}`", punctuator.spelling()));
        }
        // The slip is at the end of the statement, which may be lines above what follows it.
        let error =
            Diagnostic::new(self.previous(), format!("expected `;` before {}", self.current()));
        self.fail(error)
    }

    fn name(&mut self) -> Parsed<Word> {
        self.optional_name().map_or_else(|| self.expected("a name"), Ok)
    }

    fn optional_name(&mut self) -> Option<Word> {
        let Lexeme::Name(text) = self.current() else { return None };
        let span = self.here();
        self.advance();
        Some(Word { text, span })
    }

    /// One or more adjacent string literals.
    fn strings(&mut self) -> Parsed<&'a [Word]> {
        let mut pieces = Vec::new();
        while let Lexeme::String(text) = self.current() {
            pieces.push(Word { text, span: self.here() });
            self.advance();
        }
        if pieces.is_empty() { self.expected("a string") } else { Ok(self.keep_all(&pieces)) }
    }

    fn parenthesised<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.expect(Punctuator::OpenParen)?;
        let inside = rule(self)?;
        self.expect(Punctuator::CloseParen)?;
        Ok(inside)
    }

    /// Skips to just after the `)` that matches a `(` already read.
    fn skip_to_close(&mut self) -> Parsed<()> {
        let mut depth = 1;
        while depth > 0 {
            match self.current() {
                Lexeme::Punctuator(Punctuator::OpenParen) => depth += 1,
                Lexeme::Punctuator(Punctuator::CloseParen) => depth -= 1,
                Lexeme::End => return self.expected("`)`"),
                _ => {}
            }
            self.advance();
        }
        Ok(())
    }

    /// One or more of `rule`, with commas between.
    fn separated<T: Copy>(
        &mut self,
        mut rule: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<&'a [T]> {
        let mut items = vec![rule(self)?];
        while self.eat(Punctuator::Comma) {
            items.push(rule(self)?);
        }
        Ok(self.keep_all(&items))
    }

    /// Any number of `rule` up to a `}`, each but perhaps the last followed by a comma.
    fn until_brace<T: Copy>(
        &mut self,
        mut rule: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<&'a [T]> {
        let mut items = Vec::new();
        while !self.eat(Punctuator::CloseBrace) {
            items.push(rule(self)?);
            if !self.eat(Punctuator::Comma) && !self.is(Punctuator::CloseBrace) {
                return self.expected("`,` or `}`");
            }
        }
        Ok(self.keep_all(&items))
    }

    fn expected<T>(&mut self, what: &str) -> Parsed<T> {
        let error =
            Diagnostic::new(self.here(), format!("expected {what}, found {}", self.current()));
        self.fail(error)
    }

    fn fail<T>(&mut self, error: Diagnostic) -> Parsed<T> {
        let state = self.shared();
        if !std::mem::replace(&mut state.failed, true) {
            state.errors.push(error);
        }
        Err(EmptyErr::default())
    }

    fn keep<T: Copy>(&mut self, value: T) -> &'a T {
        self.shared().arena.alloc(value)
    }

    fn keep_all<T: Copy>(&mut self, values: &[T]) -> &'a [T] {
        self.shared().arena.alloc_slice_copy(values)
    }

    /// Runs a rule that may call itself.
    fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.shared().nesting >= MOST_NESTING {
            let message =
                format!("this is nested more than {MOST_NESTING} deep, which is the limit");
            let error = Diagnostic::new(self.here(), message);
            return self.fail(error);
        }
        self.shared().nesting += 1;
        let result = stacker::maybe_grow(128 << 10, 2 << 20, || rule(self));
        self.shared().nesting -= 1;
        result
    }

    /// Runs `rule`, and then forgets the names that it declared.
    fn scoped<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let outer = self.shared().shadowed.len();
        let result = rule(self);
        let state = self.shared();
        state.is_type.extend(state.shadowed.drain(outer..).rev());
        result
    }

    /// The annotations just before the current lexeme.
    fn annotations(&mut self) -> &'a [(usize, Annotation, Span)] {
        let (at, all) = (self.position(), self.shared().lexemes.annotations);
        let here = &all
            [all.partition_point(|entry| entry.0 < at)..all.partition_point(|entry| entry.0 <= at)];
        self.shared().annotated.extend(here.first().map(|_| at));
        here
    }

    /// The annotations that stand where the grammar takes none.
    fn stray_annotations(&mut self) -> Vec<(Annotation, Span)> {
        let state = self.shared();
        let stray =
            state.lexemes.annotations.iter().filter(|entry| !state.annotated.contains(&entry.0));
        stray.map(|&(_, annotation, span)| (annotation, span)).collect()
    }

    /// The `#pragma pack` in force at the last lexeme read.
    fn pack(&mut self) -> Option<u8> {
        let (at, packs) = (self.position(), self.shared().lexemes.packs);
        packs[..packs.partition_point(|entry| entry.0 < at)].last()?.1
    }
}

impl<'a> Steps<'a> for Input<'a, '_> {
    fn shared(&mut self) -> &mut State<'a> {
        self.state()
    }

    fn position(&self) -> usize {
        *self.cursor().inner()
    }

    fn advance(&mut self) {
        self.skip();
    }

    fn recovering(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<()>) -> Parsed<()> {
        let start = self.save();
        let Err(error) = rule(self) else { return Ok(()) };
        if self.current() == Lexeme::End || self.shared().errors.len() >= MOST_ERRORS {
            return Err(error);
        }
        self.rewind(start);
        let (first, mut braces, mut parentheses) = (self.position(), 0, 0);
        let in_for = self.keyword() == Some(Keyword::For);
        loop {
            let finished = match self.current() {
                Lexeme::End => return Err(error),
                Lexeme::Punctuator(Punctuator::CloseBrace) if braces == 0 => {
                    if self.position() > first {
                        break;
                    }
                    true
                }
                Lexeme::Punctuator(punctuator) => {
                    match punctuator {
                        Punctuator::OpenBrace => braces += 1,
                        Punctuator::CloseBrace => braces -= 1,
                        Punctuator::OpenParen => parentheses += 1,
                        Punctuator::CloseParen => parentheses -= 1,
                        _ => {}
                    }
                    let ends = matches!(punctuator, Punctuator::Semicolon | Punctuator::CloseBrace);
                    ends && braces == 0 && !(in_for && parentheses > 0)
                }
                _ => false,
            };
            self.advance();
            if finished && self.keyword() != Some(Keyword::Else) {
                break;
            }
        }
        self.shared().failed = false;
        Ok(())
    }
}
