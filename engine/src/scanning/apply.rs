//! Uses a summary in place of a call.

use std::sync::Arc;

use gillie_gil::{Domain, Type};
use gillie_solver::Term;

use super::path::{End, Scout};
use super::summary::{Cause, Effect, Next, Summary};
use crate::code::ProcedureId;
use crate::execution::Given;
use crate::{Fault, Memory, Step};

/// How far a path is through a summary.
#[derive(Clone)]
pub(super) struct Application<'c, M: Memory> {
    summary: &'c Summary<M>,
    stretch: usize,
    effect: usize,
    /// The caller's terms for the callee's symbols and for the blocks that it allocates.
    symbols: imbl::OrdMap<u32, Term>,
    blocks: imbl::OrdMap<Term, Term>,
    /// The callee, and the path as it was at the call, for as long as it has not forked since.
    pub(super) fallback: Option<Arc<(ProcedureId, Scout<'c, M>)>>,
}

pub(super) enum Applied {
    Going,
    /// The callee ends the path so.
    Ended(End),
    /// No case of the summary describes this call.
    Lost,
}

impl<'c, M: Memory> Application<'c, M> {
    pub(super) fn new(
        summary: &'c Summary<M>,
        callee: ProcedureId,
        scout: &Scout<'c, M>,
    ) -> Option<Self> {
        let mut application = Application {
            summary,
            stretch: 0,
            effect: 0,
            symbols: imbl::OrdMap::new(),
            blocks: imbl::OrdMap::new(),
            fallback: Some(Arc::new((callee, scout.clone()))),
        };
        let arguments = &scout.run.arguments;
        let fits = !summary.stretches.is_empty()
            && arguments.len() == summary.parameters.len()
            && summary
                .parameters
                .iter()
                .zip(arguments)
                .all(|(parameter, argument)| application.bind(parameter, argument));
        fits.then_some(application)
    }

    /// What a fork in the current step comes from.
    pub(super) fn cause(&self) -> Cause {
        let stretch = &self.summary.stretches[self.stretch];
        match stretch.next {
            Next::Fork { cause, .. } if self.effect == stretch.effects.len() => cause,
            _ => Cause::Action,
        }
    }

    /// Lets a new symbol of the callee's stand for a value, if the value is one that it can be.
    fn bind(&mut self, symbol: &Term, value: &Term) -> bool {
        let Some(variable) =
            symbol.as_variable().filter(|variable| !self.symbols.contains_key(&variable.id()))
        else {
            return false;
        };
        let fits = match variable.domain() {
            Domain::Of(wanted) => {
                value.is_partial()
                    || value.sort() == symbol.sort()
                    || value.has_type(wanted) == Term::Bool(true)
            }
            _ => true,
        };
        if fits {
            self.symbols.insert(variable.id(), value.clone());
        }
        fits
    }

    /// A term of the callee's as one of the caller's.
    fn translate(&self, term: &Term, named_blocks: i64) -> Option<Term> {
        if let Some(items) = term.as_items() {
            return items
                .iter()
                .map(|item| self.translate(item, named_blocks))
                .collect::<Option<_>>()
                .map(Term::list);
        }
        if let Some((condition, then, otherwise)) = term.as_ite().filter(|_| term.sort().is_none())
        {
            let [condition, then, otherwise] =
                [condition, then, otherwise].map(|part| self.translate(&part, named_blocks));
            return Some(condition?.ite(&then?, &otherwise?));
        }
        if term.sort() == Some(Type::Pointer)
            && term.block().range().1.is_none_or(|last| last > named_blocks.into())
            && term.as_variable().is_none()
            && !term.is_partial()
        {
            let (block, offset) = (
                self.translate_block(&term.block(), named_blocks)?,
                self.translate(&term.offset(), named_blocks)?,
            );
            return Some(if offset.is_partial() {
                Term::Uninit
            } else {
                Term::pointer(&block, &offset)
            });
        }
        let (mut complete, mut spoilt) = (true, false);
        let translated = term.substitute(&mut |variable| {
            let value = self.symbols.get(&variable.id()).cloned();
            complete &= value.is_some();
            spoilt |= value.as_ref().is_some_and(Term::is_partial);
            value
        });
        match (spoilt, term.as_variable()) {
            _ if !complete || spoilt && term.is_partial() => None,
            (true, Some(variable)) => self.symbols.get(&variable.id()).cloned(),
            (true, None) => Some(Term::Uninit),
            (false, _) => Some(translated),
        }
    }

    fn translate_block(&self, block: &Term, named_blocks: i64) -> Option<Term> {
        match (block.as_i128(), block.as_ite()) {
            (Some(number), _) if number > named_blocks.into() => self.blocks.get(block).cloned(),
            (_, Some((condition, then, otherwise))) => {
                let (then, otherwise) = (
                    self.translate_block(&then, named_blocks)?,
                    self.translate_block(&otherwise, named_blocks)?,
                );
                Some(self.translate(&condition, named_blocks)?.ite(&then, &otherwise))
            }
            _ => self.translate(block, named_blocks),
        }
    }
}

impl<'c, M: Memory> Scout<'c, M> {
    /// Makes one step of the summary that is being applied. Like an instruction, it is made again
    /// after a fork or a miss.
    pub(super) fn apply(&mut self, mut application: Application<'c, M>) -> Step<Applied> {
        let applied = self.apply_step(&mut application);
        if application.stretch != usize::MAX {
            self.applying = Some(application);
        }
        applied.map(|applied| applied.unwrap_or(Applied::Lost))
    }

    fn apply_step(&mut self, application: &mut Application<'c, M>) -> Step<Option<Applied>> {
        let named = self.run.code.named_blocks();
        let stretch = &application.summary.stretches[application.stretch];
        if let Some(effect) = stretch.effects.get(application.effect) {
            let fits = self.repeat(application, effect)?;
            application.effect += 1;
            return Ok(fits.then_some(Applied::Going));
        }
        match &stretch.next {
            Next::Fork { condition, sides, .. } => {
                let Some(condition) = application.translate(condition, named) else {
                    return Ok(None);
                };
                if condition.is_partial() && application.fallback.is_some() {
                    return Ok(None);
                }
                let condition = self.run.cx.typed(&condition, Type::Bool)?;
                let Some(next) = sides[usize::from(self.run.cx.branch(&condition)?)] else {
                    return Ok(None);
                };
                (application.stretch, application.effect) = (next, 0);
            }
            Next::End(End::Return(value)) => {
                let Some(value) = computed(application, value, named)? else { return Ok(None) };
                self.run.complete(value);
                application.stretch = usize::MAX;
            }
            Next::End(End::Cut) => return Ok(None),
            Next::End(end) => return Ok(Some(Applied::Ended(end.clone()))),
        }
        Ok(Some(Applied::Going))
    }

    /// Does what the callee did. It answers `false` if that has another result here.
    fn repeat(&mut self, application: &mut Application<'c, M>, effect: &Effect<M>) -> Step<bool> {
        let named = self.run.code.named_blocks();
        let all = |terms: &[Term]| -> Step<Option<Vec<Term>>> {
            terms.iter().map(|term| computed(application, term, named)).collect()
        };
        Ok(match effect {
            Effect::Assume(fact) => {
                let Some(fact) = application.translate(fact, named) else { return Ok(false) };
                let fact = self.run.cx.typed(&fact, Type::Bool)?;
                self.run.restrict(&fact)?;
                self.effects.push(Effect::Assume(fact));
                true
            }
            Effect::Action { action, arguments, result: expected, site } => {
                let Some(arguments) = all(arguments)? else { return Ok(false) };
                self.run.cx.site = *site;
                let result = self.run.memory.execute(&mut self.run.cx, *action, &arguments)?;
                let agrees = application.bind(expected, &result)
                    || application.translate(expected, named).is_some_and(|expected| {
                        expected == result
                            || !(expected.is_partial() || result.is_partial())
                                && self.run.cx.proves(&expected.equals(&result))
                    });
                self.effects.push(Effect::Action {
                    action: *action,
                    arguments,
                    result,
                    site: *site,
                });
                agrees
            }
            Effect::Allocate(pointer) => {
                let own = self.run.cx.new_block();
                application.blocks.insert(pointer.block(), own.block());
                self.effects.push(Effect::Allocate(own));
                true
            }
            Effect::Input(theirs) => {
                let own = Given { value: self.run.cx.fresh(theirs.domain), ..theirs.clone() };
                self.run.inputs.push(own.clone());
                let bound = application.bind(&theirs.value, &own.value);
                self.effects.push(Effect::Input(own));
                bound
            }
            Effect::Unknown { callee, arguments, result } => {
                let (Some(callee), Some(arguments)) = (all(callee.as_slice())?, all(arguments)?)
                else {
                    return Ok(false);
                };
                if callee.iter().any(|pointer| {
                    pointer.is_partial() || self.run.cx.simplify(pointer).is_concrete()
                }) {
                    return Ok(false);
                }
                let domain = result.as_variable().map(|variable| variable.domain());
                let own = self.call_unknown(
                    callee.into_iter().next(),
                    arguments,
                    domain.or(result.sort().map(Domain::Of)).unwrap_or(Domain::Any),
                );
                application.bind(result, &own) || own == *result
            }
            Effect::Fork { .. } | Effect::Overrun => false,
        })
    }
}

/// Translates a value. If the callee computed it from something that is uninitialised here, that
/// is a fault, which executing the callee shows best.
fn computed<M: Memory>(
    application: &Application<'_, M>,
    term: &Term,
    named_blocks: i64,
) -> Step<Option<Term>> {
    let translated = application.translate(term, named_blocks);
    let spoilt = translated.as_ref().is_some_and(Term::is_partial)
        && !term.is_partial()
        && term.as_variable().is_none();
    match (spoilt, &application.fallback) {
        (false, _) => Ok(translated),
        (true, Some(_)) => Ok(None),
        (true, None) => Err(Fault::uninitialised().into()),
    }
}
