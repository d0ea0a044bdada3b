//! Invariants. A loop forgets the variables that it assigns, but C still says what types they have.

use gillie_assertions::syntax;
use gillie_gil::{
    Binary, Command, CommandKind, Conjunct, ConjunctKind, Expr, ExprKind, Invariant, Label, Name,
    Unary, Value,
};
use rustc_hash::FxHashSet;

use super::language::Lower;
use crate::scope::Home;

/// It ends in a conjunct for the type of each local, of which [`finish_loops`] keeps some.
pub(super) fn invariant(lowering: Lower, written: &syntax::Invariant) -> Invariant {
    let mut invariant = lowering.invariant(written, 0);
    let conjuncts = &mut invariant.assertion.conjuncts;
    for read in std::mem::take(&mut lowering.language.read) {
        let owned = conjuncts.iter().find_map(|conjunct| match &conjunct.kind {
            ConjunctKind::Core { name, ins, outs }
                if name.as_str() == "value"
                    && ins[0].kind == ExprKind::Literal(Value::Type(read.ty))
                    && ins[1].kind == read.address.kind =>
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
    let span = written.span;
    for (name, ty) in locals.into_iter().filter_map(|local| Some((local.name, local.ty.values()?)))
    {
        let typed = Expr::unary(Unary::HasType(ty), Expr::variable(name, span), span);
        conjuncts.push(Conjunct { kind: ConjunctKind::Pure(typed), span });
    }
    invariant
}

/// The local whose type a conjunct gives, if the user did not write it.
fn typed_local<'a>(conjunct: &'a Conjunct, invariant: &Invariant) -> Option<&'a Name> {
    match &conjunct.kind {
        ConjunctKind::Pure(Expr { kind: ExprKind::Unary(Unary::HasType(_), local), .. })
            if !invariant.assertion.span.contains(conjunct.span) =>
        {
            if let ExprKind::Variable(name) = &local.kind { Some(name) } else { None }
        }
        _ => None,
    }
}

/// Keeps the type of each local that a loop assigns and that carries a value from round to round.
/// Those must then be initialised on entry; the others need not be.
pub(crate) fn finish_loops(body: &mut [Command]) {
    for head in 0..body.len() {
        let CommandKind::Invariant(invariant) = &body[head].kind else { continue };
        let assigned: FxHashSet<&Name> = body[head..invariant.end.min(body.len())]
            .iter()
            .filter_map(|command| command.kind.target())
            .collect();
        let matters =
            |name: &Name| assigned.contains(name) && is_read_before_written(body, head, name);
        let kept = invariant
            .assertion
            .conjuncts
            .iter()
            .filter(|conjunct| typed_local(conjunct, invariant).is_none_or(matters));
        let kept = kept.cloned().collect();
        if let CommandKind::Invariant(invariant) = &mut body[head].kind {
            invariant.assertion.conjuncts = kept;
        }
    }
}

fn is_read_before_written(body: &[Command], head: Label, name: &Name) -> bool {
    let (mut waiting, mut seen) = (vec![head], FxHashSet::default());
    while let Some(label) = waiting.pop() {
        let Some(command) = body.get(label).filter(|_| seen.insert(label)) else { continue };
        if reads(&command.kind, name) {
            return true;
        }
        match &command.kind {
            CommandKind::Goto { condition, target } => {
                waiting.extend([*target].into_iter().chain(condition.as_ref().map(|_| label + 1)))
            }
            CommandKind::Return(_) | CommandKind::Fail { .. } | CommandKind::Vanish => {}
            kind if kind.target() == Some(name) => {}
            _ => waiting.push(label + 1),
        }
    }
    false
}

fn reads(command: &CommandKind, name: &Name) -> bool {
    let mut found = false;
    let mut look = |expr: &Expr| {
        expr.walk(&mut |inner| {
            found |= matches!(&inner.kind, ExprKind::Variable(read) if read == name)
        })
    };
    command.operands().for_each(&mut look);
    if let CommandKind::Invariant(invariant) = command {
        let written = invariant
            .assertion
            .conjuncts
            .iter()
            .filter(|conjunct| typed_local(conjunct, invariant).is_none());
        written
            .flat_map(|conjunct| conjunct.kind.operands())
            .chain(&invariant.variant)
            .for_each(&mut look);
    }
    found
}
