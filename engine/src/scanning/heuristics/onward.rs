//! Goes on where every exact path was lost, so that the rest of the procedure is still looked at.
//!
//! A call that no path got through is stepped over, as if its callee had no body; the callee has a
//! result of its own. A path that ran out of work is taken up again without the facts that relate
//! its symbols, which are the hard ones. Both give *onward* paths, which over-approximate. They are
//! in no summary and are no ways out. A fault on one is an error only if a run of the real code
//! meets it. For a warning it is enough that a run does which steps over the same calls.

use gillie_gil::{Domain, Kind};
use gillie_solver::Path;
use rustc_hash::FxHashSet;

use super::explore::Exploration;
use super::work::Work;
use crate::Memory;
use crate::code::{Instruction, ProcedureId};
use crate::scanning::abduction::effect::{Allocations, Cut, End, UnknownCall};
use crate::scanning::abduction::path::{BiState, Ended, Mode};
use crate::scanning::abduction::ways::Ways;

const STEPPED_OVER: &str =
    "a call that no path gets through does what a function with no body could";
const SKIPPED: &str = "a call or a loop that was cut short may change all that it can reach";
const RELAXED: &str = "past conditions that are too hard, the code was scanned without them";
/// Onward paths meet only each other. One that sets out for a goal has a generation of its own.
const GENERATION: u32 = u32::MAX;
const MOST_GOALS: usize = 12;

/// Whether a cut leaves a result inconclusive if it hides code, and more work could mend that.
fn is_loss(why: Cut) -> bool {
    matches!(why, Cut::Lost | Cut::Value | Cut::Gap(Kind::Bound | Kind::Solver))
}

impl<'c, M: Memory> Exploration<'_, 'c, M> {
    /// Keeps the first path that makes one of the procedure's calls, until one gets through.
    pub(super) fn note_call(&mut self, bi_state: &BiState<'c, M>, callee: ProcedureId) {
        if bi_state.run.depth == 0
            && matches!(bi_state.mode, Mode::Usual | Mode::Onward)
            && !self.is_passed[bi_state.at]
        {
            let is_usual = |it: &BiState<'c, M>| it.allocations == Allocations::Succeeded;
            let known = self.unpassed_calls.get(&bi_state.at);
            if known.is_none_or(|(first, _)| !is_usual(first) && is_usual(bi_state)) {
                self.unpassed_calls.insert(bi_state.at, (bi_state.clone(), callee));
            }
        }
    }

    pub(super) fn note_passed(&mut self, at: usize) {
        if !std::mem::replace(&mut self.is_passed[at], true) {
            self.unpassed_calls.remove(&at);
        }
    }

    /// `blank` is a path with no facts.
    pub(in crate::scanning) fn go_onward(&mut self, blank: &Path) {
        if !self.has_lost_code() {
            return;
        }
        let (mut steps, mut goals) = (FxHashSet::default(), FxHashSet::default());
        let (all, began) = (Work::for_going_onward(self.flow.branches), self.work);
        while self.work.since(began).share_of(all) < 100 && self.budget.check().is_ok() {
            let next =
                self.at_frontier(&mut steps).map(|index| (index, GENERATION)).or_else(|| {
                    let index = self.nearest_to_frontier(&mut goals)?;
                    Some((index, GENERATION - goals.len() as u32))
                });
            let Some((index, generation)) = next else { return };
            let starts = self.taken_up(index, generation, blank);
            self.limit = self.work.plus(Work::ONE_STRETCH_ONWARD);
            self.census.begin(1);
            self.go_on_as(starts);
            self.follow_all();
        }
    }

    fn has_lost_code(&self) -> bool {
        let is_lost = |path: &Ended<'c, M>| matches!(path.end, End::Cut(why) if is_loss(why));
        self.cuts().any(|(_, path)| self.unpassed_calls.contains_key(&path.at))
            || self.ended.iter().any(is_lost)
                && self.unreached().iter().any(|(_, why)| why.is_some_and(is_loss))
    }

    /// The paths that could be taken up.
    fn cuts(&self) -> impl Iterator<Item = (usize, &BiState<'c, M>)> {
        let all = self.ended.iter().enumerate().filter(|(_, path)| match path.end {
            End::Cut(Cut::Gap(kind)) => is_loss(Cut::Gap(kind)),
            End::Cut(_) => true,
            _ => false,
        });
        all.map(|(index, path)| (index, &path.bi_state))
    }

    /// Whether an instruction is code that no path came to.
    fn is_missed(&self) -> impl Fn(usize) -> bool + use<'c, M> {
        let ways = Ways::union(self.ended.iter().map(|path| &path.bi_state.ways));
        let stops: FxHashSet<usize> = self.ended.iter().map(|path| path.bi_state.at).collect();
        let body = self.body;
        move |at| {
            !ways.has_passed(at)
                && !stops.contains(&at)
                && !matches!(body.instructions[at], Instruction::Fail(..))
        }
    }

    /// A cut path whose next step may lead to code that none has reached.
    fn at_frontier(&self, tried: &mut FxHashSet<(usize, Option<bool>)>) -> Option<usize> {
        let is_missed = self.is_missed();
        let is_new = |at: usize| {
            !self.is_passed[at] || self.body.instructions[at].successors(at).any(&is_missed)
        };
        let step = |it: &BiState<'c, M>| (it.at, it.forks().next().map(|fork| fork.side));
        let open = self.cuts().filter(|(_, it)| is_new(it.at) && !tried.contains(&step(it)));
        let (index, path) = open.min_by_key(|(_, it)| (it.allocations, it.nulls, it.at))?;
        tried.insert(step(path));
        Some(index)
    }

    /// The last cut path before some code that none has reached. One that is in a call comes
    /// first, since to skip the call gives it every result.
    fn nearest_to_frontier(&self, goals: &mut FxHashSet<usize>) -> Option<usize> {
        let is_missed = self.is_missed();
        let passed = (0..self.flow.exit()).filter(|at| self.is_passed[*at]);
        let next = passed.flat_map(|at| self.body.instructions[at].successors(at));
        next.filter(|at| is_missed(*at)).find_map(|goal| {
            let is_wanted = goals.len() < MOST_GOALS && goals.insert(goal);
            let leading = is_wanted.then(|| self.flow.leading_to(goal))?;
            let before = self.cuts().filter(|(_, it)| leading[it.at]);
            let nearest = before.max_by_key(|(_, it)| (it.at < goal, !it.is_in_own_text(), it.at));
            nearest.map(|(index, _)| index)
        })
    }

    /// The onward paths that stand for one which was cut.
    fn taken_up(&mut self, index: usize, generation: u32, blank: &Path) -> Vec<BiState<'c, M>> {
        let Ended { bi_state: cut, end: End::Cut(why), .. } = &self.ended[index] else {
            return Vec::new();
        };
        let onward = |path: BiState<'c, M>| {
            let exact_needs = path.exact_needs.clone().or_else(|| Some(path.needs.clone()));
            BiState { mode: Mode::Onward, generation, exact_needs, ..path }.relaxed(blank)
        };
        if let Some((before, callee)) = self.unpassed_calls.remove(&cut.at) {
            let mut path = onward(before).assuming(STEPPED_OVER);
            path.step_over(self.scanner.code.procedure(callee).result);
            self.note_passed(path.at);
            path.advance();
            return vec![path];
        }
        match why {
            Cut::Gap(_) | Cut::Joined if cut.is_in_own_text() => vec![onward(cut.clone())],
            _ => {
                let skipping = self.scanner.widen(cut, *why).into_iter().map(onward);
                skipping.map(|path| path.assuming(SKIPPED)).collect()
            }
        }
    }
}

impl<M: Memory> BiState<'_, M> {
    /// The path stands at a call whose arguments are ready.
    fn step_over(&mut self, result: Domain) {
        let arguments = self.run.arguments.clone();
        let call = UnknownCall { callee: None, arguments, is_users: true, is_optional: false };
        let result = self.call_unknown(call, result);
        self.stepped_over.push(self.at);
        self.run.complete(result);
    }

    /// Keeps only the facts about one symbol, if the solver has had trouble with the others.
    fn relaxed(mut self, blank: &Path) -> Self {
        (self.instructions, self.need_count, self.call) = (0, 0, None);
        let old = &self.run.cx.path;
        if old.undecided() == 0 {
            return self;
        }
        let mut path = blank.clone();
        while path.symbol_count() < old.symbol_count() {
            path.fresh(Domain::Any, 0);
        }
        let simple = old.facts().into_iter().filter(|fact| fact.variables().nth(1).is_none());
        simple.for_each(|fact| _ = path.assume(&fact));
        self.run.cx.path = path;
        self.assuming(RELAXED)
    }

    fn assuming(mut self, clause: &str) -> Self {
        self.run.cx.site = self.place();
        self.run.cx.assuming(clause);
        self
    }
}
