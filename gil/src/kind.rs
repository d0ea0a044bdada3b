//! The kinds of finding.

macro_rules! kinds {
    ($($variant:ident $name:literal,)*) => {
        /// What a finding is about. Scripts rely on the names.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Kind { $($variant,)* }

        impl Kind {
            pub const ALL: &[Kind] = &[$(Kind::$variant,)*];

            pub fn name(self) -> &'static str {
                match self { $(Kind::$variant => $name,)* }
            }
        }
    };
}

// New kinds go last: the text form of GIL tells its versions apart by this order.
kinds! {
    Assertion "assertion",
    NullDereference "null-dereference",
    OutOfBounds "out-of-bounds",
    UseAfterFree "use-after-free",
    DoubleFree "double-free",
    InvalidFree "invalid-free",
    Uninitialised "uninitialised",
    SignedOverflow "signed-overflow",
    DivisionByZero "division-by-zero",
    InvalidShift "invalid-shift",
    InvalidPointer "invalid-pointer",
    ReadOnly "read-only",
    Overlap "overlap",
    TypeError "type-error",
    Precondition "precondition",
    Postcondition "postcondition",
    Invariant "invariant",
    MissingResource "missing-resource",
    Tactic "tactic",
    Termination "termination",
    Leak "leak",
    Vacuous "vacuous",
    UnboundName "unbound-name",
    Bound "bound",
    Timeout "timeout",
    Solver "solver",
    Unsupported "unsupported",
    Unconfirmed "unconfirmed",
    UndefinedBehaviour "undefined-behaviour",
    LoneVariable "lone-variable",
    LargeFrame "large-frame",
    Suspect "suspect",
}

impl Kind {
    pub fn from_name(name: &str) -> Option<Kind> {
        Kind::ALL.iter().copied().find(|kind| kind.name() == name)
    }

    /// Whether it is a warning unless the user denies it.
    pub fn is_warning(self) -> bool {
        use Kind::*;
        matches!(self, Leak | Vacuous | UnboundName | LoneVariable | LargeFrame | Suspect)
    }

    /// Whether it says that something was left unexplored.
    pub fn is_gap(self) -> bool {
        use Kind::*;
        matches!(self, Bound | Timeout | Solver | Unsupported | Unconfirmed)
    }

    /// Whether it is a misuse of memory, and not of numbers or of an assertion.
    pub fn is_memory_fault(self) -> bool {
        use Kind::*;
        matches!(
            self,
            NullDereference
                | OutOfBounds
                | UseAfterFree
                | DoubleFree
                | InvalidFree
                | Uninitialised
                | InvalidPointer
                | ReadOnly
                | Overlap
        )
    }
}

impl std::fmt::Display for Kind {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(self.name())
    }
}
