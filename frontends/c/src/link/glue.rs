//! The procedures that the linker writes itself.

mod arguments;

use std::sync::Arc;

use gillie_gil::{Binary, CommandKind, IntType, Kind, Name, Procedure, Request, Span, Type, Value};

use crate::lower::{Code, Operand};
use crate::shape::{Shape, Slot};
use crate::types::Target;
use crate::variadic::{HEADER, Tag, room};

pub(super) struct Callee {
    pub name: Name,
    pub shape: Shape,
    pub span: Span,
}

const INT: Slot = Slot::Scalar(Type::Machine(IntType::signed(32)));
pub(super) const POINTER: Slot = Slot::Scalar(Type::Pointer);

pub(super) fn procedure(
    name: Name,
    shape: &Shape,
    parameters: &[Name],
    code: Code,
    span: Span,
) -> Procedure {
    let (parameters, result) =
        (shape.gil_parameters(parameters.iter().cloned()), shape.result.as_result());
    Procedure {
        name,
        parameters,
        result,
        body: Some(code.finish()),
        specifications: Vec::new(),
        library: true,
        span,
    }
}

/// A procedure of this shape that calls a function of another, as the machine would let it.
pub(super) fn adapter(name: Name, shape: &Shape, callee: &Callee) -> Procedure {
    let names: Vec<Name> =
        (1..=shape.parameters.len()).map(|number| format!("%p{number}").into()).collect();
    let (mut code, span) = (Code::default(), callee.span);
    let arguments = names
        .iter()
        .zip(&shape.parameters)
        .map(|(name, &slot)| (Operand::variable(name.clone(), span), slot));
    let mut hidden = shape
        .gil_parameters(names.iter().cloned())
        .into_iter()
        .map(|it| Operand::variable(it.name, span));
    let result = (shape.result == Slot::Aggregate).then(|| hidden.next()).flatten();
    let rest = shape.variadic.then(|| hidden.next_back()).flatten();
    let value = call(&mut code, callee, arguments.collect(), rest, result, shape.result)
        .unwrap_or_else(|| {
            let message = format!(
                "`{}` is called with other types than its definition has",
                callee.name.in_source()
            );
            code.push(CommandKind::Fail { kind: Kind::TypeError, message }, span);
            Operand::null(span)
        });
    code.push(CommandKind::Return(value.expr), span);
    procedure(name, shape, &names, code, span)
}

/// Runs the constructors before an entry point other than `main`, which has no arguments to give.
pub(super) fn setup(constructors: &[Callee]) -> Option<Procedure> {
    let (mut code, span) = (Code::default(), constructors.first()?.span);
    let null = (Operand::null_pointer(span), POINTER);
    let arguments = vec![(Operand::int(0, span), INT), null.clone(), null];
    for constructor in constructors {
        call(&mut code, constructor, arguments.clone(), None, None, Slot::Void);
    }
    code.push(CommandKind::Return(Operand::null(span).expr), span);
    let shape = Shape { result: Slot::Void, parameters: Vec::new(), variadic: false };
    Some(procedure("%setup".into(), &shape, &[], code, span))
}

/// Makes each return a fault, in a function that only another file declares `noreturn`.
pub(super) fn forbid_returns(procedure: &mut Arc<Procedure>) {
    let is_return = |command: &gillie_gil::Command| matches!(command.kind, CommandKind::Return(_));
    if procedure.body.iter().flatten().any(is_return) {
        let name = procedure.name.in_source();
        let message = format!("`{name}` is declared `noreturn` in another file, and returns here");
        for command in Arc::make_mut(procedure).body.iter_mut().flatten().filter(|it| is_return(it))
        {
            command.kind =
                CommandKind::Fail { kind: Kind::UndefinedBehaviour, message: message.clone() };
        }
    }
}

/// Registers the destructors, runs the constructors, and calls `main` with the arguments it wants.
pub(super) fn entry(
    name: Name,
    main: &Callee,
    constructors: &[Callee],
    at_exit: Option<(&Callee, &[Callee])>,
    looks_at_environment: bool,
    target: Target,
) -> Procedure {
    let (mut code, span) = (Code::default(), main.span);
    if looks_at_environment {
        note_other_environments(&mut code, span);
    }
    let names: [Name; 2] = ["argc".into(), "argv".into()];
    let [count, list] = names.clone().map(|name| Operand::variable(name, span));
    // The environment is empty, and so is what follows the last argument.
    let end = list.clone().binary(
        Binary::PointerAdd,
        count.clone().binary(
            Binary::Multiply,
            Operand::int((target.word_bits() / 8).into(), span),
            span,
        ),
        span,
    );
    let arguments =
        vec![(count.within(Some((0, i32::MAX.into()))), INT), (list, POINTER), (end, POINTER)];
    if let Some((register, destructors)) = at_exit {
        for destructor in destructors {
            let function = Operand::address(destructor.name.clone(), span);
            call(&mut code, register, vec![(function, POINTER)], None, None, Slot::Void);
        }
    }
    for constructor in constructors {
        call(&mut code, constructor, arguments.clone(), None, None, Slot::Void);
    }
    let wanted = if main.shape.result == Slot::Void { Slot::Void } else { INT };
    match call(&mut code, main, arguments, None, None, wanted) {
        Some(status) => code.push(
            CommandKind::Return(if wanted == INT { status } else { Operand::int(0, span) }.expr),
            span,
        ),
        None => code.push(
            CommandKind::Fail {
                kind: Kind::TypeError,
                message: "`main` has a type that it cannot have".into(),
            },
            span,
        ),
    }
    procedure(
        name,
        &Shape { result: INT, parameters: vec![INT, POINTER], variadic: false },
        &names,
        code,
        span,
    )
}

/// Keeps a test from being `ok`, as the list of variables that it gives is empty.
fn note_other_environments(code: &mut Code, span: Span) {
    let are_given = code.offers("host", span);
    let message =
        "this program looks at its whole environment, and was tested only with an empty one";
    let arguments = [Kind::Unsupported.name(), message].map(|it| Operand::string(it, span).expr);
    code.unless(
        are_given,
        CommandKind::Host { target: None, request: Request::Warn, arguments: arguments.into() },
        span,
    );
}

/// Calls a function with what it needs of these arguments. `None` if they cannot be made to fit.
/// `rest` is the caller's block of variable arguments, and `result` is where an aggregate goes.
pub(super) fn call(
    code: &mut Code,
    callee: &Callee,
    arguments: Vec<(Operand, Slot)>,
    rest: Option<Operand>,
    result: Option<Operand>,
    wanted: Slot,
) -> Option<Operand> {
    let (own, span) = (&callee.shape, callee.span);
    let shifts_rest = rest.is_some() && own.parameters.len() > arguments.len();
    if result.is_some() != (own.result == Slot::Aggregate) {
        return None;
    }
    let (mut values, mut arguments, mut rest) =
        (Vec::from_iter(result), arguments.into_iter(), rest);
    for &parameter in &own.parameters {
        values.push(match (arguments.next(), &mut rest, parameter) {
            (Some((value, slot)), ..) => convert(code, value, slot, parameter, span)?,
            (
                None,
                Some(rest),
                Slot::Scalar(ty @ (Type::Pointer | Type::Machine(IntType { bits: 32 | 64, .. }))),
            ) if shifts_rest => {
                let slot = std::mem::replace(rest, rest.clone().moved(room(8), span));
                code.query("load", [Operand::ty(ty, span), slot.moved(HEADER, span)], span)
            }
            _ => Operand::value(Value::Uninit, span),
        });
    }
    let extra: Vec<_> = arguments.filter(|_| own.variadic).collect();
    let needs_block = own.variadic && (rest.is_none() || !extra.is_empty());
    let block = if needs_block { Some(pack(code, extra, span)?) } else { None };
    values.extend(block.clone().or(rest).filter(|_| own.variadic));
    let (function, arguments) = (
        Operand::address(callee.name.clone(), span).expr,
        values.into_iter().map(|it| it.expr).collect(),
    );
    let value = code.produce(span, |target| CommandKind::Call {
        target: Some(target),
        callee: function,
        arguments,
    });
    block.into_iter().for_each(|block| code.action("release", [block], span));
    match (own.result, wanted) {
        (_, Slot::Void | Slot::Aggregate) => Some(Operand::null(span)),
        (from, to) => Some(
            convert(code, value, from, to, span).unwrap_or(Operand::value(Value::Uninit, span)),
        ),
    }
}

fn pack(code: &mut Code, arguments: Vec<(Operand, Slot)>, span: Span) -> Option<Operand> {
    let passed = |(_, slot): &(Operand, Slot)| match *slot {
        Slot::Scalar(Type::Machine(IntType { bits: ..32, .. })) => {
            Some(Type::Machine(IntType::signed(32)))
        }
        Slot::Scalar(ty) => Some(ty),
        _ => None,
    };
    let types: Vec<Type> = arguments.iter().map(passed).collect::<Option<_>>()?;
    let size = |ty: Type| if ty.machine().is_some_and(|int| int.bits > 64) { 16 } else { 8 };
    let tags: Vec<_> = types.iter().map(|&ty| (Tag::of_scalar(ty), size(ty))).collect();
    let (block, slots) = code.argument_block(&tags, span);
    for (((value, _), ty), slot) in arguments.into_iter().zip(types).zip(slots) {
        code.action("store", [Operand::ty(ty, span), slot, value], span);
    }
    Some(block)
}

/// Integers and pointers travel in the same registers, and floats in others.
fn convert(code: &mut Code, value: Operand, from: Slot, to: Slot, span: Span) -> Option<Operand> {
    match (from, to) {
        _ if from.fits(to) => Some(value),
        (Slot::Scalar(Type::Float(_)), _) | (_, Slot::Scalar(Type::Float(_))) => None,
        (Slot::Scalar(from), Slot::Scalar(to)) => Some(code.convert(value, from, to, span)),
        _ => None,
    }
}
