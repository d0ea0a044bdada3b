//! Tells `scan` what C says of a function and its commands do not show. `docs/gil.md` lists the
//! hints. They follow the body's last command, so no run pays for them.

use gillie_gil::{Binary, Command, CommandKind, Expr, ExprKind, Span, Type};
use rustc_hash::FxHashSet;

use super::Operand;
use crate::typed::{Function, Local};

/// What the hints about one function are made from.
pub(super) struct Hints<'a> {
    pub function: &'a Function<'a>,
    pub is_static: bool,
    pub is_main: bool,
    /// The operands of its `switch` statements.
    pub switches: FxHashSet<Span>,
}

impl Hints<'_> {
    pub fn append_to(&self, commands: &mut Vec<Command>) {
        let tests = |is_wanted: &dyn Fn(Span) -> bool| -> Vec<Operand> {
            let tests = commands.iter().zip(0..).filter(|(command, _)| {
                matches!(command.kind, CommandKind::Goto { condition: Some(_), .. })
                    && is_wanted(command.span)
            });
            tests.map(|(_, index)| Operand::int(index, Span::NONE)).collect()
        };
        let enums = self.function.parameters.iter().filter(|it| it.ty.get().is_enum());
        let lists = [
            ("entry", Vec::from_iter(self.is_main.then(|| self.valid_arguments()))),
            ("enums", enums.map(|parameter| variable(parameter)).collect()),
            ("switch", tests(&|span| self.switches.contains(&span))),
            ("macro", tests(&|span| span.definition().is_some())),
        ];
        commands.extend(self.is_static.then(|| hint("internal", Vec::new())));
        let said = lists.into_iter().filter(|(_, operands)| !operands.is_empty());
        commands.extend(said.map(|(name, operands)| hint(name, operands)));
    }

    /// There is at least the program's name, and no list is null.
    fn valid_arguments(&self) -> Operand {
        let span = Span::NONE;
        let facts = self.function.parameters.iter().enumerate().filter_map(|(index, parameter)| {
            let (operator, bound) = match (index, parameter.ty.get().values()?) {
                (0, Type::Machine(_)) => (Binary::Greater, Operand::int(0, span)),
                (1.., Type::Pointer) => (Binary::NotEqual, Operand::null_pointer(span)),
                _ => return None,
            };
            Some(variable(parameter).binary(operator, bound, span))
        });
        let all = facts.reduce(|one, other| one.binary(Binary::And, other, span));
        all.unwrap_or_else(|| Operand::value(gillie_gil::Value::Bool(true), span))
    }
}

fn variable(parameter: &Local) -> Operand {
    Operand::variable(parameter.name, Span::NONE)
}

fn hint(name: &str, operands: Vec<Operand>) -> Command {
    let items = [Operand::string(name, Span::NONE)].into_iter().chain(operands);
    let value = Expr::new(ExprKind::List(items.map(|item| item.expr).collect()), Span::NONE);
    Command { kind: CommandKind::Assign { target: "%hint".into(), value }, span: Span::NONE }
}
