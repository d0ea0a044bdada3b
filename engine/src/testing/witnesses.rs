//! Keeps a path for each [discovery](super::discoveries), to make inputs from.
//!
//! The first path to end that carries a discovery is its *witness*. So is the first to end well, since a
//! test that faults is a poor one.

use std::sync::Arc;

use gillie_solver::Path;

use super::discoveries::Discovery;
use super::explorer::Explorer;
use super::sources::Sample;
use super::visits::VisitId;
use crate::budget::Budget;
use crate::{Memory, Options};

/// A discovery, and whether its witness ended well.
pub(super) type Claim = (VisitId, bool);

pub(super) struct Witness<'c, M: Memory> {
    discovery: Discovery,
    ended_well: bool,
    explorer: Arc<Explorer<'c, M>>,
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

    pub(super) fn sample(&self, options: &Options, budget: &Budget<'_>) -> Option<Sample> {
        let mut explorer = Explorer::clone(&self.explorer);
        explorer.state.cx.path.set_deadline(budget.deadline);
        for fact in self.discovery.path.iter().flat_map(Path::facts) {
            explorer.state.cx.path.assume(&fact);
        }
        explorer.sample(options).ok().map(|(sample, _)| sample)
    }
}
