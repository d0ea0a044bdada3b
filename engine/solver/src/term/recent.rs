//! The latest results of the commonest constructors on small terms.
//!
//! Sibling paths build the same conditions again and again. A hit gives what the constructor would
//! have given, so nothing but speed depends on this table.

use std::cell::RefCell;
use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::Term;
use super::node::SMALL_TREE;

const SLOTS: usize = 2048;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Constructor {
    Not,
    Add,
    Subtract,
    Multiply,
    Less,
    Equals,
    Fits { signed: bool },
    Wrap { signed: bool },
    BitAnd,
    BitOr,
    BitXor,
    ShiftLeft,
    ShiftRight,
}

struct Remembered {
    constructor: Constructor,
    operands: [Term; 2],
    result: Term,
}

thread_local!(static RECENT: RefCell<Vec<Option<Remembered>>> = RefCell::new((0..SLOTS).map(|_| None).collect()));

impl Constructor {
    pub(super) fn recall(self, a: &Term, b: &Term, construct: impl FnOnce() -> Term) -> Term {
        if a.size().max(b.size()) > SMALL_TREE || a.is_concrete() && b.is_concrete() {
            return construct();
        }
        let slot = FxBuildHasher.hash_one((self, a, b)) as usize % SLOTS;
        let known = RECENT.with_borrow(|recent| {
            let entry = recent[slot].as_ref()?;
            let is_hit =
                entry.constructor == self && entry.operands[0] == *a && entry.operands[1] == *b;
            is_hit.then(|| entry.result.clone())
        });
        known.unwrap_or_else(|| {
            let result = construct();
            let entry = Remembered {
                constructor: self,
                operands: [a.clone(), b.clone()],
                result: result.clone(),
            };
            RECENT.with_borrow_mut(|recent| recent[slot] = Some(entry));
            result
        })
    }
}
