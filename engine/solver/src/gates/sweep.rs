//! Merges gates that compute the same function, from the inputs upwards.
//!
//! Random simulation suggests an older gate that a new one may equal. A *window* proves it: the
//! gates between the two and a few wires that both depend on are simulated on every assignment to
//! those wires. Each merge lets hashing share what is built on it, so two routines that agree bit by
//! bit, such as an encoder with its decoder and the identity, collapse with no search.

use std::hash::BuildHasher;

use fastrand::Rng;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::circuit::{Circuit, Gate, Wire};
use super::netlist::{Block, INPUTS_PER_BLOCK, NEVER, Netlist, random_block, read};
use super::{Verdict, Watch};

/// The leaves of a small window, which is tried first, and of a large one.
const LEAVES: [usize; 2] = [INPUTS_PER_BLOCK, 16];
const MOST_GATES_IN_A_WINDOW: usize = 600;
/// A window is not grown past so many leaves in the hope that they meet again.
const WIDEST_FRONTIER: usize = 48;
/// How many gates a sweep may simulate for each gate that it has passed.
const EFFORT_PER_GATE: i64 = 200;
const FIRST_EFFORT: i64 = 100_000;
/// What adding a gate to a window costs, in simulated gates.
const COST_OF_GROWING: usize = 8;
const GATES_BETWEEN_LOOKS: usize = 1 << 12;

struct Sweep<'a> {
    circuit: Circuit,
    values: Vec<Block>,
    /// By the hash of a gate's values, or of their negation, the first wire that had them.
    classes: FxHashMap<u64, Wire>,
    /// What stands for each gate.
    representatives: Vec<Wire>,
    positions: Vec<u32>,
    random: Rng,
    effort: i64,
    watch: Watch<'a>,
}

impl Netlist {
    /// A netlist with the same solutions. `None` if time has run out.
    pub fn swept(&self, watch: Watch) -> Option<Netlist> {
        let mut sweep = Sweep {
            circuit: Circuit::new(usize::MAX),
            values: Vec::with_capacity(self.gates.len()),
            classes: FxHashMap::default(),
            representatives: Vec::new(),
            positions: Vec::new(),
            random: Rng::with_seed(1),
            effort: FIRST_EFFORT,
            watch,
        };
        let (mut moved, mut required) = (Vec::<Wire>::with_capacity(self.gates.len()), Vec::new());
        let mut old_required = self.required.iter().peekable();
        for (at, gate) in self.gates.iter().enumerate() {
            let mut new = sweep.add(gate.map(|it| moved[it.gate()].negated_if(it.is_negated())));
            // The gates that read a required wire matter only where it is true.
            while let Some(wire) = old_required.next_if(|wire| wire.gate() == at) {
                required.push(new.negated_if(wire.is_negated()));
                new = Wire::constant(!wire.is_negated());
            }
            moved.push(new);
            if required.last() == Some(&Wire::FALSE) {
                break;
            }
            if at % GATES_BETWEEN_LOOKS == 0 && watch.is_over() {
                return None;
            }
        }
        Some(Netlist::new(&sweep.circuit, &required))
    }
}

impl Sweep<'_> {
    fn add(&mut self, gate: Gate) -> Wire {
        let wire = self.circuit.add(gate);
        while let Some(&new) = self.circuit.gates.get(self.values.len()) {
            let own = Wire::of_gate(self.values.len());
            self.values.push(match new {
                Gate::Input(_) => random_block(&mut self.random),
                _ => new.simulate(&self.values),
            });
            self.positions.push(0);
            self.effort += EFFORT_PER_GATE;
            let representative = self.representative(own);
            self.representatives.push(representative);
        }
        self.representatives[wire.gate()].negated_if(wire.is_negated())
    }

    fn representative(&mut self, new: Wire) -> Wire {
        let negate = self.values[new.gate()][0] & 1 == 1;
        let values = read(&self.values, new.negated_if(negate));
        let class = self.classes.entry(FxBuildHasher.hash_one(values));
        let candidate = class.or_insert(new.negated_if(negate)).negated_if(negate);
        // Most gates that look constant are merely seldom true.
        let leaves = if values == NEVER { &LEAVES[..1] } else { &LEAVES[..] };
        let is_same = candidate != new && self.effort > 0 && self.prove(new, candidate, leaves);
        if is_same { candidate } else { new }
    }

    fn prove(&mut self, a: Wire, b: Wire, leaves: &[usize]) -> bool {
        let (opened, sizes) = self.grow([a, b]);
        self.effort -= (COST_OF_GROWING * opened.len()) as i64;
        let mut tried = 0;
        leaves.iter().any(|most| {
            let depth = sizes.iter().rposition(|size| size <= most).map_or(0, |last| last + 1);
            depth > std::mem::replace(&mut tried, depth) && self.agree(a, b, &opened[..depth])
        })
    }

    /// The gates below two wires, newest first, each with the number of leaves of the window that
    /// ends with it.
    fn grow(&self, wires: [Wire; 2]) -> (Vec<usize>, Vec<usize>) {
        let (mut opened, mut sizes) = (Vec::new(), Vec::new());
        let (mut frontier, mut inputs) = (Vec::<usize>::new(), Vec::<usize>::new());
        let mut reached = &wires[..];
        loop {
            for gate in reached.iter().filter(|wire| !wire.is_constant()).map(|wire| wire.gate()) {
                let is_input = matches!(self.circuit.gates[gate], Gate::Input(_));
                let leaves = if is_input { &mut inputs } else { &mut frontier };
                if let Err(position) = leaves.binary_search(&gate) {
                    leaves.insert(position, gate);
                }
            }
            let size = frontier.len() + inputs.len();
            sizes.extend((!opened.is_empty()).then_some(size));
            let may_grow = size <= WIDEST_FRONTIER
                && inputs.len() <= LEAVES[1]
                && opened.len() < MOST_GATES_IN_A_WINDOW;
            let Some(newest) = frontier.pop().filter(|_| may_grow) else { return (opened, sizes) };
            opened.push(newest);
            reached = self.circuit.gates[newest].operands();
        }
    }

    /// Whether the wires are equal for every assignment to the leaves of these gates, newest first.
    fn agree(&mut self, a: Wire, b: Wire, window: &[usize]) -> bool {
        let inner: Vec<usize> = window.iter().rev().copied().collect();
        let read =
            inner.iter().flat_map(|gate| self.circuit.gates[*gate].operands()).chain([&a, &b]);
        let is_leaf = |gate: &usize| *gate != 0 && inner.binary_search(gate).is_err();
        let mut leaves: Vec<usize> = read.map(|wire| wire.gate()).filter(is_leaf).collect();
        leaves.sort_unstable();
        leaves.dedup();
        let mut miter =
            Netlist::of_part(&self.circuit, &leaves, &inner, &[a, b], &mut self.positions);
        let differ = Gate::Xor([miter.required[0], miter.required[1]]);
        miter.required = vec![Wire::of_gate(miter.gates.len())];
        miter.gates.push(differ);
        let are_equal = miter.exhaust(self.watch) == Verdict::Unsatisfiable;
        let cost = if are_equal { 0 } else { miter.cost_of_exhausting() / 4 };
        self.effort -= cost as i64 + miter.gates.len() as i64;
        are_equal
    }
}
