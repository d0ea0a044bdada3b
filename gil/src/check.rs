//! Well-formedness: what the engine may take for granted about any program.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{
    Assertion, Command, CommandKind, ConjunctKind, Diagnostic, Expr, ExprKind, Ghost, GhostKind,
    Name, Procedure, Program, Span, Specification, Value,
};

/// Suggesting a name takes time in step with the program, so only the first errors get one.
const MOST_SUGGESTIONS: usize = 20;

/// Everything that makes the program ill-formed: a name that is unknown or defined twice, a wrong
/// number of arguments, a jump to nowhere, a path off the end, or logic in executable code.
///
/// Actions and core predicates belong to the memory model, which checks them when it is loaded.
pub fn check(program: &Program) -> Vec<Diagnostic> {
    let mut checker = Checker::default();
    checker.declarations(program);
    for global in &program.globals {
        checker.body(&global.declare, global.span);
        checker.body(&global.initialise, global.span);
    }
    program.procedures.iter().for_each(|procedure| checker.procedure(procedure));
    for predicate in &program.predicates {
        checker.distinct(predicate.parameters.iter().map(|it| &it.name), predicate.span);
        predicate.clauses.iter().for_each(|clause| checker.assertion(clause));
    }
    for lemma in &program.lemmas {
        checker.distinct(&lemma.parameters, lemma.span);
        checker.specification(&lemma.specification);
        lemma.proof.iter().flatten().for_each(|step| checker.ghost(step));
    }
    checker.errors
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Namespace {
    Address,
    Predicate,
    Lemma,
}

struct Definition {
    span: Span,
    /// `None` where any number of arguments will do.
    arity: Option<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum Setting {
    Code,
    Logic,
}

#[derive(Default)]
struct Checker<'a> {
    definitions: FxHashMap<(Namespace, &'a str), Definition>,
    errors: Vec<Diagnostic>,
}

impl<'a> Checker<'a> {
    fn refuse(&mut self, span: Span, message: impl Into<String>) {
        self.errors.push(Diagnostic::new(span, message));
    }

    fn declarations(&mut self, program: &'a Program) {
        self.definitions.reserve(program.globals.len() + program.procedures.len());
        for global in &program.globals {
            self.define(Namespace::Address, &global.name, global.span, None);
        }
        for it in &program.procedures {
            let is_known = it.body.is_some() || !it.specifications.is_empty();
            self.define(
                Namespace::Address,
                &it.name,
                it.span,
                is_known.then_some(it.parameters.len()),
            );
        }
        for it in &program.predicates {
            self.define(Namespace::Predicate, &it.name, it.span, Some(it.parameters.len()));
        }
        for it in &program.lemmas {
            self.define(Namespace::Lemma, &it.name, it.span, Some(it.parameters.len()));
        }
        if let Some(start) = &program.start {
            let is_start = |it: &Procedure| it.name == *start && it.parameters.is_empty();
            if !program.procedures.iter().any(|it| is_start(it)) {
                let message =
                    format!("the start, `{start}`, is not a procedure without parameters");
                self.refuse(Span::NONE, message);
            }
        }
    }

    fn define(&mut self, namespace: Namespace, name: &'a Name, span: Span, arity: Option<usize>) {
        let earlier =
            self.definitions.insert((namespace, name.as_str()), Definition { span, arity });
        if let Some(earlier) = earlier {
            let error = Diagnostic::new(span, format!("`{}` is defined twice", name.in_source()));
            self.errors.push(error.with_related(earlier.span, "it is also defined here"));
        }
    }

    fn refer(
        &mut self,
        namespace: Namespace,
        name: &'a Name,
        arguments: Option<usize>,
        span: Span,
    ) {
        let shown = || name.in_source();
        let Some(definition) = self.definitions.get(&(namespace, name.as_str())) else {
            let what = match namespace {
                Namespace::Address if arguments.is_some() => "procedure",
                Namespace::Address => "procedure or global",
                Namespace::Predicate => "predicate",
                Namespace::Lemma => "lemma",
            };
            let mut error = Diagnostic::new(span, format!("there is no {what} `{}`", shown()));
            if self.errors.len() < MOST_SUGGESTIONS {
                let known = self.definitions.keys().filter(|(other, _)| *other == namespace);
                error = error.suggesting(shown(), known.map(|(_, name)| *name));
            }
            return self.errors.push(error);
        };
        if let (Some(wanted), Some(given)) = (definition.arity, arguments)
            && wanted != given
        {
            let error = Diagnostic::new(span, wrong_arity(shown(), wanted, given));
            self.errors.push(error.with_related(definition.span, "it is defined here"));
        }
    }

    fn distinct(&mut self, parameters: impl IntoIterator<Item = &'a Name>, span: Span) {
        let mut seen = FxHashSet::default();
        for twin in parameters.into_iter().filter(|name| !seen.insert(*name)) {
            self.refuse(span, format!("two parameters are called `{}`", twin.in_source()));
        }
    }

    fn procedure(&mut self, procedure: &'a Procedure) {
        self.distinct(procedure.parameters.iter().map(|it| &it.name), procedure.span);
        procedure.specifications.iter().for_each(|case| self.specification(case));
        if let Some(body) = &procedure.body {
            self.body(body, procedure.span);
        }
    }

    fn body(&mut self, body: &'a [Command], owner: Span) {
        for (label, command) in body.iter().enumerate() {
            self.command(command, label, body.len());
        }
        if runs_off_the_end(body) {
            let error = Diagnostic::new(owner, "a path runs past the last command of this body");
            self.errors.push(error.with_help("end every path with `return`, `fail` or `vanish`"));
        }
    }

    fn command(&mut self, command: &'a Command, label: usize, length: usize) {
        let span = command.span;
        match &command.kind {
            CommandKind::Goto { target, .. } if *target >= length => {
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
                self.assertion(&invariant.assertion);
                self.logic(&invariant.variant);
            }
            _ => {}
        }
        command.kind.operands().for_each(|operand| self.expr(operand, Setting::Code));
    }

    fn ghost(&mut self, step: &'a Ghost) {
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
            GhostKind::Assert { assertion, .. } => self.assertion(assertion),
            GhostKind::Assume(condition) => self.expr(condition, Setting::Logic),
            GhostKind::If { condition, then, otherwise } => {
                self.expr(condition, Setting::Logic);
                then.iter().chain(otherwise).for_each(|step| self.ghost(step));
            }
        }
    }

    fn specification(&mut self, case: &'a Specification) {
        self.assertion(&case.precondition);
        case.postconditions.iter().for_each(|postcondition| self.assertion(postcondition));
        self.logic(&case.variant);
    }

    fn assertion(&mut self, assertion: &'a Assertion) {
        for conjunct in &assertion.conjuncts {
            if let ConjunctKind::Predicate { name, arguments } = &conjunct.kind {
                self.refer(Namespace::Predicate, name, Some(arguments.len()), conjunct.span);
            }
            self.logic(conjunct.kind.operands());
        }
    }

    fn logic(&mut self, exprs: impl IntoIterator<Item = &'a Expr>) {
        exprs.into_iter().for_each(|expr| self.expr(expr, Setting::Logic));
    }

    fn expr(&mut self, expr: &'a Expr, setting: Setting) {
        expr.walk(&mut |part| match &part.kind {
            ExprKind::Address(name) => self.refer(Namespace::Address, name, None, part.span),
            ExprKind::Logical(name) | ExprKind::Forall(name, _) if setting == Setting::Code => {
                let message =
                    format!("`#{name}` is a logical variable, which only a proof may use");
                self.refuse(part.span, message);
            }
            ExprKind::Literal(value) if names_a_block(value) => {
                self.refuse(part.span, "a pointer literal may only point into block 0");
            }
            _ => {}
        });
    }
}

fn wrong_arity(name: &str, wanted: usize, given: usize) -> String {
    let plural = if wanted == 1 { "" } else { "s" };
    format!("`{name}` takes {wanted} argument{plural}, but is given {given}")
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
        if let CommandKind::Goto { target, .. } = command.kind {
            pending.extend((target < body.len()).then_some(target));
        }
    }
    false
}
