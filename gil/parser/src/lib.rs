//! Reads the text form of GIL, which `Display` prints.

mod at;
mod command;
mod expr;
mod lexer;
mod program;
mod syntax;

use gillie_frontend::{Builder, Frontend, Job, file_by_file};
use gillie_gil::notation::FORMAT_VERSION;
use gillie_gil::{Diagnostic, Expr, FileId, Program, Value};

use lexer::{Lexeme, Token};
use syntax::{commas, run};

/// GIL's text form as a language of the command line.
pub struct Gil;

impl Frontend for Gil {
    fn extensions(&self) -> &'static [&'static str] {
        &["gil"]
    }

    fn builder<'a>(&self, job: Job<'a>) -> Result<Box<dyn Builder + 'a>, Diagnostic> {
        file_by_file(job, |source| parse(source.id, source.text))
    }

    fn show_expr(&self, expr: &Expr) -> String {
        expr.to_string()
    }

    /// Without the `const` that an expression puts before a list.
    fn show_value(&self, value: &Value) -> String {
        value.to_string()
    }
}

/// The program, or its syntax errors. It is not yet checked for well-formedness.
pub fn parse(file: FileId, text: &str) -> Result<Program, Vec<Diagnostic>> {
    let tokens = lexer::lex(file, text).map_err(|error| vec![error])?;
    check_version(&tokens).map_err(|error| vec![error])?;
    run(program::program(), &tokens)
}

/// Concrete values with commas between them, such as `1, -2, true, [null]`.
pub fn parse_values(file: FileId, text: &str) -> Result<Vec<Value>, Vec<Diagnostic>> {
    let tokens = lexer::lex(file, text).map_err(|error| vec![error])?;
    run(commas(expr::value()), &tokens)
}

/// A later format may have any syntax, so its version is the one error worth giving.
fn check_version(tokens: &[Lexeme]) -> Result<(), Diagnostic> {
    let (version, span) = match tokens {
        [(Token::Word("gil"), _), (Token::Integer(version), span), ..] => (version, span),
        [(_, span), ..] => {
            let error = Diagnostic::new(span.0, "a GIL file begins with its format version");
            return Err(
                error.with_help(format!("write `gil {FORMAT_VERSION};` and then `memory NAME;`"))
            );
        }
        [] => return Ok(()),
    };
    if u32::try_from(version).is_ok_and(|version| (1..=FORMAT_VERSION).contains(&version)) {
        return Ok(());
    }
    let message = format!(
        "this file has format version {version}, and this gillie reads up to {FORMAT_VERSION}"
    );
    Err(Diagnostic::new(span.0, message)
        .with_help("use a newer gillie, or compile the source again"))
}
