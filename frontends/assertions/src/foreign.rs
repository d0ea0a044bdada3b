//! What ACSL and Dafny write, and how it is said here.

use gillie_gil::{Diagnostic, Span};

use crate::Lexeme;

const ON_ENTRY: &str = "name the value on entry in the precondition, as in `p -> #v`, and use `#v`; \
                        a parameter always means its value on entry";

/// The message for a word after a backslash.
pub(crate) fn acsl_word(word: &str) -> String {
    let ours = match word {
        "result" => "here the result is `ret`",
        "old" | "at" => ON_ENTRY,
        "forall" => "write `forall #k. …`",
        "exists" => "write `exists #k. …`",
        "valid" | "valid_read" | "initialized" => {
            "own the memory with `p -> #v` or `array(p, n; #vs)`"
        }
        "separated" => "what `*` joins is always separate",
        "nothing" => "a function may change only what its precondition owns",
        "null" => "write `NULL`",
        "true" | "false" | "min" | "max" => "leave out the backslash",
        _ => "no word here begins with a backslash",
    };
    format!("`\\{word}` is ACSL's spelling: {ours}")
}

pub(crate) fn old(span: Span) -> Diagnostic {
    Diagnostic::new(span, "there is no `old(…)`").with_help(ON_ENTRY)
}

/// Our way to write what starts at this token, or just before it, if that is another language's.
pub(crate) fn advice(tokens: &[Lexeme], index: usize) -> Option<&'static str> {
    let by_word = |lexeme: &Lexeme| {
        Some(match lexeme.text()? {
            "decreases" => "a measure is written `variant: e`",
            "assigns" | "modifies" | "reads" => {
                "a function may touch only what its precondition owns, so list it there"
            }
            "behavior" => "give the cases of a specification with `OR` between them",
            "logic" => "a function for assertions is written `pure function f(n : Int) { e }`",
            "loop" => "write `invariant: A variant: e` just before the loop",
            _ => return None,
        })
    };
    let (before, rest) = tokens.split_at_checked(index)?;
    let here = rest.first()?;
    let is_quantifier = |it: &Lexeme| it.is("forall") || it.is("exists");
    if before.iter().rev().take(4).any(is_quantifier)
        && !before.iter().rev().take(4).any(|it| it.is("."))
    {
        return Some("a quantifier is written `forall #k. e` or `exists #k. e`");
    }
    if here.is("*")
        && before
            .last()
            .is_some_and(|it| it.text().is_some_and(|it| ["(", "==", ":"].contains(&it)))
    {
        return Some(
            "an assertion cannot read memory; name the value with `p -> #v`, and use `#v`",
        );
    }
    by_word(here).or_else(|| by_word(before.last()?))
}
