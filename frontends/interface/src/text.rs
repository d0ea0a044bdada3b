//! The user's text, made safe for a terminal or a shell.

use std::path::Path;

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

/// The system's words for a failure, without its number.
pub fn reason(error: &std::io::Error) -> String {
    error.to_string().split(" (os error").next().unwrap_or_default().to_lowercase()
}

/// A path that no tool takes for a flag.
pub fn path_word(path: &Path) -> String {
    let text = path.to_string_lossy();
    if text.starts_with(['-', '@']) { format!("./{text}") } else { text.into_owned() }
}

/// A command for a shell.
pub fn command_line(words: &[String]) -> String {
    words.iter().map(|word| shell_word(word)).collect::<Vec<_>>().join(" ")
}

fn shell_word(word: &str) -> String {
    let is_plain = |character: char| character.is_alphanumeric() || "-_./=,:+@".contains(character);
    match shlex::try_quote(word) {
        Ok(quoted) if word.is_empty() || !word.chars().all(is_plain) => quoted.into_owned(),
        _ => word.to_owned(),
    }
}
