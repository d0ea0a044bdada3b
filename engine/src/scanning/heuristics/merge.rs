//! Follows all the paths of a procedure at once, by abstract interpretation over symbolic states.
//!
//! Blame needs it where paths were parked or cut. Paths wait where ways meet, and go on in the order
//! of the text. Those with one coarse signature become one state that has only what all of them
//! have: the same values, the same facts and the same resources. That covers each of them, whatever
//! its symbols stood for. At the head of a loop whose count is unknown, all that the loop can change
//! is forgotten, and one round from there stands for every later one.

use std::collections::BTreeMap;

use gillie_gil::{Domain, Type};
use gillie_solver::Term;
use rustc_hash::FxHashSet;

use super::explore::Exploration;
use crate::code::Slot;
use crate::ending::PathEnd;
use crate::scanning::abduction::effect::Cause;
use crate::scanning::abduction::path::BiState;
use crate::{Memory, Resource};

/// With more states than this at one place, those with different signatures are merged too.
const MOST_STATES: usize = 6;
/// A loop with a known count is followed for this many rounds.
const MOST_ROUNDS: u32 = 80;

impl<'c, M: Memory> Exploration<'_, 'c, M> {
    fn has_gone_the_way(&self, bi_state: &BiState<'c, M>) -> bool {
        let way = self.guide.as_ref().and_then(|guide| guide.way);
        way.is_none_or(|way| bi_state.ways.has_gone(way))
    }

    pub(super) fn is_at_fault(&self, bi_state: &BiState<'c, M>) -> bool {
        self.guide.as_ref().is_some_and(|guide| guide.fault_at == bi_state.at)
    }

    /// Whether a guided path may end the program after it has gone the way that the guide names.
    pub(super) fn may_stop_in(&self, bi_state: &BiState<'c, M>, region: &[usize]) -> bool {
        let way = self.guide.as_ref().and_then(|guide| guide.way);
        self.guide.is_some()
            && (self.has_gone_the_way(bi_state) || way.is_some_and(|way| region.contains(&way.at)))
            && self.scanner.may_stop_in(bi_state.body, region)
    }

    /// Takes a guided path that came from the instruction `from`, if it must wait or is of no use.
    pub(super) fn hold(&mut self, bi_state: BiState<'c, M>, from: usize) -> Option<BiState<'c, M>> {
        let (at, has_gone) = (bi_state.at, self.has_gone_the_way(&bi_state));
        match &self.guide {
            Some(guide) if !has_gone && !guide.leading_to_way[at] => {
                self.census.end(PathEnd::Excluded)
            }
            Some(_) if self.flow.live_at_meeting(bi_state.body, at).is_some() => {
                // A path that has come round waits for the rest of the loop's body.
                let end = self.flow.loop_at(at).filter(|_| from >= at).map(|range| *range.end());
                self.held.entry((end.unwrap_or(at), end.is_some(), at)).or_default().push(bi_state)
            }
            _ => return Some(bi_state),
        }
        None
    }

    /// Lets the paths that wait at the earliest place go on. `false` if none waits.
    pub(super) fn release_held(&mut self) -> bool {
        let Some(((_, has_come_round, at), mut paths)) = self.held.pop_first() else {
            return false;
        };
        let live = self.flow.live_at_meeting(paths[0].body, at).unwrap_or_default();
        paths.retain_mut(|path| self.begins_a_round(path, has_come_round));
        for is_by_signature in [true, false] {
            if paths.len() <= if is_by_signature { 1 } else { MOST_STATES } {
                break;
            }
            let mut groups: BTreeMap<_, Vec<BiState<'c, M>>> = BTreeMap::new();
            for path in paths {
                let signature = is_by_signature.then(|| path.signature(live, false).coarse);
                let key = (self.has_gone_the_way(&path), signature, path.run.memory.knowledge());
                groups.entry(key).or_default().push(path);
            }
            paths = groups.into_values().flat_map(|group| self.merged(group, live)).collect();
        }
        self.census.begin(1);
        self.go_on_as(paths);
        true
    }

    /// `false` if the round that the path has just made stood for the next one too.
    fn begins_a_round(&self, path: &mut BiState<'c, M>, has_come_round: bool) -> bool {
        let Some(range) = self.flow.loop_at(path.at) else { return true };
        let mark = (path.at, self.has_gone_the_way(path));
        if has_come_round && path.generalised.contains(&mark) {
            return false;
        }
        path.generalised.retain(|(head, _)| !range.contains(head));
        let is_open = path
            .forks()
            .any(|fork| fork.is_own && fork.cause == Cause::LoopTest && range.contains(&fork.at));
        if has_come_round && (is_open || path.passes(path.at) > MOST_ROUNDS || path.was_generalised)
        {
            // Jumps may leave the text of a loop and come back, so the outermost one is forgotten.
            self.scanner.forget_all_that_changes(path, self.flow.outermost_loop(path.at));
            path.generalised.push(mark);
            path.was_generalised = true;
        }
        true
    }

    /// One state that covers them all, or else themselves.
    fn merged(&self, group: Vec<BiState<'c, M>>, live: &[Slot]) -> Vec<BiState<'c, M>> {
        let one = group.split_first().filter(|(_, others)| !others.is_empty());
        one.and_then(|(first, others)| self.cover(first.clone(), others, live))
            .map_or(group, |it| vec![it])
    }

    fn cover(
        &self,
        mut state: BiState<'c, M>,
        others: &[BiState<'c, M>],
        live: &[Slot],
    ) -> Option<BiState<'c, M>> {
        let all = |slot: Slot| {
            let paths = std::iter::once(&state).chain(others);
            paths.map(move |path| (path, path.run.frame.variables[slot as usize].as_ref()))
        };
        let differing = live.iter().filter_map(|&slot| {
            let seen = |(path, value): (&BiState<'c, M>, Option<&Term>)| {
                (value.cloned(), value.and_then(|value| path.origins.birth_of(value)))
            };
            let first = all(slot).next().map(seen);
            all(slot).any(|it| Some(seen(it)) != first).then(|| (slot, Hull::of(all(slot))))
        });
        let differing: Vec<(Slot, Hull)> = differing.collect();

        let theirs: Vec<Vec<Resource>> =
            others.iter().map(|it| it.run.memory.resources()).collect();
        for resource in state.run.memory.resources() {
            if !theirs.iter().all(|held| held.contains(&resource)) {
                let known = M::PREDICATES.iter().find(|known| known.name == resource.predicate)?;
                state.run.memory.consume(&mut state.run.cx, known.id, &resource.ins).ok()?;
            }
        }

        let mut facts = state.run.cx.path.facts();
        let mut inputs = state.run.inputs.to_vec();
        let mut path = self.guide.as_ref()?.blank.clone();
        for other in others {
            let known: FxHashSet<Term> = other.run.cx.path.facts().into_iter().collect();
            facts.retain(|fact| known.contains(fact));
            let same = inputs.iter().zip(other.run.inputs.to_vec());
            let same =
                same.take_while(|(own, it)| (own.origin, &own.value) == (it.origin, &it.value));
            inputs.truncate(same.count());
            state.take_in(other);
        }
        let symbols =
            others.iter().chain([&state]).map(|it| it.run.cx.path.symbol_count()).max()?;
        while path.symbol_count() < symbols {
            path.fresh(Domain::Any, 0);
        }
        facts.iter().for_each(|fact| _ = path.assume(fact));
        (state.run.cx.path, state.run.inputs) = (path, Default::default());
        inputs.into_iter().for_each(|given| state.run.inputs.push(given));
        for (slot, hull) in differing {
            let value = state.run.cx.fresh(hull.domain);
            let least = hull.least.map(|least| Term::int(least).less_equal(&value));
            let greatest = hull.greatest.map(|greatest| value.less_equal(&Term::int(greatest)));
            state.run.cx.assume(&Term::all(least.into_iter().chain(greatest))).ok()?;
            state.run.frame.variables[slot as usize] = Some(value);
        }
        Some(state)
    }
}

impl<M: Memory> BiState<'_, M> {
    /// Takes in what another path may have, and keeps of what both must have only the common part.
    fn take_in(&mut self, other: &Self) {
        self.escapes.absorb(&other.escapes);
        self.generalised.retain(|mark| other.generalised.contains(mark));
        self.was_generalised |= other.was_generalised;
        self.nulls = self.nulls.min(other.nulls);
        self.allocations = self.allocations.min(other.allocations);
        self.run.cx.newest_block = self.run.cx.newest_block.max(other.run.cx.newest_block);
    }
}

/// What several values have in common.
struct Hull {
    domain: Domain,
    least: Option<i128>,
    greatest: Option<i128>,
}

impl Hull {
    fn of<'a, 'c: 'a, M: Memory>(
        values: impl Iterator<Item = (&'a BiState<'c, M>, Option<&'a Term>)>,
    ) -> Hull {
        let hulls = values.map(|(path, value)| {
            let value = value.filter(|value| !value.is_partial());
            let sort = value.and_then(Term::sort);
            let integer = value.filter(|_| sort == Some(Type::Int));
            let (least, greatest) =
                integer.map(|it| path.run.cx.path.range(it)).unwrap_or_default();
            Hull { domain: sort.map_or(Domain::Any, Domain::Of), least, greatest }
        });
        let hull = hulls.reduce(|one, other| Hull {
            domain: if one.domain == other.domain { one.domain } else { Domain::Any },
            least: one.least.zip(other.least).map(|(one, other)| one.min(other)),
            greatest: one.greatest.zip(other.greatest).map(|(one, other)| one.max(other)),
        });
        hull.unwrap_or(Hull { domain: Domain::Any, least: None, greatest: None })
    }
}
