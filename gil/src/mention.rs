//! The one walk over the names that a part of a program uses.
//!
//! Every match here is exhaustive, so a new command, ghost command or conjunct does not compile
//! until it says what it names.

use crate::{
    Assertion, Command, CommandKind, Conjunct, ConjunctKind, Expr, ExprKind, Ghost, GhostKind,
    Global, Lemma, Name, Predicate, Procedure, Specification,
};

/// A use of something by its name.
#[derive(Clone, Copy, Debug)]
pub enum Mention<'a> {
    /// A global or a procedure.
    Address(&'a Name),
    Predicate(&'a Name),
    Lemma(&'a Name),
    /// A core predicate, with the conjunct that uses it.
    Core(&'a Name, &'a Conjunct),
}

type Visit<'v, 'a> = &'v mut dyn FnMut(Mention<'a>);

impl Procedure {
    pub fn mentions<'a>(&'a self, visit: Visit<'_, 'a>) {
        self.specifications.iter().for_each(|case| specification(case, visit));
        self.body.iter().flatten().for_each(|it| command(it, visit));
    }
}

impl Global {
    pub fn mentions<'a>(&'a self, visit: Visit<'_, 'a>) {
        self.declare.iter().chain(&self.initialise).for_each(|it| command(it, visit));
    }
}

impl Predicate {
    pub fn mentions<'a>(&'a self, visit: Visit<'_, 'a>) {
        self.clauses.iter().for_each(|clause| assertion(clause, visit));
    }
}

impl Lemma {
    pub fn mentions<'a>(&'a self, visit: Visit<'_, 'a>) {
        specification(&self.specification, visit);
        self.proof.iter().flatten().for_each(|step| ghost(step, visit));
    }
}

fn exprs<'a>(exprs: impl IntoIterator<Item = &'a Expr>, visit: Visit<'_, 'a>) {
    for expr in exprs {
        expr.walk(&mut |part| {
            if let ExprKind::Address(name) = &part.kind {
                visit(Mention::Address(name));
            }
        });
    }
}

fn command<'a>(command: &'a Command, visit: Visit<'_, 'a>) {
    match &command.kind {
        CommandKind::Ghost(step) => ghost(step, visit),
        CommandKind::Invariant(invariant) => {
            assertion(&invariant.assertion, visit);
            exprs(&invariant.variant, visit);
        }
        CommandKind::Assign { .. }
        | CommandKind::Goto { .. }
        | CommandKind::Call { .. }
        | CommandKind::Action { .. }
        | CommandKind::USym { .. }
        | CommandKind::ISym { .. }
        | CommandKind::Return(_)
        | CommandKind::Throw(_)
        | CommandKind::Catch(_)
        | CommandKind::Fail { .. }
        | CommandKind::Vanish
        | CommandKind::Host { .. } => exprs(command.kind.operands(), visit),
    }
}

fn ghost<'a>(step: &'a Ghost, visit: Visit<'_, 'a>) {
    match &step.kind {
        GhostKind::Fold { predicate, arguments }
        | GhostKind::Unfold { predicate, arguments, .. } => {
            visit(Mention::Predicate(predicate));
            exprs(arguments, visit);
        }
        GhostKind::Apply { lemma, arguments, .. } => {
            visit(Mention::Lemma(lemma));
            exprs(arguments, visit);
        }
        GhostKind::Assert { assertion: wanted, .. } => assertion(wanted, visit),
        GhostKind::Assume(condition) => exprs([condition], visit),
        GhostKind::If { condition, then, otherwise } => {
            exprs([condition], visit);
            then.iter().chain(otherwise).for_each(|step| ghost(step, visit));
        }
    }
}

fn specification<'a>(case: &'a Specification, visit: Visit<'_, 'a>) {
    assertion(&case.precondition, visit);
    exprs(&case.variant, visit);
    case.postconditions.iter().for_each(|postcondition| assertion(postcondition, visit));
}

fn assertion<'a>(assertion: &'a Assertion, visit: Visit<'_, 'a>) {
    for conjunct in &assertion.conjuncts {
        match &conjunct.kind {
            ConjunctKind::Pure(_) => {}
            ConjunctKind::Core { name, .. } => visit(Mention::Core(name, conjunct)),
            ConjunctKind::Predicate { name, .. } => visit(Mention::Predicate(name)),
        }
        exprs(conjunct.kind.operands(), visit);
    }
}
