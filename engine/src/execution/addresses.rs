//! Comparisons of pointers, where the memory model has them stand for addresses.
//!
//! A pointer here is a block and an unbounded offset, while a machine compares addresses, which
//! wrap. The two agree as long as a pointer stays near its block. Objects are taken to lie between
//! 2⁴⁰ and 2⁴⁷, as in a position-independent program on x86-64, so "near" is from 2⁴⁰ bytes before
//! a block to 2⁶⁴ − 2⁴⁷ after its start. Any other comparison is a fault.
//! [`AddressSpace`] has the bounds for 32 bits too.

use gillie_gil::{Domain, Kind, Type};
use gillie_solver::Term;

use super::evaluator::Evaluator;
use crate::limits::AddressSpace;
use crate::{Fault, Step, sentence};

const ZERO: Term = Term::Int(0);

fn between(least: i128, value: &Term, greatest: i128) -> Term {
    Term::int(least).less_equal(value).and(&value.less_equal(&Term::int(greatest)))
}

fn wraps() -> Fault {
    let message = "this compares or subtracts a pointer that is so far outside its object that its address wraps around";
    Fault::new(Kind::InvalidPointer, sentence![message])
}

impl Evaluator<'_> {
    /// Two pointers into one block are about to be ordered or subtracted.
    pub(super) fn check_order(&mut self, left: &Term, right: &Term) -> Step<()> {
        let Some(space) = self.compared_in(left, right) else { return Ok(()) };
        let distance = left.offset().sub(&right.offset());
        // Nothing is known of a pointer that a proof does not own, such as one to an empty array.
        // Pointers a short way from it wrap together.
        let are_close = between(-space.extent().0, &distance, space.extent().0);
        let excuse = are_close.and(&from_stray_pointer(&[left, right]));
        let excuse = excuse.or(&left.block().equals(&ZERO));
        self.require_near(space, |(least, greatest)| {
            let is_near = |pointer: &Term| between(least, &pointer.offset(), greatest);
            is_near(left).and(&is_near(right)).or(&excuse)
        })
    }

    /// The bounds are checked in turn, so that a finding shows a certain wrap if the program has one.
    fn require_near(
        &mut self,
        space: AddressSpace,
        is_within: impl Fn((i128, i128)) -> Term,
    ) -> Step<()> {
        let conditions = space.near().map(is_within);
        if self.cx.proves(&conditions[1]) {
            return Ok(());
        }
        conditions.iter().try_for_each(|condition| self.require(condition, wraps))
    }

    /// Two values are about to be tested for equality.
    pub(super) fn check_equality(&mut self, left: &Term, right: &Term) -> Step<()> {
        let are_pointers = [left, right].iter().all(|it| it.sort() == Some(Type::Pointer));
        let Some(space) = self.compared_in(left, right).filter(|_| are_pointers) else {
            return Ok(());
        };
        let distance = left.offset().sub(&right.offset());
        if distance.is_concrete() || distance.variables().any(|it| is_wide(it.domain(), space)) {
            let same_block =
                left.block().equals(&right.block()).and(&left.block().equals(&ZERO).not());
            let excuse = from_stray_pointer(&[left, right]).or(&same_block.not());
            self.require_near(space, |(_, greatest)| {
                between(-greatest, &distance, greatest).or(&excuse)
            })?;
        }
        if self.cx.has_all_memory() {
            self.refuse_unless(&is_forged(left, right, space).or(&is_forged(right, left, space)).not(), || {
                let message = "this pointer was made from an input, which could be the address of the object that it is compared with";
                Fault::new(Kind::Unsupported, sentence![message])
            })?;
        }
        Ok(())
    }

    /// A scan leaves a pointer that its caller chooses to the caller, and an assertion has no faults.
    fn compared_in(&self, left: &Term, right: &Term) -> Option<AddressSpace> {
        self.cx.addresses.filter(|_| {
            self.may_fork() || self.is_command() && left.is_concrete() && right.is_concrete()
        })
    }
}

/// Whether a symbol of this domain can be large enough to make an address wrap.
fn is_wide(domain: Domain, space: AddressSpace) -> bool {
    match domain {
        Domain::Of(Type::Machine(int)) => {
            int.bits > if space == AddressSpace::Bits32 { 16 } else { 32 }
        }
        Domain::Of(Type::Pointer | Type::Bool) => false,
        _ => true,
    }
}

/// That some symbolic pointer which these were computed from is in no block itself.
fn from_stray_pointer(pointers: &[&Term]) -> Term {
    let variables = pointers.iter().flat_map(|pointer| pointer.variables());
    Term::any(variables.map(|variable| match variable.domain() {
        Domain::Of(Type::Pointer) | Domain::Any => {
            let value = variable.term();
            let offset = value.cast(Type::Pointer).offset();
            value.has_type(Type::Pointer).and(&between(0, &offset, i64::MAX.into()).not())
        }
        Domain::Of(Type::List) => {
            Term::Bool(pointers.iter().any(|it| it.block().variables().any(|it| it == variable)))
        }
        _ => Term::Bool(false),
    }))
}

/// That the first is an integer from the inputs, which may be the address that the second has.
fn is_forged(pointer: &Term, real: &Term, space: AddressSpace) -> Term {
    let address = pointer.offset();
    if address.is_concrete() {
        return Term::Bool(false);
    }
    let is_bare = pointer.block().equals(&ZERO);
    let may_be_address = between(space.extent().0, &address, space.extent().1);
    Term::all([is_bare, real.block().equals(&ZERO).not(), may_be_address])
}
