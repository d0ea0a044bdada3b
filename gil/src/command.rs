//! The commands of a procedure.

use crate::{Domain, Expr, Ghost, Invariant, Kind, Name, Span};

/// The index of a command in its procedure's body.
pub type Label = usize;

#[derive(Clone, Debug, PartialEq)]
pub struct Command {
    pub kind: CommandKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum CommandKind {
    Assign {
        target: Name,
        value: Expr,
    },
    /// Jumps if the condition is true or absent, and otherwise goes on to the next command.
    Goto {
        condition: Option<Expr>,
        target: Label,
    },
    /// The callee is a pointer to a procedure; an `Address` makes a direct call.
    Call {
        target: Option<Name>,
        callee: Expr,
        arguments: Vec<Expr>,
    },
    /// An action of the memory model.
    Action {
        target: Option<Name>,
        action: Name,
        arguments: Vec<Expr>,
    },
    /// `uSym`: a pointer to the start of a block that nothing has named before.
    USym {
        target: Name,
    },
    /// `iSym`: an input. `name` gives a string, or a list of strings and integers to be joined.
    ISym {
        target: Name,
        domain: Domain,
        name: Expr,
    },
    Return(Expr),
    /// Leaves this procedure and its callers, up to the nearest whose call is followed by a `Catch`.
    Throw(Expr),
    /// If the call before it throws, the thrown value is that call's result and control goes to the
    /// label. Otherwise it does nothing.
    Catch(Label),
    /// A fault, or with the kind `Unsupported` a gap. The message is a sentence for the user.
    Fail {
        kind: Kind,
        message: String,
    },
    /// Ends the path silently, as a false assumption does.
    Vanish,
    /// A request to the world outside the program.
    Host {
        target: Option<Name>,
        request: Request,
        arguments: Vec<Expr>,
    },
    /// A step of a proof. Only `verify` reads it.
    Ghost(Ghost),
    /// The head of a loop that has an invariant. Only `verify` reads it.
    Invariant(Box<Invariant>),
}

/// What a program may ask of the world. None changes the user's files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Request {
    /// `(stream, byte)`: writes to standard output (1) or standard error (2).
    Write,
    /// `()`: the next byte of standard input, or -1 at its end.
    Read,
    /// `(index)`: a byte of the program's name and arguments, each ended by 0; -1 past the last.
    ArgumentByte,
    /// `()`: whether this allocation fails, which it may only under `--malloc-may-fail`.
    AllocationFails,
    /// `(value)`: whether the value is concrete, so that a library can skip what nobody can see.
    IsConcrete,
    /// `()`: 0 in `run`, 1 in `test`, 2 in `scan`, 3 in `verify`, and the same in their replays.
    /// It serves stored programs. New ones ask for what they need, with [`Request::Offers`].
    Analysis,
    /// `(status)`: ends the program and looks for leaks.
    Exit,
    /// `()`: ends the program abnormally, which is not a fault.
    Abort,
    /// `(clause)`: says what the path takes for granted, which its result then lists.
    Assuming,
    /// `(kind, message)`: gives a warning of the kind with this name, and goes on.
    Warn,
    /// `(name)`: whether the world of this execution has the feature with this name.
    Offers,
    /// `(byte)`: adds to the name of the next source that is opened.
    Spell,
    /// `(kind)`: the handle of the source of this kind and name, or a negative `errno`. That of
    /// standard input is 0.
    Open,
    /// `(source)`: how many of its elements a library should lay out at once.
    Extent,
    /// `(source)`: whether it has another element.
    HasNext,
    /// `(source, type)`: its next element.
    Next,
    /// `(source)`: in a test, whether its next bytes spell a number.
    HasNumber,
    /// `(source, type)`: in a test, the number that they spell.
    NextNumber,
    /// `(source)`: the text of its numbers is needed after all, so the test starts again and chooses that.
    SpellOut,
}

impl Request {
    pub const ALL: &[Request] = &[
        Request::Write,
        Request::Read,
        Request::ArgumentByte,
        Request::AllocationFails,
        Request::IsConcrete,
        Request::Analysis,
        Request::Exit,
        Request::Abort,
        Request::Assuming,
        Request::Warn,
        Request::Offers,
        Request::Spell,
        Request::Open,
        Request::Extent,
        Request::HasNext,
        Request::Next,
        Request::HasNumber,
        Request::NextNumber,
        Request::SpellOut,
    ];

    /// Whether it is about the program's [surroundings](crate::Surroundings).
    pub fn is_for_source(self) -> bool {
        use Request::*;
        matches!(self, Spell | Open | Extent | HasNext | Next | HasNumber | NextNumber | SpellOut)
    }

    pub fn name(self) -> &'static str {
        match self {
            Request::Write => "write",
            Request::Read => "read",
            Request::ArgumentByte => "argument_byte",
            Request::AllocationFails => "allocation_fails",
            Request::IsConcrete => "is_concrete",
            Request::Analysis => "analysis",
            Request::Exit => "exit",
            Request::Abort => "abort",
            Request::Assuming => "assuming",
            Request::Warn => "warn",
            Request::Offers => "offers",
            Request::Spell => "spell",
            Request::Open => "open",
            Request::Extent => "extent",
            Request::HasNext => "has_next",
            Request::Next => "next",
            Request::HasNumber => "has_number",
            Request::NextNumber => "next_number",
            Request::SpellOut => "spell_out",
        }
    }

    pub fn arity(self) -> usize {
        match self {
            Request::Write | Request::Warn | Request::Next | Request::NextNumber => 2,
            Request::ArgumentByte
            | Request::IsConcrete
            | Request::Exit
            | Request::Assuming
            | Request::Offers
            | Request::Spell
            | Request::Open
            | Request::Extent
            | Request::HasNext
            | Request::HasNumber
            | Request::SpellOut => 1,
            Request::Read | Request::AllocationFails | Request::Analysis | Request::Abort => 0,
        }
    }
}

impl CommandKind {
    /// The variable that the command assigns.
    pub fn target(&self) -> Option<&Name> {
        match self {
            CommandKind::Assign { target, .. }
            | CommandKind::USym { target }
            | CommandKind::ISym { target, .. } => Some(target),
            CommandKind::Call { target, .. }
            | CommandKind::Action { target, .. }
            | CommandKind::Host { target, .. } => target.as_ref(),
            _ => None,
        }
    }

    /// The expressions that executing the command evaluates, which leaves out those of proofs.
    pub fn operands(&self) -> impl Iterator<Item = &Expr> {
        let (first, rest): (Option<&Expr>, &[Expr]) = match self {
            CommandKind::Assign { value, .. }
            | CommandKind::Return(value)
            | CommandKind::Throw(value)
            | CommandKind::ISym { name: value, .. } => (Some(value), &[]),
            CommandKind::Goto { condition, .. } => (condition.as_ref(), &[]),
            CommandKind::Call { callee, arguments, .. } => (Some(callee), arguments),
            CommandKind::Action { arguments, .. } | CommandKind::Host { arguments, .. } => {
                (None, arguments)
            }
            _ => (None, &[]),
        };
        first.into_iter().chain(rest)
    }
}
