//! One function for each command. It gives the exit status, or why it could not start.

mod check;
mod compile;
mod help;
mod run;

use gillie_gil::{Diagnostic, Sources};

pub use check::{OwnFlags, check};
pub use compile::compile;
pub use help::{completions, explain, man};
pub use run::run;

use crate::arguments::Format;
use crate::error::Fallible;
use crate::report::Report;
use crate::terminal::{self, Style};

pub type Status = Fallible<u8>;

/// Prints on standard error, for the commands whose standard output is the program's.
fn complain(report: &Report, format: Format) {
    terminal::print_error(&report.render(format, Style::of(&std::io::stderr())));
}

fn refuse(errors: &[Diagnostic], sources: &Sources, format: Format) -> Status {
    complain(&Report::of_errors(errors, sources), format);
    Ok(crate::BAD_INPUT)
}
