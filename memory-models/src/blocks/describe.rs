//! A memory as resources, and as a drawing.
//!
//! Bytes that no core predicate describes, such as half a pointer, are listed as `bytes`. That says
//! less than the memory knows and never more; frames are put back without going through it.

use gillie_engine::{DrawnBlock, Resource, Term, Word};

use super::Blocks;
use super::block::{Block, Part, State, Storage};
use super::cells::{Cell, Holds};
use super::contents::{Array, Contents, Ground};
use super::faults;
use super::offsets::{Stride, ZERO, near};
use super::scalar::{BYTE, Stored, type_name, unsigned, width};
use super::signatures::Predicate;

const MOST_SLOTS: usize = 64;

/// Bytes of one sort, from an offset in their block.
struct Stretch {
    offset: Term,
    length: Term,
    what: What,
}

enum What {
    Value(Stored, Term),
    Array(Stored, Term),
    Zeros,
    Uninitialised,
    Unknown,
}

fn stretches(part: &Part) -> Vec<Stretch> {
    let (from, length) = (part.position(&part.start), part.length());
    let cells = part.contents.cells.all();
    match (near(&from).and(near(&length)), cells.last()) {
        (Some(length), Some(_)) => {
            let cells = part.contents.cut(&from, length, None).into_iter();
            cells.map(|cell| whole_cell(&cell, part.start.add(&Term::Int(cell.start)))).collect()
        }
        (None, Some(last)) if cells.len() <= MOST_SLOTS => {
            let ends = [from, part.position(&part.end)];
            let mut stretches: Vec<_> = part
                .contents
                .cut(&ZERO, last.end, None)
                .iter()
                .map(|cell| cut_cell(cell, &part.origin, &ends))
                .collect();
            let [from, to] = ends.map(|end| at_least(&end, last.end));
            let (ground, length) = (Contents::of(part.contents.ground.clone()), to.sub(&from));
            stretches.push(Stretch {
                offset: part.origin.add(&from),
                what: uniform(&ground, &from, &length),
                length,
            });
            stretches.retain(|stretch| stretch.length != ZERO);
            stretches
        }
        _ => vec![Stretch {
            offset: part.start.clone(),
            what: uniform(&part.contents, &from, &length),
            length,
        }],
    }
}

fn at_least(position: &Term, least: i64) -> Term {
    position.less(&Term::Int(least)).ite(&Term::Int(least), position)
}

fn whole_cell(cell: &Cell, offset: Term) -> Stretch {
    let size = cell.end - cell.start;
    let length = Term::Int(size);
    let what = match &cell.holds {
        Holds::Value { value, .. } if value.is_partial() => What::Unknown,
        Holds::Value { ty, value, .. } if size == width(*ty) => What::Value(*ty, value.clone()),
        Holds::Value { ty, .. } if ty.is_pointer() => What::Unknown,
        Holds::Value { skip, value, .. } => {
            What::Value(unsigned(size), value.bits(8 * u32::from(*skip), 8 * size as u32))
        }
        Holds::Fill(byte) => uniform(&Contents::filled(byte.clone()), &ZERO, &length),
        Holds::View(view) => uniform(&view.contents, &view.from, &length),
    };
    Stretch { offset, length, what }
}

/// So much of a cell as lies between two symbolic positions, which may be none of it.
fn cut_cell(cell: &Cell, origin: &Term, ends: &[Term; 2]) -> Stretch {
    let (start, end) = (Term::Int(cell.start), Term::Int(cell.end));
    let [from, to] = ends.each_ref().map(|at| at.less(&end).ite(&at_least(at, cell.start), &end));
    let whole = whole_cell(cell, origin.add(&from));
    if (&from, &to) == (&start, &end) {
        return whole;
    }
    let (skipped, length) = (from.sub(&start), to.sub(&from));
    let cuts_none = |ty: Stored| ends.iter().all(|at| is_aligned(&at.sub(&start), width(ty)));
    let what = match whole.what {
        What::Value(ty, value) if cuts_none(ty) => {
            What::Array(ty, Term::list(vec![value]).take(&length.div(&Term::Int(width(ty)))))
        }
        What::Value(ty, _) if ty.is_pointer() => What::Unknown,
        What::Value(ty, value) => {
            let bytes = (0..width(ty) as u32).map(|index| value.bits(8 * index, 8)).collect();
            What::Array(BYTE, Term::list(bytes).drop(&skipped).take(&length))
        }
        What::Array(ty, values) if cuts_none(ty) => What::Array(
            ty,
            Array { element: ty, values }.slice(&skipped, &length.div(&Term::Int(width(ty)))),
        ),
        What::Array(..) => What::Unknown,
        uniform => uniform,
    };
    Stretch { offset: whole.offset, length, what }
}

fn is_aligned(term: &Term, unit: i64) -> bool {
    let stride = Stride::of(term);
    stride.step % unit == 0 && stride.first % unit == 0
}

fn uniform(contents: &Contents, from: &Term, length: &Term) -> What {
    match &contents.ground {
        _ if !contents.cells.is_empty() => What::Unknown,
        Ground::Uninitialised => What::Uninitialised,
        Ground::Fill(Term::Int(0)) => What::Zeros,
        Ground::Fill(byte) if byte.as_partial().is_none() => {
            What::Array(BYTE, Term::repeat(byte, length))
        }
        Ground::Array(array)
            if [from, length].iter().all(|term| is_aligned(term, width(array.element))) =>
        {
            What::Array(
                array.element,
                array.slice(from, &length.div(&Term::Int(width(array.element)))),
            )
        }
        _ => What::Unknown,
    }
}

impl Stretch {
    fn resource(self, key: &Term) -> Resource {
        let pointer = Term::pointer(key, &self.offset);
        match self.what {
            What::Value(ty, value) => {
                Predicate::Value.resource(vec![type_name(ty), pointer], vec![value])
            }
            What::Array(ty, values) => {
                let count = self.length.div(&Term::Int(width(ty)));
                Predicate::Array.resource(vec![type_name(ty), pointer, count], vec![values])
            }
            What::Zeros => Predicate::Zeros.resource(vec![pointer, self.length], vec![]),
            What::Uninitialised | What::Unknown => {
                Predicate::Bytes.resource(vec![pointer, self.length], vec![])
            }
        }
    }

    fn slot(self) -> Option<(Term, Term)> {
        let shown = match self.what {
            What::Value(_, value) | What::Array(_, value) => value,
            What::Zeros => ZERO,
            What::Uninitialised => Term::Uninit,
            What::Unknown => return None,
        };
        Some((self.offset, shown))
    }
}

/// The parts, by offset where all are known.
fn ordered(block: &Block) -> impl Iterator<Item = &Part> {
    let mut parts: Vec<&Part> = block.parts.iter().filter(|part| part.start != part.end).collect();
    parts.sort_by_key(|part| part.start.sub(&block.parts[0].start).as_i128().unwrap_or(i128::MAX));
    parts.into_iter()
}

impl Blocks {
    pub(super) fn owned(&self) -> Vec<Resource> {
        let mut resources = Vec::new();
        for (key, block) in self.table.owners() {
            let start = || vec![Term::pointer(&key, &ZERO)];
            resources
                .extend(ordered(block).flat_map(stretches).map(|stretch| stretch.resource(&key)));
            if block.may_free {
                resources.push(
                    Predicate::HeapBlock.resource(start(), block.size.iter().cloned().collect()),
                );
            } else if block.is_freed() {
                resources.push(Predicate::Freed.resource(start(), vec![]));
            }
        }
        resources
    }

    pub(super) fn drawing(&self) -> Vec<DrawnBlock<Term>> {
        let is_untouched = |block: &Block| {
            block
                .parts
                .iter()
                .all(|part| part.contents.cells.is_empty() && part.contents.is_plain())
        };
        let is_of_note = |block: &Block| {
            block.owns_something() && !(block.storage == Storage::Static && is_untouched(block))
        };
        let draw = |(id, block): (Term, &triomphe::Arc<Block>)| {
            let slots = ordered(block)
                .flat_map(stretches)
                .filter_map(Stretch::slot)
                .take(MOST_SLOTS)
                .collect();
            DrawnBlock { id, title: title(block), slots }
        };
        self.table.select(is_of_note).into_iter().map(draw).collect()
    }
}

fn title(block: &Block) -> String {
    let plain =
        Block { size: block.size.clone().filter(Term::is_concrete), ..block.without_ownership() };
    let words = faults::describe(&plain).0.into_iter();
    let text: String = words
        .filter_map(|word| if let Word::Text(text) = word { Some(text) } else { None })
        .collect();
    if matches!(block.state, State::Dead { .. }) { text + ", freed" } else { text }
}
