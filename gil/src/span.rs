//! Places in source text.

use std::num::NonZeroU32;

/// A file of [`crate::Sources`]. Threads draw ids in any order, so never sort a report by one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FileId(pub(crate) NonZeroU32);

impl FileId {
    /// The file of things that have no source.
    pub const NONE: FileId = FileId(NonZeroU32::MAX);
}

/// A range of bytes in the decoded text of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
    definition: Option<(FileId, u32, u32)>,
}

impl Span {
    pub const NONE: Span = Span::new(FileId::NONE, 0, 0);

    pub const fn new(file: FileId, start: u32, end: u32) -> Span {
        Span { file, start, end, definition: None }
    }

    /// This use of a macro, standing for the text at `definition` in the macro's body.
    pub fn expanded_from(self, definition: Span) -> Span {
        Span { definition: Some((definition.file, definition.start, definition.end)), ..self }
    }

    /// Where the text is spelled in a macro's body, if it came from one.
    pub fn definition(self) -> Option<Span> {
        self.definition.map(|(file, start, end)| Span::new(file, start, end))
    }

    /// The least span that covers both. Across files it is `self`.
    pub fn to(self, other: Span) -> Span {
        if self.file != other.file {
            return if self == Span::NONE { other } else { self };
        }
        let one_use = (self.start, self.end) == (other.start, other.end);
        let definition = match (self.definition, other.definition) {
            (Some((file, start, end)), Some((next_file, next_start, next_end))) if one_use => {
                let in_order = file == next_file && start <= next_start;
                Some((file, start, if in_order { end.max(next_end) } else { end }))
            }
            (Some(definition), None) if self.contains(other) => Some(definition),
            (None, Some(definition)) if other.contains(self) => Some(definition),
            _ => None,
        };
        let (start, end) = (self.start.min(other.start), self.end.max(other.end));
        Span { file: self.file, start, end, definition }
    }

    pub fn contains(self, other: Span) -> bool {
        self.file == other.file && self.start <= other.start && other.end <= self.end
    }

    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}
