//! `p -> …` and `p -m> …`: the ownership of scalars, structs and arrays of known length.

use gillie_assertions::descend;
use gillie_assertions::syntax::{self, ExprKind, Ident};
use gillie_gil::{self as gil, Binary, ConjunctKind, Diagnostic, Expr, Unary, Value};

use super::language::{C, Lower};
use super::sorts::unknown_step;
use super::typing::{Shape, no_field, stored_size};
use super::values::{moved_by, operand_as, size_of, stated};
use crate::types::Type;

/// Stands for contents that may be uninitialised.
const ANYTHING: &str = "uninit";

pub(super) fn core(name: &str, ins: Vec<Expr>, outs: Vec<Expr>) -> ConjunctKind {
    ConjunctKind::Core { name: name.into(), ins, outs }
}

pub(super) fn value(ty: gil::Type, pointer: Expr, value: Expr) -> ConjunctKind {
    core("value", vec![Expr::literal(Value::Type(ty), pointer.span), pointer], vec![value])
}

pub(super) fn array(ty: gil::Type, pointer: Expr, count: Expr, values: Expr) -> ConjunctKind {
    core("array", vec![Expr::literal(Value::Type(ty), pointer.span), pointer, count], vec![values])
}

/// Says that the elements of an array of `_Bool` are 0 or 1, which its bytes need not be.
pub(super) fn imply_range_of_elements(lowering: Lower, element: Shape, values: &Expr) {
    if element.values() == element.scalar() {
        return;
    }
    let (name, span) = (gil::Name::from("k'1"), values.span);
    let binary = |operator, left, right| Expr::binary(operator, left, right, span);
    let index = || Expr::logical(name.clone(), span);
    let outside = binary(
        Binary::Or,
        binary(Binary::Less, index(), Expr::int(0, span)),
        binary(Binary::LessEqual, Expr::unary(Unary::Length, values.clone(), span), index()),
    );
    let value = binary(Binary::Nth, values.clone(), index());
    let body = binary(Binary::Or, outside, binary(Binary::LessEqual, value, Expr::int(1, span)));
    lowering.imply(Expr::new(gil::ExprKind::Forall(name, body.into()), span));
}

/// An expression that must be a pointer. One of no C type cannot be moved by `+`, since that would
/// count bytes where it looks as if it counted elements.
pub(super) fn pointer(lowering: Lower, expr: &syntax::Expr) -> Result<Expr, Diagnostic> {
    match &expr.kind {
        ExprKind::Binary(Binary::Add | Binary::Subtract, ..)
            if lowering.language.pointee(expr).is_none() =>
        {
            Err(unknown_step(expr.span))
        }
        ExprKind::Field { .. } if lowering.language.pointee(expr).is_none() => {
            let error = Diagnostic::new(expr.span, "a field cannot be read in an assertion");
            Err(error.with_help("own the field and name its value with `&p->field -> #value`"))
        }
        _ => Ok(lowering.expr(expr)),
    }
}

/// Core predicates for the bytes from a pointer on, of which `covered` are described so far.
struct Layout {
    start: Expr,
    covered: u64,
    conjuncts: Vec<ConjunctKind>,
}

pub(super) fn lower(
    lowering: Lower,
    to: &syntax::Expr,
    values: &[syntax::Expr],
    whole_block: bool,
) -> Result<Vec<ConjunctKind>, Diagnostic> {
    let pointee = lowering.language.pointee(to).filter(|ty| ty.size().is_some());
    let mut layout = Layout { start: pointer(lowering, to)?, covered: 0, conjuncts: Vec::new() };
    let mut size = 0u64;
    for value in values {
        let shape = shape_of(&lowering.language, value, pointee)?;
        layout.describe(lowering, shape, size, value)?;
        size = size.saturating_add(size_of(shape, value.span)?);
    }
    layout.pad_to(size);
    if whole_block {
        layout.conjuncts.push(core(
            "heap_block",
            vec![layout.start],
            vec![Expr::int(size, to.span)],
        ));
    }
    Ok(layout.conjuncts)
}

/// The type that a value says it has, or else that which the pointer points to.
fn shape_of<'a>(
    c: &C<'_, 'a>,
    value: &syntax::Expr,
    pointee: Option<Type<'a>>,
) -> Result<Shape<'a>, Diagnostic> {
    let said = match &value.kind {
        ExprKind::Struct { tag, .. } => return c.record_named(tag).map(Shape::Declared),
        ExprKind::Call(_) => stated(c, value).and_then(|(said, _)| said.scalar()),
        ExprKind::Literal(Value::Null) | ExprKind::AddressOf(_) if pointee.is_none() => {
            Some(gil::Type::Pointer)
        }
        _ => None,
    };
    // The declaration may know more, as of a `_Bool`. The stated sign is applied to it later.
    let differs_only_in_sign = |said: &gil::Type| matches!((said, pointee.and_then(|ty| ty.scalar())), (gil::Type::Machine(said), Some(gil::Type::Machine(int))) if said.bits == int.bits);
    let shape = said
        .filter(|said| !differs_only_in_sign(said))
        .map(|said| c.scalar_shape(said))
        .or(pointee.map(Shape::Declared));
    shape.ok_or_else(|| {
        let error = Diagnostic::new(value.span, "the type of this value is not known");
        error.with_help("say it, as in `int(#x)`, `ptr(#p)` or `struct s { … }`")
    })
}

fn identity(ty: Option<Type>) -> Option<*const ()> {
    ty?.record().map(|record| std::ptr::from_ref(record).cast())
}

fn is_word(value: &syntax::Expr, word: &str) -> bool {
    matches!(&value.kind, ExprKind::Name(name) if name.as_str() == word)
}

impl Layout {
    /// Padding is owned too, or the block could not be freed.
    fn pad_to(&mut self, offset: u64) {
        if self.covered < offset {
            let length = Expr::int(offset - self.covered, self.start.span);
            self.conjuncts.push(core(
                "bytes",
                vec![moved_by(&self.start, self.covered), length],
                vec![],
            ));
            self.covered = offset;
        }
    }

    fn push(&mut self, offset: u64, size: u64, conjunct: impl FnOnce(Expr) -> ConjunctKind) {
        self.pad_to(offset);
        self.conjuncts.push(conjunct(moved_by(&self.start, offset)));
        self.covered = offset.saturating_add(size);
    }

    fn describe(
        &mut self,
        lowering: Lower,
        shape: Shape,
        offset: u64,
        contents: &syntax::Expr,
    ) -> Result<(), Diagnostic> {
        if is_word(contents, ANYTHING) && lowering.language.declared(contents).is_none() {
            return Ok(());
        }
        if let Some(own) = shape.scalar() {
            let is_alike = |said: gil::Type| match (said, own) {
                (gil::Type::Machine(said), gil::Type::Machine(own)) => said.bits == own.bits,
                _ => said == own,
            };
            let stated = stated(&lowering.language, contents)
                .filter(|(said, _)| said.scalar().is_some_and(is_alike));
            let narrower = |shape: Shape| shape.values().filter(|it| Some(*it) != shape.scalar());
            let (ty, values, contents) = match stated {
                Some((said, operand)) => (
                    said.scalar().unwrap_or(own),
                    narrower(said),
                    operand_as(lowering, operand, said),
                ),
                None => (own, None, lowering.expr(contents)),
            };
            if let Some(values) = values.or(narrower(shape)) {
                let span = contents.span;
                lowering.imply(Expr::unary(Unary::HasType(values), contents.clone(), span));
            }
            self.push(offset, stored_size(ty, lowering.language.target()), |pointer| {
                value(ty, pointer, contents)
            });
            return Ok(());
        }
        let declared = shape.declared();
        match (declared.and_then(|ty| ty.array()), &contents.kind) {
            (Some((element, Some(count))), _) => {
                self.elements(lowering, (element, count), offset, contents)
            }
            (None, ExprKind::Struct { tag, fields }) => {
                match lowering.language.record_named(tag)? {
                    record if identity(Some(record)) == identity(declared) => {
                        descend(|| self.fields(lowering, record, offset, fields, tag))
                    }
                    record => Err(Diagnostic::new(
                        tag.span,
                        format!("this is a `{record}`, and a `{shape}` is needed"),
                    )),
                }
            }
            _ => {
                let error =
                    Diagnostic::new(contents.span, format!("this must describe a `{shape}`"));
                Err(error.with_help(format!("give its fields as in `struct s {{ #a; #b }}`, or write `{ANYTHING}` for any contents")))
            }
        }
    }

    fn elements(
        &mut self,
        lowering: Lower,
        (element, count): (Type, u64),
        offset: u64,
        contents: &syntax::Expr,
    ) -> Result<(), Diagnostic> {
        let size = size_of(Shape::Declared(element), contents.span)?;
        match (&contents.kind, element.scalar()) {
            (ExprKind::List(items), _) if items.len() as u64 != count => Err(Diagnostic::new(
                contents.span,
                format!("the array has {count} elements, and this list has {}", items.len()),
            )),
            (ExprKind::List(items), _) => (0..).zip(items).try_for_each(|(index, item)| {
                descend(|| {
                    self.describe(lowering, Shape::Declared(element), offset + index * size, item)
                })
            }),
            (_, Some(ty)) => {
                let (length, values) = (Expr::int(count, contents.span), lowering.expr(contents));
                imply_range_of_elements(lowering, Shape::Declared(element), &values);
                self.push(offset, count * size, |pointer| array(ty, pointer, length, values));
                Ok(())
            }
            (_, None) => {
                let error = Diagnostic::new(
                    contents.span,
                    format!("an array of `{element}` has no list of values"),
                );
                Err(error
                    .with_help(format!("write its elements out in `[…]`, or write `{ANYTHING}`")))
            }
        }
    }

    /// With no names every field is given. With names, those left out may hold anything.
    fn fields(
        &mut self,
        lowering: Lower,
        ty: Type,
        offset: u64,
        given: &[(Option<Ident>, syntax::Expr)],
        tag: &Ident,
    ) -> Result<(), Diagnostic> {
        let Some((record, layout)) =
            ty.record().and_then(|record| Some((record, record.layout()?)))
        else {
            return Ok(());
        };
        // A flexible array is no part of the struct.
        let fields: Vec<_> =
            layout.fields.iter().filter(|field| field.ty.size().is_some()).collect();
        let name_of = |index: usize| fields[index].name.map_or("", |name| name.as_str());
        let wanted = if record.is_union { 1 } else { fields.len() };
        if given.len() > wanted
            || given.len() != wanted && given.iter().all(|(name, _)| name.is_none())
        {
            let takes = if record.is_union {
                "takes one value".to_owned()
            } else {
                format!("has {wanted} field{}", if wanted == 1 { "" } else { "s" })
            };
            let error = Diagnostic::new(
                tag.span,
                format!("`{ty}` {takes}, and this gives {}", given.len()),
            );
            return Err(error.with_help(
                "give each field in order, or name those that matter, as in `{ .next = NULL }`",
            ));
        }
        let mut values = vec![None; fields.len()];
        let mut next = 0;
        for (name, value) in given {
            if let Some(name) = name {
                let found = (0..fields.len()).find(|index| name_of(*index) == name.name.as_str());
                next = found.ok_or_else(|| no_field(ty, name, (0..fields.len()).map(name_of)))?;
            }
            match values.get_mut(next).map(|slot| slot.replace(value)) {
                Some(None) => next += 1,
                Some(Some(_)) => {
                    return Err(Diagnostic::new(
                        value.span,
                        format!("the field `{}` is given twice", name_of(next)),
                    ));
                }
                None => {
                    return Err(Diagnostic::new(
                        value.span,
                        format!("`{ty}` has no field after the last one given"),
                    ));
                }
            }
        }
        for (field, value) in
            fields.iter().zip(values).filter_map(|(field, value)| Some((field, value?)))
        {
            if field.bits.is_some() && !is_word(value, ANYTHING) {
                let error =
                    Diagnostic::new(value.span, "the value of a bit-field cannot be specified");
                return Err(error.with_help(format!("write `{ANYTHING}` to own it")));
            }
            let before = self.conjuncts.len();
            self.describe(
                lowering,
                Shape::Declared(field.ty),
                offset.saturating_add(field.offset),
                value,
            )?;
            // The place of the type lets a message name the field.
            if let Some(ConjunctKind::Core { ins, .. }) =
                self.conjuncts.get_mut(before..).and_then(<[_]>::last_mut)
                && field.ty.scalar().is_some()
            {
                ins[0].span = field.span;
            }
        }
        Ok(())
    }
}
