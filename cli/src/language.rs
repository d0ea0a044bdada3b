//! The source languages.

use std::path::Path;

use gillie_gil::{Assertion, Expr, Span, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    While,
    C,
    Gil,
}

impl Language {
    /// The language that the extension picks, in capitals or not.
    pub fn of(path: &Path) -> Option<Language> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "wisl" | "while" => Some(Language::While),
            "c" | "h" => Some(Language::C),
            "gil" => Some(Language::Gil),
            _ => None,
        }
    }

    pub fn expr(self, expr: &Expr) -> String {
        match self {
            Language::While => gillie_while::show_expr(expr),
            Language::C => gillie_c::show_expr(expr),
            Language::Gil => expr.to_string(),
        }
    }

    /// Shows a value alone, without the `const` that GIL's expressions put before a list.
    pub fn value(self, value: &Value) -> String {
        match self {
            Language::Gil => value.to_string(),
            _ => self.expr(&Expr::literal(value.clone(), Span::NONE)),
        }
    }

    pub fn assertion(self, assertion: &Assertion) -> String {
        match self {
            Language::While => gillie_while::show_assertion(assertion),
            Language::C => gillie_c::show_assertion(assertion),
            Language::Gil => assertion.to_string(),
        }
    }
}
