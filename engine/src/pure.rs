//! The pure functions that an assertion may apply.

use std::sync::Arc;

use gillie_gil::Name;
use gillie_solver::{Function, Term, Variable};

pub(crate) type PureFunctions = imbl::HashMap<Name, PureFunction>;

#[derive(Clone)]
pub(crate) struct PureFunction {
    pub(crate) function: Arc<Function>,
    pub(crate) parameters: Vec<Variable>,
    /// The condition on its parameters for an application to be defined.
    pub(crate) domain: Term,
}

impl PureFunction {
    pub(crate) fn admits(&self, arguments: &[Term]) -> Term {
        self.domain.substitute(&mut |symbol| {
            arguments.get(self.parameters.iter().position(|it| *it == symbol)?).cloned()
        })
    }
}
