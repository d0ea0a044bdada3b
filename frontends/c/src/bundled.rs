//! The headers and the C library that ship inside gillie.

// Two tables, each sorted by its first column: path to text, and symbol to path.
include!(concat!(env!("OUT_DIR"), "/runtime.rs"));

/// In a program that uses the first symbol, the library's second is replaced by its third.
pub(crate) const REPLACEMENTS: &[(&str, &str, &str)] = &[
    ("atexit", "exit", "__gillie_exit_after_handlers"),
    ("quick_exit", "exit", "__gillie_exit_after_handlers"),
    ("setbuf", "exit", "__gillie_exit_after_handlers"),
    ("setvbuf", "exit", "__gillie_exit_after_handlers"),
];

/// Functions of the library that are replaced by a second, in a program that names one of the rest.
pub(crate) const IF_NAMED: &[(&str, &str, &[&str])] = &[
    ("__gillie_may_abridge", "__gillie_no", &UNREAD_ERRNO.2),
    ("__gillie_asks_for_end", "__gillie_yes", &["feof"]),
];

/// A scan's library sets `errno` with the first of these, which is replaced by the second in a program
/// that names none of the rest.
pub(crate) const UNREAD_ERRNO: (&str, &str, [&str; 2]) =
    ("__gillie_note_failure", "__gillie_ignore_failure", ["errno", "__errno_location"]);

/// In a program that calls an input function whose name starts with the first of these, the library's
/// second is replaced by its third.
pub(crate) const SV_COMP_RULE: (&str, &str, &str) =
    ("__VERIFIER_nondet_", "__gillie_note_large_size", "__gillie_rule_out_large_size");

/// The folder of the library that only a scan uses.
pub const MODELS: &str = "library/world/";

/// What starts the name of the model that a scan uses in place of a function.
pub(crate) const WORLD: &str = "__gillie_world_";

/// The name of a scan's own model of a function, if it has one.
pub(crate) fn model_of(function: &str) -> Option<String> {
    Some(format!("{WORLD}{function}")).filter(|model| defining(model).is_some())
}

/// The text of a file below `runtime/`.
pub(crate) fn file(path: &str) -> Option<&'static str> {
    look_up(FILES, path)
}

/// The files whose paths start in this way, in order, each with its text.
pub(crate) fn below(folder: &str) -> impl Iterator<Item = (&'static str, &'static str)> {
    FILES.iter().copied().filter(move |(path, _)| path.starts_with(folder))
}

/// The path of the library file that defines a function or variable.
pub(crate) fn defining(symbol: &str) -> Option<&'static str> {
    look_up(DEFINITIONS, symbol)
}

fn look_up(table: &[(&str, &'static str)], key: &str) -> Option<&'static str> {
    table.binary_search_by_key(&key, |row| row.0).ok().map(|row| table[row].1)
}
