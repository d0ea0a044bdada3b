//! The stores of an initialiser. A run of constants is one command.

use gillie_gil::{self as gil, IntType, Span, Value};

use super::place::Lvalue;
use super::{Lowerer, Operand, literal};
use crate::typed::{Entry, Initialiser, Local, Piece};

/// Constants of one type that lie one after another.
struct Run {
    scalar: gil::Type,
    start: u64,
    end: u64,
    values: Vec<Value>,
    span: Span,
}

impl<'a> Lowerer<'_, '_, 'a> {
    pub(super) fn initialise(
        &mut self,
        local: &'a Local<'a>,
        initialiser: &'a Initialiser<'a>,
        span: Span,
    ) {
        self.note_initialiser(|this| this.local_holder(local), local.ty.get(), initialiser);
        let holder = self.holder(local);
        if let [Entry { piece: Piece::Value(value), .. }] = initialiser.entries
            && !local.lives_in_memory()
        {
            return self.evaluate_into(Lvalue::Variable(holder), value, span);
        }
        let address = Operand::variable(holder, span);
        if initialiser.has_gaps {
            self.zero(address.clone(), initialiser.size, span);
        }
        self.store_entries(&address, initialiser, initialiser.has_gaps);
    }

    fn zero(&mut self, address: Operand, size: u64, span: Span) {
        self.code.action(
            "fill",
            [address, Operand::int(0, span), Operand::int(size.into(), span)],
            span,
        );
    }

    /// If the object `is_zeroed`, zeros are only stored over earlier entries.
    pub(super) fn store_entries(
        &mut self,
        object: &Operand,
        initialiser: &'a Initialiser<'a>,
        is_zeroed: bool,
    ) {
        // All the bytes from `untouched` on are still zero.
        let (mut run, mut untouched): (Option<Run>, _) =
            (None, if is_zeroed { 0 } else { u64::MAX });
        let outer = self.code.live_temporaries;
        for &Entry { offset, bits, piece, span } in initialiser.entries {
            let (is_fresh, size) = (offset >= untouched, piece.size());
            if let (Piece::Value(node), None) = (piece, bits)
                && let (Some(constant), Some(scalar)) = (node.constant(), node.ty.scalar())
            {
                let value = literal(constant, node.ty);
                match &mut run {
                    // A `long double` fills only a part of its room.
                    Some(run) if (run.scalar, run.end) == (scalar, offset) && size <= 8 => {
                        run.values.push(value);
                        (run.end, run.span) = (offset + size, run.span.to(span));
                    }
                    _ if constant == 0 && is_fresh => continue,
                    _ => {
                        let next = Run {
                            scalar,
                            start: offset,
                            end: offset + size,
                            values: vec![value],
                            span,
                        };
                        run.replace(next).into_iter().for_each(|run| self.store_run(object, run));
                    }
                }
                untouched = untouched.max(offset + size);
                continue;
            }
            run.take().into_iter().for_each(|run| self.store_run(object, run));
            untouched = untouched.max(offset + size);
            let address = object.clone().at(span).moved(offset.into(), span);
            match piece {
                Piece::Value(value) => {
                    self.evaluate_into(Lvalue::Memory(address, bits), value, span)
                }
                Piece::Zeros(size) => self.zero(address, size, span),
                Piece::Copies { count, stride } => self.spread(address, count, stride, span),
                Piece::Text(units, int) => {
                    let needed =
                        units.iter().rposition(|&unit| unit != 0).map_or(0, |last| last + 1);
                    self.store_text(
                        address,
                        if is_fresh { &units[..needed] } else { units },
                        int,
                        span,
                    );
                }
            }
            self.code.live_temporaries = outer;
        }
        run.into_iter().for_each(|run| self.store_run(object, run));
    }

    /// Fills `count` elements with the one after them, doubling what is filled at each step.
    fn spread(&mut self, first: Operand, count: u64, stride: u64, span: Span) {
        let mut copy = |to: u64, from: u64, elements: u64| {
            let [to, from] = [to, from].map(|it| first.clone().moved((it * stride).into(), span));
            self.code.action(
                "copy",
                [to, from, Operand::int((elements * stride).into(), span)],
                span,
            );
        };
        copy(0, count, 1);
        let filled = std::iter::successors(Some(1u64), |filled| filled.checked_mul(2));
        filled
            .take_while(|filled| *filled < count)
            .for_each(|filled| copy(filled, 0, filled.min(count - filled)));
    }

    fn store_run(&mut self, object: &Operand, Run { scalar, start, mut values, span, .. }: Run) {
        let (scalar, address) =
            (Operand::ty(scalar, span), object.clone().at(span).moved(start.into(), span));
        match values.len() {
            1 => self.code.action(
                "store",
                [scalar, address, Operand::value(values.remove(0), span)],
                span,
            ),
            _ => self.code.action(
                "store_each",
                [scalar, address, Operand::value(Value::List(values), span)],
                span,
            ),
        }
    }

    fn store_text(&mut self, address: Operand, units: &[u32], int: IntType, span: Span) {
        match String::from_utf8(units.iter().map(|&unit| unit as u8).collect()) {
            _ if units.is_empty() => {}
            Ok(text) if int.bits == 8 => {
                self.code.action("store_text", [address, Operand::string(&text, span)], span)
            }
            _ => {
                let values =
                    units.iter().map(|&unit| Value::int(int.wrap_small(unit.into()))).collect();
                self.store_run(
                    &address,
                    Run { scalar: gil::Type::Machine(int), start: 0, end: 0, values, span },
                );
            }
        }
    }
}
