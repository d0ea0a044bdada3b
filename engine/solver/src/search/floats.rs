//! Lemmas on floats: rounding keeps order, so each operation is as monotonic as it is on reals.
//!
//! That bounds a result by the results at the ends of its operands' ranges. It also orders it
//! against the same operation on other operands, and against identities such as `x + 0`.

use super::lemmas::Deduction;
use crate::Term;
use crate::knowledge::Contradiction;
use crate::numbers::{FloatOp, Format, IntSet, Interval, Rounding};
use crate::term::Op;

/// How often bounds are passed along the comparisons.
const ROUNDS: usize = 2;
/// An operation is compared with so many of its like.
const MOST_PEERS: usize = 4;

/// Operands that are numbers, with a result that is one.
struct Application {
    op: (FloatOp, Format),
    operands: Vec<Term>,
    result: Term,
}

/// A term in the order of a float, or the integer itself.
fn order_of(term: &Term, format: Option<Format>) -> Term {
    format.map_or_else(|| term.clone(), |format| term.rank(format))
}

fn format_of_result(op: FloatOp, format: Format) -> Option<Format> {
    (!matches!(op, FloatOp::ToInt(_))).then_some(format)
}

impl Deduction {
    pub(super) fn order_floats(
        &mut self,
        operations: &[&Term],
        constraints: &[Term],
    ) -> Result<(), Contradiction> {
        for constraint in (0..ROUNDS).flat_map(|_| constraints) {
            self.pass_bounds(constraint)?;
        }
        let mut earlier: Vec<Application> = Vec::new();
        for operation in operations {
            let &Op::Float(op, format) = operation.op() else { continue };
            let Some(ranks) = self.ranks_of_result(op, format, operation.args()) else { continue };
            self.conclude(
                &order_of(operation, format_of_result(op, format)).within(&IntSet::of(ranks)),
            )?;
            let (operands, result) = (operation.args().to_vec(), (*operation).clone());
            let new = Application { op: (op, format), operands, result };
            let peers = earlier.iter().rev().filter(|peer| peer.op == new.op).take(MOST_PEERS);
            for other in self.identities(&new).iter().chain(peers) {
                self.order(&new, other)?;
                self.order(other, &new)?;
            }
            match op {
                FloatOp::Integral(Rounding::Down) => {
                    self.put_below(operation, &new.operands[0], format)?
                }
                FloatOp::Integral(Rounding::Up) => {
                    self.put_below(&new.operands[0], operation, format)?
                }
                _ => {}
            }
            earlier.push(new);
        }
        Ok(())
    }

    fn put_below(&mut self, a: &Term, b: &Term, format: Format) -> Result<(), Contradiction> {
        self.conclude(&a.rank(format).less_equal(&b.rank(format)))
    }

    /// Bounds each side of a comparison by the other.
    fn pass_bounds(&mut self, constraint: &Term) -> Result<(), Contradiction> {
        let (sum, stated) = (constraint.subject(), constraint.stated_interval());
        let (Op::Sum(numbers), [a, b]) = (sum.op(), sum.args()) else { return Ok(()) };
        if numbers[0].is(1) && numbers[1].is(-1) && numbers[2].is(0) {
            self.conclude(&a.within(&IntSet::of(stated.plus(self.0.range(b)))))?;
            self.conclude(&b.within(&IntSet::of(stated.negated().plus(self.0.range(a)))))?;
        }
        Ok(())
    }

    /// Bounds on the rank of a float that cannot be a NaN, or on an integer.
    fn ranks(&self, term: &Term, format: Option<Format>) -> Option<(i128, i128)> {
        let (low, high) = self.0.range(&order_of(term, format)).bounds()?;
        let most = format.map_or(i128::MAX, Format::infinity);
        (-most <= low && low <= high && high <= most).then_some((low, high))
    }

    /// `None` unless the result is a number, and monotonic in each operand.
    fn ranks_of_result(&self, op: FloatOp, format: Format, operands: &[Term]) -> Option<Interval> {
        let source = op.source(format);
        let range = |operand: &Term| self.0.range(&order_of(operand, source));
        let ranks = op.ranks(format, range(&operands[0]), range(operands.last()?))?;
        (!matches!(op, FloatOp::Rank | FloatOp::Negate)).then_some(ranks)
    }

    /// Applications of the same operation whose results are known.
    fn identities(&self, like: &Application) -> Vec<Application> {
        let ((op, format), [a, b]) = (like.op, &like.operands[..]) else { return Vec::new() };
        let (zero, one) = (&Term::Int(0), &Term::int(format.one()));
        let is_finite = |(low, high): (i128, i128)| high.max(-low) < format.infinity();
        let mut known = match op {
            FloatOp::Add => vec![[a, zero, a], [zero, b, b]],
            FloatOp::Multiply => vec![[a, one, a], [one, b, b]],
            FloatOp::Subtract => vec![[a, zero, a], [b, b, zero]],
            _ => vec![[a, one, a], [b, b, one]],
        };
        if !self.ranks(b, Some(format)).is_some_and(is_finite) {
            known.pop();
        }
        let application = |[a, b, result]: [&Term; 3]| Application {
            op: like.op,
            operands: vec![a.clone(), b.clone()],
            result: result.clone(),
        };
        known.into_iter().map(application).collect()
    }

    /// Concludes that the first result is no greater, if that follows from the operands.
    fn order(&mut self, first: &Application, second: &Application) -> Result<(), Contradiction> {
        let (op, format) = first.op;
        let source = op.source(format);
        let is_natural = |term| self.ranks(term, source).is_some_and(|(low, _)| low >= 0);
        let is_monotonic = !matches!(op, FloatOp::Multiply | FloatOp::Divide)
            || first.operands.iter().chain(&second.operands).all(is_natural);
        let is_ordered = |(at, (a, b)): (usize, (&Term, &Term))| {
            let falls = at == 1 && matches!(op, FloatOp::Subtract | FloatOp::Divide);
            let (less, more) = if falls { (b, a) } else { (a, b) };
            self.implies(&order_of(less, source).less_equal(&order_of(more, source)))
        };
        if is_monotonic && first.operands.iter().zip(&second.operands).enumerate().all(is_ordered) {
            let [less, more] =
                [first, second].map(|it| order_of(&it.result, format_of_result(op, format)));
            self.conclude(&less.less_equal(&more))?;
        }
        Ok(())
    }
}
