//! Types, values, expressions and assertions.

use std::fmt::{Display, Formatter, Result, from_fn};

use super::{commas, logical, name, quote, separated};
use crate::notation::{INFIX, PREFIX, binary_name, groups_right, infix, type_name, unary_name};
use crate::{
    Assertion, Conjunct, ConjunctKind, Domain, Expr, ExprKind, FloatType, IntType, Type, Unary,
    Value, Wand,
};

impl Display for Type {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        out.write_str(&type_name(*self))
    }
}

impl Display for IntType {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        Type::Machine(*self).fmt(out)
    }
}

impl Display for FloatType {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        Type::Float(*self).fmt(out)
    }
}

impl Display for Domain {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        match self {
            Domain::Any => out.write_str("any"),
            Domain::Data => out.write_str("data"),
            Domain::Of(ty) => ty.fmt(out),
        }
    }
}

impl Display for Value {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        match self {
            Value::Null => out.write_str("null"),
            Value::Uninit => out.write_str("uninit"),
            Value::Bool(truth) => truth.fmt(out),
            Value::Int(integer) => integer.fmt(out),
            Value::Pointer { .. } if *self == Value::bare_address(0) => out.write_str("nullptr"),
            Value::Pointer { block, offset } => write!(out, "pointer({block}, {offset})"),
            Value::String(text) => quote(out, text, '"'),
            Value::List(items) => write!(out, "[{}]", commas(items)),
            Value::Set(members) => write!(out, "{{{}}}", commas(members)),
            Value::Type(ty) => ty.fmt(out),
        }
    }
}

/// How tightly a prefix operator holds together. Conditionals and quantifiers are at 0.
const TIGHT: usize = INFIX.len() + 1;

fn tightness(expr: &Expr) -> usize {
    match &expr.kind {
        ExprKind::Conditional(_) | ExprKind::Forall(..) => 0,
        ExprKind::Binary(operator, ..) => infix(*operator).map_or(TIGHT, |(level, _)| level + 1),
        _ => TIGHT,
    }
}

/// The expression, in parentheses unless it is at least this tight.
fn operand(expr: &Expr, least: usize) -> impl Display {
    from_fn(
        move |out| if tightness(expr) < least { write!(out, "({expr})") } else { expr.fmt(out) },
    )
}

impl Display for Expr {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        match &self.kind {
            ExprKind::Literal(list @ Value::List(_)) => write!(out, "const {list}"),
            ExprKind::Literal(value) => value.fmt(out),
            ExprKind::Variable(variable) => name(variable).fmt(out),
            ExprKind::Logical(variable) => logical(variable).fmt(out),
            ExprKind::Address(item) => write!(out, "&{}", name(item)),
            ExprKind::Unary(operator, inner) => {
                // `-1` is a literal, so the negation of a literal keeps its parentheses.
                let is_prefix = PREFIX.iter().any(|(_, prefix)| prefix == operator)
                    && !matches!((operator, &inner.kind), (Unary::Negate, ExprKind::Literal(_)));
                let least = if is_prefix { TIGHT } else { usize::MAX };
                write!(out, "{}{}", unary_name(*operator), operand(inner, least))
            }
            ExprKind::Binary(operator, left, right) => match infix(*operator) {
                Some((level, symbol)) => {
                    let rightwards = usize::from(groups_right(*operator));
                    let left = operand(left, level + 1 + rightwards);
                    write!(out, "{left} {symbol} {}", operand(right, level + 2 - rightwards))
                }
                None => write!(out, "{}({left}, {right})", binary_name(*operator)),
            },
            ExprKind::Conditional(parts) => {
                let [condition, then, otherwise] = &**parts;
                write!(out, "{} ? {} : {otherwise}", operand(condition, 1), operand(then, 1))
            }
            ExprKind::List(items) => write!(out, "[{}]", commas(items)),
            ExprKind::Apply(function, arguments) => {
                write!(out, "@{}({})", name(function), commas(arguments))
            }
            ExprKind::Forall(variable, body) => write!(out, "forall {}: {body}", logical(variable)),
        }
    }
}

impl Display for Conjunct {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        match &self.kind {
            ConjunctKind::Pure(condition) => write!(out, "({condition})"),
            ConjunctKind::Core { name: core, ins, outs } => {
                let gap = if outs.is_empty() { "" } else { " " };
                write!(out, "<{}>({};{gap}{})", name(core), commas(ins), commas(outs))
            }
            ConjunctKind::Predicate { name: predicate, arguments } => {
                write!(out, "{}({})", name(predicate), commas(arguments))
            }
            ConjunctKind::Wand(wand) => write!(out, "{{{wand}}}"),
            ConjunctKind::Loan(lent) => write!(out, "const {{{lent}}}"),
            ConjunctKind::Each(each) => {
                let ([from, to], index) = (&each.range, logical(&each.index));
                write!(out, "each {index} in [{from}, {to}] {{{}}}", each.body)
            }
            ConjunctKind::Implements(pair) => {
                write!(out, "[{}: {}]", operand(&pair[0], 1), pair[1])
            }
            ConjunctKind::Given(variable) => write!(out, "given {variable}"),
        }
    }
}

impl Display for Wand {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        let [left, right] = self.sides().map(|(predicate, arguments)| {
            from_fn(move |out| write!(out, "{}({})", name(predicate), commas(arguments)))
        });
        write!(out, "{left} -* {right}")
    }
}

impl Display for Assertion {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        if self.conjuncts.is_empty() {
            return out.write_str("emp");
        }
        separated(&self.conjuncts, " * ").fmt(out)
    }
}
