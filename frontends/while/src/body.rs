//! Statements to GIL commands.

use gillie_assertions::syntax::{self, Call, Ident, ProofStep};
use gillie_assertions::{Lowering, check_arity, descend, second_invariant};
use gillie_gil::{
    Command, CommandKind, Diagnostic, Domain, Expr, ExprKind, Kind, Label, Name, Span, Unary, Value,
};

use crate::scope::Scope;
use crate::syntax::{Block, Statement, StatementKind};

/// The commands of the function `name`.
pub fn lower(lowering: &mut Lowering<Scope>, name: &Ident, block: &Block) -> Vec<Command> {
    let mut body = Body { lowering, commands: Vec::new() };
    body.block(block);
    if !returns(block) {
        let error = Diagnostic::new(
            block.end,
            format!("the function `{}` does not end with a `return`", name.name),
        );
        body.lowering.refuse(
            error.with_help("a function with nothing to give back ends with `return null`"),
        );
    }
    body.commands
}

/// Whether the block ends with a `return`, or with an `if` whose every branch does.
fn returns(block: &Block) -> bool {
    match block.statements.last().map(|statement| &statement.kind) {
        Some(StatementKind::Return(_)) => true,
        Some(StatementKind::If(arms, Some(otherwise))) => {
            returns(otherwise) && arms.iter().all(|(_, then)| returns(then))
        }
        _ => false,
    }
}

/// Whether it has the form of an operator on lists.
pub fn is_operator(call: &Call) -> bool {
    matches!(
        (call.callee.name.as_str(), call.arguments.len()),
        ("len" | "rev" | "hd" | "tl", 1) | ("lnth", 2) | ("lsub" | "sub", 3)
    )
}

struct Body<'l, 's, 'f> {
    lowering: &'l mut Lowering<'s, Scope<'f>>,
    commands: Vec<Command>,
}

impl Body<'_, '_, '_> {
    fn emit(&mut self, kind: CommandKind, span: Span) -> Label {
        self.commands.push(Command { kind, span });
        self.commands.len() - 1
    }

    /// A jump whose target [`Body::land`] fills in.
    fn jump(&mut self, condition: Option<Expr>, span: Span) -> Label {
        self.emit(CommandKind::Goto { condition, target: 0 }, span)
    }

    fn jump_unless(&mut self, condition: &syntax::Expr) -> Label {
        let denied = Expr::unary(Unary::Not, self.lowering.code(condition), condition.span);
        self.jump(Some(denied), condition.span)
    }

    /// Makes the jump, or the loop of the invariant, end at the next command.
    fn land(&mut self, label: Label) {
        let next = self.commands.len();
        match &mut self.commands[label].kind {
            CommandKind::Goto { target, .. } => *target = next,
            CommandKind::Invariant(invariant) => invariant.end = next,
            _ => {}
        }
    }

    fn block(&mut self, block: &Block) {
        let mut invariant = None;
        for statement in &block.statements {
            match &statement.kind {
                StatementKind::While(condition, body) => {
                    self.repeat(invariant.take(), condition, body)
                }
                StatementKind::Proof(steps) => {
                    for step in steps {
                        match step {
                            ProofStep::Invariant(next) => {
                                if let Some(first) = invariant.replace(next) {
                                    self.lowering.refuse(second_invariant(first.span, next.span));
                                }
                            }
                            ProofStep::Tactic(tactic) => {
                                self.refuse_stray(invariant.take());
                                self.tactic(tactic);
                            }
                        }
                    }
                }
                _ => {
                    self.refuse_stray(invariant.take());
                    descend(|| self.statement(statement));
                }
            }
        }
        self.refuse_stray(invariant);
    }

    fn refuse_stray(&mut self, invariant: Option<&syntax::Invariant>) {
        if let Some(invariant) = invariant {
            self.lowering.refuse(Diagnostic::new(
                invariant.span,
                "an invariant must come just before its `while`",
            ));
        }
    }

    fn tactic(&mut self, tactic: &syntax::Tactic) {
        for ghost in self.lowering.tactic(tactic) {
            let span = ghost.span;
            self.emit(CommandKind::Ghost(ghost), span);
        }
    }

    fn repeat(
        &mut self,
        invariant: Option<&syntax::Invariant>,
        condition: &syntax::Expr,
        body: &Block,
    ) {
        let head = self.commands.len();
        if let Some(invariant) = invariant {
            let lowered = self.lowering.invariant(invariant, head);
            self.emit(CommandKind::Invariant(Box::new(lowered)), invariant.span);
        }
        let exit = self.jump_unless(condition);
        descend(|| self.block(body));
        self.emit(CommandKind::Goto { condition: None, target: head }, body.end);
        self.land(head);
        self.land(exit);
    }

    fn conditional(&mut self, arms: &[(syntax::Expr, Block)], otherwise: Option<&Block>) {
        let otherwise = otherwise.filter(|block| {
            !block.statements.iter().all(|each| matches!(each.kind, StatementKind::Skip))
        });
        let mut exits = Vec::new();
        for (index, (condition, then)) in arms.iter().enumerate() {
            let skip = self.jump_unless(condition);
            self.block(then);
            let is_last = index + 1 == arms.len() && otherwise.is_none();
            if !is_last && !returns(then) {
                exits.push(self.jump(None, then.end));
            }
            self.land(skip);
        }
        otherwise.into_iter().for_each(|block| self.block(block));
        exits.into_iter().for_each(|exit| self.land(exit));
    }

    fn statement(&mut self, statement: &Statement) {
        let span = statement.span;
        match &statement.kind {
            StatementKind::Skip | StatementKind::While(..) | StatementKind::Proof(_) => {}
            StatementKind::Assign(target, value) => self.assign(target.name.clone(), value, span),
            StatementKind::Call(call) => self.call(None, call, span),
            StatementKind::Store { address, value } => {
                self.action(None, "store", &[address, value], span)
            }
            StatementKind::Free(pointer) => self.action(None, "free", &[pointer], span),
            StatementKind::If(arms, otherwise) => self.conditional(arms, otherwise.as_ref()),
            StatementKind::Return(value) => {
                let value = self.lowering.code(value);
                self.emit(CommandKind::Return(value), span);
            }
            StatementKind::Fresh(Ident { name, span: name_span }) => {
                let label = Expr::literal(Value::String(name.as_str().into()), *name_span);
                self.emit(
                    CommandKind::ISym { target: name.clone(), domain: Domain::Data, name: label },
                    span,
                );
            }
            StatementKind::Assume(condition) => {
                let holds =
                    Expr::unary(Unary::Holds, self.lowering.code(condition), condition.span);
                self.unless(holds, CommandKind::Vanish, span);
            }
            StatementKind::Assert(condition) => {
                let condition = self.lowering.code(condition);
                let message = format!("the assertion `{}` is false", crate::show_expr(&condition));
                self.unless(condition, CommandKind::Fail { kind: Kind::Assertion, message }, span);
            }
        }
    }

    fn unless(&mut self, condition: Expr, command: CommandKind, span: Span) {
        let skip = self.jump(Some(condition), span);
        self.emit(command, span);
        self.land(skip);
    }

    fn action(
        &mut self,
        target: Option<Name>,
        action: &str,
        arguments: &[&syntax::Expr],
        span: Span,
    ) {
        let arguments = arguments.iter().map(|argument| self.lowering.code(argument)).collect();
        self.emit(CommandKind::Action { target, action: action.into(), arguments }, span);
    }

    fn assign(&mut self, target: Name, value: &syntax::Expr, span: Span) {
        let is_defined =
            |call: &Call| self.lowering.language.functions.contains_key(call.callee.name.as_str());
        match &value.kind {
            syntax::ExprKind::List(items) if items.len() == 1 && !value.parenthesised => {
                self.action(Some(target), "load", &[&items[0]], span);
            }
            syntax::ExprKind::Call(call) if call.callee.name.as_str() == "new" => {
                self.allocate(target, call, span)
            }
            // `len(x)` calls a function of that name, if there is one, and `len x` never does.
            syntax::ExprKind::Call(call)
                if !is_operator(call) || (is_defined(call) && has_parentheses(call, value)) =>
            {
                self.call(Some(target), call, span);
            }
            _ => {
                let value = self.lowering.code(value);
                self.emit(CommandKind::Assign { target, value }, span);
            }
        }
    }

    fn allocate(&mut self, target: Name, call: &Call, span: Span) {
        if let Err(error) = check_arity(call, 1, None) {
            self.lowering.refuse(error);
            return;
        }
        let size = self.lowering.code(&call.arguments[0]);
        let mut reads_target = false;
        size.walk(&mut |inner| {
            reads_target |= matches!(&inner.kind, ExprKind::Variable(name) if *name == target)
        });
        let block = if reads_target { Name::from("%block") } else { target.clone() };
        let pointer = Expr::variable(block.clone(), span);
        self.emit(CommandKind::USym { target: block }, span);
        self.emit(
            CommandKind::Action {
                target: None,
                action: "new".into(),
                arguments: vec![pointer.clone(), size],
            },
            span,
        );
        if reads_target {
            self.emit(CommandKind::Assign { target, value: pointer }, span);
        }
    }

    fn call(&mut self, target: Option<Name>, call: &Call, span: Span) {
        let Ident { name, span: name_span } = &call.callee;
        match self.lowering.language.functions.get(name.as_str()) {
            Some(function) => {
                if let Err(error) =
                    check_arity(call, function.parameters.len(), Some(function.name.span))
                {
                    self.lowering.refuse(error);
                }
            }
            None => {
                self.lowering.report(|lowering| unknown_function(&lowering.language, &call.callee))
            }
        }
        let arguments =
            call.arguments.iter().map(|argument| self.lowering.code(argument)).collect();
        let callee = Expr::new(ExprKind::Address(name.clone()), *name_span);
        self.emit(CommandKind::Call { target, callee, arguments }, span);
    }
}

fn has_parentheses(call: &Call, whole: &syntax::Expr) -> bool {
    !whole.parenthesised && call.arguments.last().is_some_and(|last| last.span.end < whole.span.end)
}

fn unknown_function(language: &Scope, Ident { name, span }: &Ident) -> Diagnostic {
    let error = Diagnostic::new(*span, format!("there is no function `{name}`"));
    if language.signatures.has_lemma(name.as_str()) {
        return error.with_help(format!("it is a lemma, which is used as `[[ apply {name}(…) ]]`"));
    }
    if language.signatures.has_function(name.as_str()) {
        return error.with_help("it is a pure function, which only assertions can call");
    }
    let built_in = ["new", "free", "assert", "assume", "while", "return", "len", "rev"];
    error.suggesting(name.as_str(), language.functions.keys().copied().chain(built_in))
}
