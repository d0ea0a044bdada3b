//! Calls, and the blocks that hold variable arguments.

use gillie_gil::{self as gil, CommandKind, IntType, Span};

use super::place::Lvalue;
use super::{Lowerer, Operand};
use crate::shape::{Shape, Slot};
use crate::typed::{ExprKind, Node};
use crate::types::Type;
use crate::variadic::{HEADER, JUDGE_FOR_COUNT, Tag, room};

impl<'a> Lowerer<'_, '_, 'a> {
    /// An aggregate result goes to `destination`, or else to the call's own temporary.
    pub(super) fn call(
        &mut self,
        node: Node<'a>,
        destination: Option<Operand>,
        used: bool,
    ) -> Operand {
        let span = node.span;
        let ExprKind::Call { callee, arguments, result } = node.kind else {
            return Operand::null(span);
        };
        let function = callee.ty.pointee().and_then(Type::function);
        let variadic = function.is_some_and(|function| function.variadic);
        let fixed =
            function.and_then(|function| function.parameters).map_or(arguments.len(), <[_]>::len);
        let parameters = arguments[..fixed].iter().map(|argument| Slot::of(argument.ty)).collect();
        let shape = Shape { result: Slot::of(node.ty), parameters, variadic };
        let (pointer, indirect) = match callee.named_function() {
            Some(global) => {
                self.note_arguments(global.index, arguments);
                let name = self.context.symbols.callee(global.index, shape);
                (Operand::address(name, callee.span), None)
            }
            None => (self.value(callee), Some(shape)),
        };
        // gcc goes from right to left, and a native replay must ask for inputs in the same order.
        let needed = |argument| if used { argument } else { without_judge(argument) };
        let mut values: Vec<_> =
            arguments.iter().rev().map(|argument| self.value(needed(argument))).collect();
        values.reverse();
        let extra: Vec<_> = values
            .drain(fixed..)
            .zip(arguments[fixed..].iter().map(|argument| argument.ty))
            .collect();
        let block = variadic.then(|| self.pack(extra, span));
        values.extend(block.clone());
        let destination =
            destination.or_else(|| Some(Operand::variable(self.holder(result?), span)));
        let arguments = destination.iter().cloned().chain(values).map(|value| value.expr).collect();
        let target = (used && node.ty.is_scalar()).then(|| self.code.temporary());
        let callee = match indirect {
            Some(shape) => self.marked_callee(callee, pointer, shape),
            None => pointer,
        };
        self.push_call(target.clone(), callee.expr, arguments, span);
        block.into_iter().for_each(|block| self.code.action("release", [block], span));
        let value = target.map(|target| Operand::variable(target, span).typed(node.ty));
        value.or(destination).unwrap_or(Operand::null(span))
    }

    fn pack(&mut self, arguments: Vec<(Operand, Type<'a>)>, span: Span) -> Operand {
        let types = arguments.iter().map(|&(_, ty)| (Tag::of(ty), ty.size().unwrap_or(0)));
        let (block, slots) = self.code.argument_block(&types.collect::<Vec<_>>(), span);
        for ((value, ty), slot) in arguments.into_iter().zip(slots) {
            let span = value.expr.span;
            self.store(Lvalue::Memory(slot, None), value, ty, span);
        }
        block
    }
}

/// An argument of a call whose result is thrown away.
fn without_judge<'a>(argument: Node<'a>) -> Node<'a> {
    match argument.without_conversions().kind {
        ExprKind::Call { callee, arguments: &[format], .. }
            if callee.named_function().is_some_and(|judge| judge.title == JUDGE_FOR_COUNT) =>
        {
            format
        }
        _ => argument,
    }
}

impl super::Code {
    /// A new block for variable arguments with these tags and sizes, and where their values go.
    pub fn argument_block(&mut self, types: &[(Tag, u64)], span: Span) -> (Operand, Vec<Operand>) {
        let block = self.produce(span, |target| CommandKind::USym { target });
        let size = types.iter().map(|&(_, size)| room(size)).sum::<i128>() + HEADER;
        let title = Operand::string("the variable arguments", span);
        self.action(
            "stack",
            [block.clone(), Operand::int(size, span), Operand::int(16, span), title],
            span,
        );
        let (mut slots, mut offset) = (Vec::new(), 0);
        for &(tag, size) in types {
            self.store_tag(block.clone().moved(offset, span), tag, span);
            slots.push(block.clone().moved(offset + HEADER, span));
            offset += room(size);
        }
        self.store_tag(block.clone().moved(offset, span), Tag::END, span);
        (block, slots)
    }

    fn store_tag(&mut self, header: Operand, tag: Tag, span: Span) {
        let ty = Operand::ty(gil::Type::Machine(IntType::signed(32)), span);
        self.action("store", [ty, header, Operand::int(tag.0.into(), span)], span);
    }
}
