//! C as a language of gillie. It does for `gillie-c` what gcc's driver does for its compiler.
//!
//! Each file gets its [`flags`] from a compilation [`database`] and from the command line. The files
//! are compiled side by side, and [linked](programs) into [one program for each `main`](groups). A program
//! keeps the flags of its files, so that a [`reproducer`] can build it natively.

mod cprover;
mod database;
mod flags;
mod groups;
mod programs;
mod repeats;
mod reproducer;

use gillie_frontend::{Builder, Frontend, Job};
use gillie_gil::{Assertion, Diagnostic, Expr};

pub use flags::{FlagError, Spelled, expand as expand_response_files, read as read_flag};

pub struct C;

impl Frontend for C {
    fn extensions(&self) -> &'static [&'static str] {
        &["c", "h"]
    }

    fn builder<'a>(&self, job: Job<'a>) -> Result<Box<dyn Builder + 'a>, Diagnostic> {
        Ok(Box::new(programs::Project::new(job)?))
    }

    fn show_expr(&self, expr: &Expr) -> String {
        gillie_c::show_expr(expr)
    }

    fn show_assertion(&self, assertion: &Assertion) -> String {
        gillie_c::show_assertion(assertion)
    }

    /// A reproducer defines the harness functions, so a folder must not sweep it into the next run.
    fn is_found_in_folders(&self, name: &str) -> bool {
        !name.ends_with(".h") && !name.ends_with(reproducer::SUFFIX)
    }

    fn library_name(&self) -> &'static str {
        "the C library"
    }

    fn shares_code(&self) -> bool {
        true
    }

    fn unchecked_by_proofs(&self) -> Option<&'static str> {
        Some(
            "Not checked: an access that is misaligned or through another type, and a pointer that is only computed outside its block.",
        )
    }
}
