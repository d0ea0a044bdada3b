//! What the rest of a procedure could tell two paths apart by, as hashes.
//!
//! Each live variable and each resource is put in a class: unset, null, a block made at some place,
//! freed, and so on. The coarse hash has what decides memory faults and leaks. The fine one also has
//! the numbers, and what is known of the caller's values. Symbols are never hashed, as each path
//! numbers its own.

use std::hash::BuildHasher;

use gillie_gil::Type;
use gillie_solver::Term;
use rustc_hash::FxBuildHasher;

use crate::Memory;
use crate::code::Slot;
use crate::scanning::abduction::origins::is_literal_null;
use crate::scanning::abduction::path::BiState;

#[derive(Clone, Copy)]
pub(super) struct Signature {
    pub(super) coarse: u64,
    pub(super) fine: u64,
}

#[derive(Clone, Copy, PartialEq, Hash)]
enum Class {
    Unset,
    Null,
    /// A pointer into the block that this instruction made, and whether its life has ended.
    Made(usize, bool),
    Freed,
    /// A concrete number, by its sign, or a truth.
    Sign(i8),
    Other,
}

fn hash(value: impl std::hash::Hash) -> u64 {
    FxBuildHasher.hash_one(value)
}

impl<M: Memory> BiState<'_, M> {
    fn class(&self, value: &Term) -> Class {
        match value {
            _ if value.is_partial() => Class::Unset,
            Term::Bool(truth) => Class::Sign(i8::from(*truth)),
            Term::Int(number) => Class::Sign(number.signum() as i8),
            _ if is_literal_null(value) => Class::Null,
            _ if value.sort() == Some(Type::Int) => Class::Other,
            _ => match (self.origins.birth_of(value), self.run.memory.dangling(value).is_some()) {
                (Some(at), is_dead) => Class::Made(at, is_dead),
                (None, true) => Class::Freed,
                (None, false) => Class::Other,
            },
        }
    }

    /// What the path plainly knows of a value.
    fn detail(&self, value: &Term) -> u64 {
        let path = &self.run.cx.path;
        match value.sort() {
            _ if value.is_partial() => 0,
            Some(Type::Pointer) if !value.is_concrete() => hash(
                path.simplify(&value.equals(&Term::Pointer(0, 0)))
                    .to_value()
                    .map(|it| it == gillie_gil::Value::Bool(true)),
            ),
            Some(Type::Int) if !value.is_concrete() => {
                let (least, greatest) = path.range(value);
                hash((least.map(i128::signum), greatest.map(i128::signum), least == greatest))
            }
            _ if value.is_concrete() && self.origins.birth_of(value).is_none() => hash(value),
            _ => 0,
        }
    }

    /// `live` are the variables that a later step may read. Details cost more than all the rest.
    pub(super) fn signature(&self, live: &[Slot], has_details: bool) -> Signature {
        let detail = |value: &Term| if has_details { self.detail(value) } else { 0 };
        let (mut coarse, mut fine) = (Vec::new(), Vec::new());
        for slot in live {
            let value = self.run.frame.variables[*slot as usize].as_ref().unwrap_or(&Term::Uninit);
            coarse.push(hash((slot, self.class(value))));
            fine.push(hash((slot, detail(value))));
        }
        for resource in self.run.memory.resources() {
            let Some(place) = resource.ins.iter().find(|it| it.sort() == Some(Type::Pointer))
            else {
                continue;
            };
            let (holder, offset) = (self.class(place), hash(place.offset().split_constant().1));
            let held = resource.outs.first().map(|value| (self.class(value), value));
            let key = (resource.predicate, holder);
            match (holder, held) {
                (_, Some((class @ (Class::Null | Class::Made(..) | Class::Freed), _))) => {
                    coarse.push(hash((key, offset, class)))
                }
                (Class::Made(..), Some((class, value))) => {
                    coarse.push(hash(key));
                    fine.push(hash((key, offset, class, detail(value))));
                }
                (Class::Made(..) | Class::Freed, None) => coarse.push(hash(key)),
                (_, Some((Class::Sign(_), value))) => fine.push(hash((offset, value))),
                _ => {}
            }
        }
        let truths =
            self.run.memory.knowledge().into_iter().filter(|it| matches!(it, Term::Bool(_)));
        let [coarse, fine] = [coarse, fine].map(|mut parts| {
            parts.sort_unstable();
            parts.dedup();
            hash(parts)
        });
        let coarse = hash((coarse, truths.collect::<Vec<_>>(), self.allocations));
        Signature { coarse, fine: hash((coarse, fine)) }
    }
}
