//! The macros of `<stdarg.h>`, as calls of the library's `language/arguments.c`.
//!
//! A function that takes a `va_list` and reads from it leaves the caller's list used up. So each such
//! parameter has a hidden flag, which `va_arg` sets and every way out of the function looks at.

use gillie_c_preprocessor::Symbol;
use gillie_c_syntax::tree::{self as syntax, Word};
use gillie_gil::{Kind, Span};

use super::{Arguments, exactly};
use crate::check::{Checked, Checker, error};
use crate::scope::Binding;
use crate::typed::*;
use crate::types::Type;
use crate::variadic::{Tag, room};

/// A name that no program can spell.
fn flag_of(parameter: &Local) -> Symbol {
    Symbol::new(&format!("%read {}", parameter.name))
}

impl<'a> Checker<'_, 'a> {
    pub(super) fn va_start(
        &mut self,
        arguments: Arguments<'_, 'a>,
        span: Span,
    ) -> Checked<Node<'a>> {
        let [list, _] = exactly("__builtin_va_start", arguments, span)?;
        if !self.body.function.is_some_and(|function| function.1.variadic) {
            return error(span, "`va_start` needs a function whose parameters end in `...`");
        }
        let list = self.va_list_value(list)?;
        let first = self.primitive(Primitive::Arguments, &[], self.void_pointer(), span);
        self.call_library("__gillie_start_list", vec![list, first], Type::VOID, span)
    }

    pub(super) fn va_end(&mut self, arguments: Arguments<'_, 'a>, span: Span) -> Checked<Node<'a>> {
        let [list] = self.fixed("__builtin_va_end", arguments, span)?;
        match self.is_list(list.ty) {
            true => self.call_library("__gillie_end_list", vec![list], Type::VOID, span),
            false => Ok(self.nothing(&[list], span)),
        }
    }

    pub(super) fn va_copy(
        &mut self,
        arguments: Arguments<'_, 'a>,
        span: Span,
    ) -> Checked<Node<'a>> {
        let [to, from] = exactly("__builtin_va_copy", arguments, span)?;
        let lists = vec![self.va_list_value(to)?, self.va_list_value(from)?];
        self.call_library("__gillie_copy_list", lists, Type::VOID, span)
    }

    pub(in crate::check) fn va_arg(
        &mut self,
        list: &syntax::Expr<'a>,
        name: &syntax::TypeName<'a>,
        span: Span,
    ) -> Checked<Node<'a>> {
        let (list, ty) = (self.va_list_value(list)?, self.type_name(name)?.0);
        let Some(size) = ty.size().filter(|_| ty.array().is_none()) else {
            return error(span, format!("an argument cannot have the type `{ty}`"));
        };
        let (ty, passed) = (ty.unqualified(), ty.promoted_argument());
        if passed.size() != Some(size) {
            let message = self.arena.alloc_str(&format!(
                "`va_arg` cannot ask for `{ty}`: such an argument is passed as `{passed}`"
            ));
            let fault = self.node(ExprKind::Fail(Kind::UndefinedBehaviour, message), ty, span);
            return Ok(self.sequence(&[list], fault));
        }
        let note = self.note_reading(list, span)?;
        let tag = self.constant(Tag::of(ty).0.into(), Type::INT, span);
        let arguments = vec![list, tag, self.constant(room(size), self.size_type(), span)];
        let pointer = ty.pointer(self.arena, self.target());
        let slot = self.call_library("__gillie_next_argument", arguments, pointer, span)?;
        let place = self.dereference(self.sequence(note.as_slice(), slot), span)?;
        self.rvalue(place)
    }

    /// Sets the flag of a list that is a parameter.
    fn note_reading(&mut self, list: Node<'a>, span: Span) -> Checked<Option<Node<'a>>> {
        let ExprKind::Load(&Expr { kind: ExprKind::Local(local), .. }) = list.kind else {
            return Ok(None);
        };
        let Some(Binding::Local(flag)) = self.file.names.get(flag_of(local)) else {
            return Ok(None);
        };
        self.assign(self.local_place(flag, span), self.constant(1, Type::INT, span), span).map(Some)
    }

    /// Gives each `va_list` among the parameters of a definition its flag.
    pub(in crate::check) fn borrow_lists(&mut self, parameters: &[&'a Local<'a>]) -> Checked<()> {
        for &parameter in parameters {
            if !self.is_list(parameter.ty.get()) {
                continue;
            }
            let span = parameter.span;
            let flag = self.new_local(None, Type::INT, false, span);
            flag.is_used.set(true);
            self.bind(Word { text: flag_of(parameter), span }, Binding::Local(flag))?;
            self.begin_local(flag, None);
            let unread = self.single_value(self.constant(0, Type::INT, span));
            self.emit(StatementKind::Initialise(flag, Some(unread)), span);

            let list = self.rvalue(self.local_place(parameter, span))?;
            let use_up =
                self.call_library("__gillie_give_back_list", vec![list], Type::VOID, span)?;
            let was_read = self.rvalue(self.local_place(flag, span))?;
            let on_leaving = self.conditional(was_read, use_up, self.nothing(&[], span), span)?;
            self.emit(StatementKind::Cleanup(on_leaving), span);
        }
        Ok(())
    }

    /// Whether it is the type of a `va_list`'s value, which is a pointer.
    fn is_list(&self, ty: Type<'a>) -> bool {
        let element = self.va_list.map(Type::innermost);
        ty.pointee().zip(element).is_some_and(|(pointee, element)| pointee.is_like(element))
    }

    fn va_list_value(&mut self, list: &syntax::Expr<'a>) -> Checked<Node<'a>> {
        let list = self.value(list)?;
        match self.is_list(list.ty) {
            true => Ok(list),
            false => error(list.span, format!("expected `va_list`, found `{}`", list.ty)),
        }
    }
}
