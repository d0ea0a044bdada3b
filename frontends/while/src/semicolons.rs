//! Tells a forgotten `;` from the syntax error that it causes on the next line.
//!
//! The text is parsed again with a `;` before each line that has an error. A line that then has none
//! only lacked that.

use gillie_assertions::{Lexeme, Token};
use gillie_gil::{Diagnostic, Span};

use crate::pieces;

pub fn blame(mut errors: Vec<Diagnostic>, tokens: &[Lexeme], text: &str) -> Vec<Diagnostic> {
    let line_of = |error: &Diagnostic| {
        let start = text.get(..error.span.start as usize)?.rfind('\n')?;
        let end = text[start + 1..].find('\n').map_or(text.len(), |length| start + 1 + length);
        let first = tokens.partition_point(|it| it.span.start as usize <= start);
        let before = tokens.get(first.checked_sub(1)?)?;
        let is_open = !matches!(before.text(), Some(";" | "{" | "}"));
        is_open.then_some((first, before.span.end..=end as u32))
    };
    let lines: Vec<_> = errors.iter().map(line_of).collect();
    let mut places: Vec<usize> = lines.iter().flatten().map(|(first, _)| *first).collect();
    if places.is_empty() {
        return errors;
    }
    places.sort_unstable();
    places.dedup();
    let mut mended = tokens.to_vec();
    for at in places.into_iter().rev() {
        let Span { file, end, .. } = tokens[at - 1].span;
        mended.insert(
            at,
            Lexeme { token: Token::Symbol(";"), span: Span::new(file, end, end), joined: false },
        );
    }
    let left = pieces::parse(&mended).err().unwrap_or_default();
    for (error, line) in errors.iter_mut().zip(lines) {
        if let Some((first, line)) = line
            && !left.iter().any(|it| line.contains(&it.span.start))
        {
            *error = Diagnostic::new(
                tokens[first - 1].span,
                "a semicolon is missing at the end of this line",
            )
            .with_help("a `;` stands between two statements");
        }
    }
    errors
}
