//! The protocol's positions: lines from 0, and columns in UTF-16 units.

use std::sync::Arc;

use gillie_gil::SourceFile;
use serde_json::{Value, json};

use crate::report::Place;

/// The byte offset of a position. One past the end of its line or of the text is at that end.
pub fn offset(text: &str, position: &Value) -> Option<usize> {
    let (line, column) = (position["line"].as_u64()?, position["character"].as_u64()?);
    let start: usize = text.split_inclusive('\n').take(line as usize).map(str::len).sum();
    let mut units = 0;
    let before = text[start..].chars().take_while(|character| {
        units += character.len_utf16() as u64;
        *character != '\n' && units <= column
    });
    Some(start + before.map(char::len_utf8).sum::<usize>())
}

pub fn range(place: &Place) -> Value {
    let position = |offset: usize| {
        let line = place.file.line(offset as u32) - 1;
        let before = &place.file.text[place.file.line_starts()[line]..offset];
        json!({ "line": line, "character": before.encode_utf16().count() })
    };
    json!({ "start": position(place.range.start), "end": position(place.range.end) })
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
