//! Tells a procedure's own faults from those that its caller would be to blame for.
//!
//! Each rule of blame (see `docs/analyses.md`) gives [`Premise`]s, such as "this test went that way"
//! or "the arguments have these values". A fault is the procedure's own if its path meets a premise
//! under which there is [no way out](super::ways_out).

use std::cell::OnceCell;

use gillie_gil::{Binary, Domain, Kind, Span, Type, Unary};
use gillie_solver::{Answer, Effort, Model, Term, Variable};
use rustc_hash::FxHashSet;

use super::premise::Premise;
use super::ways_out::{Candidate, Paths};
use crate::code::{Callee, Instruction, Node};
use crate::execution::Given;
use crate::scanning::abduction::effect::Allocations;
use crate::scanning::abduction::effect::{Cause, Effect, Fork, Yield};
use crate::scanning::abduction::path::{Ended, Need};
use crate::scanning::abduction::ways::Way;
use crate::scanning::hints::Hints;
use crate::{Context, InputOrigin, Memory};

pub(in crate::scanning) enum Blame {
    /// The fault is the procedure's own, and happens on these values.
    Own {
        model: Model,
        is_unconditional: bool,
        /// The tests that make it certain.
        way: Vec<(Span, bool)>,
    },
    /// A caller can avoid it, or the path cannot happen.
    Latent,
    Undecided,
}

/// Applies the rules to the faults of one procedure.
pub(in crate::scanning) struct Rules<'p, 's, 'c, M: Memory> {
    pub(super) paths: &'p Paths<'s, 'c, M>,
    pub(super) hints: &'c Hints,
    /// Whether all of its callers are known, so that what they pass is judged in them.
    is_private: bool,
}

impl<'p, 's, 'c, M: Memory> Rules<'p, 's, 'c, M> {
    pub(in crate::scanning) fn new(paths: &'p Paths<'s, 'c, M>) -> Self {
        let hints = paths.scanner.hints(paths.start.body);
        Rules { paths, hints, is_private: paths.scanner.is_private(paths.procedure) }
    }

    pub(in crate::scanning) fn blame(&self, path: &Ended<'c, M>, kind: Kind) -> Blame {
        let candidate = Candidate::new(path, kind);
        let mut is_undecided = false;
        let mut convicts = |premise: &Premise<'_, 'c, M>| {
            let way_out = self.paths.has_way_out(&candidate, premise);
            is_undecided |= way_out == Answer::Undecided;
            way_out == Answer::No
        };
        let nothing = Premise::choosing(path, Vec::new());
        // A failure that the user did not ask for is a finding only behind the program's test of it.
        let is_by_test_only = path.bi_state.allocations != Allocations::Succeeded;
        if !is_by_test_only && convicts(&nothing) {
            return self.witness(&nothing, true);
        }
        let mut inputs = path.bi_state.run.inputs.to_vec();
        inputs.retain(|given| {
            path.bi_state.is_failure_wanted || !matches!(given.origin, InputOrigin::Allocation(_))
        });
        let world: Vec<Given> =
            inputs.iter().filter(|given| given.origin != InputOrigin::Parameter).cloned().collect();
        let by_world = (!world.is_empty()).then(|| Premise::choosing(path, world.clone()));
        let by_test = self
            .ways(&candidate)
            .map(|way| Premise { way: Some(way), ..Premise::choosing(path, world.clone()) });
        let by_arguments =
            std::iter::once_with(|| self.by_arguments(&candidate, &inputs)).flatten();
        let mut premises = by_world
            .into_iter()
            .chain(by_test)
            .chain(by_arguments)
            .filter(|it| !is_by_test_only || it.way.is_some())
            .peekable();
        if premises.peek().is_some()
            && !self.may_have_stopped(&candidate)
            && let Some(premise) = premises.find(|premise| convicts(premise))
        {
            return self.witness(&premise, false);
        }
        if is_undecided && path.thorough().path_is_possible() {
            Blame::Undecided
        } else {
            Blame::Latent
        }
    }

    fn witness(&self, premise: &Premise<'_, 'c, M>, is_unconditional: bool) -> Blame {
        let path = premise.faulting;
        let mut cx = path.thorough();
        let condition = premise.condition_on(path, Effort::Full);
        cx.path.assume(condition.as_ref().unwrap_or(&premise.given));
        match condition.and_then(|_| model_of(path, cx.clone())) {
            Some(model) => {
                let way = match premise.way {
                    Some(way) => Vec::from_iter(self.in_words(way)),
                    None if is_unconditional => Vec::new(),
                    None => self.way_to(path),
                };
                Blame::Own { model, is_unconditional, way }
            }
            None if cx.path_is_possible() => Blame::Undecided,
            None => Blame::Latent,
        }
    }

    /// The last few of the procedure's tests at which a path went one way and another the other.
    pub(super) fn way_to(&self, path: &Ended<'c, M>) -> Vec<(Span, bool)> {
        const SHOWN: usize = 3;
        let own = &path.bi_state.ways;
        let is_choice = |way: &Way| {
            let other = Way { jumps: !way.jumps, ..*way };
            self.paths.ways.has_gone(other) && !own.has_gone(other)
        };
        let last =
            own.backwards().filter(is_choice).filter_map(|way| self.in_words(way)).take(SHOWN);
        last.collect::<Vec<_>>().into_iter().rev().collect()
    }

    /// The place of a test, and the truth that its text has on this way.
    fn in_words(&self, Way { at, jumps }: Way) -> Option<(Span, bool)> {
        let body = self.paths.start.body;
        let Instruction::Branch(condition, _) = &body.instructions[at] else { return None };
        let is_negated = matches!(condition, Node::Unary(Unary::Not, _))
            != self.hints.negated_tests.contains(&at);
        let is_written =
            !self.hints.macro_tests.contains(&at) && !self.hints.switch_tests.contains(&at);
        is_written.then_some((body.spans[at], jumps != is_negated))
    }

    /// Whether the path went through an assertion or a call of unknown code that the fault can be
    /// reached without. That may be the error handler that never returns.
    pub(super) fn may_have_stopped(&self, candidate: &Candidate<'_, 'c, M>) -> bool {
        let bi_state = &candidate.path.bi_state;
        let dominators = OnceCell::new();
        let is_optional =
            |at: usize| !dominators.get_or_init(|| self.paths.flow.dominators_of(candidate.at))[at];
        bi_state.effects.iter().any(|effect| match effect {
            Effect::Unknown { call, at, .. } => {
                call.is_users && (call.is_optional || is_optional(*at))
            }
            Effect::Fork(Fork { at, cause: Cause::Check, is_own: true, .. }) => {
                let asserts = |to: usize| {
                    matches!(bi_state.body.instructions[to], Instruction::Fail(Kind::Assertion, _))
                };
                bi_state.body.instructions[*at].successors(*at).any(asserts) && is_optional(*at)
            }
            _ => false,
        })
    }

    /// Rule 2: the ways that the path went at tests of the procedure's own, the last first. An
    /// overflow or an assertion behind a test is how a procedure says what it must not be given.
    fn ways<'a>(&'a self, candidate: &'a Candidate<'_, 'c, M>) -> impl Iterator<Item = Way> + 'a {
        let applies = candidate.kind.is_memory_fault() || candidate.kind == Kind::DivisionByZero;
        let ways = candidate.path.bi_state.ways.backwards().take_while(move |_| applies);
        ways.filter(move |way| self.is_own_choice(*way, candidate.path))
    }

    fn is_own_choice(&self, way: Way, path: &Ended<'c, M>) -> bool {
        let (Way { at, jumps }, instructions) = (way, &path.bi_state.body.instructions);
        let Instruction::Branch(condition, _) = &instructions[at] else { return false };
        let stays = self.paths.flow.sides_that_stay(at);
        let leaves_a_loop = stays[usize::from(!jumps)] && !stays[usize::from(jumps)];
        let faults = |to: usize| matches!(instructions[to], Instruction::Fail(..));
        if leaves_a_loop
            || self.hints.macro_tests.contains(&at)
            || instructions[at].successors(at).any(faults)
        {
            return false;
        }
        if says_equal(condition, jumps) {
            return true;
        }
        // What is left after several comparisons of one value may be no value of its enum.
        let tests = || path.bi_state.forks().filter(|fork| fork.cause == Cause::Test);
        let is_left_over = tests().find(|fork| fork.is_own && fork.at == at).is_some_and(|fork| {
            let is_on_same =
                |other: &&Fork| other.condition.variables().eq(fork.condition.variables());
            match says_equal(condition, !jumps) {
                true => tests().filter(is_on_same).nth(1).is_some(),
                false => fork.condition.variables().any(|it| self.hints.enums.contains(&it.id())),
            }
        });
        !is_left_over && !self.hints.switch_tests.contains(&at)
    }

    /// Rules 3 and 4, which take the pointers that are given to be valid.
    fn by_arguments<'a>(
        &self,
        candidate: &Candidate<'a, 'c, M>,
        inputs: &[Given],
    ) -> Vec<Premise<'a, 'c, M>> {
        use Kind::*;
        let Candidate { path, kind, .. } = *candidate;
        if !matches!(kind, NullDereference | OutOfBounds | UseAfterFree | DoubleFree | InvalidFree)
        {
            return Vec::new();
        }
        let mut cx = path.bi_state.run.cx.clone();
        let (parameters, world): (Vec<&Given>, Vec<&Given>) =
            inputs.iter().partition(|given| given.origin == InputOrigin::Parameter);
        let pointers = parameters.iter().filter(|given| given.domain == Domain::Of(Type::Pointer));
        let valid =
            Term::all(pointers.map(|given| given.value.block().equals(&Term::Int(0)).not()));
        let plain = parameters.iter().filter_map(|given| {
            let variable = given.value.as_variable()?;
            let is_plain = !self.is_private && !self.hints.enums.contains(&variable.id());
            (is_plain && is_integer(&mut cx, given)).then_some((*given, variable))
        });
        let plain: Vec<(&Given, Variable)> = plain.collect();
        let indices =
            if plain.is_empty() { FxHashSet::default() } else { indices_and_sizes(candidate) };
        // An allocator may give null for a size, which on this path was then only tested.
        let sizes: FxHashSet<Variable> = match kind == NullDereference && !path.has_own_null {
            true if !plain.is_empty() => {
                self.paths.all.iter().flat_map(sizes_of_new_blocks).collect()
            }
            _ => FxHashSet::default(),
        };
        let premise = |condition: Term| {
            let is_free = |it: &Variable| {
                indices.contains(it)
                    || sizes.contains(it)
                    || condition.variables().any(|other| other == *it)
            };
            let choosing = plain.iter().filter(|(_, it)| !is_free(it)).map(|(given, _)| *given);
            Premise {
                excludes_nulls: path.bi_state.nulls == 0
                    && matches!(kind, UseAfterFree | DoubleFree),
                given: valid.and(&condition),
                ..Premise::choosing(path, choosing.chain(world.iter().copied()).cloned().collect())
            }
        };
        let tested = plain.iter().filter(|(_, variable)| indices.contains(variable));
        let last_values = tested.flat_map(|(_, variable)| self.last_values(candidate, *variable));
        let premises = std::iter::once(Term::Bool(true)).chain(last_values).map(premise);
        premises.filter(|premise| cx.allows(&premise.given)).collect()
    }

    /// The conditions for an argument to be the greatest, and the least, that the path's tests of it
    /// let through. The end of its type is no such value, and nor is the one beside a hole.
    fn last_values(&self, candidate: &Candidate<'_, 'c, M>, argument: Variable) -> Vec<Term> {
        let bi_state = &candidate.path.bi_state;
        let faults_in_private_callee = matches!(bi_state.own_instruction(),
            Instruction::Call { callee: Callee::Direct(callee), .. } if self.paths.scanner.is_private(*callee));
        let is_bound = |fork: &&Fork| {
            let is_own = fork.is_own && !self.hints.macro_tests.contains(&fork.at);
            fork.cause == Cause::Test
                && (is_own || faults_in_private_callee && fork.at == candidate.at)
                && fork.condition.variables().any(|it| it == argument)
                && fork
                    .condition
                    .variables()
                    .all(|it| (it.id() as usize) < bi_state.body.parameters)
        };
        let tests = Term::all(bi_state.forks().filter(is_bound).map(Fork::fact));
        if tests.is_concrete() {
            return Vec::new();
        }
        let moved = |by: i64| argument.term().cast(Type::Int).add(&Term::Int(by));
        let exists = |by: i64| match argument.domain() {
            Domain::Of(Type::Machine(int)) => moved(by).fits(int),
            _ => Term::Bool(true),
        };
        let passes = |by: i64| {
            tests.substitute(&mut |it| (it == argument).then(|| moved(by))).and(&exists(by))
        };
        let last = |direction: i64| {
            let beyond = [1, 2, 3, 1024].map(|distance| passes(direction * distance).not());
            tests.and(&exists(direction)).and(&Term::all(beyond))
        };
        vec![last(1), last(-1)]
    }
}

/// The symbols that did more than choose the path: they were in an offset, a size or a count. What
/// the library computes counts only if it was given them, so a number that is printed is no size.
fn indices_and_sizes<M: Memory>(candidate: &Candidate<'_, '_, M>) -> FxHashSet<Variable> {
    let overruns = candidate.kind == Kind::OutOfBounds;
    let mut found = FxHashSet::default();
    for effect in candidate.path.bi_state.effects.iter() {
        match effect {
            Effect::Action { arguments, result, is_users: true, .. } => {
                if let (Yield::Fault, Some(fault)) = (result, &candidate.path.fault) {
                    found.extend(fault.excess.iter().flat_map(Term::variables));
                }
                let pointers = arguments.iter().filter(|it| it.sort() == Some(Type::Pointer));
                found.extend(
                    pointers.filter(|it| !it.is_partial()).flat_map(|it| it.offset().variables()),
                );
            }
            Effect::Fork(fork) => {
                let counts = match fork.cause {
                    Cause::Check => overruns,
                    Cause::LoopTest => overruns || candidate.kind == Kind::NullDereference,
                    Cause::Library | Cause::Test => false,
                };
                found.extend(fork.condition.variables().filter(|_| counts));
            }
            _ => {}
        }
    }
    found
}

fn sizes_of_new_blocks<M: Memory>(path: &Ended<'_, M>) -> Vec<Variable> {
    let effects = || path.bi_state.effects.iter();
    let sizes = effects().zip(effects().skip(1)).filter_map(|pair| match pair {
        (Effect::Action { arguments, .. }, Effect::Allocate(_)) => Some(arguments),
        _ => None,
    });
    sizes.flatten().flat_map(Term::variables).collect()
}

/// Whether a condition with this truth says that something is equal to one of some values.
fn says_equal(condition: &Node, truth: bool) -> bool {
    match (condition, truth) {
        (Node::Binary(Binary::Equal, _), true) | (Node::Binary(Binary::NotEqual, _), false) => true,
        (Node::Binary(Binary::Or, sides), true) | (Node::Binary(Binary::And, sides), false) => {
            says_equal(&sides.0, truth) && says_equal(&sides.1, truth)
        }
        (Node::Unary(Unary::Not, operand), _) => says_equal(&operand.0, !truth),
        _ => false,
    }
}

fn is_integer(cx: &mut Context, given: &Given) -> bool {
    match given.domain {
        Domain::Of(wanted) => matches!(wanted, Type::Int | Type::Machine(_) | Type::Bool),
        _ => cx.proves(&given.value.has_type(Type::Int)),
    }
}

/// The smallest inputs and heap on which a path is taken, with the caller's blocks apart from globals.
pub(in crate::scanning) fn model_of<M: Memory>(
    path: &Ended<'_, M>,
    mut cx: Context,
) -> Option<Model> {
    let mut shown: Vec<Term> =
        path.bi_state.run.inputs.to_vec().into_iter().map(|given| given.value).collect();
    let mut owned = Vec::new();
    for need in path.bi_state.needs.to_vec() {
        match need {
            Need::Resource(resource) => {
                owned.extend(resource.ins.iter().cloned());
                shown.extend(resource.ins.into_iter().chain(resource.outs));
            }
            Need::Unknown(result) => shown.push(result),
        }
    }
    cx.prefer_own_blocks(&owned);
    shown.retain(|term| !term.is_concrete());
    cx.path.smallest_model(&shown)
}
