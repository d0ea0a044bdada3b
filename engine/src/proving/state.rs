//! One path of a proof: the interpreter's state, and what the logic adds to it.

use std::sync::Arc;

use gillie_gil::{Domain, Name, Span};
use gillie_solver::Term;

use super::bindings::{Bindings, Key};
use super::predicates::Instance;
use super::rank::{Heights, Root};
use super::rounds::{Round, Watch};
use crate::chain::Chain;
use crate::execution::State;
use crate::stop::Reason;
use crate::{Memory, Step};

#[derive(Clone)]
pub(super) struct Proof<'c, M: Memory> {
    pub(super) run: State<'c, M>,
    /// The variables of the running procedure, while they are set aside.
    aside: Option<Arc<Vec<Option<Term>>>>,
    pub(super) folded: Vec<Instance<'c>>,
    /// The logical variables that ghost commands see, for each depth of calls that has any.
    scopes: imbl::OrdMap<u32, Bindings>,
    /// The loops that it is in, innermost first.
    pub(super) rounds: Chain<Round<'c, M>>,
    /// For the running procedures that have jumped backwards, innermost first.
    pub(super) watches: Chain<Watch<'c, M>>,
    pub(super) heights: Heights,
    pub(super) next_root: Root,
    /// For messages: what each symbol was called when it was made, the facts that the user stated
    /// or branched on, and the invariants and specifications that stood in for code.
    pub(super) hints: imbl::OrdMap<u32, Name>,
    pub(super) facts: Chain<Term>,
    pub(super) relied: Chain<(Span, String)>,
}

impl<'c, M: Memory> Proof<'c, M> {
    pub(super) fn new(run: State<'c, M>) -> Self {
        Proof {
            run,
            aside: None,
            folded: Vec::new(),
            scopes: imbl::OrdMap::new(),
            rounds: Chain::default(),
            watches: Chain::default(),
            heights: Heights::new(),
            next_root: 0,
            hints: imbl::OrdMap::new(),
            facts: Chain::default(),
            relied: Chain::default(),
        }
    }

    pub(super) fn fresh(&mut self, domain: Domain, hint: &Name) -> Term {
        let symbol = self.run.cx.fresh(domain);
        for variable in symbol.variables() {
            self.hints.insert(variable.id(), hint.clone());
        }
        symbol
    }

    pub(super) fn assume(&mut self, fact: &Term) -> Step<()> {
        self.facts.push(fact.clone());
        self.run.cx.assume(fact)
    }

    /// Takes the program variables out of the frame, so that a search which has their values in its
    /// bindings does not copy them with each copy of the path. False if they were out already.
    pub(super) fn set_variables_aside(&mut self) -> bool {
        let is_first = self.aside.is_none();
        self.aside.get_or_insert_with(|| Arc::new(std::mem::take(&mut self.run.frame.variables)));
        is_first
    }

    pub(super) fn restore_variables(&mut self) {
        if let Some(variables) = self.aside.take() {
            self.run.frame.variables = Arc::unwrap_or_clone(variables);
        }
    }

    /// The logical variables in scope.
    pub(super) fn scope(&self) -> Bindings {
        self.scopes.get(&self.run.depth).cloned().unwrap_or_default()
    }

    pub(super) fn set_scope(&mut self, bindings: &Bindings) {
        self.scopes.insert(self.run.depth, bindings.logical());
    }

    /// `logical`, and the program variables as they are now. An unassigned one is undefined.
    pub(super) fn with_variables(&self, mut logical: Bindings) -> Bindings {
        for (name, value) in self.run.frame.body.variables.iter().zip(&self.run.frame.variables) {
            logical.bind(Key::Program(name.clone()), value.clone().unwrap_or(Term::Uninit));
        }
        logical
    }

    /// Both sides of a condition, less any that is plainly impossible.
    pub(super) fn sides(self, condition: &Term) -> impl Iterator<Item = Self> {
        [(self.clone(), true), (self, false)].into_iter().filter_map(move |(mut proof, side)| {
            proof.facts.push(if side { condition.clone() } else { condition.not() });
            proof.run.take_side(condition, side).then_some(proof)
        })
    }

    /// Makes one step on every side of its forks. Sides that vanish are left out.
    pub(super) fn each_side<T>(
        self,
        step: impl Fn(&mut Self) -> Step<T>,
    ) -> Vec<(Self, Result<T, Reason>)> {
        /// A step that enumerates values could fork without end.
        const MOST_FORKS: u32 = 512;
        let (mut waiting, mut ends, mut forks) = (vec![self], Vec::new(), 0);
        while let Some(mut proof) = waiting.pop() {
            match step(&mut proof).map_err(|stop| *stop.0) {
                Err(Reason::Vanish) => {}
                Err(Reason::Split(condition)) if forks < MOST_FORKS => {
                    forks += 1;
                    waiting.extend(proof.sides(&condition));
                }
                Err(Reason::Split(_)) => {
                    let message =
                        crate::sentence![format!("this has more than {MOST_FORKS} cases")];
                    ends.push((
                        proof,
                        Err(Reason::Fault(crate::Fault::new(gillie_gil::Kind::Bound, message))),
                    ));
                }
                end => ends.push((proof, end)),
            }
        }
        ends
    }
}
