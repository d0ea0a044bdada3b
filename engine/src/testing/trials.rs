//! Concrete runs of a test on inputs that no path was followed to its end for, and the suite of them.

use std::time::Duration;

use gillie_gil::Kind;
use rayon::prelude::*;

use super::sources::Sample;
use super::turn::Test;
use super::witnesses::Witness;
use crate::concrete::Replay;
use crate::reached::Reached;
use crate::{Example, Finding, Memory, RunEnd};

/// How many stretches a run for the suite may take, and how long making the suite may.
const LONGEST_EXAMPLE: u64 = 1 << 16;
const TIME_FOR_SUITE: Duration = Duration::from_secs(10);

/// What one run came to.
pub(super) struct Trial {
    pub(super) sample: Sample,
    pub(super) example: Example,
    pub(super) reached: Reached,
    /// Its fault and its warnings.
    pub(super) findings: Vec<Finding>,
    pub(super) stretches: u64,
    /// How much of standard input it took.
    pub(super) input_taken: usize,
    /// Whether a native run can follow it: it was not cut off, and broke no assumption.
    is_whole: bool,
}

impl Trial {
    /// An input that the sample lacks is 0.
    pub(super) fn run<M: Memory>(test: &Test<'_, M>, sample: Sample, stretches: u64) -> Trial {
        let mut replay = Replay::new(sample.inputs.clone(), test.options, test.budget);
        replay.surround(sample.surroundings.clone());
        replay.unset = Some(sample.unset.clone());
        (replay.recorder, replay.reached) = (None, Some(Reached::default()));
        (replay.pads_inputs, replay.stretches_left) = (true, stretches);
        let (mut findings, mut fault, mut is_whole) = (Vec::new(), None, true);
        match replay.whole_program(test.code, &test.entry) {
            RunEnd::Finished(_, warnings) => findings = warnings,
            RunEnd::Stopped(gap) if gap.kind.is_gap() => is_whole = gap.kind == Kind::Unsupported,
            RunEnd::Stopped(finding) => (fault, findings) = (Some(finding.kind), vec![*finding]),
            RunEnd::Aborted => {}
            RunEnd::Vanished(_) | RunEnd::BadInput(_) => is_whole = false,
        }
        findings.append(&mut replay.warnings);
        findings.retain(|finding| !finding.kind.is_gap());
        let surroundings = replay.supply.given.clone();
        for finding in &mut findings {
            (finding.confirmed, finding.surroundings) = (true, surroundings.clone());
        }
        Trial {
            sample,
            example: Example { inputs: std::mem::take(&mut replay.taken), surroundings, fault },
            reached: replay.reached.take().unwrap_or_default(),
            findings,
            stretches: stretches - replay.stretches_left,
            input_taken: replay.supply.input_taken(),
            is_whole,
        }
    }

    fn size(&self) -> usize {
        self.example.surroundings.texts.values().map(Vec::len).sum()
    }
}

/// Few inputs that reach what all these do. Each is the one that adds most, and one that faults is
/// taken only for what no other reaches.
pub(super) fn suite<'c, M: Memory>(
    test: &mut Test<'c, M>,
    witnesses: &[Witness<'c, M>],
    others: Vec<Sample>,
) -> Vec<Example> {
    test.budget = test.budget.renewed(TIME_FOR_SUITE);
    let test = &*test;
    let run = |sample| Some(Trial::run(test, sample, LONGEST_EXAMPLE)).filter(|it| it.is_whole);
    // Those that need no solver go first, as a hard query could take all the time.
    let mut trials: Vec<Trial> = others.into_par_iter().filter_map(run).collect();
    let needed = witnesses.par_iter().filter(|_| test.budget.check().is_ok());
    trials.extend(
        needed
            .filter_map(|witness| run(witness.sample(test.options, &test.budget)?))
            .collect::<Vec<_>>(),
    );
    let (mut covered, mut chosen) = (Reached::default(), Vec::new());
    loop {
        let gain =
            |trial: &Trial| trial.reached.spots().filter(|it| !covered.contains(*it)).count();
        trials.retain(|trial| gain(trial) > 0);
        let rank = |(_, trial): &(usize, &Trial)| {
            (trial.example.fault.is_some(), std::cmp::Reverse(gain(trial)), trial.size())
        };
        let Some((best, _)) = trials.iter().enumerate().min_by_key(rank) else { return chosen };
        let best = trials.remove(best);
        covered.absorb(&best.reached);
        chosen.push(best.example);
    }
}
