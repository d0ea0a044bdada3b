//! Specifications and proof steps written in comments.

use gillie_c_preprocessor::Annotation;
use gillie_gil::{Diagnostic, Ghost, Invariant, Lemma, Name, Predicate, Span, Specification};

use crate::scope::Scope;

/// The text of one annotation.
pub(crate) struct Source {
    pub text: String,
    /// Covers exactly the text.
    pub span: Span,
    /// `None` for `__builtin_annot`.
    pub comment: Option<Annotation>,
}

#[derive(Default)]
pub(crate) struct Logic {
    pub specifications: Vec<(Name, Specification)>,
    pub predicates: Vec<Predicate>,
    pub lemmas: Vec<Lemma>,
}

pub(crate) enum Step {
    Ghost(Ghost),
    /// For the next loop.
    Invariant(Invariant, Span),
}

fn refuse(source: &Source) -> Diagnostic {
    Diagnostic::new(source.span, "annotations are not read yet")
}

/// The annotations at file level.
pub(crate) struct Proofs(Vec<Diagnostic>);

impl Proofs {
    pub fn parse(sources: &[Source]) -> Proofs {
        Proofs(sources.iter().map(refuse).collect())
    }

    pub fn statement(&self, source: &Source, _scope: &Scope) -> Result<Vec<Step>, Vec<Diagnostic>> {
        Err(vec![refuse(source)])
    }

    pub fn file<'p>(&self, _scope: &Scope, _procedures: impl IntoIterator<Item = &'p gillie_gil::Procedure>) -> Result<Logic, Vec<Diagnostic>> {
        if self.0.is_empty() { Ok(Logic::default()) } else { Err(self.0.clone()) }
    }
}

pub(crate) fn finish_loops(_body: &mut [gillie_gil::Command]) {}
