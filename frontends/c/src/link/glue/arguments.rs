//! Whether a program could tell which arguments it is given.
//!
//! It could if a parameter of `main` is put to any use but being copied to a variable, or passed to a
//! function of the program that has no use for it either.

use std::ops::Range;

use gillie_gil::{Command, CommandKind, Expr, ExprKind, Name};
use rustc_hash::FxHashSet;

use crate::link::{Linker, Location, Member};
use crate::object::Item;
use crate::visit::Visit;

/// A variable of a function.
type Holder = (Location, Name);

fn is_variable(expr: &Expr, name: &Name) -> bool {
    matches!(&expr.kind, ExprKind::Variable(variable) if variable == name)
}

/// Steps of proofs and the hints for a scan are not.
fn is_executed(command: &Command) -> bool {
    match &command.kind {
        CommandKind::Ghost(_) | CommandKind::Invariant(_) => false,
        CommandKind::Assign { target, .. } => target.as_str() != "%hint",
        _ => true,
    }
}

fn mentions(command: &Command, name: &Name) -> usize {
    let mut count = 0;
    command.clone().visit(&mut |expr, _| count += usize::from(is_variable(expr, name)));
    count
}

impl Linker<'_> {
    /// Whether `main` or a constructor looks at one of these parameters.
    pub(in crate::link) fn looks_at_start(&self, positions: Range<usize>) -> bool {
        let Some((main, _)) = self.main() else { return false };
        let mut given = self.hooks(|it| &it.constructors).into_iter().chain([main]);
        given.any(|function| self.looks_at_parameters(function, positions.clone()))
    }

    fn looks_at_parameters(&self, function: Location, positions: Range<usize>) -> bool {
        let parameters = positions.map_while(|position| self.parameter(function, position));
        let mut waiting: Vec<Holder> = parameters.collect();
        let mut seen: FxHashSet<Holder> = waiting.iter().cloned().collect();
        while let Some((function, name)) = waiting.pop() {
            let Item::Procedure(procedure, _) = &self.definition(function).item else { continue };
            for command in procedure.body.iter().flatten() {
                let copies = self.copies(function, command, &name);
                if is_executed(command) && mentions(command, &name) > copies.len() {
                    return true;
                }
                waiting.extend(copies.into_iter().filter(|copy| seen.insert(copy.clone())));
            }
        }
        false
    }

    /// Where a command copies a variable to.
    fn copies(&self, function: Location, command: &Command, name: &Name) -> Vec<Holder> {
        match &command.kind {
            CommandKind::Assign { target, value } if is_variable(value, name) => {
                vec![(function, target.clone())]
            }
            CommandKind::Call { callee, arguments, .. } => {
                let passed = arguments.iter().enumerate().filter(|it| is_variable(it.1, name));
                passed
                    .filter_map(|(position, _)| {
                        self.parameter(self.called(function, callee)?, position)
                    })
                    .collect()
            }
            _ => Vec::new(),
        }
    }

    /// The function that a direct call leads to.
    fn called(&self, caller: Location, callee: &Expr) -> Option<Location> {
        let ExprKind::Address(name) = &callee.kind else { return None };
        let references = self.definition(caller).references.iter().map(|&index| (caller.0, index));
        let mut calls = references.filter(|&it| matches!(self.definition(it).item, Item::Call(..)));
        let reference = calls.find(|&it| self.definition(it).name == *name)?;
        match self.members[(*self.resolved.get(&reference)?)?] {
            Member::Defined(location) => Some(location),
            _ => None,
        }
    }

    /// `None` too if the function has no body.
    fn parameter(&self, function: Location, position: usize) -> Option<Holder> {
        let Item::Procedure(procedure, _) = &self.definition(function).item else { return None };
        procedure.body.as_ref()?;
        Some((function, procedure.parameters.get(position)?.name.clone()))
    }
}
