//! The record of what a result read. [`crate::dependencies`] says how it is made and used.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, PoisonError};

use gillie_gil::Name;

use crate::ids::ProcedureId;

/// A hash that is the same in every run and on every machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Digest(pub(crate) [u8; 16]);

impl Digest {
    pub(crate) fn of(bytes: &[u8]) -> Digest {
        let hash = blake3::hash(bytes);
        Digest(std::array::from_fn(|index| hash.as_bytes()[index]))
    }
}

/// A part of a program that a result may depend on.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Item {
    /// A global, or a procedure but for its body.
    Declaration(Name),
    Body(Name),
    /// What a scan knows of who may call a procedure.
    Callers(Name),
    Predicate(Name),
    Lemma(Name),
    /// How the program starts.
    Start,
    Program,
}

impl Item {
    pub(crate) fn body(&self) -> Option<&Name> {
        if let Item::Body(name) = self { Some(name) } else { None }
    }
}

/// All that a result's verdict and findings depend on. Its assumptions also depend on which other
/// proofs the run made. See [`crate::Analyser::is_unchanged`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reads {
    pub(crate) settings: Digest,
    pub(crate) items: Vec<(Digest, Item)>,
}

/// What the work on one result looked at.
#[derive(Clone, Debug, Default)]
pub(crate) struct Footprint {
    pub(crate) entered: Vec<ProcedureId>,
    /// Whether it looked at every procedure that can be reached, entered or not.
    pub(crate) reads_call_graph: bool,
}

/// Gathers the procedures that the paths of one result enter. The default gathers nothing.
#[derive(Clone, Default)]
pub(crate) struct Journal(Option<Arc<Mutex<BTreeSet<ProcedureId>>>>);

impl Journal {
    pub(crate) fn new(is_kept: bool) -> Journal {
        Journal(is_kept.then(Arc::default))
    }

    #[inline]
    pub(crate) fn note(&self, entered: ProcedureId) {
        if let Some(all) = &self.0 {
            all.lock().unwrap_or_else(PoisonError::into_inner).insert(entered);
        }
    }

    pub(crate) fn footprint(&self) -> Footprint {
        let all = self
            .0
            .iter()
            .flat_map(|all| all.lock().unwrap_or_else(PoisonError::into_inner).clone());
        Footprint { entered: all.collect(), reads_call_graph: false }
    }
}
