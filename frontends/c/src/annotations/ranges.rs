//! The built-in predicates, in our spelling and in Gillian-C's.

use gillie_assertions::check_arity;
use gillie_assertions::syntax::Call;
use gillie_gil::{ConjunctKind, Diagnostic, Expr, IntType, Type, Value};

use super::language::Lower;
use super::points_to::{self, core, pointer};
use super::typing::{Shape, stored_size};
use super::values::scaled;

/// `None` if the call is of none of them.
pub(super) fn lower(lowering: Lower, call: &Call) -> Option<Result<Vec<ConjunctKind>, Diagnostic>> {
    Some(match call.callee.name.as_str() {
        "array" | "ARRAY" => array(lowering, call, false),
        "heap_array" | "MARRAY" => array(lowering, call, true),
        "bytes" | "UNDEFS" => plain(lowering, call, "bytes", 2, 0),
        "zeros" | "ZEROS" => plain(lowering, call, "zeros", 2, 0),
        "heap_block" | "MALLOCED" => plain(lowering, call, "heap_block", 1, 1),
        "string" if call.arguments.len() == 2 => string(lowering, call),
        "freed" => plain(lowering, call, "freed", 1, 0),
        _ => return None,
    })
}

/// A core predicate whose first argument is a pointer.
fn plain(
    lowering: Lower,
    call: &Call,
    name: &str,
    ins: usize,
    outs: usize,
) -> Result<Vec<ConjunctKind>, Diagnostic> {
    check_arity(call, ins + outs, None)?;
    let mut arguments = vec![pointer(lowering, &call.arguments[0])?];
    arguments.extend(lowering.exprs(&call.arguments[1..]));
    let outs = arguments.split_off(ins);
    Ok(vec![core(name, arguments, outs)])
}

/// `array(p, T, n; values)`. The type may be left out where `p` has one.
fn array(lowering: Lower, call: &Call, whole_block: bool) -> Result<Vec<ConjunctKind>, Diagnostic> {
    let (start, element, blamed, count, values) = match &call.arguments[..] {
        [start, ty, count, values] => {
            (start, Some(lowering.language.spelled(ty)?), ty, count, values)
        }
        [start, count, values] => {
            (start, lowering.language.pointee(start).map(Shape::Declared), start, count, values)
        }
        _ => return check_arity(call, 4, None).map(|()| Vec::new()),
    };
    let Some(element) = element else {
        let error = Diagnostic::new(start.span, "nothing says what this points to");
        return Err(error.with_help(format!(
            "give the type of the elements, as in `{}(p, int, n; #values)`",
            call.callee.name
        )));
    };
    let Some(ty) = element
        .scalar()
        .filter(|ty| element.size() == Some(stored_size(*ty, lowering.language.target())))
    else {
        let error =
            Diagnostic::new(blamed.span, format!("an array of `{element}` has no list of values"));
        return Err(error.with_help(
            "describe it with `each #k in 0 .. n { … }`, or own its bytes with `bytes(p, size)`",
        ));
    };
    let (start, count) = (pointer(lowering, start)?, lowering.expr(count));
    let values = lowering.expr(values);
    points_to::imply_range_of_elements(lowering, element, &values);
    let mut conjuncts = vec![points_to::array(ty, start.clone(), count.clone(), values)];
    if whole_block {
        conjuncts.push(core(
            "heap_block",
            vec![start],
            vec![scaled(count, stored_size(ty, lowering.language.target()))],
        ));
    }
    Ok(conjuncts)
}

/// `string(s; characters)`. They have the type that `s` points to, or else `char`.
fn string(lowering: Lower, call: &Call) -> Result<Vec<ConjunctKind>, Diagnostic> {
    let (c, start) = (&lowering.language, &call.arguments[0]);
    let character =
        |shape: Shape| shape.values().filter(|ty| ty.machine().is_some_and(|int| int.bits == 8));
    let declared = c.pointee(start).map(Shape::Declared).and_then(character);
    let ty = declared
        .or_else(|| character(c.type_named("char")?))
        .unwrap_or(Type::Machine(IntType::signed(8)));
    let ins = vec![Expr::literal(Value::Type(ty), start.span), pointer(lowering, start)?];
    Ok(vec![core("string", ins, vec![lowering.expr(&call.arguments[1])])])
}
