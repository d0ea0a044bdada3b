//! Uses a summary in place of a call.
//!
//! The caller walks down the summary's tree and repeats each effect. Where that has another result
//! than it had in the callee, or leads to a cut that this caller need not make, the summary does
//! not describe the call. The explorer then takes back all that it did with it, forks included,
//! and executes the callee.

use std::sync::Arc;

use gillie_gil::{Domain, Type};
use gillie_solver::Term;

use super::effect::{Cut, Effect, End, Fork, Outcomes, UnknownCall, Yield};
use super::path::{Application, BiState, Stepped, SummaryCall};
use super::summary::Next;
use crate::InputOrigin;
use crate::execution::Given;
use crate::remarks::Remark;
use crate::stop::Reason;
use crate::{Memory, Step};

impl<'c, M: Memory> Application<'c, M> {
    /// `None` if the arguments are not of the kind that the summary was made for.
    pub(in crate::scanning) fn new(call: SummaryCall<'c, M>) -> Option<Self> {
        let call = Arc::new(call);
        let mut application = Application {
            call: call.clone(),
            stretch: 0,
            effect: 0,
            symbols: imbl::OrdMap::new(),
            blocks: imbl::OrdMap::new(),
            last_was_open: false,
        };
        let (parameters, arguments) = (&call.summary.parameters, &call.before.run.arguments);
        let fits = !call.summary.stretches.is_empty()
            && arguments.len() == parameters.len()
            && parameters.iter().zip(arguments).all(|(own, given)| application.bind(own, given));
        fits.then_some(application)
    }

    /// The callee's fork, if that is the current step.
    pub(in crate::scanning) fn fork(&self) -> Option<&'c Fork> {
        let stretch = &self.call.summary.stretches[self.stretch];
        match &stretch.next {
            Next::Fork(fork, _) if self.effect == stretch.effects.len() => Some(fork),
            _ => None,
        }
    }

    /// How the cases that are left end.
    pub(in crate::scanning) fn outcomes(&self) -> Outcomes {
        self.call.summary.stretches[self.stretch].outcomes
    }

    pub(in crate::scanning) fn is_at_action(&self) -> bool {
        let effects = &self.call.summary.stretches[self.stretch].effects;
        matches!(effects.get(self.effect), Some(Effect::Action { .. }))
    }

    pub(in crate::scanning) fn has_forked(&self, bi_state: &BiState<'c, M>) -> bool {
        bi_state.run.trail.length > self.call.before.run.trail.length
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

    /// Translates a value. If the callee computed it from something that is uninitialised here,
    /// that is a fault, which executing the callee shows best.
    fn computed(&self, term: &Term, named_blocks: i64) -> Option<Term> {
        let is_computed = !term.is_partial() && term.as_variable().is_none();
        self.translate(term, named_blocks).filter(|value| !(is_computed && value.is_partial()))
    }

    fn all_computed(&self, terms: &[Term], named_blocks: i64) -> Option<Vec<Term>> {
        terms.iter().map(|term| self.computed(term, named_blocks)).collect()
    }

    fn condition(&self, term: &Term, named_blocks: i64) -> Option<Term> {
        self.translate(term, named_blocks).filter(|condition| !condition.is_partial())
    }
}

impl<'c, M: Memory> BiState<'c, M> {
    /// Makes one step of the summary that is being applied. Like an instruction, it is made again
    /// after a fork or a miss.
    pub(in crate::scanning) fn apply(
        &mut self,
        mut application: Application<'c, M>,
    ) -> Step<Stepped> {
        let stepped = self.apply_step(&mut application);
        if !matches!(stepped, Ok(Some(Stepped::Returned))) {
            self.applying = Some(application);
        }
        Ok(stepped?.unwrap_or(Stepped::Undescribed))
    }

    fn apply_step(&mut self, application: &mut Application<'c, M>) -> Step<Option<Stepped>> {
        let named = self.run.code.named_blocks();
        let stretch = &application.call.summary.stretches[application.stretch];
        if let Some(effect) = stretch.effects.get(application.effect) {
            let stepped = self.repeat(application, effect)?;
            application.effect += 1;
            return Ok(stepped);
        }
        match &stretch.next {
            Next::Fork(fork, sides) => {
                let Some(condition) = application.condition(&fork.condition, named) else {
                    return Ok(None);
                };
                let condition = self.run.cx.typed(&condition, Type::Bool)?;
                let side = self.run.cx.branch(&condition)?;
                let Some(next) = sides[usize::from(side)] else { return Ok(None) };
                (application.stretch, application.effect) = (next, 0);
                application.last_was_open = self.forks_here > 0;
                if !application.last_was_open {
                    self.note_decided(if side { condition } else { condition.not() });
                }
                Ok(Some(Stepped::Going))
            }
            Next::End(end, remarks) => {
                for remark in remarks.iter().filter(|it| matches!(it, Remark::Assumed(_))) {
                    self.run.cx.remarks.add(remark.clone());
                }
                Ok(self.leave(application, end))
            }
        }
    }

    /// Ends the call as the callee's path ended.
    fn leave(&mut self, application: &Application<'c, M>, end: &End) -> Option<Stepped> {
        let cut = |cut| Stepped::Ended(End::Cut(cut));
        match end {
            End::Return(value) => {
                let value = application.computed(value, self.run.code.named_blocks())?;
                self.run.complete(value);
                Some(Stepped::Returned)
            }
            End::Cut(why @ (Cut::Bound | Cut::Value)) => {
                application.last_was_open.then(|| cut(*why))
            }
            End::Cut(Cut::Apart) => None,
            End::Cut(Cut::Joined) => application.has_forked(self).then(|| cut(Cut::Joined)),
            End::Cut(Cut::Length) => application.has_forked(self).then(|| cut(Cut::Length)),
            End::Cut(Cut::Lost | Cut::Gap(_)) => {
                application.has_forked(self).then(|| cut(Cut::Lost))
            }
            end => Some(Stepped::Ended(end.clone())),
        }
    }

    /// Does what the callee did. `None` if that has another result here.
    fn repeat(
        &mut self,
        application: &mut Application<'c, M>,
        effect: &Effect<M>,
    ) -> Step<Option<Stepped>> {
        let named = self.run.code.named_blocks();
        let agrees = match effect {
            Effect::Assume(fact) => {
                let Some(fact) = application.condition(fact, named) else { return Ok(None) };
                let fact = self.run.cx.typed(&fact, Type::Bool)?;
                let restricted = self.run.restrict(&fact);
                self.effects.push(Effect::Assume(fact));
                return Ok(Some(
                    restricted.map_or(Stepped::Ended(End::Excluded), |()| Stepped::Going),
                ));
            }
            Effect::Holds(fact) => application.condition(fact, named).is_some_and(|fact| {
                let holds = self.run.cx.proves(&fact);
                self.note_decided(fact);
                holds
            }),
            Effect::Undecided(open) => application.condition(open, named).is_some_and(|open| {
                application.last_was_open =
                    self.run.cx.allows(&open) && self.run.cx.allows(&open.not());
                self.effects.push(Effect::Undecided(open));
                true
            }),
            Effect::Symbolic(value) => application.translate(value, named).is_none_or(|value| {
                let is_symbolic = !value.is_concrete();
                self.effects.push(Effect::Symbolic(value));
                is_symbolic
            }),
            Effect::Action { action, arguments, result, is_users, .. } => {
                let Some(arguments) = application.all_computed(arguments, named) else {
                    return Ok(None);
                };
                self.run.cx.site = self.place();
                self.repeat_action(application, (*action, *is_users), arguments, result)?
            }
            Effect::Allocate(pointer) => {
                let own = self.run.cx.new_block();
                application.blocks.insert(pointer.block(), own.block());
                self.origins.note_birth(&own, self.at);
                self.effects.push(Effect::Allocate(own));
                true
            }
            Effect::Input(theirs) => {
                let own = match theirs.origin {
                    InputOrigin::Allocation(_) => self.draw_allocation(!theirs.value.is_concrete()),
                    _ => {
                        let value = self.run.cx.fresh(theirs.domain);
                        Given { value, origin: InputOrigin::Asked(self.place()), ..theirs.clone() }
                    }
                };
                self.run.inputs.push(own.clone());
                let bound =
                    theirs.value.is_concrete() || application.bind(&theirs.value, &own.value);
                self.effects.push(Effect::Input(own));
                bound
            }
            Effect::Unknown { call, at, result } => {
                self.repeat_unknown(application, call, *at, result)
            }
            Effect::Tested => {
                self.note_tested();
                true
            }
            Effect::Fork(_) => false,
        };
        Ok(agrees.then_some(Stepped::Going))
    }

    fn repeat_action(
        &mut self,
        application: &mut Application<'c, M>,
        (action, is_users): (M::Action, bool),
        arguments: Vec<Term>,
        expected: &Yield,
    ) -> Step<bool> {
        let (site, named) = (self.run.cx.site, self.run.code.named_blocks());
        let value = match self.run.memory.execute(&mut self.run.cx, action, &arguments) {
            Ok(value) => value,
            Err(stop) => {
                if matches!(*stop.0, Reason::Fault(_)) {
                    self.effects.push(Effect::Action {
                        action,
                        arguments,
                        result: Yield::Fault,
                        site,
                        is_users,
                    });
                }
                return Err(stop);
            }
        };
        let (agrees, result) = match expected {
            Yield::Nothing => (true, Yield::Nothing),
            Yield::Fault => (false, Yield::Nothing),
            Yield::Value(expected) => {
                let agrees = application.bind(expected, &value)
                    || application.translate(expected, named).is_some_and(|expected| {
                        expected == value
                            || !(expected.is_partial() || value.is_partial())
                                && self.run.cx.proves(&expected.equals(&value))
                    });
                (agrees, Yield::Value(value))
            }
        };
        self.effects.push(Effect::Action { action, arguments, result, site, is_users });
        Ok(agrees)
    }

    fn repeat_unknown(
        &mut self,
        application: &mut Application<'c, M>,
        theirs: &UnknownCall,
        at: usize,
        result: &Term,
    ) -> bool {
        let named = self.run.code.named_blocks();
        let (Some(mut callee), Some(arguments)) = (
            application.all_computed(theirs.callee.as_slice(), named),
            application.all_computed(&theirs.arguments, named),
        ) else {
            return false;
        };
        let is_known = |pointer: &Term| {
            pointer.is_partial()
                || self
                    .run
                    .cx
                    .path
                    .simplify(pointer)
                    .block()
                    .range()
                    .0
                    .is_some_and(|least| least >= 0)
        };
        if callee.iter().any(is_known) {
            return false;
        }
        let call = &application.call;
        let is_optional = theirs.is_optional || call.is_optional || call.flow.is_optional(at);
        let domain = result.as_variable().map(|variable| variable.domain());
        let own = self.call_unknown(
            UnknownCall { callee: callee.pop(), arguments, is_users: theirs.is_users, is_optional },
            domain.or(result.sort().map(Domain::Of)).unwrap_or(Domain::Any),
        );
        application.bind(result, &own) || own == *result
    }
}
