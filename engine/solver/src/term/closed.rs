//! Decides a quantifier with no symbol in it, as in Cooper's elimination.
//!
//! If its variable is only compared with other terms, the body changes its truth only where a
//! comparison does. So a model is checked at a few points, however long its lists are.

use super::{Linear, Memo, Op, Term};

const MOST_POINTS: usize = 96;

/// Whether the body holds for every value of the variable at this depth, if that can be said without
/// a quantifier.
pub(super) fn eliminated(depth: u32, body: &Term) -> Option<Term> {
    let body = by_cases(body, &mut Memo::default());
    let (variable, mut points, mut is_plain) = (Term::bound(depth), vec![Term::Int(0)], true);
    Term::visit([&body], |part| {
        let Some(turns) = turning_points(&variable, part) else {
            is_plain &= *part != variable && !matches!(part.op(), Op::Forall(_));
            return is_plain && part.has_bound();
        };
        points.extend(turns);
        false
    });
    points.sort();
    points.dedup();
    (is_plain && points.len() <= MOST_POINTS)
        .then(|| Term::all(points.iter().map(|point| body.instantiate(depth, point))))
}

/// The term with each element at a quantified index as a choice.
fn by_cases(term: &Term, memo: &mut Memo) -> Term {
    if !term.has_bound() {
        return term.clone();
    }
    memo.remember(term, |memo| {
        let term = term.map_args(|part| by_cases(part, memo));
        match (term.op(), term.args()) {
            (Op::Nth, [list, index]) if let Some(cases) = list.nth_by_cases(index) => {
                by_cases(&cases, memo)
            }
            _ => term,
        }
    })
}

/// The values of the variable on both sides of each cut, if this compares it with something else.
fn turning_points(variable: &Term, comparison: &Term) -> Option<Vec<Term>> {
    let (subject, set) = comparison.as_within()?;
    let mut parts = Linear::of(subject).parts.into_iter();
    let (_, sign) = parts.find(|(atom, by)| atom == variable && by.abs().is(1))?;
    let rest = subject.sub(&variable.scaled(&sign));
    if rest.find(|part| part == variable || matches!(part.op(), Op::Forall(_))).is_some() {
        return None;
    }
    let sides = set.cuts.iter().flat_map(|cut| [cut.plus(-1), cut.clone()]);
    Some(sides.map(|value| Term::number(value).sub(&rest).scaled(&sign)).collect())
}
