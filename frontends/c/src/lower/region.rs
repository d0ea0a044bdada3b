//! The lives of locals: their blocks are made on every way in, and released on every way out.

use std::collections::hash_map::Entry;
use std::ops::Range;

use gillie_gil::{self as gil, Binary, CommandKind, Span, Unary};
use rustc_hash::FxHashMap;

use super::code::Target;
use super::landing::FRAME;
use super::place::Lvalue;
use super::{Lowerer, Operand};
use crate::typed::{Label, Local, Node, Region};

/// The list of the blocks that `alloca` has made.
const ALLOCAS: &str = "%allocas";

/// What a function returns, while it leaves its blocks by code that its returns share.
const RETURNED: &str = "%returned";
/// A jump that has more exits than this shares them with other jumps to the same place.
const MOST_COPIED_EXITS: usize = 16;

/// The blocks that control is in, and what leaving them takes.
#[derive(Default)]
pub(super) struct Regions<'a> {
    /// Each with the position of its first exit.
    open: Vec<(&'a Region<'a>, usize)>,
    /// Each with the code that runs it on the way to some target, or else to a return.
    exits: Vec<(Exit<'a>, FxHashMap<Option<usize>, Target>)>,
    /// For each label that has been passed, how many exits there were at it.
    passed: FxHashMap<usize, usize>,
}

#[derive(Clone)]
enum Exit<'a> {
    Release(&'a Local<'a>),
    Cleanup(Node<'a>),
}

impl Regions<'_> {
    pub fn len(&self) -> usize {
        self.open.len()
    }

    /// The positions of the exits of the blocks deeper than `depth`.
    fn exits_below(&self, depth: usize) -> Range<usize> {
        self.open.get(depth).map_or(self.exits.len(), |open| open.1)..self.exits.len()
    }
}

fn needs_block(local: &Local) -> bool {
    local.lives_in_memory() && !local.is_elided.get()
}

impl<'a> Lowerer<'_, '_, 'a> {
    pub(super) fn open(&mut self, region: &'a Region<'a>) {
        self.regions.open.push((region, self.regions.exits.len()));
        if region.has_label.get() {
            self.enter(region);
            for &local in region.locals.get().iter().filter(|local| needs_block(local)) {
                self.on_exit(Exit::Release(local));
            }
        }
    }

    pub(super) fn close(&mut self, end: Span) {
        let exits = self.regions.exits_below(self.regions.len() - 1);
        exits.clone().rev().for_each(|position| self.exit(position, end));
        self.regions.exits.truncate(exits.start);
        self.regions.open.pop();
    }

    /// In a block with a label, a jump may skip a declaration, so all its locals begin on entry.
    fn enter(&mut self, region: &'a Region<'a>) {
        for &local in region.locals.get().iter().filter(|local| !local.is_elided.get()) {
            let (holder, span) = (self.holder(local), local.span);
            match local.ty.get().size() {
                _ if !local.lives_in_memory() => self.leave_unset(local, span),
                Some(size) => self.allocate(local, Operand::int(size.into(), span)),
                None => self.code.assign(holder, Operand::null_pointer(span), span),
            }
        }
    }

    fn allocate(&mut self, local: &'a Local<'a>, size: Operand) {
        let (holder, span) = (self.holder(local), local.span);
        let align =
            Operand::int(local.ty.get().preferred_align().max(local.align.get()).into(), span);
        self.code.push(CommandKind::USym { target: holder.clone() }, span);
        self.code.action(
            "stack",
            [Operand::variable(holder, span), size, align, Operand::string(local.title, span)],
            span,
        );
        self.open_local(local, span);
    }

    /// After a `longjmp`, makes anew the locals in scope whose blocks have ended.
    pub(super) fn revive_locals(&mut self, span: Span) {
        for (exit, _) in self.regions.exits.clone() {
            let Exit::Release(local) = exit else { continue };
            let (holder, is_alive) = (self.holder(local), self.code.target());
            let size = self.code.query(
                "inspect",
                [Operand::variable(holder.clone(), span), Operand::int(2, span)],
                span,
            );
            self.code
                .jump_if(size.binary(Binary::GreaterEqual, Operand::int(0, span), span), is_alive);
            match local.ty.get().size() {
                Some(size) => self.allocate(local, Operand::int(size.into(), span)),
                None => self.code.assign(holder, Operand::null_pointer(span), span),
            }
            self.code.place(is_alive);
        }
    }

    fn on_exit(&mut self, exit: Exit<'a>) {
        self.regions.exits.push((exit, FxHashMap::default()));
    }

    pub(super) fn declare(&mut self, local: &'a Local<'a>, size: Option<Node<'a>>) {
        let has_begun = self.regions.open.last().is_some_and(|open| open.0.has_label.get());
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
            false => self.on_exit(Exit::Release(local)),
        }
        self.allocate(local, size);
    }

    /// Lowers a full expression, around which its temporaries live.
    pub(super) fn with_temporaries<T>(
        &mut self,
        temporaries: &[&'a Local<'a>],
        end: Span,
        lower: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let first = self.regions.exits.len();
        for &local in temporaries {
            self.allocate(
                local,
                Operand::int(local.ty.get().size().unwrap_or(0).into(), local.span),
            );
            self.on_exit(Exit::Release(local));
        }
        let result = lower(self);
        (first..self.regions.exits.len()).rev().for_each(|position| self.exit(position, end));
        self.regions.exits.truncate(first);
        result
    }

    pub(super) fn move_to_memory(&mut self, parameter: &'a Local<'a>) {
        let (ty, holder, span) = (parameter.ty.get(), self.holder(parameter), parameter.span);
        self.allocate(parameter, Operand::int(ty.size().unwrap_or(0).into(), span));
        let place = Lvalue::Memory(Operand::variable(holder, span), None);
        self.store(place, Operand::variable(parameter.name, span), ty, span);
        self.on_exit(Exit::Release(parameter));
    }

    pub(super) fn clean_up_with(&mut self, call: Node<'a>) {
        self.on_exit(Exit::Cleanup(call));
    }

    fn exit(&mut self, position: usize, span: Span) {
        match self.regions.exits[position].0.clone() {
            Exit::Release(local) => {
                let holder = self.holder(local);
                self.code.action("release", [Operand::variable(holder, span)], span)
            }
            Exit::Cleanup(call) => self.effect(call),
        }
    }

    /// Leaves blocks until `depth` of them are open, on the way to a target or else to a return.
    /// What is lowered afterwards is still in them.
    pub(super) fn leave_to(&mut self, depth: usize, destination: Option<Target>, span: Span) {
        let exits = self.regions.exits_below(depth);
        let shares = exits.len() > MOST_COPIED_EXITS;
        for position in exits.rev() {
            if shares {
                match self.regions.exits[position].1.entry(destination.map(|target| target.0)) {
                    Entry::Occupied(shared) => return self.code.jump(*shared.get(), span),
                    Entry::Vacant(free) => {
                        let here = *free.insert(self.code.target());
                        self.code.place(here);
                    }
                }
            }
            self.exit(position, span);
        }
    }

    /// How many open blocks a jump to a label stays in, and those that it enters, innermost first.
    fn route(&self, label: &Label<'a>) -> (usize, Vec<&'a Region<'a>>) {
        let is_open = |region: &Region<'a>| {
            self.regions.open.get(region.depth - 1).is_some_and(|open| std::ptr::eq(open.0, region))
        };
        let around = std::iter::successors(label.region.get(), |region| region.parent);
        let entered: Vec<_> = around.take_while(|region| !is_open(region)).collect();
        (label.region.get().map_or(0, |region| region.depth) - entered.len(), entered)
    }

    pub(super) fn place_label(&mut self, label: &Label<'a>) {
        let target = self.target_of(label);
        self.code.place(target);
        self.regions.passed.insert(label.index, self.regions.exits.len());
    }

    pub(super) fn go_to(&mut self, label: &Label<'a>, span: Span) {
        let (depth, entered) = self.route(label);
        let target = self.target_of(label);
        // A jump back over a declaration leaves that variable's scope, though not its block.
        let passed = self.regions.passed.get(&label.index).filter(|_| entered.is_empty());
        let own = passed.map_or(0..0, |&first| first..self.regions.exits_below(depth).start);
        let is_cleanup = |at: &usize| matches!(self.regions.exits[*at].0, Exit::Cleanup(_));
        let cleanups: Vec<usize> = own.filter(is_cleanup).collect();
        if cleanups.is_empty() {
            self.leave_to(depth, Some(target), span);
        } else {
            let all = cleanups.into_iter().chain(self.regions.exits_below(depth));
            all.rev().for_each(|position| self.exit(position, span));
        }
        entered.into_iter().rev().for_each(|region| self.enter(region));
        self.code.jump(target, span);
    }

    pub(super) fn go_to_if(&mut self, condition: Operand, label: &Label<'a>) {
        let (span, otherwise) = (condition.expr.span, self.code.target());
        self.code.jump_if(condition.negated(), otherwise);
        self.go_to(label, span);
        self.code.place(otherwise);
    }

    pub(super) fn leave_function(&mut self, mut value: Operand, span: Span) {
        if let Some(name) = self.never_returns {
            let message = format!("`{name}` is declared `noreturn`, and returns here");
            let kind = gil::Kind::UndefinedBehaviour;
            return self.code.push(CommandKind::Fail { kind, message }, span);
        }
        let uses_alloca = self.function.is_some_and(|function| function.uses_alloca);
        if self.regions.exits.len() > MOST_COPIED_EXITS {
            self.code.assign(RETURNED.into(), value, span);
            value = Operand::variable(RETURNED, span);
        } else if uses_alloca || !self.regions.exits.is_empty() {
            value = self.code.shared(value);
        }
        self.leave_to(0, None, span);
        match (self.landings.is_some(), uses_alloca) {
            // A landing may have ended some of them.
            (true, true) => self.unwind_from(FRAME, span),
            (true, false) => self.code.action("release", [Operand::variable(FRAME, span)], span),
            (false, true) => self.release_allocas(span),
            (false, false) => {}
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
        self.open_block(&block, span);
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
