//! Builtins that become commands of their own.

use gillie_c_syntax::tree::Binary as C;
use gillie_gil::{
    Binary, CommandKind, FloatType, FloatUnary, IntType, Kind, Request, Span, Unary, Value,
};

use super::arithmetic::exact;
use super::definition::ARGUMENTS;
use super::landing::FRAME;
use super::place::Lvalue;
use super::{Lowerer, Operand};
use crate::typed::{Expr, ExprKind, Node, Primitive};

impl<'a> Lowerer<'_, '_, 'a> {
    pub(super) fn primitive(
        &mut self,
        primitive: Primitive,
        arguments: &[Node<'a>],
        node: Node<'a>,
    ) -> Operand {
        let span = node.span;
        match (primitive, arguments) {
            (Primitive::Assume, &[condition]) => {
                let holds = self.code.target();
                let condition = self.condition(condition);
                self.code.jump_if(condition, holds);
                self.code.push(CommandKind::Vanish, span);
                self.code.place(holds);
                Operand::null(span)
            }
            (Primitive::Allocate, &[size, align]) => {
                let (size, align) = (self.value(size), self.value(align));
                let block = self.code.produce(span, |target| CommandKind::USym { target });
                self.code.action("heap", [block.clone(), size, align], span);
                self.open_block(&block, span);
                block
            }
            (Primitive::NewStream, _) => self.handle("a stream", span),
            (Primitive::NewDescriptor, &[number]) => {
                let (number, block) = (self.value(number), self.handle("a descriptor", span));
                self.code.action("descriptor", [block, number], span);
                Operand::null(span)
            }
            (Primitive::NewStatic, &[size, ref title @ ..]) => {
                let title = match title {
                    [Expr { kind: ExprKind::Assuming(title), .. }] => title,
                    _ => "a string of the library's",
                };
                let (size, title) = (self.value(size), Operand::string(title, span));
                let block = self.code.produce(span, |target| CommandKind::USym { target });
                self.code.action(
                    "static",
                    [block.clone(), size, Operand::int(1, span), title],
                    span,
                );
                self.code.action("initialise", [block.clone()], span);
                block
            }
            (Primitive::Alloca, &[size]) => {
                let size = self.value(size);
                self.alloca(size, span)
            }
            (Primitive::JumpFrame, _) => Operand::variable(FRAME, span),
            (Primitive::Landing(number), _) => self.landing(number, span).typed(node.ty),
            (Primitive::Throw, &[value]) => {
                let value = self.value(value).expr;
                self.code.push(CommandKind::Throw(value), span);
                Operand::null(span)
            }
            (Primitive::Havoc, &[pointer, size]) => {
                let (pointer, size) = (self.value(pointer), self.value(size));
                self.code.action(
                    "arbitrary",
                    [pointer, size, Operand::string("havoc", span), Operand::null(span)],
                    span,
                );
                Operand::null(span)
            }
            (
                Primitive::SameResult,
                &[&Expr { kind: ExprKind::Assuming(name), .. }, input, ref rest @ ..],
            ) => {
                let mut call = vec![Operand::string(name, span).expr];
                call.extend(rest.iter().map(|argument| self.value(argument).expr));
                let (call, result) = (
                    gillie_gil::Expr::new(gillie_gil::ExprKind::List(call), span),
                    self.value(input),
                );
                self.code.action("same_result", [Operand::of(call), result.clone()], span);
                result
            }
            (Primitive::Length, &[length]) => self.length(length, span),
            (Primitive::UnaryMath(function), &[operand]) => {
                self.value(operand).unary(Unary::Float(FloatUnary::Math(function)), span)
            }
            (Primitive::BinaryMath(function), &[left, right]) => self.value(left).binary(
                Binary::Float(function, FloatType::F64),
                self.value(right),
                span,
            ),
            (Primitive::Overflows(operator), &[left, right, result]) => {
                self.overflows(operator, [left, right, result], span)
            }
            // The fault is only noted, and the path goes on.
            (
                Primitive::Host(Request::Warn),
                &[&Expr { kind: ExprKind::Fail(kind, message), .. }],
            ) => {
                self.tell(Request::Warn, &[kind.name(), message], span);
                Operand::null(span)
            }
            (
                Primitive::Host(Request::Offers),
                &[&Expr { kind: ExprKind::Assuming(feature), .. }],
            ) => self.code.offers(feature, span).into_int(),
            (Primitive::Arguments, _) => Operand::variable(ARGUMENTS, span),
            _ => self.request(primitive, arguments, node),
        }
    }

    fn handle(&mut self, title: &str, span: Span) -> Operand {
        let block = self.code.produce(span, |target| CommandKind::USym { target });
        self.code.action("handle", [block.clone(), Operand::string(title, span)], span);
        block
    }

    /// An action of the memory, or a request to the host.
    fn request(&mut self, primitive: Primitive, arguments: &[Node<'a>], node: Node<'a>) -> Operand {
        let mut arguments: Vec<_> = arguments.iter().map(|it| self.value(it).expr).collect();
        if matches!(primitive, Primitive::Host(Request::Next | Request::NextNumber)) {
            let ty = node.ty.values().unwrap_or(gillie_gil::Type::Null);
            arguments.push(Operand::ty(ty, node.span).expr);
        }
        let name = (!node.ty.is_void()).then(|| self.code.temporary());
        let (target, span) = (name.clone(), node.span);
        match primitive {
            Primitive::Host(request) => {
                self.code.push(CommandKind::Host { target, request, arguments }, span)
            }
            Primitive::Action(action) => self
                .code
                .push(CommandKind::Action { target, action: action.into(), arguments }, span),
            _ => {}
        }
        let result = name.map_or(Operand::null(span), |name| Operand::variable(name, span));
        match primitive {
            Primitive::Host(
                Request::AllocationFails
                | Request::IsConcrete
                | Request::HasNext
                | Request::HasNumber,
            ) => result.into_int(),
            _ => result.typed(node.ty),
        }
    }

    /// A request that takes only text.
    pub(super) fn tell(&mut self, request: Request, texts: &[&str], span: Span) {
        let arguments =
            texts.iter().map(|text| Operand::value(Value::String((*text).into()), span));
        let arguments = arguments.map(|argument| argument.expr).collect();
        self.code.push(CommandKind::Host { target: None, request, arguments }, span);
    }

    fn length(&mut self, length: Node<'a>, span: Span) -> Operand {
        let length = self.value(length);
        let length = self.code.shared(length);
        if !length.lies_in(0, i128::MAX) {
            let message = "the length of this array is negative".into();
            let is_valid = length.clone().binary(Binary::GreaterEqual, Operand::int(0, span), span);
            self.code.unless(
                is_valid,
                CommandKind::Fail { kind: Kind::OutOfBounds, message },
                span,
            );
        }
        if !length.lies_in(1, i128::MAX) {
            let message = "the length of this array is 0, and must be at least 1".into();
            let is_valid = length.clone().binary(Binary::NotEqual, Operand::int(0, span), span);
            let fault = CommandKind::Fail { kind: Kind::UndefinedBehaviour, message };
            self.code.unless(is_valid, fault, span);
        }
        let range = length.range.map(|(low, high)| (low.max(1), high.max(1)));
        length
            .within(range)
            .wrapped(IntType::unsigned(self.context.setting.dialect.target.word_bits()), span)
    }

    fn overflows(&mut self, operator: C, operands: [Node<'a>; 3], span: Span) -> Operand {
        let [left, right, target] = operands.map(|operand| self.value(operand));
        let operator = match operator {
            C::Add => Binary::Add,
            C::Subtract => Binary::Subtract,
            _ => Binary::Multiply,
        };
        let whole = self.code.saved(exact(operator, left, right, span));
        let ty = operands[2].ty.pointee().unwrap_or(operands[2].ty);
        let int = ty.values().and_then(|values| values.machine()).unwrap_or(IntType::signed(32));
        let kept = self.code.shared(whole.clone().wrapped(int, span));
        if operands[2].ty.is_pointer() {
            self.store(Lvalue::Memory(target, None), kept.clone(), ty, span);
        }
        kept.binary(Binary::NotEqual, whole, span).into_int()
    }
}
