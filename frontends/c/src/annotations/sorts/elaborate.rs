//! Writes out C's conversions, chooses each operator by its sort, and removes the marks.
//!
//! An expression whose sort nothing decides is an integer.

use gillie_assertions::descend;
use gillie_gil::{
    Assertion, Binary, Conjunct, ConjunctKind, Diagnostic, Expr, ExprKind, FloatBinary, FloatType,
    FloatUnary, IntType, Span, Type, Unary, Value,
};

use super::classes::{Classes, Sort};
use super::infer::{Form, Typed, unknown_step};
use super::{Task, TypedConjunct};
use crate::annotations::marks::{Mark, mark_of};

pub(super) fn all(classes: Classes, tasks: Vec<Task>) -> Vec<Diagnostic> {
    let mut writer = Writer { classes, errors: Vec::new(), stated: Vec::new(), is_guarded: false };
    for task in tasks {
        match task {
            Task::Assertion(assertion, typed) => writer.assertion(assertion, &typed),
            Task::Condition(expr, typed) => *expr = writer.guarded(|it| it.truth(expr, &typed)),
            Task::Value(expr, typed) => *expr = writer.value(expr, &typed),
        }
        writer.stated.clear();
    }
    writer.errors
}

struct Writer {
    classes: Classes,
    errors: Vec<Diagnostic>,
    /// What `int(e)` and its kin have said in the current conjunct.
    stated: Vec<Expr>,
    /// Whether the conjunct may hold without the current expression being evaluated.
    is_guarded: bool,
}

fn null(span: Span) -> Expr {
    Expr::literal(Value::bare_address(0), span)
}

fn not(expr: Expr) -> Expr {
    let span = expr.span;
    Expr::unary(Unary::Not, expr, span)
}

/// An integer as a float. Each result of a conditional is converted alone, so that it stays constant.
fn to_float(integer: Expr, format: FloatType) -> Expr {
    let span = integer.span;
    let [test, then, otherwise] = match integer.kind {
        ExprKind::Conditional(parts) => *parts,
        ExprKind::Unary(Unary::BoolToInt, test) => [*test, Expr::int(1, span), Expr::int(0, span)],
        kind => {
            let operator = Unary::Float(FloatUnary::FromInt(format));
            return Expr::unary(operator, Expr::new(kind, span), span);
        }
    };
    let [then, otherwise] = [then, otherwise].map(|result| descend(|| to_float(result, format)));
    Expr::new(ExprKind::Conditional([test, then, otherwise].into()), span)
}

impl Writer {
    fn sort(&mut self, typed: &Typed) -> Sort {
        self.classes.sort(typed.class).unwrap_or(Sort::Integer)
    }

    fn guarded<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.is_guarded, true);
        let written = write(self);
        self.is_guarded = outer;
        written
    }

    /// Records an error, and gives an expression to go on with.
    fn refuse(&mut self, span: Span, message: String) -> Expr {
        self.errors.push(Diagnostic::new(span, message));
        null(span)
    }

    fn assertion(&mut self, assertion: &mut Assertion, typed: &[TypedConjunct]) {
        for (mut conjunct, typed) in std::mem::take(&mut assertion.conjuncts).into_iter().zip(typed)
        {
            let values: Vec<&mut Expr> = match &mut conjunct.kind {
                ConjunctKind::Pure(formula) => {
                    *formula = self.truth(formula, &typed.operands[0]);
                    Vec::new()
                }
                ConjunctKind::Loan(lent) => {
                    descend(|| self.assertion(lent, &typed.inner));
                    Vec::new()
                }
                ConjunctKind::Each(each) => {
                    descend(|| self.assertion(&mut each.body, &typed.inner));
                    each.range.iter_mut().collect()
                }
                other => other.operands_mut().collect(),
            };
            values
                .into_iter()
                .zip(&typed.operands)
                .for_each(|(it, typed)| *it = self.value(it, typed));
            assertion.conjuncts.push(conjunct);
            let stated = self.stated.drain(..);
            assertion.conjuncts.extend(
                stated.map(|fact| Conjunct { span: fact.span, kind: ConjunctKind::Pure(fact) }),
            );
        }
    }

    /// As in C, a number or a pointer is true unless it is zero.
    fn truth(&mut self, expr: &Expr, typed: &Typed) -> Expr {
        let (written, span) = (self.rewritten(expr, typed), expr.span);
        if typed.is_truth() {
            return written;
        }
        match self.sort(typed) {
            Sort::Integer => Expr::binary(Binary::NotEqual, written, Expr::int(0, span), span),
            Sort::Pointer => Expr::binary(Binary::NotEqual, written, null(span), span),
            Sort::Float(format) => {
                let equal = Binary::Float(FloatBinary::Equal, format);
                not(Expr::binary(equal, written, Expr::int(0, span), span))
            }
            other => self.refuse(span, format!("this is {other}, and a truth value is needed")),
        }
    }

    fn value(&mut self, expr: &Expr, typed: &Typed) -> Expr {
        let span = expr.span;
        let (written, is_zero) = match expr.kind {
            ExprKind::Literal(Value::Bool(truth)) => (Expr::int(u8::from(truth), span), !truth),
            _ if typed.is_truth() => {
                let test = self.guarded(|it| it.rewritten(expr, typed));
                (Expr::unary(Unary::BoolToInt, test, span), false)
            }
            _ => (self.rewritten(expr, typed), typed.form == Form::Constant(Some(0))),
        };
        match self.sort(typed) {
            _ if !typed.is_convertible() => written,
            Sort::Integer => written,
            Sort::Mixed if !is_zero => written,
            Sort::Mixed => self.refuse(
                span,
                format!("this stands beside {}, so it may be 0 or `NULL`", Sort::Mixed),
            ),
            Sort::Pointer if is_zero => null(span),
            Sort::Float(format) => to_float(written, format),
            other => {
                let found = if typed.is_truth() { "a truth value" } else { "an integer" };
                self.refuse(span, format!("this is {found}, and {other} is needed"))
            }
        }
    }

    /// The expression with its operands converted, but not yet converted itself.
    fn rewritten(&mut self, expr: &Expr, typed: &Typed) -> Expr {
        let (span, operands) = (expr.span, &typed.operands);
        descend(|| match (mark_of(expr), &expr.kind) {
            (Some((mark, ty, inner)), _) => {
                let inner = self.value(inner, &operands[0]);
                if mark == Mark::Stated { self.state(ty, inner, span) } else { inner }
            }
            _ if operands.is_empty() => expr.clone(),
            (_, ExprKind::Unary(operator, operand)) => {
                self.unary(*operator, operand, &operands[0], span)
            }
            (_, ExprKind::Binary(operator, left, right)) => {
                self.binary(*operator, [left, right], typed, span)
            }
            (_, ExprKind::Conditional(parts)) => self.guarded(|this| {
                let parts = [0, 1, 2].map(|index| match index == 0 || typed.is_truth() {
                    true => this.truth(&parts[index], &operands[index]),
                    false => this.value(&parts[index], &operands[index]),
                });
                Expr::new(ExprKind::Conditional(parts.into()), span)
            }),
            (_, ExprKind::List(items)) => {
                let items = items.iter().zip(operands).map(|(item, typed)| self.value(item, typed));
                Expr::new(ExprKind::List(items.collect()), span)
            }
            (_, ExprKind::Apply(name, arguments)) => {
                let arguments =
                    arguments.iter().zip(operands).map(|(it, typed)| self.value(it, typed));
                Expr::new(ExprKind::Apply(name.clone(), arguments.collect()), span)
            }
            (_, ExprKind::Forall(name, body)) => {
                let body = self.guarded(|it| it.truth(body, &operands[0]));
                Expr::new(ExprKind::Forall(name.clone(), body.into()), span)
            }
            _ => expr.clone(),
        })
    }

    /// `int(e)` says that `e` is an `int`, but only where it is evaluated.
    fn state(&mut self, ty: Type, value: Expr, span: Span) -> Expr {
        match (self.is_guarded, ty) {
            (false, _) => self.stated.push(Expr::unary(Unary::HasType(ty), value.clone(), span)),
            (true, Type::Machine(int)) => return Expr::unary(Unary::Checked(int), value, span),
            (true, _) => {}
        }
        value
    }

    fn unary(&mut self, operator: Unary, operand: &Expr, typed: &Typed, span: Span) -> Expr {
        if operator == Unary::Not {
            return Expr::unary(operator, self.guarded(|it| it.truth(operand, typed)), span);
        }
        let operand = self.value(operand, typed);
        let operator = match (operator, self.sort(typed), typed.unsigned()) {
            (Unary::HasType(Type::Bool), ..) => Unary::HasType(Type::Machine(IntType::unsigned(1))),
            (Unary::BitNot, _, Some(int)) => {
                return Expr::unary(Unary::Wrap(int), Expr::unary(operator, operand, span), span);
            }
            (Unary::Negate, Sort::Float(format), _) => Unary::Float(FloatUnary::Negate(format)),
            (Unary::Negate, Sort::Integer | Sort::Mixed, _) => operator,
            (Unary::Negate, other, _) => {
                return self
                    .refuse(operand.span, format!("this is {other}, and a number is needed"));
            }
            _ => operator,
        };
        Expr::unary(operator, operand, span)
    }

    fn binary(&mut self, operator: Binary, sides: [&Expr; 2], typed: &Typed, span: Span) -> Expr {
        use Binary::*;
        let operands = &typed.operands;
        let truths = |this: &mut Self| {
            let [left, right] = [0, 1].map(|side| this.truth(sides[side], &operands[side]));
            Expr::binary(operator, left, right, span)
        };
        match operator {
            And => return truths(self),
            Or => return self.guarded(truths),
            Equal | NotEqual if operands.iter().all(Typed::is_truth) => {
                return self.guarded(truths);
            }
            Add | Subtract if self.sort(&operands[1]) == Sort::Pointer => {
                self.errors.push(unknown_step(span));
                return null(span);
            }
            _ => {}
        }
        let [left, right] = [0, 1].map(|side| self.value(sides[side], &operands[side]));
        let is_order = matches!(operator, Less | LessEqual | Greater | GreaterEqual);
        let is_arithmetic = matches!(operator, Add | Subtract | Multiply | Divide);
        match self.sort(&operands[0]) {
            Sort::Float(format) if typed.form != Form::Alias && operator != Count => {
                on_floats(operator, format, [left, right], typed.form, span)
            }
            Sort::Pointer if is_order => {
                if [&left, &right].iter().any(|side| matches!(side.kind, ExprKind::Literal(_))) {
                    return self.refuse(span, "C does not order a pointer and `NULL`".into());
                }
                let distance = Expr::binary(PointerDifference, left, right, span);
                Expr::binary(operator, distance, Expr::int(0, span), span)
            }
            Sort::Pointer if matches!(operator, Add | Subtract) => {
                Expr::binary(operator, left, right, span)
            }
            other @ (Sort::Pointer | Sort::String | Sort::Set | Sort::List(_))
                if is_order || is_arithmetic =>
            {
                self.refuse(left.span, format!("this is {other}, and a number is needed"))
            }
            _ => Expr::binary(operator, left, right, span),
        }
    }
}

fn on_floats(
    operator: Binary,
    format: FloatType,
    sides: [Expr; 2],
    form: Form,
    span: Span,
) -> Expr {
    let apply =
        |operator, left, right| Expr::binary(Binary::Float(operator, format), left, right, span);
    let [left, right] = sides;
    match operator {
        // The variable gets the bits, and is equal to them unless they are a NaN's.
        Binary::Equal if form == Form::Definition => {
            let is_number = apply(FloatBinary::Equal, left.clone(), left.clone());
            Expr::binary(Binary::And, Expr::binary(operator, left, right, span), is_number, span)
        }
        Binary::Equal => apply(FloatBinary::Equal, left, right),
        Binary::NotEqual => not(apply(FloatBinary::Equal, left, right)),
        Binary::Less => apply(FloatBinary::Less, left, right),
        Binary::LessEqual => apply(FloatBinary::LessEqual, left, right),
        Binary::Greater => apply(FloatBinary::Less, right, left),
        Binary::GreaterEqual => apply(FloatBinary::LessEqual, right, left),
        Binary::Add => apply(FloatBinary::Add, left, right),
        Binary::Subtract => apply(FloatBinary::Subtract, left, right),
        Binary::Multiply => apply(FloatBinary::Multiply, left, right),
        Binary::Divide => apply(FloatBinary::Divide, left, right),
        _ => Expr::binary(operator, left, right, span),
    }
}
