//! `verify`: produce the precondition, execute, consume the postcondition.

mod bindings;
mod calls;
mod consume;
mod explain;
mod failure;
mod leftovers;
mod loops;
mod matchable;
mod pattern;
mod plan;
mod predicates;
mod produce;
mod rank;
mod retry;
mod state;
mod tactics;
mod termination;
mod unit;
mod walk;
mod witness;

use std::cell::RefCell;
use std::sync::OnceLock;

use gillie_gil::{Diagnostic, Kind, Name, Span};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use predicates::{Definition, Predicates};
use termination::Evidence;
use unit::{Unit, Units};

use crate::budget::Budget;
use crate::code::Code;
use crate::execution::Trail;
use crate::findings::Ledger;
use crate::{Analysis, Context, Finding, Memory, Options, Outcome, Snapshot, Step, Target};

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
    /// Whether predicates that the user folds by hand are left alone.
    respects_manual: bool,
    /// The faults at which `--allow` ended a path.
    allowed: RefCell<FxHashSet<(Kind, Span)>>,
}

/// All that was found about one procedure or lemma, but for whether it ends.
#[derive(Default)]
struct Proved {
    ledger: Ledger,
    evidence: Evidence,
    states: Vec<Snapshot>,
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
    let specified = code
        .program
        .procedures
        .iter()
        .filter(|procedure| !procedure.library && !procedure.specifications.is_empty());
    let lemmas = code.program.lemmas.iter().map(|lemma| Target {
        name: lemma.name.clone(),
        span: lemma.span,
        is_lemma: true,
    });
    let mut targets: Vec<_> =
        lemmas.chain(specified.map(|procedure| Target::of_procedure(procedure))).collect();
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
    // Whether one unit ends may depend on the proofs of others, which are made once.
    let proofs: Vec<OnceLock<Proved>> = (0..logic.units.count()).map(|_| OnceLock::new()).collect();
    let proved = |unit: Unit| {
        proofs[unit].get_or_init(|| {
            let budget = Budget::start(options, Budget::USUAL);
            walk::prove(
                &Prover {
                    code,
                    logic: &logic,
                    options,
                    budget,
                    respects_manual: true,
                    allowed: RefCell::default(),
                },
                unit,
            )
        })
    };
    let outcomes = targets.par_iter().with_max_len(1).map(|target| {
        let Some(unit) = logic.units.find(target) else { return Outcome::of_unknown(Analysis::Verify, target, options) };
        let Proved { ledger, states, .. } = proved(unit);
        let mut ledger = ledger.clone();
        for finding in termination::check(&logic.units, unit, &|unit| &proved(unit).evidence) {
            ledger.add(&Trail::default(), finding);
        }
        for (name, span) in logic.units.cases(unit).iter().flat_map(|case| &case.unbound_names) {
            let name = name.in_source();
            let message = format!("`{name}` is neither a parameter nor `ret`, so here it stands for any value that fits");
            let notes = vec![format!("for a value of the precondition, write `#{name}`; for the result, `ret`").into()];
            ledger.add(&Trail::default(), Finding { notes, ..Finding::new(Kind::UnboundName, *span, message.into()) });
        }
        Outcome { states: states.clone(), ..ledger.outcome(Analysis::Verify, target, options) }
    });
    outcomes.inspect(|outcome| progress(outcome)).collect()
}
