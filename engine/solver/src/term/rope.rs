//! Long lists that are written out, joined in constant time.
//!
//! A list's items are its operands, so joining two would copy both, and a loop of `::` would be
//! quadratic. A long list may instead hold its two halves, and lay out its items only when something
//! asks for them all. It is the same term either way: its hash is a polynomial in the hashes of its
//! items, which can be had from those of the halves.

use std::hash::BuildHasher;
use std::sync::OnceLock;

use rustc_hash::FxBuildHasher;

use super::{Op, Term};

/// No shorter list is a rope.
pub(super) const LONG: usize = 32;
const BASE: u64 = 0x9e37_79b9_7f4a_7c15;
/// How many halves a look-up may pass before the items are laid out instead.
const MOST_DESCENTS: usize = 8;

pub(crate) struct Rope {
    /// Lists that are written out, and not empty.
    pub(super) halves: [Term; 2],
    pub(super) length: usize,
    items: OnceLock<Vec<Term>>,
}

impl Rope {
    pub(super) fn new(halves: [Term; 2]) -> Rope {
        let length = halves[0].arity() + halves[1].arity();
        Rope { halves, length, items: OnceLock::new() }
    }

    pub(super) fn items(&self) -> &[Term] {
        self.items.get_or_init(|| {
            let mut items = Vec::with_capacity(self.length);
            let mut waiting = vec![&self.halves[1], &self.halves[0]];
            while let Some(list) = waiting.pop() {
                match list.halves() {
                    Some([front, back]) => waiting.extend([back, front]),
                    None => items.extend_from_slice(list.args()),
                }
            }
            items
        })
    }

    pub(super) fn hash(&self) -> u64 {
        let [front, back] = self.halves.each_ref().map(|half| match half.node() {
            Some(node) if half.arity() >= LONG => node.hash,
            _ => hash_of_items(half.args()),
        });
        let shift = BASE.wrapping_pow(self.halves[1].arity() as u32);
        front.wrapping_mul(shift).wrapping_add(back)
    }
}

pub(super) fn hash_of_items(items: &[Term]) -> u64 {
    items.iter().fold(0, |hash: u64, item| {
        hash.wrapping_mul(BASE).wrapping_add(FxBuildHasher.hash_one(item))
    })
}

impl Term {
    /// The halves of a rope whose items have not been laid out.
    fn halves(&self) -> Option<&[Term; 2]> {
        let rope = self.node()?.rope.as_ref()?;
        rope.items.get().is_none().then_some(&rope.halves)
    }

    /// The same list, as one that keeps no earlier lists alive once it has been laid out.
    fn compacted(&self) -> Term {
        let is_laid_out = self.node().and_then(|node| node.rope.as_ref()?.items.get()).is_some();
        if is_laid_out { Term::list(self.args().to_vec()) } else { self.clone() }
    }

    /// Two lists that are written out, as one.
    pub(super) fn joined(&self, back: &Term) -> Term {
        let is_short = |one: &Term, other: &Term| one.arity() + other.arity() < LONG;
        let flat = |one: &Term, other: &Term| Term::list([one.args(), other.args()].concat());
        Term::rope(match (self.halves(), back.halves()) {
            _ if self.arity() == 0 => return back.clone(),
            _ if back.arity() == 0 => return self.clone(),
            _ if is_short(self, back) => return flat(self, back),
            (_, Some([next, rest])) if is_short(self, next) => [flat(self, next), rest.clone()],
            (Some([rest, last]), _) if is_short(last, back) => [rest.clone(), flat(last, back)],
            _ => [self.compacted(), back.compacted()],
        })
    }

    /// An item of a list that is written out.
    pub(super) fn item(&self, position: usize) -> Option<&Term> {
        let (mut list, mut rest) = (self, position);
        for _ in 0..MOST_DESCENTS {
            let Some([front, back]) = list.halves() else { return list.args().get(rest) };
            (list, rest) =
                if rest < front.arity() { (front, rest) } else { (back, rest - front.arity()) };
        }
        self.args().get(position)
    }

    /// A list that is written out, without its first `count` items, which it must have.
    pub(super) fn without_first(&self, count: usize) -> Term {
        debug_assert_eq!(*self.op(), Op::List);
        match self.node().and_then(|node| node.rope.as_ref()).map(|rope| &rope.halves) {
            Some([front, back]) if count <= front.arity() && front.arity() < LONG => {
                Term::list(front.args()[count..].to_vec()).joined(back)
            }
            // In short pieces from the front, so that the next tails are cheap.
            _ => {
                let pieces =
                    self.args()[count..].rchunks(LONG - 1).map(|it| Term::list(it.to_vec()));
                pieces.fold(Term::list(Vec::new()), |back, piece| piece.joined(&back))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_is_one_term_however_it_was_joined() {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut list, mut items) = (Term::list(Vec::new()), std::collections::VecDeque::new());
        for step in 0..3000 {
            let item =
                if step % 7 == 0 { Term::list(vec![Term::Int(step)]) } else { Term::Int(step) };
            match random.u8(..10) {
                0..4 => {
                    list = item.cons(&list);
                    items.push_front(item);
                }
                4..7 => {
                    list = list.concat(&Term::list(vec![item.clone()]));
                    items.push_back(item);
                }
                7 | 8 if !items.is_empty() => {
                    assert_eq!(Some(list.head()), items.pop_front());
                    list = list.tail();
                }
                _ => assert_eq!(list.len(), Term::Int(items.len() as i64)),
            }
            if step % 100 == 0 {
                let flat = Term::list(items.iter().cloned().collect());
                assert_eq!(FxBuildHasher.hash_one(&list), FxBuildHasher.hash_one(&flat));
                assert_eq!(list, flat);
            }
        }
        assert!(items.len() > 10 * LONG);
    }
}
