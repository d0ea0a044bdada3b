//! Casts between pointers and integers.
//!
//! In an execution a block gets a fixed address when one is first asked for. For all but large
//! blocks it follows from the block's number, so a replay meets the addresses that the search did.
//! In a proof an address is a symbol, so that nothing proved depends on it.

use gillie_engine::{Context, Step, Term, sentence};
use gillie_gil::{Domain, IntType, Type};
use imbl::OrdMap;
use rustc_hash::FxHashMap;
use triomphe::Arc;

use super::block::LARGEST;
use super::contents::deeper;
use super::offsets::{Window, ZERO};
use super::signatures::Predicate;
use super::table::Table;

/// No block lies below this, so a small integer is never the address of one.
pub(super) const FIRST_PAGE: i64 = 4096;

/// Where blocks go among the addresses of one width.
struct Map {
    /// A scan's caller has its blocks from here up to half of `slots`.
    callers: i64,
    /// Each block with a number below `slot_count` has a place of its own from here on.
    slots: i64,
    slot_size: i64,
    slot_count: i64,
    /// Large blocks are laid out downwards from here, in so much room.
    large: (i64, i64),
    /// Those that do not fit go upwards from here, in so much room.
    vast: (i64, i64),
    /// The amounts of room that a block of unknown size may be given, beyond a slot's.
    rooms: [i64; 3],
}

const WIDE: Map = Map {
    callers: 1 << 36,
    slots: 1 << 40,
    slot_size: 1 << 21,
    slot_count: 1 << 31,
    large: (1 << 47, 1 << 46),
    vast: (1 << 56, i64::MAX - (2 << 56)),
    rooms: [1 << 32, 1 << 41, 1 << 58],
};

const NARROW: Map = Map {
    callers: 1 << 24,
    slots: 1 << 27,
    slot_size: 1 << 13,
    slot_count: 1 << 16,
    large: (0x7000_0000, 0x4000_0000),
    vast: (0x7001_0000, 0x8f00_0000),
    rooms: [1 << 20, 1 << 26, 1 << 31],
};

impl Map {
    fn slot_capacity(&self) -> i64 {
        self.slot_size / 2
    }

    /// An address this near a block leads to it, so that a stray pointer survives a round trip.
    fn margin(&self) -> i64 {
        self.slot_size / 8
    }
}

#[derive(Clone, Default, PartialEq)]
pub(super) struct Addresses {
    /// Whether an address has 32 bits, and not 64.
    is_narrow: bool,
    bases: OrdMap<i64, i64>,
    /// By base.
    regions: OrdMap<i64, Region>,
    large_bytes: i64,
    vast_bytes: i64,
    /// Blocks whose number or address is symbolic, with their addresses.
    symbolic: Arc<Vec<(Term, Term)>>,
    /// Symbolic addresses, with the pointers that they were cast from or to.
    casts: Arc<Vec<(Term, Term)>>,
}

#[derive(Clone, Copy, PartialEq)]
struct Region {
    block: i64,
    base: i64,
    size: i64,
}

impl Region {
    fn holds(self, address: &Term, margin: i64) -> Term {
        let (low, high) =
            (self.base - margin, self.base.saturating_add(self.size).saturating_add(margin));
        Term::Int(low.max(FIRST_PAGE))
            .less_equal(address)
            .and(&address.less_equal(&Term::Int(high)))
    }

    fn pointer(self, address: &Term) -> Term {
        Term::pointer(&Term::Int(self.block), &address.sub(&Term::Int(self.base)))
    }
}

impl Addresses {
    pub(super) fn narrow() -> Addresses {
        Addresses { is_narrow: true, ..Addresses::default() }
    }

    /// The type of an address.
    #[inline]
    pub(super) fn word(&self) -> IntType {
        IntType::unsigned(if self.is_narrow { 32 } else { 64 })
    }

    fn map(&self) -> &'static Map {
        if self.is_narrow { &NARROW } else { &WIDE }
    }

    /// No block starts above this.
    fn highest(&self) -> Term {
        if self.is_narrow { Term::Int((1 << 32) - FIRST_PAGE - 1) } else { LARGEST }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.regions.is_empty()
    }

    pub(super) fn address(
        &mut self,
        cx: &mut Context,
        table: &Table,
        pointer: &Term,
    ) -> Step<Term> {
        if let Some((address, _)) = self.casts.iter().find(|(_, known)| known == pointer) {
            return Ok(address.clone());
        }
        let block = cx.simplify(&pointer.block());
        let base = self.base(cx, table, &block, &mut FxHashMap::default())?;
        let address = base.add(&pointer.offset()).wrap(self.word());
        if !cx.has_all_memory() && !address.is_concrete() {
            Arc::make_mut(&mut self.casts).push((address.clone(), pointer.clone()));
        }
        Ok(address)
    }

    fn base(
        &mut self,
        cx: &mut Context,
        table: &Table,
        block: &Term,
        seen: &mut FxHashMap<Term, Term>,
    ) -> Step<Term> {
        if let Some(base) = self.known_base(block).or_else(|| seen.get(block).cloned()) {
            return Ok(base);
        }
        if let Some((condition, then, otherwise)) = block.as_ite() {
            let mut side = |block: &Term| deeper(|| self.base(cx, table, block, seen));
            let base = condition.ite(&side(&then)?, &side(&otherwise)?);
            seen.insert(block.clone(), base.clone());
            return Ok(base);
        }
        let known = table.get(block);
        let alignment =
            known.and_then(|known| known.birth.as_ref()).map(|birth| i64::from(birth.alignment));
        if !cx.may_choose() {
            let base = cx.fresh(Domain::Of(Type::Machine(self.word())));
            cx.assume(&base.rem(&Term::Int(alignment.unwrap_or(1))).equals(&ZERO))?;
            self.learn(cx, block, &base)?;
        } else if let Term::Int(number) = block {
            let size = known.and_then(|known| known.size.clone()).unwrap_or(ZERO);
            self.lay_out(cx, *number, &size, alignment.unwrap_or(16))?;
        } else if cx.supplies_misses() {
            let start = Term::pointer(block, &ZERO);
            let fix = Predicate::Address
                .resource(vec![start], vec![cx.fresh(Domain::Of(Type::Machine(self.word())))]);
            return cx.miss(sentence!["this takes the address of a block"], vec![fix]);
        } else {
            let number = cx.enumerate(block)?;
            return self.base(cx, table, &number, seen);
        }
        Ok(self.known_base(block).unwrap_or(ZERO))
    }

    /// The address of offset 0, which is 0 where there is no block.
    pub(super) fn known_base(&self, block: &Term) -> Option<Term> {
        let fixed = match block {
            Term::Int(0) => return Some(ZERO),
            Term::Int(number) => self.bases.get(number).copied().map(Term::Int),
            _ => None,
        };
        let symbolic = || self.symbolic.iter().find(|(known, _)| known == block);
        fixed.or_else(|| symbolic().map(|(_, base)| block.equals(&ZERO).ite(&ZERO, base)))
    }

    pub(super) fn learn(&mut self, cx: &mut Context, block: &Term, base: &Term) -> Step<()> {
        if let Some(known) = self.known_base(block) {
            return cx.assume(&block.equals(&ZERO).or(&known.equals(base)));
        }
        let (low, high) = if cx.supplies_misses() {
            (self.map().callers, Term::Int(self.map().slots / 2))
        } else {
            (FIRST_PAGE, self.highest())
        };
        cx.assume(&Term::Int(low).less_equal(base).and(&base.less_equal(&high)))?;
        match (block, base) {
            (&Term::Int(block), &Term::Int(base)) => {
                self.insert(Region { block, base, size: self.map().slot_capacity() })
            }
            _ => Arc::make_mut(&mut self.symbolic).push((block.clone(), base.clone())),
        }
        Ok(())
    }

    fn insert(&mut self, region: Region) {
        self.bases.insert(region.block, region.base);
        self.regions.insert(region.base, region);
    }

    fn lay_out(&mut self, cx: &mut Context, block: i64, size: &Term, alignment: i64) -> Step<()> {
        let map = self.map();
        let (capacity, margin) = (map.slot_capacity(), map.margin());
        let mut limits = std::iter::once(capacity).chain(map.rooms);
        let room = limits.find(|limit| cx.proves(&size.less_equal(&Term::Int(*limit))));
        let room = room.unwrap_or(map.rooms[2]);
        let size = size.as_i128().map_or(room, |size| size as i64);
        let step = size.saturating_add(map.slot_size + alignment);
        let align = |address: i64| (address + alignment - 1) / alignment * alignment;
        let base = if room == capacity
            && alignment <= margin / 2
            && (1..map.slot_count).contains(&block)
        {
            // Neighbours differ in their low bits too, as tables that hash addresses expect.
            let slot =
                map.slots + block * map.slot_size + if block < 1 << 24 { 0 } else { map.large.0 };
            align(slot + 2 * margin + block * 48 % (margin / 2))
        } else if step < map.large.1 - self.large_bytes {
            self.large_bytes += step;
            align(map.large.0 - self.large_bytes)
        } else if step < map.vast.1 - self.vast_bytes {
            self.vast_bytes += step;
            align(map.vast.0 + self.vast_bytes - step)
        } else {
            return cx.unsupported(
                "the blocks whose addresses are taken do not fit in the address space",
            );
        };
        cx.assuming("nothing depends on which addresses objects are given");
        self.insert(Region { block, base, size });
        Ok(())
    }

    /// The laid-out blocks that an address may be in, each with the condition.
    fn candidates(&self, cx: &mut Context, address: &Term) -> Vec<(Region, Term)> {
        let Window { low, high } = match address {
            Term::Int(address) => Window { low: *address, high: *address },
            _ if self.regions.is_empty() => return Vec::new(),
            _ => Window::of(cx, address),
        };
        let high = if address.is_concrete() || high < self.map().vast.0 {
            high.saturating_add(self.map().margin())
        } else {
            i64::MAX
        };
        let first = self.regions.get_prev(&low).map_or(low, |(base, _)| *base);
        let conditions = self
            .regions
            .range(first..=high.max(first))
            .map(|(_, region)| (*region, region.holds(address, self.map().margin())));
        conditions.filter(|(_, holds)| *holds != Term::Bool(false)).collect()
    }

    /// The blocks that an integer may be an address in, each with the condition.
    pub(super) fn blocks_at(&self, cx: &mut Context, address: &Term) -> Vec<(Term, Term)> {
        let candidates = self.candidates(cx, address).into_iter();
        candidates
            .filter(|(_, holds)| cx.allows(holds))
            .map(|(region, holds)| (Term::Int(region.block), holds))
            .collect()
    }

    /// `address` is of the type [`Addresses::word`].
    pub(super) fn pointer(&mut self, cx: &mut Context, address: &Term) -> Step<Term> {
        let bare = Term::pointer(&ZERO, address);
        let beyond_blocks = address.less(&Term::Int(FIRST_PAGE)).or(&self.highest().less(address));
        if beyond_blocks == Term::Bool(true) {
            return Ok(bare);
        }
        let mut candidates = self.candidates(cx, address);
        if cx.may_choose() && (address.is_concrete() || !cx.supplies_misses()) {
            if candidates.len() > 1
                && !cx.allows(&Term::any(candidates.iter().map(|(_, holds)| holds.clone())))
            {
                candidates.clear();
            }
            let choose = |rest: Term, (region, holds): (Region, Term)| {
                cx.simplify(&holds).ite(&region.pointer(address), &rest)
            };
            return Ok(candidates.into_iter().rev().fold(bare, choose));
        }
        if let Some((_, pointer)) = self.casts.iter().find(|(known, _)| known == address) {
            return Ok(pointer.clone());
        }
        if let Some((region, _)) = candidates.iter().find(|(_, holds)| cx.proves(holds)) {
            return Ok(region.pointer(address));
        }
        if let Some((_, pointer)) =
            self.casts.iter().find(|(known, _)| cx.proves(&known.equals(address)))
        {
            return Ok(pointer.clone());
        }
        let pointer = match self.sole_source(address).filter(|_| cx.supplies_misses()) {
            Some((block, base)) => Term::pointer(&block, &address.sub(&base)),
            None => {
                let pointer = cx.fresh(Domain::Of(Type::Pointer));
                let is_bare = pointer.block().equals(&ZERO).or(&beyond_blocks);
                cx.assume(&is_bare.not().or(&pointer.equals(&bare)))?;
                pointer
            }
        };
        Arc::make_mut(&mut self.casts).push((address.clone(), pointer.clone()));
        Ok(pointer)
    }

    /// The one block whose symbolic address an integer was computed from, with that address.
    fn sole_source(&self, address: &Term) -> Option<(Term, Term)> {
        let used: Vec<_> = address.variables().collect();
        let is_used = |base: &Term| base.variables().any(|variable| used.contains(&variable));
        let mut sources = self.symbolic.iter().filter(|(_, base)| is_used(base));
        let (block, _) = sources.next().filter(|_| sources.next().is_none())?;
        Some((block.clone(), self.known_base(block)?))
    }

    /// Takes in what a frame knew.
    pub(super) fn absorb(&mut self, cx: &mut Context, frame: &Addresses) -> Step<()> {
        for region in frame.regions.values() {
            if !self.bases.contains_key(&region.block) {
                self.insert(*region);
            }
        }
        frame.symbolic.iter().try_for_each(|(block, base)| self.learn(cx, block, base))
    }
}
