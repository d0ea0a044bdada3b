//! Annotations in a linked program, where those of one file may use the predicates of another.

use std::sync::Arc;

use gillie_gil::{CommandKind, Diagnostic, Procedure, Program};

fn is_for_proofs(command: &CommandKind) -> bool {
    matches!(command, CommandKind::Ghost(_) | CommandKind::Invariant(_))
}

fn is_annotated(procedure: &Procedure) -> bool {
    let mut commands = procedure.body.iter().flatten();
    !procedure.specifications.is_empty()
        || !procedure.library && commands.any(|command| is_for_proofs(&command.kind))
}

/// The program, if each predicate and lemma that it uses is defined once.
pub(crate) fn with_proofs(program: Program) -> Result<Program, Vec<Diagnostic>> {
    let has_none = program.predicates.is_empty()
        && program.lemmas.is_empty()
        && !program.procedures.iter().any(|procedure| is_annotated(procedure));
    let errors = if has_none { Vec::new() } else { gillie_gil::check(&program) };
    if errors.is_empty() { Ok(program) } else { Err(errors) }
}

pub(crate) fn without_proofs(mut program: Program) -> Program {
    (program.predicates, program.lemmas) = Default::default();
    for procedure in program.procedures.iter_mut().filter(|procedure| is_annotated(procedure)) {
        let procedure = Arc::make_mut(procedure);
        procedure.specifications.clear();
        for (label, command) in procedure.body.iter_mut().flatten().enumerate() {
            if is_for_proofs(&command.kind) {
                command.kind = CommandKind::Goto { condition: None, target: label + 1 };
            }
        }
    }
    program
}
