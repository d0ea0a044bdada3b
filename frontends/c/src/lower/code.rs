//! A list of commands under construction, with its jumps and temporaries.

use gillie_gil::{Command, CommandKind, ExprKind, Name, Span, Value};

use super::Operand;

/// Deeper expressions are split, so that nothing later needs a deep stack.
const DEEPEST_EXPRESSION: u16 = 100;

/// A place to jump to, which need not exist yet.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Target(pub usize);

#[derive(Default)]
pub(crate) struct Code {
    commands: Vec<Command>,
    /// The position of each target.
    positions: Vec<usize>,
    /// The position of the target placed last.
    joined_at: usize,
    temporaries: Vec<Name>,
    /// How many temporaries hold a value that is still needed.
    pub live_temporaries: usize,
    pub tests: super::hints::Tests,
}

impl Code {
    /// Whether the world has a feature.
    pub fn offers(&mut self, feature: &str, span: Span) -> Operand {
        self.produce(span, |target| CommandKind::Host {
            target: Some(target),
            request: gillie_gil::Request::Offers,
            arguments: vec![Operand::string(feature, span).expr],
        })
    }

    pub fn push(&mut self, kind: CommandKind, span: Span) {
        self.commands.push(Command { kind, span });
    }

    pub fn target(&mut self) -> Target {
        self.positions.push(usize::MAX);
        Target(self.positions.len() - 1)
    }

    pub fn place(&mut self, target: Target) {
        self.joined_at = self.commands.len();
        self.positions[target.0] = self.joined_at;
    }

    pub fn is_placed(&self, target: Target) -> bool {
        self.positions[target.0] != usize::MAX
    }

    pub fn jump(&mut self, target: Target, span: Span) {
        self.push(CommandKind::Goto { condition: None, target: target.0 }, span);
    }

    pub fn jump_if(&mut self, condition: Operand, target: Target) {
        let span = condition.expr.span;
        match condition.expr.kind {
            ExprKind::Literal(Value::Bool(false)) => {}
            ExprKind::Literal(Value::Bool(true)) => self.jump(target, span),
            _ => self.push(
                CommandKind::Goto { condition: Some(condition.expr), target: target.0 },
                span,
            ),
        }
    }

    /// Runs `command` unless the condition holds.
    pub fn unless(&mut self, condition: Operand, command: CommandKind, span: Span) {
        let after = self.target();
        self.jump_if(condition, after);
        self.push(command, span);
        self.place(after);
    }

    pub fn temporary(&mut self) -> Name {
        self.live_temporaries += 1;
        if self.temporaries.len() < self.live_temporaries {
            self.temporaries.push(format!("%{}", self.live_temporaries).into());
        }
        self.temporaries[self.live_temporaries - 1].clone()
    }

    /// Pushes a command that assigns a new temporary, and gives that.
    pub fn produce(&mut self, span: Span, command: impl FnOnce(Name) -> CommandKind) -> Operand {
        let name = self.temporary();
        self.push(command(name.clone()), span);
        Operand::variable(name, span)
    }

    pub fn action<const N: usize>(&mut self, action: &str, arguments: [Operand; N], span: Span) {
        let arguments = arguments.map(|argument| argument.expr).into();
        self.push(CommandKind::Action { target: None, action: action.into(), arguments }, span);
    }

    /// An action whose result is wanted.
    pub fn query<const N: usize>(
        &mut self,
        action: &str,
        arguments: [Operand; N],
        span: Span,
    ) -> Operand {
        let arguments = arguments.map(|argument| argument.expr).into();
        self.produce(span, |name| CommandKind::Action {
            target: Some(name),
            action: action.into(),
            arguments,
        })
    }

    /// If the last command has just put the value in a temporary, it assigns `name` instead.
    pub fn assign(&mut self, name: Name, value: Operand, span: Span) {
        use CommandKind::*;
        let newest = self.temporaries[..self.live_temporaries].last();
        if let (ExprKind::Variable(source), true) =
            (&value.expr.kind, self.joined_at < self.commands.len())
            && Some(source) == newest
            && let Some(Command { kind, .. }) = self.commands.last_mut()
            && let Call { target: Some(target), .. }
            | Action { target: Some(target), .. }
            | ISym { target, .. } = kind
            && target == source
        {
            *target = name;
        } else {
            self.push(Assign { target: name, value: value.expr }, span);
        }
    }

    /// The value as it is now, in a temporary.
    pub fn saved(&mut self, value: Operand) -> Operand {
        let range = value.range;
        self.produce(value.expr.span, |target| CommandKind::Assign { target, value: value.expr })
            .within(range)
    }

    /// A form of the value that is cheap to use more than once.
    pub fn shared(&mut self, value: Operand) -> Operand {
        if value.depth == 0 { value } else { self.saved(value) }
    }

    pub fn shallow(&mut self, value: Operand) -> Operand {
        if value.depth < DEEPEST_EXPRESSION { value } else { self.saved(value) }
    }

    /// Resolves the jumps, and drops those that are needless and the code that nothing reaches.
    pub fn finish(self) -> Vec<Command> {
        let Code { mut commands, positions, .. } = self;
        if positions.is_empty()
            && !commands.iter().rev().skip(1).any(|command| !goes_on(&command.kind))
        {
            return commands;
        }
        commands.iter_mut().filter_map(label).for_each(|label| *label = positions[*label]);
        // A loop with an invariant must stay a range of commands with one head.
        if !commands.iter().any(|command| matches!(command.kind, CommandKind::Invariant(_))) {
            shorten_jumps(&mut commands);
        }
        let reached = reached(&mut commands);
        retain(&mut commands, &reached);
        let needed = drop_needless_jumps(&mut commands);
        retain(&mut commands, &needed);
        commands
    }
}

pub(super) fn label(command: &mut Command) -> Option<&mut usize> {
    match &mut command.kind {
        CommandKind::Goto { target, .. } | CommandKind::Catch(target) => Some(target),
        CommandKind::Invariant(invariant) => Some(&mut invariant.end),
        _ => None,
    }
}

pub(super) fn goes_on(command: &CommandKind) -> bool {
    use CommandKind::*;
    !matches!(command, Goto { condition: None, .. } | Return(_) | Throw(_) | Fail { .. } | Vanish)
}

fn plain_jump(command: &Command) -> Option<usize> {
    if let CommandKind::Goto { condition: None, target } = command.kind {
        Some(target)
    } else {
        None
    }
}

/// Makes a jump to a jump go straight to where that one goes.
fn shorten_jumps(commands: &mut [Command]) {
    for at in (0..commands.len()).rev() {
        let onward =
            label(&mut commands[at]).copied().and_then(|target| plain_jump(&commands[target]));
        if let (Some(label), Some(onward)) = (label(&mut commands[at]), onward) {
            *label = onward;
        }
    }
}

fn reached(commands: &mut [Command]) -> Vec<bool> {
    let (mut reached, mut pending) = (vec![false; commands.len()], vec![0]);
    while let Some(at) = pending.pop() {
        if !std::mem::replace(&mut reached[at], true) {
            pending.extend(label(&mut commands[at]).copied());
            pending.extend(goes_on(&commands[at].kind).then_some(at + 1));
        }
    }
    reached
}

/// Turns a test that only skips a jump into the opposite test. Says which commands remain.
fn drop_needless_jumps(commands: &mut [Command]) -> Vec<bool> {
    let (mut needed, mut is_target) = (vec![true; commands.len()], vec![false; commands.len()]);
    commands.iter_mut().filter_map(label).for_each(|label| is_target[*label] = true);
    for at in 0..commands.len() {
        let skipped = commands.get(at + 1).and_then(plain_jump).filter(|_| !is_target[at + 1]);
        match (&mut commands[at].kind, skipped) {
            (CommandKind::Goto { condition: None, target }, _) if *target == at + 1 => {
                needed[at] = false
            }
            (CommandKind::Goto { condition: condition @ Some(_), target }, Some(onward))
                if *target == at + 2 =>
            {
                *condition = condition.take().map(|test| Operand::of(test).negated().expr);
                (*target, needed[at + 1]) = (onward, false);
            }
            _ => {}
        }
    }
    needed
}

fn retain(commands: &mut Vec<Command>, keep: &[bool]) {
    let positions =
        keep.iter().scan(0, |kept, &keep| Some(std::mem::replace(kept, *kept + usize::from(keep))));
    let (positions, mut keep): (Vec<_>, _) = (positions.collect(), keep.iter());
    commands.retain(|_| keep.next() == Some(&true));
    commands.iter_mut().filter_map(label).for_each(|label| *label = positions[*label]);
}
