//! Syntax to GIL, with the checks of names and arities.

mod expr;
mod functions;
mod proof;
mod resources;
mod signatures;

use gillie_gil::{self as gil, ConjunctKind, Diagnostic, Name, Span, Value};
use rustc_hash::FxHashSet;

pub use expr::is_list_operator;
pub use signatures::{Signatures, check_arity, check_distinct, second_invariant};

use crate::{MAX_ERRORS, syntax};

/// What a source language decides for itself.
pub trait Language: Sized {
    /// Whether a predicate or lemma may be defined in another file, so that only linking can miss it.
    const IS_LINKED: bool = false;
    /// Whether the `List` that a pure function takes holds only integers.
    const LISTS_HOLD_INTEGERS: bool = false;
    /// The meaning of a bare name among a function's statements, if it is a variable there.
    fn local(&mut self, name: &Name, span: Span) -> Option<gil::Expr>;

    /// The meaning of a bare name that is no variable, such as an enumerator.
    fn constant(&mut self, _name: &Name, _span: Span) -> Option<gil::Expr> {
        None
    }

    /// The names for which [`Language::local`] answers, to suggest one.
    fn locals(&self) -> Vec<&str>;

    /// The first say on every expression. `None` leaves it to the shared meaning.
    fn value(_lowering: &mut Lowering<Self>, _expr: &syntax::Expr) -> Option<gil::Expr> {
        None
    }

    /// The first say on every conjunct, which each points-to needs.
    fn conjunct(
        lowering: &mut Lowering<Self>,
        conjunct: &syntax::Expr,
    ) -> Option<Vec<ConjunctKind>>;
}

/// Lowers the proofs of one program. An error is recorded, and lowering goes on with a stand-in.
pub struct Lowering<'s, L> {
    pub language: L,
    pub errors: Vec<Diagnostic>,
    signatures: &'s Signatures,
    scope: Scope,
    /// The variables of the enclosing `forall`s, each with its name in GIL.
    quantified: Vec<(syntax::Binder, Name)>,
    /// Bare names of the current postconditions that nothing binds.
    unbound: Vec<(Name, Span)>,
    /// The variables made up for the current assertion.
    anonymous: Vec<Name>,
    /// How many have been made up. A front end that lowers one function in pieces carries it over.
    pub anonymous_count: usize,
    /// Conjuncts that the current one brings with it.
    implied: Vec<gil::Conjunct>,
    nesting: usize,
}

/// What bare names mean where lowering has got to.
#[derive(Default)]
struct Scope {
    place: Position,
    parameters: FxHashSet<Name>,
    /// The parameters that `#x` also names.
    hashed: FxHashSet<Name>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Position {
    /// A ghost command or invariant among a function's statements.
    #[default]
    Body,
    /// An expression that the program evaluates.
    Code,
    /// A predicate's clause, a precondition, a variant or a lemma's proof.
    Declaration,
    Postcondition,
    /// The postcondition of a lemma, which returns nothing.
    Conclusion,
}

impl<'s, L: Language> Lowering<'s, L> {
    pub fn new(language: L, signatures: &'s Signatures) -> Lowering<'s, L> {
        Lowering {
            language,
            errors: Vec::new(),
            signatures,
            scope: Scope::default(),
            quantified: Vec::new(),
            unbound: Vec::new(),
            anonymous: Vec::new(),
            anonymous_count: 0,
            implied: Vec::new(),
            nesting: 0,
        }
    }

    /// Records an error, and gives an expression to go on with.
    pub fn refuse(&mut self, error: Diagnostic) -> gil::Expr {
        let span = error.span;
        self.report(|_| error);
        gil::Expr::literal(Value::Null, span)
    }

    /// Records an error. Past the limit it is not even made, as a suggestion takes a search.
    pub fn report(&mut self, error: impl FnOnce(&Self) -> Diagnostic) {
        if self.errors.len() < MAX_ERRORS {
            self.errors.push(error(self));
        }
    }

    /// A logical variable that occurs nowhere else, and is learnt anew at each match.
    pub fn anonymous(&mut self, span: Span) -> gil::Expr {
        self.anonymous_count += 1;
        let name = Name::from(format!("_'{}", self.anonymous_count));
        self.anonymous.push(name.clone());
        gil::Expr::logical(name, span)
    }

    /// Adds a fact to the assertion that is being lowered. Outside an assertion it is dropped.
    pub fn imply(&mut self, fact: gil::Expr) {
        self.implied.push(gil::Conjunct { span: fact.span, kind: ConjunctKind::Pure(fact) });
    }

    /// Whether a postcondition of a function is being lowered, where `ret` is its result.
    pub fn is_in_postcondition(&self) -> bool {
        self.scope.place == Position::Postcondition
    }

    /// Whether a ghost command or invariant of a function is being lowered, where locals are seen.
    pub fn is_in_body(&self) -> bool {
        self.scope.place == Position::Body
    }

    /// Whether an expression that the program evaluates is being lowered.
    pub fn is_in_code(&self) -> bool {
        self.scope.place == Position::Code
    }

    /// Lowers an expression that the program evaluates, which may not use what only proofs have.
    pub fn code(&mut self, expr: &syntax::Expr) -> gil::Expr {
        self.within(Scope { place: Position::Code, ..Scope::default() }, |lowering| {
            lowering.expr(expr)
        })
    }

    fn within<T>(&mut self, scope: Scope, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.scope, scope);
        let lowered = lower(self);
        self.scope = outer;
        lowered
    }
}
