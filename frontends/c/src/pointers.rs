//! Where one file puts pointers to functions, and which it calls through. The linker of a scan joins
//! these, to find the variables and members that are given just one function.
//!
//! A member is one holder for all objects of its type. Functions and variables are given by their
//! positions in the file's object.

use gillie_gil::Name;

use crate::roles::Traits;
use crate::shape::Shape;

/// A call through the pointer of `Pointers::calls[N]` is `%throughN := pointer; call [%throughN](…)`.
pub(crate) const THROUGH: &str = "%through";

#[derive(Default)]
pub(crate) struct Pointers {
    pub gifts: Vec<(Holder<usize>, Gift<usize>)>,
    pub calls: Vec<IndirectCall>,
}

/// What holds a pointer to a function. `G` names a function or a global variable.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Holder<G> {
    Variable(G),
    Member { record: Name, field: Name },
    Local(G, Name),
    Parameter(G, usize),
}

/// What a holder is given.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Gift<G> {
    Function(G),
    Copy(Holder<G>),
    Null,
    /// The result of a call, an element of an array, or a cast, which may be any function.
    Untraced,
}

pub(crate) struct IndirectCall {
    pub holder: Holder<usize>,
    /// Whether the pointer is read from a global, and so not from memory that someone zeroed.
    pub is_in_global: bool,
    pub shape: Shape,
    pub traits: Traits,
}

/// The number of the call whose pointer a variable holds.
pub(crate) fn call_number(variable: &Name) -> Option<usize> {
    variable.as_str().strip_prefix(THROUGH)?.parse().ok()
}
