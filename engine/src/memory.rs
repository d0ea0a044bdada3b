//! What a memory model gives the engine.

use gillie_gil::{Span, Type};
use gillie_solver::Term;

use crate::{Context, DrawnBlock, Step};

/// An action or core predicate as GIL names it.
#[derive(Clone, Copy, Debug)]
pub struct Signature<Id> {
    pub id: Id,
    pub name: &'static str,
    /// The arguments of an action, or the ins of a core predicate.
    pub ins: usize,
    /// The outs of a core predicate; 0 for an action.
    pub outs: usize,
}

/// One instance of a core predicate.
#[derive(Clone, Debug, PartialEq)]
pub struct Resource {
    /// The name of one of [`Memory::PREDICATES`].
    pub predicate: &'static str,
    pub ins: Vec<Term>,
    pub outs: Vec<Term>,
}

/// Memory that is owned and that nothing reaches.
#[derive(Clone, Debug)]
pub struct Leak {
    /// Where it was allocated, if that was on this path.
    pub site: Option<Span>,
    /// What it is, such as "a block of 16 bytes".
    pub what: crate::Sentence,
}

/// A block whose life has ended.
#[derive(Clone, Debug)]
pub struct Dangling {
    /// Whether it ended by itself, as a local variable does, and was not freed.
    pub is_local: bool,
    /// What it was, such as "the local variable `text`".
    pub what: crate::Sentence,
    pub ended_at: Span,
}

/// Bytes of a whole program's memory that were written.
#[derive(Clone, Debug)]
pub struct Write {
    pub at: Term,
    pub length: Term,
    /// The type of what they hold, or of its elements.
    pub ty: Type,
    /// The condition for all their bits to be set, and for none to be a pointer's.
    pub is_of_numbers: Term,
    /// The value before and after, if they are one scalar at a concrete place and both are set.
    pub scalar: Option<[Term; 2]>,
}

/// A change that makes a whole program's memory stand for more.
#[derive(Clone, Debug)]
pub enum Rewrite {
    /// A scalar that a [`Write`] named gets this value.
    Scalar { at: Term, ty: Type, value: Term },
    /// These bytes, of which there may be none, hold any numbers.
    Range { at: Term, length: Term, element: Type },
    /// So does this block. It is refused unless the block held nothing else before.
    Block { at: Term, element: Type },
}

/// A memory, concrete and symbolic alike. `Default` is the empty one, and a clone shares structure.
///
/// **Decide, then change.** When [`Context::branch`] finds both sides possible it stops the call
/// with an error; the engine forks and makes the same call again on each side. So a method must
/// ask all its questions before it changes what the memory means. That also leaves the memory
/// as it was after a fault or a miss.
pub trait Memory: Clone + Default + Send + Sync + 'static {
    /// What the text of a program calls this model.
    const NAME: &'static str;
    /// Whether a pointer stands for a 64-bit address. To compare one whose address would wrap is
    /// then a fault.
    const HAS_ADDRESSES: bool = false;
    type Action: Copy + Send + Sync + 'static;
    type Predicate: Copy + Send + Sync + 'static;
    const ACTIONS: &'static [Signature<Self::Action>];
    const PREDICATES: &'static [Signature<Self::Predicate>];

    /// The empty memory whose addresses have 32 bits, if the model has one. A program asks for it
    /// by [`Memory::NAME`] with `32` after it.
    fn narrow() -> Option<Self> {
        None
    }

    /// The engine has checked the number of arguments, but not their types.
    fn execute(&mut self, cx: &mut Context, action: Self::Action, arguments: &[Term])
    -> Step<Term>;

    /// A short cut for a whole program, tried first on actions with two or three arguments: what
    /// [`Memory::execute`] would do, where that needs no context and succeeds. With `None` it has
    /// changed nothing.
    #[inline]
    fn execute_quickly(&mut self, _action: Self::Action, _arguments: &[&Term]) -> Option<Term> {
        None
    }

    /// Takes the resource with these ins out of the memory, and gives its outs.
    fn consume(
        &mut self,
        cx: &mut Context,
        predicate: Self::Predicate,
        ins: &[Term],
    ) -> Step<Vec<Term>>;

    /// Adds a resource, and assumes all that owning it implies. It vanishes where the resource
    /// clashes with the memory, and never misses.
    fn produce(
        &mut self,
        cx: &mut Context,
        predicate: Self::Predicate,
        ins: &[Term],
        outs: &[Term],
    ) -> Step<()>;

    /// All that the memory owns, in a fixed order.
    fn resources(&self) -> Vec<Resource>;

    /// The part that every procedure and loop may use without owning it, such as constants.
    fn shared(&self) -> Self {
        Self::default()
    }

    /// The same memory with what is [shared](Memory::shared) as if it were owned, so that a loan can
    /// be consumed from it.
    fn lendable(&self) -> Self {
        self.clone()
    }

    /// Makes an action that missed, reading from a loan and writing only to this memory. `None` if
    /// what it reads is not in the loan, which is always right.
    fn execute_borrowing(
        &mut self,
        _cx: &mut Context,
        _loan: &Self,
        _action: Self::Action,
        _arguments: &[Term],
    ) -> Option<Step<Term>> {
        None
    }

    /// Puts back a frame that was set aside. The engine discards the memory if this stops, so it
    /// may change it before it has asked all its questions.
    fn compose(&mut self, cx: &mut Context, frame: &Self) -> Step<()> {
        frame.resources().iter().try_for_each(|resource| produce_resource(self, cx, resource))
    }

    /// What is owned, ought to be released, and cannot be reached from `roots`. With `None` for
    /// `roots` nothing is reachable, not even from globals: that is what a proof has left over.
    fn leaks(&self, cx: &mut Context, roots: Option<&[Term]>) -> Vec<Leak>;

    /// As [`Memory::leaks`], with what is lost only on some inputs too. Each leak comes with the
    /// condition under which it is one. A model needs it if its pointers can be choices.
    fn possible_leaks(&self, cx: &mut Context, roots: &[Term]) -> Vec<(Leak, Term)> {
        self.leaks(cx, Some(roots)).into_iter().map(|leak| (leak, Term::Bool(true))).collect()
    }

    /// Unknown code was given `roots`. What they reach may have been changed or kept, so its
    /// contents become missing and it is never a leak.
    fn forget(&mut self, cx: &mut Context, roots: &[Term]);

    /// As [`Memory::forget`], for code that has no pointers of its own, not even to globals.
    fn forget_reached(&mut self, cx: &mut Context, roots: &[Term]) {
        self.forget(cx, roots);
    }

    /// What a value leads to, if that is a block whose life has ended.
    fn dangling(&self, _value: &Term) -> Option<Dangling> {
        None
    }

    /// What it knows beside its resources. Two memories in which this differs are never merged.
    fn knowledge(&self) -> Vec<Term> {
        Vec::new()
    }

    /// A resource which says that `start` starts a block of this size, if the model has one.
    fn extent(_start: &Term, _size: &Term) -> Option<Resource> {
        None
    }

    /// What should have been done to a leak, as in "it is never freed".
    fn never_done_to(_leak: &Leak) -> &'static str {
        "freed"
    }

    /// The blocks, for a person to look at.
    fn draw(&self) -> Vec<DrawnBlock<Term>>;

    /// A memory that is this one where `guard` holds, and `other` where it does not. The two are
    /// whole programs' memories that went different ways from one. `None` keeps their paths apart,
    /// and is always right. [`join_values`] joins what they hold.
    fn join(&self, _other: &Self, _guard: &Term) -> Option<Self> {
        None
    }

    /// The writes that made this memory of a whole program from an earlier one, in order. There is
    /// no other difference, but for blocks that were both made and ended since. `None` is always
    /// right, but then no loop is shown to be safe by induction.
    fn writes_since(&self, _earlier: &Self) -> Option<Vec<Write>> {
        None
    }

    /// `None` refuses, and the engine then discards the memory.
    fn rewrite(&mut self, _cx: &mut Context, _rewrite: &Rewrite) -> Option<()> {
        None
    }

    /// At most about `most` terms that tell this memory of a whole program from any other that came
    /// from `start` and could behave differently, given the values in `roots`. A block is named by a
    /// pointer to it, as the engine renumbers them. `None` is always right, but then no path is seen
    /// to repeat a state.
    fn outline(&self, _start: &Self, _roots: &[Term], _most: usize) -> Option<Vec<Term>> {
        None
    }
}

/// The value that is `first` where `guard` holds and `second` elsewhere, unless a choice between them
/// would only make later steps fork: between pointers into different blocks, or between lists.
pub fn join_values(guard: &Term, first: &Term, second: &Term) -> Option<Term> {
    let is_whole = !first.is_partial() && !second.is_partial();
    let is_scalar =
        |value: &Term| matches!(value.sort(), Some(Type::Null | Type::Int | Type::Bool));
    let is_integer = |value: &Term| value.sort() == Some(Type::Int) || *value == Term::Uninit;
    match (first.sort(), second.sort()) {
        _ if first == second => Some(first.clone()),
        // A counter becomes a sum of small choices, and not a tower of large ones.
        (Some(Type::Int), Some(Type::Int)) if is_whole && !first.is_concrete() => {
            Some(match first.sub(second) {
                step @ Term::Int(..0) => first.add(&guard.ite(&Term::Int(0), &step.neg())),
                step @ Term::Int(_) => second.add(&guard.ite(&step, &Term::Int(0))),
                _ => guard.ite(first, second),
            })
        }
        (Some(Type::Pointer), Some(Type::Pointer))
            if is_whole && first.block() == second.block() =>
        {
            Some(Term::pointer(
                &first.block(),
                &join_values(guard, &first.offset(), &second.offset())?,
            ))
        }
        _ if is_integer(first) && is_integer(second)
            || is_whole && is_scalar(first) && is_scalar(second) =>
        {
            Some(guard.ite(first, second))
        }
        _ => None,
    }
}

pub(crate) fn produce_resource<M: Memory>(
    memory: &mut M,
    cx: &mut Context,
    resource: &Resource,
) -> Step<()> {
    match M::PREDICATES.iter().find(|known| known.name == resource.predicate) {
        Some(known) => memory.produce(cx, known.id, &resource.ins, &resource.outs),
        None => cx.unsupported(format!("the memory model has no `{}`", resource.predicate)),
    }
}
