//! Rules of C that are about types, so that the bounds of a block do not catch them.

use gillie_engine::{Context, Fault, Sentence, Step, Term, sentence};
use gillie_gil::{Kind, Type};

use super::Blocks;
use super::faults::number;
use super::offsets::ZERO;
use super::scalar::{BYTE, Stored};

/// Linux's usual limit on the stack.
const STACK_BYTES: i128 = 8 << 20;

/// An index must be inside its array. A null length is that of an array that may run on.
#[inline]
pub(super) fn subscript(cx: &mut Context, index: &Term, length: &Term, name: &Term) -> Step<()> {
    match (index, length) {
        (Term::Int(0..), Term::Null) => return Ok(()),
        (Term::Int(index), Term::Int(length)) if (0..*length).contains(index) => return Ok(()),
        _ => {}
    }
    let index = cx.typed(index, Type::Int)?;
    let length = (*length != Term::Null).then(|| cx.typed(length, Type::Int)).transpose()?;
    let is_before_end = length.as_ref().map_or(Term::Bool(true), |length| index.less(length));
    cx.require(&ZERO.less_equal(&index).and(&is_before_end), || {
        let array = match name.as_str() {
            Some(name) if !name.is_empty() => format!(" of the array `{name}`"),
            _ => " of an inner array".to_owned(),
        };
        let mut words =
            [sentence!["this uses index "].0, number(&index).0, sentence![array].0].concat();
        words.extend(match &length {
            Some(Term::Int(1)) => sentence![", which has 1 element"].0,
            Some(length) => {
                [sentence![", which has "].0, number(length).0, sentence![" elements"].0].concat()
            }
            None => Vec::new(),
        });
        Fault::new(Kind::OutOfBounds, Sentence(words))
    })
}

/// Warns of a local that cannot fit on a usual stack, whatever the inputs.
pub(super) fn stack_size(cx: &mut Context, size: &Term) {
    let least = size.as_i128().or_else(|| cx.range(size).0);
    if least.is_some_and(|least| least > STACK_BYTES) {
        cx.warn(
            Kind::LargeFrame,
            "this takes more than 8 MB of the stack, which is all that Linux usually gives",
        );
    }
}

impl Blocks {
    /// Reads a `_Bool`, whose byte must be 0 or 1 if it is set.
    #[inline]
    pub(super) fn load_bool(&mut self, cx: &mut Context, pointer: &Term) -> Step<Term> {
        let value =
            self.load(cx, if self.drawn.is_empty() { BYTE } else { Stored::BOOL }, pointer)?;
        if matches!(value, Term::Int(0 | 1) | Term::Uninit) {
            return Ok(value);
        }
        let (byte, unset) = value.as_partial().unwrap_or((value.clone(), ZERO));
        let is_valid = byte.less_equal(&Term::Int(1)).or(&unset.equals(&ZERO).not());
        if cx.has_all_memory() || is_valid.is_concrete() {
            cx.require(&is_valid, || {
                let words = [sentence!["this reads a `_Bool` that holds "].0, number(&byte).0];
                Fault::new(Kind::UndefinedBehaviour, Sentence(words.concat()))
            })?;
        }
        Ok(value)
    }
}
