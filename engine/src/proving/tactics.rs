//! Ghost commands.

use gillie_gil::{
    Assertion, CommandKind, Conjunct, ConjunctKind, Expr, Ghost, GhostKind, Name, Program,
};
use gillie_solver::Term;
use rustc_hash::FxHashMap;

use super::Prover;
use super::bindings::{Bindings, Key, free_variables};
use super::consume::Matched;
use super::explain::Obligation;
use super::failure::{Attempt, Failure, Why, all_of, first_success, unsupported};
use super::predicates::Instance;
use super::retry::{BRIEF, PATIENT};
use super::state::Proof;
use super::unit::each_ghost;
use super::walk::Walk;
use crate::Memory;
use crate::context::Aliasing;

impl<'c, M: Memory> Walk<'_, 'c, M> {
    pub(super) fn ghosts(&mut self, proof: Proof<'c, M>, ghosts: &'c [Ghost]) -> Vec<Proof<'c, M>> {
        let mut paths = vec![proof];
        for ghost in ghosts {
            paths = paths.into_iter().flat_map(|proof| self.ghost(proof, ghost)).collect();
        }
        paths
    }

    fn ghost(&mut self, proof: Proof<'c, M>, ghost: &'c Ghost) -> Vec<Proof<'c, M>> {
        self.observe(&proof, ghost.span);
        self.proved.ledger.commands += u64::from(proof.run.frame.body.procedure.is_none());
        let (prover, obligation) = (self.prover, Obligation::Tactic(ghost));
        let bindings = proof.with_variables(proof.scope());
        let mut persist = |proof, step: &dyn Fn(Proof<'c, M>) -> Attempt<'c, M, Proof<'c, M>>| {
            let mut paths =
                self.must(proof, obligation, |proof| prover.persist(proof, PATIENT, step));
            paths.iter_mut().for_each(|proof| proof.run.cx.aliasing = Aliasing::OnlyIfProved);
            paths
        };
        match &ghost.kind {
            GhostKind::Assert { binders, assertion } => {
                let bindings = bindings.without(binders);
                persist(proof, &|proof| {
                    Ok(prover
                        .consume(proof.clone(), &bindings, assertion)?
                        .into_iter()
                        .map(|matched| untaken(&proof, matched))
                        .collect())
                })
            }
            GhostKind::Fold { .. } => {
                let wanted = prover.logic.named.assertion(ghost);
                persist(proof, &|proof| prover.fold(proof, &bindings, wanted))
            }
            GhostKind::Package(wand) => {
                let package = |proof| {
                    all_of(
                        prover.arguments(proof, &bindings, &wand.arguments)?,
                        |(proof, values)| prover.package(proof, wand, values),
                    )
                };
                self.must(proof, obligation, |proof| prover.persist(proof, BRIEF, &package))
            }
            GhostKind::Trade(_) => {
                let wanted = prover.logic.named.assertion(ghost);
                persist(proof, &|proof| prover.trade_named(proof, &bindings, wanted))
            }
            GhostKind::With(values) => {
                let exprs = || values.iter().map(|(_, value)| value);
                persist(proof, &|proof| {
                    let given = prover.arguments(proof, &bindings, exprs())?.into_iter().map(
                        |(mut proof, given)| {
                            proof.given = values
                                .iter()
                                .map(|(name, _)| Key::Logical(name.clone()))
                                .zip(given)
                                .collect();
                            proof
                        },
                    );
                    Ok(given.collect())
                })
            }
            GhostKind::Define => {
                self.fail(
                    Failure::new(proof, unsupported("`define` cannot stand here")),
                    obligation,
                );
                Vec::new()
            }
            GhostKind::Unfold { arguments, bindings: names, .. } => {
                let wanted = prover.logic.named.assertion(ghost);
                persist(proof, &|proof| {
                    prover.unfold_named(proof, &bindings, (arguments, wanted), names)
                })
            }
            GhostKind::Assume(condition) => {
                self.trust_assumption(ghost.span);
                self.suppose(proof, obligation, |proof| {
                    all_of(prover.truth(proof, &bindings, condition)?, |(mut proof, fact)| {
                        let holds = proof.run.cx.allows(&fact) && proof.assume(&fact).is_ok();
                        Ok(holds.then_some(proof).into_iter().collect())
                    })
                })
            }
            GhostKind::If { condition, then, otherwise } => {
                let decide = |proof| {
                    all_of(prover.truth(proof, &bindings, condition)?, |(proof, truth)| {
                        prover.on_every_side(proof, |proof| proof.run.cx.branch(&truth))
                    })
                };
                let sides = self.must(proof, obligation, decide);
                self.surviving(sides)
                    .into_iter()
                    .flat_map(|(proof, taken)| {
                        self.ghosts(proof, if taken { then } else { otherwise })
                    })
                    .collect()
            }
            GhostKind::Apply { lemma, arguments, binders } => {
                let Some(unit) = prover.logic.units.find_lemma(lemma) else {
                    self.fail(
                        Failure::new(proof, unsupported("there is no such lemma")),
                        obligation,
                    );
                    return Vec::new();
                };
                let evaluate = |proof| {
                    prover.persist(proof, PATIENT, &|proof| {
                        prover.arguments(proof, &bindings, arguments)
                    })
                };
                let mut after = Vec::new();
                for (proof, values) in self.must(proof, obligation, evaluate) {
                    for (mut proof, concluded) in
                        self.use_specification(proof, unit, &values, ghost.span)
                    {
                        let scope = renamed(
                            proof.scope(),
                            &concluded,
                            binders.iter().map(|name| (name, name)),
                        );
                        proof.set_scope(&scope);
                        after.push(proof);
                    }
                }
                after
            }
        }
    }
}

/// The path as it was `before` a match, with all that the match learnt.
fn untaken<'c, M: Memory>(before: &Proof<'c, M>, matched: Matched<'c, M>) -> Proof<'c, M> {
    let mut proof = matched.proof;
    proof.hold_as(before);
    proof.set_scope(&matched.bindings);
    proof
}

/// `scope`, where each outer name means what the inner one does in `inner`, if anything.
fn renamed<'n>(
    mut scope: Bindings,
    inner: &Bindings,
    names: impl Iterator<Item = (&'n Name, &'n Name)>,
) -> Bindings {
    for (outer_name, inner_name) in names {
        match inner.get(&Key::Logical(inner_name.clone())) {
            Some(value) => scope.bind(Key::Logical(outer_name.clone()), value.clone()),
            None => scope.unbind(&Key::Logical(outer_name.clone())),
        }
    }
    scope
}

/// What each `fold`, `unfold` and `trade` of a program names, as an assertion to match.
pub(super) struct NamedPredicates(FxHashMap<usize, Assertion>);

impl NamedPredicates {
    pub(super) fn new(program: &Program) -> NamedPredicates {
        let commands =
            program.procedures.iter().flat_map(|procedure| procedure.body.iter().flatten());
        let in_code = commands.filter_map(|command| match &command.kind {
            CommandKind::Ghost(ghost) => Some(std::slice::from_ref(ghost)),
            _ => None,
        });
        let mut named = FxHashMap::default();
        for ghosts in
            in_code.chain(program.lemmas.iter().filter_map(|lemma| lemma.proof.as_deref()))
        {
            each_ghost(ghosts, &mut |ghost| {
                let kind = match &ghost.kind {
                    GhostKind::Fold { predicate, arguments }
                    | GhostKind::Unfold { predicate, arguments, .. } => ConjunctKind::Predicate {
                        name: predicate.clone(),
                        arguments: arguments.clone(),
                    },
                    GhostKind::Trade(wand) => ConjunctKind::Wand(wand.clone()),
                    _ => return,
                };
                let conjuncts = vec![Conjunct { kind, span: ghost.span }];
                named.insert(
                    std::ptr::from_ref(ghost).addr(),
                    Assertion { conjuncts, span: ghost.span },
                );
            });
        }
        NamedPredicates(named)
    }

    /// The ghost command must be one of those of the program.
    fn assertion(&self, ghost: &Ghost) -> &Assertion {
        &self.0[&std::ptr::from_ref(ghost).addr()]
    }
}

impl<'c, M: Memory> Prover<'c, M> {
    fn all_known<'e>(
        proof: &Proof<'c, M>,
        bindings: &Bindings,
        exprs: impl IntoIterator<Item = &'e Expr>,
    ) -> Result<(), Box<Failure<'c, M>>> {
        match exprs.into_iter().flat_map(free_variables).find(|(key, _)| !bindings.has(key)) {
            Some((key, span)) => Err(Failure::new(proof.clone(), Why::Undetermined(key, span))),
            None => Ok(()),
        }
    }

    fn truth(
        &self,
        mut proof: Proof<'c, M>,
        bindings: &Bindings,
        condition: &Expr,
    ) -> Attempt<'c, M, (Proof<'c, M>, Term)> {
        Self::all_known(&proof, bindings, [condition])?;
        match bindings.truth(self.code, &mut proof.run.cx, condition) {
            Ok(truth) => Ok(vec![(proof, truth)]),
            Err(stop) => Err(Failure::new(proof, Why::of_reason(*stop.0))),
        }
    }

    fn arguments<'e>(
        &self,
        mut proof: Proof<'c, M>,
        bindings: &Bindings,
        exprs: impl IntoIterator<Item = &'e Expr> + Clone,
    ) -> Attempt<'c, M, (Proof<'c, M>, Vec<Term>)> {
        Self::all_known(&proof, bindings, exprs.clone())?;
        match self.defined_values(&mut proof, bindings, exprs) {
            Ok(values) => Ok(vec![(proof, values)]),
            Err(why) => Err(Failure::new(proof, why)),
        }
    }

    fn fold(
        &self,
        proof: Proof<'c, M>,
        bindings: &Bindings,
        wanted: &'c Assertion,
    ) -> Attempt<'c, M, Proof<'c, M>> {
        let folded = self.consume_clause(proof, bindings, wanted)?.into_iter().map(
            |Matched { mut proof, bindings, instances }| {
                for (conjunct, source) in instances {
                    if let Some((name, _)) = conjunct.kind.instance()
                        && let Some(definition) = self.logic.predicates.get(name)
                    {
                        let instance = Instance::new(definition, source.arguments);
                        proof.folded.push(Instance { rank: source.rank, ..instance });
                    }
                }
                proof.set_scope(&bindings);
                proof
            },
        );
        Ok(folded.collect())
    }

    fn trade_named(
        &self,
        proof: Proof<'c, M>,
        bindings: &Bindings,
        wanted: &'c Assertion,
    ) -> Attempt<'c, M, Proof<'c, M>> {
        let definition = self.definition(&proof.run.cx, &wanted.conjuncts[0].kind);
        let definition =
            definition.map_err(|stop| Failure::new(proof.clone(), Why::of_reason(*stop.0)))?;
        all_of(
            self.consume(proof, bindings, wanted)?,
            |Matched { mut proof, bindings, mut instances }| {
                let arguments =
                    instances.pop().map(|(_, source)| source.arguments).unwrap_or_default();
                proof.set_scope(&bindings);
                self.trade(proof, &Instance::new(definition, arguments))
            },
        )
    }

    /// Unfolds the instance that a ghost command names. If automation has done so already, it only
    /// checks that the instance could be folded.
    fn unfold_named(
        &self,
        proof: Proof<'c, M>,
        bindings: &Bindings,
        (arguments, wanted): (&[Expr], &'c Assertion),
        names: &[(Name, Name)],
    ) -> Attempt<'c, M, Proof<'c, M>> {
        let name_parts = |mut proof: Proof<'c, M>, scope: Bindings, clause: &Bindings| {
            proof.set_scope(&renamed(
                scope,
                clause,
                names.iter().map(|(outer, inner)| (outer, inner)),
            ));
            proof
        };
        let definition = self
            .definition(&proof.run.cx, &wanted.conjuncts[0].kind)
            .map_err(|stop| Failure::new(proof.clone(), Why::of_reason(*stop.0)))?;
        // With an unknown among them the outs are a sketch, and the ins alone pick the instance.
        let exact = arguments.iter().all(|argument| bindings.cover(argument));
        let decisive = |index: usize| {
            exact
                || definition.source.parameters.get(index).is_some_and(|parameter| parameter.is_in)
        };
        let given = arguments
            .iter()
            .enumerate()
            .filter(|(index, _)| decisive(*index))
            .map(|(_, argument)| argument);
        let held =
            all_of(self.arguments(proof.clone(), bindings, given)?, |(mut proof, values)| {
                let mut values = values.into_iter();
                let given: Vec<_> = (0..arguments.len())
                    .map(|index| decisive(index).then(|| values.next()).flatten())
                    .collect();
                let found = proof.instances_of(definition, &given).into_iter().find(|index| {
                    let pairs = given.iter().zip(&proof.folded[*index].arguments);
                    proof.run.cx.proves(&Term::all(
                        pairs.filter_map(|(wanted, held)| Some(wanted.as_ref()?.equals(held))),
                    ))
                });
                let Some(index) = found else {
                    return Err(Failure::new(
                        proof,
                        Why::NotHeld(given.into_iter().flatten().collect()),
                    ));
                };
                let mut scope = bindings.clone();
                for (argument, value) in arguments.iter().zip(&proof.folded[index].arguments) {
                    Key::of(argument)
                        .filter(|key| !scope.has(key))
                        .into_iter()
                        .for_each(|key| scope.bind(key, value.clone()));
                }
                Ok(self
                    .unfold(proof, index)?
                    .into_iter()
                    .map(|(proof, clause)| name_parts(proof, scope.clone(), &clause))
                    .collect())
            });
        let already = std::iter::once_with(|| {
            let matched =
                self.consume(proof.clone(), bindings, wanted)?.into_iter().map(|matched| {
                    let clause = matched
                        .instances
                        .last()
                        .and_then(|(_, source)| source.clause.clone())
                        .unwrap_or_default();
                    let scope = matched.bindings.clone();
                    name_parts(untaken(&proof, matched), scope, &clause)
                });
            Ok(matched.collect())
        });
        let plannable = arguments
            .iter()
            .all(|argument| bindings.cover(argument) || Key::of(argument).is_some());
        first_success(std::iter::once(held).chain(already.filter(|_| plannable)))
            .unwrap_or(Ok(vec![proof.clone()]))
    }
}
