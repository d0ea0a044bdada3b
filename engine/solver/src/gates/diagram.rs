//! Reduced ordered binary decision diagrams, with negated edges.
//!
//! Counters and chains of adders are hard for CaDiCaL, as no short clause describes them, yet they
//! pass little state from one bit to the next. In a good order of the inputs their diagrams are
//! small, and building the diagram of a netlist decides it.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::circuit::{Gate, Wire};
use super::netlist::Netlist;
use super::{Verdict, Watch};

/// The recursion is as deep as there are inputs.
const MOST_INPUTS: usize = 1024;
const STACK: usize = 512 << 10;
const STEPS_BETWEEN_LOOKS: usize = 1 << 16;

/// A choice on the input of one level, counted from the leaves. Its first edge is not negated.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Node {
    level: u32,
    then: Wire,
    otherwise: Wire,
}

/// A wire is an edge to a node here, and node 0 is false.
struct Diagram<'a> {
    nodes: Vec<Node>,
    known: FxHashMap<Node, Wire>,
    /// The latest result of a choice for each hash of its operands.
    recent: Vec<([Wire; 3], Wire)>,
    steps_left: usize,
    watch: Watch<'a>,
}

impl Netlist {
    /// Gives up after so many steps. Inputs whose numbers have greater keys are tested first.
    pub fn by_diagram<K: Ord>(
        &self,
        key: impl Fn(u32) -> K,
        steps: usize,
        watch: Watch,
    ) -> Verdict {
        if self.inputs > MOST_INPUTS || steps < self.gates.len() {
            return Verdict::Unknown;
        }
        let mut order: Vec<usize> = (1..=self.inputs).collect();
        order.sort_by_key(|at| {
            if let Gate::Input(number) = self.gates[*at] { Some(key(number)) } else { None }
        });
        let mut diagram = Diagram {
            nodes: vec![Node { level: 0, then: Wire::FALSE, otherwise: Wire::FALSE }],
            known: FxHashMap::default(),
            recent: vec![([Wire::FALSE; 3], Wire::FALSE); (steps / 8).next_power_of_two()],
            steps_left: steps,
            watch,
        };
        let mut edge = match stacker::maybe_grow(STACK, 2 * STACK, || diagram.of(self, &order)) {
            None => return Verdict::Unknown,
            Some(Wire::FALSE) => return Verdict::Unsatisfiable,
            Some(root) => root,
        };
        let mut is_true = vec![false; self.inputs + 1];
        while !edge.is_constant() {
            let level = diagram.nodes[edge.gate()].level;
            let [then, otherwise] = diagram.sides(edge, level);
            is_true[order[level as usize - 1]] = otherwise == Wire::FALSE;
            edge = if otherwise == Wire::FALSE { then } else { otherwise };
        }
        Verdict::Satisfiable(self.true_inputs(|at| is_true[at]))
    }
}

impl Diagram<'_> {
    /// The conjunction of what the netlist requires.
    fn of(&mut self, netlist: &Netlist, order: &[usize]) -> Option<Wire> {
        let mut edges = vec![Wire::FALSE; netlist.inputs + 1];
        for (input, level) in order.iter().zip(1..) {
            edges[*input] = self.node(level, Wire::TRUE, Wire::FALSE);
        }
        let mut all = Wire::TRUE;
        for required in &netlist.required {
            while edges.len() <= required.gate() && all != Wire::FALSE {
                let edge = |wire: Wire| edges[wire.gate()].negated_if(wire.is_negated());
                let operands = match netlist.gates[edges.len()].map(edge) {
                    Gate::False | Gate::Input(_) => return None,
                    Gate::And([a, b]) => [a, b, Wire::FALSE],
                    Gate::Xor([a, b]) => [a, !b, b],
                    Gate::Mux(operands) => operands,
                    Gate::Majority([a, b, c]) => [self.choose([a, !b, b])?, c, a],
                };
                edges.push(self.choose(operands)?);
            }
            let Some(edge) = edges.get(required.gate()) else { break };
            all = self.choose([edge.negated_if(required.is_negated()), all, Wire::FALSE])?;
        }
        Some(all)
    }

    fn node(&mut self, level: u32, then: Wire, otherwise: Wire) -> Wire {
        if then == otherwise {
            return then;
        }
        let negate = then.is_negated();
        let node =
            Node { level, then: then.negated_if(negate), otherwise: otherwise.negated_if(negate) };
        let edge = self.known.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            Wire::of_gate(self.nodes.len() - 1)
        });
        edge.negated_if(negate)
    }

    /// The function where the input of this level is true, and where it is false.
    fn sides(&self, edge: Wire, level: u32) -> [Wire; 2] {
        match self.nodes[edge.gate()] {
            node if node.level < level => [edge; 2],
            node => [node.then, node.otherwise].map(|side| side.negated_if(edge.is_negated())),
        }
    }

    fn choose(&mut self, [test, then, otherwise]: [Wire; 3]) -> Option<Wire> {
        if test.is_negated() {
            return self.choose([!test, otherwise, then]);
        }
        let (then, otherwise) = (then.given(test), otherwise.given(!test));
        if test == Wire::FALSE || then == otherwise {
            return Some(otherwise);
        }
        if then.is_constant() && otherwise.is_constant() {
            return Some(test.negated_if(otherwise == Wire::TRUE));
        }
        let negate = then.is_negated();
        let operands = [test, then.negated_if(negate), otherwise.negated_if(negate)];
        let slot = FxBuildHasher.hash_one(operands) as usize & (self.recent.len() - 1);
        if self.recent[slot].0 != operands {
            self.steps_left = self.steps_left.checked_sub(1)?;
            if self.steps_left.is_multiple_of(STEPS_BETWEEN_LOOKS) && self.watch.is_over() {
                return None;
            }
            let level = operands.iter().map(|edge| self.nodes[edge.gate()].level).max()?;
            let sides = operands.map(|edge| self.sides(edge, level));
            let then = self.choose(sides.map(|side| side[0]))?;
            let otherwise = self.choose(sides.map(|side| side[1]))?;
            self.recent[slot] = (operands, self.node(level, then, otherwise));
        }
        Some(self.recent[slot].1.negated_if(negate))
    }
}
