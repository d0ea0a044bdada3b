//! Reading and writing variables, memory and bit-fields.

use gillie_gil::{IntType, Name, Span};

use super::operand::range_of;
use super::{Lowerer, Operand};
use crate::typed::{ExprKind, Node};
use crate::types::{Bits, Type};

#[derive(Clone)]
pub(super) enum Lvalue {
    Variable(Name),
    Memory(Operand, Option<Bits>),
}

fn bit_field_type(bits: Bits, ty: Type) -> IntType {
    IntType { signed: ty.int().is_some_and(|int| int.signed), bits: bits.width }
}

/// The value that a place has once `value` is stored in it.
fn as_stored(value: Operand, place: &Lvalue, ty: Type, span: Span) -> Operand {
    match place {
        Lvalue::Variable(name) => Operand::variable(name.clone(), span).within(value.range),
        Lvalue::Memory(_, Some(bits)) => value.wrapped(bit_field_type(*bits, ty), span),
        Lvalue::Memory(_, None) => value,
    }
}

impl<'a> Lowerer<'_, '_, 'a> {
    pub(super) fn place(&mut self, node: Node<'a>) -> Lvalue {
        match node.kind {
            ExprKind::Local(local) if !local.lives_in_memory() => {
                Lvalue::Variable(self.holder(local))
            }
            _ => Lvalue::Memory(self.accessed(node), node.bits()),
        }
    }

    /// The address of a place in memory, or of an aggregate value.
    pub(super) fn address(&mut self, node: Node<'a>) -> Operand {
        let span = node.span;
        match node.kind {
            ExprKind::Local(local) => Operand::variable(self.holder(local), span),
            ExprKind::Global(global) => {
                Operand::address(self.context.symbols.names()[global.index].clone(), span)
            }
            ExprKind::Dereference(pointer) => self.value(pointer),
            ExprKind::Member(base, field) => {
                crate::deeper(|| self.address(base)).moved(field.offset.into(), span)
            }
            ExprKind::Temporary(local, initialiser) => {
                self.initialise(local, initialiser, span);
                Operand::variable(self.holder(local), span)
            }
            _ => self.value(node),
        }
    }

    pub(super) fn load(&mut self, place: Lvalue, ty: Type<'a>, span: Span) -> Operand {
        match (place, ty.scalar()) {
            (Lvalue::Variable(name), _) => Operand::variable(name, span).typed(ty),
            (Lvalue::Memory(address, _), None) => address,
            (Lvalue::Memory(address, None), _) if ty.is_bool() => {
                self.code.query("load_bool", [address], span).typed(ty)
            }
            (Lvalue::Memory(address, None), Some(scalar)) => {
                self.code.query("load", [Operand::ty(scalar, span), address], span).typed(ty)
            }
            (Lvalue::Memory(address, Some(bits)), Some(scalar)) => {
                let [start, width] =
                    [bits.start, bits.width].map(|number| Operand::int(number.into(), span));
                let value = self.code.query(
                    "load_bits",
                    [Operand::ty(scalar, span), address, start, width],
                    span,
                );
                value.within(range_of(bit_field_type(bits, ty)))
            }
        }
    }

    pub(super) fn store(&mut self, place: Lvalue, value: Operand, ty: Type<'a>, span: Span) {
        match (place, ty.scalar()) {
            (Lvalue::Variable(name), _) => self.code.assign(name, value, span),
            (Lvalue::Memory(address, _), None) => {
                self.code.action(
                    "move",
                    [address, value, Operand::int(ty.size().unwrap_or(0).into(), span)],
                    span,
                );
            }
            (Lvalue::Memory(address, None), Some(scalar)) => {
                self.code.action("store", [Operand::ty(scalar, span), address, value], span);
            }
            (Lvalue::Memory(address, Some(bits)), Some(_)) => {
                let [start, width] =
                    [bits.start, bits.width].map(|number| Operand::int(number.into(), span));
                self.code.action("store_bits", [address, start, width, value], span);
            }
        }
    }

    /// Evaluates a value into a place. A call that has no temporary returns straight into it.
    pub(super) fn evaluate_into(&mut self, place: Lvalue, value: Node<'a>, span: Span) {
        match (value.kind, place) {
            (ExprKind::Call { result: Some(temporary), .. }, Lvalue::Memory(address, _))
                if temporary.is_elided.get() =>
            {
                self.call(value, Some(address), false);
            }
            (_, place) => {
                let operand = self.value(value);
                self.store(place, operand, value.ty, span);
            }
        }
    }

    /// A form of the place that is cheap to use more than once.
    fn shared_place(&mut self, node: Node<'a>) -> Lvalue {
        match self.place(node) {
            Lvalue::Memory(address, bits) if address.depth > 1 => {
                Lvalue::Memory(self.code.shared(address), bits)
            }
            place => place,
        }
    }

    /// Stores a value. If it is `used`, gives it as the place now has it.
    fn store_and_give(
        &mut self,
        place: Lvalue,
        value: Operand,
        ty: Type<'a>,
        used: bool,
        span: Span,
    ) -> Operand {
        let value = if used && matches!(place, Lvalue::Memory(..)) {
            self.code.shared(value)
        } else {
            value
        };
        let given = match (&place, used) {
            (_, false) => Operand::null(span),
            (Lvalue::Variable(_), _) => {
                as_stored(Operand::null(span).within(value.range), &place, ty, span)
            }
            (Lvalue::Memory(..), _) => as_stored(value.clone(), &place, ty, span),
        };
        self.store(place, value, ty, span);
        given
    }

    pub(super) fn assignment(
        &mut self,
        target: Node<'a>,
        value: Node<'a>,
        used: bool,
        span: Span,
    ) -> Operand {
        self.note_assignment(target, value);
        let (value, place) = (self.value(value), self.place(target));
        self.store_and_give(place, value, target.ty, used, span)
    }

    /// `gives_old` is `None` if the value is not used.
    pub(super) fn update(
        &mut self,
        target: Node<'a>,
        operand: Option<Node<'a>>,
        result: Node<'a>,
        gives_old: Option<bool>,
        span: Span,
    ) -> Operand {
        let operand = operand.map(|operand| self.value(operand));
        let place = self.shared_place(target);
        let mut old = self.load(place.clone(), target.ty, target.span);
        if gives_old == Some(true) && matches!(place, Lvalue::Variable(_)) {
            old = self.code.saved(old);
        }
        self.update = [Some(old.clone()), operand];
        let value = self.value(result);
        let new = self.store_and_give(place, value, target.ty, gives_old == Some(false), span);
        if gives_old == Some(true) { old } else { new }
    }
}
