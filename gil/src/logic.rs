//! Assertions, and the declarations and ghost commands that proofs are made of.
//!
//! The parameters of a predicate or lemma are program variables inside it. In a postcondition a
//! parameter is its value on entry, and [`Name::RETURNED`] is the result.

use crate::{Binary, Expr, ExprKind, Label, Name, Span};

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
    Wand(Wand),
    /// What may be read and not written. It may overlap another loan, but nothing that is owned.
    /// It stands only in a precondition, an invariant or an `assert`, and is never used up.
    Loan(Assertion),
    Each(Box<Each>),
    /// That the first pointer leads to a procedure whose specification implies that of the second.
    Implements(Box<[Expr; 2]>),
    /// A logical variable of a precondition, to which a caller may give a value with
    /// [`GhostKind::With`].
    Given(Expr),
}

/// A resource that can be traded, together with an instance of one predicate, for one of another.
#[derive(Clone, Debug, PartialEq)]
pub struct Wand {
    pub left: Name,
    pub right: Name,
    /// Those of the left side, and from `split` on those of the right.
    pub arguments: Vec<Expr>,
    pub split: usize,
}

impl Wand {
    pub fn sides(&self) -> [(&Name, &[Expr]); 2] {
        let (left, right) = self.arguments.split_at(self.split.min(self.arguments.len()));
        [(&self.left, left), (&self.right, right)]
    }
}

/// The body on separate memory, for each value of the index from the first bound up to the second.
///
/// A list that the index selects from, if it is not yet known, is learnt whole: its length is the
/// second bound. Any other variable that is unknown, and occurs nowhere else in the assertion, has a
/// value of its own for each index. The body has only formulas, core predicates and predicates.
#[derive(Clone, Debug, PartialEq)]
pub struct Each {
    pub index: Name,
    pub range: [Expr; 2],
    pub body: Assertion,
}

/// Code that treats the kinds alike goes through these, and other code matches exhaustively, so a
/// new kind does not compile until each place has decided what it is.
impl ConjunctKind {
    /// The condition, if it is nothing else.
    pub fn formula(&self) -> Option<&Expr> {
        if let ConjunctKind::Pure(formula) = self { Some(formula) } else { None }
    }

    /// The name, ins and outs, if it is one core predicate.
    pub fn core(&self) -> Option<(&Name, &[Expr], &[Expr])> {
        let ConjunctKind::Core { name, ins, outs } = self else { return None };
        Some((name, ins, outs))
    }

    /// The name and arguments, if it is one instance of a predicate.
    pub fn instance(&self) -> Option<(&Name, &[Expr])> {
        let ConjunctKind::Predicate { name, arguments } = self else { return None };
        Some((name, arguments))
    }

    /// The conjuncts that it is made of.
    pub fn inner(&self) -> &[Conjunct] {
        self.parts().2
    }

    /// Its own expressions in two runs, and its conjuncts.
    fn parts(&self) -> (&[Expr], &[Expr], &[Conjunct]) {
        use ConjunctKind::*;
        match self {
            Pure(only) | Given(only) => (std::slice::from_ref(only), &[], &[]),
            Core { ins, outs, .. } => (ins, outs, &[]),
            Predicate { arguments, .. } | Wand(self::Wand { arguments, .. }) => {
                (arguments, &[], &[])
            }
            Implements(pointers) => (&pointers[..], &[], &[]),
            Loan(lent) => (&[], &[], &lent.conjuncts),
            Each(each) => (&each.range, &[], &each.body.conjuncts),
        }
    }

    pub fn operands_mut(&mut self) -> impl Iterator<Item = &mut Expr> {
        use ConjunctKind::*;
        let (first, second, inner): (&mut [Expr], &mut [Expr], &mut [Conjunct]) = match self {
            Pure(only) | Given(only) => (std::slice::from_mut(only), &mut [], &mut []),
            Core { ins, outs, .. } => (ins, outs, &mut []),
            Predicate { arguments, .. } | Wand(self::Wand { arguments, .. }) => {
                (arguments, &mut [], &mut [])
            }
            Implements(pointers) => (&mut pointers[..], &mut [], &mut []),
            Loan(lent) => (&mut [], &mut [], &mut lent.conjuncts),
            Each(each) => (&mut each.range, &mut [], &mut each.body.conjuncts),
        };
        let inner: Vec<&mut Expr> =
            inner.iter_mut().flat_map(|it| it.kind.operands_mut()).collect();
        first.iter_mut().chain(second).chain(inner)
    }

    /// Its own expressions, and then those of the conjuncts that it is made of.
    pub fn operands(&self) -> impl Iterator<Item = &Expr> {
        let (first, second, inner) = self.parts();
        let inner: Vec<&Expr> = inner.iter().flat_map(|it| it.kind.operands()).collect();
        first.iter().chain(second).chain(inner)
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
    /// Whether its meaning is hidden. It then has no clauses, and is never folded or unfolded.
    pub is_abstract: bool,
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

impl Lemma {
    /// The body of the function that it defines, if it does. Its proof is then [`GhostKind::Define`],
    /// its precondition is the domain, and its conclusion equates the function with the body. Neither
    /// the domain nor the variant has a quantifier.
    pub fn definition(&self) -> Option<&Expr> {
        let [Ghost { kind: GhostKind::Define, .. }] = self.proof.as_deref()? else { return None };
        let [conclusion] = &self.specification.postconditions[..] else { return None };
        let equation = conclusion.conjuncts.first()?.kind.formula()?;
        let ExprKind::Binary(Binary::Equal, left, body) = &equation.kind else { return None };
        let ExprKind::Apply(name, arguments) = &left.kind else { return None };
        let parameters = self.parameters.iter().map(|it| ExprKind::Variable(it.clone()));
        let domain = &self.specification.precondition.conjuncts;
        let is_plain = *name == self.name
            && arguments.iter().map(|it| it.kind.clone()).eq(parameters)
            && domain.iter().all(|it| it.kind.formula().is_some());
        let mut has_quantifier = false;
        for expr in
            domain.iter().flat_map(|it| it.kind.operands()).chain(&self.specification.variant)
        {
            expr.walk(&mut |part| has_quantifier |= matches!(part.kind, ExprKind::Forall(..)));
        }
        (is_plain && !has_quantifier).then_some(body)
    }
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
    /// Makes a wand out of what is owned.
    Package(Wand),
    /// Trades a wand and its left side for its right side.
    Trade(Wand),
    /// Values for the [given](ConjunctKind::Given) variables of the next callee that has any.
    With(Vec<(Name, Expr)>),
    /// The whole proof of a [definition](Lemma::definition).
    Define,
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
