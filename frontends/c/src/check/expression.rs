//! Expressions: hands each form to the code that checks it.

use gillie_c_syntax::tree::{
    self as syntax, Designator, ExprKind as Syntax, Operand, TypeName, Unary, Word,
};
use gillie_gil::Span;

use super::{Checked, Checker, error};
use crate::typed::*;
use crate::types::Type;

impl<'a> Checker<'_, 'a> {
    pub(super) fn value(&mut self, expr: &syntax::Expr<'a>) -> Checked<Node<'a>> {
        let node = self.expression(expr)?;
        self.rvalue(node)
    }

    /// A place or a value.
    pub(super) fn expression(&mut self, expr: &syntax::Expr<'a>) -> Checked<Node<'a>> {
        let opened = self.accesses.open();
        let checked = crate::deeper(|| self.form(expr.kind, expr.span));
        let racing = self.sequenced(opened, expr.kind, checked.as_ref().ok().copied());
        let node = racing.map_or(checked, Ok)?;
        Ok(if matches!(expr.kind, Syntax::Call(..)) { self.promised_call(node) } else { node })
    }

    fn form(&mut self, kind: Syntax<'a>, span: Span) -> Checked<Node<'a>> {
        match kind {
            Syntax::Name(name) => self.name(name, span),
            Syntax::Number(text) => self.number(text.as_str(), span),
            Syntax::Character(text) => self.character(text.as_str(), span),
            Syntax::String(pieces) => self.string(pieces, span),
            Syntax::Unary(Unary::Address, operand) => {
                self.expression(operand).and_then(|place| self.address(place, span))
            }
            Syntax::Unary(Unary::Dereference, operand) => {
                self.value(operand).and_then(|it| self.dereference(it, span))
            }
            Syntax::Unary(operator, operand) => {
                self.value(operand).and_then(|it| self.unary(operator, it, span))
            }
            Syntax::Binary(operator, left, right) => {
                let (left, right) = (self.value(left)?, self.value(right)?);
                self.binary(operator, left, right, span)
            }
            Syntax::Assign(operator, target, value) => {
                let (place, value) = (self.expression(target)?, self.value(value)?);
                match operator {
                    Some(operator) => self.update(operator, place, value, false, span),
                    None => self.assign(place, value, span),
                }
            }
            Syntax::Step { operator, postfix, operand } => {
                let place = self.expression(operand)?;
                self.update(operator, place, self.constant(1, Type::INT, span), postfix, span)
            }
            Syntax::Conditional(condition, Some(then), otherwise) => {
                let (condition, then, otherwise) =
                    (self.value(condition)?, self.value(then)?, self.value(otherwise)?);
                self.conditional(condition, then, otherwise, span)
            }
            Syntax::Conditional(condition, None, otherwise) => {
                let (condition, otherwise) = (self.value(condition)?, self.value(otherwise)?);
                // The saved copy of a bit-field no longer has the width that decides its promotion.
                let condition = self.promote(self.testable(condition)?);
                let (save, saved) = self.once(condition);
                self.conditional(save, saved, otherwise, span)
            }
            Syntax::Comma(first, second) => {
                let (first, second) = (self.value(first)?, self.value(second)?);
                Ok(self.node(ExprKind::Comma(first, second), second.ty, span))
            }
            Syntax::Call(callee, arguments) => self.call(callee, arguments, span),
            Syntax::Index(base, index) => {
                let (base, index) = (self.value(base)?, self.value(index)?);
                self.index(base, index, span)
            }
            Syntax::Member { base, arrow, field } => {
                self.expression(base).and_then(|it| self.member(it, arrow, *field, span))
            }
            Syntax::Cast(name, operand) => self.cast(name, operand, span),
            Syntax::CompoundLiteral(name, initialiser) => {
                self.compound_literal(name, initialiser, span)
            }
            Syntax::SizeOf(operand) => self.size_of_operand(operand, span),
            Syntax::AlignOf(operand) => self.align_of(operand, Type::align, span),
            Syntax::PreferredAlignOf(operand) => {
                self.align_of(operand, Type::preferred_align, span)
            }
            Syntax::Generic(selector, associations) => self.generic(selector, associations),
            Syntax::Statements(statements) => self.statement_expression(statements, span),
            Syntax::LabelAddress(text) => self.label_address(Word { text, span }),
            Syntax::VaArg(list, name) => self.va_arg(list, name, span),
            Syntax::OffsetOf(name, path) => self.offset_of(name, path, span),
            Syntax::TypesCompatible(one, other) => {
                let compatible = self.type_name(one)?.0.is_like(self.type_name(other)?.0);
                Ok(self.constant(compatible.into(), Type::INT, span))
            }
        }
    }

    fn compound_literal(
        &mut self,
        name: &TypeName<'a>,
        initialiser: &syntax::Initialiser<'a>,
        span: Span,
    ) -> Checked<Node<'a>> {
        let (ty, _) = self.type_name(name)?;
        let (ty, initialiser) = self.initialiser(ty, initialiser)?;
        Ok(self.unnamed_object("a compound literal", ty, initialiser, span))
    }

    fn size_of_operand(&mut self, operand: Operand<'a>, span: Span) -> Checked<Node<'a>> {
        let (ty, effects) = match operand {
            Operand::Type(name) => self.type_name(name)?,
            Operand::Expr(expr) => match self.unevaluated(|this| this.expression(expr))? {
                node if node.is_place() && node.bits().is_some() => {
                    return error(span, "a bit-field has no size in bytes");
                }
                node if node.ty.has_variable_size() && !self.mode.unevaluated => {
                    let node = self.expression(expr)?;
                    (node.ty, vec![self.rvalue(node)?])
                }
                node => (node.ty, Vec::new()),
            },
        };
        let size = self.size_of(ty, span)?;
        Ok(if size.constant().is_some() { size } else { self.sequence(&effects, size) })
    }

    fn align_of(
        &mut self,
        operand: Operand<'a>,
        of_type: fn(Type<'a>) -> u64,
        span: Span,
    ) -> Checked<Node<'a>> {
        let align = match operand {
            Operand::Type(name) => of_type(self.type_name(name)?.0),
            Operand::Expr(expr) => {
                let node = self.unevaluated(|this| this.expression(expr))?;
                match node.kind {
                    ExprKind::Member(_, field) => field.align,
                    ExprKind::Local(local) => local.align.get().max(node.ty.preferred_align()),
                    ExprKind::Global(global) => global.align.get().max(node.ty.preferred_align()),
                    _ => node.ty.preferred_align(),
                }
            }
        };
        Ok(self.constant(align.into(), self.size_type(), span))
    }

    fn generic(
        &mut self,
        selector: &syntax::Expr<'a>,
        associations: &[(Option<&'a TypeName<'a>>, &'a syntax::Expr<'a>)],
    ) -> Checked<Node<'a>> {
        let ty = self.unevaluated(|this| this.value(selector))?.ty.unqualified();
        let mut chosen = None;
        for &(name, expr) in associations {
            match name {
                Some(name) if self.type_name(name)?.0.is_compatible(ty) => {
                    return self.expression(expr);
                }
                Some(_) => {}
                None => chosen = Some(expr),
            }
        }
        match chosen {
            Some(expr) => self.expression(expr),
            None => error(selector.span, format!("this `_Generic` has no case for `{ty}`")),
        }
    }

    fn offset_of(
        &mut self,
        name: &TypeName<'a>,
        path: &[Designator<'a>],
        span: Span,
    ) -> Checked<Node<'a>> {
        let (mut ty, mut offset) =
            (self.type_name(name)?.0, self.constant(0, self.size_type(), span));
        for designator in path {
            let step = match (*designator, ty.array()) {
                (Designator::Field(name), _) => {
                    let mut step = 0;
                    for (_, field) in self.path_to_member(ty, name)? {
                        if field.bits.is_some() {
                            return error(name.span, "a bit-field has no offset in bytes");
                        }
                        (step, ty) = (step + field.offset, field.ty);
                    }
                    self.constant(step.into(), self.size_type(), span)
                }
                (Designator::Index(index, _), Some((element, _))) => {
                    ty = element;
                    let (index, size) = (self.value(index)?, self.size_of(element, span)?);
                    self.binary(
                        syntax::Binary::Multiply,
                        self.convert_as_assigned(index, self.size_type())?,
                        size,
                        span,
                    )?
                }
                (Designator::Index(index, _), None) => {
                    return error(index.span, format!("`{ty}` is not an array"));
                }
            };
            offset = self.binary(syntax::Binary::Add, offset, step, span)?;
        }
        Ok(offset)
    }
}
