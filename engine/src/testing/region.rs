//! Follows the arms of a fork together, and joins those that meet again.
//!
//! The arm that is earliest in the code always goes next, and stops wherever two edges meet. So arms
//! that can come to one instruction are there at one time, whether they got there by `else`, `&&`,
//! `break` or a `return` to their caller. An arm that forks adds to the region.
//!
//! Arms that have met are joined only when it is their turn, and those of the latest fork first. The
//! two sides of each fork then make up its parent again, so a chain of `else if` becomes a chain of
//! choices on its own tests.
//!
//! Arms that leave a loop wait there for those that go round again. An arm that draws an input becomes
//! a path of its own. The region ends when one arm is left, or at a limit on its size.

use gillie_solver::Term;
use smallvec::SmallVec;

use super::discoveries;
use super::explorer::{Explorer, Story};
use super::guards::{Guard, Guards};
use super::turn::{Pause, Turn};
use crate::chain::Chain;
use crate::ending::PathEnd;
use crate::execution::State;
use crate::stop::Reason;
use crate::{Memory, Step};

/// How many arms that cannot be joined a region may have.
const MOST_ARMS: usize = 64;
const MOST_FORKS: u32 = 256;
const MOST_STEPS: u32 = 16_384;
/// A guard of many sides that make up no fork is long, and each join spells it out.
const MOST_FACTS: usize = 320;
/// With how many of the arms at its position one arm is tried.
const MOST_ATTEMPTS: usize = 16;
/// From how many procedures an arm may return, and how many it may be in.
const MOST_RETURNS: u32 = 3;
const MOST_FRAMES: u32 = 12;

/// For each frame from the region's outermost, twice the index of its instruction. An arm that has
/// gone back to the head of a loop counts as just past the loop's end, where others may catch up.
type Position = SmallVec<[usize; 8]>;

struct Arm<'c, M: Memory> {
    explorer: Box<Explorer<'c, M>>,
    guard: Guard,
    position: Position,
    /// Whether it has come here since the arms at this position were last joined.
    is_new: bool,
}

struct Region<'c, M: Memory> {
    /// The latest first.
    arms: Vec<Arm<'c, M>>,
    guards: Guards,
    story: Story,
    separators: Chain<Term>,
    /// The depth of the outermost frame that an arm may be in.
    floor: u32,
    symbols: u32,
    forks: u32,
    steps: u32,
}

/// Where an arm stopped.
enum Stop {
    Meeting,
    NextRound,
    Outside,
    Ended(PathEnd),
}

impl<'c, M: Memory> Region<'c, M> {
    fn position(&self, state: &State<'c, M>) -> Position {
        let frames = state.frames().take((state.depth - self.floor) as usize + 1);
        let mut position: Position = frames.map(|frame| 2 * frame.at).collect();
        position.reverse();
        position
    }

    fn insert(&mut self, arm: Arm<'c, M>) {
        let at = self.arms.partition_point(|other| other.position >= arm.position);
        self.arms.insert(at, arm);
    }

    /// Joins the arms at the earliest position, or at every one. It gives the number of joins.
    fn gather(&mut self, is_everywhere: bool, records: bool) -> u64 {
        let (mut joins, mut end) = (0, self.arms.len());
        while let Some(last) = self.arms[..end].last() {
            let start = self.arms[..end].partition_point(|arm| arm.position > last.position);
            let mut met: Vec<_> = self.arms.extract_if(start..end, |arm| arm.is_new).collect();
            met.sort_by_key(|arm| std::cmp::Reverse(arm.guard.latest_side()));
            let mut kept: Vec<Arm<'c, M>> = Vec::new();
            for arm in met {
                let mut others = kept.iter().enumerate().rev().take(MOST_ATTEMPTS);
                match others.find_map(|(at, other)| Some((at, self.join(&arm, other, records)?))) {
                    Some((at, joined)) => (kept[at], joins) = (joined, joins + 1),
                    None => kept.push(Arm { is_new: false, ..arm }),
                }
            }
            self.arms.splice(start..start, kept);
            end = if is_everywhere { start } else { 0 };
        }
        joins
    }

    fn is_crowded(&self) -> bool {
        self.arms.iter().filter(|arm| !arm.is_new).count() > MOST_ARMS
    }

    fn join(
        &mut self,
        first: &Arm<'c, M>,
        second: &Arm<'c, M>,
        records: bool,
    ) -> Option<Arm<'c, M>> {
        let guard = self.guards.union(&first.guard, &second.guard);
        if !guard.is_one_side()
            && self.guards.size(&first.guard) + self.guards.size(&second.guard) > MOST_FACTS
        {
            return None;
        }
        let (ours, theirs) = (&*first.explorer, &*second.explorer);
        let separator = self.guards.separator(&first.guard, &second.guard);
        let state = ours.state.join(&theirs.state, &separator, || self.guards.path(&guard))?;
        let story = match records {
            true => self.story.joined(
                &separator,
                [&ours.story, &theirs.story],
                &self.guards.facts(&guard),
            ),
            false => self.story.clone(),
        };
        self.separators.push(separator);
        let joins = ours.joins.max(theirs.joins) + 1;
        Some(Arm {
            explorer: Box::new(Explorer {
                state,
                story,
                joins,
                separators: self.separators.clone(),
                edge: None,
                last_concrete: ours.last_concrete.clone(),
                past: ours.past.clone(),
                sources: ours.sources.joined(&theirs.sources),
                discoveries: discoveries::joined(&ours.discoveries, &theirs.discoveries),
                ..*ours
            }),
            guard,
            position: first.position.clone(),
            is_new: false,
        })
    }
}

impl<'c, M: Memory> Turn<'_, 'c, M> {
    /// Forks a path, and keeps as few paths as its arms can be joined into.
    pub(super) fn join_arms(&mut self, explorer: Box<Explorer<'c, M>>, condition: &Term) {
        let state = &explorer.state;
        let mut region = Region {
            arms: Vec::new(),
            guards: Guards::new(state.cx.path.clone()),
            story: explorer.story.clone(),
            separators: explorer.separators.clone(),
            floor: state.depth.saturating_sub(MOST_RETURNS),
            symbols: state.cx.path.symbol_count(),
            forks: 0,
            steps: 0,
        };
        self.fork_arm(&mut region, explorer, &Guard::default(), condition);
        while region.arms.len() > 1
            && !region.is_crowded()
            && region.forks < MOST_FORKS
            && region.steps < MOST_STEPS
            && !self.must_stop()
            && let Some(arm) = region.arms.pop()
        {
            self.follow_arm(&mut region, arm);
            self.gather(&mut region, false);
        }
        self.gather(&mut region, true);
        self.harvest.paths.extend(region.arms.into_iter().rev().map(|arm| arm.explorer));
    }

    fn fork_arm(
        &mut self,
        region: &mut Region<'c, M>,
        explorer: Box<Explorer<'c, M>>,
        guard: &Guard,
        condition: &Term,
    ) {
        let position = region.position(&explorer.state);
        let guards =
            region.guards.split(guard, Some(explorer.state.cx.path.clone()), condition.clone());
        region.forks += 1;
        for (explorer, guard) in self.fork(explorer, condition).into_iter().zip(guards) {
            let Some(explorer) = explorer else { continue };
            region.insert(Arm { explorer, guard, position: position.clone(), is_new: false });
        }
    }

    fn follow_arm(&mut self, region: &mut Region<'c, M>, mut arm: Arm<'c, M>) {
        let facts = arm.explorer.state.cx.path.fact_count();
        let stop = self.test.budget.check().and_then(|()| self.run_arm(region, &mut arm.explorer));
        let (state, mut guard) = (&arm.explorer.state, arm.guard);
        for assumed in state.cx.path.facts_since(facts) {
            [guard, _] = region.guards.split(&guard, None, assumed);
        }
        let has_own_symbols = state.cx.path.symbol_count() != region.symbols;
        match stop.map_err(|stop| *stop.0) {
            Ok(Stop::Ended(end)) => self.ended(arm.explorer, end),
            Err(Reason::Split(condition)) if has_own_symbols || !arm.explorer.may_join() => {
                let sides = self.fork(arm.explorer, &condition);
                self.harvest.paths.extend(sides.into_iter().flatten());
            }
            Err(Reason::Split(condition)) => {
                self.fork_arm(region, arm.explorer, &guard, &condition)
            }
            Err(reason) => self.stopped(arm.explorer, reason),
            Ok(stop @ (Stop::Meeting | Stop::NextRound)) if !has_own_symbols => {
                let mut position = region.position(state);
                if let (Stop::NextRound, Some(last)) = (stop, position.last_mut()) {
                    *last = 2 * state.frame.body.flow().loop_end(state.frame.at) + 1;
                }
                region.insert(Arm { position, guard, is_new: true, ..arm });
            }
            Ok(_) => self.harvest.paths.push_front(arm.explorer),
        }
    }

    fn run_arm(
        &mut self,
        region: &mut Region<'c, M>,
        explorer: &mut Explorer<'c, M>,
    ) -> Step<Stop> {
        loop {
            let (depth, at) = (explorer.state.depth, explorer.state.frame.at);
            region.steps += 1;
            match self.step(explorer)? {
                None => {}
                Some(Pause::Ended(end)) => return Ok(Stop::Ended(end)),
                Some(Pause::Input(_) | Pause::Source(_)) => {
                    explorer.unwatch();
                    return Ok(Stop::Outside);
                }
            }
            let state = &explorer.state;
            if !(region.floor..region.floor + MOST_FRAMES).contains(&state.depth) {
                return Ok(Stop::Outside);
            }
            if state.depth == depth && state.frame.at <= at {
                return Ok(Stop::NextRound);
            }
            if state.depth < depth || state.frame.body.flow().is_meeting(state.frame.at) {
                return Ok(Stop::Meeting);
            }
        }
    }

    fn gather(&mut self, region: &mut Region<'c, M>, is_everywhere: bool) {
        for _ in 0..region.gather(is_everywhere, self.test.options.record) {
            self.harvest.tally.joins += 1;
            self.harvest.ledger.census.end(PathEnd::Covered);
        }
    }
}
