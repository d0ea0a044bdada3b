//! Checks generated programs in batches, counts what happened, and shrinks what disagrees.
//!
//! Starting gcc, valgrind or gillie costs more than a small program does, so a batch shares one run
//! of each. Batches are spread over the cores. A campaign goes on past a disagreement, and at its
//! end shows one program for each class of them.

use std::collections::BTreeMap;
use std::fmt::Display;

use rayon::prelude::*;

use crate::tools::seeds;

/// Seeds with the same quotient by this are checked together.
pub const BATCH: u64 = 100;

/// How many classes of disagreement are worth the time that shrinking takes.
const MOST_SHRUNK: usize = 5;

pub trait Generated: Display + Clone + Send + Sync {
    fn generate(seed: u64) -> Self;

    fn check(batch: &[Self]) -> Vec<Checked>;

    /// Programs like this one, each with something left out.
    fn smaller(&self) -> Vec<Self>;
}

#[derive(Default)]
pub struct Checked {
    labels: Vec<String>,
    /// Details, by their class.
    disagreements: BTreeMap<String, String>,
}

impl Checked {
    pub fn count(&mut self, label: impl Into<String>) {
        self.labels.push(label.into());
    }

    pub fn disagree(&mut self, class: impl Into<String>, details: impl Display) {
        self.disagreements.insert(class.into(), details.to_string());
    }
}

pub struct Counts {
    programs: usize,
    labels: BTreeMap<String, usize>,
}

impl Counts {
    /// Fails unless the label was counted at least `percent` times for each hundred programs.
    #[track_caller]
    pub fn at_least(&self, percent: usize, label: &str) {
        let count = self.labels.get(label).copied().unwrap_or(0);
        assert!(100 * count >= percent * self.programs, "too few `{label}`: {count}");
    }
}

/// Panics if any program disagrees. `GILLIE_SHOW` prints those that are counted under this label.
pub fn campaign<P: Generated>(usual_count: u64) -> Counts {
    let seeds: Vec<u64> = seeds(usual_count).collect();
    let batches: Vec<&[u64]> = seeds.chunk_by(|a, b| a / BATCH == b / BATCH).collect();
    let results: Vec<Checked> = batches
        .par_iter()
        .with_max_len(1)
        .flat_map_iter(|batch| {
            P::check(&batch.iter().copied().map(P::generate).collect::<Vec<_>>())
        })
        .collect();
    assert_eq!(results.len(), seeds.len());

    let shown = std::env::var("GILLIE_SHOW").ok();
    let mut labels = BTreeMap::new();
    let mut classes = BTreeMap::<String, Vec<(u64, String)>>::new();
    for (&seed, checked) in seeds.iter().zip(results) {
        for label in checked.labels {
            if shown.as_ref() == Some(&label) {
                println!("// seed {seed}: {label}\n{}", P::generate(seed));
            }
            *labels.entry(label).or_default() += 1;
        }
        for (class, details) in checked.disagreements {
            classes.entry(class).or_default().push((seed, details));
        }
    }
    println!("{} programs from seed {}", seeds.len(), seeds[0]);
    labels.iter().for_each(|(label, count)| println!("{count:8} {label}"));
    let reports: Vec<String> = Vec::from_iter(&classes)
        .into_par_iter()
        .enumerate()
        .map(|(index, (class, members))| report::<P>(class, members, index < MOST_SHRUNK))
        .collect();
    assert!(reports.is_empty(), "gillie disagrees\n\n{}", reports.join("\n\n"));
    Counts { programs: seeds.len(), labels }
}

fn report<P: Generated>(class: &str, members: &[(u64, String)], shrinks: bool) -> String {
    let length = |program: &P| program.to_string().len();
    let (seed, details) = members.iter().min_by_key(|it| length(&P::generate(it.0))).unwrap();
    let (mut program, mut details) = (P::generate(*seed), details.clone());
    while let candidates = program.smaller()
        && shrinks
        && !candidates.is_empty()
        && let Some((checked, smaller)) = P::check(&candidates)
            .into_iter()
            .zip(candidates)
            .filter(|(checked, _)| checked.disagreements.contains_key(class))
            .min_by_key(|(_, candidate)| length(candidate))
    {
        (program, details) = (smaller, checked.disagreements[class].clone());
    }
    format!("== {class}: {} programs, as from seed {seed}\n{program}{details}", members.len())
}
