//! The gates that a question depends on, numbered densely, and their simulation on 512 assignments at
//! a time. With few inputs, trying every assignment is faster than any search.

use std::array::from_fn;

use fastrand::Rng;

use super::circuit::{Circuit, Gate, Wire};
use super::{Verdict, Watch};

const LANES: usize = 8;
/// One block has every assignment to so many inputs.
pub(super) const INPUTS_PER_BLOCK: usize = 9;
const GATES_BETWEEN_LOOKS: usize = 1 << 20;

/// The truth of one wire under each of the assignments.
pub(super) type Block = [u64; LANES];

pub(super) const NEVER: Block = [0; LANES];

pub(super) fn read(values: &[Block], wire: Wire) -> Block {
    let negation = u64::from(wire.is_negated()).wrapping_neg();
    let block = &values[wire.gate()];
    from_fn(|lane| block[lane] ^ negation)
}

impl Gate {
    /// Its output, given those of the older gates. An input has none of its own.
    #[inline(always)]
    pub fn simulate(self, values: &[Block]) -> Block {
        let of = |wire| read(values, wire);
        match self {
            Gate::False | Gate::Input(_) => NEVER,
            Gate::And([a, b]) => {
                let (a, b) = (of(a), of(b));
                from_fn(|at| a[at] & b[at])
            }
            Gate::Xor([a, b]) => {
                let (a, b) = (of(a), of(b));
                from_fn(|at| a[at] ^ b[at])
            }
            Gate::Mux([a, b, c]) => {
                let (a, b, c) = (of(a), of(b), of(c));
                from_fn(|at| a[at] & b[at] | !a[at] & c[at])
            }
            Gate::Majority([a, b, c]) => {
                let (a, b, c) = (of(a), of(b), of(c));
                from_fn(|at| a[at] & b[at] | (a[at] | b[at]) & c[at])
            }
        }
    }
}

/// Random bits. Two lanes are mostly 0 and two mostly 1, which makes long carries likely.
pub(super) fn random_block(random: &mut Rng) -> Block {
    from_fn(|lane| {
        let mut next = || random.u64(..);
        match lane {
            0 => next() & next() & next() & next(),
            1 => next() & next(),
            2 => next() | next(),
            3 => next() | next() | next() | next(),
            _ => next(),
        }
    })
}

/// One bit of a counter that runs through the assignments of a block, and then through the blocks.
fn counter_bit(position: usize, block: u64) -> Block {
    let spread = |bit: u64| (bit & 1).wrapping_neg();
    from_fn(|lane| match position {
        0..6 => !(u64::MAX / ((1 << (1 << position)) + 1)),
        6..INPUTS_PER_BLOCK => spread(lane as u64 >> (position - 6)),
        _ => spread(block >> (position - INPUTS_PER_BLOCK)),
    })
}

/// Asks whether some assignment makes certain wires true.
pub(super) struct Netlist {
    /// `False`, the inputs, and then the others with operands first.
    pub gates: Vec<Gate>,
    pub inputs: usize,
    /// In order.
    pub required: Vec<Wire>,
}

impl Netlist {
    /// A conjunction that is required gives way to its operands.
    pub fn new(circuit: &Circuit, required: &[Wire]) -> Netlist {
        let gates = &circuit.gates;
        let (mut is_used, mut is_split) = (vec![false; gates.len()], vec![false; gates.len()]);
        let (mut pending, mut required) = (required.to_vec(), Vec::new());
        while let Some(wire) = pending.pop() {
            match gates[wire.gate()] {
                Gate::And(both) if !wire.is_negated() => {
                    if !std::mem::replace(&mut is_split[wire.gate()], true) {
                        pending.extend(both);
                    }
                }
                _ if wire == Wire::TRUE => {}
                _ => required.push(wire),
            }
        }
        required.sort_unstable();
        required.dedup();
        if required.first() == Some(&Wire::FALSE) || required.windows(2).any(|it| it[0] == !it[1]) {
            required = vec![Wire::FALSE];
        }
        required.iter().for_each(|wire| is_used[wire.gate()] = true);
        for at in (1..gates.len()).rev() {
            if is_used[at] {
                gates[at].operands().iter().for_each(|wire| is_used[wire.gate()] = true);
            }
        }
        let (inputs, others): (Vec<usize>, Vec<usize>) = (1..gates.len())
            .filter(|at| is_used[*at])
            .partition(|at| matches!(gates[*at], Gate::Input(_)));
        Netlist::of_part(circuit, &inputs, &others, &required, &mut vec![0; gates.len()])
    }

    /// Some gates of a circuit, operands first, which depend only on each other and on the leaves.
    /// `positions` is scratch space, with a 0 for `False` and a place for every other gate.
    pub fn of_part(
        circuit: &Circuit,
        leaves: &[usize],
        inner: &[usize],
        required: &[Wire],
        positions: &mut [u32],
    ) -> Netlist {
        leaves.iter().chain(inner).zip(1..).for_each(|(old, new)| positions[*old] = new);
        let moved = |wire: Wire| {
            Wire::of_gate(positions[wire.gate()] as usize).negated_if(wire.is_negated())
        };
        let leaves_as_inputs = leaves.iter().map(|at| match circuit.gates[*at] {
            input @ Gate::Input(_) => input,
            _ => Gate::Input(0),
        });
        let inner = inner.iter().map(|at| circuit.gates[*at].map(moved));
        let gates = [Gate::False].into_iter().chain(leaves_as_inputs).chain(inner).collect();
        let mut required: Vec<Wire> = required.iter().map(|wire| moved(*wire)).collect();
        required.sort_unstable();
        Netlist { gates, inputs: leaves.len(), required }
    }

    pub fn is_contradictory(&self) -> bool {
        self.required.first() == Some(&Wire::FALSE)
    }

    /// How many gates [`Netlist::exhaust`] may simulate.
    pub fn cost_of_exhausting(&self) -> u64 {
        let blocks = 1u64 << self.inputs.saturating_sub(INPUTS_PER_BLOCK).min(63);
        blocks.saturating_mul(self.gates.len() as u64)
    }

    /// Tries every assignment.
    pub fn exhaust(&self, watch: Watch) -> Verdict {
        let mut values = vec![NEVER; self.gates.len()];
        let between_looks = (GATES_BETWEEN_LOOKS / self.gates.len() + 1) as u64;
        for block in 0..1 << self.inputs.saturating_sub(INPUTS_PER_BLOCK) {
            let first = if block == 0 { 0 } else { INPUTS_PER_BLOCK };
            (first..self.inputs).for_each(|at| values[1 + at] = counter_bit(at, block));
            if let Some(found) = self.run(&mut values) {
                return Verdict::Satisfiable(found);
            }
            if (block + 1) % between_looks == 0 && watch.is_over() {
                return Verdict::Unknown;
            }
        }
        Verdict::Unsatisfiable
    }

    /// Tries some assignments.
    pub fn sample(&self) -> Verdict {
        let (mut values, mut random) = (vec![NEVER; self.gates.len()], Rng::with_seed(0));
        values[1..=self.inputs].fill_with(|| random_block(&mut random));
        for wire in self.required.iter().filter(|wire| (1..=self.inputs).contains(&wire.gate())) {
            values[wire.gate()] = read(&[NEVER], Wire::constant(!wire.is_negated()));
        }
        self.run(&mut values).map_or(Verdict::Unknown, Verdict::Satisfiable)
    }

    /// The numbers of the inputs that are true in the first assignment that meets the requirements.
    fn run(&self, values: &mut [Block]) -> Option<Vec<u32>> {
        let (mut alive, mut done) = (read(values, Wire::TRUE), self.inputs);
        for wire in &self.required {
            while done < wire.gate() {
                done += 1;
                values[done] = self.gates[done].simulate(values);
            }
            let holds = read(values, *wire);
            alive = from_fn(|lane| alive[lane] & holds[lane]);
            if alive == NEVER {
                return None;
            }
        }
        let lane = alive.iter().position(|lane| *lane != 0)?;
        Some(self.true_inputs(|at| values[at][lane] >> alive[lane].trailing_zeros() & 1 == 1))
    }

    pub fn true_inputs(&self, is_true: impl Fn(usize) -> bool) -> Vec<u32> {
        let number = |at: usize| match self.gates[at] {
            Gate::Input(number) if is_true(at) => Some(number),
            _ => None,
        };
        (1..=self.inputs).filter_map(number).collect()
    }
}
