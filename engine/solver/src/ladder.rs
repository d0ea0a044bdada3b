//! The rungs after the cache, in an order that the shape of the query decides.
//!
//! Gates take what is bounded. Case splits and Z3 take what is not, and help with wide arithmetic,
//! where adders hide what is plain to linear reasoning.

use crate::gates::{self, Plan, Shape};
use crate::interrupts::Watch;
use crate::query::{Outcome, Query};
use crate::search::{by_cases, by_descent, by_trial};
use crate::statistics::Layer;
use crate::{Effort, smt};

/// With so few unknown bits, simulation tries every value at once.
const FEW_BITS: usize = 16;

#[derive(Clone, Copy)]
enum Rung {
    /// With at most so many splits.
    Cases(u32),
    /// With at most so many steps of evaluation.
    Trial(usize),
    Descent,
    Gates(gates::Work),
    Z3(smt::Work),
}

const FEW_CASES: Rung = Rung::Cases(4);
const MANY_CASES: Rung = Rung::Cases(96);
const SHORT_TRIAL: Rung = Rung::Trial(10_000);
/// It costs less than making the gates of a few operations on doubles.
const FLOAT_TRIAL: Rung = Rung::Trial(500_000);
const LONG_TRIAL: Rung = Rung::Trial(15_000_000);

fn rungs(shape: Shape, effort: Effort) -> Vec<Rung> {
    use Rung::{Gates, Z3};
    let is_small = shape.unknown_bits <= FEW_BITS;
    let is_logic = shape.is_logic() || is_small;
    let is_finite = shape.is_finite;
    let candidates = match effort {
        Effort::Quick => {
            vec![(true, FEW_CASES), (true, SHORT_TRIAL), (is_finite, Gates(gates::Work::QUICK))]
        }
        Effort::Brief => vec![
            (true, MANY_CASES),
            (true, SHORT_TRIAL),
            (true, Gates(gates::Work::SLIGHT)),
            (true, Z3(smt::Work::Brief)),
            (true, Gates(gates::Work::BRIEF)),
        ],
        Effort::Full if !is_finite => vec![
            (true, MANY_CASES),
            (true, SHORT_TRIAL),
            (shape.has_bitwise, Gates(gates::Work::BRIEF)),
            (true, Z3(smt::Work::Brief)),
            (true, LONG_TRIAL),
            (shape.has_bitwise, Gates(gates::Work::MODERATE)),
            (true, Z3(smt::Work::Full)),
        ],
        Effort::Full => vec![
            (shape.has_products, SHORT_TRIAL),
            (shape.has_products && !shape.has_floats, Gates(gates::Work::SIMULATION)),
            (!is_logic, MANY_CASES),
            (is_logic && shape.has_products, FEW_CASES),
            (!is_logic && !shape.has_products, SHORT_TRIAL),
            (shape.has_floats, Rung::Descent),
            (shape.has_floats, FLOAT_TRIAL),
            (true, Gates(gates::Work::SLIGHT)),
            (!shape.has_floats, Rung::Descent),
            (!is_logic && shape.has_products, Z3(smt::Work::Brief)),
            (true, Gates(gates::Work::BRIEF)),
            (!is_logic && !shape.has_products, Z3(smt::Work::Brief)),
            (is_logic, MANY_CASES),
            (shape.has_products, LONG_TRIAL),
            (true, Gates(gates::Work::MODERATE)),
            (!shape.has_bitwise, Z3(smt::Work::Moderate)),
            (true, Gates(gates::Work::FULL)),
        ],
    };
    candidates.into_iter().filter_map(|(applies, rung)| applies.then_some(rung)).collect()
}

/// The outcome, and the rung that gave it or was the last to try.
pub(crate) fn climb(query: &Query, effort: Effort, watch: Watch) -> (Outcome, Layer) {
    let plan = Plan::new(query);
    let mut gates = gates::Attempts::new(&plan, watch);
    let mut z3 = smt::Attempts::new(query, watch);
    if plan.shape.is_finite {
        z3 = z3.only(smt::Encoding::Integers);
    }
    let mut last = (Outcome::Undecided, Layer::Cache);
    for rung in rungs(plan.shape, effort) {
        if last.0 != Outcome::Undecided || watch.is_over() {
            break;
        }
        last = match rung {
            Rung::Cases(splits) => (by_cases(query, splits), Layer::Cases),
            Rung::Trial(steps) => (by_trial(query, steps), Layer::Trial),
            Rung::Descent => (by_descent(query), Layer::Trial),
            Rung::Gates(work) => (gates.make(work), Layer::Gates),
            Rung::Z3(work) => (z3.make(work), Layer::Z3),
        };
    }
    last
}
