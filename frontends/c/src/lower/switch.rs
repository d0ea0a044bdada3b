//! The tests that choose the arm of a `switch`.

use gillie_gil::{Binary, Span};
use rustc_hash::FxHashMap;

use super::code::Target;
use super::{Lowerer, Operand};
use crate::typed::{Block, Case, Label, Node, StatementKind};
use crate::types::Type;

/// More cases than this are first halved by their values.
const LONGEST_CHAIN: usize = 24;

/// Gives the labels that stand together one label, so that a path forks once for all of them.
fn merged<'a>(
    cases: &[Case<'a>],
    default: Option<&'a Label<'a>>,
    body: &Block<'a>,
) -> Vec<Case<'a>> {
    let (mut leaders, mut leader) = (FxHashMap::default(), None);
    for statement in body.statements {
        match statement.kind {
            StatementKind::Label(label) => {
                leaders.insert(label.index, *leader.get_or_insert(label));
            }
            _ => leader = None,
        }
    }
    let leader_of = |label: &'a Label<'a>| leaders.get(&label.index).copied().unwrap_or(label);
    let mut merged: Vec<Case> = Vec::new();
    for &case in cases {
        let label = leader_of(case.label);
        match merged.last_mut() {
            _ if default.is_some_and(|default| leader_of(default).index == label.index) => {}
            Some(last)
                if last.label.index == label.index && last.last.wrapping_add(1) == case.first =>
            {
                last.last = case.last
            }
            _ => merged.push(Case { label, ..case }),
        }
    }
    merged
}

impl<'a> Lowerer<'_, '_, 'a> {
    pub(super) fn switch(
        &mut self,
        value: Node<'a>,
        cases: &[Case<'a>],
        default: Option<&'a Label<'a>>,
        body: &Block<'a>,
        span: Span,
    ) {
        self.refuse_stray_invariant();
        let outer = self.code.live_temporaries;
        let operand = self.value(value);
        let operand = self.code.shared(operand);
        let (unmatched, end, done) = (self.code.target(), self.code.target(), self.code.target());
        self.breaks.push((done, self.regions.len()));
        self.open(body.region);
        self.code.tests.switches.insert(value.span);
        self.code.tests.note_operand(value, value.span);
        let cases = merged(cases, default, body);
        if cases.is_empty() {
            // With nothing to choose between, it is still a branch on a value that must be initialised.
            let zero = Operand::constant(0, value.ty, value.span);
            self.code.jump_if(operand.clone().binary(Binary::Equal, zero, value.span), unmatched);
        }
        self.dispatch(&operand, value.ty, &cases, unmatched, value.span);
        self.code.place(unmatched);
        match default {
            Some(label) => self.go_to(label, span),
            None => self.code.jump(end, span),
        }
        self.code.live_temporaries = outer;
        self.statements(body);
        self.code.place(end);
        self.close(body.end);
        self.breaks.pop();
        self.code.place(done);
    }

    fn dispatch(
        &mut self,
        value: &Operand,
        ty: Type<'a>,
        cases: &[Case<'a>],
        unmatched: Target,
        span: Span,
    ) {
        let compare = |operator, bound| {
            value.clone().binary(operator, Operand::constant(bound, ty, span), span)
        };
        if cases.len() > LONGEST_CHAIN {
            let ((low, high), upper) = (cases.split_at(cases.len() / 2), self.code.target());
            self.code.jump_if(compare(Binary::GreaterEqual, high[0].first), upper);
            self.dispatch(value, ty, low, unmatched, span);
            self.code.place(upper);
            return self.dispatch(value, ty, high, unmatched, span);
        }
        let mut cases = cases.to_vec();
        cases.sort_by_key(|case| case.label.index);
        for arm in cases.chunk_by(|one, other| one.label.index == other.label.index) {
            let tests = arm.iter().map(|case| match case.first == case.last {
                true => compare(Binary::Equal, case.first),
                false => compare(Binary::GreaterEqual, case.first).binary(
                    Binary::And,
                    compare(Binary::LessEqual, case.last),
                    span,
                ),
            });
            if let Some(test) = tests.reduce(|one, other| one.binary(Binary::Or, other, span)) {
                self.go_to_if(test, arm[0].label);
            }
        }
        self.code.jump(unmatched, span);
    }
}
