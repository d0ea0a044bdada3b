//! Two's complement on unbounded integers: fields, wrapping, masks and shifts.

use gillie_gil::IntType;

use super::bounds::ones_of_multiple;
use super::recent::Constructor;
use super::{Linear, Op, Term, deeper};
use crate::numbers::{IntSet, Number};

/// The width of a field that goes all the way up, sign included.
pub(crate) const ALL_BITS: u32 = u32::MAX;
/// A mask with more runs of ones stays a mask.
const MOST_FIELDS_IN_A_MASK: u32 = 3;

impl Term {
    /// The unsigned value of `width` bits from bit `low` upwards.
    #[inline]
    pub fn bits(&self, low: u32, width: u32) -> Term {
        match self {
            Term::Int(value) if low < 64 && width <= 64 => {
                Term::int(i128::from(value >> low) & ((1 << width) - 1))
            }
            _ => self.integer().field(low, width),
        }
    }

    /// The value of the type that has the same low bits.
    #[inline]
    pub fn wrap(&self, int: IntType) -> Term {
        match self.as_i128() {
            Some(value) if int.bits < 128 => Term::int(int.wrap_small(value)),
            _ => Constructor::Wrap { signed: int.signed }.recall(
                self,
                &Term::Int(int.bits.into()),
                || match int.signed {
                    true => self.integer().signed(int.bits.into()),
                    false => self.integer().field(0, int.bits.into()),
                },
            ),
        }
    }

    #[inline]
    pub fn fits(&self, int: IntType) -> Term {
        match self.as_i128() {
            Some(value) if int.bits < 128 => Term::Bool(int.wrap_small(value) == value),
            _ => Constructor::Fits { signed: int.signed }.recall(
                self,
                &Term::Int(int.bits.into()),
                || self.integer().within(&IntSet::of_type(int)),
            ),
        }
    }

    pub fn bool_to_int(&self) -> Term {
        self.ite(&Term::Int(1), &Term::Int(0))
    }

    pub(crate) fn field(&self, low: u32, width: u32) -> Term {
        if let Some(value) = self.as_number() {
            let shifted = value.shifted_right(low);
            return Term::number(if width == ALL_BITS { shifted } else { shifted.low_bits(width) });
        }
        if width == 0 {
            return Term::Int(0);
        }
        if (low, width) == (0, ALL_BITS) {
            return self.clone();
        }
        deeper(|| self.symbolic_field(low, width))
    }

    fn symbolic_field(&self, low: u32, width: u32) -> Term {
        let top = low.saturating_add(width);
        if width != ALL_BITS
            && let Some(period) = self.interval().shifted_right(top).single()
        {
            let excess = Term::int(period).scaled(&Number::power_of_two(width));
            return self.field(low, ALL_BITS).sub(&excess);
        }
        if let Some(table) = self.map_table(&|leaf| leaf.field(low, width)) {
            return table;
        }
        let inner = self.args().first();
        match (self.op(), inner) {
            (&Op::Bits { low: skipped, width: kept }, Some(inner)) => {
                let kept = if kept == ALL_BITS { kept } else { kept.saturating_sub(low) };
                return inner.field(skipped.saturating_add(low), width.min(kept));
            }
            (&Op::Signed(kept), Some(inner)) if top <= kept => return inner.field(low, width),
            (Op::Sum(_), _) => {
                if let Some(fields) = self.field_of_disjoint_sum(low, width) {
                    return fields;
                }
                if let Some(reduced) = self.reduced_modulo(top) {
                    return reduced.field(low, width);
                }
            }
            _ => {}
        }
        Term::raw(Op::Bits { low, width }, [self.clone()])
    }

    /// Where no two parts of a sum share a bit there is no carry, so each part gives its own field.
    fn field_of_disjoint_sum(&self, low: u32, width: u32) -> Option<Term> {
        let Op::Sum(numbers) = self.op() else { return None };
        let constant = &numbers[self.args().len()];
        let mut used = constant.small()?;
        for (atom, coefficient) in self.args().iter().zip(numbers) {
            coefficient.exponent()?;
            let ones = ones_of_multiple(atom, coefficient);
            if used & ones != 0 || !atom.is_modest() {
                return None;
            }
            used |= ones;
        }
        let mut sum = Linear::of(&Term::number(constant.clone()).field(low, width));
        for (atom, coefficient) in self.args().iter().zip(numbers) {
            let position = coefficient.exponent()?;
            let lift = position.saturating_sub(low);
            let width = if width == ALL_BITS { width } else { width.saturating_sub(lift) };
            sum.add(&atom.field(low.saturating_sub(position), width), &Number::power_of_two(lift));
        }
        Some(sum.build())
    }

    /// A simpler sum with the same `width` low bits, if there is one.
    fn reduced_modulo(&self, width: u32) -> Option<Term> {
        if width > 512 || !matches!(self.op(), Op::Sum(_)) {
            return None;
        }
        let original = Linear::of(self);
        let mut sum = Linear::constant(original.constant.signed_low_bits(width));
        let mut changed = sum.constant != original.constant;
        for (atom, coefficient) in &original.parts {
            let mut reduced = coefficient.signed_low_bits(width);
            if reduced.abs() == coefficient.abs() {
                reduced = coefficient.clone();
            }
            // Multiplying out a long sum would turn one multiplier into many.
            let unwrapped = atom
                .unwrapped(width)
                .filter(|inner| reduced.abs().is(1) || inner.args().len() <= 1);
            changed |= reduced != *coefficient || unwrapped.is_some();
            sum.add(unwrapped.unwrap_or(atom), &reduced);
        }
        changed.then(|| sum.build())
    }

    /// The operand of a wrapping that keeps at least `width` low bits.
    fn unwrapped(&self, width: u32) -> Option<&Term> {
        match *self.op() {
            Op::Bits { low: 0, width: kept } | Op::Signed(kept) if kept >= width => {
                self.args().first()
            }
            _ => None,
        }
    }

    pub(crate) fn signed(&self, width: u32) -> Term {
        if let Some(value) = self.as_number() {
            return Term::number(value.signed_low_bits(width));
        }
        if let Some(period) = self.interval().signed_period(width) {
            return self.sub(&Term::int(period).scaled(&Number::power_of_two(width)));
        }
        if let Some(table) = self.map_table(&|leaf| leaf.signed(width)) {
            return table;
        }
        match self.unwrapped(width).cloned().or_else(|| self.reduced_modulo(width)) {
            Some(simpler) => deeper(|| simpler.signed(width)),
            None => Term::raw(Op::Signed(width), [self.clone()]),
        }
    }

    pub fn bit_not(&self) -> Term {
        Term::Int(-1).sub(self)
    }

    #[inline]
    pub fn bit_and(&self, other: &Term) -> Term {
        match (self, other) {
            (Term::Int(a), Term::Int(b)) => Term::Int(a & b),
            _ => Constructor::BitAnd.recall(self, other, || {
                Term::bitwise(Op::BitAnd, &self.integer(), &other.integer())
            }),
        }
    }

    #[inline]
    pub fn bit_or(&self, other: &Term) -> Term {
        match (self, other) {
            (Term::Int(a), Term::Int(b)) => Term::Int(a | b),
            _ => Constructor::BitOr.recall(self, other, || {
                Term::bitwise(Op::BitOr, &self.integer(), &other.integer())
            }),
        }
    }

    #[inline]
    pub fn bit_xor(&self, other: &Term) -> Term {
        match (self, other) {
            (Term::Int(a), Term::Int(b)) => Term::Int(a ^ b),
            _ => Constructor::BitXor.recall(self, other, || {
                Term::bitwise(Op::BitXor, &self.integer(), &other.integer())
            }),
        }
    }

    fn bitwise(op: Op, a: &Term, b: &Term) -> Term {
        // Constants come first in the order of terms.
        let (a, b) = (a.min(b), a.max(b));
        if let (Some(a), Some(b)) = (a.as_number(), b.as_number()) {
            return Term::number(match op {
                Op::BitAnd => &a & &b,
                Op::BitOr => &a | &b,
                _ => &a ^ &b,
            });
        }
        if a == b {
            return if op == Op::BitXor { Term::Int(0) } else { a.clone() };
        }
        if a.possible_ones() & b.possible_ones() == 0 {
            return if op == Op::BitAnd { Term::Int(0) } else { a.add(b) };
        }
        if a.possible_ones() == 1 && b.possible_ones() == 1 {
            let (a, b) = (a.equals(&Term::Int(1)), b.equals(&Term::Int(1)));
            let truth = match op {
                Op::BitAnd => a.and(&b),
                Op::BitOr => a.or(&b),
                _ => a.equals(&b).not(),
            };
            return truth.bool_to_int();
        }
        let simpler = match a.as_i128() {
            Some(mask) => b
                .map_table(&|leaf| Term::bitwise(op.clone(), a, leaf))
                .or_else(|| b.with_mask(&op, mask)),
            None => None,
        };
        let cancelled =
            || a.xor_without(b).or_else(|| b.xor_without(a)).filter(|_| op == Op::BitXor);
        simpler.or_else(cancelled).unwrap_or_else(|| Term::commutative(op.clone(), a, b))
    }

    /// The other operand, if this is an exclusive or with `operand`.
    fn xor_without(&self, operand: &Term) -> Option<Term> {
        let position =
            self.args().iter().position(|arg| *self.op() == Op::BitXor && arg == operand)?;
        Some(self.args()[1 - position].clone())
    }

    fn with_mask(&self, op: &Op, mask: i128) -> Option<Term> {
        match op {
            Op::BitAnd => self.masked(mask),
            Op::BitOr => Some(self.masked(!mask)?.add(&Term::int(mask))),
            _ if self.possible_ones() & !mask == 0 => Some(Term::int(mask).sub(self)),
            _ => None,
        }
    }

    /// `self & mask` as a sum of fields, if they are few.
    fn masked(&self, mask: i128) -> Option<Term> {
        if self.possible_ones() & !mask == 0 {
            return Some(self.clone());
        }
        if (mask & !(mask << 1)).count_ones() > MOST_FIELDS_IN_A_MASK {
            return None;
        }
        let mut sum = Linear::constant(Number::ZERO);
        let mut rest = mask;
        while rest != 0 {
            let low = rest.trailing_zeros();
            let end = low + (rest >> low).trailing_ones();
            let width = if end < 128 { end - low } else { ALL_BITS };
            sum.add(&self.field(low, width), &Number::power_of_two(low));
            rest &= (-1i128).checked_shl(end).unwrap_or(0);
        }
        Some(sum.build())
    }

    /// The count is held to the range from 0 to 255.
    pub fn shl(&self, count: &Term) -> Term {
        let (value, count) = (self.integer(), count.integer());
        match shift_count(&count) {
            Some(by) => Constructor::ShiftLeft
                .recall(&value, &count, || value.scaled(&Number::power_of_two(by))),
            None => Term::raw(Op::ShiftLeft, [value.into_owned(), count.into_owned()]),
        }
    }

    /// Rounds down. The count is held to the range from 0 to 255.
    pub fn shr(&self, count: &Term) -> Term {
        let (value, count) = (self.integer(), count.integer());
        match shift_count(&count) {
            Some(by) => {
                Constructor::ShiftRight.recall(&value, &count, || value.field(by, ALL_BITS))
            }
            None if *value == Term::Int(0) => Term::Int(0),
            None => Term::raw(Op::ShiftRight, [value.into_owned(), count.into_owned()]),
        }
    }
}

fn shift_count(count: &Term) -> Option<u32> {
    count.as_number().map(|count| count.saturated().clamp(0, 255) as u32)
}
