//! Evaluates expressions to terms, in commands and in assertions.

use gillie_gil::{Binary, Kind, Name, Span, Type, Unary};
use gillie_solver::Term;

use crate::code::Node;
use crate::{Context, Fault, Step, sentence};

/// The top of an expression, whichever way it is stored.
pub(crate) enum Shape<'a, T> {
    Value(Term),
    Undefined(Fault),
    Unary(Unary, &'a T, Span),
    Binary(Binary, &'a T, &'a T, Span),
    Conditional(&'a [T; 3]),
    List(&'a [T]),
    Forall(&'a Name, &'a T),
    Apply(&'a Name, &'a [T], Span),
}

/// Gives the variables of one kind of expression their values.
pub(crate) trait Scope {
    type Tree;
    /// `bound` has the variables of the enclosing quantifiers, outermost first.
    fn shape<'a>(&self, tree: &'a Self::Tree, bound: &[Name]) -> Shape<'a, Self::Tree>;
}

/// The variables of a running procedure.
pub(crate) struct Locals<'a> {
    pub(crate) names: &'a [Name],
    pub(crate) values: &'a [Option<Term>],
}

impl Scope for Locals<'_> {
    type Tree = Node;

    fn shape<'a>(&self, node: &'a Node, _: &[Name]) -> Shape<'a, Node> {
        match node {
            Node::Constant(term) => Shape::Value(term.clone()),
            Node::Variable(slot) => match &self.values[*slot as usize] {
                Some(term) => Shape::Value(term.clone()),
                None => Shape::Undefined(unassigned(&self.names[*slot as usize])),
            },
            Node::Unary(operator, operand) => Shape::Unary(*operator, &operand.0, operand.1),
            Node::Binary(operator, operands) => {
                Shape::Binary(*operator, &operands.0, &operands.1, operands.2)
            }
            Node::Conditional(parts) => Shape::Conditional(parts),
            Node::List(items) => Shape::List(items),
            Node::Undefined => Shape::Undefined(Fault::new(
                Kind::Unsupported,
                sentence!["this expression cannot be executed"],
            )),
        }
    }
}

pub(crate) fn unassigned(name: &Name) -> Fault {
    let what =
        if name.is_temporary() { "this".to_owned() } else { format!("`{}`", name.in_source()) };
    Fault::new(Kind::Uninitialised, sentence![what, " is read, but may not have been assigned"])
}

/// `&&`, `||` and conditionals do not fork: an operand is evaluated under the condition that
/// leads to it, and only its faults depend on that.
pub(crate) struct Evaluator<'a> {
    pub(super) cx: &'a mut Context,
    guard: Term,
    /// In an assertion, the condition for no operation to fault. In a command, faults stop the step.
    defined: Option<Term>,
    bound: Vec<Name>,
    span: Span,
}

impl<'a> Evaluator<'a> {
    pub(crate) fn strict(cx: &'a mut Context) -> Evaluator<'a> {
        Evaluator {
            cx,
            guard: Term::Bool(true),
            defined: None,
            bound: Vec::new(),
            span: Span::NONE,
        }
    }

    /// The value of an expression that may be undefined, and the condition for it to be defined.
    pub(crate) fn total<S: Scope>(
        cx: &'a mut Context,
        scope: &S,
        tree: &S::Tree,
    ) -> Step<(Term, Term)> {
        Evaluator::strict(cx).apart(|this| {
            let value = this.evaluate(scope, tree)?;
            this.initialised(&value)
        })
    }

    /// Whether an expression is defined and true.
    pub(crate) fn holds<S: Scope>(&mut self, scope: &S, tree: &S::Tree) -> Step<Term> {
        let (truth, defined) = self.apart(|this| this.condition(scope, tree))?;
        Ok(defined.and(&truth))
    }

    /// Runs `work` with its faults gathered into a condition.
    fn apart(&mut self, work: impl FnOnce(&mut Self) -> Step<Term>) -> Step<(Term, Term)> {
        let outer_defined = self.defined.replace(Term::Bool(true));
        let outer_guard = std::mem::replace(&mut self.guard, Term::Bool(true));
        let value = work(self)?;
        self.guard = outer_guard;
        let defined = std::mem::replace(&mut self.defined, outer_defined);
        Ok((value, defined.unwrap_or(Term::Bool(true))))
    }

    pub(crate) fn condition<S: Scope>(&mut self, scope: &S, tree: &S::Tree) -> Step<Term> {
        let value = self.evaluate(scope, tree)?;
        if value.sort() == Some(Type::Bool) && !value.is_partial() {
            return Ok(value);
        }
        self.typed(&value, Type::Bool)
    }

    pub(crate) fn evaluate<S: Scope>(&mut self, scope: &S, tree: &S::Tree) -> Step<Term> {
        match scope.shape(tree, &self.bound) {
            Shape::Value(term) => Ok(term),
            Shape::Undefined(fault) => {
                self.require(&Term::Bool(false), || fault).map(|()| Term::Null)
            }
            Shape::Unary(Unary::Holds, operand, _) => self.holds(scope, operand),
            Shape::Unary(operator, operand, span) => {
                let operand = self.evaluate(scope, operand)?;
                self.span = span;
                self.unary(operator, &operand)
            }
            Shape::Binary(operator @ (Binary::And | Binary::Or), left, right, span) => {
                self.span = span;
                let left = self.condition(scope, left)?;
                let undecided = if operator == Binary::And { left.clone() } else { left.not() };
                let Some(right) = self.under(&undecided, |this| this.condition(scope, right))?
                else {
                    return Ok(Term::Bool(operator == Binary::Or));
                };
                Ok(if operator == Binary::And { left.and(&right) } else { left.or(&right) })
            }
            Shape::Binary(operator, left, right, span) => {
                let (left, right) = (self.evaluate(scope, left)?, self.evaluate(scope, right)?);
                self.span = span;
                self.binary(operator, &left, &right)
            }
            Shape::Conditional([condition, then, otherwise]) => {
                let condition = self.condition(scope, condition)?;
                let then = self.under(&condition, |this| this.evaluate(scope, then))?;
                let otherwise =
                    self.under(&condition.not(), |this| this.evaluate(scope, otherwise))?;
                Ok(match (then, otherwise) {
                    (Some(then), Some(otherwise)) => condition.ite(&then, &otherwise),
                    (then, otherwise) => then.or(otherwise).unwrap_or(Term::Null),
                })
            }
            Shape::List(items) => self.each(scope, items).map(Term::list),
            Shape::Apply(name, arguments, span) => {
                let arguments = self.each(scope, arguments)?;
                self.span = span;
                self.apply(name, &arguments)
            }
            Shape::Forall(variable, body) => {
                let depth = self.bound.len() as u32;
                self.bound.push(variable.clone());
                let (body, defined) = self.apart(|this| this.condition(scope, body))?;
                self.bound.pop();
                self.require(&Term::forall(depth, &defined), || {
                    Fault::new(Kind::TypeError, sentence!["this is not defined for every integer"])
                })?;
                Ok(Term::forall(depth, &body))
            }
        }
    }

    fn each<S: Scope>(&mut self, scope: &S, trees: &[S::Tree]) -> Step<Vec<Term>> {
        let values = trees.iter().map(|tree| {
            let value = self.evaluate(scope, tree)?;
            self.initialised(&value)
        });
        values.collect()
    }

    fn apply(&mut self, name: &Name, arguments: &[Term]) -> Step<Term> {
        let Some(callee) = self.cx.functions.as_ref().and_then(|all| all.get(name)).cloned() else {
            return self.cx.unsupported(format!("`{name}` cannot be applied here"));
        };
        let arguments: Vec<Term> = arguments.iter().map(|it| self.cx.simplify(it)).collect();
        self.require(&callee.admits(&arguments), || {
            let message = format!("an argument of `{name}` may not have the type of its parameter");
            Fault::new(Kind::TypeError, sentence![message])
        })?;
        Ok(Term::apply(&callee.function, &arguments))
    }

    /// Does `work` for the case that `condition` holds, unless it plainly does not.
    fn under(
        &mut self,
        condition: &Term,
        work: impl FnOnce(&mut Self) -> Step<Term>,
    ) -> Step<Option<Term>> {
        if *condition == Term::Bool(false) {
            return Ok(None);
        }
        let inner = self.guard.and(condition);
        let outer = std::mem::replace(&mut self.guard, inner);
        let value = work(self)?;
        self.guard = outer;
        Ok(Some(value))
    }

    /// Where this lets the evaluation go on although `condition` is false, its value is unused.
    pub(super) fn require(&mut self, condition: &Term, fault: impl FnOnce() -> Fault) -> Step<()> {
        if *condition == Term::Bool(true) {
            return Ok(());
        }
        if let Some(defined) = &mut self.defined {
            *defined = defined.and(&self.guard.implies(&self.cx.simplify(condition)));
            return Ok(());
        }
        self.refuse_unless(condition, fault)
    }

    /// As [`Evaluator::require`], but it stops an assertion too: for what we cannot evaluate.
    pub(super) fn refuse_unless(
        &mut self,
        condition: &Term,
        fault: impl FnOnce() -> Fault,
    ) -> Step<()> {
        let span = Some(self.span).filter(|span| *span != Span::NONE);
        self.cx.require(&self.guard.implies(condition), || Fault { span, ..fault() })
    }

    /// Whether trying each value of an operand is in order: not in an assertion, nor in a scan.
    pub(super) fn may_fork(&self) -> bool {
        self.is_command() && !self.cx.supplies_misses()
    }

    pub(super) fn is_command(&self) -> bool {
        self.defined.is_none()
    }

    pub(super) fn initialised(&mut self, value: &Term) -> Step<Term> {
        let Some((bits, unset)) = value.as_partial() else { return Ok(value.clone()) };
        self.require(&unset.equals(&Term::Int(0)), Fault::uninitialised)?;
        Ok(bits)
    }

    pub(super) fn typed(&mut self, value: &Term, wanted: Type) -> Step<Term> {
        let value = self.initialised(value)?;
        if value.sort() == Some(wanted) {
            return Ok(value);
        }
        self.require(&value.has_type(wanted), || Fault::ill_typed(&value, wanted))?;
        Ok(self.cx.simplify(&value.cast(wanted)))
    }
}
