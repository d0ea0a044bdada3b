//! `verify`: compositional symbolic execution in separation logic.
//!
//! For each case of a specification, [`walk`] [produces](produce) the precondition into an empty
//! heap, executes the body, and [consumes](consume) a postcondition on every path. A [call](calls) is
//! replaced by its specification, and a [loop](loops) by its invariant. A step that fails is
//! [retried](retry) after unfolding predicates; if it still fails, [`witness`] looks for a concrete
//! counterexample and [`explain`] words it. [`results`] then checks [`termination`] across units.
//!
//! Beside memory and predicates a path may hold [`loans`], [`wands`], the [`ranges`] of an `each`, and
//! specifications of [`pointers`]. Pure [`functions`] are checked before any proof.

mod bindings;
mod calls;
mod consume;
mod cycles;
mod ends;
mod entrance;
mod explain;
mod failure;
mod functions;
mod held;
mod hints;
mod leftovers;
mod loans;
mod lone;
mod loops;
mod matchable;
mod pattern;
mod plan;
mod pointers;
mod predicates;
mod produce;
mod ranges;
mod rank;
mod results;
mod retry;
mod rounds;
mod shapes;
mod state;
mod tactics;
mod termination;
mod unit;
mod walk;
mod wands;
mod witness;

use gillie_gil::{ConjunctKind, Diagnostic};
use gillie_solver::Path;

use functions::Functions;
use predicates::{Definition, Predicates};
use shapes::Shapes;
use termination::Evidence;
use unit::Units;

use crate::budget::Budget;
use crate::code::Code;
use crate::context::Purpose;
use crate::findings::Ledger;
use crate::footprint::{Footprint, Journal};
use crate::{Context, Memory, Options, Outcome, Snapshot, Step, Target};

/// What all the proofs of one program share.
struct Logic<'c> {
    predicates: Predicates<'c>,
    shapes: &'c Shapes,
    functions: Functions,
    units: Units<'c>,
    named: tactics::NamedPredicates,
}

/// Proves one case of one specification.
struct Prover<'c, M: Memory> {
    code: &'c Code<M>,
    logic: &'c Logic<'c>,
    options: &'c Options,
    budget: Budget<'c>,
    journal: &'c Journal,
    /// Whether predicates that the user folds by hand are left alone.
    respects_manual: bool,
}

/// All that was found about one procedure or lemma, but for whether it ends.
#[derive(Default)]
struct Proved {
    ledger: Ledger,
    evidence: Evidence,
    states: Vec<Snapshot>,
    footprint: Footprint,
}

impl<'c, M: Memory> Prover<'c, M> {
    fn is_automatic(&self, definition: &Definition<'_>) -> bool {
        !definition.source.is_abstract && (definition.source.automatic || !self.respects_manual)
    }

    fn definition(&self, cx: &Context, instance: &ConjunctKind) -> Step<&'c Definition<'c>> {
        let found = self.logic.predicates.instance(instance);
        found.map_or_else(|| cx.unsupported("there is no such predicate"), |(it, _)| Ok(it))
    }

    /// A path of a proof, or of a counterexample, that knows nothing yet.
    fn context(&self, purpose: Purpose) -> Context {
        let mut cx =
            Context::new(Path::new(self.options.solver.clone(), self.budget.deadline), purpose);
        cx.functions.clone_from(&self.logic.functions.table);
        cx
    }

    fn core_predicate(cx: &Context, name: &str) -> Step<M::Predicate> {
        let known = M::PREDICATES.iter().find(|known| known.name == name);
        known.map_or_else(
            || cx.unsupported(format!("the memory model has no `{name}`")),
            |known| Ok(known.id),
        )
    }
}

pub(crate) fn targets<M: Memory>(code: &Code<M>) -> Result<Vec<Target>, Vec<Diagnostic>> {
    let errors = matchable::check(&code.program);
    if !errors.is_empty() {
        return Err(errors);
    }
    let specified =
        code.program.procedures.iter().filter(|it| !it.specifications.is_empty() && !it.is_type());
    let lemmas = code.program.lemmas.iter().map(|lemma| Target {
        name: lemma.name.clone(),
        span: lemma.span,
        is_lemma: true,
    });
    let mut targets: Vec<_> = lemmas
        .chain(specified.map(|it| Target { span: unit::place_of(it), ..Target::of_procedure(it) }))
        .collect();
    if targets.windows(2).all(|pair| pair[0].span.file == pair[1].span.file) {
        targets.sort_by_key(|target| target.span.start);
    }
    Ok(targets)
}

pub(crate) fn verify<M: Memory>(
    code: &Code<M>,
    targets: &[Target],
    options: &Options,
    progress: &(dyn Fn(&Outcome) + Sync),
) -> Vec<Outcome> {
    let (shapes, functions) = (&Shapes::new(&code.program), Functions::new(code, options));
    let logic = Logic {
        predicates: Predicates::new(&code.program, &shapes.tokens)
            .with_types(code, &functions, options),
        shapes,
        functions,
        units: Units::new(code),
        named: tactics::NamedPredicates::new(&code.program),
    };
    results::Run::new(code, &logic, options, targets).outcomes(progress)
}
