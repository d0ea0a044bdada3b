//! Magic wands. One is held as an abstract predicate, which only `package` makes.
//!
//! To package it, a *footprint* is chosen among what is held. On a path of its own that holds nothing
//! else, the footprint and the left side must then give the right side, with nothing left over. That
//! path is thrown away, so neither what the left side says nor the cases that it has can reach the
//! proof outside, which only gives the footprint up. How the footprint was guessed does not matter.

use gillie_gil::{Kind, Wand};
use gillie_solver::Term;

use super::Prover;
use super::bindings::Bindings;
use super::failure::{Attempt, Failure, Why, all_of, first_success, unsupported};
use super::predicates::Instance;
use super::produce::Origin;
use super::retry::BRIEF;
use super::shapes::Token;
use super::state::Proof;
use crate::memory::produce_resource;
use crate::{Fault, Memory, Resource, Step, sentence};

#[derive(Clone)]
enum Holding<'c> {
    Memory(Resource),
    Folded(Instance<'c>),
}

impl<'c, M: Memory> Proof<'c, M> {
    fn holdings(&self) -> Vec<Holding<'c>> {
        let owned = self.folded.iter().filter(|it| it.is_owned()).cloned().map(Holding::Folded);
        self.own_resources().into_iter().map(Holding::Memory).chain(owned).collect()
    }

    fn give_up(&mut self, holding: &Holding<'c>) -> Step<()> {
        let cx = &mut self.run.cx;
        match holding {
            Holding::Memory(resource) => {
                let predicate = Prover::<M>::core_predicate(cx, resource.predicate)?;
                self.run.memory.consume(cx, predicate, &resource.ins).map(drop)
            }
            Holding::Folded(instance) => {
                match self.folded.iter().position(|it| it.is_like(instance)) {
                    Some(at) => {
                        self.folded.remove(at);
                        Ok(())
                    }
                    None => cx.unsupported("this is no longer held"),
                }
            }
        }
    }

    fn acquire(&mut self, holding: &Holding<'c>) -> Step<()> {
        match holding {
            Holding::Memory(resource) => {
                produce_resource(&mut self.run.memory, &mut self.run.cx, resource)
            }
            Holding::Folded(instance) => {
                self.folded.push(instance.clone());
                Ok(())
            }
        }
    }

    /// The paths after a step for each holding.
    fn with_each(
        self,
        holdings: &[Holding<'c>],
        step: fn(&mut Self, &Holding<'c>) -> Step<()>,
    ) -> Attempt<'c, M, Self> {
        holdings.iter().try_fold(vec![self], |paths, holding| {
            let sides = paths.into_iter().flat_map(|it| it.each_side(|proof| step(proof, holding)));
            all_of(sides, |(proof, end)| match end {
                Ok(()) => Ok(vec![proof]),
                Err(reason) => Err(Failure::new(proof, Why::of_reason(reason))),
            })
        })
    }
}

impl<'c, M: Memory> Prover<'c, M> {
    pub(super) fn package(
        &self,
        proof: Proof<'c, M>,
        wand: &Wand,
        arguments: Vec<Term>,
    ) -> Attempt<'c, M, Proof<'c, M>> {
        let definition = self.logic.predicates.of_wand(wand);
        let Some((definition, token)) = definition.and_then(|it| Some((it, it.wand?))) else {
            return Err(Failure::new(proof, unsupported("this wand cannot be made")));
        };
        let bindings = Bindings::of_parameters(definition.parameters(), &arguments);
        let mut footprint = proof.holdings();
        footprint.retain(|holding| {
            let beside = self.beside_left(&proof, std::slice::from_ref(holding), token, &bindings);
            beside.is_ok_and(|cases| {
                cases.into_iter().any(|case| self.unfold_certain(case).0.is_some())
            })
        });
        let guessed = self.gives_right(&proof, &footprint, token, &bindings)?;
        footprint.retain(|holding| guessed.iter().any(|end| end.clone().give_up(holding).is_err()));
        for end in self.gives_right(&proof, &footprint, token, &bindings)? {
            if self.has_leftovers(&end) {
                let message =
                    sentence!["memory that its left side or the wand owns would be left over"];
                return Err(Failure::new(end, Why::Fault(Fault::new(Kind::Tactic, message))));
            }
        }
        let mut paths = proof.with_each(&footprint, Proof::give_up)?;
        for proof in &mut paths {
            proof.folded.push(Instance::new(definition, arguments.clone()));
        }
        Ok(paths)
    }

    /// The paths that hold the footprint and the left side, and no more.
    fn beside_left(
        &self,
        outer: &Proof<'c, M>,
        footprint: &[Holding<'c>],
        token: &'c Token,
        bindings: &Bindings,
    ) -> Attempt<'c, M, Proof<'c, M>> {
        all_of(outer.emptied().with_each(footprint, Proof::acquire)?, |proof| {
            let paths = self.produce(proof, bindings.clone(), &token.sides[0], Origin::Unknown)?;
            Ok(paths.into_iter().map(|(proof, _)| proof).collect())
        })
    }

    /// What is left of those once the right side is taken. A wand in the footprint may be used.
    fn gives_right(
        &self,
        outer: &Proof<'c, M>,
        footprint: &[Holding<'c>],
        token: &'c Token,
        bindings: &Bindings,
    ) -> Attempt<'c, M, Proof<'c, M>> {
        let take = |proof| {
            let matched = self.consume(proof, bindings, &token.sides[1])?;
            Ok(matched.into_iter().map(|it| it.proof).collect())
        };
        let step = |proof: Proof<'c, M>| {
            let wands =
                (0..proof.folded.len()).filter(|at| proof.folded[*at].definition.wand.is_some());
            let traded = wands.map(|at| {
                let mut proof = proof.clone();
                let wand = proof.folded.remove(at);
                all_of(self.trade(proof, &wand)?, |proof| self.persist(proof, BRIEF, &take))
            });
            first_success(std::iter::once(take(proof.clone())).chain(traded))
                .unwrap_or_else(|| take(proof))
        };
        all_of(self.beside_left(outer, footprint, token, bindings)?, |proof| {
            self.persist(proof, BRIEF, &step)
        })
    }

    /// Takes the left side of a wand that has been taken already, and gives its right side.
    pub(super) fn trade(
        &self,
        proof: Proof<'c, M>,
        wand: &Instance<'c>,
    ) -> Attempt<'c, M, Proof<'c, M>> {
        let Some(Token { sides: [left, right], .. }) = wand.definition.wand else {
            return Err(Failure::new(proof, unsupported("this is no wand")));
        };
        let bindings = Bindings::of_parameters(wand.definition.parameters(), &wand.arguments);
        all_of(self.consume(proof, &bindings, left)?, |matched| {
            let paths = self.produce(matched.proof, bindings.clone(), right, Origin::Unknown)?;
            Ok(paths.into_iter().map(|(proof, _)| proof).collect())
        })
    }
}
