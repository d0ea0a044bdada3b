//! `#include`.

use std::path::Path;
use std::sync::Arc;

use gillie_gil::{Diagnostic, Span};

use crate::Punctuator::{Greater, Less};
use crate::store::{LexedFile, Place};
use crate::unit::{Fallible, Frame, Item, Unit, refuse, spell};
use crate::{TokenKind, limits};

/// What finding a file costs beside reading it, in tokens.
const STEPS_OF_A_SEARCH: usize = 200;

pub(crate) struct HeaderName {
    name: String,
    quoted: bool,
    span: Span,
}

pub(crate) struct Found {
    file: Result<Arc<LexedFile>, String>,
    next_folder: usize,
}

impl Unit<'_> {
    pub fn include(&mut self, items: &[Item], directive: Span, next: bool) -> Fallible<()> {
        let header = self.header_name(items.to_vec(), directive)?;
        let HeaderName { name, span, .. } = &header;
        let Some(found) = self.find(&header, next) else {
            let missing = Diagnostic::new(*span, format!("cannot find the header `{name}`"));
            return Err(missing.with_help("name the folder that holds it with `-I`").into());
        };
        let file = match found.file {
            Ok(file) => file,
            Err(reason) => return refuse(*span, format!("cannot read `{name}`: {reason}")),
        };
        self.charge(STEPS_OF_A_SEARCH, *span)?;
        let once = &self.pragmas.included_once;
        if file.guard.is_some_and(|guard| self.macros.contains_key(&guard))
            || !once.is_empty() && once.contains(self.store.identity(&file))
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
        self.enter(file, found.next_folder);
        self.bring_in_features(*span);
        Ok(())
    }

    /// System headers count on the ISO ones to include `features.h`. Ours do not, so it is read
    /// when a unit first has headers of both kinds.
    fn bring_in_features(&mut self, span: Span) {
        let had_both = self.has_bundled_header && self.has_system_header;
        self.has_bundled_header |= self.frame.file.source.bundled;
        self.has_system_header |= self.frame.file.place.is_in_system_folder();
        if !had_both && self.has_bundled_header && self.has_system_header {
            let features =
                HeaderName { name: "/usr/include/features.h".into(), quoted: false, span };
            if let Some(Found { file: Ok(file), next_folder }) = self.find(&features, false) {
                self.enter(file, next_folder);
            }
        }
    }

    /// Reads a file before the rest of the current one.
    pub fn enter(&mut self, file: Arc<LexedFile>, next_folder: usize) {
        self.includers.push(std::mem::replace(&mut self.frame, Frame::new(file, next_folder)));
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
    pub fn find(&self, header: &HeaderName, next: bool) -> Option<Found> {
        let found = |place: Option<Place>, next_folder| {
            Some(Found { file: self.store.get(&place?)?, next_folder })
        };
        if Path::new(&header.name).is_absolute() {
            return found(Some(Place::Disk(header.name.as_str().into())), 0);
        }
        if header.quoted && !next {
            let beside =
                self.frame.file.place.folder().and_then(|folder| folder.join(&header.name));
            if let Some(found) = found(beside, 0) {
                return Some(found);
            }
        }
        let first = if next { self.frame.next_folder } else { 0 };
        let mut folders = self.search_path.iter().enumerate().skip(first);
        folders.find_map(|(index, folder)| found(folder.join(&header.name), index + 1))
    }
}
