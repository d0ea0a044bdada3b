//! The small vocabulary that memory models and the interpreter are written in.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use gillie_gil::{Domain, Kind, Span, Type};
use gillie_solver::{Answer, Decision, Path, Term};

use crate::footprint::Journal;
use crate::limits::AddressSpace;
use crate::pure::PureFunctions;
use crate::remarks::{Remark, Remarks};
use crate::stop::{Fault, Reason, Sentence, Step};
use crate::unset::UnsetSource;
use crate::{Analysis, Resource, sentence};

/// What to do when two pointers might be, but need not be, the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Aliasing {
    /// Follow both cases. This is the exact reading.
    Branch,
    /// Say that they differ and assume nothing. It only ever turns a success into a miss, which a
    /// proof then tries to mend by unfolding.
    OnlyIfProved,
    /// Assume that they differ, as a bug finder may.
    AssumeNot,
}

/// What an execution is for, which decides what a memory model may do in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// `run` and `test`.
    WholeProgram,
    Proof,
    Inference,
    /// An execution that looks for, or confirms, one counterexample on a partial heap.
    Witness,
}

impl Purpose {
    pub(crate) const COUNT: usize = Purpose::Witness as usize + 1;

    /// The analysis that executes symbolically with this purpose.
    pub(crate) fn analysis(self) -> Analysis {
        match self {
            Purpose::WholeProgram => Analysis::Test,
            Purpose::Inference => Analysis::Scan,
            Purpose::Proof | Purpose::Witness => Analysis::Verify,
        }
    }

    fn liberties(self) -> Liberties {
        let none = Liberties::default();
        match self {
            Purpose::WholeProgram => Liberties { has_all_memory: true, may_choose: true, ..none },
            Purpose::Proof => Liberties { hands_over_resources: true, ..none },
            Purpose::Inference => Liberties { supplies_misses: true, may_choose: true, ..none },
            Purpose::Witness => Liberties { may_choose: true, ..none },
        }
    }
}

/// The answers to what a memory model asks of [`Context`].
#[derive(Clone, Copy, Default)]
struct Liberties {
    has_all_memory: bool,
    may_choose: bool,
    supplies_misses: bool,
    hands_over_resources: bool,
}

/// What one path knows, and the ways for a step on it to go on or stop.
#[derive(Clone)]
pub struct Context {
    pub(crate) path: Path,
    pub(crate) aliasing: Aliasing,
    pub(crate) purpose: Purpose,
    liberties: Liberties,
    pub(crate) journal: Journal,
    /// Present in a proof of a program that has any.
    pub(crate) functions: Option<Arc<PureFunctions>>,
    /// The last block that `uSym` gave out. Blocks are numbered upwards from 1.
    pub(crate) newest_block: i64,
    /// In a scan, the last block that the caller can know of.
    pub(crate) named_blocks: i64,
    pub(crate) site: Span,
    pub(crate) remarks: Remarks,
    pub(crate) unset: UnsetSource,
    /// Present if the model in use [has addresses](crate::Memory::HAS_ADDRESSES).
    pub(crate) addresses: Option<AddressSpace>,
    /// Present in a proof that can be made again with every fact, and set once it has skipped some.
    pub(crate) skipped_facts: Option<Arc<AtomicBool>>,
}

impl Context {
    pub(crate) fn new(path: Path, purpose: Purpose) -> Context {
        Context {
            path,
            aliasing: Aliasing::Branch,
            purpose,
            liberties: purpose.liberties(),
            journal: Journal::default(),
            functions: None,
            newest_block: 0,
            named_blocks: 0,
            site: Span::NONE,
            remarks: Remarks::default(),
            unset: UnsetSource::Symbols(Default::default()),
            addresses: None,
            skipped_facts: None,
        }
    }

    /// Whether the memory is all there is: no frame is set aside, and nothing can be missing.
    #[inline]
    pub fn has_all_memory(&self) -> bool {
        self.liberties.has_all_memory
    }

    /// Whether the model may pick one of the behaviours that its language allows, such as an address.
    /// If not, the result must hold for all of them.
    #[inline]
    pub fn may_choose(&self) -> bool {
        self.liberties.may_choose
    }

    /// Whether the fix of each [miss](Context::miss) will be produced, and the step made again.
    pub fn supplies_misses(&self) -> bool {
        self.liberties.supplies_misses
    }

    /// Whether what is written will later be consumed, so that it should keep the shape of resources.
    #[inline]
    pub fn hands_over_resources(&self) -> bool {
        self.liberties.hands_over_resources
    }

    #[deprecated(note = "use `has_all_memory`")]
    pub fn is_whole_program(&self) -> bool {
        self.has_all_memory()
    }

    #[deprecated(note = "use `may_choose` or `hands_over_resources`")]
    pub fn is_proof(&self) -> bool {
        !self.may_choose()
    }

    #[deprecated(note = "use `supplies_misses`")]
    pub fn is_inferring(&self) -> bool {
        self.supplies_misses()
    }

    /// The least and greatest values that the path plainly allows an integer.
    pub fn range(&mut self, integer: &Term) -> (Option<i128>, Option<i128>) {
        self.path.range(integer)
    }

    /// The place of the current command in the user's code, or of their call into a library.
    #[inline]
    pub fn site(&self) -> Span {
        self.site
    }

    /// The truth of a condition on this path. If both are possible the step stops, and is made
    /// again on each side. The condition must not mention a symbol made during this step.
    #[inline]
    pub fn branch(&mut self, condition: &Term) -> Step<bool> {
        match condition {
            Term::Bool(truth) => Ok(*truth),
            _ => self.branch_symbolically(condition),
        }
    }

    fn branch_symbolically(&mut self, condition: &Term) -> Step<bool> {
        match self.path.decide(condition) {
            Decision::True => Ok(true),
            Decision::False => Ok(false),
            Decision::Both => Err(Reason::Split(condition.clone()).into()),
            Decision::Impossible => self.vanish(),
        }
    }

    /// Goes on where the condition holds, and fails where it does not.
    #[inline]
    pub fn require(&mut self, condition: &Term, fault: impl FnOnce() -> Fault) -> Step<()> {
        if self.branch(condition)? { Ok(()) } else { Err(fault().into()) }
    }

    /// As [`Context::branch`], on whether a wanted resource is one that the memory holds. Ask it
    /// only where `false` for every candidate leads to a miss: proofs and scans answer `false`
    /// unless the condition is proved, and do not fork.
    pub fn aliases(&mut self, same: &Term) -> Step<bool> {
        match (same, self.aliasing) {
            (Term::Bool(truth), _) => Ok(*truth),
            (_, Aliasing::Branch) => self.branch(same),
            (_, Aliasing::OnlyIfProved) => Ok(self.proves(same)),
            (_, Aliasing::AssumeNot) => match self.proves(same) {
                true => Ok(true),
                false => self.assume(&same.not()).map(|()| false),
            },
        }
    }

    /// Whether the condition is known to hold. `false` may only mean that the solver cannot tell.
    pub fn proves(&mut self, condition: &Term) -> bool {
        !self.allows(&condition.not())
    }

    /// Whether the condition may hold. `true` may only mean that the solver cannot tell.
    pub fn allows(&mut self, condition: &Term) -> bool {
        match condition {
            Term::Bool(truth) => *truth,
            _ => self.path.check(condition) != Answer::No,
        }
    }

    /// Adds a fact. Use it only for what owning a resource implies, or paths go missing.
    pub fn assume(&mut self, fact: &Term) -> Step<()> {
        if self.path.assume(fact) { Ok(()) } else { self.vanish() }
    }

    /// Whether a new resource may be added with no facts that keep it apart from `held` others.
    /// For many resources those facts are a square number, and few proofs need them, so a proof
    /// first tries without. It is made again with them unless it goes through.
    pub fn skips_separation(&self, held: usize) -> bool {
        const FEW: usize = 16;
        let skipped = self.skipped_facts.as_ref().filter(|_| held > FEW);
        skipped.inspect(|skipped| skipped.store(true, Ordering::Relaxed)).is_some()
    }

    /// Says what this path takes for granted, as a clause that its result will list: "allocation
    /// succeeds". Call it wherever [`Context::assume`] rules out something that could happen.
    pub fn assuming(&mut self, clause: &str) {
        self.remarks.assume(clause);
    }

    /// Gives a warning at [`Context::site`], and lets the path go on.
    pub fn warn(&mut self, kind: Kind, message: &str) {
        self.remarks.add(Remark::Warning(kind, self.site, message.into()));
    }

    /// The term in its simplest form under what the path knows, with no call to the solver.
    #[inline]
    pub fn simplify(&mut self, term: &Term) -> Term {
        if term.is_concrete() { term.clone() } else { self.path.simplify(term) }
    }

    /// A new symbol. If it is a pointer, it leads into no block that is allocated later.
    pub fn fresh(&mut self, domain: Domain) -> Term {
        self.path.fresh(
            domain,
            if self.supplies_misses() { self.named_blocks } else { self.newest_block },
        )
    }

    /// What `uSym` gives.
    pub(crate) fn new_block(&mut self) -> Term {
        self.newest_block += 1;
        match i32::try_from(self.newest_block) {
            Ok(block) => Term::Pointer(block, 0),
            Err(_) => Term::pointer(&Term::Int(self.newest_block), &Term::Int(0)),
        }
    }

    /// Forks once for each value of an integer, and gives this path's. It uses up the bound on
    /// forks, so it is a last resort.
    pub fn enumerate(&mut self, integer: &Term) -> Step<Term> {
        if integer.is_concrete() {
            return Ok(integer.clone());
        }
        let undecided =
            || Fault::new(Kind::Solver, sentence!["the solver found no value for ", integer]);
        let model = self.path.smallest_model(std::slice::from_ref(integer));
        if model.is_none() && !self.path_is_possible() {
            return self.vanish();
        }
        let value = model.and_then(|model| model.evaluate(integer)).ok_or_else(undecided)?;
        let value = Term::from_value(&value);
        self.require(&integer.equals(&value), undecided)?;
        Ok(value)
    }

    /// Forks on the values of a term's symbols, if together they have few, and gives its value on
    /// this path. Halving their ranges uses little of the bound on forks.
    pub(crate) fn settle(&mut self, term: &Term) -> Step<Option<Term>> {
        const MOST_CASES: i128 = 1 << 12;
        let mut ranges = Vec::new();
        let mut cases: i128 = 1;
        for variable in term.variables() {
            let number = match variable.domain() {
                Domain::Of(Type::Bool) => variable.term().bool_to_int(),
                Domain::Of(Type::Machine(_) | Type::Int) => variable.term(),
                _ => return Ok(None),
            };
            let (Some(least), Some(greatest)) = self.range(&number) else { return Ok(None) };
            cases = cases.saturating_mul(greatest.saturating_sub(least).saturating_add(1));
            ranges.push((variable, number, least, greatest));
        }
        if cases > MOST_CASES {
            return Ok(None);
        }
        let mut values = Vec::new();
        for (variable, number, mut least, mut greatest) in ranges {
            while least < greatest {
                let middle = least + (greatest - least) / 2;
                match self.branch(&number.less_equal(&Term::int(middle)))? {
                    true => greatest = middle,
                    false => least = middle + 1,
                }
            }
            let is_truth = variable.domain() == Domain::Of(Type::Bool);
            values
                .push((variable, if is_truth { Term::Bool(least == 1) } else { Term::int(least) }));
        }
        let value_of = |wanted| {
            values.iter().find(|(variable, _)| *variable == wanted).map(|(_, value)| value.clone())
        };
        Ok(Some(term.substitute(&mut |variable| value_of(variable))))
    }

    /// Narrows the path to executions in which a wish comes true, if there are any.
    pub(crate) fn prefer(&mut self, wish: &Term) {
        if !wish.is_concrete() && self.path.check(wish) == Answer::Yes {
            self.path.assume(wish);
        }
    }

    /// Prefers these pointers to lead into no global, which makes a counterexample plainer.
    pub(crate) fn prefer_own_blocks(&mut self, pointers: &[Term]) {
        let pointers =
            pointers.iter().filter(|term| term.has_type(Type::Pointer) != Term::Bool(false));
        let blocks: std::collections::BTreeSet<Term> =
            pointers.map(|pointer| pointer.cast(Type::Pointer).block()).collect();
        blocks.iter().for_each(|block| self.prefer(&block.less(&Term::Int(0))));
    }

    pub(crate) fn path_is_possible(&mut self) -> bool {
        self.path.check(&Term::Bool(true)) != Answer::No
    }

    /// The value, or an `uninitialised` fault where any bit of it is.
    pub fn initialised(&mut self, value: &Term) -> Step<Term> {
        let Some((bits, unset)) = value.as_partial() else { return Ok(value.clone()) };
        self.require(&unset.equals(&Term::Int(0)), Fault::uninitialised)?;
        Ok(bits)
    }

    /// The value as one of this type, or an `uninitialised` or `type-error` fault.
    pub fn typed(&mut self, value: &Term, wanted: Type) -> Step<Term> {
        if value.sort() == Some(wanted) && value.as_partial().is_none() {
            return Ok(value.clone());
        }
        let value = self.initialised(value)?;
        self.require(&value.has_type(wanted), || Fault::ill_typed(&value, wanted))?;
        Ok(self.simplify(&value.cast(wanted)))
    }

    pub fn fail<T>(&self, kind: Kind, message: Sentence) -> Step<T> {
        Err(Fault::new(kind, message).into())
    }

    /// Stops for want of `fix`, whose outs are fresh symbols. Producing it must let the step get
    /// further. `access` says what was tried, such as "this reads the cell at x".
    pub fn miss<T>(&self, access: Sentence, fix: Vec<Resource>) -> Step<T> {
        Err(Reason::Missing { access, fix }.into())
    }

    /// Makes the path inconclusive.
    pub fn unsupported<T>(&self, message: impl Into<String>) -> Step<T> {
        self.fail(Kind::Unsupported, sentence![message.into()])
    }

    /// Ends a path that no execution takes.
    pub fn vanish<T>(&self) -> Step<T> {
        Err(Reason::Vanish.into())
    }
}
