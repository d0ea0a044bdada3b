//! What a whole program is given beside its `iSym` inputs.
//!
//! It is written as entries `NAME=VALUE`, in a finding as on a command line. Text is spelled as a C
//! string, and readings as a list: `stdin="7\n"`, `getenv("HOME")="/"`, `time=1,2`.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

/// Where some bytes come from.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Source {
    /// By its position, from 1.
    Argument(usize),
    Variable(Vec<u8>),
    StandardInput,
    File(Vec<u8>),
    /// What a fuzzer's entry point is called with.
    Buffer,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Surroundings {
    pub texts: BTreeMap<Source, Vec<u8>>,
    /// Variables that the program looks for, and that are not set.
    pub unset: BTreeSet<Vec<u8>>,
    /// Series of numbers by their names, such as the readings of a clock.
    pub readings: BTreeMap<String, Vec<i64>>,
}

/// Why an entry could not be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BadEntry {
    Name,
    Text,
    Readings,
    ZeroInString,
    Position,
}

impl Surroundings {
    /// Linux takes few more arguments than this.
    pub const MOST_ARGUMENTS: usize = 200_000;

    /// The arguments after the program's name. One that is left out before the last is empty.
    pub fn arguments(&self) -> Vec<Vec<u8>> {
        let mut arguments = Vec::new();
        for (source, text) in &self.texts {
            if let Source::Argument(position @ 1..) = source {
                arguments.resize(position - 1, Vec::new());
                arguments.push(text.clone());
            }
        }
        arguments
    }

    /// The name and the value of each entry.
    pub fn entries(&self) -> Vec<(String, String)> {
        let texts = self.texts.iter().map(|(source, text)| (source.to_string(), quoted(text)));
        let readings = self.readings.iter().filter(|(_, values)| !values.is_empty());
        let readings = readings.map(|(name, values)| {
            (name.clone(), values.iter().map(i64::to_string).collect::<Vec<_>>().join(","))
        });
        let unset = self
            .unset
            .iter()
            .map(|name| (Source::Variable(name.clone()).to_string(), "NULL".into()));
        texts.chain(unset).chain(readings).collect()
    }

    /// Reads one entry.
    pub fn set(&mut self, entry: &str) -> Result<(), BadEntry> {
        let (source, rest) = match source_at(entry)? {
            Some(found) => found,
            None => {
                let (name, values) = entry.split_once('=').ok_or(BadEntry::Name)?;
                let is_plain = |it: char| it.is_ascii_alphanumeric() || it == '.';
                if name.is_empty() || !name.trim_end().chars().all(is_plain) {
                    return Err(BadEntry::Name);
                }
                let values: Result<_, _> = values.split(',').map(|it| it.trim().parse()).collect();
                let values = values.map_err(|_| BadEntry::Readings)?;
                self.readings.insert(name.trim_end().into(), values);
                return Ok(());
            }
        };
        let value = rest.trim_start().strip_prefix('=').ok_or(BadEntry::Name)?;
        if let (Source::Variable(name), "NULL") = (&source, value.trim()) {
            self.unset.insert(name.clone());
            return Ok(());
        }
        let Some((text, "")) = unquoted(value.trim()) else { return Err(BadEntry::Text) };
        if matches!(source, Source::Argument(_) | Source::Variable(_)) && text.contains(&0) {
            return Err(BadEntry::ZeroInString);
        }
        self.texts.insert(source, text);
        Ok(())
    }
}

/// The source that an entry starts with, and the rest. `None` for a series of readings.
fn source_at(entry: &str) -> Result<Option<(Source, &str)>, BadEntry> {
    let (word, rest) = entry.split_at(entry.find(['=', ' ', '(', '[']).unwrap_or(entry.len()));
    let named = || {
        let (name, rest) = unquoted(rest.strip_prefix('(')?)?;
        Some((name, rest.strip_prefix(')')?))
    };
    let found = match word {
        "stdin" => Some((Source::StandardInput, rest)),
        "data" => Some((Source::Buffer, rest)),
        "getenv" => named().map(|(name, rest)| (Source::Variable(name), rest)),
        "file" => named().map(|(name, rest)| (Source::File(name), rest)),
        "argv" => {
            let parts = rest.strip_prefix('[').and_then(|rest| rest.split_once(']'));
            let (position, rest) = parts.ok_or(BadEntry::Name)?;
            let is_fit = |it: &usize| (1..=Surroundings::MOST_ARGUMENTS).contains(it);
            let position = position.parse().ok().filter(is_fit).ok_or(BadEntry::Position)?;
            Some((Source::Argument(position), rest))
        }
        _ => return Ok(None),
    };
    found.map(Some).ok_or(BadEntry::Name)
}

/// Bytes as a string literal of C, in printable ASCII.
pub fn quoted(bytes: &[u8]) -> String {
    let mut text = String::from('"');
    for (at, &byte) in bytes.iter().enumerate() {
        match byte {
            b'\n' => text += "\\n",
            b'\t' => text += "\\t",
            b'\r' => text += "\\r",
            b'"' | b'\\' => text.extend(['\\', byte.into()]),
            // Two in a row could start a trigraph.
            b'?' if text.ends_with('?') => text += "\\?",
            b' '..=b'~' => text.push(byte.into()),
            0 if !bytes.get(at + 1).is_some_and(u8::is_ascii_digit) => text += "\\0",
            _ => text += &format!("\\{byte:03o}"),
        }
    }
    text + "\""
}

/// The bytes of the literal that a text starts with, and what follows it.
fn unquoted(text: &str) -> Option<(Vec<u8>, &str)> {
    let (mut bytes, mut rest) = (Vec::new(), text.strip_prefix('"')?);
    loop {
        let (plain, special) = rest.split_at(rest.find(['"', '\\'])?);
        bytes.extend(plain.as_bytes());
        let Some(escape) = special.strip_prefix('\\') else { return Some((bytes, &special[1..])) };
        let digits = |text: &str, most, radix| {
            let count = text.chars().take(most).take_while(|it| it.is_digit(radix)).count();
            Some((u8::from_str_radix(&text[..count], radix).ok()?, count))
        };
        let (byte, length) = match *escape.as_bytes().first()? {
            b'n' => (b'\n', 1),
            b't' => (b'\t', 1),
            b'r' => (b'\r', 1),
            same @ (b'"' | b'\'' | b'\\' | b'?') => (same, 1),
            b'x' => digits(&escape[1..], 2, 16).map(|(byte, count)| (byte, count + 1))?,
            _ => digits(escape, 3, 8)?,
        };
        bytes.push(byte);
        rest = &escape[length..];
    }
}

impl fmt::Display for Source {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Source::Argument(position) => write!(out, "argv[{position}]"),
            Source::Variable(name) => write!(out, "getenv({})", quoted(name)),
            Source::StandardInput => out.write_str("stdin"),
            Source::File(name) => write!(out, "file({})", quoted(name)),
            Source::Buffer => out.write_str("data"),
        }
    }
}

impl fmt::Display for BadEntry {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            BadEntry::Name => {
                "expected NAME=VALUE, with a name such as stdin, argv[1], getenv(\"HOME\"), file(\"in.txt\") or time"
            }
            BadEntry::Text => "expected a string in double quotes, with the escapes of C",
            BadEntry::Readings => "expected whole numbers, with commas between them",
            BadEntry::ZeroInString => "an argument or a variable cannot hold a zero byte",
            BadEntry::Position => "the position of an argument must be from 1 to 200000",
        })
    }
}

impl std::error::Error for BadEntry {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn entries_are_read_back() {
        let every_byte: Vec<u8> = (0..=255).flat_map(|byte| [byte, b'7', byte, byte]).collect();
        let mut written = Surroundings::default();
        for source in [Source::StandardInput, Source::Buffer, Source::File(b"\")=\xff".to_vec())] {
            written.texts.insert(source, every_byte.clone());
        }
        written.texts.insert(Source::Argument(2), "é=".into());
        written.texts.insert(Source::Variable("HOME".into()), Vec::new());
        written.unset.insert("PATH".into());
        written.readings.insert("time.ns".into(), vec![-1, 2]);
        let mut read = Surroundings::default();
        for (name, value) in written.entries() {
            read.set(&format!("{name} = {value}")).unwrap();
        }
        assert_eq!(read, written);
        assert_eq!(read.arguments(), [Vec::new(), "é=".into()]);
    }

    #[test]
    fn bad_entries_are_refused() {
        let cases = [
            ("", BadEntry::Name),
            ("file(a)=\"\"", BadEntry::Name),
            ("stdin=7", BadEntry::Text),
            ("stdin=\"\\é\"", BadEntry::Text),
            ("stdin=\"\\777\"", BadEntry::Text),
            ("stdin=\"a\"b", BadEntry::Text),
            ("argv[0]=\"\"", BadEntry::Position),
            ("argv[1]=\"\\0\"", BadEntry::ZeroInString),
            ("time=noon", BadEntry::Readings),
        ];
        for (entry, why) in cases {
            assert_eq!(Surroundings::default().set(entry), Err(why), "{entry}");
        }
    }
}
