//! The values of the variables in an assertion.

use gillie_gil::{ConjunctKind, Expr, ExprKind, Name, Span};
use gillie_solver::Term;

use crate::code::Code;
use crate::execution::{Evaluator, Scope, Shape, unassigned};
use crate::{Context, Memory, Step};

/// A variable of an assertion. `x` and `#x` are different ones.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Key {
    Logical(Name),
    Program(Name),
    /// The length of a list, which may be known before the list is.
    LengthOf(Box<Key>),
}

impl Key {
    pub(super) fn returned() -> Key {
        Key::Program(Name::RETURNED.into())
    }

    /// The variable that the expression is, if it is one.
    pub(super) fn of(expr: &Expr) -> Option<Key> {
        match &expr.kind {
            ExprKind::Logical(name) => Some(Key::Logical(name.clone())),
            ExprKind::Variable(name) => Some(Key::Program(name.clone())),
            _ => None,
        }
    }

    pub(super) fn name(&self) -> &Name {
        match self {
            Key::Logical(name) | Key::Program(name) => name,
            Key::LengthOf(list) => list.name(),
        }
    }

    pub(super) fn expr(&self) -> Expr {
        match self {
            Key::Program(name) => Expr::variable(name.clone(), Span::NONE),
            _ => Expr::logical(self.name().clone(), Span::NONE),
        }
    }
}

/// Each use of a variable that no quantifier binds, with its place.
pub(super) fn free_variables(expr: &Expr) -> Vec<(Key, Span)> {
    fn gather<'a>(expr: &'a Expr, bound: &mut Vec<&'a Name>, free: &mut Vec<(Key, Span)>) {
        match &expr.kind {
            ExprKind::Logical(name) if bound.contains(&name) => {}
            ExprKind::Forall(name, body) => {
                bound.push(name);
                gather(body, bound, free);
                bound.pop();
            }
            _ => {
                free.extend(Key::of(expr).map(|key| (key, expr.span)));
                expr.operands().for_each(|operand| gather(operand, bound, free));
            }
        }
    }
    let mut free = Vec::new();
    gather(expr, &mut Vec::new(), &mut free);
    free
}

/// As [`free_variables`], with the index of an `each` bound too.
pub(super) fn free_in(kind: &ConjunctKind) -> Vec<(Key, Span)> {
    match kind {
        ConjunctKind::Each(each) => {
            let mut free: Vec<_> =
                each.body.conjuncts.iter().flat_map(|it| free_in(&it.kind)).collect();
            free.retain(|(key, _)| *key != Key::Logical(each.index.clone()));
            each.range.iter().flat_map(free_variables).chain(free).collect()
        }
        ConjunctKind::Loan(lent) => {
            lent.conjuncts.iter().flat_map(|it| free_in(&it.kind)).collect()
        }
        _ => kind.operands().flat_map(free_variables).collect(),
    }
}

#[derive(Clone, Default)]
pub(super) struct Bindings(imbl::OrdMap<Key, Term>);

impl Bindings {
    pub(super) fn of_parameters<'a>(
        names: impl Iterator<Item = &'a Name>,
        values: &[Term],
    ) -> Bindings {
        Bindings(names.map(|name| Key::Program(name.clone())).zip(values.iter().cloned()).collect())
    }

    pub(super) fn get(&self, key: &Key) -> Option<&Term> {
        self.0.get(key)
    }

    pub(super) fn has(&self, key: &Key) -> bool {
        self.0.contains_key(key)
    }

    pub(super) fn bind(&mut self, key: Key, value: Term) {
        self.0.insert(key, value);
    }

    pub(super) fn unbind(&mut self, key: &Key) {
        self.0.remove(key);
    }

    /// Logical variables first.
    pub(super) fn iter(&self) -> impl Iterator<Item = (&Key, &Term)> {
        self.0.iter()
    }

    /// The logical variables, less those called `_`, which mean something new at each use.
    pub(super) fn logical(&self) -> Bindings {
        self.iter()
            .filter(|(key, _)| matches!(key, Key::Logical(name) if name.in_source() != "_"))
            .map(|(key, term)| (key.clone(), term.clone()))
            .collect()
    }

    pub(super) fn without(mut self, binders: &[Name]) -> Bindings {
        binders.iter().for_each(|name| self.unbind(&Key::Logical(name.clone())));
        self
    }

    pub(super) fn cover(&self, expr: &Expr) -> bool {
        free_variables(expr).iter().all(|(key, _)| self.has(key))
    }

    /// The value of an expression, and the condition for it to be defined.
    pub(super) fn value<M: Memory>(
        &self,
        code: &Code<M>,
        cx: &mut Context,
        expr: &Expr,
    ) -> Step<(Term, Term)> {
        Evaluator::total(cx, &Within { bindings: self, code }, expr)
    }

    /// The value of an expression as a command would have it, with a fault where it is undefined.
    pub(super) fn strict_value<M: Memory>(
        &self,
        code: &Code<M>,
        cx: &mut Context,
        expr: &Expr,
    ) -> Step<Term> {
        Evaluator::strict(cx).evaluate(&Within { bindings: self, code }, expr)
    }

    /// The condition for an expression to be defined and true.
    pub(super) fn truth<M: Memory>(
        &self,
        code: &Code<M>,
        cx: &mut Context,
        expr: &Expr,
    ) -> Step<Term> {
        Evaluator::strict(cx).holds(&Within { bindings: self, code }, expr)
    }
}

impl FromIterator<(Key, Term)> for Bindings {
    fn from_iter<I: IntoIterator<Item = (Key, Term)>>(pairs: I) -> Bindings {
        Bindings(pairs.into_iter().collect())
    }
}

struct Within<'a, M: Memory> {
    bindings: &'a Bindings,
    code: &'a Code<M>,
}

impl<M: Memory> Scope for Within<'_, M> {
    type Tree = Expr;

    fn shape<'a>(&self, expr: &'a Expr, bound: &[Name]) -> Shape<'a, Expr> {
        let found = |name: &Name, value: Option<Term>| {
            value.map_or_else(|| Shape::Undefined(unassigned(name)), Shape::Value)
        };
        match &expr.kind {
            ExprKind::Literal(value) => Shape::Value(Term::from_value(value)),
            ExprKind::Variable(name) => {
                found(name, self.bindings.get(&Key::Program(name.clone())).cloned())
            }
            ExprKind::Logical(name) => match bound.iter().rposition(|other| other == name) {
                Some(depth) => Shape::Value(Term::bound(depth as u32)),
                None => found(name, self.bindings.get(&Key::Logical(name.clone())).cloned()),
            },
            ExprKind::Address(name) => found(name, self.code.address(name)),
            ExprKind::Unary(operator, operand) => Shape::Unary(*operator, operand, expr.span),
            ExprKind::Binary(operator, left, right) => {
                Shape::Binary(*operator, left, right, expr.span)
            }
            ExprKind::Conditional(parts) => Shape::Conditional(parts),
            ExprKind::List(items) => Shape::List(items),
            ExprKind::Forall(name, body) => Shape::Forall(name, body),
            ExprKind::Apply(name, arguments) => Shape::Apply(name, arguments, expr.span),
        }
    }
}
