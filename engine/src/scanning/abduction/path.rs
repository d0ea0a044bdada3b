//! One path of a scan, and the ways in which it ends.

use std::cell::OnceCell;
use std::hash::BuildHasher;
use std::sync::Arc;

use gillie_gil::Kind;
use gillie_gil::{Domain, Span, Type};
use gillie_solver::{Answer, Effort, Term, Variable};
use rustc_hash::FxBuildHasher;
use rustc_hash::FxHashSet;

use super::effect::Allocations;
use super::effect::{Effect, End, Fork, UnknownCall, as_pointer};
use super::origins::Origins;
use super::summary::{Case, Summary};
use super::unknown::Escapes;
use super::ways::{Way, Ways};
use crate::InputOrigin;
use crate::chain::Chain;
use crate::code::ProcedureId;
use crate::code::{Body, Instruction};
use crate::execution::Given;
use crate::execution::State;
use crate::memory::produce_resource;
use crate::scanning::flow::Flow;
use crate::{Context, Fault, Memory, Resource, Step};

/// A step in finding out what a path needs.
#[derive(Clone)]
pub(in crate::scanning) enum Need {
    Resource(Resource),
    /// Unknown code returned this, and what is needed from here on comes from that code.
    Unknown(Term),
}

/// How a path is followed.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::scanning) enum Mode {
    Usual,
    /// With a much higher bound on loops; see `patience`.
    Patient,
    /// Unknown code can reach all of the caller's memory; see `aliasing`.
    Exposed,
    /// Part of it was skipped, so it may not be a real one; see `widen`.
    Widened,
    /// It goes on where all exact ones were lost, and may not be a real one either; see `onward`.
    Onward,
}

impl Mode {
    pub(in crate::scanning) fn is_exact(self) -> bool {
        match self {
            Mode::Usual | Mode::Patient | Mode::Exposed => true,
            Mode::Widened | Mode::Onward => false,
        }
    }
}

/// A bi-abductive state: the current state, with the anti-frame that it has needed so far.
#[derive(Clone)]
pub(in crate::scanning) struct BiState<'c, M: Memory> {
    pub(in crate::scanning) run: State<'c, M>,
    pub(in crate::scanning) mode: Mode,
    /// The scanned procedure, and its instruction that is being executed, perhaps in a callee.
    pub(in crate::scanning) body: &'c Body<M>,
    pub(in crate::scanning) at: usize,
    pub(in crate::scanning) ways: Ways,
    pub(in crate::scanning) effects: Chain<Effect<M>>,
    pub(in crate::scanning) needs: Chain<Need>,
    pub(in crate::scanning) need_count: u32,
    /// The symbolic blocks that its needs are in.
    pub(in crate::scanning) needed_blocks: imbl::OrdSet<Term>,
    pub(in crate::scanning) escapes: Escapes,
    /// Which call it is in, once it has forked there; see `narrow`.
    pub(in crate::scanning) call: Option<usize>,
    /// The summary that stands in for the current call.
    pub(in crate::scanning) applying: Option<Application<'c, M>>,
    /// The summary of the current call did not describe it, so the callee is to be executed.
    pub(in crate::scanning) must_execute: bool,
    /// It is in a call of the user's that never returns.
    pub(in crate::scanning) is_in_dead_end: bool,
    /// The arguments of the latest call from the user's code into the library.
    pub(in crate::scanning) library_arguments: Vec<Term>,
    /// How often it has forked where it had forked before, and how often since it last moved.
    pub(in crate::scanning) repeats: u32,
    pub(in crate::scanning) forks_here: u32,
    pub(in crate::scanning) instructions: u32,
    /// How many pointers it took to be null where only an action or the library asked.
    pub(in crate::scanning) nulls: u32,
    /// The instructions at which it was widened.
    pub(in crate::scanning) widened_at: Chain<usize>,
    /// On an onward path, the calls that it stepped over, and its needs while it was still exact.
    pub(in crate::scanning) stepped_over: Chain<usize>,
    pub(in crate::scanning) exact_needs: Option<Chain<Need>>,
    /// It returned from within a region that was skipped.
    pub(in crate::scanning) has_left: bool,
    pub(in crate::scanning) origins: Origins,
    pub(in crate::scanning) allocations: Allocations,
    /// Whether its allocations may fail at all.
    pub(in crate::scanning) may_fail: bool,
    /// Whether the user asked for allocations to fail, which makes each failure count.
    pub(in crate::scanning) is_failure_wanted: bool,
    /// A hash of the ways that it went at the procedure's own branches, in order.
    pub(in crate::scanning) route: u64,
    /// Which resumption of a parked path it comes of, if any.
    pub(in crate::scanning) generation: u32,
    /// The heads of the loops for which its state stands for every round, each with whether it had
    /// gone the way of its guide by then.
    pub(in crate::scanning) generalised: Vec<(usize, bool)>,
    pub(in crate::scanning) was_generalised: bool,
}

pub(in crate::scanning) struct Ended<'c, M: Memory> {
    pub(in crate::scanning) bi_state: BiState<'c, M>,
    pub(in crate::scanning) end: End,
    /// The fault or gap that it met, unless that came from a summary.
    pub(in crate::scanning) fault: Option<Fault>,
    /// For a path that was cut, how it may go on.
    pub(in crate::scanning) continuations: OnceCell<Vec<Ended<'c, M>>>,
    /// Whether the procedure's instruction that faulted was given a null of its own making.
    pub(in crate::scanning) has_own_null: bool,
    constrained: OnceCell<FxHashSet<Variable>>,
}

impl<'c, M: Memory> Ended<'c, M> {
    pub(in crate::scanning) fn new(
        bi_state: BiState<'c, M>,
        end: End,
        fault: Option<Fault>,
    ) -> Self {
        let own = bi_state.run.frames().last().unwrap_or(&bi_state.run.frame);
        let operands = match bi_state.own_instruction() {
            // The value that is stored causes no fault.
            Instruction::Action { target: None, arguments, .. } if arguments.len() > 1 => {
                &arguments[..arguments.len() - 1]
            }
            instruction => instruction.operands(),
        };
        let has_own_null = matches!(end, End::Fault(Kind::NullDereference))
            && bi_state.origins.has_own_null(operands, &own.variables);
        let (continuations, constrained) = Default::default();
        Ended { bi_state, end, fault, continuations, has_own_null, constrained }
    }

    pub(in crate::scanning) fn case(&self) -> Case<'_, M> {
        Case {
            effects: &self.bi_state.effects,
            end: &self.end,
            remarks: &self.bi_state.run.cx.remarks,
        }
    }

    /// Whether it returns, and did not come of a fork that the solver left undecided.
    pub(in crate::scanning) fn surely_returns(&self) -> bool {
        matches!(self.end, End::Return(_))
            && (self.bi_state.run.cx.path.undecided() == 0
                || self.thorough().path.check(&Term::Bool(true)) == Answer::Yes)
    }

    /// What the path knows, with the solver's full effort, which exploring cannot afford.
    pub(in crate::scanning) fn thorough(&self) -> Context {
        self.with_effort(Effort::Full)
    }

    pub(in crate::scanning) fn with_effort(&self, effort: Effort) -> Context {
        let mut cx = self.bi_state.run.cx.clone();
        cx.path.set_effort(effort);
        cx
    }

    /// Whether any of its facts mentions a symbol of this term.
    pub(in crate::scanning) fn constrains(&self, term: &Term) -> bool {
        let facts = || self.bi_state.run.cx.path.facts();
        let known =
            self.constrained.get_or_init(|| facts().iter().flat_map(Term::variables).collect());
        term.variables().any(|variable| known.contains(&variable))
    }
}

impl<'c, M: Memory> BiState<'c, M> {
    pub(in crate::scanning) fn new(run: State<'c, M>, is_failure_wanted: bool) -> Self {
        BiState {
            mode: Mode::Usual,
            body: run.frame.body,
            at: run.frame.at,
            escapes: Escapes::of(&run),
            run,
            ways: Ways::default(),
            effects: Chain::default(),
            needs: Chain::default(),
            need_count: 0,
            needed_blocks: imbl::OrdSet::new(),
            call: None,
            applying: None,
            must_execute: false,
            is_in_dead_end: false,
            library_arguments: Vec::new(),
            repeats: 0,
            forks_here: 0,
            instructions: 0,
            nulls: 0,
            widened_at: Chain::default(),
            stepped_over: Chain::default(),
            exact_needs: None,
            has_left: false,
            origins: Origins::default(),
            allocations: Allocations::Succeeded,
            may_fail: true,
            is_failure_wanted,
            route: 0,
            generation: 0,
            generalised: Vec::new(),
            was_generalised: false,
        }
    }

    /// Where it is in the scanned procedure.
    pub(in crate::scanning) fn place(&self) -> Span {
        self.body.spans[self.at]
    }

    pub(in crate::scanning) fn own_instruction(&self) -> &'c Instruction<M> {
        &self.body.instructions[self.at]
    }

    /// Whether it is in the scanned procedure's own text, and not in a call.
    pub(in crate::scanning) fn is_in_own_text(&self) -> bool {
        self.run.depth == 0 && self.applying.is_none()
    }

    /// Counts a step that was made.
    pub(in crate::scanning) fn advance(&mut self) {
        (self.forks_here, self.instructions) = (0, self.instructions + 1);
        if self.is_in_own_text() {
            let way = Way { at: self.at, jumps: self.run.frame.at != self.at + 1 };
            let instruction = self.own_instruction();
            self.ways.go(way);
            self.origins.note(instruction, &self.run.frame.variables, &self.run.arguments);
            if self.allocations != Allocations::Succeeded {
                self.origins.note_after_failure(instruction, &self.run.frame.variables);
            }
            if matches!(instruction, Instruction::Branch(..)) {
                self.route = FxBuildHasher.hash_one((self.route, way));
            }
            self.at = self.run.frame.at;
        }
    }

    /// How often it has got past an instruction of the scanned procedure.
    pub(in crate::scanning) fn passes(&self, at: usize) -> u32 {
        self.ways.passes(at)
    }

    /// Its forks, the latest first.
    pub(in crate::scanning) fn forks(&self) -> impl Iterator<Item = &Fork> {
        self.effects.iter().filter_map(|effect| match effect {
            Effect::Fork(fork) => Some(fork),
            _ => None,
        })
    }

    /// Whether it stands at a `fail`, and has only tidied up since the user's call of unknown code.
    pub(in crate::scanning) fn has_just_called_unknown(&self) -> bool {
        let latest = self
            .effects
            .iter()
            .find(|effect| !matches!(effect, Effect::Action { .. } | Effect::Symbolic(_)));
        matches!(self.run.frame.instruction(), Instruction::Fail(..))
            && matches!(latest, Some(Effect::Unknown { call, .. }) if call.is_users)
    }

    /// Whether the current instruction is an expression on pointers that were only taken to lead into
    /// different blocks: several that are not its own, or one that unknown code may have made of its own.
    pub(in crate::scanning) fn relates_callers_pointers(&self) -> bool {
        let (frame, named) = (&self.run.frame, self.run.code.named_blocks());
        let mut blocks = Vec::new();
        for operand in frame.instruction().operands() {
            operand.each_slot(&mut |slot| {
                let value = frame.variables[slot as usize].iter();
                blocks.extend(value.filter(|it| it.sort() == Some(Type::Pointer)).map(Term::block));
            });
        }
        let pointers = blocks.len();
        blocks.retain(|block| {
            !block.is_concrete() && block.range().1.is_some_and(|last| last <= named.into())
        });
        let has_called_unknown =
            || self.effects.iter().any(|it| matches!(it, Effect::Unknown { .. }));
        self.applying.is_none()
            && (blocks.len() > 1 && self.forks_here == 0
                || pointers > 1 && !blocks.is_empty() && has_called_unknown())
    }

    /// Adds what was missing to the precondition.
    pub(in crate::scanning) fn abduce(&mut self, fix: Vec<Resource>) -> Step<()> {
        self.need_count += 1;
        for resource in fix {
            produce_resource(&mut self.run.memory, &mut self.run.cx, &resource)?;
            self.escapes.note_held(&resource);
            let blocks = resource.ins.iter().filter_map(as_pointer).map(|pointer| pointer.block());
            self.needed_blocks.extend(blocks.filter(|block| !block.is_concrete()));
            self.need(Need::Resource(resource));
        }
        Ok(())
    }

    /// After a skip nothing says where a need comes from, so a replay could not use it.
    fn need(&mut self, need: Need) {
        if self.mode != Mode::Widened {
            self.needs.push(need);
        }
    }

    /// Lets unknown code have its way with the call's arguments, and gives its result.
    pub(in crate::scanning) fn call_unknown(&mut self, call: UnknownCall, domain: Domain) -> Term {
        // A replay must find no procedure there either.
        if let Some(pointer) = call.callee.as_ref().and_then(as_pointer) {
            self.run.cx.path.assume(&pointer.block().less(&Term::Int(0)));
        }
        let mut reached = call.arguments.clone();
        if self.mode == Mode::Exposed && call.is_users {
            let blocks = self.needed_blocks.iter();
            reached.extend(blocks.map(|block| Term::pointer(block, &Term::Int(0))));
        }
        match call.is_users {
            true => self.escapes.surrender(&mut self.run, &reached),
            false => Escapes::lend(&mut self.run, &reached),
        }
        let result = self.run.cx.fresh(domain);
        self.need_count += 1;
        self.need(Need::Unknown(result.clone()));
        self.effects.push(Effect::Unknown { call, at: self.at, result: result.clone() });
        result
    }

    /// Draws whether an allocation fails. Unless the user asked for failures, a path has one at most.
    pub(in crate::scanning) fn draw_allocation(&mut self, may_fail: bool) -> Given {
        let domain = Domain::Of(Type::Bool);
        if !self.is_failure_wanted {
            self.run.cx.assuming("allocation succeeds, unless the program tests its result");
        }
        let is_open = may_fail
            && self.may_fail
            && (self.is_failure_wanted || self.allocations == Allocations::Succeeded);
        let value = if is_open { self.run.cx.fresh(domain) } else { Term::Bool(false) };
        let origin = InputOrigin::Allocation(self.place());
        Given { name: Given::ALLOCATION.to_owned(), value, domain, origin }
    }

    pub(in crate::scanning) fn note_tested(&mut self) {
        if self.allocations.is_untested() {
            self.allocations = Allocations::FailureTested;
        }
        self.effects.push(Effect::Tested);
    }

    /// Takes one side of a fork. `None` if that turns out to be impossible.
    pub(in crate::scanning) fn side(mut self, fork: Fork) -> Option<Self> {
        self.repeats += u32::from(fork.is_repeated);
        self.nulls += u32::from(fork.takes_null());
        self.forks_here += 1;
        let is_possible = self.run.take_side(&fork.condition, fork.side);
        let latest = self.run.inputs.iter().next().filter(|_| !self.is_failure_wanted);
        if latest.is_some_and(|given| {
            matches!(given.origin, InputOrigin::Allocation(_))
                && fork.condition.variables().any(|it| it.term() == given.value)
                && self.run.cx.path.simplify(&given.value) == Term::Bool(true)
        }) {
            self.allocations = Allocations::FailureUntested;
        }
        self.effects.push(Effect::Fork(fork));
        is_possible.then_some(self)
    }
}

pub(in crate::scanning) enum Stepped {
    Going,
    /// A call that a summary stood in for is over.
    Returned,
    /// The current branch can go both ways on this condition.
    Test(Term),
    Ended(End),
    /// No case of the summary describes the current call.
    Undescribed,
}

/// How far a path is through a summary.
#[derive(Clone)]
pub(in crate::scanning) struct Application<'c, M: Memory> {
    pub(in crate::scanning) call: Arc<SummaryCall<'c, M>>,
    pub(super) stretch: usize,
    pub(super) effect: usize,
    /// The caller's terms for the callee's symbols and for the blocks that it allocates.
    pub(super) symbols: imbl::OrdMap<u32, Term>,
    pub(super) blocks: imbl::OrdMap<Term, Term>,
    /// Whether the callee's latest choice was open to this caller too.
    pub(super) last_was_open: bool,
}

/// What all the paths through one use of a summary share.
pub(in crate::scanning) struct SummaryCall<'c, M: Memory> {
    pub(in crate::scanning) callee: ProcedureId,
    pub(in crate::scanning) summary: &'c Summary<M>,
    pub(in crate::scanning) flow: &'c Flow,
    /// As [`UnknownCall::is_optional`], for this call.
    pub(in crate::scanning) is_optional: bool,
    /// The path as it was at the call, but for its variables, which no summary changes.
    pub(in crate::scanning) before: BiState<'c, M>,
}
