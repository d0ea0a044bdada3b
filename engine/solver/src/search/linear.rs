//! The linear part of some constraints, with every other integer taken as an unknown.

use super::MOST_CONSTRAINTS;
use super::elimination::{System, Terms};
use crate::Term;
use crate::knowledge::{Contradiction, Knowledge};
use crate::numbers::{IntSet, Interval, Number};
use crate::term::{ALL_BITS, Linear, Op};

const MOST_ATOMS: usize = 64;

struct Abstraction<'a> {
    knowledge: &'a Knowledge,
    /// By column.
    atoms: Vec<Term>,
    system: System,
}

impl Knowledge {
    /// Whether linear reasoning alone rules out a bound on an integer.
    pub fn refutes_linearly(&self, condition: &Term) -> bool {
        let condition = self.normalise(condition);
        let Some((subject, set)) = condition.as_within().filter(|(_, set)| set.cuts.len() <= 4)
        else {
            return condition == Term::Bool(false);
        };
        set.intervals().all(|(low, high)| {
            let bound =
                |end: Option<Number>, unbounded| end.map_or(unbounded, |end| end.saturated());
            let range = Interval::new(bound(low, i128::MIN), bound(high, i128::MAX));
            self.abstraction(&subject.within_as_it_stands(&IntSet::of(range)), MOST_CONSTRAINTS)
                .and_then(|(atoms, system)| system.solve(&vec![0; atoms.len()]))
                .is_err()
        })
    }

    /// Refutes the linear constraints near this one, if elimination can.
    pub(super) fn refute_linear_part(&self, constraint: &Term) -> Result<(), Contradiction> {
        let (atoms, system) = self.abstraction(constraint, MOST_CONSTRAINTS)?;
        system.solve(&vec![0; atoms.len()]).map(drop)
    }

    /// The atoms and the linear constraints near a bound, which is among them.
    fn abstraction(
        &self,
        bound: &Term,
        limit: usize,
    ) -> Result<(Vec<Term>, System), Contradiction> {
        let mut abstraction =
            Abstraction { knowledge: self, atoms: Vec::new(), system: System::default() };
        for (subject, set) in self.slice(bound, limit).iter().filter_map(Term::as_within) {
            // Of a set with a hole, only one side may be in reach.
            let set = if set.cuts.len() > 1 {
                set.intersection(&IntSet::of(self.range(subject)))
            } else {
                set
            };
            if set.is_empty() {
                return Err(Contradiction);
            }
            abstraction.require(&Linear::of(subject), set.hull())?;
        }
        let mut defined = 0;
        while let Some(atom) = abstraction.atoms.get(defined).cloned() {
            abstraction.define(&atom)?;
            defined += 1;
        }
        Ok((abstraction.atoms, abstraction.system))
    }

    /// Refutes the linear constraints near a broken one, or moves the model to a solution of them.
    pub(super) fn solve_linear_part(
        &mut self,
        broken: &Term,
        limit: usize,
    ) -> Result<(), Contradiction> {
        if broken.as_within().is_none() {
            return Ok(());
        }
        let (atoms, system) = self.abstraction(broken, limit)?;
        let in_model =
            |atom: &Term| self.number_in_model(atom).and_then(|value| value.small()).unwrap_or(0);
        let current: Vec<i128> = atoms.iter().map(in_model).collect();
        let Some(solution) = system.solve(&current)? else { return Ok(()) };
        for ((atom, old), new) in atoms.iter().zip(current).zip(solution) {
            let change = (old != new).then(|| self.move_to(atom, &Number::Small(new))).flatten();
            if let Some((variable, value)) = change.filter(|change| self.admits(change)) {
                self.model.set(variable, value);
                let touched: Vec<Term> =
                    self.constraints_on(variable).map(|other| other.subject().clone()).collect();
                self.unchecked.extend(touched);
            }
        }
        self.unchecked.sort();
        self.unchecked.dedup();
        Ok(())
    }
}

impl Abstraction<'_> {
    fn require(&mut self, sum: &Linear, range: Interval) -> Result<(), Contradiction> {
        let Some(mut terms) = self.terms(sum).filter(|_| range != Interval::ALL) else {
            return Ok(());
        };
        terms.sort_unstable();
        self.system.require(&terms, range.plus(Interval::of(&-&sum.constant)))
    }

    fn terms(&mut self, sum: &Linear) -> Option<Terms> {
        sum.parts.iter().map(|(atom, by)| Some((self.column(atom)?, by.small()?))).collect()
    }

    fn column(&mut self, atom: &Term) -> Option<usize> {
        self.atoms.iter().position(|known| known == atom).or_else(|| {
            (self.atoms.len() < MOST_ATOMS).then(|| {
                self.atoms.push(atom.clone());
                self.system.add_column(self.knowledge.range(atom))
            })
        })
    }

    /// Adds what is linear in the meaning of a quotient or a remainder.
    fn define(&mut self, atom: &Term) -> Result<(), Contradiction> {
        let Some(operand) = atom.args().first().filter(|_| atom.size() < 64) else { return Ok(()) };
        let is_natural = || self.knowledge.range(operand).low >= 0;
        let (factor, slack) = match *atom.op() {
            Op::Bits { low, width: ALL_BITS } => {
                let divisor = Number::power_of_two(low);
                (divisor.clone(), Interval::new(0, divisor.plus(-1).saturated()))
            }
            Op::Divide if let Some(divisor) = atom.args()[1].as_number() => {
                (divisor.clone(), self.knowledge.range(operand).remainder(Interval::of(&divisor)))
            }
            Op::Remainder
                if atom.args()[1].is_concrete()
                    && let quotient = operand.div(&atom.args()[1])
                    && self.atoms.contains(&quotient) =>
            {
                let whole = quotient.mul(&atom.args()[1]).add(atom);
                return self.require(&Linear::of(&operand.sub(&whole)), Interval::point(0));
            }
            Op::Bits { low: 0, .. } if is_natural() => (Number::ONE, Interval::NATURAL),
            Op::Remainder if self.knowledge.range(operand).high <= 0 => {
                (Number::ONE, Interval::NATURAL.negated())
            }
            Op::BitAnd => {
                for operand in
                    atom.args().iter().filter(|operand| self.knowledge.range(operand).low >= 0)
                {
                    self.require(&Linear::of(&operand.sub(atom)), Interval::NATURAL)?;
                }
                return Ok(());
            }
            Op::Remainder if is_natural() => {
                let divisor = &atom.args()[1];
                if self.knowledge.range(divisor).low > 0 {
                    self.require(&Linear::of(&divisor.sub(atom)), Interval::new(1, i128::MAX))?;
                }
                (Number::ONE, Interval::NATURAL)
            }
            _ => return Ok(()),
        };
        let mut excess = Linear::of(operand);
        excess.add(atom, &-&factor);
        self.require(&excess, slack)
    }
}
