//! Keeps branches that do not bear on each other from multiplying.
//!
//! A procedure's first paths are all followed. After that, a path that comes to a place where ways
//! meet goes on only if its [signature](super::signature) is new there, and the room for new ones
//! shrinks as the work runs out. The others are parked as cut paths, which blame counts as ways out.
//! If a side of some branch is then still unreached, a parked path that went another way than all
//! those that reached the branch is taken up again.

use rustc_hash::FxHashMap;

use super::explore::{Exploration, Meeting};
use crate::Memory;
use crate::code::Instruction;
use crate::scanning::abduction::effect::{Cut, End};
use crate::scanning::abduction::path::{BiState, Ended, Mode};
use crate::scanning::abduction::ways::{Way, Ways};

/// The forks up to which no path is parked.
const EXACT_FORKS: usize = 64;
/// How many parked paths may be taken up again, in all and for one branch.
const RESUMPTIONS: u32 = 12;
const RESUMPTIONS_FOR_ONE: u32 = 2;

impl<'c, M: Memory> Exploration<'_, 'c, M> {
    /// Whether the procedure has had so much work that paths may be left out.
    pub(super) fn is_selective(&self, bi_state: &BiState<'c, M>) -> bool {
        match bi_state.mode {
            Mode::Usual | Mode::Exposed => self.work.forks > EXACT_FORKS,
            Mode::Onward => true,
            Mode::Patient | Mode::Widened => false,
        }
    }

    /// How many fine and how many coarse signatures may pass one place.
    fn room(&self, bi_state: &BiState<'c, M>) -> (usize, usize) {
        match self.share_spent() {
            _ if bi_state.generation > 0 => (0, 2),
            ..25 => (6, 16),
            25..50 => (2, 8),
            50..70 => (0, 3),
            _ => (0, 1),
        }
    }

    /// Whether a path that has just made a step adds nothing to those that were here before.
    pub(super) fn is_subsumed(&mut self, bi_state: &BiState<'c, M>) -> bool {
        if !self.is_selective(bi_state) || !bi_state.is_in_own_text() {
            return false;
        }
        let Some(live) = self.flow.live_at_meeting(bi_state.body, bi_state.at) else {
            return false;
        };
        let (fine_room, coarse_room) = self.room(bi_state);
        let key = (bi_state.generation, bi_state.at, bi_state.passes(bi_state.at));
        let Meeting { coarse, fine } = self.meetings.entry(key).or_default();
        if coarse.len() >= coarse_room && fine.len() >= fine_room {
            return true;
        }
        let signature = bi_state.signature(live, fine.len() < fine_room);
        let is_new = coarse.len() < coarse_room && !coarse.contains(&signature.coarse);
        if !is_new && (fine.len() >= fine_room || fine.contains(&signature.fine)) {
            return true;
        }
        coarse.extend(is_new.then_some(signature.coarse));
        fine.push(signature.fine);
        false
    }

    /// Takes up parked paths while that may reach more code.
    pub(super) fn resume_parked(&mut self) {
        let mut attempts: FxHashMap<usize, u32> = FxHashMap::default();
        for generation in 1..=RESUMPTIONS {
            let index = (self.share_spent() < 75).then(|| self.most_promising(&mut attempts));
            let Some(index) = index.flatten() else { return };
            let parked = self.ended.remove(index).bi_state;
            self.go_on_as(vec![BiState { generation, ..parked }]);
            self.follow_all();
        }
    }

    fn most_promising(&self, attempts: &mut FxHashMap<usize, u32>) -> Option<usize> {
        let is_parked = |path: &Ended<'c, M>| {
            matches!(path.end, End::Cut(Cut::Joined)) && path.bi_state.is_in_own_text()
        };
        let body = self.ended.iter().find(|path| is_parked(path))?.bi_state.body;
        let all = Ways::union(self.ended.iter().map(|path| &path.bi_state.ways));
        let is_unreached = |at: usize| {
            !all.has_passed(at)
                && !matches!(body.instructions[at], Instruction::Fail(..) | Instruction::Return(_))
                && self.ended.iter().all(|path| path.bi_state.at != at)
        };
        let branches = (0..body.instructions.len())
            .filter(|at| matches!(body.instructions[*at], Instruction::Branch(..)));
        let branches: Vec<usize> = branches.filter(|at| all.has_passed(*at)).collect();
        for &branch in &branches {
            let tried = attempts.entry(branch).or_default();
            if *tried >= RESUMPTIONS_FOR_ONE
                || !body.instructions[branch].successors(branch).any(is_unreached)
            {
                continue;
            }
            let through = self.ended.iter().map(|path| &path.bi_state.ways);
            let through = Ways::union(through.filter(|ways| ways.has_passed(branch)));
            let ways = branches.iter().flat_map(|&at| [false, true].map(|jumps| Way { at, jumps }));
            let novel: Vec<Way> = ways.filter(|way| !through.has_gone(*way)).collect();
            let leading = self.flow.leading_to(branch);
            let candidates = self.ended.iter().enumerate();
            let candidates = candidates.filter(|(_, it)| is_parked(it) && leading[it.bi_state.at]);
            let novelty = |path: &Ended<'c, M>| {
                novel.iter().filter(|way| path.bi_state.ways.has_gone(**way)).count()
            };
            match candidates.map(|(index, path)| (novelty(path), index)).max() {
                Some((1.., index)) => {
                    *tried += 1;
                    return Some(index);
                }
                _ => *tried = RESUMPTIONS_FOR_ONE,
            }
        }
        None
    }
}
