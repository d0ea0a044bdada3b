//! Reading from a loan, and lending constants.

use gillie_engine::{Context, Step, Stop, Term};
use gillie_gil::Type;

use super::block::{Part, State};
use super::faults::{Access, Use};
use super::{Action, Blocks};

impl Blocks {
    pub(super) fn with_constants_owned(&self) -> Blocks {
        let mut lendable = self.clone();
        for (key, _) in self.table.select(|block| block.state == State::Constant) {
            lendable.table.entry(&key).state = State::Writable;
        }
        lendable
    }

    /// What a read learns of the loan's memory is not kept, which only makes a later read learn it again.
    pub(super) fn borrowing(
        &mut self,
        cx: &mut Context,
        mut loan: Blocks,
        action: Action,
        arguments: &[Term],
    ) -> Option<Step<Term>> {
        match action {
            Action::Load | Action::LoadBool | Action::LoadBits | Action::Listed => {
                unless_missed(gillie_engine::Memory::execute(&mut loan, cx, action, arguments))
            }
            Action::Copy | Action::Move => {
                let pieces = unless_missed(loan.lent_pieces(cx, &arguments[1], &arguments[2]))?;
                let copy = |pieces: Vec<Part>| self.paste(cx, &arguments[0], &arguments[2], pieces);
                Some(pieces.and_then(copy).map(|()| Term::Null))
            }
            _ => None,
        }
    }

    /// The parts of a range, from position 0.
    fn lent_pieces(&mut self, cx: &mut Context, from: &Term, length: &Term) -> Step<Vec<Part>> {
        let source = range(cx, Use::CopyFrom, from, length)?;
        let Some(place) = self.locate_unless_empty(cx, &source)? else { return Ok(Vec::new()) };
        let pieces = self.table.located(&place.key).pieces(&place.range).into_iter();
        Ok(pieces.map(|piece| piece.moved(&place.range.start.neg())).collect())
    }

    /// Nothing that is owned overlaps a loan, so the source needs no look.
    fn paste(&mut self, cx: &mut Context, to: &Term, length: &Term, pieces: Vec<Part>) -> Step<()> {
        let target = range(cx, Use::Write, to, length)?;
        if let Some(place) = self.locate_unless_empty(cx, &target)? {
            let pieces: Vec<Part> =
                pieces.into_iter().map(|it| it.moved(&place.range.start)).collect();
            self.table.entry(&place.key).overwrite(cx, &place.range, &pieces);
        }
        Ok(())
    }
}

fn range(cx: &mut Context, purpose: Use, pointer: &Term, length: &Term) -> Step<Access> {
    let (pointer, length) = (cx.typed(pointer, Type::Pointer)?, cx.typed(length, Type::Int)?);
    Ok(Access { purpose, pointer, length: cx.simplify(&length) })
}

fn unless_missed<T>(step: Step<T>) -> Option<Step<T>> {
    Some(step).filter(|step| !step.as_ref().is_err_and(Stop::is_miss))
}
