//! Tells a procedure's own faults from those that its caller would be to blame for.
//!
//! A fault is manifest when, with some choices fixed, every path meets it or another fault. The
//! choices are the program's own inputs and, for a memory fault, small plain integer arguments.

use gillie_gil::{Domain, Kind, Type};
use gillie_solver::{Answer, Model, Term};

use super::flow::Flow;
use super::path::{End, Ended, Need};
use super::summary::{Cause, Effect};
use crate::code::{Body, Instruction, Node, Slot};
use crate::execution::Given;
use crate::{Context, InputOrigin, Memory};

/// Integer arguments are huge if one is beyond the first, or their product beyond the second.
const SMALL: i64 = 1 << 16;
const SMALL_PRODUCT: u128 = 1 << 24;

pub(super) enum Blame {
    /// No caller could avoid the fault, and it happens on these values.
    Own(Model),
    /// A caller can avoid it, or the path cannot happen.
    Latent,
    Undecided,
}

pub(super) fn blame<M: Memory>(
    path: &Ended<'_, M>,
    kind: Kind,
    body: &Body<M>,
    all: &[Ended<'_, M>],
) -> Blame {
    let (flow, (at, _)) = (Flow::of(body), path.scout.outermost());
    let inputs = path.scout.run.inputs.to_vec();
    let mut cx = path.scout.run.cx.clone();
    let plain: Vec<bool> = inputs
        .iter()
        .map(|given| given.origin == InputOrigin::Parameter && is_plain(&mut cx, given))
        .collect();
    let is_chosen = |(given, plain): (&Given, &bool)| {
        given.origin != InputOrigin::Parameter || *plain && kind.is_memory_fault()
    };
    let chosen: Vec<bool> = inputs.iter().zip(&plain).map(is_chosen).collect();
    let mut others: Vec<_> = all.iter().filter(|other| avoids(other, path, kind, &flow)).collect();
    others.sort_by_key(|other| other.scout.run.cx.path.undecided());
    // Unknown code that the fault can be reached without may be the error handler that never returns.
    let may_not_return = |call: &usize| *call != at && flow.reached_from(0, Some(*call))[at];
    if !others.is_empty() && path.scout.unknown_calls.iter().any(may_not_return) {
        return Blame::Latent;
    }
    let unconditional = !chosen.contains(&true);
    if unconditional && let Some(blame) = way_round(&others, |_| Term::Bool(true)) {
        return blame;
    }
    // A way round for any choice at all is found without the solver's full effort.
    if !unconditional
        && others.iter().take(8).any(|other| {
            !depends_on_choices(other, &inputs, &chosen)
                && other.scout.run.cx.path.clone().check(&Term::Bool(true)) == Answer::Yes
        })
    {
        return Blame::Latent;
    }
    let mut cx = path.thorough();
    let integers =
        || inputs.iter().zip(&plain).filter(|(_, plain)| **plain).map(|(given, _)| given);
    for given in integers() {
        let value = given.value.cast(Type::Int);
        let small = Term::Int(-SMALL).less_equal(&value).and(&value.less_equal(&Term::Int(SMALL)));
        if cx.allows(&small) {
            cx.path.assume(&small);
        } else if !others.is_empty() && !unconditional {
            return Blame::Latent;
        }
    }
    let Some(model) = model_of(path, cx.clone()) else {
        return if cx.path_is_possible() { Blame::Undecided } else { Blame::Latent };
    };
    let sizes =
        integers().filter_map(|given| Term::from_value(&model.evaluate(&given.value)?).as_i128());
    let product =
        sizes.fold(1u128, |product, size| product.saturating_mul(size.unsigned_abs().max(1)));
    if product > SMALL_PRODUCT && !others.is_empty() && !unconditional {
        return Blame::Latent;
    }
    let same_choices = |other: &Ended<'_, M>| {
        let shared = inputs.iter().zip(&chosen).zip(other.scout.run.inputs.to_vec());
        let shared = shared.take_while(|((own, _), theirs)| {
            (&own.value, own.origin) == (&theirs.value, theirs.origin)
        });
        let fixed = shared.filter(|((_, chosen), _)| **chosen).map(|((own, _), _)| &own.value);
        Term::all(
            fixed
                .filter_map(|input| Some(input.equals(&Term::from_value(&model.evaluate(input)?)))),
        )
    };
    (!unconditional)
        .then(|| way_round(&others, same_choices))
        .flatten()
        .unwrap_or(Blame::Own(model))
}

/// `Latent` if one of the paths can be taken under its condition, and `None` if none can.
fn way_round<M: Memory>(
    others: &[&Ended<'_, M>],
    condition: impl Fn(&Ended<'_, M>) -> Term,
) -> Option<Blame> {
    let mut open = Vec::new();
    for other in others {
        let condition = condition(other);
        match other.scout.run.cx.path.clone().check(&condition) {
            Answer::Yes => return Some(Blame::Latent),
            Answer::Undecided => open.push((other, condition)),
            Answer::No => {}
        }
    }
    for (other, condition) in open {
        match other.thorough().path.check(&condition) {
            Answer::Yes => return Some(Blame::Latent),
            Answer::Undecided => return Some(Blame::Undecided),
            Answer::No => {}
        }
    }
    None
}

/// Whether any of a path's facts mentions one of the chosen inputs.
fn depends_on_choices<M: Memory>(path: &Ended<'_, M>, inputs: &[Given], chosen: &[bool]) -> bool {
    let choices = inputs.iter().zip(chosen).filter(|(_, chosen)| **chosen);
    let choices: Vec<_> = choices.flat_map(|(given, _)| given.value.variables()).collect();
    path.scout
        .run
        .cx
        .path
        .facts()
        .iter()
        .any(|fact| fact.variables().any(|variable| choices.contains(&variable)))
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
/// concrete value on both paths, and that those instructions leave alone; or it must have happened
/// for every number of rounds up to a patient path's bound.
fn survives<M: Memory>(
    path: &Ended<'_, M>,
    cut: &Ended<'_, M>,
    kind: Kind,
    between: &[&Instruction<M>],
) -> bool {
    let (Some(faulty), Some(other)) =
        (path.scout.run.frames().last(), cut.scout.run.frames().last())
    else {
        return false;
    };
    let value = |slot: Slot| faulty.variables[slot as usize].as_ref();
    let is_kept = |slot: Slot| {
        value(slot) == other.variables[slot as usize].as_ref()
            && between.iter().all(|instruction| instruction.target() != Some(slot))
    };
    let reads = |wanted: &dyn Fn(Slot) -> bool| {
        faulty.instruction().operands().iter().any(|node| node.mentions(wanted))
    };
    match kind {
        Kind::UseAfterFree | Kind::DoubleFree => !cut.scout.abandoned,
        _ if cut.scout.patient && kind.is_memory_fault() => !cut.scout.abandoned,
        Kind::Uninitialised => {
            reads(&|slot| is_kept(slot) && value(slot).is_none_or(|value| *value == Term::Uninit))
        }
        _ if kind.is_memory_fault() => {
            let mut operands = faulty.instruction().operands().iter();
            // A symbolic integer that is passed whole is data, such as the value that is stored.
            let is_data = |node: &Node| matches!(node, Node::Variable(slot) if value(*slot).is_some_and(|value| value.sort() == Some(Type::Int) && !value.is_concrete()));
            let is_direct = path.scout.run.depth == 0 || !cut.scout.abandoned;
            is_direct
                && operands.all(|node| {
                    is_data(node)
                        || !node.mentions(&|slot| {
                            !(is_kept(slot) && value(slot).is_some_and(Term::is_concrete))
                        })
                })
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

/// Whether only paths that were cut at the bound keep an unreported memory fault from being
/// manifest, as when a copy of a string is one byte short whatever its length.
pub(super) fn deserves_patience<M: Memory>(
    all: &[Ended<'_, M>],
    is_reported: impl Fn(Kind, usize) -> bool,
) -> bool {
    let is_suspect = |path: &Ended<'_, M>| matches!(path.end, End::Fault(kind) if kind.is_memory_fault() && !is_reported(kind, path.scout.outermost().0));
    all.iter().any(is_suspect)
        && all.iter().any(|path| matches!(path.end, End::Cut))
        && all.iter().all(|path| !path.scout.abandoned && !path.surely_returns())
}
