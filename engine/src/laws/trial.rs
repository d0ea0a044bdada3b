//! One case: its steps, and the ways to compare what they give.

use std::fmt;
use std::sync::Arc;

use gillie_gil::Kind;
use gillie_solver::{Path, Solver, Term};

use super::draw::{Draw, Marks};
use super::{Coverage, Generator, Law, Violation};
use crate::context::Purpose;
use crate::memory::produce_resource;
use crate::stop::Reason;
use crate::{Context, Memory, Resource, Step};

/// How often one step may fork before the kit calls it endless.
pub(super) const MAX_FORKS: usize = 200;

#[derive(Clone)]
pub(super) enum Operation {
    Execute(&'static str, Vec<Term>),
    /// The outs of the resource are not used.
    Consume(Resource),
    Produce(Resource),
}

/// How a step ends.
#[derive(Clone)]
pub(super) enum End {
    Success(Vec<Term>),
    Error(Kind),
    Missing(Vec<Resource>),
    Vanished,
    /// The model says that it cannot do this, which breaks no law.
    Gap,
}

pub(super) fn map_terms(resource: &Resource, change: impl Fn(&Term) -> Term) -> Resource {
    let all = |terms: &[Term]| terms.iter().map(&change).collect();
    Resource { predicate: resource.predicate, ins: all(&resource.ins), outs: all(&resource.outs) }
}

impl Operation {
    pub fn map_terms(&self, change: impl Fn(&Term) -> Term) -> Operation {
        match self {
            Operation::Execute(name, arguments) => {
                Operation::Execute(name, arguments.iter().map(change).collect())
            }
            Operation::Consume(resource) => Operation::Consume(map_terms(resource, change)),
            Operation::Produce(resource) => Operation::Produce(map_terms(resource, change)),
        }
    }

    fn step<M: Memory>(&self, memory: &mut M, cx: &mut Context) -> Step<Vec<Term>> {
        match self {
            Operation::Execute(name, arguments) => {
                let known = M::ACTIONS
                    .iter()
                    .find(|known| known.name == *name && known.ins == arguments.len());
                let known =
                    known.unwrap_or_else(|| panic!("the generator drew an unknown action: {self}"));
                if cx.has_all_memory()
                    && let Some(result) =
                        memory.execute_quickly(known.id, &Vec::from_iter(arguments))
                {
                    return Ok(vec![result]);
                }
                Ok(vec![memory.execute(cx, known.id, arguments)?])
            }
            Operation::Consume(wanted) => {
                let known = M::PREDICATES
                    .iter()
                    .find(|known| known.name == wanted.predicate && known.ins == wanted.ins.len());
                let known = known
                    .unwrap_or_else(|| panic!("the generator drew an unknown resource: {self}"));
                memory.consume(cx, known.id, &wanted.ins)
            }
            Operation::Produce(resource) => {
                produce_resource(memory, cx, resource).map(|()| Vec::new())
            }
        }
    }

    /// Makes the step once. It ends, or gives the condition to fork on.
    pub fn attempt<M: Memory>(&self, memory: &mut M, cx: &mut Context) -> Result<End, Term> {
        let stepped = self.step(memory, cx);
        classify(stepped, cx)
    }
}

pub(super) fn classify(stepped: Step<Vec<Term>>, cx: &mut Context) -> Result<End, Term> {
    let end = match stepped.map_err(|stop| *stop.0) {
        Ok(results) => End::Success(results),
        Err(Reason::Split(condition)) => return Err(condition),
        Err(Reason::Fault(fault)) if fault.kind.is_gap() => End::Gap,
        Err(Reason::Fault(fault)) => End::Error(fault.kind),
        Err(Reason::Missing { fix, .. }) => End::Missing(fix),
        Err(Reason::Vanish) => return Ok(End::Vanished),
        Err(Reason::UnknownCallee) => End::Gap,
    };
    Ok(if cx.path_is_possible() { end } else { End::Vanished })
}

pub(super) fn show(terms: &[Term]) -> String {
    let name = |term: &Term| {
        let variable = term.as_variable()?;
        Some(gillie_gil::Expr::logical(format!("s{}", variable.id()), gillie_gil::Span::NONE))
    };
    terms
        .iter()
        .map(|term| term.to_expr(&mut |part| name(part)).to_string())
        .collect::<Vec<_>>()
        .join(", ")
}

pub(super) fn show_resources(resources: &[Resource]) -> String {
    let each = resources
        .iter()
        .map(|one| format!("{}({}; {})", one.predicate, show(&one.ins), show(&one.outs)));
    if resources.is_empty() { "emp".into() } else { each.collect::<Vec<_>>().join(" * ") }
}

impl fmt::Display for Operation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Operation::Execute(name, arguments) => {
                write!(out, "execute {name}({})", show(arguments))
            }
            Operation::Consume(wanted) => {
                write!(out, "consume {}({})", wanted.predicate, show(&wanted.ins))
            }
            Operation::Produce(resource) => {
                write!(out, "produce {}", show_resources(std::slice::from_ref(resource)))
            }
        }
    }
}

impl fmt::Display for End {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            End::Success(results) => write!(out, "succeeds with ({})", show(results)),
            End::Error(kind) => write!(out, "fails with {kind}"),
            End::Missing(fix) => write!(out, "misses {}", show_resources(fix)),
            End::Vanished => out.write_str("vanishes"),
            End::Gap => out.write_str("is unsupported"),
        }
    }
}

pub(super) struct Trial<'t, G> {
    pub generator: &'t G,
    pub draw: Draw,
    /// Whether a step went one way for want of knowing a symbol that the model made up.
    pub guessed: bool,
    /// Whether the model could not do a step. From then on, this case proves nothing.
    pub met_gap: bool,
    /// Whether a consumer is among the steps that built the memory.
    pub has_consumed: bool,
    seed: u64,
    story: Vec<String>,
    pub coverage: &'t mut Coverage,
}

impl<'t, G: Generator> Trial<'t, G> {
    pub fn new(
        generator: &'t G,
        seed: u64,
        solver: &Arc<Solver>,
        coverage: &'t mut Coverage,
    ) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let purpose = [Purpose::WholeProgram, Purpose::Proof, Purpose::Proof, Purpose::Witness]
            [random.usize(..4)];
        let mut cx = Context::new(Path::new(solver.clone(), None), purpose);
        let known_blocks = if purpose == Purpose::WholeProgram { 0 } else { random.usize(1..=2) };
        let blocks = (0..known_blocks).map(|_| cx.new_block()).collect();
        let draw = Draw { cx, random, symbols: Vec::new(), blocks, marks: Marks::default() };
        let story = vec![format!("the purpose is {purpose:?}")];
        Trial {
            generator,
            draw,
            guessed: false,
            met_gap: false,
            has_consumed: false,
            seed,
            story,
            coverage,
        }
    }

    pub fn tell(&mut self, line: String) {
        self.story.push(line);
    }

    /// Counts one test of the law, and fails it unless it `holds`.
    pub fn require(
        &mut self,
        law: Law,
        holds: bool,
        otherwise: impl FnOnce() -> String,
    ) -> Result<(), Violation> {
        if self.met_gap {
            return Ok(());
        }
        *self.coverage.laws.entry(law).or_default() += 1;
        if holds {
            return Ok(());
        }
        let symbols = (self.draw.symbols.iter()).map(|(symbol, values)| {
            format!("{} is one of {}", show(std::slice::from_ref(symbol)), show(values))
        });
        let story = symbols.chain(self.story.iter().cloned()).chain([otherwise()]).collect();
        Err(Violation { law, seed: self.seed, story })
    }

    /// Runs `probe`, and then forgets what it assumed.
    pub fn aside<T>(&mut self, probe: impl FnOnce(&mut Self) -> T) -> T {
        let (cx, told) = (self.draw.cx.clone(), self.story.len());
        let result = probe(self);
        self.draw.cx = cx;
        self.story.truncate(told);
        result
    }

    pub fn draw_operation(&mut self) -> Option<Operation> {
        let choice = if self.draw.cx.has_all_memory() { 0 } else { self.draw.below(4) };
        self.draw.marks = Marks::default();
        let operation = match choice {
            0 | 1 => {
                let (name, arguments) = self.generator.action(&mut self.draw);
                Operation::Execute(name, arguments)
            }
            2 => Operation::Produce(self.generator.resource(&mut self.draw)),
            _ => Operation::Consume(self.generator.resource(&mut self.draw)),
        };
        (!self.draw.marks.unusable).then_some(operation)
    }

    pub fn draw_frame(&mut self) -> Vec<Resource> {
        let count = if self.draw.cx.has_all_memory() { 0 } else { 1 + self.draw.below(2) };
        (0..count).map(|_| self.generator.resource(&mut self.draw)).collect()
    }

    /// A memory, and the steps that lead to it from the empty one.
    pub fn build_memory(&mut self) -> Result<(G::Memory, Vec<Operation>), Violation> {
        let mut memory = G::Memory::default();
        let owned = memory.resources();
        self.require(Law::Empty, owned.is_empty(), || {
            format!("it owns {}", show_resources(&owned))
        })?;
        let mut history = Vec::new();
        let wanted = self.draw.below(7);
        for _ in 0..4 * wanted {
            let symbols = (self.draw.cx.clone(), self.draw.symbols.len());
            let Some(mut operation) = self.draw_operation() else { continue };
            let mut stepped = self.follow(&memory, &operation);
            // Giving a step what it lacks is the quickest way to memories in which steps succeed.
            if let (Operation::Consume(resource), End::Missing(_)) = (&operation, &stepped.1) {
                operation = Operation::Produce(resource.clone());
                stepped = self.follow(&memory, &operation);
            }
            if let (next, End::Success(_)) = stepped {
                memory = next;
                self.draw.blocks.extend(self.draw.marks.new_block.take());
                self.tell(operation.to_string());
                self.has_consumed |= matches!(operation, Operation::Consume(_));
                history.push(operation);
            } else {
                self.draw.cx = symbols.0;
                self.draw.symbols.truncate(symbols.1);
                self.met_gap = false;
            }
            if history.len() == wanted {
                break;
            }
        }
        Ok((memory, history))
    }

    /// Makes a step, and takes one side of each fork at random. If it vanishes it assumes nothing.
    pub fn follow(&mut self, memory: &G::Memory, operation: &Operation) -> (G::Memory, End) {
        let mut memory = memory.clone();
        let end = self.until_it_ends(|cx| operation.attempt(&mut memory, cx));
        (memory, end)
    }

    pub fn until_it_ends(
        &mut self,
        mut attempt: impl FnMut(&mut Context) -> Result<End, Term>,
    ) -> End {
        for _ in 0..MAX_FORKS {
            let before = self.draw.cx.clone();
            let condition = match attempt(&mut self.draw.cx) {
                Err(condition) => condition,
                Ok(End::Gap) => break,
                Ok(End::Vanished) => {
                    self.draw.cx = before;
                    return End::Vanished;
                }
                Ok(end) => return end,
            };
            self.guessed |= self.draw.has_own_symbol(&condition);
            let side = if self.draw.random.bool() { condition } else { condition.not() };
            self.draw.cx.path.assume(&side);
        }
        self.met_gap = true;
        End::Gap
    }

    /// The memory with these resources added, unless one clashes.
    pub fn produce_all(&mut self, memory: &G::Memory, resources: &[Resource]) -> Option<G::Memory> {
        resources.iter().try_fold(memory.clone(), |memory, resource| {
            let (memory, end) = self.follow(&memory, &Operation::Produce(resource.clone()));
            matches!(end, End::Success(_)).then_some(memory)
        })
    }

    /// The memory without these resources, if it has them with these outs.
    pub fn consume_all(&mut self, memory: &G::Memory, resources: &[Resource]) -> Option<G::Memory> {
        resources.iter().try_fold(memory.clone(), |memory, resource| {
            match self.follow(&memory, &Operation::Consume(resource.clone())) {
                (rest, End::Success(outs)) if self.same_terms(&outs, &resource.outs) => Some(rest),
                _ => None,
            }
        })
    }

    /// Whether two results are the same. Where the model made up a symbol, it need only be possible.
    pub fn same_terms(&mut self, left: &[Term], right: &[Term]) -> bool {
        let mut same = |(left, right): (&Term, &Term)| {
            let equal = identical(left, right);
            let is_open = self.draw.has_own_symbol(left) || self.draw.has_own_symbol(right);
            if is_open { self.draw.cx.allows(&equal) } else { self.draw.cx.proves(&equal) }
        };
        left.len() == right.len() && left.iter().zip(right).all(&mut same)
    }

    /// Whether consuming these resources from the memory gives their outs and leaves nothing.
    pub fn holds_exactly(&mut self, memory: &G::Memory, resources: &[Resource]) -> bool {
        self.aside(|trial| {
            trial.consume_all(memory, resources).is_some_and(|left| trial.is_empty(&left))
        })
    }

    /// Whether the memory owns nothing. Under an assignment it may still list resources of no size.
    pub fn is_empty(&mut self, memory: &G::Memory) -> bool {
        let empty = G::Memory::default();
        let resources = memory.resources();
        resources
            .into_iter()
            .all(|each| matches!(self.follow(&empty, &Operation::Consume(each)).1, End::Success(_)))
    }

    /// Memories are compared by what can be consumed from them, not by how they are laid out.
    pub fn same_memories(&mut self, left: &G::Memory, right: &G::Memory) -> bool {
        let (of_left, of_right) = (left.resources(), right.resources());
        of_left == of_right
            || (self.holds_exactly(left, &of_right) && self.holds_exactly(right, &of_left))
    }

    pub fn require_same(
        &mut self,
        law: Law,
        what: &str,
        got: &G::Memory,
        expected: &G::Memory,
    ) -> Result<(), Violation> {
        let same = self.same_memories(got, expected);
        self.require(law, same, || {
            format!(
                "{what} is {}, and should be {}",
                show_resources(&got.resources()),
                show_resources(&expected.resources())
            )
        })
    }
}

/// Equality under which two values that are not wholly initialised are alike.
fn identical(left: &Term, right: &Term) -> Term {
    if left == right {
        return Term::Bool(true);
    }
    if !left.is_partial() && !right.is_partial() {
        return left.equals(right);
    }
    let parts = |term: &Term| term.as_partial().unwrap_or((term.clone(), Term::Int(0)));
    let ((left, left_unset), (right, right_unset)) = (parts(left), parts(right));
    let is_whole = |unset: &Term| unset.equals(&Term::Int(0));
    let (left_whole, right_whole) = (is_whole(&left_unset), is_whole(&right_unset));
    left_whole.equals(&right_whole).and(&left_whole.implies(&left.equals(&right)))
}
