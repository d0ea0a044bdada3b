//! The arithmetic of `#if`.

use gillie_gil::Span;

use crate::Punctuator::{self, *};
use crate::item::{Fallible, Item, refuse};
use crate::literal::{self, Encoding};
use crate::{Dialect, TokenKind, limits};

/// An `intmax_t` or a `uintmax_t`.
#[derive(Clone, Copy)]
struct Number {
    bits: u64,
    unsigned: bool,
}

impl Number {
    fn truth(holds: bool) -> Number {
        Number { bits: holds.into(), unsigned: false }
    }

    fn value(self, unsigned: bool) -> i128 {
        if unsigned { self.bits.into() } else { (self.bits as i64).into() }
    }
}

/// Whether a condition, with its macros expanded, is other than 0.
pub(crate) fn holds(items: &[Item], directive: Span, dialect: Dialect) -> Fallible<bool> {
    let mut reader = Reader { items, last: directive, depth: 0, dialect };
    let value = reader.expression(0, true)?;
    match reader.items.first() {
        Some(extra) => refuse(extra.span, format!("expected an operator before `{}`", extra.kind)),
        None => Ok(value.bits != 0),
    }
}

struct Reader<'a> {
    items: &'a [Item],
    /// The place of the last token read.
    last: Span,
    depth: usize,
    dialect: Dialect,
}

const UNARY_PRECEDENCE: u8 = 12;

fn precedence(operator: Punctuator) -> Option<u8> {
    Some(match operator {
        Comma => 0,
        Question => 1,
        OrOr => 2,
        AndAnd => 3,
        Bar => 4,
        Caret => 5,
        Ampersand => 6,
        EqualEqual | NotEqual => 7,
        Less | LessEqual | Greater | GreaterEqual => 8,
        ShiftLeft | ShiftRight => 9,
        Plus | Minus => 10,
        Star | Slash | Percent => 11,
        _ => return None,
    })
}

impl Reader<'_> {
    fn next(&mut self) -> Option<TokenKind> {
        let item = self.items.split_off_first()?;
        self.last = item.span;
        Some(item.kind)
    }

    fn expect(&mut self, wanted: Punctuator) -> Fallible<()> {
        if self.next() == Some(TokenKind::Punctuator(wanted)) {
            return Ok(());
        }
        refuse(self.last, format!("expected `{}` in this condition", wanted.spelling()))
    }

    /// Operators of at least a precedence. Where not `evaluated`, dividing by zero is no error.
    fn expression(&mut self, least: u8, evaluated: bool) -> Fallible<Number> {
        self.depth += 1;
        if self.depth > limits::NESTING {
            let limit = limits::NESTING;
            return refuse(
                self.last,
                format!("this condition is over the nesting limit of {limit}"),
            );
        }
        let mut left = self.operand(evaluated)?;
        while let Some(&Item { kind: TokenKind::Punctuator(operator), span, .. }) =
            self.items.first()
            && let Some(level) = precedence(operator).filter(|&level| level >= least)
        {
            self.next();
            let left_holds = left.bits != 0;
            if operator == Question {
                let then = self.expression(0, evaluated && left_holds)?;
                self.expect(Colon)?;
                let otherwise = self.expression(level, evaluated && !left_holds)?;
                let bits = if left_holds { then.bits } else { otherwise.bits };
                left = Number { bits, unsigned: then.unsigned || otherwise.unsigned };
                continue;
            }
            let decided = matches!((operator, left_holds), (AndAnd, false) | (OrOr, true));
            let right = self.expression(level + 1, evaluated && !decided)?;
            if evaluated && matches!(operator, Slash | Percent) && right.bits == 0 {
                return refuse(span, "this condition divides by zero");
            }
            left = apply(operator, left, right);
        }
        self.depth -= 1;
        Ok(left)
    }

    fn operand(&mut self, evaluated: bool) -> Fallible<Number> {
        let number = match self.next() {
            Some(TokenKind::Identifier(name))
                if self.items.first().is_some_and(|next| next.is(OpenParen)) =>
            {
                Err(format!("`{name}` is not a function-like macro"))
            }
            Some(TokenKind::Identifier(_)) => Ok(Number::truth(false)),
            Some(TokenKind::Number(text)) if literal::is_floating(text.as_str()) => {
                Err("the preprocessor computes only with integers".into())
            }
            Some(TokenKind::Number(text)) => {
                literal::integer(text.as_str()).map(|integer| Number {
                    bits: integer.value,
                    unsigned: integer.unsigned || integer.value >> 63 == 1,
                })
            }
            Some(TokenKind::Character(text))
                if let Some(byte) = literal::unsigned_byte(text.as_str(), self.dialect) =>
            {
                Ok(Number { bits: byte.into(), unsigned: true })
            }
            Some(TokenKind::Character(text)) => literal::character(text.as_str()).map(|value| {
                let encoding = Encoding::of(text.as_str());
                Number {
                    bits: value as u64,
                    unsigned: matches!(encoding, Encoding::Utf16 | Encoding::Utf32),
                }
            }),
            Some(TokenKind::Punctuator(OpenParen)) => {
                let inner = self.expression(0, evaluated)?;
                self.expect(CloseParen)?;
                Ok(inner)
            }
            Some(TokenKind::Punctuator(operator @ (Plus | Minus | Tilde | Bang))) => {
                let operand = self.expression(UNARY_PRECEDENCE, evaluated)?;
                Ok(match operator {
                    Minus => Number { bits: operand.bits.wrapping_neg(), ..operand },
                    Tilde => Number { bits: !operand.bits, ..operand },
                    Bang => Number::truth(operand.bits == 0),
                    _ => operand,
                })
            }
            Some(other) => Err(format!("expected a number in this condition, but found `{other}`")),
            None => Err("this condition ends where a number should follow".into()),
        };
        number.or_else(|message| refuse(self.last, message))
    }
}

fn apply(operator: Punctuator, left: Number, right: Number) -> Number {
    let unsigned = left.unsigned || right.unsigned;
    let (a, b) = (left.value(unsigned), right.value(unsigned));
    let number = |value: i128| Number { bits: value as u64, unsigned };
    match operator {
        Plus => number(a + b),
        Minus => number(a - b),
        Star => number(a.wrapping_mul(b)),
        Slash => number(a.checked_div(b).unwrap_or(0)),
        Percent => number(a.checked_rem(b).unwrap_or(0)),
        Ampersand => number(a & b),
        Bar => number(a | b),
        Caret => number(a ^ b),
        ShiftLeft => shift(left, right.value(right.unsigned)),
        ShiftRight => shift(left, -right.value(right.unsigned)),
        Less => Number::truth(a < b),
        LessEqual => Number::truth(a <= b),
        Greater => Number::truth(a > b),
        GreaterEqual => Number::truth(a >= b),
        EqualEqual => Number::truth(a == b),
        NotEqual => Number::truth(a != b),
        AndAnd => Number::truth(a != 0 && b != 0),
        OrOr => Number::truth(a != 0 || b != 0),
        _ => right,
    }
}

/// Shifts left, or right by a negative count.
fn shift(number: Number, count: i128) -> Number {
    let (value, distance) = (number.value(number.unsigned), count.abs().min(64));
    Number {
        bits: (if count < 0 { value >> distance } else { value << distance }) as u64,
        ..number
    }
}
