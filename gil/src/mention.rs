//! The one walk over the names that a part of a program uses.
//!
//! Every match here is exhaustive, so a new command, ghost command or conjunct does not compile
//! until it says what it names.

use crate::{
    Assertion, Command, CommandKind, Conjunct, ConjunctKind, Expr, ExprKind, Ghost, GhostKind,
    Global, Lemma, Name, Predicate, Procedure, Program, Specification, Wand,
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
    /// These name nothing themselves. What they are made of is mentioned too.
    Wand(&'a Wand),
    Compound(&'a ConjunctKind),
    Ghost(&'a Ghost),
    Operator(&'a Expr),
}

type Visit<'v, 'a> = &'v mut dyn FnMut(Mention<'a>);

impl Program {
    /// Those of its predicates, its lemmas, and the procedures that `wanted` accepts.
    pub fn mentions<'a>(&'a self, wanted: impl Fn(&Procedure) -> bool, visit: Visit<'_, 'a>) {
        self.predicates.iter().for_each(|it| it.mentions(visit));
        self.lemmas.iter().for_each(|it| it.mentions(visit));
        self.procedures.iter().filter(|it| wanted(it)).for_each(|it| it.mentions(visit));
    }
}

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
        expr.walk(&mut |part| match &part.kind {
            ExprKind::Address(name) => visit(Mention::Address(name)),
            ExprKind::Apply(name, _) => visit(Mention::Lemma(name)),
            ExprKind::Unary(..) | ExprKind::Binary(..) => visit(Mention::Operator(part)),
            _ => {}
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
    visit(Mention::Ghost(step));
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
        GhostKind::Package(traded) | GhostKind::Trade(traded) => {
            wand(traded, visit);
            exprs(&traded.arguments, visit);
        }
        GhostKind::With(values) => exprs(values.iter().map(|(_, value)| value), visit),
        GhostKind::Define => {}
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
    for part in &assertion.conjuncts {
        conjunct(part, visit);
        exprs(part.kind.operands(), visit);
    }
}

fn conjunct<'a>(whole: &'a Conjunct, visit: Visit<'_, 'a>) {
    match &whole.kind {
        ConjunctKind::Pure(_) => {}
        ConjunctKind::Core { name, .. } => visit(Mention::Core(name, whole)),
        ConjunctKind::Predicate { name, .. } => visit(Mention::Predicate(name)),
        ConjunctKind::Wand(held) => wand(held, visit),
        ConjunctKind::Loan(_)
        | ConjunctKind::Each(_)
        | ConjunctKind::Implements(_)
        | ConjunctKind::Given(_) => visit(Mention::Compound(&whole.kind)),
    }
    whole.kind.inner().iter().for_each(|part| conjunct(part, visit));
}

fn wand<'a>(wand: &'a Wand, visit: Visit<'_, 'a>) {
    visit(Mention::Wand(wand));
    [&wand.left, &wand.right].into_iter().for_each(|side| visit(Mention::Predicate(side)));
}
