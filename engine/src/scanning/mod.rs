//! `scan`: bi-abduction, one procedure at a time, from the callees up.

mod apply;
mod confirm;
mod explore;
mod flow;
mod inferred;
mod judge;
mod manifest;
mod path;
mod summary;

use std::sync::OnceLock;
use std::time::Duration;

use gillie_gil::Kind;
use gillie_solver::{Effort, Path};
use rayon::prelude::*;

use explore::Exploration;
use path::{Ended, Scout};
use summary::Summary;

use crate::budget::Budget;
use crate::code::{Code, ProcedureId};
use crate::context::{Aliasing, Purpose};
use crate::execution::{Given, Setting, State, Trail};
use crate::findings::{Ledger, Names};
use crate::graph::{component_of, components};
use crate::{Analysis, Context, Finding, Memory, Options, Outcome, Target};

/// The time for one procedure unless the user says otherwise.
const USUAL_TIME: Duration = Duration::from_secs(5);

struct Scanner<'s, M: Memory> {
    code: &'s Code<M>,
    options: &'s Options,
    /// The globals, as every procedure finds them.
    memory: M,
    /// A procedure's level is above that of all that it calls, but for those that call it back.
    levels: Vec<usize>,
    summaries: Vec<OnceLock<Summary<M>>>,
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
    let callees: Vec<_> =
        (0..code.program.procedures.len()).map(|id| code.mentions(id).0).collect();
    let wanted: Vec<_> = targets.iter().map(|target| code.find(target.name.as_str())).collect();
    let scanner = Scanner {
        code,
        options,
        memory,
        levels: levels(&callees),
        summaries: callees.iter().map(|_| OnceLock::new()).collect(),
    };
    let mut outcomes: Vec<Option<Outcome>> = vec![None; callees.len()];
    let mut is_wanted = vec![false; callees.len()];
    wanted.iter().flatten().for_each(|id| is_wanted[*id] = true);
    let mut needed = reachable(&callees, wanted.iter().flatten().copied());
    needed.retain(|id| !code.procedure(*id).library);
    needed.sort_by_key(|id| (scanner.levels[*id], *id));
    for level in needed.chunk_by(|left, right| scanner.levels[*left] == scanner.levels[*right]) {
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

fn levels(callees: &[Vec<ProcedureId>]) -> Vec<usize> {
    let groups = components(callees);
    let group_of = component_of(&groups);
    let mut of_group = vec![0; groups.len()];
    for (index, group) in groups.iter().enumerate() {
        let below = group
            .iter()
            .flat_map(|id| &callees[*id])
            .map(|callee| group_of[*callee])
            .filter(|other| *other != index);
        of_group[index] = below.map(|other| of_group[other] + 1).max().unwrap_or(0);
    }
    group_of.into_iter().map(|group| of_group[group]).collect()
}

fn reachable(
    callees: &[Vec<ProcedureId>],
    starts: impl Iterator<Item = ProcedureId>,
) -> Vec<ProcedureId> {
    let mut seen = vec![false; callees.len()];
    let mut waiting: Vec<_> = starts.collect();
    while let Some(id) = waiting.pop() {
        if !std::mem::replace(&mut seen[id], true) {
            waiting.extend(&callees[id]);
        }
    }
    (0..callees.len()).filter(|id| seen[*id]).collect()
}

impl<M: Memory> Scanner<'_, M> {
    /// Only a lower level is sure to be finished, so only that keeps results apart from timing.
    fn summary_for(&self, caller: ProcedureId, callee: ProcedureId) -> Option<&Summary<M>> {
        self.summaries[callee].get().filter(|_| self.levels[callee] < self.levels[caller])
    }

    fn scan_procedure(&self, id: ProcedureId) -> Option<Outcome> {
        let (procedure, body) = (self.code.procedure(id), self.code.body(id)?);
        let budget = Budget::start(self.options, Some(USUAL_TIME));
        // Faults are still judged and confirmed when the time for exploring is up.
        let mut cx = Context::new(
            Path::new(self.options.solver.clone(), budget.with_grace()),
            Purpose::Inference,
        );
        (cx.aliasing, cx.newest_block, cx.named_blocks) =
            (Aliasing::AssumeNot, self.code.named_blocks(), self.code.named_blocks());
        cx.path.set_effort(Effort::Quick);
        let parameters = procedure.parameters.iter().map(|parameter| {
            Given::symbolic_parameter(
                &mut cx,
                parameter.name.in_source().to_owned(),
                parameter.domain,
            )
        });
        let parameters: Vec<Given> = parameters.collect();
        let mut summary =
            Summary::new(parameters.iter().map(|given| given.value.clone()).collect());
        let start = Scout::new(State::with_parameters(
            self.code,
            Setting { cx, memory: self.memory.clone() },
            body,
            parameters,
        ));
        let Exploration { ended, mut ledger, .. } =
            Exploration::of(self, id, budget, start.clone());
        if !summary.fill(&ended) {
            let message = "this function does too much for its summary, which was cut, so its callers follow fewer of its paths";
            ledger
                .add(&Trail::default(), Finding::new(Kind::Bound, procedure.span, message.into()));
        }
        self.judge(id, body, &ended, &mut summary, &mut ledger);
        if manifest::deserves_patience(&ended, |kind, at| summary.reported.contains(&(kind, at))) {
            let mut start = start;
            start.patient = true;
            let further = Exploration::of(self, id, budget, start).ended;
            if !further.iter().any(Ended::surely_returns) {
                self.judge(id, body, &further, &mut summary, &mut ledger);
                let is_unsure = |path: &Ended<'_, M>| path.scout.run.cx.path.undecided() > 0;
                if further.iter().any(is_unsure) && !ledger.has(|finding| finding.is_error) {
                    let message = "no path of this function was seen to return, and the solver cannot tell whether a caller could avoid its faults";
                    ledger.add(
                        &Trail::default(),
                        Finding::new(Kind::Solver, procedure.span, message.into()),
                    );
                }
            }
        }
        let _ = self.summaries[id].set(summary);
        let mut outcome =
            ledger.outcome(Analysis::Scan, &Target::of_procedure(procedure), self.options);
        if self.options.summaries {
            let of_globals = self.memory.resources();
            outcome.summary =
                ended.iter().filter_map(|path| inferred::case(path, &of_globals)).collect();
        }
        Some(outcome)
    }
}
