//! Writing to a terminal or a pipe.

use std::io::{self, ErrorKind, IsTerminal, Write};

use ariadne::{Color, Fmt};

use crate::error::Error;
use crate::error::Fallible;
pub use gillie_frontend::text::{safe_line, visible};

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

/// Writes to standard output. A reader that has gone away has seen all that it wants.
pub fn print(text: &str) -> Fallible<()> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(why) if why.kind() != ErrorKind::BrokenPipe => Err(Error::StandardOutput(why)),
        _ => Ok(()),
    }
}

/// Writes to standard error, after which there is nowhere left to complain.
pub fn print_error(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

/// A count and its noun.
pub fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    let count = count.try_into().unwrap_or(u64::MAX);
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
