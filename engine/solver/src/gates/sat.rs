//! A netlist as clauses for CaDiCaL, by Tseitin's encoding.
//!
//! The solver keeps what it has learnt from one call to the next. It lives as long as one query, so
//! that an answer never depends on what its thread was asked before.

use super::circuit::{Gate, Wire};
use super::netlist::Netlist;
use super::{Verdict, Watch};

const CALLS_BETWEEN_LOOKS: u32 = 16;
const CALLS_BETWEEN_LOOKS_AT_MEMORY: u32 = 1 << 12;
const GATES_BETWEEN_LOOKS: usize = 1 << 16;

struct Terminator<'a> {
    watch: Watch<'a>,
    calls: u32,
}

impl cadical::Callbacks for Terminator<'_> {
    fn terminate(&mut self) -> bool {
        self.calls = self.calls.wrapping_add(1);
        self.calls.is_multiple_of(CALLS_BETWEEN_LOOKS) && self.watch.is_over()
            || self.calls.is_multiple_of(CALLS_BETWEEN_LOOKS_AT_MEMORY) && crate::memory_is_full()
    }
}

pub(super) struct Sat<'a>(cadical::Solver<Terminator<'a>>);

/// CaDiCaL first tries true for a variable, so each stands for the negation of its gate.
fn literal(wire: Wire) -> i32 {
    let variable = wire.gate() as i32 + 1;
    if wire.is_negated() { variable } else { -variable }
}

impl<'a> Sat<'a> {
    /// `None` if time or memory has run out.
    pub fn new(netlist: &Netlist, watch: Watch<'a>) -> Option<Sat<'a>> {
        let mut sat = Sat(cadical::Solver::new());
        sat.0.set_callbacks(Some(Terminator { watch, calls: 0 }));
        sat.0.reserve(netlist.gates.len() as i32);
        let gates = &netlist.gates;
        // A conjunction that only another reads is written as part of that one.
        let mut readers = vec![0u32; gates.len()];
        for gate in gates {
            for wire in gate.operands() {
                let can_merge = matches!(gate, Gate::And(_)) && !wire.is_negated();
                readers[wire.gate()] += if can_merge { 1 } else { 2 };
            }
        }
        netlist.required.iter().for_each(|wire| readers[wire.gate()] += 2);
        let is_merged = |at: usize| readers[at] == 1 && matches!(gates[at], Gate::And(_));
        for (at, gate) in gates.iter().enumerate() {
            let out = Wire::of_gate(at);
            match *gate {
                Gate::Input(_) => {}
                Gate::False => sat.clause([!out]),
                Gate::And(_) if is_merged(at) => sat.clause([!out]),
                Gate::And(both) => {
                    let (mut pending, mut conjuncts) = (both.to_vec(), Vec::new());
                    while let Some(wire) = pending.pop() {
                        match is_merged(wire.gate()) {
                            true => pending.extend(gates[wire.gate()].operands()),
                            false => conjuncts.push(wire),
                        }
                    }
                    conjuncts.iter().for_each(|conjunct| sat.clause([!out, *conjunct]));
                    sat.clause(conjuncts.iter().map(|conjunct| !*conjunct).chain([out]));
                }
                Gate::Xor([a, b]) => sat.with_duals(&[[a, !b, out], [a, b, !out]], &[0, 1]),
                Gate::Mux([test, a, b]) => {
                    sat.with_duals(&[[!a, out, !test], [!b, out, test]], &[0, 1]);
                    sat.with_duals(&[[!a, !b, out]], &[0, 1, 2]);
                }
                Gate::Majority([a, b, c]) => {
                    sat.with_duals(&[[!a, !b, out], [!a, !c, out], [!b, !c, out]], &[0, 1, 2])
                }
            }
            if (at + 1) % GATES_BETWEEN_LOOKS == 0 && (watch.is_over() || crate::memory_is_full()) {
                return None;
            }
        }
        netlist.required.iter().for_each(|wire| sat.require(*wire));
        Some(sat)
    }

    pub fn require(&mut self, wire: Wire) {
        self.clause([wire]);
    }

    fn clause(&mut self, wires: impl IntoIterator<Item = Wire>) {
        self.0.add_clause(wires.into_iter().map(literal));
    }

    /// Adds each clause as it is, and with the wires at these positions negated.
    fn with_duals(&mut self, clauses: &[[Wire; 3]], negated: &[usize]) {
        for clause in clauses {
            self.clause(*clause);
            self.clause((0..3).map(|at| clause[at].negated_if(negated.contains(&at))));
        }
    }

    pub fn solve(&mut self, netlist: &Netlist, assumed: &[Wire], conflicts: i32) -> Verdict {
        if self.0.set_limit("conflicts", conflicts).is_err() {
            return Verdict::Unknown;
        }
        match self.0.solve_with(assumed.iter().map(|wire| literal(*wire))) {
            Some(true) => Verdict::Satisfiable(
                netlist.true_inputs(|at| self.0.value(at as i32 + 1) == Some(false)),
            ),
            Some(false) => Verdict::Unsatisfiable,
            None => Verdict::Unknown,
        }
    }
}
