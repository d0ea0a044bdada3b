//! Decides, from what proofs saw getting smaller, whether what must end does.

use std::collections::{BTreeMap, BTreeSet};

use gillie_gil::{Kind, Span};

use super::unit::{Unit, Units};
use crate::Finding;
use crate::code::ProcedureId;
use crate::graph::{component_of, components};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Measure {
    Variant,
    /// A predicate of the precondition or invariant, by its conjunct.
    Predicate(usize),
}

/// Pairs of a measure of this round and a measure of the next that is smaller.
pub(super) type Descents = BTreeSet<(Measure, Measure)>;

/// A unit and one case of its specification.
pub(super) type Case = (Unit, usize);

pub(super) struct Call {
    pub(super) span: Span,
    pub(super) from: Case,
    pub(super) to: Case,
    pub(super) descents: Descents,
    /// It is in a function or a loop that has a variant.
    pub(super) must_end: bool,
}

/// What it is that does not end, unless something gets smaller.
pub(super) enum Endless {
    WithVariant,
    WithoutVariant,
    /// A loop with no invariant that came back to a state that it was in.
    Repeating,
    /// A call through a pointer.
    Call,
}

pub(super) struct Loop {
    pub(super) span: Span,
    /// What got smaller in every round.
    pub(super) measures: BTreeSet<Measure>,
    pub(super) sort: Endless,
    pub(super) must_end: bool,
}

#[derive(Default)]
pub(super) struct Evidence {
    pub(super) calls: Vec<Call>,
    /// By the case, the procedure and the command at the loop's head.
    pub(super) loops: BTreeMap<(usize, Option<ProcedureId>, usize), Loop>,
}

const HOW: &str = "either the variant is an integer that is at least 0 and gets smaller, or one predicate is matched by an instance that came from unfolding it";

type Evidences<'a, 'e> = &'a dyn Fn(Unit) -> &'e Evidence;

pub(super) fn check(units: &Units<'_>, unit: Unit, evidence: Evidences<'_, '_>) -> Vec<Finding> {
    let mut findings = Vec::new();
    let mut report = |span: Span, message: String| {
        findings.push(Finding {
            notes: vec![HOW.into()],
            ..Finding::new(Kind::Termination, span, message.into())
        });
    };
    for endless in
        evidence(unit).loops.values().filter(|round| round.must_end && round.measures.is_empty())
    {
        let message = match endless.sort {
            Endless::Call => {
                "this call is through a pointer, so it may not end, and it is inside something that has a variant"
            }
            Endless::Repeating => {
                "this loop comes back to a state that it was in, and it is inside something that has a variant"
            }
            Endless::WithVariant => {
                "this loop may not end: its variant is not shown to get smaller, and stay at least 0, in every round"
            }
            Endless::WithoutVariant => {
                "this loop may not end, and it is inside something that has a variant; give it a variant too"
            }
        };
        report(endless.span, message.to_owned());
    }
    let is_lemma = units.lemma(unit).is_some();
    let obliged: Vec<&Call> = evidence(unit).calls.iter().filter(|call| call.must_end).collect();
    if obliged.iter().any(|call| units.in_one_group(unit, call.to.0))
        && let Some(cycle) = unmeasured_cycle(units, unit, evidence)
    {
        let own = || obliged.iter().filter(|call| cycle.contains(&call.to));
        if let Some(call) = own().find(|call| call.descents.is_empty()).or_else(|| own().next()) {
            let why = match call.descents.is_empty() {
                true => "nothing is shown to get smaller here",
                false => "no one measure gets smaller at every call of the cycle",
            };
            report(
                call.span,
                format!("the recursion through `{}` may not end: {why}", units.name(call.to.0)),
            );
        }
    }
    let mut seen = BTreeSet::new();
    for call in obliged.iter().filter(|_| !is_lemma) {
        if let Some(endless) = first_endless(units, call.to, unit, evidence, &mut seen) {
            let name = units.name(endless);
            report(
                call.span,
                format!(
                    "this call is inside something that has a variant, but `{name}` may not end; give its recursion and loops variants too"
                ),
            );
        }
    }
    findings
}

/// A procedure that `start` leads to and that may not end. One with a variant answers for itself.
fn first_endless(
    units: &Units<'_>,
    start: Case,
    caller: Unit,
    evidence: Evidences<'_, '_>,
    seen: &mut BTreeSet<Unit>,
) -> Option<Unit> {
    let mut waiting = vec![start];
    while let Some((unit, case)) = waiting.pop() {
        if units.lemma(unit).is_some()
            || units.cases(unit)[case].variant.is_some()
            || !seen.insert(unit)
        {
            continue;
        }
        let Evidence { calls, loops } = evidence(unit);
        let recursive = !units.in_one_group(unit, caller)
            && calls.iter().any(|call| units.in_one_group(unit, call.to.0));
        if loops.values().any(|round| round.measures.is_empty())
            || (recursive && unmeasured_cycle(units, unit, evidence).is_some())
        {
            return Some(unit);
        }
        waiting.extend(calls.iter().map(|call| call.to));
    }
    None
}

/// The cases of the unit's group that are in, or lead to, a cycle that no measure serves.
fn unmeasured_cycle(
    units: &Units<'_>,
    unit: Unit,
    evidence: Evidences<'_, '_>,
) -> Option<BTreeSet<Case>> {
    let group = units.group(unit).iter().filter(|member| !units.cases(**member).is_empty());
    let calls: Vec<&Call> = group
        .flat_map(|member| &evidence(*member).calls)
        .filter(|call| units.in_one_group(unit, call.to.0))
        .collect();
    let cases: Vec<Case> = calls
        .iter()
        .flat_map(|call| [call.from, call.to])
        .collect::<BTreeSet<_>>()
        .into_iter()
        .collect();
    let index = |case: Case| cases.partition_point(|other| *other < case);
    let mut edges = vec![Vec::new(); cases.len()];
    calls.iter().for_each(|call| edges[index(call.from)].push(index(call.to)));
    let cycles = components(&edges);
    let cycle_of = component_of(&cycles);
    let mut endless = BTreeSet::new();
    for (number, cycle) in cycles.iter().enumerate() {
        let inside = |case: Case| cycle_of[index(case)] == number;
        let within: Vec<&Call> =
            calls.iter().copied().filter(|call| inside(call.from) && inside(call.to)).collect();
        let leads_to_one = cycle
            .iter()
            .flat_map(|&member| &edges[member])
            .any(|&next| endless.contains(&cases[next]));
        if leads_to_one || !can_measure(&within) {
            endless.extend(cycle.iter().map(|&member| cases[member]));
        }
    }
    (!endless.is_empty()).then_some(endless)
}

/// Whether each case can be given one measure that gets smaller at every one of these calls.
fn can_measure(calls: &[&Call]) -> bool {
    let mut options: BTreeMap<Case, BTreeSet<Measure>> = BTreeMap::new();
    for call in calls {
        options
            .entry(call.from)
            .or_default()
            .extend(call.descents.iter().map(|(measure, _)| *measure));
    }
    narrow(calls, options, &mut 10_000)
}

fn narrow(
    calls: &[&Call],
    mut options: BTreeMap<Case, BTreeSet<Measure>>,
    guesses: &mut u32,
) -> bool {
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for call in calls {
            let allowed = |case: Case, measure: &Measure| {
                options.get(&case).is_some_and(|left| left.contains(measure))
            };
            let fits = |(from, to): &&(Measure, Measure)| {
                allowed(call.from, from)
                    && allowed(call.to, to)
                    && (call.from != call.to || from == to)
            };
            let (from, to): (BTreeSet<_>, BTreeSet<_>) =
                call.descents.iter().filter(fits).copied().unzip();
            if from.is_empty() {
                return false;
            }
            for (case, left) in [(call.from, from), (call.to, to)] {
                changed |= options.insert(case, left.clone()) != Some(left);
            }
        }
    }
    let Some((case, open)) = options.iter().find(|(_, left)| left.len() > 1) else { return true };
    open.iter().any(|measure| {
        let mut chosen = options.clone();
        chosen.insert(*case, BTreeSet::from([*measure]));
        *guesses = guesses.saturating_sub(1);
        *guesses > 0 && narrow(calls, chosen, guesses)
    })
}
