//! The types of C, as gcc has them on Linux for x86-64 and i386.

mod display;
mod layout;

use std::cell::Cell;

use bumpalo::Bump;
pub(crate) use gillie_c_preprocessor::Target;
use gillie_c_preprocessor::{Dialect, Symbol};
pub(crate) use gillie_c_syntax::tree::{Integer, Qualifiers};
use gillie_gil::{self as gil, FloatType, IntType, Span};
pub(crate) use layout::{Bits, Field, Layout, LayoutBuilder, Packing};

use crate::typed::Local;

/// The size in bytes of the largest object.
pub(crate) const fn largest_object(target: Target) -> u64 {
    (1 << (target.word_bits() - 1)) - 1
}

#[derive(Clone, Copy)]
pub(crate) struct Type<'a> {
    pub kind: Kind<'a>,
    pub qualifiers: Qualifiers,
    /// Decides the size and alignment of a pointer, or of a number wider than `int`.
    pub target: Target,
    /// The logarithm of an alignment that a typedef asked for.
    alignment: Option<u8>,
    /// The bits of a bit-field wider than `int`, in which gcc computes with its value.
    precision: Option<u8>,
    /// Tells enums apart from each other, though not from their integer types.
    enumeration: Option<u16>,
    /// How many types are nested in it, which bounds every recursion over it.
    pub depth: u16,
}

/// An enum is the integer type that holds it.
#[derive(Clone, Copy)]
pub(crate) enum Kind<'a> {
    Void,
    Integer(Integer),
    Float(FloatType),
    Pointer(&'a Type<'a>),
    Array(&'a Array<'a>),
    Function(&'a Function<'a>),
    Record(&'a Record<'a>),
    Opaque(&'a Opaque),
}

pub(crate) struct Array<'a> {
    pub element: Type<'a>,
    pub length: Length<'a>,
}

#[derive(Clone, Copy)]
pub(crate) enum Length<'a> {
    Unknown,
    Fixed(u64),
    /// The hidden variable that holds it.
    Variable(&'a Local<'a>),
}

pub(crate) struct Function<'a> {
    pub result: Type<'a>,
    /// `None` when there is no prototype.
    pub parameters: Option<&'a [Parameter<'a>]>,
    pub variadic: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Parameter<'a> {
    pub name: Option<Symbol>,
    pub ty: Type<'a>,
}

/// A struct or a union.
pub(crate) struct Record<'a> {
    pub is_union: bool,
    pub tag: Option<Symbol>,
    /// The first typedef of a record with no tag.
    pub alias: Cell<Option<Symbol>>,
    pub transparent: Cell<bool>,
    pub span: Cell<Span>,
    pub layout: Cell<Option<&'a Layout<'a>>>,
}

/// A type whose values can be stored and copied, but not computed with.
#[derive(PartialEq, Eq)]
pub(crate) struct Opaque {
    pub name: &'static str,
    pub size: u64,
    pub align: u64,
}

impl<'a> Record<'a> {
    pub fn new(is_union: bool, tag: Option<Symbol>, span: Span) -> Record<'a> {
        let (alias, transparent, layout) = Default::default();
        Record { is_union, tag, alias, transparent, span: Cell::new(span), layout }
    }

    /// `None` until the closing brace of its definition.
    pub fn layout(&self) -> Option<&'a Layout<'a>> {
        self.layout.get()
    }
}

pub(crate) fn int_type(integer: Integer, target: Target) -> IntType {
    use Integer::*;
    match integer {
        Char | SignedChar => IntType::signed(8),
        Bool | CharUnsigned | UnsignedChar => IntType::unsigned(8),
        Short => IntType::signed(16),
        UnsignedShort => IntType::unsigned(16),
        Int => IntType::signed(32),
        UnsignedInt => IntType::unsigned(32),
        Long => IntType::signed(target.word_bits()),
        UnsignedLong => IntType::unsigned(target.word_bits()),
        LongLong => IntType::signed(64),
        UnsignedLongLong => IntType::unsigned(64),
        Int128 => IntType::signed(128),
        UnsignedInt128 => IntType::unsigned(128),
    }
}

impl<'a> Type<'a> {
    pub const VOID: Type<'a> = Type::new(Kind::Void, 0);
    pub const BOOL: Type<'a> = Type::integer(Integer::Bool);
    pub const CHAR: Type<'a> = Type::integer(Integer::Char);
    pub const BYTE: Type<'a> = Type::integer(Integer::UnsignedChar);
    pub const INT: Type<'a> = Type::integer(Integer::Int);
    pub const UNSIGNED: Type<'a> = Type::integer(Integer::UnsignedInt);
    pub const DOUBLE: Type<'a> = Type::float(FloatType::F64);

    pub const fn new(kind: Kind<'a>, depth: u16) -> Type<'a> {
        let qualifiers = Qualifiers { constant: false, volatile: false };
        let target = Target::X86_64;
        Type {
            kind,
            qualifiers,
            target,
            alignment: None,
            precision: None,
            enumeration: None,
            depth,
        }
    }

    pub const fn integer(integer: Integer) -> Type<'a> {
        Type::new(Kind::Integer(integer), 0)
    }

    pub const fn on(self, target: Target) -> Type<'a> {
        Type { target, ..self }
    }

    /// `size_t`.
    pub fn size_type(target: Target) -> Type<'a> {
        if target == Target::I386 { Type::UNSIGNED } else { Type::integer(Integer::UnsignedLong) }
    }

    /// `ptrdiff_t`.
    pub fn difference_type(target: Target) -> Type<'a> {
        if target == Target::I386 { Type::INT } else { Type::integer(Integer::Long) }
    }

    /// The type that these words name in a dialect, which decides the sign of a plain `char`.
    pub fn in_dialect(mut self, dialect: Dialect) -> Type<'a> {
        self.target = dialect.target;
        match self.kind {
            Kind::Integer(Integer::Char) if dialect.unsigned_char => {
                Type { kind: Kind::Integer(Integer::CharUnsigned), ..self }
            }
            _ => self,
        }
    }

    pub const fn float(format: FloatType) -> Type<'a> {
        Type::new(Kind::Float(format), 0)
    }

    /// The plainest type with these values. One bit makes `_Bool`.
    pub fn of_width(int: IntType, target: Target) -> Type<'a> {
        use Integer::*;
        let (signed, unsigned) = match int.bits {
            1 => (Bool, Bool),
            2..=8 => (SignedChar, UnsignedChar),
            9..=16 => (Short, UnsignedShort),
            17..=32 => (Int, UnsignedInt),
            33..=64 if target == Target::I386 => (LongLong, UnsignedLongLong),
            33..=64 => (Long, UnsignedLong),
            _ => (Int128, UnsignedInt128),
        };
        Type::integer(if int.signed { signed } else { unsigned }).on(target)
    }

    pub fn pointer(self, arena: &'a Bump, target: Target) -> Type<'a> {
        Type::new(Kind::Pointer(arena.alloc(self)), self.depth.saturating_add(1)).on(target)
    }

    pub fn array_of(self, length: Length<'a>, arena: &'a Bump) -> Type<'a> {
        let array = arena.alloc(Array { element: self, length });
        Type::new(Kind::Array(array), self.depth.saturating_add(1))
    }

    pub fn function_of(function: Function<'a>, arena: &'a Bump) -> Type<'a> {
        let parameters = function.parameters.unwrap_or_default().iter();
        let depth = parameters.fold(function.result.depth, |most, next| most.max(next.ty.depth));
        Type::new(Kind::Function(arena.alloc(function)), depth.saturating_add(1))
    }

    /// The qualifiers of an array are those of its elements.
    pub fn qualified(self, more: Qualifiers, arena: &'a Bump) -> Type<'a> {
        match self.kind {
            _ if more == Qualifiers::default() => self,
            Kind::Array(array) => {
                let kind = array.element.qualified(more, arena).array_of(array.length, arena).kind;
                Type { kind, ..self }
            }
            _ => Type { qualifiers: self.qualifiers.union(more), ..self },
        }
    }

    pub fn unqualified(self) -> Type<'a> {
        Type { qualifiers: Qualifiers::default(), ..self }
    }

    pub fn aligned_to(self, alignment: u64) -> Type<'a> {
        Type { alignment: Some(alignment.ilog2() as u8), ..self }
    }

    /// The type of the value of a bit-field that is wider than `int`.
    pub fn of_precision(int: IntType, target: Target) -> Type<'a> {
        Type {
            precision: Some(int.bits).filter(|bits| !bits.is_power_of_two()),
            ..Type::of_width(int, target)
        }
    }

    pub fn is_enum(self) -> bool {
        self.enumeration.is_some()
    }

    pub fn enum_number(self) -> Option<u16> {
        self.enumeration
    }

    pub fn as_enum(self, number: u16) -> Type<'a> {
        Type { enumeration: Some(number), ..self }
    }

    /// `None` for an incomplete type, a function, or an array of variable length.
    pub fn size(self) -> Option<u64> {
        match self.kind {
            Kind::Void | Kind::Function(_) => None,
            Kind::Integer(integer) => Some(u64::from(int_type(integer, self.target).bits / 8)),
            Kind::Float(FloatType::F32) => Some(4),
            Kind::Float(FloatType::F64) => Some(8),
            Kind::Float(FloatType::F80) => Some(if self.target == Target::I386 { 12 } else { 16 }),
            Kind::Pointer(_) => Some(u64::from(self.target.word_bits() / 8)),
            Kind::Array(&Array { element, length: Length::Fixed(length) }) => {
                element.size()?.checked_mul(length)
            }
            Kind::Array(_) => None,
            Kind::Record(record) => Some(record.layout()?.size),
            Kind::Opaque(opaque) => Some(opaque.size),
        }
    }

    /// The alignment of a member, which `_Alignof` gives.
    pub fn align(self) -> u64 {
        match (self.alignment, self.kind) {
            (Some(logarithm), _) => 1 << logarithm,
            (_, Kind::Array(array)) => array.element.align(),
            (_, Kind::Record(record)) => record.layout().map_or(1, |layout| layout.align),
            (_, Kind::Opaque(opaque)) => opaque.align,
            _ => match self.size() {
                Some(8 | 12) if self.target == Target::I386 => 4,
                size => size.unwrap_or(1),
            },
        }
    }

    /// The alignment of a variable, which `__alignof__` gives.
    pub fn preferred_align(self) -> u64 {
        match (self.alignment, self.kind) {
            (None, Kind::Array(array)) => array.element.preferred_align(),
            (None, Kind::Integer(_) | Kind::Float(_)) if self.size() == Some(8) => 8,
            _ => self.align(),
        }
    }

    /// The integers that a pointer's addresses are, or else its own.
    pub fn bits(self) -> IntType {
        self.int().unwrap_or(IntType::unsigned(self.target.word_bits()))
    }

    pub fn has_variable_size(self) -> bool {
        matches!(self.kind, Kind::Array(array)
            if matches!(array.length, Length::Variable(_)) || array.element.has_variable_size())
    }

    pub fn is_complete(self) -> bool {
        self.size().is_some() || self.has_variable_size()
    }

    /// How memory holds it, if it is a number or a pointer.
    pub fn scalar(self) -> Option<gil::Type> {
        match self.kind {
            Kind::Integer(integer) => Some(gil::Type::Machine(int_type(integer, self.target))),
            Kind::Float(format) => Some(gil::Type::Float(format)),
            Kind::Pointer(_) => Some(gil::Type::Pointer),
            _ => None,
        }
    }

    /// The values that it has, which for `_Bool` are fewer than its byte can hold.
    pub fn values(self) -> Option<gil::Type> {
        let int = if self.is_bool() { Some(IntType::unsigned(1)) } else { self.int() };
        int.map(gil::Type::Machine).or_else(|| self.scalar())
    }

    pub fn int(self) -> Option<IntType> {
        let Kind::Integer(integer) = self.kind else { return None };
        let int = int_type(integer, self.target);
        Some(IntType { bits: self.precision.unwrap_or(int.bits), ..int })
    }

    pub fn pointee(self) -> Option<Type<'a>> {
        if let Kind::Pointer(&pointee) = self.kind { Some(pointee) } else { None }
    }

    /// The type of the elements, and their number if it is a constant.
    pub fn array(self) -> Option<(Type<'a>, Option<u64>)> {
        let Kind::Array(array) = self.kind else { return None };
        let length = if let Length::Fixed(length) = array.length { Some(length) } else { None };
        Some((array.element, length))
    }

    /// The type itself, or for an array of any dimension that of its smallest elements.
    pub fn innermost(self) -> Type<'a> {
        self.array().map_or(self, |(element, _)| element.innermost())
    }

    pub fn function(self) -> Option<&'a Function<'a>> {
        if let Kind::Function(function) = self.kind { Some(function) } else { None }
    }

    pub fn record(self) -> Option<&'a Record<'a>> {
        if let Kind::Record(record) = self.kind { Some(record) } else { None }
    }

    pub fn is_void(self) -> bool {
        matches!(self.kind, Kind::Void)
    }

    pub fn is_bool(self) -> bool {
        matches!(self.kind, Kind::Integer(Integer::Bool))
    }

    pub fn is_integer(self) -> bool {
        matches!(self.kind, Kind::Integer(_))
    }

    pub fn is_arithmetic(self) -> bool {
        matches!(self.kind, Kind::Integer(_) | Kind::Float(_))
    }

    pub fn is_pointer(self) -> bool {
        matches!(self.kind, Kind::Pointer(_))
    }

    pub fn is_scalar(self) -> bool {
        self.is_arithmetic() || self.is_pointer()
    }

    pub fn is_opaque(self) -> bool {
        matches!(self.kind, Kind::Opaque(_))
    }

    /// The member as which a transparent union is passed.
    pub fn transparent_member(self) -> Option<&'a Field<'a>> {
        let union = self.record().filter(|record| record.transparent.get())?;
        union.layout()?.fields.first().filter(|first| first.ty.is_scalar() && first.bits.is_none())
    }

    /// Whether its values are handled by their address.
    pub fn is_aggregate(self) -> bool {
        matches!(self.kind, Kind::Array(_) | Kind::Record(_) | Kind::Opaque(_))
    }

    /// The type after the integer promotions.
    pub fn promoted(self) -> Type<'a> {
        match self.kind {
            Kind::Integer(integer) if integer < Integer::Int => Type::INT,
            _ => self.unqualified(),
        }
    }

    /// The type in which it is passed where no prototype says otherwise.
    pub fn promoted_argument(self) -> Type<'a> {
        match self.kind {
            Kind::Float(FloatType::F32) => Type::DOUBLE.on(self.target),
            _ => Type { precision: None, ..self.promoted() },
        }
    }

    pub fn is_compatible(self, other: Type<'a>) -> bool {
        self.qualifiers == other.qualifiers && self.is_like(other)
    }

    /// Whether the two are compatible but for their outermost qualifiers.
    pub fn is_like(self, other: Type<'a>) -> bool {
        match (self.kind, other.kind) {
            (Kind::Void, Kind::Void) => true,
            (Kind::Integer(ours), Kind::Integer(theirs)) => {
                let enums_differ =
                    self.enumeration.zip(other.enumeration).is_some_and(|pair| pair.0 != pair.1);
                (ours, self.precision) == (theirs, other.precision) && !enums_differ
            }
            (Kind::Float(one), Kind::Float(other)) => one == other,
            (Kind::Pointer(one), Kind::Pointer(other)) => one.is_compatible(*other),
            (Kind::Record(one), Kind::Record(other)) => std::ptr::eq(one, other),
            (Kind::Opaque(one), Kind::Opaque(other)) => one == other,
            (Kind::Array(one), Kind::Array(other)) => {
                let differ = matches!((one.length, other.length),
                    (Length::Fixed(one), Length::Fixed(other)) if one != other);
                !differ && one.element.is_compatible(other.element)
            }
            (Kind::Function(one), Kind::Function(other)) => {
                let agree = |(ours, theirs): (&[Parameter<'a>], &[Parameter<'a>])| {
                    (one.variadic, ours.len()) == (other.variadic, theirs.len())
                        && ours.iter().zip(theirs).all(|(ours, theirs)| ours.ty.is_like(theirs.ty))
                };
                std::ptr::eq(one, other)
                    || (one.result.is_like(other.result)
                        && one.parameters.zip(other.parameters).is_none_or(agree))
            }
            _ => false,
        }
    }

    /// Of two compatible types, the one that says more.
    pub fn composite(self, later: Type<'a>) -> Type<'a> {
        match later.kind {
            Kind::Array(Array { length: Length::Unknown, .. })
            | Kind::Function(Function { parameters: None, .. }) => self,
            _ => later,
        }
    }
}
