//! Keeps a path for each piece of code that the search reached, to make inputs from.
//!
//! A path that executes an instruction for the first time carries a *discovery*, and so do the paths that
//! fork from it. The first of them to end is its *witness*, and so is the first to end well, since a
//! test that faults is a poor one. A joined path stands for several, so there a
//! discovery keeps its own facts, which pick the arm that made it.

use std::sync::Arc;

use gillie_solver::Path;

use super::explorer::Explorer;
use super::sources::Sample;
use super::turn::{Test, Turn};
use super::visits::VisitId;
use crate::Memory;
use crate::chain::Chain;
use crate::reached::Spot;

#[derive(Clone)]
pub(super) struct Discovery {
    id: VisitId,
    /// The length of the path's trail. Until that grows, more new code is the same discovery.
    forks: u32,
    /// In a search that joins.
    path: Option<Path>,
}

/// A discovery, and whether its witness ended well.
pub(super) type Claim = (VisitId, bool);

pub(super) struct Witness<'c, M: Memory> {
    discovery: Discovery,
    ended_well: bool,
    explorer: Arc<Explorer<'c, M>>,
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

impl<'c, M: Memory> Witness<'c, M> {
    /// One for each discovery that this path can be the witness of.
    pub(super) fn all(
        explorer: &Explorer<'c, M>,
        ended_well: bool,
        mut claim: impl FnMut(Claim) -> bool,
    ) -> Vec<Self> {
        let mut claimed =
            explorer.discoveries.iter().map(|it| claim((it.id, ended_well)).then_some(it));
        let discoveries: Vec<_> = match explorer.joins {
            // The witness of a discovery has made all earlier ones too.
            0 => claimed
                .by_ref()
                .map_while(|it| it)
                .collect::<Vec<_>>()
                .into_iter()
                .take(1)
                .collect(),
            _ => claimed.flatten().collect(),
        };
        let mut shared = None;
        let witnesses = discoveries.into_iter().map(|discovery| {
            let explorer = shared.get_or_insert_with(|| Arc::new(explorer.clone())).clone();
            Witness { discovery: discovery.clone(), ended_well, explorer }
        });
        witnesses.collect()
    }

    pub(super) fn claim(&self) -> Claim {
        (self.discovery.id, self.ended_well)
    }

    pub(super) fn reads_sources(&self) -> bool {
        !self.explorer.sources.is_untouched()
    }

    pub(super) fn sample(&self, test: &Test<'c, M>) -> Option<Sample> {
        let mut explorer = Explorer::clone(&self.explorer);
        explorer.state.cx.path.set_deadline(test.budget.deadline);
        for fact in self.discovery.path.iter().flat_map(Path::facts) {
            explorer.state.cx.path.assume(&fact);
        }
        explorer.sample(test.options).ok().map(|(sample, _)| sample)
    }
}

impl<'c, M: Memory> Turn<'_, 'c, M> {
    /// Notes an instruction that no earlier wave has reached.
    #[cold]
    pub(super) fn discover(&mut self, explorer: &mut Explorer<'c, M>, spot: Spot) {
        let forks = explorer.state.trail.length;
        let is_fresh = explorer.discoveries.iter().next().is_none_or(|last| last.forks != forks);
        if self.harvest.reached.insert(spot) && is_fresh {
            self.harvest.discoveries += 1;
            let (wave, turn, serial) = (self.record.waves, self.index, self.harvest.discoveries);
            let path = self.record.joins.then(|| explorer.state.cx.path.clone());
            explorer.discoveries.push(Discovery {
                id: VisitId { wave, turn, serial },
                forks,
                path,
            });
        }
    }

    /// For a path that has ended, and that some input may take.
    pub(super) fn witness(&mut self, explorer: &Explorer<'c, M>, ended_well: bool) {
        let (before, own) = (&self.record.witnessed, &mut self.harvest.witnessed);
        let found = Witness::all(explorer, ended_well, |claim| {
            !before.contains(&(claim.0, true)) && !before.contains(&claim) && own.insert(claim)
        });
        self.harvest.witnesses.extend(found);
    }
}
