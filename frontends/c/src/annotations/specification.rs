//! `spec f(…) { … }`, matched with the function that it is about.

use gillie_assertions::check_distinct;
use gillie_assertions::syntax::{self, Ident, NamedSpecification};
use gillie_gil::{
    Assertion, Conjunct, ConjunctKind, Diagnostic, Expr, ExprKind, Name, Procedure, Span,
    Specification,
};
use rustc_hash::FxHashMap;

use super::language::{C, Lower, Site, declared};
use super::points_to::core;
use crate::lower::RESULT;
use crate::scope::Signature;
use crate::shape::{Shape, Slot};
use crate::types::Type;
use crate::visit::Visit;

/// Each case, with the name of its procedure.
pub(super) fn lower(lowering: Lower, written: &NamedSpecification) -> Vec<(Name, Specification)> {
    let (scope, name) = (lowering.language.scope, &written.name);
    let Some(function) = scope.function(name.name.as_str()) else {
        if function_type(&lowering.language, name).is_some() {
            return Vec::new();
        }
        lowering.report(|_| {
            Diagnostic::new(name.span, format!("there is no function `{}`", name.name))
                .suggesting(name.name.as_str(), scope.names())
        });
        return Vec::new();
    };
    cases(lowering, written, &function)
}

/// The type of function that a typedef names, or points to.
fn function_type<'a>(c: &C<'_, 'a>, name: &Ident) -> Option<Type<'a>> {
    let ty = c.scope.typedef(name.name.as_str())?;
    Some(ty.pointee().unwrap_or(ty)).filter(|ty| ty.function().is_some())
}

fn type_procedure(name: &Ident) -> Name {
    format!("{}{}", name.name, Procedure::TYPE_SUFFIX).into()
}

/// The procedure with no body that holds the specification of a typedef, if this is one.
pub(super) fn lower_type(lowering: Lower, written: &NamedSpecification) -> Option<Procedure> {
    let span = written.name.span;
    let function = function_type(&lowering.language, &written.name)?.function()?;
    let Some(declared) = function.parameters.filter(|_| !function.variadic) else {
        lowering.refuse(Diagnostic::new(
            span,
            "a type with a specification must declare all its parameters",
        ));
        return None;
    };
    let named =
        |index: usize| written.parameters.get(index).map_or("_".into(), |it| it.name.clone());
    let parameters: Vec<(Name, Type)> =
        declared.iter().enumerate().map(|(index, it)| (named(index), it.ty)).collect();
    let shape = Shape {
        result: Slot::of(function.result),
        parameters: parameters.iter().map(|it| Slot::of(it.1)).collect(),
        variadic: false,
    };
    let signature = Signature {
        name: type_procedure(&written.name),
        parameters,
        result: function.result,
        span,
    };
    Some(Procedure {
        specifications: cases(lowering, written, &signature)
            .into_iter()
            .map(|(_, case)| case)
            .collect(),
        name: signature.name,
        parameters: shape.gil_parameters(signature.parameters.into_iter().map(|it| it.0)),
        result: shape.result.as_result(),
        body: None,
        library: false,
        span,
    })
}

/// `(f : T)`.
pub(super) fn implements(
    lowering: Lower,
    pointer: &syntax::Expr,
    ty: &Ident,
) -> Result<ConjunctKind, Diagnostic> {
    let (c, name) = (&lowering.language, &ty.name);
    if function_type(c, ty).is_none() {
        let error = Diagnostic::new(ty.span, format!("there is no type `{name}`"))
            .with_help("the types are Int, Bool, List, Pointer and Set, and the typedefs of functions that have a `spec`");
        return Err(error.suggesting(name.as_str(), ["Int", "Bool", "List", "Pointer", "Set"]));
    }
    if c.specifications.iter().all(|it| it.name.name != *name) {
        let error = Diagnostic::new(ty.span, format!("the type `{name}` has no specification"));
        return Err(error.with_help(format!("give it one, as `spec {name}(…) {{ … }}`")));
    }
    let ty = Expr::new(ExprKind::Address(type_procedure(ty)), ty.span);
    Ok(ConjunctKind::Implements([lowering.expr(pointer), ty].into()))
}

fn cases<'a>(
    lowering: Lower<'_, '_, '_, 'a>,
    written: &NamedSpecification,
    function: &Signature<'a>,
) -> Vec<(Name, Specification)> {
    let name = &written.name;
    let (wanted, given) = (function.parameters.len(), written.parameters.len());
    if wanted != given {
        let message = format!(
            "`{}` has {wanted} parameter{}, and this names {given}",
            name.name,
            if wanted == 1 { "" } else { "s" }
        );
        lowering.refuse(
            Diagnostic::new(name.span, message).with_related(function.span, "it is declared here"),
        );
        return Vec::new();
    }
    lowering.errors.extend(check_distinct("parameter", &written.parameters));
    // The names go by position, so a specification need not repeat those of the definition.
    let pairs =
        || written.parameters.iter().map(|parameter| &parameter.name).zip(&function.parameters);
    if pairs()
        .any(|(here, (there, _))| [here, there].iter().any(|name| name.as_str() == Name::RETURNED))
    {
        let error = Diagnostic::new(
            name.span,
            format!("a parameter of `{}` is named `ret`, which here means the result", name.name),
        );
        lowering.refuse(error.with_help("give the parameter another name"));
    }
    let mut renamed: FxHashMap<Name, Name> =
        pairs().map(|(here, (there, _))| (here.clone(), there.clone())).collect();
    let returned_size = function.result.record().and(function.result.size());
    renamed.extend(returned_size.map(|_| (Name::RETURNED.into(), RESULT.into())));
    let lower_case = |case| {
        lowering.language.enter(site(written, function), assertions(case));
        let mut case = lowering.specification(&written.parameters, case);
        rename_and_mark(&mut case, &renamed, &lowering.language);
        if let Some(size) = returned_size {
            own_result(&mut case, size, name.span);
        }
        (function.name.clone(), case)
    };
    written.cases.iter().map(lower_case).collect()
}

fn site<'a>(written: &NamedSpecification, function: &Signature<'a>) -> Site<'a> {
    let pairs = written.parameters.iter().zip(&function.parameters);
    let parameters = pairs.map(|(here, (_, ty))| (here.name.clone(), *ty));
    Site::Specification(parameters.chain([(Name::RETURNED.into(), function.result)]).collect())
}

pub(super) fn assertions(case: &syntax::Specification) -> impl Iterator<Item = &syntax::Assertion> {
    std::iter::once(&case.precondition).chain(&case.postconditions)
}

/// Learns what the logical variables that a function's body sees point to.
pub(super) fn infer_from(c: &mut C, written: &NamedSpecification) {
    if let Some(function) = c.scope.function(written.name.name.as_str()) {
        c.enter(site(written, &function), written.cases.iter().map(|case| &case.precondition));
    }
}

/// Gives the parameters the names that the function has for them, and marks them with their types.
fn rename_and_mark(case: &mut Specification, renamed: &FxHashMap<Name, Name>, c: &C) {
    case.visit(&mut |expr, _| {
        if let ExprKind::Variable(name) = &expr.kind
            && let Some(ty) = c.parameter(name)
        {
            let there = renamed.get(name).unwrap_or(name).clone();
            *expr = declared(ty, Expr::variable(there, expr.span));
        }
    });
}

/// The room for a returned struct is lent to the function, and comes back whether described or not.
fn own_result(case: &mut Specification, size: u64, span: Span) {
    let room = Conjunct {
        kind: core("bytes", vec![Expr::variable(RESULT, span), Expr::int(size, span)], vec![]),
        span,
    };
    case.precondition.conjuncts.push(room.clone());
    for postcondition in
        case.postconditions.iter_mut().filter(|postcondition| !mentions_result(postcondition))
    {
        postcondition.conjuncts.push(room.clone());
    }
}

fn mentions_result(assertion: &Assertion) -> bool {
    let mut found = false;
    for expr in assertion.conjuncts.iter().flat_map(|conjunct| conjunct.kind.operands()) {
        expr.walk(&mut |inner| {
            found |= matches!(&inner.kind, ExprKind::Variable(name) if name.as_str() == RESULT)
        });
    }
    found
}

/// The procedures that have specifications, with them.
pub(super) fn attached<'p>(
    cases: &[(Name, Specification)],
    procedures: impl IntoIterator<Item = &'p Procedure>,
) -> Vec<Procedure> {
    let mut by_name: FxHashMap<&Name, Vec<Specification>> = FxHashMap::default();
    cases.iter().for_each(|(name, case)| by_name.entry(name).or_default().push(case.clone()));
    let attach = |procedure: &Procedure| {
        Some(Procedure { specifications: by_name.remove(&procedure.name)?, ..procedure.clone() })
    };
    procedures.into_iter().filter_map(attach).collect()
}
