//! Builds types from specifiers, declarators and attributes.

use gillie_c_syntax::tree::{self as syntax, Attribute, Base, Derivation, Floating, Operand, Word};
use gillie_gil::{FloatType, IntType, Span};

use super::{Checked, Checker, error};
use crate::scope::Binding;
use crate::typed::{ExprKind, Local, Node, Primitive};
use crate::types::*;

const DEEPEST_TYPE: u16 = 500;
const LARGEST_ALIGNMENT: i128 = 1 << 28;

impl<'a> Checker<'_, 'a> {
    pub(super) fn base_type(&mut self, specifiers: &syntax::Specifiers<'a>) -> Checked<Type<'a>> {
        let ty = match specifiers.base {
            Base::Void => Type::VOID,
            Base::Integer(integer) => Type::integer(integer).in_dialect(self.setting.dialect),
            Base::Floating(format) => self.floating_type(format),
            Base::Complex(part) => self
                .base_type(&syntax::Specifiers { base: *part, ..*specifiers })
                .map(|part| self.complex_type(part))?,
            Base::VaList => self.va_list_type(),
            Base::Inferred => return error(specifiers.span, "`__auto_type` needs an initialiser"),
            Base::Typedef(name) => match self.file.names.get(name.text) {
                Some(Binding::Typedef(ty)) => ty,
                Some(Binding::Broken) => return Err(None),
                _ => return error(name.span, format!("`{}` is not a type here", name.text)),
            },
            Base::Record(record) => crate::deeper(|| self.record(record))?,
            Base::Enum(enumeration) => self.enumeration(enumeration)?,
            Base::TypeOf(operand) => crate::deeper(|| self.type_of(operand))?,
        };
        Ok(ty.qualified(specifiers.qualifiers, self.arena))
    }

    pub(super) fn type_of(&mut self, operand: Operand<'a>) -> Checked<Type<'a>> {
        match operand {
            Operand::Type(name) => self.declared_type(name),
            Operand::Expr(expr) => Ok(self.unevaluated(|this| this.expression(expr))?.ty),
        }
    }

    fn opaque_type(&self, name: &'static str, size: u64, align: u64) -> Type<'a> {
        Type::new(Kind::Opaque(self.arena.alloc(Opaque { name, size, align })), 0)
    }

    pub(super) fn floating_type(&self, format: Floating) -> Type<'a> {
        match format {
            Floating::Half => self.opaque_type("_Float16", 2, 2),
            Floating::Float => Type::float(FloatType::F32),
            Floating::Double => Type::DOUBLE.on(self.target()),
            Floating::LongDouble => Type::float(FloatType::F80).on(self.target()),
            Floating::Quad => self.opaque_type("_Float128", 16, 16),
        }
    }

    pub(super) fn complex_type(&self, part: Type<'a>) -> Type<'a> {
        self.opaque_type("_Complex", 2 * part.size().unwrap_or(1), part.align())
    }

    /// It has the size of gcc's on x86-64, but only its first member is used: the next argument's address.
    fn va_list_type(&mut self) -> Type<'a> {
        let (arena, pointer, target) = (self.arena, self.void_pointer(), self.target());
        *self.va_list.get_or_insert_with(|| {
            let mut layout = LayoutBuilder::new(false, target);
            (0..3).for_each(|_| layout.add(None, pointer, None, Packing::default(), Span::NONE));
            let record = Record::new(
                false,
                Some(gillie_c_preprocessor::Symbol::new("__va_list_tag")),
                Span::NONE,
            );
            record.layout.set(layout.finish(None, arena));
            Type::new(Kind::Record(arena.alloc(record)), 0).array_of(Length::Fixed(1), arena)
        })
    }

    /// The type of a type name or a parameter. The lengths of its variable arrays are left pending.
    fn declared_type(&mut self, name: &syntax::TypeName<'a>) -> Checked<Type<'a>> {
        let base = self.base_type(&name.specifiers)?;
        self.derive(base, &name.specifiers, &name.declarator)
    }

    /// The type of a type name in an expression, and what computes its variable lengths.
    pub(super) fn type_name(
        &mut self,
        name: &syntax::TypeName<'a>,
    ) -> Checked<(Type<'a>, Vec<Node<'a>>)> {
        let outer = std::mem::take(&mut self.lengths);
        let ty = self.declared_type(name);
        Ok((ty?, std::mem::replace(&mut self.lengths, outer)))
    }

    pub(super) fn derive(
        &mut self,
        base: Type<'a>,
        specifiers: &syntax::Specifiers<'a>,
        declarator: &syntax::Declarator<'a>,
    ) -> Checked<Type<'a>> {
        let mut ty = base;
        for attribute in specifiers.attributes.iter().chain(declarator.attributes) {
            ty = self.resized(ty, attribute)?;
        }
        for derivation in declarator.derivations {
            ty = self.derive_once(ty, derivation, declarator.span)?;
        }
        Ok(ty)
    }

    fn resized(&mut self, ty: Type<'a>, attribute: &Attribute<'a>) -> Checked<Type<'a>> {
        let resized = match (*attribute, ty.int()) {
            (Attribute::VectorSize(size), _) => {
                let size = self.power_of_two(size, "the size of a vector")?;
                self.opaque_type("vector", size, size.min(16))
            }
            (Attribute::Mode(Word { text, span }), Some(IntType { signed, .. })) => {
                let bits = match text.as_str().trim_matches('_') {
                    "QI" | "byte" => 8,
                    "HI" => 16,
                    "SI" => 32,
                    "DI" => 64,
                    "word" | "pointer" | "unwind_word" => self.target().word_bits(),
                    "TI" => 128,
                    _ => return error(span, format!("`{text}` is not the mode of an integer")),
                };
                Type::of_width(IntType { signed, bits }, self.target())
            }
            (Attribute::Mode(mode), None) => match mode.text.as_str().trim_matches('_') {
                "SF" => self.floating_type(Floating::Float),
                "DF" => self.floating_type(Floating::Double),
                "XF" => self.floating_type(Floating::LongDouble),
                "TF" => self.floating_type(Floating::Quad),
                "TC" => self.complex_type(self.floating_type(Floating::Quad)),
                _ => ty,
            },
            _ => return Ok(ty),
        };
        Ok(resized.qualified(ty.qualifiers, self.arena))
    }

    pub(super) fn derive_once(
        &mut self,
        ty: Type<'a>,
        derivation: &Derivation<'a>,
        span: Span,
    ) -> Checked<Type<'a>> {
        if ty.depth >= DEEPEST_TYPE {
            return error(
                span,
                format!("this type is nested more than {DEEPEST_TYPE} deep, which is the limit"),
            );
        }
        let (parameters, variadic) = match *derivation {
            Derivation::Pointer(qualifiers) => {
                return Ok(ty.pointer(self.arena, self.target()).qualified(qualifiers, self.arena));
            }
            Derivation::Array(length) => return self.array_type(ty, length, span),
            Derivation::OldStyle(_) => (None, false),
            Derivation::Prototype { parameters, variadic } => {
                let pending = self.lengths.len();
                let locals =
                    self.scoped(|this| this.unevaluated(|this| this.parameters(parameters)));
                self.lengths.truncate(pending);
                (Some(locals?), variadic)
            }
        };
        self.function_type(ty, parameters.as_deref(), variadic, span)
    }

    pub(super) fn function_type(
        &mut self,
        result: Type<'a>,
        parameters: Option<&[(Parameter<'a>, &'a Local<'a>)]>,
        variadic: bool,
        span: Span,
    ) -> Checked<Type<'a>> {
        if matches!(result.kind, Kind::Array(_) | Kind::Function(_)) {
            return error(span, format!("a function cannot return `{result}`"));
        }
        let arena = self.arena;
        let parameters =
            parameters.map(|list| &*arena.alloc_slice_fill_iter(list.iter().map(|it| it.0)));
        Ok(Type::function_of(
            Function { result: result.unqualified(), parameters, variadic },
            arena,
        ))
    }

    /// Declares parameters in the current scope.
    pub(super) fn parameters(
        &mut self,
        list: &[syntax::TypeName<'a>],
    ) -> Checked<Vec<(Parameter<'a>, &'a Local<'a>)>> {
        let mut parameters = Vec::with_capacity(list.len());
        for parameter in list {
            let (name, span) = (parameter.declarator.name, parameter.specifiers.span);
            let base = self.base_type(&parameter.specifiers)?;
            let ty = self.parameter_type(base, &parameter.specifiers, &parameter.declarator)?;
            if ty.is_void() {
                if list.len() == 1 && name.is_none() {
                    break;
                }
                return error(span, "a parameter cannot be `void`");
            }
            let passed = ty.transparent_member().map_or(ty, |first| first.ty);
            let local = match name {
                Some(name) => self.receive(name, passed, ty)?,
                None => self.new_local(None, passed, true, span),
            };
            parameters.push((Parameter { name: name.map(|name| name.text), ty: passed }, local));
        }
        Ok(parameters)
    }

    /// A parameter that is written as an array or a function is a pointer.
    pub(super) fn parameter_type(
        &mut self,
        base: Type<'a>,
        specifiers: &syntax::Specifiers<'a>,
        declarator: &syntax::Declarator<'a>,
    ) -> Checked<Type<'a>> {
        if let [derivations @ .., Derivation::Array(length)] = declarator.derivations {
            // The length is of no use, but its side effects happen.
            use syntax::ExprKind::{Assign, Call, Comma, Step};
            if let Some(
                length @ syntax::Expr {
                    kind: Assign(..) | Call(..) | Comma(..) | Step { .. }, ..
                },
            ) = length
            {
                let effect = self.value(length)?;
                self.lengths.push(effect);
            }
            let element =
                self.derive(base, specifiers, &syntax::Declarator { derivations, ..*declarator })?;
            return Ok(element.pointer(self.arena, self.target()));
        }
        let ty = self.derive(base, specifiers, declarator)?;
        Ok(match ty.kind {
            Kind::Array(array) => array.element.pointer(self.arena, self.target()),
            Kind::Function(_) => ty.pointer(self.arena, self.target()),
            _ => ty,
        })
    }

    fn array_type(
        &mut self,
        element: Type<'a>,
        length: Option<&syntax::Expr<'a>>,
        span: Span,
    ) -> Checked<Type<'a>> {
        let in_prototype = self.mode.unevaluated && element.array().is_some();
        if !element.is_complete() && !in_prototype {
            return error(
                span,
                format!("an array cannot have elements of type `{element}`, which has no size"),
            );
        }
        let Some(length) = length else { return Ok(element.array_of(Length::Unknown, self.arena)) };
        let length = self.in_mode(|mode| mode.constant = true, |this| this.value(length))?;
        if !length.ty.is_integer() {
            return error(length.span, format!("the length of an array cannot be `{}`", length.ty));
        }
        match length.constant() {
            Some(..0) => error(length.span, "the length of this array is negative"),
            Some(count) => self.fixed_array(element, count, length.span),
            None if self.file.names.is_outermost() => {
                error(length.span, "outside a function, the length of an array must be a constant")
            }
            None => {
                let holder = self.new_local(None, self.size_type(), false, length.span);
                let checked =
                    self.primitive(Primitive::Length, &[length], self.size_type(), length.span);
                let place = self.local_place(holder, length.span);
                self.lengths.push(self.node(
                    ExprKind::Assign(place, checked),
                    self.size_type(),
                    length.span,
                ));
                Ok(element.array_of(Length::Variable(holder), self.arena))
            }
        }
    }

    pub(super) fn fixed_array(
        &self,
        element: Type<'a>,
        count: i128,
        span: Span,
    ) -> Checked<Type<'a>> {
        if count.saturating_mul(element.size().unwrap_or(1).max(1).into())
            > largest_object(self.target()).into()
        {
            return error(span, "this array is larger than any object can be");
        }
        Ok(element.array_of(Length::Fixed(count as u64), self.arena))
    }

    /// The greatest alignment that these attributes ask for.
    pub(super) fn alignment(&mut self, lists: [&[Attribute<'a>]; 2]) -> Checked<Option<u64>> {
        let mut greatest = None;
        for attribute in lists.into_iter().flatten() {
            greatest = greatest.max(match *attribute {
                Attribute::Aligned(None) => Some(16),
                Attribute::Aligned(Some(Operand::Type(name))) => {
                    Some(self.type_name(name)?.0.align())
                }
                Attribute::Aligned(Some(Operand::Expr(expr))) => {
                    Some(self.power_of_two(expr, "an alignment")?)
                }
                _ => None,
            });
        }
        Ok(greatest)
    }

    fn power_of_two(&mut self, expr: &syntax::Expr<'a>, what: &str) -> Checked<u64> {
        match self.integer_constant(expr, what)?.0 {
            0 => Ok(1),
            value @ 1..=LARGEST_ALIGNMENT if value.count_ones() == 1 => Ok(value as u64),
            _ => error(
                expr.span,
                format!("{what} must be a power of two, up to {LARGEST_ALIGNMENT}"),
            ),
        }
    }
}
