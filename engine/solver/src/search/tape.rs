//! A query over machine integers as straight-line code, which is quick to run on many values.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::Term;
use crate::numbers::Number;
use crate::term::{ALL_BITS, Op, deeper};

const LONGEST_TAPE: usize = 50_000;

/// Computes one slot modulo 2 to the power of 128. A boolean is 0 or 1.
pub(super) struct Step {
    pub op: Op,
    pub slot: usize,
    pub operands: SmallVec<[usize; 3]>,
    /// The coefficients or cuts of the operation.
    pub numbers: SmallVec<[i128; 2]>,
    /// Whether it is a constraint, and so must give 1.
    pub is_required: bool,
}

pub(super) struct Tape {
    /// The first slots hold the unknowns.
    pub slots: Vec<i128>,
    /// For each unknown, the steps that need it and none after it.
    pub levels: Vec<Vec<Step>>,
    /// The slot of each term, with the level and position of its step.
    places: FxHashMap<Term, (usize, usize, Option<usize>)>,
}

/// Whether its slot holds the value itself.
fn is_exact(term: &Term) -> bool {
    term.interval().bounds().is_some()
}

impl Tape {
    /// `None` if the constraints need more than integers, booleans and 128 bits.
    pub fn new(unknowns: &[Term], constraints: &[Term]) -> Option<Tape> {
        let mut tape = Tape {
            slots: vec![0; unknowns.len()],
            levels: unknowns.iter().map(|_| Vec::new()).collect(),
            places: unknowns
                .iter()
                .zip(0..)
                .map(|(unknown, at)| (unknown.clone(), (at, at, None)))
                .collect(),
        };
        for constraint in constraints {
            let (_, level, position) = tape.place(constraint)?;
            tape.levels[level][position?].is_required = true;
        }
        Some(tape)
    }

    fn place(&mut self, term: &Term) -> Option<(usize, usize, Option<usize>)> {
        if let Some(known) = self.places.get(term) {
            return Some(*known);
        }
        let place = match term.as_i128().or(term.as_bool().map(i128::from)) {
            Some(constant) => {
                self.slots.push(constant);
                (self.slots.len() - 1, 0, None)
            }
            None => deeper(|| self.add_step(term))?,
        };
        self.places.insert(term.clone(), place);
        Some(place)
    }

    fn add_step(&mut self, term: &Term) -> Option<(usize, usize, Option<usize>)> {
        let args = term.args();
        let is_computable = match *term.op() {
            Op::Not
            | Op::And
            | Op::Ite
            | Op::Sum(_)
            | Op::Multiply
            | Op::BitAnd
            | Op::BitOr
            | Op::BitXor => true,
            Op::Within(_)
            | Op::Table(_)
            | Op::Float(..)
            | Op::Divide
            | Op::Remainder
            | Op::ShiftRight => args.iter().all(is_exact),
            Op::ShiftLeft => is_exact(&args[1]),
            Op::Bits { width: ALL_BITS, .. } => is_exact(&args[0]),
            Op::Bits { low, width } => {
                width < 127 && (low.saturating_add(width) <= 128 || is_exact(&args[0]))
            }
            Op::Signed(width) => width <= 128,
            _ => false,
        };
        if !is_computable || self.slots.len() > LONGEST_TAPE {
            return None;
        }
        let numbers = match term.op() {
            Op::Sum(numbers) => numbers.iter().map(Number::small).collect::<Option<_>>()?,
            Op::Within(cuts) => cuts.iter().map(Number::small).collect::<Option<_>>()?,
            _ => SmallVec::new(),
        };
        let (mut operands, mut level) = (SmallVec::new(), 0);
        for arg in args {
            let (slot, needs, _) = self.place(arg)?;
            operands.push(slot);
            level = level.max(needs);
        }
        let (slot, steps) = (self.slots.len(), self.levels.get_mut(level)?);
        self.slots.push(0);
        steps.push(Step { op: term.op().clone(), slot, operands, numbers, is_required: false });
        Some((slot, level, Some(steps.len() - 1)))
    }

    /// Runs the steps of one level. `Err` has the number that ran before a constraint failed.
    pub fn run(&mut self, level: usize) -> Result<(), usize> {
        for (done, step) in self.levels[level].iter().enumerate() {
            let value = step.value(&self.slots);
            self.slots[step.slot] = value;
            if step.is_required && value == 0 {
                return Err(done);
            }
        }
        Ok(())
    }
}

impl Step {
    pub fn value(&self, slots: &[i128]) -> i128 {
        let mut operands = self.operands.iter().map(|slot| slots[*slot]);
        let (a, b) = (slots[self.operands[0]], slots[self.operands[self.operands.len() - 1]]);
        let count = b.clamp(0, 255) as u32;
        match self.op {
            Op::Not => a ^ 1,
            Op::And => operands.all(|conjunct| conjunct == 1).into(),
            Op::Ite if a == 1 => slots[self.operands[1]],
            Op::Ite => b,
            Op::Within(_) => (self.numbers.partition_point(|cut| *cut <= a) % 2) as i128,
            Op::Sum(_) => operands
                .zip(&self.numbers)
                .fold(self.numbers[self.operands.len()], |sum, (atom, by)| {
                    sum.wrapping_add(atom.wrapping_mul(*by))
                }),
            Op::Table(ref table) => table.at(&Number::Small(a)),
            Op::Float(op, format) => op.apply(format, a, b),
            Op::Multiply => a.wrapping_mul(b),
            Op::Divide => a.checked_div(b).unwrap_or(0),
            Op::Remainder => a.checked_rem(b).unwrap_or(0),
            Op::Bits { low, width: ALL_BITS } => a >> low.min(127),
            Op::Bits { low, width } => (a >> low.min(127)) & ((1 << width) - 1),
            Op::Signed(width) => a << (128 - width) >> (128 - width),
            Op::BitAnd => a & b,
            Op::BitOr => a | b,
            Op::BitXor => a ^ b,
            Op::ShiftLeft => a.checked_shl(count).unwrap_or(0),
            _ => a >> count.min(127),
        }
    }
}
