//! Concrete runs on inputs that are longer than the search gets to.
//!
//! The input of each [witness](super::witnesses) is a seed. It is run as it is, which goes on where its
//! path was given up. It is [pumped](super::pumps), with more repeats in each pass. And it is
//! [spliced](super::mutations) with others, and what then reaches new code is a seed in its turn. The input
//! of a fault is cut down before it is reported.
//!
//! Probes take a fixed share of the work. They never make a result `ok`.

use std::collections::BTreeMap;
use std::sync::Arc;

use gillie_gil::{Kind, Span};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::mutations::{Mutator, free_texts};
use super::pumps::Pump;
use super::sources::{Sample, USUAL_SIZE};
use super::trials::Trial;
use super::turn::Test;
use super::witnesses::Witness;
use crate::reached::Reached;
use crate::{Finding, Memory, Options};

/// How often a piece is repeated in each pass: past the usual sizes of buffers.
const REPEATS: [usize; 4] = [70, 300, 1100, 9000];
const PUMP_CREDIT: Credit = Credit { at_first: 4000, work_for_each: 8 };
const MUTANT_CREDIT: Credit = Credit { at_first: 1000, work_for_each: 2 };
/// Each seed that reaches new code earns the mutants so many more stretches.
const REWARD: i64 = 1200;
/// The stretches of one probe: some for any, and one more for so many bytes.
const STRETCHES: [u64; 2] = [64, 4];
const PROBES_AT_ONCE: usize = 32;
/// How many runs may go into cutting down one input by deletions.
const MOST_DELETIONS: usize = 200;

/// How many stretches one sort of probe may run for, beside the work of the search.
struct Credit {
    at_first: i64,
    work_for_each: i64,
}

#[derive(Default)]
pub(super) struct Prober {
    /// By pass, and then in order of arrival.
    pumps: BTreeMap<(usize, usize), Pump>,
    arrivals: usize,
    mutator: Mutator,
    /// The stretches that pumps have taken, and those that mutants have, less their rewards.
    spent_on_pumps: i64,
    spent_on_mutants: i64,
    met: FxHashSet<(Kind, Span)>,
    pub(super) findings: Vec<Finding>,
    pub(super) reached: Reached,
    /// The seeds, and the probes that reached something which the earlier ones did not.
    pub(super) kept: Vec<Sample>,
}

fn try_out<M: Memory>(test: &Test<'_, M>, sample: Sample) -> Trial {
    let size: usize = sample.surroundings.texts.values().map(Vec::len).sum();
    Trial::run(test, sample, STRETCHES[0] + size as u64 / STRETCHES[1])
}

/// A finding, and the input that shows it.
struct Shown(Finding, Sample);

impl Shown {
    /// Takes another input, if that shows the same.
    fn improve<M: Memory>(&mut self, test: &Test<'_, M>, sample: Sample) -> bool {
        let Trial { findings, sample, .. } = try_out(test, sample);
        let same = findings.into_iter().find(|it| (it.kind, it.span) == (self.0.kind, self.0.span));
        same.map(|finding| *self = Shown(finding, sample)).is_some()
    }

    fn halve_repeats<M: Memory>(&mut self, test: &Test<'_, M>, pump: &Pump, mut enough: usize) {
        let mut least = 0;
        while least < enough {
            let middle = (least + enough) / 2;
            match self.improve(test, pump.sample(middle, test.options)) {
                true => enough = middle,
                false => least = middle + 1,
            }
        }
    }

    /// Deletes ever smaller pieces of each text.
    fn delete_pieces<M: Memory>(&mut self, test: &Test<'_, M>) {
        let texts = free_texts(&self.1, test.options).into_iter();
        let sources: Vec<_> = texts.map(|(source, text)| (source.clone(), text.len())).collect();
        let mut attempts = 0..MOST_DELETIONS;
        for (source, mut length) in
            sources.into_iter().filter(|(_, length)| *length <= MOST_DELETIONS)
        {
            for size in (0..u8::BITS).rev().map(|power| 1 << power) {
                let mut at = 0;
                while at + size <= length && attempts.next().is_some() {
                    let mut shorter = self.1.clone();
                    shorter
                        .surroundings
                        .texts
                        .entry(source.clone())
                        .or_default()
                        .drain(at..at + size);
                    if self.improve(test, shorter) { length -= size } else { at += size }
                }
            }
        }
    }
}

impl Prober {
    pub(super) fn has_failed(&self, options: &Options) -> bool {
        self.findings.iter().any(|it| it.is_error || options.deny.contains(&it.kind))
    }

    /// Takes the witnesses that read some source.
    pub(super) fn feed<'c, M: Memory>(
        &mut self,
        test: &Test<'c, M>,
        witnesses: &mut Vec<Witness<'c, M>>,
    ) {
        let fed: Vec<_> = witnesses.extract_if(.., |witness| witness.reads_sources()).collect();
        let seeds =
            fed.par_iter().map(|it| Some(try_out(test, it.sample(test.options, &test.budget)?)));
        for (trial, witness) in seeds.collect::<Vec<_>>().into_iter().zip(fed) {
            // The suite has time of its own.
            let Some(trial) = trial.filter(|_| test.budget.check().is_ok()) else {
                witnesses.extend(test.budget.check().is_err().then_some(witness));
                continue;
            };
            self.mutator.learn(&trial.sample);
            self.sow(&trial, test.options);
            self.kept.push(trial.sample.clone());
            self.take_in(test, trial, None);
        }
    }

    fn is_new(&self, trial: &Trial) -> bool {
        trial.reached.spots().any(|spot| !self.reached.contains(spot))
    }

    fn sow(&mut self, trial: &Trial, options: &Options) {
        let seed = Arc::new(trial.sample.clone());
        if options.input_size.is_none_or(|stated| stated > USUAL_SIZE) {
            for pump in
                free_texts(&seed, options).into_iter().flat_map(|it| Pump::all(&seed, it.0, it.1))
            {
                self.pumps.insert((0, self.arrivals), pump);
                self.arrivals += 1;
            }
        }
        if self.is_new(trial) {
            self.spent_on_mutants -= REWARD;
            self.mutator.add(seed, options);
        }
    }

    /// Runs the probes that this much work of the search pays for.
    pub(super) fn run<M: Memory>(&mut self, test: &Test<'_, M>, work: i64) {
        let options = test.options;
        let may_spend = |this: &Self, spent: i64, credit: Credit| {
            spent < credit.at_first + work / credit.work_for_each
                && test.budget.check().is_ok()
                && !(options.fail_fast && this.has_failed(options))
        };
        while may_spend(self, self.spent_on_pumps, PUMP_CREDIT) && !self.pumps.is_empty() {
            let due: Vec<_> =
                std::iter::from_fn(|| self.pumps.pop_first()).take(PROBES_AT_ONCE).collect();
            let trials = due
                .par_iter()
                .map(|(key, pump)| try_out(test, pump.sample(REPEATS[key.0], options)));
            for (trial, ((pass, arrival), pump)) in trials.collect::<Vec<_>>().into_iter().zip(due)
            {
                self.spent_on_pumps += trial.stretches as i64;
                let is_spent = trial.example.fault.is_some()
                    || pump.is_spent(REPEATS[pass], trial.input_taken);
                self.take_in(test, trial, Some((&pump, REPEATS[pass])));
                self.pumps.extend(
                    (!is_spent && pass + 1 < REPEATS.len()).then_some(((pass + 1, arrival), pump)),
                );
            }
        }
        while may_spend(self, self.spent_on_mutants, MUTANT_CREDIT) {
            let due: Vec<_> =
                std::iter::from_fn(|| self.mutator.next(options)).take(PROBES_AT_ONCE).collect();
            if due.is_empty() {
                return;
            }
            for trial in due.into_par_iter().map(|it| try_out(test, it)).collect::<Vec<_>>() {
                self.spent_on_mutants += trial.stretches.max(1) as i64;
                if self.is_new(&trial) {
                    self.sow(&trial, options);
                }
                self.take_in(test, trial, None);
            }
        }
    }

    fn take_in<M: Memory>(
        &mut self,
        test: &Test<'_, M>,
        trial: Trial,
        pumped: Option<(&Pump, usize)>,
    ) {
        let options = test.options;
        for finding in trial.findings {
            let is_wanted = !(options.allow.contains(&finding.kind)
                || options.fail_fast && self.has_failed(options));
            if is_wanted && self.met.insert((finding.kind, finding.span)) {
                let mut shown = Shown(finding, trial.sample.clone());
                pumped
                    .into_iter()
                    .for_each(|(pump, repeats)| shown.halve_repeats(test, pump, repeats));
                shown.delete_pieces(test);
                let Shown(mut finding, sample) = shown;
                if options.record {
                    finding.trace = test.trace(&sample);
                }
                self.findings.push(finding);
            }
        }
        if self.reached.absorb(&trial.reached) > 0 {
            self.kept.push(trial.sample);
        }
    }
}
