//! What `--stats` prints. It is the only part of a report that differs between runs.

use std::time::{Duration, Instant};

use gillie_engine::Outcome;
use gillie_solver::Solver;
use serde_json::{Map, Value, json};

pub struct Statistics {
    paths: u64,
    commands: u64,
    /// How many queries each layer of the solver answered.
    queries: Vec<(&'static str, u64)>,
    phases: Vec<(&'static str, Duration)>,
    phase_start: Instant,
}

impl Statistics {
    pub fn start() -> Statistics {
        let (queries, phases) = (Vec::new(), Vec::new());
        Statistics { paths: 0, commands: 0, queries, phases, phase_start: Instant::now() }
    }

    pub fn end_phase(&mut self, name: &'static str) {
        let start = std::mem::replace(&mut self.phase_start, Instant::now());
        self.phases.push((name, self.phase_start - start));
    }

    pub fn count<'a>(&mut self, outcomes: impl Iterator<Item = &'a Outcome>, solver: &Solver) {
        for outcome in outcomes {
            self.paths += outcome.paths;
            self.commands += outcome.commands;
        }
        self.queries = solver.statistics();
    }

    pub(super) fn lines(&self) -> [String; 4] {
        let queries = self.queries.iter().map(|(layer, count)| format!("{layer} {count}"));
        [
            format!("paths:    {}", self.paths),
            format!("commands: {}", self.commands),
            format!("queries:  {}", queries.collect::<Vec<_>>().join(", ")),
            self.times(),
        ]
    }

    pub fn times(&self) -> String {
        let phases =
            self.phases.iter().map(|(name, time)| format!("{name} {:.3} s", time.as_secs_f64()));
        format!("time:     {}", phases.collect::<Vec<_>>().join(", "))
    }

    pub(super) fn json(&self) -> Value {
        let queries = self.queries.iter().map(|(layer, count)| (layer.to_string(), json!(count)));
        let phases =
            self.phases.iter().map(|(name, time)| (name.to_string(), json!(time.as_secs_f64())));
        json!({
            "paths": self.paths,
            "commands": self.commands,
            "queries": Map::from_iter(queries),
            "seconds": Map::from_iter(phases),
        })
    }
}
