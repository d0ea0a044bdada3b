//! The words that begin a declaration, with the structs, unions and enums among them.

use gillie_c_preprocessor::Punctuator::*;
use gillie_gil::Diagnostic;

use crate::attribute::{attributes, starts_attribute};
use crate::declaration::static_assert;
use crate::declarator::{Naming, declarator, type_name};
use crate::expression::{conditional, expression};
use crate::input::{Input, Parsed, Steps};
use crate::lexeme::{Basic, Keyword, Lexeme};
use crate::tree::*;

/// Whether the lexeme at this distance begins a type.
pub fn starts_type(input: &mut Input, distance: usize) -> bool {
    use Keyword::*;
    match input.ahead(distance) {
        Lexeme::Name(name) => input.shared().is_type(name),
        Lexeme::Keyword(keyword, _) => matches!(
            keyword,
            Storage(_)
                | Basic(_)
                | Const
                | Volatile
                | Restrict
                | Atomic
                | Inline
                | NoReturn
                | Inert
                | Struct
                | Union
                | Enum
                | TypeOf
                | AlignAs
                | Attribute
        ),
        _ => false,
    }
}

/// Refuses `name other`, where only a type could stand before `other`.
pub fn refuse_unknown_type(input: &mut Input, or_pointer: bool) -> Parsed<()> {
    let Lexeme::Name(name) = input.current() else { return Ok(()) };
    let declares = match input.ahead(1) {
        Lexeme::Name(_) => true,
        Lexeme::Keyword(Keyword::Basic(_) | Keyword::Const | Keyword::Struct, _) => true,
        Lexeme::Punctuator(Star) => or_pointer,
        _ => false,
    };
    if !declares || input.shared().is_type(name) {
        return Ok(());
    }
    let error = Diagnostic::new(input.here(), format!("unknown type `{name}`"));
    let error = match header_of(name.as_str()) {
        Some(header) => error.with_help(format!("it needs `#include <{header}>`")),
        None => {
            let words = "int char short long unsigned float double void struct const static return";
            error.suggesting(name.as_str(), input.shared().type_names().chain(words.split(' ')))
        }
    };
    input.fail(error)
}

fn header_of(name: &str) -> Option<&'static str> {
    Some(match name {
        "bool" => "stdbool.h",
        "size_t" | "ptrdiff_t" | "wchar_t" => "stddef.h",
        "FILE" => "stdio.h",
        "va_list" => "stdarg.h",
        "ssize_t" | "off_t" => "sys/types.h",
        _ if name.trim_start_matches('u').starts_with("int") && name.ends_with("_t") => "stdint.h",
        _ => return None,
    })
}

/// With no word for a type, the type is `int`.
pub fn specifiers<'a>(input: &mut Input<'a, '_>) -> Parsed<Specifiers<'a>> {
    let start = input.here();
    let (mut storage, mut inline, mut qualifiers) = (None, false, Qualifiers::default());
    let (mut words, mut base, mut found) = (Words::default(), None, Vec::new());
    loop {
        let span = input.here();
        let keyword = match input.current() {
            _ if starts_attribute(input) => {
                attributes(input, &mut found)?;
                continue;
            }
            Lexeme::Keyword(keyword, _) => keyword,
            Lexeme::Name(text) if base.is_none() && words.count == 0 => {
                if !input.shared().is_type(text) {
                    refuse_unknown_type(input, true)?;
                    break;
                }
                base = Some(Base::Typedef(input.name()?));
                continue;
            }
            _ => break,
        };
        if keyword != Keyword::Extension && !starts_type(input, 0) {
            break;
        }
        input.advance();
        let mut named = None;
        match keyword {
            Keyword::Storage(class) if storage.replace(class).is_some() => {
                return input
                    .fail(Diagnostic::new(span, "a declaration has only one storage class"));
            }
            Keyword::Basic(word) => words.add(word),
            Keyword::Const => qualifiers.constant = true,
            Keyword::Volatile => qualifiers.volatile = true,
            Keyword::Inline => inline = true,
            Keyword::NoReturn => found.push(Attribute::NoReturn),
            Keyword::AlignAs => found.push(Attribute::Aligned(Some(operand(input)?))),
            Keyword::Atomic if input.is(OpenParen) => named = Some(Base::TypeOf(operand(input)?)),
            Keyword::TypeOf => named = Some(Base::TypeOf(operand(input)?)),
            Keyword::Enum => named = Some(input.nested(enumeration)?),
            Keyword::Struct | Keyword::Union => {
                named = Some(input.nested(|input| record(input, keyword == Keyword::Union))?);
            }
            _ => {}
        }
        if (base.is_some() && named.is_some()) || (base.or(named).is_some() && words.count > 0) {
            let error = Diagnostic::new(span, "this declaration already has a type");
            return input.fail(error.with_help("is a `;` missing before it?"));
        }
        base = base.or(named);
    }
    let span = if input.here() == start { start } else { input.since(start) };
    let Some(base) = base.or_else(|| words.base()) else {
        return input.fail(Diagnostic::new(span, "these words do not make a type"));
    };
    let base = if words.complex { Base::Complex(input.keep(base)) } else { base };
    Ok(Specifiers { storage, inline, qualifiers, base, attributes: input.keep_all(&found), span })
}

/// A type or an expression, in parentheses.
fn operand<'a>(input: &mut Input<'a, '_>) -> Parsed<Operand<'a>> {
    input.nested(|input| {
        input.parenthesised(|input| match starts_type(input, 0) {
            true => type_name(input).map(Operand::Type),
            false => expression(input).map(Operand::Expr),
        })
    })
}

/// The words of a basic type, which may come in any order.
#[derive(Default)]
struct Words {
    count: usize,
    core: Option<Basic>,
    unsigned: Option<bool>,
    shorts: usize,
    longs: usize,
    complex: bool,
    repeated: bool,
}

impl Words {
    fn add(&mut self, word: Basic) {
        self.count += 1;
        match word {
            Basic::Short => self.shorts += 1,
            Basic::Long => self.longs += 1,
            Basic::Complex => self.complex = true,
            Basic::Signed | Basic::Unsigned => {
                self.repeated |= self.unsigned.replace(word == Basic::Unsigned).is_some();
            }
            _ => self.repeated |= self.core.replace(word).is_some(),
        }
    }

    fn base<'a>(&self) -> Option<Base<'a>> {
        use Integer::*;
        let pick = |signed, unsigned| {
            Base::Integer(if self.unsigned == Some(true) { unsigned } else { signed })
        };
        let floating = Base::Floating;
        Some(match (self.core, self.shorts, self.longs, self.unsigned) {
            _ if self.repeated => return None,
            (Some(Basic::Floating(format)), 0, 0, None) => floating(format),
            (Some(Basic::Floating(Floating::Double)), 0, 1, None) => floating(Floating::LongDouble),
            (None, 0, 0, None) if self.complex => floating(Floating::Double),

            (Some(Basic::Void), 0, 0, None) => Base::Void,
            (Some(Basic::VaList), 0, 0, None) => Base::VaList,
            (Some(Basic::Inferred), 0, 0, None) => Base::Inferred,
            (Some(Basic::Bool), 0, 0, None) => Base::Integer(Bool),
            (Some(Basic::Char), 0, 0, None) => Base::Integer(Char),
            (Some(Basic::Char), 0, 0, _) => pick(SignedChar, UnsignedChar),
            (Some(Basic::Int128), 0, 0, _) => pick(Int128, UnsignedInt128),
            (Some(Basic::UnsignedInt128), 0, 0, None) => Base::Integer(UnsignedInt128),
            (None | Some(Basic::Int), 1, 0, _) => pick(Short, UnsignedShort),
            (None | Some(Basic::Int), 0, 0, _) => pick(Int, UnsignedInt),
            (None | Some(Basic::Int), 0, 1, _) => pick(Long, UnsignedLong),
            (None | Some(Basic::Int), 0, 2, _) => pick(LongLong, UnsignedLongLong),
            _ => return None,
        })
    }
}

/// What follows `struct`, `union` or `enum`, up to and with the `{` if there is one.
fn head<'a>(
    input: &mut Input<'a, '_>,
    found: &mut Vec<Attribute<'a>>,
) -> Parsed<(Option<Word>, bool)> {
    attributes(input, found)?;
    match (input.optional_name(), input.eat(OpenBrace)) {
        (None, false) => input.expected("a name or `{`"),
        head => Ok(head),
    }
}

fn record<'a>(input: &mut Input<'a, '_>, is_union: bool) -> Parsed<Base<'a>> {
    let (start, mut found) = (input.previous(), Vec::new());
    let (tag, has_body) = head(input, &mut found)?;
    let span = tag.map_or(start, |tag| start.to(tag.span));
    let (mut members, mut pack) = (None, None);
    if has_body {
        let mut list = Vec::new();
        while !input.eat(CloseBrace) {
            if !input.eat(Semicolon) && !input.eat_keyword(Keyword::Extension) {
                list.push(member(input)?);
            }
        }
        (members, pack) = (Some(input.keep_all(&list)), input.pack());
        attributes(input, &mut found)?;
    }
    let attributes = input.keep_all(&found);
    Ok(Base::Record(input.keep(Record { is_union, tag, members, attributes, pack, span })))
}

fn member<'a>(input: &mut Input<'a, '_>) -> Parsed<Member<'a>> {
    if input.keyword() == Some(Keyword::StaticAssert) {
        return static_assert(input).map(Member::StaticAssert);
    }
    refuse_unknown_type(input, true)?;
    if !starts_type(input, 0) && !starts_attribute(input) {
        return input.expected("a member or `}`");
    }
    let specifiers = specifiers(input)?;
    let fields = if input.is(Semicolon) { &[] } else { input.separated(field)? };
    if !input.is(CloseBrace) {
        input.expect(Semicolon)?;
    }
    Ok(Member::Fields(specifiers, fields))
}

fn field<'a>(input: &mut Input<'a, '_>) -> Parsed<(Declarator<'a>, Option<&'a Expr<'a>>)> {
    let naming = if input.is(Colon) { Naming::Absent } else { Naming::Required };
    let mut declarator = declarator(input, naming)?;
    if !input.eat(Colon) {
        return Ok((declarator, None));
    }
    let (width, mut found) = (conditional(input)?, declarator.attributes.to_vec());
    attributes(input, &mut found)?;
    declarator.attributes = input.keep_all(&found);
    Ok((declarator, Some(width)))
}

fn enumeration<'a>(input: &mut Input<'a, '_>) -> Parsed<Base<'a>> {
    let (start, mut found) = (input.previous(), Vec::new());
    let (tag, has_body) = head(input, &mut found)?;
    let span = tag.map_or(start, |tag| start.to(tag.span));
    let mut enumerators = None;
    if has_body {
        enumerators = Some(input.until_brace(|input| {
            let name = input.name()?;
            attributes(input, &mut Vec::new())?;
            let value = input.eat(Equal).then(|| conditional(input)).transpose()?;
            input.shared().declare(name.text, false);
            Ok((name, value))
        })?);
        attributes(input, &mut found)?;
    }
    let attributes = input.keep_all(&found);
    Ok(Base::Enum(input.keep(Enum { tag, enumerators, attributes, span })))
}
