//! Macros in annotations. One stands for its value, so it is refused where its text would mean
//! something else.

use gillie_assertions::syntax::{self, ExprKind};
use gillie_c_preprocessor::TokenKind;
use gillie_gil::{Binary, Diagnostic, Expr, Span, Value};

use super::language::C;

/// C's binary operators, from the loosest.
const LEVELS: [&[&str]; 11] = [
    &["?"],
    &["||"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!="],
    &["<", "<=", ">", ">="],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];

fn level(operator: &str) -> Option<usize> {
    LEVELS.iter().position(|operators| operators.contains(&operator))
}

fn spelling(operator: Binary) -> Option<&'static str> {
    use Binary::*;
    Some(match operator {
        Or => "||",
        And => "&&",
        BitOr => "|",
        BitXor => "^",
        BitAnd => "&",
        Equal | NotEqual => "==",
        Less | LessEqual | Greater | GreaterEqual => "<",
        ShiftLeft | ShiftRight => "<<",
        Add => "+",
        Subtract => "-",
        Multiply => "*",
        Divide | Remainder => "/",
        _ => return None,
    })
}

/// The binary operators of an expansion that no parentheses enclose.
fn exposed(tokens: &[TokenKind]) -> Vec<&'static str> {
    let (mut found, mut depth, mut after_operand) = (Vec::new(), 0, false);
    for token in tokens {
        let text = token.spelling();
        depth += i32::from(text == "(") - i32::from(text == ")");
        if depth == 0 && after_operand && level(text).is_some() {
            found.push(text);
        }
        after_operand = text == ")" || !matches!(token, TokenKind::Punctuator(_));
    }
    found
}

/// Whether `a outer b inner c` is `a outer (b inner c)`, for two operators of one level.
fn associates(outer: &str, inner: &str) -> bool {
    outer == "+" || outer == inner && ["*", "&", "|", "^", "&&", "||"].contains(&outer)
}

impl C<'_, '_> {
    /// The meaning of a macro that is no integer constant.
    pub(super) fn other_macro(&self, name: &str, span: Span) -> Option<Result<Expr, Diagnostic>> {
        let tokens = self.scope.macros.expand(name, self.comment)?;
        let bare =
            tokens.iter().map(|token| token.spelling()).filter(|text| !["(", ")"].contains(text));
        Some(match bare.eq(["void", "*", "0"]) {
            true => Ok(Expr::literal(Value::bare_address(0), span)),
            false => Err(Diagnostic::new(
                span,
                format!("the macro `{name}` is not an integer constant, so it cannot be used here"),
            )),
        })
    }

    /// Refuses an operator that, in C, would take only a part of the macro beside it.
    pub(super) fn check_macro_operands(&self, expr: &syntax::Expr) -> Result<(), Diagnostic> {
        let is_looser = |inner: &str, outer: &str| level(inner) < level(outer);
        match &expr.kind {
            ExprKind::Unary(_, operand) => self.check_operand(operand, |_| true),
            ExprKind::Conditional(parts) => self.check_operand(&parts[0], |inner| inner == "?"),
            ExprKind::Binary(operator, left, right) => {
                let Some(outer) = spelling(*operator) else { return Ok(()) };
                self.check_operand(left, |inner| is_looser(inner, outer))?;
                self.check_operand(right, |inner| {
                    is_looser(inner, outer)
                        || level(inner) == level(outer) && !associates(outer, inner)
                })
            }
            _ => Ok(()),
        }
    }

    fn check_operand(
        &self,
        operand: &syntax::Expr,
        splits_at: impl Fn(&str) -> bool,
    ) -> Result<(), Diagnostic> {
        let ExprKind::Name(name) = &operand.kind else { return Ok(()) };
        let tokens = self.scope.macros.expand(name.as_str(), self.comment).unwrap_or_default();
        if operand.parenthesised
            || !exposed(&tokens).into_iter().any(splits_at)
            || self.is_parameter(name)
        {
            return Ok(());
        }
        let message = format!(
            "the macro `{name}` has no parentheses round it, so C would split it at this operator"
        );
        Err(Diagnostic::new(operand.span, message).with_help(format!("write `({name})`")))
    }
}
