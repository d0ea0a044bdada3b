//! Inputs that are made of pieces of others, as a fuzzer makes them.
//!
//! The search finds a short input for each command or construct of a format, and is slow to combine
//! them. Splicing does that at the cost of a concrete run. Its choices are a fixed sequence. Each short
//! input also has all its *neighbours* tried, which differ from it in one byte, since a parser gives way
//! one byte at a time.

use std::collections::{BTreeSet, VecDeque};
use std::ops::Range;
use std::sync::Arc;

use gillie_gil::Source;

use super::sources::Sample;
use crate::Options;

const LONGEST: usize = 256;
/// Only so short a text has its neighbours tried, and one mutant in so many is spliced meanwhile.
const LONGEST_WITH_NEIGHBOURS: usize = 24;
const TURNS: usize = 4;
const NUMBERS: [&str; 10] =
    ["0", "1", "2", "-1", "10", "100", "256", "65536", "2147483647", "-2147483648"];

#[derive(Default)]
pub(super) struct Mutator {
    corpus: Vec<Arc<Sample>>,
    /// The bytes that the search has had a use for.
    alphabet: BTreeSet<u8>,
    /// The members of the corpus whose neighbours are still to be made, by length and position.
    unexplored: BTreeSet<(usize, usize)>,
    neighbours: VecDeque<Sample>,
    state: u64,
}

/// The sources of a sample that the test is free to change.
pub(super) fn free_texts<'s>(
    sample: &'s Sample,
    options: &Options,
) -> Vec<(&'s Source, &'s Vec<u8>)> {
    let is_free =
        |source: &Source| options.arguments.is_none() || !matches!(source, Source::Argument(_));
    sample.surroundings.texts.iter().filter(|(source, _)| is_free(source)).take(8).collect()
}

/// The longest runs of bytes of one sort.
pub(super) fn runs(text: &[u8], is_in: fn(&u8) -> bool) -> impl Iterator<Item = Range<usize>> {
    let starts =
        (0..text.len()).filter(move |&at| is_in(&text[at]) && (at == 0 || !is_in(&text[at - 1])));
    starts.map(move |start| start..start + text[start..].iter().take_while(|it| is_in(it)).count())
}

/// A sample with another text, as far as the source can hold that.
fn with_text(parent: &Sample, source: &Source, mut text: Vec<u8>, options: &Options) -> Sample {
    if matches!(source, Source::Argument(_) | Source::Variable(_)) {
        text.retain(|byte| *byte != 0);
    }
    text.truncate(options.input_size.map_or(LONGEST, |stated| LONGEST.min(stated as usize)));
    let mut sample = parent.clone();
    sample.surroundings.texts.insert(source.clone(), text);
    sample
}

impl Mutator {
    pub(super) fn add(&mut self, sample: Arc<Sample>, options: &Options) {
        let texts = free_texts(&sample, options);
        if !texts.is_empty() && texts.iter().all(|(_, text)| text.len() <= LONGEST) {
            let length = texts.iter().map(|(_, text)| text.len()).sum();
            self.unexplored
                .extend((length <= LONGEST_WITH_NEIGHBOURS).then_some((length, self.corpus.len())));
            self.corpus.push(sample);
        }
    }

    /// Notes the bytes of an input that the search found.
    pub(super) fn learn(&mut self, sample: &Sample) {
        self.alphabet.extend(sample.surroundings.texts.values().flatten());
    }

    fn neighbour(&mut self, options: &Options) -> Option<Sample> {
        while self.neighbours.is_empty() {
            let parent = &self.corpus[self.unexplored.pop_first()?.1];
            for (source, text) in free_texts(parent, options) {
                for place in (0..=text.len()).flat_map(|at| [at..at, at..text.len().min(at + 1)]) {
                    self.neighbours.extend(self.alphabet.iter().map(|byte| {
                        let changed = [&text[..place.start], &[*byte], &text[place.end..]].concat();
                        with_text(parent, source, changed, options)
                    }));
                }
            }
        }
        self.neighbours.pop_front()
    }

    /// A number below `count`, by SplitMix64.
    fn below(&mut self, count: usize) -> usize {
        self.state = self.state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.state ^ self.state >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ mixed >> 31) % count.max(1) as u64) as usize
    }

    fn part(&mut self, length: usize) -> Range<usize> {
        let start = self.below(length);
        let most = if self.below(2) == 0 { 4 } else { length };
        start..length.min(start + 1 + self.below(most))
    }

    /// The later ones have had fewer turns, and reach deeper.
    fn member(&mut self) -> Option<Arc<Sample>> {
        let count = self.corpus.len();
        let among = if self.below(2) == 0 { count } else { count / 4 };
        let back = self.below(among);
        self.corpus.iter().rev().nth(back).cloned()
    }

    pub(super) fn next(&mut self, options: &Options) -> Option<Sample> {
        if self.below(TURNS) > 0
            && let Some(neighbour) = self.neighbour(options)
        {
            return Some(neighbour);
        }
        let parent = self.member()?;
        let texts = free_texts(&parent, options);
        let (source, mut text) =
            texts.get(self.below(texts.len())).map(|it| (it.0, it.1.clone()))?;
        for _ in 0..1 << self.below(3) {
            let donor = self.member()?;
            self.change(&mut text, donor.surroundings.texts.get(source).map_or(&[], Vec::as_slice));
        }
        Some(with_text(&parent, source, text, options))
    }

    fn change(&mut self, text: &mut Vec<u8>, donor: &[u8]) {
        let (own, theirs) = (self.part(text.len()), &donor[self.part(donor.len())]);
        let at = self.below(text.len() + 1);
        let (place, piece) = match self.below(13) {
            0 => (own, Vec::new()),
            1 => (own, theirs.to_vec()),
            2 | 3 => (at..at, theirs.to_vec()),
            4 => (at..at, text[own].to_vec()),
            5 => (at..text.len().min(at + 1), vec![b' ' + self.below(95) as u8]),
            6 => (at..text.len().min(at + 1), theirs.iter().take(1).copied().collect()),
            7 => {
                let numbers: Vec<_> = runs(text, u8::is_ascii_digit).collect();
                let place = numbers.get(self.below(numbers.len())).cloned().unwrap_or(at..at);
                (place, NUMBERS[self.below(NUMBERS.len())].into())
            }
            8 | 9 => {
                let bit = if self.below(2) == 0 { 0 } else { self.below(8) };
                (
                    at..text.len().min(at + 1),
                    Vec::from_iter(text.get(at).map(|byte| byte ^ 1 << bit)),
                )
            }
            10 => (at..text.len().min(at + 1), vec![b"0123456789abcdef"[self.below(16)]]),
            11 => (0..0, [donor, b"\n"].concat()),
            _ => (text.len()..text.len(), [b"\n", donor].concat()),
        };
        text.splice(place, piece);
    }
}
