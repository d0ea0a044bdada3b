//! A state as a list of terms, such that two states with one list have the same future.
//!
//! The list has the running procedures, their live variables and the memory. Blocks are numbered
//! afresh, since a loop that calls a function makes new ones in each round.

use gillie_gil::Type;
use gillie_solver::Term;
use rustc_hash::FxHashMap;

use crate::Memory;
use crate::execution::{State, may_lead_to_block};

/// A larger state is not outlined.
pub(super) const MOST_TERMS: usize = 4096;
const MOST_FRAMES: u32 = 64;

/// `start` is the memory that the program started in.
pub(super) fn outline<M: Memory>(state: &State<'_, M>, start: &M) -> Option<Vec<Term>> {
    if state.depth > MOST_FRAMES {
        return None;
    }
    let mut stack = vec![Term::Int(state.depth.into())];
    for frame in state.frames() {
        let procedure = frame.body.procedure.map_or(-1, |id| id.index() as i64);
        stack.extend([Term::Int(procedure), Term::Int(frame.at as i64)]);
        let flow = frame.body.flow();
        for (slot, value) in frame.variables.iter().enumerate() {
            let is_root = |value| state.code.may_exit() && may_lead_to_block(value);
            if let Some(value) =
                value.as_ref().filter(|it| flow.is_live(frame.at, slot) || is_root(*it))
            {
                stack.extend([Term::Int(slot as i64), value.clone()]);
            }
        }
        stack.push(Term::Null);
    }
    let mut terms = state.memory.outline(start, &stack, MOST_TERMS)?;
    terms.push(Term::Int(terms.len() as i64));
    terms.append(&mut stack);
    let mut blocks =
        Renumbering { named: state.code.named_blocks(), numbers: FxHashMap::default() };
    for term in &mut terms {
        *term = blocks.apply(term)?;
    }
    Some(terms)
}

struct Renumbering {
    /// The blocks of globals and procedures keep their numbers.
    named: i64,
    numbers: FxHashMap<i64, i64>,
}

impl Renumbering {
    /// `None` if it is not plain which blocks the value leads to.
    fn apply(&mut self, value: &Term) -> Option<Term> {
        match value.sort() {
            Some(Type::Pointer) if !value.is_partial() => {
                let Term::Int(mut block) = value.block() else { return None };
                if block > self.named {
                    let next = self.named + 1 + self.numbers.len() as i64;
                    block = *self.numbers.entry(block).or_insert(next);
                }
                Some(Term::pointer(&Term::Int(block), &value.offset()))
            }
            Some(Type::List) => {
                let items = value.as_items().filter(|items| items.len() <= MOST_TERMS)?;
                let is_flat =
                    |item: &Term| !matches!(item.sort(), Some(Type::Pointer | Type::List) | None);
                items.iter().all(is_flat).then(|| value.clone())
            }
            Some(Type::Pointer) | None => (*value == Term::Uninit).then_some(Term::Uninit),
            Some(_) => Some(value.clone()),
        }
    }
}
