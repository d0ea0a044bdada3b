//! Two memories that went different ways from one, against the memory that joins them.

use gillie_gil::{Domain, Type};

use super::trial::{End, Trial};
use super::{Generator, Law, Violation};
use crate::Memory;

const MOST_STEPS: usize = 4;

pub(super) fn check<G: Generator>(
    trial: &mut Trial<G>,
    ancestor: &G::Memory,
) -> Result<(), Violation> {
    if !trial.draw.cx.has_all_memory() {
        return Ok(());
    }
    let arms = ["first", "second"].map(|name| {
        let mut memory = ancestor.clone();
        for _ in 0..trial.draw.below(MOST_STEPS + 1) {
            let Some(operation) = trial.draw_operation() else { continue };
            if let (next, End::Success(_)) = trial.follow(&memory, &operation) {
                trial.tell(format!("on the {name} arm, {operation}"));
                memory = next;
            }
        }
        memory
    });
    let guard = trial.draw.cx.fresh(Domain::Of(Type::Bool));
    let Some(joined) = arms[0].join(&arms[1], &guard) else { return Ok(()) };
    for assignment in trial.draw.assignments() {
        for (arm, side) in arms.iter().zip([guard.clone(), guard.not()]) {
            let condition = assignment.condition().and(&side);
            if trial.draw.cx.allows(&condition) {
                trial.coverage.joins += 1;
                trial.aside(|trial| {
                    trial.draw.cx.path.assume(&condition);
                    trial.require_same(Law::Agreement, "the joined memory", &joined, arm)
                })?;
            }
        }
    }
    Ok(())
}
