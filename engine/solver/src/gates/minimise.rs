//! Brings the symbols of a model nearest to 0, one bit at a time, in one incremental SAT solver.
//!
//! Each bit is a question under the assumption of those before it. A bit that takes too many
//! conflicts keeps its value, so a hard query costs little more than its first model did.

use super::circuit::{Gate, Wire};
use super::encode::Encoding;
use super::netlist::Netlist;
use super::plan::Plan;
use super::sat::Sat;
use super::words::{sign, value};
use super::{Verdict, Watch, Work};
use crate::Term;
use crate::query::Outcome;

const CONFLICTS_PER_BIT: i32 = 300;
/// After so many bits have been too hard, the others get few conflicts.
const MOST_HARD_BITS: u32 = 3;
const FEW_CONFLICTS: i32 = 10;

struct Minimiser<'a> {
    encoding: &'a Encoding,
    netlist: Netlist,
    sat: Sat<'a>,
    /// By the number of an input, its wire in the netlist if any constraint reads it.
    places: Vec<Option<Wire>>,
    hard_bits: u32,
}

/// A value for each input, which together satisfy the circuit, and the wires that are to stay true.
#[derive(Clone)]
struct Candidate {
    inputs: Vec<bool>,
    assumed: Vec<Wire>,
}

impl Plan<'_> {
    /// A model in which these integer symbols have in turn the values nearest 0, starting from any
    /// model. Of two that are as near it takes the positive.
    pub fn minimise(&self, model: &[Term], symbols: &[Term], watch: Watch) -> Outcome {
        self.try_to_minimise(model, symbols, watch).unwrap_or(Outcome::Undecided)
    }

    fn try_to_minimise(&self, model: &[Term], symbols: &[Term], watch: Watch) -> Option<Outcome> {
        let encoding = &Encoding::new(self, Work::BRIEF.gates, watch)?;
        let netlist = Netlist::new(&encoding.circuit, &encoding.required).swept(watch)?;
        let mut places = vec![None; encoding.circuit.input_count()];
        for (at, gate) in netlist.gates.iter().enumerate() {
            if let Gate::Input(number) = gate {
                places[*number as usize] = Some(Wire::of_gate(at));
            }
        }
        let sat = Sat::new(&netlist, watch)?;
        let mut minimiser = Minimiser { encoding, netlist, sat, places, hard_bits: 0 };
        let mut best = Candidate { inputs: encoding.inputs_for(self, model), assumed: Vec::new() };
        // CaDiCaL goes on from its last model, so it is shown the first.
        let given = minimiser.places.iter().zip(&best.inputs);
        let given: Vec<Wire> =
            given.filter_map(|(place, truth)| Some((*place)?.negated_if(!truth))).collect();
        minimiser.sat.solve(&minimiser.netlist, &given, FEW_CONFLICTS);
        for word in symbols.iter().filter_map(|it| Some(&encoding.words[*self.positions.get(it)?]))
        {
            let size =
                |it: &Candidate| value(word, |wire| encoding.is_true(wire, &it.inputs)).abs();
            let positive = minimiser.nearest_with_sign(&best, word, false);
            let is_zero = positive.as_ref().is_some_and(|it| size(it).is(0));
            let negative =
                if is_zero { None } else { minimiser.nearest_with_sign(&best, word, true) };
            best = positive.into_iter().chain(negative).min_by_key(size)?;
            best.assumed.drain(..).for_each(|wire| minimiser.sat.require(wire));
        }
        Some(self.query.validated(encoding.decode(self, &best.inputs)))
    }
}

impl Minimiser<'_> {
    fn nearest_with_sign(
        &mut self,
        start: &Candidate,
        word: &[Wire],
        is_negative: bool,
    ) -> Option<Candidate> {
        let mut candidate = start.clone();
        if !self.prefer(&mut candidate, &[sign(word).negated_if(!is_negative)]) {
            return None;
        }
        let wanted = word.iter().rev().filter(|wire| !wire.is_constant());
        let wanted: Vec<Wire> = wanted.map(|wire| wire.negated_if(!is_negative)).collect();
        let mut rest = &wanted[..];
        // Most bits can be cleared, so it tries runs, which double after a success.
        let mut run = rest.len();
        while let Some(first) = rest.first() {
            run = run.min(rest.len());
            if self.prefer(&mut candidate, &rest[..run]) {
                (rest, run) = (&rest[run..], 2 * run);
            } else if run > 1 {
                run = if self.encoding.is_true(*first, &candidate.inputs) { run / 2 } else { 1 };
            } else {
                self.prefer(&mut candidate, &[!*first]);
                rest = &rest[1..];
            }
        }
        Some(candidate)
    }

    /// Makes and keeps these inputs or constants true, if that is found to be possible.
    fn prefer(&mut self, candidate: &mut Candidate, wires: &[Wire]) -> bool {
        let encoding = self.encoding;
        let number = |wire: &Wire| encoding.input_number(*wire);
        let place = |wire: &Wire| Some(self.places[number(wire)?]?.negated_if(wire.is_negated()));
        let assumed: Vec<Wire> =
            candidate.assumed.iter().copied().chain(wires.iter().filter_map(place)).collect();
        let is_met =
            |wire: &Wire| place(wire).is_none() || encoding.is_true(*wire, &candidate.inputs);
        if wires.contains(&Wire::FALSE) {
            return false;
        }
        if !wires.iter().all(is_met) {
            let conflicts =
                if self.hard_bits < MOST_HARD_BITS { CONFLICTS_PER_BIT } else { FEW_CONFLICTS };
            let verdict = self.sat.solve(&self.netlist, &assumed, conflicts);
            self.hard_bits += u32::from(verdict == Verdict::Unknown);
            let Verdict::Satisfiable(true_inputs) = verdict else { return false };
            let read = candidate.inputs.iter_mut().zip(&self.places).filter(|it| it.1.is_some());
            read.for_each(|(input, _)| *input = false);
            true_inputs.iter().for_each(|number| candidate.inputs[*number as usize] = true);
        }
        for wire in wires {
            number(wire).into_iter().for_each(|at| candidate.inputs[at] = !wire.is_negated());
        }
        candidate.assumed = assumed;
        true
    }
}
