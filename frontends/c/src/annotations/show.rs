//! GIL expressions and assertions, as annotations of C spell them.

use gillie_assertions::{Dialect, show};
use gillie_gil::{Assertion, Conjunct, Expr, ExprKind, Value};

use super::typing::SCALARS;

/// An expression in the syntax of annotations.
pub fn show_expr(expr: &Expr) -> String {
    show::expr(expr, Dialect::C)
}

/// An assertion in the syntax of annotations.
pub fn show_assertion(assertion: &Assertion) -> String {
    show::assertion(assertion, Dialect::C, |conjuncts| {
        core(conjuncts.first()?).map(|text| (text, 1))
    })
}

fn core(conjunct: &Conjunct) -> Option<String> {
    let (name, ins, outs) = conjunct.kind.core()?;
    Some(match (name.as_str(), ins, outs) {
        ("value" | "read_as", [ty, pointer, ..], [value]) => {
            format!(
                "{} -> {}({})",
                show::operand(pointer, Dialect::C),
                type_word(ty)?,
                show_expr(value)
            )
        }
        ("array", [ty, pointer, count], [values]) => {
            format!(
                "array({}, {}, {}; {})",
                show_expr(pointer),
                type_word(ty)?,
                show_expr(count),
                show_expr(values)
            )
        }
        ("string", [_, pointer], [characters]) => {
            format!("string({}; {})", show_expr(pointer), show_expr(characters))
        }
        ("unread", [pointer, length, _], []) => {
            format!("bytes({}, {})", show_expr(pointer), show_expr(length))
        }
        _ => return None,
    })
}

fn type_word(ty: &Expr) -> Option<String> {
    let ExprKind::Literal(Value::Type(ty)) = &ty.kind else { return None };
    let named = SCALARS.iter().find(|(_, scalar)| scalar == ty).map(|(word, _)| (*word).to_owned());
    named.or_else(|| {
        ty.machine().map(|int| format!("{}int{}", if int.signed { "" } else { "u" }, int.bits))
    })
}
