//! Takes what an assertion says out of a path.
//!
//! It is a backtracking search. The conjuncts are taken in the order of the [plan](super::plan). A
//! formula must be entailed, a core predicate is consumed by the memory model, and a predicate is
//! matched with a held instance or else folded from one of its clauses. Outs are learnt by
//! [unification](super::pattern), and each guess is then proved, so a wrong guess can only fail.

use gillie_gil::{Assertion, Conjunct, ConjunctKind, Expr, Name, Wand};
use gillie_solver::Term;

use super::Prover;
use super::bindings::{Bindings, Key};
use super::failure::{Attempt, Failure, Why, all_of, first_success};
use super::pattern::{Learner, learn, learn_from_formula};
use super::plan::{Known, Move, plan};
use super::predicates::Definition;
use super::rank::Rank;
use super::shapes::whole_lists;
use super::state::Proof;
use crate::Memory;
use crate::chain::Chain;

/// How many folds may follow each other without taking any memory: first in a quick search, and
/// then, if that was cut short, in a patient one.
const STALLS: [u32; 2] = [4, 256];
/// How many choices one search may make, beyond one for each thing that it takes.
const CHOICES: u32 = 3000;

/// A path on which an assertion was matched.
#[derive(Clone)]
pub(super) struct Matched<'c, M: Memory> {
    pub(super) proof: Proof<'c, M>,
    pub(super) bindings: Bindings,
    /// How each predicate conjunct of the assertion was matched.
    pub(super) instances: Vec<(&'c Conjunct, Source)>,
}

#[derive(Clone)]
pub(super) struct Source {
    pub(super) rank: Option<Rank>,
    pub(super) arguments: Vec<Term>,
    /// The variables of the clause, if it was folded.
    pub(super) clause: Option<Bindings>,
}

#[derive(Clone)]
enum Goal<'c> {
    Move(Move<'c>),
    /// A list that an `each` learns whole has this length.
    Whole(Key, &'c Conjunct, &'c Expr),
    /// The clause of the innermost fold is matched.
    Close,
}

/// A fold that is under way.
#[derive(Clone)]
struct Fold<'c> {
    conjunct: &'c Conjunct,
    definition: &'c Definition<'c>,
    outer_bindings: Bindings,
    outer_instances: Vec<(&'c Conjunct, Source)>,
}

#[derive(Clone)]
struct Partial<'c, M: Memory> {
    matched: Matched<'c, M>,
    goals: Chain<Goal<'c>>,
    folds: Chain<Fold<'c>>,
    stalls: u32,
    progress: (u32, u32),
}

impl<'c, M: Memory> Partial<'c, M> {
    fn fail(self, conjunct: Option<&'c Conjunct>, why: Why<'c>) -> Box<Failure<'c, M>> {
        let mut conjuncts: Vec<_> =
            conjunct.into_iter().chain(self.folds.iter().map(|fold| fold.conjunct)).collect();
        conjuncts.reverse();
        let outermost = self.folds.iter().last().map(|fold| fold.outer_bindings.clone());
        let mut failure = Failure::new(self.matched.proof, why);
        (failure.conjuncts, failure.progress) = (conjuncts, self.progress);
        failure.bindings = outermost.unwrap_or(self.matched.bindings);
        failure
    }

    fn advance(&mut self) {
        self.progress = match self.folds.iter().next() {
            None => (self.progress.0 + 1, 0),
            Some(_) => (self.progress.0, self.progress.1 + 1),
        };
    }
}

struct Search<'p, 'c, M: Memory> {
    prover: &'p Prover<'c, M>,
    most_stalls: u32,
    choices: std::cell::Cell<u32>,
    /// The conjunct of a `fold`, which no held instance may match.
    must_fold: Option<&'c Conjunct>,
}

impl<'c, M: Memory> Prover<'c, M> {
    pub(super) fn consume(
        &self,
        proof: Proof<'c, M>,
        bindings: &Bindings,
        assertion: &'c Assertion,
    ) -> Attempt<'c, M, Matched<'c, M>> {
        self.search(proof, bindings, &Vec::from_iter(&assertion.conjuncts), None)
    }

    /// As [`Prover::consume`], on some of an assertion's conjuncts.
    pub(super) fn consume_some(
        &self,
        proof: Proof<'c, M>,
        bindings: &Bindings,
        conjuncts: &[&'c Conjunct],
    ) -> Attempt<'c, M, Matched<'c, M>> {
        self.search(proof, bindings, conjuncts, None)
    }

    /// As [`Prover::consume`] on an assertion of one predicate, which is folded and not looked for.
    pub(super) fn consume_clause(
        &self,
        proof: Proof<'c, M>,
        bindings: &Bindings,
        assertion: &'c Assertion,
    ) -> Attempt<'c, M, Matched<'c, M>> {
        self.search(
            proof,
            bindings,
            &Vec::from_iter(&assertion.conjuncts),
            assertion.conjuncts.first(),
        )
    }

    fn search(
        &self,
        mut proof: Proof<'c, M>,
        bindings: &Bindings,
        conjuncts: &[&'c Conjunct],
        must_fold: Option<&'c Conjunct>,
    ) -> Attempt<'c, M, Matched<'c, M>> {
        let must_restore = proof.set_variables_aside();
        let matched = Matched { proof, bindings: bindings.clone(), instances: Vec::new() };
        let start = Partial {
            matched,
            goals: Chain::default(),
            folds: Chain::default(),
            stalls: 0,
            progress: (0, 0),
        };
        let attempt = |most_stalls| {
            Search { prover: self, most_stalls, choices: CHOICES.into(), must_fold }
                .begin(start.clone(), conjuncts)
        };
        let mut found = attempt(STALLS[0])
            .or_else(|failure| if failure.limited { attempt(STALLS[1]) } else { Err(failure) });
        match &mut found {
            Ok(all) if must_restore => all.iter_mut().for_each(|it| it.proof.restore_variables()),
            Err(failure) if must_restore => failure.proof.restore_variables(),
            _ => {}
        }
        found.map_err(|failure| Box::new(Failure { siblings: conjuncts.to_vec(), ..*failure }))
    }

    /// The values of expressions that must all be defined.
    pub(super) fn defined_values<'e>(
        &self,
        proof: &mut Proof<'c, M>,
        bindings: &Bindings,
        exprs: impl IntoIterator<Item = &'e Expr>,
    ) -> Result<Vec<Term>, Why<'c>> {
        let cx = &mut proof.run.cx;
        let values = exprs.into_iter().map(|expr| {
            let (value, defined) =
                bindings.value(self.code, cx, expr).map_err(|stop| Why::of_reason(*stop.0))?;
            if cx.proves(&defined) { Ok(cx.simplify(&value)) } else { Err(Why::Undefined(defined)) }
        });
        values.collect()
    }
}

impl<'c, M: Memory> Search<'_, 'c, M> {
    fn begin(
        &self,
        mut partial: Partial<'c, M>,
        conjuncts: &[&'c Conjunct],
    ) -> Attempt<'c, M, Matched<'c, M>> {
        let is_known = |key: &Key| partial.matched.bindings.has(key);
        let whole = whole_lists(conjuncts.iter().copied(), is_known);
        let mut moves =
            match plan(conjuncts, &self.prover.logic.predicates, &mut Known::new(&is_known)) {
                Ok(moves) => moves,
                Err((key, span)) => return Err(partial.fail(None, Why::Undetermined(key, span))),
            };
        // A loan must be held beside all that is taken, so one that came early is looked for again.
        let is_loan = |next: &Move<'c>| matches!(next, Move::Match(it) if matches!(it.kind, ConjunctKind::Loan(_)));
        let takes = |next: &Move<'c>| {
            !is_loan(next) && matches!(next, Move::Match(it) if it.kind.formula().is_none())
        };
        let early = &moves[..moves.iter().rposition(takes).unwrap_or(0)];
        moves.extend(early.iter().copied().filter(is_loan).collect::<Vec<_>>());
        whole.into_iter().for_each(|(list, conjunct, length)| {
            partial.goals.push(Goal::Whole(list, conjunct, length))
        });
        moves.into_iter().rev().for_each(|next| partial.goals.push(Goal::Move(next)));
        self.solve(partial)
    }

    fn solve(&self, mut partial: Partial<'c, M>) -> Attempt<'c, M, Matched<'c, M>> {
        while let Some(goal) = partial.goals.pop() {
            let Matched { proof, bindings, .. } = &mut partial.matched;
            let (conjunct, result) = match goal {
                Goal::Close => match self.close(&mut partial) {
                    Some(closed) => closed,
                    None => continue,
                },
                Goal::Whole(list, conjunct, length) => {
                    let cx = &mut proof.run.cx;
                    let fact = self
                        .prover
                        .has_length(cx, bindings, &list, length)
                        .unwrap_or(Term::Bool(false));
                    (conjunct, if cx.proves(&fact) { Ok(()) } else { Err(Why::Unproved(fact)) })
                }
                Goal::Move(Move::Learn(formula)) => {
                    learn_from_formula(
                        &mut Learner { bindings, code: self.prover.code, cx: &mut proof.run.cx },
                        formula,
                    );
                    continue;
                }
                Goal::Move(Move::Match(conjunct)) => match &conjunct.kind {
                    ConjunctKind::Pure(formula) => (conjunct, self.check(proof, bindings, formula)),
                    ConjunctKind::Given(_) => (conjunct, Ok(())),
                    ConjunctKind::Predicate { arguments, .. }
                    | ConjunctKind::Wand(Wand { arguments, .. }) => {
                        return self.predicate(partial, conjunct, arguments);
                    }
                    ConjunctKind::Loan(lent) => {
                        let found = self.prover.lend(proof.clone(), bindings, lent);
                        let found = found
                            .map(|all| all.into_iter().map(|it| (it.proof, it.bindings)).collect());
                        return self.go_on(partial, conjunct, found);
                    }
                    ConjunctKind::Each(each) => {
                        let found = self.prover.consume_each(proof.clone(), bindings, each);
                        return self.go_on(partial, conjunct, found);
                    }
                    ConjunctKind::Implements(pointers) => {
                        let found = match self.prover.defined_values(proof, bindings, &pointers[..])
                        {
                            Ok(values) => {
                                self.prover.prove_implements(proof.clone(), &values[0], &values[1])
                            }
                            Err(why) => Err(Failure::new(proof.clone(), why)),
                        };
                        let found = found
                            .map(|all| all.into_iter().map(|it| (it, bindings.clone())).collect());
                        return self.go_on(partial, conjunct, found);
                    }
                    ConjunctKind::Core { name, ins, outs } => {
                        let mut sides = self.take(partial, conjunct, name, ins, outs)?;
                        match sides.pop() {
                            Some(only) if sides.is_empty() => partial = only,
                            last => {
                                return all_of(sides.into_iter().chain(last), |side| {
                                    self.solve(side)
                                });
                            }
                        }
                        continue;
                    }
                },
            };
            match result {
                Ok(()) => partial.advance(),
                Err(why) => return Err(partial.fail(Some(conjunct), why)),
            }
        }
        Ok(vec![partial.matched])
    }

    /// Goes on after a conjunct that had a search of its own.
    fn go_on(
        &self,
        mut partial: Partial<'c, M>,
        conjunct: &'c Conjunct,
        found: Attempt<'c, M, (Proof<'c, M>, Bindings)>,
    ) -> Attempt<'c, M, Matched<'c, M>> {
        let paths = found.map_err(|inner| {
            let outer = partial.clone().fail(Some(conjunct), inner.why.clone());
            let conjuncts =
                [&outer.conjuncts[..], inner.conjuncts.get(1..).unwrap_or_default()].concat();
            Box::new(Failure {
                conjuncts,
                bindings: outer.bindings,
                progress: outer.progress,
                ..*inner
            })
        })?;
        partial.advance();
        // It may hide a predicate of any height.
        let hidden = Source { rank: None, arguments: Vec::new(), clause: None };
        partial
            .matched
            .instances
            .extend((!conjunct.kind.inner().is_empty()).then_some((conjunct, hidden)));
        all_of(paths, |(proof, bindings)| {
            let matched = Matched { proof, bindings, instances: partial.matched.instances.clone() };
            self.solve(Partial {
                matched,
                goals: partial.goals.clone(),
                folds: partial.folds.clone(),
                ..partial
            })
        })
    }

    fn check(
        &self,
        proof: &mut Proof<'c, M>,
        bindings: &Bindings,
        formula: &Expr,
    ) -> Result<(), Why<'c>> {
        let cx = &mut proof.run.cx;
        let truth = bindings
            .truth(self.prover.code, cx, formula)
            .map_err(|stop| Why::of_reason(*stop.0))?;
        if cx.proves(&truth) {
            return Ok(());
        }
        let value = self.prover.defined_values(proof, bindings, [formula])?;
        Err(Why::Unproved(if value[0].sort() == Some(gillie_gil::Type::Bool) {
            value[0].clone()
        } else {
            truth
        }))
    }

    /// Learns the variables of `patterns` from `values`, and proves that they are equal.
    fn equate(
        &self,
        matched: &mut Matched<'c, M>,
        patterns: &[Expr],
        values: &[Term],
    ) -> Result<(), Why<'c>> {
        let Matched { proof, bindings, .. } = matched;
        let mut learner = Learner { bindings, code: self.prover.code, cx: &mut proof.run.cx };
        let pairs = || patterns.iter().zip(values);
        pairs().chain(pairs()).for_each(|(pattern, value)| learn(&mut learner, pattern, value));
        for (wanted, found) in
            self.prover.defined_values(proof, bindings, patterns)?.into_iter().zip(values)
        {
            if !proof.run.cx.proves(&found.equals(&wanted)) {
                return Err(Why::Differs(found.clone(), wanted));
            }
        }
        Ok(())
    }

    fn take(
        &self,
        mut partial: Partial<'c, M>,
        conjunct: &'c Conjunct,
        name: &Name,
        ins: &[Expr],
        outs: &[Expr],
    ) -> Attempt<'c, M, Partial<'c, M>> {
        let Matched { proof, bindings, .. } = &mut partial.matched;
        let ins = match self.prover.defined_values(proof, bindings, ins) {
            Ok(ins) => ins,
            Err(why) => return Err(partial.fail(Some(conjunct), why)),
        };
        let sides = partial.matched.proof.each_side(|proof| {
            let predicate = Prover::<M>::core_predicate(&proof.run.cx, name.as_str())?;
            proof.run.memory.consume(&mut proof.run.cx, predicate, &ins)
        });
        self.choices.set(
            self.choices.get()
                + u32::from(partial.stalls > 0 && sides.iter().all(|(_, end)| end.is_ok())),
        );
        all_of(sides, |(proof, end)| {
            let (bindings, instances) = (&partial.matched.bindings, &partial.matched.instances);
            let matched =
                Matched { proof, bindings: bindings.clone(), instances: instances.clone() };
            let mut side = Partial {
                matched,
                goals: partial.goals.clone(),
                folds: partial.folds.clone(),
                stalls: 0,
                progress: partial.progress,
            };
            match end
                .map_err(Why::of_reason)
                .and_then(|values| self.equate(&mut side.matched, outs, &values))
            {
                Ok(()) => side.advance(),
                Err(why) => return Err(side.fail(Some(conjunct), why)),
            }
            Ok(vec![side])
        })
    }

    fn predicate(
        &self,
        mut partial: Partial<'c, M>,
        conjunct: &'c Conjunct,
        arguments: &'c [Expr],
    ) -> Attempt<'c, M, Matched<'c, M>> {
        let Matched { proof, bindings, .. } = &mut partial.matched;
        let known: Vec<bool> = arguments.iter().map(|argument| bindings.cover(argument)).collect();
        let given =
            arguments.iter().zip(&known).filter(|(_, known)| **known).map(|(argument, _)| argument);
        let definition = self
            .prover
            .budget
            .check()
            .and_then(|()| self.prover.definition(&proof.run.cx, &conjunct.kind));
        let (definition, values) =
            match definition.map_err(|stop| Why::of_reason(*stop.0)).and_then(|definition| {
                Ok((definition, self.prover.defined_values(proof, bindings, given)?))
            }) {
                Ok(found) => found,
                Err(why) => return Err(partial.fail(Some(conjunct), why)),
            };
        let mut rest = values.iter().cloned();
        let given: Vec<Option<Term>> =
            known.iter().map(|known| known.then(|| rest.next()).flatten()).collect();

        let forced = self.must_fold.is_some_and(|must| std::ptr::eq(must, conjunct));
        let held = if forced {
            Vec::new()
        } else {
            partial.matched.proof.instances_of(definition, &given)
        };
        let may_fold =
            definition.types.is_some() && (forced || self.prover.is_automatic(definition));
        let limited = may_fold && (partial.stalls >= self.most_stalls || self.choices.get() == 0);
        self.choices.set(self.choices.get().saturating_sub(1));
        let clauses = if may_fold && !limited { &definition.clauses[..] } else { &[] };

        let by_instance = held
            .into_iter()
            .map(|index| self.use_instance(partial.clone(), conjunct, arguments, index));
        let by_clause = clauses.iter().map(|clause| {
            self.begin(
                partial.clone().open(conjunct, definition, &given),
                &Vec::from_iter(&clause.conjuncts),
            )
        });
        first_success(by_instance.chain(by_clause))
            .unwrap_or_else(|| {
                Err(partial.clone().fail(Some(conjunct), Why::NotHeld(values.clone())))
            })
            .map_err(|mut failure| {
                // A run of the code cannot show an abstract predicate to be false.
                failure.limited |=
                    limited || definition.source.is_abstract && !self.prover.respects_manual;
                failure.doubtful |= partial.matched.proof.run.cx.path.undecided() > 0;
                failure.terms.extend(values);
                failure
            })
    }

    fn use_instance(
        &self,
        mut partial: Partial<'c, M>,
        conjunct: &'c Conjunct,
        arguments: &[Expr],
        index: usize,
    ) -> Attempt<'c, M, Matched<'c, M>> {
        let instance = partial.matched.proof.folded[index].clone();
        if let Err(why) = self.equate(&mut partial.matched, arguments, &instance.arguments) {
            // Nothing that a fold could try explains the failure as well as this does.
            partial.progress.1 += if partial.folds.iter().next().is_none() { 1 << 16 } else { 1 };
            let why = match why {
                Why::Differs(found, wanted) => Why::HeldOtherwise(instance, found.equals(&wanted)),
                why => why,
            };
            return Err(partial.fail(Some(conjunct), why));
        }
        if !instance.definition.pure {
            partial.matched.proof.folded.remove(index);
            partial.stalls = 0;
        }
        partial.matched.instances.push((
            conjunct,
            Source { rank: instance.rank, arguments: instance.arguments, clause: None },
        ));
        partial.advance();
        self.solve(partial)
    }

    /// Ends the innermost fold, and matches what its clause found with the conjunct's arguments.
    fn close(&self, partial: &mut Partial<'c, M>) -> Option<(&'c Conjunct, Result<(), Why<'c>>)> {
        let fold = partial.folds.pop()?;
        let clause = std::mem::replace(&mut partial.matched.bindings, fold.outer_bindings);
        let parts = std::mem::replace(&mut partial.matched.instances, fold.outer_instances);
        let parameters = fold
            .definition
            .parameters()
            .map(|name| clause.get(&Key::Program(name.clone())).cloned());
        let arguments: Vec<Term> = parameters.collect::<Option<_>>().unwrap_or_default();
        let (_, patterns) = fold.conjunct.kind.instance()?;
        let result = match arguments.len() == patterns.len() {
            true => self.equate(&mut partial.matched, patterns, &arguments),
            false => Err(Why::NotHeld(Vec::new())),
        };
        partial.stalls = partial.stalls.saturating_sub(1);
        let rank = Rank::folded(&parts.iter().map(|(_, source)| source.rank).collect::<Vec<_>>());
        partial
            .matched
            .instances
            .push((fold.conjunct, Source { rank, arguments, clause: Some(clause) }));
        Some((fold.conjunct, result))
    }
}

impl<'c, M: Memory> Partial<'c, M> {
    /// Starts a fold. The outs that are known already narrow the search.
    fn open(
        mut self,
        conjunct: &'c Conjunct,
        definition: &'c Definition<'c>,
        given: &[Option<Term>],
    ) -> Self {
        let known = definition
            .parameters()
            .zip(given)
            .filter_map(|(name, value)| Some((Key::Program(name.clone()), value.clone()?)));
        let outer_bindings = std::mem::replace(&mut self.matched.bindings, known.collect());
        let outer_instances = std::mem::take(&mut self.matched.instances);
        self.folds.push(Fold { conjunct, definition, outer_bindings, outer_instances });
        self.goals.push(Goal::Close);
        self.stalls += 1;
        self
    }
}

impl<'c, M: Memory> Proof<'c, M> {
    /// The held instances of a predicate whose ins are the given ones, newest first.
    pub(super) fn instances_of(
        &mut self,
        definition: &Definition<'c>,
        given: &[Option<Term>],
    ) -> Vec<usize> {
        let (cx, view) = (&mut self.run.cx, self.view);
        let held = self.folded.iter().enumerate().rev();
        let matching = held.filter(|(_, instance)| {
            std::ptr::eq(instance.definition.source, definition.source)
                && (definition.pure || instance.loan == view)
                && {
                    let pairs = definition.ins(given).zip(definition.ins(&instance.arguments));
                    cx.proves(&Term::all(
                        pairs.filter_map(|(wanted, held)| Some(wanted.as_ref()?.equals(held))),
                    ))
                }
        });
        matching.map(|(index, _)| index).collect()
    }
}
