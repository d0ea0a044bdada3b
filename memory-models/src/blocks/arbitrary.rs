//! Bytes that are inputs, in runs of any length.
//!
//! A run costs nothing until it is read. Each first read draws one input of the type that is read, and
//! the path assumes that it agrees with every earlier read that it may overlap.

use gillie_engine::{Context, Step, Term, UnsetBytes};
use gillie_gil::{IntType, Type};
use imbl::{OrdMap, Vector};
use triomphe::Arc;

use super::Blocks;
use super::contents::{Contents, Ground, Source};
use super::faults::misuse;
use super::offsets::{Stride, Window, ZERO, near};
use super::scalar::{Stored, integers, width};

/// The most bytes that one value has.
const WIDEST: i64 = 16;
/// No object lies below the first address, nor above the second.
const OBJECTS: (i64, i64) = (1 << 27, 1 << 48);

impl Source {
    fn name_of(&self, at: &Term, ty: Stored) -> String {
        let place = [at.clone(), Term::Int(width(ty))];
        let member = self.members.as_items().and_then(|members| {
            let members = members.iter().filter_map(Term::as_items);
            let member = members.into_iter().find(|it| it.len() == 3 && it[..2] == place)?;
            member[2].as_str().map(str::to_owned)
        });
        let whole =
            self.name.as_str().map_or_else(|| format!("block{}", self.serial), str::to_owned);
        let first = at.as_i128().unwrap_or(0);
        match (member, width(ty)) {
            (Some(member), _) => whole + &member,
            (None, 1) => format!("{whole}[byte {first}]"),
            (None, size) => format!("{whole}[bytes {first} to {}]", first + i128::from(size) - 1),
        }
    }
}

#[derive(Clone)]
struct Read {
    at: Term,
    ty: Stored,
    value: Term,
}

impl Read {
    /// So many bytes from one on, as an unsigned integer.
    fn bytes(&self, first: i64, count: i64) -> Term {
        let number = if self.ty.is_pointer() { self.value.offset() } else { self.value.clone() };
        number.bits(8 * first as u32, 8 * count as u32)
    }

    /// That the two have the same bytes wherever they overlap.
    fn agrees_with(&self, cx: &mut Context, earlier: &Read) -> Term {
        let distance = self.at.sub(&earlier.at);
        let (window, stride) = (Window::of(cx, &distance), Stride::of(&distance));
        let overlapping =
            window.low.max(1 - width(self.ty))..=window.high.min(width(earlier.ty) - 1);
        Term::all(overlapping.filter(|gap| stride.meets(*gap, *gap)).map(|gap| {
            let (ours, theirs) = ((-gap).max(0), gap.max(0));
            let count = (width(self.ty) - ours).min(width(earlier.ty) - theirs);
            let same = match gap == 0 && self.ty == earlier.ty {
                true => self.value.equals(&earlier.value),
                false => self.bytes(ours, count).equals(&earlier.bytes(theirs, count)),
            };
            distance.equals(&Term::Int(gap)).implies(&same)
        }))
    }
}

#[derive(Clone, Default)]
struct Reads {
    /// Those at known positions, which do not overlap.
    placed: OrdMap<i64, Read>,
    others: Vector<Read>,
}

impl Reads {
    /// Those that a read at this position may overlap.
    fn around(&self, at: &Term) -> impl Iterator<Item = &Read> {
        let range = near(at).map_or(i64::MIN..=i64::MAX, |at| at - WIDEST..=at + WIDEST);
        self.placed.range(range).map(|(_, read)| read).chain(&self.others)
    }
}

/// What has been read of all runs.
#[derive(Clone, Default)]
pub(super) struct Drawn {
    runs: i64,
    count: u64,
    reads: OrdMap<i64, Reads>,
}

impl Drawn {
    pub(super) fn is_empty(&self) -> bool {
        self.runs == 0
    }

    /// For two that came from one.
    pub(super) fn is_like(&self, other: &Drawn) -> bool {
        (self.runs, self.count) == (other.runs, other.count) && self.reads.ptr_eq(&other.reads)
    }

    /// The positions at which a run has been read.
    pub(super) fn positions(&self, source: &Source) -> impl Iterator<Item = &Term> {
        let reads = self.reads.get(&source.serial).into_iter();
        reads.flat_map(|reads| reads.placed.values().chain(&reads.others)).map(|read| &read.at)
    }

    /// The type and value of an earlier read that plainly overlaps this one, and how far into that
    /// this one starts.
    pub(super) fn overlapping(
        &self,
        source: &Source,
        ty: Stored,
        at: &Term,
    ) -> Option<(Stored, Term, i64)> {
        self.reads.get(&source.serial)?.around(at).find_map(|read| {
            let skip = near(&at.sub(&read.at))
                .filter(|skip| -width(ty) < *skip && *skip < width(read.ty))?;
            Some((read.ty, read.value.clone(), skip))
        })
    }

    pub(super) fn draw(
        &mut self,
        cx: &mut Context,
        source: &Source,
        ty: Stored,
        at: &Term,
    ) -> Step<Term> {
        let values = if ty.is_pointer() { Type::Machine(integers(ty)) } else { ty.values };
        let bytes = UnsetBytes::new(source.serial, at.clone(), values);
        let number = cx.draw_unset(bytes, || source.name_of(at, ty))?;
        let mut read = Read { at: at.clone(), ty, value: number.clone() };
        if ty.is_pointer() {
            cx.assuming("a pointer that was never set leads to no object");
            cx.assume(&number.less(&Term::Int(OBJECTS.0)).or(&Term::Int(OBJECTS.1).less(&number)))?;
            read.value = Term::pointer(&ZERO, &number);
        }
        let reads = self.reads.entry(source.serial).or_default();
        for earlier in reads.around(at) {
            let agree = read.agrees_with(cx, earlier);
            cx.assume(&agree)?;
        }
        let value = read.value.clone();
        match near(at) {
            Some(at) => drop(reads.placed.insert(at, read)),
            None => reads.others.push_back(read),
        }
        self.count += 1;
        Ok(value)
    }
}

impl Blocks {
    /// The next run, which counts only once the step is sure to go on.
    fn next_source(&self, cx: &Context, name: &Term, members: Term) -> Step<Source> {
        if !cx.has_all_memory() {
            return cx.unsupported("memory that was never set is an input only in a run or a test");
        }
        Ok(Source { serial: self.drawn.runs + 1, name: name.clone(), members })
    }

    /// `(pointer, size, name, members)`. A null size stands for the whole of a block that is new.
    pub(super) fn make_arbitrary(&mut self, cx: &mut Context, arguments: &[Term]) -> Step<()> {
        let source = self.next_source(cx, &arguments[2], arguments[3].clone())?;
        let contents = Contents::of(Ground::Arbitrary(Arc::new(source)));
        if arguments[1] == Term::Null {
            let key = cx.typed(&arguments[0], Type::Pointer)?.block();
            if self.table.get(&key).is_none_or(|block| block.parts.len() != 1) {
                return Err(misuse("this needs a block that is new").into());
            }
            self.table.entry(&key).parts[0].contents = contents;
        } else {
            let length = cx.typed(&arguments[1], Type::Int)?;
            self.write(cx, &arguments[0], length, contents)?;
        }
        self.drawn.runs += 1;
        Ok(())
    }

    /// The value of a variable that is in no block.
    pub(super) fn arbitrary_value(
        &mut self,
        cx: &mut Context,
        ty: &Term,
        name: &Term,
    ) -> Step<Term> {
        let is_bool = ty.as_type() == Some(Type::Machine(IntType::unsigned(1)));
        let ty = if is_bool { Stored::BOOL } else { self.storable(ty)? };
        let whole = Term::list(vec![ZERO, Term::Int(width(ty)), Term::string("")]);
        let source = self.next_source(cx, name, Term::list(vec![whole]))?;
        let value = self.drawn.draw(cx, &source, ty, &ZERO)?;
        self.drawn.reads.remove(&source.serial);
        self.drawn.runs += 1;
        Ok(value)
    }
}
