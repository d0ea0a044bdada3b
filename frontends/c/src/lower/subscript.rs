//! Keeps a subscript inside its own array, where the block that holds it is larger.
//!
//! The memory checks an access against the whole object. An array that is a member or a row has
//! neighbours in that object, so its subscripts are checked too, when the element is read or
//! written. A pointer that is only computed is not checked, nor is a later access through it.

use gillie_gil::Span;

use super::{Lowerer, Operand};
use crate::typed::{ExprKind, Node, Subscript};
use crate::types::{Kind, Length};

impl<'a> Lowerer<'_, '_, 'a> {
    /// The address of a place that is about to be read or written.
    pub(super) fn accessed(&mut self, place: Node<'a>) -> Operand {
        crate::deeper(|| match (place.kind, place.subscript()) {
            (ExprKind::Member(base, field), _) => {
                self.accessed(base).moved(field.offset.into(), place.span)
            }
            (_, Some(Subscript { array, index, scale })) if has_neighbours(array) => {
                let (start, index) = (self.accessed(array).at(array.span), self.value(index));
                let index = self.checked_index(array, index, place.span);
                let scale = self.value(scale);
                let element = super::expression::offset([start, index, scale], false, place.span);
                self.code.shallow(element)
            }
            _ => self.address(place),
        })
    }

    fn checked_index(&mut self, array: Node<'a>, index: Operand, span: Span) -> Operand {
        let Kind::Array(declared) = array.ty.kind else { return index };
        let length = match declared.length {
            Length::Fixed(length) if !may_run_on(array, length) => {
                Operand::int(length.into(), span)
            }
            Length::Variable(holder) => Operand::variable(self.holder(holder), span),
            Length::Fixed(_) | Length::Unknown => Operand::null(span),
        };
        let last = match declared.length {
            Length::Variable(_) => 0,
            _ => length.as_int().map_or(i128::MAX, |length| length - 1),
        };
        if index.lies_in(0, last) {
            return index;
        }
        let index = self.code.shared(index);
        let name = match array.kind {
            ExprKind::Member(_, field) => field.name.map_or("", |name| name.as_str()),
            _ => "",
        };
        self.code.action("subscript", [index.clone(), length, Operand::string(name, span)], span);
        index
    }
}

fn has_neighbours(array: Node) -> bool {
    matches!(array.kind, ExprKind::Member(..) | ExprKind::Dereference(_))
}

/// Whether an array may be used past its length, as far as the end of its block.
fn may_run_on(array: Node, length: u64) -> bool {
    let mut place = array;
    while let ExprKind::Member(whole, field) = place.kind {
        let Some(record) = whole.ty.record() else { break };
        let last = record.layout().and_then(|layout| layout.fields.last());
        let is_anonymous = matches!(whole.kind, ExprKind::Member(_, outer) if outer.name.is_none());
        match record.is_union {
            // A union cannot hold a flexible array, so one element stands for one.
            true if length == 1 => return true,
            false if !last.is_some_and(|last| std::ptr::eq(last, field)) => break,
            false if !is_anonymous => return true,
            // The members of a union are all last if it is, and those of an anonymous struct are its parent's.
            _ => place = whole,
        }
    }
    length == 0
}
