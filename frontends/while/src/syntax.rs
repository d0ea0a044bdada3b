//! The syntax tree of functions. Expressions and proofs are those of [`gillie_assertions`].

use gillie_assertions::syntax::{Call, Expr, Ident, Lemma, Predicate, ProofStep, Specification};
use gillie_gil::Span;

#[derive(Default)]
pub struct File {
    pub functions: Vec<Function>,
    pub predicates: Vec<Predicate>,
    pub lemmas: Vec<Lemma>,
    pub settings: Vec<Setting>,
}

/// `@config name: values`.
#[derive(Clone)]
pub struct Setting {
    pub name: Ident,
    pub values: Vec<Ident>,
}

#[derive(Clone)]
pub struct Function {
    pub name: Ident,
    pub parameters: Vec<Ident>,
    pub specification: Option<Specification>,
    pub body: Option<Block>,
}

#[derive(Clone)]
pub struct Block {
    pub statements: Vec<Statement>,
    /// The closing brace.
    pub end: Span,
}

#[derive(Clone)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Clone)]
pub enum StatementKind {
    Skip,
    /// Also a read, an allocation or a call, which are told by the shape of the value.
    Assign(Ident, Expr),
    Store {
        address: Expr,
        value: Expr,
    },
    Call(Call),
    Free(Expr),
    Fresh(Ident),
    Assume(Expr),
    Assert(Expr),
    Return(Expr),
    /// The arms of `if … else if …`, then the last `else`.
    If(Vec<(Expr, Block)>, Option<Block>),
    While(Expr, Block),
    Proof(Vec<ProofStep>),
}
