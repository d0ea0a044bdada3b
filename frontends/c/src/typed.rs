//! Checked C: names are resolved, every conversion is explicit, and constants are folded.

use std::cell::Cell;

use gillie_c_preprocessor::{Annotation, Symbol};
use gillie_c_syntax::tree::Binary;
use gillie_gil::{self as gil, Request, Span};

use crate::scope::Snapshot;
use crate::types::{Bits, Field, Type};

/// A variable, parameter or temporary of a function.
pub(crate) struct Local<'a> {
    /// Its name in GIL, which no other local of the function has.
    pub name: &'a str,
    /// What reports call its block.
    pub title: &'a str,
    pub ty: Cell<Type<'a>>,
    pub align: Cell<u64>,
    pub is_parameter: bool,
    pub is_used: Cell<bool>,
    pub is_address_taken: Cell<bool>,
    /// A temporary that turned out not to be needed.
    pub is_elided: Cell<bool>,
    pub span: Span,
}

impl Local<'_> {
    pub fn lives_in_memory(&self) -> bool {
        self.is_address_taken.get() || self.ty.get().is_aggregate()
    }

    /// The GIL variable that holds its value, or its address if it lives in memory.
    pub fn holder(&self) -> gil::Name {
        match self.is_parameter && self.lives_in_memory() {
            true => format!("%{}_block", self.name.replace(['\'', '%'], "_")).into(),
            false => self.name.into(),
        }
    }
}

/// A function, or an object that lasts as long as the program.
pub(crate) struct Global<'a> {
    /// Its position among the globals of the unit.
    pub index: usize,
    /// `None` for a literal.
    pub symbol: Option<Symbol>,
    /// What reports call it.
    pub title: &'a str,
    pub is_external: Cell<bool>,
    pub ty: Cell<Type<'a>>,
    pub align: Cell<u64>,
    pub content: Cell<Content<'a>>,
    pub is_weak: Cell<bool>,
    /// Whether every declaration so far says `inline` and none says `extern`.
    pub is_only_inline: Cell<bool>,
    /// Whether it has only been called, and never declared.
    pub is_implicit: Cell<bool>,
    pub is_literal: Cell<bool>,
    /// Whether an attribute says that code outside the program's C may reach it.
    pub is_exposed: Cell<bool>,
    /// Whether it is a `static` variable that is only ever read.
    pub is_unchanging: Cell<bool>,
    pub promises: Cell<Promises>,
    /// Its priority, if it runs before `main`.
    pub constructor: Cell<Option<i128>>,
    pub destructor: Cell<Option<i128>>,
    pub span: Cell<Span>,
}

impl Global<'_> {
    pub fn is_constant(&self) -> bool {
        let qualifiers = self.ty.get().innermost().qualifiers;
        self.is_literal.get() || (qualifiers.constant && !qualifiers.volatile)
    }
}

/// What the attributes of a function say of its calls.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Promises {
    pub never_returns: bool,
    pub returns_non_null: bool,
    /// A bit for each argument that may not be null, the first lowest.
    pub non_null: u64,
    /// Whether it has the `malloc` attribute.
    pub allocates: bool,
    /// A bit for each argument that is a factor of the size of its result.
    pub size_factors: u64,
}

#[derive(Clone, Copy)]
pub(crate) enum Content<'a> {
    Declared,
    Tentative,
    Initialised(&'a Initialiser<'a>),
    /// Defined with a value that is not modelled.
    Unknown,
    Function(&'a Function<'a>),
    Alias(Symbol),
}

pub(crate) struct Function<'a> {
    pub parameters: &'a [&'a Local<'a>],
    pub body: Block<'a>,
    /// The labels whose address is taken.
    pub indirect_labels: &'a [&'a Label<'a>],
    pub uses_alloca: bool,
    pub calls_setjmp: bool,
    pub is_inline: bool,
    pub frame: Frame<'a>,
}

/// The most room that locals of a fixed size take at once.
#[derive(Clone, Copy, Default)]
pub(crate) struct Frame<'a> {
    pub bytes: u64,
    pub largest: Option<&'a Local<'a>>,
}

impl<'a> Frame<'a> {
    pub fn with(self, local: &'a Local<'a>) -> Frame<'a> {
        let size = |local: &Local| local.ty.get().size().filter(|_| !local.is_elided.get());
        let largest = self.largest.filter(|largest| size(largest) >= size(local)).or(Some(local));
        Frame { bytes: self.bytes.saturating_add(size(local).unwrap_or(0)), largest }
    }
}

/// What to store in an object, in order.
pub(crate) struct Initialiser<'a> {
    pub entries: &'a [Entry<'a>],
    /// The size of the object with its flexible array member.
    pub size: u64,
    /// Whether the entries leave bytes that must be zero.
    pub has_gaps: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Entry<'a> {
    pub offset: u64,
    pub bits: Option<Bits>,
    pub piece: Piece<'a>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(crate) enum Piece<'a> {
    Value(Node<'a>),
    /// The code units of a string or the numbers of a long list, and their type.
    Text(&'a [u32], gil::IntType),
    Zeros(u64),
    /// So many copies of the element that follows them, which has been stored.
    Copies {
        count: u64,
        stride: u64,
    },
}

impl Piece<'_> {
    pub fn size(self) -> u64 {
        match self {
            Piece::Value(value) => value.ty.size().unwrap_or(0),
            Piece::Text(units, int) => units.len() as u64 * u64::from(int.bits / 8),
            Piece::Zeros(size) => size,
            Piece::Copies { count, stride } => count * stride,
        }
    }
}

/// The extent of a block's locals.
pub(crate) struct Region<'a> {
    pub parent: Option<&'a Region<'a>>,
    pub depth: usize,
    /// Whether a jump may skip or repeat its declarations.
    pub has_label: Cell<bool>,
    pub locals: Cell<&'a [&'a Local<'a>]>,
}

#[derive(Clone, Copy)]
pub(crate) struct Block<'a> {
    pub region: &'a Region<'a>,
    pub statements: &'a [Statement<'a>],
    pub end: Span,
}

pub(crate) struct Label<'a> {
    /// From 0 in each function.
    pub index: usize,
    pub name: Option<Symbol>,
    /// `None` until it is defined.
    pub region: Cell<Option<&'a Region<'a>>>,
    pub span: Cell<Span>,
}

impl Label<'_> {
    /// The value of `&&label`, which is in no object.
    pub fn address(&self) -> i128 {
        0x10_0000 + self.index as i128
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Statement<'a> {
    pub kind: StatementKind<'a>,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(crate) enum StatementKind<'a> {
    Expr(Node<'a>),
    /// A local begins, with its size if that varies.
    Declare {
        local: &'a Local<'a>,
        size: Option<Node<'a>>,
    },
    /// Follows the `Declare` of its local, and the temporaries that it needs.
    Initialise(&'a Local<'a>, Option<&'a Initialiser<'a>>),
    /// A statement, and the temporaries that end with it.
    Full(&'a [&'a Local<'a>], &'a Statement<'a>),
    /// A call to make on every way out of the block.
    Cleanup(Node<'a>),
    Block(Block<'a>),
    If(Node<'a>, Block<'a>, Option<Block<'a>>),
    Loop {
        condition: Option<Node<'a>>,
        tests_first: bool,
        step: Option<Node<'a>>,
        body: Block<'a>,
    },
    Switch {
        value: Node<'a>,
        cases: &'a [Case<'a>],
        default: Option<&'a Label<'a>>,
        body: Block<'a>,
    },
    Label(&'a Label<'a>),
    Goto(&'a Label<'a>),
    ComputedGoto(Node<'a>),
    Break,
    Continue,
    Return(Option<Node<'a>>),
    Annotation {
        text: &'a str,
        comment: Option<Annotation>,
        names: Snapshot<'a>,
    },
}

/// The cases of a switch are in the order of their values.
#[derive(Clone, Copy)]
pub(crate) struct Case<'a> {
    pub first: i128,
    pub last: i128,
    pub label: &'a Label<'a>,
}

pub(crate) type Node<'a> = &'a Expr<'a>;

pub(crate) struct Expr<'a> {
    pub kind: ExprKind<'a>,
    pub ty: Type<'a>,
    pub span: Span,
}

/// The first five kinds are places, and the others are values.
#[derive(Clone, Copy)]
pub(crate) enum ExprKind<'a> {
    Local(&'a Local<'a>),
    Global(&'a Global<'a>),
    Dereference(Node<'a>),
    Member(Node<'a>, &'a Field<'a>),
    /// Initialises a temporary, and then stands for it.
    Temporary(&'a Local<'a>, &'a Initialiser<'a>),

    /// An integer, the bits of a float, or a bare address. `unsigned __int128` is held as its bits.
    Constant(i128),
    Load(Node<'a>),
    Address(Node<'a>),
    Convert(Node<'a>),
    /// The bits of a float, as an integer.
    FloatBits(Node<'a>),
    Negate(Node<'a>),
    BitNot(Node<'a>),
    Not(Node<'a>),
    /// On operands of one type, but for shifts and the logical operators.
    Binary(Binary, Node<'a>, Node<'a>),
    Offset {
        pointer: Node<'a>,
        index: Node<'a>,
        scale: Node<'a>,
        backwards: bool,
        /// Whether it was written with brackets.
        is_subscript: bool,
    },
    Distance {
        to: Node<'a>,
        from: Node<'a>,
        scale: Node<'a>,
    },
    Assign(Node<'a>, Node<'a>),
    /// Evaluates `operand`, and then stores `result`, which is made of `Old` and `Operand`.
    Update {
        place: Node<'a>,
        operand: Option<Node<'a>>,
        result: Node<'a>,
        gives_old: bool,
    },
    Old,
    Operand,
    Conditional(Node<'a>, Node<'a>, Node<'a>),
    Comma(Node<'a>, Node<'a>),
    /// An aggregate is returned into `result`.
    Call {
        callee: Node<'a>,
        arguments: &'a [Node<'a>],
        result: Option<&'a Local<'a>>,
    },
    Statements(&'a Block<'a>, Option<Node<'a>>),
    /// A full expression, and the temporaries that end with it.
    Full(&'a [&'a Local<'a>], Node<'a>),
    /// A pointer that was promised not to be null, and what to say if it is.
    NonNull(Node<'a>, &'a str),
    Primitive(Primitive, &'a [Node<'a>]),
    /// The name comes later if the input is assigned to something.
    Input {
        name: &'a Cell<InputName<'a>>,
    },
    /// Stores `count` inputs of the type `element` from `pointer` on, or one if there is no count.
    Inputs {
        pointer: Node<'a>,
        element: &'a Type<'a>,
        count: Option<Node<'a>>,
        name: &'a InputName<'a>,
    },
    Fail(gil::Kind, &'a str),
    /// Lists a clause among the assumptions of the result.
    Assuming(&'a str),
}

#[derive(Clone, Copy)]
pub(crate) enum Primitive {
    Action(&'static str),
    Host(Request),
    Allocate,
    NewStream,
    /// Gives its argument the meaning of an open descriptor.
    NewDescriptor,
    /// A zeroed block of some size that lasts as long as the program.
    NewStatic,
    Alloca,
    /// The block that stands for this call of a function that uses `setjmp`.
    JumpFrame,
    /// Gives 0, and later what `longjmp` brings to the `setjmp` of this number.
    Landing(u32),
    Throw,
    /// `(pointer, size)`: makes those bytes inputs, which are drawn as they are read.
    Havoc,
    /// `(name, result, arguments…)`: makes the result agree with those of earlier calls.
    SameResult,
    Assume,
    UnaryMath(gil::MathFunction),
    BinaryMath(gil::FloatBinary),
    /// The pointer to the variable arguments of this function.
    Arguments,
    /// `(a, b, p)`: whether the exact result does not fit `*p`, where it is stored, or an integer `p`.
    Overflows(Binary),
    /// The length of an array, which may not be negative.
    Length,
}

#[derive(Clone, Copy)]
pub(crate) enum InputName<'a> {
    Given(&'a str),
    /// The text of the call, for want of better.
    Call(&'a str),
    Place(Node<'a>),
}

/// `array[index]`, where `array` is a place and no pointer.
pub(crate) struct Subscript<'a> {
    pub array: Node<'a>,
    pub index: Node<'a>,
    pub scale: Node<'a>,
}

impl<'a> Expr<'a> {
    pub fn subscript(&self) -> Option<Subscript<'a>> {
        let ExprKind::Dereference(element) = self.kind else { return None };
        let ExprKind::Offset { pointer, index, scale, is_subscript: true, .. } = element.kind
        else {
            return None;
        };
        let ExprKind::Address(array) = pointer.kind else { return None };
        // In `(&array)[0]` the pointer is to the whole.
        let is_element = array.ty.array()?.0.is_like(self.ty);
        is_element.then_some(Subscript { array, index, scale })
    }

    pub fn constant(&self) -> Option<i128> {
        if let ExprKind::Constant(value) = self.kind { Some(value) } else { None }
    }

    pub fn is_place(&self) -> bool {
        use ExprKind::*;
        matches!(self.kind, Local(_) | Global(_) | Dereference(_) | Member(..) | Temporary(..))
    }

    /// The expression that this one is a member of, however deeply, or else itself.
    pub fn whole(&'a self) -> Node<'a> {
        let mut whole = self;
        while let ExprKind::Member(base, _) = whole.kind {
            whole = base;
        }
        whole
    }

    /// The bits of the bit-field that it names, or whose value it has.
    pub fn bits(&self) -> Option<Bits> {
        let mut node = self;
        loop {
            node = match node.kind {
                ExprKind::Member(_, field) => return field.bits,
                ExprKind::Load(inner)
                | ExprKind::Assign(inner, _)
                | ExprKind::Update { place: inner, .. }
                | ExprKind::Comma(_, inner) => inner,
                _ => return None,
            };
        }
    }

    pub fn without_conversions(&'a self) -> Node<'a> {
        let mut inner = self;
        while let ExprKind::Convert(operand) = inner.kind {
            inner = operand;
        }
        inner
    }

    /// The function that a callee names, if it is not just a pointer.
    pub fn named_function(&self) -> Option<&'a Global<'a>> {
        match self.kind {
            ExprKind::Address(&Expr { kind: ExprKind::Global(global), .. }) => Some(global),
            _ => None,
        }
    }
}
