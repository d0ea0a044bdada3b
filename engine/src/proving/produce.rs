//! Adds what an assertion says to a path.

use gillie_gil::{
    Assertion, Binary, Conjunct, ConjunctKind, Domain, Expr, ExprKind, Kind, Type, Unary,
};
use gillie_solver::Term;

use super::Prover;
use super::bindings::{Bindings, Key, free_variables};
use super::failure::{Attempt, Failure, Why, all_of};
use super::predicates::Instance;
use super::rank::{Rank, Root};
use super::shapes::whole_lists;
use super::state::Proof;
use crate::stop::Reason;
use crate::{Context, Fault, Memory, Step, sentence};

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
        ConjunctKind::Predicate { .. } | ConjunctKind::Wand(_) | ConjunctKind::Implements(_) => 3,
        // A loan learns that it is apart from all that is owned by then.
        ConjunctKind::Loan(_) => 4,
        ConjunctKind::Pure(Expr { kind: ExprKind::Forall(..), .. }) => 6,
        ConjunctKind::Pure(_) | ConjunctKind::Given(_) => 5,
        // What is still unknown by then has a value of its own for each element.
        ConjunctKind::Each(_) => 7,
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
        let whole = whole_lists(assertion.conjuncts.iter(), |key| bindings.has(key));
        let mut paths = vec![(proof, bindings)];
        for (index, conjunct) in conjuncts {
            paths = all_of(paths, |(mut proof, mut bindings)| {
                match &conjunct.kind {
                    ConjunctKind::Loan(lent) => return self.borrow(proof, bindings, lent),
                    ConjunctKind::Each(each) => return self.produce_each(proof, bindings, each),
                    _ => self.introduce(&mut proof, &mut bindings, conjunct),
                }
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
        paths.retain_mut(|(proof, bindings)| {
            let cx = &mut proof.run.cx;
            let is_whole = |(list, _, length): &(Key, _, &Expr)| {
                let fact = self.has_length(cx, bindings, list, length);
                fact.is_none_or(|fact| cx.assume(&fact).is_ok())
            };
            whole.iter().all(is_whole) && cx.path_is_possible()
        });
        Ok(paths)
    }

    /// That a list which is learnt whole has this length, or none if that is negative.
    pub(super) fn has_length(
        &self,
        cx: &mut Context,
        bindings: &Bindings,
        list: &Key,
        length: &Expr,
    ) -> Option<Term> {
        let length = bindings.value(self.code, cx, length).ok()?.0.cast(Type::Int);
        let length = cx.simplify(&length.less(&Term::Int(0)).ite(&Term::Int(0), &length));
        Some(bindings.get(list)?.len().equals(&length))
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
                let predicate = Self::core_predicate(cx, name.as_str())?;
                proof.run.memory.produce(cx, predicate, ins, outs)
            }
            ConjunctKind::Implements(_) => self.assume_implements(proof, &values[0], &values[1]),
            ConjunctKind::Predicate { .. } | ConjunctKind::Wand(_) => {
                let definition = self.definition(cx, &conjunct.kind)?;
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
                let loan = proof.view.filter(|_| !definition.pure);
                proof.folded.push(Instance {
                    rank,
                    generation,
                    loan,
                    ..Instance::new(definition, values)
                });
                Ok(())
            }
            ConjunctKind::Pure(_)
            | ConjunctKind::Given(_)
            | ConjunctKind::Loan(_)
            | ConjunctKind::Each(_) => Ok(()),
        }
    }

    /// Replaces a held instance by each of its clauses that is possible, with that clause's variables.
    pub(super) fn unfold(
        &self,
        mut proof: Proof<'c, M>,
        index: usize,
    ) -> Attempt<'c, M, (Proof<'c, M>, Bindings)> {
        let instance = proof.folded[index].clone();
        if instance.definition.source.is_abstract {
            let message = sentence!["it is abstract, so it has no clauses to unfold to"];
            return Err(Failure::new(proof, Why::Fault(Fault::new(Kind::Tactic, message))));
        }
        if instance.definition.pure {
            proof.folded[index].opened = true;
        } else {
            proof.folded.remove(index);
        }
        let bindings =
            Bindings::of_parameters(instance.definition.parameters(), &instance.arguments);
        let origin = Origin::Inside { rank: instance.rank, generation: instance.generation };
        proof.in_view(instance.loan, |proof| {
            all_of(&instance.definition.source.clauses, |clause| {
                self.produce(proof.clone(), bindings.clone(), clause, origin)
            })
        })
    }
}
