//! Begins a round of a procedure, a lemma or a loop.
//!
//! The caller consumes the precondition or invariant, and the round produces it. On the way in, its
//! measures are compared with those of the round before, which is the evidence for termination.

use gillie_gil::{Assertion, Domain, Expr, Type};
use gillie_solver::Term;

use super::Prover;
use super::bindings::Bindings;
use super::consume::Matched;
use super::failure::{Attempt, Failure, Why, all_of, first_success, unsupported};
use super::produce::Origin;
use super::retry::{BRIEF, PATIENT};
use super::rounds::Start;
use super::state::Proof;
use super::termination::{Descents, Measure};
use crate::context::Aliasing;
use crate::ending::PathEnd;
use crate::stop::Reason;
use crate::{Fault, Memory, Step};

/// A path at the beginning of a round, with the variables of the assertion that it began with.
pub(super) type Begun<'c, M> = (Proof<'c, M>, Bindings, Start<'c>);

/// One side of a step: its value, or how it ends at a fault that `--allow` names.
pub(super) type Side<'c, M, T> = (Proof<'c, M>, Result<T, PathEnd>);

/// An assertion that a path must hand over to begin a round.
pub(super) struct Entrance<'c> {
    pub(super) assertion: &'c Assertion,
    pub(super) variant: Option<&'c Expr>,
    pub(super) bindings: Bindings,
}

/// A path that has handed over one of several entrances, which is given by its index.
pub(super) struct Entered<'c, M: Memory> {
    pub(super) matched: Matched<'c, M>,
    pub(super) index: usize,
    pub(super) descents: Descents,
}

impl<'c, M: Memory> Prover<'c, M> {
    /// Produces the assertion that a round begins with, and notes its measures.
    pub(super) fn begin_round(
        &self,
        mut proof: Proof<'c, M>,
        entrance: Entrance<'c>,
    ) -> Attempt<'c, M, Begun<'c, M>> {
        let Entrance { assertion, variant, bindings } = entrance;
        let first_root = proof.next_root;
        proof.next_root += assertion.conjuncts.len();
        let paths = self.produce(proof, bindings, assertion, Origin::Roots(first_root))?;
        let started = paths.into_iter().map(|(mut proof, bindings)| {
            let variant = variant
                .and_then(|variant| bindings.value(self.code, &mut proof.run.cx, variant).ok());
            proof.set_scope(&bindings);
            (proof, bindings, Start { assertion, first_root, variant })
        });
        Ok(started.collect())
    }

    /// Hands over the first of the entrances that holds, and finds what is smaller than at `start`.
    pub(super) fn enter(
        &self,
        proof: Proof<'c, M>,
        entrances: &[Entrance<'c>],
        start: Option<&Start<'c>>,
    ) -> Attempt<'c, M, Entered<'c, M>> {
        let attempt = |proof: Proof<'c, M>, insists: bool| {
            let alternatives = entrances.iter().enumerate().map(|(index, entrance)| {
                all_of(
                    self.consume(proof.clone(), &entrance.bindings, entrance.assertion)?,
                    |mut matched| {
                        let mut descents = start
                            .map(|start| lower_predicates(start, entrance, &matched))
                            .unwrap_or_default();
                        if let Some(smaller) = start.and_then(|start| {
                            self.variant_is_smaller(start, entrance, &mut matched)
                        }) {
                            if matched.proof.run.cx.proves(&smaller) {
                                descents.insert((Measure::Variant, Measure::Variant));
                            } else if insists {
                                return Err(Failure::new(matched.proof, Why::Unproved(smaller)));
                            }
                        }
                        Ok(vec![Entered { matched, index, descents }])
                    },
                )
            });
            first_success(alternatives).unwrap_or_else(|| {
                Err(Failure::new(proof.clone(), unsupported("this has no specification")))
            })
        };
        let mut entered = self.persist(proof.clone(), PATIENT, &|proof| attempt(proof, false))?;
        let lacks_variant = |entered: &Entered<'c, M>| {
            entrances[entered.index].variant.is_some()
                && !entered.descents.contains(&(Measure::Variant, Measure::Variant))
        };
        if start.is_some_and(|start| start.variant.is_some()) && entered.iter().any(lacks_variant) {
            entered = self.persist(proof, BRIEF, &|proof| attempt(proof, true)).unwrap_or(entered);
        }
        entered
            .iter_mut()
            .for_each(|entered| entered.matched.proof.run.cx.aliasing = Aliasing::OnlyIfProved);
        Ok(entered)
    }

    fn variant_is_smaller(
        &self,
        start: &Start<'c>,
        entrance: &Entrance<'c>,
        matched: &mut Matched<'c, M>,
    ) -> Option<Term> {
        let (old, old_defined) = start.variant.clone()?;
        let (new, new_defined) =
            matched.bindings.value(self.code, &mut matched.proof.run.cx, entrance.variant?).ok()?;
        let integers = [old.has_type(Type::Int), new.has_type(Type::Int), old_defined, new_defined];
        let (old, new) = (old.cast(Type::Int), new.cast(Type::Int));
        Some(Term::all(integers.into_iter().chain([Term::Int(0).less_equal(&old), new.less(&old)])))
    }

    /// Proves that values are initialised and lie in their domains.
    pub(super) fn admit(
        &self,
        proof: Proof<'c, M>,
        values: &[(Term, Domain)],
    ) -> Attempt<'c, M, Side<'c, M, Vec<Term>>> {
        let admitted = |proof: &mut Proof<'c, M>| -> Step<Vec<Term>> {
            let cx = &mut proof.run.cx;
            let checked = values.iter().map(|(value, domain)| {
                let value = cx.initialised(value)?;
                match domain {
                    Domain::Of(wanted) => {
                        cx.require(&value.has_type(*wanted), || Fault::ill_typed(&value, *wanted))?
                    }
                    Domain::Data => {
                        return cx
                            .unsupported("a specified procedure cannot limit a value to data");
                    }
                    Domain::Any => {}
                }
                Ok(value)
            });
            checked.collect()
        };
        self.persist(proof, PATIENT, &|proof| self.on_every_side(proof, admitted))
    }

    /// Makes a step on every side of its forks, and fails if it does on a side that is possible.
    pub(super) fn on_every_side<T>(
        &self,
        proof: Proof<'c, M>,
        step: impl Fn(&mut Proof<'c, M>) -> Step<T>,
    ) -> Attempt<'c, M, Side<'c, M, T>> {
        all_of(proof.each_side(step), |(mut proof, end)| match end {
            Ok(value) => Ok(vec![(proof, Ok(value))]),
            Err(_) if !proof.run.cx.path_is_possible() => Ok(Vec::new()),
            Err(Reason::Fault(fault))
                if !fault.kind.is_gap() && self.options.allow.contains(&fault.kind) =>
            {
                let end = PathEnd::Allowed(fault.kind, proof.run.place_of(&fault));
                Ok(vec![(proof, Err(end))])
            }
            Err(reason) => Err(Failure::new(proof, Why::of_reason(reason))),
        })
    }
}

fn lower_predicates<'c, M: Memory>(
    start: &Start<'c>,
    entrance: &Entrance<'c>,
    matched: &Matched<'c, M>,
) -> Descents {
    let mut descents = Descents::new();
    for (conjunct, source) in &matched.instances {
        let next =
            entrance.assertion.conjuncts.iter().position(|other| std::ptr::eq(other, *conjunct));
        let Some((next, rank)) = next.zip(source.rank) else { continue };
        for (index, root) in start.assertion.conjuncts.iter().enumerate() {
            if root.kind.instance().is_some()
                && rank.is_below(start.first_root + index, &matched.proof.heights)
            {
                descents.insert((Measure::Predicate(index), Measure::Predicate(next)));
            }
        }
    }
    descents
}
