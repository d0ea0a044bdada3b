//! Says terms in the user's own names.

use std::cell::RefCell;

use gillie_gil::{
    Assertion, Binary, Conjunct, ConjunctKind, Expr, ExprKind, Name, Span, Type, Value,
};
use gillie_solver::Term;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::execution::State;
use crate::{
    Context, DrawnBlock, Fault, Finding, Heap, Memory, Message, Piece, Resource, Sentence, Word,
};

/// The name of a global or procedure, by its block.
type BlockNames<'a> = Box<dyn Fn(i32) -> Option<Name> + 'a>;

/// Of two names for one term, the first that was offered wins.
pub(crate) struct Names<'a> {
    exact: FxHashMap<Term, Expr>,
    /// For each block, a named pointer into it and that pointer's offset.
    bases: FxHashMap<Term, (Expr, Term)>,
    blocks: BlockNames<'a>,
    /// Names of symbols that were never offered one, and all logical names in use.
    invented: RefCell<(FxHashMap<u32, Name>, FxHashSet<Name>)>,
    hints: imbl::OrdMap<u32, Name>,
}

impl<'a> Names<'a> {
    pub(crate) fn none() -> Names<'a> {
        Names {
            exact: FxHashMap::default(),
            bases: FxHashMap::default(),
            blocks: Box::new(|_| None),
            invented: RefCell::default(),
            hints: imbl::OrdMap::new(),
        }
    }

    /// Knows globals and procedures, and calls a symbol with no other name after its hint.
    pub(crate) fn of_program<M: Memory>(
        state: &State<'a, M>,
        hints: imbl::OrdMap<u32, Name>,
    ) -> Names<'a> {
        let code = state.code;
        let blocks =
            Box::new(move |block| code.name_of(block).filter(|name| !name.is_temporary()).cloned());
        Names { blocks, hints, ..Names::none() }
    }

    /// Knows the inputs and the variables of the innermost procedure of the user's.
    pub(crate) fn of_state<M: Memory>(state: &State<'a, M>) -> Names<'a> {
        let mut names = Names::of_program(state, imbl::OrdMap::new());
        let mut cx = state.cx.clone();
        names.offer_variables(state, &mut cx);
        names.offer_inputs(state, &mut cx);
        names
    }

    /// Where inputs share a name, the later ones are numbered.
    pub(crate) fn offer_inputs<M: Memory>(&mut self, state: &State<'_, M>, cx: &mut Context) {
        let mut uses: FxHashMap<String, u32> = FxHashMap::default();
        for given in state.inputs.to_vec() {
            let count = uses.entry(given.name.clone()).and_modify(|count| *count += 1).or_insert(1);
            let name = if *count == 1 { given.name } else { format!("{}_{count}", given.name) };
            self.offer(cx, &given.value, Expr::variable(name, Span::NONE));
        }
    }

    pub(crate) fn offer_variables<M: Memory>(&mut self, state: &State<'_, M>, cx: &mut Context) {
        let frame = state.frames().find(|frame| !frame.body.library);
        for (name, value) in frame.iter().flat_map(|frame| frame.assigned()) {
            if !name.is_temporary() {
                self.offer(cx, value, Expr::variable(name.clone(), Span::NONE));
            }
        }
    }

    /// Lets `name` stand for a symbol or a pointer. Numbers and formulas speak for themselves.
    pub(crate) fn offer(&mut self, cx: &mut Context, term: &Term, name: Expr) {
        if let ExprKind::Logical(taken) = &name.kind {
            self.invented.get_mut().1.insert(taken.clone());
        }
        for term in [cx.simplify(term), term.clone()] {
            let points = term.sort() == Some(Type::Pointer) && term.block() != Term::Int(0);
            if points {
                self.bases.entry(term.block()).or_insert_with(|| (name.clone(), term.offset()));
            }
            if let Some(variable) = term.as_variable() {
                self.exact.entry(variable.term()).or_insert_with(|| name.clone());
            }
            if points || term.as_variable().is_some() {
                self.exact.entry(term).or_insert_with(|| name.clone());
            }
        }
    }

    fn name(&self, term: &Term) -> Option<Expr> {
        if let Term::Pointer(block, offset) = term
            && let Some(global) = (self.blocks)(*block)
        {
            let address = Expr::new(ExprKind::Address(global), Span::NONE);
            return Some(moved(address, Expr::int(*offset, Span::NONE)));
        }
        if let Some(name) = self.exact.get(term) {
            return Some(name.clone());
        }
        if term.sort() == Some(Type::Pointer)
            && let Some((base, offset)) = self.bases.get(&term.block())
            && (term.as_variable().is_none() || term.offset().sub(offset).is_concrete())
        {
            return Some(moved(base.clone(), self.expr(&term.offset().sub(offset))));
        }
        let variable = term.as_variable()?;
        let known = self.exact.get(&variable.term()).cloned();
        known.or_else(|| Some(Expr::logical(self.invent(variable.id()), Span::NONE)))
    }

    fn invent(&self, symbol: u32) -> Name {
        let (invented, taken) = &mut *self.invented.borrow_mut();
        let name = invented.entry(symbol).or_insert_with(|| {
            let hint =
                self.hints.get(&symbol).filter(|hint| !hint.is_temporary()).map(Name::in_source);
            let numbered =
                (1..).map(|number| Name::from(format!("{}{number}", hint.unwrap_or("v"))));
            let mut candidates = hint.map(Name::from).into_iter().chain(numbered);
            candidates.find(|name| taken.insert(name.clone())).unwrap_or_else(|| "v".into())
        });
        name.clone()
    }

    pub(crate) fn expr(&self, term: &Term) -> Expr {
        let mut expr = term.to_expr(&mut |part| self.name(part));
        expr.rewrite(&mut |part| {
            if let ExprKind::Literal(pointer @ Value::Pointer { .. }) = &part.kind
                && let Some(name) = self.name(&Term::from_value(pointer))
            {
                *part = name;
            }
        });
        expr
    }

    /// As [`Names::expr`], but a concrete pointer stays one, so that a drawing can follow it.
    pub(crate) fn value(&self, term: &Term) -> Expr {
        term.to_value().map_or_else(|| self.expr(term), |value| Expr::literal(value, Span::NONE))
    }

    pub(crate) fn message(&self, sentence: &Sentence) -> Message {
        let pieces = sentence.0.iter().map(|word| match word {
            Word::Text(text) => Piece::Text(text.clone()),
            Word::Term(term) => Piece::Expr(self.expr(term)),
        });
        Message(pieces.collect())
    }

    pub(crate) fn finding(&self, fault: &Fault, span: Span) -> Finding {
        let related =
            fault.related.iter().map(|(span, what)| (*span, self.message(what))).collect();
        Finding { related, ..Finding::new(fault.kind, span, self.message(&fault.message)) }
    }

    pub(crate) fn exprs(&self, terms: &[Term]) -> Vec<Expr> {
        terms.iter().map(|term| self.expr(term)).collect()
    }

    pub(crate) fn resource(&self, resource: &Resource) -> ConjunctKind {
        let (ins, outs) = (self.exprs(&resource.ins), self.exprs(&resource.outs));
        ConjunctKind::Core { name: resource.predicate.into(), ins, outs }
    }

    pub(crate) fn assertion(conjuncts: impl IntoIterator<Item = ConjunctKind>) -> Assertion {
        let conjuncts = conjuncts.into_iter().map(|kind| Conjunct { kind, span: Span::NONE });
        Assertion { conjuncts: conjuncts.collect(), span: Span::NONE }
    }

    pub(crate) fn heap(&self, memory: &impl Memory) -> Heap {
        let blocks = memory.draw().into_iter().map(|block| DrawnBlock {
            id: self.value(&block.id),
            title: block.title,
            slots: block
                .slots
                .iter()
                .map(|(key, value)| (self.value(key), self.value(value)))
                .collect(),
        });
        blocks.collect()
    }
}

fn moved(pointer: Expr, distance: Expr) -> Expr {
    match &distance.kind {
        ExprKind::Literal(value) if *value == Value::int(0) => pointer,
        _ => Expr::binary(Binary::PointerAdd, pointer, distance, Span::NONE),
    }
}
