//! Heap that is still held when an assertion has taken all that it names.

use gillie_gil::{Kind, Span};

use super::Prover;
use super::state::Proof;
use super::walk::Walk;
use crate::findings::Names;
use crate::{Finding, Memory, Message, Piece};

/// How far a predicate is unfolded to see that it owns nothing, as an empty list does.
const UNFOLDINGS: u32 = 4;

impl<'c, M: Memory> Walk<'_, 'c, M> {
    /// Warns of heap that `assertion`, just matched at `span`, did not take.
    pub(super) fn leftovers(&mut self, proof: &mut Proof<'c, M>, span: Span, assertion: &str) {
        let leaks = proof.run.memory.leaks(&mut proof.run.cx, None);
        if leaks.is_empty() && proof.folded.iter().all(|instance| instance.definition.pure) {
            return;
        }
        let names = proof.names(&self.entry);
        let mut found = Vec::new();
        for leak in leaks {
            found.push((leak.site, names.message(&leak.what)));
        }
        let spatial =
            proof.folded.iter().enumerate().filter(|(_, instance)| !instance.definition.pure);
        for (index, instance) in spatial {
            let mut alone = proof.clone();
            alone.run.memory = alone.run.memory.shared();
            alone.folded = vec![proof.folded[index].clone()];
            if self.prover.may_own_heap(alone, UNFOLDINGS) {
                found.push((
                    None,
                    Message(vec![Piece::Assertion(Names::assertion([instance.conjunct(&names)]))]),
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
    /// Whether some unfolding of what is held owns memory. Past `depth` unfoldings it says so.
    fn may_own_heap(&self, mut proof: Proof<'c, M>, depth: u32) -> bool {
        if !proof.run.memory.leaks(&mut proof.run.cx, None).is_empty() {
            return true;
        }
        let Some(index) = proof.folded.iter().position(|instance| !instance.definition.pure) else {
            return false;
        };
        let cases = (depth > 0).then(|| self.unfold(proof, index).ok()).flatten();
        cases.is_none_or(|cases| {
            cases.into_iter().any(|(proof, _)| self.may_own_heap(proof, depth - 1))
        })
    }
}
