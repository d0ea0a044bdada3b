//! The text form, as `Display`. What is printed parses back to the same program.

mod command;
mod expr;
mod program;
mod version;

use std::fmt::{Display, Formatter, Result, Write, from_fn};

use crate::Name;
use crate::notation::{continues_word, is_reserved, starts_word};

fn separated<T: Display>(items: impl IntoIterator<Item = T> + Clone, by: &str) -> impl Display {
    from_fn(move |out| {
        for (index, item) in items.clone().into_iter().enumerate() {
            write!(out, "{}{item}", if index == 0 { "" } else { by })?;
        }
        Ok(())
    })
}

fn commas<T: Display>(items: impl IntoIterator<Item = T> + Clone) -> impl Display {
    separated(items, ", ")
}

/// A name, in backquotes if it would otherwise be read as something else.
fn name(name: &Name) -> impl Display {
    from_fn(move |out| {
        let text = name.as_str();
        let is_word = match text.strip_prefix('%') {
            Some(rest) => !rest.is_empty() && rest.chars().all(continues_word),
            None => text.starts_with(starts_word) && text.chars().all(continues_word),
        };
        if is_word && !is_reserved(text) { out.write_str(text) } else { quote(out, text, '`') }
    })
}

fn logical(variable: &Name) -> impl Display {
    from_fn(move |out| write!(out, "#{}", name(variable)))
}

/// Only ASCII is written as it is, so that the text is safe in any terminal and any encoding.
fn quote(out: &mut Formatter<'_>, text: &str, mark: char) -> Result {
    out.write_char(mark)?;
    for character in text.chars() {
        match character {
            '\n' => out.write_str("\\n")?,
            '\t' => out.write_str("\\t")?,
            _ if character == mark || character == '\\' => write!(out, "\\{character}")?,
            ' '..='~' => out.write_char(character)?,
            _ => write!(out, "{}", character.escape_unicode())?,
        }
    }
    out.write_char(mark)
}
