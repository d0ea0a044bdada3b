//! Every value as mathematical integers, with no datatypes, sequences or quantifiers.
//!
//! A dynamic value is a tag and two integers. A list, set, string or type is a *handle*: an integer
//! that stands for it, and that uninterpreted functions describe.

use std::str::FromStr;

use gillie_gil::Type;
use rustc_hash::FxHashMap;
use z3::ast::{Ast, BV, Bool, Int};
use z3::{FuncDecl, Sort};

use super::collections::{Collections, STAGES};
use super::counts::Counts;
use super::functions::Applications;
use super::prune::Pruner;
use super::{Attempt, Failure, Limits, in_odd_interval};
use crate::Term;
use crate::numbers::{IntSet, Number};
use crate::query::{Outcome, Query};
use crate::term::{ALL_BITS, Op, UNINIT_TAG, deeper, tag_of};

/// Bit operations on wider operands are left uninterpreted.
const WIDEST_BITWISE: u32 = 129;

/// Z3's older arithmetic solver. On hard products it soon gives up, where the newer ignores its limit.
const SIMPLEX: u32 = 2;

/// A value's tag, and two integers that are 0 where its type does not need them.
pub(super) type Triple = [Int; 3];

pub(super) struct Encoder {
    truths: FxHashMap<Term, Bool>,
    /// Integers, and the handles of lists, sets, strings and types.
    pub numbers: FxHashMap<Term, Int>,
    triples: FxHashMap<Term, Triple>,
    /// The constraints, and what is true of their encoding.
    pub axioms: Vec<Bool>,
    pub collections: Collections,
    pub counts: Counts,
    pub applications: Applications,
    pub pruner: Pruner,
}

/// Adds instances stage by stage, until the query is refuted or a model is found.
pub(super) fn solve(query: &Query, is_linear: bool, limits: Limits) -> Attempt {
    let attempt = |encoder: &mut Encoder| {
        let mut parameters = z3::Params::new();
        if !is_linear {
            parameters.set_u32("arith.solver", SIMPLEX);
        }
        let solver = z3::Tactic::new("simplify")
            .and_then(&z3::Tactic::new("smt").with(&parameters))
            .solver();
        while let Some(consequence) = encoder.pruner.consequences.pop() {
            let consequence = encoder.truth(&consequence);
            encoder.axioms.push(consequence);
        }
        encoder.axioms.iter().for_each(|axiom| solver.assert(axiom));
        let limits = if encoder.needs_instances() { limits.for_instances() } else { limits };
        Ok(limits
            .check(&solver)?
            .map_or(Outcome::Unsatisfiable, |model| encoder.decode(query, &model)))
    };
    let mut encoder = Encoder::new(query);
    for (index, stage) in STAGES.into_iter().enumerate() {
        if !encoder.instantiate(stage) && index > 0 {
            continue;
        }
        let outcome = attempt(&mut encoder)?;
        if outcome != Outcome::Undecided {
            return Ok(outcome);
        }
        if index == 0 && encoder.needs_instances() {
            let mut confined = Encoder::new(query);
            if confined.confine_lists()
                && let Ok(model @ Outcome::Satisfied(_)) = attempt(&mut confined)
            {
                return Ok(model);
            }
        }
    }
    Err(Failure::Inexact)
}

pub(super) fn int(value: i64) -> Int {
    Int::from_i64(value)
}

fn numeral(value: &Number) -> Int {
    let size = Int::from_str(&value.abs().to_big().to_string())
        .unwrap_or_else(|()| Int::fresh_const("huge"));
    if value.is_negative() { size.unary_minus() } else { size }
}

fn power(exponent: u32) -> Int {
    numeral(&Number::power_of_two(exponent))
}

fn within(value: &Int, set: &IntSet) -> Bool {
    let inside = match &set.cuts.to_vec()[..] {
        [low, end] if low.plus(1) == *end => value.eq(numeral(low)),
        cuts => in_odd_interval(cuts, |cut| value.ge(numeral(cut))),
    };
    if set.starts_inside { inside.not() } else { inside }
}

/// Applies the uninterpreted function of this name from integers to an integer.
pub(super) fn apply(function: &str, arguments: &[&Int]) -> Int {
    let sort = Sort::int();
    let function = FuncDecl::new(function, &vec![&sort; arguments.len()], &sort);
    let arguments: Vec<&dyn Ast> = arguments.iter().map(|argument| *argument as &dyn Ast).collect();
    function.apply(&arguments).as_int().unwrap_or_else(|| Int::fresh_const("unknown"))
}

fn has_tag(triple: &Triple, sort: Type) -> Bool {
    triple[0].eq(int(tag_of(sort)))
}

pub(super) fn same(a: &Triple, b: &Triple) -> Bool {
    Bool::and(&[0, 1, 2].map(|part| a[part].eq(&b[part])))
}

impl Encoder {
    fn new(query: &Query) -> Encoder {
        let mut pruner = Pruner::new(query);
        let constraints: Vec<Term> =
            query.constraints.iter().map(|constraint| pruner.prune(constraint)).collect();
        let mut encoder = Encoder {
            truths: FxHashMap::default(),
            numbers: FxHashMap::default(),
            triples: FxHashMap::default(),
            axioms: Vec::new(),
            collections: Collections::new(&constraints, query.variables.len() as u32),
            counts: Counts::default(),
            applications: Applications::default(),
            pruner,
        };
        constraints.iter().for_each(|constraint| encoder.assert(constraint));
        encoder
    }

    fn needs_instances(&self) -> bool {
        self.collections.has_universals() || self.counts.are_used() || self.applications.are_used()
    }

    pub fn assert(&mut self, fact: &Term) {
        let fact = self.pruner.prune(fact);
        let fact = self.truth(&fact);
        self.axioms.push(fact);
    }

    pub fn truth(&mut self, term: &Term) -> Bool {
        if let Some(known) = self.truths.get(term) {
            return known.clone();
        }
        let encoded = deeper(|| self.new_truth(term));
        self.truths.insert(term.clone(), encoded.clone());
        encoded
    }

    fn new_truth(&mut self, term: &Term) -> Bool {
        if let Some((subject, set)) = term.as_within() {
            return within(&self.number(subject), &set);
        }
        match (term.op(), term.args()) {
            (Op::Inline, _) => Bool::from_bool(*term == Term::Bool(true)),
            (Op::Not, [inner]) => self.truth(inner).not(),
            (Op::And, all) => Bool::and(&all.iter().map(|one| self.truth(one)).collect::<Vec<_>>()),
            (Op::Ite, [test, then, otherwise]) => {
                self.truth(test).ite(&self.truth(then), &self.truth(otherwise))
            }
            (Op::Cast(_), [value]) => self.part(value, Type::Bool, 1, int(0)).eq(int(1)),
            (Op::Apply(_), _) => self.application(term, 0).eq(int(1)),
            (Op::Equal, [a, b]) if let Some(lists) = Term::bags_in([a, b]) => {
                self.counts.note_equation(term, lists, true);
                same(&self.triple(a), &self.triple(b))
            }
            (Op::Equal, [a, b]) if let Some(parts) = a.equals_by_parts(b) => self.truth(&parts),
            (Op::Equal, [a, b]) => {
                if a.sort() == Some(Type::List) && b.sort() == Some(Type::List) {
                    self.counts.note_equation(term, [a.clone(), b.clone()], false);
                }
                self.collections.note_atom(term);
                same(&self.triple(a), &self.triple(b))
            }
            (Op::Member, [element, set]) => self.member(term, element, set),
            _ => {
                self.collections.note_atom(term);
                Bool::fresh_const("b")
            }
        }
    }

    /// An integer, or a handle.
    pub fn number(&mut self, term: &Term) -> Int {
        if let Some(known) = self.numbers.get(term) {
            return known.clone();
        }
        let encoded = deeper(|| self.new_number(term));
        self.numbers.insert(term.clone(), encoded.clone());
        if term.sort() != Some(Type::Int) {
            deeper(|| self.describe_handle(term, &encoded));
        }
        encoded
    }

    fn new_number(&mut self, term: &Term) -> Int {
        if let Some(value) = term.as_number() {
            return numeral(&value);
        }
        match (term.op(), term.args()) {
            (Op::Sum(numbers), atoms) => {
                let part = |(atom, by): (&Term, &Number)| match by.is(1) {
                    true => self.number(atom),
                    false => numeral(by) * self.number(atom),
                };
                let parts =
                    atoms.iter().zip(numbers).map(part).chain([numeral(&numbers[atoms.len()])]);
                Int::add(&parts.collect::<Vec<_>>())
            }
            (Op::Ite, [test, then, otherwise]) => {
                self.truth(test).ite(&self.number(then), &self.number(otherwise))
            }
            _ if let Some(definition) = term.float_definition() => self.number(&definition),
            // Gates decide arithmetic on floats. Here it is only a function.
            (op @ Op::Float(..), operands) => {
                let operands: Vec<Int> = operands.iter().map(|it| self.number(it)).collect();
                let result = apply(&format!("{op:?}"), &operands.iter().collect::<Vec<_>>());
                self.axioms.push(within(&result, &term.possible_values()));
                result
            }
            (Op::Table(table), [index]) => {
                let (is_low, low, high) = table.halves(index);
                self.truth(&is_low).ite(&self.number(&low), &self.number(&high))
            }
            (Op::Multiply, [a, b]) => self.number(a) * self.number(b),
            (op @ (Op::Divide | Op::Remainder), [a, b]) => {
                let (value, divisor) = (self.number(a), self.number(b));
                let of = |size: &Int| {
                    if *op == Op::Divide { size.div(&divisor) } else { size.modulo(&divisor) }
                };
                let truncated = match a.interval().low >= 0 {
                    true => of(&value),
                    false => {
                        value.ge(int(0)).ite(&of(&value), &of(&value.unary_minus()).unary_minus())
                    }
                };
                divisor.eq(int(0)).ite(&int(0), &truncated)
            }
            (&Op::Bits { low, width }, [operand]) => {
                let operand = self.number(operand);
                let shifted = if low == 0 { operand } else { operand.div(power(low)) };
                if width == ALL_BITS { shifted } else { shifted.modulo(power(width)) }
            }
            (&Op::Signed(width), [operand]) => {
                (self.number(operand) + power(width - 1)).modulo(power(width)) - power(width - 1)
            }
            (Op::BitAnd | Op::BitOr | Op::BitXor, [a, b]) => self.bitwise(term, a, b),
            (op @ (Op::ShiftLeft | Op::ShiftRight), [value, count]) => self.shift(op, value, count),
            (Op::Tag, [value]) => self.triple(value)[0].clone(),
            (&Op::Cast(sort), [value]) => {
                let default = self.number(&Term::default_of(sort));
                self.part(value, sort, 1, default)
            }
            (Op::Block, [value]) if value.sort().is_none() => {
                self.part(value, Type::Pointer, 1, int(0))
            }
            (Op::Offset, [value]) if value.sort().is_none() => self.triple(value)[2].clone(),
            (Op::Length, [list]) => self.length(list),
            (Op::Count, [value, list, end]) => self.count([value, list, end]),
            (Op::Apply(_), _) => self.application(term, 0),
            _ => {
                let unknown = Int::fresh_const("n");
                self.axioms.push(within(&unknown, &term.possible_values()));
                unknown
            }
        }
    }

    fn part(&mut self, value: &Term, sort: Type, position: usize, default: Int) -> Int {
        let triple = self.triple(value);
        has_tag(&triple, sort).ite(&triple[position], &default)
    }

    fn shift(&mut self, op: &Op, value: &Term, count: &Term) -> Int {
        let [least, most] =
            [count.interval().low, count.interval().high].map(|end| end.clamp(0, 255) as u32);
        let (value, count) = (self.number(value), self.number(count));
        let by = |count: u32| {
            if *op == Op::ShiftLeft { &value * power(count) } else { value.div(power(count)) }
        };
        (least..most).rfold(by(most), |beyond, at| count.le(int(at.into())).ite(&by(at), &beyond))
    }

    fn bitwise(&mut self, term: &Term, a: &Term, b: &Term) -> Int {
        let known = a.interval().join(b.interval()).signed_width();
        let width = known.unwrap_or(WIDEST_BITWISE);
        let (x, y) = (self.number(a), self.number(b));
        let (left, right) = (BV::from_int(&x, width), BV::from_int(&y, width));
        let (name, bits) = match term.op() {
            Op::BitAnd => ("and", left.bvand(&right)),
            Op::BitOr => ("or", left.bvor(&right)),
            _ => ("xor", left.bvxor(&right)),
        };
        let result = apply(name, &[&x, &y]);
        let half = Number::power_of_two(width - 1);
        let fitting = IntSet::between(-&half, &half.plus(-1));
        let both_fit = Bool::and(&[within(&x, &fitting), within(&y, &fitting)]);
        self.axioms.push(both_fit.implies(result.eq(bits.to_int(true))));
        self.axioms.push(within(&result, &term.possible_values()));
        let (zero, sum) = (int(0), &x + &y);
        let [least, most] = if *term.op() == Op::BitAnd { [&zero, &x] } else { [&zero, &sum] };
        let both_natural = Bool::and(&[x.ge(&zero), y.ge(&zero)]);
        self.axioms.push(both_natural.implies(Bool::and(&[result.ge(least), result.le(most)])));
        result
    }

    pub fn triple(&mut self, term: &Term) -> Triple {
        if let Some(known) = self.triples.get(term) {
            return known.clone();
        }
        let encoded = deeper(|| self.new_triple(term));
        self.triples.insert(term.clone(), encoded.clone());
        encoded
    }

    fn new_triple(&mut self, term: &Term) -> Triple {
        let typed = |sort, first| [int(tag_of(sort)), first, int(0)];
        match (term.sort(), term.op(), term.args()) {
            (_, Op::Partial, [value, _]) => self.triple(value),
            (Some(Type::Null), ..) => typed(Type::Null, int(0)),
            (Some(Type::Bool), ..) => typed(Type::Bool, self.truth(term).ite(&int(1), &int(0))),
            (Some(Type::Pointer), ..) => [
                int(tag_of(Type::Pointer)),
                self.number(&term.block()),
                self.number(&term.offset()),
            ],
            (Some(sort), ..) => typed(sort, self.number(term)),
            (None, Op::Ite, [test, then, otherwise]) => {
                let (test, then, otherwise) =
                    (self.truth(test), self.triple(then), self.triple(otherwise));
                [0, 1, 2].map(|part| test.ite(&then[part], &otherwise[part]))
            }
            (None, Op::Nth, [list, index]) => self.element(term, list, index),
            (None, Op::Apply(_), _) => {
                let triple = [0, 1, 2].map(|part| self.application(term, part));
                self.require_well_formed(term, &triple);
                triple
            }
            (None, Op::Variable(variable), _) => {
                let triple = ["tag", "first", "second"].map(Int::fresh_const);
                self.require_well_formed(term, &triple);
                self.axioms.push(
                    has_tag(&triple, Type::Pointer)
                        .implies(triple[1].le(int(variable.newest_block))),
                );
                triple
            }
            (None, ..) => [int(UNINIT_TAG), int(0), int(0)],
        }
    }

    /// Makes equal values have equal triples.
    pub fn require_well_formed(&mut self, term: &Term, triple: &Triple) {
        let [tag, first, second] = triple;
        let has_no_content = Bool::or(&[has_tag(triple, Type::Null), tag.eq(int(UNINIT_TAG))]);
        self.axioms.extend([
            within(tag, &term.tag().possible_values()),
            has_no_content.implies(first.eq(int(0))),
            has_tag(triple, Type::Bool).implies(Bool::or(&[first.eq(int(0)), first.eq(int(1))])),
            Bool::or(&[has_tag(triple, Type::Pointer), second.eq(int(0))]),
        ]);
    }
}
