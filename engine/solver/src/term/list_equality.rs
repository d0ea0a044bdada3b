//! Equations between lists.

use std::collections::VecDeque;

use gillie_gil::Type;

use super::{Op, Term};

#[derive(Clone, PartialEq)]
enum Piece {
    Item(Term),
    Segment(Term),
}

fn pieces(list: &Term) -> VecDeque<Piece> {
    let mut pieces = VecDeque::new();
    for segment in list.segments() {
        match segment.op() {
            Op::List => pieces.extend(segment.args().iter().cloned().map(Piece::Item)),
            _ => pieces.push_back(Piece::Segment(segment.clone())),
        }
    }
    pieces
}

fn join(pieces: VecDeque<Piece>) -> Term {
    let (mut lists, mut items) = (Vec::new(), Vec::new());
    for piece in pieces {
        match piece {
            Piece::Item(item) => items.push(item),
            Piece::Segment(segment) => {
                lists.extend([Term::list(std::mem::take(&mut items)), segment])
            }
        }
    }
    lists.push(Term::list(items));
    Term::concat_all(lists)
}

/// The condition under which two pieces at the same end are equal, if they have the same length.
fn match_pieces(left: Option<&Piece>, right: Option<&Piece>) -> Option<Term> {
    match (left?, right?) {
        (Piece::Item(a), Piece::Item(b)) => Some(a.equals(b)),
        (a, b) => (a == b).then_some(Term::Bool(true)),
    }
}

impl Term {
    pub(super) fn list_equals(&self, other: &Term) -> Term {
        if [self.op(), other.op()] == [&Op::List; 2] && self.arity() != other.arity() {
            return Term::Bool(false);
        }
        if let Some(same) = Term::bags_in([self, other]).as_ref().and_then(Term::is_same_bag) {
            return same;
        }
        let (mut left, mut right) = (pieces(self), pieces(other));
        let mut conditions = Vec::new();
        while let Some(condition) = match_pieces(left.front(), right.front()) {
            conditions.push(condition);
            left.pop_front();
            right.pop_front();
        }
        while let Some(condition) = match_pieces(left.back(), right.back()) {
            conditions.push(condition);
            left.pop_back();
            right.pop_back();
        }
        let (left, right) = (join(left), join(right));
        conditions.push(left.stripped_equation(&right));
        Term::all(conditions)
    }

    /// An equation between lists that have nothing in common at either end.
    fn stripped_equation(&self, other: &Term) -> Term {
        let (a, b) = (self.min(other), self.max(other));
        let same_length = a.len().equals(&b.len());
        if a.segments().is_empty() || b.segments().is_empty() || same_length == Term::Bool(false) {
            return same_length;
        }
        for (one, other) in [(a, b), (b, a)] {
            if other.holds_as_element(&|element| one.is_cast_of(element))
                || one.is_part_of_data()
                    && other.holds_as_element(&|element| element.sort() == Some(Type::Pointer))
            {
                return Term::Bool(false);
            }
            match (one.op(), other.op()) {
                (Op::Reverse, Op::Reverse | Op::List) => return one.rev().equals(&other.rev()),
                (Op::Repeat, _) if let Some(same) = other.repeats(&one.args()[0]) => {
                    return same_length.and(&same);
                }
                _ => {}
            }
        }
        Term::raw(Op::Equal, [a.clone(), b.clone()])
    }

    /// Whether every element is this one, if the list has no unknown segment.
    fn repeats(&self, element: &Term) -> Option<Term> {
        let each = self.segments().iter().map(|segment| match (segment.op(), segment.args()) {
            (Op::List, items) => Some(Term::all(items.iter().map(|item| item.equals(element)))),
            (Op::Repeat, [item, count]) => {
                Some(count.less_equal(&Term::Int(0)).or(&item.equals(element)))
            }
            _ => None,
        });
        Some(Term::all(each.collect::<Option<Vec<_>>>()?))
    }

    /// Whether this list is that value, or is empty because the value is no list.
    fn is_cast_of(&self, value: &Term) -> bool {
        self == value || *self.op() == Op::Cast(Type::List) && self.args()[0] == *value
    }

    /// Whether an element of this list, or of a list in it, passes the test.
    fn holds_as_element(&self, test: &dyn Fn(&Term) -> bool) -> bool {
        let written = self.segments().iter().filter(|segment| *segment.op() == Op::List);
        written.flat_map(Term::args).any(|item| {
            let is_nested = item.sort() == Some(Type::List) && item.size() < 200;
            test(item)
                || is_nested && (item.segments().iter().any(test) || item.holds_as_element(test))
        })
    }
}
