//! The primitives that the bundled library is written over.

use gillie_gil::{self as gil, FloatBinary, MathFunction, Request, Span};

use super::builtin::Arguments;
use super::{Checked, Checker, error};
use crate::typed::*;
use crate::types::Type;

impl<'a> Checker<'_, 'a> {
    pub(super) fn library_primitive(
        &mut self,
        name: &str,
        arguments: Arguments<'_, 'a>,
        span: Span,
    ) -> Checked<Option<Node<'a>>> {
        use Primitive::{Action, Host};
        let (pointer, size, int, void) =
            (self.void_pointer(), self.size_type(), Type::INT, Type::VOID);
        let (primitive, values, ty) = match &name["__gillie_".len()..] {
            "allocate" => (
                Primitive::Allocate,
                self.typed(name, arguments, [size, size], span)?.to_vec(),
                pointer,
            ),
            "free" => {
                (Action("free"), self.typed(name, arguments, [pointer], span)?.to_vec(), void)
            }
            "size" => {
                (Action("size"), self.typed(name, arguments, [pointer], span)?.to_vec(), size)
            }
            "string_length" => (
                Action("string_length"),
                self.typed(name, arguments, [pointer], span)?.to_vec(),
                size,
            ),
            "room" => {
                (Action("room"), self.typed(name, arguments, [pointer], span)?.to_vec(), size)
            }
            // What `listed` gives is no pointer, and may only be passed to the next two.
            "listed" => (
                Action("listed"),
                self.typed(name, arguments, [pointer, size], span)?.to_vec(),
                pointer,
            ),
            "position" => (
                Action("position"),
                self.typed(name, arguments, [pointer, int, int], span)?.to_vec(),
                size,
            ),
            "mismatch" => (
                Action("mismatch"),
                self.typed(name, arguments, [pointer, pointer, int], span)?.to_vec(),
                size,
            ),
            "copy" => (
                Action("copy"),
                self.typed(name, arguments, [pointer, pointer, size], span)?.to_vec(),
                void,
            ),
            "move" => (
                Action("move"),
                self.typed(name, arguments, [pointer, pointer, size], span)?.to_vec(),
                void,
            ),
            "fill" => (
                Action("fill"),
                self.typed(name, arguments, [pointer, Type::BYTE, size], span)?.to_vec(),
                void,
            ),
            "apart" => (
                Action("apart"),
                self.typed(name, arguments, [pointer, size, pointer, size], span)?.to_vec(),
                void,
            ),
            "write" => (
                Host(Request::Write),
                self.typed(name, arguments, [int, Type::BYTE], span)?.to_vec(),
                void,
            ),
            "offers" => {
                let [feature] = self.fixed(name, arguments, span)?.map(|it| self.literal_text(it));
                let Some(feature) = feature else {
                    return error(span, format!("`{name}` takes a string literal"));
                };
                (
                    Host(Request::Offers),
                    vec![self.node(ExprKind::Assuming(feature), void, span)],
                    int,
                )
            }
            "read" => (Host(Request::Read), Vec::new(), int),
            "argument_byte" => (
                Host(Request::ArgumentByte),
                self.typed(name, arguments, [size], span)?.to_vec(),
                int,
            ),
            "allocation_fails" => (Host(Request::AllocationFails), Vec::new(), int),
            "is_concrete" => {
                let [value] = self.fixed(name, arguments, span)?;
                (Host(Request::IsConcrete), vec![self.testable(value)?], int)
            }
            "exit" => {
                (Host(Request::Exit), self.typed(name, arguments, [int], span)?.to_vec(), void)
            }
            "abort" => (Host(Request::Abort), Vec::new(), void),
            "assume" => {
                let [condition] = self.fixed(name, arguments, span)?;
                (Primitive::Assume, vec![self.testable(condition)?], void)
            }
            "fail" => {
                let [kind, message] =
                    self.fixed(name, arguments, span)?.map(|it| self.literal_text(it));
                return match (kind.and_then(gil::Kind::from_name), message) {
                    (Some(kind), Some(message)) => {
                        Ok(Some(self.node(ExprKind::Fail(kind, message), void, span)))
                    }
                    _ => error(
                        span,
                        format!(
                            "`{name}` takes a kind of finding and a message, as string literals"
                        ),
                    ),
                };
            }
            "assuming" => {
                let [clause] = self.fixed(name, arguments, span)?.map(|it| self.literal_text(it));
                return match clause {
                    Some(clause) => Ok(Some(self.node(ExprKind::Assuming(clause), void, span))),
                    None => error(span, format!("`{name}` takes a string literal")),
                };
            }
            "unexplored" => {
                let [message] = self.fixed(name, arguments, span)?.map(|it| self.literal_text(it));
                let Some(message) = message else {
                    return error(span, format!("`{name}` takes a string literal"));
                };
                (Host(Request::Warn), vec![self.unsupported(message, void, span)], void)
            }
            "math" => return self.math(arguments, span).map(Some),
            _ => return self.world_primitive(name, arguments, span),
        };
        Ok(Some(self.primitive(primitive, &values, ty, span)))
    }

    /// Those that only the library of a scan, or the functions of harnesses, use.
    fn world_primitive(
        &mut self,
        name: &str,
        arguments: Arguments<'_, 'a>,
        span: Span,
    ) -> Checked<Option<Node<'a>>> {
        use Primitive::Action;
        let (pointer, void) = (self.void_pointer(), Type::VOID);
        let (primitive, parameter, ty) = match &name["__gillie_".len()..] {
            "new_stream" => {
                return Ok(Some(self.primitive(Primitive::NewStream, &[], pointer, span)));
            }
            "new_descriptor" => (Primitive::NewDescriptor, Type::INT, void),
            "new_static" if arguments.len() == 2 => {
                let [size, title] = self.fixed(name, arguments, span)?;
                let Some(title) = self.literal_text(title) else {
                    return error(span, format!("`{name}` takes a size and a string literal"));
                };
                let values = [size, self.node(ExprKind::Assuming(title), void, span)];
                return Ok(Some(self.primitive(Primitive::NewStatic, &values, pointer, span)));
            }
            "new_static" => (Primitive::NewStatic, self.size_type(), pointer),
            "protect" => (Action("protect"), pointer, void),
            "use_stream" => (Action("use_stream"), pointer, void),
            "close_stream" => (Action("close_stream"), pointer, void),
            "close_descriptor" => (Action("close_descriptor"), Type::INT, void),
            "hand_over_descriptor" => (Action("hand_over_descriptor"), Type::INT, void),
            "remember" => {
                let values: [_; 3] = self.fixed(name, arguments, span)?;
                return Ok(Some(self.primitive(Action("remember"), &values, values[1].ty, span)));
            }
            "throw" => (Primitive::Throw, pointer, void),
            "unset_is_input" => {
                return Ok(Some(self.constant(
                    self.setting.unset_is_input.into(),
                    Type::INT,
                    span,
                )));
            }
            "havoc" => {
                let values = self.typed(name, arguments, [pointer, self.size_type()], span)?;
                return Ok(Some(self.primitive(Primitive::Havoc, &values, void, span)));
            }
            "compare" => {
                let values =
                    self.typed(name, arguments, [pointer, pointer, self.size_type()], span)?;
                return Ok(Some(self.primitive(Action("compare"), &values, Type::INT, span)));
            }
            "inspect" => {
                let values = self.typed(name, arguments, [pointer, Type::INT], span)?;
                return Ok(Some(self.primitive(
                    Action("inspect"),
                    &values,
                    self.difference_type(),
                    span,
                )));
            }
            "choose" => return self.choice(name, arguments, span).map(Some),
            _ => return self.source_primitive(name, arguments, span),
        };
        let values = self.typed(name, arguments, [parameter], span)?;
        Ok(Some(self.primitive(primitive, &values, ty, span)))
    }

    /// Those that give a whole program its input. An element has the type of a sample.
    fn source_primitive(
        &mut self,
        name: &str,
        arguments: Arguments<'_, 'a>,
        span: Span,
    ) -> Checked<Option<Node<'a>>> {
        let word = &name["__gillie_".len()..];
        let request = Request::ALL.iter().find(|it| it.is_for_source() && it.name() == word);
        let (primitive, values, ty) = match request.copied() {
            Some(request @ (Request::Next | Request::NextNumber)) => {
                let [source, sample] = self.fixed(name, arguments, span)?;
                (Primitive::Host(request), vec![source], sample.ty)
            }
            Some(request) => {
                let ty = if matches!(request, Request::Spell | Request::SpellOut) {
                    Type::VOID
                } else {
                    Type::INT
                };
                (
                    Primitive::Host(request),
                    self.typed(name, arguments, [Type::INT], span)?.to_vec(),
                    ty,
                )
            }
            None if word == "shorten" => {
                let values = self.fixed::<2>(name, arguments, span)?;
                (Primitive::Action("shorten"), values.to_vec(), Type::VOID)
            }
            None => return Ok(None),
        };
        Ok(Some(self.primitive(primitive, &values, ty, span)))
    }

    /// An input of the type of a sample. In its name, `%s` is the function that asks.
    fn choice(
        &mut self,
        name: &str,
        arguments: Arguments<'_, 'a>,
        span: Span,
    ) -> Checked<Node<'a>> {
        let [sample, title] = self.fixed(name, arguments, span)?;
        let Some(title) = self.literal_text(title) else {
            return error(span, format!("`{name}` takes a value and a string literal"));
        };
        let function = self.body.function.map_or("", |(function, _)| function.as_str());
        let title = title.replace("%s", function.trim_start_matches(crate::bundled::WORLD));
        Ok(self.fresh(sample.ty, InputName::Given(self.arena.alloc_str(&title)), span))
    }

    fn math(&mut self, arguments: Arguments<'_, 'a>, span: Span) -> Checked<Node<'a>> {
        let values = self.values(arguments)?;
        let name = values.first().and_then(|name| self.literal_text(name)).unwrap_or_default();
        let unary = MathFunction::ALL.iter().find(|function| function.name() == name);
        let primitive = match (name, unary, values.len()) {
            (_, Some(&function), 2) => Primitive::UnaryMath(function),
            ("pow", _, 3) => Primitive::BinaryMath(FloatBinary::Power),
            ("fmod", _, 3) => Primitive::BinaryMath(FloatBinary::Remainder),
            ("atan2", _, 3) => Primitive::BinaryMath(FloatBinary::Atan2),
            ("hypot", _, 3) => Primitive::BinaryMath(FloatBinary::Hypot),
            _ => {
                return error(
                    span,
                    "`__gillie_math` takes the name of a function, and its arguments",
                );
            }
        };
        let operands =
            values[1..].iter().map(|value| self.convert_as_assigned(value, Type::DOUBLE));
        Ok(self.primitive(primitive, &operands.collect::<Checked<Vec<_>>>()?, Type::DOUBLE, span))
    }
}
