//! What a path did, in a form that a caller can repeat, and how it ended.

use gillie_gil::{Domain, Kind, Span, Type};
use gillie_solver::Term;

use crate::Memory;
use crate::execution::Given;

/// What a fork came from.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::scanning) enum Cause {
    /// A case of an action or an operator, or a branch with a fault on one side. In the library, any
    /// fork on a number that it was given.
    Check,
    /// Any other fork in the library.
    Library,
    /// A branch of the user's, of which one side leaves a loop.
    LoopTest,
    /// Any other branch of the user's.
    Test,
}

/// One side of a fork.
#[derive(Clone)]
pub(in crate::scanning) struct Fork {
    pub(in crate::scanning) condition: Term,
    pub(in crate::scanning) side: bool,
    pub(in crate::scanning) cause: Cause,
    /// Whether the path had forked at the same branch before.
    pub(in crate::scanning) is_repeated: bool,
    /// The instruction of the scanned procedure, and whether it forked itself and not in a callee.
    pub(in crate::scanning) at: usize,
    pub(in crate::scanning) is_own: bool,
}

impl Fork {
    pub(in crate::scanning) fn with_side(&self, side: bool) -> Fork {
        Fork { side, ..self.clone() }
    }

    /// What holds on this side.
    pub(in crate::scanning) fn fact(&self) -> Term {
        if self.side { self.condition.clone() } else { self.condition.not() }
    }

    /// Whether it takes a pointer to be null, where the user's code did not ask.
    pub(in crate::scanning) fn takes_null(&self) -> bool {
        matches!(self.cause, Cause::Check | Cause::Library)
            && truth_for_null(&self.condition) == Some(self.side)
    }
}

#[derive(Clone)]
pub(in crate::scanning) struct UnknownCall {
    /// The pointer that it goes through, if any.
    pub(in crate::scanning) callee: Option<Term>,
    pub(in crate::scanning) arguments: Vec<Term>,
    /// Otherwise it is the library's way to ask the world, and it returns.
    pub(in crate::scanning) is_users: bool,
    /// Whether it is in a callee that makes it on some paths only, as one calls an error handler.
    pub(in crate::scanning) is_optional: bool,
}

/// Whether an allocation has failed on a path, where the user did not ask for failures.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::scanning) enum Allocations {
    #[default]
    Succeeded,
    /// One has, and the program has tested a null since.
    FailureTested,
    FailureUntested,
}

impl Allocations {
    pub(in crate::scanning) fn is_untested(self) -> bool {
        self == Allocations::FailureUntested
    }
}

/// What came of an action.
#[derive(Clone)]
pub(in crate::scanning) enum Yield {
    /// Nothing that the code kept.
    Nothing,
    Value(Term),
    Fault,
}

#[derive(Clone)]
pub(in crate::scanning) enum Effect<M: Memory> {
    Fork(Fork),
    Assume(Term),
    /// A branch had only this side, perhaps because two pointers were taken not to alias.
    Holds(Term),
    /// The path is cut, or goes on past the bound alone, because this could go either way.
    Undecided(Term),
    /// The library did less than it can, as this value is not concrete.
    Symbolic(Term),
    /// `is_users` is false for an action of the library.
    Action {
        action: M::Action,
        arguments: Vec<Term>,
        result: Yield,
        site: Span,
        is_users: bool,
    },
    Allocate(Term),
    /// The user's code tested the result of an allocation that failed.
    Tested,
    Input(Given),
    /// `at` is the instruction of the scanned procedure that led to it.
    Unknown {
        call: UnknownCall,
        at: usize,
        result: Term,
    },
}

#[derive(Clone)]
pub(in crate::scanning) enum End {
    Return(Term),
    Exit,
    Abort,
    /// An assumption of the program is false on it.
    Excluded,
    Fault(Kind),
    Cut(Cut),
}

/// Why a path was not followed further.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::scanning) enum Cut {
    /// It reached the bound on forks at one place.
    Bound,
    /// It went round loops for very long without a fork.
    Length,
    /// It stands for the values that were not tried, where a step needs a concrete one.
    Value,
    /// It is a case of a callee that was left out, or what it needs cannot be supplied.
    Lost,
    /// It orders two of the caller's pointers, which it had taken to lead into different blocks.
    Apart,
    /// Other paths that are like it went on.
    Joined,
    /// For a reason that makes the result inconclusive.
    Gap(Kind),
}

/// A set of sorts of ways in which a call ends.
#[derive(Clone, Copy, Default, PartialEq)]
pub(in crate::scanning) struct Outcomes(u8);

impl Outcomes {
    const RETURNS: Outcomes = Outcomes(0b1_1111);

    /// Zero, one, a negative number, another constant, or a symbolic value.
    pub(in crate::scanning) fn of_result(value: &Term) -> Outcomes {
        Outcomes(match value {
            Term::Null | Term::Uninit | Term::Bool(false) | Term::Int(0) | Term::Pointer(0, 0) => 1,
            Term::Bool(true) | Term::Int(1) => 2,
            Term::Int(..0) => 4,
            _ if value.is_concrete() => 8,
            _ => 16,
        })
    }

    pub(in crate::scanning) fn of(end: &End) -> Outcomes {
        match end {
            End::Return(value) => Outcomes::of_result(value),
            End::Fault(_) => Outcomes(32),
            End::Exit | End::Abort => Outcomes(64),
            End::Excluded | End::Cut(_) => Outcomes(0),
        }
    }

    pub(in crate::scanning) fn and(self, other: Outcomes) -> Outcomes {
        Outcomes(self.0 | other.0)
    }

    pub(in crate::scanning) fn includes(self, other: Outcomes) -> bool {
        self.and(other) == self
    }

    pub(in crate::scanning) fn has_return(self) -> bool {
        self.0 & Outcomes::RETURNS.0 != 0
    }
}

/// The term as a pointer, if it may be one.
pub(in crate::scanning) fn as_pointer(term: &Term) -> Option<Term> {
    let may_point = !term.is_partial() && term.has_type(Type::Pointer) != Term::Bool(false);
    may_point.then(|| term.cast(Type::Pointer))
}

/// If a condition only asks whether a symbol is the null pointer, its truth when that is so.
pub(in crate::scanning) fn truth_for_null(condition: &Term) -> Option<bool> {
    let pointer =
        condition.variables().next().filter(|it| it.domain() == Domain::Of(Type::Pointer));
    let is_null = pointer?.term().equals(&Term::Pointer(0, 0));
    (*condition == is_null || *condition == is_null.not()).then(|| *condition == is_null)
}
