//! The one interpreter. It executes what all analyses agree on, and hands them the rest as events.

use gillie_gil::{Domain, Kind, Request, Type, Value};
use gillie_solver::Term;

use super::evaluator::{Evaluator, Locals};
use super::state::{Frame, Given, State};
use super::total;
use super::world::{Offer, argument_byte};
use crate::code::{Callee, Instruction, Node, ProcedureId, Slot};
use crate::limits::CALL_DEPTH;
use crate::stop::Reason;
use crate::{Fault, InputOrigin, Memory, Step, sentence};

/// What a step leaves to the analysis. But for `Next`, the instruction is still the current one, and
/// its values are in [`State::arguments`].
#[derive(Clone, Copy)]
pub(crate) enum Event {
    Next,
    Call(ProcedureId),
    /// Its value is the input's name.
    Input(Domain),
    Request(Request),
    /// A ghost command or an invariant.
    Proof,
    /// The outermost procedure returns its value.
    Finished,
}

impl<'c, M: Memory> State<'c, M> {
    /// Executes one instruction. After a stop the state means what it meant before.
    #[inline(always)]
    pub(crate) fn step(&mut self) -> Step<Event> {
        match self.frame.instruction() {
            Instruction::Assign(slot, value) => {
                match value.quick_value(&self.frame.variables) {
                    Some(value) => self.frame.set(*slot, value),
                    None => {
                        self.frame.variables[*slot as usize] = Some(self.evaluate_in_full(value)?)
                    }
                }
                self.frame.at += 1;
            }
            Instruction::Jump(target) => self.frame.at = *target,
            Instruction::Branch(condition, target) => {
                let taken = match condition.quick_truth(&self.frame.variables) {
                    Some(taken) => taken,
                    None => self.condition(condition).and_then(|truth| self.cx.branch(&truth))?,
                };
                self.frame.at = if taken { *target } else { self.frame.at + 1 };
            }
            Instruction::Assume { condition, truth, next } => {
                let condition = self.condition(condition)?;
                self.restrict(&if *truth { condition } else { condition.not() })?;
                self.frame.at = *next;
            }
            Instruction::Action { target, action, arguments } => {
                if self.cx.has_all_memory()
                    && self.act_quickly(*target, *action, arguments).is_some()
                {
                    return Ok(Event::Next);
                }
                self.evaluate_arguments(arguments)?;
                self.cx.site = *self.frame.site();
                let result = self.memory.execute(&mut self.cx, *action, &self.arguments)?;
                if let Some(slot) = target {
                    self.frame.variables[*slot as usize] = Some(result);
                }
                self.frame.at += 1;
            }
            Instruction::Allocate(_) => {
                let block = self.cx.new_block();
                self.complete(block);
            }
            Instruction::Call { callee, arguments, .. } => {
                let callee = match callee {
                    Callee::Direct(callee) => *callee,
                    Callee::Through(pointer) => {
                        self.evaluate_arguments(arguments)?;
                        let pointer = self.evaluate(pointer)?;
                        return self.resolve(&pointer).map(Event::Call);
                    }
                };
                return self.evaluate_arguments(arguments).map(|()| Event::Call(callee));
            }
            Instruction::Return(value) => {
                let value = self.evaluate(value)?;
                let Some(caller) = self.callers.pop() else {
                    self.arguments = vec![value];
                    return Ok(Event::Finished);
                };
                self.frame = caller;
                self.depth -= 1;
                self.complete(value);
            }
            Instruction::Throw(value) => self.throw(value)?,
            Instruction::Catch(_) => self.frame.at += 1,
            Instruction::Input { domain, name, .. } => {
                return self
                    .evaluate_arguments(std::slice::from_ref(name))
                    .map(|()| Event::Input(*domain));
            }
            Instruction::Host { request, arguments, .. } => {
                return self.evaluate_arguments(arguments).map(|()| Event::Request(*request));
            }
            Instruction::Fail(kind, message) => {
                return self.cx.fail(*kind, sentence![message.as_str()]);
            }
            Instruction::Vanish => return self.cx.vanish(),
            Instruction::Proof => return Ok(Event::Proof),
        }
        Ok(Event::Next)
    }

    /// Goes to the nearest `catch`. Summaries and specifications do not say what a callee throws.
    #[cold]
    fn throw(&mut self, value: &Node) -> Step<()> {
        let value = self.evaluate(value)?;
        if !self.cx.has_all_memory() {
            return self.cx.unsupported("only a run or a test follows a `throw`");
        }
        let handler = self.callers.iter().enumerate().find_map(|(skipped, caller)| {
            match caller.body.instructions.get(caller.at + 1)? {
                Instruction::Catch(target) => Some((skipped, *target)),
                _ => None,
            }
        });
        let Some((skipped, target)) = handler else {
            return self
                .cx
                .fail(Kind::UndefinedBehaviour, sentence!["nothing catches what this throws"]);
        };
        if let Some(caller) = std::iter::from_fn(|| self.callers.pop()).nth(skipped) {
            self.frame = caller;
        }
        self.depth -= skipped as u32 + 1;
        self.complete(value);
        self.frame.at = target;
        Ok(())
    }

    /// Lends an action its arguments. To clone them would count references that all threads share.
    #[inline(always)]
    fn act_quickly(
        &mut self,
        target: Option<Slot>,
        action: M::Action,
        nodes: &[Node],
    ) -> Option<()> {
        let variables = &self.frame.variables;
        let (mut first, mut second, mut third) = (None, None, None);
        let result = match nodes {
            [a, b] => {
                let arguments = [a.lend(variables, &mut first)?, b.lend(variables, &mut second)?];
                self.memory.execute_quickly(action, &arguments)?
            }
            [a, b, c] => {
                let (a, b) = (a.lend(variables, &mut first)?, b.lend(variables, &mut second)?);
                self.memory.execute_quickly(action, &[a, b, c.lend(variables, &mut third)?])?
            }
            _ => return None,
        };
        if let Some(slot) = target {
            self.frame.set(slot, result);
        }
        self.frame.at += 1;
        Some(())
    }

    #[inline(always)]
    pub(crate) fn evaluate(&mut self, node: &Node) -> Step<Term> {
        node.quick_value(&self.frame.variables).map_or_else(|| self.evaluate_in_full(node), Ok)
    }

    #[inline(never)]
    fn evaluate_in_full(&mut self, node: &Node) -> Step<Term> {
        if let Some(value) = total::value(node, &self.frame.variables) {
            return Ok(value);
        }
        let locals = Locals { names: &self.frame.body.variables, values: &self.frame.variables };
        Evaluator::strict(&mut self.cx).evaluate(&locals, node)
    }

    #[inline(never)]
    pub(crate) fn condition(&mut self, node: &Node) -> Step<Term> {
        if let Some(condition) = total::condition(node, &self.frame.variables) {
            return Ok(condition);
        }
        let locals = Locals { names: &self.frame.body.variables, values: &self.frame.variables };
        Evaluator::strict(&mut self.cx).condition(&locals, node)
    }

    #[inline(always)]
    fn evaluate_arguments(&mut self, nodes: &[Node]) -> Step<()> {
        self.arguments.clear();
        for node in nodes {
            match node.quick_value(&self.frame.variables) {
                Some(Term::Int(value)) => self.arguments.push(Term::Int(value)),
                Some(Term::Pointer(block, offset)) => {
                    self.arguments.push(Term::Pointer(block, offset))
                }
                Some(value) => self.arguments.push(value),
                None => {
                    let value = self.evaluate_in_full(node)?;
                    self.arguments.push(value);
                }
            }
        }
        Ok(())
    }

    /// Keeps only the executions in which `fact` holds.
    pub(crate) fn restrict(&mut self, fact: &Term) -> Step<()> {
        if self.cx.allows(fact) { self.cx.assume(fact) } else { self.cx.vanish() }
    }

    /// The procedure that a pointer leads to.
    fn resolve(&mut self, pointer: &Term) -> Step<ProcedureId> {
        let pointer = self.cx.typed(pointer, Type::Pointer)?;
        let mut pointer = self.cx.simplify(&pointer);
        if !pointer.is_concrete() {
            if pointer.block().range().0.is_none_or(|least| least < 0) {
                return Err(Reason::UnknownCallee.into());
            }
            let block = self.cx.enumerate(&pointer.block())?;
            let at_start = self.cx.branch(&pointer.offset().equals(&Term::Int(0)))?;
            pointer = Term::pointer(&block, &Term::Int(i64::from(!at_start)));
        }
        let callee = match pointer {
            Term::Pointer(0, 0) => {
                return self.cx.fail(Kind::NullDereference, sentence!["this calls a null pointer"]);
            }
            Term::Pointer(block, _) if block < 0 => return Err(Reason::UnknownCallee.into()),
            Term::Pointer(block, 0) => self.code.procedure_in(block),
            _ => None,
        };
        let message = || sentence!["this calls a pointer that does not lead to a function"];
        callee.ok_or_else(|| Fault::new(Kind::InvalidPointer, message()).into())
    }

    /// Goes into the body of the procedure that the current instruction calls.
    #[inline]
    pub(crate) fn enter(&mut self, callee: ProcedureId) -> Step<()> {
        self.cx.journal.note(callee);
        match self.code.body(callee) {
            Some(body) if body.parameters == self.arguments.len() && self.depth < CALL_DEPTH => {
                let mut frame = Frame::new(body, self.arguments.drain(..), self.frame.site());
                frame.is_opaque |= self.hides_callees;
                self.callers.push(std::mem::replace(&mut self.frame, frame));
                self.depth += 1;
                Ok(())
            }
            _ => Err(self.cannot_enter(callee).into()),
        }
    }

    #[cold]
    pub(crate) fn cannot_enter(&self, callee: ProcedureId) -> Fault {
        let procedure = self.code.procedure(callee);
        let (name, wanted, given) =
            (procedure.name.in_source(), procedure.parameters.len(), self.arguments.len());
        let (kind, message) = if procedure.body.is_none() {
            (Kind::Unsupported, format!("`{name}` has no body here, so what it does is unknown"))
        } else if wanted != given {
            (
                Kind::TypeError,
                format!("`{name}` takes {wanted} arguments, and is called with {given}"),
            )
        } else {
            (Kind::Bound, format!("calls are nested {CALL_DEPTH} deep here, which is the limit"))
        };
        Fault::new(kind, sentence![message])
    }

    /// The name of the input that the current instruction asks for.
    pub(crate) fn input_name(&self) -> String {
        fn spell(value: &Value) -> String {
            match value {
                Value::String(text) => text.to_string(),
                Value::List(parts) => parts.iter().map(spell).collect(),
                Value::Int(number) => number.to_string(),
                _ => String::new(),
            }
        }
        self.arguments
            .first()
            .and_then(Term::to_value)
            .map_or_else(|| "input".to_owned(), |name| spell(&name))
    }

    /// The value that the program returns or exits with. A status must be initialised.
    pub(crate) fn exit_value(&mut self) -> Step<Term> {
        let value = self.operand();
        if self.is_returning() { Ok(value) } else { self.cx.initialised(&value) }
    }

    /// The byte of the current request to write.
    pub(crate) fn written_byte(&mut self) -> Step<Term> {
        let byte = self.arguments.last().cloned().unwrap_or(Term::Null);
        self.cx.typed(&byte, Type::Int)
    }

    /// Answers a request as every symbolic analysis does. Reading input is unknown code.
    pub(crate) fn answer_symbolically(
        &mut self,
        request: Request,
        malloc_may_fail: bool,
    ) -> Step<()> {
        let result = match request {
            Request::AllocationFails if malloc_may_fail => {
                let origin = InputOrigin::Allocation(*self.frame.site());
                self.complete_with_symbol(
                    Given::ALLOCATION.to_owned(),
                    Domain::Of(Type::Bool),
                    origin,
                );
                return Ok(());
            }
            Request::AllocationFails => {
                self.cx.assuming("allocation succeeds");
                Term::Bool(false)
            }
            Request::Assuming | Request::Warn => self.remark(request),
            Request::Analysis | Request::Offers => {
                Offer::of(self.cx.purpose.analysis()).answer(request, &self.arguments)
            }
            Request::IsConcrete => Term::Bool(self.operand().is_concrete()),
            Request::ArgumentByte if self.operand().is_concrete() => {
                argument_byte(None, &self.operand())
            }
            Request::Write => {
                self.written_byte()?;
                self.cx.assuming("output succeeds");
                Term::Null
            }
            Request::Read if self.cx.supplies_misses() => return Err(Reason::UnknownCallee.into()),
            _ => {
                return self
                    .cx
                    .unsupported("this reads the program's input, which is not supplied here");
            }
        };
        self.complete(result);
        Ok(())
    }

    /// Answers a request to list an assumption or to give a warning. One of the kind `unsupported`
    /// says that the world could have gone another way than this path, which goes on.
    pub(crate) fn remark(&mut self, request: Request) -> Term {
        let text = |index: usize| match self.arguments.get(index).and_then(Term::to_value) {
            Some(Value::String(text)) => text.to_string(),
            _ => String::new(),
        };
        let (first, second) = (text(0), text(1));
        match Kind::from_name(&first).filter(|kind| kind.is_warning() || *kind == Kind::Unsupported)
        {
            Some(kind) if request == Request::Warn => {
                self.cx.site = self.place_of(&Fault::new(kind, sentence![""]));
                self.cx.warn(kind, &second);
            }
            _ => self.cx.assuming(&first),
        }
        Term::Null
    }

    /// The first value of the current event.
    pub(crate) fn operand(&self) -> Term {
        self.arguments.first().cloned().unwrap_or(Term::Null)
    }
}
