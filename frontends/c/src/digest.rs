//! Tells when two files hold the same code: one was compiled twice, or another includes it.

use std::hash::{DefaultHasher, Hash, Hasher};

use gillie_gil::{Command, CommandKind, ExprKind, Name, Procedure};

use crate::object::{Definition, Item, Strength};
use crate::pointers::{THROUGH, call_number};
use crate::visit::Visit;

/// Leaves out the numbers that depend on what else is in the file.
fn unnumber(name: &mut Name) {
    if call_number(name).is_some() {
        *name = THROUGH.into();
    }
}

fn text_of(commands: &[Command]) -> String {
    let mut body = commands.to_vec();
    body.visit(&mut |expr, _| match &mut expr.kind {
        ExprKind::Address(name) if name.as_str().starts_with('%') => *name = "%literal".into(),
        ExprKind::Address(name) => *name = name.in_source().into(),
        ExprKind::Variable(name) => unnumber(name),
        _ => {}
    });
    for command in &mut body {
        if let CommandKind::Assign { target, .. } = &mut command.kind {
            unnumber(target);
        }
    }
    let (name, parameters, specifications) = ("code".into(), Vec::new(), Vec::new());
    let (result, span) = (gillie_gil::Domain::Any, gillie_gil::Span::NONE);
    Procedure { name, parameters, result, body: Some(body), specifications, library: false, span }
        .to_string()
}

impl Definition {
    /// A hash of its name, its place and its own code, but not of what that names. `None` if it is
    /// only declared.
    pub fn digest(&self) -> Option<u64> {
        let parts = match &self.item {
            _ if self.strength <= Strength::Declared => return None,
            Item::Procedure(procedure, _) => [procedure.body.as_deref()?, &[]],
            Item::Global(global) => [&global.declare[..], &global.initialise],
            Item::Alias(_) | Item::Call(..) => return None,
        };
        Some(*self.digest.get_or_init(|| {
            let mut hasher = DefaultHasher::new();
            parts.map(text_of).hash(&mut hasher);
            if !self.name.as_str().starts_with('%') {
                (self.name.in_source(), self.span).hash(&mut hasher);
            }
            hasher.finish()
        }))
    }
}
