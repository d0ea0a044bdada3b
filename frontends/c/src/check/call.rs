//! Calls of functions, declared or not.

mod format;

use gillie_c_preprocessor::Symbol;
use gillie_c_syntax::tree::{self as syntax, Word};
use gillie_gil::{self as gil, Diagnostic, Span};

use super::conversion::promoted_type;
use super::{Checked, Checker, error, refuse};
use crate::implicit::loses_pointer;
use crate::scope::Binding;
use crate::shape::{Shape, Slot};
use crate::typed::*;
use crate::types::{self, Parameter, Type};

/// Spares a call the temporary for its result, as it can return straight into its destination.
pub(super) fn elide_result(value: Node) {
    if let ExprKind::Call { result: Some(temporary), .. } = value.kind {
        temporary.is_elided.set(true);
    }
}

pub(super) fn wrong_count(
    name: &str,
    wanted: usize,
    or_more: bool,
    given: usize,
    span: Span,
) -> Diagnostic {
    let (at_least, plural) =
        (if or_more { "at least " } else { "" }, if wanted == 1 { "" } else { "s" });
    Diagnostic::new(
        span,
        format!("{name} takes {at_least}{wanted} argument{plural}, but is given {given}"),
    )
}

impl<'a> Checker<'_, 'a> {
    pub(super) fn call(
        &mut self,
        callee: &syntax::Expr<'a>,
        arguments: &[&'a syntax::Expr<'a>],
        span: Span,
    ) -> Checked<Node<'a>> {
        let callee = match callee.kind {
            syntax::ExprKind::Name(text) => {
                let name = Word { text, span: callee.span };
                if let Some(node) = self.set_jump(text, arguments, span)? {
                    return Ok(node);
                }
                if let Some(node) = self.builtin(text.as_str(), arguments, span)? {
                    return Ok(node);
                }
                if let Some(node) = self.input(text, arguments, span)? {
                    return Ok(node);
                }
                if let Some(node) = self.assertion(text, arguments, span)? {
                    return Ok(node);
                }
                self.named_callee(name)?
            }
            _ => self.value(callee)?,
        };
        let mut arguments = self.values(arguments)?;
        if let Some(global) = callee.named_function() {
            self.judge_format(global, &mut arguments, span)?;
            if global.symbol.is_some_and(|symbol| self.widened.contains(&symbol)) {
                let message = format!(
                    "`{}` with offsets or times of 64 bits is not modelled under `-m32`",
                    global.title
                );
                let result =
                    global.ty.get().function().map_or(Type::INT, |function| function.result);
                return Ok(self.sequence(&arguments, self.unsupported(&message, result, span)));
            }
        }
        self.call_with(callee, arguments, span)
    }

    pub(super) fn values(&mut self, arguments: &[&'a syntax::Expr<'a>]) -> Checked<Vec<Node<'a>>> {
        arguments.iter().map(|argument| self.value(argument)).collect()
    }

    /// A function that is not declared has the type that the library gives it, or returns `int`.
    fn named_callee(&mut self, mut name: Word) -> Checked<Node<'a>> {
        if let Some(plain) = name.text.as_str().strip_prefix("__builtin_")
            && self.file.names.get(name.text).is_none()
            && crate::bundled::defining(name.text.as_str()).is_none()
            && crate::bundled::defining(plain).is_some()
        {
            name.text = Symbol::new(plain);
            if !matches!(self.file.names.get(name.text), Some(Binding::Global(_))) {
                return self.implicit_callee(name, true);
            }
        }
        match self.file.names.get(name.text) {
            Some(_) => self.name(name.text, name.span).and_then(|callee| self.rvalue(callee)),
            None => self.implicit_callee(name, false),
        }
    }

    fn implicit_callee(&mut self, name: Word, is_builtin: bool) -> Checked<Node<'a>> {
        let global = self.file.linked.get(&name.text).copied().unwrap_or_else(|| {
            let known = (self.setting.library)(name.text.as_str())
                .filter(|shape| {
                    is_builtin || !loses_pointer(name.text.as_str(), shape, self.setting.dialect)
                })
                .and_then(|shape| self.prototype_of(&shape));
            let function = known.unwrap_or(types::Function {
                result: Type::INT,
                parameters: None,
                variadic: false,
            });
            let global = self.new_linked(name, Type::function_of(function, self.arena), true);
            global.is_implicit.set(true);
            global
        });
        self.rvalue(self.node(ExprKind::Global(global), global.ty.get(), name.span))
    }

    /// Calls a function of the bundled library, which takes the arguments as they are.
    pub(super) fn call_library(
        &mut self,
        name: &str,
        arguments: Vec<Node<'a>>,
        result: Type<'a>,
        span: Span,
    ) -> Checked<Node<'a>> {
        let name = Word { text: Symbol::new(name), span };
        let global = self.file.linked.get(&name.text).copied().unwrap_or_else(|| {
            let result = if result.is_pointer() { self.void_pointer() } else { result };
            let function = types::Function { result, parameters: None, variadic: false };
            self.new_linked(name, Type::function_of(function, self.arena), true)
        });
        let callee = self.rvalue(self.node(ExprKind::Global(global), global.ty.get(), span))?;
        let call = self.call_with(callee, arguments, span)?;
        Ok(self.node(call.kind, result, span))
    }

    fn prototype_of(&self, shape: &Shape) -> Option<types::Function<'a>> {
        let type_of = |slot| match slot {
            Slot::Void => Some(Type::VOID),
            Slot::Scalar(gil::Type::Machine(int)) => Some(Type::of_width(int, self.target())),
            Slot::Scalar(gil::Type::Float(format)) => Some(Type::float(format)),
            Slot::Scalar(_) => Some(self.void_pointer()),
            Slot::Aggregate => None,
        };
        let parameters =
            shape.parameters.iter().map(|&slot| Some(Parameter { name: None, ty: type_of(slot)? }));
        let parameters =
            Some(&*self.arena.alloc_slice_copy(&parameters.collect::<Option<Vec<_>>>()?));
        Some(types::Function {
            result: type_of(shape.result)?,
            parameters,
            variadic: shape.variadic,
        })
    }

    pub(super) fn call_with(
        &mut self,
        mut callee: Node<'a>,
        mut arguments: Vec<Node<'a>>,
        span: Span,
    ) -> Checked<Node<'a>> {
        let Some(mut function) = callee.ty.pointee().and_then(Type::function) else {
            return error(
                callee.span,
                format!("`{}` is not a function, so it cannot be called", callee.ty),
            );
        };
        let named = callee.named_function();
        if let Some(parameters) = function.parameters
            && (arguments.len() < parameters.len()
                || (arguments.len() > parameters.len() && !function.variadic))
        {
            let name = named.map_or("this function".into(), |global| format!("`{}`", global.title));
            let wrong =
                wrong_count(&name, parameters.len(), function.variadic, arguments.len(), span);
            match named {
                // The library's prototype was only a guess: the program may define another.
                Some(global) if global.is_implicit.get() => {
                    function = self.arena.alloc(types::Function {
                        result: Type::INT,
                        parameters: None,
                        variadic: false,
                    });
                    let ty = Type::new(types::Kind::Function(function), 1)
                        .pointer(self.arena, self.target());
                    callee = self.node(callee.kind, ty, callee.span);
                }
                Some(global) => {
                    return refuse(wrong.with_related(global.span.get(), "its declaration"));
                }
                None => return refuse(wrong),
            }
        }
        for (index, argument) in arguments.iter_mut().enumerate() {
            *argument =
                self.argument(argument, function.parameters.and_then(|list| list.get(index)))?;
        }
        if !function.result.is_void() && !function.result.is_complete() {
            return error(
                span,
                format!("this call returns `{}`, which is not defined here", function.result),
            );
        }
        let result = function
            .result
            .is_aggregate()
            .then(|| self.temporary("the result of a call", function.result, span));
        let arguments = self.arena.alloc_slice_copy(&arguments);
        Ok(self.node(ExprKind::Call { callee, arguments, result }, function.result, span))
    }

    fn argument(
        &mut self,
        value: Node<'a>,
        parameter: Option<&Parameter<'a>>,
    ) -> Checked<Node<'a>> {
        let value = match (parameter, value.ty.transparent_member()) {
            (None, _) if value.ty.is_void() => {
                return error(value.span, "this has no value, so it cannot be an argument");
            }
            (None, _) => self.convert(value, promoted_type(value, value.ty).promoted_argument()),
            (Some(parameter), Some(first)) if parameter.ty.is_scalar() => {
                let member =
                    self.rvalue(self.node(ExprKind::Member(value, first), first.ty, value.span))?;
                self.convert_as_assigned(member, parameter.ty)?
            }
            (Some(parameter), _) => self.convert_as_assigned(value, parameter.ty)?,
        };
        // The callee copies an aggregate, but a bad pointer to one is the caller's fault.
        Ok(match value.kind {
            ExprKind::Load(place)
                if value.ty.is_aggregate()
                    && matches!(place.whole().kind, ExprKind::Dereference(_)) =>
            {
                self.copied(value)
            }
            _ => value,
        })
    }
}
