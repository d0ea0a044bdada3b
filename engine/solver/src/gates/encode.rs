//! Turns the steps of a plan into gates, and an assignment to the inputs back into values.

use gillie_gil::Type;

use super::Watch;
use super::circuit::{Circuit, Gate, Wire};
use super::plan::{Bounds, Plan, Role, Step, as_comparison, width_of_sum};
use super::words::{self, Adder, Word, bit, constant, resized, sign};
use crate::Term;
use crate::numbers::Number;
use crate::term::Op;

/// Wires that need no gates cost memory too, so there may be only so many for each gate.
const WIRES_PER_GATE: u64 = 16;
const STEPS_BETWEEN_LOOKS: usize = 256;

pub(super) struct Encoding {
    pub circuit: Circuit,
    /// The low bits of each step that are read. A word that has them all ends in its sign.
    pub words: Vec<Word>,
    /// By the number of an input, its position in its word.
    pub weights: Vec<u32>,
    /// The wires that are true in a model.
    pub required: Vec<Wire>,
}

/// A truth is 0 or -1, as its word has only a sign.
pub(super) fn as_number(value: &Term) -> Option<Number> {
    value.as_bool().map(|truth| Number::Small(-i128::from(truth))).or_else(|| value.as_number())
}

/// Makes constant the bits that the bounds decide.
fn narrow(word: &mut Word, Bounds { interval, width }: Bounds, possible_ones: i128) {
    if let Some(width) = width.map(|width| width as usize).filter(|width| *width <= word.len()) {
        word.truncate(width);
        if interval.low >= 0 || interval.high < 0 {
            word[width - 1] = Wire::constant(interval.high < 0);
        }
    }
    let varying = interval.bounds().map(|(low, high)| i128::BITS - (low ^ high).leading_zeros());
    for (wire, position) in word.iter_mut().zip(0..i128::BITS) {
        if varying.is_some_and(|varying| position >= varying) {
            *wire = Wire::constant(interval.low >> position & 1 == 1);
        } else if possible_ones >> position & 1 == 0 {
            *wire = Wire::FALSE;
        }
    }
}

impl Encoding {
    /// `None` if it needs more gates, or time has run out.
    pub fn new(plan: &Plan, most_gates: usize, watch: Watch) -> Option<Encoding> {
        let wires: u64 = plan.steps.iter().map(|step| u64::from(step.demand)).sum();
        if wires > WIRES_PER_GATE * most_gates as u64 {
            return None;
        }
        let circuit = Circuit::new(most_gates);
        let mut encoding =
            Encoding { circuit, words: Vec::new(), weights: Vec::new(), required: Vec::new() };
        for (position, step) in plan.steps.iter().enumerate() {
            let word = if step.demand == 0 { Word::new() } else { encoding.constrained(step)? };
            encoding.words.push(word);
            if encoding.circuit.is_full() || position % STEPS_BETWEEN_LOOKS == 0 && watch.is_over()
            {
                return None;
            }
        }
        encoding.required.extend(plan.required.iter().map(|at| sign(&encoding.words[*at])));
        Some(encoding)
    }

    /// The word of a step. It is right wherever the constraints on it and below it hold.
    fn constrained(&mut self, step: &Step) -> Option<Word> {
        let width = step.demand as usize;
        let mut word = match step.role {
            Role::Constant if let Some(truth) = step.term.as_bool() => vec![Wire::constant(truth)],
            Role::Constant => constant(&step.term.as_number()?, width),
            Role::Unknown => {
                self.weights.extend(0..step.demand);
                (0..width).map(|_| self.circuit.input()).collect()
            }
            Role::Comparison => vec![self.comparison(step)?],
            Role::Operation => resized(&self.operation(step, width)?, width),
        };
        if step.term.sort() == Some(Type::Int) {
            narrow(&mut word, step.unconstrained, step.term.possible_ones());
        }
        if let Some(stated) = &step.stated {
            self.required.push(self.circuit.within(&word, stated));
            narrow(&mut word, step.bounds, -1);
        }
        Some(word)
    }

    fn operation(&mut self, step: &Step, width: usize) -> Option<Word> {
        let Encoding { circuit, words, .. } = self;
        let operand = |at: usize| &words[step.operands[at]][..];
        let operands = || step.operands.iter().map(|at| &words[*at][..]);
        let (a, b) = (operand(0), operand(step.operands.len() - 1));
        let mut bitwise = |gate: fn(&mut Circuit, Wire, Wire) -> Wire| {
            (0..width).map(|at| gate(circuit, bit(a, at), bit(b, at))).collect()
        };
        Some(match step.term.op() {
            Op::BitAnd => bitwise(Circuit::and),
            Op::BitOr => bitwise(Circuit::or),
            Op::BitXor => bitwise(Circuit::xor),
            Op::Not => vec![!sign(a)],
            Op::And => vec![circuit.all(operands().map(sign))],
            Op::Ite => circuit.choose(sign(a), &resized(operand(1), width), &resized(b, width)),
            Op::Within(_) => vec![circuit.within(a, &step.term.as_within()?.1)],
            Op::Sum(numbers) => {
                let mut adder = Adder::new(width, numbers.last()?.clone());
                operands().zip(numbers).for_each(|(word, by)| adder.add_multiple(word, by));
                adder.total(circuit)
            }
            Op::Multiply => circuit.product(a, b, width),
            op @ (Op::Divide | Op::Remainder) => {
                let [quotient, remainder] = circuit.division(a, b);
                if *op == Op::Divide { quotient } else { remainder }
            }
            &Op::Bits { low, width: kept } => {
                let field = (0..width.min(kept as usize)).map(|at| bit(a, low as usize + at));
                field.chain([Wire::FALSE]).collect()
            }
            &Op::Signed(kept) => resized(a, width.min(kept as usize)),
            op @ (Op::ShiftLeft | Op::ShiftRight) => {
                let count = circuit.clamp(b, u8::BITS as usize);
                match op {
                    Op::ShiftLeft => circuit.shift_left(&resized(a, width), &count),
                    _ => circuit.shift_right(a, &count),
                }
            }
            Op::Float(op, format) => circuit.float(*op, *format, a, b),
            Op::Table(table) => {
                let entry = |at: usize| constant(&Number::Small(table.entries[at]), width);
                circuit.by_cuts(a, &table.cuts, &entry)
            }
            _ => return None,
        })
    }

    fn comparison(&mut self, step: &Step) -> Option<Wire> {
        let (sum, set) = as_comparison(step.term)?;
        let Op::Sum(numbers) = sum.op() else { return None };
        let excess = numbers.last()? - set.cuts.first()?;
        // `P >= N + 1` is `N < P`, which needs no constant.
        let is_strict = set.cuts.len() == 1 && excess.is(-1);
        let [positive, negative] = [false, true].map(|side| {
            let parts =
                step.operands.iter().zip(numbers).filter(|(_, by)| by.is_negative() == side);
            let parts = parts.map(|(at, by)| (&self.words[*at], by));
            let has_excess = excess.is_negative() == side && !is_strict;
            let constant = if has_excess { excess.abs() } else { Number::ZERO };
            let widths = parts.clone().map(|(word, by)| (word.len() as u32, by));
            let mut adder = Adder::new(width_of_sum(widths, &constant) as usize, constant);
            parts.for_each(|(word, by)| adder.add_multiple(word, &by.abs()));
            adder.total(&mut self.circuit)
        });
        Some(match set.cuts.len() {
            2 => self.circuit.equal(&positive, &negative),
            _ if is_strict => self.circuit.less(&negative, &positive),
            _ => !self.circuit.less(&positive, &negative),
        })
    }

    pub fn input_number(&self, wire: Wire) -> Option<usize> {
        if let Gate::Input(number) = self.circuit.gates[wire.gate()] {
            Some(number as usize)
        } else {
            None
        }
    }

    /// The truth of an input or a constant.
    pub fn is_true(&self, wire: Wire, inputs: &[bool]) -> bool {
        self.input_number(wire).is_some_and(|number| inputs[number]) != wire.is_negated()
    }

    /// A value for each input, given one for each symbol of the query.
    pub fn inputs_for(&self, plan: &Plan, values: &[Term]) -> Vec<bool> {
        let mut inputs = vec![false; self.circuit.input_count()];
        let unknowns = plan.steps.iter().zip(&self.words).filter(|it| it.0.role == Role::Unknown);
        for (step, word) in unknowns {
            let value = step.term.substitute(&mut |symbol| values.get(symbol.id as usize).cloned());
            let Some(value) = as_number(&value) else { continue };
            for (wire, position) in word.iter().zip(0..) {
                self.input_number(*wire)
                    .into_iter()
                    .for_each(|at| inputs[at] = value.bit(position));
            }
        }
        inputs
    }

    /// A value for each symbol of the query, given one for each input.
    pub fn decode(&self, plan: &Plan, inputs: &[bool]) -> Vec<Term> {
        let is_true = |wire: Wire| self.is_true(wire, inputs);
        let integer = |term: &Term| {
            let word = plan.positions.get(term).map(|at| &self.words[*at][..]);
            Term::number(words::value(word.unwrap_or_default(), is_true))
        };
        let values = plan.query.variables.iter().map(|variable| {
            let symbol = variable.term();
            match variable.sort().unwrap_or(Type::Null) {
                Type::Int => integer(&symbol),
                Type::Bool => Term::Bool(integer(&symbol) != Term::Int(0)),
                Type::Pointer => {
                    Term::pointer(&integer(&symbol.block()), &integer(&symbol.offset()))
                }
                other => Term::default_of(other),
            }
        });
        values.collect()
    }
}
