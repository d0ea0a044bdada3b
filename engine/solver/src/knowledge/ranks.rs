//! Interval arithmetic on floats, in terms of their ranks.

use gillie_gil::{Domain, Type};

use super::Knowledge;
use crate::Term;
use crate::numbers::{FloatOp, Format, Interval};
use crate::term::Op;

/// The format of a term that is seen to be a float.
pub(crate) fn format_of(term: &Term) -> Option<Format> {
    match *term.op() {
        Op::Float(FloatOp::Rank | FloatOp::ToInt(_), _) => None,
        Op::Float(_, format) => Some(format),
        Op::Variable(variable) if let Domain::Of(Type::Float(named)) = variable.domain => {
            Format::of(named)
        }
        _ => None,
    }
}

impl Knowledge {
    /// Bounds on an integer that is, or comes from, a float.
    pub(super) fn range_of_float(&self, term: &Term, effort: &mut u32) -> Option<Interval> {
        let operand = term.args().first()?;
        match *term.op() {
            Op::Float(FloatOp::Rank, format) => Some(self.ranks(operand, format, effort)),
            Op::Float(FloatOp::ToInt(_), _) => self.result_of_float(term, effort),
            Op::Float(_, format) => {
                Some(format.with_ranks(self.ranks(term, format, effort)).hull())
            }
            // The absolute value.
            Op::Bits { low: 0, width } => {
                let format = format_of(operand).filter(|it| it.width() == width as usize + 1)?;
                let ranks = self.ranks(operand, format, effort);
                Some(Interval::new(ranks.low.max(-ranks.high).max(0), ranks.high.max(-ranks.low)))
            }
            _ => None,
        }
    }

    pub(super) fn ranks(&self, float: &Term, format: Format, effort: &mut u32) -> Interval {
        let stated = format.ranks(&self.values_of(float));
        if float.is_concrete() || *effort == 0 {
            return stated;
        }
        *effort -= 1;
        let derived = match (float.op(), float.args()) {
            (Op::Ite, [_, a, b]) => {
                self.ranks(a, format, effort).join(self.ranks(b, format, effort))
            }
            (Op::Float(..), _) if format_of(float) == Some(format) => {
                self.result_of_float(float, effort).unwrap_or(stated)
            }
            (Op::Bits { .. }, _) => {
                let patterns = self.range_with(float, effort);
                format.ranks(&crate::numbers::IntSet::of(patterns))
            }
            _ => stated,
        };
        // Where the two exclude each other the path is impossible, and any bounds are right.
        Some(stated.meet(derived)).filter(|both| !both.is_empty()).unwrap_or(stated)
    }

    fn result_of_float(&self, operation: &Term, effort: &mut u32) -> Option<Interval> {
        let &Op::Float(op, format) = operation.op() else { return None };
        let mut bounds = operation.args().iter().map(|operand| match op.source(format) {
            Some(source) => self.ranks(operand, source, effort),
            None => self.range_with(operand, effort),
        });
        let first = bounds.next()?;
        let ranks = op.ranks(format, first, bounds.next().unwrap_or(first))?;
        let is_square = op == FloatOp::Multiply && operation.args()[0] == operation.args()[1];
        Some(if is_square { ranks.meet(Interval::NATURAL) } else { ranks })
    }
}
