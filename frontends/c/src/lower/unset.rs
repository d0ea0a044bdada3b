//! Locals and heap blocks that start as inputs, under `--uninitialised input`.

use gillie_gil::{Command, CommandKind, ExprKind, Name, Span, Value};

use super::code::{goes_on, label};
use super::{Lowerer, Operand};
use crate::typed::Local;
use crate::types::Type;

const DRAW: &str = "arbitrary_value";
/// How many parts of one object get names of their own.
const MOST_MEMBERS: usize = 64;

/// Adds the scalars of an object, each as its offset, its size and what follows the object's name.
fn members(ty: Type, offset: u64, path: &str, found: &mut Vec<Value>) {
    if let Some((element, Some(length))) = ty.array() {
        let stride = element.size().unwrap_or(0);
        for at in (0..length).take_while(|at| stride > 0 && *at < MOST_MEMBERS as u64) {
            if found.len() < MOST_MEMBERS {
                members(element, offset + at * stride, &format!("{path}[{at}]"), found);
            }
        }
    } else if let Some(layout) = ty.record().and_then(|record| record.layout()) {
        for field in
            layout.fields.iter().filter(|field| field.bits.is_none() && field.ty.size() > Some(0))
        {
            let name = field.name.map_or(String::new(), |name| format!(".{name}"));
            if found.len() < MOST_MEMBERS {
                crate::deeper(|| {
                    members(field.ty, offset + field.offset, &format!("{path}{name}"), found)
                });
            }
        }
    } else if let Some(size) = ty.size() {
        found.push(Value::List(vec![
            Value::int(offset),
            Value::int(size),
            Value::String(path.into()),
        ]));
    }
}

impl<'a> Lowerer<'_, '_, 'a> {
    fn has_unset_inputs(&self) -> bool {
        self.context.setting.unset_is_input && !self.is_library
    }

    /// Starts a local that is in no block, and has no initialiser.
    pub(super) fn leave_unset(&mut self, local: &'a Local<'a>, span: Span) {
        let value = match local.ty.get().values().filter(|_| self.has_unset_inputs()) {
            Some(ty) => self.code.query(
                DRAW,
                [Operand::ty(ty, span), Operand::string(local.title, span)],
                span,
            ),
            None => Operand::value(Value::Uninit, span),
        };
        let holder = self.holder(local);
        self.code.assign(holder, value, span);
    }

    /// For the block of a local that has just been made.
    pub(super) fn open_local(&mut self, local: &'a Local<'a>, span: Span) {
        if self.has_unset_inputs() && !local.is_parameter {
            let mut named = Vec::new();
            members(local.ty.get(), 0, "", &mut named);
            let (block, name) =
                (Operand::variable(self.holder(local), span), Operand::string(local.title, span));
            let named = Operand::value(Value::List(named), span);
            self.code.action("arbitrary", [block, Operand::null(span), name, named], span);
        }
    }

    /// For a block with no name that has just been made.
    pub(super) fn open_block(&mut self, block: &Operand, span: Span) {
        if self.context.setting.unset_is_input {
            let null = || Operand::null(span);
            self.code.action("arbitrary", [block.clone(), null(), null(), null()], span);
        }
    }
}

/// Leaves unset each variable that is always assigned before it is read, which spares an input.
pub(super) fn drop_unread_inputs(commands: &mut [Command]) {
    for at in 0..commands.len() {
        if let CommandKind::Action { target: Some(target), action, .. } = &commands[at].kind
            && action.as_str() == DRAW
            && let target = target.clone()
            && !is_read_from(commands, at + 1, &target)
        {
            let value = Operand::value(Value::Uninit, commands[at].span).expr;
            commands[at].kind = CommandKind::Assign { target, value };
        }
    }
}

fn is_read_from(commands: &mut [Command], first: usize, variable: &Name) -> bool {
    let (mut is_seen, mut waiting, mut is_read) = (vec![false; commands.len()], vec![first], false);
    while let Some(at) = waiting.pop().filter(|_| !is_read) {
        let Some(command) =
            commands.get_mut(at).filter(|_| !std::mem::replace(&mut is_seen[at], true))
        else {
            continue;
        };
        for operand in command.kind.operands() {
            operand.walk(&mut |expr| {
                is_read |= matches!(&expr.kind, ExprKind::Variable(name) if name == variable)
            });
        }
        if command.kind.target() != Some(variable) {
            waiting.extend(goes_on(&command.kind).then_some(at + 1));
            waiting.extend(label(command).copied());
        }
    }
    is_read
}
