//! GIL expressions, with the bounds that make some checks and conversions needless.

use gillie_gil::{self as gil, Binary, Expr, ExprKind, IntType, Name, Span, Unary, Value};

use crate::types::{Kind, Type};

/// The least and greatest value of an integer.
pub(crate) type Range = (i128, i128);

#[derive(Clone)]
pub(crate) struct Operand {
    pub expr: Expr,
    pub range: Option<Range>,
    /// How deeply its operators nest.
    pub depth: u16,
}

/// `None` for the one type that `i128` does not cover.
pub(crate) fn range_of(int: IntType) -> Option<Range> {
    match int.signed {
        true => Some((i128::MIN >> (128 - int.bits), i128::MAX >> (128 - int.bits))),
        false => (int.bits < 128).then(|| (0, i128::MAX >> (127 - int.bits))),
    }
}

/// The value that a constant of the typed tree stands for.
pub(crate) fn literal(constant: i128, ty: Type) -> Value {
    match ty.kind {
        Kind::Pointer(_) => Value::bare_address(constant),
        _ if ty.int() == Some(IntType::unsigned(128)) => Value::int(constant as u128),
        _ => Value::int(constant),
    }
}

impl Operand {
    pub fn of(expr: Expr) -> Operand {
        Operand { expr, range: None, depth: 0 }
    }

    pub fn value(value: Value, span: Span) -> Operand {
        Operand::of(Expr::literal(value, span))
    }

    pub fn int(value: i128, span: Span) -> Operand {
        Operand::of(Expr::int(value, span)).within(Some((value, value)))
    }

    pub fn constant(constant: i128, ty: Type, span: Span) -> Operand {
        let is_exact = ty.int().is_some_and(|int| int.signed || constant >= 0);
        Operand::value(literal(constant, ty), span).within(is_exact.then_some((constant, constant)))
    }

    pub fn null(span: Span) -> Operand {
        Operand::value(Value::Null, span)
    }

    pub fn null_pointer(span: Span) -> Operand {
        Operand::value(Value::bare_address(0), span)
    }

    pub fn string(text: &str, span: Span) -> Operand {
        Operand::value(Value::String(text.into()), span)
    }

    pub fn ty(ty: gil::Type, span: Span) -> Operand {
        Operand::value(Value::Type(ty), span)
    }

    pub fn variable(name: impl Into<Name>, span: Span) -> Operand {
        Operand::of(Expr::variable(name, span))
    }

    pub fn address(name: Name, span: Span) -> Operand {
        Operand::of(Expr::new(ExprKind::Address(name), span))
    }

    pub fn within(self, range: Option<Range>) -> Operand {
        Operand { range, ..self }
    }

    /// Notes that it may be any value of a type.
    pub fn typed(self, ty: Type) -> Operand {
        self.within(ty.int().and_then(range_of))
    }

    pub fn at(mut self, span: Span) -> Operand {
        self.expr.span = span;
        self
    }

    pub fn unary(self, operator: Unary, span: Span) -> Operand {
        Operand { expr: Expr::unary(operator, self.expr, span), range: None, depth: self.depth + 1 }
    }

    pub fn binary(self, operator: Binary, right: Operand, span: Span) -> Operand {
        let depth = self.depth.max(right.depth) + 1;
        Operand { expr: Expr::binary(operator, self.expr, right.expr, span), range: None, depth }
    }

    /// The integer that it is written as.
    pub fn as_int(&self) -> Option<i128> {
        self.range.filter(|_| matches!(self.expr.kind, ExprKind::Literal(_))).map(|range| range.0)
    }

    pub fn lies_in(&self, least: i128, greatest: i128) -> bool {
        self.range.is_some_and(|(low, high)| least <= low && high <= greatest)
    }

    pub fn may_be(&self, value: i128) -> bool {
        self.range.is_none_or(|(low, high)| (low..=high).contains(&value))
    }

    pub fn fits(&self, int: IntType) -> bool {
        let (least, greatest) = range_of(int).unwrap_or((0, i128::MAX));
        self.lies_in(least, greatest)
    }

    /// The value of a type that has the same low bits.
    pub fn wrapped(self, int: IntType, span: Span) -> Operand {
        match self.as_int() {
            _ if self.fits(int) => self,
            Some(value) if int.bits < 128 => Operand::int(int.wrap_small(value), span),
            _ => self.unary(Unary::Wrap(int), span).within(range_of(int)),
        }
    }

    /// The value itself, or an overflow.
    pub fn checked(self, int: IntType, span: Span) -> Operand {
        if self.fits(int) {
            self
        } else {
            self.unary(Unary::Checked(int), span).within(range_of(int))
        }
    }

    /// A condition as 0 or 1.
    pub fn into_int(self) -> Operand {
        let span = self.expr.span;
        match self.expr.kind {
            ExprKind::Literal(Value::Bool(truth)) => Operand::int(truth.into(), span),
            _ => self.unary(Unary::BoolToInt, span).within(Some((0, 1))),
        }
    }

    pub fn negated(self) -> Operand {
        let Expr { kind, span } = self.expr;
        let kind = match kind {
            ExprKind::Literal(Value::Bool(truth)) => ExprKind::Literal(Value::Bool(!truth)),
            ExprKind::Unary(Unary::Not, inner) => inner.kind,
            ExprKind::Binary(operator, left, right) if opposite(operator) != operator => {
                ExprKind::Binary(opposite(operator), left, right)
            }
            kind => ExprKind::Unary(Unary::Not, Box::new(Expr::new(kind, span))),
        };
        Operand { expr: Expr::new(kind, span), range: None, depth: self.depth + 1 }
    }

    /// A pointer moved by a number of bytes.
    pub fn moved(mut self, bytes: i128, span: Span) -> Operand {
        if let ExprKind::Binary(Binary::PointerAdd, _, offset) = &mut self.expr.kind
            && let ExprKind::Literal(Value::Int(earlier)) = &mut offset.kind
        {
            *earlier += bytes;
            return self.at(span);
        }
        if bytes == 0 {
            self
        } else {
            self.binary(Binary::PointerAdd, Operand::int(bytes, span), span)
        }
    }
}

/// The comparison that holds when this one does not, or else the operator itself.
fn opposite(operator: Binary) -> Binary {
    match operator {
        Binary::Equal => Binary::NotEqual,
        Binary::NotEqual => Binary::Equal,
        Binary::Less => Binary::GreaterEqual,
        Binary::LessEqual => Binary::Greater,
        Binary::Greater => Binary::LessEqual,
        Binary::GreaterEqual => Binary::Less,
        other => other,
    }
}
