//! From a pointer to the owned bytes that it leads to, or to the reason why there are none.

use gillie_engine::{Context, Resource, Step, Term};
use gillie_gil::{Domain, Type};
use smallvec::smallvec;

use super::Blocks;
use super::addresses::FIRST_PAGE;
use super::block::{Block, LARGEST, Part, State};
use super::choices::{choose_among_known, first_that_holds};
use super::contents::Contents;
use super::faults::{Access, Shape, Use};
use super::offsets::{ZERO, is_multiple, near};
use super::ownership::{Cover, Range};
use super::scalar::{BYTE, Stored, type_name, unsigned, width};
use super::signatures::Predicate;

/// An offset from a null pointer below this is taken for a field or an element.
const NEAR_NULL: i64 = 1 << 24;

/// Owned bytes of a block.
pub(super) struct Located {
    pub key: Term,
    pub range: Range,
}

impl Blocks {
    /// The access must be of at least one byte.
    pub(super) fn locate(&mut self, cx: &mut Context, access: &Access) -> Step<Located> {
        match self.locate_in_one_part(cx, access) {
            Some(place) => Ok(place),
            None => self.search(cx, access),
        }
    }

    /// `None` where the access is of no bytes, and so needs none.
    pub(super) fn locate_unless_empty(
        &mut self,
        cx: &mut Context,
        access: &Access,
    ) -> Step<Option<Located>> {
        if cx.simplify(&access.length) == ZERO {
            return Ok(None);
        }
        cx.require(&ZERO.less_equal(&access.length), || {
            super::faults::misuse("this needs a length that is not negative")
        })?;
        match self.locate_in_one_part(cx, access) {
            Some(place) => Ok(Some(place)),
            None if cx.branch(&access.length.equals(&ZERO))? => Ok(None),
            None => self.search(cx, access).map(Some),
        }
    }

    /// Whether the access is to state of the library. A proof may write it, and reads any value.
    pub(super) fn is_hidden_from_proof(&self, cx: &mut Context, access: &Access) -> bool {
        let hidden = self
            .table
            .get(&access.pointer.block())
            .filter(|block| block.hidden && !cx.may_choose());
        hidden.and_then(|block| block.size.as_ref()).is_some_and(|size| {
            let whole = Part::new(ZERO, size, Contents::UNINITIALISED);
            let start = access.pointer.offset();
            cx.proves(&whole.holds(&start, &start.add(&access.length)))
        })
    }

    /// The usual case, which never forks.
    fn locate_in_one_part(&self, cx: &mut Context, access: &Access) -> Option<Located> {
        let key = access.pointer.block();
        let block = self.table.get(&key).filter(|block| permits(block, access))?;
        let start = access.pointer.offset();
        let end = start.add(&access.length);
        let is_exactly = |part: &Part| part.start == start && part.end == end;
        let mut index = (block.parts.iter().rposition(is_exactly))
            .or_else(|| block.parts.iter().rposition(|part| part.plainly_holds(&start, &end)));
        // A scan seldom finds a caller's bytes by reasoning, and it would ask once for each part.
        if index.is_none() && (block.birth.is_some() || !cx.supplies_misses()) {
            index = block.parts.iter().position(|part| cx.proves(&part.holds(&start, &end)));
        }
        Some(Located { key, range: Range { start, end, parts: smallvec![index?] } })
    }

    fn search(&mut self, cx: &mut Context, access: &Access) -> Step<Located> {
        let key = self.identify(cx, &access.pointer.block())?;
        let start = access.pointer.offset();
        let end = start.add(&access.length);
        if key == ZERO {
            return no_block(cx, access, self.addresses.word().bits);
        }
        let unknown = Block::default();
        let block = match self.table.get(&key) {
            Some(block) => block,
            None if !cx.has_all_memory() => &unknown,
            None => {
                let fault = self
                    .dead_blocks
                    .forgotten(&key)
                    .map_or_else(|| access.in_code(), |block| access.after_death(&block));
                return Err(fault.into());
            }
        };
        if block.is_dead() {
            return Err(access.simplified(cx).after_death(block).into());
        }
        let inside =
            ZERO.less_equal(&start).and(&end.less_equal(block.size.as_ref().unwrap_or(&LARGEST)));
        let outside = match (&block.size, cx.supplies_misses()) {
            // The caller of a scanned function chooses the size of its own block.
            (None, true) => cx.simplify(&inside) == Term::Bool(false),
            (Some(_), true) if block.birth.is_none() => !cx.allows(&inside),
            (None, false) => cx.aliases(&inside.not())?,
            (Some(_), _) => !cx.branch(&inside)?,
        };
        if outside {
            let excess = block.size.as_ref().map(|size| end.sub(size));
            return Err(access.simplified(cx).out_of_bounds(block).with_excess(excess).into());
        }
        if !permits(block, access) {
            return Err(access.simplified(cx).read_only(block).into());
        }
        if cx.has_all_memory() {
            if block.parts.is_empty() {
                return cx.unsupported("this uses a variable that no file defines");
            }
            return Ok(Located { key, range: Range { start, end, parts: smallvec![0] } });
        }
        match block.cover(cx, &start, &end)? {
            Cover::Owned(range) => Ok(Located { key, range }),
            // A counterexample to a proof is given no such state, and starts it as a program does.
            Cover::Gap { start, end }
                if block.hidden
                    && cx.may_choose()
                    && !cx.supplies_misses()
                    && !matches!(access.purpose, Use::Take(_)) =>
            {
                let zeros = Part::new(start.clone(), &end.sub(&start), Contents::filled(ZERO));
                self.table.entry(&key).add_part(zeros);
                self.search(cx, access)
            }
            Cover::Gap { start, end } => self.miss(cx, access, &start, &end),
        }
    }

    /// The key under which all that is known of a block now lies. It is 0 for no block.
    pub(super) fn identify(&mut self, cx: &mut Context, block: &Term) -> Step<Term> {
        let mut key = choose_among_known(cx, block)?;
        if !key.is_concrete() && (cx.has_all_memory() || cx.aliases(&ZERO.less_equal(&key))?) {
            key = cx.enumerate(&key)?;
        }
        while key != ZERO && !self.table.foreign.is_empty() {
            let Some(alias) = self.alias_of(cx, &key)? else { break };
            let keep_alias =
                alias.is_concrete() || !key.is_concrete() && self.table.get(&key).is_none();
            let (kept, dropped) = if keep_alias { (alias, key) } else { (key, alias) };
            if let Some(block) = self.table.remove(&dropped) {
                self.table.entry(&kept).absorb(cx, &block)?;
            }
            key = kept;
        }
        Ok(key)
    }

    /// Another key of the same block. One query settles the usual case, where there is none.
    fn alias_of(&self, cx: &mut Context, key: &Term) -> Step<Option<Term>> {
        let others = self.table.foreign.iter().filter(|(other, _)| other != key);
        let mut candidates: Vec<_> =
            others.map(|(other, _)| (other, cx.simplify(&key.equals(other)))).collect();
        candidates.retain(|(_, same)| *same != Term::Bool(false));
        Ok(first_that_holds(cx, &candidates)?.cloned())
    }

    pub(super) fn miss<T>(
        &self,
        cx: &mut Context,
        access: &Access,
        start: &Term,
        end: &Term,
    ) -> Step<T> {
        let pointer = Term::pointer(&access.pointer.block(), start);
        let length = end.sub(start);
        let fix = match access.purpose {
            Use::CopyFrom => self.revealed.request(pointer, length),
            Use::Write | Use::Dispose | Use::Take(Shape::Bytes) => {
                Predicate::Bytes.resource(vec![pointer, length], vec![])
            }
            Use::Take(Shape::Zeros) => Predicate::Zeros.resource(vec![pointer, length], vec![]),
            Use::Load(ty) | Use::Take(Shape::Value(ty)) => match near(&length) {
                Some(length) if length == width(ty) => some_value(cx, ty, pointer),
                Some(length @ 1..=16) => some_value(cx, unsigned(length), pointer),
                _ => some_array(cx, BYTE, pointer, &length),
            },
            Use::Take(Shape::Array(ty)) => {
                let ty = if is_multiple(cx, &length, width(ty)) { ty } else { BYTE };
                some_array(cx, ty, pointer, &length)
            }
        };
        cx.miss(access.at_pointer(), vec![fix])
    }
}

fn permits(block: &Block, access: &Access) -> bool {
    block.state == State::Writable || matches!(access.purpose, Use::Load(_) | Use::CopyFrom)
}

fn no_block<T>(cx: &mut Context, access: &Access, address_bits: u8) -> Step<T> {
    let offset = access.pointer.offset();
    let above = |bound: i64| Term::Int(bound).less_equal(&offset);
    let just_below_zero = Term::int((1 << address_bits) - 1 - i128::from(FIRST_PAGE)).less(&offset);
    if cx.allows(&above(NEAR_NULL).not().or(&just_below_zero)) {
        Err(access.simplified(cx).through_null().into())
    } else if cx.supplies_misses() {
        cx.unsupported("this uses memory at a fixed address")
    } else {
        Err(access.outside_every_block().into())
    }
}

fn some_value(cx: &mut Context, ty: Stored, pointer: Term) -> Resource {
    Predicate::Value.resource(vec![type_name(ty), pointer], vec![cx.fresh(Domain::Of(ty.values))])
}

fn some_array(cx: &mut Context, ty: Stored, pointer: Term, length: &Term) -> Resource {
    let ins = vec![type_name(ty), pointer, length.div(&Term::Int(width(ty)))];
    Predicate::Array.resource(ins, vec![cx.fresh(Domain::Of(Type::List))])
}
