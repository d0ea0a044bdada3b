//! Keeps a verdict from resting on a file whose flags gillie does not follow.
//!
//! Such a file's procedures begin with `fail unsupported`. Elsewhere the same command stands before
//! each use of what would get around that: the file's variables, those that point to them, and the
//! specifications and lemmas that stand in for its code.

use std::sync::Arc;

use gillie_gil::{
    Command, CommandKind, Domain, ExprKind, Ghost, GhostKind, Kind, Lemma, Name, Parameter,
    Procedure, Program, Type,
};
use rustc_hash::FxHashMap;

/// Names, each with the sentence that says which flag is not followed.
type Reasons<'r> = FxHashMap<Name, &'r str>;

/// What such files define.
#[derive(Default)]
pub(super) struct Unfollowed<'r> {
    pub code: Reasons<'r>,
    pub lemmas: Reasons<'r>,
}

impl<'r> Unfollowed<'r> {
    pub fn fence_off(mut self, program: &mut Program) {
        if self.code.is_empty() && self.lemmas.is_empty() {
            return;
        }
        let mut fenced = self.code.clone();
        for procedure in program.procedures.iter().filter(|it| it.specifications.is_empty()) {
            fenced.remove(&procedure.name);
        }
        self.spread(program, &mut fenced);
        for procedure in program.procedures.iter_mut().filter(|it| !it.library) {
            let own = self.code.get(&procedure.name).copied();
            let Some(body) = &procedure.body else { continue };
            let reason = |(label, command): (usize, &Command)| {
                let used = || mentioned(command, &fenced).or_else(|| self.applied_by(command));
                own.filter(|_| label == 0).or_else(used)
            };
            let reasons: Vec<_> = body.iter().enumerate().map(reason).collect();
            if reasons.iter().any(Option::is_some) {
                let body = self.with_stops(body, &reasons);
                Arc::make_mut(procedure).body = Some(body);
            }
        }
        let lemmas = program.lemmas.extract_if(.., |lemma| self.lemmas.contains_key(&lemma.name));
        let stand_ins = lemmas.map(|lemma| Arc::new(stand_in(&lemma, self.lemmas[&lemma.name])));
        program.procedures.extend(stand_ins);
    }

    /// Adds the variables that point to fenced ones, and the lemmas that apply fenced ones.
    fn spread(&mut self, program: &Program, fenced: &mut Reasons<'r>) {
        loop {
            let known = fenced.len() + self.lemmas.len();
            for global in &program.globals {
                if let Some(reason) = global.initialise.iter().find_map(|it| mentioned(it, fenced))
                {
                    fenced.entry(global.name.clone()).or_insert(reason);
                }
            }
            for lemma in &program.lemmas {
                if let Some(reason) = lemma.proof.iter().flatten().find_map(|it| self.applied(it)) {
                    self.lemmas.entry(lemma.name.clone()).or_insert(reason);
                }
            }
            if known == fenced.len() + self.lemmas.len() {
                return;
            }
        }
    }

    fn applied_by(&self, command: &Command) -> Option<&'r str> {
        if let CommandKind::Ghost(step) = &command.kind { self.applied(step) } else { None }
    }

    fn applied(&self, step: &Ghost) -> Option<&'r str> {
        match &step.kind {
            GhostKind::Apply { lemma, .. } => self.lemmas.get(lemma).copied(),
            GhostKind::If { then, otherwise, .. } => {
                then.iter().chain(otherwise).find_map(|step| self.applied(step))
            }
            _ => None,
        }
    }

    /// The body with a stop before each command that has a reason. The command itself stays, since a
    /// scan reads from all the code which variables are ever written.
    fn with_stops(&self, body: &[Command], reasons: &[Option<&str>]) -> Vec<Command> {
        let (mut stopped, mut labels) = (Vec::new(), Vec::new());
        for (command, reason) in body.iter().zip(reasons) {
            labels.push(stopped.len());
            stopped.extend(reason.map(|reason| Command { kind: stop(reason), span: command.span }));
            // The lemma is about to go.
            stopped.extend(self.applied_by(command).is_none().then(|| command.clone()));
        }
        labels.push(stopped.len());
        for command in &mut stopped {
            let label = match &mut command.kind {
                CommandKind::Goto { target, .. } | CommandKind::Catch(target) => target,
                CommandKind::Invariant(invariant) => &mut invariant.end,
                _ => continue,
            };
            *label = labels.get(*label).copied().unwrap_or(*label);
        }
        stopped
    }
}

fn stop(reason: &str) -> CommandKind {
    CommandKind::Fail { kind: Kind::Unsupported, message: reason.into() }
}

fn mentioned<'r>(command: &Command, fenced: &Reasons<'r>) -> Option<&'r str> {
    let mut reason = None;
    for operand in command.kind.operands() {
        operand.walk(&mut |part| {
            if let ExprKind::Address(name) = &part.kind {
                reason = reason.or(fenced.get(name).copied());
            }
        });
    }
    reason
}

/// A proof has no step that gives up, so a procedure that does takes the lemma's place and result.
fn stand_in(lemma: &Lemma, reason: &str) -> Procedure {
    let parameter = |name: &Name| Parameter { name: name.clone(), domain: Domain::Any };
    Procedure {
        name: format!("{}'0", lemma.name).into(),
        parameters: lemma.parameters.iter().map(parameter).collect(),
        result: Domain::Of(Type::Null),
        body: Some(vec![Command { kind: stop(reason), span: lemma.span }]),
        specifications: vec![lemma.specification.clone()],
        library: false,
        span: lemma.span,
    }
}
