//! What is known and owned of one block.

use gillie_engine::{Context, Step, Term};
use gillie_gil::Span;
use smallvec::SmallVec;

use super::contents::Contents;
use super::offsets::{self, ZERO};
use crate::parts::{self, Exclusive, Freeable, Part as _};

/// `PTRDIFF_MAX`: no block is larger.
pub(super) const LARGEST: Term = Term::Int(i64::MAX);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Storage {
    #[default]
    Unknown,
    Heap,
    Stack,
    Static,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum State {
    #[default]
    Writable,
    /// Every procedure may read it, and none owns it.
    Constant,
    /// `serial` orders deaths, so that the oldest can be forgotten.
    Dead { at: Span, serial: u64 },
}

#[derive(Clone, Default)]
pub(super) struct Block {
    /// The ranges that are owned. They are disjoint, and a dead block has none.
    pub parts: SmallVec<[Part; 1]>,
    pub state: State,
    pub storage: Storage,
    pub size: Option<Term>,
    /// Present if the block was allocated on this path.
    pub birth: Option<Birth>,
    /// Whether `heap_block`, the right to free it, is owned.
    pub may_free: bool,
    /// Whether unknown code may hold a pointer to it.
    pub escaped: bool,
    /// Whether it is state of the library, such as `errno`, which no proof owns or knows.
    pub hidden: bool,
}

#[derive(Clone)]
pub(super) struct Birth {
    pub site: Span,
    /// A string, or null.
    pub name: Term,
    pub alignment: u32,
}

/// The bytes from `start` up to `end`, of which there may be none.
#[derive(Clone)]
pub(super) struct Part {
    pub start: Term,
    pub end: Term,
    /// The offset in the block of position 0 of the contents.
    pub origin: Term,
    pub contents: Contents,
}

impl Part {
    pub(super) fn new(start: Term, length: &Term, contents: Contents) -> Part {
        Part { end: start.add(length), origin: start.clone(), start, contents }
    }

    pub(super) fn length(&self) -> Term {
        self.end.sub(&self.start)
    }

    pub(super) fn is_empty(&self) -> Term {
        self.end.less_equal(&self.start)
    }

    /// Where an offset in the block is in the contents.
    pub(super) fn position(&self, offset: &Term) -> Term {
        offset.sub(&self.origin)
    }

    pub(super) fn holds(&self, start: &Term, end: &Term) -> Term {
        self.start.less_equal(start).and(&end.less_equal(&self.end))
    }

    /// Whether it holds the range, going by the look of the terms alone.
    pub(super) fn plainly_holds(&self, start: &Term, end: &Term) -> bool {
        offsets::plainly_ordered(&self.start, start) && offsets::plainly_ordered(end, &self.end)
    }

    pub(super) fn clipped(&self, start: &Term, end: &Term) -> Part {
        Part { start: start.clone(), end: end.clone(), ..self.clone() }
    }

    pub(super) fn moved(self, by: &Term) -> Part {
        let (start, end, origin) = (self.start.add(by), self.end.add(by), self.origin.add(by));
        Part { start, end, origin, contents: self.contents }
    }

    fn avoids(&self, other: &Part) -> Term {
        let plainly = |first: &Part, then: &Part| offsets::plainly_ordered(&first.end, &then.start);
        if plainly(self, other) || plainly(other, self) {
            return Term::Bool(true);
        }
        let apart = self.end.less_equal(&other.start).or(&other.end.less_equal(&self.start));
        apart.or(&self.is_empty()).or(&other.is_empty())
    }

    /// Takes in a part that directly follows it, if both are plain values at known positions.
    fn extend(&mut self, next: &Part) -> bool {
        if self.end != next.start || !self.contents.is_plain() || !next.contents.is_plain() {
            return false;
        }
        let known = |from: &Term, to: &Term| offsets::distance(from, to).map(Term::Int);
        let (Some(_), Some(at), Some(from), Some(length)) = (
            known(&self.start, &self.end),
            known(&self.origin, &next.start),
            known(&next.origin, &next.start),
            known(&next.start, &next.end),
        ) else {
            return false;
        };
        self.contents.copy(&at, &length, &next.contents, &from);
        self.end = next.end.clone();
        true
    }
}

impl Block {
    /// A dead block of which only the storage is known.
    pub(super) fn dead(storage: Storage) -> Block {
        Block { storage, state: State::Dead { at: Span::NONE, serial: 0 }, ..Block::default() }
    }

    pub(super) fn is_dead(&self) -> bool {
        matches!(self.state, State::Dead { .. })
    }

    /// Whether `freed` is owned.
    pub(super) fn is_freed(&self) -> bool {
        self.is_dead() && self.storage == Storage::Heap
    }

    pub(super) fn owns_something(&self) -> bool {
        self.state != State::Constant
            && (self.may_free || self.is_freed() || !self.parts.is_empty())
    }

    pub(super) fn site(&self) -> Span {
        self.birth.as_ref().map_or(Span::NONE, |birth| birth.site)
    }

    /// The position of a concrete range, if the block has one part and that holds it.
    #[inline]
    pub(super) fn concrete_position(&self, offset: i64, length: i64) -> Option<i64> {
        match self.parts.as_slice() {
            [Part { start: Term::Int(start), end: Term::Int(end), origin: Term::Int(0), .. }] => {
                let inside = *start <= offset && offset <= end.wrapping_sub(length);
                (inside && offset < offsets::FAR).then_some(offset)
            }
            _ => None,
        }
    }

    /// What stays true of the block for whoever owns none of it.
    pub(super) fn without_ownership(&self) -> Block {
        let state = if self.is_freed() { State::Writable } else { self.state };
        Block { parts: SmallVec::new(), may_free: false, state, ..self.clone() }
    }

    /// The right to free it, or the knowledge that it was freed.
    fn header(&self) -> Freeable<Exclusive<()>> {
        match self.is_freed() {
            true => Freeable::Freed(Span::NONE),
            false => Freeable::Live(Exclusive(self.may_free.then_some(()))),
        }
    }

    fn has_room_for(&self, part: &Part) -> Term {
        match (&self.size, self.state) {
            (None, State::Writable) => Term::Bool(true),
            (Some(size), State::Writable) => part.end.less_equal(size).or(&part.is_empty()),
            _ => part.is_empty(),
        }
    }

    /// What owning all this says of the block numbered `key`, whatever else is owned.
    pub(super) fn implies(&self, key: &Term) -> Term {
        let exists = key.equals(&ZERO).not();
        let in_a_block = |part: &Part| {
            let bounded = ZERO.less_equal(&part.start).and(&part.end.less_equal(&LARGEST));
            exists.and(&bounded).or(&part.is_empty())
        };
        let mut facts: Vec<Term> = self.parts.iter().map(in_a_block).collect();
        if self.storage != Storage::Unknown {
            facts.push(exists.clone());
        }
        facts.extend(
            self.size.iter().flat_map(|size| [ZERO.less_equal(size), size.less_equal(&LARGEST)]),
        );
        Term::all(facts)
    }

    /// Adds another description of the same block.
    pub(super) fn absorb(&mut self, cx: &mut Context, other: &Block) -> Step<()> {
        if other.storage != Storage::Unknown || !cx.skips_separation(self.parts.len()) {
            cx.assume(&self.is_compatible(other))?;
        }
        if other.state != State::Writable {
            self.state = other.state;
            self.parts = other.parts.clone();
        } else if self.state == State::Writable {
            other.parts.iter().for_each(|part| self.add_part(part.clone()));
        }
        if other.storage != Storage::Unknown {
            self.storage = other.storage;
        }
        self.size = self.size.take().or_else(|| other.size.clone());
        self.birth = self.birth.take().or_else(|| other.birth.clone());
        self.may_free |= other.may_free;
        self.escaped |= other.escaped;
        Ok(())
    }

    pub(super) fn add_part(&mut self, part: Part) {
        if part.start != part.end && !self.parts.iter_mut().rev().any(|held| held.extend(&part)) {
            self.parts.push(part);
        }
    }
}

impl parts::Part for Block {
    fn is_compatible(&self, other: &Block) -> Term {
        let storages = [self.storage, other.storage];
        if self.header().is_compatible(&other.header()) == Term::Bool(false)
            || storages[0] != storages[1] && !storages.contains(&Storage::Unknown)
        {
            return Term::Bool(false);
        }
        let mut facts = Vec::new();
        if let (Some(size), Some(other_size)) = (&self.size, &other.size) {
            facts.push(size.equals(other_size));
        }
        facts.extend(other.parts.iter().map(|part| self.has_room_for(part)));
        facts.extend(self.parts.iter().map(|part| other.has_room_for(part)));
        for part in &self.parts {
            facts.extend(other.parts.iter().map(|other_part| part.avoids(other_part)));
        }
        facts.retain(|fact| *fact != Term::Bool(true));
        Term::all(facts)
    }
}
