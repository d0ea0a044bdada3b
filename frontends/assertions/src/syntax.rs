//! The syntax tree. An assertion is a list of expressions, some of which own memory.

use gillie_gil::{Binary, Name, Span, Type, Unary, Value};

use crate::MAX_EXPRESSION_DEPTH;

#[derive(Clone, Debug, PartialEq)]
pub struct Ident {
    pub name: Name,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    pub kind: ExprKind,
    /// It includes the parentheses around the expression.
    pub span: Span,
    pub parenthesised: bool,
    depth: u32,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ExprKind {
    /// Both `null` and `NULL` are `Value::Null`.
    Literal(Value),
    Name(Name),
    Logical(Name),
    Unary(Unary, Box<Expr>),
    /// `p+` is `PointerAdd`, and `xs[i]` is `Nth`.
    Binary(Binary, Box<Expr>, Box<Expr>),
    Implies(Box<Expr>, Box<Expr>),
    Conditional(Box<[Expr; 3]>),
    List(Vec<Expr>),
    Set(Vec<Expr>),
    Forall(Vec<Binder>, Box<Expr>),
    /// A predicate or a function: `len xs`, `int(#x)`, `sizeof(T)`, `-u- (a, b)` and `list(x; vs)`.
    Call(Call),
    Emp,
    /// Only ever a whole conjunct.
    PointsTo {
        pointer: Box<Expr>,
        /// Whether the arrow is `-b>` or `-m>`, which also claim the whole block.
        whole_block: bool,
        values: Vec<Expr>,
    },
    /// `const A`. It and the next three are only ever whole conjuncts.
    Loan(Assertion),
    /// `each #k in a .. b { A }`.
    Each(Binder, Box<[Expr; 2]>, Assertion),
    Wand(Box<[Call; 2]>),
    /// C's `(f : T)`, for a typedef that has a specification.
    Implements(Box<Expr>, Ident),
    /// C's `&x`.
    AddressOf(Box<Expr>),
    /// C's `base.field`, or `base->field` written with no spaces.
    Field {
        base: Box<Expr>,
        field: Ident,
        through_pointer: bool,
    },
    /// C's `struct tag { a; .field = b }`.
    Struct {
        tag: Ident,
        fields: Vec<(Option<Ident>, Expr)>,
    },
    /// A C type as an argument, such as `unsigned char *`. One of a single word is a `Name`.
    TypeName {
        words: Vec<Name>,
        pointers: usize,
    },
    /// An expression nested past [`MAX_EXPRESSION_DEPTH`].
    TooDeep,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Call {
    pub callee: Ident,
    pub arguments: Vec<Expr>,
    /// How many arguments come before the `;`, if there is one.
    pub ins: Option<usize>,
}

/// A variable after `bind` or `forall`.
#[derive(Clone, Debug, PartialEq)]
pub struct Binder {
    pub ident: Ident,
    /// Whether it is written with `#`.
    pub logical: bool,
}

impl Expr {
    /// Cuts off a tree that is too deep, so that no later pass can run out of stack.
    pub fn new(mut kind: ExprKind, span: Span) -> Expr {
        let mut depth = if kind == ExprKind::TooDeep { MAX_EXPRESSION_DEPTH } else { 0 };
        kind.for_each_operand(|operand| depth = depth.max(operand.depth + 1));
        if depth > MAX_EXPRESSION_DEPTH {
            // To drop it is to recurse, perhaps on the little stack that a parser has left.
            let tree = std::mem::replace(&mut kind, ExprKind::TooDeep);
            stacker::maybe_grow(1 << 20, 4 << 20, || drop(tree));
        }
        Expr { kind, span, parenthesised: false, depth: depth.min(MAX_EXPRESSION_DEPTH) }
    }
}

impl ExprKind {
    fn for_each_operand(&self, mut visit: impl FnMut(&Expr)) {
        use ExprKind::*;
        match self {
            Unary(_, inner)
            | Forall(_, inner)
            | AddressOf(inner)
            | Field { base: inner, .. }
            | Implements(inner, _) => visit(inner),
            Loan(lent) => lent.conjuncts.iter().for_each(visit),
            Each(_, range, body) => range.iter().chain(&body.conjuncts).for_each(visit),
            Wand(sides) => sides.iter().flat_map(|side| &side.arguments).for_each(visit),
            Binary(_, left, right) | Implies(left, right) => {
                visit(left);
                visit(right);
            }
            Conditional(parts) => parts.iter().for_each(visit),
            List(items) | Set(items) => items.iter().for_each(visit),
            Call(call) => call.arguments.iter().for_each(visit),
            PointsTo { pointer, values, .. } => values.iter().chain([&**pointer]).for_each(visit),
            Struct { fields, .. } => fields.iter().for_each(|(_, value)| visit(value)),
            Literal(_) | Name(_) | Logical(_) | Emp | TypeName { .. } | TooDeep => {}
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Assertion {
    pub conjuncts: Vec<Expr>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Predicate {
    pub name: Ident,
    pub parameters: Vec<PredicateParameter>,
    /// Whether a `;` or a `+` says which parameters are ins. If not, all are marked as ins.
    pub has_modes: bool,
    /// An `abstract` predicate has none.
    pub clauses: Vec<Assertion>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct PredicateParameter {
    pub ident: Ident,
    pub is_in: bool,
    pub declared_type: Option<(Type, Span)>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Specification {
    /// The logical variables to which a caller may give values.
    pub given: Vec<Ident>,
    pub precondition: Assertion,
    pub postconditions: Vec<Assertion>,
    pub variant: Option<Expr>,
}

/// C's `spec name(parameters) { requires: … ensures: … OR … }`.
#[derive(Clone, Debug, PartialEq)]
pub struct NamedSpecification {
    pub name: Ident,
    pub parameters: Vec<Ident>,
    pub cases: Vec<Specification>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Lemma {
    pub name: Ident,
    pub parameters: Vec<Ident>,
    pub specification: Specification,
    pub proof: Option<Vec<Tactic>>,
    /// A `pure function` is a lemma that has this, and no assertions.
    pub definition: Option<Definition>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Definition {
    /// That of each parameter.
    pub types: Vec<Option<(Type, Span)>>,
    pub body: Expr,
}

/// What a C comment may declare outside a function.
#[derive(Clone, Debug, PartialEq)]
pub enum Declaration {
    Predicate(Predicate),
    Lemma(Box<Lemma>),
    Specification(NamedSpecification),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Tactic {
    pub kind: TacticKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum TacticKind {
    Fold(Call),
    /// Each binding is the new name, then the name in the predicate's clause.
    Unfold(Call, Vec<(Binder, Binder)>),
    Apply(Call, Vec<Binder>),
    Assert(Vec<Binder>, Assertion),
    Assume(Assertion),
    /// The arms of `if … else if …`, then the last `else`.
    If(Vec<(Expr, Vec<Tactic>)>, Vec<Tactic>),
    Package(Box<[Call; 2]>),
    /// `apply (P(x) -* Q(y))`.
    Trade(Box<[Call; 2]>),
    /// `with #k: e`.
    With(Vec<(Ident, Expr)>),
    Skip,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Invariant {
    pub binders: Vec<Binder>,
    pub assertion: Assertion,
    pub variant: Option<Expr>,
    pub span: Span,
}

/// What may stand among a function's statements.
#[derive(Clone, Debug, PartialEq)]
pub enum ProofStep {
    Tactic(Tactic),
    /// It belongs to the loop that follows.
    Invariant(Invariant),
}
