//! Numbers the blocks of a finding from 1 in the order that a reader meets them, since the
//! engine's own numbers mean nothing to one.

use gillie_gil::{Expr, ExprKind, Value};
use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use crate::{Finding, Heap, Message, Piece};

#[derive(Default)]
struct Numbers(FxHashMap<BigInt, BigInt>);

impl Numbers {
    fn block(&mut self, block: &mut BigInt) {
        if *block != BigInt::ZERO {
            let next = BigInt::from(self.0.len() + 1);
            *block = self.0.entry(block.clone()).or_insert(next).clone();
        }
    }

    fn value(&mut self, value: &mut Value) {
        match value {
            Value::Pointer { block, .. } => self.block(block),
            Value::List(items) => items.iter_mut().for_each(|item| self.value(item)),
            _ => {}
        }
    }

    fn expr(&mut self, expr: &mut Expr) {
        expr.rewrite(&mut |part| {
            if let ExprKind::Literal(value) = &mut part.kind {
                self.value(value);
            }
        });
    }

    fn message(&mut self, message: &mut Message) {
        for piece in &mut message.0 {
            match piece {
                Piece::Expr(expr) => self.expr(expr),
                Piece::Assertion(assertion) => {
                    for conjunct in &mut assertion.conjuncts {
                        conjunct.kind.operands_mut().for_each(|operand| self.expr(operand));
                    }
                }
                Piece::Text(_) | Piece::Quote(_) => {}
            }
        }
    }

    fn heap(&mut self, heap: &mut Heap) {
        let id = |block: &crate::DrawnBlock<Expr>| match &block.id.kind {
            ExprKind::Literal(Value::Int(id)) => Some(id.clone()),
            _ => None,
        };
        // The caller's blocks count down from -1 in the order that they were reached.
        heap.sort_by_key(|block| id(block).map(|id| (id > BigInt::ZERO, id.magnitude().clone())));
        for block in heap.iter_mut() {
            if let ExprKind::Literal(Value::Int(id)) = &mut block.id.kind {
                self.block(id);
            }
            block.slots.iter_mut().for_each(|(_, value)| self.expr(value));
        }
        heap.sort_by_key(id);
    }
}

impl Finding {
    pub(crate) fn renumbered(mut self) -> Finding {
        if let Some(scene) = &mut self.scene {
            std::sync::Arc::make_mut(scene).keep_arguments(&self.inputs);
        }
        let mut numbers = Numbers::default();
        self.inputs.iter_mut().for_each(|input| numbers.value(&mut input.value));
        self.heap_before.iter_mut().chain(&mut self.heap_after).for_each(|heap| numbers.heap(heap));
        let related = self.related.iter_mut().map(|(_, what)| what);
        [&mut self.message]
            .into_iter()
            .chain(related)
            .chain(&mut self.notes)
            .for_each(|message| numbers.message(message));
        for step in &mut self.trace {
            step.variables.iter_mut().for_each(|(_, value)| numbers.expr(value));
            step.path_condition.iter_mut().for_each(|condition| numbers.expr(condition));
            numbers.heap(&mut step.heap);
        }
        self
    }
}
