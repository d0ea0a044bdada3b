//! Finds the cell or block that a pointer leads to, or says why there is none.

use gillie_engine::{Context, Fault, Resource, Step, Term, sentence};
use gillie_gil::{Domain, Kind, Span, Type};

use super::Cells;
use super::block::{Block, Offset, below};

/// A value that is used as a pointer, and may not be one.
pub(super) struct Address {
    pub(super) value: Term,
    pub(super) is_pointer: Term,
    pub(super) block: Term,
    pub(super) offset: Term,
}

impl Address {
    pub(super) fn of(cx: &mut Context, value: &Term) -> Step<Address> {
        let value = cx.initialised(value)?;
        let pointer = cx.simplify(&value.cast(Type::Pointer));
        let is_pointer = cx.simplify(&value.has_type(Type::Pointer));
        Ok(Address { is_pointer, block: pointer.block(), offset: pointer.offset(), value })
    }

    pub(super) fn leads_into(&self, cx: &mut Context, block: &Term) -> Term {
        self.is_pointer.and(&cx.simplify(&self.block.equals(block)))
    }
}

/// An owned cell.
pub(super) struct Found {
    pub(super) block: Term,
    pub(super) offset: Offset,
    pub(super) value: Term,
}

impl Cells {
    /// The blocks that a target may lead into, each with the condition that it does.
    pub(super) fn candidates(
        &self,
        cx: &mut Context,
        target: &Address,
    ) -> Vec<(Term, &Term, &Block)> {
        let blocks = self.by_number.rivals(&target.block);
        let candidates = blocks.map(|(key, block)| (target.leads_into(cx, key), key, &**block));
        candidates.filter(|(same, ..)| *same != Term::Bool(false)).collect()
    }

    /// `verb` says what is done to the cell, as in "reads".
    pub(super) fn cell(&self, cx: &mut Context, pointer: &Term, verb: &str) -> Step<Found> {
        let target = Address::of(cx, pointer)?;
        let offset = Offset::of(&target.offset);
        if target.is_pointer == Term::Bool(true)
            && let Some(Some(value)) =
                self.block(&target.block).and_then(|block| block.entry(&offset))
        {
            return Ok(Found { block: target.block, offset, value: value.clone() });
        }
        if cx.aliases(&target.value.equals(&Term::Null))? {
            return cx
                .fail(Kind::NullDereference, sentence!["this ", verb, " through a null pointer"]);
        }
        if cx.aliases(&target.is_pointer.not())? {
            return cx.fail(
                Kind::TypeError,
                sentence!["this ", verb, " through ", pointer, ", which is not a pointer"],
            );
        }
        let target = Address::of(cx, pointer)?;
        let candidates = self.candidates(cx, &target);
        if let Some(found) = search(cx, &target, &candidates)? {
            return Ok(found);
        }
        for (same, _, block) in &candidates {
            if let Some(place) = block.header.freed()
                && cx.aliases(same)?
            {
                let message =
                    sentence!["this ", verb, " the cell at ", pointer, ", whose block was freed"];
                return Err(history(Fault::new(Kind::UseAfterFree, message), block, place).into());
            }
            if let Some(bound) = block.bound()
                && holds(cx, same, block, &below(&target.offset, bound).not())?
            {
                let message = sentence![
                    "this ",
                    verb,
                    " cell ",
                    &target.offset,
                    " of a block of size ",
                    bound
                ];
                return Err(
                    history(Fault::new(Kind::OutOfBounds, message), block, Span::NONE).into()
                );
            }
        }
        let fix = Resource {
            predicate: "cell",
            ins: vec![pointer.clone()],
            outs: vec![cx.fresh(Domain::Any)],
        };
        cx.miss(sentence!["this ", verb, " the cell at ", pointer], vec![fix])
    }

    /// The block that starts at `pointer` and that `owns` accepts.
    pub(super) fn block_at(
        &self,
        cx: &mut Context,
        pointer: &Term,
        owns: impl Fn(&Block) -> bool,
    ) -> Step<Option<(Term, &Block)>> {
        let target = Address::of(cx, pointer)?;
        if cx.aliases(&target.is_pointer.not())? {
            return cx.fail(Kind::InvalidFree, sentence![pointer, " is not a pointer to a block"]);
        }
        let target = Address::of(cx, pointer)?;
        let inside = target.offset.equals(&Term::Int(0)).not();
        let refuse = |block: &Block| {
            let message = sentence![
                pointer,
                " points to cell ",
                &target.offset,
                " of its block, not to the start"
            ];
            Err(history(Fault::new(Kind::InvalidFree, message), block, Span::NONE).into())
        };
        let own = self.block(&target.block).filter(|block| owns(block));
        let mut candidates = match own.filter(|_| target.is_pointer == Term::Bool(true)) {
            Some(block) => vec![(Term::Bool(true), &target.block, block)],
            None => self.candidates(cx, &target),
        };
        candidates.sort_by_key(|(same, ..)| *same != Term::Bool(true));
        for (same, key, block) in candidates {
            if owns(block) && cx.aliases(&same)? {
                return if cx.branch(&inside)? {
                    refuse(block)
                } else {
                    Ok(Some((key.clone(), block)))
                };
            }
        }
        if cx.aliases(&inside)? { refuse(&Block::default()) } else { Ok(None) }
    }
}

/// Whether the target leads into the block and `condition` holds. In a block that was allocated
/// on this path that is no guess about aliasing, so every analysis forks on it.
fn holds(cx: &mut Context, same: &Term, block: &Block, condition: &Term) -> Step<bool> {
    match block.site.is_some() && *same == Term::Bool(true) {
        true => cx.branch(condition),
        false => cx.aliases(&same.and(condition)),
    }
}

fn search(
    cx: &mut Context,
    target: &Address,
    candidates: &[(Term, &Term, &Block)],
) -> Step<Option<Found>> {
    let wanted = Offset::of(&target.offset);
    let mut unsettled = Vec::new();
    for (same, key, block) in candidates {
        let alike = block.entry(&wanted).map(|entry| (wanted.clone(), entry));
        for (offset, entry) in alike.into_iter().chain(block.entries(Some(&wanted))) {
            let Some(value) = entry else { continue };
            let here = cx.simplify(&offset.term().equals(&target.offset));
            let found = Found { block: (*key).clone(), offset, value: value.clone() };
            match same.and(&here) {
                Term::Bool(true) => return Ok(Some(found)),
                Term::Bool(false) => {}
                _ => unsettled.push((same, block, here, found)),
            }
        }
        let untouched = Found { block: (*key).clone(), offset: wanted.clone(), value: Term::Null };
        unsettled.push((same, block, block.is_untouched(&wanted), untouched));
    }
    for (same, block, here, found) in unsettled {
        if holds(cx, same, block, &here)? {
            return Ok(Some(found));
        }
    }
    Ok(None)
}

pub(super) fn history(fault: Fault, block: &Block, freed: Span) -> Fault {
    fault
        .with_related(block.site.unwrap_or(Span::NONE), sentence!["the block was allocated here"])
        .with_related(freed, sentence!["it was freed here"])
}
