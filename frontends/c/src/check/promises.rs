//! What a function's attributes promise: `noreturn`, `nonnull`, `returns_nonnull` and `malloc`.
//!
//! A compiler builds on these promises, so to break one is a fault. Only a scan reads `malloc`.

use gillie_c_syntax::tree::{self as syntax, Attribute};
use gillie_gil::Request;

use super::{Checked, Checker};
use crate::roles::Pairing;
use crate::typed::{ExprKind, Global, Node, Primitive, Promises};
use crate::types::Type;

impl<'a> Checker<'_, 'a> {
    pub(super) fn note_promise(
        &mut self,
        function: &Global<'a>,
        attribute: &Attribute<'a>,
    ) -> Checked<()> {
        let mut promises = function.promises.get();
        match *attribute {
            Attribute::NoReturn => promises.never_returns = true,
            Attribute::ReturnsNonNull => promises.returns_non_null = true,
            Attribute::Malloc(arguments) if self.setting.is_scan => {
                promises.allocates = true;
                if let Some(syntax::ExprKind::Name(name)) = arguments.first().map(|it| it.kind) {
                    let position = arguments.get(1).map_or(Some(0), |it| self.position(it));
                    let pairing = position.map(|position| Pairing {
                        allocator: function.title.into(),
                        deallocator: name.as_str().into(),
                        position,
                    });
                    self.file.pairings.extend(pairing);
                }
            }
            Attribute::AllocSize(factors) if self.setting.is_scan => {
                let positions = factors.iter().filter_map(|it| self.position(it));
                promises.size_factors = positions.fold(0, |all, position| all | 1 << position);
            }
            Attribute::NonNull([]) => promises.non_null = u64::MAX,
            Attribute::NonNull(positions) => {
                for position in positions {
                    if let (position @ 1..=64, _) = self.integer_constant(position, "a position")? {
                        promises.non_null |= 1 << (position - 1);
                    }
                }
            }
            _ => {}
        }
        function.promises.set(promises);
        Ok(())
    }

    /// A parameter's position, from 0. gcc ignores an attribute with a bad one.
    fn position(&mut self, number: &syntax::Expr<'a>) -> Option<usize> {
        let (number, _) = self.integer_constant(number, "a position").ok()?;
        (1..=64).contains(&number).then(|| number as usize - 1)
    }

    /// A call, with the checks that the promises of its callee need.
    pub(super) fn promised_call(&mut self, call: Node<'a>) -> Node<'a> {
        let ExprKind::Call { callee, arguments, result } = call.kind else { return call };
        // The library checks its own arguments, and knows which may be null.
        let is_own = |function: &&Global| {
            function.promises.get() != Promises::default()
                && (!function.is_external.get()
                    || crate::bundled::defining(function.title).is_none())
        };
        let Some(function) = callee.named_function().filter(is_own) else { return call };
        let (promises, name) = (function.promises.get(), function.title);
        let checked = arguments.iter().enumerate().map(|(index, &argument)| {
            if index >= 64 || promises.non_null >> index & 1 == 0 {
                return argument;
            }
            let position = index + 1;
            let message =
                format!("argument {position} of `{name}` is declared `nonnull`, and is null");
            self.non_null(argument, &message)
        });
        let arguments = self.arena.alloc_slice_copy(&checked.collect::<Vec<_>>());
        let call = self.node(ExprKind::Call { callee, arguments, result }, call.ty, call.span);
        if !promises.never_returns || call.ty.is_aggregate() {
            return call;
        }
        // Only a callee with no body gets here: any other is at fault if it returns.
        let end = self.primitive(Primitive::Host(Request::Abort), &[], Type::VOID, call.span);
        let value = match call.ty.is_void() {
            true => end,
            false => self.sequence(&[end], self.constant(0, call.ty, call.span)),
        };
        self.sequence(&[call], value)
    }

    /// The value that the function being checked returns.
    pub(super) fn promised_result(&mut self, value: Node<'a>) -> Node<'a> {
        let function = self.body.function.and_then(|(name, _)| self.file.linked.get(&name));
        match function.filter(|function| function.promises.get().returns_non_null) {
            Some(Global { title, .. }) => self.non_null(
                value,
                &format!("`{title}` is declared `returns_nonnull`, and returns null"),
            ),
            None => value,
        }
    }

    fn non_null(&self, value: Node<'a>, message: &str) -> Node<'a> {
        if !value.ty.is_pointer()
            || matches!(value.kind, ExprKind::Address(place) if !matches!(place.whole().kind, ExprKind::Dereference(_)))
        {
            return value;
        }
        self.node(ExprKind::NonNull(value, self.arena.alloc_str(message)), value.ty, value.span)
    }
}
