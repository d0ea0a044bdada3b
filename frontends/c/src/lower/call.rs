//! Calls, and the blocks that hold variable arguments.

use gillie_gil::{CommandKind, Span};

use super::place::Place;
use super::{Lowerer, Operand};
use crate::shape::{Shape, Slot};
use crate::typed::{ExprKind, Node};
use crate::types::Type;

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
        let callee = match callee.named_function() {
            Some(global) => {
                let parameters =
                    arguments[..fixed].iter().map(|argument| Slot::of(argument.ty)).collect();
                let shape = Shape { result: Slot::of(node.ty), parameters, variadic };
                Operand::address(self.context.symbols.callee(global.index, shape), callee.span)
            }
            None => self.value(callee),
        };
        // gcc goes from right to left, and a native replay must ask for inputs in the same order.
        let mut values: Vec<_> =
            arguments.iter().rev().map(|argument| self.value(argument)).collect();
        values.reverse();
        let extra: Vec<_> = values
            .drain(fixed..)
            .zip(arguments[fixed..].iter().map(|argument| argument.ty))
            .collect();
        let block = (!extra.is_empty()).then(|| self.pack(extra, span));
        values.extend(variadic.then(|| block.clone().unwrap_or(Operand::null_pointer(span))));
        let destination =
            destination.or_else(|| Some(Operand::variable(self.holder(result?), span)));
        let arguments = destination.iter().cloned().chain(values).map(|value| value.expr).collect();
        let target = (used && node.ty.is_scalar()).then(|| self.code.temporary());
        self.code.push(
            CommandKind::Call { target: target.clone(), callee: callee.expr, arguments },
            span,
        );
        block.into_iter().for_each(|block| self.code.action("release", [block], span));
        let value = target.map(|target| Operand::variable(target, span).typed(node.ty));
        value.or(destination).unwrap_or(Operand::null(span))
    }

    fn pack(&mut self, arguments: Vec<(Operand, Type<'a>)>, span: Span) -> Operand {
        let room = |ty: Type| i128::from(ty.size().unwrap_or(0).next_multiple_of(8));
        let size = arguments.iter().map(|argument| room(argument.1)).sum();
        let (block, mut offset) = (self.code.argument_block(size, span), 0);
        for (value, ty) in arguments {
            let span = value.expr.span;
            self.store(Place::Memory(block.clone().moved(offset, span), None), value, ty, span);
            offset += room(ty);
        }
        block
    }
}

impl super::Code {
    /// A new block for the variable arguments of a call.
    pub fn argument_block(&mut self, size: i128, span: Span) -> Operand {
        let block = self.produce(span, |target| CommandKind::USym { target });
        let title = Operand::string("the variable arguments", span);
        self.action(
            "stack",
            [block.clone(), Operand::int(size, span), Operand::int(16, span), title],
            span,
        );
        block
    }
}
