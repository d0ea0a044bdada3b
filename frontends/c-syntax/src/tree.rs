//! The syntax tree. It lives in an arena, so no depth of nesting makes it costly to drop.

use gillie_c_preprocessor::{Annotation, Symbol};
use gillie_gil::Span;

/// A name or a literal, as spelled.
#[derive(Clone, Copy, Debug)]
pub struct Word {
    pub text: Symbol,
    pub span: Span,
}

/// What a file is made of.
#[derive(Clone, Copy, Debug)]
pub enum Item<'a> {
    Declaration(&'a Declaration<'a>),
    Function(&'a Function<'a>),
    StaticAssert(&'a StaticAssert<'a>),
    Annotation(Annotation, Span),
}

#[derive(Clone, Copy, Debug)]
pub struct Function<'a> {
    pub specifiers: Specifiers<'a>,
    pub declarator: Declarator<'a>,
    /// The types of the parameters of an old-style definition.
    pub old_style: &'a [Declaration<'a>],
    pub body: &'a [Statement<'a>],
    /// The closing brace.
    pub end: Span,
}

#[derive(Clone, Copy, Debug)]
pub struct StaticAssert<'a> {
    pub condition: &'a Expr<'a>,
    pub message: &'a [Word],
}

#[derive(Clone, Copy, Debug)]
pub struct Declaration<'a> {
    pub specifiers: Specifiers<'a>,
    pub declarators: &'a [(Declarator<'a>, Option<Initialiser<'a>>)],
}

#[derive(Clone, Copy, Debug)]
pub struct Specifiers<'a> {
    pub storage: Option<Storage>,
    pub inline: bool,
    pub qualifiers: Qualifiers,
    pub base: Base<'a>,
    pub attributes: &'a [Attribute<'a>],
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    Typedef,
    Extern,
    Static,
    Auto,
    Register,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Qualifiers {
    pub constant: bool,
    pub volatile: bool,
}

impl Qualifiers {
    pub fn union(self, other: Qualifiers) -> Qualifiers {
        Qualifiers {
            constant: self.constant || other.constant,
            volatile: self.volatile || other.volatile,
        }
    }
}

/// The type that a declaration starts from.
#[derive(Clone, Copy, Debug)]
pub enum Base<'a> {
    Void,
    Integer(Integer),
    Floating(Floating),
    Complex(&'a Base<'a>),
    VaList,
    /// `__auto_type`.
    Inferred,
    Typedef(Word),
    Record(&'a Record<'a>),
    Enum(&'a Enum<'a>),
    TypeOf(Operand<'a>),
}

/// The integer types, by rank.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Integer {
    Bool,
    Char,
    /// Plain `char`, in a dialect where it is unsigned.
    CharUnsigned,
    SignedChar,
    UnsignedChar,
    Short,
    UnsignedShort,
    Int,
    UnsignedInt,
    Long,
    UnsignedLong,
    LongLong,
    UnsignedLongLong,
    Int128,
    UnsignedInt128,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Floating {
    Half,
    Float,
    Double,
    LongDouble,
    Quad,
}

#[derive(Clone, Copy, Debug)]
pub struct Record<'a> {
    pub is_union: bool,
    pub tag: Option<Word>,
    pub members: Option<&'a [Member<'a>]>,
    pub attributes: &'a [Attribute<'a>],
    /// The `#pragma pack` in force at the closing brace.
    pub pack: Option<u8>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub enum Member<'a> {
    /// Each declarator has its width if it is a bit-field.
    Fields(Specifiers<'a>, &'a [(Declarator<'a>, Option<&'a Expr<'a>>)]),
    StaticAssert(&'a StaticAssert<'a>),
}

#[derive(Clone, Copy, Debug)]
pub struct Enum<'a> {
    pub tag: Option<Word>,
    pub enumerators: Option<&'a [(Word, Option<&'a Expr<'a>>)]>,
    pub attributes: &'a [Attribute<'a>],
    pub span: Span,
}

/// The attributes that change what a program means. The others are dropped.
#[derive(Clone, Copy, Debug)]
pub enum Attribute<'a> {
    Packed,
    /// `_Alignas` too.
    Aligned(Option<Operand<'a>>),
    Mode(Word),
    /// The name in `asm("…")` after a declarator.
    Label(&'a [Word]),
    VectorSize(&'a Expr<'a>),
    TransparentUnion,
    Weak,
    GnuInline,
    /// `_Noreturn` too.
    NoReturn,
    /// The positions, from 1, of the parameters that may not be null. With none it is all pointers.
    NonNull(&'a [&'a Expr<'a>]),
    ReturnsNonNull,
    /// The result is a new block. It may name a deallocator, and which of its parameters takes that.
    Malloc(&'a [&'a Expr<'a>]),
    /// The positions of the parameters whose product is the size of the result.
    AllocSize(&'a [&'a Expr<'a>]),
    /// `used` or `section`: code that is not C may reach the object.
    Exposed,
    Alias(&'a [Word]),
    Cleanup(Word),
    Constructor(Option<&'a Expr<'a>>),
    Destructor(Option<&'a Expr<'a>>),
}

#[derive(Clone, Copy, Debug)]
pub struct Declarator<'a> {
    pub name: Option<Word>,
    /// In the order in which they apply to the base type.
    pub derivations: &'a [Derivation<'a>],
    pub attributes: &'a [Attribute<'a>],
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub enum Derivation<'a> {
    Pointer(Qualifiers),
    Array(Option<&'a Expr<'a>>),
    Prototype {
        parameters: &'a [TypeName<'a>],
        variadic: bool,
    },
    /// A function with no prototype, and the names of its parameters if it is being defined.
    OldStyle(&'a [Word]),
}

/// A type as a cast writes it, or a parameter, which may also have a name.
#[derive(Clone, Copy, Debug)]
pub struct TypeName<'a> {
    pub specifiers: Specifiers<'a>,
    pub declarator: Declarator<'a>,
}

/// What `sizeof` and its kin apply to.
#[derive(Clone, Copy, Debug)]
pub enum Operand<'a> {
    Type(&'a TypeName<'a>),
    Expr(&'a Expr<'a>),
}

#[derive(Clone, Copy, Debug)]
pub enum Initialiser<'a> {
    Expr(&'a Expr<'a>),
    List(&'a [Element<'a>], Span),
}

#[derive(Clone, Copy, Debug)]
pub struct Element<'a> {
    pub designators: &'a [Designator<'a>],
    pub value: Initialiser<'a>,
}

#[derive(Clone, Copy, Debug)]
pub enum Designator<'a> {
    Field(Word),
    /// An index, or the first and last of a range.
    Index(&'a Expr<'a>, Option<&'a Expr<'a>>),
}

#[derive(Clone, Copy, Debug)]
pub struct Statement<'a> {
    pub kind: StatementKind<'a>,
    /// For a statement that holds others, only its head.
    pub span: Span,
}

/// A label is a statement of its own.
#[derive(Clone, Copy, Debug)]
pub enum StatementKind<'a> {
    Empty,
    Expr(&'a Expr<'a>),
    Declaration(&'a Declaration<'a>),
    StaticAssert(&'a StaticAssert<'a>),
    /// The statements and the closing brace.
    Block(&'a [Statement<'a>], Span),
    If(&'a Expr<'a>, &'a Statement<'a>, Option<&'a Statement<'a>>),
    Switch(&'a Expr<'a>, &'a Statement<'a>),
    While(&'a Expr<'a>, &'a Statement<'a>),
    DoWhile(&'a Statement<'a>, &'a Expr<'a>),
    For {
        start: &'a Statement<'a>,
        condition: Option<&'a Expr<'a>>,
        step: Option<&'a Expr<'a>>,
        body: &'a Statement<'a>,
    },
    Label(Symbol),
    /// `__label__`.
    LocalLabels(&'a [Word]),
    Case(&'a Expr<'a>, Option<&'a Expr<'a>>),
    Default,
    Goto(Word),
    ComputedGoto(&'a Expr<'a>),
    Break,
    Continue,
    Return(Option<&'a Expr<'a>>),
    /// Inline assembly. A barrier has no instructions and no operands, and so does nothing.
    Assembly {
        is_barrier: bool,
    },
    Annotation(Annotation),
}

#[derive(Clone, Copy, Debug)]
pub struct Expr<'a> {
    pub kind: ExprKind<'a>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub enum ExprKind<'a> {
    Name(Symbol),
    Number(Symbol),
    Character(Symbol),
    /// Adjacent literals.
    String(&'a [Word]),
    Unary(Unary, &'a Expr<'a>),
    Binary(Binary, &'a Expr<'a>, &'a Expr<'a>),
    /// With an operator it is a compound assignment.
    Assign(Option<Binary>, &'a Expr<'a>, &'a Expr<'a>),
    /// `++` is `Add`, and `--` is `Subtract`.
    Step {
        operator: Binary,
        postfix: bool,
        operand: &'a Expr<'a>,
    },
    Conditional(&'a Expr<'a>, Option<&'a Expr<'a>>, &'a Expr<'a>),
    Comma(&'a Expr<'a>, &'a Expr<'a>),
    Call(&'a Expr<'a>, &'a [&'a Expr<'a>]),
    Index(&'a Expr<'a>, &'a Expr<'a>),
    Member {
        base: &'a Expr<'a>,
        arrow: bool,
        field: &'a Word,
    },
    Cast(&'a TypeName<'a>, &'a Expr<'a>),
    CompoundLiteral(&'a TypeName<'a>, &'a Initialiser<'a>),
    SizeOf(Operand<'a>),
    AlignOf(Operand<'a>),
    /// gcc's `__alignof__`, which on i386 may give more than `_Alignof`.
    PreferredAlignOf(Operand<'a>),
    /// The association with no type is the default.
    Generic(&'a Expr<'a>, &'a [(Option<&'a TypeName<'a>>, &'a Expr<'a>)]),
    /// `({ … })`.
    Statements(&'a [Statement<'a>]),
    /// `&&label`.
    LabelAddress(Symbol),
    VaArg(&'a Expr<'a>, &'a TypeName<'a>),
    OffsetOf(&'a TypeName<'a>, &'a [Designator<'a>]),
    TypesCompatible(&'a TypeName<'a>, &'a TypeName<'a>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Address,
    Dereference,
    Plus,
    Minus,
    BitNot,
    Not,
    /// `__real__` and `__imag__`.
    ComplexPart,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Multiply,
    Divide,
    Remainder,
    Add,
    Subtract,
    ShiftLeft,
    ShiftRight,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Equal,
    NotEqual,
    BitAnd,
    BitXor,
    BitOr,
    And,
    Or,
}

impl Binary {
    pub fn spelling(self) -> &'static str {
        match self {
            Binary::Multiply => "*",
            Binary::Divide => "/",
            Binary::Remainder => "%",
            Binary::Add => "+",
            Binary::Subtract => "-",
            Binary::ShiftLeft => "<<",
            Binary::ShiftRight => ">>",
            Binary::Less => "<",
            Binary::LessEqual => "<=",
            Binary::Greater => ">",
            Binary::GreaterEqual => ">=",
            Binary::Equal => "==",
            Binary::NotEqual => "!=",
            Binary::BitAnd => "&",
            Binary::BitXor => "^",
            Binary::BitOr => "|",
            Binary::And => "&&",
            Binary::Or => "||",
        }
    }

    pub fn is_comparison(self) -> bool {
        use Binary::*;
        matches!(self, Less | LessEqual | Greater | GreaterEqual | Equal | NotEqual)
    }
}
