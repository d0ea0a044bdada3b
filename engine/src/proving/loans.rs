//! Loans: memory that may be read and not written.
//!
//! Two loans may overlap, so the borrower holds each in a memory of its own. An action that misses is
//! tried again as one that reads from a loan. The lender shows that it holds the loan beside all
//! that it hands over, and keeps it.

use gillie_gil::{Assertion, Kind};

use super::Prover;
use super::bindings::Bindings;
use super::consume::Matched;
use super::failure::{Attempt, Failure, first_success, unsupported};
use super::produce::Origin;
use super::state::Proof;
use crate::code::Instruction;
use crate::stop::Reason;
use crate::{Fault, Memory, Sentence, Step, Stop, sentence};

impl<'c, M: Memory> Prover<'c, M> {
    pub(super) fn borrow(
        &self,
        mut proof: Proof<'c, M>,
        bindings: Bindings,
        lent: &'c Assertion,
    ) -> Attempt<'c, M, (Proof<'c, M>, Bindings)> {
        let loan = proof.loans.len();
        // It may be of a constant, so it starts with none that it could clash with.
        proof.loans.push(proof.run.memory.lendable().shared());
        proof.look_at(Some(loan));
        let mut paths = self.produce(proof, bindings, lent, Origin::Unknown)?;
        paths.retain_mut(|(proof, _)| {
            proof.look_at(None);
            let apart = proof.loans[loan].clone().compose(&mut proof.run.cx, &proof.run.memory);
            !apart.is_err_and(|stop| matches!(*stop.0, Reason::Vanish))
        });
        Ok(paths)
    }

    /// Finds a loan in what is owned, or else in one of the path's own loans.
    pub(super) fn lend(
        &self,
        proof: Proof<'c, M>,
        bindings: &Bindings,
        lent: &'c Assertion,
    ) -> Attempt<'c, M, Matched<'c, M>> {
        let sources = std::iter::once(None).chain((0..proof.loans.len()).rev().map(Some));
        let attempts = sources.map(|source| {
            let mut lender = proof.clone();
            lender.look_at(source);
            lender.run.memory = lender.run.memory.lendable();
            self.consume(lender, bindings, lent)
        });
        let none = || Err(Failure::new(proof.clone(), unsupported("nothing can be lent here")));
        let mut found = first_success(attempts).unwrap_or_else(none)?;
        found.iter_mut().for_each(|matched| matched.proof.hold_as(&proof));
        Ok(found)
    }
}

impl<M: Memory> Proof<'_, M> {
    /// Completes an instruction that has just missed, if it only reads from a loan.
    pub(super) fn read_from_loan(&mut self, miss: Stop) -> Step<()> {
        let run = &mut self.run;
        let (Instruction::Action { action, .. }, Reason::Missing { access, .. }) =
            (run.frame.instruction(), &*miss.0)
        else {
            return Err(miss);
        };
        let mut loans = self.loans.iter().rev();
        let read = |loan| run.memory.execute_borrowing(&mut run.cx, loan, *action, &run.arguments);
        if let Some(result) = loans.find_map(read) {
            run.complete(result?);
            return Ok(());
        }
        let would_change = |loan: &M| {
            let mut both = run.memory.clone();
            let cx = &mut run.cx.clone();
            both.compose(cx, loan).is_ok() && both.execute(cx, *action, &run.arguments).is_ok()
        };
        if !self.loans.iter().any(would_change) {
            return Err(miss);
        }
        let lent = sentence![", which is only lent with `const`, for reading"];
        Err(Fault::new(Kind::MissingResource, Sentence([&access.0[..], &lent.0].concat())).into())
    }
}
