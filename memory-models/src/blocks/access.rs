//! The actions that read and write.

use gillie_engine::{Context, Step, Term};
use gillie_gil::{Domain, IntType, Type};

use super::Blocks;
use super::block::{Block, Part, State};
use super::contents::Contents;
use super::faults::{self, Access, Use, misuse};
use super::locate::Located;
use super::offsets::{Window, ZERO, near};
use super::read::Reader;
use super::scalar::{BYTE, Scalar, Stored, integers, unsigned, width};

/// The value, which may be uninitialised, as one of the type.
#[inline]
fn of_type(cx: &mut Context, value: &Term, ty: Stored) -> Step<Term> {
    match (value, ty.machine()) {
        (Term::Uninit, _) | (Term::Pointer(..), None) => Ok(value.clone()),
        (Term::Int(number), Some(int))
            if int.bits < 128 && int.wrap_small((*number).into()) == (*number).into() =>
        {
            Ok(value.clone())
        }
        _ => match value.as_partial() {
            None => cx.typed(value, ty.values),
            Some((bits, unset)) => {
                let bits =
                    cx.typed(&bits, if ty.is_pointer() { Type::Pointer } else { Type::Int })?;
                Ok(Term::partial(
                    &ty.machine().map_or_else(|| bits.clone(), |int| bits.wrap(int)),
                    &unset,
                ))
            }
        },
    }
}

/// Each value takes a cell, so a longer run would fill the memory in one step.
pub(super) fn refuse_long_run(cx: &Context, values: usize) -> Step<()> {
    const MOST_VALUES: usize = 1 << 23;
    if values <= MOST_VALUES {
        return Ok(());
    }
    let message = format!("this stores more than {MOST_VALUES} values at once, which is the limit");
    cx.fail(gillie_gil::Kind::Bound, gillie_engine::sentence![message])
}

pub(super) fn access(cx: &mut Context, purpose: Use, pointer: &Term, length: Term) -> Step<Access> {
    Ok(Access { purpose, pointer: cx.typed(pointer, Type::Pointer)?, length })
}

impl Blocks {
    /// The type that an argument names.
    #[inline]
    pub(super) fn storable(&self, argument: &Term) -> Step<Stored> {
        let ty = argument.as_type().and_then(|ty| Stored::new(ty, self.addresses.word()));
        ty.ok_or_else(|| {
            misuse("memory holds only pointers, floats and integers of whole bytes").into()
        })
    }

    /// The block and position of a concrete access that lies in a block's only part.
    #[inline]
    fn concrete(&self, pointer: &Term, length: i64) -> Option<(&Block, i64)> {
        let Term::Pointer(number, offset) = pointer else { return None };
        let block = self.table.numbered.get(*number as u32)?;
        Some((block, block.concrete_position(*offset, length)?))
    }

    /// As [`Blocks::concrete`], for writing in place. A proof splits parts instead.
    #[inline]
    fn concrete_mut(
        &mut self,
        cx: &Context,
        pointer: &Term,
        length: i64,
    ) -> Option<(&mut Contents, i64)> {
        let Term::Pointer(number @ 1.., offset) = pointer else { return None };
        if cx.hands_over_resources() {
            return None;
        }
        let block = triomphe::Arc::make_mut(self.table.numbered.slot(*number as u32).as_mut()?);
        let at = block
            .concrete_position(*offset, length)
            .filter(|_| matches!(block.state, State::Writable))?;
        Some((&mut block.parts[0].contents, at))
    }

    pub(super) fn reader<'a>(&'a mut self, cx: &'a mut Context) -> Reader<'a> {
        Reader {
            cx,
            table: &self.table,
            addresses: &mut self.addresses,
            revealed: &self.revealed,
            drawn: Some(&mut self.drawn),
            visits: 0,
        }
    }

    #[inline]
    pub(super) fn load(&mut self, cx: &mut Context, ty: Stored, pointer: &Term) -> Step<Term> {
        let found = self.concrete(pointer, width(ty));
        match found.and_then(|(block, at)| block.parts[0].contents.load(at, ty)) {
            Some(value) => Ok(value),
            None => Ok(self.load_slowly(cx, ty, pointer)?.into_term(integers(ty).bits)),
        }
    }

    fn load_slowly(&mut self, cx: &mut Context, ty: Stored, pointer: &Term) -> Step<Scalar> {
        let access = access(cx, Use::Load(ty), pointer, Term::Int(width(ty)))?;
        if self.is_hidden_from_proof(cx, &access) {
            return Ok(Scalar::set(cx.fresh(Domain::Of(ty.values))));
        }
        let place = self.locate(cx, &access)?;
        if !self.prefixes.is_empty() {
            self.recall_prefixes(cx, &place, width(ty))?;
        }
        self.read(cx, &place, ty)
    }

    pub(super) fn read(&mut self, cx: &mut Context, place: &Located, ty: Stored) -> Step<Scalar> {
        let mut reader = self.reader(cx);
        let block = reader.table.located(&place.key);
        let [index] = *place.range.parts else {
            return reader.read(&joined(&block.pieces(&place.range)), ty, &ZERO, Window::ANY);
        };
        let part = &block.parts[index];
        let at = reader.cx.simplify(&part.position(&place.range.start));
        let window = match at {
            Term::Int(_) => Window::ANY,
            _ => Window::between(
                reader.cx,
                &part.position(&part.start),
                &part.position(&part.end),
                width(ty),
            ),
        };
        reader.read(&part.contents, ty, &at, window)
    }

    #[inline]
    pub(super) fn store(
        &mut self,
        cx: &mut Context,
        ty: Stored,
        pointer: &Term,
        value: &Term,
    ) -> Step<()> {
        let value = of_type(cx, value, ty)?;
        match self.concrete_mut(cx, pointer, width(ty)) {
            Some((contents, at)) => contents.store(at, ty, value),
            None => self.write(cx, pointer, Term::Int(width(ty)), Contents::holding(ty, value))?,
        }
        Ok(())
    }

    /// Writes the first `length` bytes of some contents.
    pub(super) fn write(
        &mut self,
        cx: &mut Context,
        pointer: &Term,
        length: Term,
        contents: Contents,
    ) -> Step<()> {
        if let Some(known @ 1..) = near(&length)
            && let Some((target, at)) = self.concrete_mut(cx, pointer, known)
        {
            target.copy(&Term::Int(at), &length, &contents, &ZERO);
            return Ok(());
        }
        let access = access(cx, Use::Write, pointer, length)?;
        if self.is_hidden_from_proof(cx, &access) {
            return Ok(());
        }
        if let Some(Located { key, mut range }) = self.locate_unless_empty(cx, &access)? {
            if cx.has_all_memory() {
                range.start = cx.simplify(&range.start);
            }
            let piece = Part::new(range.start.clone(), &access.length, contents);
            self.table.entry(&key).overwrite(cx, &range, &[piece]);
        }
        Ok(())
    }

    pub(super) fn store_each(
        &mut self,
        cx: &mut Context,
        ty: Stored,
        pointer: &Term,
        values: &[Term],
    ) -> Step<()> {
        refuse_long_run(cx, values.len())?;
        let (mut contents, mut at) = (Contents::UNINITIALISED, 0);
        let stride =
            if ty.values == Type::Float(gillie_gil::FloatType::F80) { 16 } else { width(ty) };
        for value in values {
            contents.store(at, ty, of_type(cx, value, ty)?);
            at += stride;
        }
        self.write(cx, pointer, Term::Int(at), contents)
    }

    pub(super) fn fill(
        &mut self,
        cx: &mut Context,
        pointer: &Term,
        byte: &Term,
        length: &Term,
    ) -> Step<()> {
        let byte = match byte.as_partial() {
            None => cx.typed(byte, Type::Int)?.wrap(integers(BYTE)),
            Some(_) => of_type(cx, byte, BYTE)?,
        };
        let length = cx.typed(length, Type::Int)?;
        let length = cx.simplify(&length);
        self.write(cx, pointer, length, Contents::filled(byte))
    }

    pub(super) fn copy(
        &mut self,
        cx: &mut Context,
        [to, from, length]: [&Term; 3],
        may_overlap: bool,
    ) -> Step<()> {
        if self.copy_concretely(cx, [to, from, length], may_overlap).is_some() {
            return Ok(());
        }
        let length = cx.typed(length, Type::Int)?;
        let length = cx.simplify(&length);

        let source = access(cx, Use::CopyFrom, from, length.clone())?;
        let target = access(cx, Use::Write, to, length.clone())?;
        let Some(place) = self.locate_unless_empty(cx, &source)? else { return Ok(()) };
        let pieces = self.table.located(&place.key).pieces(&place.range);
        let Some(destination) = self.locate_unless_empty(cx, &target)? else { return Ok(()) };
        let (read, written) = (&place.range, &destination.range);
        // What lies under different keys is disjoint, unless finding the second merged the two.
        let share_a_block = place.key == destination.key || self.table.get(&place.key).is_none();
        if share_a_block && !may_overlap {
            let apart =
                read.end.less_equal(&written.start).or(&written.end.less_equal(&read.start));
            if !cx.branch(&apart)? {
                let [to, from] = [target, source].map(|access| access.simplified(cx).pointer);
                return Err(faults::overlap(
                    &to,
                    &from,
                    &length,
                    self.table.located(&destination.key),
                )
                .into());
            }
        }
        let shift = written.start.sub(&read.start);
        let pieces: Vec<Part> = pieces.into_iter().map(|piece| piece.moved(&shift)).collect();
        self.table.entry(&destination.key).overwrite(cx, written, &pieces);
        Ok(())
    }

    fn copy_concretely(
        &mut self,
        cx: &Context,
        [to, from, length]: [&Term; 3],
        may_overlap: bool,
    ) -> Option<()> {
        let length = near(length).filter(|length| *length > 0)?;
        let ((source, start), (target, at)) =
            (self.concrete(from, length)?, self.concrete(to, length)?);
        if !may_overlap && std::ptr::eq(source, target) && (at - start).abs() < length {
            return None;
        }
        let cells = source.parts[0].contents.cut(
            &Term::Int(start),
            length,
            target.parts[0].contents.ground.byte(),
        );
        self.concrete_mut(cx, to, length)?.0.paste(at, length, cells);
        Some(())
    }

    pub(super) fn load_bits(
        &mut self,
        cx: &mut Context,
        ty: Stored,
        pointer: &Term,
        field: BitField,
    ) -> Step<Term> {
        let Type::Machine(IntType { signed, .. }) = ty.values else {
            return Err(misuse("a bit-field is an integer").into());
        };
        let mut bits = self
            .load_slowly(cx, field.storage(), pointer)?
            .bits(field.low.into(), field.width.into());
        bits.value = bits.value.wrap(IntType { signed, bits: field.width });
        Ok(bits.into_term(field.width))
    }

    pub(super) fn store_bits(
        &mut self,
        cx: &mut Context,
        pointer: &Term,
        field: BitField,
        value: &Term,
    ) -> Step<()> {
        let ty = field.storage();
        let (low, high) = (u32::from(field.low), u32::from(field.low + field.width));
        let new = match value.as_partial() {
            None => Scalar::set(cx.typed(value, Type::Int)?),
            Some(_) => Scalar::new(&of_type(cx, value, ty)?, ty),
        };
        // Asked first, so that a fault is reported as the write that it is.
        let written = access(cx, Use::Write, pointer, Term::Int(width(ty)))?;
        let place = if cx.supplies_misses() {
            self.locate(
                cx,
                &Access {
                    purpose: Use::Load(ty),
                    pointer: written.pointer.clone(),
                    length: written.length,
                },
            )?
        } else {
            self.locate(cx, &written)?
        };
        let old = self.read(cx, &place, ty)?;
        let all = integers(ty).bits;
        let mut whole = new.bits(0, field.width.into());
        if low > 0 {
            whole = old.bits(0, low).below(low, &whole);
        }
        if high < all.into() {
            whole = whole.below(high, &old.bits(high, u32::from(all) - high));
        }
        self.store(cx, ty, pointer, &whole.into_term(all))
    }
}

/// Pieces that follow one another, as one run of bytes from position 0.
pub(super) fn joined(pieces: &[Part]) -> Contents {
    let mut contents = Contents::UNINITIALISED;
    for piece in pieces {
        let at = piece.start.sub(&pieces[0].start);
        contents.copy(&at, &piece.length(), &piece.contents, &piece.position(&piece.start));
    }
    contents
}

/// `width` bits, from bit `low` of a byte.
#[derive(Clone, Copy)]
pub(super) struct BitField {
    low: u8,
    width: u8,
}

impl BitField {
    pub(super) fn new(cx: &Context, low: &Term, width: &Term) -> Step<BitField> {
        match (low, width) {
            (&Term::Int(low @ 0..8), &Term::Int(width @ 1..=128)) if low + width > 128 => {
                cx.unsupported("this bit-field lies in more than 16 bytes")
            }
            (&Term::Int(low @ 0..8), &Term::Int(width @ 1..=128)) => {
                Ok(BitField { low: low as u8, width: width as u8 })
            }
            _ => {
                Err(misuse("a bit-field starts at one of bits 0 to 7, and has from 1 to 128 bits")
                    .into())
            }
        }
    }

    fn storage(self) -> Stored {
        unsigned((self.low + self.width).div_ceil(8).into())
    }
}
