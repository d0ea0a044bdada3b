//! Tells annotations from plain comments.
//!
//! Other tools put `@` in comments too. A comment whose first word after the `@` is a keyword of
//! proofs is always an annotation, and is never dropped: if it cannot stay where it was written, it
//! is handed on as misplaced. Any other comment is one only if the `@` is its very first character.

use gillie_frontend::annotation::is_keyword;

use crate::token::word_length;

/// Whether the text after a comment's `@` begins with a keyword of proofs.
pub(crate) fn starts_with_keyword(text: &str) -> bool {
    let text = text.trim_start();
    is_keyword(&text[..word_length(text)])
}

/// What follows the `@`, if the inside of a comment is an annotation.
///
/// Doxygen's `@{`, `@}` and `@brief`, and Splint's `@null@`, are plain comments.
pub(crate) fn text_of(comment: &str) -> Option<&str> {
    const DOXYGEN: [&str; 8] = ["{", "}", "brief", "param", "return", "author", "file", "todo"];
    let text = comment.trim_start().strip_prefix('@')?;
    let is_splint = text.ends_with('@') && !text.starts_with(char::is_whitespace);
    let is_foreign = is_splint || DOXYGEN.iter().any(|word| text.starts_with(word));
    (starts_with_keyword(text) || comment.starts_with('@') && !is_foreign).then_some(text)
}
