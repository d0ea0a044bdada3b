//! The built-ins of CBMC that need the type of an argument. The library has the others.

use gillie_c_syntax::tree::Binary;
use gillie_gil::Span;

use super::builtin::Arguments;
use super::{Checked, Checker, error};
use crate::typed::Node;
use crate::types::Type;

impl<'a> Checker<'_, 'a> {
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
