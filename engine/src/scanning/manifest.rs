//! Tells a procedure's own faults from those that its caller would be to blame for.
//!
//! A fault is manifest when, with some choices fixed, every path meets it or another fault. The
//! choices are the program's own inputs and, for a memory fault, small plain integer arguments.

use gillie_gil::{Domain, Kind, Type};
use gillie_solver::{Model, Term};

use super::flow::Flow;
use super::path::{End, Ended, Need};
use super::summary::{Cause, Effect};
use crate::code::{Body, Instruction, Node, Slot};
use crate::execution::Given;
use crate::{Context, InputOrigin, Memory};

/// An integer argument beyond this is a huge one.
const SMALL: i64 = 1 << 16;

/// Values on which the path's fault happens and no caller could avoid it, if there are any.
pub(super) fn witness<M: Memory>(
    path: &Ended<'_, M>,
    kind: Kind,
    body: &Body<M>,
    all: &[Ended<'_, M>],
) -> Option<Model> {
    let (flow, (at, _)) = (Flow::of(body), path.scout.outermost());
    let inputs = path.scout.run.inputs.to_vec();
    let mut cx = path.scout.run.cx.clone();
    let is_chosen = |given: &Given| {
        given.origin != InputOrigin::Parameter
            || kind.is_memory_fault() && is_plain(&mut cx.clone(), given)
    };
    let chosen: Vec<bool> = inputs.iter().map(is_chosen).collect();
    let others: Vec<_> = all.iter().filter(|other| avoids(other, path, kind, &flow)).collect();
    if !others.is_empty() && !chosen.contains(&true) {
        return None;
    }
    // Unknown code that the fault can be reached without may be the error handler that never returns.
    if path
        .scout
        .unknown_calls
        .iter()
        .any(|call| *call != at && !others.is_empty() && flow.reached_from(0, Some(*call))[at])
    {
        return None;
    }
    for given in inputs.iter().filter(|given| {
        given.origin == InputOrigin::Parameter && is_plain(&mut path.scout.run.cx.clone(), given)
    }) {
        let value = given.value.cast(Type::Int);
        let small = Term::Int(-SMALL).less_equal(&value).and(&value.less_equal(&Term::Int(SMALL)));
        if cx.allows(&small) {
            cx.assume(&small).ok()?;
        } else if !others.is_empty() {
            return None;
        }
    }
    let model = model_of(path, cx)?;
    let is_avoided = others.into_iter().any(|other| {
        let shared = inputs.iter().zip(&chosen).zip(other.scout.run.inputs.to_vec());
        let shared = shared.take_while(|((own, _), theirs)| {
            (&own.value, own.origin) == (&theirs.value, theirs.origin)
        });
        let fixed = shared.filter(|((_, chosen), _)| **chosen).filter_map(|((own, _), _)| {
            Some(own.value.equals(&Term::from_value(&model.evaluate(&own.value)?)))
        });
        other.scout.run.cx.clone().allows(&Term::all(fixed))
    });
    (!is_avoided).then_some(model)
}

fn is_plain(cx: &mut Context, given: &Given) -> bool {
    match given.domain {
        Domain::Of(wanted) => matches!(wanted, Type::Int | Type::Machine(_) | Type::Bool),
        _ => cx.proves(&given.value.has_type(Type::Int)),
    }
}

/// The smallest inputs and heap on which a path is taken, with the caller's blocks apart from globals.
pub(super) fn model_of<M: Memory>(path: &Ended<'_, M>, mut cx: Context) -> Option<Model> {
    let mut shown: Vec<Term> =
        path.scout.run.inputs.to_vec().into_iter().map(|given| given.value).collect();
    let mut owned = Vec::new();
    for need in path.scout.needs.to_vec() {
        match need {
            Need::Resource(resource) => {
                owned.extend(resource.ins.iter().cloned());
                shown.extend(resource.ins.into_iter().chain(resource.outs));
            }
            Need::Unknown(result) => shown.push(result),
        }
    }
    cx.prefer_own_blocks(&owned);
    shown.retain(|term| !term.is_concrete());
    cx.path.smallest_model(&shown)
}

/// Whether a caller that takes `other` is clear of the fault that ends `path`.
fn avoids<M: Memory>(
    other: &Ended<'_, M>,
    path: &Ended<'_, M>,
    kind: Kind,
    flow: &Flow<'_, M>,
) -> bool {
    let ((at, _), (other_at, _)) = (path.scout.outermost(), other.scout.outermost());
    match &other.end {
        // That null may be freed twice is no excuse for freeing twice.
        End::Return(_) => {
            !matches!(kind, Kind::DoubleFree | Kind::UseAfterFree)
                || parting(path, other) != Some(Cause::Action)
        }
        // Only a null from the caller can lead to the one and not to the other.
        End::Fault(other_kind)
            if kind == Kind::NullDereference
                && *other_kind != kind
                && other_kind.is_memory_fault() =>
        {
            true
        }
        End::Fault(other_kind) if (*other_kind, other_at) == (kind, at) => false,
        // A check that fails on the way is no way round, but a path that passes this one is.
        End::Fault(_) | End::Stop => {
            let goes_further = other.scout.instructions > path.scout.instructions
                && other.scout.run.trail.shared_with(&path.scout.run.trail) + 1
                    >= path.scout.run.trail.length;
            goes_further || !flow.reached_from(other_at, None)[at] && !kind.is_memory_fault()
        }
        End::Cut => {
            other_at == at
                || !flow
                    .inevitably_between(other_at, at)
                    .is_some_and(|between| survives(path, other, kind, &between))
        }
    }
}

/// Whether a path that was cut would meet the fault after any more of the instructions `between`.
/// Nothing brings a freed block back. Any other fault must come from variables that have one
/// concrete value on both paths, and that those instructions leave alone.
fn survives<M: Memory>(path: &Ended<'_, M>, cut: &Ended<'_, M>, kind: Kind, between: &[&Instruction<M>]) -> bool {
    let (Some(faulty), Some(other)) = (path.scout.run.frames().last(), cut.scout.run.frames().last()) else { return false };
    let value = |slot: Slot| faulty.variables[slot as usize].as_ref();
    let is_kept = |slot: Slot| {
        value(slot) == other.variables[slot as usize].as_ref() && between.iter().all(|instruction| instruction.target() != Some(slot))
    };
    let reads = |wanted: &dyn Fn(Slot) -> bool| faulty.instruction().operands().iter().any(|node| node.mentions(wanted));
    match kind {
        Kind::UseAfterFree | Kind::DoubleFree => !cut.scout.abandoned,
        Kind::Uninitialised => reads(&|slot| is_kept(slot) && value(slot).is_none_or(|value| *value == Term::Uninit)),
        _ if kind.is_memory_fault() => {
            let mut operands = faulty.instruction().operands().iter();
            // A symbolic integer that is passed whole is data, such as the value that is stored.
            let is_data = |node: &Node| matches!(node, Node::Variable(slot) if value(*slot).is_some_and(|value| value.sort() == Some(Type::Int) && !value.is_concrete()));
            let is_direct = path.scout.run.depth == 0 || !cut.scout.abandoned;
            is_direct && operands.all(|node| is_data(node) || !node.mentions(&|slot| !(is_kept(slot) && value(slot).is_some_and(Term::is_concrete))))
        }
        _ => false,
    }
}

/// What the fork at which two paths part came from.
fn parting<M: Memory>(path: &Ended<'_, M>, other: &Ended<'_, M>) -> Option<Cause> {
    let trail = &path.scout.run.trail;
    let later = trail.length.checked_sub(trail.shared_with(&other.scout.run.trail) + 1)?;
    let mut causes = path.scout.effects.iter().filter_map(|effect| match effect {
        Effect::Fork { cause, .. } => Some(*cause),
        _ => None,
    });
    causes.nth(later as usize)
}
