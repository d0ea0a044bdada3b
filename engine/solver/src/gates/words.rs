//! Integer arithmetic on rows of wires.
//!
//! A word has its lowest bit first, and is two's complement unless a method says unsigned. Sums and
//! products all go through one column adder, which takes its bits in a fixed order. So the same
//! bits give the same gates, however a program grouped them.

use std::collections::VecDeque;
use std::ops::Range;

use super::circuit::{Circuit, Wire};
use crate::numbers::{IntSet, Number};
use crate::term::deeper;

pub(super) type Word = Vec<Wire>;

/// Past its end, a word repeats its sign.
pub(super) fn bit(word: &[Wire], position: usize) -> Wire {
    word.get(position).copied().unwrap_or(sign(word))
}

pub(super) fn sign(word: &[Wire]) -> Wire {
    word.last().copied().unwrap_or(Wire::FALSE)
}

pub(super) fn resized(word: &[Wire], width: usize) -> Word {
    (0..width).map(|position| bit(word, position)).collect()
}

/// An unsigned word, cut or filled with zeros.
pub(super) fn padded(word: &[Wire], width: usize) -> Word {
    (0..width).map(|position| word.get(position).copied().unwrap_or(Wire::FALSE)).collect()
}

/// The signed word with the value of an unsigned one.
pub(super) fn natural(word: &[Wire]) -> Word {
    padded(word, word.len() + 1)
}

pub(super) fn constant(value: &Number, width: usize) -> Word {
    (0..width).map(|position| Wire::constant(value.bit(position as u32))).collect()
}

/// The same value with no copies of its sign.
fn trimmed(mut word: &[Wire]) -> &[Wire] {
    while let [.., below, top] = word
        && below == top
    {
        word = &word[..word.len() - 1];
    }
    word
}

/// The same unsigned value with no leading zeros.
fn significant(word: &[Wire]) -> &[Wire] {
    &word[..word.iter().rposition(|wire| *wire != Wire::FALSE).map_or(0, |top| top + 1)]
}

/// The positions of a factor's nonzero digits modulo 2 to the power of `width`, and whether each is
/// negative. Digits of -1 are used only where they save many additions.
fn digits(factor: &Number, width: usize) -> Vec<(usize, bool)> {
    let (size, is_negative) = (factor.abs(), factor.is_negative());
    let positions = || 0..width.min(size.signed_width() as usize);
    let binary: Vec<_> =
        positions().filter(|at| size.bit(*at as u32)).map(|at| (at, is_negative)).collect();
    if binary.len() <= 3 {
        return binary;
    }
    let (mut signed, mut carry) = (Vec::new(), false);
    for at in positions() {
        if size.bit(at as u32) != carry {
            carry = size.bit(at as u32 + 1);
            signed.push((at, carry != is_negative));
        }
    }
    if signed.len() + 1 < binary.len() { signed } else { binary }
}

/// A sum of weighted wires, modulo 2 to the power of its width.
pub(super) struct Adder {
    columns: Vec<Vec<Wire>>,
    constant: Number,
}

impl Adder {
    pub fn new(width: usize, constant: Number) -> Adder {
        Adder { columns: vec![Vec::new(); width], constant }
    }

    fn add_wire(&mut self, wire: Wire, position: usize, is_negative: bool) {
        if wire == Wire::FALSE || position >= self.columns.len() {
            return;
        }
        // In the top column the sign makes no difference. Elsewhere `-w` is `!w - 1`.
        let is_negative = is_negative && position + 1 < self.columns.len();
        let weight = || Number::power_of_two(position as u32);
        if is_negative {
            self.constant = &self.constant - &weight();
        }
        match wire.negated_if(is_negative) {
            Wire::FALSE => {}
            Wire::TRUE => self.constant = &self.constant + &weight(),
            wire => self.columns[position].push(wire),
        }
    }

    pub fn add_multiple(&mut self, word: &[Wire], factor: &Number) {
        let word = trimmed(word);
        let mut varying = word.iter().filter(|wire| !wire.is_constant());
        match varying.next() {
            Some(first) if varying.all(|wire| wire.gate() == first.gate()) => {
                self.add_one_of_two(word, *first, factor)
            }
            _ => {
                for (shift, is_negative) in digits(factor, self.columns.len()) {
                    for (position, wire) in word.iter().enumerate() {
                        let is_sign = position + 1 == word.len();
                        self.add_wire(*wire, position + shift, is_negative != is_sign);
                    }
                }
            }
        }
    }

    /// A word that depends on one wire has two values, so its multiple needs no gates.
    fn add_one_of_two(&mut self, word: &[Wire], test: Wire, factor: &Number) {
        let [then, otherwise] = [test, !test]
            .map(|true_wire| &value(word, |wire| wire == true_wire || wire == Wire::TRUE) * factor);
        for position in 0..self.columns.len() {
            let wire = match (then.bit(position as u32), otherwise.bit(position as u32)) {
                (same, other) if same == other => Wire::constant(same),
                (_, is_reversed) => test.negated_if(is_reversed),
            };
            self.add_wire(wire, position, false);
        }
    }

    pub fn total(self, circuit: &mut Circuit) -> Word {
        let (width, mut carries) = (self.columns.len(), Vec::new());
        let mut sum = Word::with_capacity(width);
        for (position, mut column) in self.columns.into_iter().enumerate() {
            column.extend(self.constant.bit(position as u32).then_some(Wire::TRUE));
            column.sort_unstable();
            column.extend(carries.drain(..).filter(|carry| *carry != Wire::FALSE));
            let mut column = VecDeque::from(column);
            while column.len() > 1 {
                let [a, b, c] = [(); 3].map(|()| column.pop_front().unwrap_or(Wire::FALSE));
                let half = circuit.xor(a, b);
                column.push_back(circuit.xor(half, c));
                if position + 1 < width {
                    carries.push(circuit.majority(a, b, c));
                }
            }
            sum.push(column.pop_front().unwrap_or(Wire::FALSE));
        }
        sum
    }
}

/// The value of a word, given the truth of each wire.
pub(super) fn value(word: &[Wire], is_true: impl Fn(Wire) -> bool) -> Number {
    let start = Number::Small(-i128::from(is_true(sign(word))));
    word.iter().rev().fold(start, |high, wire| (&high + &high).plus(is_true(*wire).into()))
}

impl Circuit {
    pub fn choose(&mut self, test: Wire, then: &[Wire], otherwise: &[Wire]) -> Word {
        then.iter().zip(otherwise).map(|(then, other)| self.mux(test, *then, *other)).collect()
    }

    /// Adds two words of one width and a carry. The result is one wire longer, and unsigned.
    pub fn ripple(&mut self, a: &[Wire], b: &[Wire], mut carry: Wire) -> Word {
        let mut sum = Word::with_capacity(a.len() + 1);
        for (&a, &b) in a.iter().zip(b) {
            let half = self.xor(a, b);
            sum.push(self.xor(half, carry));
            carry = self.majority(a, b, carry);
        }
        sum.push(carry);
        sum
    }

    /// The difference of two unsigned words of one width, and whether the first is no less.
    pub fn difference(&mut self, a: &[Wire], b: &[Wire]) -> (Word, Wire) {
        let inverted: Word = b.iter().map(|wire| !*wire).collect();
        let mut difference = self.ripple(a, &inverted, Wire::TRUE);
        let is_no_less = difference.pop().unwrap_or(Wire::TRUE);
        (difference, is_no_less)
    }

    /// Negates modulo the width, where the test is true.
    pub fn negate_if(&mut self, test: Wire, word: &[Wire]) -> Word {
        let mut flips = Wire::FALSE;
        let negated = word.iter().map(|wire| {
            let flip = self.and(test, flips);
            flips = self.or(flips, *wire);
            self.xor(*wire, flip)
        });
        negated.collect()
    }

    pub fn product(&mut self, a: &[Wire], b: &[Wire], width: usize) -> Word {
        let (a, b, mut adder) = (trimmed(a), trimmed(b), Adder::new(width, Number::ZERO));
        for (row, left) in a.iter().enumerate().take(width) {
            for (column, right) in b.iter().enumerate().take(width - row) {
                let is_negative = (row + 1 == a.len()) != (column + 1 == b.len());
                adder.add_wire(self.and(*left, *right), row + column, is_negative);
            }
        }
        adder.total(self)
    }

    /// The unsigned quotient and remainder, by long division. They mean nothing for a divisor of 0.
    pub fn long_division(&mut self, value: &[Wire], divisor: &[Wire]) -> (Word, Word) {
        let (value, divisor) = (significant(value), significant(divisor));
        let (mut quotient, mut rest) = (vec![Wire::FALSE; value.len()], Word::new());
        for (position, next) in value.iter().enumerate().rev() {
            rest.insert(0, *next);
            let (less, is_no_less) = self.difference(&rest, &padded(divisor, rest.len()));
            let is_longer = self.any(divisor.get(rest.len()..).unwrap_or_default());
            quotient[position] = self.and(is_no_less, !is_longer);
            rest.truncate(divisor.len());
            rest = self.choose(quotient[position], &less, &rest);
        }
        (quotient, rest)
    }

    /// The quotient towards zero and its remainder. Both are 0 for a divisor of 0.
    pub fn division(&mut self, value: &[Wire], divisor: &[Wire]) -> [Word; 2] {
        let [size, by] = [value, divisor].map(|word| self.negate_if(sign(word), trimmed(word)));
        let (quotient, rest) = self.long_division(&size, &by);
        let (is_defined, signs_differ) = (self.any(divisor), self.xor(sign(value), sign(divisor)));
        [(quotient, signs_differ), (rest, sign(value))].map(|(size, is_negative)| {
            let signed = self.negate_if(is_negative, &natural(&size));
            signed.into_iter().map(|wire| self.and(wire, is_defined)).collect()
        })
    }

    pub fn equal(&mut self, a: &[Wire], b: &[Wire]) -> Wire {
        let differences: Word =
            (0..a.len().max(b.len())).map(|at| self.xor(bit(a, at), bit(b, at))).collect();
        !self.any(&differences)
    }

    pub fn less(&mut self, a: &[Wire], b: &[Wire]) -> Wire {
        let width = trimmed(a).len().max(trimmed(b).len());
        (0..width).fold(Wire::FALSE, |below, at| {
            let is_sign = at + 1 == width;
            self.majority(bit(a, at).negated_if(!is_sign), bit(b, at).negated_if(is_sign), below)
        })
    }

    /// Keeps the width. The count is unsigned.
    pub fn shift_left(&mut self, word: &[Wire], count: &[Wire]) -> Word {
        count.iter().enumerate().fold(word.to_vec(), |word, (stage, test)| {
            let zeros = vec![Wire::FALSE; word.len().min(1 << stage)];
            self.choose(*test, &[&zeros[..], &word].concat(), &word)
        })
    }

    /// Keeps the width and the sign. The count is unsigned.
    pub fn shift_right(&mut self, word: &[Wire], count: &[Wire]) -> Word {
        count.iter().enumerate().rev().fold(word.to_vec(), |word, (stage, test)| {
            let shifted: Word = (0..word.len()).map(|at| bit(&word, at + (1 << stage))).collect();
            self.choose(*test, &shifted, &word)
        })
    }

    /// The nearest unsigned value of this width.
    pub fn clamp(&mut self, word: &[Wire], width: usize) -> Word {
        let is_large = self.any(word.get(width..).unwrap_or_default());
        let clamped = (0..width).map(|at| {
            let capped = self.or(bit(word, at), is_large);
            self.and(capped, !sign(word))
        });
        clamped.collect()
    }

    pub fn within(&mut self, word: &[Wire], set: &IntSet) -> Wire {
        let truth =
            |passed: usize| vec![Wire::constant(set.starts_inside == passed.is_multiple_of(2))];
        sign(&self.by_cuts(word, &set.cuts.to_vec(), &truth))
    }

    /// The outcome for the number of rising cuts that the word has reached, as a decision tree on its
    /// bits. Hashing merges equal subtrees.
    pub fn by_cuts(&mut self, word: &[Wire], cuts: &[Number], outcome: Outcomes) -> Word {
        let mut offset = trimmed(word).to_vec();
        let Some(top) = offset.last_mut() else { return outcome(0) };
        *top = !*top;
        let end = Number::power_of_two(offset.len() as u32 - 1);
        let least = -&end;
        let inside =
            cuts.partition_point(|cut| *cut <= least)..cuts.partition_point(|it| *it < end);
        self.decision(&offset, &least, (cuts, inside), outcome)
    }

    /// The unsigned word counts from `least`, and the range has the cuts that lie among its values.
    fn decision(
        &mut self,
        word: &[Wire],
        least: &Number,
        (cuts, inside): (&[Number], Range<usize>),
        outcome: Outcomes,
    ) -> Word {
        let Some((&test, below)) = word.split_last().filter(|_| !inside.is_empty()) else {
            return outcome(inside.start);
        };
        let middle = least + &Number::power_of_two(below.len() as u32);
        let end = inside.start + cuts[inside.clone()].partition_point(|cut| *cut < middle);
        let lower = inside.start..end;
        let upper = end + usize::from(end < inside.end && cuts[end] == middle)..inside.end;
        deeper(|| match test {
            Wire::FALSE => self.decision(below, least, (cuts, lower), outcome),
            Wire::TRUE => self.decision(below, &middle, (cuts, upper), outcome),
            _ => {
                let lower = self.decision(below, least, (cuts, lower), outcome);
                let upper = self.decision(below, &middle, (cuts, upper), outcome);
                self.choose(test, &upper, &lower)
            }
        })
    }
}

type Outcomes<'a> = &'a dyn Fn(usize) -> Word;
