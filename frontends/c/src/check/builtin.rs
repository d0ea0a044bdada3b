//! The builtins of gcc that are not functions of the library.

mod lists;

use gillie_c_syntax::tree as syntax;
use gillie_gil::{self as gil, Request, Span};

use super::call::wrong_count;
use super::{Checked, Checker, error, refuse};
use crate::typed::*;
use crate::types::{Integer, Type};

pub(super) type Arguments<'s, 'a> = &'s [&'a syntax::Expr<'a>];

/// Refuses any other number of arguments than `N`.
pub(super) fn exactly<const N: usize, T: Copy>(
    name: &str,
    arguments: &[T],
    span: Span,
) -> Checked<[T; N]> {
    arguments
        .try_into()
        .or_else(|_| refuse(wrong_count(&format!("`{name}`"), N, false, arguments.len(), span)))
}

impl<'a> Checker<'_, 'a> {
    /// `None` if the name is that of no builtin.
    pub(super) fn builtin(
        &mut self,
        name: &str,
        arguments: Arguments<'_, 'a>,
        span: Span,
    ) -> Checked<Option<Node<'a>>> {
        if name == "alloca"
            && self.file.names.get(gillie_c_preprocessor::Symbol::new(name)).is_none()
        {
            return self.gcc_builtin("__builtin_alloca", arguments, span);
        }
        match name.strip_prefix("__").and_then(|rest| rest.split_once('_')) {
            Some(("builtin", _)) => self.gcc_builtin(name, arguments, span),
            Some(("gillie", _)) => self.library_primitive(name, arguments, span),
            Some(("CPROVER", rest)) => self.cprover_builtin(name, rest, arguments, span),
            Some(("atomic" | "sync", _)) => self.atomic(name, arguments, span),
            _ => Ok(None),
        }
    }

    pub(super) fn fixed<const N: usize>(
        &mut self,
        name: &str,
        arguments: Arguments<'_, 'a>,
        span: Span,
    ) -> Checked<[Node<'a>; N]> {
        exactly(name, &self.values(arguments)?, span)
    }

    /// The arguments, converted to these types.
    pub(super) fn typed<const N: usize>(
        &mut self,
        name: &str,
        arguments: Arguments<'_, 'a>,
        types: [Type<'a>; N],
        span: Span,
    ) -> Checked<[Node<'a>; N]> {
        let mut values: [Node<'a>; N] = self.fixed(name, arguments, span)?;
        for (value, ty) in values.iter_mut().zip(types) {
            *value = self.convert_as_assigned(value, ty)?;
        }
        Ok(values)
    }

    pub(super) fn primitive(
        &self,
        primitive: Primitive,
        arguments: &[Node<'a>],
        ty: Type<'a>,
        span: Span,
    ) -> Node<'a> {
        self.node(ExprKind::Primitive(primitive, self.arena.alloc_slice_copy(arguments)), ty, span)
    }

    /// Evaluates some values, and has none itself.
    pub(super) fn nothing(&self, effects: &[Node<'a>], span: Span) -> Node<'a> {
        self.sequence(effects, self.convert(self.constant(0, Type::INT, span), Type::VOID))
    }

    fn gcc_builtin(
        &mut self,
        name: &str,
        arguments: Arguments<'_, 'a>,
        span: Span,
    ) -> Checked<Option<Node<'a>>> {
        let pointer = self.void_pointer();
        Ok(Some(match &name["__builtin_".len()..] {
            "expect" | "expect_with_probability" => {
                let [value, _] = self.typed(
                    name,
                    &arguments[..arguments.len().min(2)],
                    [Type::integer(Integer::Long); 2],
                    span,
                )?;
                value
            }
            "assume_aligned" => {
                self.typed(name, &arguments[..arguments.len().min(1)], [pointer], span)?[0]
            }
            "prefetch" => self.values(arguments).map(|values| self.nothing(&values, span))?,
            "unreachable" => {
                let message = "`__builtin_unreachable` is reached";
                self.node(ExprKind::Fail(gil::Kind::Assertion, message), Type::VOID, span)
            }
            "trap" => self.primitive(Primitive::Host(Request::Abort), &[], Type::VOID, span),
            "constant_p" => {
                let [value] = self.unevaluated(|this| this.fixed(name, arguments, span))?;
                self.constant(value.constant().is_some().into(), Type::INT, span)
            }
            "choose_expr" => {
                let [condition, then, otherwise] = exactly(name, arguments, span)?;
                let condition =
                    self.integer_constant(condition, "the condition of `__builtin_choose_expr`")?.0;
                self.expression(if condition != 0 { then } else { otherwise })?
            }
            "object_size" | "dynamic_object_size" => {
                let [_, mode] = exactly(name, arguments, span)?;
                let at_least = self.integer_constant(mode, "this argument")?.0 & 2 != 0;
                self.convert(
                    self.constant(if at_least { 0 } else { -1 }, Type::INT, span),
                    self.size_type(),
                )
            }
            "alloca" => {
                self.body.uses_alloca |= !self.mode.unevaluated;
                let size = self.typed(name, arguments, [self.size_type()], span)?;
                self.primitive(Primitive::Alloca, &size, pointer, span)
            }
            "return_address" | "frame_address" => {
                self.unsupported(&format!("`{name}` is not modelled"), pointer, span)
            }
            "annot" => {
                return error(
                    span,
                    "`__builtin_annot` takes one string literal, and stands as a statement",
                );
            }
            "va_start" => self.va_start(arguments, span)?,
            "va_end" => self.va_end(arguments, span)?,
            "va_copy" => self.va_copy(arguments, span)?,
            _ => return self.numeric_builtin(name, arguments, span),
        }))
    }
}
