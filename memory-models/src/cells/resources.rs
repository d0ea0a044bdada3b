//! Adds resources, with all that owning them implies.

use gillie_engine::{Context, Resource, Step, Term};
use gillie_gil::{Span, Type};

use super::Cells;
use super::block::{Block, Offset, below};
use super::lookup::Address;
use crate::parts::{Exclusive, Freeable, Part};

impl Cells {
    /// Assumes that `pointer` is one, and that each block it may lead into meets `compatible`.
    fn claim(
        &self,
        cx: &mut Context,
        pointer: &Term,
        compatible: impl Fn(&Block, &Term) -> Term,
    ) -> Step<Address> {
        cx.assume(&pointer.has_type(Type::Pointer))?;
        let target = Address::of(cx, pointer)?;
        let others = if target.block.is_concrete() { 0 } else { self.by_number.concrete().len() };
        let rivals = match cx.skips_separation(self.by_number.symbolic().len() + others) {
            true => Vec::from_iter(
                self.block(&target.block).map(|own| (Term::Bool(true), &target.block, own)),
            ),
            false => self.candidates(cx, &target),
        };
        for (same, _, block) in rivals {
            let fact = cx.simplify(&same.implies(&compatible(block, &target.offset)));
            cx.assume(&fact)?;
        }
        Ok(target)
    }

    pub(super) fn add_cell(&mut self, cx: &mut Context, pointer: &Term, value: &Term) -> Step<()> {
        let target = self.claim(cx, pointer, |block, offset| {
            let wanted = Offset::of(offset);
            let others = block.entries(Some(&wanted)).filter(|(_, entry)| entry.is_some());
            let taken = Term::any(others.map(|(other, _)| other.term().equals(offset)));
            let clashes =
                block.header.freed().is_some() || block.entry(&wanted).is_some_and(Option::is_some);
            let inside = block.bound().map_or(Term::Bool(true), |bound| below(offset, bound));
            Term::any([Term::Bool(clashes), taken, block.is_untouched(&wanted)]).not().and(&inside)
        })?;
        self.block_mut(&target.block).set(&Offset::of(&target.offset), Some(value.clone()));
        Ok(())
    }

    pub(super) fn add_bound(&mut self, cx: &mut Context, pointer: &Term, count: &Term) -> Step<()> {
        let count = assume_count(cx, count)?;
        assume_start(cx, pointer)?;
        let header = Freeable::Live(Exclusive(Some(count.clone())));
        let target = self.claim(cx, pointer, |block, _| {
            block.header.is_compatible(&header).and(&block.fits_in(&count))
        })?;
        let block = self.block_mut(&target.block);
        block.header = header;
        // The pointer is now known to start its block, and look-ups will go by that.
        block.rename_offsets(|offset| cx.simplify(offset));
        Ok(())
    }

    pub(super) fn add_freed(&mut self, cx: &mut Context, pointer: &Term) -> Step<()> {
        assume_start(cx, pointer)?;
        let header = Freeable::Freed(Span::NONE);
        let target = self.claim(cx, pointer, |block, _| {
            block.header.is_compatible(&header).and(&block.fits_in(&Term::Int(0)))
        })?;
        let block = self.block_mut(&target.block);
        block.forget_cells();
        block.header = header;
        Ok(())
    }
}

fn assume_count(cx: &mut Context, count: &Term) -> Step<Term> {
    let integer = count.cast(Type::Int);
    cx.assume(&count.has_type(Type::Int).and(&Term::Int(0).less_equal(&integer)))?;
    Ok(cx.simplify(&integer))
}

fn assume_start(cx: &mut Context, pointer: &Term) -> Step<()> {
    let at_start = pointer.cast(Type::Pointer).offset().equals(&Term::Int(0));
    cx.assume(&pointer.has_type(Type::Pointer).and(&at_start))
}

/// What is owned of one block. Untouched cells that cannot be listed are left out.
pub(super) fn resources_of(key: &Term, block: &Block) -> Vec<Resource> {
    let resource = |predicate, offset: Term, outs| Resource {
        predicate,
        ins: vec![Term::pointer(key, &offset)],
        outs,
    };
    let mut cells: Vec<_> =
        block.values().map(|(offset, value)| (offset.term(), value.clone())).collect();
    cells.extend(block.untouched().into_iter().flatten().map(|offset| (offset.term(), Term::Null)));
    cells.sort_by_key(|(offset, _)| offset.as_i128());
    let cells = cells.into_iter().map(|(offset, value)| resource("cell", offset, vec![value]));
    let bound =
        block.bound().into_iter().map(|count| resource("bound", Term::Int(0), vec![count.clone()]));
    let freed =
        block.header.freed().into_iter().map(|_| resource("freed", Term::Int(0), Vec::new()));
    cells.chain(bound).chain(freed).collect()
}
