//! Loops with invariants. A round owns the invariant's heap; the rest waits outside as a frame.

use std::collections::BTreeSet;
use std::sync::Arc;

use gillie_gil::{Domain, Invariant, Kind, Span};

use gillie_solver::Term;

use super::bindings::Bindings;
use super::calls::{Entered, Entrance, Start};
use super::explain::Duty;
use super::failure::{Failure, Why, all_of};
use super::state::{Instance, Proof};
use super::termination::Loop;
use super::walk::Walk;
use crate::code::{Body, Slot};
use crate::stop::Reason;
use crate::{Context, Fault, Memory, sentence};

/// The commands that can lead back to a loop's head, and the variables that they assign.
pub(super) struct Region {
    head: usize,
    inside: Vec<bool>,
    assigned: BTreeSet<Slot>,
}

impl Region {
    fn of<M: Memory>(body: &Body<M>, head: usize, end: usize) -> Region {
        let commands = head..end.clamp(head + 1, body.instructions.len());
        let mut sources = vec![Vec::new(); commands.len()];
        for at in commands.clone() {
            let successors =
                body.instructions[at].successors(at).filter(|next| commands.contains(next));
            successors.for_each(|next| sources[next - head].push(at));
        }
        let mut region =
            Region { head, inside: vec![false; commands.len()], assigned: BTreeSet::new() };
        let mut waiting = vec![head];
        while let Some(at) = waiting.pop() {
            if !std::mem::replace(&mut region.inside[at - head], true) {
                region.assigned.extend(body.instructions[at].target());
                waiting.extend(&sources[at - head]);
            }
        }
        region
    }

    fn contains(&self, at: usize) -> bool {
        at.checked_sub(self.head).and_then(|index| self.inside.get(index)) == Some(&true)
    }
}

/// A loop that a path is in.
#[derive(Clone)]
pub(super) struct Round<'c, M> {
    region: Arc<Region>,
    depth: u32,
    frame: M,
    framed: Vec<Instance<'c>>,
    /// The logical variables that mean the same in every round.
    fixed: Bindings,
    /// The assigned variables that the round began by taking to be initialised.
    initialised: Vec<Slot>,
    start: Start<'c>,
    pub(super) has_variant: bool,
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
        // What a round began without, it must not end by relying on.
        for slot in round.iter().flat_map(|round| {
            round.region.assigned.iter().filter(|slot| !round.initialised.contains(slot))
        }) {
            proof.run.frame.variables[*slot as usize] = None;
        }
        let (prover, entrances) = (self.prover, [entrance(&proof)]);
        let duty = Duty::Invariant { span, again: round.is_some() };
        let entered = self.must(proof, duty, |proof| {
            prover.enter(proof, &entrances, round.as_ref().map(|round| &round.start))
        });
        if let Some(round) = round {
            entered.into_iter().for_each(|entered| self.end_round(entered, &round, span));
            return Vec::new();
        }
        let mut begun = Vec::new();
        for Entered { matched, .. } in entered {
            let mut proof = matched.proof;
            let region = Arc::new(Region::of(proof.run.frame.body, at, invariant.end));
            let initialised = forget_variables(&mut proof, &region);
            let shared = proof.run.memory.shared();
            let frame = std::mem::replace(&mut proof.run.memory, shared);
            let framed: Vec<_> =
                proof.folded.extract_if(.., |instance| !instance.definition.pure).collect();
            proof.relied.push((invariant.assertion.span, "this invariant".to_owned()));
            let entrance = entrance(&proof);
            for (mut proof, _, start) in
                self.must(proof, Duty::Command, |proof| prover.begin_round(proof, entrance))
            {
                proof.rounds.push(Round {
                    region: region.clone(),
                    depth,
                    frame: frame.clone(),
                    framed: framed.clone(),
                    fixed: fixed.clone(),
                    initialised: initialised.clone(),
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
        let spoilt = round.initialised.iter().map(|slot| *slot as usize).find(|slot| {
            frame.variables[*slot].as_ref().is_none_or(|value| !is_initialised(cx, value))
        });
        if let Some(slot) = spoilt {
            let name = frame.body.variables[slot].in_source();
            let message = sentence![format!(
                "`{name}` has a value when this loop is reached, but may be uninitialised after a round"
            )];
            self.fail(
                Failure::new(proof.clone(), Why::Fault(Fault::new(Kind::Invariant, message))),
                Duty::Command,
            );
        }
        let measures: BTreeSet<_> =
            descents.iter().filter(|(old, new)| old == new).map(|(measure, _)| *measure).collect();
        let must_end = self.must_end(&proof);
        let key = (self.case.1, proof.run.frame.body.procedure, proof.run.frame.at);
        let known = self.proved.evidence.loops.entry(key).or_insert_with(|| Loop {
            span,
            measures: measures.clone(),
            has_variant: round.has_variant,
            must_end,
        });
        known.measures.retain(|measure| measures.contains(measure));
        known.must_end |= must_end;
        self.leftovers(&mut proof, span, "the invariant");
        self.proved.ledger.census.end(crate::ending::PathEnd::Finished);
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
        proof.folded.splice(0..0, round.framed.iter().cloned());
        let sides = proof.each_side(|proof| {
            let mut memory = proof.run.memory.clone();
            memory.compose(&mut proof.run.cx, &round.frame)?;
            proof.run.memory = memory;
            Ok(())
        });
        let joined = all_of(sides, |(proof, end)| match end {
            Ok(()) => Ok(vec![proof]),
            Err(Reason::Fault(fault)) if !fault.kind.is_gap() => Ok(Vec::new()),
            Err(reason) => Err(Failure::new(proof, Why::of_reason(reason))),
        });
        Ok(joined.map_err(|failure| self.fail(failure, Duty::Command)).unwrap_or_default())
    }
}

/// Replaces each assigned variable by a symbol, and lists those. One that may have no value yet is
/// left without, which is the worst that it can be.
fn forget_variables<M: Memory>(proof: &mut Proof<'_, M>, region: &Region) -> Vec<Slot> {
    let mut initialised = Vec::new();
    for &slot in &region.assigned {
        let name = &proof.run.frame.body.variables[slot as usize];
        let forgotten = match &proof.run.frame.variables[slot as usize] {
            None => None,
            Some(_) if name.is_temporary() => None,
            Some(value) if !is_initialised(&mut proof.run.cx, value) => Some(Term::Uninit),
            Some(_) => {
                initialised.push(slot);
                Some(proof.fresh(Domain::Any, name))
            }
        };
        proof.run.frame.variables[slot as usize] = forgotten;
    }
    initialised
}

fn is_initialised(cx: &mut Context, value: &Term) -> bool {
    value.as_partial().is_none_or(|(_, unset)| cx.proves(&unset.equals(&Term::Int(0))))
}
