//! `test`: symbolic execution of a whole program, on every thread that is idle.

mod endings;
mod frontier;

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use gillie_gil::{Kind, Request, Span};
use gillie_solver::{Path, Term};

use frontier::Frontier;

use crate::budget::Budget;
use crate::chain::Chain;
use crate::code::{Code, Instruction};
use crate::context::Purpose;
use crate::ending::{Census, PathEnd};
use crate::entry::EntryPoint;
use crate::execution::{Event, Given, Setting, State, Trail};
use crate::findings::{Ledger, Names};
use crate::footprint::Journal;
use crate::limits::{INPUTS, LIVE_PATHS};
use crate::remarks::Remark;
use crate::stop::Reason;
use crate::{
    Analysis, Context, Fault, Finding, InputOrigin, Memory, Options, Outcome, Step, Target,
    sentence,
};

const UNROLL: u32 = 256;
/// Unless the user sets a time, a test that has failed goes on for at most this long.
const AFTER_FAILURE: Duration = Duration::from_secs(10);
/// How long a thread stays with one path and its offspring before it takes the shallowest. Paths
/// that change threads share cache lines, so a turn ends sooner only to feed an idle thread.
const TURN: Duration = Duration::from_millis(10);
const STRETCHES_BETWEEN_LOOKS: u32 = 16;
/// How many stretches without a fork make a path as deep as one more fork does.
const STRETCHES_PER_LEVEL: u64 = 64;

#[derive(Clone)]
struct Explorer<'c, M: Memory> {
    state: State<'c, M>,
    stretches: u64,
    inputs: u32,
    /// When recording: how many of the user's instructions it has executed, and the conditions
    /// that it took, each with that count.
    watched: u64,
    conditions: Chain<(u64, Term)>,
}

/// What one thread counts before it tells the ledger.
#[derive(Default)]
struct Tally {
    census: Census,
    assumed: rustc_hash::FxHashSet<Arc<str>>,
    commands: u64,
    reached: rustc_hash::FxHashSet<Span>,
}

impl Tally {
    fn end<M: Memory>(&mut self, state: &State<'_, M>, end: PathEnd) {
        self.census.end(end);
        for remark in state.cx.remarks.iter() {
            if let Remark::Assumed(clause) = remark
                && !self.assumed.contains(clause)
            {
                self.assumed.insert(clause.clone());
            }
        }
    }
}

struct Exploration<'c, M: Memory> {
    code: &'c Code<M>,
    entry: EntryPoint,
    options: &'c Options,
    budget: Budget<'c>,
    after_failure: OnceLock<Budget<'c>>,
    frontier: Mutex<Frontier<Explorer<'c, M>>>,
    ledger: Mutex<Ledger>,
    journal: Journal,
    workers: AtomicUsize,
    out_of_time: AtomicBool,
    /// Whether some path reached the program's end, and was not shown to be impossible.
    has_finished: AtomicBool,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(crate) fn test<M: Memory>(
    code: &Code<M>,
    entry: EntryPoint,
    target: &Target,
    options: &Options,
) -> Outcome {
    let exploration = Exploration {
        code,
        entry,
        options,
        budget: Budget::start(options, Budget::USUAL),
        after_failure: OnceLock::new(),
        frontier: Mutex::new(Frontier::new()),
        ledger: Mutex::default(),
        journal: Journal::new(options.records_reads),
        workers: AtomicUsize::new(1),
        out_of_time: AtomicBool::new(false),
        has_finished: AtomicBool::new(false),
    };
    exploration.explore();
    let mut ledger = exploration.ledger.into_inner().unwrap_or_else(PoisonError::into_inner);
    if exploration.out_of_time.into_inner() {
        ledger.census.abandon(lock(&exploration.frontier).len(), Kind::Timeout);
    }
    Outcome {
        footprint: exploration.journal.footprint(),
        ..ledger.outcome(Analysis::Test, target, options)
    }
}

impl<'c, M: Memory> Exploration<'c, M> {
    fn explore(&self) {
        let path = Path::new(self.options.solver.clone(), self.budget.deadline);
        let mut setting =
            match Setting::with_globals(self.code, Context::new(path, Purpose::WholeProgram)) {
                Ok(setting) => setting,
                Err((span, fault)) => {
                    let finding = Names::none().finding(&fault, span);
                    return lock(&self.ledger).add(
                        &Trail::default(),
                        Finding { confirmed: finding.is_error, ..finding },
                    );
                }
            };
        setting.cx.journal = self.journal.clone();
        let parameters = self.entry.parameters(self.code);
        let parameters = parameters
            .map(|(name, domain)| Given::symbolic_parameter(&mut setting.cx, name, domain))
            .collect();
        lock(&self.ledger).census.begin(1);
        if let Some(state) = self.entry.start(self.code, setting, parameters) {
            lock(&self.frontier).push(
                0,
                Explorer {
                    state,
                    stretches: 0,
                    inputs: 0,
                    watched: 0,
                    conditions: Chain::default(),
                },
            );
            rayon::scope(|scope| self.work(scope));
        }
    }

    fn work<'s>(&'s self, scope: &rayon::Scope<'s>) {
        let mut tally = Tally::default();
        let mut own: Vec<Explorer<'c, M>> = Vec::new();
        while let Some(first) = self.exchange(&mut own, &mut tally, scope) {
            own.push(first);
            let start = Instant::now();
            for count in 1u32.. {
                let Some(explorer) = own.pop() else { break };
                self.advance(explorer, &mut own, &mut tally);
                if count.is_multiple_of(STRETCHES_BETWEEN_LOOKS)
                    && (self.has_idle_thread() || start.elapsed() >= TURN)
                {
                    break;
                }
            }
        }
        let mut ledger = lock(&self.ledger);
        ledger.census.absorb(tally.census);
        tally.assumed.iter().for_each(|clause| ledger.assume(Span::NONE, &**clause));
        ledger.commands += tally.commands;
        ledger.reached.extend(tally.reached);
    }

    fn has_idle_thread(&self) -> bool {
        self.workers.load(Ordering::Relaxed) < rayon::current_num_threads()
    }

    /// Hands in a thread's paths, takes the next one, and calls for help if more are waiting.
    fn exchange<'s>(
        &'s self,
        own: &mut Vec<Explorer<'c, M>>,
        tally: &mut Tally,
        scope: &rayon::Scope<'s>,
    ) -> Option<Explorer<'c, M>> {
        let mut frontier = lock(&self.frontier);
        for explorer in own.drain(..) {
            if frontier.len() < LIVE_PATHS {
                let depth = u64::from(explorer.state.trail.length)
                    + explorer.stretches / STRETCHES_PER_LEVEL;
                frontier.push(depth, explorer);
            } else {
                let message = format!(
                    "{LIVE_PATHS} paths were waiting, which is the limit, so one was dropped here"
                );
                self.gap(&explorer.state, &Fault::new(Kind::Bound, sentence![message]));
                tally.end(&explorer.state, PathEnd::Gap(Kind::Bound));
            }
        }
        let next = if self.out_of_time.load(Ordering::Relaxed) { None } else { frontier.pop() };
        if next.is_none() {
            self.workers.fetch_sub(1, Ordering::Relaxed);
        } else if frontier.len() > 0 && self.has_idle_thread() {
            self.workers.fetch_add(1, Ordering::Relaxed);
            scope.spawn(|scope| self.work(scope));
        }
        next
    }

    /// Follows a path for one stretch, and puts what is left of it in `own`.
    fn advance(
        &self,
        mut explorer: Explorer<'c, M>,
        own: &mut Vec<Explorer<'c, M>>,
        tally: &mut Tally,
    ) {
        let budget = self.after_failure.get().unwrap_or(&self.budget);
        let reason = match budget.check_all().and_then(|()| self.stretch(&mut explorer, tally)) {
            Ok(None) => {
                explorer.stretches += 1;
                return own.push(explorer);
            }
            Ok(Some(PathEnd::Finished)) => return self.finished(explorer, tally),
            Ok(Some(end)) => {
                self.warned(&mut explorer, Vec::new());
                return tally.end(&explorer.state, end);
            }
            Err(stop) => *stop.0,
        };
        match reason {
            Reason::Split(condition) => {
                match explorer.state.charge_fork(self.options.unroll.unwrap_or(UNROLL)) {
                    Ok(()) => self.fork(explorer, &condition, own, tally),
                    Err(stop) => self.stopped(explorer, *stop.0, tally),
                }
            }
            reason => self.stopped(explorer, reason, tally),
        }
    }

    fn fork(
        &self,
        mut explorer: Explorer<'c, M>,
        condition: &Term,
        own: &mut Vec<Explorer<'c, M>>,
        tally: &mut Tally,
    ) {
        tally.census.fork(2);
        // The instruction is executed again on each side.
        let watched = explorer.watched;
        explorer.watched = watched.saturating_sub(u64::from(!explorer.state.frame.body.library));
        for (mut explorer, side) in [(explorer.clone(), true), (explorer, false)] {
            if self.options.record {
                explorer
                    .conditions
                    .push((watched, if side { condition.clone() } else { condition.not() }));
            }
            if explorer.state.take_side(condition, side) {
                own.push(explorer);
            } else {
                tally.census.end(PathEnd::Infeasible);
            }
        }
    }

    /// `Some` when the program has ended.
    fn stretch(&self, explorer: &mut Explorer<'c, M>, tally: &mut Tally) -> Step<Option<PathEnd>> {
        for _ in 0..Budget::STRETCH {
            if self.options.record {
                explorer.watch(tally);
            }
            tally.commands += 1;
            let state = &mut explorer.state;
            match state.step()? {
                Event::Next => {}
                Event::Call(callee) => state.enter(callee)?,
                Event::Proof => state.frame.at += 1,
                Event::Input(domain) => {
                    explorer.inputs += 1;
                    if explorer.inputs > INPUTS {
                        let message = format!(
                            "this path asks for more than {INPUTS} inputs, which is the limit"
                        );
                        return state.cx.fail(Kind::Bound, sentence![message]);
                    }
                    state.complete_with_symbol(
                        state.input_name(),
                        domain,
                        InputOrigin::Asked(*state.frame.site()),
                    );
                }
                Event::Finished | Event::Request(Request::Exit) => {
                    return state.exit_value().map(|_| Some(PathEnd::Finished));
                }
                Event::Request(Request::Abort) => return Ok(Some(PathEnd::Aborted)),
                Event::Request(request) => {
                    state.answer_symbolically(request, self.options.malloc_may_fail)?
                }
            }
        }
        Ok(None)
    }
}

impl<M: Memory> Explorer<'_, M> {
    #[cold]
    fn watch(&mut self, tally: &mut Tally) {
        if !self.state.frame.body.library {
            self.watched += 1;
            tally.reached.insert(*self.state.frame.site());
        }
        if let Instruction::Assume { condition, truth, .. } = self.state.frame.instruction()
            && let Ok(fact) = self.state.condition(condition)
            && !fact.is_concrete()
        {
            self.conditions.push((self.watched, if *truth { fact } else { fact.not() }));
        }
    }
}
