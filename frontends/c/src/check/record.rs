//! Structs, unions and enums.

use gillie_c_preprocessor::{Construct, Symbol};
use gillie_c_syntax::tree::{self as syntax, Attribute, Member, Word};
use gillie_gil::{Diagnostic, IntType, Span};

use super::{Checked, Checker, error, refuse};
use crate::scope::Binding;
use crate::types::*;

/// A member as declared: its name, type, width, packing and place.
type Declared<'a> = (Option<Symbol>, Type<'a>, Option<u8>, Packing, Span);

fn is_packed(attributes: &[Attribute]) -> bool {
    attributes.iter().any(|attribute| matches!(attribute, Attribute::Packed))
}

/// The names of a record's members, with those of its anonymous members.
pub(super) fn member_names(record: &Record) -> Vec<Symbol> {
    let (mut names, mut records) = (Vec::new(), vec![record]);
    while let Some(record) = records.pop() {
        for field in record.layout().map_or(&[][..], |layout| layout.fields) {
            match field.name {
                Some(name) => names.push(name),
                None => records.extend(field.ty.record()),
            }
        }
    }
    names
}

impl<'a> Checker<'_, 'a> {
    pub(super) fn record(&mut self, specifier: &syntax::Record<'a>) -> Checked<Type<'a>> {
        let ty = self.tagged_record(specifier, specifier.members.is_some())?;
        if let (Some(record), Some(members)) = (ty.record(), specifier.members) {
            self.define_record(record, specifier, members)?;
        }
        Ok(ty)
    }

    /// The record that a tag names. One that is being declared hides those of outer scopes.
    pub(super) fn tagged_record(
        &mut self,
        specifier: &syntax::Record<'a>,
        declares: bool,
    ) -> Checked<Type<'a>> {
        let known = specifier.tag.and_then(|tag| match declares {
            true => self.file.tags.get_innermost(tag.text).map(|found| found.0),
            false => self.file.tags.get(tag.text),
        });
        match (known, specifier.tag) {
            (Some(ty), _) if ty.record().is_some_and(|it| it.is_union == specifier.is_union) => {
                Ok(ty)
            }
            (Some(_), Some(tag)) => other_kind_of_tag(tag),
            _ => {
                let record = Record::new(
                    specifier.is_union,
                    specifier.tag.map(|tag| tag.text),
                    specifier.span,
                );
                let ty = Type::new(Kind::Record(self.arena.alloc(record)), 0);
                specifier.tag.inspect(|tag| self.file.tags.insert(tag.text, ty, tag.span));
                Ok(ty)
            }
        }
    }

    fn define_record(
        &mut self,
        record: &'a Record<'a>,
        specifier: &syntax::Record<'a>,
        members: &[Member<'a>],
    ) -> Checked<()> {
        let mut declared = Vec::new();
        for member in members {
            let outcome = match *member {
                Member::StaticAssert(assertion) => self.static_assert(assertion),
                Member::Fields(specifiers, fields) => {
                    self.members(specifier, &specifiers, fields, &mut declared)
                }
            };
            self.report(outcome);
        }
        if record.layout().is_some() {
            let twice = Diagnostic::new(specifier.span, format!("`{record}` is defined twice"));
            return refuse(twice.with_related(record.span.get(), "its first definition"));
        }
        let (mut builder, mut index) = (LayoutBuilder::new(record.is_union, self.target()), 0);
        for (position, &(name, ty, width, packing, span)) in declared.iter().enumerate() {
            if ty.size().is_none() && (record.is_union || position + 1 < declared.len()) {
                self.report(error(
                    span,
                    "only the last member of a struct can be an array with no length",
                ));
            }
            builder.add(name, ty, width, packing, span);
            let inner = ty.record().filter(|_| name.is_none()).map(member_names);
            for name in inner.into_iter().flatten().chain(name) {
                if self.fields.insert((record, name), index).is_some() {
                    self.report(error(span, format!("`{record}` has two members named `{name}`")));
                }
            }
            index += usize::from(name.is_some() || width.is_none());
        }
        let aligned = self.alignment([specifier.attributes, &[]])?;
        let Some(layout) = builder.finish(aligned, self.arena) else {
            return error(specifier.span, format!("`{record}` is larger than any object can be"));
        };
        record.layout.set(Some(layout));
        record.span.set(specifier.span);
        record
            .transparent
            .set(specifier.attributes.iter().any(|it| matches!(it, Attribute::TransparentUnion)));
        Ok(())
    }

    fn members(
        &mut self,
        record: &syntax::Record<'a>,
        specifiers: &syntax::Specifiers<'a>,
        fields: &[(syntax::Declarator<'a>, Option<&'a syntax::Expr<'a>>)],
        declared: &mut Vec<Declared<'a>>,
    ) -> Checked<()> {
        let base = self.base_type(specifiers)?;
        let packing = |this: &mut Self, own: &[Attribute<'a>]| -> Checked<Packing> {
            let packed = [record.attributes, specifiers.attributes, own].into_iter().any(is_packed);
            let aligned = this.alignment([specifiers.attributes, own])?;
            Ok(Packing { packed, aligned, pragma: record.pack.map(u64::from) })
        };
        let is_untagged =
            matches!(specifiers.base, syntax::Base::Record(syntax::Record { tag: None, .. }));
        let is_embedded = self.setting.dialect.ms_extensions
            && base.record().is_some_and(|record| record.layout().is_some());
        if fields.is_empty() && (is_untagged || is_embedded) {
            declared.push((None, base, None, packing(self, &[])?, specifiers.span));
        }
        for (declarator, width) in fields {
            let (ty, span) = (self.derive(base, specifiers, declarator)?, declarator.span);
            if ty.has_variable_size() {
                return error(span, "a member cannot be an array of variable length");
            }
            if ty.size().is_none() && ty.array().is_none() {
                return error(
                    span,
                    format!("a member cannot have the type `{ty}`, which has no size"),
                );
            }
            let name = declarator.name.map(|name| name.text);
            let width = width.map(|width| self.width(width, ty, name.is_some())).transpose()?;
            if width.is_some() && name.is_some() {
                self.file.constructs.add(Construct::BitField);
            }
            declared.push((name, ty, width, packing(self, declarator.attributes)?, span));
        }
        Ok(())
    }

    fn width(&mut self, expr: &syntax::Expr<'a>, ty: Type<'a>, is_named: bool) -> Checked<u8> {
        let Some(int) = ty.int() else {
            return error(expr.span, format!("a bit-field cannot have the type `{ty}`"));
        };
        let (least, most) = (u8::from(is_named), if ty.is_bool() { 1 } else { int.bits });
        match u8::try_from(self.integer_constant(expr, "the width of a bit-field")?.0) {
            Ok(width) if (least..=most).contains(&width) => Ok(width),
            _ => error(
                expr.span,
                format!("the width of this bit-field must be from {least} to {most}"),
            ),
        }
    }

    /// The fields that lead to a member through anonymous ones, each with its position.
    pub(super) fn path_to_member(
        &self,
        ty: Type<'a>,
        name: Word,
    ) -> Checked<Vec<(usize, &'a Field<'a>)>> {
        let Some(whole) = ty.record() else {
            return error(
                name.span,
                format!("`{ty}` is not a struct or union, so it has no member `{}`", name.text),
            );
        };
        let (mut path, mut record) = (Vec::new(), whole);
        loop {
            let Some(layout) = record.layout() else {
                let message = format!("`{whole}` is not defined here, so its members are unknown");
                return refuse(
                    Diagnostic::new(name.span, message)
                        .with_related(whole.span.get(), "it is only declared"),
                );
            };
            let Some(&index) = self.fields.get(&(record, name.text)) else {
                let missing =
                    Diagnostic::new(name.span, format!("`{whole}` has no member `{}`", name.text));
                let names = member_names(whole).into_iter().map(Symbol::as_str);
                return refuse(missing.suggesting(name.text.as_str(), names));
            };
            let field = &layout.fields[index];
            path.push((index, field));
            match (field.name, field.ty.record()) {
                (None, Some(inner)) => record = inner,
                _ => return Ok(path),
            }
        }
    }

    pub(super) fn enumeration(&mut self, specifier: &syntax::Enum<'a>) -> Checked<Type<'a>> {
        let Some(enumerators) = specifier.enumerators else {
            return match specifier.tag.and_then(|tag| Some((tag, self.file.tags.get(tag.text)?))) {
                Some((tag, ty)) if !ty.is_integer() => other_kind_of_tag(tag),
                known => Ok(known.map_or(Type::UNSIGNED, |known| known.1)),
            };
        };
        let (mut next, mut least, mut greatest, mut wide) = (0, 0, 0, Vec::new());
        let mut values = Vec::new();
        for &(name, expr) in enumerators {
            let (value, integer) = match expr {
                Some(expr) => self.integer_constant(expr, "the value of an enumerator")?,
                None => (
                    next,
                    if next > i64::MAX.into() {
                        Integer::UnsignedLongLong
                    } else {
                        Integer::LongLong
                    },
                ),
            };
            values.push(value);
            let fits_int = i32::try_from(value).is_ok();
            wide.extend((!fits_int).then_some((name, value)));
            self.bind(
                name,
                Binding::Enumerator(
                    value,
                    if fits_int { Type::INT } else { Type::integer(integer).on(self.target()) },
                ),
            )?;
            (next, least, greatest) =
                (value.saturating_add(1), least.min(value), greatest.max(value));
        }
        let is_short = self.setting.dialect.short_enums || is_packed(specifier.attributes);
        let widths = if is_short { &[8, 16, 32, 64][..] } else { &[32, 64] };
        let mut holders = widths.iter().map(|&bits| IntType { signed: least < 0, bits });
        let Some(int) =
            holders.find(|int| [least, greatest].iter().all(|&it| int.wrap_small(it) == it))
        else {
            return error(specifier.span, "no integer type holds all the values of this enum");
        };
        let ty = Type::of_width(int, self.target()).as_enum(self.file.enums.len() as u16);
        self.file.enums.push(values);
        for (name, value) in wide {
            self.file.names.insert(name.text, Binding::Enumerator(value, ty), name.span);
        }
        if let Some(tag) = specifier.tag {
            if let Some((_, first)) = self.file.tags.get_innermost(tag.text) {
                let twice =
                    Diagnostic::new(tag.span, format!("the tag `{}` is defined twice", tag.text));
                return refuse(twice.with_related(first, "its first definition"));
            }
            self.file.tags.insert(tag.text, ty, tag.span);
        }
        Ok(ty)
    }
}

fn other_kind_of_tag<T>(tag: Word) -> Checked<T> {
    error(tag.span, format!("`{}` is already the tag of another kind of type", tag.text))
}
