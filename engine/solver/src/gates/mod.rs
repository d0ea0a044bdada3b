//! Decides queries over bounded integers and floats by bit-blasting.
//!
//! A [`Plan`] sizes each term, and its encoding is a hashed circuit. The gates that the constraints
//! depend on are simulated, swept for equal gates, and at last given to decision diagrams and CaDiCaL.
//! All work is counted
//! in gates and conflicts, so an outcome depends on the query alone unless time runs out.

mod audit;
mod circuit;
mod diagram;
mod encode;
mod floats;
mod minimise;
mod netlist;
mod plan;
mod sat;
mod sweep;
mod words;

use encode::Encoding;
use netlist::Netlist;
pub(crate) use plan::{Plan, Shape};
use sat::Sat;

use crate::interrupts::Watch;
use crate::query::Outcome;

/// How much one attempt may spend.
#[derive(Clone, Copy)]
pub(crate) struct Work {
    gates: usize,
    conflicts: i32,
    /// How many gates it may simulate to try every assignment.
    simulation: u64,
    /// The steps of a decision diagram.
    diagram: usize,
}

impl Work {
    pub const QUICK: Work = Work { gates: 4_000, conflicts: 50, simulation: 20_000, diagram: 0 };
    /// Only trying every assignment.
    pub const SIMULATION: Work =
        Work { gates: 1 << 20, conflicts: 0, simulation: 3_000_000, diagram: 0 };
    pub const SLIGHT: Work = Work { conflicts: 100, ..Work::SIMULATION };
    pub const BRIEF: Work =
        Work { conflicts: 1_000, simulation: 20_000_000, diagram: 200_000, ..Work::SLIGHT };
    pub const MODERATE: Work =
        Work { conflicts: 20_000, simulation: 600_000_000, diagram: 1_500_000, ..Work::SLIGHT };
    pub const FULL: Work = Work { conflicts: 300_000, simulation: 8_000_000_000, ..Work::SLIGHT };
}

/// So many gates are simulated in about the time of one conflict.
const GATES_PER_CONFLICT: u64 = 10_000;
/// Starting CaDiCaL costs about as much as simulating so many gates, and each gate so often.
const COST_OF_STARTING: (u64, u64) = (200_000, 600);
const SMALL_CIRCUIT: usize = 4_000;

#[derive(PartialEq)]
enum Verdict {
    /// With the numbers of the inputs that are true.
    Satisfiable(Vec<u32>),
    Unsatisfiable,
    Unknown,
}

impl Verdict {
    fn or_else(self, next: impl FnOnce() -> Verdict) -> Verdict {
        if self == Verdict::Unknown { next() } else { self }
    }
}

/// The attempts on one query. Each goes on from where the last one stopped.
pub(crate) struct Attempts<'a> {
    plan: &'a Plan<'a>,
    watch: Watch<'a>,
    is_begun: bool,
    /// `None` once more work cannot help.
    open: Option<Problem<'a>>,
}

struct Problem<'a> {
    encoding: Encoding,
    netlist: Netlist,
    is_swept: bool,
    sat: Option<Sat<'a>>,
}

impl<'a> Attempts<'a> {
    pub fn new(plan: &'a Plan<'a>, watch: Watch<'a>) -> Attempts<'a> {
        Attempts { plan, watch, is_begun: false, open: None }
    }

    pub fn make(&mut self, work: Work) -> Outcome {
        if !std::mem::replace(&mut self.is_begun, true) {
            self.open = Encoding::new(self.plan, work.gates, self.watch).map(|encoding| {
                let netlist = Netlist::new(&encoding.circuit, &encoding.required);
                Problem { encoding, netlist, is_swept: false, sat: None }
            });
        }
        // No order of the inputs makes the diagram of a rounded result small.
        let work = if self.plan.shape.has_floats { Work { diagram: 0, ..work } } else { work };
        let Some(mut problem) = self.open.take() else { return Outcome::Undecided };
        let verdict =
            problem.simplify(work, self.watch).or_else(|| problem.search(work, self.watch));
        tracing::debug!(
            target: "solver",
            made = problem.encoding.circuit.gates.len(),
            kept = problem.netlist.gates.len(),
            inputs = problem.netlist.inputs,
            searched = problem.sat.is_some(),
            "gates"
        );
        match verdict {
            Verdict::Satisfiable(true_inputs) => {
                let mut inputs = vec![false; problem.encoding.circuit.input_count()];
                true_inputs.iter().for_each(|number| inputs[*number as usize] = true);
                self.plan.query.validated(problem.encoding.decode(self.plan, &inputs))
            }
            Verdict::Unsatisfiable => Outcome::Unsatisfiable,
            Verdict::Unknown => {
                self.open = Some(problem);
                Outcome::Undecided
            }
        }
    }
}

impl<'a> Problem<'a> {
    fn is_cheap_to_exhaust(&self, work: Work) -> bool {
        let cheap = COST_OF_STARTING.0 + COST_OF_STARTING.1 * self.netlist.gates.len() as u64;
        let most = if work.conflicts == 0 { work.simulation } else { cheap.min(work.simulation) };
        self.netlist.cost_of_exhausting() <= most
    }

    fn simulate(&self, work: Work, watch: Watch) -> Verdict {
        match &self.netlist {
            netlist if netlist.is_contradictory() => Verdict::Unsatisfiable,
            netlist if self.is_cheap_to_exhaust(work) => netlist.exhaust(watch),
            netlist => netlist.sample(),
        }
    }

    fn simplify(&mut self, work: Work, watch: Watch) -> Verdict {
        if self.is_swept {
            return Verdict::Unknown;
        }
        self.simulate(work, watch).or_else(|| {
            let swept = (work.conflicts > 0).then(|| self.netlist.swept(watch)).flatten();
            let Some(swept) = swept else { return Verdict::Unknown };
            (self.netlist, self.is_swept) = (swept, true);
            self.simulate(work, watch)
        })
    }

    fn search(&mut self, work: Work, watch: Watch<'a>) -> Verdict {
        let cost = self.netlist.cost_of_exhausting();
        if !self.is_swept {
            return Verdict::Unknown;
        }
        if cost <= work.simulation {
            // Many queries are easy for CaDiCaL, so it gets a part of the time that simulation takes.
            let conflicts = (cost / GATES_PER_CONFLICT / 4) as i32;
            return self.learn(conflicts, watch).or_else(|| self.netlist.exhaust(watch));
        }
        // A conflict costs more in a large circuit.
        let dearness = (self.netlist.gates.len() / SMALL_CIRCUIT).isqrt().max(1);
        let conflicts = work.conflicts / dearness as i32;
        // A large diagram takes longer to fail than most satisfiable queries take to solve.
        let first = if work.diagram > Work::BRIEF.diagram { conflicts / 4 } else { 0 };
        (if first > 0 { self.learn(first, watch) } else { Verdict::Unknown })
            .or_else(|| self.by_diagrams(work.diagram, watch))
            .or_else(|| self.learn(conflicts - first, watch))
    }

    /// Adders want the bits of one weight together, and tests of whole words want the words.
    fn by_diagrams(&self, steps: usize, watch: Watch) -> Verdict {
        let by_weight = |number: u32| (self.encoding.weights[number as usize], number);
        let by_words = || self.netlist.by_diagram(|number| number, steps / 2, watch);
        self.netlist.by_diagram(by_weight, steps, watch).or_else(by_words)
    }

    fn learn(&mut self, conflicts: i32, watch: Watch<'a>) -> Verdict {
        self.sat = self.sat.take().or_else(|| Sat::new(&self.netlist, watch));
        self.sat.as_mut().map_or(Verdict::Unknown, |sat| sat.solve(&self.netlist, &[], conflicts))
    }
}

#[cfg(test)]
mod tests {
    use super::circuit::{Circuit, Gate, Wire};
    use super::*;

    /// Gates with random operands, and their truths under each assignment, worked out apart.
    fn random_circuit(random: &mut fastrand::Rng) -> (Circuit, Vec<(Wire, u64)>) {
        let mut circuit = Circuit::new(usize::MAX);
        let column = |input: u32| (0..64).map(|row| (row >> input & 1) << row).sum();
        let mut wires: Vec<(Wire, u64)> = (0..6).map(|at| (circuit.input(), column(at))).collect();
        wires.push((Wire::FALSE, 0));
        for _ in 0..random.usize(1..40) {
            let [(a, x), (b, y), (c, z)] = [(); 3].map(|()| {
                let (wire, truths) = wires[random.usize(..wires.len())];
                if random.bool() { (!wire, !truths) } else { (wire, truths) }
            });
            let (gate, truths) = match random.u8(..6) {
                0 | 1 => (Gate::And([a, b]), x & y),
                2 | 3 => (Gate::Xor([a, b]), x ^ y),
                4 => (Gate::Mux([a, b, c]), x & y | !x & z),
                _ => (Gate::Majority([a, b, c]), x & y | x & z | y & z),
            };
            wires.push((circuit.add(gate), truths));
        }
        (circuit, wires)
    }

    #[test]
    fn every_method_agrees_with_the_truth_table() {
        let watch = Watch::default();
        for seed in crate::tests::seeds(2000) {
            let random = &mut fastrand::Rng::with_seed(seed);
            let (circuit, wires) = random_circuit(random);
            let required = &wires[wires.len() - random.usize(1..6)..];
            let solutions = required.iter().fold(u64::MAX, |all, (_, truths)| all & truths);
            let plain = Netlist::new(&circuit, &required.iter().map(|it| it.0).collect::<Vec<_>>());
            for netlist in [&plain.swept(watch).unwrap(), &plain] {
                for verdict in [
                    netlist.exhaust(watch),
                    netlist.by_diagram(|number| number, 10_000, watch),
                    Sat::new(netlist, watch).unwrap().solve(netlist, &[], 1000),
                ] {
                    let is_right = match verdict {
                        Verdict::Satisfiable(inputs) => {
                            solutions >> inputs.iter().map(|at| 1 << at).sum::<u32>() & 1 == 1
                        }
                        other => other == Verdict::Unsatisfiable && solutions == 0,
                    };
                    assert!(is_right, "seed {seed}");
                }
            }
        }
    }
}
