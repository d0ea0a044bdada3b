//! Labels, switches and the statements that jump to them.

use std::cell::Cell;

use gillie_c_preprocessor::Symbol;
use gillie_c_syntax::tree::{self as syntax, Word};
use gillie_gil::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use super::{Checked, Checker, error, fold, refuse};
use crate::scope::Table;
use crate::typed::*;
use crate::types::Type;

#[derive(Default)]
pub(super) struct Jumps<'a> {
    labels: Vec<&'a Label<'a>>,
    named: FxHashMap<Symbol, &'a Label<'a>>,
    /// Those that `__label__` declares.
    pub local: Table<'a, &'a Label<'a>>,
    indirect: Vec<&'a Label<'a>>,
    switches: Vec<Switch<'a>>,
    pub loops: usize,
}

struct Switch<'a> {
    ty: Type<'a>,
    /// The depth of the block that holds it.
    depth: usize,
    cases: Vec<Case<'a>>,
    default: Option<&'a Label<'a>>,
}

impl Jumps<'_> {
    pub fn can_break(&self) -> bool {
        self.loops > 0 || !self.switches.is_empty()
    }
}

impl<'a> Checker<'_, 'a> {
    pub(super) fn new_label(&mut self, name: Option<Symbol>, span: Span) -> &'a Label<'a> {
        let index = self.body.jumps.labels.len();
        let label =
            self.arena.alloc(Label { index, name, region: Cell::new(None), span: Cell::new(span) });
        self.body.jumps.labels.push(label);
        label
    }

    pub(super) fn label(&mut self, name: Word) -> &'a Label<'a> {
        let jumps = &self.body.jumps;
        jumps.local.get(name.text).or_else(|| jumps.named.get(&name.text).copied()).unwrap_or_else(
            || {
                let label = self.new_label(Some(name.text), name.span);
                self.body.jumps.named.insert(name.text, label);
                label
            },
        )
    }

    pub(super) fn label_address(&mut self, name: Word) -> Checked<Node<'a>> {
        if self.body.function.is_none() {
            return error(name.span, "there are no labels outside a function");
        }
        let label = self.label(name);
        self.body.jumps.indirect.push(label);
        Ok(self.constant(label.address(), self.void_pointer(), name.span))
    }

    pub(super) fn define_label(&mut self, name: Word) -> Checked<()> {
        let label = self.label(name);
        if label.region.get().is_some() {
            let twice =
                Diagnostic::new(name.span, format!("the label `{}` is defined twice", name.text));
            return refuse(twice.with_related(label.span.get(), "its first definition"));
        }
        self.place_label(label, 0, name.span);
        Ok(())
    }

    /// Jumps to the label come from within `from_depth` enclosing blocks.
    fn place_label(&mut self, label: &'a Label<'a>, from_depth: usize, span: Span) {
        label.region.set(self.body.region);
        label.span.set(span);
        let regions = std::iter::successors(self.body.region, |region| region.parent);
        regions
            .take_while(|region| region.depth > from_depth)
            .for_each(|region| region.has_label.set(true));
        self.emit(StatementKind::Label(label), span);
    }

    /// Reports the labels that are used and not defined, and gives those whose address is taken.
    pub(super) fn finish_labels(&mut self) -> &'a [&'a Label<'a>] {
        let Jumps { labels, mut indirect, .. } = std::mem::take(&mut self.body.jumps);
        let defined = labels.iter().filter(|label| label.region.get().is_some());
        let defined: Vec<_> = defined.filter_map(|label| Some(label.name?.as_str())).collect();
        for label in
            labels.iter().filter(|label| label.region.get().is_none()).take(super::MOST_ERRORS)
        {
            let name = label.name.map_or("", Symbol::as_str);
            let missing =
                Diagnostic::new(label.span.get(), format!("this function has no label `{name}`"));
            self.report(refuse(missing.suggesting(name, defined.iter().copied())));
        }
        indirect.sort_by_key(|label| label.index);
        indirect.dedup_by_key(|label| label.index);
        self.arena.alloc_slice_copy(&indirect)
    }

    pub(super) fn switch(
        &mut self,
        value: &syntax::Expr<'a>,
        body: &syntax::Statement<'a>,
    ) -> Checked<StatementKind<'a>> {
        let value = self.full_expression(value, |this, value| Ok(this.promote(value)))?;
        if !value.ty.is_integer() {
            return error(value.span, format!("a `switch` needs an integer, not `{}`", value.ty));
        }
        let depth = self.body.region.map_or(0, |region| region.depth);
        self.body.jumps.switches.push(Switch {
            ty: value.ty,
            depth,
            cases: Vec::new(),
            default: None,
        });
        let body = self.substatement(body);
        let Some(Switch { mut cases, default, .. }) = self.body.jumps.switches.pop() else {
            return Err(None);
        };
        cases.sort_by_key(|case| fold::order(case.first, value.ty));
        if let Some(pair) = cases
            .windows(2)
            .find(|it| fold::order(it[0].last, value.ty) >= fold::order(it[1].first, value.ty))
        {
            let mut labels = [pair[0].label, pair[1].label];
            labels.sort_by_key(|label| label.index);
            let again = Diagnostic::new(
                labels[1].span.get(),
                format!("this `switch` already has a case for {}", pair[1].first),
            );
            return refuse(again.with_related(labels[0].span.get(), "the earlier case"));
        }
        Ok(StatementKind::Switch {
            value,
            cases: self.arena.alloc_slice_copy(&cases),
            default,
            body,
        })
    }

    /// A `case`, or with no bounds a `default`.
    pub(super) fn case(
        &mut self,
        bounds: Option<[&syntax::Expr<'a>; 2]>,
        span: Span,
    ) -> Checked<()> {
        let Some(&Switch { ty, depth, default, .. }) = self.body.jumps.switches.last() else {
            return error(span, "this label is not inside a `switch`");
        };
        let mut bound = |expr| Ok(fold::wrap(self.integer_constant(expr, "a `case`")?.0, ty));
        let values: Option<[Checked<i128>; 2]> = bounds.map(|bounds| bounds.map(&mut bound));
        if let (None, Some(first)) = (bounds, default) {
            let again = Diagnostic::new(span, "this `switch` already has a `default`");
            return refuse(again.with_related(first.span.get(), "the earlier one"));
        }
        let label = self.new_label(None, span);
        self.place_label(label, depth, span);
        let Some(switch) = self.body.jumps.switches.last_mut() else { return Err(None) };
        match values {
            Some([first, last]) => {
                let (first, last) = (first?, last?);
                if fold::order(first, ty) <= fold::order(last, ty) {
                    switch.cases.push(Case { first, last, label });
                }
            }
            None => switch.default = Some(label),
        }
        Ok(())
    }
}
