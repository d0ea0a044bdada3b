//! The `__atomic` and `__sync` builtins, which with one thread are ordinary reads and writes.

use gillie_c_syntax::tree::{Binary, Unary};
use gillie_gil::{IntType, Span};

use super::builtin::Arguments;
use super::{Checked, Checker, error};
use crate::typed::*;
use crate::types::Type;

impl<'a> Checker<'_, 'a> {
    pub(super) fn atomic(
        &mut self,
        name: &str,
        arguments: Arguments<'_, 'a>,
        span: Span,
    ) -> Checked<Option<Node<'a>>> {
        let operation = name.trim_start_matches("__atomic_").trim_start_matches("__sync_");
        // Every argument is evaluated once, and first.
        let (mut effects, mut values) = (Vec::new(), Vec::new());
        for value in self.values(arguments)? {
            let (save, saved) = self.once(self.testable(value)?);
            effects.push(save);
            values.push(saved);
        }
        let result = match (operation, values.split_first()) {
            ("synchronize" | "thread_fence" | "signal_fence", _) => self.nothing(&[], span),
            ("always_lock_free" | "is_lock_free", Some((size, _))) => {
                let lock_free = self.binary(
                    Binary::LessEqual,
                    size,
                    self.constant(8, self.size_type(), span),
                    span,
                )?;
                self.convert(lock_free, Type::BOOL)
            }
            (_, Some((pointer, rest))) => {
                let place = self.dereference(pointer, span)?;
                self.atomic_access(operation, place, rest, &mut effects, span)?.map_or_else(
                    || error(span, format!("`{name}` is not known with these arguments")),
                    Ok,
                )?
            }
            _ => return Ok(None),
        };
        Ok(Some(self.sequence(&effects, result)))
    }

    fn atomic_access(
        &mut self,
        operation: &str,
        place: Node<'a>,
        rest: &[Node<'a>],
        effects: &mut Vec<Node<'a>>,
        span: Span,
    ) -> Checked<Option<Node<'a>>> {
        let (zero, one) = (self.constant(0, Type::INT, span), self.constant(1, Type::INT, span));
        let byte = self
            .address(place, span)
            .map(|it| self.convert(it, Type::BYTE.pointer(self.arena, self.target())))?;
        let place = if matches!(operation, "test_and_set" | "clear") {
            self.dereference(byte, span)?
        } else {
            place
        };
        let current = self.rvalue(place)?;
        let read = |this: &mut Self, pointer| {
            this.dereference(pointer, span).and_then(|it| this.rvalue(it))
        };
        let store = match (operation, rest) {
            ("load_n", [_]) => return Ok(Some(current)),
            ("load", &[to, _]) => Some(self.assign(self.dereference(to, span)?, current, span)?),
            ("store_n", &[value, _]) => Some(self.assign(place, value, span)?),
            ("store", &[from, _]) => {
                Some(read(self, from).and_then(|value| self.assign(place, value, span))?)
            }
            ("clear" | "lock_release", _) => Some(self.assign(place, zero, span)?),
            _ => None,
        };
        if let Some(store) = store {
            return Ok(Some(self.convert(store, Type::VOID)));
        }
        let (save, old) = self.once(self.testable(current)?);
        effects.push(save);
        let (effect, result) = match (operation, rest) {
            ("exchange_n" | "lock_test_and_set", &[value, ..]) => {
                (self.assign(place, value, span)?, old)
            }
            ("test_and_set", _) => (self.assign(place, one, span)?, self.convert(old, Type::BOOL)),
            ("exchange", &[from, to, _]) => {
                let store = read(self, from).and_then(|value| self.assign(place, value, span))?;
                let give = self.assign(self.dereference(to, span)?, old, span)?;
                (store, self.convert(give, Type::VOID))
            }
            ("bool_compare_and_swap" | "val_compare_and_swap", &[expected, value, ..]) => {
                let same = self.binary(
                    Binary::Equal,
                    old,
                    self.convert_as_assigned(expected, old.ty)?,
                    span,
                )?;
                let store = self.assign(place, value, span)?;
                let result =
                    if operation.starts_with("val") { old } else { self.convert(same, Type::BOOL) };
                (self.conditional(same, store, old, span)?, result)
            }
            ("compare_exchange_n" | "compare_exchange", &[expected, value, _, _, _]) => {
                let value = if operation.ends_with("_n") { value } else { read(self, value)? };
                let same = read(self, expected)
                    .and_then(|it| self.binary(Binary::Equal, old, it, span))?;
                let (save, same) = self.once(same);
                let (store, give) = (
                    self.assign(place, value, span)?,
                    self.assign(self.dereference(expected, span)?, old, span)?,
                );
                (self.conditional(save, store, give, span)?, self.convert(same, Type::BOOL))
            }
            (_, &[operand, ..]) => {
                let Some(value) = self.atomic_arithmetic(operation, old, operand, span)? else {
                    return Ok(None);
                };
                (
                    self.assign(place, value, span)?,
                    if operation.starts_with("fetch") { old } else { current },
                )
            }
            _ => return Ok(None),
        };
        effects.push(effect);
        Ok(Some(result))
    }

    /// The new value. It wraps, and moves a pointer by bytes.
    fn atomic_arithmetic(
        &mut self,
        operation: &str,
        old: Node<'a>,
        operand: Node<'a>,
        span: Span,
    ) -> Checked<Option<Node<'a>>> {
        let word = operation
            .trim_start_matches("fetch_and_")
            .trim_start_matches("fetch_")
            .split('_')
            .next();
        let operator = match word {
            Some("add") => Binary::Add,
            Some("sub") => Binary::Subtract,
            Some("and" | "nand") => Binary::BitAnd,
            Some("or") => Binary::BitOr,
            Some("xor") => Binary::BitXor,
            _ => return Ok(None),
        };
        let (left, right) = match old.ty.int() {
            Some(int) => {
                let unsigned = Type::of_width(IntType::unsigned(int.bits.max(32)), self.target());
                (unsigned, unsigned)
            }
            None => (Type::CHAR.pointer(self.arena, self.target()), self.difference_type()),
        };
        let (left, right) =
            (self.convert_as_assigned(old, left)?, self.convert_as_assigned(operand, right)?);
        let value = self.binary(operator, left, right, span)?;
        if word == Some("nand") {
            self.unary(Unary::BitNot, value, span).map(Some)
        } else {
            Ok(Some(value))
        }
    }
}
