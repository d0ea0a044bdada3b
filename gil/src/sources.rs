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
    /// How many characters start before each multiple of [`STRETCH`] bytes.
    characters: OnceLock<Vec<usize>>,
}

/// A column is counted from its line's start if that is nearer than this, and else by a table.
const STRETCH: usize = 512;

fn characters_in(bytes: &[u8]) -> usize {
    const CONTINUATION: std::ops::Range<u8> = 0x80..0xc0;
    bytes.iter().filter(|byte| !CONTINUATION.contains(byte)).count()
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
        let start = self.line_starts()[line - 1];
        let column = match self.text.get(start..offset as usize) {
            Some(before) if before.len() <= STRETCH => before.chars().count(),
            Some(_) => self.characters_before(offset as usize) - self.characters_before(start),
            None => 0,
        };
        (line, column + 1)
    }

    fn characters_before(&self, offset: usize) -> usize {
        let bytes = self.text.as_bytes();
        let table = self.characters.get_or_init(|| {
            let totals = bytes.chunks(STRETCH).scan(0, |total, stretch| {
                *total += characters_in(stretch);
                Some(*total)
            });
            std::iter::once(0).chain(totals).collect()
        });
        table[offset / STRETCH] + characters_in(&bytes[offset / STRETCH * STRETCH..offset])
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
        let (line_starts, characters) = Default::default();
        files.push(Arc::new(SourceFile { name, text, bundled, line_starts, characters }));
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

#[test]
fn columns_count_characters_on_a_line_of_any_length() {
    let (sources, text) = (Sources::default(), format!("é\n{}", "aé€".repeat(700)));
    let file = sources.get(sources.add("long", text.as_str())).unwrap();
    for (column, (offset, _)) in text[3..].char_indices().enumerate() {
        assert_eq!(file.line_and_column(offset as u32 + 3), (2, column + 1));
    }
}
