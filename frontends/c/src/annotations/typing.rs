//! The C types that annotations name, and those that their expressions plainly have.

use gillie_assertions::syntax::{self, ExprKind};
use gillie_gil::{self as gil, Binary, Diagnostic, FloatType, IntType, Name};

use super::language::C;
use crate::types::{Target, Type};

/// The words that name a scalar type, and so may wrap a value as in `int(#x)`. The first for each
/// type is the one that is printed.
pub(super) const SCALARS: &[(&str, gil::Type)] = &[
    ("char", signed(8)),
    ("short", signed(16)),
    ("int", signed(32)),
    ("long", signed(64)),
    ("int128", signed(128)),
    ("uchar", unsigned(8)),
    ("ushort", unsigned(16)),
    ("uint", unsigned(32)),
    ("ulong", unsigned(64)),
    ("uint128", unsigned(128)),
    ("float", gil::Type::Float(FloatType::F32)),
    ("double", gil::Type::Float(FloatType::F64)),
    ("ldouble", gil::Type::Float(FloatType::F80)),
    ("ptr", gil::Type::Pointer),
    ("int8", signed(8)),
    ("int16", signed(16)),
    ("int32", signed(32)),
    ("int64", signed(64)),
    ("uint8", unsigned(8)),
    ("uint16", unsigned(16)),
    ("uint32", unsigned(32)),
    ("uint64", unsigned(64)),
    ("size_t", unsigned(64)),
    ("unsigned", unsigned(32)),
    ("signed", signed(32)),
];

const fn signed(bits: u8) -> gil::Type {
    gil::Type::Machine(IntType::signed(bits))
}

const fn unsigned(bits: u8) -> gil::Type {
    gil::Type::Machine(IntType::unsigned(bits))
}

/// A type of the program, or a scalar one that an annotation spells out.
#[derive(Clone, Copy)]
pub(super) enum Shape<'a> {
    Declared(Type<'a>),
    Scalar(gil::Type, Target),
    Bool,
}

impl<'a> Shape<'a> {
    pub(super) fn scalar(self) -> Option<gil::Type> {
        match self {
            Shape::Declared(ty) => ty.scalar(),
            Shape::Scalar(scalar, _) => Some(scalar),
            Shape::Bool => Some(unsigned(8)),
        }
    }

    /// The values that it has, which for `_Bool` are fewer than its byte can hold.
    pub(super) fn values(self) -> Option<gil::Type> {
        match self {
            Shape::Declared(ty) => ty.values(),
            Shape::Scalar(scalar, _) => Some(scalar),
            Shape::Bool => Some(unsigned(1)),
        }
    }

    pub(super) fn size(self) -> Option<u64> {
        match self {
            Shape::Declared(ty) => ty.size(),
            Shape::Scalar(gil::Type::Float(format), target) => {
                Type::float(format).on(target).size()
            }
            Shape::Scalar(scalar, target) => Some(stored_size(scalar, target)),
            Shape::Bool => Some(1),
        }
    }

    pub(super) fn declared(self) -> Option<Type<'a>> {
        if let Shape::Declared(ty) = self { Some(ty) } else { None }
    }
}

impl std::fmt::Display for Shape<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Shape::Declared(ty) => ty.fmt(out),
            Shape::Bool => out.write_str("_Bool"),
            Shape::Scalar(gil::Type::Pointer, _) => out.write_str("void *"),
            Shape::Scalar(scalar, _) => out.write_str(&gillie_assertions::show::type_name(*scalar)),
        }
    }
}

/// How many bytes a value takes, without padding.
pub(super) fn stored_size(scalar: gil::Type, target: Target) -> u64 {
    u64::from(scalar.machine().map_or(target.word_bits(), |int| int.bits) / 8)
}

/// The field of a struct or union with this name, and its offset. It may be in an unnamed member.
pub(super) fn field<'a>(
    record: Type<'a>,
    name: &syntax::Ident,
) -> Result<(Type<'a>, u64), Diagnostic> {
    let (mut waiting, mut names) = (vec![(record, 0)], Vec::new());
    while let Some((ty, start)) = waiting.pop() {
        for field in ty
            .record()
            .and_then(|record| record.layout())
            .iter()
            .flat_map(|layout| layout.fields.iter())
        {
            match field.name.map(|symbol| symbol.as_str()) {
                Some(found) if found == name.name.as_str() && field.bits.is_some() => {
                    return Err(Diagnostic::new(
                        name.span,
                        format!("`{found}` is a bit-field, and has no address"),
                    ));
                }
                Some(found) if found == name.name.as_str() => {
                    return Ok((field.ty, start + field.offset));
                }
                Some(other) => names.push(other),
                None => waiting.push((field.ty, start + field.offset)),
            }
        }
    }
    Err(no_field(record, name, names))
}

pub(super) fn no_field<'a>(
    record: Type,
    name: &syntax::Ident,
    known: impl IntoIterator<Item = &'a str>,
) -> Diagnostic {
    Diagnostic::new(name.span, format!("`{record}` has no field `{}`", name.name))
        .suggesting(name.name.as_str(), known)
}

impl<'a> C<'_, 'a> {
    pub(super) fn target(&self) -> Target {
        self.scope.macros.dialect.target
    }

    pub(super) fn scalar_shape(&self, scalar: gil::Type) -> Shape<'a> {
        Shape::Scalar(scalar, self.target())
    }

    pub(super) fn type_named(&self, word: &str) -> Option<Shape<'a>> {
        let built_in = || match word {
            "bool" | "_Bool" => Some(Shape::Bool),
            "char" if self.scope.macros.dialect.unsigned_char => {
                Some(self.scalar_shape(unsigned(8)))
            }
            "long" => Some(self.scalar_shape(signed(self.target().word_bits()))),
            "ulong" | "size_t" => Some(self.scalar_shape(unsigned(self.target().word_bits()))),
            _ => {
                SCALARS.iter().find(|(name, _)| *name == word).map(|(_, ty)| self.scalar_shape(*ty))
            }
        };
        self.scope.typedef(word).map(Shape::Declared).or_else(built_in)
    }

    /// The struct that `struct name { … }` means. A typedef will do for one that has no tag.
    pub(super) fn record_named(&self, tag: &syntax::Ident) -> Result<Type<'a>, Diagnostic> {
        let name = tag.name.as_str();
        match self
            .scope
            .tag(name)
            .or_else(|| self.scope.typedef(name))
            .filter(|ty| ty.record().is_some())
        {
            Some(ty) if ty.size().is_some() => Ok(ty),
            Some(ty) => Err(Diagnostic::new(
                tag.span,
                format!("`{ty}` is declared, but its fields are not"),
            )),
            None => Err(Diagnostic::new(tag.span, format!("there is no `struct {name}`"))
                .suggesting(name, self.scope.names())),
        }
    }

    /// The type that an argument such as `unsigned char` or `struct node *` spells.
    pub(super) fn spelled(&self, expr: &syntax::Expr) -> Result<Shape<'a>, Diagnostic> {
        let found = match &expr.kind {
            ExprKind::Name(word) => self.type_named(word.as_str()),
            ExprKind::TypeName { pointers: 1.., .. } => Some(self.scalar_shape(gil::Type::Pointer)),
            ExprKind::TypeName { words, .. } => self.type_of_words(words),
            _ => None,
        };
        found.ok_or_else(|| {
            Diagnostic::new(expr.span, "this needs a type, and no such type is declared")
        })
    }

    fn type_of_words(&self, words: &[Name]) -> Option<Shape<'a>> {
        let words: Vec<&str> = words
            .iter()
            .map(Name::as_str)
            .filter(|word| !["const", "volatile"].contains(word))
            .collect();
        let has = |word: &str| words.contains(&word);
        let is_integer_word = |word: &&str| {
            ["signed", "unsigned", "char", "short", "int", "long", "__int128"].contains(word)
        };
        match words[..] {
            ["struct" | "union" | "enum", tag] => self.scope.tag(tag).map(Shape::Declared),
            [word] => self.type_named(word),
            ["long", "double"] => Some(self.scalar_shape(gil::Type::Float(FloatType::F80))),
            [_, _, ..] if words.iter().all(is_integer_word) => {
                let is_long_long = words.iter().filter(|word| **word == "long").count() > 1;
                let long = if is_long_long { 64 } else { self.target().word_bits() };
                let sizes = [("char", 8), ("short", 16), ("long", long), ("__int128", 128)];
                let bits =
                    sizes.into_iter().find(|(word, _)| has(word)).map_or(32, |(_, bits)| bits);
                Some(self.scalar_shape(if has("unsigned") { unsigned(bits) } else { signed(bits) }))
            }
            _ => None,
        }
    }

    /// The declared type of a variable, a parameter or `ret`.
    pub(super) fn declared(&self, expr: &syntax::Expr) -> Option<Type<'a>> {
        let ExprKind::Name(name) = &expr.kind else { return None };
        self.parameter(name).or_else(|| self.variable(name).map(|variable| variable.ty))
    }

    /// What an expression points to, where C's declarations or the assertions around it say so.
    pub(super) fn pointee(&self, expr: &syntax::Expr) -> Option<Type<'a>> {
        match &expr.kind {
            ExprKind::Binary(operator @ (Binary::Add | Binary::Subtract), left, right) => {
                match gillie_assertions::descend(|| (self.pointee(left), self.pointee(right))) {
                    (pointee, None) => pointee,
                    (None, pointee) if *operator == Binary::Add => pointee,
                    _ => None,
                }
            }
            ExprKind::AddressOf(place) => self.place_type(place),
            ExprKind::Logical(_) => self.pointees.of(expr),
            ExprKind::Name(name) => {
                let Some(ty) = self.declared(expr) else { return self.pointees.of(expr) };
                // A struct is passed and returned as a pointer to it.
                let by_value = ty.record().and(self.parameter(name));
                ty.pointee().or(ty.array().map(|(element, _)| element)).or(by_value)
            }
            _ => self.place_type(expr)?.array().map(|(element, _)| element),
        }
    }

    /// The type of `x`, `p->field`, `s.field` or `a[i]`.
    pub(super) fn place_type(&self, place: &syntax::Expr) -> Option<Type<'a>> {
        gillie_assertions::descend(|| match &place.kind {
            ExprKind::Name(_) => self.declared(place),
            ExprKind::Field { base, field: name, through_pointer } => {
                let record =
                    if *through_pointer { self.pointee(base) } else { self.place_type(base) };
                field(record?, name).ok().map(|(ty, _)| ty)
            }
            ExprKind::Binary(Binary::Nth, array, _) => self.pointee(array),
            _ => None,
        })
    }
}
