//! The text of every file that a span may point into.

use std::num::NonZeroU32;
use std::sync::{Arc, OnceLock, PoisonError, RwLock};

use crate::{FileId, Span};

/// One decoded file.
#[derive(Debug)]
pub struct SourceFile {
    /// The path, spelled as the user gave it.
    pub name: String,
    pub text: Arc<str>,
    /// Whether it ships inside gillie, as the C headers and library do.
    pub bundled: bool,
    line_starts: OnceLock<Vec<usize>>,
}

impl SourceFile {
    /// The byte offset at which each line starts.
    pub fn line_starts(&self) -> &[usize] {
        self.line_starts.get_or_init(|| {
            let breaks = self.text.match_indices('\n').map(|(at, _)| at + 1);
            std::iter::once(0).chain(breaks).collect()
        })
    }

    /// The line of a byte offset, from 1.
    pub fn line(&self, offset: u32) -> usize {
        self.line_starts().partition_point(|&start| start <= offset as usize)
    }

    /// The line and column of a byte offset, both from 1. Columns count characters.
    pub fn line_and_column(&self, offset: u32) -> (usize, usize) {
        let line = self.line(offset);
        let before = self.text.get(self.line_starts()[line - 1]..offset as usize);
        (line, before.map_or(0, |text| text.chars().count()) + 1)
    }
}

/// An append-only table of files that threads share.
#[derive(Debug, Default)]
pub struct Sources {
    files: RwLock<Vec<Arc<SourceFile>>>,
}

impl Sources {
    pub fn add(&self, name: impl Into<String>, text: impl Into<Arc<str>>) -> FileId {
        self.push(name.into(), text.into(), false)
    }

    pub fn add_bundled(&self, name: impl Into<String>, text: impl Into<Arc<str>>) -> FileId {
        self.push(name.into(), text.into(), true)
    }

    fn push(&self, name: String, text: Arc<str>, bundled: bool) -> FileId {
        let mut files = self.files.write().unwrap_or_else(PoisonError::into_inner);
        let id = NonZeroU32::MIN.saturating_add(files.len() as u32);
        files.push(Arc::new(SourceFile { name, text, bundled, line_starts: OnceLock::new() }));
        FileId(id)
    }

    /// The file, or `None` for [`FileId::NONE`].
    pub fn get(&self, file: FileId) -> Option<Arc<SourceFile>> {
        let files = self.files.read().unwrap_or_else(PoisonError::into_inner);
        files.get(file.0.get() as usize - 1).cloned()
    }

    /// The text that a span covers.
    pub fn text(&self, span: Span) -> Option<String> {
        self.get(span.file)?.text.get(span.range()).map(str::to_owned)
    }
}
