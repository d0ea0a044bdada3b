//! The core predicates.

use gillie_engine::{Resource, Signature, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Predicate {
    /// `value(T, p; v)`: an initialised value.
    Value,
    /// `array(T, p, n; vs)`: `n` initialised values, of which there may be none.
    Array,
    /// `bytes(p, n;)`: bytes that may be uninitialised.
    Bytes,
    Zeros,
    /// `heap_block(p; size)`: the right to free the block that `p` starts.
    HeapBlock,
    Freed,
    /// `address(p; a)`: the block that `p` starts is at `a`. It is knowledge, and is never used up.
    Address,
    /// `unread(p, n, k;)` and `read_as(T, p, k; v)` serve scans; see [`super::unread`].
    Unread,
    ReadAs,
    /// `terminated(p; n)` serves scans too; see [`super::strings`].
    Terminated,
    /// `string(T, p; cs)`: characters of which none is zero, and a terminator.
    String,
}

pub(super) const PREDICATES: &[Signature<Predicate>] = &[
    Signature { id: Predicate::Value, name: "value", ins: 2, outs: 1 },
    Signature { id: Predicate::Array, name: "array", ins: 3, outs: 1 },
    Signature { id: Predicate::Bytes, name: "bytes", ins: 2, outs: 0 },
    Signature { id: Predicate::Zeros, name: "zeros", ins: 2, outs: 0 },
    Signature { id: Predicate::HeapBlock, name: "heap_block", ins: 1, outs: 1 },
    Signature { id: Predicate::Freed, name: "freed", ins: 1, outs: 0 },
    Signature { id: Predicate::Address, name: "address", ins: 1, outs: 1 },
    Signature { id: Predicate::Unread, name: "unread", ins: 3, outs: 0 },
    Signature { id: Predicate::ReadAs, name: "read_as", ins: 3, outs: 1 },
    Signature { id: Predicate::Terminated, name: "terminated", ins: 1, outs: 1 },
    Signature { id: Predicate::String, name: "string", ins: 2, outs: 1 },
];

impl Predicate {
    pub(super) fn resource(self, ins: Vec<Term>, outs: Vec<Term>) -> Resource {
        Resource { predicate: PREDICATES[self as usize].name, ins, outs }
    }
}
