//! `#include`, and the search for a header.
//!
//! The search is gcc's. A quoted name is first looked for beside the including file, as that was
//! spelled, and so beside a symbolic link and not its target. `#include_next` goes on after the folder
//! that gave the current file.

use std::path::Path;

use gillie_gil::{Diagnostic, Span};

use crate::Punctuator::{Greater, Less};
use crate::item::{Fallible, Item, refuse, spell};
use crate::lexer::Rules;
use crate::settings::is_of_the_library;
use crate::store::Location;
use crate::unit::{Frame, TranslationUnit};
use crate::{Folder, ForcedInclude, TokenKind, limits};

/// What finding a file costs beside reading it, in tokens.
const STEPS_OF_A_SEARCH: usize = 200;

pub(crate) struct HeaderName {
    name: String,
    quoted: bool,
    span: Span,
}

/// A header, ready to be read, or why it cannot be.
type Found = Result<Frame, String>;

/// A folder that is searched.
struct Candidate<'c> {
    place: Location,
    spelling: &'c str,
    is_system: bool,
    next_folder: Option<usize>,
}

impl TranslationUnit<'_> {
    pub fn include(&mut self, items: &[Item], directive: Span, next: bool) -> Fallible<()> {
        let header = self.header_name(items.to_vec(), directive)?;
        let found = self.find(&header, next);
        self.read_header(&header, found, self.frame.only_macros)
    }

    pub fn force(&mut self, forced: &ForcedInclude) -> Fallible<()> {
        let flag = if forced.only_macros { "-imacros" } else { "-include" };
        let text = format!("{flag} {}", forced.name);
        let length = text.len() as u32;
        let shown = self.store.get(&Location::CommandLine(text), Rules::default());
        let span = shown.and_then(Result::ok).map_or(Span::NONE, |it| Span::new(it.id, 0, length));
        let header = HeaderName { name: forced.name.clone(), quoted: true, span };
        let place = Location::Disk(forced.folder.clone());
        let here = Candidate { place, spelling: ".", is_system: false, next_folder: Some(0) };
        self.read_header(&header, self.search(&header.name, Some(here), 0), forced.only_macros)
    }

    fn read_header(
        &mut self,
        HeaderName { name, span, .. }: &HeaderName,
        found: Option<Found>,
        only_macros: bool,
    ) -> Fallible<()> {
        let frame = match found {
            Some(Ok(frame)) => Frame { only_macros, ..frame },
            Some(Err(reason)) => return refuse(*span, format!("cannot read `{name}`: {reason}")),
            None => {
                let missing = Diagnostic::new(*span, format!("cannot find the header `{name}`"));
                return Err(missing.with_help("name the folder that holds it with `-I`").into());
            }
        };
        let file = &frame.file;
        self.charge(STEPS_OF_A_SEARCH, *span)?;
        let once = &self.pragmas.included_once;
        if file.guard.is_some_and(|guard| self.macros.contains_key(&guard))
            || !once.is_empty() && once.contains(self.store.identity(file))
        {
            return Ok(());
        }
        if self.includers.len() >= limits::INCLUDE_DEPTH {
            let message =
                format!("this is over the include depth limit of {}", limits::INCLUDE_DEPTH);
            let help = "a header that includes itself needs a guard or `#pragma once`";
            return Err(Diagnostic::new(*span, message).with_help(help).into());
        }
        self.charge(file.lexemes.len(), *span)?;
        self.enter(frame);
        self.bring_in_features(name, *span);
        Ok(())
    }

    /// System headers count on the C library's ISO ones to include `features.h`. Ours do not, so it is read
    /// when a unit first has headers of both kinds.
    fn bring_in_features(&mut self, name: &str, span: Span) {
        let had_both = self.has_bundled_header && self.has_system_header;
        self.has_bundled_header |= self.frame.file.source.bundled && is_of_the_library(name);
        self.has_system_header |= self.frame.file.place.is_in_system_folder();
        if !had_both && self.has_bundled_header && self.has_system_header {
            let features =
                HeaderName { name: "/usr/include/features.h".into(), quoted: false, span };
            if let Some(Ok(frame)) = self.find(&features, false) {
                self.enter(frame);
            }
        }
    }

    /// Reads a file before the rest of the current one.
    pub fn enter(&mut self, frame: Frame) {
        self.includers.push(std::mem::replace(&mut self.frame, frame));
    }

    pub fn header_name(&mut self, items: Vec<Item>, directive: Span) -> Fallible<HeaderName> {
        let computed = items.first().is_some_and(|first| first.identifier().is_some());
        let items = if computed { self.expand_all(items, directive)?.items } else { items };
        let (spelling, span) = match &items[..] {
            [Item { kind: TokenKind::String(text), span, .. }, ..] => (text.to_string(), *span),
            [open, .., close] if open.is(Less) && close.is(Greater) => {
                (spell(&items), open.span.to(close.span))
            }
            _ => (String::new(), directive),
        };
        match spelling.strip_prefix(['"', '<']).and_then(|rest| rest.strip_suffix(['"', '>'])) {
            Some(name) if !name.is_empty() => {
                Ok(HeaderName { name: name.into(), quoted: spelling.starts_with('"'), span })
            }
            _ => refuse(span, "expected the name of a header, as `\"name.h\"` or `<name.h>`"),
        }
    }

    /// With `next`, the search starts after the folder in which the current file was found.
    pub fn find(&mut self, header: &HeaderName, next: bool) -> Option<Found> {
        let (search, frame) = (&self.settings.search, &self.frame);
        match frame.next_folder.filter(|_| next) {
            Some(first) => self.search(&header.name, None, first),
            None if header.quoted => {
                let folder = frame.file.place.folder();
                let folder = folder.filter(|_| search.looks_beside || frame.file.source.bundled);
                let spelling = &frame.spelling[..frame.spelling.rfind('/').map_or(0, |at| at + 1)];
                // gcc decides once, at the first search, whether such a folder is the system's.
                let known = self.own_folders.entry(spelling.into());
                let is_system = *known.or_insert(frame.is_system);
                let beside = folder.map(|place| Candidate {
                    place,
                    spelling,
                    is_system,
                    next_folder: Some(0),
                });
                self.search(&header.name, beside, 0)
            }
            None => self.search(&header.name, None, search.only_for_quotes),
        }
    }

    /// Looks in `own`, and then along the search path from its folder number `first`.
    fn search(&self, name: &str, own: Option<Candidate>, first: usize) -> Option<Found> {
        if Path::new(name).is_absolute() {
            let place = Location::Disk("".into());
            let anywhere = Candidate { place, spelling: "", is_system: false, next_folder: None };
            return self.look_in(&anywhere, name);
        }
        let folders = self.settings.search.folders.iter().enumerate().skip(first);
        let candidates = folders.filter_map(|(index, folder)| {
            let (place, spelling, is_system) = match folder {
                Folder::Disk { path, spelling, is_system } => {
                    (Location::Disk(path.clone()), spelling.as_str(), *is_system)
                }
                // A bundled header gets the others that it needs, whatever the flags.
                Folder::Bundled(share) if share.holds(name) || self.frame.file.source.bundled => {
                    (Location::Bundle("include".into()), "<gillie>/include", true)
                }
                Folder::Bundled(_) => return None,
            };
            Some(Candidate { place, spelling, is_system, next_folder: Some(index + 1) })
        });
        own.into_iter().chain(candidates).find_map(|folder| self.look_in(&folder, name))
    }

    fn look_in(&self, folder: &Candidate, name: &str) -> Option<Found> {
        let is_system = folder.is_system || self.frame.is_system;
        let mut rules = Rules::of(self.settings.dialect);
        rules.line_comments |= is_system;
        let mut file = match self.store.get(&folder.place.join(name)?, rules)? {
            Ok(file) => file,
            Err(reason) => return Some(Err(reason)),
        };
        let is_closed = folder.spelling.is_empty() || folder.spelling.ends_with('/');
        let mut spelling = format!("{}{}{name}", folder.spelling, if is_closed { "" } else { "/" });
        // gcc knows a system header by its real path if that is shorter, and so looks beside that.
        if folder.is_system
            && let real @ Location::Disk(path) = self.store.identity(&file)
            && path.as_os_str().len() < spelling.len()
            && let Some(Ok(same)) = self.store.get(real, rules)
        {
            spelling = path.to_string_lossy().into();
            file = same;
        }
        Some(Ok(Frame { spelling, is_system, ..Frame::new(file, folder.next_folder) }))
    }
}
