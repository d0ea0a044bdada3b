//! Ways to satisfy or refute constraints without Z3.

mod cases;
mod descent;
mod elimination;
mod floats;
mod lemmas;
mod linear;
mod products;
mod repair;
mod sample;
mod tape;
mod trial;

pub(crate) use cases::by_cases;
pub(crate) use descent::by_descent;
pub(crate) use sample::assignments;
pub(crate) use trial::by_trial;

use crate::Term;
use crate::knowledge::Knowledge;
use crate::statistics::Layer;

/// An elimination takes only the nearest constraints, so that its cost does not grow with the path.
const MOST_CONSTRAINTS: usize = 48;
const FEW_CONSTRAINTS: usize = 12;
/// One solution of the linear part may break another part, and so on for ever.
const MOST_ELIMINATIONS: u32 = 3;

/// How far the cheap methods got.
pub(crate) enum Progress {
    /// No constraint is left unchecked.
    Done,
    Refuted,
    /// The model breaks this constraint, which is still unchecked.
    Stuck(Term),
}

impl Knowledge {
    /// Changes the model until it satisfies the unchecked constraints.
    pub fn mend(&mut self, reached: &mut Layer) -> Progress {
        let mut eliminations_left = MOST_ELIMINATIONS;
        let mut last_eliminated = None;
        while let Some(broken) = self.repair_all(reached) {
            if eliminations_left == 0 || last_eliminated.as_ref() == Some(&broken) {
                return Progress::Stuck(broken);
            }
            eliminations_left -= 1;
            *reached = Layer::Arithmetic.max(*reached);
            if self.solve_linear_part(&broken, MOST_CONSTRAINTS).is_err() {
                return Progress::Refuted;
            }
            last_eliminated = Some(broken);
        }
        Progress::Done
    }

    /// As [`Knowledge::mend`], with one small elimination, whose solution is kept only if it mends
    /// everything.
    pub fn mend_quickly(&mut self, reached: &mut Layer) -> Progress {
        let Some(broken) = self.repair_all(reached) else { return Progress::Done };
        *reached = Layer::Arithmetic.max(*reached);
        let before = (self.model.clone(), self.unchecked.clone());
        if self.solve_linear_part(&broken, FEW_CONSTRAINTS).is_err() {
            return Progress::Refuted;
        }
        let holds = |constraint: &Term| self.model.satisfies(constraint);
        if holds(&broken)
            && self.unchecked.iter().filter_map(|subject| self.constraint(subject)).all(holds)
        {
            self.unchecked.clear();
            return Progress::Done;
        }
        (self.model, self.unchecked) = before;
        Progress::Stuck(broken)
    }

    /// The first unchecked constraint that no change to one symbol satisfies.
    fn repair_all(&mut self, reached: &mut Layer) -> Option<Term> {
        while let Some(subject) = self.unchecked.last() {
            if let Some(broken) =
                self.constraint(subject).filter(|literal| !self.model.satisfies(literal))
            {
                *reached = Layer::Repair.max(*reached);
                match self.find_repair(broken) {
                    Some((variable, value)) => self.model.set(variable, value),
                    None => return Some(broken.clone()),
                }
            }
            self.unchecked.pop();
        }
        None
    }
}
