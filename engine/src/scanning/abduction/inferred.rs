//! A path of a scan as a precondition, a postcondition and an outcome.

use gillie_gil::{Binary, ConjunctKind, Expr, Name, Span};
use gillie_solver::Term;

use super::effect::{Effect, End};
use super::path::{Ended, Need};
use crate::findings::Names;
use crate::{InferredCase, Memory, Resource};

/// `of_globals` is what every procedure starts with. `None` for a path that has no outcome.
pub(in crate::scanning) fn case<M: Memory>(
    path: &Ended<'_, M>,
    of_globals: &[Resource],
) -> Option<InferredCase> {
    let Ended { bi_state, end, .. } = path;
    let (returned, fault) = match end {
        End::Return(value) => (Some(value), None),
        End::Fault(kind) => (None, Some(*kind)),
        End::Exit | End::Abort | End::Excluded | End::Cut(_) => return None,
    };
    if bi_state.allocations.is_untested() {
        return None;
    }
    let mut cx = bi_state.run.cx.clone();
    let mut names = Names::of_program(&bi_state.run, imbl::OrdMap::new());
    names.offer_inputs(&bi_state.run, &mut cx);
    let (named, result) =
        (bi_state.run.code.named_blocks(), Expr::variable(Name::RETURNED, Span::NONE));
    let is_new = |term: &Term| matches!(term, Term::Pointer(block, _) if i64::from(*block) > named);
    let returned = returned.filter(|value| !value.is_partial());
    if let Some(pointer) = returned.filter(|value| is_new(value)) {
        names.offer(&mut cx, pointer, result.clone());
    }
    let after: Vec<Resource> = bi_state
        .run
        .memory
        .resources()
        .into_iter()
        .filter(|resource| fault.is_none() && !of_globals.contains(resource))
        .collect();
    let terms = after.iter().flat_map(|resource| resource.ins.iter().chain(&resource.outs));
    let mut blocks: Vec<Term> = terms.filter(|term| is_new(term)).map(Term::block).collect();
    blocks.sort();
    blocks.dedup();
    for (block, number) in blocks.iter().zip(1..) {
        names.offer(
            &mut cx,
            &Term::pointer(block, &Term::Int(0)),
            Expr::logical(format!("new{number}"), Span::NONE),
        );
    }

    let simplest = |terms: &[Term]| terms.iter().map(|term| cx.path.simplify(term)).collect();
    let shown = |resource: &Resource| {
        names.resource(&Resource {
            predicate: resource.predicate,
            ins: simplest(&resource.ins),
            outs: resource.outs.clone(),
        })
    };
    let needed = bi_state.needs.to_vec().into_iter().map_while(|need| match need {
        Need::Resource(resource) => Some(shown(&resource)),
        Need::Unknown(_) => None,
    });
    let conditions = bi_state.effects.to_vec().into_iter().filter_map(|effect| match effect {
        Effect::Fork(fork) => Some(fork.fact()),
        Effect::Assume(fact) => Some(fact),
        _ => None,
    });
    let precondition = Names::assertion(
        needed.chain(conditions.map(|condition| ConjunctKind::Pure(names.expr(&condition)))),
    );
    let is_void = bi_state.run.frame.body.procedure.is_some_and(|id| {
        bi_state.run.code.procedure(id).result == gillie_gil::Domain::Of(gillie_gil::Type::Null)
    });
    let value = returned
        .filter(|_| !is_void)
        .map(|value| names.expr(value))
        .filter(|value| value.kind != result.kind);
    let result = value
        .map(|value| ConjunctKind::Pure(Expr::binary(Binary::Equal, result, value, Span::NONE)));
    let postcondition = Names::assertion(after.iter().map(shown).chain(result));
    Some(InferredCase { precondition, postcondition, fault })
}
