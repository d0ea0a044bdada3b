//! Expressions, and what their names mean.

use gillie_gil::{self as gil, Binary, Diagnostic, Expr, ExprKind, Name, Span, Unary, Value};

use super::functions::BUILT_IN;
use super::{Language, Lowering, Position, check_arity};
use crate::syntax::{self, Binder, Call};
use crate::{MAX_EXPRESSION_DEPTH, MAX_NESTING, descend, foreign};

const FUNCTIONS: &[&str] = &["len", "rev", "hd", "tl", "lnth", "lsub", "sub"];

impl<L: Language> Lowering<'_, L> {
    /// Lowers an expression of the current assertion or tactic.
    pub fn expr(&mut self, expr: &syntax::Expr) -> Expr {
        descend(|| L::value(self, expr).unwrap_or_else(|| self.shared_meaning(expr)))
    }

    pub fn exprs(&mut self, exprs: &[syntax::Expr]) -> Vec<Expr> {
        exprs.iter().map(|expr| self.expr(expr)).collect()
    }

    fn shared_meaning(&mut self, expr: &syntax::Expr) -> Expr {
        use syntax::ExprKind as Syntax;
        let span = expr.span;
        let refusal = match &expr.kind {
            Syntax::Literal(value) => return Expr::literal(value.clone(), span),
            Syntax::Name(name) => return self.name(name, span),
            Syntax::Logical(name) => return self.logical(name, span),
            Syntax::Unary(operator, operand) => return unary(*operator, self.expr(operand), span),
            Syntax::Binary(operator, left, right) => {
                return Expr::binary(*operator, self.expr(left), self.expr(right), span);
            }
            Syntax::Implies(left, right) => {
                let denied = Expr::unary(Unary::Not, self.expr(left), left.span);
                return Expr::binary(Binary::Or, denied, self.expr(right), span);
            }
            Syntax::Conditional(parts) => {
                let parts = parts.each_ref().map(|part| self.expr(part));
                return Expr::new(ExprKind::Conditional(parts.into()), span);
            }
            Syntax::List(items) => return Expr::new(ExprKind::List(self.exprs(items)), span),
            Syntax::Set(items) => {
                let items = Expr::new(ExprKind::List(self.exprs(items)), span);
                return Expr::unary(Unary::SetOf, items, span);
            }
            Syntax::Call(call) if self.is_logical_function(call) => {
                return self.logical_function(call, span);
            }
            Syntax::Call(call) => return self.function(call, span),
            Syntax::Forall(_, _) if self.scope.place == Position::Code => {
                "`forall` belongs in an assertion".into()
            }
            Syntax::Forall(binders, _) if self.quantified.len() + binders.len() > MAX_NESTING => {
                format!("`forall` binds more variables than the limit of {MAX_NESTING}")
            }
            Syntax::Forall(binders, body) => return self.forall(binders, body, span),
            Syntax::TooDeep => {
                let message = format!(
                    "this expression nests deeper than the limit of {MAX_EXPRESSION_DEPTH} operators"
                );
                return self
                    .refuse(Diagnostic::new(span, message).with_help("split it into several"));
            }
            Syntax::Emp
            | Syntax::PointsTo { .. }
            | Syntax::Loan(_)
            | Syntax::Each(..)
            | Syntax::Wand(_)
            | Syntax::Implements(..) => "this is an assertion, and a value is needed here".into(),
            Syntax::TypeName { .. } => "this is a type, and a value is needed here".into(),
            Syntax::Struct { .. } => "a struct can only stand on the right of an arrow".into(),
            Syntax::AddressOf(_) => "the address of this cannot be taken".into(),
            Syntax::Field { .. } => {
                "a field cannot be read in an assertion; name its value with a points-to".into()
            }
        };
        self.refuse(Diagnostic::new(span, refusal))
    }

    fn quantified(&self, name: &Name, logical: bool) -> Option<&Name> {
        let mut bound = self.quantified.iter().rev();
        bound
            .find(|(binder, _)| binder.logical == logical && binder.ident.name == *name)
            .map(|(_, name)| name)
    }

    fn name(&mut self, name: &Name, span: Span) -> Expr {
        if let Some(bound) = self.quantified(name, false) {
            return Expr::logical(bound.clone(), span);
        }
        let place = self.scope.place;
        let is_result = place == Position::Postcondition && name.as_str() == Name::RETURNED;
        if is_result || self.scope.parameters.contains(name) {
            return Expr::variable(name.clone(), span);
        }
        let in_function = matches!(place, Position::Body | Position::Code);
        let local = if in_function { self.language.local(name, span) } else { None };
        if let Some(known) = local.or_else(|| self.language.constant(name, span)) {
            return known;
        }
        if name.as_str() == "_" && place != Position::Code {
            return self.anonymous(span);
        }
        if matches!(place, Position::Postcondition | Position::Conclusion) {
            // No source name has a `'`, so this differs from every `#name`.
            let existential = Name::from(format!("{name}'0"));
            self.unbound.push((existential.clone(), span));
            return Expr::logical(existential, span);
        }
        self.report(|lowering| lowering.unknown_variable(name, span));
        Expr::literal(Value::Null, span)
    }

    pub(super) fn unknown_variable(&self, name: &Name, span: Span) -> Diagnostic {
        let hash = format!("a logical variable is written `#{name}`");
        let error = |message: String| Diagnostic::new(span, message);
        match self.scope.place {
            Position::Code => error(format!("the variable `{name}` is never assigned"))
                .suggesting(name.as_str(), self.language.locals()),
            _ if name.as_str() == Name::RETURNED => {
                error("`ret` has a value only in a postcondition".into())
            }
            Position::Body => error(format!("there is no variable `{name}` here"))
                .with_help(hash)
                .suggesting(name.as_str(), self.language.locals()),
            _ => error(format!("`{name}` is not a parameter"))
                .with_help(hash)
                .suggesting(name.as_str(), self.scope.parameters.iter().map(Name::as_str)),
        }
    }

    fn logical(&mut self, name: &Name, span: Span) -> Expr {
        if self.scope.place == Position::Code {
            let error = Diagnostic::new(
                span,
                format!("the program cannot read the logical variable `#{name}`"),
            );
            return self.refuse(
                error.with_help("only specifications and ghost commands in `[[ … ]]` can"),
            );
        }
        if self.quantified(name, true).is_none() && self.scope.hashed.contains(name) {
            return Expr::variable(name.clone(), span);
        }
        Expr::logical(name.clone(), span)
    }

    /// Brings a bound variable into scope, and gives its name in GIL.
    pub(super) fn quantify(&mut self, binder: &Binder) -> Name {
        let name = &binder.ident.name;
        let in_gil: Name = if binder.logical { name.clone() } else { format!("{name}'1").into() };
        self.quantified.push((binder.clone(), in_gil.clone()));
        in_gil
    }

    fn forall(&mut self, binders: &[Binder], body: &syntax::Expr, span: Span) -> Expr {
        let outer = self.quantified.len();
        for binder in binders {
            self.quantify(binder);
        }
        // A fact about a quantified variable means nothing outside its `forall`.
        let implied = self.implied.len();
        let body = self.expr(body);
        self.implied.truncate(implied);
        let bound = self.quantified.drain(outer..).rev();
        bound.fold(body, |body, (_, name)| Expr::new(ExprKind::Forall(name, body.into()), span))
    }

    fn function(&mut self, call: &Call, span: Span) -> Expr {
        let mut arguments = self.exprs(&call.arguments).into_iter();
        let name = call.callee.name.as_str();
        let arity = match name {
            "len" | "rev" | "hd" | "tl" => 1,
            "lnth" | "-d-" => 2,
            "lsub" | "sub" => 3,
            "-u-" | "-i-" => call.arguments.len().clamp(1, MAX_NESTING),
            _ => {
                self.report(|lowering| lowering.unknown_function(call));
                return Expr::literal(Value::Null, span);
            }
        };
        if let Err(error) = check_arity(call, arity, None) {
            return self.refuse(error);
        }
        let Some(first) = arguments.next() else { return Expr::literal(Value::Null, span) };
        let operators: &[Binary] = match name {
            "len" => return Expr::unary(Unary::Length, first, span),
            "rev" => return Expr::unary(Unary::Reverse, first, span),
            "hd" => return Expr::unary(Unary::Head, first, span),
            "tl" => return Expr::unary(Unary::Tail, first, span),
            "lnth" => &[Binary::Nth],
            "lsub" | "sub" => &[Binary::Drop, Binary::Take],
            "-u-" => &[Binary::Union],
            "-i-" => &[Binary::Intersection],
            _ => &[Binary::Difference],
        };
        let rest = operators.iter().cycle().zip(arguments);
        rest.fold(first, |left, (operator, right)| Expr::binary(*operator, left, right, span))
    }

    fn unknown_function(&self, call: &Call) -> Diagnostic {
        let syntax::Ident { name, span } = &call.callee;
        if self.signatures.has_predicate(name.as_str()) {
            return Diagnostic::new(
                *span,
                format!("the predicate `{name}` is an assertion, and a value is needed here"),
            )
            .with_help("a predicate can only be joined to others with `*`");
        }
        if name.as_str() == "old" {
            return foreign::old(*span);
        }
        if self.signatures.has_function(name.as_str()) || BUILT_IN.contains(&name.as_str()) {
            return Diagnostic::new(
                *span,
                format!("`{name}` belongs in an assertion, and the program cannot call it"),
            );
        }
        let defined = self.signatures.functions.keys().map(Name::as_str);
        Diagnostic::new(*span, format!("there is no operator `{name}`"))
            .suggesting(name.as_str(), FUNCTIONS.iter().chain(BUILT_IN).copied().chain(defined))
    }
}

/// A minus before a number is part of the number.
fn unary(operator: Unary, operand: gil::Expr, span: Span) -> Expr {
    match (operator, &operand.kind) {
        (Unary::Negate, ExprKind::Literal(Value::Int(value))) => Expr::int(-value, span),
        _ => Expr::unary(operator, operand, span),
    }
}

pub fn is_list_operator(name: &str) -> bool {
    FUNCTIONS.contains(&name)
}
