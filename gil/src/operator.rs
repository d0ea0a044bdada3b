//! The operators. Each is a `type-error` on operands that it is not described for, and an
//! `uninitialised` fault on an uninitialised one.

use crate::{FloatType, IntType, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    Not,
    Negate,
    /// `-x - 1`.
    BitNot,
    /// The value of the type that has the same low bits. Uninitialised bits pass through it.
    Wrap(IntType),
    /// The operand itself, or `signed-overflow` if the type does not hold it.
    Checked(IntType),
    /// The operand itself, or `invalid-shift` unless it is at least 0 and below this width.
    ShiftCount(u8),
    /// 1 for true and 0 for false.
    BoolToInt,
    HasType(Type),
    /// Whether the operand is defined and true. It never faults.
    Holds,
    Length,
    Reverse,
    /// `out-of-bounds` on the empty list, as is `Tail`.
    Head,
    Tail,
    /// The set of the integers in a list.
    SetOf,
    /// The list with its elements in the order of values, so that it only says how often each occurs.
    Bag,
    Float(FloatUnary),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    /// Evaluates its right operand only when the left does not decide, as does `Or`.
    And,
    Or,
    /// On any two values.
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    /// On two integers, or a pointer and an integer in either order.
    Add,
    /// On two integers, or a pointer and then an integer.
    Subtract,
    Multiply,
    /// Truncates towards zero, as does `Remainder`; both may be `division-by-zero`.
    Divide,
    Remainder,
    /// `Remainder`, and `signed-overflow` if the type does not hold the quotient.
    CheckedRemainder(IntType),
    /// The bit operators read integers as two's complement of unbounded width.
    BitAnd,
    BitOr,
    BitXor,
    /// `a * 2^b`. Shifts are `invalid-shift` unless `b` is from 0 to 255.
    ShiftLeft,
    /// `a / 2^b`, rounded down.
    ShiftRight,
    /// C's signed `<<`: `invalid-shift` if the count is out of range for the type, `a` is
    /// negative, or the type does not hold the result.
    CheckedShiftLeft(IntType),
    /// A pointer moved by an integer.
    PointerAdd,
    /// The distance between two pointers, or `invalid-pointer` if their blocks differ.
    PointerDifference,
    Cons,
    Concat,
    /// The element at an index from 0, or `out-of-bounds`.
    Nth,
    /// The first `b` elements, or `out-of-bounds`; `Drop` is the rest.
    Take,
    Drop,
    /// How often `a` occurs in the list `b`.
    Count,
    Union,
    Intersection,
    Difference,
    /// Whether the integer `a` is in the set `b`.
    Member,
    Subset,
    Float(FloatBinary, FloatType),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FloatUnary {
    Negate(FloatType),
    /// The nearest float to an integer.
    FromInt(FloatType),
    /// Truncates, or `signed-overflow` if the type does not hold the result.
    ToInt(FloatType, IntType),
    /// From the first format to the second.
    Convert(FloatType, FloatType),
    /// A function of `math.h` on a double.
    Math(MathFunction),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FloatBinary {
    Add,
    Subtract,
    Multiply,
    Divide,
    /// As `fmod`.
    Remainder,
    Power,
    Atan2,
    Hypot,
    /// The comparisons give booleans, and are false on a NaN.
    Equal,
    Less,
    LessEqual,
}

macro_rules! math_functions {
    ($($variant:ident $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum MathFunction { $($variant,)* }

        impl MathFunction {
            pub const ALL: &[MathFunction] = &[$(MathFunction::$variant,)*];

            /// Its name in `math.h`.
            pub fn name(self) -> &'static str {
                match self { $(MathFunction::$variant => $name,)* }
            }
        }
    };
}

math_functions! {
    Sqrt "sqrt", Cbrt "cbrt", Floor "floor", Ceil "ceil", Trunc "trunc", Round "round",
    Rint "rint", Exp "exp", Exp2 "exp2", Expm1 "expm1", Log "log", Log2 "log2", Log10 "log10",
    Log1p "log1p", Sin "sin", Cos "cos", Tan "tan", Asin "asin", Acos "acos", Atan "atan",
    Sinh "sinh", Cosh "cosh", Tanh "tanh", Asinh "asinh", Acosh "acosh", Atanh "atanh",
    Erf "erf", Erfc "erfc", Tgamma "tgamma", Lgamma "lgamma",
}
