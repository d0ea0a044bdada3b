//! All that a scan's replay was given from outside, so that a front end can stage it natively.
//!
//! A replay starts from its parameters and some resources. Each call of unknown code then gives a
//! result, and the resources that are needed after it. Pointers name blocks by number: the program's
//! globals from 1, then its procedures, then the blocks that the run makes. The rest are the caller's.

use gillie_gil::{Name, Value};
use gillie_solver::Term;

use crate::code::{Callee, Instruction};
use crate::execution::State;
use crate::{Input, InputOrigin, Memory, Resource};

/// What a confirming run started from, and what unknown code did along the way.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Scene {
    /// As among the finding's inputs, but those have their blocks renumbered for the reader.
    pub arguments: Vec<Value>,
    pub before: Vec<ConcreteResource>,
    /// In the order in which they were made.
    pub calls: Vec<StubbedCall>,
}

/// A [`Resource`] with no symbol in it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ConcreteResource {
    pub predicate: &'static str,
    pub ins: Vec<Value>,
    pub outs: Vec<Value>,
}

/// A call of code that has no body.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StubbedCall {
    pub caller: Name,
    /// The pointer to what was called. It is null for a request to the host.
    pub callee: Value,
    pub arguments: Vec<Value>,
    pub result: Value,
    /// What it must leave in memory.
    pub after: Vec<ConcreteResource>,
}

fn value(term: &Term) -> Value {
    term.to_value().unwrap_or(Value::Uninit)
}

fn values(terms: &[Term]) -> Vec<Value> {
    terms.iter().map(value).collect()
}

impl Scene {
    /// The inputs must still have the run's own numbers for blocks the first time.
    pub(crate) fn keep_arguments(&mut self, inputs: &[Input]) {
        if self.arguments.is_empty() {
            let parameters = inputs.iter().filter(|input| input.origin == InputOrigin::Parameter);
            self.arguments = parameters.map(|input| input.value.clone()).collect();
        }
    }

    /// A resource comes from the latest call of unknown code, or else from the caller.
    pub(crate) fn note_resource(&mut self, resource: &Resource) {
        let (predicate, ins, outs) =
            (resource.predicate, values(&resource.ins), values(&resource.outs));
        let latest = self.calls.last_mut().map_or(&mut self.before, |call| &mut call.after);
        latest.push(ConcreteResource { predicate, ins, outs });
    }

    /// The state stands at the call.
    pub(crate) fn note_call<M: Memory>(
        &mut self,
        state: &mut State<'_, M>,
        arguments: &[Term],
        result: &Term,
    ) {
        let callee = match state.frame.instruction() {
            Instruction::Call { callee: Callee::Direct(id), .. } => {
                state.code.address(&state.code.procedure(*id).name)
            }
            Instruction::Call { callee: Callee::Through(pointer), .. } => {
                state.evaluate(pointer).ok()
            }
            _ => None,
        };
        self.calls.push(StubbedCall {
            caller: state.frame.body.name.clone(),
            callee: callee.as_ref().map_or(Value::Null, value),
            arguments: values(arguments),
            result: value(result),
            after: Vec::new(),
        });
    }
}
