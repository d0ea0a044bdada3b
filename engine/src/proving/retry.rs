//! When a step fails, looks for unfoldings and case splits after which it succeeds in every case.
//!
//! Both keep the meaning of a path, so nothing here needs to be trusted. The search always ends.

use std::cell::Cell;
use std::collections::BTreeSet;

use gillie_solver::Term;

use super::Prover;
use super::failure::{Attempt, Failure, Why, all_of};
use super::state::Proof;
use crate::Memory;
use crate::context::Aliasing;

/// How many remedies may follow each other.
const DEEPEST: u32 = 6;
/// How deep the search goes before it asks whether there is any hope.
const SHALLOW: u32 = 1;
/// How many times a step is tried in all, when it must succeed and when it only might.
pub(super) const PATIENT: u32 = 400;
pub(super) const BRIEF: u32 = 24;

#[derive(Clone)]
enum Remedy {
    Unfold(usize),
    /// Unfold all that leaves only one possible clause.
    UnfoldCertain,
    /// Take the element at this index out of a range.
    Open(usize, Term),
    Split(Term),
    /// Fork on whether pointers are equal, where that is not known.
    Alias,
}

type Try<'t, 'c, M, T> = &'t dyn Fn(Proof<'c, M>) -> Attempt<'c, M, T>;

struct Retry<'t, 'c, M: Memory, T> {
    prover: &'t Prover<'c, M>,
    step: Try<'t, 'c, M, T>,
    tries: Cell<u32>,
    /// Whether the depth kept a remedy from being tried.
    cut: Cell<bool>,
    /// A definite fault that an unfolding showed, which says more than that something is missing.
    fault: Cell<Option<Box<Failure<'c, M>>>>,
    doubtful: Cell<bool>,
}

impl<'c, M: Memory> Prover<'c, M> {
    /// Makes a step, with at most `tries` further attempts. The paths that it gives may have
    /// [`Aliasing::Branch`] left on.
    pub(super) fn persist<T>(
        &self,
        proof: Proof<'c, M>,
        tries: u32,
        step: Try<'_, 'c, M, T>,
    ) -> Attempt<'c, M, T> {
        let retry = Retry {
            prover: self,
            step,
            tries: tries.into(),
            cut: true.into(),
            fault: None.into(),
            doubtful: false.into(),
        };
        let mut failure = match retry.once(&proof) {
            Ok(results) => return Ok(results),
            Err(failure) => failure,
        };
        for depth in 1..=DEEPEST {
            if depth == SHALLOW + 1 && retry.is_hopeless(&proof, &failure) {
                break;
            }
            if retry.cut.replace(false)
                && let Some(results) = retry.mend(&proof, &failure, depth)
            {
                return Ok(results);
            }
        }
        if let Err(stop) = self.budget.check() {
            return Err(Failure::new(proof, Why::of_reason(*stop.0)));
        }
        if matches!(failure.why, Why::Missing(_)) && failure.conjuncts.is_empty() {
            failure = retry.fault.take().unwrap_or(failure);
        }
        failure.doubtful |= retry.doubtful.get();
        Err(failure)
    }

    /// The path after the unfoldings that leave only one possible clause, if it is still possible, and
    /// how many there were.
    pub(super) fn unfold_certain(&self, mut proof: Proof<'c, M>) -> (Option<Proof<'c, M>>, usize) {
        const MOST: usize = 12;
        let (mut index, mut unfolded) = (0, 0);
        while index < proof.folded.len() && unfolded < MOST {
            let instance = &proof.folded[index];
            let pure = instance.definition.pure;
            if !instance.opened
                && self.is_automatic(instance.definition)
                && let Ok(mut cases) = self.unfold(proof.clone(), index)
                && cases.len() <= 1
            {
                let Some((only, _)) = cases.pop() else { return (None, unfolded) };
                (proof, unfolded, index) = (only, unfolded + 1, index + usize::from(pure));
                continue;
            }
            index += 1;
        }
        (Some(proof), unfolded)
    }
}

impl<'c, M: Memory, T> Retry<'_, 'c, M, T> {
    /// A failure on a path that cannot happen is no failure.
    fn once(&self, proof: &Proof<'c, M>) -> Attempt<'c, M, T> {
        (self.step)(proof.clone()).or_else(|failure| {
            self.doubtful.set(self.doubtful.get() || failure.doubtful);
            if proof.run.cx.clone().path_is_possible() { Err(failure) } else { Ok(Vec::new()) }
        })
    }

    fn mend(&self, proof: &Proof<'c, M>, failure: &Failure<'c, M>, depth: u32) -> Option<Vec<T>> {
        let remedies = self.remedies(proof, failure);
        if depth == 0 {
            self.cut.set(self.cut.get() || !remedies.is_empty());
            return None;
        }
        remedies.into_iter().find_map(|remedy| {
            self.spend()?;
            let guessed = matches!(remedy, Remedy::Alias);
            let cases = self.apply(proof.clone(), remedy)?;
            let results = all_of(cases, |case| {
                self.once(&case).or_else(|failure| {
                    let mended = self.spend().and_then(|()| self.mend(&case, &failure, depth - 1));
                    mended.ok_or(failure)
                })
            });
            results
                .map_err(|failure| {
                    self.remember(failure, guessed || proof.run.cx.aliasing == Aliasing::Branch)
                })
                .ok()
        })
    }

    /// Follows the smallest failing case down. If it still fails when nothing is left to unfold or
    /// split, no order of remedies would mend it.
    fn is_hopeless(&self, proof: &Proof<'c, M>, failure: &Failure<'c, M>) -> bool {
        const STEPS: u32 = 16;
        let (mut proof, mut failure) = (proof.clone(), Box::new(failure.clone()));
        for _ in 0..STEPS {
            let oldest = |remedy: &Remedy| match remedy {
                Remedy::Unfold(index) => proof.folded[*index].generation,
                _ => u32::MAX,
            };
            let remedies = self
                .remedies(&proof, &failure)
                .into_iter()
                .filter(|remedy| !matches!(remedy, Remedy::UnfoldCertain));
            let Some(remedy) = remedies.min_by_key(oldest) else { return !failure.limited };
            let guessed =
                matches!(remedy, Remedy::Alias) || proof.run.cx.aliasing == Aliasing::Branch;
            let mut cases = self.apply(proof, remedy).unwrap_or_default();
            cases.sort_by_key(|case| case.folded.len());
            let Some(failing) = cases
                .into_iter()
                .find_map(|case| self.once(&case).err().map(|failure| (case, failure)))
            else {
                return false;
            };
            (proof, failure) = failing;
            self.remember(failure.clone(), guessed);
        }
        false
    }

    fn spend(&self) -> Option<()> {
        self.tries.set(self.tries.get().checked_sub(1)?);
        self.prover.budget.check().ok()
    }

    fn remember(&self, failure: Box<Failure<'c, M>>, guessed: bool) {
        let definite = !guessed && matches!(failure.why, Why::Fault(_));
        self.fault.set(self.fault.take().or(definite.then_some(failure)));
    }

    fn apply(&self, mut proof: Proof<'c, M>, remedy: Remedy) -> Option<Vec<Proof<'c, M>>> {
        match remedy {
            Remedy::Unfold(index) => Some(
                self.prover.unfold(proof, index).ok()?.into_iter().map(|(case, _)| case).collect(),
            ),
            Remedy::UnfoldCertain => match self.prover.unfold_certain(proof) {
                (Some(_), ..=1) => None,
                (proof, _) => Some(Vec::from_iter(proof)),
            },
            Remedy::Open(range, index) => self.prover.open_element(proof, range, &index).ok(),
            Remedy::Split(condition) => Some(proof.sides(&condition).collect()),
            Remedy::Alias => {
                proof.run.cx.aliasing = Aliasing::Branch;
                Some(vec![proof])
            }
        }
    }

    /// The likeliest first: unfolding what the failure is about.
    fn remedies(&self, proof: &Proof<'c, M>, failure: &Failure<'c, M>) -> Vec<Remedy> {
        const SPLITS: usize = 3;
        const UNRELATED: usize = 4;
        if matches!(failure.why, Why::Undetermined(..)) || failure.why.is_gap() {
            return Vec::new();
        }
        let mut cx = proof.run.cx.clone();
        let mut symbols = |terms: &mut dyn Iterator<Item = &Term>| -> BTreeSet<u32> {
            terms
                .flat_map(|term| cx.simplify(term).variables())
                .map(|variable| variable.id())
                .collect()
        };
        let (nearest, near) =
            (symbols(&mut failure.why.terms().iter()), symbols(&mut failure.terms.iter()));
        let closed = proof.folded.iter().enumerate().rev();
        let closed = closed.filter(|(_, instance)| {
            !instance.opened && self.prover.is_automatic(instance.definition)
        });
        let mut ranked: Vec<_> = closed
            .map(|(index, instance)| {
                let ins = symbols(&mut instance.definition.ins(&instance.arguments));
                let all = symbols(&mut instance.arguments.iter());
                let shared = [(&ins, &nearest), (&all, &nearest), (&ins, &near), (&all, &near)];
                let distance = shared.iter().position(|(own, wanted)| !own.is_disjoint(wanted));
                (
                    distance.unwrap_or(UNRELATED),
                    instance.definition.recursive,
                    instance.generation,
                    index,
                )
            })
            .collect();
        ranked.sort_by_key(|(distance, recursive, generation, _)| {
            (*distance, *recursive, *generation)
        });
        let (related, unrelated) =
            ranked.split_at(ranked.partition_point(|(distance, ..)| *distance < UNRELATED));
        let unfold = |(.., index): &(usize, bool, u32, usize)| Remedy::Unfold(*index);

        let newest = cx
            .clone()
            .fresh(gillie_gil::Domain::Any)
            .variables()
            .map(|variable| variable.id())
            .min();
        let cases = failure.open_cases.iter().filter(|case| {
            case.variables().all(|variable| Some(variable.id()) < newest)
                && cx.allows(case)
                && cx.allows(&case.not())
        });
        let splits: Vec<_> = cases.take(SPLITS).cloned().map(Remedy::Split).collect();
        let may_alias = matches!(failure.why, Why::Missing(_)) && cx.aliasing != Aliasing::Branch;

        let (mut remedies, mut bounds) = (Vec::new(), Vec::new());
        let is_old = |term: &&Term| term.variables().all(|variable| Some(variable.id()) < newest);
        let places = [failure.why.terms(), failure.terms.clone()].concat();
        let places: Vec<Term> = places.iter().filter(is_old).cloned().collect();
        for (at, range) in proof.ranges.iter().enumerate() {
            for (is_inside, index) in self.prover.indices_for(proof, range, &places) {
                match cx.proves(&is_inside) {
                    true => remedies.push(Remedy::Open(at, index)),
                    false => {
                        bounds.extend(cx.allows(&is_inside).then_some(Remedy::Split(is_inside)))
                    }
                }
            }
        }
        remedies.extend(bounds.into_iter().take(SPLITS));
        remedies.extend(related.iter().map(unfold));
        remedies.extend((!ranked.is_empty()).then_some(Remedy::UnfoldCertain));
        remedies.extend(splits);
        remedies.extend(unrelated.iter().map(unfold));
        remedies.extend(may_alias.then_some(Remedy::Alias));
        remedies
    }
}
