//! What a path knows, in solved form, with a candidate model.
//!
//! An equation that can be solved for a symbol is substituted everywhere. Every other fact is a
//! *constraint*: a literal, filed under its subject, that mentions nothing solved. All but the
//! model depends only on what was assumed, so simplification is the same on every run.

mod assume;
mod ranks;
mod rewrite;
mod slice;
mod valuation;

use std::sync::{Arc, Mutex, OnceLock};

use gillie_gil::Type;
use smallvec::SmallVec;

pub(crate) use assume::Contradiction;
pub(crate) use ranks::format_of;
pub(crate) use valuation::Valuation;

use crate::numbers::IntSet;
use crate::shared_map::SharedMap;
use crate::stack::Stack;
use crate::term::{Memo, Op};
use crate::{Term, Variable};

/// How much of a symbol is known.
#[derive(Clone)]
enum Solution {
    /// A dynamic symbol has this type, which is not `Pointer`.
    Typed(Type),
    /// It is a pointer, perhaps with a known block or offset.
    Pointer([Option<Term>; 2]),
    Whole(Term),
}

#[derive(Clone, Default)]
pub(crate) struct Knowledge {
    /// By symbol id. A solution mentions only what was unsolved when it was found.
    solved: SharedMap<u32, Solution>,
    /// By subject.
    constraints: SharedMap<Term, Term>,
    /// By symbol id, the subjects that mention it. Some may since have lost their constraint.
    mentions: SharedMap<u32, Stack<Term>>,
    /// The type of every element of these lists.
    element_types: SharedMap<Term, Type>,
    substituted: DeepMemo,
    /// Satisfies every constraint whose subject is neither unchecked nor doubtful.
    pub model: Valuation,
    pub unchecked: SmallVec<[Term; 2]>,
    /// Subjects of constraints that the whole ladder could neither satisfy nor refute.
    pub doubtful: Vec<Term>,
}

/// Results on very deep terms, kept between queries so that a term which grows by a step costs a
/// step. Forks share it until one of them resets it.
#[derive(Clone, Default)]
struct DeepMemo(OnceLock<Arc<Mutex<Memo>>>);

impl DeepMemo {
    fn with(&self, term: &Term, compute: impl FnOnce(&mut Memo) -> Term) -> Term {
        let shared = (term.size() > 256).then(|| self.0.get_or_init(Arc::default).try_lock().ok());
        match shared.flatten() {
            Some(mut memo) => compute(&mut memo),
            None => compute(&mut Memo::default()),
        }
    }
}

impl Knowledge {
    pub fn constraint(&self, subject: &Term) -> Option<&Term> {
        self.constraints.get(subject)
    }

    /// The constraints that mention a symbol, newest first. One may come twice.
    pub fn constraints_on(&self, variable: Variable) -> impl Iterator<Item = &Term> {
        let subjects = self.mentions.get(&variable.id).into_iter().flat_map(Stack::iter);
        subjects.filter_map(|subject| self.constraints.get(subject))
    }

    /// The values that its bounds and its own constraint leave to an integer.
    pub fn values_of(&self, subject: &Term) -> IntSet {
        let possible = subject.possible_values();
        match self.constraint(subject).and_then(Term::as_within) {
            Some((_, set)) => set.intersection(&possible),
            None => possible,
        }
    }

    /// The type that a symbol is known to have.
    pub fn sort_of(&self, variable: Variable) -> Option<Type> {
        match self.solved.get(&variable.id) {
            Some(Solution::Typed(sort)) => Some(*sort),
            Some(Solution::Pointer(_)) => Some(Type::Pointer),
            _ => variable.sort(),
        }
    }

    /// The type that every element of a list is known to have.
    fn element_type(&self, mut list: &Term) -> Option<Type> {
        loop {
            match (self.element_types.get(list), list.op()) {
                (None, Op::Take | Op::Drop | Op::Reverse) if list.is_modest() => {
                    list = &list.args()[0]
                }
                (known, _) => return known.copied(),
            }
        }
    }

    /// The value of any term in the model.
    pub fn evaluate(&self, term: &Term) -> Term {
        self.model.evaluate(&self.substitute(term))
    }

    /// Whether the model is known to satisfy everything.
    pub fn has_model(&self) -> bool {
        self.unchecked.is_empty() && self.doubtful.is_empty()
    }
}
