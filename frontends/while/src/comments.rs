//! Finds the comments that look like annotations of C, which mean nothing in While.

use gillie_assertions::{Dialect, MAX_ERRORS, lex};
use gillie_frontend::annotation::is_keyword;
use gillie_gil::{Diagnostic, FileId, Span};

fn is_annotation(inside: &str) -> bool {
    inside.trim_start().strip_prefix('@').is_some_and(|text| {
        let word = text.trim_start().split(|c: char| !c.is_alphanumeric() && c != '_').next();
        word.is_some_and(is_keyword)
    })
}

/// An error for each comment that begins with `@` and a keyword of proofs. A proof must not pass
/// over those, but other uses of the program may.
pub fn annotation_errors(file: FileId, text: &str) -> Vec<Diagnostic> {
    let mut openers = text.match_indices("//").chain(text.match_indices("/*"));
    if !openers.any(|(at, _)| is_annotation(&text[at + 2..])) {
        return Vec::new();
    }
    let place =
        |range: std::ops::Range<usize>| Span::new(file, range.start as u32, range.end as u32);
    let tokens = lex(text, Dialect::While, &place);
    let mut ranges = tokens.iter().map(|token| token.span.range()).peekable();
    let (mut errors, mut at) = (Vec::new(), 0);
    while let Some(start) = text[at..].find('/').map(|found| at + found) {
        while ranges.next_if(|token| token.end <= start).is_some() {}
        if let Some(token) = ranges.next_if(|token| token.contains(&start)) {
            at = token.end;
            continue;
        }
        let Some(rest) = text.get(start + 2..) else { break };
        let (length, closer) = match text[start..].starts_with("//") {
            true => (rest.find(['\n', '\r']), 0),
            false => (rest.find("*/"), 2),
        };
        let inside = &rest[..length.unwrap_or(rest.len())];
        at = (start + 2 + inside.len() + closer).min(text.len());
        if is_annotation(inside) && errors.len() < MAX_ERRORS {
            let error = Diagnostic::new(place(start..at), "in While a comment is no annotation");
            errors.push(error.with_help(
                "write a tactic or an invariant in `[[ … ]]`, and a specification in `{ … }`",
            ));
        }
    }
    errors
}
