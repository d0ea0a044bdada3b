//! A path of a test, with what the search keeps about it.

use std::sync::Arc;

use gillie_gil::{Kind, Value};
use gillie_solver::{Model, Path, Term};

use super::discoveries::Discovery;
use super::sources::{Sample, Sources};
use super::visits::Past;
use crate::chain::Chain;
use crate::code::Instruction;
use crate::execution::{InstructionId, State};
use crate::{Memory, Options};

/// How many stretches without a fork make a path as deep as one more fork does.
const STRETCHES_PER_LEVEL: u64 = 64;
const FEW_JOINS: u32 = 8;

/// One side of the forks at an instruction.
pub(super) type Edge = (InstructionId, bool);

#[derive(Clone)]
pub(super) struct Explorer<'c, M: Memory> {
    pub(super) state: State<'c, M>,
    pub(super) stretches: u64,
    /// Stretches since it last forked.
    pub(super) quiet_stretches: u64,
    pub(super) inputs: u32,
    /// The side that it took at its last fork, until it is followed from there.
    pub(super) edge: Option<Edge>,
    /// How much its forks would have gained from being joined.
    pub(super) missed_joins: u32,
    pub(super) joins: u32,
    /// Conditions that tell apart the paths that were joined into it.
    pub(super) separators: Chain<Term>,
    /// Its state before its first symbol, if it took long to get there. A replay can start from that.
    pub(super) last_concrete: Option<Arc<State<'c, M>>>,
    pub(super) past: Past,
    pub(super) story: Story,
    pub(super) sources: Sources,
    pub(super) discoveries: Chain<Discovery>,
}

/// When recording, the conditions that a path took, each with the number of the user's instructions
/// that came before it. After a join that number depends on the inputs.
#[derive(Clone)]
pub(super) struct Story {
    at_last_join: Term,
    since_last_join: i64,
    pub(super) conditions: Chain<(Term, Term)>,
}

impl Story {
    fn now(&self) -> Term {
        self.at_last_join.add(&Term::Int(self.since_last_join))
    }

    pub(super) fn note(&mut self, condition: Term) {
        self.conditions.push((self.now(), condition));
    }

    /// The story of two paths that went on from `self`, and together stand for `facts`.
    pub(super) fn joined(
        &self,
        guard: &Term,
        [first, second]: [&Story; 2],
        facts: &[Term],
    ) -> Story {
        let at_last_join = guard.ite(&first.now(), &second.now());
        let mut story =
            Story { at_last_join, since_last_join: 0, conditions: self.conditions.clone() };
        facts.iter().for_each(|fact| story.note(fact.clone()));
        story
    }
}

impl<'c, M: Memory> Explorer<'c, M> {
    pub(super) fn new(state: State<'c, M>) -> Box<Self> {
        Box::new(Explorer {
            state,
            stretches: 0,
            quiet_stretches: 0,
            inputs: 0,
            edge: None,
            missed_joins: 0,
            joins: 0,
            separators: Chain::default(),
            last_concrete: None,
            past: Past::default(),
            sources: Sources::default(),
            discoveries: Chain::default(),
            story: Story {
                at_last_join: Term::Int(0),
                since_last_join: 0,
                conditions: Chain::default(),
            },
        })
    }

    pub(super) fn depth(&self) -> u64 {
        u64::from(self.state.trail.length) + self.stretches / STRETCHES_PER_LEVEL
    }

    /// Whether the arms of a fork here are worth joining. Where the library forks on input, they differ
    /// in how far they have read, and a symbolic position makes all that follows hard.
    pub(super) fn may_join(&self) -> bool {
        !self.state.frame.body.library || self.sources.is_untouched()
    }

    /// Takes one side of a fork. It answers `false` if that side turns out to be impossible.
    pub(super) fn take_side(&mut self, condition: &Term, side: bool, options: &Options) -> bool {
        if options.record {
            self.story.note(if side { condition.clone() } else { condition.not() });
            self.unwatch();
        }
        self.edge = Some((self.state.instruction_id(), side));
        (self.quiet_stretches, self.past.has_forked) = (0, true);
        let is_possible = self.state.take_side(condition, side);
        self.sources.measure_strings(&self.state.cx.path, options);
        is_possible
    }

    /// The smallest inputs that take it, or the kind of gap that keeps them from being known.
    pub(super) fn sample(&mut self, options: &Options) -> Result<(Sample, Model), Kind> {
        self.sources.enforce_size(&mut self.state.cx.path, options);
        let inputs: Vec<Term> = self.state.inputs.to_vec().into_iter().map(|it| it.value).collect();
        let path = self.one_path().ok_or(Kind::Solver)?;
        self.sources.sample(path, &inputs, &self.state.cx.unset.symbols(), options)
    }

    /// Its condition, or after many joins that of one of the paths that it stands for. To find the
    /// least inputs of them all would take a hard query for each input.
    fn one_path(&mut self) -> Option<Path> {
        let model = self.state.cx.path.smallest_model(&[])?;
        let mut path = self.state.cx.path.clone();
        if self.joins > FEW_JOINS {
            for separator in self.separators.to_vec() {
                let holds = model.evaluate(&separator)? == Value::Bool(true);
                path.assume(&if holds { separator } else { separator.not() });
            }
        }
        Some(path)
    }

    /// Records that the current instruction is about to be executed.
    #[cold]
    pub(super) fn watch(&mut self) {
        self.story.since_last_join += i64::from(!self.state.frame.body.library);
        if let Instruction::Assume { condition, truth, .. } = self.state.frame.instruction()
            && let Ok(fact) = self.state.condition(condition)
            && !fact.is_concrete()
        {
            self.story.note(if *truth { fact } else { fact.not() });
        }
    }

    /// Records that the current instruction will be executed again.
    pub(super) fn unwatch(&mut self) {
        self.story.since_last_join -= i64::from(!self.state.frame.body.library);
    }
}
