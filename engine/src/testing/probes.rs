//! Looks for faults on inputs that are too long for the search to get to.
//!
//! A buffer or a table of fixed size overflows only on a long input, and the paths to one are too many.
//! But such an input is nearly always a short one with a piece repeated. So the input of each
//! [witness](super::witnesses) is *pumped*: a byte, a word or a line is repeated, more often in each pass,
//! and the program is run on that concretely. A fault is cut down to the fewest repeats that show it.
//!
//! Probes take a fixed share of the work, and can only turn `inconclusive` into `failed`.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use gillie_gil::{Kind, Source, Span};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::sources::{Sample, USUAL_SIZE};
use super::trials::Trial;
use super::turn::Test;
use super::witnesses::Witness;
use crate::reached::Reached;
use crate::{Finding, Memory, Options};

/// How often a piece is repeated in each pass: past the usual sizes of buffers.
const REPEATS: [usize; 5] = [0, 70, 300, 1100, 9000];
/// Probes may run for so many stretches at first, and one more for so much work of the search.
const CREDIT: [u64; 2] = [4000, 8];
/// The stretches of one probe: some for any, and one more for so many bytes.
const STRETCHES: [u64; 2] = [64, 4];
const PROBES_AT_ONCE: usize = 16;
/// Only the start of a longer text is pumped.
const LONGEST_SEED: usize = 64;

/// One way to make an input longer.
#[derive(Clone)]
struct Pump {
    seed: Arc<Sample>,
    source: Source,
    /// Copies of `piece` go in at this place.
    at: usize,
    piece: Vec<u8>,
    /// Digits before that place, which are made the number of copies.
    count: Option<Range<usize>>,
}

#[derive(Default)]
pub(super) struct Prober {
    /// By pass, and then in order of arrival.
    waiting: BTreeMap<(usize, usize), Pump>,
    arrivals: usize,
    stretches: u64,
    met: FxHashSet<(Kind, Span)>,
    pub(super) findings: Vec<Finding>,
    pub(super) reached: Reached,
    /// The probes that reached something which the earlier ones did not.
    pub(super) kept: Vec<Sample>,
}

/// The longest runs of bytes of one sort.
fn runs(text: &[u8], is_in: fn(&u8) -> bool) -> impl Iterator<Item = Range<usize>> {
    let starts =
        (0..text.len()).filter(move |&at| is_in(&text[at]) && (at == 0 || !is_in(&text[at - 1])));
    starts.map(move |start| start..start + text[start..].iter().take_while(|it| is_in(it)).count())
}

impl Pump {
    fn all(seed: &Arc<Sample>, source: &Source, text: &[u8]) -> Vec<Pump> {
        let text = &text[..text.len().min(LONGEST_SEED)];
        let pump = |at, piece: &[u8]| Pump {
            seed: seed.clone(),
            source: source.clone(),
            at,
            piece: piece.into(),
            count: None,
        };
        let differs = |at: &usize| *at == 0 || text[at - 1] != text[*at];
        let mut all: Vec<_> =
            (0..text.len()).filter(differs).map(|at| pump(at, &text[at..=at])).collect();
        all.extend((text.last() != Some(&b'a')).then(|| pump(text.len(), b"a")));
        let words = runs(text, |byte| !byte.is_ascii_whitespace());
        all.extend(words.map(|word| pump(word.start, &[&text[word], b" "].concat())));
        if !matches!(source, Source::Argument(_) | Source::Variable(_)) {
            let lines = runs(text, |byte| *byte != b'\n');
            all.extend(lines.map(|line| pump(line.start, &[&text[line], b"\n"].concat())));
            all.extend(
                runs(text, u8::is_ascii_digit)
                    .take(2)
                    .map(|digits| Pump { count: Some(digits.clone()), ..pump(digits.end, b"\n1") }),
            );
        }
        // A separator and what it parts, as in `1,2`.
        let pairs = text
            .windows(2)
            .enumerate()
            .filter(|(_, pair)| pair[0].is_ascii_punctuation() != pair[1].is_ascii_punctuation());
        all.extend(pairs.map(|(at, pair)| pump(at, pair)));
        all
    }

    fn sample(&self, repeats: usize, options: &Options) -> Sample {
        let mut sample = Sample::clone(&self.seed);
        let text = sample.surroundings.texts.entry(self.source.clone()).or_default();
        let room =
            options.input_size.map_or(usize::MAX, |it| (it as usize).saturating_sub(text.len()));
        let repeats = repeats.min(room / self.piece.len());
        text.splice(self.at..self.at, self.piece.repeat(repeats));
        if let Some(count) = self.count.clone().filter(|_| repeats > 0) {
            text.splice(count, repeats.to_string().into_bytes());
            text.truncate(options.input_size.map_or(usize::MAX, |it| it as usize));
        }
        sample
    }

    fn run<M: Memory>(&self, test: &Test<'_, M>, repeats: usize) -> Trial {
        let stretches = STRETCHES[0] + (repeats * self.piece.len()) as u64 / STRETCHES[1];
        Trial::run(test, self.sample(repeats, test.options), stretches)
    }
}

impl Prober {
    pub(super) fn has_failed(&self, options: &Options) -> bool {
        self.findings.iter().any(|it| it.is_error || options.deny.contains(&it.kind))
    }

    pub(super) fn feed<'c, M: Memory>(&mut self, test: &Test<'c, M>, witnesses: &[Witness<'c, M>]) {
        if test.options.input_size.is_some_and(|stated| stated <= USUAL_SIZE) {
            return;
        }
        let seeds = witnesses.par_iter().filter(|witness| witness.reads_sources());
        for seed in seeds.filter_map(|witness| witness.sample(test)).collect::<Vec<_>>() {
            self.add(Arc::new(seed), test.options);
        }
    }

    fn add(&mut self, seed: Arc<Sample>, options: &Options) {
        let is_chosen =
            |source: &Source| options.arguments.is_none() || !matches!(source, Source::Argument(_));
        let texts = seed.surroundings.texts.iter().filter(|(source, _)| is_chosen(source));
        let pumps = texts.take(8).flat_map(|(source, text)| Pump::all(&seed, source, text));
        let pumps: Vec<Pump> = pumps.collect();
        // The seed itself is run once: that goes on where its path was given up.
        let as_it_is = pumps.first().cloned().map(|pump| (0, pump));
        for (pass, pump) in as_it_is.into_iter().chain(pumps.into_iter().map(|pump| (1, pump))) {
            self.waiting.insert((pass, self.arrivals), pump);
            self.arrivals += 1;
        }
    }

    /// Runs the probes that this much work of the search pays for.
    pub(super) fn run<M: Memory>(&mut self, test: &Test<'_, M>, work: i64) {
        while self.stretches < CREDIT[0] + work as u64 / CREDIT[1]
            && !self.waiting.is_empty()
            && test.budget.check().is_ok()
            && !(test.options.fail_fast && self.has_failed(test.options))
        {
            let due: Vec<_> =
                std::iter::from_fn(|| self.waiting.pop_first()).take(PROBES_AT_ONCE).collect();
            let trials = due.par_iter().map(|((pass, _), pump)| pump.run(test, REPEATS[*pass]));
            for (trial, ((pass, arrival), pump)) in trials.collect::<Vec<_>>().into_iter().zip(due)
            {
                if self.take_in(test, &pump, REPEATS[pass], trial) && pass + 1 < REPEATS.len() {
                    self.waiting.insert((pass + 1, arrival), pump);
                }
            }
        }
    }

    /// Whether more repeats might show more.
    fn take_in<M: Memory>(
        &mut self,
        test: &Test<'_, M>,
        pump: &Pump,
        repeats: usize,
        trial: Trial,
    ) -> bool {
        self.stretches += trial.stretches;
        let is_unread =
            pump.source == Source::StandardInput && trial.input_taken + 1 < pump.at + repeats;
        let is_spent = repeats == 0 || is_unread || trial.example.fault.is_some();
        if self.reached.absorb(&trial.reached) > 0 {
            self.kept.push(trial.sample);
        }
        for finding in trial.findings {
            if !test.options.allow.contains(&finding.kind)
                && self.met.insert((finding.kind, finding.span))
            {
                let shortest = self.shortest(test, pump, repeats, finding);
                self.findings.push(shortest);
            }
        }
        !is_spent
    }

    /// The same finding with as few repeats as halving finds.
    fn shortest<M: Memory>(
        &mut self,
        test: &Test<'_, M>,
        pump: &Pump,
        repeats: usize,
        mut found: Finding,
    ) -> Finding {
        let (mut least, mut enough) = (0, repeats);
        while least < enough {
            let middle = (least + enough) / 2;
            let mut findings = pump.run(test, middle).findings.into_iter();
            match findings.find(|it| (it.kind, it.span) == (found.kind, found.span)) {
                Some(shorter) => (found, enough) = (shorter, middle),
                None => least = middle + 1,
            }
        }
        if test.options.record {
            found.trace = test.trace(&pump.sample(enough, test.options));
        }
        found
    }
}
