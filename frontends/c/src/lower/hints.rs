//! Tells `scan` what C says of a function and its commands do not show. `docs/gil.md` lists the
//! hints. They follow the body's last command, so no run pays for them.

use std::collections::BTreeSet;

use gillie_gil::{Binary, Command, CommandKind, Expr, ExprKind, Span, Type, Unary};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Operand;
use crate::typed::{self, Function, Local, Node};

/// What the hints about one function are made from.
pub(super) struct Hints<'e, 'a> {
    pub function: &'a Function<'a>,
    pub is_static: bool,
    pub is_main: bool,
    pub tests: Tests,
    /// The values of each enum of the file.
    pub enums: &'e [Vec<i128>],
}

/// What lowering knew of a function's tests, by their places.
#[derive(Default)]
pub(crate) struct Tests {
    /// The operands of its `switch` statements.
    pub switches: FxHashSet<Span>,
    /// The conditions that are true when the text is.
    as_written: FxHashMap<Span, Expr>,
    /// The number of the enum that a test looks at.
    on_enums: FxHashMap<Span, u16>,
}

impl Tests {
    pub fn note(&mut self, test: Node<'_>, condition: &Expr) {
        self.as_written.insert(condition.span, condition.clone());
        match test.kind {
            typed::ExprKind::Binary(operator, left, right) if operator.is_comparison() => {
                [left, right].into_iter().for_each(|it| self.note_operand(it, condition.span))
            }
            _ => self.note_operand(test, condition.span),
        }
    }

    pub fn note_operand(&mut self, mut operand: Node<'_>, test: Span) {
        while let (typed::ExprKind::Convert(inner), false) = (operand.kind, operand.ty.is_enum()) {
            operand = inner;
        }
        self.on_enums.extend(operand.ty.enum_number().map(|number| (test, number)));
    }

    /// The engine takes a jump to be on the text's truth, or under `!` on its falsehood.
    fn is_misread(&self, command: &Command) -> bool {
        let CommandKind::Goto { condition: Some(condition), .. } = &command.kind else {
            return false;
        };
        let looks_negated = matches!(condition.kind, ExprKind::Unary(Unary::Not, _));
        let written = self.as_written.get(&command.span);
        written.is_some_and(|written| (written != condition) != looks_negated)
    }
}

/// Whether a parameter is named like the length of the buffer before it.
fn is_length(name: &str) -> bool {
    const ENDS: [&str; 9] =
        ["len", "length", "size", "sz", "count", "cnt", "num", "bytes", "nmemb"];
    let name = name.split('\'').next().unwrap_or(name).trim_matches('_').to_ascii_lowercase();
    let starts_like = ["n_", "num", "len", "size_"].iter().any(|start| name.starts_with(start));
    name == "n" || starts_like || ENDS.iter().any(|end| name.ends_with(end))
}

impl Hints<'_, '_> {
    pub fn append_to(&self, commands: &mut Vec<Command>) {
        let tests = |is_wanted: &dyn Fn(&Command) -> bool| -> Vec<Operand> {
            let tests = commands.iter().zip(0..).filter(|(command, _)| {
                matches!(command.kind, CommandKind::Goto { condition: Some(_), .. })
                    && is_wanted(command)
            });
            tests.map(|(_, index)| Operand::int(index, Span::NONE)).collect()
        };
        let enums = self.function.parameters.iter().filter(|it| it.ty.get().is_enum());
        let mut lists = vec![
            ("entry", Vec::from_iter(self.is_main.then(|| self.valid_arguments()))),
            ("enums", enums.map(|parameter| variable(parameter)).collect()),
            ("switch", tests(&|it| self.tests.switches.contains(&it.span))),
            ("macro", tests(&|it| it.span.definition().is_some())),
            ("negated", tests(&|it| self.tests.is_misread(it))),
        ];
        for number in self.tests.on_enums.values().collect::<BTreeSet<_>>() {
            let on_it = tests(&|it| self.tests.on_enums.get(&it.span) == Some(number));
            let values = self.enums.get(usize::from(*number)).filter(|_| !on_it.is_empty());
            lists.extend(values.map(|values| ("members", [vec![list(values)], on_it].concat())));
        }
        lists.extend(self.buffers().map(|operands| ("buffer", operands)));
        commands.extend(self.is_static.then(|| hint("internal", Vec::new())));
        let said = lists.into_iter().filter(|(_, operands)| !operands.is_empty());
        commands.extend(said.map(|(name, operands)| hint(name, operands)));
    }

    /// Each pointer that is followed by its length, with the size of its elements.
    fn buffers(&self) -> impl Iterator<Item = Vec<Operand>> {
        self.function.parameters.windows(2).filter_map(|pair| {
            let size = pair[0].ty.get().pointee()?.size().unwrap_or(1);
            let counts = pair[1].ty.get().is_integer() && !pair[1].ty.get().is_enum();
            (counts && size > 0 && is_length(pair[1].name)).then(|| {
                vec![variable(pair[0]), variable(pair[1]), Operand::int(size.into(), Span::NONE)]
            })
        })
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

fn list(values: &[i128]) -> Operand {
    let values = values.iter().map(|value| gillie_gil::Value::int(*value));
    Operand::value(gillie_gil::Value::List(values.collect()), Span::NONE)
}

fn hint(name: &str, operands: Vec<Operand>) -> Command {
    let items = [Operand::string(name, Span::NONE)].into_iter().chain(operands);
    let value = Expr::new(ExprKind::List(items.map(|item| item.expr).collect()), Span::NONE);
    Command { kind: CommandKind::Assign { target: "%hint".into(), value }, span: Span::NONE }
}
