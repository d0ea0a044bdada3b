//! Strings whose length is a symbol, for a scan.
//!
//! `terminated(p; n)` says that the first zero byte from `p` on is the `n`th. It is knowledge, and
//! owns nothing: bytes are still asked for one at a time, and each is then tied to the length. A write
//! to the block ends it, and a copy of the whole string hands it on. In a replay it fills the bytes
//! that nothing else gives with letters.

use gillie_engine::{Context, Step, Term, sentence};
use gillie_gil::{Domain, IntType, Type};
use triomphe::Arc;

use super::Blocks;
use super::block::Part;
use super::cells::Holds;
use super::contents::Contents;
use super::faults::{Access, Use};
use super::offsets::{ZERO, near};
use super::scalar::{BYTE, Stored, width};
use super::signatures::Predicate;

/// A length has this many bits, so that sums of a few fit in an `int`.
const LENGTH_BITS: u8 = 28;
/// The longest string that a replay spells out.
const LONGEST_SPELLED: i64 = 1 << 20;
const LETTER: Term = Term::Int(b'a' as i64);

#[derive(Clone, Default)]
pub(super) struct Strings(Option<Arc<Vec<Terminated>>>);

#[derive(Clone)]
struct Terminated {
    start: Term,
    length: Term,
}

impl Terminated {
    /// What it says of the byte at an offset of its block.
    fn fact(&self, offset: &Term, byte: &Term) -> Term {
        let (index, is_zero) = (offset.sub(&self.start.offset()), byte.equals(&ZERO));
        let is_inside = ZERO.less_equal(&index).and(&index.less_equal(&self.length));
        let agrees = is_zero.ite(&index.equals(&self.length), &index.less(&self.length));
        if index == ZERO { agrees } else { is_inside.implies(&agrees) }
    }
}

impl Strings {
    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    fn in_block(&self, pointer: &Term) -> impl Iterator<Item = &Terminated> {
        let block = pointer.block();
        self.0.iter().flat_map(|all| all.iter()).filter(move |it| it.start.block() == block)
    }

    fn add(&mut self, start: Term, length: Term) {
        Arc::make_mut(self.0.get_or_insert_default()).push(Terminated { start, length });
    }

    pub(super) fn terms(&self) -> impl Iterator<Item = Term> {
        self.0
            .iter()
            .flat_map(|all| all.iter())
            .flat_map(|it| [it.start.clone(), it.length.clone()])
    }

    pub(super) fn forget(&mut self, is_changed: impl Fn(&Term) -> bool) {
        if let Some(all) = &mut self.0 {
            Arc::make_mut(all).retain(|it| !is_changed(&it.start.block()));
        }
    }

    /// The length of what is left of a known string at a pointer.
    fn length_at(&self, cx: &mut Context, pointer: &Term) -> Option<Term> {
        self.in_block(pointer).find_map(|known| {
            let skipped = pointer.offset().sub(&known.start.offset());
            let is_inside = ZERO.less_equal(&skipped).and(&skipped.less_equal(&known.length));
            (skipped == ZERO || cx.proves(&is_inside)).then(|| known.length.sub(&skipped))
        })
    }

    /// Takes note of a write at `to`, which was a copy if it has a source and a size.
    #[cold]
    pub(super) fn note_write(&mut self, cx: &mut Context, to: &Term, copied: Option<[&Term; 2]>) {
        // A replay's strings only say which bytes were made up.
        if !cx.supplies_misses() || to.sort() != Some(Type::Pointer) {
            return;
        }
        let whole = copied.and_then(|[from, size]| {
            self.length_at(cx, from).filter(|length| cx.proves(&length.less(size)))
        });
        let before = self.in_block(to).find(|it| it.start.pointer_add(&it.length) == *to).cloned();
        self.forget(|block| *block == to.block());
        match (before, whole) {
            (Some(before), Some(added)) => self.add(before.start, before.length.add(&added)),
            (None, Some(length)) => self.add(to.clone(), length),
            (_, None) => {}
        }
    }
}

impl Blocks {
    pub(super) fn string_length(&mut self, cx: &mut Context, pointer: &Term) -> Step<Term> {
        let pointer = cx.typed(pointer, Type::Pointer)?;
        if let Some(length) = self.strings.length_at(cx, &pointer) {
            return Ok(length);
        }
        let length = cx.fresh(Domain::Of(Type::Machine(IntType::unsigned(
            LENGTH_BITS.min(self.addresses.word().bits - 2),
        ))));
        let access = sentence!["this measures the string at ", &pointer];
        cx.miss(access, vec![Predicate::Terminated.resource(vec![pointer], vec![length])])
    }

    /// How many bytes of its block follow a pointer, or -1 if the size is the caller's to choose.
    pub(super) fn room(&self, cx: &mut Context, pointer: &Term) -> Step<Term> {
        let pointer = cx.typed(pointer, Type::Pointer)?;
        let size = self.table.get(&pointer.block()).and_then(|block| block.size.as_ref());
        let room = size.map_or(Term::Int(-1), |size| size.sub(&pointer.offset()));
        Ok(room.wrap(self.addresses.word()))
    }

    pub(super) fn give_string(&mut self, cx: &mut Context, start: Term, length: Term) -> Step<()> {
        let known = Terminated { start, length };
        if cx.supplies_misses() {
            cx.assuming("no string is longer than 256 MB");
            self.tie_to_held_bytes(cx, &known)?;
        } else if let Some(length @ 0..=LONGEST_SPELLED) =
            near(&known.length).filter(|_| cx.may_choose())
        {
            (0..=length).try_for_each(|index| {
                let byte = if index < length { LETTER } else { ZERO };
                self.make_up_byte(cx, &known.start.pointer_add(&Term::Int(index)), byte)
            })?;
        } else {
            return cx.unsupported("`terminated` is for scans, and no proof can use it");
        }
        self.strings.add(known.start, known.length);
        Ok(())
    }

    fn tie_to_held_bytes(&self, cx: &mut Context, known: &Terminated) -> Step<()> {
        const MOST_CELLS: usize = 64;
        let Some(block) = self.table.get(&known.start.block()) else { return Ok(()) };
        let end = known.start.offset().add(&known.length);
        block.size.iter().try_for_each(|size| cx.assume(&end.less(size)))?;
        for part in &block.parts {
            for cell in part.contents.cells.all().into_iter().take(MOST_CELLS) {
                if let Holds::Value { ty, value, .. } = &cell.holds
                    && width(*ty) == 1
                    && !value.is_partial()
                {
                    cx.assume(&known.fact(&part.origin.add(&Term::Int(cell.start)), value))?;
                }
            }
        }
        Ok(())
    }

    fn is_held(&mut self, cx: &mut Context, pointer: &Term, length: i64) -> bool {
        let access =
            Access { purpose: Use::Write, pointer: pointer.clone(), length: Term::Int(length) };
        self.locate(cx, &access).is_ok()
    }

    fn make_up_byte(&mut self, cx: &mut Context, pointer: &Term, byte: Term) -> Step<()> {
        if self.load(cx, BYTE, pointer).is_ok() {
            return Ok(());
        }
        if self.is_held(cx, pointer, 1) {
            return self.store(cx, BYTE, pointer, &byte);
        }
        let part = Part::new(pointer.offset(), &Term::Int(1), Contents::holding(BYTE, byte));
        self.table.entry(&pointer.block()).add_part(part);
        Ok(())
    }

    /// Reconciles bytes that are about to be produced with the strings that they may be part of.
    /// `true` if a replay had made them up, so that nothing is left to produce.
    pub(super) fn meet_strings(
        &mut self,
        cx: &mut Context,
        pointer: &Term,
        value: Option<(Stored, &Term)>,
    ) -> Step<bool> {
        if cx.supplies_misses() {
            let byte = value.filter(|(ty, _)| width(*ty) == 1).map(|(_, byte)| byte);
            for (known, byte) in self.strings.in_block(pointer).zip(byte.into_iter().cycle()) {
                cx.assume(&known.fact(&pointer.offset(), byte))?;
            }
            return Ok(false);
        }
        let size = value.map_or(1, |(ty, _)| width(ty));
        if self.strings.in_block(pointer).next().is_none() || !self.is_held(cx, pointer, size) {
            return Ok(false);
        }
        value.map_or(Ok(()), |(ty, value)| self.store(cx, ty, pointer, value)).map(|()| true)
    }
}
