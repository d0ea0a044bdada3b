//! `verify`: compositional symbolic execution in separation logic.
//!
//! For each case of a specification, [`walk`] [produces](produce) the precondition into an empty
//! heap, executes the body, and [consumes](consume) a postcondition on every path. A [call](calls) is
//! replaced by its specification, and a [loop](loops) by its invariant. A step that fails is
//! [retried](retry) after unfolding predicates; if it still fails, [`witness`] looks for a concrete
//! counterexample and [`explain`] words it. [`results`] then checks [`termination`] across units.

mod bindings;
mod calls;
mod consume;
mod cycles;
mod ends;
mod entrance;
mod explain;
mod failure;
mod leftovers;
mod lone;
mod loops;
mod matchable;
mod pattern;
mod plan;
mod predicates;
mod produce;
mod rank;
mod results;
mod retry;
mod rounds;
mod state;
mod tactics;
mod termination;
mod unit;
mod walk;
mod witness;

use gillie_gil::{Diagnostic, Name};

use predicates::{Definition, Predicates};
use termination::Evidence;
use unit::Units;

use crate::budget::Budget;
use crate::code::Code;
use crate::findings::Ledger;
use crate::footprint::{Footprint, Journal};
use crate::{Context, Memory, Options, Outcome, Snapshot, Step, Target};

/// What all the proofs of one program share.
struct Logic<'c> {
    predicates: Predicates<'c>,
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
        definition.source.automatic || !self.respects_manual
    }

    fn definition(&self, cx: &Context, name: &Name) -> Step<&'c Definition<'c>> {
        self.logic
            .predicates
            .get(name)
            .map_or_else(|| cx.unsupported(format!("there is no predicate `{name}`")), Ok)
    }

    fn core_predicate(cx: &Context, name: &Name) -> Step<M::Predicate> {
        let known = M::PREDICATES.iter().find(|known| known.name == name.as_str());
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
        code.program.procedures.iter().filter(|procedure| !procedure.specifications.is_empty());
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
    let logic = Logic {
        predicates: Predicates::new(&code.program).with_types(code, options),
        units: Units::new(code),
        named: tactics::NamedPredicates::new(&code.program),
    };
    results::Run::new(code, &logic, options, targets).outcomes(progress)
}
