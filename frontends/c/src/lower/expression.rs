//! Expressions: the commands for their effects, and a GIL expression for their value.

use gillie_c_syntax::tree::Binary as C;
use gillie_gil::{Binary, CommandKind, Request, Span, Unary, Value};

use super::arithmetic::exact;
use super::operand::range_of;
use super::{Lowerer, Operand};
use crate::typed::{Block, ExprKind, Node};
use crate::types::Kind;

impl<'a> Lowerer<'_, '_, 'a> {
    /// The value of an aggregate is its address.
    pub(super) fn value(&mut self, node: Node<'a>) -> Operand {
        let value = crate::deeper(|| self.evaluate(node, true));
        self.code.shallow(value)
    }

    /// Evaluates an expression for its effects and its faults.
    pub(super) fn effect(&mut self, node: Node<'a>) {
        let value = crate::deeper(|| self.evaluate(node, false));
        self.code.shared(value);
    }

    fn evaluate(&mut self, node: Node<'a>, used: bool) -> Operand {
        use ExprKind::{
            Address, Assign, BitNot, Call, Comma, Conditional, Constant, Convert, Dereference,
            Distance, Fail, FloatBits, Global, Input, Inputs, Load, Local, Member, Negate, Not,
            Offset, Old, Statements, Temporary, Update,
        };
        let (ty, span) = (node.ty, node.span);
        match node.kind {
            Constant(constant) => Operand::constant(constant, ty, span),
            Local(_) | Global(_) | Dereference(_) | Member(..) | Temporary(..) => {
                self.address(node)
            }
            Address(place) => self.address(place).at(span),
            Load(place) => {
                let place = self.place(place);
                self.load(place, ty, span)
            }
            Assign(place, value) => self.assignment(place, value, used, span),
            Update { place, operand, result, gives_old } => {
                self.update(place, operand, result, used.then_some(gives_old), span)
            }
            Old | ExprKind::Operand => self.update[usize::from(!matches!(node.kind, Old))]
                .take()
                .unwrap_or(Operand::null(span)),
            Convert(inner) => self.conversion(inner, node),
            FloatBits(inner) => {
                let range = inner.ty.scalar().and_then(|float| range_of(float.machine()?));
                self.value(inner).within(range)
            }
            Negate(inner) => {
                let operand = self.value(inner);
                self.negate(operand, ty, span)
            }
            BitNot(inner) => {
                let operand = self.value(inner);
                ty.int().into_iter().fold(operand, |operand, int| self.bit_not(operand, int, span))
            }
            ExprKind::Binary(operator @ (C::And | C::Or), left, right) if !used => {
                let done = self.code.target();
                self.branch(left, operator == C::Or, done);
                self.effect(right);
                self.code.place(done);
                Operand::null(span)
            }
            ExprKind::Binary(operator, left, right)
                if !operator.is_comparison() && !matches!(operator, C::And | C::Or) =>
            {
                let (left, right) = (self.value(left), self.value(right));
                self.arithmetic(operator, left, right, ty, span)
            }
            ExprKind::Binary(..) | Not(_) => self.condition(node).into_int(),
            Offset { pointer, index, scale, backwards, .. } => {
                offset([pointer, index, scale].map(|part| self.value(part)), backwards, span)
            }
            Distance { to, from, scale } => self.distance([to, from, scale], span).typed(ty),
            Conditional(condition, then, otherwise) => {
                self.conditional(node, [condition, then, otherwise], used)
            }
            Comma(first, second) => {
                self.effect(first);
                crate::deeper(|| self.evaluate(second, used))
            }
            Call { .. } => self.call(node, None, used),
            ExprKind::Full(temporaries, inner) => {
                self.with_temporaries(temporaries, span, |this| {
                    let value = crate::deeper(|| this.evaluate(inner, used));
                    this.code.shared(value)
                })
            }
            ExprKind::NonNull(pointer, message) => {
                let pointer = self.value(pointer);
                let pointer = self.code.shared(pointer);
                let is_set =
                    pointer.clone().binary(Binary::NotEqual, Operand::null_pointer(span), span);
                let kind = gillie_gil::Kind::NullDereference;
                self.code.unless(is_set, CommandKind::Fail { kind, message: message.into() }, span);
                pointer
            }
            Statements(block, value) => self.statement_expression(block, value, used),
            ExprKind::Primitive(primitive, arguments) => self.primitive(primitive, arguments, node),
            Input { name } => self.input(name.get(), ty, span),
            Inputs { pointer, element, count, name } => {
                self.inputs(pointer, *element, count, *name, span)
            }
            ExprKind::Assuming(clause) => {
                self.tell(Request::Assuming, &[clause], span);
                Operand::null(span)
            }
            Fail(kind, message) => {
                self.code.push(CommandKind::Fail { kind, message: message.into() }, span);
                Operand::value(Value::Uninit, span)
            }
        }
    }

    fn conversion(&mut self, inner: Node<'a>, node: Node<'a>) -> Operand {
        match (inner.ty.values(), node.ty.values()) {
            _ if node.ty.is_void() => {
                self.effect(inner);
                Operand::null(node.span)
            }
            (Some(from), Some(to)) if from != to && node.ty.is_bool() => {
                self.condition(inner).into_int()
            }
            (Some(from), Some(to)) => {
                let value = self.value(inner);
                self.code.convert(value, from, to, node.span)
            }
            _ => self.value(inner),
        }
    }

    fn distance(&mut self, parts: [Node<'a>; 3], span: Span) -> Operand {
        let [to, from, scale] = parts.map(|part| self.value(part));
        let bytes = to.binary(Binary::PointerDifference, from, span);
        if scale.as_int() == Some(1) { bytes } else { bytes.binary(Binary::Divide, scale, span) }
    }

    fn statement_expression(
        &mut self,
        block: &'a Block<'a>,
        value: Option<Node<'a>>,
        used: bool,
    ) -> Operand {
        self.open(block.region);
        self.statements(block);
        let result = match value {
            Some(value) if used && !matches!(value.ty.kind, Kind::Void) => {
                let value = self.value(value);
                self.code.saved(value)
            }
            _ => {
                value.inspect(|value| self.effect(value));
                Operand::null(block.end)
            }
        };
        self.close(block.end);
        result
    }
}

/// A pointer moved by a number of elements of some size.
pub(super) fn offset(
    [pointer, index, scale]: [Operand; 3],
    backwards: bool,
    span: Span,
) -> Operand {
    let sign = if backwards { -1 } else { 1 };
    let bytes = match (index.as_int(), scale.as_int()) {
        (Some(index), Some(scale)) if i64::try_from(index).is_ok() => {
            return pointer.moved(sign * index * scale, span);
        }
        (_, Some(1)) if !backwards => index,
        (_, Some(scale @ 2..)) => {
            exact(Binary::Multiply, index, Operand::int(sign * scale, span), span)
        }
        (_, scale_size) => {
            let bytes = if scale_size == Some(1) {
                index
            } else {
                exact(Binary::Multiply, index, scale, span)
            };
            if backwards { bytes.unary(Unary::Negate, span) } else { bytes }
        }
    };
    pointer.binary(Binary::PointerAdd, bytes, span)
}
