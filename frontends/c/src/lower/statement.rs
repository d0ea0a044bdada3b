//! Statements.

use gillie_gil::{Binary, CommandKind, Diagnostic, Kind, Span, Value};

use super::definition::RESULT;
use super::place::Lvalue;
use super::{Lowerer, Operand};
use crate::annotations::{Source, Step};
use crate::scope::Snapshot;
use crate::typed::{Block, Node, Statement, StatementKind};

impl<'a> Lowerer<'_, '_, 'a> {
    /// The statements of a block that is open.
    pub(super) fn statements(&mut self, block: &Block<'a>) {
        let outer = self.code.live_temporaries;
        for statement in block.statements {
            crate::deeper(|| self.statement(statement));
            self.code.live_temporaries = outer;
        }
        self.refuse_stray_invariant();
    }

    fn block(&mut self, block: &Block<'a>) {
        self.open(block.region);
        self.statements(block);
        self.close(block.end);
    }

    /// As `branch`, for a condition that is a whole expression.
    fn test(&mut self, condition: Node<'a>, when: bool, target: super::Target) {
        let outer = self.code.live_temporaries;
        self.branch(condition, when, target);
        self.code.live_temporaries = outer;
    }

    fn statement(&mut self, statement: &Statement<'a>) {
        let span = statement.span;
        match statement.kind {
            StatementKind::Expr(node) => self.effect(node),
            StatementKind::Declare { local, size } => self.declare(local, size),
            StatementKind::Initialise(local, Some(initialiser)) => {
                self.initialise(local, initialiser, span)
            }
            StatementKind::Initialise(local, None) if local.lives_in_memory() => {}
            StatementKind::Initialise(local, None) => self.leave_unset(local, span),
            StatementKind::Full(temporaries, inner) => {
                self.with_temporaries(temporaries, span, |this| this.statement(inner))
            }
            StatementKind::Cleanup(call) => self.clean_up_with(call),
            StatementKind::Block(block) => self.block(&block),
            StatementKind::If(condition, then, otherwise) => {
                self.refuse_stray_invariant();
                let (second, done) = (self.code.target(), self.code.target());
                self.test(condition, false, second);
                self.block(&then);
                self.code.jump(done, then.end);
                self.code.place(second);
                otherwise.inspect(|otherwise| self.block(otherwise));
                self.code.place(done);
            }
            StatementKind::Loop { condition, tests_first, step, body } => {
                self.repeat(condition, tests_first, step, &body, span)
            }
            StatementKind::Switch { value, cases, default, body } => {
                self.switch(value, cases, default, &body, span)
            }
            StatementKind::Label(label) => self.place_label(label),
            StatementKind::Goto(label) => self.go_to(label, span),
            StatementKind::ComputedGoto(address) => self.computed_goto(address, span),
            StatementKind::Break | StatementKind::Continue => {
                let targets = if matches!(statement.kind, StatementKind::Break) {
                    &self.breaks
                } else {
                    &self.continues
                };
                if let Some(&(target, depth)) = targets.last() {
                    self.leave_to(depth, Some(target), span);
                    self.code.jump(target, span);
                }
            }
            StatementKind::Return(value) => self.return_value(value, span),
            StatementKind::Annotation { text, comment, names } => self.annotation(
                &Source { text: text.into(), span, comment, is_statement: true },
                names,
            ),
        }
    }

    /// A loop is one range of commands, and every round starts at the first.
    fn repeat(
        &mut self,
        condition: Option<Node<'a>>,
        tests_first: bool,
        step: Option<Node<'a>>,
        body: &Block<'a>,
        span: Span,
    ) {
        let (head, next, done) = (self.code.target(), self.code.target(), self.code.target());
        self.code.place(head);
        if let Some((mut invariant, span)) = self.invariant.take() {
            invariant.end = done.0;
            self.code.push(CommandKind::Invariant(Box::new(invariant)), span);
        }
        condition.filter(|_| tests_first).inspect(|condition| self.test(condition, false, done));
        self.breaks.push((done, self.regions.len()));
        self.continues.push((next, self.regions.len()));
        self.block(body);
        self.breaks.pop();
        self.continues.pop();
        self.code.place(next);
        step.inspect(|step| self.effect(step));
        match condition.filter(|_| !tests_first) {
            Some(condition) => self.test(condition, true, head),
            None => self.code.jump(head, span),
        }
        self.code.place(done);
    }

    fn computed_goto(&mut self, address: Node<'a>, span: Span) {
        let address = self.value(address);
        let address = self.code.shared(address);
        for label in self.function.map_or(&[][..], |function| function.indirect_labels) {
            let own = Operand::value(Value::bare_address(label.address()), span);
            self.go_to_if(address.clone().binary(Binary::Equal, own, span), label);
        }
        let message = "this jumps to an address that is no label of this function".into();
        self.code.push(CommandKind::Fail { kind: Kind::InvalidPointer, message }, span);
    }

    fn return_value(&mut self, value: Option<Node<'a>>, span: Span) {
        let result = match value {
            Some(value) if value.ty.is_scalar() => self.value(value),
            Some(value) if value.ty.is_aggregate() => {
                self.evaluate_into(
                    Lvalue::Memory(Operand::variable(RESULT, span), None),
                    value,
                    span,
                );
                Operand::null(span)
            }
            Some(value) => {
                self.effect(value);
                Operand::null(span)
            }
            None => Operand::value(self.no_result.clone(), span),
        };
        self.leave_function(result, span);
    }

    fn annotation(&mut self, source: &Source, names: Snapshot<'a>) {
        match self.context.proofs.statement(source, &self.context.scope(names), self.function) {
            Err(errors) => self.context.annotation_errors.extend(errors),
            Ok(steps) => {
                for step in steps {
                    match step {
                        Step::Ghost(ghost) => {
                            let span = ghost.span;
                            self.code.push(CommandKind::Ghost(ghost), span);
                        }
                        Step::Invariant(invariant, span) => {
                            if let Some((_, first)) = self.invariant.replace((invariant, span)) {
                                let error = gillie_assertions::second_invariant(first, span);
                                self.context.annotation_errors.push(error);
                            }
                        }
                    }
                }
            }
        }
    }

    pub(super) fn refuse_stray_invariant(&mut self) {
        if let Some((_, span)) = self.invariant.take() {
            let stray = Diagnostic::new(span, "no loop follows this invariant");
            self.context
                .annotation_errors
                .push(stray.with_help("write one invariant, just before `while`, `for` or `do`"));
        }
    }
}
