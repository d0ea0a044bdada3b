//! The values of integer, character and string literals. Errors are messages with no place.

use std::iter::Peekable;
use std::str::Chars;

use crate::Dialect;

/// An integer constant, before it is given a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Integer {
    pub value: u64,
    pub decimal: bool,
    /// Whether it has the suffix `u`.
    pub unsigned: bool,
    /// How many `l` its suffix has.
    pub longs: u8,
}

/// Whether a preprocessing number is spelled as a floating constant.
pub fn is_floating(spelling: &str) -> bool {
    let hexadecimal = spelling.starts_with("0x") || spelling.starts_with("0X");
    spelling.contains(if hexadecimal { ['.', 'p', 'P'] } else { ['.', 'e', 'E'] })
}

pub fn integer(spelling: &str) -> Result<Integer, String> {
    if spelling.contains('\'') {
        return integer(&spelling.replace('\'', ""));
    }
    let (radix, rest) = match spelling.as_bytes() {
        [b'0', b'x' | b'X', ..] => (16, &spelling[2..]),
        [b'0', b'b' | b'B', ..] => (2, &spelling[2..]),
        [b'0', ..] => (8, spelling),
        _ => (10, spelling),
    };
    let length = rest.find(|c: char| !c.is_digit(radix.max(10))).unwrap_or(rest.len());
    let (digits, suffix) = rest.split_at(length);
    let signed_suffix =
        suffix.strip_prefix(['u', 'U']).or(suffix.strip_suffix(['u', 'U'])).unwrap_or(suffix);
    let longs = match signed_suffix {
        _ if digits.is_empty() => return Err(format!("`{spelling}` has no digits")),
        "" => 0,
        "l" | "L" => 1,
        "ll" | "LL" => 2,
        _ => return Err(format!("`{suffix}` is not a suffix of an integer")),
    };
    if let Some(digit) = digits.chars().find(|c| !c.is_digit(radix)) {
        return Err(format!("`{spelling}` is in base {radix}, which has no digit {digit}"));
    }
    let value = u64::from_str_radix(digits, radix)
        .map_err(|_| format!("`{spelling}` is too large for any integer type"))?;
    Ok(Integer { value, decimal: radix == 10, unsigned: signed_suffix != suffix, longs })
}

/// What the prefix of a character or string literal asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// No prefix, or `u8`: `char`.
    Narrow,
    /// `u`: `unsigned short`.
    Utf16,
    /// `U`: `unsigned int`.
    Utf32,
    /// `L`: `int`.
    Wide,
}

impl Encoding {
    pub fn of(spelling: &str) -> Encoding {
        match spelling.as_bytes() {
            [b'L', ..] => Encoding::Wide,
            [b'U', ..] => Encoding::Utf32,
            [b'u', b'"' | b'\'', ..] => Encoding::Utf16,
            _ => Encoding::Narrow,
        }
    }

    fn greatest_unit(self) -> u32 {
        match self {
            Encoding::Narrow => 0xff,
            Encoding::Utf16 => 0xffff,
            Encoding::Utf32 | Encoding::Wide => u32::MAX,
        }
    }

    fn encode(self, character: char, units: &mut Vec<u32>) {
        match self {
            Encoding::Narrow => {
                units.extend(character.encode_utf8(&mut [0; 4]).bytes().map(u32::from));
            }
            Encoding::Utf16 => {
                units.extend(character.encode_utf16(&mut [0; 2]).iter().map(|&u| u32::from(u)));
            }
            Encoding::Utf32 | Encoding::Wide => units.push(character.into()),
        }
    }
}

/// The code units between the quotes, with no terminator.
///
/// The encoding is given apart because a string takes that of a prefixed neighbour.
pub fn units(spelling: &str, encoding: Encoding) -> Result<Vec<u32>, String> {
    let inside = spelling.find(['"', '\'']).and_then(|at| spelling.get(at + 1..spelling.len() - 1));
    let mut characters = inside.unwrap_or_default().chars().peekable();
    let mut units = Vec::new();
    while let Some(character) = characters.next() {
        if character == '\\' {
            escape(&mut characters, encoding, &mut units)?;
        } else {
            encoding.encode(character, &mut units);
        }
    }
    Ok(units)
}

fn escape(
    characters: &mut Peekable<Chars<'_>>,
    encoding: Encoding,
    units: &mut Vec<u32>,
) -> Result<(), String> {
    if characters.peek().is_some_and(|c| c.is_digit(8)) {
        units.push(digits(characters, 8, 3).0 & encoding.greatest_unit());
        return Ok(());
    }
    match characters.next().unwrap_or('\\') {
        'x' => match digits(characters, 16, usize::MAX) {
            (_, 0) => return Err("`\\x` needs hexadecimal digits after it".into()),
            (value, _) => units.push(value & encoding.greatest_unit()),
        },
        letter @ ('u' | 'U') => {
            let wanted = if letter == 'u' { 4 } else { 8 };
            let (value, count) = digits(characters, 16, wanted);
            let character = char::from_u32(value).filter(|_| count == wanted).ok_or_else(|| {
                format!("`\\{letter}` needs {wanted} hexadecimal digits that name a character")
            })?;
            encoding.encode(character, units);
        }
        'a' => units.push(7),
        'b' => units.push(8),
        't' => units.push(9),
        'n' => units.push(10),
        'v' => units.push(11),
        'f' => units.push(12),
        'r' => units.push(13),
        'e' | 'E' => units.push(27),
        other => encoding.encode(other, units),
    }
    Ok(())
}

/// The low bits of the number that at most `most` digits spell, and how many there were.
fn digits(characters: &mut Peekable<Chars<'_>>, radix: u32, most: usize) -> (u32, usize) {
    let (mut value, mut count) = (0u32, 0);
    while count < most
        && let Some(digit) = characters.peek().and_then(|c| c.to_digit(radix))
    {
        characters.next();
        value = value.wrapping_mul(radix).wrapping_add(digit);
        count += 1;
    }
    (value, count)
}

/// The value of a character constant, as gcc gives it where `char` is signed.
pub fn character(spelling: &str) -> Result<i64, String> {
    let encoding = Encoding::of(spelling);
    Ok(match (encoding, &units(spelling, encoding)?[..]) {
        (_, []) => return Err("a character constant cannot be empty".into()),
        (Encoding::Narrow, &[byte]) => (byte as i8).into(),
        (Encoding::Narrow, bytes) => {
            (bytes.iter().fold(0, |high, byte| high << 8 | byte) as i32).into()
        }
        (Encoding::Wide, &[.., last]) => (last as i32).into(),
        (_, &[.., last]) => last.into(),
    })
}

/// The value of a character constant that is one unsigned byte: `u8'a'`, or `'a'` in such a dialect.
pub fn unsigned_byte(spelling: &str, dialect: Dialect) -> Option<u8> {
    let is_unsigned =
        spelling.starts_with("u8") || (dialect.unsigned_char && spelling.starts_with('\''));
    match units(spelling, Encoding::Narrow).ok()?[..] {
        [byte] if is_unsigned => u8::try_from(byte).ok(),
        _ => None,
    }
}
