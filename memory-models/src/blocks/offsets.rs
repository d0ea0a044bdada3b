//! What can be told of offsets from their look, with no solver.

use gillie_engine::{Context, Term};

pub(super) const ZERO: Term = Term::Int(0);

/// Positions below this can be added and subtracted in 64 bits. Others are treated as symbolic.
pub(super) const FAR: i64 = 1 << 61;

#[inline]
pub(super) fn near(position: &Term) -> Option<i64> {
    match position {
        Term::Int(position) if -FAR < *position && *position < FAR => Some(*position),
        _ => None,
    }
}

/// `to - from`, if that is a small constant.
pub(super) fn distance(from: &Term, to: &Term) -> Option<i64> {
    near(&to.sub(from))
}

pub(super) fn plainly_ordered(low: &Term, high: &Term) -> bool {
    low == high || high.sub(low).as_i128().is_some_and(|gap| gap >= 0)
}

/// Whether a term is known to be a multiple of `unit`.
pub(super) fn is_multiple(cx: &mut Context, term: &Term, unit: i64) -> bool {
    let stride = Stride::of(term);
    if stride.step % unit == 0 {
        return stride.first % unit == 0;
    }
    cx.proves(&term.rem(&Term::Int(unit)).equals(&ZERO))
}

/// The integers that leave `first` when divided by `step`.
#[derive(Clone, Copy)]
pub(super) struct Stride {
    pub step: i64,
    pub first: i64,
}

impl Stride {
    pub(super) fn of(term: &Term) -> Stride {
        /// A multiple of every scalar's size, for a constant.
        const COMMON: u128 = 720_720;
        let (step, first) = match term.as_i128() {
            Some(value) => (COMMON, value.rem_euclid(COMMON as i128) as u128),
            None => term.congruence(),
        };
        let step = if step < 1 << 32 { step.max(1) } else { 1 << step.trailing_zeros().min(32) };
        Stride { step: step as i64, first: (first % step) as i64 }
    }

    /// The least of them that is at least `bound`.
    pub(super) fn ceiling(self, bound: i64) -> i64 {
        bound + (self.first - bound).rem_euclid(self.step)
    }

    /// Whether one of them is from `low` to `high`.
    pub(super) fn meets(self, low: i64, high: i64) -> bool {
        self.ceiling(low) <= high
    }
}

/// The least and greatest values that a position can have where it matters.
#[derive(Clone, Copy)]
pub(super) struct Window {
    pub low: i64,
    pub high: i64,
}

impl Window {
    /// Stands for no bound, and lies beyond every cell.
    const OPEN: i64 = 2 * FAR + 64;
    pub(super) const ANY: Window = Window { low: -Window::OPEN, high: Window::OPEN };

    pub(super) fn of(cx: &mut Context, term: &Term) -> Window {
        let (low, high) = cx.range(term);
        let bound = |bound: Option<i128>| bound.filter(|bound| bound.unsigned_abs() < FAR as u128);
        Window {
            low: bound(low).map_or(-Window::OPEN, |low| low as i64),
            high: bound(high).map_or(Window::OPEN, |high| high as i64),
        }
    }

    /// The positions at which `width` bytes lie between `start` and `end`.
    pub(super) fn between(cx: &mut Context, start: &Term, end: &Term, width: i64) -> Window {
        let last = end.sub(&Term::Int(width));
        Window { low: Window::of(cx, start).low, high: Window::of(cx, &last).high }
    }

    pub(super) fn meet(self, other: Window) -> Window {
        Window { low: self.low.max(other.low), high: self.high.min(other.high) }
    }
}
