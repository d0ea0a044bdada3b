//! Checks a circuit against the evaluator of terms, which works however hard the query is.

use super::circuit::{Gate, Wire};
use super::encode::{Encoding, as_number};
use super::netlist::{Block, NEVER, Netlist, read};
use super::plan::Plan;
use super::sat::Sat;
use super::{Verdict, Watch, Work};
use crate::Term;
use crate::numbers::Number;
use crate::term::Memo;

/// As many as one lane of a simulation has.
const ASSIGNMENTS: usize = u64::BITS as usize;

impl Plan<'_> {
    /// Says which term's wires have other values than the term, if some do under these assignments
    /// to the symbols.
    pub fn audit_encoding(&self, assignments: &[Vec<Term>]) -> Option<String> {
        let encoding = Encoding::new(self, Work::BRIEF.gates, Watch::default())?;
        assignments.chunks(ASSIGNMENTS).find_map(|some| self.audit_lane(&encoding, some))
    }

    fn audit_lane(&self, encoding: &Encoding, assignments: &[Vec<Term>]) -> Option<String> {
        let evaluated: Vec<_> = assignments.iter().map(|values| self.evaluate(values)).collect();
        let gates = &encoding.circuit.gates;
        let mut simulated: Vec<Block> = vec![NEVER; gates.len()];
        for (assignment, run) in assignments.iter().zip(0..) {
            let inputs = encoding.inputs_for(self, assignment);
            for (at, block) in simulated.iter_mut().enumerate() {
                block[0] |= u64::from(encoding.is_true(Wire::of_gate(at), &inputs)) << run;
            }
        }
        for (at, gate) in gates.iter().enumerate().filter(|it| !matches!(it.1, Gate::Input(_))) {
            simulated[at] = gate.simulate(&simulated);
        }
        evaluated.iter().zip(assignments).zip(0..).find_map(|((values, assignment), run)| {
            let is_true = |wire: Wire| read(&simulated, wire)[0] >> run & 1 == 1;
            let is_wrong = |at: &usize| {
                let (word, Some(value)) = (&encoding.words[*at], &values[*at]) else {
                    return false;
                };
                let is_whole = self.steps[*at].bounds.width == Some(word.len() as u32);
                is_whole && super::words::value(word, is_true) != *value
                    || word.iter().zip(0..).any(|(wire, at)| is_true(*wire) != value.bit(at))
            };
            let term = self.steps[(0..self.steps.len()).find(is_wrong)?].term;
            Some(format!("the gates of {term:?} are wrong for {assignment:?}"))
        })
    }

    /// The value of each step, unless a constraint on it or below it is broken.
    fn evaluate(&self, assignment: &[Term]) -> Vec<Option<Number>> {
        let (mut values, memo) = (Vec::<Option<Number>>::new(), &mut Memo::default());
        for step in &self.steps {
            let mut look_up = |symbol: crate::Variable| assignment.get(symbol.id as usize).cloned();
            let value = as_number(&step.term.substitute_with(&mut look_up, memo)).filter(|value| {
                step.operands.iter().all(|operand| values[*operand].is_some())
                    && step.stated.as_ref().is_none_or(|stated| stated.contains(value))
            });
            values.push(value);
        }
        values
    }

    /// Whether CaDiCaL soon finds a model of the circuit as it was made, with no sweep.
    pub fn has_plain_model(&self) -> bool {
        let Some(encoding) = Encoding::new(self, Work::BRIEF.gates, Watch::default()) else {
            return false;
        };
        let netlist = Netlist::new(&encoding.circuit, &encoding.required);
        let sat = Sat::new(&netlist, Watch::default());
        let verdict = sat.map(|mut sat| sat.solve(&netlist, &[], Work::BRIEF.conflicts));
        matches!(verdict, Some(Verdict::Satisfiable(_)))
    }
}
