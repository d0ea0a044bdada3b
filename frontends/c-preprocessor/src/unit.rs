//! The state of one translation unit, and the loop that drives it.

use std::sync::Arc;

use gillie_gil::{Diagnostic, FileId, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::definition::{Macro, MacroTable};
use crate::directive::OpenConditional;
use crate::expand::Context;
use crate::lexer::Lexeme;
use crate::pragma::Pragmas;
use crate::store::{LexedFile, Store};
use crate::watch::Watch;
use crate::{
    Annotation, ForcedInclude, Macros, Preprocessed, Punctuator, Settings, Symbol, Token,
    TokenKind, limits,
};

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

/// A file that is being read.
pub(crate) struct Frame {
    pub file: Arc<LexedFile>,
    /// The next lexeme.
    pub position: usize,
    /// Where in the search path `#include_next` starts. With none, it is a plain `#include`.
    pub next_folder: Option<usize>,
    /// The path as a compiler spells it.
    pub spelling: String,
    pub is_system: bool,
    /// Whether its text is dropped, as under `-imacros`.
    pub only_macros: bool,
    pub conditionals: Vec<OpenConditional>,
    /// What `#line` has done to `__LINE__` and `__FILE__`.
    pub line_shift: i64,
    pub presumed_name: Option<Symbol>,
}

impl Frame {
    pub fn new(file: Arc<LexedFile>, next_folder: Option<usize>) -> Frame {
        Frame {
            spelling: file.source.name.to_string(),
            file,
            position: 0,
            next_folder,
            is_system: false,
            only_macros: false,
            conditionals: Vec::new(),
            line_shift: 0,
            presumed_name: None,
        }
    }

    pub fn peek(&self) -> Option<&Lexeme> {
        self.file.lexemes.get(self.position)
    }
}

pub(crate) struct Unit<'a> {
    pub store: &'a Store<'a>,
    pub settings: &'a Settings,
    /// Those that are still to be read before the main file.
    forced: &'a [ForcedInclude],
    pub watch: Watch<'a>,
    pub frame: Frame,
    /// The files that wait for `frame` to end, outermost first.
    pub includers: Vec<Frame>,
    /// The folders of including files, by spelling, and whether each is the system's.
    pub own_folders: FxHashMap<String, bool>,
    pub has_bundled_header: bool,
    pub has_system_header: bool,
    pub macros: MacroTable,
    pub contexts: Vec<Context>,
    /// The macros whose expansions are being read.
    pub active: FxHashSet<Symbol>,
    /// Whether a macro that followed a space has just been replaced.
    pub pending_space: bool,
    pub in_condition: bool,
    pub nesting: usize,
    pub pragmas: Pragmas,
    pub counter: u64,
    steps: usize,
    steps_before_use: usize,
    annotations: u32,
    in_annotations: Macros,
    /// The annotations with a keyword that have been read, and have not come out of expansion.
    awaited: FxHashMap<Span, Annotation>,
}

impl<'a> Unit<'a> {
    pub fn new(
        store: &'a Store<'a>,
        settings: &'a Settings,
        macros: MacroTable,
        file: Arc<LexedFile>,
    ) -> Self {
        let mut frame = Frame::new(file, None);
        frame.spelling = settings.spelling.clone().unwrap_or(frame.spelling);
        Unit {
            store,
            settings,
            forced: &settings.forced,
            watch: Watch::new(&settings.unfollowed),
            frame,
            includers: Vec::new(),
            own_folders: FxHashMap::default(),
            has_bundled_header: false,
            has_system_header: false,
            macros,
            contexts: Vec::new(),
            active: FxHashSet::default(),
            pending_space: false,
            in_condition: false,
            nesting: 0,
            pragmas: Pragmas::default(),
            counter: 0,
            steps: 0,
            steps_before_use: 0,
            annotations: 0,
            in_annotations: Macros { expansions: FxHashMap::default(), dialect: settings.dialect },
            awaited: FxHashMap::default(),
        }
    }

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
        Ok((Preprocessed { tokens, macros: self.in_annotations, end, doubts }, self.macros))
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

    pub fn await_annotation(&mut self, item: Item) {
        if let TokenKind::Annotation(annotation) = item.kind
            && annotation.has_keyword
        {
            self.awaited.insert(item.span, annotation);
        }
    }

    /// Counts work done to expand the macro used at `span`.
    pub fn charge_expansion(&mut self, steps: usize, span: Span) -> Fallible<()> {
        self.charge(steps, span)?;
        if self.steps - self.steps_before_use > limits::STEPS_OF_ONE_USE {
            let limit = limits::STEPS_OF_ONE_USE;
            return refuse(
                span,
                format!("this is over the macro expansion limit of {limit} tokens"),
            );
        }
        Ok(())
    }

    pub fn charge(&mut self, steps: usize, span: Span) -> Fallible<()> {
        self.steps += steps;
        if self.steps > limits::STEPS {
            let limit = limits::STEPS;
            let message =
                format!("includes and macro expansion are over the limit of {limit} tokens");
            return refuse(span, message);
        }
        Ok(())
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
