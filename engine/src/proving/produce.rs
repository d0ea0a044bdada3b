//! Adds what an assertion says to a path.

use gillie_gil::{Assertion, Binary, Conjunct, ConjunctKind, Domain, Expr, ExprKind, Unary};
use gillie_solver::Term;

use super::Prover;
use super::bindings::{Bindings, Key, free_variables};
use super::failure::{Attempt, Failure, Why, all_of};
use super::predicates::Instance;
use super::rank::{Rank, Root};
use super::state::Proof;
use crate::stop::Reason;
use crate::{Memory, Step};

/// Where the predicates in a produced assertion come from.
#[derive(Clone, Copy)]
pub(super) enum Origin {
    Unknown,
    /// Each is a root, numbered by its conjunct from this one.
    Roots(Root),
    Inside {
        rank: Option<Rank>,
        generation: u32,
    },
}

/// Types come first, so that later conjuncts are evaluated at their simplest.
fn turn(conjunct: &Conjunct) -> u8 {
    match &conjunct.kind {
        ConjunctKind::Pure(Expr { kind: ExprKind::Unary(Unary::HasType(_), _), .. }) => 0,
        ConjunctKind::Pure(Expr { kind: ExprKind::Binary(Binary::Equal, left, right), .. })
            if left.operands().chain(right.operands()).next().is_none() =>
        {
            1
        }
        ConjunctKind::Core { .. } => 2,
        ConjunctKind::Predicate { .. } => 3,
        ConjunctKind::Pure(Expr { kind: ExprKind::Forall(..), .. }) => 5,
        ConjunctKind::Pure(_) => 4,
    }
}

impl<'c, M: Memory> Prover<'c, M> {
    /// The possible paths on which the assertion holds too. Unbound variables become symbols.
    pub(super) fn produce(
        &self,
        proof: Proof<'c, M>,
        bindings: Bindings,
        assertion: &'c Assertion,
        origin: Origin,
    ) -> Attempt<'c, M, (Proof<'c, M>, Bindings)> {
        let mut conjuncts: Vec<_> = assertion.conjuncts.iter().enumerate().collect();
        conjuncts.sort_by_key(|(_, conjunct)| turn(conjunct));
        let mut paths = vec![(proof, bindings)];
        for (index, conjunct) in conjuncts {
            paths = all_of(paths, |(mut proof, mut bindings)| {
                self.introduce(&mut proof, &mut bindings, conjunct);
                let sides =
                    proof.each_side(|proof| self.add(proof, &bindings, conjunct, index, origin));
                all_of(sides, |(proof, end)| match end {
                    Ok(()) => Ok(vec![(proof, bindings.clone())]),
                    // An ill-typed conjunct is false. A clash with the memory has vanished already.
                    Err(Reason::Fault(fault)) if !fault.kind.is_gap() => Ok(Vec::new()),
                    Err(reason) => Err(Failure::new(proof, Why::of_reason(reason))),
                })
            })?;
        }
        paths.retain_mut(|(proof, _)| proof.run.cx.path_is_possible());
        Ok(paths)
    }

    /// Gives the unbound variables of a conjunct their values.
    fn introduce(&self, proof: &mut Proof<'c, M>, bindings: &mut Bindings, conjunct: &Conjunct) {
        if let Some(Expr { kind: ExprKind::Binary(Binary::Equal, left, right), .. }) =
            conjunct.kind.formula()
        {
            for (variable, source) in [(left, right), (right, left)] {
                if let Some(key) =
                    Key::of(variable).filter(|key| !bindings.has(key) && bindings.cover(source))
                    && let Ok((value, _)) = bindings.value(self.code, &mut proof.run.cx, source)
                {
                    bindings.bind(key, value);
                }
            }
        }
        for (key, _) in conjunct.kind.operands().flat_map(free_variables) {
            if !bindings.has(&key) {
                let symbol = proof.fresh(Domain::Any, key.name());
                bindings.bind(key, symbol);
            }
        }
    }

    fn add(
        &self,
        proof: &mut Proof<'c, M>,
        bindings: &Bindings,
        conjunct: &'c Conjunct,
        index: usize,
        origin: Origin,
    ) -> Step<()> {
        if let Some(formula) = conjunct.kind.formula() {
            let fact = bindings.truth(self.code, &mut proof.run.cx, formula)?;
            return proof.assume(&fact);
        }
        let cx = &mut proof.run.cx;
        let mut values = Vec::new();
        for operand in conjunct.kind.operands() {
            let (value, defined) = bindings.value(self.code, cx, operand)?;
            cx.assume(&defined)?;
            values.push(cx.simplify(&value));
        }
        match &conjunct.kind {
            ConjunctKind::Core { name, ins, .. } => {
                let (ins, outs) = values.split_at(ins.len());
                let predicate = Self::core_predicate(cx, name)?;
                proof.run.memory.produce(cx, predicate, ins, outs)
            }
            ConjunctKind::Predicate { name, .. } => {
                let definition = self.definition(cx, name)?;
                cx.assume(
                    &Term::Bool(definition.types.is_some()).and(&definition.typing(&values)),
                )?;
                let (rank, generation) = match origin {
                    Origin::Unknown => (None, 0),
                    Origin::Roots(first) => (Some(Rank::root(first + index)), 0),
                    Origin::Inside { rank, generation } => {
                        (rank.and_then(|rank| rank.unfolded(&mut proof.heights)), generation + 1)
                    }
                };
                proof.folded.push(Instance {
                    definition,
                    arguments: values,
                    rank,
                    generation,
                    opened: false,
                });
                Ok(())
            }
            ConjunctKind::Pure(_) => Ok(()),
        }
    }

    /// Replaces a held instance by each of its clauses that is possible, with that clause's variables.
    pub(super) fn unfold(
        &self,
        mut proof: Proof<'c, M>,
        index: usize,
    ) -> Attempt<'c, M, (Proof<'c, M>, Bindings)> {
        let instance = proof.folded[index].clone();
        if instance.definition.pure {
            proof.folded[index].opened = true;
        } else {
            proof.folded.remove(index);
        }
        let bindings =
            Bindings::of_parameters(instance.definition.parameters(), &instance.arguments);
        let origin = Origin::Inside { rank: instance.rank, generation: instance.generation };
        all_of(&instance.definition.source.clauses, |clause| {
            self.produce(proof.clone(), bindings.clone(), clause, origin)
        })
    }
}
