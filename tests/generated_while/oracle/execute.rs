//! Runs a function.

use std::collections::HashMap;

use super::parse::{Block, Expr, Statement};
use super::value::{Fault, TOO_LARGE, evaluate};
use super::{Heap, Source, Value};

const MAX_STEPS: u32 = 5000;
const MAX_CALL_DEPTH: u32 = 100;

#[derive(Clone, Debug, PartialEq)]
pub enum End {
    Returned(Value),
    /// Its kind and its line.
    Fault(Fault, usize),
    /// An assumption was false.
    Vanished,
    /// It ran for far longer than any generated program that ends.
    Diverged,
    /// The oracle cannot tell.
    Unknown,
}

/// `inputs` are the values of `fresh`.
pub fn execute(
    source: &Source,
    name: &str,
    arguments: Vec<Value>,
    inputs: &[Value],
    heap: &mut Heap,
) -> End {
    Machine { source, heap, inputs, steps: 0, depth: 0 }.call(name, arguments)
}

struct Machine<'a> {
    source: &'a Source,
    heap: &'a mut Heap,
    inputs: &'a [Value],
    steps: u32,
    depth: u32,
}

type Variables = HashMap<String, Value>;

impl Machine<'_> {
    fn call(&mut self, name: &str, arguments: Vec<Value>) -> End {
        let Some(function) = self.source.items.iter().find(|item| item.name == name) else {
            return End::Unknown;
        };
        if self.depth == MAX_CALL_DEPTH {
            return End::Diverged;
        }
        let mut variables = function.parameters.iter().cloned().zip(arguments).collect();
        self.depth += 1;
        let end = self.block(&function.body, &mut variables);
        self.depth -= 1;
        end.err().unwrap_or(End::Unknown)
    }

    fn block(&mut self, block: &Block, variables: &mut Variables) -> Result<(), End> {
        self.steps += 1;
        if self.steps > MAX_STEPS {
            return Err(End::Diverged);
        }
        block.iter().try_for_each(|(line, statement)| self.statement(*line, statement, variables))
    }

    fn statement(
        &mut self,
        line: usize,
        statement: &Statement,
        variables: &mut Variables,
    ) -> Result<(), End> {
        let stop =
            |fault: Fault| if fault == TOO_LARGE { End::Unknown } else { End::Fault(fault, line) };
        let value = |expr: &Expr, variables: &Variables| {
            evaluate(expr, &|name| variables.get(name).cloned()).map_err(stop)
        };
        let truth = |expr: &Expr, variables: &Variables| match value(expr, variables)? {
            Value::Bool(truth) => Ok(truth),
            _ => Err(stop("type-error")),
        };
        let (target, result) = match statement {
            Statement::Assign(target, expr) => (Some(target), value(expr, variables)?),
            Statement::Load(target, address) => {
                (Some(target), self.heap.cell(&value(address, variables)?).map_err(stop)?.clone())
            }
            Statement::Store(address, stored) => {
                let (address, stored) = (value(address, variables)?, value(stored, variables)?);
                *self.heap.cell(&address).map_err(stop)? = stored;
                return Ok(());
            }
            Statement::If(condition, then, otherwise) => {
                return self
                    .block(if truth(condition, variables)? { then } else { otherwise }, variables);
            }
            Statement::While(condition, body) => {
                while truth(condition, variables)? {
                    self.block(body, variables)?;
                }
                return Ok(());
            }
            Statement::Call(_, name, arguments) if name == "assume" => {
                return match truth(&arguments[0], variables) {
                    Ok(true) => Ok(()),
                    Err(End::Unknown) => Err(End::Unknown),
                    _ => Err(End::Vanished),
                };
            }
            Statement::Call(_, name, arguments) if name == "assert" => {
                return if truth(&arguments[0], variables)? {
                    Ok(())
                } else {
                    Err(stop("assertion"))
                };
            }
            Statement::Call(target, name, arguments) => {
                let mut arguments = arguments
                    .iter()
                    .map(|argument| value(argument, variables))
                    .collect::<Result<Vec<_>, _>>()?;
                let result = match name.as_str() {
                    "return" => return Err(End::Returned(arguments.remove(0))),
                    "fresh" => self.inputs.split_off_first().ok_or(End::Unknown)?.clone(),
                    "new" => self.heap.allocate(&arguments[0]).map_err(stop)?,
                    "free" => self.heap.free(&arguments[0]).map_err(stop)?,
                    _ => match self.call(name, arguments) {
                        End::Returned(result) => result,
                        end => return Err(end),
                    },
                };
                (target.as_ref(), result)
            }
        };
        variables.extend(target.map(|target| (target.clone(), result)));
        Ok(())
    }
}
