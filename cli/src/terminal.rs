//! Writing to a terminal or a pipe.

use std::io::{self, ErrorKind, IsTerminal, Write};

use ariadne::{Color, Fmt};

/// Whether text is coloured.
#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Plain,
    Coloured,
}

impl Style {
    pub fn of(stream: &impl IsTerminal) -> Style {
        let refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        if !refused && is_capable(stream) { Style::Coloured } else { Style::Plain }
    }

    pub fn paint(self, text: &str, colour: Color) -> String {
        match self {
            Style::Plain => text.to_owned(),
            Style::Coloured => text.fg(colour).to_string(),
        }
    }
}

/// Whether the stream is a terminal that understands escape sequences.
pub fn is_capable(stream: &impl IsTerminal) -> bool {
    stream.is_terminal() && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

/// A stand-in for a character that would move the cursor, restyle the terminal or reorder text.
pub fn visible(character: char) -> char {
    match character {
        '\t' => character,
        '\0'..='\x1f' => char::from_u32(0x2400 + u32::from(character)).unwrap_or('\u{fffd}'),
        '\x7f'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => '\u{fffd}',
        _ => character,
    }
}

/// The text as one line that is safe to print.
pub fn safe_line(text: &str) -> String {
    text.chars().map(visible).collect()
}

/// Writes to standard output. A reader that has gone away has seen all that it wants.
pub fn print(text: &str) -> Result<(), String> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(why) if why.kind() != ErrorKind::BrokenPipe => {
            Err(format!("cannot write to standard output: {}", reason(&why)))
        }
        _ => Ok(()),
    }
}

/// Writes to standard error, after which there is nowhere left to complain.
pub fn print_error(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

/// The system's words for a failure, without its number.
pub fn reason(error: &io::Error) -> String {
    error.to_string().split(" (os error").next().unwrap_or_default().to_lowercase()
}

/// A count and its noun.
pub fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    let count = count.try_into().unwrap_or(u64::MAX);
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// One word of a shell command.
pub fn shell_word(word: &str) -> String {
    let is_plain = |character: char| character.is_alphanumeric() || "-_./=,:+@".contains(character);
    match shlex::try_quote(word) {
        Ok(quoted) if word.is_empty() || !word.chars().all(is_plain) => quoted.into_owned(),
        _ => word.to_owned(),
    }
}
