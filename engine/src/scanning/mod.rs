//! `scan`: bi-abduction, one procedure at a time, from the callees up.
//!
//! It has three layers. [`abduction`] is the algorithm: a procedure runs from unknown arguments and an
//! empty heap, what it misses becomes its precondition, and its paths become a summary for its callers.
//! [`heuristics`] chooses the paths to follow, and accounts for those that it cuts. [`blame`] reports a
//! fault if the rules make it the procedure's own, and a concrete run confirms it.

mod abduction;
mod blame;
mod flow;
mod heuristics;
mod hints;
mod returning;

use std::sync::OnceLock;
use std::time::{Duration, Instant};

use gillie_gil::Kind;
use gillie_solver::{Effort, Path};
use index_vec::{IndexVec, index_vec};
use rayon::prelude::*;

use abduction::inferred;
use abduction::path::{BiState, Ended, Mode};
use abduction::summary::Summary;
use blame::judge::Judge;
use blame::ways_out::Paths;
use flow::Flow;
use heuristics::explore::Exploration;
use heuristics::patience;
use heuristics::work::Work;
use hints::Hints;

use crate::budget::Budget;
use crate::code::{Body, CallGraph, Code, ProcedureId};
use crate::context::{Aliasing, Purpose};
use crate::execution::{Given, Setting, State, Trail};
use crate::findings::{Ledger, Names};
use crate::{Analysis, Context, Finding, Memory, Options, Outcome, Target};

/// The time for exploring one procedure, and again for judging it, unless the user says otherwise.
const USUAL_TIME: Duration = Duration::from_secs(5);

struct Scanner<'s, M: Memory> {
    code: &'s Code<M>,
    options: &'s Options,
    /// The globals, as a procedure finds them.
    memory: M,
    calls: &'s CallGraph,
    may_return: IndexVec<ProcedureId, bool>,
    flows: IndexVec<ProcedureId, OnceLock<Flow>>,
    hints: IndexVec<ProcedureId, OnceLock<Hints>>,
    summaries: IndexVec<ProcedureId, OnceLock<Summary<M>>>,
}

pub(crate) fn targets<M: Memory>(code: &Code<M>) -> Vec<Target> {
    let own = code
        .program
        .procedures
        .iter()
        .filter(|procedure| procedure.body.is_some() && !procedure.library);
    own.map(|procedure| Target::of_procedure(procedure)).collect()
}

pub(crate) fn scan<M: Memory>(
    code: &Code<M>,
    targets: &[Target],
    options: &Options,
    progress: &(dyn Fn(&Outcome) + Sync),
) -> Vec<Outcome> {
    let memory = match Setting::with_globals(
        code,
        Context::new(Path::new(options.solver.clone(), None), Purpose::Inference),
    ) {
        // A memory that is known to be shared need not be searched for what a path owns.
        Ok(setting) if setting.memory.resources().is_empty() => setting.memory.shared(),
        Ok(setting) => setting.memory,
        Err((span, fault)) => {
            let mut ledger = Ledger::default();
            ledger.add(
                &Trail::default(),
                Finding {
                    kind: Kind::Unsupported,
                    is_error: false,
                    ..Names::none().finding(&fault, span)
                },
            );
            return targets
                .iter()
                .map(|target| ledger.clone().outcome(Analysis::Scan, target, options))
                .collect();
        }
    };
    let count = code.program.procedures.len();
    let wanted: Vec<_> = targets.iter().map(|target| code.find(target.name.as_str())).collect();
    let mut needed = code.call_graph().reachable(wanted.iter().flatten().copied());
    let scanner = Scanner {
        code,
        options,
        memory,
        calls: code.call_graph(),
        may_return: returning::may_return(code, code.call_graph(), &needed),
        flows: (0..count).map(|_| OnceLock::new()).collect(),
        hints: (0..count).map(|_| OnceLock::new()).collect(),
        summaries: (0..count).map(|_| OnceLock::new()).collect(),
    };
    let mut outcomes: IndexVec<ProcedureId, Option<Outcome>> = index_vec![None; count];
    let mut is_wanted: IndexVec<ProcedureId, bool> = index_vec![false; count];
    wanted.iter().flatten().for_each(|id| is_wanted[*id] = true);
    let levels = &scanner.calls.levels;
    needed.retain(|id| !code.procedure(*id).library);
    needed.sort_by_key(|id| (levels[*id], *id));
    for level in needed.chunk_by(|left, right| levels[*left] == levels[*right]) {
        let scanned = level.par_iter().with_max_len(1).map(|&id| {
            let outcome = scanner.scan_procedure(id).filter(|_| is_wanted[id]);
            outcome.iter().for_each(progress);
            (id, outcome)
        });
        for (id, outcome) in scanned.collect::<Vec<_>>() {
            outcomes[id] = outcome;
        }
    }
    let found = wanted.into_iter().map(|id| outcomes[id?].clone());
    found
        .zip(targets)
        .map(|(outcome, target)| {
            outcome.unwrap_or_else(|| Outcome::of_unknown(Analysis::Scan, target, options))
        })
        .collect()
}

impl<M: Memory> Scanner<'_, M> {
    /// Only a lower level is sure to be finished, so only that keeps results apart from timing.
    fn summary_for(&self, caller: ProcedureId, callee: ProcedureId) -> Option<&Summary<M>> {
        let levels = &self.calls.levels;
        self.summaries[callee].get().filter(|_| levels[callee] < levels[caller])
    }

    /// The body must be a procedure's.
    fn flow(&self, body: &Body<M>) -> &Flow {
        self.flows[body.procedure.unwrap_or(ProcedureId::new(0))].get_or_init(|| Flow::of(body))
    }

    /// The body must be a procedure's.
    fn hints(&self, body: &Body<M>) -> &Hints {
        self.hints[body.procedure.unwrap_or(ProcedureId::new(0))].get_or_init(|| Hints::of(body))
    }

    fn budget(&self) -> Budget<'_> {
        Budget::start(self.options, Some(USUAL_TIME))
    }

    /// Whether every call of a procedure is one that the program spells out.
    fn is_private(&self, id: ProcedureId) -> bool {
        !self.calls.is_address_taken[id]
            && self.code.body(id).is_some_and(|body| self.hints(body).is_internal)
    }

    /// The path that a procedure starts on. `blank` has no facts.
    fn start<'c>(&'c self, id: ProcedureId, body: &'c Body<M>, blank: Path) -> BiState<'c, M> {
        let named = self.code.named_blocks();
        let mut cx = Context::new(blank, Purpose::Inference);
        (cx.aliasing, cx.newest_block, cx.named_blocks) = (Aliasing::AssumeNot, named, named);
        cx.path.set_effort(Effort::Quick);
        let parameters = self.code.procedure(id).parameters.iter().map(|parameter| {
            Given::symbolic_parameter(
                &mut cx,
                parameter.name.in_source().to_owned(),
                parameter.domain,
            )
        });
        let parameters = parameters.collect();
        let setting = Setting { cx, memory: self.memory.clone() };
        let mut run = State::with_parameters(self.code, setting, body, parameters);
        // One that the program calls itself may be given anything, at any time.
        if let Some(entry) =
            self.hints(body).valid_arguments(body).filter(|_| !self.calls.is_used[id])
        {
            if let Ok(valid) = run.condition(entry) {
                run.cx.path.assume(&valid);
            }
            if self.calls.runs_first(&self.code.program, id) {
                let cx = Context::new(
                    Path::new(self.options.solver.clone(), None),
                    Purpose::WholeProgram,
                );
                run.memory =
                    Setting::with_globals(self.code, cx).map_or(run.memory, |it| it.memory);
            }
        }
        run.hides_callees = true;
        BiState::new(run, self.options.malloc_may_fail)
    }

    fn scan_procedure(&self, id: ProcedureId) -> Option<Outcome> {
        let (procedure, body) = (self.code.procedure(id), self.code.body(id)?);
        let budget = self.budget();
        // Faults are still judged and confirmed when the time for exploring is up.
        let blank = Path::new(self.options.solver.clone(), budget.with_grace());
        let start = self.start(id, body, blank.clone());
        let explore = |mode| {
            let limit = Work::for_procedure(self.flow(body).branches);
            Exploration::new(self, body, budget, limit).run(vec![BiState {
                mode,
                may_fail: mode == Mode::Usual || self.options.malloc_may_fail,
                ..start.clone()
            }])
        };
        let began = Instant::now();
        let mut exploration = explore(Mode::Usual);
        exploration.go_onward(&start.run.cx.path);
        let (work, exploring) = (exploration.work, began.elapsed());
        let (ledger, unreached) = exploration.account(&blank);
        let onward: Vec<_> =
            exploration.ended.extract_if(.., |path| path.bi_state.mode == Mode::Onward).collect();
        let parameters = start.run.inputs.to_vec().into_iter().map(|given| given.value);
        let mut summary = Summary::new(parameters.collect());
        if self.calls.is_used[id] {
            summary.fill(exploration.ended.iter().map(Ended::case));
        }
        let mut inferred = Vec::new();
        if self.options.summaries {
            let of_globals = start.run.memory.resources();
            inferred.extend(
                exploration.ended.iter().filter_map(|path| inferred::case(path, &of_globals)),
            );
        }

        let paths = Paths::new(exploration, &start);
        let mut judge = Judge::new(self, id, summary, ledger);
        judge.judge(&paths);
        if patience::is_deserved(&paths.all, |at| {
            judge.summary.reported.contains(&(Kind::OutOfBounds, at))
        }) {
            let further = Paths::new(explore(Mode::Patient), &start);
            if !further.all.iter().any(Ended::surely_returns) {
                judge.judge(&further);
                let is_unsure = |path: &Ended<'_, M>| path.bi_state.run.cx.path.undecided() > 0;
                if further.all.iter().any(is_unsure) && !judge.has_error() {
                    let message = "no path of this function was seen to return, and the solver cannot tell whether a caller could avoid its faults";
                    judge.doubt_all(Kind::Solver, message);
                }
            }
        }
        judge.judge_suspects(&paths);
        judge.judge_onward(&paths, &onward);
        let (summary, ledger) = judge.finish();
        let (name, judging) = (procedure.name.as_str(), began.elapsed() - exploring);
        tracing::info!(target: "scan", name, ?exploring, ?judging, ?work, "scanned");
        let _ = self.summaries[id].set(summary);
        let mut outcome =
            ledger.outcome(Analysis::Scan, &Target::of_procedure(procedure), self.options);
        (outcome.summary, outcome.footprint.reads_call_graph) = (inferred, true);
        outcome.unreached = unreached;
        Some(outcome)
    }
}
