//! One path of a proof: the interpreter's state, and what the logic adds to it.

use std::collections::BTreeSet;
use std::sync::Arc;

use gillie_gil::{Domain, Name, Span};
use gillie_solver::Term;

use super::bindings::{Bindings, Key};
use super::predicates::Instance;
use super::rank::{Heights, Root};
use super::rounds::{Round, Watch};
use super::shapes::Range;
use crate::chain::Chain;
use crate::code::ProcedureId;
use crate::execution::State;
use crate::stop::Reason;
use crate::{Memory, Resource, Step};

#[derive(Clone)]
pub(super) struct Proof<'c, M: Memory> {
    pub(super) run: State<'c, M>,
    /// The variables of the running procedure, while they are set aside.
    aside: Option<Arc<Vec<Option<Term>>>>,
    pub(super) folded: Vec<Instance<'c>>,
    pub(super) ranges: Vec<Range<'c>>,
    /// The memory of each loan. That of the one in [`Proof::view`] has changed places with the path's own.
    pub(super) loans: Vec<M>,
    /// The loan that is being produced, unfolded or looked into.
    pub(super) view: Option<usize>,
    /// Pointers, each with a type that it implements.
    pub(super) implementations: Chain<(Term, ProcedureId)>,
    /// The procedures whose specifications were used to show that they implement a type.
    pub(super) implementers: BTreeSet<ProcedureId>,
    /// How many proofs of that the path is inside.
    pub(super) nesting: u32,
    /// The values that `with` has given for the next call.
    pub(super) given: Bindings,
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
            ranges: Vec::new(),
            loans: Vec::new(),
            view: None,
            implementations: Chain::default(),
            implementers: BTreeSet::new(),
            nesting: 0,
            given: Bindings::default(),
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

    /// Makes the memory of a loan, or else its own, the one that steps act on.
    pub(super) fn look_at(&mut self, loan: Option<usize>) {
        for swapped in [std::mem::replace(&mut self.view, loan), loan].into_iter().flatten() {
            std::mem::swap(&mut self.run.memory, &mut self.loans[swapped]);
        }
    }

    /// Makes a step while looking at a loan.
    pub(super) fn in_view<T, E>(
        mut self,
        loan: Option<usize>,
        step: impl FnOnce(Self) -> Result<Vec<(Self, T)>, E>,
    ) -> Result<Vec<(Self, T)>, E> {
        let view = self.view;
        self.look_at(loan);
        let mut paths = step(self)?;
        paths.iter_mut().for_each(|(proof, _)| proof.look_at(view));
        Ok(paths)
    }

    /// Holds what an earlier state of the path did, and keeps all that it has learnt since.
    pub(super) fn hold_as(&mut self, earlier: &Self) {
        self.run.memory = earlier.run.memory.clone();
        (self.folded, self.ranges) = (earlier.folded.clone(), earlier.ranges.clone());
        (self.loans, self.view) = (earlier.loans.clone(), earlier.view);
    }

    /// The path with all that it knows, and nothing that it holds.
    pub(super) fn emptied(&self) -> Self {
        let mut empty = self.clone();
        empty.run.memory = self.run.memory.shared();
        empty.folded.retain(|instance| instance.definition.pure);
        (empty.ranges, empty.loans, empty.view) = (Vec::new(), Vec::new(), None);
        empty
    }

    /// The resources of its memory, less those that every path has.
    pub(super) fn own_resources(&self) -> Vec<Resource> {
        let (mut all, shared) = (self.run.memory.resources(), self.run.memory.shared().resources());
        all.retain(|resource| !shared.contains(resource));
        all
    }

    /// The values of the program variables, whether they are set aside or not.
    pub(super) fn variables(&self) -> impl Iterator<Item = &Term> {
        self.aside.as_deref().unwrap_or(&self.run.frame.variables).iter().flatten()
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

    /// The sides of a condition that the solver does not refute, each with its truth.
    pub(super) fn possible_sides(self, condition: &Term) -> Vec<(Self, bool)> {
        let side = |(mut proof, truth): (Self, bool)| {
            let fact = if truth { condition.clone() } else { condition.not() };
            (proof.run.cx.allows(&fact) && proof.assume(&fact).is_ok()).then_some((proof, truth))
        };
        [(self.clone(), true), (self, false)].into_iter().filter_map(side).collect()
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
