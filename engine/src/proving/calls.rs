//! Uses a specification in place of a procedure's body or a lemma's proof.
//!
//! It consumes the first precondition that holds, leaves the rest of the heap as the frame, and
//! produces each postcondition of that case on a path of its own.

use gillie_gil::{Name, Span};
use gillie_solver::Term;

use super::bindings::{Bindings, Key};
use super::consume::Matched;
use super::entrance::{Entered, Entrance};
use super::explain::Obligation;
use super::produce::Origin;
use super::state::Proof;
use super::termination::Call;
use super::unit::Unit;
use super::walk::Walk;
use crate::Memory;
use crate::ending::PathEnd;

impl<'c, M: Memory> Walk<'_, 'c, M> {
    /// The paths after a call or an `apply`, each with the variables of the specification.
    pub(super) fn use_specification(
        &mut self,
        mut proof: Proof<'c, M>,
        callee: Unit,
        arguments: &[Term],
        span: Span,
    ) -> Vec<(Proof<'c, M>, Bindings)> {
        let (prover, units) = (self.prover, &self.prover.logic.units);
        let (cases, parameters) = (units.cases(callee), units.parameters(callee));
        let typed: Vec<_> =
            arguments.iter().cloned().zip(parameters.iter().map(|(_, domain)| *domain)).collect();
        let start = self.start.clone().filter(|_| units.in_one_group(self.case.0, callee));
        let mut after: Vec<(Proof<'c, M>, Bindings)> = Vec::new();
        proof.set_variables_aside();
        let admitted = self.must(proof, Obligation::Command, |proof| prover.admit(proof, &typed));
        for (proof, arguments) in self.surviving(admitted) {
            let bindings =
                Bindings::of_parameters(parameters.iter().map(|(name, _)| *name), &arguments);
            let entrances = cases.iter().map(|case| Entrance {
                assertion: &case.precondition,
                variant: case.variant.as_ref(),
                bindings: bindings.clone(),
            });
            let entrances: Vec<_> = entrances.collect();
            let obligation = Obligation::Precondition { callee, span };
            for Entered { matched, index, descents } in self
                .must(proof, obligation, |proof| prover.enter(proof, &entrances, start.as_ref()))
            {
                let Matched { mut proof, mut bindings, .. } = matched;
                let must_end = self.must_end(&proof);
                self.proved.evidence.calls.push(Call {
                    span,
                    from: self.case,
                    to: (callee, index),
                    descents,
                    must_end,
                });
                if units.lemma(callee).is_none() {
                    let name = units.name(callee);
                    proof
                        .relied
                        .push((units.span(callee), format!("the specification of `{name}`")));
                    let result = proof.fresh(
                        prover.code.procedure(callee.procedure()).result,
                        &Name::from(format!("{name}_result")),
                    );
                    bindings.bind(Key::returned(), result);
                }
                self.fork(&proof, cases[index].postconditions.len(), PathEnd::Excluded);
                for postcondition in &cases[index].postconditions {
                    let produce = |proof| {
                        prover.produce(proof, bindings.clone(), postcondition, Origin::Unknown)
                    };
                    after.extend(self.suppose(proof.clone(), Obligation::Command, produce));
                }
            }
        }
        after.iter_mut().for_each(|(proof, _)| proof.restore_variables());
        after
    }
}
