//! Invariants. A loop forgets the variables that it assigns, but C still says what types they have.

use gillie_assertions::syntax;
use gillie_gil::{
    Binary, Conjunct, ConjunctKind, Expr, ExprKind, Invariant, Name, Span, Type, Unary, Value,
};

use super::language::Lower;
use super::marks::unmarked;
use crate::scope::Home;

/// What the user wrote, with the variables in memory that it names and the types of the others.
pub(super) fn invariant(lowering: Lower, written: &syntax::Invariant) -> Invariant {
    let mut invariant = lowering.invariant(written, 0);
    let conjuncts = &mut invariant.assertion.conjuncts;
    for read in std::mem::take(&mut lowering.language.read) {
        let owned = conjuncts.iter().find_map(|conjunct| match conjunct.kind.core() {
            Some((name, ins, outs))
                if name.as_str() == "value"
                    && ins[0].kind == ExprKind::Literal(Value::Type(read.ty))
                    && unmarked(&ins[1]).kind == read.address.kind =>
            {
                outs.first()
            }
            _ => None,
        });
        let span = read.address.span;
        let alias = |value: &Expr| {
            Expr::binary(Binary::Equal, Expr::logical(read.name.clone(), span), value.clone(), span)
        };
        conjuncts.push(owned.map_or_else(
            || read.conjunct(),
            |value| Conjunct { kind: ConjunctKind::Pure(alias(value)), span },
        ));
        invariant.binders.push(read.name);
    }
    let scope = lowering.language.scope;
    let mut locals: Vec<_> = scope
        .names()
        .into_iter()
        .filter_map(|name| scope.variable(name))
        .filter(|local| matches!(local.home, Home::Register))
        .collect();
    locals.sort_by(|first, second| first.name.cmp(&second.name));
    locals.dedup_by(|first, second| first.name == second.name);
    let typed = locals
        .into_iter()
        .filter_map(|local| Some(typed_if_set(local.name, local.ty.values()?, written.span)));
    conjuncts.extend(typed);
    invariant
}

/// That a variable has its type, unless it is uninitialised, in which case it does not equal itself.
fn typed_if_set(name: Name, ty: Type, span: Span) -> Conjunct {
    let variable = Expr::variable(name, span);
    let is_set = Expr::unary(
        Unary::Holds,
        Expr::binary(Binary::Equal, variable.clone(), variable.clone(), span),
        span,
    );
    let (is_unset, is_typed) =
        (Expr::unary(Unary::Not, is_set, span), Expr::unary(Unary::HasType(ty), variable, span));
    Conjunct { kind: ConjunctKind::Pure(Expr::binary(Binary::Or, is_unset, is_typed, span)), span }
}
