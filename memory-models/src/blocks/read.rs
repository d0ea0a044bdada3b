//! Reads a scalar of any type at any position of some contents, on one path.

use gillie_engine::{Context, Step, Term, sentence};
use gillie_gil::Domain;
use gillie_gil::Kind;

use super::addresses::Addresses;
use super::arbitrary::Drawn;
use super::cells::{Cell, Holds};
use super::contents::Unread;
use super::contents::{Array, Contents, Ground, Layer, Source, deeper};
use super::offsets::{Stride, Window, ZERO, is_multiple, near};
use super::scalar::{BYTE, Scalar, integers, ones, unsigned, width, zero};
use super::scalar::{Stored, type_name};
use super::signatures::Predicate;
use super::table::Table;
use super::unread::Revealed;

/// How many cells and layers one step may look at.
const MOST_VISITS: u32 = 2_000_000;

pub(super) struct Reader<'a> {
    pub cx: &'a mut Context,
    pub table: &'a Table,
    pub addresses: &'a mut Addresses,
    pub revealed: &'a Revealed,
    /// If absent, bytes that are inputs read as unset.
    pub drawn: Option<&'a mut Drawn>,
    pub visits: u32,
}

/// What a read gives at the positions from `first` up to the next run's.
struct Run {
    first: i64,
    gives: Scalar,
}

impl Reader<'_> {
    /// The result only matters where `at` is in the window.
    pub(super) fn read(
        &mut self,
        contents: &Contents,
        ty: Stored,
        at: &Term,
        window: Window,
    ) -> Step<Scalar> {
        self.visits += 1;
        if self.visits > MOST_VISITS {
            let limit = format!("this access depends on more than {MOST_VISITS} earlier writes");
            return self.cx.fail(Kind::Bound, sentence![limit]);
        }
        deeper(|| match near(at) {
            _ if contents.cells.is_empty() => self.read_ground(&contents.ground, ty, at, window),
            Some(at) => self.read_known(contents, ty, at),
            None => self.read_unknown(contents, ty, at, window),
        })
    }

    fn read_known(&mut self, contents: &Contents, ty: Stored, at: i64) -> Step<Scalar> {
        let end = at + width(ty);
        let cells = contents.cells.within(at, end);
        match cells.as_slice() {
            [] => return self.read_ground(&contents.ground, ty, &Term::Int(at), Window::ANY),
            [cell] if cell.start <= at && end <= cell.end => return self.read_cell(cell, ty, at),
            _ => {}
        }
        if let Some((held, value)) = reunited(&cells, at, end) {
            return self.convert(Scalar::new(value, held), held, ty);
        }
        let (mut whole, mut done) = (Scalar::set(ZERO), at);
        let mut cells = cells.into_iter().peekable();
        while done < end {
            let (next, piece) = match cells.next_if(|cell| cell.start <= done) {
                Some(cell) => {
                    let next = cell.end.min(end);
                    (next, self.read_cell(cell, unsigned(next - done), done)?)
                }
                None => {
                    let next = cells.peek().map_or(end, |cell| cell.start);
                    let piece = unsigned(next - done);
                    (
                        next,
                        self.read_ground(&contents.ground, piece, &Term::Int(done), Window::ANY)?,
                    )
                }
            };
            whole = whole.below(8 * (done - at) as u32, &piece);
            done = next;
        }
        self.convert(whole, unsigned(width(ty)), ty)
    }

    fn read_cell(&mut self, cell: &Cell, ty: Stored, at: i64) -> Step<Scalar> {
        match &cell.holds {
            Holds::Value { ty: held, skip, value } => self.extract(
                Scalar::new(value, *held),
                *held,
                i64::from(*skip) + at - cell.start,
                ty,
            ),
            Holds::Fill(byte) => self.replicate(byte, ty),
            Holds::View(view) => self.read(
                &view.contents,
                ty,
                &view.from.add(&Term::Int(at - cell.start)),
                Window::ANY,
            ),
        }
    }

    /// Splits the positions into runs that each give one term, and chooses among those.
    fn read_unknown(
        &mut self,
        contents: &Contents,
        ty: Stored,
        at: &Term,
        window: Window,
    ) -> Step<Scalar> {
        let (size, stride) = (width(ty), Stride::of(at));
        let window = window.meet(Window::of(self.cx, at));
        let mut runs: Vec<Run> = Vec::new();
        let mut ground = None;
        let mut next = stride.ceiling(window.low);
        let mut cells =
            contents.cells.within(window.low, window.high + size).into_iter().peekable();
        while next <= window.high {
            while cells.next_if(|cell| cell.end <= next).is_some() {}
            let (last, gives) = match cells.peek() {
                Some(cell) if cell.start < next + size => match &cell.holds {
                    _ if next < cell.start || cell.end < next + size => {
                        (next, self.read_known(contents, ty, next)?)
                    }
                    Holds::Value { .. } => (next, self.read_cell(cell, ty, next)?),
                    Holds::Fill(byte) => (cell.end - size, self.replicate(byte, ty)?),
                    Holds::View(view) => {
                        let inner = at.sub(&Term::Int(cell.start)).add(&view.from);
                        let end = view.from.add(&Term::Int(cell.end - cell.start));
                        let window = Window::between(self.cx, &view.from, &end, size);
                        (cell.end - size, self.read(&view.contents, ty, &inner, window)?)
                    }
                },
                later => {
                    let gives = match ground.take() {
                        Some(gives) => gives,
                        None => self.read_ground(&contents.ground, ty, at, window)?,
                    };
                    (
                        later.map_or(window.high, |cell| cell.start - size),
                        ground.insert(gives).clone(),
                    )
                }
            };
            if runs.last().is_none_or(|run| run.gives != gives) {
                runs.push(Run { first: next, gives });
            }
            next = stride.ceiling(last + 1);
        }
        Ok(select(at, &runs, ty))
    }

    fn read_ground(
        &mut self,
        ground: &Ground,
        ty: Stored,
        at: &Term,
        window: Window,
    ) -> Step<Scalar> {
        match ground {
            Ground::Uninitialised => Ok(Scalar::new(&Term::Uninit, ty)),
            Ground::Fill(byte) => self.replicate(byte, ty),
            Ground::Array(array) => self.read_array(array, ty, at),
            Ground::Arbitrary(source) => self.read_arbitrary(source, ty, at),
            Ground::Unread(unread) => self.read_unread(unread, ty, at),
            Ground::Layer(layer) => match self.read_layer(layer, ty, at, window)? {
                Some(whole) => Ok(whole),
                None => self.byte_by_byte(ty, at, |reader, at| {
                    reader.read_ground(ground, BYTE, at, Window::ANY)
                }),
            },
        }
    }

    /// `None` if the read may lie across an edge of the layer's patch.
    fn read_layer(
        &mut self,
        layer: &Layer,
        ty: Stored,
        at: &Term,
        window: Window,
    ) -> Step<Option<Scalar>> {
        let size = width(ty);
        let into = at.sub(&layer.start);
        let beyond = into.sub(&layer.length);
        let mut inside = match near(&layer.length) {
            Some(length) if !Stride::of(&into).meets(0, length - size) => Term::Bool(false),
            Some(length) if length == size => at.equals(&layer.start),
            _ => ZERO.less_equal(&into).and(&beyond.less_equal(&Term::Int(-size))),
        };
        for edge in [&into, &beyond] {
            let across = || Term::Int(-size).less(edge).and(&edge.less(&ZERO));
            if Stride::of(edge).meets(1 - size, -1) && self.cx.allows(&across().and(&layer.guard)) {
                return Ok(None);
            }
        }
        inside = self.cx.simplify(&inside.and(&layer.guard));
        let from = &layer.patch.from;
        let patch = |reader: &mut Self| {
            let window = Window::between(reader.cx, from, &from.add(&layer.length), size);
            let exact = layer.length == Term::Int(size);
            reader.read(
                &layer.patch.contents,
                ty,
                &if exact { from.clone() } else { from.add(&into) },
                window,
            )
        };
        Ok(Some(match inside {
            Term::Bool(true) => patch(self)?,
            Term::Bool(false) => self.read(&layer.under, ty, at, window)?,
            _ => Scalar::choose(&inside, &patch(self)?, &self.read(&layer.under, ty, at, window)?),
        }))
    }

    fn read_array(&mut self, array: &Array, ty: Stored, at: &Term) -> Step<Scalar> {
        let (size, unit) = (width(ty), width(array.element));
        let stride = Stride::of(at);
        let skip = match stride.step % unit {
            0 => Some(stride.first % unit),
            _ => is_multiple(self.cx, at, unit).then_some(0),
        };
        match skip {
            Some(skip) if skip + size <= unit => {
                let element =
                    self.element(array, &at.sub(&Term::Int(skip)).div(&Term::Int(unit)))?;
                self.extract(element, array.element, skip, ty)
            }
            _ if size > 1 => {
                self.byte_by_byte(ty, at, |reader, at| reader.read_array(array, BYTE, at))
            }
            _ => {
                let element = self.element(array, &at.div(&Term::Int(unit)))?;
                let mut runs = Vec::new();
                for first in 0..unit {
                    runs.push(Run {
                        first,
                        gives: self.extract(element.clone(), array.element, first, ty)?,
                    });
                }
                Ok(select(&at.rem(&Term::Int(unit)), &runs, ty))
            }
        }
    }

    fn element(&mut self, array: &Array, index: &Term) -> Step<Scalar> {
        let element = array.values.nth(index);
        let exists = ZERO.less_equal(index).and(&index.less(&array.values.len()));
        let typed = element.has_type(array.element.values);
        let fact = if self.cx.proves(&exists) { typed } else { exists.not().or(&typed) };
        self.cx.assume(&fact)?;
        Ok(Scalar::set(element.cast(array.element.values)))
    }

    pub(super) fn byte_by_byte(
        &mut self,
        ty: Stored,
        at: &Term,
        mut read: impl FnMut(&mut Self, &Term) -> Step<Scalar>,
    ) -> Step<Scalar> {
        let mut whole = Scalar::set(ZERO);
        for index in 0..width(ty) {
            whole = whole.below(8 * index as u32, &read(self, &at.add(&Term::Int(index)))?);
        }
        self.convert(whole, unsigned(width(ty)), ty)
    }

    pub(super) fn replicate(&mut self, byte: &Term, ty: Stored) -> Step<Scalar> {
        let byte = Scalar::new(byte, BYTE);
        let each = ones(integers(ty).bits).div(&Term::Int(255));
        let whole = Scalar { value: byte.value.mul(&each), unset: byte.unset.mul(&each) };
        self.convert(whole, unsigned(width(ty)), ty)
    }

    /// The value of type `wanted` that starts `skip` bytes into one of type `held`.
    pub(super) fn extract(
        &mut self,
        whole: Scalar,
        held: Stored,
        skip: i64,
        wanted: Stored,
    ) -> Step<Scalar> {
        if width(held) == width(wanted) {
            return self.convert(whole, held, wanted);
        }
        let whole = self.convert(whole, held, Stored::integer(integers(held)))?;
        let piece = whole.bits(8 * skip as u32, 8 * width(wanted) as u32);
        self.convert(piece, unsigned(width(wanted)), wanted)
    }

    /// The same bytes as another type of the same size.
    fn convert(&mut self, scalar: Scalar, held: Stored, wanted: Stored) -> Step<Scalar> {
        let value = match (held.machine(), wanted.machine()) {
            (from, to) if from == to => return Ok(scalar),
            (Some(_), Some(to)) => scalar.value.wrap(to),
            (None, Some(to)) => {
                self.addresses.address(self.cx, self.table, &scalar.value)?.wrap(to)
            }
            _ => self.addresses.pointer(self.cx, &scalar.value.wrap(integers(wanted)))?,
        };
        Ok(Scalar { value, unset: scalar.unset })
    }
}

impl Reader<'_> {
    fn read_arbitrary(&mut self, source: &Source, ty: Stored, at: &Term) -> Step<Scalar> {
        let Some(drawn) = self.drawn.as_deref_mut() else {
            return Ok(Scalar::new(&Term::Uninit, ty));
        };
        let at = self.cx.simplify(at);
        match drawn.overlapping(source, ty, &at) {
            None => drawn.draw(self.cx, source, ty, &at).map(Scalar::set),
            Some((held, value, skip)) if skip >= 0 && skip + width(ty) <= width(held) => {
                self.extract(Scalar::set(value), held, skip, ty)
            }
            Some(_) => {
                self.byte_by_byte(ty, &at, |reader, at| reader.read_arbitrary(source, BYTE, at))
            }
        }
    }

    pub(super) fn read_unread(&mut self, unread: &Unread, ty: Stored, at: &Term) -> Step<Scalar> {
        let pointer = unread.pointer.pointer_add(at);
        let known = self.revealed.overlapping(unread.serial, &pointer.offset(), width(ty));
        match known.iter().find(|(known, skip)| *skip >= 0 && skip + width(ty) <= width(known.ty)) {
            Some((known, skip)) => {
                self.extract(Scalar::set(known.value.clone()), known.ty, *skip, ty)
            }
            None if known.is_empty() => {
                let access = sentence!["this reads what was copied from ", &pointer];
                let ins = vec![type_name(ty), pointer, Term::Int(unread.serial)];
                let fix =
                    Predicate::ReadAs.resource(ins, vec![self.cx.fresh(Domain::Of(ty.values))]);
                self.cx.miss(access, vec![fix])
            }
            None => self.byte_by_byte(ty, at, |reader, at| reader.read_unread(unread, BYTE, at)),
        }
    }
}

/// The value whose bytes these cells are, all of them and in order.
fn reunited<'a>(cells: &[&'a Cell], start: i64, end: i64) -> Option<(Stored, &'a Term)> {
    let Holds::Value { ty, value, .. } = &cells.first()?.holds else { return None };
    let in_place = |cell: &&Cell| {
        matches!(&cell.holds, Holds::Value { ty: its_type, skip, value: its_value }
            if its_type == ty && its_value == value && i64::from(*skip) == cell.start - start)
    };
    let covered: i64 = cells.iter().map(|cell| cell.end - cell.start).sum();
    (width(*ty) == end - start && covered == end - start && cells.iter().all(in_place))
        .then_some((*ty, value))
}

/// A balanced tree of comparisons, so that a long table makes a shallow term.
fn select(at: &Term, runs: &[Run], ty: Stored) -> Scalar {
    let constant = |run: &Run| {
        Some(run.first).zip(run.gives.value.as_i128().filter(|_| run.gives.unset == ZERO))
    };
    match runs {
        [] => Scalar::set(zero(ty)),
        [only] => only.gives.clone(),
        _ if let Some(table) = runs.iter().map(constant).collect::<Option<Vec<_>>>() => {
            Scalar::set(at.table(&table))
        }
        _ => {
            let (low, high) = runs.split_at(runs.len() / 2);
            let is_low = at.less(&Term::Int(high[0].first));
            Scalar::choose(&is_low, &select(at, low, ty), &select(at, high, ty))
        }
    }
}
