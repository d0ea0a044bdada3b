//! Where the members of a struct or union lie.

use bumpalo::Bump;
use gillie_c_preprocessor::Symbol;
use gillie_gil::Span;

use super::{Target, Type, largest_object};

pub(crate) struct Layout<'a> {
    /// Without the unnamed bit-fields, which are only padding.
    pub fields: &'a [Field<'a>],
    pub size: u64,
    pub align: u64,
}

#[derive(Clone, Copy)]
pub(crate) struct Field<'a> {
    /// `None` for an anonymous struct or union.
    pub name: Option<Symbol>,
    pub ty: Type<'a>,
    pub offset: u64,
    pub align: u64,
    pub bits: Option<Bits>,
    pub span: Span,
}

/// The bits of a bit-field. `start` is below 8, and counts from the field's offset.
#[derive(Clone, Copy)]
pub(crate) struct Bits {
    pub start: u8,
    pub width: u8,
}

/// What attributes and pragmas say about one member.
#[derive(Clone, Copy, Default)]
pub(crate) struct Packing {
    pub packed: bool,
    pub aligned: Option<u64>,
    pub pragma: Option<u64>,
}

/// Places members one after another. Positions count bits.
pub(crate) struct LayoutBuilder<'a> {
    is_union: bool,
    target: Target,
    fields: Vec<Field<'a>>,
    end: u128,
    align: u64,
}

impl<'a> LayoutBuilder<'a> {
    pub fn new(is_union: bool, target: Target) -> Self {
        LayoutBuilder { is_union, target, fields: Vec::new(), end: 0, align: 1 }
    }

    pub fn add(
        &mut self,
        name: Option<Symbol>,
        ty: Type<'a>,
        width: Option<u8>,
        packing: Packing,
        span: Span,
    ) {
        let capped = |align: u64| packing.pragma.map_or(align, |most| align.min(most));
        let round = |position: u128, align: u64| position.next_multiple_of(u128::from(align) * 8);
        // Under the pragma, gcc aligns a record for the type of a bit-field even if it is packed.
        let loose = packing.packed && !(width.is_some() && packing.pragma.is_some());
        let align = capped(packing.aligned.unwrap_or(1).max(if loose { 1 } else { ty.align() }));
        let size = u128::from(ty.size().unwrap_or(0)) * 8;
        let next = if self.is_union { 0 } else { self.end };
        let start = match width {
            None => round(next, align),
            Some(0) => round(next, ty.align().max(packing.aligned.unwrap_or(1))),
            Some(width) => {
                let start = packing.aligned.map_or(next, |aligned| round(next, capped(aligned)));
                let unit = u128::from(ty.align()) * 8;
                let straddles = (start % unit + u128::from(width)).div_ceil(unit) > size / unit;
                let keeps_units = !packing.packed && packing.pragma.is_none();
                if straddles && keeps_units { round(start, ty.align()) } else { start }
            }
        };
        self.end = self.end.max(start + width.map_or(size, u128::from));
        if name.is_some() || width.is_none() {
            self.align = self.align.max(align);
            let bits = width.map(|width| Bits { start: (start % 8) as u8, width });
            self.fields.push(Field { name, ty, offset: (start / 8) as u64, align, bits, span });
        }
    }

    /// `None` if the record is too large.
    pub fn finish(self, aligned: Option<u64>, arena: &'a Bump) -> Option<&'a Layout<'a>> {
        let align = self.align.max(aligned.unwrap_or(1));
        let size = u64::try_from(self.end.div_ceil(8).next_multiple_of(align.into())).ok()?;
        let fields = arena.alloc_slice_copy(&self.fields);
        (size <= largest_object(self.target)).then(|| &*arena.alloc(Layout { fields, size, align }))
    }
}
