//! Conversions between types, written and unwritten.

use gillie_c_syntax::tree as syntax;
use gillie_gil::{Diagnostic, IntType, Span};

use super::{Checked, Checker, error, fold, refuse};
use crate::typed::*;
use crate::types::{Integer, Kind, Type, int_type};

/// The type in which two promoted numbers are combined.
pub(super) fn common_type<'a>(left: Type<'a>, right: Type<'a>) -> Type<'a> {
    let target = left.target;
    match (left.kind, right.kind) {
        (Kind::Float(one), Kind::Float(other)) => Type::float(one.max(other)).on(target),
        (Kind::Integer(one), Kind::Integer(other))
            if left.int() != Some(int_type(one, target))
                || right.int() != Some(int_type(other, target)) =>
        {
            let rank = |ty: Type| ty.int().map(|int| (int.bits, !int.signed));
            if rank(left) >= rank(right) { left } else { right }
        }
        (Kind::Integer(one), Kind::Integer(other)) => {
            let (low, high) = (one.min(other), one.max(other));
            let loses_values =
                int_type(low, target) == IntType::unsigned(int_type(high, target).bits);
            let common = match high {
                Integer::Long if loses_values => Integer::UnsignedLong,
                Integer::LongLong if loses_values => Integer::UnsignedLongLong,
                _ => high,
            };
            Type::integer(common).on(target)
        }
        (Kind::Float(_), _) => left,
        _ => right,
    }
}

pub(super) fn is_null_constant(node: Node) -> bool {
    let to_void = node.ty.pointee().is_some_and(|pointee| pointee.is_compatible(Type::VOID));
    node.constant() == Some(0) && (node.ty.is_integer() || to_void)
}

impl<'a> Checker<'_, 'a> {
    /// Converts a value, where that is known to be allowed.
    pub(super) fn convert(&self, value: Node<'a>, to: Type<'a>) -> Node<'a> {
        if value.ty.is_like(to) { value } else { self.converted(value, to, value.span) }
    }

    fn converted(&self, value: Node<'a>, to: Type<'a>, span: Span) -> Node<'a> {
        let to = to.unqualified().on(self.target());
        // gcc extends the sign of a pointer.
        if value.ty.is_pointer() && to.int().is_some_and(|int| int.bits > value.ty.bits().bits) {
            return self.converted(self.converted(value, self.difference_type(), span), to, span);
        }
        if value.ty.is_opaque() != to.is_opaque() && !to.is_void() {
            let opaque = if to.is_opaque() { to } else { value.ty };
            return self.sequence(&[value], self.opaque_operation(opaque, to, span));
        }
        match value.constant().and_then(|constant| fold::convert(constant, value.ty, to)) {
            Some(constant) => self.constant(constant, to, span),
            None if to.is_opaque() && !to.is_like(value.ty) => self.opaque_operation(to, to, span),
            None => self.node(ExprKind::Convert(value), to, span),
        }
    }

    pub(super) fn opaque_operation(
        &self,
        opaque: Type<'a>,
        result: Type<'a>,
        span: Span,
    ) -> Node<'a> {
        self.unsupported(
            &format!("arithmetic on `{}` values is not modelled", opaque.unqualified()),
            result,
            span,
        )
    }

    pub(super) fn promote(&self, value: Node<'a>) -> Node<'a> {
        self.convert(value, promoted_type(value, value.ty))
    }

    /// Converts as assignment does. Like gcc 12, it lets pointers and integers mix.
    pub(super) fn convert_as_assigned(&self, value: Node<'a>, to: Type<'a>) -> Checked<Node<'a>> {
        if can_convert(value.ty, to) {
            return Ok(self.convert(value, to));
        }
        let from = value.ty;
        if from.is_void() {
            return error(
                value.span,
                format!("this has no value, but `{}` is needed", to.unqualified()),
            );
        }
        let mismatch =
            Diagnostic::new(value.span, format!("expected `{}`, found `{from}`", to.unqualified()));
        refuse(match (from.pointee(), to.pointee()) {
            (Some(pointee), _) if pointee.is_like(to) => mismatch.with_help("put `*` before it"),
            (_, Some(pointee)) if pointee.is_like(from) => mismatch.with_help("put `&` before it"),
            _ => mismatch,
        })
    }

    pub(super) fn cast(
        &mut self,
        name: &syntax::TypeName<'a>,
        operand: &syntax::Expr<'a>,
        span: Span,
    ) -> Checked<Node<'a>> {
        let (to, lengths) = self.type_name(name)?;
        let value = self.value(operand)?;
        let result = if to.is_void() || can_convert(value.ty, to) {
            self.converted(value, to, span)
        } else if let Some(union) = self.as_union(value, to) {
            union
        } else {
            return error(span, format!("`{}` cannot be cast to `{to}`", value.ty));
        };
        Ok(self.sequence(&lengths, result))
    }

    /// The union that holds this value, if it has a member of the value's type.
    fn as_union(&mut self, value: Node<'a>, to: Type<'a>) -> Option<Node<'a>> {
        let layout = to.record().filter(|record| record.is_union)?.layout()?;
        layout.fields.iter().find(|field| field.ty.is_like(value.ty))?;
        let entries = self.single_value(value).entries;
        let initialiser =
            self.arena.alloc(Initialiser { entries, size: layout.size, has_gaps: true });
        let place = self.unnamed_object("a temporary", to, initialiser, value.span);
        Some(self.node(ExprKind::Load(place), to, value.span))
    }

    /// A value that may be compared with zero.
    pub(super) fn testable(&self, value: Node<'a>) -> Checked<Node<'a>> {
        match value.ty.kind {
            _ if value.ty.is_scalar() => Ok(value),
            Kind::Opaque(_) => Ok(self.convert(value, Type::BOOL)),
            _ => error(
                value.span,
                format!("a condition must be a number or a pointer, not `{}`", value.ty),
            ),
        }
    }

    /// Evaluates `effects` in order, and then `value`.
    pub(super) fn sequence(&self, effects: &[Node<'a>], value: Node<'a>) -> Node<'a> {
        let effects = effects.iter().rev().filter(|effect| effect.constant().is_none());
        effects.fold(value, |rest, effect| {
            self.node(ExprKind::Comma(effect, rest), value.ty, value.span)
        })
    }

    /// An assignment of a scalar to a hidden variable, and the means to read it as often as needed.
    pub(super) fn once(&mut self, value: Node<'a>) -> (Node<'a>, Node<'a>) {
        if value.constant().is_some() {
            return (value, value);
        }
        let (ty, span) = (value.ty, value.span);
        let local = self.new_local(None, ty, false, span);
        let place = self.local_place(local, span);
        (
            self.node(ExprKind::Assign(place, value), ty, span),
            self.node(ExprKind::Load(place), ty, span),
        )
    }
}

/// The promoted type of a value, which for a bit-field depends on its width.
pub(super) fn promoted_type<'a>(node: Node<'a>, ty: Type<'a>) -> Type<'a> {
    match (node.bits(), ty.int()) {
        (Some(bits), _) if bits.width < 32 => Type::INT,
        (Some(bits), Some(int)) if bits.width < int.bits => {
            Type::of_precision(IntType { bits: bits.width, ..int }, ty.target)
        }
        _ => ty.promoted(),
    }
}

fn can_convert<'a>(from: Type<'a>, to: Type<'a>) -> bool {
    match (from.kind, to.kind) {
        (Kind::Float(_), Kind::Pointer(_)) | (Kind::Pointer(_), Kind::Float(_)) => false,
        (Kind::Record(_), _) => from.is_like(to),
        _ => (from.is_scalar() || from.is_opaque()) && (to.is_scalar() || to.is_opaque()),
    }
}
