//! Pointers to procedures that have a specification.
//!
//! That a pointer implements a type is knowledge, and is never used up. A call through it uses the
//! type's specification. A procedure implements a type if, from the type's precondition alone, a call
//! by its own specification gives the type's postcondition.

use gillie_gil::{Kind, Specification, Type};
use gillie_solver::Term;

use super::Prover;
use super::bindings::{Bindings, Key};
use super::entrance::Entrance;
use super::failure::{Attempt, Failure, Why, all_of};
use super::produce::Origin;
use super::retry::BRIEF;
use super::state::Proof;
use crate::code::{Callee, Instruction, ProcedureId};
use crate::{Fault, Memory, Sentence, Step, Stop, sentence};

/// How deeply one such question may lead to another, through preconditions that take pointers.
const DEEPEST: u32 = 3;

impl<'c, M: Memory> Prover<'c, M> {
    fn procedure_at(&self, pointer: &Term) -> Option<ProcedureId> {
        if let Term::Pointer(block, 0) = pointer { self.code.procedure_in(*block) } else { None }
    }

    fn type_at(&self, proof: &Proof<'c, M>, pointer: &Term) -> Step<ProcedureId> {
        let found = self.procedure_at(pointer).filter(|id| self.code.procedure(*id).is_type());
        found.map_or_else(|| proof.run.cx.unsupported("only a type can be implemented"), Ok)
    }

    pub(super) fn assume_implements(
        &self,
        proof: &mut Proof<'c, M>,
        pointer: &Term,
        ty: &Term,
    ) -> Step<()> {
        let ty = self.type_at(proof, ty)?;
        let leads_somewhere = pointer.block().equals(&Term::Int(0)).not();
        proof.run.cx.assume(&pointer.has_type(Type::Pointer).and(&leads_somewhere))?;
        proof.implementations.push((pointer.clone(), ty));
        Ok(())
    }

    pub(super) fn prove_implements(
        &self,
        proof: Proof<'c, M>,
        pointer: &Term,
        ty: &Term,
    ) -> Attempt<'c, M, Proof<'c, M>> {
        let wanted = self.type_at(&proof, ty);
        let wanted = wanted.map_err(|stop| Failure::new(proof.clone(), Why::of_reason(*stop.0)))?;
        let target = |proof: &mut Proof<'c, M>| {
            let known = proof.types_of(pointer);
            let cx = &mut proof.run.cx;
            let block = cx.simplify(&pointer.block());
            if !known.is_empty()
                || !cx.proves(&pointer.has_type(Type::Pointer).and(&Term::Int(0).less(&block)))
            {
                return Ok((known, false));
            }
            let pointer = Term::pointer(&cx.enumerate(&block)?, &cx.simplify(&pointer.offset()));
            Ok((Vec::from_iter(self.procedure_at(&pointer)), true))
        };
        all_of(proof.each_side(target), |(mut proof, end)| {
            let (candidates, is_direct) =
                end.map_err(|it| Failure::new(proof.clone(), Why::of_reason(it)))?;
            let Some(&own) = candidates.iter().find(|it| **it == wanted).or(candidates.first())
            else {
                return Err(refusal(
                    proof,
                    sentence!["nothing gives ", pointer, " a specification"],
                ));
            };
            if own != wanted {
                let used = self.refines(&proof, own, wanted)?;
                proof.implementers.extend(used);
            }
            if is_direct {
                proof.implementers.insert(own);
            }
            Ok(vec![proof])
        })
    }

    /// Fails unless the specification of one procedure implies that of another. It gives those that
    /// this rests on.
    fn refines(
        &self,
        proof: &Proof<'c, M>,
        own: ProcedureId,
        wanted: ProcedureId,
    ) -> Attempt<'c, M, ProcedureId> {
        let [own, wanted] = [own, wanted].map(|id| self.code.procedure(id));
        let [name, ty] = [own, wanted].map(|it| it.name.in_source());
        let domains =
            [own, wanted].map(|it| it.parameters.iter().map(|it| it.domain).chain([it.result]));
        let [ours, theirs] = domains;
        let why_not = match () {
            _ if own.specifications.is_empty() => Some(format!("`{name}` has no specification")),
            _ if !ours.eq(theirs) => Some(format!("`{name}` and `{ty}` differ in their types")),
            _ if proof.nesting >= DEEPEST => Some(format!("`{ty}` leads to too many other types")),
            _ => None,
        };
        if let Some(why_not) = why_not {
            return Err(refusal(proof.clone(), sentence![why_not]));
        }
        let mut alone = proof.emptied();
        alone.nesting += 1;
        let values: Vec<Term> =
            wanted.parameters.iter().map(|it| alone.fresh(it.domain, &it.name)).collect();
        let [ours, theirs] = [own, wanted]
            .map(|it| Bindings::of_parameters(it.parameters.iter().map(|it| &it.name), &values));
        let entrance = |case: &'c Specification| Entrance {
            assertion: &case.precondition,
            variant: None,
            bindings: ours.clone(),
        };
        let entrances: Vec<_> = own.specifications.iter().map(entrance).collect();
        let call = |proof: Proof<'c, M>, mut entry: Bindings, case: &'c Specification| {
            all_of(self.enter(proof, &entrances, None)?, |entered| {
                let (mut proof, mut bindings) = (entered.matched.proof, entered.matched.bindings);
                let result = proof.fresh(own.result, Key::returned().name());
                [&mut bindings, &mut entry]
                    .into_iter()
                    .for_each(|it| it.bind(Key::returned(), result.clone()));
                let returns = all_of(&own.specifications[entered.index].postconditions, |after| {
                    self.produce(proof.clone(), bindings.clone(), after, Origin::Unknown)
                })?;
                all_of(returns, |(proof, _)| {
                    self.persist(proof, BRIEF, &|it| self.conclude(it, &entry, case))
                })
            })
        };
        let ends = all_of(&wanted.specifications, |case| {
            let starts =
                self.produce(alone.clone(), theirs.clone(), &case.precondition, Origin::Unknown)?;
            all_of(starts, |(proof, entry)| call(proof, entry, case))
        });
        let lead = format!("the specification of `{name}` does not imply that of `{ty}`");
        match ends {
            Ok(ends) if ends.iter().any(|end| self.has_leftovers(end)) => {
                Err(refusal(proof.clone(), sentence![lead, ": it leaves memory over"]))
            }
            Ok(ends) => Ok(ends.into_iter().flat_map(|end| end.implementers).collect()),
            Err(failure) if failure.why.is_gap() => Err(failure),
            Err(failure) => {
                let place = failure.conjuncts.first().map_or(own.span, |it| it.span);
                let fault = Fault::new(Kind::Precondition, sentence![lead]);
                let fault = fault.with_related(place, sentence!["this does not follow"]);
                let mut refused = Failure::new(proof.clone(), Why::Fault(fault));
                refused.doubtful |= failure.doubtful;
                Err(refused)
            }
        }
    }

    /// The type to call in place of a pointer whose target is unknown.
    pub(super) fn callee_by_type(
        &self,
        proof: &mut Proof<'c, M>,
        unknown: Stop,
    ) -> Step<ProcedureId> {
        let Instruction::Call { callee: Callee::Through(pointer), .. } =
            proof.run.frame.instruction()
        else {
            return Err(unknown);
        };
        let pointer = proof.run.evaluate(pointer)?;
        match proof.types_of(&pointer).first() {
            Some(ty) => Ok(*ty),
            None if !self.code.program.procedures.iter().any(|it| it.is_type()) => Err(unknown),
            None => {
                let message = sentence![
                    "this calls ",
                    &pointer,
                    ", and nothing here gives it a specification"
                ];
                proof.run.cx.fail(Kind::Precondition, message)
            }
        }
    }
}

impl<M: Memory> Proof<'_, M> {
    fn types_of(&mut self, pointer: &Term) -> Vec<ProcedureId> {
        let is_it = |(held, _): &&(Term, ProcedureId)| self.run.cx.proves(&held.equals(pointer));
        self.implementations.iter().filter(is_it).map(|(_, ty)| *ty).collect()
    }
}

fn refusal<'c, M: Memory>(proof: Proof<'c, M>, message: Sentence) -> Box<Failure<'c, M>> {
    Failure::new(proof, Why::Fault(Fault::new(Kind::Precondition, message)))
}
