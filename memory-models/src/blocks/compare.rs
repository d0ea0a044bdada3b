//! `memcmp` over a length that is not known, with no fork for each length.
//!
//! Up to a small bound the result is one choice among the bytes. Past it, a symbol stands for the length
//! of the common prefix. That the bytes before it agree is a claim about every position, so it is
//! assumed only where something happens: at the ends, at each write, at other such symbols and at
//! later reads. That leaves too many executions and never too few, and a replay weeds out the rest.

use gillie_engine::{Context, Step, Term};
use gillie_gil::{Domain, IntType, Type};
use triomphe::Arc;

use super::Blocks;
use super::access::{access, joined};
use super::cells::Holds;
use super::contents::{Contents, Ground};
use super::faults::Use;
use super::locate::Located;
use super::offsets::{Window, ZERO};
use super::scalar::{BYTE, Scalar};

const LONGEST_EXACT: i128 = 64;
/// How many of the first positions, and how many others, a claim is assumed at when it is made.
const INSTANCES: (i64, usize) = (8, 64);

#[derive(Clone)]
struct Side {
    key: Term,
    start: Term,
    /// As they were when they were compared, from `from` on.
    contents: Contents,
    from: Term,
}

/// The claim that two ranges have the same first bytes, and that those are set.
#[derive(Clone)]
pub(super) struct Prefix {
    sides: [Side; 2],
    length: Term,
}

pub(super) type Prefixes = Arc<Vec<Prefix>>;

impl Prefix {
    /// The positions in it of some offsets of a block.
    fn positions<'a>(&'a self, key: &'a Term, offset: &'a Term) -> impl Iterator<Item = Term> + 'a {
        self.sides.iter().filter(move |side| side.key == *key).map(|side| offset.sub(&side.start))
    }
}

impl Blocks {
    fn side(&self, place: &Located) -> Side {
        let (block, start) = (self.table.located(&place.key), place.range.start.clone());
        let (contents, from) = match *place.range.parts {
            [only] => (block.parts[only].contents.clone(), block.parts[only].position(&start)),
            _ => (joined(&block.pieces(&place.range)), ZERO),
        };
        Side { key: place.key.clone(), start, contents, from }
    }

    /// The first byte at a position less the second, which is unset if either is.
    fn difference(&mut self, cx: &mut Context, sides: &[Side; 2], at: &Term) -> Step<Scalar> {
        let mut byte = |side: &Side| {
            self.reader(cx).read(&side.contents, BYTE, &side.from.add(at), Window::ANY)
        };
        let (left, right) = (byte(&sides[0])?, byte(&sides[1])?);
        let is_set = left.is_initialised().and(&right.is_initialised());
        Ok(Scalar { value: left.value.sub(&right.value), unset: is_set.ite(&ZERO, &Term::Int(1)) })
    }

    /// What `memcmp` gives. It is partly unset if unset bytes decide it.
    pub(super) fn compare(&mut self, cx: &mut Context, arguments: &[Term]) -> Step<Term> {
        if !cx.has_all_memory() {
            return cx.unsupported("only a run or a test compares whole ranges");
        }
        let length = cx.typed(&arguments[2], Type::Int)?;
        let mut sides = Vec::new();
        for pointer in &arguments[..2] {
            let access = access(cx, Use::CopyFrom, pointer, length.clone())?;
            let Some(place) = self.locate_unless_empty(cx, &access)? else { return Ok(ZERO) };
            sides.push(self.side(&place));
        }
        let sides = [sides[0].clone(), sides[1].clone()];
        let order = match cx.range(&length).1 {
            Some(most @ ..=LONGEST_EXACT) => self.compare_each(cx, &sides, &length, most as i64)?,
            _ => self.compare_by_prefix(cx, sides, &length)?,
        };
        Ok(order.into_term(32))
    }

    fn compare_each(
        &mut self,
        cx: &mut Context,
        sides: &[Side; 2],
        length: &Term,
        most: i64,
    ) -> Step<Scalar> {
        let differences = (0..most).map(|at| self.difference(cx, sides, &Term::Int(at)));
        let mut order = Scalar::set(ZERO);
        for (at, here) in differences.collect::<Step<Vec<_>>>()?.iter().enumerate().rev() {
            let decides = Term::Int(at as i64).less(length).and(&agrees(here).not());
            order = Scalar::choose(&decides, here, &order);
        }
        Ok(order)
    }

    fn compare_by_prefix(
        &mut self,
        cx: &mut Context,
        sides: [Side; 2],
        length: &Term,
    ) -> Step<Scalar> {
        let common = cx.fresh(Domain::Of(Type::Machine(IntType::unsigned(63))));
        let mut positions: Vec<Term> = (0..INSTANCES.0).map(Term::Int).collect();
        positions.push(length.sub(&Term::Int(1)));
        for side in &sides {
            positions.extend(self.landmarks(side));
        }
        let (first, differs) = (self.difference(cx, &sides, &common)?, common.less(length));
        cx.assume(&common.less_equal(length).and(&differs.implies(&agrees(&first).not())))?;
        let prefix = Prefix { sides, length: common };
        for earlier in self.prefixes.clone().iter() {
            for side in &prefix.sides {
                for at in earlier.positions(&side.key, &side.start.add(&prefix.length)) {
                    self.assume_at(cx, earlier, &at)?;
                }
            }
            for side in &earlier.sides {
                positions.extend(prefix.positions(&side.key, &side.start.add(&earlier.length)));
            }
        }
        positions.sort();
        positions.dedup();
        positions.iter().try_for_each(|at| self.assume_at(cx, &prefix, at))?;
        Arc::make_mut(&mut self.prefixes).push(prefix);
        Ok(Scalar::choose(&differs, &first, &Scalar::set(ZERO)))
    }

    /// The positions at which a side was written, or was read as an input.
    fn landmarks(&self, side: &Side) -> Vec<Term> {
        // Each with the position that its own position 0 has in the side.
        let (mut found, mut waiting) = (Vec::new(), vec![(&side.contents, side.from.neg())]);
        while let Some((contents, origin)) = waiting.pop().filter(|_| found.len() < INSTANCES.1) {
            for cell in contents.cells.all().into_iter().take(INSTANCES.1) {
                let last = if matches!(cell.holds, Holds::Value { .. }) {
                    cell.end
                } else {
                    cell.start + 1
                };
                found.extend((cell.start..last).map(|at| origin.add(&Term::Int(at))));
            }
            match &contents.ground {
                Ground::Layer(layer) => {
                    let start = origin.add(&layer.start);
                    found.extend([start.add(&layer.length), start.clone()]);
                    waiting.extend([
                        (&layer.patch.contents, start.sub(&layer.patch.from)),
                        (&layer.under, origin),
                    ]);
                }
                Ground::Arbitrary(source) => {
                    found.extend(self.drawn.positions(source).map(|at| origin.add(at)))
                }
                _ => {}
            }
        }
        found.truncate(INSTANCES.1);
        found
    }

    fn assume_at(&mut self, cx: &mut Context, prefix: &Prefix, at: &Term) -> Step<()> {
        let is_inside = cx.simplify(&ZERO.less_equal(at).and(&at.less(&prefix.length)));
        if is_inside == Term::Bool(false) {
            return Ok(());
        }
        let difference = self.difference(cx, &prefix.sides, at)?;
        cx.assume(&is_inside.implies(&agrees(&difference)))
    }

    /// Assumes what earlier comparisons say of some bytes that are being read.
    pub(super) fn recall_prefixes(
        &mut self,
        cx: &mut Context,
        place: &Located,
        count: i64,
    ) -> Step<()> {
        for prefix in self.prefixes.clone().iter() {
            for first in prefix.positions(&place.key, &place.range.start) {
                (0..count)
                    .try_for_each(|at| self.assume_at(cx, prefix, &first.add(&Term::Int(at))))?;
            }
        }
        Ok(())
    }
}

fn agrees(difference: &Scalar) -> Term {
    difference.value.equals(&ZERO).and(&difference.is_initialised())
}
