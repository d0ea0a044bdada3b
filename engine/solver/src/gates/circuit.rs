//! Boolean circuits with structural hashing.
//!
//! A gate is made only if no local rule simplifies it and no equal gate exists, so two computations
//! of the same shape give the same wire. Exclusive ors are shared by the set of wires whose parity
//! they are, whatever their grouping, which makes checksums that are linear in their bits equal.

use std::collections::BinaryHeap;
use std::ops::Not;

use fastrand::Rng;
use rustc_hash::FxHashMap;

/// The output of a gate, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Wire(u32);

impl Wire {
    pub const FALSE: Wire = Wire(0);
    pub const TRUE: Wire = Wire(1);

    pub fn of_gate(gate: usize) -> Wire {
        Wire((gate as u32) << 1)
    }

    pub fn constant(truth: bool) -> Wire {
        Wire(truth.into())
    }

    pub fn gate(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn is_constant(self) -> bool {
        self.gate() == 0
    }

    pub fn negated_if(self, negate: bool) -> Wire {
        Wire(self.0 ^ u32::from(negate))
    }

    /// What it is where another wire is true.
    pub fn given(self, known: Wire) -> Wire {
        if self.plain() == known.plain() { Wire::constant(self == known) } else { self }
    }

    fn plain(self) -> Wire {
        Wire(self.0 & !1)
    }
}

impl Not for Wire {
    type Output = Wire;

    fn not(self) -> Wire {
        self.negated_if(true)
    }
}

/// Its operands are older gates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Gate {
    False,
    Input(u32),
    And([Wire; 2]),
    /// Neither operand is negated.
    Xor([Wire; 2]),
    /// The second operand where the first is true, and the third elsewhere.
    Mux([Wire; 3]),
    Majority([Wire; 3]),
}

impl Gate {
    pub fn operands(&self) -> &[Wire] {
        match self {
            Gate::False | Gate::Input(_) => &[],
            Gate::And(two) | Gate::Xor(two) => two,
            Gate::Mux(three) | Gate::Majority(three) => three,
        }
    }

    pub fn map(self, change: impl FnMut(Wire) -> Wire) -> Gate {
        match self {
            Gate::False | Gate::Input(_) => self,
            Gate::And(two) => Gate::And(two.map(change)),
            Gate::Xor(two) => Gate::Xor(two.map(change)),
            Gate::Mux(three) => Gate::Mux(three.map(change)),
            Gate::Majority(three) => Gate::Majority(three.map(change)),
        }
    }
}

pub(super) struct Circuit {
    pub gates: Vec<Gate>,
    known: FxHashMap<Gate, Wire>,
    /// For an exclusive or, that of its operands' keys. Any other gate has a random key, or 0 until
    /// it is first an operand of one.
    keys: Vec<u64>,
    by_key: FxHashMap<u64, Wire>,
    random: Rng,
    inputs: u32,
    most_gates: usize,
}

impl Circuit {
    pub fn new(most_gates: usize) -> Circuit {
        Circuit {
            gates: vec![Gate::False],
            known: FxHashMap::default(),
            keys: vec![0],
            by_key: FxHashMap::default(),
            random: Rng::with_seed(0),
            inputs: 0,
            most_gates,
        }
    }

    /// Once it is full, the wires that it gives mean nothing.
    pub fn is_full(&self) -> bool {
        self.gates.len() >= self.most_gates
    }

    pub fn input_count(&self) -> usize {
        self.inputs as usize
    }

    pub fn input(&mut self) -> Wire {
        self.inputs += 1;
        self.push(Gate::Input(self.inputs - 1), 0)
    }

    fn push(&mut self, gate: Gate, key: u64) -> Wire {
        if self.is_full() {
            return Wire::FALSE;
        }
        self.gates.push(gate);
        self.keys.push(key);
        Wire::of_gate(self.gates.len() - 1)
    }

    fn shared(&mut self, gate: Gate) -> Wire {
        if self.is_full() {
            return Wire::FALSE;
        }
        let next = Wire::of_gate(self.gates.len());
        match *self.known.entry(gate).or_insert(next) {
            new if new == next => self.push(gate, 0),
            old => old,
        }
    }

    /// Any gate, simplified. An input keeps its number.
    pub fn add(&mut self, gate: Gate) -> Wire {
        match gate {
            Gate::False => Wire::FALSE,
            Gate::Input(_) => self.shared(gate),
            Gate::And([a, b]) => self.and(a, b),
            Gate::Xor([a, b]) => self.xor(a, b),
            Gate::Mux([test, then, otherwise]) => self.mux(test, then, otherwise),
            Gate::Majority([a, b, c]) => self.majority(a, b, c),
        }
    }

    fn conjuncts(&self, wire: Wire) -> Option<[Wire; 2]> {
        if let Gate::And(two) = self.gates[wire.gate()] { Some(two) } else { None }
    }

    pub fn and(&mut self, a: Wire, b: Wire) -> Wire {
        let (a, b) = (a.min(b), a.max(b));
        if a == Wire::FALSE || a == !b {
            return Wire::FALSE;
        }
        if a == Wire::TRUE || a == b {
            return b;
        }
        let Some(inner) = self.conjuncts(b) else { return self.shared(Gate::And([a, b])) };
        if inner.contains(&!a) {
            return if b.is_negated() { a } else { Wire::FALSE };
        }
        if inner.contains(&a) && !b.is_negated() {
            return b;
        }
        // A choice that was written with masks.
        if let Some(outer) = self.conjuncts(a).filter(|_| a.is_negated() && b.is_negated()) {
            for (left, right) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                if outer[left] == !inner[right] {
                    return !self.mux(outer[left], outer[1 - left], inner[1 - right]);
                }
            }
        }
        self.shared(Gate::And([a, b]))
    }

    pub fn or(&mut self, a: Wire, b: Wire) -> Wire {
        !self.and(!a, !b)
    }

    pub fn all(&mut self, wires: impl IntoIterator<Item = Wire>) -> Wire {
        wires.into_iter().fold(Wire::TRUE, |all, wire| self.and(all, wire))
    }

    pub fn any(&mut self, wires: &[Wire]) -> Wire {
        !self.all(wires.iter().map(|wire| !*wire))
    }

    pub fn xor(&mut self, a: Wire, b: Wire) -> Wire {
        let negate = a.is_negated() != b.is_negated();
        let (a, b) = (a.min(b).plain(), a.max(b).plain());
        let plain = match a {
            Wire::FALSE => b,
            _ if a == b => Wire::FALSE,
            _ => self.parity(a, b),
        };
        plain.negated_if(negate)
    }

    fn parity(&mut self, a: Wire, b: Wire) -> Wire {
        let (gate, key) = (Gate::Xor([a, b]), self.key(a) ^ self.key(b));
        match self.by_key.get(&key).copied() {
            Some(same) if self.gates[same.gate()] == gate => same,
            Some(_) if let Some(same) = self.known.get(&gate) => *same,
            // The keys only point to a candidate.
            Some(same) if self.cancel([a, b, same]) => *self.known.entry(gate).or_insert(same),
            _ => {
                let new = self.push(gate, key);
                self.by_key.insert(key, new);
                new
            }
        }
    }

    fn key(&mut self, wire: Wire) -> u64 {
        if self.keys[wire.gate()] == 0 {
            self.keys[wire.gate()] = self.random.u64(1..);
            self.by_key.insert(self.keys[wire.gate()], wire);
        }
        self.keys[wire.gate()]
    }

    /// Whether their exclusive or, written out, has every wire an even number of times.
    fn cancel(&self, wires: [Wire; 3]) -> bool {
        let mut pending = BinaryHeap::from(wires);
        while let Some(newest) = pending.pop() {
            match self.gates[newest.gate()] {
                _ if pending.peek() == Some(&newest) => _ = pending.pop(),
                Gate::Xor(operands) => pending.extend(operands),
                _ => return false,
            }
        }
        true
    }

    pub fn mux(&mut self, test: Wire, then: Wire, otherwise: Wire) -> Wire {
        if test.is_negated() {
            return self.mux(!test, otherwise, then);
        }
        if test == Wire::FALSE || then == otherwise {
            return otherwise;
        }
        match (then.given(test), otherwise.given(!test)) {
            (Wire::TRUE, otherwise) => self.or(test, otherwise),
            (Wire::FALSE, otherwise) => self.and(!test, otherwise),
            (then, Wire::TRUE) => self.or(!test, then),
            (then, Wire::FALSE) => self.and(test, then),
            (then, otherwise) if then == !otherwise => self.xor(test, otherwise),
            (then, otherwise) => {
                let negate = then.is_negated();
                let gate = Gate::Mux([test, then.plain(), otherwise.negated_if(negate)]);
                self.shared(gate).negated_if(negate)
            }
        }
    }

    pub fn majority(&mut self, a: Wire, b: Wire, c: Wire) -> Wire {
        let mut wires = [a, b, c];
        wires.sort_unstable();
        match wires {
            [Wire::FALSE, b, c] => self.and(b, c),
            [Wire::TRUE, b, c] => self.or(b, c),
            [a, b, other] | [other, a, b] if a.plain() == b.plain() => {
                if a == b {
                    a
                } else {
                    other
                }
            }
            [first, ..] => {
                let negate = first.is_negated();
                let gate = Gate::Majority(wires.map(|wire| wire.negated_if(negate)));
                self.shared(gate).negated_if(negate)
            }
        }
    }
}
