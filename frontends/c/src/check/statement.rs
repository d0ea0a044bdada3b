//! Statements and blocks.

use std::cell::Cell;
use std::mem::{replace, take};

use gillie_c_preprocessor::Annotation;
use gillie_c_syntax::tree::{self as syntax, StatementKind as Syntax, Word};
use gillie_gil::Span;

use super::{Checked, Checker, error};
use crate::annotations::Source;
use crate::scope::Snapshot;
use crate::typed::*;
use crate::types::Type;

/// The text of an annotation, its place, and the comment if it is one.
type Annotated<'a> = (&'a str, Span, Option<Annotation>);

impl<'a> Checker<'_, 'a> {
    pub(super) fn emit(&mut self, kind: StatementKind<'a>, span: Span) {
        self.body.statements.push(Statement { kind, span });
    }

    /// The block of whatever `fill` emits, which closes at `end`.
    pub(super) fn block<T>(
        &mut self,
        end: Span,
        fill: impl FnOnce(&mut Self) -> T,
    ) -> (Block<'a>, T) {
        let parent = self.body.region;
        let depth = parent.map_or(1, |parent| parent.depth + 1);
        let region = &*self.arena.alloc(Region {
            parent,
            depth,
            has_label: Cell::new(false),
            locals: Cell::new(&[]),
        });
        let outer = (take(&mut self.body.statements), take(&mut self.body.locals));
        let beside = take(&mut self.body.frame);
        self.body.region = Some(region);
        self.body.jumps.local.open();
        let result = self.scoped(fill);
        self.body.jumps.local.close();
        self.body.region = parent;
        let statements = self.arena.alloc_slice_copy(&replace(&mut self.body.statements, outer.0));
        region.locals.set(self.arena.alloc_slice_copy(&replace(&mut self.body.locals, outer.1)));
        let own =
            region.locals.get().iter().fold(self.body.frame, |frame, local| frame.with(local));
        self.body.frame = if own.bytes > beside.bytes { own } else { beside };
        (Block { region, statements, end }, result)
    }

    pub(super) fn statements(&mut self, statements: &[syntax::Statement<'a>]) {
        // The invariant of a `for` loop sees what the loop declares, so it is held back.
        let mut invariants = Vec::new();
        for statement in statements {
            match self.as_annotation(statement) {
                Some(annotation) if annotation.0.trim_start().starts_with("invariant") => {
                    invariants.push(annotation)
                }
                Some(annotation) => {
                    take(&mut invariants).into_iter().for_each(|it| self.annotation(it));
                    self.annotation(annotation);
                }
                None => {
                    let outcome = self.statement(statement, take(&mut invariants));
                    self.report(outcome);
                }
            }
        }
        invariants.into_iter().for_each(|it| self.annotation(it));
    }

    fn as_annotation(&self, statement: &syntax::Statement<'a>) -> Option<Annotated<'a>> {
        use syntax::ExprKind::{Call, Name, String};
        match statement.kind {
            Syntax::Annotation(comment) => {
                Some((comment.text.as_str(), statement.span, Some(comment)))
            }
            Syntax::Expr(&syntax::Expr { kind: Call(callee, [argument]), .. }) => {
                match (callee.kind, argument.kind) {
                    (Name(name), String(pieces)) if name.as_str() == "__builtin_annot" => {
                        let (text, span) = self.inside_quotes(pieces, argument.span);
                        Some((text, span, None))
                    }
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// The text of string literals, padded so that its offsets are those of the file.
    fn inside_quotes(&self, pieces: &[Word], whole: Span) -> (&'a str, Span) {
        let mut text = String::new();
        for piece in pieces {
            let start = piece.span.start.saturating_sub(whole.start) as usize;
            let padding =
                if piece.span.file == whole.file { start.saturating_sub(text.len()) } else { 0 };
            text.extend(std::iter::repeat_n(' ', padding));
            // A line splice is gone from the spelling, but not from the file.
            let source = self.setting.sources.text(piece.span).filter(|text| text.starts_with('"'));
            let spelling = source.as_deref().unwrap_or(piece.text.as_str());
            let inside = spelling
                .strip_prefix('"')
                .and_then(|rest| rest.strip_suffix('"'))
                .unwrap_or(spelling);
            text.push_str(&inside.replace("\\\n", " \n").replace("\\n", "  ").replace("\\t", "  "));
        }
        let start = (whole.start + 1).min(whole.end);
        (
            self.arena.alloc_str(&text),
            Span::new(whole.file, start, whole.end.saturating_sub(1).max(start)),
        )
    }

    fn annotation(&mut self, (text, span, comment): Annotated<'a>) {
        self.uses.annotated(text);
        self.file.annotations.push(Source { text: text.into(), span, comment, is_statement: true });
        let names = Snapshot {
            names: self.file.names.snapshot(self.arena),
            tags: self.file.tags.snapshot(self.arena),
        };
        self.emit(StatementKind::Annotation { text, comment, names }, span);
    }

    /// The body of an `if`, a loop or a `switch`, which is a block even without braces.
    pub(super) fn substatement(&mut self, statement: &syntax::Statement<'a>) -> Block<'a> {
        let (statements, end) = match statement.kind {
            Syntax::Block(statements, end) => (statements, end),
            _ => (std::slice::from_ref(statement), statement.span),
        };
        self.block(end, |this| this.statements(statements)).0
    }

    fn loop_body(&mut self, body: &syntax::Statement<'a>) -> Block<'a> {
        self.body.jumps.loops += 1;
        let block = self.substatement(body);
        self.body.jumps.loops -= 1;
        block
    }

    /// A condition with an error stands in as a constant, so that the body is still checked.
    fn head(&mut self, condition: &syntax::Expr<'a>) -> Node<'a> {
        self.full_expression(condition, |this, value| this.testable(value)).unwrap_or_else(
            |error| {
                self.report(Err(error));
                self.constant(0, Type::INT, condition.span)
            },
        )
    }

    fn statement(
        &mut self,
        statement: &syntax::Statement<'a>,
        mut invariants: Vec<Annotated<'a>>,
    ) -> Checked<()> {
        let span = statement.span;
        if !matches!(statement.kind, Syntax::For { .. }) {
            invariants.drain(..).for_each(|it| self.annotation(it));
        }
        let kind = match statement.kind {
            Syntax::Empty | Syntax::Annotation(_) | Syntax::Assembly { is_barrier: true } => {
                return Ok(());
            }
            Syntax::Declaration(declaration) => return self.declaration(declaration),
            Syntax::StaticAssert(assertion) => return self.static_assert(assertion),
            Syntax::Label(text) => return self.define_label(Word { text, span }),
            Syntax::Case(first, last) => {
                return self.case(Some([first, last.unwrap_or(first)]), span);
            }
            Syntax::Default => return self.case(None, span),
            Syntax::LocalLabels(names) => {
                for name in names {
                    let label = self.new_label(Some(name.text), name.span);
                    self.body.jumps.local.insert(name.text, label, name.span);
                }
                return Ok(());
            }
            Syntax::Expr(expr) => StatementKind::Expr(self.effect(expr)?),
            Syntax::Assembly { .. } => {
                let file = self.setting.sources.get(span.file);
                self.uses.has_unread_code |=
                    file.is_some_and(|file| !file.name.starts_with("/usr/"));
                let message = "inline assembly is not modelled";
                StatementKind::Expr(self.unsupported(message, Type::VOID, span))
            }
            Syntax::Block(..) => StatementKind::Block(self.substatement(statement)),
            Syntax::If(condition, then, otherwise) => self.as_block(span, then, |this| {
                Ok(StatementKind::If(
                    this.head(condition),
                    this.substatement(then),
                    otherwise.map(|otherwise| this.substatement(otherwise)),
                ))
            })?,
            Syntax::Switch(value, body) => {
                self.as_block(span, body, |this| this.switch(value, body))?
            }
            Syntax::While(condition, body) => self.as_block(span, body, |this| {
                let (condition, body) = (Some(this.head(condition)), this.loop_body(body));
                Ok(StatementKind::Loop { condition, tests_first: true, step: None, body })
            })?,
            Syntax::DoWhile(body, condition) => self.as_block(span, body, |this| {
                let (body, condition) = (this.loop_body(body), Some(this.head(condition)));
                Ok(StatementKind::Loop { condition, tests_first: false, step: None, body })
            })?,
            Syntax::For { start, condition, step, body } => {
                let (block, ()) = self.block(end_of(body), |this| {
                    this.statements(std::slice::from_ref(start));
                    invariants.into_iter().for_each(|it| this.annotation(it));
                    let condition = condition.map(|condition| this.head(condition));
                    let step = step
                        .and_then(|step| this.effect(step).map_err(|it| this.report(Err(it))).ok());
                    let body = this.loop_body(body);
                    this.emit(
                        StatementKind::Loop { condition, tests_first: true, step, body },
                        span,
                    );
                });
                StatementKind::Block(block)
            }
            Syntax::Goto(name) => StatementKind::Goto(self.label(name)),
            Syntax::ComputedGoto(target) => {
                StatementKind::ComputedGoto(self.full_expression(target, |this, target| {
                    this.convert_as_assigned(target, this.void_pointer())
                })?)
            }
            Syntax::Break if self.body.jumps.can_break() => StatementKind::Break,
            Syntax::Break => return error(span, "this `break` is not inside a loop or a `switch`"),
            Syntax::Continue if self.body.jumps.loops > 0 => StatementKind::Continue,
            Syntax::Continue => return error(span, "this `continue` is not inside a loop"),
            Syntax::Return(value) => {
                let (value, temporaries) = self
                    .with_temporaries(|this| value.map(|value| this.returned(value)).transpose())?;
                self.emit_full(temporaries, StatementKind::Return(value), span);
                return Ok(());
            }
        };
        self.emit(kind, span);
        Ok(())
    }

    /// A selection or a loop is a block (C11 6.8.4, 6.8.5), which the literals in its head end with.
    fn as_block(
        &mut self,
        span: Span,
        body: &syntax::Statement<'a>,
        check: impl FnOnce(&mut Self) -> Checked<StatementKind<'a>>,
    ) -> Checked<StatementKind<'a>> {
        let (block, checked) =
            self.block(end_of(body), |this| check(this).map(|kind| this.emit(kind, span)));
        checked.map(|()| StatementKind::Block(block))
    }

    /// A full expression whose value is not used.
    fn effect(&mut self, expr: &syntax::Expr<'a>) -> Checked<Node<'a>> {
        self.full_expression(expr, |_, value| Ok(value))
    }

    fn returned(&mut self, value: &syntax::Expr<'a>) -> Checked<Node<'a>> {
        let value = self.value(value)?;
        let result = self.body.function.map_or(Type::VOID, |function| function.1.result);
        if result.is_void() {
            return Ok(self.convert(value, result));
        }
        let value = self.convert_as_assigned(value, result)?;
        super::call::elide_result(value);
        Ok(self.promised_result(value))
    }

    /// `({ … })`, whose value is that of its last statement.
    pub(super) fn statement_expression(
        &mut self,
        statements: &[syntax::Statement<'a>],
        span: Span,
    ) -> Checked<Node<'a>> {
        if self.body.function.is_none() {
            return error(span, "statements cannot stand outside a function");
        }
        let count = statements
            .iter()
            .rposition(|it| !matches!(it.kind, Syntax::Empty | Syntax::Annotation(_)))
            .map_or(0, |last| last + 1);
        let (first, last) =
            match &statements[..count] {
                [first @ .., syntax::Statement { kind: Syntax::Expr(last), .. }] => {
                    // Nothing runs after the value, so no tactic can stand there.
                    for statement in &statements[count..] {
                        let stray = self.as_annotation(statement).map(|(text, span, comment)| {
                            Source { text: text.into(), span, comment, is_statement: false }
                        });
                        self.file.annotations.extend(stray);
                    }
                    (first, Some(*last))
                }
                _ => (statements, None),
            };
        let lengths = take(&mut self.lengths);
        let (block, value) = self.in_mode(
            |mode| (mode.constant, mode.is_static) = (false, false),
            |this| {
                this.block(span, |this| {
                    this.statements(first);
                    last.map(|last| this.value(last)).transpose()
                })
            },
        );
        self.lengths = lengths;
        // An aggregate is copied out, as it may live in the block.
        let value =
            value?.map(|value| if value.ty.is_aggregate() { self.copied(value) } else { value });
        let ty = value.map_or(Type::VOID, |value| value.ty);
        Ok(self.node(ExprKind::Statements(self.arena.alloc(block), value), ty, span))
    }
}

fn end_of(body: &syntax::Statement) -> Span {
    if let Syntax::Block(_, end) = body.kind { end } else { body.span }
}
