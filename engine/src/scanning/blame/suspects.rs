//! Which faults that are no errors are worth a warning: those whose cause the procedure made.
//!
//! Its own tests must decide the fault. So no path that went the same way at each of them may get
//! past it, as one would if only a callee's case or a bad argument were the cause.

use gillie_gil::{Kind, Type};
use gillie_solver::Term;

use super::rules::Rules;
use super::ways_out::Candidate;
use crate::scanning::abduction::effect::{Cause, Cut, Effect, End, Fork, Yield};
use crate::scanning::abduction::path::Ended;
use crate::{Context, Memory};

impl<'c, M: Memory> Rules<'_, '_, 'c, M> {
    pub(super) fn is_suspect(&self, path: &Ended<'c, M>, kind: Kind) -> bool {
        let bi_state = &path.bi_state;
        // `c ? p : 0` is a choice of the procedure's that forks only where it is used.
        let is_own_case =
            kind != Kind::OutOfBounds && bi_state.is_in_own_text() && bi_state.forks_here > 0;
        let is_certain = is_own_case || !self.paths.passed.contains(&(bi_state.route, bi_state.at));
        is_certain
            && !self.may_be_a_callees_case(path)
            && match kind {
                Kind::NullDereference => path.has_own_null,
                Kind::Uninitialised => true,
                Kind::UseAfterFree | Kind::DoubleFree => {
                    !self.needs_callers_aliasing(path) && !self.may_be_a_macros_case(path)
                }
                Kind::OutOfBounds => self.overruns_own_buffer(path),
                _ => false,
            }
            && !self.may_have_stopped(&Candidate::new(path, kind))
    }

    /// Whether a callee's test led here, and its other side may avoid the fault: it is in the call
    /// that faults, or cases were left out of its call and no path was seen to get further.
    fn may_be_a_callees_case(&self, path: &Ended<'c, M>) -> bool {
        let at = path.bi_state.at;
        let has_lost_cases = |call: usize| {
            let is_lost = |it: &Ended<'c, M>| matches!(it.end, End::Cut(Cut::Lost));
            self.paths.all.iter().any(|other| other.bi_state.at == call && is_lost(other))
        };
        let is_callees =
            |it: &&Fork| !it.is_own && matches!(it.cause, Cause::Test | Cause::LoopTest);
        let mut tests = path.bi_state.forks().filter(is_callees);
        tests.any(|it| it.at == at || !self.paths.ways.has_passed(at) && has_lost_cases(it.at))
    }

    /// Whether the fault is in a macro that tests, on a block of the caller's, and another path gets
    /// past it. Macros of containers have a case for each shape, and not every one can be.
    fn may_be_a_macros_case(&self, path: &Ended<'c, M>) -> bool {
        let bi_state = &path.bi_state;
        let is_macros = |fork: &Fork| {
            fork.is_own && fork.cause == Cause::Test && self.hints.macro_tests.contains(&fork.at)
        };
        let gets_past = |other: &Ended<'c, M>| {
            matches!(other.end, End::Return(_)) && other.bi_state.passes(bi_state.at) > 0
        };
        blocks_used(path).next().is_some_and(|block| !block.is_concrete())
            && self
                .hints
                .macro_tests
                .iter()
                .any(|at| bi_state.body.spans[*at].range() == bi_state.place().range())
            && bi_state.forks().any(is_macros)
            && self.paths.all.iter().any(gets_past)
    }

    /// Whether the block is the caller's, and was reached by two pointers that no test in the
    /// procedure's own words compared. It then takes a heap with a cycle, or some other sharing.
    fn needs_callers_aliasing(&self, path: &Ended<'c, M>) -> bool {
        let bi_state = &path.bi_state;
        let mut blocks = blocks_used(path);
        let Some(used) = blocks.next().filter(|it| !it.is_concrete()) else { return false };
        let same = bi_state.run.cx.path.simplify(&used);
        let is_compared = |other: &Term| {
            let mut tests = bi_state.forks().filter(|fork| {
                fork.is_own
                    && fork.cause != Cause::Check
                    && !self.hints.macro_tests.contains(&fork.at)
            });
            tests.any(|test| {
                let mut symbols = used.variables().chain(other.variables());
                symbols.all(|symbol| test.condition.variables().any(|it| it == symbol))
            })
        };
        blocks.any(|other| {
            other != used && bi_state.run.cx.path.simplify(&other) == same && !is_compared(&other)
        })
    }

    /// Whether the block is one that the path made, and no count of rounds led the access out of it.
    fn overruns_own_buffer(&self, path: &Ended<'c, M>) -> bool {
        let bi_state = &path.bi_state;
        let Some(Effect::Action { arguments, result: Yield::Fault, .. }) =
            bi_state.effects.iter().next()
        else {
            return false;
        };
        let excess = path.fault.as_ref().and_then(|fault| fault.excess.as_ref());
        let is_fixed = excess.is_some_and(|it| bi_state.run.cx.path.simplify(it).is_concrete());
        let is_in_excess =
            |symbol| excess.is_some_and(|it| it.variables().any(|other| other == symbol));
        let is_counted = bi_state.forks().any(|fork| match fork.cause {
            Cause::LoopTest => bi_state.passes(bi_state.at) > 0 || fork.at == bi_state.at,
            Cause::Library => fork.at == bi_state.at && !is_fixed,
            // The other side of this check fits, and a value of the caller's chooses between them.
            Cause::Check => {
                fork.at == bi_state.at && !is_fixed && fork.condition.variables().any(is_in_excess)
            }
            Cause::Test => false,
        });
        !is_counted && arguments.iter().any(|it| bi_state.origins.birth_of(it).is_some())
    }

    /// What the path knows, where each enum that it tested has one of its values.
    pub(super) fn with_valid_enums(&self, path: &Ended<'c, M>) -> Option<Context> {
        let mut cx = path.thorough();
        for fork in path.bi_state.forks().filter(|fork| fork.is_own) {
            let mut symbols = fork.condition.variables();
            if let (Some(values), Some(symbol), None) =
                (self.hints.members.get(&fork.at), symbols.next(), symbols.next())
            {
                cx.assume(&Term::any(values.iter().map(|it| symbol.term().equals(it)))).ok()?;
            }
        }
        Some(cx)
    }
}

/// The block of each action of a path, the latest first.
fn blocks_used<'p, M: Memory>(path: &'p Ended<'_, M>) -> impl Iterator<Item = Term> + 'p {
    path.bi_state.effects.iter().filter_map(|effect| match effect {
        Effect::Action { arguments, .. } => {
            arguments.iter().find(|it| it.sort() == Some(Type::Pointer)).map(Term::block)
        }
        _ => None,
    })
}
