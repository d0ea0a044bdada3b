//! The functions that only assertions have: those built in, and those that a program defines.

use gillie_gil::{
    Assertion, Binary, Conjunct, ConjunctKind, Diagnostic, Expr, ExprKind, Ghost, GhostKind, Lemma,
    Span, Specification, Type, Unary,
};

use super::{Language, Lowering, Position, check_arity};
use crate::syntax::{self, Call, Definition, Ident};

pub(super) const BUILT_IN: &[&str] = &["min", "max", "update", "bag", "count"];
/// How large an operand may be that is written out twice.
const MOST_REPEATED: usize = 10_000;

pub(super) fn fact(formula: Expr) -> Conjunct {
    Conjunct { span: formula.span, kind: ConjunctKind::Pure(formula) }
}

impl<L: Language> Lowering<'_, L> {
    /// Whether it calls a function of the logic, in a place that has those.
    pub fn is_logical_function(&self, call: &Call) -> bool {
        let name = call.callee.name.as_str();
        let is_built_in = BUILT_IN.contains(&name) && !self.signatures.has_predicate(name);
        self.scope.place != Position::Code && (is_built_in || self.signatures.has_function(name))
    }

    pub(super) fn logical_function(&mut self, call: &Call, span: Span) -> Expr {
        let (name, arguments) = (&call.callee.name, self.exprs(&call.arguments));
        let defined = self.signatures.functions.get(name);
        let arity = defined.map_or_else(
            || match name.as_str() {
                "bag" => 1,
                "update" => 3,
                _ => 2,
            },
            |it| it.arity,
        );
        if let Err(error) = check_arity(call, arity, defined.map(|it| it.span)) {
            return self.refuse(error);
        }
        let binary = |operator, left: &Expr, right: &Expr| {
            Expr::binary(operator, left.clone(), right.clone(), span)
        };
        let mut size = 0;
        arguments.iter().for_each(|it| it.walk(&mut |_| size += 1));
        match (name.as_str(), &arguments[..]) {
            _ if defined.is_some() => Expr::new(ExprKind::Apply(name.clone(), arguments), span),
            (_, [list]) => Expr::unary(Unary::Bag, list.clone(), span),
            ("count", [value, list]) => binary(Binary::Count, value, list),
            _ if size > MOST_REPEATED => {
                let message =
                    format!("the operands of `{name}` are over the limit of {MOST_REPEATED} parts");
                self.refuse(
                    Diagnostic::new(span, message).with_help("name some with logical variables"),
                )
            }
            (_, [list, index, value]) => {
                let after =
                    binary(Binary::Drop, list, &binary(Binary::Add, index, &Expr::int(1, span)));
                binary(
                    Binary::Concat,
                    &binary(Binary::Take, list, index),
                    &binary(Binary::Cons, value, &after),
                )
            }
            (name, _) => {
                let (first, second) = (&arguments[0], &arguments[1]);
                let order = if name == "min" { Binary::LessEqual } else { Binary::GreaterEqual };
                Expr::new(
                    ExprKind::Conditional(
                        [binary(order, first, second), first.clone(), second.clone()].into(),
                    ),
                    span,
                )
            }
        }
    }

    /// The lemma that [defines](Lemma::definition) a pure function.
    pub(super) fn definition(
        &mut self,
        function: &syntax::Lemma,
        definition: &Definition,
    ) -> Lemma {
        let Ident { name, span } = function.name.clone();
        let variables =
            function.parameters.iter().map(|it| Expr::variable(it.name.clone(), it.span));
        let mut domain = Vec::new();
        for (variable, declared) in variables.clone().zip(&definition.types) {
            let Some((ty, end)) = *declared else { continue };
            let span = variable.span.to(end);
            domain.push(fact(Expr::unary(Unary::HasType(ty), variable.clone(), span)));
            if ty == Type::List && L::LISTS_HOLD_INTEGERS {
                let members = Expr::unary(Unary::SetOf, variable, span);
                domain.push(fact(Expr::unary(Unary::HasType(Type::Set), members, span)));
            }
        }
        let variant = function.specification.variant.as_ref().map(|variant| self.expr(variant));
        let body = self.expr(&definition.body);
        self.refuse_free_variables(&body);
        variant.iter().for_each(|variant| self.refuse_free_variables(variant));
        let applied = Expr::new(ExprKind::Apply(name.clone(), variables.collect()), span);
        let equation = fact(Expr::binary(Binary::Equal, applied, body, definition.body.span));
        let specification = Specification {
            precondition: Assertion { conjuncts: domain, span },
            postconditions: vec![Assertion { span: equation.span, conjuncts: vec![equation] }],
            variant,
            unbound_names: Vec::new(),
        };
        let parameters = function.parameters.iter().map(|it| it.name.clone()).collect();
        Lemma {
            name,
            parameters,
            specification,
            proof: Some(vec![Ghost { kind: GhostKind::Define, span }]),
            span,
        }
    }

    fn refuse_free_variables(&mut self, expr: &Expr) {
        let (mut bound, mut used) = (Vec::new(), Vec::new());
        expr.walk(&mut |part| match &part.kind {
            ExprKind::Forall(name, _) => bound.push(name.clone()),
            ExprKind::Logical(name) => used.push((name.clone(), part.span)),
            _ => {}
        });
        for (_, span) in used.into_iter().filter(|(name, _)| !bound.contains(name)) {
            self.refuse(Diagnostic::new(span, "a pure function can use only its parameters"));
        }
    }
}
