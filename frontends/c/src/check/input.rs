//! The symbolic inputs of every dialect of harness.

use std::cell::Cell;

use gillie_c_preprocessor::Symbol;
use gillie_c_syntax::tree::Binary;
use gillie_gil::{FloatType, IntType, Span};

use super::builtin::{Arguments, exactly};
use super::{Checked, Checker};
use crate::scope::Binding;
use crate::typed::*;
use crate::types::{Integer, Target, Type};

const NO_POINTER_INPUT: &str =
    "an input cannot be a pointer: choose among real objects with an integer input";

/// The type that the end of an input function's name stands for.
fn type_named<'a>(name: &str, target: Target) -> Option<Type<'a>> {
    use Integer::*;
    let name = name.replace('_', "").replace("unsigned", "u");
    let integer = match name.as_str() {
        "bool" | "Bool" => Bool,
        "char" => Char,
        "schar" | "signedchar" => SignedChar,
        "uchar" | "byte" => UnsignedChar,
        "short" => Short,
        "ushort" => UnsignedShort,
        "int" => Int,
        "u" | "uint" => UnsignedInt,
        "long" | "ssizet" => Long,
        "ulong" | "size" | "sizet" | "pthreadt" => UnsignedLong,
        "longlong" | "llong" | "lofft" => LongLong,
        "ulonglong" | "ullong" | "sectort" => UnsignedLongLong,
        "float" => return Some(Type::float(FloatType::F32)),
        "longdouble" | "ldouble" => return Some(Type::float(FloatType::F80)),
        "double" => return Some(Type::DOUBLE),
        _ => {
            let width =
                ["uint", "int", "u", "i", "s"].iter().find_map(|it| name.strip_prefix(it))?;
            let bits = width.strip_suffix('t').unwrap_or(width).parse().ok();
            let bits = bits.filter(|bits| [8, 16, 32, 64, 128].contains(bits))?;
            return Some(Type::of_width(IntType { signed: !name.starts_with('u'), bits }, target));
        }
    };
    Some(Type::integer(integer))
}

enum Form<'a> {
    /// Returns an input, which has this type if the function is not declared.
    Value(Type<'a>),
    Range,
    Object,
    /// `__builtin_annot_intval`.
    Annotated,
    /// A function that gives equal results for equal arguments.
    Uninterpreted,
}

impl<'a> Checker<'_, 'a> {
    fn form_of(&self, name: &str) -> Option<Form<'a>> {
        Some(match name {
            "klee_make_symbolic" | "gillie_bytes" | "__VERIFIER_nondet_memory" => Form::Object,
            "klee_range" | "gillie_range" => Form::Range,
            "klee_int" => Form::Value(Type::INT),
            "__builtin_annot_intval" => Form::Annotated,
            _ if name.starts_with("__CPROVER_uninterpreted_") => Form::Uninterpreted,
            _ if name.starts_with("gillie_") => {
                Form::Value(type_named(&name["gillie_".len()..], self.target())?)
            }
            _ => {
                let prefixes = ["__VERIFIER_nondet_", "nondet_", "__nondet_"];
                match prefixes.iter().find_map(|prefix| name.strip_prefix(prefix))? {
                    "pointer" | "ptr" | "pchar" | "charp" | "voidp" | "string" => {
                        Form::Value(self.void_pointer())
                    }
                    rest => Form::Value(type_named(rest, self.target()).unwrap_or(Type::INT)),
                }
            }
        })
    }

    /// A call that asserts or assumes, of a function that needs no declaration.
    pub(super) fn assertion(
        &mut self,
        symbol: Symbol,
        arguments: Arguments<'_, 'a>,
        span: Span,
    ) -> Checked<Option<Node<'a>>> {
        let fail = |message| {
            self.node(ExprKind::Fail(gillie_gil::Kind::Assertion, message), Type::VOID, span)
        };
        // These are faults even where the program defines them, often with an empty body.
        match (symbol.as_str(), arguments) {
            ("reach_error", []) => Ok(Some(fail("`reach_error` is reached"))),
            ("__VERIFIER_error", []) => Ok(Some(fail("`__VERIFIER_error` is reached"))),
            ("assert" | "ASSERT" | "klee_assert", &[condition])
            | (
                "__CPROVER_assert" | "__CPROVER_precondition" | "__CPROVER_postcondition",
                &[condition, _],
            ) if self.file.names.get(symbol).is_none() => {
                let text = self.setting.sources.text(condition.span).unwrap_or_default();
                let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
                let message = match arguments.last().map(|last| last.kind) {
                    Some(gillie_c_syntax::tree::ExprKind::String(pieces)) => {
                        format!("the assertion `{text}` fails: {}", self.text(pieces)?)
                    }
                    _ => format!("the assertion `{text}` fails"),
                };
                let failure = fail(self.arena.alloc_str(&message));
                if self.is_defined_elsewhere(symbol) {
                    return Ok(None);
                }
                let condition = self.value(condition)?;
                self.conditional(condition, self.nothing(&[], span), failure, span).map(Some)
            }
            _ => Ok(None),
        }
    }

    /// If it is not known to be, notes that the file relies on that.
    pub(super) fn is_defined_elsewhere(&mut self, symbol: Symbol) -> bool {
        let is_defined = self.setting.defined.iter().any(|name| name.as_str() == symbol.as_str());
        if !is_defined {
            self.file.inlined.insert(symbol);
        }
        is_defined
    }

    /// `None` if the call is not one of an input function.
    pub(super) fn input(
        &mut self,
        symbol: Symbol,
        arguments: Arguments<'_, 'a>,
        span: Span,
    ) -> Checked<Option<Node<'a>>> {
        let name = symbol.as_str();
        let Some(form) = self.form_of(name) else { return Ok(None) };
        let declared = match self.file.names.get(symbol) {
            None => None,
            Some(Binding::Global(global)) if matches!(global.content.get(), Content::Declared) => {
                let Some(function) = global.ty.get().function() else { return Ok(None) };
                Some(function.result)
            }
            Some(_) => return Ok(None),
        };
        if self.is_defined_elsewhere(symbol) {
            return Ok(None);
        }
        let values = self.values(arguments)?;
        let given =
            values.last().and_then(|last| self.literal_text(last)).filter(|text| !text.is_empty());
        let label = given.map_or_else(
            || InputName::Call(self.arena.alloc_str(&format!("{name}()"))),
            InputName::Given,
        );
        Ok(Some(match form {
            Form::Value(ty) if name != "klee_int" && self.may_fill(declared, &values) => {
                let message = format!(
                    "what `{name}` does with its arguments is unknown; `gillie_bytes` fills memory with inputs"
                );
                self.sequence(&values, self.unsupported(&message, declared.unwrap_or(ty), span))
            }
            Form::Value(ty) => {
                let ty = declared.unwrap_or(ty.in_dialect(self.setting.dialect));
                let input = if ty.is_pointer() {
                    self.fresh_pointer(ty, label, span)?
                } else {
                    self.fresh(ty, label, span)
                };
                self.sequence(&values, input)
            }
            Form::Uninterpreted => self.uninterpreted(symbol, values, span)?,
            Form::Annotated => {
                let [_, named] = exactly(name, &values, span)?;
                let label = match named.kind {
                    ExprKind::Load(place) => InputName::Place(place),
                    _ => label,
                };
                self.fresh(Type::INT, label, span)
            }
            Form::Range => {
                let [low, high] = exactly(name, &values[..values.len().min(2)], span)?;
                let (low, high) = (
                    self.convert_as_assigned(low, Type::INT)?,
                    self.convert_as_assigned(high, Type::INT)?,
                );
                let input = self.fresh(Type::INT, label, span);
                let [(save, value), (save_low, low), (save_high, high)] =
                    [input, low, high].map(|it| self.once(it));
                let is_empty = self.binary(Binary::GreaterEqual, low, high, span)?;
                let message = format!("`{name}` is given a range with no value in it");
                let check = self.fail_if(is_empty, &message, span)?;
                let (above, below) = (
                    self.binary(Binary::LessEqual, low, value, span)?,
                    self.binary(Binary::Less, value, high, span)?,
                );
                let [above, below] = [above, below]
                    .map(|bound| self.primitive(Primitive::Assume, &[bound], Type::VOID, span));
                self.sequence(&[save, save_low, save_high, check, above, below], value)
            }
            Form::Object => {
                let [pointer, size] = exactly(name, &values[..values.len().min(2)], span)?;
                let pointer = if pointer.ty.is_pointer() {
                    pointer
                } else {
                    self.convert_as_assigned(pointer, self.void_pointer())?
                };
                let (save, size) = self.once(self.convert_as_assigned(size, self.size_type())?);
                let mut checks = vec![save];
                if name == "klee_make_symbolic" {
                    checks.extend(self.covers_the_whole(pointer, size, span)?);
                }
                let inputs = self.symbolic_object(pointer, size, given, span)?;
                self.sequence(&checks, inputs)
            }
        }))
    }

    fn uninterpreted(
        &mut self,
        symbol: Symbol,
        mut values: Vec<Node<'a>>,
        span: Span,
    ) -> Checked<Node<'a>> {
        let function = self.file.linked.get(&symbol).and_then(|global| global.ty.get().function());
        let parameters = function.and_then(|function| function.parameters).unwrap_or_default();
        for (value, parameter) in values.iter_mut().zip(parameters) {
            *value = self.convert_as_assigned(value, parameter.ty)?;
        }
        let ty = function.map_or(Type::INT, |function| function.result);
        if !ty.is_arithmetic() || !values.iter().all(|value| value.ty.is_scalar()) {
            let message =
                format!("`{symbol}` is modelled only if it takes scalars and returns a number");
            return Ok(self.sequence(&values, self.unsupported(&message, ty, span)));
        }
        let name = self.node(ExprKind::Assuming(symbol.as_str()), Type::VOID, span);
        let input =
            self.fresh(ty, InputName::Call(self.arena.alloc_str(&format!("{symbol}()"))), span);
        Ok(self.primitive(Primitive::SameResult, &[&[name, input], &values[..]].concat(), ty, span))
    }

    /// Whether a function named as an input may also write through an argument.
    fn may_fill(&self, result: Option<Type<'a>>, arguments: &[Node<'a>]) -> bool {
        let is_writable = |argument: &Node<'a>| {
            argument.ty.pointee().is_some_and(|pointee| !pointee.qualifiers.constant)
                && self.literal_text(argument).is_none()
        };
        result.is_some_and(Type::is_void) || arguments.iter().any(is_writable)
    }

    fn fail_if(&mut self, condition: Node<'a>, message: &str, span: Span) -> Checked<Node<'a>> {
        let fault = ExprKind::Fail(gillie_gil::Kind::Assertion, self.arena.alloc_str(message));
        self.conditional(
            condition,
            self.node(fault, Type::VOID, span),
            self.nothing(&[], span),
            span,
        )
    }

    /// KLEE's check that a size is that of the variable, member or element that a pointer names.
    fn covers_the_whole(
        &mut self,
        pointer: Node<'a>,
        size: Node<'a>,
        span: Span,
    ) -> Checked<Option<Node<'a>>> {
        let place = match pointer.without_conversions() {
            Expr { kind: ExprKind::Address(place), .. } => *place,
            // What a pointer variable leads to is known only when it runs.
            held @ Expr {
                kind: ExprKind::Load(Expr { kind: ExprKind::Local(_) | ExprKind::Global(_), .. }),
                ..
            } if held.ty.is_pointer() => {
                let element = held.ty.pointee().and_then(Type::size).unwrap_or(0);
                let arguments =
                    vec![pointer, size, self.constant(element.into(), self.size_type(), span)];
                return self
                    .call_library("__gillie_covers_object", arguments, Type::VOID, span)
                    .map(Some);
            }
            _ => return Ok(None),
        };
        if !place.ty.is_complete() {
            return Ok(None);
        }
        let whole = self.size_of(place.ty, span)?;
        let is_less = self.binary(Binary::Less, size, whole, span)?;
        let message = match whole.constant() {
            Some(whole) => format!("less than the {whole} bytes"),
            None => "less than the size".to_owned(),
        };
        let message =
            format!("`klee_make_symbolic` is given {message} of the object that it names");
        self.fail_if(is_less, &message, span).map(Some)
    }

    pub(super) fn fresh(&mut self, ty: Type<'a>, name: InputName<'a>, span: Span) -> Node<'a> {
        match ty.size() {
            _ if ty.is_arithmetic() => {
                self.node(ExprKind::Input { name: self.arena.alloc(Cell::new(name)) }, ty, span)
            }
            _ if ty.is_void() => self.nothing(&[], span),
            Some(size) if ty.is_aggregate() => {
                let local = self.temporary("an input", ty, span);
                let place = self.local_place(local, span);
                let pointer = self.node(ExprKind::Address(place), self.void_pointer(), span);
                let (element, name) = (self.arena.alloc(Type::BYTE), self.arena.alloc(name));
                let count = Some(self.constant(size.into(), self.size_type(), span));
                let fill =
                    self.node(ExprKind::Inputs { pointer, element, count, name }, Type::VOID, span);
                self.sequence(&[fill], self.node(ExprKind::Load(place), ty, span))
            }
            _ => self.unsupported(NO_POINTER_INPUT, ty, span),
        }
    }

    /// Null is the one pointer that needs no object.
    fn fresh_pointer(
        &mut self,
        ty: Type<'a>,
        name: InputName<'a>,
        span: Span,
    ) -> Checked<Node<'a>> {
        let is_set = self.fresh(Type::BOOL, name, span);
        let (other, null) =
            (self.unsupported(NO_POINTER_INPUT, ty, span), self.constant(0, ty, span));
        self.conditional(is_set, other, null, span)
    }

    /// Whole integers become one input each, and anything else one for each byte.
    fn symbolic_object(
        &mut self,
        pointer: Node<'a>,
        size: Node<'a>,
        given: Option<&'a str>,
        span: Span,
    ) -> Checked<Node<'a>> {
        let mut plain = pointer;
        while let ExprKind::Convert(inner @ Expr { ty, .. }) = plain.kind
            && ty.is_pointer()
        {
            plain = inner;
        }
        let (target, object) = match plain.kind {
            ExprKind::Address(place) | ExprKind::Load(place) => (InputName::Place(place), place.ty),
            _ => (InputName::Call("bytes"), Type::VOID),
        };
        let element = plain
            .ty
            .pointee()
            .map(Type::innermost)
            .filter(|it| it.is_integer())
            .unwrap_or(Type::BYTE)
            .unqualified();
        let (element, count) = match (size.constant(), element.size().map_or(1, i128::from)) {
            (Some(size), each) if size == each && object.array().is_none() => (element, None),
            (Some(size), each) if size % each == 0 => {
                (element, Some(self.constant(size / each, self.size_type(), span)))
            }
            (_, 1) => (element, Some(size)),
            _ => (Type::BYTE, Some(size)),
        };
        let (element, name) =
            (self.arena.alloc(element), self.arena.alloc(given.map_or(target, InputName::Given)));
        Ok(self.node(ExprKind::Inputs { pointer, element, count, name }, Type::VOID, span))
    }

    /// Names an input after the place that it is assigned to, if it has no better name.
    pub(super) fn name_input(&self, value: Node<'a>, place: Node<'a>) {
        let input = match value.without_conversions().kind {
            // The form that an input with a range takes.
            ExprKind::Comma(&Expr { kind: ExprKind::Assign(_, input), .. }, _) => input.kind,
            kind => kind,
        };
        if let ExprKind::Input { name } = input
            && matches!(name.get(), InputName::Call(_))
        {
            name.set(InputName::Place(place));
        }
    }
}
