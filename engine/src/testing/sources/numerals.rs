//! The decimal text of a number that was chosen by its value.
//!
//! `scanf` wraps an integer to its type, so one may have a shorter spelling than its own: `-1` for the
//! greatest `unsigned`. The length of a float's text is not worked out before its value is.

use gillie_gil::{FloatType, IntType, Type};
use gillie_solver::Term;

/// No integer of 64 bits takes more.
const LONGEST: u32 = 20;

/// The other number that is read as this one, unless the type is one that saturates.
fn alias(number: &Term, int: IntType) -> Option<Term> {
    let span = Term::int(1i128.checked_shl(int.bits.into())?);
    match (int.signed, int.bits) {
        (true, 64..) => None,
        (true, _) => Some(number.add(&span)),
        (false, _) => Some(number.sub(&span)),
    }
}

/// Whether a number can be written in so many bytes. One that `follows` a numeral needs a space
/// before it, or else a sign.
pub(super) fn fits(number: &Term, ty: Type, room: u32, follows: bool) -> Term {
    let Type::Machine(int) = ty else { return Term::Bool(room > u32::from(follows)) };
    let below = |digits: u32| match digits.min(LONGEST + 1) {
        0 => 0,
        digits => 10i128.pow(digits),
    };
    let (least, limit) =
        (-below(room.saturating_sub(1)), below(room.saturating_sub(follows.into())));
    if limit == 0 {
        return Term::Bool(false);
    }
    let within = |it: &Term| Term::int(least.min(-1)).less(it).and(&it.less(&Term::int(limit)));
    Term::any(std::iter::once(number.clone()).chain(alias(number, int)).map(|it| within(&it)))
}

/// The fewest bytes that a number can be written in. A float counts as its least.
pub(super) fn length(number: &Term, ty: Type, follows: bool) -> Term {
    let too_few = (0..=LONGEST + 1).map(|room| fits(number, ty, room, follows).not().bool_to_int());
    too_few.fold(Term::Int(0), |sum, one| sum.add(&one))
}

/// `next` is the byte that follows, which the text must not take for a part of itself.
pub(super) fn text(value: i128, ty: Type, is_terse: bool, next: Option<u8>) -> String {
    let (plain, scientific, is_finite) = match ty {
        Type::Float(FloatType::F32) => {
            let float = f32::from_bits(value as u32);
            (format!("{float}"), format!("{float:e}"), float.is_finite())
        }
        Type::Float(_) => {
            let float = f64::from_bits(value as u64);
            (format!("{float}"), format!("{float:e}"), float.is_finite())
        }
        _ => {
            let alias = ty.machine().and_then(|int| alias(&Term::int(value), int)?.as_i128());
            let others = alias.filter(|_| is_terse).map(|alias| alias.to_string());
            return [value.to_string()]
                .into_iter()
                .chain(others)
                .min_by_key(String::len)
                .unwrap_or_default();
        }
    };
    match next {
        Some(b'i' | b'I') if !is_finite => plain.to_lowercase().replace("inf", "infinity"),
        _ if !is_finite => plain.to_lowercase(),
        Some(b'.' | b'e' | b'E' | b'x' | b'X') => scientific,
        _ if plain.len() > scientific.len() + if is_terse { 0 } else { 4 } => scientific,
        _ if is_terse && plain.len() > 2 && plain.starts_with("0.") => plain[1..].into(),
        _ => plain,
    }
}

/// The bits of floats with short spellings, in the order in which they are preferred.
pub(super) fn round_floats(format: FloatType) -> impl Iterator<Item = Term> {
    let sizes =
        [1.0, 2.0, 5.0, 0.5, 10.0, 50.0, 100.0, 1e3, 1e6, 9e9, 1e19, 1e30, 0.01, 1e-9, 1e300];
    let floats = [0.0].into_iter().chain(sizes.into_iter().flat_map(|size: f64| [size, -size]));
    floats.map(move |float| match format {
        FloatType::F32 => Term::int((float as f32).to_bits().into()),
        _ => Term::int(float.to_bits().into()),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_length_is_that_of_the_terse_text() {
        for int in
            [8, 16, 32, 64].into_iter().flat_map(|it| [IntType::signed(it), IntType::unsigned(it)])
        {
            let near_powers = (0..20).flat_map(|power| [-1, 0].map(|off| 10i128.pow(power) + off));
            for value in near_powers.flat_map(|it| [it, -it]).map(|it| int.wrap_small(it)) {
                let ty = Type::Machine(int);
                let length = length(&Term::int(value), ty, false).as_i128().unwrap();
                assert_eq!(length, text(value, ty, true, None).len() as i128, "{value} of {int:?}");
            }
        }
    }
}
