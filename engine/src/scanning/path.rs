//! One path of a scan.

use gillie_gil::{Domain, Kind, Span};
use gillie_solver::{Answer, Effort, Term};

use super::apply::Application;
use super::summary::{Cause, Effect};
use crate::chain::Chain;
use crate::execution::State;
use crate::memory::produce_resource;
use crate::{Context, Memory, Resource, Step};

/// How many resources one path may ask of its caller.
const MOST_NEEDS: u32 = 600;

/// A step in finding out what a path needs.
#[derive(Clone)]
pub(super) enum Need {
    Resource(Resource),
    /// Unknown code returned this, and what is needed from here on comes from that code.
    Unknown(Term),
}

#[derive(Clone)]
pub(super) struct Scout<'c, M: Memory> {
    pub(super) run: State<'c, M>,
    pub(super) effects: Chain<Effect<M>>,
    pub(super) needs: Chain<Need>,
    pub(super) need_count: u32,
    /// All that unknown code was ever given, and the instructions of the scanned procedure that called it.
    escaped: Chain<Term>,
    pub(super) unknown_calls: Chain<usize>,
    /// The summary that stands in for the current call.
    pub(super) applying: Option<Application<'c, M>>,
    /// How often it has forked where it had forked before, and how often since it last moved.
    pub(super) repeats: u32,
    pub(super) forks_here: u32,
    pub(super) instructions: u32,
    /// It was given up for want of time or of a model, and not at the bound on loops.
    pub(super) abandoned: bool,
    /// It belongs to a second look, with a much higher bound, at a procedure that never returned.
    pub(super) patient: bool,
}

#[derive(Clone)]
pub(super) enum End {
    Return(Term),
    Fault(Kind),
    /// By an exit, an abort or a false assumption.
    Stop,
    /// It was not followed further.
    Cut,
}

pub(super) struct Ended<'c, M: Memory> {
    pub(super) scout: Scout<'c, M>,
    pub(super) end: End,
}

impl<M: Memory> Ended<'_, M> {
    /// Whether it returns, and did not come of a fork that the solver left undecided.
    pub(super) fn surely_returns(&self) -> bool {
        matches!(self.end, End::Return(_))
            && (self.scout.run.cx.path.undecided() == 0
                || self.thorough().path.check(&Term::Bool(true)) == Answer::Yes)
    }

    /// What the path knows, with the solver's full effort, which exploring cannot afford.
    pub(super) fn thorough(&self) -> Context {
        let mut cx = self.scout.run.cx.clone();
        cx.path.set_effort(Effort::Full);
        cx
    }
}

impl<'c, M: Memory> Scout<'c, M> {
    pub(super) fn new(run: State<'c, M>) -> Self {
        Scout {
            run,
            effects: Chain::default(),
            needs: Chain::default(),
            need_count: 0,
            escaped: Chain::default(),
            unknown_calls: Chain::default(),
            applying: None,
            repeats: 0,
            forks_here: 0,
            instructions: 0,
            abandoned: false,
            patient: false,
        }
    }

    /// The current instruction of the scanned procedure, and its place.
    pub(super) fn outermost(&self) -> (usize, Span) {
        outermost(&self.run)
    }

    /// Adds what was missing to the precondition. It answers `false` if that has grown too large.
    pub(super) fn abduce(&mut self, fix: Vec<Resource>) -> Step<bool> {
        self.need_count += 1;
        if fix.is_empty() || self.need_count > MOST_NEEDS {
            return Ok(false);
        }
        for resource in fix {
            produce_resource(&mut self.run.memory, &mut self.run.cx, &resource)?;
            self.needs.push(Need::Resource(resource));
        }
        Ok(true)
    }

    /// Lets unknown code have its way with `arguments`, and gives its result.
    pub(super) fn call_unknown(
        &mut self,
        callee: Option<Term>,
        arguments: Vec<Term>,
        domain: Domain,
    ) -> Term {
        surrender(&mut self.run, &mut self.escaped, &arguments);
        let result = self.run.cx.fresh(domain);
        self.unknown_calls.push(self.outermost().0);
        self.needs.push(Need::Unknown(result.clone()));
        self.effects.push(Effect::Unknown { callee, arguments, result: result.clone() });
        result
    }

    pub(super) fn side(mut self, condition: &Term, side: bool, cause: Cause) -> Option<Self> {
        self.effects.push(Effect::Fork { condition: condition.clone(), side, cause });
        self.repeats += u32::from(cause == Cause::Loop);
        self.run.take_side(condition, side).then_some(self)
    }
}

pub(super) fn outermost<M: Memory>(run: &State<'_, M>) -> (usize, Span) {
    let frame = run.frames().last().unwrap_or(&run.frame);
    (frame.at, *frame.site())
}

/// Forgets all that unknown code can reach: what it is given, was given before, and the globals.
pub(super) fn surrender<M: Memory>(
    run: &mut State<'_, M>,
    escaped: &mut Chain<Term>,
    arguments: &[Term],
) {
    let may_point = |value: &&Term| {
        value.has_type(gillie_gil::Type::Int) != Term::Bool(true)
            || !value.is_concrete()
            || value.as_i128().is_some_and(|number| number > 1 << 16)
    };
    for argument in arguments.iter().filter(may_point) {
        if !escaped.iter().any(|known| known == argument) {
            escaped.push(argument.clone());
        }
    }
    let globals = run.code.program.globals.iter().zip(1..).filter(|(global, _)| !global.constant);
    let roots: Vec<Term> =
        globals.map(|(_, block)| Term::Pointer(block, 0)).chain(escaped.iter().cloned()).collect();
    run.memory.forget(&mut run.cx, &roots);
}
