//! The built-ins of CBMC that need the type of an argument, and its `==` on structs. The library has
//! the other built-ins.

use gillie_c_syntax::tree::Binary;
use gillie_gil::Span;

use super::builtin::Arguments;
use super::{Checked, Checker, error};
use crate::typed::{ExprKind, Node};
use crate::types::Type;

/// The size of the largest structs that `==` compares.
const LARGEST_COMPARED: u64 = 4096;

impl<'a> Checker<'_, 'a> {
    /// CBMC compares two structs member by member. C has no such thing, so this is only for a
    /// harness that has asked for CBMC's meaning of unset memory.
    pub(super) fn equal_records(
        &mut self,
        left: Node<'a>,
        right: Node<'a>,
        span: Span,
    ) -> Checked<Option<Node<'a>>> {
        let (ExprKind::Load(one), ExprKind::Load(other)) = (left.kind, right.kind) else {
            return Ok(None);
        };
        let is_small_record =
            left.ty.record().is_some() && left.ty.size() <= Some(LARGEST_COMPARED);
        if !(self.setting.unset_is_input && is_small_record && left.ty.is_like(right.ty)) {
            return Ok(None);
        }
        let (one, other) = (self.address(one, span)?, self.address(other, span)?);
        let [(save_one, one), (save_other, other)] = [one, other].map(|it| self.once(it));
        let mut waiting = vec![[self.dereference(one, span)?, self.dereference(other, span)?]];
        let mut are_equal = self.constant(1, Type::INT, span);
        while let Some(places @ [one, other]) = waiting.pop() {
            if let Some(layout) = one.ty.record().and_then(|record| record.layout()) {
                for field in layout.fields.iter().filter(|field| field.ty.size() > Some(0)) {
                    waiting.push(
                        places.map(|it| self.node(ExprKind::Member(it, field), field.ty, span)),
                    );
                }
                continue;
            }
            let (length, one, other) =
                (one.ty.array().and_then(|it| it.1), self.rvalue(one)?, self.rvalue(other)?);
            for at in 0..length.unwrap_or(0) {
                let at = self.constant(at.into(), Type::INT, span);
                waiting.push([self.index(one, at, span)?, self.index(other, at, span)?]);
            }
            if length.is_none() {
                let same = self.binary(Binary::Equal, one, other, span)?;
                are_equal = self.binary(Binary::BitAnd, are_equal, same, span)?;
            }
        }
        Ok(Some(self.sequence(&[save_one, save_other], are_equal)))
    }

    /// `plain` is the name without its prefix.
    pub(super) fn cprover_builtin(
        &mut self,
        name: &str,
        plain: &str,
        arguments: Arguments<'_, 'a>,
        span: Span,
    ) -> Checked<Option<Node<'a>>> {
        Ok(Some(match (plain, arguments.len()) {
            ("r_ok" | "w_ok" | "rw_ok", 1) => {
                let [pointer] = self.fixed(name, arguments, span)?;
                let size = self.size_of(element(name, pointer)?, span)?;
                self.call_library("__gillie_has_room", vec![pointer, size], Type::BOOL, span)?
            }
            ("array_set", _) => {
                let [pointer, value] = self.fixed(name, arguments, span)?;
                let ty = element(name, pointer)?.innermost().unqualified();
                let initialiser = self.single_value(self.convert_as_assigned(value, ty)?);
                let sample = self.unnamed_object("a temporary", ty, initialiser, span);
                let arguments = vec![pointer, self.address(sample, span)?, self.size_of(ty, span)?];
                self.call_library("__gillie_set_array", arguments, Type::VOID, span)?
            }
            ("enum_is_in_range", _) => {
                let [value] = self.fixed(name, arguments, span)?;
                let Some(number) = value.ty.enum_number() else {
                    return error(
                        value.span,
                        format!("`{name}` needs an enum, not `{}`", value.ty),
                    );
                };
                let (save, value) = self.once(value);
                let mut is_any = self.constant(0, Type::INT, span);
                for member in self.file.enums[usize::from(number)].clone() {
                    let is_it = self.binary(
                        Binary::Equal,
                        value,
                        self.constant(member, value.ty, span),
                        span,
                    )?;
                    is_any = self.binary(Binary::BitOr, is_any, is_it, span)?;
                }
                self.sequence(&[save], is_any)
            }
            _ => return Ok(None),
        }))
    }
}

fn element<'a>(name: &str, pointer: Node<'a>) -> Checked<Type<'a>> {
    match pointer.ty.pointee().filter(|pointee| pointee.is_complete()) {
        Some(pointee) => Ok(pointee),
        None => error(pointer.span, format!("`{name}` cannot tell a size from `{}`", pointer.ty)),
    }
}
