//! Integers as bit-vectors that are wide enough never to overflow.

use gillie_gil::Type;
use rustc_hash::FxHashMap;
use z3::ast::{BV, Bool};

use super::{Attempt, Failure, Limits, in_odd_interval, parse_numeral};
use crate::Term;
use crate::numbers::{IntSet, Number};
use crate::query::{Outcome, Query};
use crate::term::{ALL_BITS, Op, deeper};

const WIDEST: u32 = 1024;
/// An unbounded symbol is tried at this width, which may find a model but proves nothing.
const TRIAL_WIDTH: u32 = 66;
/// The same where symbols are multiplied, which costs the square of their width.
const NARROW_TRIAL_WIDTH: u32 = 8;

/// Each method gives `None` for what it cannot encode.
#[derive(Default)]
struct Encoder {
    /// What the query's constraints say of their subjects.
    stated: FxHashMap<Term, IntSet>,
    widths: FxHashMap<Term, u32>,
    vectors: FxHashMap<(Term, u32), BV>,
    truths: FxHashMap<Term, Bool>,
    unknowns: FxHashMap<Term, BV>,
    domains: Vec<Bool>,
    trial_width: u32,
    /// Whether some symbol has only its trial width.
    is_partial: bool,
}

pub(super) fn solve(query: &Query, is_linear: bool, limits: Limits) -> Attempt {
    let stated = query.constraints.iter().filter_map(Term::as_within);
    let stated = stated.map(|(subject, set)| (subject.clone(), set)).collect();
    let trial_width = if is_linear { TRIAL_WIDTH } else { NARROW_TRIAL_WIDTH };
    let mut encoder = Encoder { stated, trial_width, ..Encoder::default() };
    let encoded: Option<Vec<Bool>> =
        query.constraints.iter().map(|constraint| encoder.truth(constraint)).collect();
    let encoded = encoded.ok_or(Failure::Inexact)?;
    let solver = z3::Solver::new_for_logic("QF_BV").ok_or(Failure::Inexact)?;
    encoded.iter().chain(&encoder.domains).for_each(|assertion| solver.assert(assertion));
    let outcome = match limits
        .check(&solver)
        .map_err(|why| if encoder.is_partial { Failure::Inexact } else { why })?
    {
        None if encoder.is_partial => Outcome::Undecided,
        None => Outcome::Unsatisfiable,
        Some(model) => query.validated(
            query.variables.iter().map(|symbol| encoder.decode(&model, &symbol.term())).collect(),
        ),
    };
    if outcome == Outcome::Undecided { Err(Failure::Inexact) } else { Ok(outcome) }
}

fn constant(value: &Number, width: u32) -> Option<BV> {
    BV::from_str(width, &value.low_bits(width).to_big().to_string())
}

fn resized(vector: &BV, width: u32) -> BV {
    match vector.get_size() {
        size if size < width => vector.sign_ext(width - size),
        size if size > width => vector.extract(width - 1, 0),
        _ => vector.clone(),
    }
}

fn at_least(vector: &BV, bound: &Number) -> Bool {
    let width = vector.get_size();
    match constant(bound, width).filter(|_| bound.signed_width() <= width.into()) {
        Some(bound) => vector.bvsge(&bound),
        None => Bool::from_bool(bound.is_negative()),
    }
}

fn within(vector: &BV, set: &IntSet) -> Bool {
    let cuts = set.cuts.to_vec();
    let inside = match &cuts[..] {
        [low, end] if low.plus(1) == *end && low.signed_width() <= vector.get_size().into() => {
            constant(low, vector.get_size()).map(|value| vector.eq(&value))
        }
        _ => None,
    };
    let inside = inside.unwrap_or_else(|| in_odd_interval(&cuts, |cut| at_least(vector, cut)));
    if set.starts_inside { inside.not() } else { inside }
}

fn is_unknown(term: &Term) -> bool {
    match term.op() {
        Op::Block | Op::Offset => term.args()[0].sort() == Some(Type::Pointer),
        op => matches!(op, Op::Variable(_)),
    }
}

impl Encoder {
    fn truth(&mut self, term: &Term) -> Option<Bool> {
        if let Some(known) = self.truths.get(term) {
            return Some(known.clone());
        }
        let encoded = deeper(|| self.new_truth(term))?;
        self.truths.insert(term.clone(), encoded.clone());
        Some(encoded)
    }

    fn new_truth(&mut self, term: &Term) -> Option<Bool> {
        if let Some((subject, set)) = term.as_within() {
            return Some(within(&self.exact(subject)?, &set));
        }
        Some(match (term.op(), term.args()) {
            (Op::Inline, _) => Bool::from_bool(term.as_bool()?),
            (Op::Variable(_), _) => Bool::fresh_const("b"),
            (Op::Not, [inner]) => self.truth(inner)?.not(),
            (Op::And, all) => {
                Bool::and(&all.iter().map(|one| self.truth(one)).collect::<Option<Vec<_>>>()?)
            }
            (Op::Ite, [test, then, otherwise]) => {
                self.truth(test)?.ite(&self.truth(then)?, &self.truth(otherwise)?)
            }
            (Op::Equal, [a, b]) => self.truth(&a.equals_by_parts(b)?)?,
            _ => return None,
        })
    }

    /// The bits that two's complement needs for every value of the integer.
    fn width(&mut self, term: &Term) -> Option<u32> {
        if let Some(known) = self.widths.get(term) {
            return Some(*known);
        }
        let width = match term.interval().signed_width() {
            _ if is_unknown(term) => self.unknown(term).get_size(),
            Some(width) => width,
            None => deeper(|| self.width_from_operands(term))?,
        };
        self.widths.insert(term.clone(), width);
        (width <= WIDEST).then_some(width)
    }

    fn width_from_operands(&mut self, term: &Term) -> Option<u32> {
        let of_number = |number: &Number| u32::try_from(number.signed_width()).ok();
        let width = match (term.op(), term.args()) {
            (Op::Big(value), _) => of_number(value)?,
            (Op::Sum(numbers), atoms) => {
                let mut widest = of_number(numbers.last()?)?;
                for (atom, by) in atoms.iter().zip(numbers) {
                    widest = widest.max(self.width(atom)? + of_number(by)?);
                }
                widest + numbers.len().ilog2() + 1
            }
            (Op::Multiply, [a, b]) => self.width(a)? + self.width(b)?,
            (
                Op::Divide | Op::Remainder | Op::ShiftRight | Op::Bits { width: ALL_BITS, .. },
                [a, ..],
            ) => self.width(a)? + 1,
            (Op::Bits { width, .. } | Op::Signed(width), _) => width + 1,
            (Op::BitAnd | Op::BitOr | Op::BitXor | Op::Ite, [.., a, b]) => {
                self.width(a)?.max(self.width(b)?)
            }
            (Op::ShiftLeft, [a, count]) => {
                self.width(a)? + count.interval().high.clamp(0, 255) as u32
            }
            _ => return None,
        };
        (width <= WIDEST).then_some(width)
    }

    fn unknown(&mut self, term: &Term) -> BV {
        if let Some(known) = self.unknowns.get(term) {
            return known.clone();
        }
        let domain = term.possible_values();
        let values =
            self.stated.get(term).map_or(domain.clone(), |stated| stated.intersection(&domain));
        let ends = values.least().zip(values.greatest());
        let width =
            ends.as_ref().map(|(low, high)| low.signed_width().max(high.signed_width()).max(2));
        let width = width.filter(|width| *width <= WIDEST.into()).map(|width| width as u32);
        self.is_partial |= width.is_none();
        let width = width.unwrap_or(self.trial_width);
        let vector = match values.least() {
            Some(least) if !least.is_negative() => BV::fresh_const("n", width - 1).zero_ext(1),
            _ => BV::fresh_const("i", width),
        };
        self.domains.push(within(&vector, &domain));
        self.unknowns.insert(term.clone(), vector.clone());
        vector
    }

    fn exact(&mut self, term: &Term) -> Option<BV> {
        let width = self.width(term)?;
        self.low_bits(term, width)
    }

    /// The integer modulo 2 to the power of `width`.
    fn low_bits(&mut self, term: &Term, width: u32) -> Option<BV> {
        if let Some(value) = term.as_number() {
            return constant(&value, width);
        }
        let needed = self.width(term).unwrap_or(width).min(width);
        let key = (term.clone(), needed);
        if let Some(known) = self.vectors.get(&key) {
            return Some(resized(known, width));
        }
        let encoded = resized(&deeper(|| self.new_vector(term, needed))?, needed);
        self.vectors.insert(key, encoded.clone());
        Some(resized(&encoded, width))
    }

    /// A vector that, cut or sign-extended to `width`, has the integer's low bits.
    fn new_vector(&mut self, term: &Term, width: u32) -> Option<BV> {
        if width > WIDEST {
            return None;
        }
        Some(match (term.op(), term.args()) {
            _ if is_unknown(term) => self.unknown(term),
            (Op::Sum(numbers), atoms) => {
                let mut sum = constant(numbers.last()?, width)?;
                for (atom, by) in atoms.iter().zip(numbers) {
                    let part = self.low_bits(atom, width)?.bvmul(&constant(&by.abs(), width)?);
                    sum = if by.is_negative() { sum.bvsub(&part) } else { sum.bvadd(&part) };
                }
                sum
            }
            (Op::Ite, [test, a, b]) => {
                self.truth(test)?.ite(&self.low_bits(a, width)?, &self.low_bits(b, width)?)
            }
            (Op::Float(..), _) => self.low_bits(&term.float_definition()?, width)?,
            (Op::Table(table), [index]) => {
                let (is_low, low, high) = table.halves(index);
                self.truth(&is_low)?
                    .ite(&self.low_bits(&low, width)?, &self.low_bits(&high, width)?)
            }
            (op @ (Op::Multiply | Op::BitAnd | Op::BitOr | Op::BitXor), [a, b]) => {
                let (a, b) = (self.low_bits(a, width)?, self.low_bits(b, width)?);
                match op {
                    Op::Multiply => a.bvmul(&b),
                    Op::BitAnd => a.bvand(&b),
                    Op::BitOr => a.bvor(&b),
                    _ => a.bvxor(&b),
                }
            }
            (&Op::Bits { low, width: kept }, [operand]) => {
                let top = low.checked_add(kept.min(width)).filter(|top| *top <= WIDEST)?;
                self.low_bits(operand, top)?.extract(top - 1, low).zero_ext(1)
            }
            (&Op::Signed(kept), [operand]) => self.low_bits(operand, kept.min(width))?,
            (op @ (Op::Divide | Op::Remainder), [a, b]) => self.division(op, a, b)?,
            (Op::ShiftLeft, [value, count]) => {
                let width = width.max(9);
                self.low_bits(value, width)?
                    .bvshl(&self.low_bits(&count.held_to(&Term::Int(255)), width)?)
            }
            (Op::ShiftRight, [value, count]) => {
                let width = self.width(value)?.max(9);
                self.low_bits(value, width)?
                    .bvashr(&self.low_bits(&count.held_to(&Term::Int(255)), width)?)
            }
            _ => return None,
        })
    }

    fn division(&mut self, op: &Op, value: &Term, divisor: &Term) -> Option<BV> {
        let natural = value.interval().low >= 0 && divisor.interval().low >= 0;
        let widest = self.width(value)?.max(self.width(divisor)?).max(2);
        let width = if natural { widest - 1 } else { widest + 1 };
        let (a, b) = (self.low_bits(value, width)?, self.low_bits(divisor, width)?);
        let result = match (op, natural) {
            (Op::Divide, true) => a.bvudiv(&b),
            (Op::Divide, false) => a.bvsdiv(&b),
            (_, true) => a.bvurem(&b),
            (_, false) => a.bvsrem(&b),
        };
        let zero = BV::from_u64(0, width);
        let result = b.eq(&zero).ite(&zero, &result);
        Some(if natural { result.zero_ext(1) } else { result })
    }

    fn decode(&self, model: &z3::Model, symbol: &Term) -> Term {
        let integer = |term: &Term| {
            let vector = self.unknowns.get(term)?;
            let bits = parse_numeral(&model.eval(vector, true)?.to_string())?;
            Some(Term::number(bits.signed_low_bits(vector.get_size())))
        };
        let or_zero = |term: Term| integer(&term).unwrap_or(Term::Int(0));
        let sort = symbol.sort().unwrap_or(Type::Null);
        let value = match sort {
            Type::Pointer => {
                Some(Term::pointer(&or_zero(symbol.block()), &or_zero(symbol.offset())))
            }
            Type::Bool => self
                .truths
                .get(symbol)
                .and_then(|truth| model.eval(truth, true)?.as_bool())
                .map(Term::Bool),
            _ => integer(symbol),
        };
        value.unwrap_or_else(|| Term::default_of(sort))
    }
}
