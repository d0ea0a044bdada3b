//! The chumsky grammar, and the parts from which a language builds its own around it.

mod chain;
mod declaration;
mod expression;
mod separation;
mod tactic;
mod token;
mod vocabulary;

use chumsky::prelude::*;

pub use expression::{logical, type_name};
pub use token::{
    Rule, SyntaxError, after_block, ahead, comma_separated, expect, ident, located, parse, quiet,
    skip_tokens,
};
pub use vocabulary::Vocabulary;

use crate::syntax::{
    Assertion, Declaration, Expr, Lemma, NamedSpecification, Predicate, ProofStep, Tactic,
};

/// The parsers of one dialect, over tokens that live for `'t`.
#[derive(Clone)]
pub struct Grammar<'t> {
    pub expression: Rule<'t, Expr>,
    pub assertion: Rule<'t, Assertion>,
    /// `with variant: e`.
    pub variant: Rule<'t, Expr>,
    pub tactic: Rule<'t, Tactic>,
    /// Tactics and invariants with `;` between them.
    pub proof_steps: Rule<'t, Vec<ProofStep>>,
    pub predicate: Rule<'t, Predicate>,
    /// Also a pure function.
    pub lemma: Rule<'t, Lemma>,
    pub specification: Rule<'t, NamedSpecification>,
}

impl<'t> Grammar<'t> {
    pub fn new(vocabulary: impl Into<Vocabulary>) -> Grammar<'t> {
        let terms = expression::terms(&vocabulary.into());
        let variant = tactic::variant(&terms);
        let tactic = tactic::tactic(&terms);
        Grammar {
            proof_steps: tactic::proof_steps(&terms, &tactic, &variant),
            predicate: declaration::predicate(&terms),
            lemma: declaration::lemma(&terms, &tactic, &variant)
                .or(declaration::function(&terms, &variant))
                .boxed(),
            specification: declaration::specification(&terms, &variant),
            expression: terms.expression,
            assertion: terms.assertion,
            variant,
            tactic,
        }
    }

    /// Any number of predicates, lemmas and specifications.
    pub fn declarations(&self) -> Rule<'t, Vec<Declaration>> {
        let declaration = choice((
            self.predicate.clone().map(Declaration::Predicate),
            self.lemma.clone().map(|lemma| Declaration::Lemma(lemma.into())),
            self.specification.clone().map(Declaration::Specification),
        ));
        declaration.then_ignore(quiet(";").or_not()).repeated().collect().boxed()
    }
}
