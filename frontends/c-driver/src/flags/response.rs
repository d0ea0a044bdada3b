//! `@file`, which stands for the words in the file.

use std::path::Path;

use gillie_frontend::{Disk, Unreadable};

/// gcc's limit. It is what stops a file that names itself.
const MOST_FILES: usize = 2000;
const MOST_MIB: usize = 16;

/// Each names the word that stands for the file.
#[derive(Debug, thiserror::Error)]
pub enum FlagError {
    #[error("{0}: {why}", why = .1.message())]
    Unreadable(String, Unreadable),
    #[error(
        "{0}: this is over the limit of {MOST_FILES} files of flags, or {MOST_MIB} MiB of them; does one name itself?"
    )]
    TooLong(String),
}

/// Opens every `@file`, also those inside others. All are named from `directory`.
pub fn expand(words: Vec<String>, directory: &Path, disk: &Disk) -> Result<Vec<String>, FlagError> {
    let mut pending: Vec<String> = words.into_iter().rev().collect();
    let (mut expanded, mut files, mut bytes) = (Vec::new(), 0, 0);
    while let Some(word) = pending.pop() {
        let Some(name) = word.strip_prefix('@') else {
            expanded.push(word);
            continue;
        };
        let text = disk
            .text(&directory.join(name))
            .map_err(|why| FlagError::Unreadable(word.clone(), why))?;
        (files, bytes) = (files + 1, bytes + text.len());
        if files > MOST_FILES || bytes > MOST_MIB << 20 {
            return Err(FlagError::TooLong(word));
        }
        pending.extend(split(&text).into_iter().rev());
    }
    Ok(expanded)
}

/// Unlike in a shell, a backslash escapes inside either quote, `#` is no comment, and a quote need not
/// be closed.
fn split(text: &str) -> Vec<String> {
    let (mut words, mut word, mut quote) = (Vec::new(), None::<String>, None);
    let mut characters = text.chars();
    while let Some(character) = characters.next() {
        match (character, quote) {
            ('\\', _) => word.get_or_insert_default().extend(characters.next()),
            (' ' | '\t'..='\r', None) => words.extend(word.take()),
            ('\'' | '"', None) => {
                quote = Some(character);
                word.get_or_insert_default();
            }
            _ if quote == Some(character) => quote = None,
            _ => word.get_or_insert_default().push(character),
        }
    }
    words.extend(word);
    words
}
