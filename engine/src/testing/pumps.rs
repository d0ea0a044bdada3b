//! Long inputs that are short ones with a piece repeated.
//!
//! A buffer or a table of fixed size overflows only on a long input, and the paths to one are too many.
//! But such an input is nearly always a short one in which a byte, a word or a line comes many times.

use std::ops::Range;
use std::sync::Arc;

use gillie_gil::Source;

use super::mutations::runs;
use super::sources::Sample;
use crate::Options;

/// Only the start of a longer text is pumped.
const LONGEST_SEED: usize = 64;

/// One way to make an input longer.
pub(super) struct Pump {
    seed: Arc<Sample>,
    source: Source,
    /// Copies of `piece` go in at this place.
    at: usize,
    piece: Vec<u8>,
    /// Digits before that place, which are made the number of copies.
    count: Option<Range<usize>>,
}

impl Pump {
    pub(super) fn all(seed: &Arc<Sample>, source: &Source, text: &[u8]) -> Vec<Pump> {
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

    pub(super) fn sample(&self, repeats: usize, options: &Options) -> Sample {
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

    /// Whether a run that took so much of standard input stopped among the copies, so more are no use.
    pub(super) fn is_spent(&self, repeats: usize, input_taken: usize) -> bool {
        self.source == Source::StandardInput && input_taken + 1 < self.at + repeats
    }
}
