//! The branches of one symbolic step, against the concrete step under each assignment.

use gillie_solver::Term;

use super::draw::Assignment;
use super::trial::{End, MAX_FORKS, Operation, Trial, show, show_resources};
use super::{Generator, Law, Violation};
use crate::context::Aliasing;
use crate::{Context, Memory};

struct Branch<M> {
    cx: Context,
    memory: M,
    end: End,
}

pub(super) fn check<G: Generator>(
    trial: &mut Trial<G>,
    memory: &G::Memory,
    history: &[Operation],
    operation: &Operation,
) -> Result<(), Violation> {
    let mut start = trial.draw.cx.clone();
    if !start.may_choose() && trial.draw.random.bool() {
        start.aliasing = Aliasing::OnlyIfProved;
        trial.tell("pointers alias only where that is proved".into());
    }
    let Some(mut branches) = branches(trial, start.clone(), memory, operation) else {
        return trial.require(Law::Covering, false, || "the step forks without end".into());
    };
    for branch in &branches {
        let missed = matches!(branch.end, End::Missing(_));
        let complaint = || format!("it {}", branch.end);
        match operation {
            Operation::Produce(_) => trial.require(Law::ProducerNeverMisses, !missed, complaint)?,
            _ if start.has_all_memory() => {
                trial.require(Law::NothingMissing, !missed, complaint)?
            }
            _ => {}
        }
    }
    for assignment in trial.draw.assignments() {
        let condition = assignment.condition();
        let taken: Vec<usize> =
            (0..branches.len()).filter(|index| branches[*index].cx.allows(&condition)).collect();
        let is_possible = start.allows(&condition);
        let place = format!("where {}", show(&[condition]));
        trial.require(Law::Satisfiable, is_possible || taken.is_empty(), || {
            format!("a branch goes on {place}")
        })?;
        if !is_possible {
            continue;
        }
        if !trial.guessed {
            trial.require(Law::Disjoint, taken.len() <= 1, || {
                format!("{} branches go on {place}", taken.len())
            })?;
        }
        let branch = taken.first().map(|index| &branches[*index]);
        trial.aside(|trial| {
            trial.tell(place);
            trial.draw.cx = branch.map_or(&start, |branch| &branch.cx).clone();
            compare(trial, &assignment, history, operation, memory, branch)
        })?;
    }
    Ok(())
}

/// Every way that the step can end. As in the engine, a fork goes on from what the step left.
fn branches<G: Generator>(
    trial: &mut Trial<G>,
    start: Context,
    memory: &G::Memory,
    operation: &Operation,
) -> Option<Vec<Branch<G::Memory>>> {
    let mut ended = Vec::new();
    let mut waiting = vec![(start, memory.clone())];
    for _ in 0..10 * MAX_FORKS {
        let Some((mut cx, mut memory)) = waiting.pop() else { return Some(ended) };
        match operation.attempt(&mut memory, &mut cx) {
            Ok(End::Vanished) => {}
            Ok(end) => ended.push(Branch { cx, memory, end }),
            Err(condition) => {
                trial.guessed |= trial.draw.has_own_symbol(&condition);
                for side in [condition.not(), condition] {
                    let mut cx = cx.clone();
                    if cx.path.assume(&side) {
                        waiting.push((cx, memory.clone()));
                    }
                }
            }
        }
    }
    None
}

/// Compares the branch that an assignment takes, if any, with the same steps on its values.
fn compare<G: Generator>(
    trial: &mut Trial<G>,
    assignment: &Assignment,
    history: &[Operation],
    operation: &Operation,
    before: &G::Memory,
    branch: Option<&Branch<G::Memory>>,
) -> Result<(), Violation> {
    let may_miss = trial.draw.cx.aliasing == Aliasing::OnlyIfProved;
    trial.draw.cx.aliasing = Aliasing::Branch;
    trial.draw.cx.path.assume(&assignment.condition());
    if let Some(Branch { memory, end: End::Error(_) | End::Missing(_), .. }) = branch {
        trial.require_same(Law::Unchanged, "the memory", memory, before)?;
    }
    let concretely =
        |operation: &Operation| operation.map_terms(|term: &Term| assignment.apply(term));
    let mut concrete = G::Memory::default();
    for earlier in history {
        let (next, end) = trial.follow(&concrete, &concretely(earlier));
        if trial.guessed {
            return Ok(());
        }
        let succeeded = matches!(end, End::Success(_));
        trial.require(Law::Agreement, succeeded, || {
            format!("{} {end}, but not with symbols", concretely(earlier))
        })?;
        concrete = next;
    }
    let (concrete, concrete_end) = trial.follow(&concrete, &concretely(operation));
    if trial.guessed {
        return Ok(());
    }
    let is_clash = matches!((operation, &concrete_end), (Operation::Produce(_), End::Vanished));
    trial.require(Law::Covering, branch.is_some() || is_clash, || {
        format!("no branch goes on, and the concrete step {concrete_end}")
    })?;
    let Some(Branch { memory, end, .. }) = branch else { return Ok(()) };
    let agrees = match (end, &concrete_end) {
        (End::Gap, _) => return Ok(()),
        (End::Missing(_), _) if may_miss => return Ok(()),
        (End::Success(symbolic), End::Success(concrete)) => trial.same_terms(symbolic, concrete),
        (End::Error(symbolic), End::Error(concrete)) => symbolic == concrete || may_miss,
        (End::Missing(_), End::Missing(_) | End::Error(_)) => true,
        _ => false,
    };
    trial.require(Law::Agreement, agrees, || {
        format!("the symbolic step {end}, and the concrete one {concrete_end}")
    })?;
    let (listed, expected) = (memory.resources(), concrete.resources());
    let is_same = trial.holds_exactly(memory, &expected)
        && trial.aside(|trial| trial.consume_all(&concrete, &listed).is_some());
    trial.require(Law::Agreement, is_same, || {
        format!(
            "the symbolic memory is {}, and the concrete one {}",
            show_resources(&listed),
            show_resources(&expected)
        )
    })
}
