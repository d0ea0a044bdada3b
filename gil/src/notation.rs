//! How names, types and operators are spelled in the text form. The printer and the parser share it.

use crate::{Binary, FloatBinary, FloatType, FloatUnary, IntType, MathFunction, Type, Unary};

/// The newest version of the text form. Every earlier one is still read, and a program is printed
/// in the oldest that has all that it uses.
pub const FORMAT_VERSION: u32 = 2;

/// The infix operators, from the loosest to the tightest.
pub const INFIX: &[&[(&str, Binary)]] = &[
    &[("||", Binary::Or)],
    &[("&&", Binary::And)],
    &[("==", Binary::Equal), ("!=", Binary::NotEqual)],
    &[
        ("<", Binary::Less),
        ("<=", Binary::LessEqual),
        (">", Binary::Greater),
        (">=", Binary::GreaterEqual),
    ],
    &[("::", Binary::Cons), ("++", Binary::Concat)],
    &[("|", Binary::BitOr)],
    &[("^", Binary::BitXor)],
    &[("&", Binary::BitAnd)],
    &[("<<", Binary::ShiftLeft), (">>", Binary::ShiftRight)],
    &[("+", Binary::Add), ("-", Binary::Subtract), ("+>", Binary::PointerAdd)],
    &[("*", Binary::Multiply), ("/", Binary::Divide), ("%", Binary::Remainder)],
];

pub const PREFIX: &[(&str, Unary)] =
    &[("!", Unary::Not), ("-", Unary::Negate), ("~", Unary::BitNot)];

const UNARY_FUNCTIONS: &[(&str, Unary)] = &[
    ("int", Unary::BoolToInt),
    ("holds", Unary::Holds),
    ("len", Unary::Length),
    ("rev", Unary::Reverse),
    ("head", Unary::Head),
    ("tail", Unary::Tail),
    ("set", Unary::SetOf),
    ("bag", Unary::Bag),
];

const BINARY_FUNCTIONS: &[(&str, Binary)] = &[
    ("distance", Binary::PointerDifference),
    ("nth", Binary::Nth),
    ("take", Binary::Take),
    ("drop", Binary::Drop),
    ("count", Binary::Count),
    ("union", Binary::Union),
    ("intersection", Binary::Intersection),
    ("difference", Binary::Difference),
    ("member", Binary::Member),
    ("subset", Binary::Subset),
];

const FLOAT_FUNCTIONS: &[(&str, FloatBinary)] = &[
    ("add", FloatBinary::Add),
    ("sub", FloatBinary::Subtract),
    ("mul", FloatBinary::Multiply),
    ("div", FloatBinary::Divide),
    ("rem", FloatBinary::Remainder),
    ("pow", FloatBinary::Power),
    ("atan2", FloatBinary::Atan2),
    ("hypot", FloatBinary::Hypot),
    ("eq", FloatBinary::Equal),
    ("lt", FloatBinary::Less),
    ("le", FloatBinary::LessEqual),
];

const TYPES: &[(&str, Type)] = &[
    ("Null", Type::Null),
    ("Bool", Type::Bool),
    ("Int", Type::Int),
    ("Ptr", Type::Pointer),
    ("String", Type::String),
    ("List", Type::List),
    ("Set", Type::Set),
    ("Type", Type::Type),
    ("f32", Type::Float(FloatType::F32)),
    ("f64", Type::Float(FloatType::F64)),
    ("f80", Type::Float(FloatType::F80)),
];

fn spelling<T: PartialEq>(table: &[(&'static str, T)], wanted: T) -> Option<&'static str> {
    table.iter().find(|(_, item)| *item == wanted).map(|(text, _)| *text)
}

fn meaning<T: Copy>(table: &[(&str, T)], wanted: &str) -> Option<T> {
    table.iter().find(|(text, _)| *text == wanted).map(|(_, item)| *item)
}

/// Whether operators of this one's level group to the right.
pub fn groups_right(operator: Binary) -> bool {
    matches!(operator, Binary::Cons | Binary::Concat)
}

/// The level in [`INFIX`] and the symbol of an infix operator.
pub(crate) fn infix(operator: Binary) -> Option<(usize, &'static str)> {
    INFIX.iter().enumerate().find_map(|(level, row)| Some((level, spelling(row, operator)?)))
}

pub fn starts_word(character: char) -> bool {
    character.is_ascii_alphabetic() || matches!(character, '_' | '$')
}

pub fn continues_word(character: char) -> bool {
    character.is_ascii_alphanumeric() || matches!(character, '_' | '$' | '\'' | '.')
}

/// Whether a name with this spelling needs backquotes to be read as a name.
pub fn is_reserved(word: &str) -> bool {
    matches!(word, "null" | "nullptr" | "uninit" | "true" | "false" | "forall" | "const" | "uSym")
        || type_named(word).is_some()
}

pub(crate) fn type_name(ty: Type) -> String {
    match ty {
        Type::Machine(int) => format!("{}{}", if int.signed { 'i' } else { 'u' }, int.bits),
        _ => spelling(TYPES, ty).unwrap_or_default().to_owned(),
    }
}

pub fn type_named(word: &str) -> Option<Type> {
    meaning(TYPES, word).or_else(|| int_type_named(word).map(Type::Machine))
}

fn int_type_named(word: &str) -> Option<IntType> {
    let digits = word.strip_prefix(['i', 'u']).filter(|digits| !digits.starts_with('0'))?;
    let bits = digits.parse().ok().filter(|bits| (1..=128).contains(bits))?;
    Some(IntType { signed: word.starts_with('i'), bits })
}

fn float_type_named(word: &str) -> Option<FloatType> {
    match meaning(TYPES, word)? {
        Type::Float(float) => Some(float),
        _ => None,
    }
}

pub(crate) fn unary_name(operator: Unary) -> String {
    match operator {
        Unary::Wrap(int) => format!("wrap.{int}"),
        Unary::Checked(int) => format!("checked.{int}"),
        Unary::ShiftCount(width) => format!("shift_count.{width}"),
        Unary::HasType(ty) => format!("is.{ty}"),
        Unary::Float(FloatUnary::Negate(float)) => format!("neg.{float}"),
        Unary::Float(FloatUnary::FromInt(float)) => format!("from_int.{float}"),
        Unary::Float(FloatUnary::ToInt(float, int)) => format!("convert.{float}.{int}"),
        Unary::Float(FloatUnary::Convert(from, to)) => format!("convert.{from}.{to}"),
        Unary::Float(FloatUnary::Math(function)) => format!("math.{}", function.name()),
        _ => {
            let name = spelling(PREFIX, operator).or(spelling(UNARY_FUNCTIONS, operator));
            name.unwrap_or_default().to_owned()
        }
    }
}

/// The operator that is written `word(x)`.
pub fn unary_named(word: &str) -> Option<Unary> {
    let Some((stem, rest)) = word.split_once('.') else { return meaning(UNARY_FUNCTIONS, word) };
    Some(match stem {
        "wrap" => Unary::Wrap(int_type_named(rest)?),
        "checked" => Unary::Checked(int_type_named(rest)?),
        "shift_count" => Unary::ShiftCount(rest.parse().ok()?),
        "is" => Unary::HasType(type_named(rest)?),
        "neg" => Unary::Float(FloatUnary::Negate(float_type_named(rest)?)),
        "from_int" => Unary::Float(FloatUnary::FromInt(float_type_named(rest)?)),
        "convert" => {
            let (from, to) = rest.split_once('.')?;
            let from = float_type_named(from)?;
            Unary::Float(match float_type_named(to) {
                Some(to) => FloatUnary::Convert(from, to),
                None => FloatUnary::ToInt(from, int_type_named(to)?),
            })
        }
        "math" => {
            let function = MathFunction::ALL.iter().find(|function| function.name() == rest)?;
            Unary::Float(FloatUnary::Math(*function))
        }
        _ => return None,
    })
}

/// The name of an operator that is not infix.
pub(crate) fn binary_name(operator: Binary) -> String {
    match operator {
        Binary::CheckedRemainder(int) => format!("checked_rem.{int}"),
        Binary::CheckedShiftLeft(int) => format!("checked_shl.{int}"),
        Binary::Float(function, float) => {
            format!("{}.{float}", spelling(FLOAT_FUNCTIONS, function).unwrap_or_default())
        }
        _ => spelling(BINARY_FUNCTIONS, operator).unwrap_or_default().to_owned(),
    }
}

/// The operator that is written `word(x, y)`.
pub fn binary_named(word: &str) -> Option<Binary> {
    let Some((stem, rest)) = word.split_once('.') else { return meaning(BINARY_FUNCTIONS, word) };
    Some(match stem {
        "checked_rem" => Binary::CheckedRemainder(int_type_named(rest)?),
        "checked_shl" => Binary::CheckedShiftLeft(int_type_named(rest)?),
        _ => Binary::Float(meaning(FLOAT_FUNCTIONS, stem)?, float_type_named(rest)?),
    })
}
