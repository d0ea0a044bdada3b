//! What a round of a loop wrote, and contents that stand for what all its rounds may have written.
//!
//! Contents keep their history: a write at a symbolic position is a layer over what was there. So
//! the writes since an earlier memory are the layers above its ground, and the cells that differ.

use gillie_engine::{Context, Rewrite, Term, Write};
use gillie_gil::{Domain, Type};
use triomphe::Arc;

use super::Blocks;
use super::block::{Block, Part, State};
use super::cells::{Cell, Holds};
use super::contents::{Array, Contents, Ground, Layer, deeper};
use super::join::{has_same_header, is_same_ground};
use super::offsets::{Window, ZERO, near};
use super::scalar::{BYTE, Stored, width};

const MOST_WRITES: usize = 256;

impl Blocks {
    pub(super) fn written_since(&self, earlier: &Blocks) -> Option<Vec<Write>> {
        let (ours, theirs) = (&self.table.numbered, &earlier.table.numbered);
        let mut changed = Vec::new();
        ours.for_each_changed(theirs, &mut |number, block| changed.push((number, block)));
        let mut writes = Vec::new();
        for (number, block) in changed {
            match theirs.get(number) {
                Some(old) if old.is_dead() && block.is_dead() => {}
                Some(old) if has_same_header(block, old) => {
                    let start = Term::pointer(&Term::Int(number.into()), &ZERO);
                    let (new, old) = (&whole(block)?.contents, &whole(old)?.contents);
                    gather(new, old, &start, &mut writes)?;
                }
                None if block.is_dead() => {}
                _ => return None,
            }
        }
        (self.has_only_blocks() && earlier.has_only_blocks()).then_some(writes)
    }

    pub(super) fn rewritten(&mut self, cx: &mut Context, rewrite: &Rewrite) -> Option<()> {
        let (Rewrite::Scalar { at, ty, .. }
        | Rewrite::Range { at, element: ty, .. }
        | Rewrite::Block { at, element: ty }) = rewrite;
        let (key, ty) = (at.block(), Stored::new(*ty, self.addresses.word())?);
        let block = self.table.get(&key).filter(|block| block.state == State::Writable)?;
        let Part { mut contents, end: size, .. } = whole(block)?.clone();
        match rewrite {
            Rewrite::Scalar { value, .. } => contents.store(near(&at.offset())?, ty, value.clone()),
            Rewrite::Range { length, .. } => {
                contents.copy(&at.offset(), length, &any_numbers(cx, ty, length)?, &ZERO)
            }
            Rewrite::Block { .. } => {
                self.is_all_set(&mut cx.clone(), &contents, &size).then_some(())?;
                contents = any_numbers(cx, ty, &size)?;
            }
        }
        self.table.entry(&key).parts[0].contents = contents;
        Some(())
    }

    /// Whether each byte is set, and belongs to no pointer.
    fn is_all_set(&mut self, cx: &mut Context, contents: &Contents, size: &Term) -> bool {
        let at = cx.fresh(Domain::Of(Type::Int));
        if may_hold_pointer(contents)
            || cx.assume(&ZERO.less_equal(&at).and(&at.less(size))).is_err()
        {
            return false;
        }
        let window = Window::between(cx, &ZERO, size, 1);
        let byte = self.reader(cx).read(contents, BYTE, &at, window);
        byte.is_ok_and(|byte| cx.proves(&byte.unset.equals(&ZERO)))
    }
}

/// The one part of a block of a whole program.
fn whole(block: &Block) -> Option<&Part> {
    match block.parts.as_slice() {
        [part] if part.start == ZERO && part.origin == ZERO => Some(part),
        _ => None,
    }
}

/// At least `length` bytes of numbers that nothing is known of.
fn any_numbers(cx: &mut Context, element: Stored, length: &Term) -> Option<Contents> {
    element.machine()?;
    let values = cx.fresh(Domain::Of(Type::List));
    cx.assume(&length.less_equal(&values.len().mul(&Term::Int(width(element))))).ok()?;
    Some(Contents::of(Ground::Array(Arc::new(Array { element, values }))))
}

/// Adds the writes that made `new` of `old`, the earliest first.
fn gather(new: &Contents, old: &Contents, start: &Term, writes: &mut Vec<Write>) -> Option<()> {
    let cells = match &new.ground {
        ground if is_same_ground(ground, &old.ground) => {
            let is_covered = |cell: &&Cell| {
                let over = new.cells.within(cell.start, cell.end).into_iter();
                let bytes = over.map(|it| it.end.min(cell.end) - it.start.max(cell.start));
                bytes.sum::<i64>() == cell.end - cell.start
            };
            // A copy of unset bytes leaves no cell.
            old.cells.unlike(&new.cells).iter().all(is_covered).then_some(())?;
            new.cells.unlike(&old.cells)
        }
        Ground::Layer(layer) if layer.guard == Term::Bool(true) => {
            deeper(|| gather(&layer.under, old, start, writes))?;
            writes.push(of_layer(layer, start));
            new.cells.all().to_vec()
        }
        _ => return None,
    };
    writes.extend(cells.into_iter().map(|cell| of_cell(cell, old, start)));
    (writes.len() <= MOST_WRITES).then_some(())
}

/// The type of the numbers that a cell holds, and the condition for all its bits to be set.
fn numbers_in(cell: &Cell) -> Option<(Stored, Term)> {
    let is_set =
        |value: &Term| value.as_partial().map_or(Term::Bool(true), |it| it.1.equals(&ZERO));
    match &cell.holds {
        Holds::Value { ty, value, .. } => (!ty.is_pointer()).then(|| (*ty, is_set(value))),
        Holds::Fill(byte) => Some((BYTE, is_set(byte))),
        Holds::View(view) => numbers_everywhere_in(&view.contents),
    }
}

fn numbers_everywhere_in(contents: &Contents) -> Option<(Stored, Term)> {
    let ty = match &contents.ground {
        _ if !contents.cells.is_empty() => None,
        Ground::Fill(byte) => (!byte.is_partial()).then_some(BYTE),
        Ground::Array(array) => (!array.element.is_pointer()).then_some(array.element),
        _ => None,
    };
    Some((ty?, Term::Bool(true)))
}

const NO_NUMBERS: (Stored, Term) = (BYTE, Term::Bool(false));

fn of_cell(cell: &Cell, old: &Contents, start: &Term) -> Write {
    let (length, (ty, is_of_numbers)) =
        (cell.end - cell.start, numbers_in(cell).unwrap_or(NO_NUMBERS));
    let scalar = match &cell.holds {
        Holds::Value { ty, skip: 0, value } if length == width(*ty) && !value.is_partial() => {
            let before = old.load(cell.start, *ty).filter(|it| !it.is_partial());
            before.map(|before| (*ty, [before, value.clone()]))
        }
        _ => None,
    };
    Write {
        at: start.pointer_add(&Term::Int(cell.start)),
        length: Term::Int(length),
        ty: scalar.as_ref().map_or(ty, |it| it.0).values,
        is_of_numbers,
        scalar: scalar.map(|it| it.1),
    }
}

fn of_layer(layer: &Layer, start: &Term) -> Write {
    let patch = &layer.patch.contents;
    let in_one_cell = || {
        let (from, length) = (near(&layer.patch.from)?, near(&layer.length)?);
        let cell = patch.cells.last_in(from, from + length)?;
        numbers_in(cell).filter(|_| cell.start <= from && from + length <= cell.end)
    };
    let (ty, is_of_numbers) =
        numbers_everywhere_in(patch).or_else(in_one_cell).unwrap_or(NO_NUMBERS);
    Write {
        at: start.pointer_add(&layer.start),
        length: layer.length.clone(),
        ty: ty.values,
        is_of_numbers,
        scalar: None,
    }
}

fn may_hold_pointer(contents: &Contents) -> bool {
    let in_cell = |cell: &&Cell| match &cell.holds {
        Holds::Value { ty, .. } => ty.is_pointer(),
        Holds::Fill(_) => false,
        Holds::View(view) => may_hold_pointer(&view.contents),
    };
    deeper(|| {
        contents.cells.all().iter().any(in_cell)
            || match &contents.ground {
                Ground::Uninitialised | Ground::Fill(_) => false,
                Ground::Array(array) => array.element.is_pointer(),
                Ground::Layer(layer) => {
                    may_hold_pointer(&layer.patch.contents) || may_hold_pointer(&layer.under)
                }
                _ => true,
            }
    })
}
