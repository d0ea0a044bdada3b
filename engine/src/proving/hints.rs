//! Looks behind a failed step for the mistake that most likely led to it. Each guess is tried on a
//! copy of the path before it is offered.

use gillie_gil::{Conjunct, Kind, Span};
use gillie_solver::Term;

use super::Prover;
use super::bindings::{Key, free_in};
use super::entrance::Entrance;
use super::failure::{Failure, Why};
use super::retry::BRIEF;
use super::state::Proof;
use crate::code::Instruction;
use crate::findings::Names;
use crate::{Fault, Memory, Message, Piece, sentence};

/// A loop whose test has no symbol with more values than this can be followed to its end.
const FEW_VALUES: i128 = 1 << 12;

/// What stops a path that has forked too often at an instruction, if that is in a loop of the user's
/// that has no invariant.
pub(super) fn lacks_invariant<M: Memory>(proof: &Proof<'_, M>, at: usize) -> Option<Fault> {
    let body = Some(proof.run.frame.body).filter(|body| !body.library)?;
    (0..=at.min(body.instructions.len() - 1))
        .rfind(|head| body.flow().is_head(*head) && at <= body.flow().loop_end(*head))
        .filter(|head| !matches!(body.instructions[*head], Instruction::Proof))?;
    let cx = &mut proof.run.cx.clone();
    let is_few = |symbol: gillie_solver::Variable| match cx
        .range(&symbol.term().cast(gillie_gil::Type::Int))
    {
        (Some(least), Some(most)) => most.saturating_sub(least) <= FEW_VALUES,
        _ => false,
    };
    let is_bounded = proof.facts.iter().next().is_some_and(|test| test.variables().all(is_few));
    let or_else = if is_bounded { ", or a higher `--unroll`" } else { "" };
    let message = format!(
        "this loop has no invariant, so only its first rounds were proved; give it one{or_else}"
    );
    Some(Fault::new(Kind::Bound, sentence![message]))
}

impl<'c, M: Memory> Prover<'c, M> {
    /// Says which logical variables an invariant should bind, if it holds after a round once they may
    /// change.
    pub(super) fn unbound_in(
        &self,
        proof: &Proof<'c, M>,
        entrance: &Entrance<'c>,
    ) -> Option<Message> {
        let uses = entrance.assertion.conjuncts.iter().flat_map(|it| free_in(&it.kind));
        let mut fixed: Vec<Key> = uses.map(|(key, _)| key).collect();
        fixed.retain(|key| matches!(key, Key::Logical(_)) && entrance.bindings.has(key));
        fixed.sort();
        fixed.dedup();
        let holds_without = |keys: &&[Key]| {
            let mut bindings = entrance.bindings.clone();
            keys.iter().for_each(|key| bindings.unbind(key));
            let step = |proof| self.consume(proof, &bindings, entrance.assertion);
            self.persist(proof.clone(), BRIEF, &step).is_ok()
        };
        // A variable that only a predicate or the memory determines is not one that the code got wrong.
        let is_in_formula = |key: &Key| {
            let formulas =
                entrance.assertion.conjuncts.iter().filter(|it| it.kind.formula().is_some());
            super::shapes::occurs_in(key, formulas)
        };
        fixed.retain(|key| !is_in_formula(key));
        let all = Some(&fixed[..]).filter(|all| all.len() > 1);
        let keys = fixed.chunks(1).chain(all).find(holds_without)?;
        let names =
            keys.iter().map(|key| format!("#{}", key.name())).collect::<Vec<_>>().join(", ");
        let verb = if keys.len() == 1 { "changes" } else { "change" };
        Some(format!("`{names}` {verb} in the loop; if that is meant, begin the invariant with `{{bind: {names}}}`").into())
    }

    /// The other conjunct that took what the failed one needs, if that is held on its own.
    pub(super) fn rival(
        &self,
        failure: &Failure<'c, M>,
        before: &Proof<'c, M>,
    ) -> Option<&'c Conjunct> {
        let failed = *failure
            .conjuncts
            .first()
            .filter(|_| matches!(failure.why, Why::Missing(_) | Why::NotHeld(_)))?;
        let holds = |conjuncts: &[&'c Conjunct]| {
            let step = |proof| self.consume_some(proof, &failure.bindings, conjuncts);
            step(before.clone()).is_ok()
        };
        holds(&[failed]).then_some(())?;
        let mut others = failure.siblings.iter().copied().filter(|it| it.span != failed.span);
        others.find(|other| holds(&[other]) && !holds(&[other, failed]))
    }

    /// The failed conjunct's own text with the values that are held in place of the wanted ones, and the
    /// path without that memory. A front end makes several conjuncts of a struct, and this undoes it.
    pub(super) fn as_written(
        &self,
        failure: &Failure<'c, M>,
        before: &Proof<'c, M>,
        names: &Names<'_>,
    ) -> Option<(Vec<Piece>, Proof<'c, M>)> {
        let [failed] = failure.conjuncts[..] else { return None };
        let parts = failure
            .siblings
            .iter()
            .filter(|it| it.span == failed.span)
            .filter_map(|it| it.kind.core());
        let parts: Vec<_> = parts.collect();
        (matches!(failure.why, Why::Differs(..)) && parts.len() > 1).then_some(())?;
        let (mut rest, mut pieces, mut cursor) = (before.clone(), Vec::new(), failed.span.start);
        let quote = |start, end| Piece::Quote(Span::new(failed.span.file, start, end));
        for (name, ins, outs) in parts {
            let values = self.defined_values(&mut rest, &failure.bindings, ins).ok()?;
            let (cx, memory) = (&mut rest.run.cx, &mut rest.run.memory);
            let predicate = Self::core_predicate(cx, name.as_str()).ok()?;
            let found: Vec<Term> = memory.consume(cx, predicate, &values).ok()?;
            for (out, value) in outs.iter().zip(found) {
                let is_written = failed.span.contains(out.span)
                    && ins.iter().all(|it| !out.span.contains(it.span));
                if is_written && cursor <= out.span.start {
                    pieces.extend([
                        quote(cursor, out.span.start),
                        Piece::Expr(names.expr(&cx.simplify(&value))),
                    ]);
                    cursor = out.span.end;
                }
            }
        }
        pieces.push(quote(cursor, failed.span.end));
        Some((pieces, rest))
    }
}
