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
use super::matchable::given_variables;
use super::produce::Origin;
use super::state::Proof;
use super::termination::{Call, Endless, Loop};
use super::unit::Unit;
use super::walk::Walk;
use crate::Memory;
use crate::code::{Callee, Instruction};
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
        let takes_values = cases.iter().any(|case| given_variables(case).next().is_some());
        let given =
            if takes_values { std::mem::take(&mut proof.given) } else { Bindings::default() };
        let is_type =
            units.lemma(callee).is_none() && prover.code.procedure(callee.procedure()).is_type();
        let is_direct = || {
            !matches!(
                proof.run.frame.instruction(),
                Instruction::Call { callee: Callee::Through(_), .. }
            )
        };
        let is_relied_on = !is_type || is_direct();
        if is_type {
            self.note_unknown_call(&proof, span);
        }
        proof.set_variables_aside();
        let admitted = self.must(proof, Obligation::Command, |proof| prover.admit(proof, &typed));
        for (proof, arguments) in self.surviving(admitted) {
            let bindings =
                Bindings::of_parameters(parameters.iter().map(|(name, _)| *name), &arguments);
            let entrances = cases.iter().map(|case| Entrance {
                assertion: &case.precondition,
                variant: case.variant.as_ref(),
                bindings: (given_variables(case)
                    .filter_map(|key| Some((key.clone(), given.get(&key)?.clone()))))
                .chain(bindings.iter().map(|(key, value)| (key.clone(), value.clone())))
                .collect(),
            });
            let entrances: Vec<_> = entrances.collect();
            let obligation = Obligation::Precondition { callee, span };
            for Entered { matched, index, descents } in self
                .must(proof, obligation, |proof| prover.enter(proof, &entrances, start.as_ref()))
            {
                let Matched { mut proof, mut bindings, .. } = matched;
                let must_end = self.must_end(&proof);
                let call = Call { span, from: self.case, to: (callee, index), descents, must_end };
                self.proved.evidence.calls.extend(is_relied_on.then_some(call));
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

    /// A call through a pointer counts as a loop with no measure.
    fn note_unknown_call(&mut self, proof: &Proof<'c, M>, span: Span) {
        let (frame, must_end) = (&proof.run.frame, self.must_end(proof));
        let call = Loop { span, measures: Default::default(), sort: Endless::Call, must_end };
        let key = (self.case.1, frame.body.procedure, frame.at);
        self.proved.evidence.loops.entry(key).or_insert(call).must_end |= must_end;
    }
}
