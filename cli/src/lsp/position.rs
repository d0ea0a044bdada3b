//! The protocol's positions: lines from 0, and columns in UTF-16 units.

use std::sync::Arc;

use gen_lsp_types::{Position, Range};
use gillie_gil::SourceFile;

use crate::report::Place;

/// The byte offset of a position. One past the end of its line or of the text is at that end.
pub fn offset(text: &str, position: Position) -> usize {
    let (line, column) = (position.line, u64::from(position.character));
    let start: usize = text.split_inclusive('\n').take(line as usize).map(str::len).sum();
    let mut units = 0;
    let before = text[start..].chars().take_while(|character| {
        units += character.len_utf16() as u64;
        *character != '\n' && units <= column
    });
    start + before.map(char::len_utf8).sum::<usize>()
}

pub fn range(place: &Place) -> Range {
    let position = |offset: usize| {
        let line = place.file.line(offset as u32) - 1;
        let before = &place.file.text[place.file.line_starts()[line]..offset];
        Position { line: line as u32, character: before.encode_utf16().count() as u32 }
    };
    Range { start: position(place.range.start), end: position(place.range.end) }
}

/// Where a place of an earlier text is in `file`, unless the edit touched it.
pub fn moved(place: &Place, file: &Arc<SourceFile>) -> Option<Place> {
    let (old, new) = (place.file.text.as_bytes(), file.text.as_bytes());
    let (start, end) = (place.range.start, place.range.end);
    let range = if new.starts_with(&old[..end]) {
        start..end
    } else if new.ends_with(&old[start..]) {
        start + new.len() - old.len()..end + new.len() - old.len()
    } else {
        return None;
    };
    Some(Place { file: file.clone(), range })
}
