//! The expressions to which C's declarations give a meaning of their own. The conversions, which
//! need the types of logical variables too, are left to [`super::sorts`].

use gillie_assertions::syntax::{self, Call, ExprKind};
use gillie_assertions::{check_arity, descend, is_list_operator};
use gillie_gil::{self as gil, Binary, Diagnostic, Expr, IntType, Span, Unary, Value};

use super::language::{C, Lower, Site, address_of_variable};
use super::marks::{self, Mark};
use super::typing::{self, Shape};

/// `None` leaves the expression to the meaning that all languages share.
pub(super) fn lower(lowering: Lower, expr: &syntax::Expr) -> Option<Result<Expr, Diagnostic>> {
    let (c, span) = (&lowering.language, expr.span);
    if let Err(error) = c.check_macro_operands(expr) {
        return Some(Err(error));
    }
    let as_pointer = |address| marks::marked(Mark::Declared, gil::Type::Pointer, address, span);
    Some(match &expr.kind {
        ExprKind::Literal(Value::Null) => Ok(Expr::literal(Value::bare_address(0), span)),
        ExprKind::Name(name)
            if !matches!(c.site, Site::Body) && c.variable(name)?.ty.scalar().is_some() =>
        {
            let error = Diagnostic::new(
                span,
                format!("`{name}` is a global variable, so its value is in memory"),
            );
            Err(error.with_help(format!("own it and name its value with `&{name} -> #{name}`")))
        }
        ExprKind::AddressOf(place) => address(lowering, place).map(as_pointer),
        ExprKind::Field { .. } if c.place_type(expr)?.array().is_some() => {
            address(lowering, expr).map(as_pointer)
        }
        ExprKind::Binary(Binary::Nth, array, _) if c.pointee(array).is_some() => {
            let error = Diagnostic::new(span, "memory cannot be read in an assertion");
            Err(error
                .with_help("name the elements with `array(p, n; #values)`, and index `#values`"))
        }
        ExprKind::Binary(operator @ (Binary::Add | Binary::Subtract), left, right) => {
            return arithmetic(lowering, *operator, left, right, span);
        }
        ExprKind::Binary(operator @ (Binary::Equal | Binary::NotEqual), left, right) => {
            // C compares a `size_t` with `long(#n)` by its bits, and Gillian-C writes just that.
            let sign_beside = |variable: &syntax::Expr, other: &syntax::Expr| {
                other_sign(c, variable, stated(c, other)?.0).filter(|int| int.bits >= 32)
            };
            let signs = [sign_beside(left, right), sign_beside(right, left)];
            signs[0].or(signs[1])?;
            let mut side = |side, sign| with_sign(lowering.expr(side), sign);
            Ok(Expr::binary(*operator, side(left, signs[0]), side(right, signs[1]), span))
        }
        ExprKind::Call(call) if lowering.is_logical_function(call) => return None,
        ExprKind::Call(Call { callee, .. })
            if c.scope.function(callee.name.as_str()).is_some()
                && !is_list_operator(callee.name.as_str())
                && !c.signatures.has_predicate(callee.name.as_str())
                && stated(c, expr).is_none() =>
        {
            let message = format!(
                "an assertion cannot call `{}`, which is a function of the program",
                callee.name
            );
            let help = "it can call only a pure function, defined as in `pure function f(n : Int) { 2 * n }`";
            Err(Diagnostic::new(callee.span, message).with_help(help))
        }
        ExprKind::Call(call) => return function(lowering, expr, call),
        _ => return None,
    })
}

/// The type and the operand of `int(e)` and its kin.
pub(super) fn stated<'e, 'a>(
    c: &C<'_, 'a>,
    expr: &'e syntax::Expr,
) -> Option<(Shape<'a>, &'e syntax::Expr)> {
    let ExprKind::Call(call) = &expr.kind else { return None };
    let ([inner], name) = (&call.arguments[..], call.callee.name.as_str()) else { return None };
    let shape = c.type_named(name).filter(|_| !c.signatures.has_predicate(name))?;
    shape.scalar().and(Some((shape, inner)))
}

/// The stated type, if the expression is a variable whose own type differs from it only in sign.
fn other_sign(c: &C, variable: &syntax::Expr, stated: Shape) -> Option<IntType> {
    match (c.declared(variable)?.values()?, stated.values()?) {
        (gil::Type::Machine(own), gil::Type::Machine(stated)) => {
            (own.bits == stated.bits && own != stated).then_some(stated)
        }
        _ => None,
    }
}

fn with_sign(value: Expr, sign: Option<IntType>) -> Expr {
    let span = value.span;
    match sign {
        Some(int) => Expr::unary(Unary::Wrap(int), value, span),
        None => value,
    }
}

/// The operand of `int(e)` or its kin. A variable of the program takes on the stated sign.
pub(super) fn operand_as(lowering: Lower, operand: &syntax::Expr, stated: Shape) -> Expr {
    let sign = other_sign(&lowering.language, operand, stated);
    with_sign(lowering.expr(operand), sign)
}

fn function(lowering: Lower, expr: &syntax::Expr, call: &Call) -> Option<Result<Expr, Diagnostic>> {
    let (c, span) = (&lowering.language, expr.span);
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
            let (shape, operand) = stated(c, expr)?;
            let value = operand_as(lowering, operand, shape);
            return Some(Ok(marks::marked(Mark::Stated, shape.values()?, value, span)));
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
    let moved = |pointer, count| {
        let pointer = marks::declared(gil::Type::Pointer, pointer);
        Expr::binary(operator, pointer, scaled(count, size), span)
    };
    Some(match (operator, left_element, right_element) {
        (_, Some(_), None) => Ok(moved(left, right)),
        (Binary::Add, None, Some(_)) => Ok(moved(right, left)),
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
            Ok(moved_by(&start, offset))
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

pub(super) fn moved_by(pointer: &Expr, bytes: u64) -> Expr {
    match bytes {
        0 => pointer.clone(),
        _ => Expr::binary(
            Binary::PointerAdd,
            pointer.clone(),
            Expr::int(bytes, pointer.span),
            pointer.span,
        ),
    }
}
