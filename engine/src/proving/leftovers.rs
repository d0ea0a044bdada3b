//! Heap that is still held when an assertion has taken all that it names.

use gillie_gil::{Kind, Span};

use super::Prover;
use super::predicates::Instance;
use super::state::Proof;
use super::walk::Walk;
use crate::findings::Names;
use crate::{Finding, Memory, Message, Piece, Resource};

/// How far a predicate is unfolded to see that it owns nothing, as an empty list does.
const UNFOLDINGS: u32 = 4;

impl<'c, M: Memory> Walk<'_, 'c, M> {
    /// Warns of heap that `assertion`, just matched at `span`, did not take.
    pub(super) fn leftovers(&mut self, proof: &mut Proof<'c, M>, span: Span, assertion: &str) {
        let leaks = proof.run.memory.leaks(&mut proof.run.cx, None);
        if leaks.is_empty()
            && !proof.folded.iter().any(Instance::is_owned)
            && proof.ranges.is_empty()
        {
            return;
        }
        let names = proof.names(&self.entry);
        let mut found = Vec::new();
        for leak in leaks {
            found.push((leak.site, names.message(&leak.what)));
        }
        let spatial = proof.folded.iter().enumerate().filter(|(_, instance)| instance.is_owned());
        for (index, instance) in spatial {
            let mut alone = proof.emptied();
            alone.folded = vec![proof.folded[index].clone()];
            if self.prover.may_own_heap(alone, UNFOLDINGS) {
                found.push((
                    None,
                    Message(vec![Piece::Assertion(Names::assertion([instance.conjunct(&names)]))]),
                ));
            }
        }
        for range in proof.ranges.iter().filter(|it| it.loan.is_none()) {
            let mut alone = proof.emptied();
            alone.ranges.push(range.clone());
            if self.prover.may_own_heap(alone, UNFOLDINGS) {
                found.push((
                    None,
                    Message(vec![Piece::Assertion(Names::assertion([range.conjunct(&names)]))]),
                ));
            }
        }
        for (site, mut message) in found {
            message.0.push(Piece::Text(format!(
                " is left over: it is not freed, and {assertion} does not hand it on"
            )));
            let related =
                site.map(|_| (span, "it is still held here".into())).into_iter().collect();
            self.proved.ledger.add(
                &proof.run.trail,
                Finding { related, ..Finding::new(Kind::Leak, site.unwrap_or(span), message) },
            );
        }
    }
}

impl<'c, M: Memory> Prover<'c, M> {
    /// Whether a path that was [emptied](Proof::emptied) may hold something again.
    pub(super) fn has_leftovers(&self, proof: &Proof<'c, M>) -> bool {
        let cx = &mut proof.run.cx.clone();
        let is_something = |resource: &Resource| {
            // What can be taken from a memory that owns nothing is nothing, as an empty array is.
            let predicate = Self::core_predicate(cx, resource.predicate);
            predicate
                .and_then(|it| proof.run.memory.shared().consume(cx, it, &resource.ins))
                .is_err()
        };
        proof.own_resources().iter().any(is_something)
            || self.may_own_heap(proof.clone(), UNFOLDINGS)
    }

    /// Whether some unfolding of what is held owns memory. Past `depth` unfoldings it says so.
    fn may_own_heap(&self, mut proof: Proof<'c, M>, depth: u32) -> bool {
        if !proof.run.memory.leaks(&mut proof.run.cx, None).is_empty() {
            return true;
        }
        let unfolded = |cases: Vec<(Proof<'c, M>, _)>| cases.into_iter().map(|it| it.0).collect();
        let range = proof.ranges.iter().position(|it| it.loan.is_none());
        let cases = match (proof.folded.iter().position(Instance::is_owned), range) {
            (None, None) => return false,
            _ if depth == 0 => None,
            (Some(index), _) => self.unfold(proof, index).ok().map(unfolded),
            (None, Some(range)) => self.open_first(proof, range).ok(),
        };
        cases.is_none_or(|cases: Vec<_>| {
            cases.into_iter().any(|proof| self.may_own_heap(proof, depth - 1))
        })
    }
}
