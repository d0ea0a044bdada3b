//! The memory of While: blocks of cells, each cell owned on its own.
//!
//! Two entries of the memory may be one block, since two symbolic pointers may lead into it.

mod block;
mod compare;
mod lookup;
mod reach;
mod resources;

use std::sync::Arc;

use gillie_engine::{
    Context, DrawnBlock, Fault, Leak, Memory, Resource, Signature, Step, Stop, Term, sentence,
};
use gillie_gil::{Kind, Type};

use block::Block;
use lookup::history;

use crate::parts::{Exclusive, Freeable, Map};

#[derive(Clone, Default)]
pub struct Cells {
    by_number: Map<Arc<Block>>,
}

#[derive(Clone, Copy, Debug)]
pub enum Action {
    New,
    Load,
    Store,
    Free,
}

#[derive(Clone, Copy, Debug)]
pub enum Predicate {
    Cell,
    Bound,
    Freed,
}

impl Cells {
    fn blocks(&self) -> impl Iterator<Item = (&Term, &Block)> {
        self.by_number
            .symbolic()
            .chain(self.by_number.concrete())
            .map(|(key, block)| (key, &**block))
    }

    fn block(&self, key: &Term) -> Option<&Block> {
        self.by_number.get(key).map(|block| &**block)
    }

    fn block_mut(&mut self, key: &Term) -> &mut Block {
        Arc::make_mut(self.by_number.entry(key))
    }

    /// Changes a block, and drops its entry if nothing is left to know about it.
    fn take_from(&mut self, key: &Term, take: impl FnOnce(&mut Block)) {
        let block = self.block_mut(key);
        take(block);
        if block.site.is_none() && block.header.freed().is_none() && !block.is_live() {
            self.by_number.remove(key);
        }
    }

    fn allocate(&mut self, cx: &mut Context, pointer: &Term, count: &Term) -> Step<()> {
        let (pointer, count) = (cx.typed(pointer, Type::Pointer)?, cx.typed(count, Type::Int)?);
        cx.require(&Term::Int(0).less_equal(&count), || {
            Fault::new(
                Kind::OutOfBounds,
                sentence!["a block cannot have a negative size, and this asks for ", &count],
            )
        })?;
        let key = pointer.block();
        if !key.is_concrete() || pointer.offset() != Term::Int(0) || self.block(&key).is_some() {
            return cx.unsupported("`new` needs a pointer that `uSym` has just made");
        }
        let block = self.block_mut(&key);
        (block.filled, block.header, block.site) =
            (Some(count.clone()), Freeable::Live(Exclusive(Some(count))), Some(cx.site()));
        Ok(())
    }

    /// The block that starts at `pointer`, and its size. A freed one is the fault `if_freed`.
    fn bound(&self, cx: &mut Context, pointer: &Term, if_freed: Kind) -> Step<(Term, Term)> {
        let Some((key, block)) = self.block_at(cx, pointer, |block| {
            block.bound().is_some() || block.header.freed().is_some()
        })?
        else {
            let start = cx.simplify(&pointer.cast(Type::Pointer));
            let has_cells = self.block(&start.block()).is_some_and(Block::is_live);
            let access = match has_cells && cx.hands_over_resources() {
                true => sentence![
                    "the cells at ",
                    pointer,
                    " are owned, but this needs them as a whole block, written `-b>`"
                ],
                false => sentence!["this needs the whole block at ", pointer],
            };
            return cx.miss(access, vec![self.likely_bound(pointer)]);
        };
        match (block.bound(), block.header.freed()) {
            (Some(count), _) => Ok((key, count.clone())),
            (None, freed) => {
                let fault =
                    Fault::new(if_freed, sentence!["the block at ", pointer, " was already freed"]);
                Err(history(fault, block, freed.unwrap_or(cx.site())).into())
            }
        }
    }

    /// A bound that takes in the cells known to follow `pointer`.
    fn likely_bound(&self, pointer: &Term) -> Resource {
        let start = pointer.cast(Type::Pointer);
        let cells = self.block(&start.block()).into_iter().flat_map(Block::values);
        let last =
            cells.filter_map(|(offset, _)| offset.term().sub(&start.offset()).as_i128()).max();
        let count = Term::int(last.unwrap_or(0).max(0).saturating_add(1));
        Resource { predicate: "bound", ins: vec![pointer.clone()], outs: vec![count] }
    }

    fn free(&mut self, cx: &mut Context, pointer: &Term) -> Step<()> {
        let (key, count) = self.bound(cx, pointer, Kind::DoubleFree)?;
        let mut rest = self.clone();
        let given_up = self.block(&key).is_some_and(|block| block.kept);
        if !given_up && !self.block(&key).is_some_and(Block::is_whole) {
            let count = cx.enumerate(&count)?.as_i128().unwrap_or(i128::MAX);
            for offset in 0..count {
                let cell = rest.cell(cx, &Term::pointer(&key, &Term::int(offset)), "frees")?;
                rest.take_from(&cell.block, |block| block.set(&cell.offset, None));
            }
        }
        let block = rest.block_mut(&key);
        block.forget_cells();
        block.header = Freeable::Freed(cx.site());
        *self = rest;
        Ok(())
    }

    fn take_freed(&mut self, cx: &mut Context, pointer: &Term) -> Step<()> {
        let key = match self
            .block_at(cx, pointer, |block| block.header.freed().is_some() || block.is_live())?
        {
            Some((key, block)) if block.header.freed().is_some() => key,
            Some(_) => {
                return cx.fail(
                    Kind::InvalidFree,
                    sentence!["the block at ", pointer, " has not been freed"],
                );
            }
            None => {
                let fix =
                    Resource { predicate: "freed", ins: vec![pointer.clone()], outs: Vec::new() };
                return cx.miss(
                    sentence!["this needs to know that the block at ", pointer, " was freed"],
                    vec![fix],
                );
            }
        };
        self.take_from(&key, |block| block.header = Freeable::default());
        Ok(())
    }

    fn add(&mut self, cx: &mut Context, resource: &Resource) -> Step<()> {
        Self::PREDICATES
            .iter()
            .filter(|known| known.name == resource.predicate)
            .try_for_each(|known| self.produce(cx, known.id, &resource.ins, &resource.outs))
    }
}

impl Memory for Cells {
    const NAME: &'static str = "cells";
    type Action = Action;
    type Predicate = Predicate;

    const ACTIONS: &'static [Signature<Action>] = &[
        Signature { id: Action::New, name: "new", ins: 2, outs: 0 },
        Signature { id: Action::Load, name: "load", ins: 1, outs: 0 },
        Signature { id: Action::Store, name: "store", ins: 2, outs: 0 },
        Signature { id: Action::Free, name: "free", ins: 1, outs: 0 },
    ];
    const PREDICATES: &'static [Signature<Predicate>] = &[
        Signature { id: Predicate::Cell, name: "cell", ins: 1, outs: 1 },
        Signature { id: Predicate::Bound, name: "bound", ins: 1, outs: 1 },
        Signature { id: Predicate::Freed, name: "freed", ins: 1, outs: 0 },
    ];

    fn execute(&mut self, cx: &mut Context, action: Action, arguments: &[Term]) -> Step<Term> {
        let pointer = &arguments[0];
        match action {
            Action::Load => return self.cell(cx, pointer, "reads").map(|cell| cell.value),
            Action::New => self.allocate(cx, pointer, &arguments[1])?,
            Action::Free => self.free(cx, pointer)?,
            Action::Store => {
                let value = cx.initialised(&arguments[1])?;
                let cell = self.cell(cx, pointer, "writes")?;
                self.block_mut(&cell.block).set(&cell.offset, Some(value));
            }
        }
        Ok(Term::Null)
    }

    fn execute_borrowing(
        &mut self,
        cx: &mut Context,
        loan: &Cells,
        action: Action,
        arguments: &[Term],
    ) -> Option<Step<Term>> {
        let read = matches!(action, Action::Load).then(|| loan.cell(cx, &arguments[0], "reads"))?;
        (!read.as_ref().is_err_and(Stop::is_miss)).then(|| read.map(|cell| cell.value))
    }

    fn consume(&mut self, cx: &mut Context, predicate: Predicate, ins: &[Term]) -> Step<Vec<Term>> {
        match predicate {
            Predicate::Cell => {
                let cell = self.cell(cx, &ins[0], "takes")?;
                self.take_from(&cell.block, |block| block.set(&cell.offset, None));
                Ok(vec![cell.value])
            }
            Predicate::Bound => {
                let (key, count) = self.bound(cx, &ins[0], Kind::UseAfterFree)?;
                self.take_from(&key, |block| block.header = Freeable::default());
                Ok(vec![count])
            }
            Predicate::Freed => self.take_freed(cx, &ins[0]).map(|()| Vec::new()),
        }
    }

    fn produce(
        &mut self,
        cx: &mut Context,
        predicate: Predicate,
        ins: &[Term],
        outs: &[Term],
    ) -> Step<()> {
        match predicate {
            Predicate::Cell => self.add_cell(cx, &ins[0], &outs[0]),
            Predicate::Bound => self.add_bound(cx, &ins[0], &outs[0]),
            Predicate::Freed => self.add_freed(cx, &ins[0]),
        }
    }

    fn resources(&self) -> Vec<Resource> {
        self.blocks().flat_map(|(key, block)| resources::resources_of(key, block)).collect()
    }

    /// The frame is usually the larger, so the rest is added to it. A block that was allocated
    /// while the frame was away moves whole, as its cells may be too many to list.
    fn compose(&mut self, cx: &mut Context, frame: &Cells) -> Step<()> {
        let rest = std::mem::replace(self, frame.clone());
        for (key, block) in rest.blocks() {
            if block.site.is_some() && self.block(key).is_none() {
                *self.block_mut(key) = block.clone();
            } else {
                resources::resources_of(key, block)
                    .iter()
                    .try_for_each(|resource| self.add(cx, resource))?;
            }
        }
        Ok(())
    }

    fn leaks(&self, cx: &mut Context, roots: Option<&[Term]>) -> Vec<Leak> {
        self.unreached(cx, roots)
    }

    fn forget(&mut self, cx: &mut Context, roots: &[Term]) {
        for key in self.reached(cx, roots.to_vec()) {
            let block = self.block_mut(&key);
            block.forget_cells();
            block.kept = true;
        }
    }

    fn join(&self, other: &Cells, guard: &Term) -> Option<Cells> {
        self.joined(other, guard)
    }

    fn outline(&self, _start: &Cells, _roots: &[Term], most: usize) -> Option<Vec<Term>> {
        self.outlined(most)
    }

    fn draw(&self) -> Vec<DrawnBlock<Term>> {
        let shown =
            self.blocks().filter(|(_, block)| block.header.freed().is_some() || block.is_live());
        let drawn = shown.map(|(key, block)| {
            let title = match (block.header.freed(), block.bound().map(Term::as_i128)) {
                (Some(_), _) => "freed".to_owned(),
                (_, Some(Some(1))) => "1 cell".to_owned(),
                (_, Some(Some(count))) => format!("{count} cells"),
                (_, Some(None)) => "a block".to_owned(),
                (_, None) => "part of a block".to_owned(),
            };
            let cells = resources::resources_of(key, block)
                .into_iter()
                .filter(|cell| cell.predicate == "cell");
            let slots = cells.map(|cell| (cell.ins[0].offset(), cell.outs[0].clone())).collect();
            DrawnBlock { id: key.clone(), title, slots }
        });
        drawn.collect()
    }
}
