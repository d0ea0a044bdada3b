//! The expressions to which C's types give a meaning of their own.

use gillie_assertions::syntax::{self, Call, ExprKind};
use gillie_assertions::{check_arity, descend};
use gillie_gil::{self as gil, Binary, Diagnostic, Expr, Span, Unary, Value};

use super::language::{C, Lower, Site, address_of_variable};
use super::points_to;
use super::typing::{self, Shape};

/// `None` leaves the expression to the meaning that all languages share.
pub(super) fn lower(lowering: Lower, expr: &syntax::Expr) -> Option<Result<Expr, Diagnostic>> {
    let (c, span) = (&lowering.language, expr.span);
    Some(match &expr.kind {
        ExprKind::Literal(Value::Null) => Ok(null(span)),
        ExprKind::Name(name)
            if !matches!(c.site, Site::Body) && c.variable(name)?.ty.scalar().is_some() =>
        {
            let error = Diagnostic::new(
                span,
                format!("`{name}` is a global variable, so its value is in memory"),
            );
            Err(error.with_help(format!("own it and name its value with `&{name} -> #{name}`")))
        }
        ExprKind::AddressOf(place) => address(lowering, place),
        ExprKind::Field { .. } if c.place_type(expr)?.array().is_some() => address(lowering, expr),
        ExprKind::Binary(Binary::Nth, array, _) if c.pointee(array).is_some() => {
            let error = Diagnostic::new(span, "memory cannot be read in an assertion");
            Err(error
                .with_help("name the elements with `array(p, n; #values)`, and index `#values`"))
        }
        ExprKind::Binary(operator @ (Binary::Add | Binary::Subtract), left, right) => {
            return arithmetic(lowering, *operator, left, right, span);
        }
        ExprKind::Binary(operator @ (Binary::Equal | Binary::NotEqual), left, right) => {
            let (left_type, right_type) = (scalar_type(c, left), scalar_type(c, right));
            left_type.or(right_type)?;
            let mut side = |side, other: Option<Shape>| match other {
                Some(other) => typed(lowering, side, other),
                None => Ok(lowering.expr(side)),
            };
            side(left, right_type)
                .and_then(|left| Ok(Expr::binary(*operator, left, side(right, left_type)?, span)))
        }
        ExprKind::Binary(
            operator @ (Binary::Less | Binary::LessEqual | Binary::Greater | Binary::GreaterEqual),
            left,
            right,
        ) => {
            c.pointee(left).or(c.pointee(right))?;
            let distance = Expr::binary(
                Binary::PointerDifference,
                lowering.expr(left),
                lowering.expr(right),
                span,
            );
            Ok(Expr::binary(*operator, distance, Expr::int(0, span), span))
        }
        ExprKind::Call(call) => return function(lowering, call, span),
        ExprKind::Unary(Unary::Not, operand) => {
            Ok(Expr::unary(Unary::Not, condition(lowering, operand), span))
        }
        ExprKind::Binary(operator @ (Binary::And | Binary::Or), left, right) => {
            Ok(Expr::binary(*operator, condition(lowering, left), condition(lowering, right), span))
        }
        ExprKind::Implies(left, right) => {
            let denied = Expr::unary(Unary::Not, condition(lowering, left), left.span);
            Ok(Expr::binary(Binary::Or, denied, condition(lowering, right), span))
        }
        ExprKind::Conditional(parts) => {
            let parts = [
                condition(lowering, &parts[0]),
                lowering.expr(&parts[1]),
                lowering.expr(&parts[2]),
            ];
            Ok(Expr::new(gil::ExprKind::Conditional(parts.into()), span))
        }
        _ => return None,
    })
}

/// As in C, an integer or a pointer of the program is true unless it is zero.
pub(super) fn condition(lowering: Lower, expr: &syntax::Expr) -> Expr {
    let (value, span) = (lowering.expr(expr), expr.span);
    let zero = match scalar_type(&lowering.language, expr).and_then(Shape::scalar) {
        Some(gil::Type::Machine(_)) => Expr::int(0, span),
        Some(gil::Type::Pointer) => null(span),
        _ => return value,
    };
    Expr::binary(Binary::NotEqual, value, zero, span)
}

fn is_formula(expr: &syntax::Expr) -> bool {
    use Binary::*;
    matches!(
        expr.kind,
        ExprKind::Binary(
            And | Or
                | Equal
                | NotEqual
                | Less
                | LessEqual
                | Greater
                | GreaterEqual
                | Member
                | Subset,
            ..
        ) | ExprKind::Unary(Unary::Not, _)
            | ExprKind::Implies(..)
            | ExprKind::Forall(..)
    )
}

fn null(span: Span) -> Expr {
    Expr::literal(Value::bare_address(0), span)
}

fn scalar_type<'a>(c: &C<'_, 'a>, expr: &syntax::Expr) -> Option<Shape<'a>> {
    c.declared(expr).filter(|ty| ty.scalar().is_some()).map(Shape::Declared)
}

/// A value for something of a scalar type. Truth values, `0` and `int(…)` adapt to the type as in C.
pub(super) fn typed(
    lowering: Lower,
    value: &syntax::Expr,
    shape: Shape,
) -> Result<Expr, Diagnostic> {
    let wanted = shape.scalar().unwrap_or(gil::Type::Pointer);
    let is_pointer = wanted == gil::Type::Pointer;
    let given = match &value.kind {
        _ if is_formula(value) && matches!(wanted, gil::Type::Machine(_)) => {
            return Ok(Expr::unary(Unary::BoolToInt, lowering.expr(value), value.span));
        }
        _ if is_formula(value) => Some(gil::Type::Bool),
        ExprKind::Literal(Value::Bool(truth)) if !is_pointer => {
            return Ok(Expr::int(u8::from(*truth), value.span));
        }
        ExprKind::Literal(zero) if is_pointer && *zero == Value::int(0) => {
            return Ok(null(value.span));
        }
        ExprKind::Literal(Value::Null) | ExprKind::AddressOf(_) => Some(gil::Type::Pointer),
        ExprKind::Literal(zero) if *zero == Value::int(0) => None,
        ExprKind::Literal(literal) => literal.type_of(),
        ExprKind::List(_) | ExprKind::Binary(Binary::Cons | Binary::Concat, ..) => {
            Some(gil::Type::List)
        }
        ExprKind::Set(_) => Some(gil::Type::Set),
        ExprKind::Call(call) => match (wrapper(&lowering.language, call), wanted) {
            // Gillian-C writes `long(n)` for a `size_t` too.
            (Some((gil::Type::Machine(said), inner)), gil::Type::Machine(int))
                if said.bits == int.bits =>
            {
                return Ok(lowering.expr(inner));
            }
            (said, _) => said.map(|(said, _)| said),
        },
        _ => scalar_type(&lowering.language, value).and_then(Shape::scalar),
    };
    let what = match (given, wanted) {
        (None, _) | (Some(gil::Type::Int | gil::Type::Machine(_)), gil::Type::Machine(_)) => {
            return Ok(lowering.expr(value));
        }
        (Some(given), _) if given == wanted => return Ok(lowering.expr(value)),
        (Some(gil::Type::Int | gil::Type::Machine(_)), _) => "an integer",
        (Some(gil::Type::Pointer), _) => "a pointer",
        (Some(gil::Type::Float(_)), _) => "a floating-point number of another type",
        (Some(gil::Type::List), _) => "a list",
        (Some(gil::Type::Set), _) => "a set",
        (Some(gil::Type::Bool), _) => "a truth value",
        (Some(_), _) => "a string",
    };
    Err(Diagnostic::new(
        value.span,
        format!("this is {what}, and a value of type `{shape}` is needed"),
    ))
}

/// The type and the operand of `int(e)` and its kin.
pub(super) fn wrapper<'e>(c: &C, call: &'e Call) -> Option<(gil::Type, &'e syntax::Expr)> {
    let [inner] = &call.arguments[..] else { return None };
    let name = call.callee.name.as_str();
    Some((c.scalar_named(name).filter(|_| !c.signatures.has_predicate(name))?, inner))
}

fn function(lowering: Lower, call: &Call, span: Span) -> Option<Result<Expr, Diagnostic>> {
    let c = &lowering.language;
    let number = match call.callee.name.as_str() {
        "sizeof" => check_arity(call, 1, None).and_then(|()| {
            let operand = &call.arguments[0];
            size_of(
                c.place_type(operand)
                    .map_or_else(|| c.spelled(operand), |ty| Ok(Shape::Declared(ty)))?,
                operand.span,
            )
        }),
        "offsetof" => check_arity(call, 2, None).and_then(|()| {
            match (c.spelled(&call.arguments[0])?, &call.arguments[1]) {
                (
                    Shape::Declared(record),
                    syntax::Expr { kind: ExprKind::Name(name), span, .. },
                ) => {
                    Ok(typing::field(record, &syntax::Ident { name: name.clone(), span: *span })?.1)
                }
                _ => Err(Diagnostic::new(
                    span,
                    "`offsetof` takes a struct and the name of one of its fields",
                )),
            }
        }),
        _ => {
            let (ty, inner) = wrapper(c, call)?;
            let value = lowering.expr(inner);
            lowering.imply(Expr::unary(Unary::HasType(ty), value.clone(), span));
            return Some(Ok(value));
        }
    };
    Some(number.map(|number| Expr::int(number, span)))
}

pub(super) fn size_of(shape: Shape, span: Span) -> Result<u64, Diagnostic> {
    shape.size().ok_or_else(|| Diagnostic::new(span, format!("the size of `{shape}` is not known")))
}

pub(super) fn scaled(count: Expr, size: u64) -> Expr {
    let span = count.span;
    match &count.kind {
        _ if size == 1 => count,
        gil::ExprKind::Literal(Value::Int(count)) => Expr::int(count * size, span),
        _ => Expr::binary(Binary::Multiply, count, Expr::int(size, span), span),
    }
}

/// `+` and `-` count in elements where C's declarations give the pointer a type.
fn arithmetic(
    lowering: Lower,
    operator: Binary,
    left: &syntax::Expr,
    right: &syntax::Expr,
    span: Span,
) -> Option<Result<Expr, Diagnostic>> {
    let (left_element, right_element) =
        (lowering.language.pointee(left), lowering.language.pointee(right));
    let size = left_element.or(right_element)?.size().unwrap_or(1);
    let (left, right) = (lowering.expr(left), lowering.expr(right));
    Some(match (operator, left_element, right_element) {
        (_, Some(_), None) => Ok(Expr::binary(operator, left, scaled(right, size), span)),
        (Binary::Add, None, Some(_)) => Ok(Expr::binary(operator, right, scaled(left, size), span)),
        (Binary::Subtract, _, Some(_)) => {
            let distance = Expr::binary(Binary::PointerDifference, left, right, span);
            Ok(Expr::binary(Binary::Divide, distance, Expr::int(size, span), span))
        }
        _ => Err(Diagnostic::new(span, "two pointers cannot be added")),
    })
}

/// The address of `x`, `p->field`, `s.field` or `a[i]`.
fn address(lowering: Lower, place: &syntax::Expr) -> Result<Expr, Diagnostic> {
    let (c, span) = (&lowering.language, place.span);
    let untyped = |pointer: &syntax::Expr| {
        let error = Diagnostic::new(pointer.span, "nothing says what this points to");
        error.with_help("own a struct whole with `p -> struct s { … }`, or move by bytes with `p p+ offsetof(struct s, field)`")
    };
    match &place.kind {
        ExprKind::Name(name) if c.parameter(name).is_some_and(|ty| ty.record().is_some()) => {
            Ok(Expr::variable(name.clone(), span))
        }
        ExprKind::Name(name) => match (c.variable(name), c.scope.function(name.as_str())) {
            (Some(variable), _) => address_of_variable(&variable, span).ok_or_else(|| {
                let error = Diagnostic::new(
                    span,
                    format!("`{name}` is not in memory, since the program never takes its address"),
                );
                error.with_help(format!("write `{name}` for its value"))
            }),
            (None, Some(function)) => Ok(Expr::new(gil::ExprKind::Address(function.name), span)),
            (None, None) => {
                Err(Diagnostic::new(span, format!("there is no variable `{name}` in memory here"))
                    .suggesting(name.as_str(), c.scope.names()))
            }
        },
        ExprKind::Field { base, field, through_pointer } => {
            let record = if *through_pointer { c.pointee(base) } else { c.place_type(base) };
            let (_, offset) = typing::field(record.ok_or_else(|| untyped(base))?, field)?;
            let start = if *through_pointer {
                lowering.expr(base)
            } else {
                descend(|| address(lowering, base))?
            };
            Ok(points_to::moved(&start, offset))
        }
        ExprKind::Binary(Binary::Nth, array, index) => {
            let element = lowering.language.pointee(array).ok_or_else(|| untyped(array))?;
            let size = size_of(Shape::Declared(element), array.span)?;
            Ok(Expr::binary(
                Binary::PointerAdd,
                lowering.expr(array),
                scaled(lowering.expr(index), size),
                span,
            ))
        }
        _ => Err(Diagnostic::new(span, "this has no address")),
    }
}
