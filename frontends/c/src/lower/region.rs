//! The lives of locals: their blocks are made on every way in, and released on every way out.

use gillie_gil::{self as gil, Binary, CommandKind, Name, Span, Unary, Value};

use super::place::Place;
use super::{Lowerer, Operand};
use crate::typed::{Label, Local, Node, Region};

/// The list of the blocks that `alloca` has made.
const ALLOCAS: &str = "%allocas";

/// A block that control is in, and what leaving it takes so far.
pub(super) struct Open<'a> {
    region: &'a Region<'a>,
    exits: Vec<Exit<'a>>,
}

#[derive(Clone)]
enum Exit<'a> {
    Release(Name),
    Cleanup(Node<'a>),
}

fn needs_block(local: &Local) -> bool {
    local.lives_in_memory() && !local.is_elided.get()
}

impl<'a> Lowerer<'_, '_, 'a> {
    pub(super) fn open(&mut self, region: &'a Region<'a>) {
        self.regions.push(Open { region, exits: Vec::new() });
        if region.has_label.get() {
            self.enter(region);
            for &local in region.locals.get().iter().filter(|local| needs_block(local)) {
                let holder = self.holder(local);
                self.on_exit(Exit::Release(holder));
            }
        }
    }

    pub(super) fn close(&mut self, end: Span) {
        self.leave_to(self.regions.len() - 1, end);
        self.regions.pop();
    }

    /// In a block with a label, a jump may skip a declaration, so all its locals begin on entry.
    fn enter(&mut self, region: &'a Region<'a>) {
        for &local in region.locals.get().iter().filter(|local| !local.is_elided.get()) {
            let (holder, span) = (self.holder(local), local.span);
            match local.ty.get().size() {
                _ if !local.lives_in_memory() => {
                    self.code.assign(holder, Operand::value(Value::Uninit, span), span)
                }
                Some(size) => self.allocate(local, Operand::int(size.into(), span)),
                None => self.code.assign(holder, Operand::null_pointer(span), span),
            }
        }
    }

    fn allocate(&mut self, local: &'a Local<'a>, size: Operand) {
        let (holder, span) = (self.holder(local), local.span);
        let align = Operand::int(local.ty.get().align().max(local.align.get()).into(), span);
        self.code.push(CommandKind::USym { target: holder.clone() }, span);
        self.code.action(
            "stack",
            [Operand::variable(holder, span), size, align, Operand::string(local.title, span)],
            span,
        );
    }

    fn on_exit(&mut self, exit: Exit<'a>) {
        if let Some(open) = self.regions.last_mut() {
            open.exits.push(exit);
        }
    }

    pub(super) fn declare(&mut self, local: &'a Local<'a>, size: Option<Node<'a>>) {
        let has_begun = self.regions.last().is_some_and(|open| open.region.has_label.get());
        if !needs_block(local) || (has_begun && size.is_none()) {
            return;
        }
        let (holder, span) = (self.holder(local), local.span);
        let size = size
            .map_or(Operand::int(local.ty.get().size().unwrap_or(0).into(), span), |size| {
                self.value(size)
            });
        match has_begun {
            true => self.code.action("release", [Operand::variable(holder, span)], span),
            false => self.on_exit(Exit::Release(holder)),
        }
        self.allocate(local, size);
    }

    pub(super) fn move_to_memory(&mut self, parameter: &'a Local<'a>) {
        let (ty, holder, span) = (parameter.ty.get(), self.holder(parameter), parameter.span);
        self.allocate(parameter, Operand::int(ty.size().unwrap_or(0).into(), span));
        let place = Place::Memory(Operand::variable(holder.clone(), span), None);
        self.store(place, Operand::variable(parameter.name, span), ty, span);
        // It outlives the locals, whose cleanups may read it.
        self.regions[0].exits.insert(0, Exit::Release(holder));
    }

    pub(super) fn clean_up_with(&mut self, call: Node<'a>) {
        self.on_exit(Exit::Cleanup(call));
    }

    /// Leaves blocks until `depth` of them are open, for a jump. The code that follows is still in them.
    pub(super) fn leave_to(&mut self, depth: usize, span: Span) {
        let exits: Vec<_> =
            self.regions[depth..].iter().flat_map(|open| open.exits.iter().cloned()).collect();
        for exit in exits.into_iter().rev() {
            match exit {
                Exit::Release(holder) => {
                    self.code.action("release", [Operand::variable(holder, span)], span)
                }
                Exit::Cleanup(call) => self.effect(call),
            }
        }
    }

    /// How many open blocks a jump to a label stays in, and those that it enters, innermost first.
    fn route(&self, label: &Label<'a>) -> (usize, Vec<&'a Region<'a>>) {
        let is_open = |region: &Region<'a>| {
            self.regions.get(region.depth - 1).is_some_and(|open| std::ptr::eq(open.region, region))
        };
        let around = std::iter::successors(label.region.get(), |region| region.parent);
        let entered: Vec<_> = around.take_while(|region| !is_open(region)).collect();
        (label.region.get().map_or(0, |region| region.depth) - entered.len(), entered)
    }

    pub(super) fn go_to(&mut self, label: &Label<'a>, span: Span) {
        let (depth, entered) = self.route(label);
        self.leave_to(depth, span);
        entered.into_iter().rev().for_each(|region| self.enter(region));
        let target = self.target_of(label);
        self.code.jump(target, span);
    }

    pub(super) fn go_to_if(&mut self, condition: Operand, label: &Label<'a>) {
        let (span, otherwise) = (condition.expr.span, self.code.target());
        self.code.jump_if(condition.negated(), otherwise);
        self.go_to(label, span);
        self.code.place(otherwise);
    }

    pub(super) fn leave_function(&mut self, mut value: Operand, span: Span) {
        let uses_alloca = self.function.is_some_and(|function| function.uses_alloca);
        if uses_alloca || self.regions.iter().any(|open| !open.exits.is_empty()) {
            value = self.code.shared(value);
        }
        self.leave_to(0, span);
        if uses_alloca {
            self.release_allocas(span);
        }
        self.code.push(CommandKind::Return(value.expr), span);
    }

    pub(super) fn begin_allocas(&mut self, span: Span) {
        self.code.assign(
            ALLOCAS.into(),
            Operand::of(gil::Expr::new(gil::ExprKind::List(Vec::new()), span)),
            span,
        );
    }

    pub(super) fn alloca(&mut self, size: Operand, span: Span) -> Operand {
        let block = self.code.produce(span, |target| CommandKind::USym { target });
        self.code.action(
            "stack",
            [
                block.clone(),
                size,
                Operand::int(16, span),
                Operand::string("a block from `alloca`", span),
            ],
            span,
        );
        self.code.assign(
            ALLOCAS.into(),
            block.clone().binary(Binary::Cons, Operand::variable(ALLOCAS, span), span),
            span,
        );
        block
    }

    fn release_allocas(&mut self, span: Span) {
        let (list, head, done) =
            (Operand::variable(ALLOCAS, span), self.code.target(), self.code.target());
        self.code.place(head);
        self.code.jump_if(
            list.clone().unary(Unary::Length, span).binary(
                Binary::Equal,
                Operand::int(0, span),
                span,
            ),
            done,
        );
        self.code.action("release", [list.clone().unary(Unary::Head, span)], span);
        self.code.assign(ALLOCAS.into(), list.unary(Unary::Tail, span), span);
        self.code.jump(head, span);
        self.code.place(done);
    }
}
