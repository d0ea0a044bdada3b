//! `GILLIE_SCALE` multiplies the number of generated cases, and `GILLIE_SEED` is the first seed.

mod floats;
mod gates;
mod generate;
mod generated;
mod limits;
mod queries;
mod reference;
mod terms;

use std::sync::Arc;

use gillie_gil::{Domain, IntType, Type};

use crate::{Answer, Path, Term};

const I32: Type = Type::Machine(IntType::signed(32));
const U32: Type = Type::Machine(IntType::unsigned(32));

fn int(value: i128) -> Term {
    Term::int(value)
}

fn setting(name: &str) -> Option<u64> {
    std::env::var(name).ok()?.parse().ok()
}

/// How many cases a test runs that usually runs so many.
fn scaled(usual: u64) -> u64 {
    usual * setting("GILLIE_SCALE").or(setting("GILLIE_SOLVER_ROUNDS")).unwrap_or(1)
}

pub(crate) fn seeds(usual: u64) -> std::ops::Range<u64> {
    let first = setting("GILLIE_SEED").unwrap_or(0);
    first..first + scaled(usual)
}

fn new_path() -> Path {
    Path::new(Arc::default(), None)
}

impl Path {
    fn symbols<const N: usize>(&mut self, sort: Type) -> [Term; N] {
        std::array::from_fn(|_| self.fresh(Domain::Of(sort), 0))
    }

    fn dynamic_symbols<const N: usize>(&mut self) -> [Term; N] {
        std::array::from_fn(|_| self.fresh(Domain::Any, 0))
    }

    #[track_caller]
    fn given(&mut self, facts: impl IntoIterator<Item = Term>) {
        facts.into_iter().for_each(|fact| assert!(self.assume(&fact)));
    }

    #[track_caller]
    fn must_prove(&mut self, goal: &Term) {
        assert_eq!(self.check(&goal.not()), Answer::No, "{goal:?}");
    }

    #[track_caller]
    fn must_allow(&mut self, condition: &Term) {
        assert_eq!(self.check(condition), Answer::Yes, "{condition:?}");
    }

    fn answered_by(&self, layer: &str) -> u64 {
        self.solver.statistics().into_iter().find(|(name, _)| *name == layer).expect("a layer").1
    }
}
