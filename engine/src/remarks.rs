//! What a path has to tell the user apart from how it ends: the things that it took for granted
//! about the world, and warnings that did not stop it. Each is kept once, and forks share them.

use std::sync::Arc;

use gillie_gil::{Kind, Span};

use crate::chain::Chain;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Remark {
    /// A clause such as "allocation succeeds".
    Assumed(Arc<str>),
    Warning(Kind, Span, Arc<str>),
}

#[derive(Clone, Default)]
pub(crate) struct Remarks(Chain<Remark>);

impl Remarks {
    pub(crate) fn iter(&self) -> impl Iterator<Item = &Remark> {
        self.0.iter()
    }

    pub(crate) fn add(&mut self, remark: Remark) {
        if !self.iter().any(|known| *known == remark) {
            self.0.push(remark);
        }
    }

    /// As [`Remarks::add`], with no allocation for a clause that is known.
    pub(crate) fn assume(&mut self, clause: &str) {
        if !self.iter().any(|known| matches!(known, Remark::Assumed(known) if **known == *clause)) {
            self.0.push(Remark::Assumed(clause.into()));
        }
    }

    pub(crate) fn warnings(&self) -> impl Iterator<Item = (Kind, Span, &str)> {
        self.iter().filter_map(|remark| match remark {
            Remark::Warning(kind, place, message) => Some((*kind, *place, &**message)),
            Remark::Assumed(_) => None,
        })
    }
}
