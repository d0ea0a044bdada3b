//! Functions that are defined by recursion.
//!
//! An application is unfolded as it is built wherever that must end: if the function is not
//! recursive, if its arguments are values, or if they decide its first test. Any other stays a node,
//! which Z3 is told about one unfolding at a time.

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use gillie_gil::Type;
use rustc_hash::FxHashMap;

use super::node::Args;
use super::{Memo, Op, Term, Variable, deeper};

/// What the unfoldings under one application may cost. One on values costs 1.
const FUEL: u32 = 1 << 14;
const SYMBOLIC_COST: u32 = 1 << 8;

/// A total function on values. Nothing is known of one with no definition but its sort.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Function {
    pub(crate) name: Arc<str>,
    pub(crate) sort: Option<Type>,
    /// Whether each result is a list of integers.
    pub(crate) lists_integers: bool,
    /// The definitions of the functions that lead back to it, which name each other undefined.
    family: Option<Arc<[Definition]>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Definition {
    pub name: Arc<str>,
    pub parameters: Vec<Variable>,
    /// Outside it the function has the default value of its sort.
    pub domain: Term,
    pub body: Term,
}

thread_local! {
    /// Present while an application is being unfolded.
    static FUEL_LEFT: Cell<Option<u32>> = const { Cell::new(None) };
    static VALUES: RefCell<FxHashMap<Term, Term>> = RefCell::default();
}

impl Function {
    pub fn undefined(name: &str, sort: Option<Type>, lists_integers: bool) -> Function {
        Function { name: name.into(), sort, lists_integers, family: None }
    }

    /// The caller must have shown that the recursion ends, and gives this sort, in every domain.
    pub fn defined_by(&self, family: Arc<[Definition]>) -> Function {
        Function { family: Some(family), ..self.clone() }
    }

    fn definition(&self, name: &str) -> Option<&Definition> {
        self.family.as_ref()?.iter().find(|member| *member.name == *name)
    }

    fn is_of_family(&self, term: &Term) -> bool {
        matches!(term.op(), Op::Apply(callee)
            if callee.family.is_none() && self.definition(&callee.name).is_some())
    }

    /// A part of its definition, on these arguments.
    fn instance(&self, part: &Term, own: &Definition, arguments: &[Term], memo: &mut Memo) -> Term {
        match part.op() {
            _ if part.is_concrete() => part.clone(),
            Op::Variable(symbol) => {
                let at = own.parameters.iter().position(|parameter| parameter == symbol);
                at.and_then(|at| arguments.get(at)).unwrap_or(part).clone()
            }
            Op::Apply(callee) if self.is_of_family(part) => memo.remember(part, |memo| {
                let inner = part.args().iter().map(|it| self.instance(it, own, arguments, memo));
                let callee = Function { family: self.family.clone(), ..Function::clone(callee) };
                Term::apply(&Arc::new(callee), &inner.collect::<Args>())
            }),
            _ => memo
                .recall(part, |memo| part.map_args(|it| self.instance(it, own, arguments, memo))),
        }
    }

    /// What it costs to unfold it at once, if that gets somewhere.
    fn cost_of_unfolding(&self, arguments: &[Term]) -> Option<u32> {
        let own = self.definition(&self.name)?;
        if arguments.iter().all(Term::is_concrete) {
            return Some(1);
        }
        let recurses = |part: &Term| part.find(|inner| self.is_of_family(inner)).is_some();
        let is_decided = |test: &Term| {
            !recurses(test)
                && self.instance(test, own, arguments, &mut Memo::default()).is_concrete()
        };
        let gets_on =
            !recurses(&own.body) || *own.body.op() == Op::Ite && is_decided(&own.body.args()[0]);
        gets_on.then_some(SYMBOLIC_COST)
    }
}

/// Runs `work` with what is left of the fuel, or with all of it if nothing is being unfolded.
fn fuelled<T>(fuel: u32, work: impl FnOnce() -> T) -> T {
    if FUEL_LEFT.get().is_some() {
        return work();
    }
    FUEL_LEFT.set(Some(fuel));
    let result = work();
    FUEL_LEFT.set(None);
    VALUES.take();
    result
}

impl Term {
    pub fn apply(function: &Arc<Function>, arguments: &[Term]) -> Term {
        let application = Term::raw(Op::Apply(function.clone()), arguments.iter().cloned());
        // A quantifier in the body would capture the variable of one around the application.
        if function.family.is_none() || application.has_bound() {
            return application;
        }
        fuelled(FUEL, || {
            if let Some(known) = VALUES.with_borrow(|known| known.get(&application).cloned()) {
                return known;
            }
            let left = function
                .cost_of_unfolding(arguments)
                .and_then(|cost| FUEL_LEFT.get()?.checked_sub(cost));
            let Some(left) = left else { return application };
            FUEL_LEFT.set(Some(left));
            // Half an evaluation would be a large term that says no more than the application.
            let is_wanted = |it: &Term| it.is_concrete() || FUEL_LEFT.get() > Some(0);
            let value = deeper(|| application.unfolded()).filter(is_wanted);
            let value = value.unwrap_or_else(|| application.clone());
            VALUES.with_borrow_mut(|known| known.insert(application, value.clone()));
            value
        })
    }

    /// What the definition makes of this application.
    pub(crate) fn unfolded(&self) -> Option<Term> {
        let Op::Apply(function) = self.op() else { return None };
        let own = function.definition(&function.name).filter(|_| !self.has_bound())?;
        let (memo, sort) = (&mut Memo::default(), function.sort);
        let outside = sort.map_or(Term::Null, Term::default_of);
        let domain = function.instance(&own.domain, own, self.args(), memo);
        if domain == Term::Bool(false) {
            return Some(outside);
        }
        let body = fuelled(FUEL, || function.instance(&own.body, own, self.args(), memo));
        Some(domain.ite(&sort.map_or_else(|| body.clone(), |sort| body.cast(sort)), &outside))
    }
}
