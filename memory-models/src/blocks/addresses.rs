//! Casts between pointers and integers.
//!
//! In an execution a block gets a fixed address when one is first asked for. For all but large
//! blocks it follows from the block's number, so a replay meets the addresses that the search did.
//! In a proof an address is a symbol, so that nothing proved depends on it.

use gillie_engine::{Context, Step, Term, sentence};
use gillie_gil::{Domain, Type};
use imbl::OrdMap;
use rustc_hash::FxHashMap;
use triomphe::Arc;

use super::block::LARGEST;
use super::contents::deeper;
use super::offsets::{Window, ZERO};
use super::scalar::WORD;
use super::signatures::Predicate;
use super::table::Table;

/// No block lies below this, so a small integer is never the address of one.
pub(super) const FIRST_PAGE: i64 = 4096;
/// A scan's caller has its blocks from here up to the slots.
const CALLERS: i64 = 1 << 36;
const SLOTS: i64 = 1 << 40;
const SLOT: i64 = 1 << 21;
const SLOT_CAPACITY: i64 = SLOT / 2;
/// An address this near a block leads to it, so that a stray pointer survives a round trip.
const MARGIN: i64 = SLOT / 8;
/// Large blocks are laid out downwards from here, and those that do not fit upwards from `VAST`.
const LARGE: i64 = 1 << 47;
const VAST: i64 = 1 << 56;

#[derive(Clone, Default, PartialEq)]
pub(super) struct Addresses {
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
    fn holds(self, address: &Term) -> Term {
        let (low, high) =
            (self.base - MARGIN, self.base.saturating_add(self.size).saturating_add(MARGIN));
        Term::Int(low.max(FIRST_PAGE))
            .less_equal(address)
            .and(&address.less_equal(&Term::Int(high)))
    }

    fn pointer(self, address: &Term) -> Term {
        Term::pointer(&Term::Int(self.block), &address.sub(&Term::Int(self.base)))
    }
}

impl Addresses {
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
        let address = base.add(&pointer.offset()).wrap(WORD);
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
            let base = cx.fresh(Domain::Of(Type::Machine(WORD)));
            cx.assume(&base.rem(&Term::Int(alignment.unwrap_or(1))).equals(&ZERO))?;
            self.learn(cx, block, &base)?;
        } else if let Term::Int(number) = block {
            let size = known.and_then(|known| known.size.clone()).unwrap_or(ZERO);
            self.lay_out(cx, *number, &size, alignment.unwrap_or(16))?;
        } else if cx.supplies_misses() {
            let start = Term::pointer(block, &ZERO);
            let fix = Predicate::Address
                .resource(vec![start], vec![cx.fresh(Domain::Of(Type::Machine(WORD)))]);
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
            (CALLERS, Term::Int(SLOTS / 2))
        } else {
            (FIRST_PAGE, LARGEST)
        };
        cx.assume(&Term::Int(low).less_equal(base).and(&base.less_equal(&high)))?;
        match (block, base) {
            (&Term::Int(block), &Term::Int(base)) => {
                self.insert(Region { block, base, size: SLOT_CAPACITY })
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
        let limits = [SLOT_CAPACITY, 1 << 32, 1 << 41, 1 << 58];
        let room = limits.into_iter().find(|limit| cx.proves(&size.less_equal(&Term::Int(*limit))));
        let room = room.unwrap_or(1 << 58);
        let size = size.as_i128().map_or(room, |size| size as i64);
        let step = size.saturating_add(SLOT + alignment);
        let align = |address: i64| (address + alignment - 1) / alignment * alignment;
        let base =
            if room == SLOT_CAPACITY && alignment <= MARGIN / 2 && (1..1 << 31).contains(&block) {
                // Neighbours differ in their low bits too, as tables that hash addresses expect.
                let slot = SLOTS + block * SLOT + if block < 1 << 24 { 0 } else { LARGE };
                align(slot + 2 * MARGIN + block * 48 % (MARGIN / 2))
            } else if step < LARGE / 2 - self.large_bytes {
                self.large_bytes += step;
                align(LARGE - self.large_bytes)
            } else if step < i64::MAX - 2 * VAST - self.vast_bytes {
                self.vast_bytes += step;
                align(VAST + self.vast_bytes - step)
            } else {
                return cx
                    .unsupported("the blocks whose addresses are taken do not fit in 63 bits");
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
        let high = if address.is_concrete() || high < VAST {
            high.saturating_add(MARGIN)
        } else {
            i64::MAX
        };
        let first = self.regions.get_prev(&low).map_or(low, |(base, _)| *base);
        let conditions = self
            .regions
            .range(first..=high.max(first))
            .map(|(_, region)| (*region, region.holds(address)));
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

    /// `address` is an unsigned 64-bit integer.
    pub(super) fn pointer(&mut self, cx: &mut Context, address: &Term) -> Step<Term> {
        let bare = Term::pointer(&ZERO, address);
        let beyond_blocks = address.less(&Term::Int(FIRST_PAGE)).or(&LARGEST.less(address));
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
