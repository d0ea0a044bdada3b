//! Turns an initialiser, with its braces, designators and omissions, into a list of stores.

use gillie_c_syntax::tree::{self as syntax, Designator, Element};
use gillie_gil::Span;
use rustc_hash::FxHashMap;

use super::literal::string_units;
use super::stores::{Part, Range, Stores};
use super::{Checked, Checker, error};
use crate::typed::*;
use crate::types::{Kind, Target, Type, largest_object};

/// A longer list of plain numbers is kept as compactly as a string.
const LONG_LIST: usize = 4096;

/// An aggregate, and the position of its next member or element.
#[derive(Clone, Copy)]
struct Cursor<'a> {
    whole: Part<'a>,
    index: u64,
}

impl<'a> Cursor<'a> {
    fn part(&self) -> Option<Part<'a>> {
        let Part { ty, offset, .. } = self.whole;
        if let Some((element, length)) = ty.array() {
            let size = element.size()?;
            let room = (largest_object(Target::X86_64).saturating_sub(offset))
                .checked_div(size)
                .unwrap_or(self.index + 1);
            let inside = self.index < length.unwrap_or(room);
            return inside.then(|| Part {
                ty: element,
                offset: offset + self.index * size,
                bits: None,
            });
        }
        let field = ty.record()?.layout()?.fields.get(usize::try_from(self.index).ok()?)?;
        Some(Part { ty: field.ty, offset: offset + field.offset, bits: field.bits })
    }

    fn advance(&mut self) {
        let is_union = self.whole.ty.record().is_some_and(|record| record.is_union);
        self.index = if is_union { u64::MAX } else { self.index.saturating_add(1) };
    }
}

fn span_of(initialiser: &syntax::Initialiser) -> Span {
    match initialiser {
        syntax::Initialiser::Expr(expr) => expr.span,
        syntax::Initialiser::List(_, span) => *span,
    }
}

/// The units of a string literal that can initialise this type.
fn fitting_string<'a>(node: Node<'a>, ty: Type<'a>) -> Option<&'a [u32]> {
    let (element, unit) = (ty.array()?.0, node.ty.array()?.0);
    string_units(node).filter(|_| element.is_integer() && element.size() == unit.size())
}

impl<'a> Checker<'_, 'a> {
    pub(super) fn single_value(&self, value: Node<'a>) -> &'a Initialiser<'a> {
        super::call::elide_result(value);
        let entries = self.arena.alloc([Entry {
            offset: 0,
            bits: None,
            piece: Piece::Value(value),
            span: value.span,
        }]);
        self.arena.alloc(Initialiser {
            entries,
            size: value.ty.size().unwrap_or(0),
            has_gaps: false,
        })
    }

    /// The stores, and the type with its length if the initialiser gives that.
    pub(super) fn initialiser(
        &mut self,
        ty: Type<'a>,
        initialiser: &syntax::Initialiser<'a>,
    ) -> Checked<(Type<'a>, &'a Initialiser<'a>)> {
        let span = span_of(initialiser);
        if ty.has_variable_size() || ty.array().map_or(ty, |array| array.0).size().is_none() {
            return error(
                span,
                format!("`{ty}` has no constant size, so it cannot be initialised"),
            );
        }
        let (whole, mut stores) = (Part { ty, offset: 0, bits: None }, Stores::default());
        let length = match *initialiser {
            syntax::Initialiser::List(elements, _) => {
                self.list(whole, elements, span, &mut stores)?
            }
            syntax::Initialiser::Expr(expr) => {
                let node = self.expression(expr)?;
                if ty.array().is_some() && fitting_string(node, ty).is_none() {
                    return error(span, format!("`{ty}` needs a list in braces to initialise it"));
                }
                self.store(whole, node, &mut stores)?
            }
        };
        let ty = match ty.array() {
            Some((element, None)) => self.fixed_array(element, length.into(), span)?,
            _ => ty,
        };
        let size = ty.size().unwrap_or(0);
        if stores.end > size && !self.mode.is_static {
            return error(
                span,
                "only a static object can have its flexible array member initialised",
            );
        }
        let (entries, size) = (self.arena.alloc_slice_copy(&stores.entries), size.max(stores.end));
        Ok((ty, self.arena.alloc(Initialiser { entries, size, has_gaps: stores.covered < size })))
    }

    pub(super) fn initialise_global(
        &mut self,
        global: &Global<'a>,
        initialiser: &syntax::Initialiser<'a>,
    ) -> Checked<()> {
        let (ty, checked) = self.in_mode(
            |mode| (mode.constant, mode.is_static) = (true, true),
            |this| this.initialiser(global.ty.get(), initialiser),
        )?;
        global.ty.set(ty);
        let is_modelled =
            |entry: &Entry| !matches!(entry.piece, Piece::Value(value) if is_unmodelled(value));
        global.content.set(if checked.entries.iter().all(is_modelled) {
            Content::Initialised(checked)
        } else {
            Content::Unknown
        });
        Ok(())
    }

    /// Initialises a part from a list in braces, and gives how many elements that needs.
    fn list(
        &mut self,
        whole: Part<'a>,
        elements: &[Element<'a>],
        span: Span,
        stores: &mut Stores<'a>,
    ) -> Checked<u64> {
        stores.clear(whole, span);
        let is_list = matches!(whole.ty.kind, Kind::Array(_) | Kind::Record(_));
        match elements.first().map(|first| (first.designators, first.value)) {
            Some(_) if whole.ty.is_opaque() => {
                return self.store(whole, self.opaque_operation(whole.ty, whole.ty, span), stores);
            }
            None if whole.ty.is_scalar() => {
                return self.store(whole, self.constant(0, Type::INT, span), stores);
            }
            Some(([], syntax::Initialiser::List(inner, span))) if !is_list => {
                return crate::deeper(|| self.list(whole, inner, span, stores));
            }
            Some(([], syntax::Initialiser::Expr(expr)))
                if !is_list || matches!(expr.kind, syntax::ExprKind::String(_)) =>
            {
                let node = self.expression(expr)?;
                if !is_list || fitting_string(node, whole.ty).is_some() {
                    return self.store(whole, node, stores);
                }
            }
            _ => {}
        }
        if let Some(piece) = self.long_list(whole.ty, elements) {
            stores.push(Entry { offset: whole.offset, bits: None, piece, span });
            return Ok(elements.len() as u64);
        }
        let (mut cursors, mut length) = (vec![Cursor { whole, index: 0 }], 0);
        for element in elements {
            let mark = stores.mark();
            let ranges = self.designate(element.designators, &mut cursors, stores)?;
            let (depth, part) = (cursors.len(), cursors.last().and_then(Cursor::part));
            // Like gcc, pass over the elements for which there is no room.
            if self.element(&element.value, &mut cursors, stores)? {
                length = length.max(cursors[0].index.saturating_add(1));
                cursors.last_mut().into_iter().for_each(Cursor::advance);
            }
            let ends_in_range =
                matches!(element.designators.last(), Some(Designator::Index(_, Some(_))));
            let is_whole = ends_in_range && cursors.len() == depth;
            let mut whole_element = part.filter(|_| is_whole).map(|part| part.offset);
            for &range in ranges.iter().rev() {
                stores.repeat(mark, range, whole_element.take(), span_of(&element.value))?;
            }
        }
        Ok(length)
    }

    /// The elements as one piece, if they are many integer literals, as in an embedded file.
    fn long_list(&mut self, array: Type<'a>, elements: &[Element<'a>]) -> Option<Piece<'a>> {
        let (ty, length) = array.array()?;
        let int = ty.int().filter(|int| int.bits <= 32 && !ty.is_bool())?;
        if elements.len() <= LONG_LIST
            || length.is_some_and(|length| length < elements.len() as u64)
        {
            return None;
        }
        let (mut units, mut known) = (Vec::with_capacity(elements.len()), FxHashMap::default());
        for element in elements {
            let ([], syntax::Initialiser::Expr(expr)) = (element.designators, element.value) else {
                return None;
            };
            let syntax::ExprKind::Number(text) = expr.kind else { return None };
            let unit = known.entry(text).or_insert_with(|| {
                let number = self.number(text.as_str(), expr.span).ok()?;
                number.constant().filter(|_| number.ty.is_integer()).map(|value| value as u32)
            });
            units.push((*unit)?);
        }
        Some(Piece::Text(self.arena.alloc_slice_copy(&units), int))
    }

    /// Moves the cursors to a designated part. A range moves them to its last element, and gives
    /// the number and the size of those before it.
    fn designate(
        &mut self,
        designators: &[Designator<'a>],
        cursors: &mut Vec<Cursor<'a>>,
        stores: &mut Stores<'a>,
    ) -> Checked<Vec<Range>> {
        let mut ranges = Vec::new();
        if designators.is_empty() {
            return Ok(ranges);
        }
        let mut next = cursors[0].whole;
        cursors.clear();
        for designator in designators {
            let (indices, span): (Vec<_>, _) = match (*designator, next.ty.array()) {
                (Designator::Field(name), _) => (
                    self.path_to_member(next.ty, name)?.iter().map(|step| step.0 as u64).collect(),
                    name.span,
                ),
                (Designator::Index(first, last), Some((element, _))) => {
                    let start = self.integer_constant(first, "a designated index")?.0;
                    let end = last.map_or(Ok(start), |last| {
                        self.integer_constant(last, "a designated index").map(|it| it.0)
                    })?;
                    if start < 0 || end < start || end >= largest_object(self.target()).into() {
                        return error(first.span, format!("`{}` has no such element", next.ty));
                    }
                    let (count, stride) = ((end - start) as u64, element.size().unwrap_or(0));
                    ranges.extend(last.map(|_| Range { count, stride }));
                    (vec![end as u64], first.span)
                }
                (Designator::Index(first, _), None) => {
                    return error(first.span, format!("`{}` is not an array", next.ty));
                }
            };
            for index in indices {
                let cursor = Cursor { whole: next, index };
                let Some(part) = cursor.part() else {
                    return error(span, format!("`{}` has no such element", next.ty));
                };
                stores.choose(next, index, span);
                cursors.push(cursor);
                next = part;
            }
        }
        Ok(ranges)
    }

    /// Initialises the next part, going into aggregates whose braces are left out.
    fn element(
        &mut self,
        value: &syntax::Initialiser<'a>,
        cursors: &mut Vec<Cursor<'a>>,
        stores: &mut Stores<'a>,
    ) -> Checked<bool> {
        let Some(mut part) = next_part(cursors) else { return Ok(false) };
        let node = match *value {
            syntax::Initialiser::List(elements, span) => {
                return crate::deeper(|| self.list(part, elements, span, stores)).map(|_| true);
            }
            syntax::Initialiser::Expr(expr) => self.expression(expr)?,
        };
        loop {
            let is_whole = match part.ty.kind {
                Kind::Array(_) => fitting_string(node, part.ty).is_some(),
                Kind::Record(_) => part.ty.is_like(node.ty),
                _ => true,
            };
            if is_whole {
                return self.store(part, node, stores).map(|_| true);
            }
            let inner = Cursor { whole: part, index: 0 };
            // An aggregate with no parts takes the element, and ignores it.
            let Some(first) = inner.part() else { return Ok(true) };
            cursors.push(inner);
            part = first;
        }
    }

    /// Initialises a part from one expression, and gives its length if that is a string.
    fn store(&mut self, part: Part<'a>, node: Node<'a>, stores: &mut Stores<'a>) -> Checked<u64> {
        let Part { ty, offset, bits } = part;
        let span = node.span;
        if let (Some(units), Some(int)) = (fitting_string(node, ty), ty.innermost().int()) {
            let room = ty.array().and_then(|array| array.1).unwrap_or(u64::MAX);
            stores.clear(part, span);
            let piece = Piece::Text(&units[..room.min(units.len() as u64) as usize], int);
            stores.push(Entry { offset, bits, piece, span });
            return Ok(units.len() as u64);
        }
        let value = self.rvalue(node)?;
        let value = self.convert_as_assigned(value, ty)?;
        if self.mode.is_static && !self.mode.unevaluated && !is_constant(value) {
            let Some(copied) = constant_object(value) else {
                return error(span, "the initial value of a static object must be a constant");
            };
            stores.clear(part, span);
            copied
                .entries
                .iter()
                .for_each(|entry| stores.push(Entry { offset: offset + entry.offset, ..*entry }));
            return Ok(1);
        }
        super::call::elide_result(value);
        stores.push(Entry { offset, bits, piece: Piece::Value(value), span });
        Ok(1)
    }
}

/// Leaves the aggregates that are full, and gives the part that comes next.
fn next_part<'a>(cursors: &mut Vec<Cursor<'a>>) -> Option<Part<'a>> {
    loop {
        if let Some(part) = cursors.last()?.part() {
            return Some(part);
        }
        if cursors.len() == 1 {
            return None;
        }
        cursors.pop();
        cursors.last_mut()?.advance();
    }
}

/// The initialiser of the `const` object or static compound literal that a value copies.
fn constant_object<'a>(value: Node<'a>) -> Option<&'a Initialiser<'a>> {
    let ExprKind::Load(&Expr { kind: ExprKind::Global(global), ty, .. }) =
        value.without_conversions().kind
    else {
        return None;
    };
    match global.content.get() {
        Content::Initialised(initialiser) if ty.scalar() == value.ty.scalar() => {
            (global.is_constant() || global.symbol.is_none()).then_some(initialiser)
        }
        _ => None,
    }
}

/// Whether a value can be had before the program starts.
fn is_constant(node: Node) -> bool {
    use ExprKind::*;
    crate::deeper(|| match node.kind {
        Constant(_) | Global(_) | Fail(..) => true,
        Address(inner) | Dereference(inner) | Member(inner, _) | Convert(inner) => {
            is_constant(inner)
        }
        Negate(inner) | BitNot(inner) | Not(inner) => is_constant(inner),
        Binary(_, left, right) if left.constant().and(right.constant()).is_some() => false,
        Binary(_, left, right) | Comma(left, right) => is_constant(left) && is_constant(right),
        Offset { pointer: one, index: other, scale: last, .. }
        | Distance { to: one, from: other, scale: last }
        | Conditional(one, other, last) => [one, other, last].into_iter().all(is_constant),
        _ => false,
    })
}

fn is_unmodelled(node: Node) -> bool {
    match node.without_conversions().kind {
        ExprKind::Comma(_, last) => matches!(last.kind, ExprKind::Fail(..)),
        kind => matches!(kind, ExprKind::Fail(..)),
    }
}
