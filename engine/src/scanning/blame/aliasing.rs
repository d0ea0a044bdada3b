//! The paths that a scan leaves out by taking different pointers to lead to different memory.
//!
//! A caller whose pointers alias may avoid a fault. That can only be so where the faulting path
//! read a cell again after a write through another pointer or a call of unknown code, called such
//! code while the caller's memory led to its own, or compared two pointers that it had kept apart.
//! Before a fault is reported, the procedure is explored again for each such case, and the paths
//! found count as ways out like any others.

use gillie_gil::{Domain, Kind, Type};
use gillie_solver::{Term, Variable};
use rustc_hash::FxHashMap;

use crate::Memory;
use crate::scanning::abduction::effect::{Effect, Yield, as_pointer};
use crate::scanning::abduction::path::BiState;

/// With more cases than this, all that a path did before its fault is taken to be unknown.
const MOST_CASES: usize = 8;

/// Something that a path took not to be so.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(in crate::scanning) enum Alias {
    /// A fact about the symbols of the path, such as that two pointers are equal.
    Fact(Term),
    /// Unknown code has its own pointers to the caller's memory.
    Exposed,
    Anything,
}

/// An action on memory that the caller can name.
struct Access<'e> {
    pointer: Term,
    /// The arguments before the pointer, such as a type.
    manner: &'e [Term],
    writes: bool,
    /// It writes a pointer to the procedure's own memory.
    lends: bool,
}

/// The aliasing that could change what a path read or how it branched.
pub(in crate::scanning) fn cases<M: Memory>(bi_state: &BiState<'_, M>, kind: Kind) -> Vec<Alias> {
    let mut effects: Vec<&Effect<M>> = bi_state.effects.iter().collect();
    effects.reverse();
    let mut cases = Vec::new();
    // For each cell, how many writes and unknown calls there had been when it was last used.
    let mut last_use: FxHashMap<Term, (usize, usize)> = FxHashMap::default();
    let (mut writes, mut calls): (Vec<Access<'_>>, usize) = (Vec::new(), 0);
    let mut has_lent = false;
    // Code that replaces a pointer which it was not given, just after it was freed, is rare.
    let may_be_exposed = !matches!(kind, Kind::UseAfterFree | Kind::DoubleFree);
    for effect in effects {
        let mut found = Vec::new();
        match effect {
            Effect::Holds(fact) if fact.variables().any(may_point) => {
                found.push(Alias::Fact(fact.not()))
            }
            Effect::Unknown { call, .. } if call.is_users => {
                calls += 1;
                found.extend((has_lent && may_be_exposed).then_some(Alias::Exposed));
            }
            _ => {}
        }
        if let Some(access) = access(effect, bi_state.run.code.named_blocks()) {
            let now = (writes.len(), calls);
            let (since, calls_then) = last_use.insert(access.pointer.clone(), now).unwrap_or(now);
            if access.writes {
                has_lent |= access.lends;
                writes.push(access);
                continue;
            }
            let alike = writes[since..]
                .iter()
                .filter(|it| it.manner.is_empty() || it.manner == access.manner);
            let same = alike.map(|write| write.pointer.equals(&access.pointer));
            found.extend(same.filter(|same| !same.is_concrete()).map(Alias::Fact));
            if calls > calls_then && may_be_exposed {
                found.push(Alias::Exposed);
            }
        }
        for case in found {
            if !cases.contains(&case) {
                cases.push(case);
            }
            if cases.len() > MOST_CASES {
                return vec![Alias::Anything];
            }
        }
    }
    cases
}

fn may_point(variable: Variable) -> bool {
    matches!(variable.domain(), Domain::Any | Domain::Of(Type::Pointer))
}

/// An action that gives a value reads, and one that is given more than its pointer writes.
fn access<M: Memory>(effect: &Effect<M>, named_blocks: i64) -> Option<Access<'_>> {
    let Effect::Action { arguments, result, .. } = effect else { return None };
    let (index, pointer) =
        arguments.iter().enumerate().find_map(|(index, it)| Some((index, as_pointer(it)?)))?;
    let is_own = |it: &Term| it.block().range().0.is_some_and(|least| least > named_blocks.into());
    let lends = arguments[index + 1..].iter().filter_map(as_pointer).any(|it| is_own(&it));
    let writes = match result {
        Yield::Value(_) => false,
        Yield::Nothing if index + 1 < arguments.len() => true,
        Yield::Nothing | Yield::Fault => return None,
    };
    (!is_own(&pointer)).then_some(Access { pointer, manner: &arguments[..index], writes, lends })
}
