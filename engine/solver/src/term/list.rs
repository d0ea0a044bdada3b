//! Lists. `nth` outside a list gives null, and `take` and `drop` hold their count to its length.

use std::borrow::Cow;

use gillie_gil::Type;

use super::{Linear, Op, Term, deeper};
use crate::numbers::Number;

/// A longer repetition is not written out.
const LONGEST_WRITTEN_REPETITION: i128 = 1024;

impl Term {
    pub fn list(items: Vec<Term>) -> Term {
        Term::from_parts(Op::List, items.into())
    }

    pub(crate) fn sequence(&self) -> Cow<'_, Term> {
        self.as_sort(Type::List)
    }

    /// The items, if their number is known.
    pub fn as_items(&self) -> Option<Vec<Term>> {
        (*self.op() == Op::List).then(|| self.args().to_vec())
    }

    /// The non-empty pieces whose concatenation a list is.
    pub(crate) fn segments(&self) -> &[Term] {
        match self.op() {
            Op::Concat => self.args(),
            Op::List if self.arity() == 0 => &[],
            _ => std::slice::from_ref(self),
        }
    }

    /// This element, and then the list.
    pub fn cons(&self, list: &Term) -> Term {
        Term::list(vec![self.clone()]).concat(list)
    }

    pub fn concat(&self, other: &Term) -> Term {
        Term::concat_all([self.clone(), other.clone()])
    }

    pub(crate) fn concat_all(lists: impl IntoIterator<Item = Term>) -> Term {
        let mut joined: Vec<Term> = Vec::new();
        for list in lists {
            for segment in list.sequence().segments() {
                let mut next = segment.clone();
                while let Some(fused) = joined.last().and_then(|last| last.fuse(&next)) {
                    joined.pop();
                    next = fused;
                }
                joined.extend_from_slice(next.segments());
            }
        }
        match &joined[..] {
            [] => Term::list(joined),
            [only] => only.clone(),
            _ => Term::from_parts(Op::Concat, joined.into()),
        }
    }

    /// Two neighbouring segments as one.
    fn fuse(&self, next: &Term) -> Option<Term> {
        let (left, right) = (|| self.args(), || next.args());
        match (self.op(), next.op()) {
            (Op::List, Op::List) => Some(self.joined(next)),
            (Op::Take, Op::Drop) if left() == right() => Some(left()[0].clone()),
            (Op::Repeat, Op::Repeat) if left()[0] == right()[0] => {
                Some(Term::repeat(&left()[0], &self.len().add(&next.len())))
            }
            _ => None,
        }
    }

    /// So many copies of an element; none if the count is negative.
    pub fn repeat(element: &Term, count: &Term) -> Term {
        let count = count.integer();
        match count.as_i128() {
            _ if count.interval().high <= 0 => Term::list(Vec::new()),
            Some(count @ ..=LONGEST_WRITTEN_REPETITION) => {
                Term::list(vec![element.clone(); count as usize])
            }
            _ => Term::raw(Op::Repeat, [element.clone(), count.into_owned()]),
        }
    }

    pub(crate) fn at_least_zero(&self) -> Term {
        self.less(&Term::Int(0)).ite(&Term::Int(0), self)
    }

    /// A count held to the range from 0 to `length`.
    pub(crate) fn held_to(&self, length: &Term) -> Term {
        length.less(self).ite(length, &self.at_least_zero())
    }

    /// Whether an index lies in a list of this length.
    pub(crate) fn is_index_below(&self, length: &Term) -> Term {
        Term::Int(0).less_equal(self).and(&self.less(length))
    }

    pub fn len(&self) -> Term {
        let list = self.sequence();
        if *list.op() == Op::List {
            return Term::Int(list.arity() as i64);
        }
        let args = list.args();
        let inner_length = || deeper(|| args[0].len());
        match list.op() {
            Op::Concat => {
                let mut sum = Linear::constant(Number::ZERO);
                args.iter().for_each(|segment| sum.add(&segment.len(), &Number::ONE));
                sum.build()
            }
            Op::Reverse | Op::Bag => inner_length(),
            Op::Repeat => args[1].at_least_zero(),
            Op::Take if list.is_modest() => args[1].held_to(&inner_length()),
            Op::Drop if list.is_modest() => {
                let whole = inner_length();
                whole.sub(&args[1].held_to(&whole))
            }
            _ => list
                .map_choice(&Term::len)
                .unwrap_or_else(|| Term::raw(Op::Length, [list.into_owned()])),
        }
    }

    pub fn rev(&self) -> Term {
        let list = self.sequence();
        match list.op() {
            Op::List => Term::list(list.args().iter().rev().cloned().collect()),
            Op::Concat => Term::concat_all(list.args().iter().rev().map(Term::rev)),
            Op::Reverse => list.args()[0].clone(),
            Op::Repeat => list.into_owned(),
            _ => Term::raw(Op::Reverse, [list.into_owned()]),
        }
    }

    /// How many items a list is stored as, where a part of unknown length counts as one.
    pub fn item_count(&self) -> usize {
        match self.op() {
            Op::List => self.arity(),
            Op::Concat => self.args().iter().map(Term::item_count).sum(),
            _ => 1,
        }
    }

    pub fn head(&self) -> Term {
        self.nth(&Term::Int(0))
    }

    pub fn tail(&self) -> Term {
        self.drop(&Term::Int(1))
    }

    pub fn nth(&self, index: &Term) -> Term {
        let (list, index) = (self.sequence(), index.integer());
        if index.interval().high < 0 {
            return Term::Null;
        }
        if *list.op() == Op::List && (index.is_concrete() || list.arity() == 0) {
            let position = index.as_i128().and_then(|index| usize::try_from(index).ok());
            return position
                .and_then(|position| list.item(position))
                .cloned()
                .unwrap_or(Term::Null);
        }
        let args = list.args();
        let simpler = match list.op() {
            Op::Repeat => {
                let inside = index.is_index_below(&args[1]).as_bool();
                inside.map(|inside| if inside { args[0].clone() } else { Term::Null })
            }
            Op::Concat => match list.locate(&index) {
                (0, _, false) => None,
                (passed, rest, true) => Some(args[passed].nth(&rest)),
                (passed, rest, false) => Some(Term::concat_all(args[passed..].to_vec()).nth(&rest)),
            },
            Op::Drop if index.interval().low >= 0 && args[1].interval().low >= 0 => {
                Some(deeper(|| args[0].nth(&index.add(&args[1]))))
            }
            Op::Take if index.less(&args[1]) == Term::Bool(true) => {
                Some(deeper(|| args[0].nth(&index)))
            }
            _ => None,
        };
        simpler.unwrap_or_else(|| Term::raw(Op::Nth, [list.into_owned(), index.into_owned()]))
    }

    /// An element as a choice among elements of the list's parts. `None` for a list with no parts.
    pub(crate) fn nth_by_cases(&self, index: &Term) -> Option<Term> {
        // `ite` would take an uninitialised element for a mask.
        let choose = |condition: Term, then: Term, otherwise: Term| match condition.literal() {
            (Term::Bool(_), _) => condition.ite(&then, &otherwise),
            _ if !then.is_partial() && !otherwise.is_partial() => condition.ite(&then, &otherwise),
            _ => Term::raw(Op::Ite, [condition, then, otherwise]),
        };
        let only_if = |condition: Term, element: Term| choose(condition, element, Term::Null);
        Some(match (self.op(), self.args()) {
            (Op::List, items) => {
                items.iter().enumerate().rfold(Term::Null, |later, (position, item)| {
                    choose(index.equals(&Term::Int(position as i64)), item.clone(), later)
                })
            }
            (Op::Concat, [first, rest @ ..]) => {
                let later = Term::concat_all(rest.to_vec()).nth(&index.sub(&first.len()));
                choose(index.less(&first.len()), first.nth(index), later)
            }
            (Op::Reverse, [list]) => list.nth(&list.len().sub(index).sub(&Term::Int(1))),
            (Op::Take, [list, count]) => only_if(index.less(count), list.nth(index)),
            (Op::Drop, [list, count]) => only_if(
                Term::Int(0).less_equal(index),
                list.nth(&index.add(&count.at_least_zero())),
            ),
            (Op::Repeat, [element, count]) => only_if(index.is_index_below(count), element.clone()),
            (Op::Ite, [test, then, otherwise]) => {
                choose(test.clone(), then.nth(index), otherwise.nth(index))
            }
            _ => return None,
        })
    }

    /// How many segments of a concatenation certainly lie before a position, what is left of the
    /// position, and whether it certainly falls before the end of the next segment.
    fn locate(&self, position: &Term) -> (usize, Term, bool) {
        let mut rest = position.clone();
        for (passed, segment) in self.args().iter().enumerate() {
            let length = segment.len();
            match rest.less(&length) {
                Term::Bool(false) => rest = rest.sub(&length),
                inside => return (passed, rest, inside == Term::Bool(true)),
            }
        }
        (self.args().len(), rest, false)
    }

    pub fn take(&self, count: &Term) -> Term {
        self.sequence().cut(&count.integer(), Op::Take)
    }

    pub fn drop(&self, count: &Term) -> Term {
        self.sequence().cut(&count.integer(), Op::Drop)
    }

    /// One side of the list, cut after `count` elements.
    fn cut(&self, count: &Term, side: Op) -> Term {
        let front = side == Op::Take;
        let whole_if = |whole: bool| if whole { self.clone() } else { Term::list(Vec::new()) };
        if count.interval().high <= 0 {
            return whole_if(!front);
        }
        if self.len().less_equal(count) == Term::Bool(true) {
            return whole_if(front);
        }
        if let (Op::List, Term::Int(count), false) = (self.op(), count, front) {
            return self.without_first(*count as usize);
        }
        let args = self.args();
        let is_natural = |count: &Term| count.interval().low >= 0;
        match (self.op(), count) {
            (Op::List, Term::Int(count)) => return Term::list(args[..*count as usize].to_vec()),
            (Op::Repeat, _) if front => {
                return Term::repeat(&args[0], &args[1].less(count).ite(&args[1], count));
            }
            (Op::Repeat, _) => return Term::repeat(&args[0], &args[1].sub(&count.at_least_zero())),
            (Op::Drop, _) if !front && is_natural(count) && is_natural(&args[1]) => {
                return args[0].drop(&args[1].add(count));
            }
            (Op::Take, _) if front && count.less_equal(&args[1]) == Term::Bool(true) => {
                return args[0].take(count);
            }
            (Op::Concat, _) => {
                let (passed, rest, inside) = self.locate(count);
                if passed > 0 || inside {
                    let end = if inside { passed + 1 } else { args.len() };
                    let middle = Term::concat_all(args[passed..end].to_vec()).cut(&rest, side);
                    return match front {
                        true => Term::concat_all(args[..passed].iter().cloned().chain([middle])),
                        false => Term::concat_all([middle].into_iter().chain(args[end..].to_vec())),
                    };
                }
            }
            _ => {}
        }
        Term::raw(side, [self.clone(), count.clone()])
    }

    /// Whether every element has the type.
    pub fn all_of_type(&self, wanted: Type) -> Term {
        let list = self.sequence();
        let args = list.args();
        match list.op() {
            Op::List => Term::all(args.iter().map(|item| item.has_type(wanted))),
            Op::Concat => Term::all(args.iter().map(|segment| segment.all_of_type(wanted))),
            Op::Reverse | Op::Bag => args[0].all_of_type(wanted),
            Op::Repeat => args[1].less_equal(&Term::Int(0)).or(&args[0].has_type(wanted)),
            _ => Term::raw(Op::AllOfType(wanted), [list.into_owned()]),
        }
    }
}
