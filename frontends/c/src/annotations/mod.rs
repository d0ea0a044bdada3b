//! Specifications, predicates, lemmas and tactics, from `/*@ … */` and `__builtin_annot("…")`.

mod inference;
mod language;
mod linked;
mod loops;
mod lowering;
mod macros;
mod marks;
mod pointees;
mod points_to;
mod ranges;
mod show;
mod sorts;
mod specification;
mod typing;
mod values;

use std::cell::Cell;

use gillie_assertions::grammar::{self, Grammar, Vocabulary};
use gillie_assertions::syntax::{self, Declaration, ProofStep, Tactic, TacticKind};
use gillie_assertions::{
    Dialect, Lexeme, Lowering, MAX_ERRORS, Signatures, Token, check_distinct, infer_outs, lex,
};
use gillie_c_preprocessor::Annotation;
use gillie_gil::{
    Diagnostic, Ghost, Invariant, Lemma, Name, Predicate, Procedure, Span, Specification,
};
use num_traits::Signed;

pub(crate) use linked::{with_proofs, without_proofs};
pub use show::{show_assertion, show_expr};

use crate::scope::Scope;
use crate::typed::Function;
use language::{C, Lower, Site};

/// The text of one annotation.
pub(crate) struct Source {
    pub text: String,
    /// Covers exactly the text.
    pub span: Span,
    /// `None` for a string passed to `__builtin_annot`.
    pub comment: Option<Annotation>,
    /// Whether it stands among a function's statements.
    pub is_statement: bool,
}

impl Source {
    fn lex(&self, unsigned_char: bool) -> Vec<Lexeme> {
        // Doxygen marks groups with `/*@{*/` and `/*@}*/`, and some close an annotation with `@*/`.
        let text = match self.text.trim() {
            "{" | "}" => "",
            _ => self.text.strip_suffix('@').unwrap_or(&self.text),
        };
        let is_spelled_here = self.span.range().len() == self.text.len();
        let place = |range: std::ops::Range<usize>| match is_spelled_here {
            true => Span::new(
                self.span.file,
                self.span.start + range.start as u32,
                self.span.start + range.end as u32,
            ),
            false => self.span,
        };
        let mut tokens = lex(text, Dialect::C, &place);
        // The only negative tokens are character literals such as '\xff'.
        for lexeme in tokens.iter_mut().filter(|_| unsigned_char) {
            if let Token::Int(value) = &mut lexeme.token
                && value.is_negative()
            {
                *value += 256;
            }
        }
        tokens
    }
}

/// What an annotation among statements becomes.
pub(crate) enum Step {
    Ghost(Ghost),
    /// It belongs at the head of the next loop.
    Invariant(Invariant, Span),
}

#[derive(Default)]
pub(crate) struct Logic {
    pub specifications: Vec<(Name, Specification)>,
    pub predicates: Vec<Predicate>,
    pub lemmas: Vec<Lemma>,
    pub types: Vec<Procedure>,
}

/// What the annotations outside a unit's functions declare.
#[derive(Default)]
pub(crate) struct Proofs {
    predicates: Declared<syntax::Predicate>,
    lemmas: Declared<syntax::Lemma>,
    specifications: Declared<syntax::NamedSpecification>,
    signatures: Signatures,
    /// `None` if the unit has no annotations.
    vocabulary: Option<Vocabulary>,
    errors: Vec<Diagnostic>,
    /// Whether some annotation could not be parsed, so that what it declares is unknown.
    is_broken: bool,
    /// How many logical variables have been made up, so that no two in a function are the same.
    made_up: Cell<usize>,
}

/// Declarations, each with the comment that it is in.
struct Declared<T> {
    items: Vec<T>,
    comments: Vec<Option<Annotation>>,
}

impl<T> Default for Declared<T> {
    fn default() -> Self {
        Declared { items: Vec::new(), comments: Vec::new() }
    }
}

impl<T> Declared<T> {
    fn push(&mut self, item: T, source: &Source) {
        self.items.push(item);
        self.comments.push(source.comment);
    }

    fn lower<U>(&self, lowering: Lower, lower: impl Fn(Lower, &T) -> U) -> Vec<U> {
        let each = |(item, comment): (&T, &Option<Annotation>)| {
            lowering.language.comment = *comment;
            // A header's declaration must come out the same in every file that includes it.
            lowering.anonymous_count = 0;
            lower(lowering, item)
        };
        self.items.iter().zip(&self.comments).map(each).collect()
    }
}

impl Proofs {
    pub(crate) fn parse(sources: &[Source], unsigned_char: bool) -> Proofs {
        let mut proofs = Proofs::default();
        if sources.is_empty() {
            return proofs;
        }
        let tokens: Vec<_> = sources.iter().map(|source| source.lex(unsigned_char)).collect();
        let vocabulary = Vocabulary::of(Dialect::C, tokens.iter().map(Vec::as_slice));
        let grammar = Grammar::new(vocabulary.clone());
        proofs.vocabulary = Some(vocabulary);
        let (steps, declarations) = (grammar.proof_steps.clone(), grammar.declarations());
        for (source, tokens) in sources.iter().zip(&tokens) {
            let as_steps = || grammar::parse(steps.clone(), tokens);
            // Its syntax is checked here, since code that is never evaluated is not lowered.
            if source.is_statement {
                proofs.errors.extend(as_steps().err().unwrap_or_default());
                continue;
            }
            let parsed = match source.comment {
                Some(comment) if comment.is_misplaced => Err(vec![misplaced(source.span)]),
                _ => grammar::parse(declarations.clone(), tokens).map_err(|errors| {
                    if as_steps().is_ok() { vec![stray_tactic(source.span)] } else { errors }
                }),
            };
            proofs.is_broken |= parsed.is_err();
            for declaration in
                parsed.map_err(|errors| proofs.errors.extend(errors)).unwrap_or_default()
            {
                match declaration {
                    Declaration::Predicate(predicate) => proofs.predicates.push(predicate, source),
                    Declaration::Lemma(lemma) => proofs.lemmas.push(*lemma, source),
                    Declaration::Specification(specification) => {
                        proofs.specifications.push(specification, source)
                    }
                }
            }
        }
        proofs.signatures =
            Signatures::new(&proofs.predicates.items, &proofs.lemmas.items, &mut proofs.errors);
        let specified = proofs.specifications.items.iter().map(|specification| &specification.name);
        let twice = check_distinct("specification of", specified).into_iter();
        proofs.errors.extend(
            twice.map(|error| {
                error.with_help("put its cases in one `spec`, with `OR` between them")
            }),
        );
        proofs
    }

    fn lower<T>(
        &self,
        scope: &Scope,
        lower: impl FnOnce(Lower) -> T,
    ) -> Result<T, Vec<Diagnostic>> {
        let mut lowering = Lowering::new(
            C::new(*scope, &self.signatures, &self.specifications.items),
            &self.signatures,
        );
        lowering.anonymous_count = self.made_up.get();
        let lowered = lower(&mut lowering);
        self.made_up.set(lowering.anonymous_count);
        lowering.errors.append(&mut lowering.language.errors);
        if lowering.errors.is_empty() { Ok(lowered) } else { Err(lowering.errors) }
    }

    pub(crate) fn statement(
        &self,
        source: &Source,
        scope: &Scope,
        function: Option<&Function>,
    ) -> Result<Vec<Step>, Vec<Diagnostic>> {
        let tokens = source.lex(scope.macros.dialect.unsigned_char);
        let vocabulary = self.vocabulary.clone().unwrap_or(Dialect::C.into());
        let parsed = grammar::parse(Grammar::new(vocabulary).proof_steps, &tokens);
        let Some(steps) = parsed.ok().filter(|_| !self.is_broken) else { return Ok(Vec::new()) };
        self.lower(scope, |lowering| {
            lowering.language.comment = source.comment;
            let own = function.and_then(|function| {
                self.specifications
                    .items
                    .iter()
                    .find(|written| scope.defines(written.name.name.as_str(), function))
            });
            own.into_iter()
                .for_each(|written| specification::infer_from(&mut lowering.language, written));
            lowering.language.site = Site::Body;
            lowering.language.infer(steps.iter().filter_map(stated));
            let lower = |step: &ProofStep| match step {
                ProofStep::Tactic(tactic) => {
                    lowering::tactic(lowering, tactic).into_iter().map(Step::Ghost).collect()
                }
                ProofStep::Invariant(invariant) => {
                    vec![Step::Invariant(loops::invariant(lowering, invariant), invariant.span)]
                }
            };
            steps.iter().flat_map(lower).collect()
        })
    }

    /// `procedures` are those of the unit, whose tactics help to tell a predicate's ins from its outs.
    pub(crate) fn file<'p>(
        &self,
        scope: &Scope,
        procedures: impl IntoIterator<Item = &'p Procedure>,
    ) -> Result<Logic, Vec<Diagnostic>> {
        if !self.errors.is_empty() {
            return Err(self.errors.iter().take(MAX_ERRORS).cloned().collect());
        }
        let mut logic = self.lower(scope, |lowering| Logic {
            predicates: self.predicates.lower(lowering, |lowering, predicate| {
                let parameters = predicate.parameters.iter().map(|parameter| &parameter.ident);
                lowering.language.enter(Site::of_logic(parameters), &predicate.clauses);
                lowering.predicate(predicate, true)
            }),
            lemmas: self.lemmas.lower(lowering, |lowering, lemma| {
                lowering.language.enter(
                    Site::of_logic(&lemma.parameters),
                    specification::assertions(&lemma.specification),
                );
                lowering.lemma(lemma)
            }),
            specifications: self
                .specifications
                .lower(lowering, specification::lower)
                .into_iter()
                .flatten()
                .collect(),
            types: self
                .specifications
                .lower(lowering, specification::lower_type)
                .into_iter()
                .flatten()
                .collect(),
        })?;
        if !logic.predicates.is_empty() {
            let specified = specification::attached(&logic.specifications, procedures);
            infer_outs(&self.predicates.items, &mut logic.predicates, &specified, &logic.lemmas);
        }
        Ok(logic)
    }
}

fn misplaced(span: Span) -> Diagnostic {
    Diagnostic::new(span, "the preprocessor drops this annotation").with_help(
        "move it out of the directive or the macro's call; \
         in a macro's definition, write a tactic as `__builtin_annot(\"…\");`",
    )
}

fn stray_tactic(span: Span) -> Diagnostic {
    Diagnostic::new(span, "a tactic or an invariant cannot stand here")
        .with_help("put it inside a function, where a statement may stand")
}

fn stated(step: &ProofStep) -> Option<&syntax::Assertion> {
    match step {
        ProofStep::Invariant(syntax::Invariant { assertion, .. })
        | ProofStep::Tactic(Tactic { kind: TacticKind::Assert(_, assertion), .. }) => {
            Some(assertion)
        }
        ProofStep::Tactic(_) => None,
    }
}
