//! The state of one path.

use gillie_gil::{Domain, Kind, Name, Span};
use gillie_solver::Term;

use crate::chain::Chain;
use crate::code::{Body, Code, Instruction, ProcedureId, Slot};
use crate::{Context, Fault, InputOrigin, Leak, Memory, Step, sentence};

pub(crate) struct Frame<'c, M: Memory> {
    pub(crate) body: &'c Body<M>,
    /// The current instruction. In a caller it is the call.
    pub(crate) at: usize,
    pub(crate) variables: Vec<Option<Term>>,
    /// In a library procedure, the user's call that led to it.
    pub(super) user_call: &'c Span,
    /// Whether what it does counts as done at `user_call`.
    pub(super) is_opaque: bool,
}

impl<M: Memory> Clone for Frame<'_, M> {
    fn clone(&self) -> Self {
        Frame { variables: self.variables.clone(), ..*self }
    }
}

impl<'c, M: Memory> Frame<'c, M> {
    pub(super) fn new(
        body: &'c Body<M>,
        arguments: impl Iterator<Item = Term>,
        user_call: &'c Span,
    ) -> Self {
        let mut variables = Vec::with_capacity(body.variables.len());
        variables.extend(arguments.map(Some));
        variables.resize_with(body.variables.len(), || None);
        Frame { body, at: 0, variables, user_call, is_opaque: body.library }
    }

    /// A scalar is moved field by field. A processor stalls on a whole value that it has just written in parts.
    #[inline(always)]
    pub(super) fn set(&mut self, slot: Slot, value: Term) {
        let variable = &mut self.variables[slot as usize];
        match value {
            Term::Int(value) => *variable = Some(Term::Int(value)),
            Term::Pointer(block, offset) => *variable = Some(Term::Pointer(block, offset)),
            value => *variable = Some(value),
        }
    }

    #[inline]
    pub(crate) fn site(&self) -> &'c Span {
        if self.is_opaque { self.user_call } else { &self.body.spans[self.at] }
    }

    #[inline]
    pub(crate) fn instruction(&self) -> &'c Instruction<M> {
        &self.body.instructions[self.at]
    }

    /// The variables that have a value, temporaries too.
    pub(crate) fn assigned(&self) -> impl Iterator<Item = (&'c Name, &Term)> {
        let pairs = self.body.variables.iter().zip(&self.variables);
        pairs.filter_map(|(name, value)| Some((name, value.as_ref()?)))
    }
}

/// An input that a path was given.
#[derive(Clone)]
pub(crate) struct Given {
    pub(crate) name: String,
    pub(crate) value: Term,
    pub(crate) domain: Domain,
    pub(crate) origin: InputOrigin,
}

impl Given {
    pub(crate) const ALLOCATION: &str = "allocation fails";

    pub(crate) fn symbolic_parameter(cx: &mut Context, name: String, domain: Domain) -> Given {
        Given { name, value: cx.fresh(domain), domain, origin: InputOrigin::Parameter }
    }
}

/// The sides that a path took at its forks. Shorter paths sort first, and no two paths are equal,
/// so it picks the same path to report whichever thread finds it.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Trail {
    pub(crate) length: u32,
    sides: smallvec::SmallVec<[u64; 2]>,
}

impl Trail {
    fn side(&self, fork: u32) -> Option<bool> {
        let word = self.sides.get((fork / u64::BITS) as usize).filter(|_| fork < self.length)?;
        Some(word >> (u64::BITS - 1 - fork % u64::BITS) & 1 == 1)
    }

    /// At how many forks, from the first, two paths took the same side.
    pub(crate) fn shared_with(&self, other: &Trail) -> u32 {
        (0..self.length).take_while(|fork| self.side(*fork) == other.side(*fork)).count() as u32
    }

    fn push(&mut self, side: bool) {
        let bit = self.length % u64::BITS;
        if bit == 0 {
            self.sides.push(0);
        }
        if let Some(word) = self.sides.last_mut() {
            *word |= u64::from(side) << (u64::BITS - 1 - bit);
        }
        self.length += 1;
    }
}

/// A procedure and an index into its body.
pub(crate) type InstructionId = (Option<ProcedureId>, usize);

/// How often a path has forked at each instruction.
#[derive(Clone, Default)]
pub(crate) struct Forks(imbl::OrdMap<InstructionId, u32>);

impl Forks {
    /// Counts one more fork at an instruction, and gives the count.
    pub(crate) fn count(&mut self, instruction: InstructionId) -> u32 {
        *self.0.entry(instruction).and_modify(|count| *count += 1).or_insert(1)
    }

    pub(crate) fn at(&self, instruction: InstructionId) -> u32 {
        self.0.get(&instruction).copied().unwrap_or(0)
    }

    /// Starts the counts of a procedure afresh.
    pub(crate) fn forget(&mut self, procedure: ProcedureId) {
        let own = self.0.range((Some(procedure), 0)..=(Some(procedure), usize::MAX));
        for instruction in own.map(|(instruction, _)| *instruction).collect::<Vec<_>>() {
            self.0.remove(&instruction);
        }
    }

    /// Counts one more fork at an instruction, unless that would pass the bound.
    pub(crate) fn count_up_to(&mut self, instruction: InstructionId, bound: u32) -> bool {
        let count = self.0.entry(instruction).or_insert(0);
        let has_room = *count < bound;
        *count += u32::from(has_room);
        has_room
    }

    /// Makes each count at least what it is on another path.
    pub(crate) fn raise_to(&mut self, other: &Forks) {
        for (instruction, count) in &other.0 {
            if self.0.get(instruction) < Some(count) {
                self.0.insert(*instruction, *count);
            }
        }
    }

    pub(crate) fn charge(&mut self, instruction: InstructionId, unroll: u32) -> Result<(), Fault> {
        if self.count(instruction) <= unroll { Ok(()) } else { Err(Forks::past(unroll)) }
    }

    /// What stops a path at the bound.
    pub(crate) fn past(unroll: u32) -> Fault {
        let message = format!(
            "a path forked here {unroll} times and was not followed further; `--unroll` raises the bound"
        );
        Fault::new(Kind::Bound, sentence![message])
    }
}

/// A memory and what is known about it, before any procedure runs.
#[derive(Clone)]
pub(crate) struct Setting<M> {
    pub(crate) cx: Context,
    pub(crate) memory: M,
}

#[derive(Clone)]
pub(crate) struct State<'c, M: Memory> {
    pub(crate) code: &'c Code<M>,
    pub(crate) cx: Context,
    pub(crate) memory: M,
    pub(crate) frame: Frame<'c, M>,
    pub(crate) callers: Chain<Frame<'c, M>>,
    pub(crate) depth: u32,
    /// Whether all that callees do counts as done at the outermost call, as it does for the library.
    pub(crate) hides_callees: bool,
    /// The evaluated arguments of the current call, action or request.
    pub(crate) arguments: Vec<Term>,
    pub(crate) inputs: Chain<Given>,
    pub(crate) trail: Trail,
    pub(crate) forks: Forks,
}

impl<'c, M: Memory> State<'c, M> {
    pub(crate) fn new(
        code: &'c Code<M>,
        setting: Setting<M>,
        body: &'c Body<M>,
        arguments: Vec<Term>,
    ) -> Self {
        State {
            code,
            cx: setting.cx,
            memory: setting.memory,
            frame: Frame::new(body, arguments.into_iter(), &Span::NONE),
            callers: Chain::default(),
            depth: 0,
            hides_callees: false,
            arguments: Vec::new(),
            inputs: Chain::default(),
            trail: Trail::default(),
            forks: Forks::default(),
        }
    }

    /// As [`State::new`], with the arguments as the path's first inputs.
    pub(crate) fn with_parameters(
        code: &'c Code<M>,
        setting: Setting<M>,
        body: &'c Body<M>,
        parameters: Vec<Given>,
    ) -> Self {
        let arguments = parameters.iter().map(|given| given.value.clone()).collect();
        let mut state = State::new(code, setting, body, arguments);
        parameters.into_iter().for_each(|given| state.inputs.push(given));
        state
    }

    /// The running procedures, innermost first.
    pub(crate) fn frames(&self) -> impl Iterator<Item = &Frame<'c, M>> {
        std::iter::once(&self.frame).chain(self.callers.iter())
    }

    /// Where a fault of the current instruction is in the user's code.
    pub(crate) fn place_of(&self, fault: &Fault) -> Span {
        let place = fault.span.filter(|_| !self.frame.body.library).unwrap_or(*self.frame.site());
        if place != Span::NONE {
            return place;
        }
        // The library's own start-up and exit have no call of the user's above them.
        self.code.find("main").map_or(place, |main| self.code.procedure(main).span)
    }

    pub(crate) fn instruction_id(&self) -> InstructionId {
        (self.frame.body.procedure, self.frame.at)
    }

    /// Counts a fork at the current instruction against the bound.
    pub(crate) fn charge_fork(&mut self, unroll: u32) -> Step<()> {
        Ok(self.forks.charge(self.instruction_id(), unroll)?)
    }

    /// Takes one side of a fork. It answers `false` if that side turns out to be impossible.
    pub(crate) fn take_side(&mut self, condition: &Term, side: bool) -> bool {
        self.trail.push(side);
        self.cx.path.assume(&if side { condition.clone() } else { condition.not() })
    }

    /// Gives the current instruction its result, and moves past it.
    #[inline]
    pub(crate) fn complete(&mut self, result: Term) {
        if let Some(slot) = self.frame.instruction().target() {
            self.frame.set(slot, result);
        }
        self.frame.at += 1;
    }

    /// Completes the current instruction with an input.
    pub(crate) fn complete_with_input(&mut self, input: Given) {
        self.complete(input.value.clone());
        self.inputs.push(input);
    }

    /// Completes the current instruction with a new symbol.
    pub(crate) fn complete_with_symbol(
        &mut self,
        name: String,
        domain: Domain,
        origin: InputOrigin,
    ) {
        let value = self.cx.fresh(domain);
        self.complete_with_input(Given { name, value, domain, origin });
    }

    /// The leaks when the program ends with `value`. After an exit the variables are still alive.
    pub(crate) fn leaks_at_end(&mut self, value: &Term) -> Vec<Leak> {
        let roots = self.roots_at_end(value);
        self.memory.leaks(&mut self.cx, Some(&roots))
    }

    /// As [`State::leaks_at_end`], with those that depend on the inputs, and the condition for each.
    pub(crate) fn possible_leaks_at_end(&mut self, value: &Term) -> Vec<(Leak, Term)> {
        let roots = self.roots_at_end(value);
        self.memory.possible_leaks(&mut self.cx, &roots)
    }

    fn roots_at_end(&self, value: &Term) -> Vec<Term> {
        let mut roots = vec![value.clone()];
        if !self.is_returning() {
            roots.extend(self.frames().flat_map(|frame| frame.variables.iter().flatten()).cloned());
        }
        roots
    }

    pub(crate) fn is_returning(&self) -> bool {
        matches!(self.frame.instruction(), Instruction::Return(_))
    }
}
