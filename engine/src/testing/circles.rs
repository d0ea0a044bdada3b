//! Recognises a path that goes round a loop for ever, with no fork and no input.

use super::explorer::Explorer;
use super::outline::outline;
use super::turn::Turn;
use crate::Memory;
use crate::budget::Budget;
use crate::execution::{Event, State};

/// A path is looked at after so many stretches with no fork, and then each time that their number doubles.
const FIRST_LOOK: u64 = 16;
const MOST_COMPARISONS: usize = 8;

impl<'c, M: Memory> Turn<'_, 'c, M> {
    pub(super) fn goes_in_circles(&self, explorer: &mut Explorer<'c, M>) -> bool {
        let quiet = explorer.quiet_stretches;
        // A warning is confirmed by a run to the end, and this one has none.
        quiet >= FIRST_LOOK
            && quiet.is_power_of_two()
            && explorer.state.cx.remarks.warnings().next().is_none()
            && self.comes_back(explorer.state.clone(), quiet / FIRST_LOOK).is_some()
            && !self.holds_denied_leak(explorer)
    }

    fn comes_back(&self, mut state: State<'c, M>, stretches: u64) -> Option<()> {
        let mut steps = stretches.min(16) * u64::from(Budget::STRETCH);
        next_round(&mut state, &mut steps)?;
        let first = state.clone();
        for _ in 0..MOST_COMPARISONS {
            next_round(&mut state, &mut steps)?;
            while !has_same_locals(&first, &state) {
                next_round(&mut state, &mut steps)?;
            }
            if outline(&first, &self.test.start)? == outline(&state, &self.test.start)? {
                return Some(());
            }
        }
        None
    }
}

/// Goes on to just after the next jump backwards.
fn next_round<M: Memory>(state: &mut State<'_, M>, steps: &mut u64) -> Option<()> {
    loop {
        *steps = steps.checked_sub(1)?;
        let (depth, at) = (state.depth, state.frame.at);
        match state.step().ok()? {
            Event::Next if state.depth == depth && state.frame.at <= at => return Some(()),
            Event::Next => {}
            Event::Call(callee) => state.enter(callee).ok()?,
            Event::Proof => state.frame.at += 1,
            Event::Input(_) | Event::Request(_) | Event::Finished => return None,
        }
    }
}

fn has_same_locals<M: Memory>(first: &State<'_, M>, second: &State<'_, M>) -> bool {
    let (ours, theirs) = (&first.frame, &second.frame);
    let mut pairs = ours.variables.iter().zip(&theirs.variables).enumerate();
    (first.depth, first.instruction_id()) == (second.depth, second.instruction_id())
        && pairs.all(|(slot, (a, b))| a == b || !ours.body.flow().is_live(ours.at, slot))
}
