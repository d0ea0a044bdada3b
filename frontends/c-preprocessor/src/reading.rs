//! The loop that drives a translation unit.
//!
//! It pulls tokens from macro expansion, which pulls them from the current file, whose directives
//! are carried out on the way. When a file ends, the one that included it goes on.

use gillie_gil::{Diagnostic, Span};

use crate::definition::{Macro, MacroTable};
use crate::item::{Fallible, Item, refuse};
use crate::unit::TranslationUnit;
use crate::{Annotation, Preprocessed, Punctuator, Symbol, Token, TokenKind, limits};

impl TranslationUnit<'_> {
    /// Reads the whole unit. Also gives the macros that are defined at its end.
    pub fn run(mut self) -> Fallible<(Preprocessed, MacroTable)> {
        let mut tokens = Vec::new();
        let mut in_annotation_call = false;
        let annotation_call = TokenKind::Identifier(Symbol::new("__builtin_annot"));
        while let Some(Item { mut kind, span, .. }) = self.next_across_files()? {
            match &mut kind {
                TokenKind::Stray(text) => return Err(stray(text.as_str(), span).into()),
                TokenKind::Annotation(annotation) => {
                    self.awaited.remove(&span);
                    self.annotations += 1;
                    annotation.number = self.annotations;
                    self.record_macros_in(annotation.text, annotation.number, span)?;
                }
                TokenKind::String(text) if in_annotation_call => {
                    self.record_macros_in(*text, 0, span)?
                }
                TokenKind::Punctuator(Punctuator::OpenParen) => {}
                other => in_annotation_call = *other == annotation_call,
            }
            if tokens.len() == limits::TOKENS {
                let limit = limits::TOKENS;
                return refuse(span, format!("this file is over the limit of {limit} tokens"));
            }
            tokens.push(Token { kind, span });
        }
        let mut dropped: Vec<_> = self.awaited.into_iter().collect();
        dropped.sort_by_key(|(span, annotation)| (span.start, annotation.text.as_str()));
        tokens.extend(dropped.into_iter().map(|(span, annotation)| Token {
            kind: TokenKind::Annotation(Annotation { is_misplaced: true, ..annotation }),
            span,
        }));
        let length = self.frame.file.source.text.trim_end().len() as u32;
        let end = Span::new(self.frame.file.id, length, length);
        let doubts = self.watch.doubts;
        Ok((
            Preprocessed {
                weak: std::mem::take(&mut self.pragmas.weak),
                tokens,
                macros: self.in_annotations,
                end,
                doubts,
            },
            self.macros,
        ))
    }

    fn next_across_files(&mut self) -> Fallible<Option<Item>> {
        loop {
            if self.includers.is_empty()
                && let Some(forced) = self.forced.split_off_first()
            {
                self.force(forced)?;
                continue;
            }
            if let Some(item) = self.next_expanded()? {
                if self.frame.only_macros {
                    self.awaited.remove(&item.span);
                    continue;
                }
                return Ok(Some(item));
            }
            if let Some(open) = self.frame.conditionals.last() {
                return refuse(open.span, "this conditional has no `#endif`");
            }
            match self.includers.pop() {
                Some(includer) => self.frame = includer,
                None => return Ok(None),
            }
        }
    }

    /// The next token of the current file, after any directives before it.
    pub fn next_in_file(&mut self) -> Fallible<Option<Item>> {
        self.steps_before_use = self.steps;
        while let Some(lexeme) = self.frame.peek() {
            if !lexeme.starts_directive() {
                let item = Item::new(lexeme, self.frame.file.id);
                self.frame.position += 1;
                self.await_annotation(item);
                return Ok(Some(item));
            }
            if let Some(item) = self.directive()? {
                return Ok(Some(item));
            }
            self.steps_before_use = self.steps;
        }
        Ok(None)
    }

    /// Remembers what the object-like macros named in an annotation stand for at this point.
    fn record_macros_in(&mut self, text: Symbol, annotation: u32, span: Span) -> Fallible<()> {
        for word in text.as_str().split(|c: char| !c.is_alphanumeric() && c != '_') {
            self.watch.look_at(word);
            let name = Symbol::new(word);
            if !matches!(self.macros.get(&name).map(|found| &**found), Some(Macro::Object(_))) {
                continue;
            }
            let item = Item {
                kind: TokenKind::Identifier(name),
                span,
                after_space: false,
                painted: false,
            };
            // A word of an annotation need not be meant as the macro, so a fault in it is none.
            match self.expand_all(vec![item], span) {
                Ok(expansion) => {
                    let kinds: Vec<TokenKind> =
                        expansion.items.iter().map(|item| item.kind).collect();
                    let earlier =
                        self.in_annotations.expansions.insert((name, annotation), kinds.clone());
                    // All strings share the number 0, so a macro can have only one meaning in them.
                    if annotation == 0 && earlier.is_some_and(|earlier| earlier != kinds) {
                        let message = format!(
                            "`{name}` has changed since an earlier `__builtin_annot` named it"
                        );
                        let help = "write this annotation as a `/*@ … */` comment";
                        return Err(Diagnostic::new(span, message).with_help(help).into());
                    }
                }
                Err(_) => self.charge_expansion(0, span)?,
            }
        }
        Ok(())
    }

    /// Notes a token of running text. What the C library merely declares is not the file's concern.
    pub fn watch_text(&mut self, spelling: &str) {
        if !self.watch.waiting.is_empty()
            && (self.in_condition || !self.frame.file.is_of_the_library())
        {
            let is_wide = spelling.starts_with("L\"") || spelling.starts_with("L'");
            self.watch.look_at(if is_wide { "L\"\"" } else { spelling });
        }
    }
}

fn stray(text: &str, span: Span) -> Diagnostic {
    let unprefixed = text.trim_start_matches(['L', 'u', 'U', '8']);
    let (message, help) = match unprefixed.chars().next().unwrap_or_default() {
        '/' => ("this comment is never closed".into(), Some("end it with `*/`")),
        '"' => ("this string is not closed on its line".into(), None),
        '\'' => ("this character constant is not closed on its line".into(), None),
        quote @ ('“' | '”' | '‘' | '’') => {
            (format!("`{quote}` is not C's quotation mark"), Some("write `\"` or `'`"))
        }
        other if other.is_ascii_graphic() => (format!("`{other}` has no meaning here in C"), None),
        other => (format!("the character U+{:04X} has no meaning in C", u32::from(other)), None),
    };
    let span = if text == "/*" { Span::new(span.file, span.start, span.start + 2) } else { span };
    Diagnostic { help: help.map(str::to_owned), ..Diagnostic::new(span, message) }
}
