//! Places in memory: naming them, reading them, writing them and taking their addresses.

use gillie_c_preprocessor::Symbol;
use gillie_c_preprocessor::literal::Encoding;
use gillie_c_syntax::tree::{Binary, Word};
use gillie_gil::{Diagnostic, Span};

use super::conversion::promoted_type;
use super::literal::string_units;
use super::{Checked, Checker, error, fold, refuse};
use crate::scope::Binding;
use crate::typed::*;
use crate::types::{Kind, Type};

impl<'a> Checker<'_, 'a> {
    pub(super) fn local_place(&self, local: &'a Local<'a>, span: Span) -> Node<'a> {
        self.node(ExprKind::Local(local), local.ty.get(), span)
    }

    pub(super) fn name(&mut self, name: Symbol, span: Span) -> Checked<Node<'a>> {
        let global = match self.file.names.get(name) {
            Some(Binding::Local(local)) => {
                local.is_used.set(local.is_used.get() || !self.mode.unevaluated);
                return Ok(self.local_place(local, span));
            }
            Some(Binding::Enumerator(value, ty)) => return Ok(self.constant(value, ty, span)),
            Some(Binding::Broken) => return Err(None),
            Some(Binding::Typedef(_)) => {
                return error(span, format!("`{name}` is a type, not a value"));
            }
            Some(Binding::Global(global)) => global,
            None => match (name.as_str(), self.file.linked.get(&name)) {
                (_, Some(global)) if global.is_implicit.get() => global,
                ("__func__" | "__FUNCTION__" | "__PRETTY_FUNCTION__", _) => {
                    let function = self.body.function.map_or("", |function| function.0.as_str());
                    return Ok(self.string_of(
                        function.bytes().map(u32::from).collect(),
                        Encoding::Narrow,
                        span,
                    ));
                }
                _ => return self.undeclared(name, span),
            },
        };
        let place = self.node(ExprKind::Global(global), global.ty.get(), span);
        if !self.mode.unevaluated {
            self.uses.named(place);
        }
        Ok(place)
    }

    fn undeclared(&mut self, name: Symbol, span: Span) -> Checked<Node<'a>> {
        if self.errors.len() >= super::MOST_ERRORS {
            return Err(None);
        }
        let undeclared = Diagnostic::new(span, format!("`{name}` is not declared"));
        let header = match name.as_str() {
            "NULL" => "stddef.h",
            "true" | "false" | "bool" => "stdbool.h",
            "stdin" | "stdout" | "stderr" | "EOF" | "FILE" => "stdio.h",
            "INT_MAX" | "INT_MIN" | "UINT_MAX" | "LONG_MAX" | "CHAR_BIT" => "limits.h",
            "SIZE_MAX" | "UINT32_MAX" | "uint8_t" | "uint32_t" | "uint64_t" => "stdint.h",
            "errno" => "errno.h",
            _ => "",
        };
        let undeclared = match header {
            "" => undeclared.suggesting(name.as_str(), self.file.names.names()),
            header => undeclared.with_help(format!("it needs `#include <{header}>`")),
        };
        self.file.names.insert(name, Binding::Broken, span);
        refuse(undeclared)
    }

    /// The value of an expression: an array or function gives a pointer, and a place is read.
    pub(super) fn rvalue(&mut self, node: Node<'a>) -> Checked<Node<'a>> {
        match node.ty.kind {
            Kind::Array(array) => {
                let is_evaluated = !self.mode.unevaluated && !self.mode.is_static;
                let is_value = !node.whole().is_place() && is_evaluated;
                let place = if is_value { self.in_temporary(node) } else { node };
                Ok(self.address_as(place, array.element, node.span))
            }
            Kind::Function(_) => Ok(self.address_as(node, node.ty, node.span)),
            _ if !node.is_place() => Ok(node),
            Kind::Record(record) if record.layout().is_none() => {
                error(node.span, format!("`{record}` is not defined here, so it has no value"))
            }
            _ => Ok(match self.mode.constant.then(|| known_value(node)).flatten() {
                Some(value) => self.constant(value, node.ty.unqualified(), node.span),
                None => {
                    if !self.mode.unevaluated {
                        self.accesses.read(node);
                        self.uses.read(node);
                    }
                    self.node(ExprKind::Load(node), node.ty.unqualified(), node.span)
                }
            }),
        }
    }

    pub(super) fn address(&mut self, place: Node<'a>, span: Span) -> Checked<Node<'a>> {
        if !place.whole().is_place() {
            return error(span, "this is a value, not an object, so it has no address");
        }
        if place.bits().is_some() {
            return error(span, "a bit-field has no address");
        }
        Ok(self.address_as(place, place.ty, span))
    }

    fn address_as(&mut self, place: Node<'a>, pointee: Type<'a>, span: Span) -> Node<'a> {
        let ty = pointee.pointer(self.arena, self.target());
        let (mut whole, mut offset) = (place, 0);
        while let ExprKind::Member(base, field) = whole.kind {
            (whole, offset) = (base, offset + i128::from(field.offset));
        }
        match whole.kind {
            ExprKind::Local(local) if !self.mode.unevaluated => local.is_address_taken.set(true),
            ExprKind::Dereference(&Expr { kind: ExprKind::Constant(address), .. }) => {
                return self.constant(fold::wrap(address + offset, ty), ty, span);
            }
            ExprKind::Dereference(pointer) if pointee.function().is_some() => return pointer,
            _ => {}
        }
        self.node(ExprKind::Address(place), ty, span)
    }

    pub(super) fn dereference(&self, pointer: Node<'a>, span: Span) -> Checked<Node<'a>> {
        match pointer.ty.pointee() {
            Some(pointee) => Ok(self.node(ExprKind::Dereference(pointer), pointee, span)),
            None => error(
                span,
                format!("`{}` is not a pointer, so it cannot be dereferenced", pointer.ty),
            ),
        }
    }

    pub(super) fn index(
        &mut self,
        base: Node<'a>,
        index: Node<'a>,
        span: Span,
    ) -> Checked<Node<'a>> {
        if base.ty.is_opaque() {
            return self.dereference(
                self.opaque_operation(base.ty, Type::INT.pointer(self.arena, self.target()), span),
                span,
            );
        }
        if !base.ty.is_pointer() && !index.ty.is_pointer() {
            return error(
                base.span,
                format!("`{}` is not an array or a pointer, so it cannot be indexed", base.ty),
            );
        }
        if !base.ty.is_integer() && !index.ty.is_integer() {
            return error(index.span, format!("an index must be an integer, not `{}`", index.ty));
        }
        let mut element = self.binary(Binary::Add, base, index, span)?;
        if let ExprKind::Offset { pointer, index, scale, backwards, .. } = element.kind {
            let subscript =
                ExprKind::Offset { pointer, index, scale, backwards, is_subscript: true };
            element = self.node(subscript, element.ty, span);
        }
        self.dereference(element, span)
    }

    pub(super) fn member(
        &mut self,
        base: Node<'a>,
        arrow: bool,
        name: Word,
        span: Span,
    ) -> Checked<Node<'a>> {
        let wrong = |is, with| {
            let message = Diagnostic::new(span, format!("`{}` {is}", base.ty));
            refuse(message.with_help(format!("reach the member with `{with}{}`", name.text)))
        };
        let mut node = match (arrow, base.ty.kind) {
            (true, Kind::Record(_)) => return wrong("is not a pointer", "."),
            (false, Kind::Pointer(pointee)) if pointee.record().is_some() => {
                return wrong("is a pointer", "->");
            }
            (true, _) => {
                let pointer = self.rvalue(base)?;
                self.dereference(pointer, span)?
            }
            (false, _) => base,
        };
        for (_, field) in self.path_to_member(node.ty, name)? {
            node = self.node(
                ExprKind::Member(node, field),
                field.ty.qualified(node.ty.qualifiers, self.arena),
                span,
            );
        }
        Ok(node)
    }

    fn assignable(&self, place: Node<'a>) -> Checked<()> {
        let reason = match place.ty.kind {
            _ if !place.whole().is_place() => "this is a value, not an object",
            Kind::Array(_) => "this is an array",
            Kind::Function(_) => "this is a function",
            _ if !place.ty.is_complete() => "this has a type with no size",
            _ if place.ty.qualifiers.constant => "this is `const`",
            _ => return Ok(()),
        };
        error(place.span, format!("{reason}, so it cannot be assigned"))
    }

    pub(super) fn assign(
        &mut self,
        place: Node<'a>,
        value: Node<'a>,
        span: Span,
    ) -> Checked<Node<'a>> {
        self.assignable(place)?;
        let value = self.convert_as_assigned(value, place.ty)?;
        self.name_input(value, place);
        Ok(self.node(ExprKind::Assign(place, value), place.ty.unqualified(), span))
    }

    /// A compound assignment, an increment or a decrement.
    pub(super) fn update(
        &mut self,
        operator: Binary,
        place: Node<'a>,
        operand: Node<'a>,
        gives_old: bool,
        span: Span,
    ) -> Checked<Node<'a>> {
        self.assignable(place)?;
        let ty = place.ty.unqualified();
        if ty.is_opaque() || operand.ty.is_opaque() {
            return Ok(self.opaque_operation(
                if ty.is_opaque() { ty } else { operand.ty },
                ty,
                span,
            ));
        }
        let old = self.convert(self.node(ExprKind::Old, ty, place.span), promoted_type(place, ty));
        let operand = self.promote(operand);
        let (operand, right) = match operand.constant() {
            Some(_) => (None, operand),
            None => (Some(operand), self.node(ExprKind::Operand, operand.ty, operand.span)),
        };
        let result = self.binary(operator, old, right, span)?;
        let result = self.convert_as_assigned(result, ty)?;
        Ok(self.node(ExprKind::Update { place, operand, result, gives_old }, ty, span))
    }

    /// A compound literal or a temporary, which is static in a static initialiser.
    pub(super) fn unnamed_object(
        &mut self,
        title: &'a str,
        ty: Type<'a>,
        initialiser: &'a Initialiser<'a>,
        span: Span,
    ) -> Node<'a> {
        if self.mode.is_static {
            let global = self.new_global(None, title, ty, span);
            global.content.set(Content::Initialised(initialiser));
            return self.node(ExprKind::Global(global), ty, span);
        }
        let local = self.temporary(title, ty, span);
        self.node(ExprKind::Temporary(local, initialiser), ty, span)
    }

    /// A copy of an aggregate, which nothing else can change or free.
    pub(super) fn copied(&mut self, value: Node<'a>) -> Node<'a> {
        let place =
            self.unnamed_object("a temporary", value.ty, self.single_value(value), value.span);
        self.node(ExprKind::Load(place), value.ty, value.span)
    }
}

/// The value of a `const` scalar, or of a character of a string literal.
fn known_value(place: Node) -> Option<i128> {
    match place.kind {
        ExprKind::Global(global) if global.is_constant() && place.ty.is_scalar() => {
            match global.content.get() {
                Content::Initialised(Initialiser {
                    entries: [Entry { piece: Piece::Value(value), .. }],
                    ..
                }) => value.constant(),
                _ => None,
            }
        }
        ExprKind::Dereference(&Expr {
            kind: ExprKind::Offset { pointer, index, backwards: false, .. },
            ..
        }) => {
            let ExprKind::Address(string) = pointer.kind else { return None };
            let unit = string_units(string)?.get(usize::try_from(index.constant()?).ok()?)?;
            place.ty.is_integer().then(|| fold::wrap((*unit).into(), place.ty))
        }
        _ => None,
    }
}
