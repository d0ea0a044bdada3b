//! Decides how many wires each term of a query gets, before any gate is made.
//!
//! A pass upwards bounds each integer, using what the constraints state, and so finds a width at
//! which it cannot overflow. A pass downwards finds how many of those bits are ever read, so that a
//! product which is wrapped is never built in full. What gates cannot compute, such as the length
//! of a list, is an unknown. That adds solutions and loses none, so a refutation stays valid.

use gillie_gil::Type;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::Term;
use crate::numbers::{FloatOp, IntSet, Interval, Number};
use crate::query::Query;
use crate::term::{ALL_BITS, Op, deeper};

/// A wider integer counts as unbounded.
const WIDEST: u32 = 1024;
/// With more choices than this, splitting on them is hopeless.
const FEW_CHOICES: usize = 12;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Constant,
    Unknown,
    Operation,
    /// A bound on a difference, whose operands are the atoms of that sum.
    Comparison,
}

pub(super) struct Step<'a> {
    pub term: &'a Term,
    pub role: Role,
    pub operands: SmallVec<[usize; 3]>,
    /// The values that a constraint allows it.
    pub stated: Option<IntSet>,
    /// Its bounds and their width, before its own constraint narrows them.
    pub unconstrained: Bounds,
    pub bounds: Bounds,
    /// How many of its low bits are read.
    pub demand: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Bounds {
    pub interval: Interval,
    /// With the sign. A truth has one bit.
    pub width: Option<u32>,
}

/// What a query is made of, which decides the method to solve it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Shape {
    /// Whether gates express all of it.
    pub is_finite: bool,
    /// Whether it has operations that mean little to arithmetic, such as exclusive or.
    pub has_bitwise: bool,
    /// Whether it multiplies, divides or rounds, which takes many gates.
    pub has_products: bool,
    pub has_floats: bool,
    /// The choices, where a table counts as many.
    pub choices: usize,
    pub unknown_bits: usize,
}

impl Shape {
    /// Whether linear reasoning has little to say about it.
    pub fn is_logic(self) -> bool {
        self.has_bitwise || self.choices > FEW_CHOICES
    }
}

pub(crate) struct Plan<'a> {
    pub(super) query: &'a Query,
    /// Operands come first.
    pub(super) steps: Vec<Step<'a>>,
    pub(super) positions: FxHashMap<&'a Term, usize>,
    /// The constraints that are not stated on a step.
    pub(super) required: Vec<usize>,
    stated: FxHashMap<&'a Term, IntSet>,
    pub shape: Shape,
}

/// The sum and the set of a literal that says `P = N + c` or `P < N + c`, or the opposite. Comparing
/// the two sides takes no subtraction, and keeps their bits apart.
pub(super) fn as_comparison(literal: &Term) -> Option<(&Term, IntSet)> {
    let (sum, set) = literal.as_within()?;
    let Op::Sum(numbers) = sum.op() else { return None };
    let is_difference = numbers[..sum.args().len()].iter().any(Number::is_negative);
    let is_point = || set.cuts.first().map(|cut| cut.plus(1)).as_ref() == set.cuts.last();
    (is_difference && (set.cuts.len() == 1 || set.cuts.len() == 2 && is_point()))
        .then_some((sum, set))
}

/// Whether a value for it is a value for a symbol, or for a part of one.
fn is_symbol(term: &Term) -> bool {
    let whole = if matches!(term.op(), Op::Block | Op::Offset) { &term.args()[0] } else { term };
    matches!(whole.op(), Op::Variable(variable) if variable.sort().is_some())
}

impl Bounds {
    const TRUTH: Bounds = Bounds { interval: Interval::ALL, width: Some(1) };

    fn of_set(values: &IntSet) -> Bounds {
        let ends = values.least().zip(values.greatest());
        let width = ends.map(|(low, high)| low.signed_width().max(high.signed_width()));
        let width = width.filter(|width| *width <= WIDEST.into()).map(|width| width as u32);
        Bounds { interval: values.hull(), width }
    }

    fn meet(self, other: Bounds) -> Bounds {
        let interval = self.interval.meet(other.interval);
        let width = [self.width, other.width, interval.signed_width()].into_iter().flatten().min();
        // The constraint that leaves no value is false at any width.
        if interval.is_empty() { self } else { Bounds { interval, width } }
    }
}

impl<'a> Plan<'a> {
    pub fn new(query: &'a Query) -> Plan<'a> {
        let mut plan = Plan {
            query,
            steps: Vec::new(),
            positions: FxHashMap::default(),
            required: Vec::new(),
            stated: FxHashMap::default(),
            shape: Shape { is_finite: true, ..Shape::default() },
        };
        let bound = |it: &'a Term| it.as_within().filter(|_| as_comparison(it).is_none());
        for (subject, set) in query.constraints.iter().filter_map(bound) {
            let known = plan.stated.entry(subject).or_insert_with(IntSet::all);
            *known = known.intersection(&set);
        }
        for constraint in &query.constraints {
            if let Some((subject, _)) = bound(constraint) {
                plan.place(subject);
            } else {
                let position = plan.place(constraint);
                plan.steps[position].demand = 1;
                plan.required.push(position);
            }
        }
        (0..plan.steps.len()).rev().for_each(|position| plan.pass_on_demand(position));
        plan
    }

    fn place(&mut self, term: &'a Term) -> usize {
        if let Some(known) = self.positions.get(term) {
            return *known;
        }
        let step = deeper(|| self.step(term));
        self.steps.push(step);
        self.positions.insert(term, self.steps.len() - 1);
        self.steps.len() - 1
    }

    fn step(&mut self, term: &'a Term) -> Step<'a> {
        let (mut role, arguments) = role_of(term);
        let mut operands: SmallVec<_> = arguments.iter().map(|it| self.place(it)).collect();
        let is_unbounded = |(at, operand): (usize, &usize)| {
            reads_whole(term.op(), at) && self.steps[*operand].bounds.width.is_none()
        };
        if operands.iter().enumerate().any(is_unbounded) {
            (role, operands) = (Role::Unknown, SmallVec::new());
        }
        let mut stated = self.stated.remove(term);
        let unconstrained = match role {
            _ if term.sort() != Some(Type::Int) => Bounds::TRUTH,
            Role::Constant if let Some(value) = term.as_number() => {
                Bounds::of_set(&IntSet::point(&value))
            }
            Role::Operation => self.bounds_of(term, &operands),
            _ => {
                let possible = term.possible_values();
                let allowed =
                    stated.take().map_or(possible.clone(), |it| it.intersection(&possible));
                let bounds = Bounds::of_set(if allowed.is_empty() { &possible } else { &allowed });
                stated = Some(allowed);
                bounds
            }
        };
        if unconstrained.width.is_none() && stated.take().is_some() {
            self.shape.is_finite = false;
        }
        let bounds = match &stated {
            Some(set) if !set.is_empty() => unconstrained.meet(Bounds::of_set(set)),
            _ => unconstrained,
        };
        let is_constrained = stated.is_some();
        let demand = unconstrained.width.filter(|_| is_constrained).unwrap_or(0);
        let step = Step { term, role, operands, stated, unconstrained, bounds, demand };
        self.note_shape(&step);
        step
    }

    fn note_shape(&mut self, step: &Step) {
        let shape = &mut self.shape;
        match step.term.op() {
            _ if step.role == Role::Unknown => {
                shape.is_finite &= is_symbol(step.term);
                let width = step.bounds.width.unwrap_or(WIDEST);
                shape.unknown_bits += width as usize - usize::from(step.bounds.interval.low >= 0);
            }
            Op::BitAnd | Op::BitOr | Op::BitXor | Op::ShiftLeft | Op::ShiftRight => {
                shape.has_bitwise = true
            }
            Op::Multiply | Op::Divide | Op::Remainder => shape.has_products = true,
            Op::Sum(numbers) => {
                let is_long = |by: &Number| by.signed_width() > 12 && by.abs().exponent().is_none();
                shape.has_products |= numbers[..step.operands.len()].iter().any(is_long)
            }
            Op::Float(FloatOp::Rank | FloatOp::Negate, _) => {}
            Op::Float(..) => {
                (shape.has_bitwise, shape.has_products, shape.has_floats) = (true, true, true)
            }
            Op::Ite => shape.choices += 1,
            Op::Table(table) => shape.choices += table.cuts.len(),
            _ => {}
        }
    }

    fn bounds_of(&self, term: &Term, operands: &[usize]) -> Bounds {
        let of = |arg: &Term| self.positions.get(arg).map(|at| self.steps[*at].bounds.interval);
        let narrow = term.op().interval(term.args(), |arg| of(arg).unwrap_or(arg.interval()));
        let interval = Some(narrow.meet(term.interval())).filter(|both| !both.is_empty());
        let interval = interval.unwrap_or(term.interval());
        let width = interval.signed_width().or_else(|| self.width_from_operands(term, operands));
        Bounds { interval, width: width.filter(|width| *width <= WIDEST) }
    }

    /// For an integer that may be too large for an interval.
    fn width_from_operands(&self, term: &Term, operands: &[usize]) -> Option<u32> {
        let of = |at: usize| self.steps[operands[at]].bounds;
        Some(match term.op() {
            Op::Sum(numbers) => {
                let widths: Option<Vec<u32>> = (0..operands.len()).map(|at| of(at).width).collect();
                let constant = numbers.last()?;
                u32::try_from(width_of_sum(widths?.into_iter().zip(numbers), constant)).ok()?
            }
            Op::Multiply => of(0).width? + of(1).width?,
            Op::Divide | Op::Remainder | Op::ShiftRight | Op::Bits { width: ALL_BITS, .. } => {
                of(0).width? + 1
            }
            Op::Bits { width, .. } | Op::Signed(width) => width + 1,
            Op::BitAnd | Op::BitOr | Op::BitXor => of(0).width?.max(of(1).width?),
            Op::Ite => of(1).width?.max(of(2).width?),
            Op::ShiftLeft => of(0).width? + of(1).interval.high.clamp(0, 255) as u32,
            Op::Table(_) => i128::BITS,
            _ => return None,
        })
    }

    fn pass_on_demand(&mut self, position: usize) {
        let step = &self.steps[position];
        let (term, demand) = (step.term, step.demand);
        for (at, operand) in step.operands.clone().into_iter().enumerate().filter(|_| demand > 0) {
            let wanted = match term.op() {
                op if reads_whole(op, at) => ALL_BITS,
                Op::Bits { low, width } => low.saturating_add(demand.min(*width)),
                Op::Signed(width) => demand.min(*width),
                _ => demand,
            };
            let operand = &mut self.steps[operand];
            operand.demand = operand.demand.max(wanted.min(operand.bounds.width.unwrap_or(wanted)));
        }
    }
}

/// A width that holds every sum of these multiples of words, each given by its width.
pub(super) fn width_of_sum<'a>(
    parts: impl Iterator<Item = (u32, &'a Number)>,
    constant: &Number,
) -> u64 {
    let (widest, count) = parts.fold((constant.signed_width(), 1u64), |(widest, count), part| {
        (widest.max(u64::from(part.0) + part.1.signed_width()), count + 1)
    });
    widest + u64::from(count.ilog2()) + 1
}

fn role_of(term: &Term) -> (Role, &[Term]) {
    let is_moderate = |number: &Number| number.signed_width() <= WIDEST.into();
    match term.op() {
        Op::Inline | Op::Big(_) => (Role::Constant, &[]),
        Op::Within(_)
            if let Some((sum, set)) = as_comparison(term)
                && let Op::Sum(numbers) = sum.op()
                && numbers.iter().chain(set.cuts.iter()).all(is_moderate) =>
        {
            (Role::Comparison, sum.args())
        }
        Op::Not
        | Op::And
        | Op::Ite
        | Op::Within(_)
        | Op::Sum(_)
        | Op::Multiply
        | Op::Divide
        | Op::Remainder
        | Op::Bits { .. }
        | Op::Signed(_)
        | Op::BitAnd
        | Op::BitOr
        | Op::BitXor
        | Op::ShiftLeft
        | Op::ShiftRight
        | Op::Table(_)
        | Op::Float(..) => (Role::Operation, term.args()),
        _ => (Role::Unknown, &[]),
    }
}

/// Whether even the low bits of the result depend on every bit of this operand.
fn reads_whole(op: &Op, operand: usize) -> bool {
    match op {
        Op::Within(_) | Op::Divide | Op::Remainder | Op::ShiftRight | Op::Table(_) => true,
        Op::Float(..) => true,
        Op::ShiftLeft => operand == 1,
        _ => false,
    }
}
