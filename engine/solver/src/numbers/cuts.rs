//! A rising sequence of integers, which is how a set of intervals is stored.
//!
//! Nearly all have a cut or two, and lie inline. But each arm of an `else if` chain makes one more
//! hole in a set, and the paths share all but that hole. So a long sequence is a persistent treap.
//! Its priorities are hashes of its keys, so its shape and its hash depend only on what it holds.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHasher;
use smallvec::SmallVec;

use super::Number;

/// A sequence is a tree just when it is longer than this.
const MOST_INLINE: usize = 32;

#[derive(Clone, Debug)]
pub(crate) enum Cuts {
    Few(SmallVec<[Number; 2]>),
    Many(Arc<Branch>),
}

#[derive(Debug)]
pub(crate) struct Branch {
    below: Tree,
    key: Number,
    above: Tree,
    priority: u64,
    count: usize,
    /// The sum of the priorities.
    hash: u64,
}

type Tree = Option<Arc<Branch>>;

fn count(tree: &Tree) -> usize {
    tree.as_ref().map_or(0, |branch| branch.count)
}

fn branch(below: Tree, key: Number, priority: u64, above: Tree) -> Tree {
    let hash =
        [&below, &above].into_iter().flatten().fold(priority, |sum, it| sum.wrapping_add(it.hash));
    let count = count(&below) + 1 + count(&above);
    Some(Arc::new(Branch { below, key, above, priority, count, hash }))
}

fn leaf(key: Number) -> Tree {
    let mut hasher = FxHasher::default();
    key.hash(&mut hasher);
    // Keys often rise in even steps, which Fx alone would keep.
    let priority = fastrand::Rng::with_seed(hasher.finish()).u64(..);
    branch(None, key, priority, None)
}

/// Every key of the first is below every key of the second.
fn join(first: Tree, second: Tree) -> Tree {
    match (first, second) {
        (Some(low), Some(high)) if low.priority >= high.priority => {
            let above = join(low.above.clone(), Some(high));
            branch(low.below.clone(), low.key.clone(), low.priority, above)
        }
        (Some(low), Some(high)) => {
            let below = join(Some(low), high.below.clone());
            branch(below, high.key.clone(), high.priority, high.above.clone())
        }
        (low, high) => low.or(high),
    }
}

fn slice(tree: &Tree, Range { start, end }: Range<usize>) -> Tree {
    let top = tree.as_ref().filter(|_| start < end)?;
    if start == 0 && end >= top.count {
        return tree.clone();
    }
    let rank = count(&top.below);
    let below = slice(&top.below, start..end.min(rank));
    let above = slice(&top.above, start.saturating_sub(rank + 1)..end.saturating_sub(rank + 1));
    match (start..end).contains(&rank) {
        true => branch(below, top.key.clone(), top.priority, above),
        false => below.or(above),
    }
}

impl Cuts {
    #[inline]
    pub fn len(&self) -> usize {
        match self {
            Cuts::Few(few) => few.len(),
            Cuts::Many(top) => top.count,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub fn get(&self, mut index: usize) -> Option<&Number> {
        let mut top = match self {
            Cuts::Few(few) => return few.get(index),
            Cuts::Many(top) => top,
        };
        loop {
            let rank = count(&top.below);
            top = match index.cmp(&rank) {
                Ordering::Less => top.below.as_ref()?,
                Ordering::Equal => return Some(&top.key),
                Ordering::Greater => {
                    index -= rank + 1;
                    top.above.as_ref()?
                }
            };
        }
    }

    pub fn first(&self) -> Option<&Number> {
        self.get(0)
    }

    pub fn last(&self) -> Option<&Number> {
        self.get(self.len().checked_sub(1)?)
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &Number> {
        (0..self.len()).filter_map(|index| self.get(index))
    }

    pub fn to_vec(&self) -> Vec<Number> {
        self.iter().cloned().collect()
    }

    /// How many are at most this value.
    #[inline]
    pub fn up_to(&self, value: &Number) -> usize {
        let (mut next, mut passed) = match self {
            Cuts::Few(few) => return few.partition_point(|cut| cut <= value),
            Cuts::Many(top) => (Some(top), 0),
        };
        while let Some(top) = next {
            if top.key <= *value {
                passed += count(&top.below) + 1;
                next = top.above.as_ref();
            } else {
                next = top.below.as_ref();
            }
        }
        passed
    }

    #[inline]
    pub fn slice(&self, range: Range<usize>) -> Cuts {
        match self {
            Cuts::Few(few) => Cuts::Few(few[range].iter().cloned().collect()),
            Cuts::Many(_) if range.len() <= MOST_INLINE => {
                Cuts::Few(range.filter_map(|index| self.get(index).cloned()).collect())
            }
            Cuts::Many(top) => Cuts::of_tree(slice(&Some(top.clone()), range)),
        }
    }

    /// These, and then others that are all greater.
    pub fn followed_by(self, others: Cuts) -> Cuts {
        match (self, others) {
            (Cuts::Few(mut few), Cuts::Few(more)) => {
                few.extend(more);
                Cuts::from(few)
            }
            (first, second) => Cuts::of_tree(join(first.into_tree(), second.into_tree())),
        }
    }

    fn of_tree(tree: Tree) -> Cuts {
        tree.map_or(Cuts::Few(SmallVec::new()), Cuts::Many)
    }

    fn into_tree(self) -> Tree {
        match self {
            Cuts::Few(few) => few.into_iter().map(leaf).fold(None, join),
            Cuts::Many(top) => Some(top),
        }
    }
}

impl From<SmallVec<[Number; 2]>> for Cuts {
    #[inline]
    fn from(rising: SmallVec<[Number; 2]>) -> Cuts {
        let is_few = rising.len() <= MOST_INLINE;
        let cuts = Cuts::Few(rising);
        if is_few { cuts } else { Cuts::of_tree(cuts.into_tree()) }
    }
}

/// Trees with the same keys have the same shape.
fn are_equal(one: &Tree, other: &Tree) -> bool {
    match (one, other) {
        (Some(one), Some(other)) => {
            Arc::ptr_eq(one, other)
                || (one.hash, &one.key) == (other.hash, &other.key)
                    && are_equal(&one.below, &other.below)
                    && are_equal(&one.above, &other.above)
        }
        _ => one.is_none() && other.is_none(),
    }
}

impl PartialEq for Cuts {
    #[inline]
    fn eq(&self, other: &Cuts) -> bool {
        match (self, other) {
            (Cuts::Few(one), Cuts::Few(other)) => one == other,
            (Cuts::Many(one), Cuts::Many(other)) => {
                are_equal(&Some(one.clone()), &Some(other.clone()))
            }
            _ => false,
        }
    }
}

impl Eq for Cuts {}

impl Ord for Cuts {
    fn cmp(&self, other: &Cuts) -> Ordering {
        if self == other { Ordering::Equal } else { self.iter().cmp(other.iter()) }
    }
}

impl PartialOrd for Cuts {
    fn partial_cmp(&self, other: &Cuts) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Cuts {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Cuts::Few(few) => few[..].hash(state),
            Cuts::Many(top) => state.write_u64(top.hash),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use crate::numbers::{IntSet, Number};

    #[test]
    fn a_set_with_many_holes_has_the_members_and_one_form() {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut set, mut members) =
            (IntSet::between(Number::ZERO, &Number::Small(999)), BTreeSet::from_iter(0..1000));
        for round in 0..400 {
            let low = random.i128(-5..1005);
            let (high, is_hole) = if round % 50 == 49 {
                (low + 5000, low > 60)
            } else {
                (low + random.i128(0..2), true)
            };
            let high = if is_hole { high.min(low + 20) } else { high };
            let other = IntSet::between(Number::Small(low), &Number::Small(high));
            set = set.intersection(&if is_hole { other.complement() } else { other });
            members.retain(|member| (low..=high).contains(member) != is_hole);
            let cuts = members.iter().flat_map(|member| [*member, member + 1]).map(Number::Small);
            assert_eq!(set, IntSet::from_cuts(false, cuts));
            assert!((-5..1005).all(|it| set.contains(&Number::Small(it)) == members.contains(&it)));
        }
        assert!(set.cuts.len() > super::MOST_INLINE);
    }
}
