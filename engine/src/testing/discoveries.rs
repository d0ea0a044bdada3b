//! A path that reaches some code for the first time carries a *discovery*, and so do the paths that fork
//! from it. A joined path stands for several, so there a discovery keeps its own facts, which pick the arm
//! that made it.

use gillie_solver::Path;

use super::visits::VisitId;
use crate::chain::Chain;

#[derive(Clone)]
pub(super) struct Discovery {
    pub(super) id: VisitId,
    /// The length of the path's trail. Until that grows, more new code is the same discovery.
    pub(super) forks: u32,
    /// In a search that joins.
    pub(super) path: Option<Path>,
}

/// The discoveries of two arms.
pub(super) fn joined(ours: &Chain<Discovery>, theirs: &Chain<Discovery>) -> Chain<Discovery> {
    let mut all = ours.clone();
    if !ours.is_same(theirs) {
        let own = theirs.iter().take_while(|new| ours.iter().all(|old| old.id != new.id));
        own.for_each(|discovery| all.push(Discovery { forks: u32::MAX, ..discovery.clone() }));
    }
    all
}
