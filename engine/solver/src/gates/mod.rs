//! Decides queries over bounded integers and floats by bit-blasting.
//!
//! A [`Plan`] sizes each term, and its encoding is a hashed circuit. The gates that the constraints
//! depend on are simulated, swept for equal gates, and at last given to CaDiCaL. All work is counted
//! in gates and conflicts, so an outcome depends on the query alone unless time runs out.

mod audit;
mod circuit;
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
}

impl Work {
    pub const QUICK: Work = Work { gates: 4_000, conflicts: 50, simulation: 20_000 };
    pub const BRIEF: Work = Work { gates: 1 << 20, conflicts: 1_000, simulation: 20_000_000 };
    pub const MODERATE: Work = Work { conflicts: 20_000, simulation: 600_000_000, ..Work::BRIEF };
    pub const FULL: Work = Work { conflicts: 300_000, simulation: 8_000_000_000, ..Work::BRIEF };
}

/// So many gates are simulated in about the time of one conflict.
const GATES_PER_CONFLICT: u64 = 10_000;
/// Simulating so many gates costs less than starting CaDiCaL.
const CHEAP_SIMULATION: u64 = 100_000;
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
    sat: Option<Sat<'a>>,
}

impl<'a> Attempts<'a> {
    pub fn new(plan: &'a Plan<'a>, watch: Watch<'a>) -> Attempts<'a> {
        Attempts { plan, watch, is_begun: false, open: None }
    }

    pub fn make(&mut self, work: Work) -> Outcome {
        let is_first = !std::mem::replace(&mut self.is_begun, true);
        if is_first {
            self.open = Encoding::new(self.plan, work.gates, self.watch).map(|encoding| {
                let netlist = Netlist::new(&encoding.circuit, &encoding.required);
                Problem { encoding, netlist, sat: None }
            });
        }
        let Some(mut problem) = self.open.take() else { return Outcome::Undecided };
        let verdict = if is_first { problem.simplify(work, self.watch) } else { Verdict::Unknown };
        let verdict = verdict.or_else(|| problem.search(work, self.watch));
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
    fn simplify(&mut self, work: Work, watch: Watch) -> Verdict {
        let simulate = |netlist: &Netlist| match netlist.cost_of_exhausting() {
            _ if netlist.is_contradictory() => Verdict::Unsatisfiable,
            cost if cost <= CHEAP_SIMULATION.min(work.simulation) => netlist.exhaust(watch),
            _ => netlist.sample(),
        };
        simulate(&self.netlist).or_else(|| match self.netlist.swept(watch) {
            Some(swept) => {
                self.netlist = swept;
                simulate(&self.netlist)
            }
            None => Verdict::Unknown,
        })
    }

    fn search(&mut self, work: Work, watch: Watch<'a>) -> Verdict {
        let cost = self.netlist.cost_of_exhausting();
        if cost > work.simulation {
            // A conflict costs more in a large circuit.
            let dearness = (self.netlist.gates.len() / SMALL_CIRCUIT).isqrt().max(1);
            return self.learn(work.conflicts / dearness as i32, watch);
        }
        // Many queries are easy for CaDiCaL, so it gets a part of the time that simulation will take.
        let conflicts = (cost / GATES_PER_CONFLICT / 4) as i32;
        let is_worth_it = cost > 400 * self.netlist.gates.len() as u64;
        let learnt = if is_worth_it { self.learn(conflicts, watch) } else { Verdict::Unknown };
        learnt.or_else(|| self.netlist.exhaust(watch))
    }

    fn learn(&mut self, conflicts: i32, watch: Watch<'a>) -> Verdict {
        self.sat = self.sat.take().or_else(|| Sat::new(&self.netlist, watch));
        self.sat.as_mut().map_or(Verdict::Unknown, |sat| sat.solve(&self.netlist, &[], conflicts))
    }
}
