//! Loops with invariants. A round owns the invariant's heap; the rest waits outside as a frame.
//!
//! A round begins in every state in which the invariant was shown. So a variable that the loop
//! assigns, and that may have no value on arrival, is either tried both with a value and without, or
//! is taken away before the invariant is shown.

use std::collections::BTreeSet;
use std::sync::Arc;

use gillie_gil::{Conjunct, Domain, ExprKind, Invariant, Kind, Span, Unary};
use gillie_solver::Term;

use super::entrance::{Entered, Entrance};
use super::explain::Obligation;
use super::failure::{Failure, Why, all_of};
use super::rounds::{Assigned, Region, Round};
use super::state::Proof;
use super::termination::{Endless, Loop};
use super::walk::Walk;
use crate::code::Slot;
use crate::ending::PathEnd;
use crate::{Context, Fault, Memory, sentence};

/// How many variables that may have no value are tried both ways. Each doubles the rounds.
const MOST_HALF_SET: usize = 6;

impl Assigned {
    fn of<M: Memory>(proof: &mut Proof<'_, M>, region: &Region, invariant: &Invariant) -> Assigned {
        let conjuncts = invariant.assertion.conjuncts.iter();
        let mut named = BTreeSet::new();
        for operand in conjuncts.filter(|it| !allows_no_value(it)).flat_map(|it| it.kind.operands())
        {
            operand.walk(&mut |part| {
                if let ExprKind::Variable(name) = &part.kind {
                    named.insert(name);
                }
            });
        }
        let (frame, cx) = (&proof.run.frame, &mut proof.run.cx);
        let mut assigned = Assigned::default();
        for &slot in &region.assigned {
            let (name, value) =
                (&frame.body.variables[slot as usize], &frame.variables[slot as usize]);
            if name.is_temporary() {
                assigned.unset.push(slot);
            } else if value.as_ref().is_some_and(|value| is_initialised(cx, value)) {
                assigned.initialised.push(slot);
            } else if named.contains(name) && assigned.half_set.len() < MOST_HALF_SET {
                assigned.half_set.push(slot);
            } else {
                assigned.unset.push(slot);
            }
        }
        assigned
    }

    /// The path with a symbol in each variable that has a value, for each choice of those.
    fn forgotten<'c, M: Memory>(&self, mut proof: Proof<'c, M>) -> Vec<Proof<'c, M>> {
        let renew = |proof: &mut Proof<'c, M>, slot: Slot| {
            let symbol = proof.fresh(Domain::Any, &proof.run.frame.body.variables[slot as usize]);
            proof.run.frame.variables[slot as usize] = Some(symbol);
        };
        self.initialised.iter().for_each(|slot| renew(&mut proof, *slot));
        let mut cases = vec![proof];
        for &slot in &self.half_set {
            let mut unset = cases.clone();
            unset.iter_mut().for_each(|proof| clear(proof, slot));
            cases.iter_mut().for_each(|proof| renew(proof, slot));
            cases.append(&mut unset);
        }
        cases
    }
}

/// Whether it asks if a variable has a value, as the types that C adds to an invariant do.
fn allows_no_value(conjunct: &Conjunct) -> bool {
    let mut asks = false;
    for operand in conjunct.kind.operands() {
        operand.walk(&mut |part| asks |= matches!(part.kind, ExprKind::Unary(Unary::Holds, _)));
    }
    asks
}

/// Takes a variable's value away. One that could be copied before still can.
fn clear<M: Memory>(proof: &mut Proof<'_, M>, slot: Slot) {
    let frame = &mut proof.run.frame;
    let (name, value) = (&frame.body.variables[slot as usize], &mut frame.variables[slot as usize]);
    *value = (value.is_some() && !name.is_temporary()).then_some(Term::Uninit);
}

impl<'c, M: Memory> Walk<'_, 'c, M> {
    /// The paths that begin a round, on arrival at a loop. At the end of a round there are none.
    pub(super) fn at_invariant(
        &mut self,
        mut proof: Proof<'c, M>,
        invariant: &'c Invariant,
        span: Span,
    ) -> Vec<Proof<'c, M>> {
        let (at, depth) = (proof.run.frame.at, proof.run.depth);
        let round = proof
            .rounds
            .iter()
            .next()
            .filter(|round| round.depth == depth && round.region.head == at)
            .cloned();
        let fixed = round
            .as_ref()
            .map_or_else(|| proof.scope().without(&invariant.binders), |round| round.fixed.clone());
        let entrance = |proof: &Proof<'c, M>| Entrance {
            assertion: &invariant.assertion,
            variant: invariant.variant.as_ref(),
            bindings: proof.with_variables(fixed.clone()),
        };
        let (region, assigned) = match &round {
            Some(round) => (round.region.clone(), round.assigned.clone()),
            None => {
                let region = Arc::new(Region::of(proof.run.frame.body, at, invariant.end));
                let assigned = Assigned::of(&mut proof, &region, invariant);
                (region, assigned)
            }
        };
        assigned.unset.iter().for_each(|slot| clear(&mut proof, *slot));
        let (prover, entrances) = (self.prover, [entrance(&proof)]);
        let obligation = Obligation::Invariant { span, again: round.is_some() };
        let (complaints, arrived) = (self.complaints.len(), round.as_ref().map(|_| proof.clone()));
        let entered = self.must(proof, obligation, |proof| {
            prover.enter(proof, &entrances, round.as_ref().map(|round| &round.start))
        });
        if let Some((complaint, proof)) = self.complaints.get_mut(complaints).zip(arrived) {
            complaint.explain_with(prover.unbound_in(&proof, &entrances[0]));
        }
        if let Some(round) = round {
            entered.into_iter().for_each(|entered| self.end_round(entered, &round, span));
            return Vec::new();
        }
        let mut begun = Vec::new();
        for Entered { matched, .. } in entered {
            let mut proof = matched.proof;
            let shared = proof.run.memory.shared();
            let frame = std::mem::replace(&mut proof.run.memory, shared);
            let framed: Vec<_> = proof.folded.extract_if(.., |it| it.is_owned()).collect();
            let ranges: Vec<_> = proof.ranges.extract_if(.., |it| it.loan.is_none()).collect();
            let loans = proof.loans.len();
            proof.relied.push((invariant.assertion.span, "this invariant".to_owned()));
            let begin = |proof| {
                all_of(assigned.forgotten(proof), |proof| {
                    let entrance = entrance(&proof);
                    prover.begin_round(proof, entrance)
                })
            };
            for (mut proof, _, start) in self.suppose(proof, Obligation::Command, begin) {
                proof.rounds.push(Round {
                    region: region.clone(),
                    depth,
                    frame: frame.clone(),
                    framed: framed.clone(),
                    ranges: ranges.clone(),
                    loans,
                    fixed: fixed.clone(),
                    assigned: assigned.clone(),
                    start,
                    has_variant: invariant.variant.is_some(),
                });
                proof.run.frame.at += 1;
                begun.push(proof);
            }
        }
        begun
    }

    fn end_round(&mut self, entered: Entered<'c, M>, round: &Round<'c, M>, span: Span) {
        let Entered { matched, descents, .. } = entered;
        let mut proof = matched.proof;
        let (frame, cx) = (&proof.run.frame, &mut proof.run.cx);
        let spoilt = round.assigned.initialised.iter().map(|slot| *slot as usize).find(|slot| {
            frame.variables[*slot].as_ref().is_none_or(|value| !is_initialised(cx, value))
        });
        if let Some(slot) = spoilt {
            let name = frame.body.variables[slot].in_source();
            let message = sentence![format!(
                "`{name}` has a value when this loop is reached, but may be uninitialised after a round"
            )];
            return self.fail(
                Failure::new(proof, Why::Fault(Fault::new(Kind::Invariant, message))),
                Obligation::Command,
            );
        }
        let measures: BTreeSet<_> =
            descents.iter().filter(|(old, new)| old == new).map(|(measure, _)| *measure).collect();
        let must_end = self.must_end(&proof);
        let key = (self.case.1, proof.run.frame.body.procedure, proof.run.frame.at);
        let known = self.proved.evidence.loops.entry(key).or_insert_with(|| Loop {
            span,
            measures: measures.clone(),
            sort: if round.has_variant { Endless::WithVariant } else { Endless::WithoutVariant },
            must_end,
        });
        known.measures.retain(|measure| measures.contains(measure));
        known.must_end |= must_end;
        self.leftovers(&mut proof, span, "the invariant");
        self.end(&proof, PathEnd::Finished);
    }

    /// Gives a path that has left a loop its frame back. It returns the path if it has left none.
    pub(super) fn leave_loop(
        &mut self,
        mut proof: Proof<'c, M>,
    ) -> Result<Vec<Proof<'c, M>>, Box<Proof<'c, M>>> {
        let (at, depth) = (proof.run.frame.at, proof.run.depth);
        let has_left = proof
            .rounds
            .iter()
            .next()
            .is_some_and(|round| round.depth == depth && !round.region.contains(at));
        let Some(round) = has_left.then(|| proof.rounds.pop()).flatten() else {
            return Err(Box::new(proof));
        };
        // What the loop borrowed may be a part of the frame.
        proof.loans.truncate(round.loans);
        proof.folded.retain(|it| it.loan < Some(round.loans));
        proof.ranges.retain(|it| it.loan < Some(round.loans));
        proof.folded.splice(0..0, round.framed.iter().cloned());
        proof.ranges.extend(round.ranges.iter().cloned());
        let compose = |proof: &mut Proof<'c, M>| {
            let mut memory = proof.run.memory.clone();
            memory.compose(&mut proof.run.cx, &round.frame)?;
            proof.run.memory = memory;
            Ok(())
        };
        Ok(self.must(proof, Obligation::Command, |proof| {
            all_of(proof.each_side(compose), |(proof, end)| match end {
                Ok(()) => Ok(vec![proof]),
                Err(reason) => Err(Failure::new(proof, Why::of_reason(reason))),
            })
        }))
    }
}

fn is_initialised(cx: &mut Context, value: &Term) -> bool {
    value.as_partial().is_none_or(|(_, unset)| cx.proves(&unset.equals(&Term::Int(0))))
}
