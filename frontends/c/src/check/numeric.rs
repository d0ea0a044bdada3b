//! The builtins of gcc that compute with numbers of any type.

use gillie_c_syntax::tree::{Binary, Unary};
use gillie_gil::{FloatType, IntType, Span};

use super::builtin::Arguments;
use super::{Checked, Checker, error, fold};
use crate::typed::*;
use crate::types::{Integer, Kind, Target, Type};

/// The bits of infinity, of a quiet NaN, and of the least normal number.
fn special_values(format: FloatType) -> [i128; 3] {
    match format {
        FloatType::F32 => [0x7f80 << 16, 0x7fc0 << 16, 1 << 23],
        FloatType::F64 => [0x7ff0 << 48, 0x7ff8 << 48, 1 << 52],
        FloatType::F80 => [0x7fff_8000 << 48, 0x7fff_c000 << 48, 0x1_8000 << 48],
    }
}

/// The value of a builtin that counts or moves the bits of a constant, and its type.
fn fold_bits<'a>(name: &str, value: i128, target: Target) -> Option<(i128, Type<'a>)> {
    if let Some(bits @ (16 | 32 | 64)) =
        name.strip_prefix("bswap").and_then(|bits| bits.parse().ok())
    {
        let swapped = (value as u64).swap_bytes() >> (64 - bits);
        return Some((swapped.into(), Type::of_width(IntType::unsigned(bits), target)));
    }
    let plain = name.trim_end_matches('l');
    let is_narrow = plain == name || target == Target::I386 && !name.ends_with("ll");
    let (value, spare) = if is_narrow { (u64::from(value as u32), 32) } else { (value as u64, 0) };
    let count = match plain {
        "popcount" => value.count_ones(),
        "parity" => value.count_ones() % 2,
        "clz" if value != 0 => value.leading_zeros() - spare,
        "ctz" if value != 0 => value.trailing_zeros(),
        "ffs" => (value.trailing_zeros() + 1) % 65,
        _ => return None,
    };
    Some((count.into(), Type::INT))
}

impl<'a> Checker<'_, 'a> {
    pub(super) fn numeric_builtin(
        &mut self,
        name: &str,
        arguments: Arguments<'_, 'a>,
        span: Span,
    ) -> Checked<Option<Node<'a>>> {
        let plain = &name["__builtin_".len()..];
        let special = |format, index: usize| {
            Ok(Some(self.constant(special_values(format)[index], Type::float(format), span)))
        };
        match plain {
            "inf" | "huge_val" => special(FloatType::F64, 0),
            "inff" | "huge_valf" => special(FloatType::F32, 0),
            "infl" | "huge_vall" => special(FloatType::F80, 0),
            "nan" => special(FloatType::F64, 1),
            "nanf" => special(FloatType::F32, 1),
            "nanl" => special(FloatType::F80, 1),
            "isnan" | "isinf" | "isinf_sign" | "isfinite" | "isnormal" | "signbit" | "signbitf"
            | "signbitl" => {
                let [value] = self.fixed(name, arguments, span)?;
                self.classify(plain, value, &[], span).map(Some)
            }
            "fpclassify" => {
                let [classes @ .., value] = self.fixed::<6>(name, arguments, span)?;
                self.classify(plain, value, &classes, span).map(Some)
            }
            "isgreater" | "isgreaterequal" | "isless" | "islessequal" | "islessgreater"
            | "isunordered" => {
                let operands = self.fixed(name, arguments, span)?;
                self.quiet_comparison(plain, operands, span).map(Some)
            }
            _ if plain.contains("_overflow") => self.overflow(name, arguments, span),
            _ if self.mode.constant
                && arguments.len() == 1
                && (plain == "strlen" || fold_bits(plain, 1, self.target()).is_some()) =>
            {
                let value = self.unevaluated(|this| this.value(arguments[0]))?;
                let length =
                    self.literal_text(value).filter(|text| plain == "strlen" && text.is_ascii());
                let folded = length.map(|text| (text.len() as i128, self.size_type()));
                let folded = folded.or_else(|| {
                    fold_bits(
                        plain,
                        fold::convert(
                            value.constant()?,
                            value.ty,
                            Type::integer(Integer::UnsignedLongLong),
                        )?,
                        self.target(),
                    )
                });
                Ok(folded.map(|(value, ty)| self.constant(value, ty, span)))
            }
            _ => Ok(None),
        }
    }

    fn classify(
        &mut self,
        test: &str,
        value: Node<'a>,
        classes: &[Node<'a>],
        span: Span,
    ) -> Checked<Node<'a>> {
        let Kind::Float(format) = value.ty.kind else {
            return match value.ty.is_opaque() {
                true => Ok(self.opaque_operation(value.ty, Type::INT, span)),
                false => error(
                    value.span,
                    format!("expected a floating-point number, found `{}`", value.ty),
                ),
            };
        };
        let wide = Type::of_width(format.patterns(), self.target());
        let (save, bits) = self.once(self.node(
            value.constant().map_or(ExprKind::FloatBits(value), ExprKind::Constant),
            wide,
            span,
        ));
        let [infinity, _, normal] = special_values(format);
        let sign = 1 << (format.patterns().bits - 1);
        let negative =
            self.binary(Binary::GreaterEqual, bits, self.constant(sign, wide, span), span)?;
        let magnitude =
            self.binary(Binary::BitAnd, bits, self.constant(sign - 1, wide, span), span)?;
        let mut is = |operator, bound| {
            self.binary(operator, magnitude, self.constant(bound, wide, span), span)
        };
        let (is_nan, is_infinite, is_finite) = (
            is(Binary::Greater, infinity)?,
            is(Binary::Equal, infinity)?,
            is(Binary::Less, infinity)?,
        );
        let (is_large, is_nonzero) = (is(Binary::GreaterEqual, normal)?, is(Binary::NotEqual, 0)?);
        let result = match (test, classes) {
            (_, &[nan, infinite, normal, subnormal, zero]) => {
                let cases = [
                    (is_nonzero, subnormal),
                    (is_large, normal),
                    (is_infinite, infinite),
                    (is_nan, nan),
                ];
                cases.into_iter().try_fold(zero, |rest, (test, class)| {
                    self.conditional(test, class, rest, span)
                })?
            }
            ("isnan", _) => is_nan,
            ("isfinite", _) => is_finite,
            ("isnormal", _) => self.binary(Binary::And, is_finite, is_large, span)?,
            ("isinf" | "isinf_sign", _) => {
                let minus = self.unary(Unary::Minus, is_infinite, span)?;
                self.conditional(negative, minus, is_infinite, span)?
            }
            _ => negative,
        };
        Ok(self.sequence(&[save], result))
    }

    fn quiet_comparison(
        &mut self,
        test: &str,
        [left, right]: [Node<'a>; 2],
        span: Span,
    ) -> Checked<Node<'a>> {
        let ((save_left, left), (save_right, right)) =
            (self.once(self.testable(left)?), self.once(self.testable(right)?));
        let mut compare = |operator, left, right| self.binary(operator, left, right, span);
        let (first, second) = match test {
            "isgreater" => (compare(Binary::Greater, left, right)?, None),
            "isgreaterequal" => (compare(Binary::GreaterEqual, left, right)?, None),
            "isless" => (compare(Binary::Less, left, right)?, None),
            "islessequal" => (compare(Binary::LessEqual, left, right)?, None),
            "islessgreater" => {
                (compare(Binary::Less, left, right)?, Some(compare(Binary::Greater, left, right)?))
            }
            _ => (
                compare(Binary::NotEqual, left, left)?,
                Some(compare(Binary::NotEqual, right, right)?),
            ),
        };
        let result = second.map_or(Ok(first), |second| compare(Binary::Or, first, second))?;
        Ok(self.sequence(&[save_left, save_right], result))
    }

    /// `add_overflow`, `umull_overflow`, `sub_overflow_p` and their kin.
    fn overflow(
        &mut self,
        name: &str,
        arguments: Arguments<'_, 'a>,
        span: Span,
    ) -> Checked<Option<Node<'a>>> {
        let operators =
            [("add", Binary::Add), ("sub", Binary::Subtract), ("mul", Binary::Multiply)];
        let plain = &name["__builtin_".len()..];
        let found = operators
            .into_iter()
            .find_map(|(word, operator)| Some((plain.split_once(word)?, operator)));
        let Some(((sign, rest), operator)) = found else { return Ok(None) };
        let [mut left, mut right, mut target] = self.fixed(name, arguments, span)?;
        if !sign.is_empty() {
            let ty = Type::integer(match (sign == "s", rest.split('_').next()) {
                (true, Some("ll")) => Integer::LongLong,
                (true, Some("l")) => Integer::Long,
                (true, _) => Integer::Int,
                (false, Some("ll")) => Integer::UnsignedLongLong,
                (false, Some("l")) => Integer::UnsignedLong,
                (false, _) => Integer::UnsignedInt,
            })
            .on(self.target());
            (left, right) =
                (self.convert_as_assigned(left, ty)?, self.convert_as_assigned(right, ty)?);
            target = self.convert_as_assigned(target, ty.pointer(self.arena, self.target()))?;
        }
        let result = if rest.ends_with("_p") { Some(target.ty) } else { target.ty.pointee() };
        if ![Some(left.ty), Some(right.ty), result]
            .iter()
            .all(|ty| ty.is_some_and(Type::is_integer))
        {
            return error(
                span,
                format!("`{name}` needs two integers, and a place for an integer result"),
            );
        }
        Ok(Some(self.primitive(
            Primitive::Overflows(operator),
            &[left, right, target],
            Type::BOOL,
            span,
        )))
    }
}
