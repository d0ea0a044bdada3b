//! What the operands of an integer node say about its range and its bits.

use gillie_gil::Domain;

use super::dynamic::{TYPES, UNINIT_TAG};
use super::{ALL_BITS, Op, Term};
use crate::numbers::{Interval, Number};

/// The interval of a node, and the mask of its bits that may be 1.
pub(super) fn of_node(op: &Op, args: &[Term]) -> (Interval, i128) {
    let mut interval = op.interval(args, Term::interval);
    let mut ones = possible_ones(op, args);
    if interval.low >= 0 && interval.greatest().is_some() {
        ones &= filled(interval.high);
    }
    if (0..i128::MAX).contains(&ones) {
        interval = interval.meet(Interval::new(0, ones));
    }
    (interval, ones)
}

/// The natural number with every bit set up to this one's highest.
fn filled(value: i128) -> i128 {
    u128::MAX.checked_shr(value.leading_zeros()).unwrap_or(0) as i128
}

impl Op {
    /// Bounds on an integer node, given a way to bound its operands.
    pub(crate) fn interval(
        &self,
        args: &[Term],
        mut of: impl FnMut(&Term) -> Interval,
    ) -> Interval {
        match self {
            Op::Big(value) => Interval::of(value),
            Op::Variable(variable) => match variable.domain {
                Domain::Of(named) => named.machine().map_or(Interval::ALL, Interval::of_type),
                _ => Interval::ALL,
            },
            Op::Ite => of(&args[1]).join(of(&args[2])),
            Op::Sum(numbers) => args
                .iter()
                .zip(numbers)
                .fold(Interval::of(&numbers[args.len()]), |sum, (atom, by)| {
                    sum.plus(of(atom).times(Interval::of(by)))
                }),
            Op::Multiply => {
                let product = of(&args[0]).times(of(&args[1]));
                if args[0] == args[1] { product.meet(Interval::NATURAL) } else { product }
            }
            Op::Divide => of(&args[0]).quotient(of(&args[1])),
            Op::Remainder => of(&args[0]).remainder(of(&args[1])),
            Op::Bits { low, width } => {
                let shifted = of(&args[0]).shifted_right(*low);
                match *width {
                    ALL_BITS => shifted,
                    width if shifted.low >= 0 => {
                        Interval::unsigned(width).meet(Interval::new(0, shifted.high))
                    }
                    width => Interval::unsigned(width),
                }
            }
            Op::Signed(width) => Interval::signed(*width),
            Op::BitAnd | Op::BitOr | Op::BitXor => bitwise(self, of(&args[0]), of(&args[1])),
            Op::ShiftLeft => {
                let count = of(&args[1]).high.clamp(0, 255) as u32;
                of(&args[0]).times(Interval::new(1, Number::power_of_two(count).saturated()))
            }
            Op::ShiftRight => {
                let value = of(&args[0]);
                Interval::new(value.low.min(0), value.high.max(-1))
            }
            Op::Table(table) => table.interval(of(&args[0])),
            Op::Float(op, format) => op.interval(*format, of(&args[0])),
            Op::Block => match args[0].op() {
                Op::Variable(variable) => Interval::new(i128::MIN, variable.newest_block.into()),
                _ => Interval::ALL,
            },
            Op::Tag => match args[0].op() {
                _ if args[0].is_part_of_data() => Interval::new(0, TYPES.len() as i128 - 2),
                Op::Variable(_) => Interval::new(0, TYPES.len() as i128 - 1),
                _ => Interval::new(0, UNINIT_TAG.into()),
            },
            Op::Length | Op::Count => Interval::NATURAL,
            _ => Interval::ALL,
        }
    }
}

fn bitwise(op: &Op, a: Interval, b: Interval) -> Interval {
    let widest = a.join(b);
    match op {
        Op::BitAnd if a.low >= 0 && b.low >= 0 => Interval::new(0, a.high.min(b.high)),
        Op::BitAnd if a.low >= 0 => Interval::new(0, a.high),
        Op::BitAnd if b.low >= 0 => Interval::new(0, b.high),
        Op::BitOr if widest.low >= 0 => Interval::new(a.low.max(b.low), filled(widest.high)),
        _ if widest.low >= 0 => Interval::new(0, filled(widest.high)),
        _ => widest.signed_width().map_or(Interval::ALL, Interval::signed),
    }
}

/// A mask with only so many low bits known to be 0.
fn above(zeros: u32) -> i128 {
    -1 << zeros.min(127)
}

/// The bits that may be 1 in `factor * atom`.
pub(super) fn ones_of_multiple(atom: &Term, factor: &Number) -> i128 {
    let ones = atom.possible_ones();
    let Some(factor) = factor.small() else { return -1 };
    match ones.checked_mul(factor) {
        Some(shifted) if factor > 0 && (factor.count_ones() == 1 || ones == 1) => shifted,
        _ => above(ones.trailing_zeros() + factor.trailing_zeros()),
    }
}

fn possible_ones(op: &Op, args: &[Term]) -> i128 {
    let ones = |index: usize| args[index].possible_ones();
    match op {
        Op::Big(value) => value.small().unwrap_or(-1),
        Op::Ite => ones(1) | ones(2),
        Op::Table(table) => table.entries.iter().fold(0, |ones, entry| ones | entry),
        Op::BitAnd => ones(0) & ones(1),
        Op::BitOr | Op::BitXor => ones(0) | ones(1),
        Op::Bits { low, .. } => ones(0) >> low.min(&127),
        Op::Multiply => above(ones(0).trailing_zeros() + ones(1).trailing_zeros()),
        Op::Signed(_) | Op::ShiftLeft => above(ones(0).trailing_zeros()),
        Op::Sum(numbers) => {
            let parts = args.iter().zip(numbers).map(|(atom, by)| ones_of_multiple(atom, by));
            parts.fold(numbers[args.len()].small().unwrap_or(-1), |sum, part| match sum & part {
                0 => sum | part,
                // A carry can set any bit from the first overlap upwards.
                overlap => sum | part | above(overlap.trailing_zeros()),
            })
        }
        _ => -1,
    }
}
