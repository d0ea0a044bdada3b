//! Finds a change of an object that is unsequenced with another access to it (C11 6.5p2).
//!
//! Reads and writes are logged as an expression is checked, so each operand owns a run of the log.
//! An operator that does not order its operands compares their runs. Two places are the same if
//! they are spelled alike, down to a variable: aliases are not looked for.

use gillie_c_syntax::tree::{Binary, ExprKind as Syntax};

use super::Checker;
use crate::typed::{ExprKind, Node};

/// How many accesses of one operand are compared, which keeps a long chain from being quadratic.
const MOST_COMPARED: usize = 1024;

#[derive(Default)]
pub(super) struct Accesses<'a> {
    reads: Vec<Node<'a>>,
    writes: Vec<Node<'a>>,
    /// The writes that no sequence point has completed yet.
    pending: Vec<Node<'a>>,
    /// Where each operand of the open expressions starts, the innermost last.
    operands: Vec<Mark>,
    open: usize,
}

/// The lengths of the logs at some moment.
#[derive(Clone, Copy)]
struct Mark {
    reads: usize,
    writes: usize,
    pending: usize,
}

/// The position of an expression among [`Accesses::operands`].
pub(super) struct Opened(usize);

impl<'a> Accesses<'a> {
    fn mark(&self) -> Mark {
        Mark { reads: self.reads.len(), writes: self.writes.len(), pending: self.pending.len() }
    }

    fn forget_since(&mut self, mark: Mark) {
        self.reads.truncate(mark.reads);
        self.writes.truncate(mark.writes);
        self.pending.truncate(mark.pending);
    }

    pub(super) fn open(&mut self) -> Opened {
        if self.open == 0 {
            self.operands.clear();
            self.forget_since(Mark { reads: 0, writes: 0, pending: 0 });
        }
        self.open += 1;
        self.operands.push(self.mark());
        Opened(self.operands.len() - 1)
    }

    pub(super) fn read(&mut self, place: Node<'a>) {
        self.reads.push(place);
    }

    /// A place that the operand from `own` to `next` and the earlier ones from `first` race for.
    fn race(&self, first: Mark, own: Mark, next: Mark) -> Option<Node<'a>> {
        let run = |log: &'_ [Node<'a>], start: usize, end: usize| {
            start.max(end.saturating_sub(MOST_COMPARED))..end.min(log.len())
        };
        let writes = |from: Mark, to: Mark| &self.writes[run(&self.writes, from.writes, to.writes)];
        let reads = |from: Mark, to: Mark| &self.reads[run(&self.reads, from.reads, to.reads)];
        common(writes(first, own), writes(own, next))
            .or_else(|| common(writes(first, own), reads(own, next)))
            .or_else(|| common(writes(own, next), reads(first, own)))
    }

    /// Takes in an expression whose operands have been logged, and gives the place of a race.
    fn close(&mut self, start: usize, form: Syntax<'a>, node: Node<'a>) -> Option<Node<'a>> {
        let (first, end) = (self.operands[start], self.mark());
        if node.constant().is_some() || matches!(form, Syntax::Statements(_)) {
            self.forget_since(first);
        }
        if self.writes.len() == first.writes
            && !matches!(form, Syntax::Assign(..) | Syntax::Step { .. })
        {
            return None;
        }
        let operands = &self.operands[start + 1..];
        let ends = operands.iter().skip(1).chain([&end]);
        let among_operands = || {
            operands.iter().zip(ends).skip(1).find_map(|(own, next)| self.race(first, *own, *next))
        };
        match (form, node.kind) {
            (
                Syntax::Binary(Binary::And | Binary::Or, ..)
                | Syntax::Comma(..)
                | Syntax::Conditional(..),
                _,
            ) => {
                if let Some(second) = operands.get(1) {
                    self.pending.drain(first.pending..second.pending);
                }
                None
            }
            (Syntax::Binary(..) | Syntax::Index(..), _) => among_operands(),
            (Syntax::Call(..), kind) => {
                let race = matches!(kind, ExprKind::Call { .. }).then(among_operands).flatten();
                self.pending.truncate(first.pending);
                race
            }
            (
                Syntax::Assign(..) | Syntax::Step { .. },
                ExprKind::Assign(place, _) | ExprKind::Update { place, .. },
            ) => {
                // A compound assignment also reads its target, in no order with the other operand.
                let earlier = match node.kind {
                    ExprKind::Assign(..) => &self.pending[first.pending..],
                    _ => &self.writes[first.writes..],
                };
                let earlier = &earlier[earlier.len().saturating_sub(MOST_COMPARED)..];
                let race = among_operands().or_else(|| common(earlier, &[place]));
                self.writes.push(place);
                self.pending.push(place);
                race
            }
            (Syntax::CompoundLiteral(..), _) => {
                self.pending.truncate(first.pending);
                None
            }
            _ => None,
        }
    }
}

fn common<'a>(some: &[Node<'a>], others: &[Node<'a>]) -> Option<Node<'a>> {
    some.iter().copied().find(|one| others.iter().any(|other| is_same(one, other)))
}

/// Whether two expressions with no effects are spelled alike.
fn is_same<'a>(one: Node<'a>, other: Node<'a>) -> bool {
    use ExprKind::*;
    crate::deeper(|| match (one.kind, other.kind) {
        (Local(one), Local(other)) => std::ptr::eq(one, other),
        (Global(one), Global(other)) => one.index == other.index,
        (Constant(one), Constant(other)) => one == other,
        (Member(one, field), Member(other, its)) => std::ptr::eq(field, its) && is_same(one, other),
        (Dereference(one), Dereference(other))
        | (Load(one), Load(other))
        | (Address(one), Address(other)) => is_same(one, other),
        (Convert(inner), Convert(its)) => one.ty.is_like(other.ty) && is_same(inner, its),
        (
            Offset { pointer, index, backwards, .. },
            Offset { pointer: its_pointer, index: its_index, backwards: its_way, .. },
        ) => backwards == its_way && is_same(index, its_index) && is_same(pointer, its_pointer),
        _ => false,
    })
}

impl<'a> Checker<'_, 'a> {
    /// The checked expression, or one that is `unsupported` if its operands race.
    pub(super) fn sequenced(
        &mut self,
        Opened(start): Opened,
        form: Syntax<'a>,
        node: Option<Node<'a>>,
    ) -> Option<Node<'a>> {
        let race = node
            .filter(|_| !self.mode.unevaluated)
            .and_then(|node| self.accesses.close(start, form, node));
        self.accesses.operands.truncate(start + 1);
        self.accesses.open -= 1;
        let (node, place) = (node?, race?);
        let what = match place.kind {
            ExprKind::Local(local) => format!("`{}`", local.title),
            ExprKind::Global(global) => format!("`{}`", global.title),
            _ => "one object".to_owned(),
        };
        let message = format!(
            "this changes {what} and uses it again with no sequence point between, which C leaves undefined"
        );
        // A place must stay one, as it may yet be assigned.
        Some(match node.is_place() {
            true => {
                let pointer = self.unsupported(
                    &message,
                    node.ty.pointer(self.arena, self.target()),
                    node.span,
                );
                self.node(ExprKind::Dereference(pointer), node.ty, node.span)
            }
            false => self.unsupported(&message, node.ty, node.span),
        })
    }
}
