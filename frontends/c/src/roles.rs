//! Functions that a scan takes to act as `malloc` or `free`, and which of their arguments matter.

use gillie_gil::{self as gil, Name};

use crate::shape::{Shape, Slot};
use crate::typed::Promises;
use crate::types::{Function, Parameter};

/// The names of functions, variables and members that the user gave a role.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Roles {
    pub allocators: Vec<String>,
    pub deallocators: Vec<String>,
}

/// What a call does in place of its callee. Arguments are counted from 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    /// As `malloc` of this argument.
    Malloc(usize),
    /// Gives a new block with unknown contents, and may keep its pointer arguments. The size is the
    /// product of the factors, and is unknown if there are none.
    Construct { factors: Vec<usize>, may_fail: bool },
    /// As `free` of this argument.
    Free(usize),
}

/// From `__attribute__((malloc(deallocator, position)))`.
#[derive(Clone)]
pub(crate) struct Pairing {
    pub allocator: Name,
    pub deallocator: Name,
    pub position: usize,
}

/// What C says of a callee that its shape does not.
#[derive(Clone, Default)]
pub(crate) struct Traits {
    pub promises: Promises,
    /// The argument that it would free, were it a deallocator.
    pub freed: Option<usize>,
    /// As [`crate::Origin::aggregates`].
    pub aggregates: Vec<(Name, String)>,
}

/// The usual names of the parameter that says which allocator is meant.
const CONTEXTS: &str =
    "allocator arena context ctx heap opaque pool self ud user user_data userdata zone";

impl Traits {
    /// Of several pointers it frees the last that is not named as a context, and `void *` for choice.
    pub fn of(function: &Function, promises: Promises) -> Traits {
        let rank = |parameter: &Parameter| {
            let is_context = |name: &str| CONTEXTS.split(' ').any(|known| known == name);
            let pointee = parameter.ty.pointee()?;
            let is_named_well = !parameter.name.is_some_and(|name| is_context(name.as_str()));
            Some((is_named_well, pointee.is_void(), !pointee.qualifiers.constant))
        };
        let parameters = function.parameters.unwrap_or_default().iter().enumerate();
        let pointers = parameters.filter_map(|(position, it)| Some((rank(it)?, position)));
        let freed = pointers.max().map(|(_, position)| position);
        Traits { promises, freed, aggregates: Vec::new() }
    }

    /// `None` if a call of this shape gives no pointer. Only the user's word, with a size and nothing
    /// else to go by, makes the contents unset.
    pub fn as_allocator(&self, shape: &Shape, is_declared: bool) -> Option<Role> {
        if shape.result != Slot::Scalar(gil::Type::Pointer) {
            return None;
        }
        let having = |is_wanted: &dyn Fn(usize, gil::IntType) -> bool| -> Vec<usize> {
            let is_fit = |&(at, slot): &(usize, &Slot)| matches!(*slot, Slot::Scalar(gil::Type::Machine(int)) if is_wanted(at, int));
            shape.parameters.iter().enumerate().filter(is_fit).map(|(at, _)| at).collect()
        };
        let stated = having(&|at, _| at < 64 && self.promises.size_factors >> at & 1 == 1);
        let (sizes, integers) =
            (having(&|_, int| int.bits == 64 && !int.signed), having(&|_, _| true));
        let is_alone = shape.parameters.len() == 1;
        let factors = match (&sizes[..], &integers[..]) {
            _ if !stated.is_empty() => stated,
            (&[size], _) | ([], &[size]) if is_declared && is_alone => {
                return Some(Role::Malloc(size));
            }
            (&[size], _) | ([], &[size]) if is_declared => vec![size],
            _ => Vec::new(),
        };
        Some(Role::Construct { factors, may_fail: !self.promises.returns_non_null })
    }
}

impl Role {
    /// `None` if a call of this shape has no pointer there. With no position it is the first pointer.
    pub(crate) fn freeing(position: Option<usize>, shape: &Shape) -> Option<Role> {
        let is_pointer =
            |at: &usize| shape.parameters.get(*at) == Some(&Slot::Scalar(gil::Type::Pointer));
        let position = position.or_else(|| (0..shape.parameters.len()).find(is_pointer));
        position.filter(|at| is_pointer(at) && shape.result != Slot::Aggregate).map(Role::Free)
    }
}
