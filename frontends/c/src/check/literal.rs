//! Numbers, characters and strings.

use gillie_c_preprocessor::Standard;
use gillie_c_preprocessor::literal::{self, Encoding};
use gillie_c_syntax::tree::{Floating, Word};
use gillie_gil::{Span, evaluate};

use super::{Checked, Checker, error};
use crate::typed::*;
use crate::types::{Integer, Kind, Length, Target, Type, int_type};

fn unit_type<'a>(encoding: Encoding, target: Target) -> Type<'a> {
    match encoding {
        Encoding::Narrow => Type::CHAR,
        Encoding::Utf16 => Type::integer(Integer::UnsignedShort),
        Encoding::Utf32 => Type::UNSIGNED,
        Encoding::Wide if target == Target::I386 => Type::integer(Integer::Long).on(target),
        Encoding::Wide => Type::INT,
    }
}

/// The code units of a string literal, with its terminator.
pub(super) fn string_units<'a>(node: Node<'a>) -> Option<&'a [u32]> {
    let ExprKind::Global(global) = node.kind else { return None };
    match global.content.get() {
        Content::Initialised(Initialiser {
            entries: [Entry { piece: Piece::Text(units, _), .. }],
            ..
        }) if global.is_literal.get() => Some(units),
        _ => None,
    }
}

impl<'a> Checker<'_, 'a> {
    pub(super) fn number(&mut self, spelling: &str, span: Span) -> Checked<Node<'a>> {
        if literal::is_floating(spelling)
            || (spelling.ends_with(['i', 'j']) && !spelling.contains('x'))
        {
            return self.floating(spelling, span);
        }
        use Integer::*;
        let number = literal::integer(spelling).or_else(|message| error(span, message))?;
        let candidates = [Int, UnsignedInt, Long, UnsignedLong, LongLong, UnsignedLongLong, Int128];
        let value = i128::from(number.value);
        let fitting = candidates.into_iter().skip(2 * usize::from(number.longs)).find(|&integer| {
            let int = int_type(integer, self.target());
            let is_c89_long =
                integer == UnsignedLong && self.setting.dialect.standard < Standard::C99;
            let may_be_unsigned = number.unsigned || !number.decimal || is_c89_long;
            let allowed = if int.signed { !number.unsigned } else { may_be_unsigned };
            let exists = int.bits <= 2 * self.target().word_bits();
            exists && allowed && int.wrap_small(value) == value
        });
        Ok(self.constant(value, Type::integer(fitting.unwrap_or(UnsignedLongLong)), span))
    }

    fn floating(&mut self, spelling: &str, span: Span) -> Checked<Node<'a>> {
        const SUFFIXES: &[(&str, Floating)] = &[
            ("f16", Floating::Half),
            ("f32", Floating::Float),
            ("f64", Floating::Double),
            ("f128", Floating::Quad),
            ("f32x", Floating::Double),
            ("f64x", Floating::LongDouble),
            ("f", Floating::Float),
            ("l", Floating::LongDouble),
            ("w", Floating::LongDouble),
            ("q", Floating::Quad),
        ];
        let lower = spelling.to_ascii_lowercase().replace('\'', "");
        let real = lower.replace(['i', 'j'], "");
        let suffixed = SUFFIXES
            .iter()
            .find_map(|&(suffix, format)| Some((real.strip_suffix(suffix)?, format)));
        let (digits, format) = suffixed.unwrap_or((&real, Floating::Double));
        let ty = if real == lower {
            self.floating_type(format)
        } else {
            self.complex_type(self.floating_type(format))
        };
        let Kind::Float(format) = ty.kind else { return Ok(self.opaque_operation(ty, ty, span)) };
        match evaluate::parse_float(digits, format) {
            Some(bits) => Ok(self.constant(bits as i128, ty, span)),
            None => error(span, format!("`{spelling}` is not a number")),
        }
    }

    pub(super) fn character(&mut self, spelling: &str, span: Span) -> Checked<Node<'a>> {
        if let Some(byte) = literal::unsigned_byte(spelling, self.setting.dialect) {
            let ty = if spelling.starts_with("u8") { Type::BYTE } else { Type::INT };
            return Ok(self.constant(byte.into(), ty, span));
        }
        let value = literal::character(spelling).or_else(|message| error(span, message))?;
        let ty = match Encoding::of(spelling) {
            Encoding::Narrow => Type::INT,
            encoding => unit_type(encoding, self.target()),
        };
        Ok(self.constant(value.into(), ty, span))
    }

    fn units(&self, pieces: &[Word]) -> Checked<(Vec<u32>, Encoding)> {
        let mut encodings = pieces.iter().map(|piece| Encoding::of(piece.text.as_str()));
        let encoding = encodings.find(|&it| it != Encoding::Narrow).unwrap_or(Encoding::Narrow);
        let mut units = Vec::new();
        for piece in pieces {
            units.extend(
                literal::units(piece.text.as_str(), encoding)
                    .or_else(|message| error(piece.span, message))?,
            );
        }
        Ok((units, encoding))
    }

    /// String literals that are meant for people.
    pub(super) fn text(&self, pieces: &[Word]) -> Checked<&'a str> {
        Ok(self.decode(&self.units(pieces)?.0))
    }

    fn decode(&self, units: &[u32]) -> &'a str {
        let bytes: Vec<u8> =
            units.iter().map(|&unit| unit as u8).take_while(|&byte| byte != 0).collect();
        self.arena.alloc_str(&String::from_utf8_lossy(&bytes))
    }

    /// The text of an argument that is a string literal.
    pub(super) fn literal_text(&self, argument: Node<'a>) -> Option<&'a str> {
        let ExprKind::Address(place) = argument.without_conversions().kind else { return None };
        Some(self.decode(string_units(place)?))
    }

    pub(super) fn string(&mut self, pieces: &[Word], span: Span) -> Checked<Node<'a>> {
        let (units, encoding) = self.units(pieces)?;
        Ok(self.string_of(units, encoding, span))
    }

    /// Equal literals of one file are one object, as they are in gcc.
    pub(super) fn string_of(
        &mut self,
        mut units: Vec<u32>,
        encoding: Encoding,
        span: Span,
    ) -> Node<'a> {
        units.push(0);
        let units = &*self.arena.alloc_slice_copy(&units);
        let global = self.strings.get(&(units, encoding as u8)).copied().unwrap_or_else(|| {
            let element = unit_type(encoding, self.target()).in_dialect(self.setting.dialect);
            let ty = element.array_of(Length::Fixed(units.len() as u64), self.arena);
            let global = self.new_global(None, "a string literal", ty, span);
            let piece = Piece::Text(units, element.bits());
            let entries = self.arena.alloc([Entry { offset: 0, bits: None, piece, span }]);
            let initialiser =
                Initialiser { entries, size: ty.size().unwrap_or(0), has_gaps: false };
            global.content.set(Content::Initialised(self.arena.alloc(initialiser)));
            global.is_literal.set(true);
            self.strings.insert((units, encoding as u8), global);
            global
        });
        self.node(ExprKind::Global(global), global.ty.get(), span)
    }
}
