//! Assertions, and the declarations and ghost commands that proofs are made of.
//!
//! The parameters of a predicate or lemma are program variables inside it. In a postcondition a
//! parameter is its value on entry, and [`Name::RETURNED`] is the result.

use crate::{Expr, Label, Name, Span};

/// Conjuncts joined by the separating conjunction. With none it is `emp`.
#[derive(Clone, Debug, PartialEq)]
pub struct Assertion {
    pub conjuncts: Vec<Conjunct>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Conjunct {
    pub kind: ConjunctKind,
    pub span: Span,
}

/// A conjunct with an undefined or ill-typed expression in it is false.
#[derive(Clone, Debug, PartialEq)]
pub enum ConjunctKind {
    Pure(Expr),
    /// A core predicate of the memory model: its ins, then its outs.
    Core {
        name: Name,
        ins: Vec<Expr>,
        outs: Vec<Expr>,
    },
    /// A predicate of the program, with its arguments in the order declared.
    Predicate {
        name: Name,
        arguments: Vec<Expr>,
    },
}

/// Code that treats the kinds alike goes through these, and other code matches exhaustively, so a
/// new kind does not compile until each place has decided what it is.
impl ConjunctKind {
    /// The condition, if it is nothing else.
    pub fn formula(&self) -> Option<&Expr> {
        match self {
            ConjunctKind::Pure(formula) => Some(formula),
            ConjunctKind::Core { .. } | ConjunctKind::Predicate { .. } => None,
        }
    }

    /// The name, ins and outs, if it is one core predicate.
    pub fn core(&self) -> Option<(&Name, &[Expr], &[Expr])> {
        match self {
            ConjunctKind::Core { name, ins, outs } => Some((name, ins, outs)),
            ConjunctKind::Pure(_) | ConjunctKind::Predicate { .. } => None,
        }
    }

    /// The name and arguments, if it is one instance of a predicate.
    pub fn instance(&self) -> Option<(&Name, &[Expr])> {
        match self {
            ConjunctKind::Predicate { name, arguments } => Some((name, arguments)),
            ConjunctKind::Pure(_) | ConjunctKind::Core { .. } => None,
        }
    }

    pub fn operands_mut(&mut self) -> impl Iterator<Item = &mut Expr> {
        let (first, second): (&mut [Expr], &mut [Expr]) = match self {
            ConjunctKind::Pure(condition) => (std::slice::from_mut(condition), &mut []),
            ConjunctKind::Core { ins, outs, .. } => (ins, outs),
            ConjunctKind::Predicate { arguments, .. } => (arguments, &mut []),
        };
        first.iter_mut().chain(second)
    }

    pub fn operands(&self) -> impl Iterator<Item = &Expr> {
        let (first, second): (&[Expr], &[Expr]) = match self {
            ConjunctKind::Pure(condition) => (std::slice::from_ref(condition), &[]),
            ConjunctKind::Core { ins, outs, .. } => (ins, outs),
            ConjunctKind::Predicate { arguments, .. } => (arguments, &[]),
        };
        first.iter().chain(second)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Predicate {
    pub name: Name,
    pub parameters: Vec<PredicateParameter>,
    /// Alternatives, which may overlap. A logical variable is existential in its clause. The
    /// declared type of a parameter is a conjunct of every clause.
    pub clauses: Vec<Assertion>,
    /// Whether it may be folded and unfolded without a ghost command.
    pub automatic: bool,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct PredicateParameter {
    pub name: Name,
    /// An in must be known to match the predicate; an out is learnt from the match.
    pub is_in: bool,
}

/// One case of what a procedure or lemma promises.
#[derive(Clone, Debug, PartialEq)]
pub struct Specification {
    pub precondition: Assertion,
    /// Alternatives, of which at least one holds at the end.
    pub postconditions: Vec<Assertion>,
    pub variant: Option<Expr>,
    /// Bare names in a postcondition that the front end read as existential logical variables.
    pub unbound_names: Vec<(Name, Span)>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Lemma {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub specification: Specification,
    /// A lemma with no proof is trusted.
    pub proof: Option<Vec<Ghost>>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Ghost {
    pub kind: GhostKind,
    pub span: Span,
}

/// A logical variable that is not yet in scope is learnt from the match, and stays in scope.
/// One that is listed in `binders` is learnt anew, and shadows the old one in later ghost commands.
#[derive(Clone, Debug, PartialEq)]
pub enum GhostKind {
    Fold {
        predicate: Name,
        arguments: Vec<Expr>,
    },
    /// Each binding `(outer, inner)` names `outer` what the clause calls `inner`.
    Unfold {
        predicate: Name,
        arguments: Vec<Expr>,
        bindings: Vec<(Name, Name)>,
    },
    /// `binders` are existentials of the lemma's conclusion that come into scope.
    Apply {
        lemma: Name,
        arguments: Vec<Expr>,
        binders: Vec<Name>,
    },
    Assert {
        binders: Vec<Name>,
        assertion: Assertion,
    },
    Assume(Expr),
    If {
        condition: Expr,
        then: Vec<Ghost>,
        otherwise: Vec<Ghost>,
    },
}

/// The loop is the commands from this one up to `end`, and a round ends with a jump to this one.
/// It forgets the program variables that those commands assign.
#[derive(Clone, Debug, PartialEq)]
pub struct Invariant {
    /// Logical variables that are learnt anew in each round, beside those not yet in scope.
    pub binders: Vec<Name>,
    pub assertion: Assertion,
    pub variant: Option<Expr>,
    /// The first command after the loop.
    pub end: Label,
}
