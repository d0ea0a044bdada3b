//! The code of a procedure that no path reached, and the cut that may be why.

use gillie_gil::{Kind, Span};
use rustc_hash::FxHashSet;

use super::explore::Exploration;
use crate::code::Instruction;
use crate::scanning::abduction::effect::{Cut, End};
use crate::scanning::abduction::ways::Ways;
use crate::{Memory, Unreached};

/// Of the cuts that could hide some code, the one with the least rank is named.
fn rank_and_reason(why: Cut) -> (u8, &'static str) {
    match why {
        Cut::Gap(Kind::Timeout) => (0, "the time ran out"),
        Cut::Gap(Kind::Solver) => (1, "a condition was too hard"),
        Cut::Gap(Kind::Bound) => (2, "there are too many paths"),
        Cut::Gap(_) => (3, "something on the way is not modelled"),
        Cut::Bound | Cut::Length => (4, "a loop was cut"),
        Cut::Lost | Cut::Apart => (5, "a case of a call was left out"),
        Cut::Value => (6, "one value stood for all"),
        Cut::Joined => (7, "paths that were alike stood for each other"),
    }
}

impl<M: Memory> Exploration<'_, '_, M> {
    /// Each run of unreached instructions, with the cut that it may be due to.
    pub(super) fn unreached(&self) -> Vec<(Unreached, Option<Cut>)> {
        let Some(body) = self.scanner.code.body(self.procedure) else { return Vec::new() };
        let ways = Ways::union(self.ended.iter().map(|path| &path.bi_state.ways));
        let mut is_reached: Vec<bool> =
            (0..self.flow.exit()).map(|at| ways.has_passed(at)).collect();
        self.ended.iter().for_each(|path| is_reached[path.bi_state.at] = true);
        let shown = body.spans.iter().zip(&is_reached).filter(|(_, is_reached)| **is_reached);
        let shown: FxHashSet<Span> = shown.map(|(span, _)| *span).collect();

        let cuts = self.ended.iter().filter_map(|path| match path.end {
            End::Cut(why) => Some((why, path.bi_state.at)),
            _ => None,
        });
        let mut cuts: Vec<(Cut, usize)> = cuts.collect();
        cuts.sort_by_key(|(why, at)| (rank_and_reason(*why).0, std::cmp::Reverse(*at)));
        // Code that no cut leads to is last, and is dead under what the scan takes as given.
        let starts = cuts.into_iter().map(Some).chain([None]);
        let mut hidden_by: Vec<Option<Option<(Cut, usize)>>> = vec![None; self.flow.exit()];
        for cut in starts {
            let mut waiting = vec![cut.map_or(0, |(_, at)| at)];
            while let Some(at) = waiting.pop() {
                if hidden_by[at].is_none() {
                    hidden_by[at] = Some(cut);
                    waiting.extend(body.instructions[at].successors(at));
                }
            }
        }

        let mut runs: Vec<(Unreached, Option<Cut>)> = Vec::new();
        let mut is_in_run = false;
        for (at, instruction) in body.instructions.iter().enumerate() {
            let span = body.spans[at];
            let is_code = !matches!(
                instruction,
                Instruction::Jump(_)
                    | Instruction::Fail(..)
                    | Instruction::Vanish
                    | Instruction::Proof
            );
            is_in_run &= !is_reached[at];
            let is_missed = is_code && span != Span::NONE && !shown.contains(&span);
            let Some(cut) = hidden_by[at].filter(|_| is_missed) else { continue };
            match runs.last_mut().filter(|_| is_in_run) {
                Some((run, _)) => run.commands.push(span),
                None => {
                    let why = cut.map_or("no path leads there", |(why, _)| rank_and_reason(why).1);
                    let cut_at = cut.map(|(_, at)| body.spans[at]);
                    runs.push((
                        Unreached { commands: vec![span], why, cut_at },
                        cut.map(|it| it.0),
                    ));
                }
            }
            is_in_run = true;
        }
        runs
    }
}
