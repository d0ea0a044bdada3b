//! IEEE 754 arithmetic as gates, bit for bit as [`FloatOp::apply`] computes it.
//!
//! Each operation unpacks its operands, computes a significand that is exact but for a sticky bit,
//! and leaves the rest to one rounder. Words here are unsigned, except exponents.

use super::circuit::{Circuit, Wire};
use super::words::{Adder, Word, constant, natural, padded, sign};
use crate::numbers::{FloatOp, Format, Number, Rounding};

/// Holds every exponent on the way to a result, with its sign.
const EXPONENT_WIDTH: usize = 14;

/// A magnitude. The top bit of the significand has the weight that the biased exponent gives.
#[derive(Clone)]
struct Scaled {
    exponent: Word,
    significand: Word,
}

struct Unpacked {
    pattern: Word,
    sign: Wire,
    size: Scaled,
    is_zero: Wire,
    is_infinite: Wire,
    is_nan: Wire,
}

/// What overrides a computed result, the last most.
struct Exceptions {
    is_zero: Wire,
    is_infinite: Wire,
    is_invalid: Wire,
}

struct Unit<'a> {
    circuit: &'a mut Circuit,
    format: Format,
}

fn number(value: i128, width: usize) -> Word {
    constant(&Number::Small(value), width)
}

fn zeros(count: usize) -> Word {
    vec![Wire::FALSE; count]
}

impl Circuit {
    /// The operands and the result are signed words. An operation of one operand ignores `b`.
    pub fn float(&mut self, op: FloatOp, format: Format, a: &[Wire], b: &[Wire]) -> Word {
        let Some(source) = op.source(format) else {
            return natural(&Unit { circuit: self, format }.nearest_to_integer(a));
        };
        let [a, b] = [a, b].map(|word| Unit { circuit: self, format: source }.unpack(word));
        let mut unit = Unit { circuit: self, format };
        natural(&match op {
            FloatOp::Rank => return unit.circuit.negate_if(a.sign, &natural(a.magnitude())),
            FloatOp::ToInt(int) => {
                let fits = unit.circuit.within(&natural(&a.pattern), &format.fitting(int));
                return unit.integer_part(&a, int.bits.into(), fits);
            }
            FloatOp::Negate => [a.magnitude(), &[!a.sign]].concat(),
            FloatOp::Add => unit.add(&a, &b, b.sign),
            FloatOp::Subtract => unit.add(&a, &b, !b.sign),
            FloatOp::Multiply => unit.multiply(&a, &b),
            FloatOp::Divide => unit.divide(&a, &b),
            FloatOp::Sqrt => unit.square_root(&a),
            FloatOp::Integral(rounding) => unit.integral(&a, rounding),
            FloatOp::Convert | FloatOp::FromInt => unit.convert(&a, source),
        })
    }
}

impl Unpacked {
    fn magnitude(&self) -> &[Wire] {
        &self.pattern[..self.pattern.len() - 1]
    }
}

impl Unit<'_> {
    fn unpack(&mut self, word: &[Wire]) -> Unpacked {
        let (circuit, format) = (&mut *self.circuit, self.format);
        let pattern = circuit.clamp(word, format.width());
        let (fraction, field) = pattern[..format.width() - 1].split_at(format.fraction_bits());
        let (has_fraction, is_normal) = (circuit.any(fraction), circuit.any(field));
        let is_special = circuit.all(field.iter().copied());
        let mut exponent = padded(field, EXPONENT_WIDTH);
        exponent[0] = circuit.or(exponent[0], !is_normal);
        Unpacked {
            sign: sign(&pattern),
            size: Scaled { exponent, significand: [fraction, &[is_normal]].concat() },
            is_zero: circuit.and(!is_normal, !has_fraction),
            is_infinite: circuit.and(is_special, !has_fraction),
            is_nan: circuit.and(is_special, has_fraction),
            pattern,
        }
    }

    fn exponent(&mut self, parts: &[(&[Wire], i128)], constant: i128) -> Word {
        let mut adder = Adder::new(EXPONENT_WIDTH, Number::Small(constant));
        parts.iter().for_each(|(word, by)| adder.add_multiple(word, &Number::Small(*by)));
        adder.total(self.circuit)
    }

    /// Shifts right by a signed count, or by 0 if that is negative. The lowest bit tells whether any
    /// bit was lost.
    fn shift_sticky(&mut self, word: &[Wire], count: &[Wire]) -> Word {
        let count = self.circuit.clamp(count, word.len().ilog2() as usize + 1);
        count.iter().enumerate().fold(word.to_vec(), |word, (stage, test)| {
            let (lost, kept) = word.split_at(word.len().min(1 << stage));
            let (mut shifted, is_inexact) = (padded(kept, word.len()), self.circuit.any(lost));
            shifted[0] = self.circuit.or(shifted[0], is_inexact);
            self.circuit.choose(*test, &shifted, &word)
        })
    }

    /// Shifts a 1 to the top, but by no more than the room if there is one, which shrinks by as much.
    /// Gives the word and the distance.
    fn shift_to_top(&mut self, word: &[Wire], mut room: Option<&mut Word>) -> (Word, Word) {
        let (mut word, mut distance) = (word.to_vec(), zeros(EXPONENT_WIDTH));
        for stage in (0..=(word.len() - 1).ilog2() as usize).rev() {
            let (kept, top) = word.split_at(word.len() - (1 << stage));
            let mut shifts = !self.circuit.any(top);
            if let Some(room) = &mut room {
                let has_room = self.circuit.any(&room[stage..]);
                shifts = self.circuit.and(shifts, has_room);
                let mut borrow = shifts;
                for wire in &mut room[stage..] {
                    (*wire, borrow) =
                        (self.circuit.xor(*wire, borrow), self.circuit.and(!*wire, borrow));
                }
            }
            word = self.circuit.choose(shifts, &[&zeros(top.len()), kept].concat(), &word);
            distance[stage] = shifts;
        }
        (word, distance)
    }

    /// The same magnitude with its top bit set. The exponent may fall below the format's least.
    fn normalised(&mut self, size: &Scaled) -> Scaled {
        let (significand, distance) = self.shift_to_top(&size.significand, None);
        Scaled { exponent: self.exponent(&[(&size.exponent, 1), (&distance, -1)], 0), significand }
    }

    /// The same magnitude with an exponent of at least 1.
    fn denormalised(&mut self, size: Scaled) -> Scaled {
        let lack = self.exponent(&[(&size.exponent, -1)], 1);
        let exponent = self.circuit.choose(sign(&lack), &size.exponent, &number(1, EXPONENT_WIDTH));
        Scaled { exponent, significand: self.shift_sticky(&size.significand, &lack) }
    }

    fn increment(&mut self, word: &[Wire], by: Wire) -> Word {
        self.circuit.ripple(word, &zeros(word.len()), by)
    }

    /// The pattern, without its sign, nearest to a magnitude whose exponent is at least 1.
    fn round(&mut self, size: Scaled) -> Word {
        let (format, fraction_bits) = (self.format, self.format.fraction_bits());
        let mut room = self.exponent(&[(&size.exponent, 1)], -1);
        let lacking = zeros((fraction_bits + 2).saturating_sub(size.significand.len()));
        let (word, _) = self.shift_to_top(&[lacking, size.significand].concat(), Some(&mut room));
        let (lost, kept) = word.split_at(word.len() - fraction_bits - 1);
        let is_past_tie = self.circuit.any(&lost[..lost.len() - 1]);
        let breaks_tie = self.circuit.or(is_past_tie, kept[0]);
        let rounds_up = self.circuit.and(sign(lost), breaks_tie);
        let field = self.increment(&room, Wire::TRUE);
        let field = self.circuit.choose(sign(kept), &field, &zeros(EXPONENT_WIDTH));
        // A carry out of the fraction raises the exponent, as it should.
        let rounded = self.increment(&[&kept[..fraction_bits], &field].concat(), rounds_up);
        let special = number(format.infinity() >> fraction_bits, EXPONENT_WIDTH);
        let is_finite = self.circuit.less(&rounded[fraction_bits..], &special);
        self.circuit.choose(is_finite, &rounded, &number(format.infinity(), format.width() - 1))
    }

    fn finish(
        &mut self,
        size: Word,
        sign: Wire,
        cases: Exceptions,
        operands: &[&Unpacked],
    ) -> Word {
        let (circuit, format) = (&mut *self.circuit, self.format);
        let size = circuit.choose(cases.is_zero, &zeros(size.len()), &size);
        let mut result =
            circuit.choose(cases.is_infinite, &number(format.infinity(), size.len()), &size);
        result.push(sign);
        result =
            circuit.choose(cases.is_invalid, &number(format.invalid(), format.width()), &result);
        operands.iter().rev().fold(result, |result, operand| self.pass_nan(operand, &result))
    }

    /// The operand made quiet, if it is a NaN of either format, and else the result.
    fn pass_nan(&mut self, operand: &Unpacked, result: &[Wire]) -> Word {
        let (format, kept) = (self.format, self.format.fraction_bits());
        let fraction = &operand.size.significand[..operand.size.significand.len() - 1];
        let payload = [&zeros(kept), fraction].concat();
        let mut nan = payload[payload.len() - kept..payload.len() - 1].to_vec();
        nan.resize(format.width() - 1, Wire::TRUE);
        nan.push(operand.sign);
        self.circuit.choose(operand.is_nan, &nan, result)
    }

    /// Adds `b` as if it had the given sign.
    fn add(&mut self, a: &Unpacked, b: &Unpacked, b_sign: Wire) -> Word {
        /// Guard, round and sticky.
        const EXTRA_BITS: usize = 3;
        let swaps = self.circuit.less(&natural(a.magnitude()), &natural(b.magnitude()));
        let [large, small] = [swaps, !swaps].map(|is_b| {
            let significand = self.circuit.choose(is_b, &b.size.significand, &a.size.significand);
            let exponent = self.circuit.choose(is_b, &b.size.exponent, &a.size.exponent);
            Scaled { exponent, significand: [zeros(EXTRA_BITS), natural(&significand)].concat() }
        });
        let distance = self.exponent(&[(&large.exponent, 1), (&small.exponent, -1)], 0);
        let aligned =
            self.shift_sticky(&small.significand, &natural(&distance[..EXPONENT_WIDTH - 1]));
        let subtracts = self.circuit.xor(a.sign, b_sign);
        let addend: Word = aligned.iter().map(|wire| self.circuit.xor(*wire, subtracts)).collect();
        let mut significand = self.circuit.ripple(&large.significand, &addend, subtracts);
        significand.pop();
        let exponent = self.exponent(&[(&large.exponent, 1)], 1);
        let size = self.round(Scaled { exponent, significand });
        let circuit = &mut *self.circuit;
        let are_alike = circuit.equal(a.magnitude(), b.magnitude());
        let (cancels, sign) =
            (circuit.and(are_alike, subtracts), circuit.mux(swaps, b_sign, a.sign));
        let sign = circuit.and(sign, !cancels);
        let is_infinite = circuit.or(a.is_infinite, b.is_infinite);
        let is_invalid = circuit.and(is_infinite, cancels);
        self.finish(
            size,
            sign,
            Exceptions { is_zero: Wire::FALSE, is_infinite, is_invalid },
            &[a, b],
        )
    }

    fn multiply(&mut self, a: &Unpacked, b: &Unpacked) -> Word {
        let [x, y] = [a, b].map(|operand| natural(&operand.size.significand));
        let significand = self.circuit.product(&x, &y, 2 * a.size.significand.len());
        let exponents = [(&a.size.exponent[..], 1), (&b.size.exponent, 1)];
        let exponent = self.exponent(&exponents, 1 - self.format.bias());
        let exact = self.denormalised(Scaled { exponent, significand });
        let size = self.round(exact);
        let circuit = &mut *self.circuit;
        let (sign, is_zero) = (circuit.xor(a.sign, b.sign), circuit.or(a.is_zero, b.is_zero));
        let is_infinite = circuit.or(a.is_infinite, b.is_infinite);
        let is_invalid = circuit.and(is_zero, is_infinite);
        self.finish(size, sign, Exceptions { is_zero, is_infinite, is_invalid }, &[a, b])
    }

    /// Takes the second word from the first if it can. Gives whether it could, and what is left.
    fn take_away(&mut self, rest: &[Wire], amount: &[Wire]) -> (Wire, Word) {
        let (less, is_enough) = self.circuit.difference(rest, &padded(amount, rest.len()));
        (is_enough, self.circuit.choose(is_enough, &less, rest))
    }

    fn divide(&mut self, a: &Unpacked, b: &Unpacked) -> Word {
        let [x, y] = [a, b].map(|operand| self.normalised(&operand.size));
        let (digits, mut significand) = (x.significand.len(), Word::new());
        let mut rest = natural(&x.significand);
        for _ in 0..digits + 2 {
            let (digit, left) = self.take_away(&rest, &y.significand);
            significand.insert(0, digit);
            rest = [&[Wire::FALSE], &left[..digits]].concat();
        }
        significand.insert(0, self.circuit.any(&rest));
        let exponent = self.exponent(&[(&x.exponent, 1), (&y.exponent, -1)], self.format.bias());
        let quotient = self.denormalised(Scaled { exponent, significand });
        let size = self.round(quotient);
        let circuit = &mut *self.circuit;
        let (sign, is_zero) = (circuit.xor(a.sign, b.sign), circuit.or(a.is_zero, b.is_infinite));
        let is_infinite = circuit.or(a.is_infinite, b.is_zero);
        let is_invalid = circuit.and(is_zero, is_infinite);
        self.finish(size, sign, Exceptions { is_zero, is_infinite, is_invalid }, &[a, b])
    }

    fn square_root(&mut self, a: &Unpacked) -> Word {
        let x = self.normalised(&a.size);
        let doubled_exponent = self.exponent(&[(&x.exponent, 1)], self.format.bias());
        let shifted = [&[Wire::FALSE], &x.significand[..]].concat();
        let radicand = self.circuit.choose(doubled_exponent[0], &shifted, &natural(&x.significand));
        let (mut root, mut rest) = (Word::new(), Word::new());
        for pair in [zeros(radicand.len()), radicand].concat().rchunks(2) {
            let trial = [&[Wire::TRUE, Wire::FALSE], &root[..]].concat();
            let (digit, left) = self.take_away(&[pair, &rest].concat(), &trial);
            root.insert(0, digit);
            rest = padded(&left, root.len() + 1);
        }
        root.insert(0, self.circuit.any(&rest));
        let size =
            self.round(Scaled { exponent: natural(&doubled_exponent[1..]), significand: root });
        let is_invalid = self.circuit.and(a.sign, !a.is_zero);
        let cases = Exceptions { is_zero: a.is_zero, is_infinite: a.is_infinite, is_invalid };
        self.finish(size, a.sign, cases, &[a])
    }

    fn convert(&mut self, a: &Unpacked, source: Format) -> Word {
        let exponent = self.exponent(&[(&a.size.exponent, 1)], self.format.bias() - source.bias());
        let exact = Scaled { exponent, significand: a.size.significand.clone() };
        let in_range = if source == Format::Double { self.denormalised(exact) } else { exact };
        let size = self.round(in_range);
        let cases =
            Exceptions { is_zero: a.is_zero, is_infinite: a.is_infinite, is_invalid: Wire::FALSE };
        self.finish(size, a.sign, cases, &[a])
    }

    fn nearest_to_integer(&mut self, integer: &[Wire]) -> Word {
        let significand = self.circuit.negate_if(sign(integer), integer);
        let exponent = number(self.format.bias() + integer.len() as i128 - 1, EXPONENT_WIDTH);
        [self.round(Scaled { exponent, significand }), vec![sign(integer)]].concat()
    }

    /// A signed word.
    fn integer_part(&mut self, a: &Unpacked, bits: usize, fits: Wire) -> Word {
        let power = self.exponent(&[(&a.size.exponent, 1)], -self.format.bias());
        let point = self.format.fraction_bits();
        let count = &power[..bits.ilog2() as usize + 1];
        let shifted = self.circuit.shift_left(&padded(&a.size.significand, point + bits), count);
        let whole = self.circuit.negate_if(a.sign, &natural(&shifted[point..]));
        let is_kept = self.circuit.and(fits, !sign(&power));
        self.circuit.choose(is_kept, &whole, &zeros(whole.len()))
    }

    fn integral(&mut self, a: &Unpacked, rounding: Rounding) -> Word {
        let (format, digits) = (self.format, &a.size.significand);
        let power = self.exponent(&[(&a.size.exponent, 1)], -format.bias());
        let circuit = &mut *self.circuit;
        let (is_below_one, point) = (sign(&power), format.fraction_bits());
        let count = circuit.clamp(&power, point.ilog2() as usize + 1);
        // The bits that lie after the point, in a number of at least 1.
        let mask = circuit.shift_right(&natural(&vec![Wire::TRUE; point]), &count);
        let mask = padded(&mask, format.width() - 1);
        let mut any_digit = |among: &dyn Fn(usize) -> [Wire; 2]| {
            let chosen =
                (0..digits.len()).map(|at| circuit.all(among(at).into_iter().chain([digits[at]])));
            let chosen: Word = chosen.collect();
            circuit.any(&chosen)
        };
        let has_half = any_digit(&|at| [mask[at], !mask[at + 1]]);
        let has_more = any_digit(&|at| [mask[at + 1]; 2]);
        let is_odd =
            any_digit(&|at| [at.checked_sub(1).map_or(Wire::FALSE, |it| mask[it]), !mask[at]]);
        let is_halves = circuit.equal(&power, &[Wire::TRUE]);
        let has_fraction = circuit.any(&digits[..point]);
        let small = [is_halves, circuit.mux(is_halves, has_fraction, !a.is_zero), Wire::FALSE];
        let chosen = circuit.choose(is_below_one, &small, &[has_half, has_more, is_odd]);
        let (has_half, is_inexact) = (chosen[0], circuit.any(&chosen[..2]));
        let grows = match rounding {
            Rounding::Down => circuit.and(is_inexact, a.sign),
            Rounding::Up => circuit.and(is_inexact, !a.sign),
            Rounding::TowardsZero => Wire::FALSE,
            Rounding::HalfAway => has_half,
            Rounding::HalfEven => {
                let breaks_tie = circuit.any(&chosen[1..]);
                circuit.and(has_half, breaks_tie)
            }
        };
        let filled: Word =
            a.magnitude().iter().zip(&mask).map(|(a, b)| circuit.or(*a, *b)).collect();
        let raised = circuit.ripple(&filled, &zeros(filled.len()), grows);
        let large: Word = raised.iter().zip(&mask).map(|(a, b)| circuit.and(*a, !*b)).collect();
        let small = circuit.choose(grows, &number(format.one(), large.len()), &zeros(large.len()));
        let result = [circuit.choose(is_below_one, &small, &large), vec![a.sign]].concat();
        self.pass_nan(a, &result)
    }
}
