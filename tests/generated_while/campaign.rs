//! Runs a check on many seeds, counts what happened, and shrinks the first failure.

use std::collections::BTreeMap;

use fastrand::Rng;
use rayon::prelude::*;

/// What a check saw: labels to count, or a disagreement as its class and its details.
pub type Checked = Result<Vec<&'static str>, (&'static str, String)>;

pub struct Counts(BTreeMap<&'static str, u64>);

impl Counts {
    /// Fails unless the label was counted at least `percent` times for each hundred cases.
    #[track_caller]
    pub fn at_least(&self, percent: u64, label: &str) {
        let count = self.0.get(label).copied().unwrap_or(0);
        assert!(100 * count >= percent * self.0["cases"], "too few `{label}`: {:?}", self.0);
    }
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

/// `GILLIE_SCALE` multiplies the number of cases, and `GILLIE_SEED` is the first seed.
/// `GILLIE_SHOW` prints each case that is counted under this label.
pub fn campaign(
    cases: u64,
    generate: impl Fn(&mut Rng) -> String + Sync,
    check: impl Fn(&str, u64) -> Checked + Sync,
) -> Counts {
    let shown = std::env::var("GILLIE_SHOW").ok();
    let first = setting("GILLIE_SEED", 0);
    let seeds = first..first + cases * setting("GILLIE_SCALE", 1);
    let results = seeds.into_par_iter().map(|seed| {
        let text = generate(&mut Rng::with_seed(seed));
        let checked = check(&text, seed);
        if let Some(label) = shown
            .as_deref()
            .filter(|label| checked.as_ref().is_ok_and(|labels| labels.contains(label)))
        {
            println!("// seed {seed}: {label}\n{text}\n");
        }
        checked.map_err(|(class, _)| (seed, class, text))
    });
    let labels: Vec<Vec<&str>> =
        results.collect::<Result<_, _>>().unwrap_or_else(|(seed, class, text)| {
            let small =
                shrink(&text, |text| check(text, seed).is_err_and(|(other, _)| other == class));
            let details = check(&small, seed).err().map(|(_, details)| details).unwrap_or_default();
            let numbered: Vec<String> =
                small.lines().zip(1..).map(|(line, number)| format!("{number:3} {line}")).collect();
            panic!("seed {seed}: {class}: {details}\n{}", numbered.join("\n"));
        });
    let mut counts = BTreeMap::from([("cases", labels.len() as u64)]);
    labels.into_iter().flatten().for_each(|label| *counts.entry(label).or_default() += 1);
    println!("{counts:?}");
    Counts(counts)
}

/// Deletes runs of lines for as long as the text still fails.
fn shrink(text: &str, fails: impl Fn(&str) -> bool) -> String {
    let mut lines: Vec<&str> = text.lines().collect();
    loop {
        let before = lines.len();
        for length in (1..=20).rev() {
            let mut start = 0;
            while start + length <= lines.len() {
                let shorter = [&lines[..start], &lines[start + length..]].concat();
                if fails(&shorter.join("\n")) { lines = shorter } else { start += 1 }
            }
        }
        if lines.len() == before {
            return lines.join("\n");
        }
    }
}

#[test]
fn shrinking_keeps_just_the_lines_that_matter() {
    assert_eq!(shrink("a\nb\nc\nd\ne", |text| text.contains('b') && text.contains('e')), "b\ne");
}
