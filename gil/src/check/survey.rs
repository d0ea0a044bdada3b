//! What can be told about a declaration without the rest of its program.

use rustc_hash::FxHashSet;

use super::wrong_arity;
use crate::{
    Assertion, Command, CommandKind, Conjunct, ConjunctKind, Diagnostic, Expr, ExprKind, Ghost,
    GhostKind, Global, Lemma, Name, Predicate, Procedure, Span, Specification, Value, Wand,
};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Namespace {
    Address,
    Predicate,
    Lemma,
    Function,
}

pub struct Reference {
    pub namespace: Namespace,
    pub name: Name,
    /// How many it is given, if it is called or applied.
    pub arguments: Option<usize>,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq)]
enum Setting {
    Code,
    Logic,
}

/// Where an assertion stands, which decides the kinds of conjunct that it may have.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Precondition,
    /// An invariant or an `assert`.
    Body,
    /// A postcondition or a clause, whose resources are handed on.
    Kept,
    Loan,
    Each,
}

/// A declaration's own errors, and the names that its program has to define.
#[derive(Default)]
pub struct Survey {
    pub errors: Vec<Diagnostic>,
    pub references: Vec<Reference>,
}

impl Survey {
    fn refuse(&mut self, span: Span, message: impl Into<String>) {
        self.errors.push(Diagnostic::new(span, message));
    }

    fn refer(&mut self, namespace: Namespace, name: &Name, arguments: Option<usize>, span: Span) {
        self.references.push(Reference { namespace, name: name.clone(), arguments, span });
    }

    pub fn global(&mut self, global: &Global) {
        self.body(&global.declare, global.span);
        self.body(&global.initialise, global.span);
    }

    pub fn predicate(&mut self, predicate: &Predicate) {
        self.distinct(predicate.parameters.iter().map(|it| &it.name), predicate.span);
        predicate.clauses.iter().for_each(|clause| self.assertion(clause, Place::Kept));
    }

    pub fn lemma(&mut self, lemma: &Lemma) {
        self.distinct(&lemma.parameters, lemma.span);
        self.specification(&lemma.specification);
        let steps = lemma.proof.iter().flatten().filter(|_| lemma.definition().is_none());
        steps.for_each(|step| self.ghost(step));
    }

    fn distinct<'a>(&mut self, parameters: impl IntoIterator<Item = &'a Name>, span: Span) {
        let mut seen = FxHashSet::default();
        for twin in parameters.into_iter().filter(|name| !seen.insert(*name)) {
            self.refuse(span, format!("two parameters are called `{}`", twin.in_source()));
        }
    }

    pub fn procedure(&mut self, procedure: &Procedure) {
        self.distinct(procedure.parameters.iter().map(|it| &it.name), procedure.span);
        procedure.specifications.iter().for_each(|case| self.specification(case));
        if let Some(body) = &procedure.body {
            self.body(body, procedure.span);
        }
    }

    fn body(&mut self, body: &[Command], owner: Span) {
        for (label, command) in body.iter().enumerate() {
            self.command(command, label, body.len());
        }
        if runs_off_the_end(body) {
            let error = Diagnostic::new(owner, "a path runs past the last command of this body");
            self.errors.push(error.with_help("end every path with `return`, `fail` or `vanish`"));
        }
    }

    fn command(&mut self, command: &Command, label: usize, length: usize) {
        let span = command.span;
        match &command.kind {
            CommandKind::Goto { target, .. } | CommandKind::Catch(target) if *target >= length => {
                self.refuse(span, "this jumps past the last command");
            }
            CommandKind::Call {
                callee: Expr { kind: ExprKind::Address(name), .. },
                arguments,
                ..
            } => {
                self.refer(Namespace::Address, name, Some(arguments.len()), span);
                return arguments.iter().for_each(|argument| self.expr(argument, Setting::Code));
            }
            CommandKind::Host { request, arguments, .. } if arguments.len() != request.arity() => {
                self.refuse(span, wrong_arity(request.name(), request.arity(), arguments.len()));
            }
            CommandKind::Ghost(step) => self.ghost(step),
            CommandKind::Invariant(invariant) => {
                if invariant.end <= label || invariant.end > length {
                    self.refuse(span, "the end of a loop must come after its invariant");
                }
                self.assertion(&invariant.assertion, Place::Body);
                self.logic(&invariant.variant);
            }
            _ => {}
        }
        command.kind.operands().for_each(|operand| self.expr(operand, Setting::Code));
    }

    fn ghost(&mut self, step: &Ghost) {
        match &step.kind {
            GhostKind::Fold { predicate, arguments }
            | GhostKind::Unfold { predicate, arguments, .. } => {
                self.refer(Namespace::Predicate, predicate, Some(arguments.len()), step.span);
                self.logic(arguments);
            }
            GhostKind::Apply { lemma, arguments, .. } => {
                self.refer(Namespace::Lemma, lemma, Some(arguments.len()), step.span);
                self.logic(arguments);
            }
            GhostKind::Assert { assertion, .. } => self.assertion(assertion, Place::Body),
            GhostKind::Package(wand) | GhostKind::Trade(wand) => {
                self.wand(wand, step.span);
                self.logic(&wand.arguments);
            }
            GhostKind::With(values) => self.logic(values.iter().map(|(_, value)| value)),
            GhostKind::Define => self.refuse(
                step.span,
                "`define` proves only a lemma that equates its own name with a body",
            ),
            GhostKind::Assume(condition) => self.expr(condition, Setting::Logic),
            GhostKind::If { condition, then, otherwise } => {
                self.expr(condition, Setting::Logic);
                then.iter().chain(otherwise).for_each(|step| self.ghost(step));
            }
        }
    }

    fn specification(&mut self, case: &Specification) {
        self.assertion(&case.precondition, Place::Precondition);
        case.postconditions
            .iter()
            .for_each(|postcondition| self.assertion(postcondition, Place::Kept));
        self.logic(&case.variant);
    }

    fn assertion(&mut self, assertion: &Assertion, place: Place) {
        for conjunct in &assertion.conjuncts {
            self.conjunct(conjunct, place);
            self.logic(conjunct.kind.operands());
        }
    }

    fn conjunct(&mut self, Conjunct { kind, span }: &Conjunct, place: Place) {
        let mut inside = place;
        let refusal = match kind {
            ConjunctKind::Pure(_) | ConjunctKind::Core { .. } => None,
            ConjunctKind::Predicate { name, arguments } => {
                self.refer(Namespace::Predicate, name, Some(arguments.len()), *span);
                None
            }
            _ if place == Place::Each => {
                Some("`each` takes only conditions, memory and predicates")
            }
            ConjunctKind::Each(_) => {
                inside = Place::Each;
                None
            }
            ConjunctKind::Wand(wand) => {
                self.wand(wand, *span);
                None
            }
            ConjunctKind::Loan(_) => {
                inside = Place::Loan;
                match place {
                    Place::Kept => {
                        Some("a loan cannot be kept: its lender has it back after the call")
                    }
                    Place::Loan => Some("this is a part of a loan already"),
                    _ => None,
                }
            }
            ConjunctKind::Implements(pair) => (!matches!(pair[1].kind, ExprKind::Address(_)))
                .then_some("only the specification of a named procedure can be implemented"),
            ConjunctKind::Given(variable) => (place != Place::Precondition
                || !matches!(variable.kind, ExprKind::Logical(_)))
            .then_some("only a logical variable of a precondition can be given"),
        };
        refusal.into_iter().for_each(|message| self.refuse(*span, message));
        kind.inner().iter().for_each(|part| self.conjunct(part, inside));
    }

    fn wand(&mut self, wand: &Wand, span: Span) {
        for (name, arguments) in wand.sides() {
            self.refer(Namespace::Predicate, name, Some(arguments.len()), span);
        }
    }

    fn logic<'a>(&mut self, exprs: impl IntoIterator<Item = &'a Expr>) {
        exprs.into_iter().for_each(|expr| self.expr(expr, Setting::Logic));
    }

    fn expr(&mut self, expr: &Expr, setting: Setting) {
        expr.walk(&mut |part| match &part.kind {
            ExprKind::Address(name) => self.refer(Namespace::Address, name, None, part.span),
            ExprKind::Logical(name) | ExprKind::Forall(name, _) if setting == Setting::Code => {
                let message =
                    format!("`#{name}` is a logical variable, which only a proof may use");
                self.refuse(part.span, message);
            }
            ExprKind::Apply(name, _) if setting == Setting::Code => {
                self.refuse(
                    part.span,
                    format!("`{name}` is a pure function, which only a proof may use"),
                );
            }
            ExprKind::Apply(name, arguments) => {
                self.refer(Namespace::Function, name, Some(arguments.len()), part.span)
            }
            ExprKind::Literal(value) if names_a_block(value) => {
                self.refuse(part.span, "a pointer literal may only point into block 0");
            }
            _ => {}
        });
    }
}

fn names_a_block(value: &Value) -> bool {
    match value {
        Value::Pointer { block, .. } => block.bits() != 0,
        Value::List(items) => items.iter().any(names_a_block),
        _ => false,
    }
}

fn goes_on(command: &Command) -> bool {
    use crate::Request::{Abort, Exit};
    !matches!(
        command.kind,
        CommandKind::Return(_)
            | CommandKind::Fail { .. }
            | CommandKind::Vanish
            | CommandKind::Throw(_)
            | CommandKind::Goto { condition: None, .. }
            | CommandKind::Host { request: Exit | Abort, .. }
    )
}

fn runs_off_the_end(body: &[Command]) -> bool {
    if body.last().is_some_and(|last| !goes_on(last)) {
        return false;
    }
    let mut reached = vec![false; body.len() + 1];
    let mut pending = vec![0];
    while let Some(label) = pending.pop() {
        if std::mem::replace(&mut reached[label], true) {
            continue;
        }
        let Some(command) = body.get(label) else { return true };
        pending.extend(goes_on(command).then_some(label + 1));
        if let CommandKind::Goto { target, .. } | CommandKind::Catch(target) = command.kind {
            pending.extend((target < body.len()).then_some(target));
        }
    }
    false
}
