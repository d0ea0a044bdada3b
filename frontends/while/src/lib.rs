//! Compiles While to GIL over the memory model `cells`.

mod body;
mod cells;
mod comments;
mod grammar;
mod pieces;
mod program;
mod refused;
mod scope;
mod semicolons;
mod syntax;
#[cfg(test)]
mod tests;

use gillie_assertions::{Dialect, lex, show};
use gillie_frontend::{Annotations, Builder, Frontend, Job, file_by_file};
use gillie_gil::{Assertion, Diagnostic, Expr, FileId, Program, Span};

pub use comments::annotation_errors;

/// The longest text whose places a [`Span`] can hold.
const MAX_BYTES: usize = u32::MAX as usize;

/// While as a language of the command line.
pub struct While;

impl Frontend for While {
    fn extensions(&self) -> &'static [&'static str] {
        &["wisl", "while"]
    }

    fn builder<'a>(&self, job: Job<'a>) -> Result<Box<dyn Builder + 'a>, Diagnostic> {
        file_by_file(job, |source| {
            let program = compile(source.id, source.text)?;
            let is_needed = source.annotations == Annotations::Needed;
            let errors = is_needed.then(|| annotation_errors(source.id, source.text));
            errors.filter(|errors| !errors.is_empty()).map_or(Ok(program), Err)
        })
    }

    fn show_expr(&self, expr: &Expr) -> String {
        show_expr(expr)
    }

    fn show_assertion(&self, assertion: &Assertion) -> String {
        show_assertion(assertion)
    }
}

pub fn compile(file: FileId, text: &str) -> Result<Program, Vec<Diagnostic>> {
    if text.len() > MAX_BYTES {
        return Err(vec![Diagnostic::new(
            Span::new(file, 0, 0),
            "this file is over the limit of 4 GB",
        )]);
    }
    let tokens =
        lex(text, Dialect::While, &|range| Span::new(file, range.start as u32, range.end as u32));
    refused::check(&tokens)?;
    program::lower(
        pieces::parse(&tokens).map_err(|errors| semicolons::blame(errors, &tokens, text))?,
    )
}

/// A GIL expression in While's syntax.
pub fn show_expr(expr: &Expr) -> String {
    show::expr(expr, Dialect::While)
}

/// A GIL assertion in While's syntax.
pub fn show_assertion(assertion: &Assertion) -> String {
    show::assertion(assertion, Dialect::While, cells::show_points_to)
}
