//! Reads a range of any length as a list of elements.

use gillie_engine::{Step, Term};
use gillie_gil::{Domain, Type};

use super::access::joined;
use super::block::Part;
use super::contents::{Array, Contents, Ground};
use super::offsets::{Stride, Window, ZERO, is_multiple, near};
use super::read::Reader;
use super::scalar::{BYTE, Stored, width, zero};

/// The longest list that is built element by element.
const MOST_ELEMENTS: i64 = 1 << 16;

pub(super) struct Elements {
    pub values: Term,
    /// Whether all of them are.
    pub initialised: Term,
}

impl Elements {
    fn none() -> Elements {
        Elements::of(Term::list(Vec::new()))
    }

    fn of(values: Term) -> Elements {
        Elements { values, initialised: Term::Bool(true) }
    }

    fn then(&self, more: &Elements) -> Elements {
        Elements {
            values: self.values.concat(&more.values),
            initialised: self.initialised.and(&more.initialised),
        }
    }
}

impl Array {
    /// `count` elements from a position at which one starts.
    pub(super) fn slice(&self, from: &Term, count: &Term) -> Term {
        self.values.drop(&from.div(&Term::Int(width(self.element)))).take(count)
    }
}

impl Reader<'_> {
    /// The pieces follow one another, and make up a whole number of elements.
    pub(super) fn read_elements(&mut self, pieces: &[Part], ty: Stored) -> Step<Elements> {
        let (start, unit) = (&pieces[0].start, width(ty));
        let (mut elements, mut cursor) = (Elements::none(), start.clone());
        for piece in pieces {
            let spare = self.remainder(&piece.end.sub(start), unit)?;
            let last_edge = piece.end.sub(&Term::Int(spare));
            // A piece may lie wholly inside an element that has been read.
            if !self.cx.branch(&cursor.less_equal(&last_edge))? {
                continue;
            }
            let (from, length) = (piece.position(&cursor), last_edge.sub(&cursor));
            elements = elements.then(&self.elements(&piece.contents, ty, &from, &length)?);
            cursor = last_edge;
            if spare > 0 {
                let across = self
                    .one_by_one(&joined(pieces), ty, &cursor.sub(start), 1, |_| Term::Bool(true))?;
                (elements, cursor) = (elements.then(&across), cursor.add(&Term::Int(unit)));
            }
        }
        Ok(elements)
    }

    /// What a length leaves when divided by `unit`. It forks if that is not known.
    fn remainder(&mut self, length: &Term, unit: i64) -> Step<i64> {
        let stride = Stride::of(length);
        if stride.step % unit == 0 {
            return Ok(stride.first % unit);
        }
        for spare in 0..unit - 1 {
            if self.cx.branch(&length.rem(&Term::Int(unit)).equals(&Term::Int(spare)))? {
                return Ok(spare);
            }
        }
        Ok(unit - 1)
    }

    pub(super) fn is_zero(&mut self, piece: &Part) -> Step<Term> {
        let (from, length) = (piece.position(&piece.start), piece.length());
        if let Some(length) = near(&length)
            && piece.contents.cut(&from, length, Some(&ZERO)).is_empty()
        {
            return Ok(Term::Bool(true));
        }
        let ty = match &piece.contents.ground {
            Ground::Array(array) if is_multiple(self.cx, &length, width(array.element)) => {
                array.element
            }
            _ => BYTE,
        };
        let found = self.elements(&piece.contents, ty, &from, &length)?;
        let zeros = Term::repeat(&zero(ty), &length.div(&Term::Int(width(ty))));
        Ok(found.initialised.and(&found.values.equals(&zeros)))
    }

    fn elements(
        &mut self,
        contents: &Contents,
        ty: Stored,
        from: &Term,
        length: &Term,
    ) -> Step<Elements> {
        let (from, length) = (self.cx.simplify(from), self.cx.simplify(length));
        if length == ZERO {
            return Ok(Elements::none());
        }
        let unit = Term::Int(width(ty));
        let (count, end) = (length.div(&unit), from.add(&length));
        let reach = Window::between(self.cx, &from, &end, 0);
        let cells_end = contents.cells.last_in(reach.low, reach.high).map(|cell| cell.end);
        if cells_end.is_none()
            && let Some(elements) = self.ground_elements(&contents.ground, ty, &from, &count)?
        {
            return Ok(elements);
        }
        if let Some(count @ 0..=MOST_ELEMENTS) = near(&count) {
            return self.one_by_one(contents, ty, &from, count, |_| Term::Bool(true));
        }
        let stride = Stride::of(&from);
        let first = if stride.step % width(ty) == 0 { stride.first % width(ty) } else { 0 };
        let skipped = from.sub(&Term::Int(first));
        let total = cells_end
            .map(|end| (end - first + width(ty) - 1) / width(ty))
            .filter(|total| *total <= MOST_ELEMENTS);
        let Some(total) = total.filter(|_| is_multiple(self.cx, &skipped, width(ty))) else {
            return self.cx.unsupported(
                "these bytes cannot be described as an array of that type and length",
            );
        };
        // The elements up to the last cell are listed, and those after it are all of the ground.
        let edge = Term::Int(first + total * width(ty));
        let ground = Contents::of(contents.ground.clone());
        if self.cx.branch(&edge.less_equal(&from))? {
            return self.elements(&ground, ty, &from, &length);
        }
        let is_wanted = |at: &Term| from.less_equal(at).and(&at.less(&end));
        let mut listed = self.one_by_one(contents, ty, &Term::Int(first), total, is_wanted)?;
        listed.values = listed.values.drop(&skipped.div(&unit));
        if self.cx.branch(&end.less_equal(&edge))? {
            listed.values = listed.values.take(&count);
            return Ok(listed);
        }
        Ok(listed.then(&self.elements(&ground, ty, &edge, &end.sub(&edge))?))
    }

    fn ground_elements(
        &mut self,
        ground: &Ground,
        ty: Stored,
        from: &Term,
        count: &Term,
    ) -> Step<Option<Elements>> {
        if let Some(byte) = ground.byte() {
            let each = self.replicate(byte, ty)?;
            let initialised = each.is_initialised().or(&count.equals(&ZERO));
            return Ok(Some(Elements { values: Term::repeat(&each.value, count), initialised }));
        }
        let Ground::Array(array) = ground else { return Ok(None) };
        if array.element == ty && is_multiple(self.cx, from, width(ty)) {
            return Ok(Some(Elements::of(array.slice(from, count))));
        }
        if near(count).is_some_and(|count| count <= MOST_ELEMENTS) {
            return Ok(None);
        }
        // Read as another type, the elements are still initialised, but their values are lost.
        let values = self.cx.fresh(Domain::Of(Type::List));
        self.cx.assume(&values.len().equals(count).and(&values.all_of_type(ty.values)))?;
        Ok(Some(Elements::of(values)))
    }

    fn one_by_one(
        &mut self,
        contents: &Contents,
        ty: Stored,
        from: &Term,
        count: i64,
        is_wanted: impl Fn(&Term) -> Term,
    ) -> Step<Elements> {
        let (mut values, mut initialised) = (Vec::new(), Vec::new());
        for index in 0..count {
            let at = from.add(&Term::Int(index * width(ty)));
            let element = self.read(contents, ty, &at, Window::ANY)?;
            initialised.push(element.is_initialised().or(&is_wanted(&at).not()));
            values.push(element.value);
        }
        Ok(Elements { values: Term::list(values), initialised: Term::all(initialised) })
    }
}
