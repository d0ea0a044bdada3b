//! Strings of any length, for proofs.
//!
//! Bytes that are held as a list are searched all at once. The position of the first match is a new
//! symbol, of which the path assumes just what defines it. The library skips to there, and goes on
//! byte by byte, so every fault is that of an ordinary read.

use gillie_engine::{Context, Step, Term, sentence};
use gillie_gil::{Domain, Kind, Type};

use super::Blocks;
use super::contents::Ground;
use super::faults::{Access, Use, misuse};
use super::offsets::{Window, ZERO};
use super::scalar::{BYTE, CHAR, Stored, integers, width};

/// How many lists and single bytes one string may be made of.
const MOST_PARTS: usize = 1 << 12;

/// Bytes as a list of one of the two types of character.
struct Run {
    bytes: Term,
    ty: Stored,
}

impl Run {
    /// The form in which the library passes it on.
    fn packed(self) -> Term {
        Term::list(vec![self.bytes, Term::Bool(self.ty == CHAR)])
    }

    fn unpacked(packed: &Term) -> Step<Run> {
        match packed.as_items().as_deref() {
            Some([bytes, Term::Bool(is_signed)]) => {
                Ok(Run { bytes: bytes.clone(), ty: if *is_signed { CHAR } else { BYTE } })
            }
            _ => Err(misuse("this needs what `listed` gave").into()),
        }
    }

    fn at(&self, index: &Term) -> Term {
        self.bytes.nth(index).cast(Type::Int)
    }

    /// The first position of a byte that is one of these, or else the length.
    fn position(&self, cx: &mut Context, stops: &[Term]) -> Step<Term> {
        let stops: Vec<Term> = stops.iter().map(|it| it.wrap(integers(self.ty))).collect();
        let is_stop =
            |index: &Term| Term::any(stops.iter().map(|stop| self.at(index).equals(stop)));
        first(cx, &self.bytes.len(), is_stop)
    }
}

/// That something holds at every position below `end`.
fn below(end: &Term, holds: impl Fn(&Term) -> Term) -> Term {
    let index = Term::bound(Term::OUTERMOST);
    let is_inside = ZERO.less_equal(&index).and(&index.less(end));
    Term::forall(Term::OUTERMOST, &is_inside.implies(&holds(&index)))
}

/// The first position below `length` at which something is so, or else `length`.
fn first(cx: &mut Context, length: &Term, is_so: impl Fn(&Term) -> Term) -> Step<Term> {
    let length = cx.simplify(length);
    let is_first = |at: &Term| {
        let is_inside = ZERO.less_equal(at).and(&at.less_equal(&length));
        Term::all([is_inside, at.equals(&length).or(&is_so(at)), below(at, |it| is_so(it).not())])
    };
    // Most strings end with their list, and then need no symbol.
    let mut likely = [length.sub(&Term::Int(1)), length.clone()].into_iter();
    if let Some(found) = likely.find(|at| cx.proves(&is_first(at))) {
        return Ok(found);
    }
    let found = cx.fresh(Domain::Of(Type::Int));
    cx.assume(&is_first(&found))?;
    Ok(found)
}

impl Blocks {
    /// The bytes from a pointer on that are held as one list, up to `most`. There may be none, but the
    /// first byte must be held.
    fn run_at(&mut self, cx: &mut Context, pointer: &Term, most: Option<&Term>) -> Step<Run> {
        let pointer = cx.typed(pointer, Type::Pointer)?;
        let place =
            self.locate(cx, &Access { purpose: Use::Load(BYTE), pointer, length: Term::Int(1) })?;
        let none = Run { bytes: Term::list(Vec::new()), ty: BYTE };
        let [index] = *place.range.parts else { return Ok(none) };
        let part = &self.table.located(&place.key).parts[index];
        let [from, end] = [&place.range.start, &part.end].map(|it| cx.simplify(&part.position(it)));
        let reach = Window::between(cx, &from, &end, 0);
        let has_cells = part.contents.cells.last_in(reach.low, reach.high).is_some();
        let array = match &part.contents.ground {
            Ground::Array(array) if width(array.element) == 1 && !has_cells => array,
            _ => return Ok(none),
        };
        let held = end.sub(&from);
        let count = match most {
            Some(most) if cx.proves(&most.less_equal(&held)) => most.clone(),
            Some(most) if !cx.proves(&held.less_equal(most)) => most.less(&held).ite(most, &held),
            _ => held,
        };
        Ok(Run { bytes: cx.simplify(&array.slice(&from, &count)), ty: array.element })
    }

    /// `listed(p, most)`: a value that stands for the bytes that [`Blocks::run_at`] gives.
    pub(super) fn listed(&mut self, cx: &mut Context, pointer: &Term, most: &Term) -> Step<Term> {
        let most = cx.typed(most, Type::Int)?;
        cx.require(&ZERO.less_equal(&most), || misuse("this needs a length that is not negative"))?;
        self.run_at(cx, pointer, Some(&most)).map(Run::packed)
    }

    /// How many characters come before the terminator.
    pub(super) fn measure(&mut self, cx: &mut Context, ty: Stored, start: &Term) -> Step<Term> {
        let (start, mut length) = (cx.typed(start, Type::Pointer)?, ZERO);
        for _ in 0..MOST_PARTS {
            let run = self.run_at(cx, &start.pointer_add(&length), None)?;
            let skipped = run.position(cx, &[ZERO])?;
            let is_inside = skipped.less(&run.bytes.len());
            length = length.add(&skipped);
            if cx.proves(&is_inside) {
                return Ok(length);
            }
            if skipped != ZERO && !cx.allows(&is_inside) {
                continue;
            }
            let byte = self.load(cx, ty, &start.pointer_add(&length))?;
            let byte = cx.initialised(&byte)?;
            if cx.branch(&byte.equals(&ZERO))? {
                return Ok(length);
            }
            length = length.add(&Term::Int(1));
        }
        cx.fail(
            Kind::Bound,
            sentence![format!("this string has more than {MOST_PARTS} parts, which is the limit")],
        )
    }
}

/// That none of these characters is a terminator.
pub(super) fn has_no_zero(characters: &Term) -> Term {
    below(&characters.len(), |index| characters.nth(index).cast(Type::Int).equals(&ZERO).not())
}

/// `position(run, a, b)`: where the first byte of a run is that is `a` or `b`, or else its length.
pub(super) fn position(cx: &mut Context, arguments: &[Term]) -> Step<Term> {
    let stops = [cx.typed(&arguments[1], Type::Int)?, cx.typed(&arguments[2], Type::Int)?];
    Run::unpacked(&arguments[0])?.position(cx, &stops)
}

/// `mismatch(a, b, is_text)`: where two runs first differ or one ends. Text also ends at a zero.
pub(super) fn mismatch(cx: &mut Context, arguments: &[Term]) -> Step<Term> {
    let (ours, theirs) = (Run::unpacked(&arguments[0])?, Run::unpacked(&arguments[1])?);
    let is_text = cx.typed(&arguments[2], Type::Int)?.equals(&ZERO).not();
    let [length, other] = [&ours, &theirs].map(|run| run.bytes.len());
    let differs = |index: &Term| {
        let (byte, other) = (ours.at(index), theirs.at(index));
        let other = if ours.ty == theirs.ty { other } else { other.wrap(integers(ours.ty)) };
        byte.equals(&other).not().or(&is_text.and(&byte.equals(&ZERO)))
    };
    first(cx, &other.less(&length).ite(&other, &length), differs)
}
