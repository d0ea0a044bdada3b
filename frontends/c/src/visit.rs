//! Reaches every expression of a piece of GIL, to read it or to change it.

use gillie_gil::*;

/// Where an expression stands.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Position {
    Callee,
    Operand,
}

pub(crate) type Visitor<'v> = dyn FnMut(&mut Expr, Position) + 'v;

pub(crate) trait Visit {
    fn visit(&mut self, visitor: &mut Visitor);
}

impl Visit for Expr {
    fn visit(&mut self, visitor: &mut Visitor) {
        self.rewrite(&mut |expr| visitor(expr, Position::Operand));
    }
}

impl<T: Visit> Visit for Vec<T> {
    fn visit(&mut self, visitor: &mut Visitor) {
        self.iter_mut().for_each(|item| item.visit(visitor));
    }
}

impl<T: Visit> Visit for Option<T> {
    fn visit(&mut self, visitor: &mut Visitor) {
        self.iter_mut().for_each(|item| item.visit(visitor));
    }
}

impl Visit for Command {
    fn visit(&mut self, visitor: &mut Visitor) {
        use CommandKind::*;
        match &mut self.kind {
            Assign { value, .. } | Return(value) | Throw(value) | ISym { name: value, .. } => {
                value.visit(visitor)
            }
            Goto { condition, .. } => condition.visit(visitor),
            Action { arguments, .. } | Host { arguments, .. } => arguments.visit(visitor),
            Call { callee, arguments, .. } => {
                match callee.kind {
                    ExprKind::Address(_) => visitor(callee, Position::Callee),
                    _ => callee.visit(visitor),
                }
                arguments.visit(visitor);
            }
            Ghost(ghost) => ghost.visit(visitor),
            Invariant(invariant) => {
                invariant.assertion.visit(visitor);
                invariant.variant.visit(visitor);
            }
            USym { .. } | Fail { .. } | Vanish | Catch(_) => {}
        }
    }
}

impl Visit for Ghost {
    fn visit(&mut self, visitor: &mut Visitor) {
        use GhostKind::*;
        match &mut self.kind {
            Fold { arguments, .. } | Unfold { arguments, .. } | Apply { arguments, .. } => {
                arguments.visit(visitor)
            }
            Assert { assertion, .. } => assertion.visit(visitor),
            Assume(condition) => condition.visit(visitor),
            Package(wand) | Trade(wand) => wand.arguments.visit(visitor),
            With(values) => values.iter_mut().for_each(|(_, value)| value.visit(visitor)),
            Define => {}
            If { condition, then, otherwise } => {
                condition.visit(visitor);
                then.visit(visitor);
                otherwise.visit(visitor);
            }
        }
    }
}

impl Visit for Assertion {
    fn visit(&mut self, visitor: &mut Visitor) {
        let operands = self.conjuncts.iter_mut().flat_map(|it| it.kind.operands_mut());
        operands.for_each(|operand| operand.visit(visitor));
    }
}

impl Visit for Specification {
    fn visit(&mut self, visitor: &mut Visitor) {
        self.precondition.visit(visitor);
        self.postconditions.visit(visitor);
        self.variant.visit(visitor);
    }
}

impl Visit for Predicate {
    fn visit(&mut self, visitor: &mut Visitor) {
        self.clauses.visit(visitor);
    }
}

impl Visit for Lemma {
    fn visit(&mut self, visitor: &mut Visitor) {
        self.specification.visit(visitor);
        self.proof.visit(visitor);
    }
}

impl Visit for Procedure {
    fn visit(&mut self, visitor: &mut Visitor) {
        self.body.visit(visitor);
    }
}

impl Visit for Global {
    fn visit(&mut self, visitor: &mut Visitor) {
        self.declare.visit(visitor);
        self.initialise.visit(visitor);
    }
}
