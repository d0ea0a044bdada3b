//! Checks, compiles and links C to GIL.
//!
//! A file goes through the preprocessor and the parser, then `check` gives a typed tree, `lower`
//! gives an `object`, and `link` joins objects and the parts of the bundled library that they use.

mod annotations;
mod bundled;
mod check;
mod compiler;
mod digest;
mod doubts;
mod implicit;
mod link;
mod lower;
mod object;
mod pointers;
mod roles;
mod scope;
mod shape;
mod typed;
mod types;
mod variadic;
mod visit;

pub use annotations::{show_assertion, show_expr};
pub use bundled::MODELS;
pub use compiler::{Compiler, Unit};
pub use gillie_c_preprocessor::{Files, Flags, MacroFlag, Settings};
pub use link::{Archive, FUZZER_ENTRY, Linkage, Origin};
pub use roles::{Role, Roles};

/// Runs one level of a recursion over the input, on a new stack if this one is nearly used up.
fn deeper<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 4 << 20, level)
}

/// The text of a header or library file that ships inside gillie, by its path in the bundle.
pub fn bundled_file(path: &str) -> Option<&'static str> {
    bundled::file(path)
}

/// The files in a folder of the bundle, in order, each with its path and its text.
pub fn bundled_files(folder: &str) -> impl Iterator<Item = (&'static str, &'static str)> {
    bundled::below(folder)
}

/// Whether the bundled library has a function or variable of this name, if only for a scan.
pub fn library_defines(name: &str) -> bool {
    bundled::defining(name).is_some() || bundled::model_of(name).is_some()
}
