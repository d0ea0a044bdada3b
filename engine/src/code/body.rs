//! The commands of one procedure, resolved.

use std::sync::OnceLock;

use gillie_gil::{
    Command, CommandKind, Domain, Expr, ExprKind, Global, Kind, Lemma, Name, Procedure, Request,
    Span,
};
use gillie_solver::Term;
use rustc_hash::FxHashMap;

use super::flow::Flow;
use super::{Code, Node, ProcedureId};
use crate::Memory;

/// The index of a variable in its frame. Parameters come first.
pub(crate) type Slot = u32;

pub(crate) enum Callee {
    Direct(ProcedureId),
    Through(Node),
}

/// Each stands at the index of the command that it came from.
pub(crate) enum Instruction<M: Memory> {
    Assign(Slot, Node),
    Jump(usize),
    Branch(Node, usize),
    /// A branch with `vanish` on one side, which needs no fork: the condition must be `truth`.
    Assume {
        condition: Node,
        truth: bool,
        next: usize,
    },
    Call {
        target: Option<Slot>,
        callee: Callee,
        arguments: Box<[Node]>,
    },
    Action {
        target: Option<Slot>,
        action: M::Action,
        arguments: Box<[Node]>,
    },
    Allocate(Slot),
    Input {
        target: Slot,
        domain: Domain,
        name: Node,
    },
    Return(Node),
    Throw(Node),
    Catch(usize),
    Fail(Kind, String),
    Vanish,
    Host {
        target: Option<Slot>,
        request: Request,
        arguments: Box<[Node]>,
    },
    /// A ghost command or an invariant.
    Proof,
}

impl<M: Memory> Instruction<M> {
    pub(crate) fn target(&self) -> Option<Slot> {
        match self {
            Instruction::Assign(target, _)
            | Instruction::Allocate(target)
            | Instruction::Input { target, .. } => Some(*target),
            Instruction::Call { target, .. }
            | Instruction::Action { target, .. }
            | Instruction::Host { target, .. } => *target,
            _ => None,
        }
    }

    /// The expressions that it evaluates, but for a callee.
    pub(crate) fn operands(&self) -> &[Node] {
        match self {
            Instruction::Assign(_, node)
            | Instruction::Branch(node, _)
            | Instruction::Assume { condition: node, .. }
            | Instruction::Input { name: node, .. }
            | Instruction::Throw(node)
            | Instruction::Return(node) => std::slice::from_ref(node),
            Instruction::Call { arguments, .. }
            | Instruction::Action { arguments, .. }
            | Instruction::Host { arguments, .. } => arguments,
            _ => &[],
        }
    }

    /// Where a path may go next, from this instruction at `at`.
    pub(crate) fn successors(&self, at: usize) -> impl Iterator<Item = usize> {
        let (first, second) = match self {
            Instruction::Jump(next) | Instruction::Assume { next, .. } => (Some(*next), None),
            Instruction::Branch(_, target) | Instruction::Catch(target) => {
                (Some(*target), Some(at + 1))
            }
            Instruction::Return(_)
            | Instruction::Throw(_)
            | Instruction::Fail(..)
            | Instruction::Vanish => (None, None),
            _ => (Some(at + 1), None),
        };
        first.into_iter().chain(second)
    }
}

pub(crate) struct Body<M: Memory> {
    /// `None` for the code of a global, and for a lemma.
    pub(crate) procedure: Option<ProcedureId>,
    pub(crate) name: Name,
    pub(crate) library: bool,
    pub(crate) parameters: usize,
    pub(crate) variables: Vec<Name>,
    /// One longer than the commands: a path that runs off the end fails.
    pub(crate) instructions: Vec<Instruction<M>>,
    pub(crate) spans: Vec<Span>,
    flow: OnceLock<Flow>,
}

impl<M: Memory> Body<M> {
    pub(crate) fn flow(&self) -> &Flow {
        self.flow.get_or_init(|| Flow::of(self))
    }

    pub(super) fn of_procedure(
        code: &Code<M>,
        id: ProcedureId,
        procedure: &Procedure,
        commands: &[Command],
    ) -> Body<M> {
        let parameters = procedure.parameters.iter().map(|parameter| parameter.name.clone());
        let body = Body::new(code, &procedure.name, parameters.collect(), commands, procedure.span);
        Body { procedure: Some(id), library: procedure.library, ..body }
    }

    pub(super) fn of_global(code: &Code<M>, global: &Global, commands: &[Command]) -> Body<M> {
        Body::new(code, &global.name, Vec::new(), commands, global.span)
    }

    /// Calls `setup`, and then stands for the procedure. Like start-up code, it is not the user's.
    pub(super) fn after_setup(code: &Code<M>, setup: &Name, procedure: &Procedure) -> Body<M> {
        let (span, result) = (Span::NONE, Name::from("%returned"));
        let call = |target, callee: &Name, arguments| CommandKind::Call {
            target,
            callee: Expr::new(ExprKind::Address(callee.clone()), span),
            arguments,
        };
        let parameters: Vec<Name> = procedure.parameters.iter().map(|it| it.name.clone()).collect();
        let arguments = parameters.iter().map(|name| Expr::variable(name.clone(), span)).collect();
        let commands = [
            call(None, setup, Vec::new()),
            call(Some(result.clone()), &procedure.name, arguments),
            CommandKind::Return(Expr::variable(result, span)),
        ];
        let commands = commands.map(|kind| Command { kind, span });
        Body { library: true, ..Body::new(code, setup, parameters, &commands, span) }
    }

    /// A lemma has variables but no commands.
    pub(crate) fn of_lemma(code: &Code<M>, lemma: &Lemma) -> Body<M> {
        Body::new(code, &lemma.name, lemma.parameters.clone(), &[], lemma.span)
    }

    fn new(
        code: &Code<M>,
        name: &Name,
        variables: Vec<Name>,
        commands: &[Command],
        span: Span,
    ) -> Body<M> {
        let parameters = variables.len();
        let slots = variables.iter().cloned().zip(0..).collect();
        let mut resolver = Resolver { code, commands, variables, slots };
        let mut instructions: Vec<_> =
            (0..commands.len()).map(|at| resolver.instruction(at)).collect();
        instructions.push(ill_formed("this procedure ends without a return"));
        Body {
            procedure: None,
            name: name.clone(),
            library: false,
            parameters,
            variables: resolver.variables,
            instructions,
            spans: commands.iter().map(|command| command.span).chain([span]).collect(),
            flow: OnceLock::new(),
        }
    }
}

fn ill_formed<M: Memory>(message: &str) -> Instruction<M> {
    Instruction::Fail(Kind::Unsupported, message.to_owned())
}

struct Resolver<'a, M: Memory> {
    code: &'a Code<M>,
    commands: &'a [Command],
    variables: Vec<Name>,
    slots: FxHashMap<Name, Slot>,
}

impl<M: Memory> Resolver<'_, M> {
    fn slot(&mut self, name: &Name) -> Slot {
        if let Some(slot) = self.slots.get(name) {
            return *slot;
        }
        let slot = self.variables.len() as Slot;
        self.variables.push(name.clone());
        self.slots.insert(name.clone(), slot);
        slot
    }

    fn vanishes_at(&self, at: usize) -> bool {
        self.commands.get(at).is_some_and(|command| command.kind == CommandKind::Vanish)
    }

    fn instruction(&mut self, at: usize) -> Instruction<M> {
        let kind = &self.commands[at].kind;
        let target = kind.target().map(|name| self.slot(name));
        match kind {
            CommandKind::Assign { target, value } => {
                Instruction::Assign(self.slot(target), self.node(value))
            }
            CommandKind::Goto { condition, target } => {
                let target = (*target).min(self.commands.len());
                match condition.as_ref().map(|condition| self.node(condition)) {
                    None => Instruction::Jump(target),
                    Some(condition) if self.vanishes_at(at + 1) => {
                        Instruction::Assume { condition, truth: true, next: target }
                    }
                    Some(condition) if self.vanishes_at(target) => {
                        Instruction::Assume { condition, truth: false, next: at + 1 }
                    }
                    Some(condition) => Instruction::Branch(condition, target),
                }
            }
            CommandKind::Call { callee, arguments, .. } => {
                let direct = match &callee.kind {
                    ExprKind::Address(name) => self.code.find(name.as_str()),
                    _ => None,
                };
                let callee =
                    direct.map_or_else(|| Callee::Through(self.node(callee)), Callee::Direct);
                Instruction::Call { target, callee, arguments: self.nodes(arguments) }
            }
            CommandKind::Action { action, arguments, .. } => {
                match M::ACTIONS.iter().find(|known| known.name == action.as_str()) {
                    Some(known) => Instruction::Action {
                        target,
                        action: known.id,
                        arguments: self.nodes(arguments),
                    },
                    None => ill_formed("the memory model has no such action"),
                }
            }
            CommandKind::USym { target } => Instruction::Allocate(self.slot(target)),
            CommandKind::ISym { target, domain, name } => Instruction::Input {
                target: self.slot(target),
                domain: *domain,
                name: self.node(name),
            },
            CommandKind::Return(value) => Instruction::Return(self.node(value)),
            CommandKind::Throw(value) => Instruction::Throw(self.node(value)),
            CommandKind::Catch(target) => Instruction::Catch((*target).min(self.commands.len())),
            CommandKind::Fail { kind, message } => Instruction::Fail(*kind, message.clone()),
            CommandKind::Vanish => Instruction::Vanish,
            CommandKind::Host { request, arguments, .. } if arguments.len() == request.arity() => {
                Instruction::Host { target, request: *request, arguments: self.nodes(arguments) }
            }
            CommandKind::Host { .. } => {
                ill_formed("this request has the wrong number of arguments")
            }
            CommandKind::Ghost(_) | CommandKind::Invariant(_) => Instruction::Proof,
        }
    }

    fn nodes(&mut self, exprs: &[Expr]) -> Box<[Node]> {
        exprs.iter().map(|expr| self.node(expr)).collect()
    }

    fn node(&mut self, expr: &Expr) -> Node {
        match &expr.kind {
            ExprKind::Literal(value) => Node::Constant(Term::from_value(value)),
            ExprKind::Variable(name) => Node::Variable(self.slot(name)),
            ExprKind::Address(name) => {
                self.code.address(name).map_or(Node::Undefined, Node::Constant)
            }
            ExprKind::Unary(operator, operand) => {
                Node::Unary(*operator, Box::new((self.node(operand), expr.span)))
            }
            ExprKind::Binary(operator, left, right) => {
                Node::Binary(*operator, Box::new((self.node(left), self.node(right), expr.span)))
            }
            ExprKind::Conditional(parts) => {
                Node::Conditional(Box::new(parts.each_ref().map(|part| self.node(part))))
            }
            ExprKind::List(items) => Node::List(self.nodes(items)),
            ExprKind::Logical(_) | ExprKind::Apply(..) | ExprKind::Forall(..) => Node::Undefined,
        }
    }
}
