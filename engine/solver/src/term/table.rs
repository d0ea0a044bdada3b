//! Tables of constants that are read at a symbolic index.
//!
//! A table is one node, whatever its size. It is evaluated by binary search, a comparison with it
//! is a set of indices, and a mask or a shift of it is another table.

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxBuildHasher;

use super::{Linear, Op, Term};
use crate::numbers::{IntSet, Interval, Number};

/// A shorter table is written as choices.
const FEWEST_ENTRIES: usize = 5;
/// An operation is not pushed into a longer table, as each would copy it.
const LONGEST_MAPPED: usize = 1024;

/// A step function. Its value is the entry whose position is the number of cuts that the index has
/// reached.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Table {
    hash: u64,
    /// Rising, and one fewer than the entries.
    pub cuts: Box<[Number]>,
    /// Neighbours differ.
    pub entries: Box<[i128]>,
}

impl Hash for Table {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.hash);
    }
}

impl Table {
    /// From the entry at the far left, and each later one with its cut. Cuts never decrease.
    fn new(first: i128, later: impl IntoIterator<Item = (Number, i128)>) -> Arc<Table> {
        let (mut cuts, mut entries) = (Vec::new(), vec![first]);
        for (cut, entry) in later {
            if cuts.last() == Some(&cut) {
                cuts.pop();
                entries.pop();
            }
            if entries.last() != Some(&entry) {
                cuts.push(cut);
                entries.push(entry);
            }
        }
        let hash = FxBuildHasher.hash_one((&cuts, &entries));
        Arc::new(Table { hash, cuts: cuts.into(), entries: entries.into() })
    }

    fn position(&self, index: &Number) -> usize {
        self.cuts.partition_point(|cut| cut <= index)
    }

    pub fn at(&self, index: &Number) -> i128 {
        self.entries[self.position(index)]
    }

    /// The positions of the first and the last entry that an index in the interval can choose.
    fn reach(&self, indices: Interval) -> (usize, usize) {
        let position = |index| self.position(&Number::Small(index));
        let first = indices.least().map_or(0, position);
        (first, indices.greatest().map_or(self.cuts.len(), position).max(first))
    }

    fn part(&self, first: usize, last: usize) -> Arc<Table> {
        let later = (first..last).map(|at| (self.cuts[at].clone(), self.entries[at + 1]));
        Table::new(self.entries[first], later)
    }

    fn with_entries(&self, entries: &[i128]) -> Arc<Table> {
        Table::new(entries[0], self.cuts.iter().cloned().zip(entries[1..].iter().copied()))
    }

    pub fn interval(&self, indices: Interval) -> Interval {
        let (first, last) = self.reach(indices);
        let points = self.entries[first..=last].iter().map(|entry| Interval::point(*entry));
        points.reduce(Interval::join).unwrap_or(Interval::ALL)
    }

    /// The indices whose entries pass a test.
    pub fn indices(&self, test: impl Fn(i128) -> bool) -> IntSet {
        let truths: Vec<bool> = self.entries.iter().map(|entry| test(*entry)).collect();
        let changes = self.cuts.iter().zip(truths.windows(2)).filter(|(_, two)| two[0] != two[1]);
        IntSet::from_cuts(truths[0], changes.map(|(cut, _)| cut.clone()))
    }

    /// The same lookup as a choice between the two halves.
    pub fn halves(&self, index: &Term) -> (Term, Term, Term) {
        let middle = self.cuts.len() / 2;
        let is_low = index.within(&IntSet::at_most(&self.cuts[middle].plus(-1)));
        let [low, high] = [self.part(0, middle), self.part(middle + 1, self.cuts.len())];
        (is_low, index.look_up(&low), index.look_up(&high))
    }

    /// The lookup with a function applied to each entry, if that gives integers.
    pub(super) fn map(&self, index: &Term, apply: &dyn Fn(&Term) -> Term) -> Option<Term> {
        let entries = Some(&self.entries).filter(|entries| entries.len() <= LONGEST_MAPPED)?;
        let changed = entries.iter().map(|entry| apply(&Term::int(*entry)).as_i128());
        Some(index.look_up(&self.with_entries(&changed.collect::<Option<Vec<_>>>()?)))
    }
}

impl Term {
    /// The value of the last run that starts at or before this index, or else of the first. Each run
    /// is its start and its value, and the starts rise.
    pub fn table(&self, runs: &[(i64, i128)]) -> Term {
        let Some(((_, first), later)) = runs.split_first() else { return Term::Int(0) };
        let later = later.iter().map(|(start, value)| (Number::Small((*start).into()), *value));
        self.integer().look_up(&Table::new(*first, later))
    }

    pub(crate) fn look_up(&self, table: &Arc<Table>) -> Term {
        if let Some(index) = self.as_number() {
            return Term::int(table.at(&index));
        }
        let (first, last) = table.reach(self.interval());
        if first == last {
            return Term::int(table.entries[first]);
        }
        if last - first < table.cuts.len() {
            return self.look_up(&table.part(first, last));
        }
        if let Op::Sum(_) = self.op() {
            let mut sum = Linear::of(self);
            let factor = sum.common_factor().abs();
            let constant = std::mem::replace(&mut sum.constant, Number::ZERO);
            if !(factor.is(1) && constant.is(0)) {
                let cuts = table.cuts.iter().map(|cut| (cut - &constant).ceiling_quotient(&factor));
                let scaled = Table::new(table.entries[0], cuts.zip(table.entries[1..].to_vec()));
                return sum.divided(&factor).build().look_up(&scaled);
            }
        }
        if let Some(composed) = self.map_table(&|index| index.look_up(table)) {
            return composed;
        }
        if table.entries.len() < FEWEST_ENTRIES {
            let (is_low, low, high) = table.halves(self);
            return is_low.ite(&low, &high);
        }
        Term::raw(Op::Table(table.clone()), [self.clone()])
    }
}
