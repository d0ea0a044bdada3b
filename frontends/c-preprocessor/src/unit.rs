//! The state of one translation unit, and the limits on its work.

use std::sync::Arc;

use gillie_gil::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::definition::{Macro, MacroTable};
use crate::item::{Fallible, Item, refuse};
use crate::lexer::Lexeme;
use crate::store::Location;
use crate::store::{LexedFile, Store};
use crate::watch::Watch;
use crate::{Annotation, ForcedInclude, Macros, Settings, Symbol, TokenKind, limits};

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
            spelling: file.spelling(),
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

/// An `#if` whose `#endif` is still to come.
pub(crate) struct OpenConditional {
    pub span: Span,
    /// Whether one of its groups has been chosen.
    pub chosen: bool,
    pub has_else: bool,
}

/// Tokens that are read before the rest of the file.
pub(crate) struct Context {
    pub items: std::vec::IntoIter<Item>,
    /// The macro that they came from. With none they are a closed list, and reading stops at its end.
    pub origin: Option<Symbol>,
    pub ends_in_space: bool,
}

#[derive(Default)]
pub(crate) struct Pragmas {
    pub included_once: FxHashSet<Location>,
    pub pushed_macros: FxHashMap<Symbol, Vec<Option<Arc<Macro>>>>,
    pub pack: Option<u8>,
    pub weak: Vec<crate::Weak>,
    /// Earlier values of `pack`, each with the label that it was pushed under.
    pub pushed_packs: Vec<(Option<Symbol>, Option<u8>)>,
}

pub(crate) struct TranslationUnit<'a> {
    pub store: &'a Store<'a>,
    pub settings: &'a Settings,
    /// Those that are still to be read before the main file.
    pub forced: &'a [ForcedInclude],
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
    pub steps: usize,
    pub steps_before_use: usize,
    pub annotations: u32,
    pub in_annotations: Macros,
    /// The annotations with a keyword that have been read, and have not come out of expansion.
    pub awaited: FxHashMap<Span, Annotation>,
}

impl<'a> TranslationUnit<'a> {
    pub fn new(
        store: &'a Store<'a>,
        settings: &'a Settings,
        macros: MacroTable,
        file: Arc<LexedFile>,
    ) -> Self {
        let mut frame = Frame::new(file, None);
        frame.spelling = settings.spelling.clone().unwrap_or(frame.spelling);
        TranslationUnit {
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
}
