//! The laws of memory models, as seeded property tests.
//!
//! [`check`] builds small memories from what a [`Generator`] draws, symbolic and concrete, and
//! tests each [`Law`] on them. `docs/memory-models.md` says how each law is read.

mod agreement;
mod algebra;
mod draw;
mod join;
mod trial;

use std::collections::BTreeMap;
use std::fmt;

use gillie_solver::{Solver, Term};

pub use draw::Draw;

use crate::{Memory, Resource};
use trial::Trial;

/// Draws what a memory model can be asked. Small ranges are best: they make things collide.
pub trait Generator {
    type Memory: Memory;

    /// A resource that the empty memory can take, unless [`Draw::ill_formed`] said otherwise.
    fn resource(&self, draw: &mut Draw) -> Resource;

    /// The name of an action and its arguments, which may be wrong in any way.
    fn action(&self, draw: &mut Draw) -> (&'static str, Vec<Term>);

    /// If the action is a getter or a setter, what it stands for when it gives `result`.
    fn slow_path(&self, _action: &str, _arguments: &[Term], _result: &Term) -> Option<SlowPath> {
        None
    }
}

/// An action as a consumer and then a producer.
pub struct SlowPath {
    /// With no outs, any will do.
    pub takes: Resource,
    pub gives: Resource,
}

macro_rules! laws {
    ($($variant:ident $statement:literal,)*) => {
        /// A property of memory models. The numbers are those of Gillian's technical report.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Law { $(#[doc = $statement] $variant,)* }

        impl Law {
            pub const ALL: &[Law] = &[$(Law::$variant,)*];

            pub fn statement(self) -> &'static str {
                match self { $(Law::$variant => $statement,)* }
            }
        }
    };
}

laws! {
    Monoid "composition is commutative and associative, with the empty memory as its unit",
    Satisfiable "2.1, 3.3: a step only strengthens the context, and keeps it satisfiable",
    Monotonic "2.2: a memory stays well-formed in a stronger context",
    Parts "2.3: the parts of a well-formed memory are well-formed",
    Empty "2.4: the empty memory is well-formed and owns nothing",
    Preserved "3.1, 3.2: a step keeps the memory well-formed",
    Disjoint "3.4: the branches of a step are disjoint",
    Covering "3.5: the branches of a step cover its context",
    Unchanged "3.6: a step that does not succeed leaves the memory as it was",
    ProducesInEmpty "3.7: a producer succeeds in the empty memory",
    ProducerAdds "3.8: a producer adds its resource and nothing else",
    ProducerNeverMisses "3.9: a producer never misses",
    ConsumerTakes "3.10: a consumer succeeds just when its resource is there, and takes only that",
    Reproducible "3.11: what was consumed can be produced again",
    Exclusive "3.12: a producer fails where its consumer succeeds",
    Mendable "3.12: producing what was missing lets the step get further",
    ErrorsKeepFrames "3.13: an error stays an error when a frame is added",
    FrameCancels "3.14: a producer that succeeds with a frame succeeds without it",
    SuccessKeepsFrames "a step that succeeds does the same under a frame, and leaves the frame alone",
    FastPath "a getter or setter does what its consumer and producer do",
    Agreement "a symbolic step has the outcomes of the concrete steps that it stands for, and no others",
    NothingMissing "nothing is missing from a whole program's memory",
}

/// A case that breaks a law.
#[derive(Clone)]
pub struct Violation {
    pub law: Law,
    /// [`check`] meets it again when given `seed..seed + 1`.
    pub seed: u64,
    /// The symbols and steps of the case, then what went wrong.
    pub story: Vec<String>,
}

impl fmt::Display for Violation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "seed {} breaks the law that {}", self.seed, self.law.statement())?;
        self.story.iter().try_for_each(|line| writeln!(out, "  {line}"))
    }
}

impl fmt::Debug for Violation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

impl std::error::Error for Violation {}

/// How often each law was put to the test, and did not hold merely for want of a premise.
#[derive(Clone, Debug, Default)]
pub struct Coverage {
    laws: BTreeMap<Law, u64>,
    joins: u64,
}

impl Coverage {
    pub fn count(&self, law: Law) -> u64 {
        self.laws.get(&law).copied().unwrap_or(0)
    }

    /// How many joins were compared with their arms, under [`Law::Agreement`]. A model need not join.
    pub fn joins(&self) -> u64 {
        self.joins
    }

    /// The laws that the generator never gave a case for.
    pub fn untested(&self) -> Vec<Law> {
        Law::ALL.iter().copied().filter(|law| self.count(*law) == 0).collect()
    }
}

/// Tests every law on one case for each seed. Of the first few violations it gives the shortest.
pub fn check<G: Generator>(
    generator: &G,
    seeds: std::ops::Range<u64>,
) -> Result<Coverage, Violation> {
    const VIOLATIONS_TO_COMPARE: usize = 3;
    let solver = std::sync::Arc::new(Solver::default());
    let mut coverage = Coverage::default();
    let violations = seeds
        .filter_map(|seed| case(&mut Trial::new(generator, seed, &solver, &mut coverage)).err());
    let shortest =
        violations.take(VIOLATIONS_TO_COMPARE).min_by_key(|violation| violation.story.len());
    shortest.map_or(Ok(coverage), Err)
}

fn case<G: Generator>(trial: &mut Trial<G>) -> Result<(), Violation> {
    let (memory, history) = trial.build_memory()?;
    let frame = trial.draw_frame();
    let Some(operation) = trial.draw_operation() else { return Ok(()) };
    trial.tell(format!("then {operation}"));
    agreement::check(trial, &memory, &history, &operation)?;
    algebra::check(trial, &memory, &history, &frame, &operation)?;
    join::check(trial, &memory)
}
