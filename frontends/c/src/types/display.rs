//! Types as C spells them.

use std::fmt::{self, Display, Formatter};

use gillie_gil::FloatType;

use super::{Integer, Kind, Length, Record, Type};

/// Longer spellings are cut, as typedefs can make them exponentially long.
const LONGEST: usize = 200;

impl Display for Type<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        out.write_str(&spell(*self, String::new(), LONGEST))
    }
}

impl Display for Record<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let keyword = if self.is_union { "union" } else { "struct" };
        match (self.tag, self.alias.get()) {
            (Some(tag), _) => write!(out, "{keyword} {tag}"),
            (None, Some(alias)) => write!(out, "{alias}"),
            (None, None) => write!(out, "{keyword} {{…}}"),
        }
    }
}

/// Spells `ty` around `inner`, the part of the declarator that is nearer to the name.
fn spell(ty: Type, inner: String, room: usize) -> String {
    let constant = if ty.qualifiers.constant { "const " } else { "" };
    let qualifiers = format!("{constant}{}", if ty.qualifiers.volatile { "volatile " } else { "" });
    let grouped = if inner.starts_with('*') { format!("({inner})") } else { inner.clone() };
    let base = match ty.kind {
        _ if inner.len() >= room => "…".into(),
        Kind::Pointer(&pointee) => {
            return spell(pointee, format!("*{qualifiers}{inner}").trim_end().into(), room);
        }
        Kind::Array(array) => {
            let length = match array.length {
                Length::Unknown => String::new(),
                Length::Fixed(length) => length.to_string(),
                Length::Variable(_) => "*".into(),
            };
            return spell(array.element, format!("{grouped}[{length}]"), room);
        }
        Kind::Function(function) => {
            let parameters = function.parameters.unwrap_or_default().iter();
            let mut list: Vec<_> = parameters.map(|it| spell(it.ty, "".into(), room / 2)).collect();
            if function.variadic {
                list.push("...".into());
            } else if list.is_empty() && function.parameters.is_some() {
                list.push("void".into());
            }
            return spell(function.result, format!("{grouped}({})", list.join(", ")), room);
        }
        Kind::Void => "void".into(),
        Kind::Integer(integer) => integer_name(integer).into(),
        Kind::Float(FloatType::F32) => "float".into(),
        Kind::Float(FloatType::F64) => "double".into(),
        Kind::Float(FloatType::F80) => "long double".into(),
        Kind::Record(record) => record.to_string(),
        Kind::Opaque(opaque) => opaque.name.into(),
    };
    let gap = if inner.is_empty() || inner.starts_with('[') { "" } else { " " };
    format!("{qualifiers}{base}{gap}{inner}")
}

fn integer_name(integer: Integer) -> &'static str {
    match integer {
        Integer::Bool => "_Bool",
        Integer::Char | Integer::CharUnsigned => "char",
        Integer::SignedChar => "signed char",
        Integer::UnsignedChar => "unsigned char",
        Integer::Short => "short",
        Integer::UnsignedShort => "unsigned short",
        Integer::Int => "int",
        Integer::UnsignedInt => "unsigned int",
        Integer::Long => "long",
        Integer::UnsignedLong => "unsigned long",
        Integer::LongLong => "long long",
        Integer::UnsignedLongLong => "unsigned long long",
        Integer::Int128 => "__int128",
        Integer::UnsignedInt128 => "unsigned __int128",
    }
}
