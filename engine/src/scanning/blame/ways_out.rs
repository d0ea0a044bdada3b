//! Whether a caller can avoid a fault, given a premise.
//!
//! A way out is a path that meets the premise and not the fault. Meeting another fault first is
//! none. A path that was cut is one, unless all of its widened continuations meet
//! the fault. The paths that [aliasing](super::aliasing) would add are looked for last.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

use gillie_gil::Kind;
use gillie_solver::Term;
use gillie_solver::{Answer, Effort, Path};
use rustc_hash::FxHashMap;
use rustc_hash::FxHashSet;

use super::aliasing::Alias;
use super::premise::Premise;
use crate::InputOrigin;
use crate::Memory;
use crate::budget::Budget;
use crate::code::ProcedureId;
use crate::scanning::Scanner;
use crate::scanning::abduction::effect::Allocations;
use crate::scanning::abduction::effect::{Cut, End};
use crate::scanning::abduction::path::{BiState, Ended, Mode};
use crate::scanning::abduction::ways::{Way, Ways};
use crate::scanning::blame::aliasing;
use crate::scanning::flow::Flow;
use crate::scanning::heuristics::explore::Exploration;
use crate::scanning::heuristics::explore::Guide;
use crate::scanning::heuristics::patience;
use crate::scanning::heuristics::separation::{self, Assessment, Separation};
use crate::scanning::heuristics::work::Work;

/// The work for the continuations of one cut path, and the forks for those of all of them.
const CONTINUING: Work = Work {
    returns: 32,
    forks: 96,
    instructions: 100_000,
    supplying: 6_000,
    undecided: 16,
    reasoning: 50_000,
};
const ALL_CONTINUING: usize = 1_500;
/// With more cut paths than this in the way, each is not continued on its own.
const MOST_CONTINUED: usize = 24;
/// How often all paths of one procedure may be covered.
const MOST_COVERINGS: u32 = 6;

/// All that is known of the paths of one procedure.
pub(in crate::scanning) struct Paths<'s, 'c, M: Memory> {
    pub(in crate::scanning) scanner: &'c Scanner<'s, M>,
    pub(in crate::scanning) procedure: ProcedureId,
    pub(in crate::scanning) start: &'c BiState<'c, M>,
    pub(in crate::scanning) flow: &'c Flow,
    budget: Budget<'c>,
    /// Those that return come first, since they settle most questions.
    pub(in crate::scanning) all: Vec<Ended<'c, M>>,
    /// Those that any of them went.
    pub(super) ways: Ways,
    /// As [`Exploration::passed`] and [`Exploration::past_lengths`].
    pub(super) passed: FxHashSet<(u64, usize)>,
    pub(super) past_lengths: Vec<Ended<'c, M>>,
    /// How often all paths were covered, and the ways from which one of them plainly returns.
    coverings: Cell<u32>,
    returning: RefCell<FxHashSet<Option<Way>>>,
    /// Whether they are patient ones that say what more rounds would do.
    extrapolates: bool,
    aliased: RefCell<FxHashMap<Alias, Rc<Vec<Ended<'c, M>>>>>,
    /// Those of all explorations so far that have not been checked, and what came of the others.
    separations: RefCell<Vec<Separation>>,
    may_lack_a_path: Cell<bool>,
    spent: Cell<usize>,
    /// The gap, if want of time or of an answer made a way out of some path.
    pub(in crate::scanning) doubt: Cell<Option<Kind>>,
}

/// A path that ends in a fault.
pub(in crate::scanning) struct Candidate<'p, 'c, M: Memory> {
    pub(in crate::scanning) path: &'p Ended<'c, M>,
    pub(in crate::scanning) kind: Kind,
    pub(in crate::scanning) at: usize,
    passes: u32,
    leading_here: OnceCell<Vec<bool>>,
}

impl<'p, 'c, M: Memory> Candidate<'p, 'c, M> {
    pub(in crate::scanning) fn new(path: &'p Ended<'c, M>, kind: Kind) -> Self {
        let at = path.bi_state.at;
        Candidate {
            path,
            kind,
            at,
            passes: path.bi_state.passes(at),
            leading_here: OnceCell::new(),
        }
    }
}

/// One question about one fault.
struct Search<'q, 'p, 'c, M: Memory> {
    candidate: &'q Candidate<'p, 'c, M>,
    premise: &'q Premise<'q, 'c, M>,
    effort: Effort,
    leading_to_test: OnceCell<Vec<bool>>,
}

impl<'s, 'c, M: Memory> Paths<'s, 'c, M> {
    pub(in crate::scanning) fn new(
        exploration: Exploration<'s, 'c, M>,
        start: &'c BiState<'c, M>,
    ) -> Self {
        let Exploration {
            scanner,
            procedure,
            ended: mut all,
            has_seen_threshold,
            separations,
            passed,
            past_lengths,
            ..
        } = exploration;
        let is_patient = all.iter().all(|path| path.bi_state.mode == Mode::Patient);
        all.sort_by_key(|path| {
            (!matches!(path.end, End::Return(_)), path.bi_state.run.cx.path.undecided())
        });
        Paths {
            scanner,
            procedure,
            start,
            flow: scanner.flow(start.body),
            budget: scanner.budget(),
            ways: Ways::union(all.iter().map(|path| &path.bi_state.ways)),
            all,
            passed,
            past_lengths,
            coverings: Cell::new(0),
            returning: RefCell::default(),
            extrapolates: is_patient && !has_seen_threshold,
            aliased: RefCell::default(),
            separations: RefCell::new(separations),
            may_lack_a_path: Cell::new(false),
            spent: Cell::new(0),
            doubt: Cell::new(None),
        }
    }

    pub(in crate::scanning) fn explore(
        &self,
        starts: Vec<BiState<'c, M>>,
        limit: Work,
    ) -> Vec<Ended<'c, M>> {
        let done = Exploration::new(self.scanner, self.start.body, self.budget, limit).run(starts);
        self.spent.set(self.spent.get() + 1 + done.work.forks + done.work.instructions / 1000);
        self.separations.borrow_mut().extend(done.separations);
        done.ended
    }

    /// Whether some path meets the premise and not the fault.
    pub(in crate::scanning) fn has_way_out(
        &self,
        candidate: &Candidate<'_, 'c, M>,
        premise: &Premise<'_, 'c, M>,
    ) -> Answer {
        let with = |effort| {
            let search = Search { candidate, premise, effort, leading_to_test: OnceCell::new() };
            let aliased = || {
                let cases = aliasing::cases(&candidate.path.bi_state, candidate.kind);
                any(cases, |case| self.among(&self.aliased(case), &search))
            };
            match self.among_all(&search) {
                Answer::No => aliased(),
                answer => answer,
            }
        };
        let answer = match with(Effort::Quick) {
            Answer::Undecided => with(Effort::Full),
            answer => answer,
        };
        if answer == Answer::No && self.may_lack_a_path() { Answer::Undecided } else { answer }
    }

    /// Whether two pointers that must alias may have been kept apart, which would lose a path.
    fn may_lack_a_path(&self) -> bool {
        let blank = Path::new(self.scanner.options.solver.clone(), self.budget.deadline);
        if !self.may_lack_a_path.get() {
            let verdict = separation::check(&self.separations.take(), &blank);
            self.may_lack_a_path.set(!matches!(verdict, Assessment::Harmless));
        }
        self.may_lack_a_path.get()
    }

    fn aliased(&self, case: Alias) -> Rc<Vec<Ended<'c, M>>> {
        let explore = |case: &Alias| {
            let mut start = self.start.clone();
            match case {
                Alias::Fact(fact) if !start.run.cx.path.assume(fact) => return Vec::new(),
                Alias::Fact(_) => {}
                Alias::Exposed => start.mode = Mode::Exposed,
                Alias::Anything => {
                    return vec![Ended::new(start, End::Cut(Cut::Gap(Kind::Bound)), None)];
                }
            }
            self.explore(vec![start], Work::for_procedure(self.flow.branches))
        };
        self.aliased
            .borrow_mut()
            .entry(case)
            .or_insert_with_key(|case| Rc::new(explore(case)))
            .clone()
    }

    /// As [`Paths::among`] for the procedure's own paths, where a covering may answer for the cuts.
    fn among_all(&self, search: &Search<'_, '_, 'c, M>) -> Answer {
        let (cut, whole): (Vec<_>, Vec<_>) =
            self.all.iter().partition(|path| matches!(path.end, End::Cut(_)));
        let among_whole = any(whole, |path| self.is_way_out(path, search));
        let mut cut: Vec<_> =
            cut.into_iter().filter(|it| self.may_go_the_way(it, search)).collect();
        let has_escaped = |path: &&Ended<'c, M>| {
            self.has_escaped(path, search)
                && search.premise.allows(path, search.effort) == Answer::Yes
        };
        if among_whole == Answer::Yes || cut.iter().any(has_escaped) {
            return Answer::Yes;
        }
        cut.retain(|path| search.premise.allows(path, search.effort) != Answer::No);
        let is_few = cut.len() <= MOST_CONTINUED
            && cut.iter().all(|path| !matches!(path.end, End::Cut(Cut::Joined)));
        let among_cut = match is_few || self.extrapolates {
            true => any(cut, |path| self.is_way_out(path, search)),
            false => Answer::Yes,
        };
        match among_cut {
            Answer::No => among_whole,
            _ if self.is_covered(search) => Answer::No,
            answer => answer,
        }
    }

    /// Whether a cut path has gone the way, and has left the fault behind it.
    fn has_escaped(&self, cut: &Ended<'c, M>, search: &Search<'_, '_, 'c, M>) -> bool {
        let Candidate { at, passes, leading_here, .. } = search.candidate;
        search.premise.way.is_none_or(|way| cut.bi_state.ways.has_gone(way))
            && (!leading_here.get_or_init(|| self.flow.leading_to(*at))[cut.bi_state.at]
                || cut.bi_state.passes(*at) > *passes && !self.extrapolates)
    }

    /// Whether no way out is left when states that cover all paths are followed from the start.
    fn is_covered(&self, search: &Search<'_, '_, 'c, M>) -> bool {
        let (premise, way) = (search.premise, search.premise.way);
        let is_plain = premise.chosen.is_empty() && premise.given == Term::Bool(true);
        if self.coverings.get() >= MOST_COVERINGS
            || is_plain && self.returning.borrow().contains(&way)
        {
            return false;
        }
        self.coverings.set(self.coverings.get() + 1);
        let mut start = BiState { mode: Mode::Widened, ..self.start.clone() };
        let blank = start.run.cx.path.clone();
        let given =
            premise.condition_on(&Ended::new(start.clone(), End::Excluded, None), search.effort);
        start.may_fail = start.is_failure_wanted
            || premise.faulting.bi_state.allocations != Allocations::Succeeded;
        if !given.is_some_and(|given| start.run.cx.path.assume(&given)) {
            return false;
        }
        let usual = Work::for_procedure(self.flow.branches);
        let limit = Work { reasoning: usual.reasoning / 4, undecided: 64, ..usual };
        let mut covering = Exploration::new(self.scanner, start.body, self.budget, limit);
        covering.guide = Some(Guide {
            way,
            fault_at: search.candidate.at,
            leading_to_way: way.map(|way| self.flow.leading_to(way.at)).unwrap_or_default(),
            stops_at_return: !premise.excludes_nulls
                && premise.chosen.iter().all(|given| given.origin == InputOrigin::Parameter),
            blank,
        });
        let stops_early = covering.guide.as_ref().is_some_and(|it| it.stops_at_return);
        let ended = covering.run(vec![start]).ended;
        // Another covering would most likely run out of work too.
        if ended.iter().any(|path| matches!(path.end, End::Cut(Cut::Gap(_)))) {
            self.coverings.set(self.coverings.get() + MOST_COVERINGS / 2);
        }
        let returns = |path: &Ended<'c, M>| {
            matches!(path.end, End::Return(_)) && self.may_go_the_way(path, search)
        };
        if stops_early && ended.iter().any(returns) {
            self.returning.borrow_mut().extend(is_plain.then_some(way));
            return false;
        }
        let Candidate { kind, at, .. } = *search.candidate;
        let meets = |path: &Ended<'c, M>| {
            matches!(path.end, End::Fault(met) if met == kind) && path.bi_state.at == at
        };
        ended.iter().any(meets) && self.among(&ended, search) == Answer::No
    }

    fn among(&self, paths: &[Ended<'c, M>], search: &Search<'_, '_, 'c, M>) -> Answer {
        let is_cut = |path: &&Ended<'c, M>| matches!(path.end, End::Cut(_));
        let whole_first =
            paths.iter().filter(|path| !is_cut(path)).chain(paths.iter().filter(is_cut));
        any(whole_first, |path| self.is_way_out(path, search))
    }

    fn is_way_out(&self, other: &Ended<'c, M>, search: &Search<'_, '_, 'c, M>) -> Answer {
        if !self.may_go_the_way(other, search) || !self.avoids(other, search.candidate) {
            return Answer::No;
        }
        let is_possible = search.premise.allows(other, search.effort);
        match other.end {
            End::Cut(why) if is_possible != Answer::No => {
                match self.continues_out(other, why, search) {
                    Answer::Yes => is_possible,
                    answer => answer,
                }
            }
            _ => is_possible,
        }
    }

    /// Whether a path has gone the way that the premise names, or still could.
    fn may_go_the_way(&self, other: &Ended<'c, M>, search: &Search<'_, '_, 'c, M>) -> bool {
        search.premise.way.is_none_or(|way| {
            let leading = || search.leading_to_test.get_or_init(|| self.flow.leading_to(way.at));
            other.bi_state.ways.has_gone(way)
                || matches!(other.end, End::Cut(_)) && leading()[other.bi_state.at]
        })
    }

    /// Whether a path is clear of the fault as far as it was followed.
    fn avoids(&self, other: &Ended<'c, M>, candidate: &Candidate<'_, 'c, M>) -> bool {
        let (bi_state, Candidate { kind, at, .. }) = (&other.bi_state, candidate);
        let met = match other.end {
            End::Return(_) | End::Exit | End::Abort | End::Cut(_) => return true,
            End::Excluded => return false,
            End::Fault(met) => met,
        };
        if (met, bi_state.at) == (*kind, *at) {
            return false;
        }
        let could_still_meet =
            || candidate.leading_here.get_or_init(|| self.flow.leading_to(*at))[bi_state.at];
        let passes = bi_state.passes(*at);
        passes > candidate.passes
            || bi_state.at == *at && bi_state.instructions > candidate.path.bi_state.instructions
            // Only a null from the caller can lead to the one and not to the other.
            || *kind == Kind::NullDereference && met != *kind && met.is_memory_fault() && bi_state.at == *at
            // A fault with no other side may only come of the widening.
            || bi_state.mode == Mode::Widened && bi_state.forks_here == 0
            || (passes > 0 || !kind.is_memory_fault()) && !could_still_meet()
    }

    /// Whether what is left of a cut path could keep it from the fault.
    fn continues_out(
        &self,
        cut: &Ended<'c, M>,
        why: Cut,
        search: &Search<'_, '_, 'c, M>,
    ) -> Answer {
        let Candidate { kind, at, .. } = *search.candidate;
        if self.extrapolates
            && (why, kind) == (Cut::Bound, Kind::OutOfBounds)
            && patience::overruns_alike(&self.all, at)
        {
            return Answer::No;
        }
        if why == Cut::Gap(Kind::Timeout) {
            self.doubt.set(Some(Kind::Timeout));
        }
        let leading_here = search.candidate.leading_here.get_or_init(|| self.flow.leading_to(at));
        let has_gone_the_way = search.premise.way.is_none_or(|way| cut.bi_state.ways.has_gone(way));
        if cut.bi_state.mode == Mode::Widened
            || has_gone_the_way && !leading_here[cut.bi_state.at]
            || self.spent.get() > ALL_CONTINUING
        {
            let is_unsure =
                cut.bi_state.mode == Mode::Widened && cut.bi_state.run.cx.path.undecided() > 0;
            return if is_unsure { Answer::Undecided } else { Answer::Yes };
        }
        let among = |paths: &[Ended<'c, M>]| match paths {
            [] => Answer::Yes,
            _ => self.among(paths, search),
        };
        let nearest = self.scanner.region_to_skip(&cut.bi_state, why);
        if self.scanner.may_stop_in(cut.bi_state.body, &nearest) {
            return Answer::Yes;
        }
        // A path that was given up for want of work would only run out of it again.
        let near =
            match why {
                Cut::Gap(Kind::Bound | Kind::Solver) | Cut::Joined => Answer::Yes,
                _ => among(cut.continuations.get_or_init(|| {
                    self.explore(self.scanner.widen(&cut.bi_state, why), CONTINUING)
                })),
            };
        if near == Answer::No {
            return near;
        }
        let far = among(&self.explore(self.skip_to_last_join(&cut.bi_state, at), CONTINUING));
        if far == Answer::Yes { near } else { far }
    }

    /// Skips all that lies between a cut and the straight code that leads to an instruction.
    /// There are no paths if the program may stop on the way.
    fn skip_to_last_join(&self, cut: &BiState<'c, M>, at: usize) -> Vec<BiState<'c, M>> {
        let join = self.flow.last_join_before(at);
        let region = self.flow.between(cut.at, join);
        if region.is_empty() || region.binary_search(&at).is_ok() {
            let mut onward = BiState { mode: Mode::Widened, call: None, ..cut.clone() };
            // It may have been cut just as its call returned.
            if onward.is_in_own_text() && onward.run.frame.at != onward.at {
                onward.advance();
            }
            return vec![onward];
        }
        if self.scanner.may_stop_in(cut.body, &region) {
            return Vec::new();
        }
        self.scanner.skip(cut, &region)
    }
}

/// `Yes` if one is, and `No` if all are.
fn any<T>(items: impl IntoIterator<Item = T>, mut ask: impl FnMut(T) -> Answer) -> Answer {
    let mut answer = Answer::No;
    for item in items {
        match ask(item) {
            Answer::Yes => return Answer::Yes,
            Answer::Undecided => answer = Answer::Undecided,
            Answer::No => {}
        }
    }
    answer
}
