//! Annotations in a linked program, where those of one file may use the predicates of another.

use std::sync::Arc;

use gillie_gil::{CommandKind, Diagnostic, Name, Procedure, Program, Span};
use rustc_hash::FxHashSet;

use super::sorts;

fn is_for_proofs(command: &CommandKind) -> bool {
    matches!(command, CommandKind::Ghost(_) | CommandKind::Invariant(_))
}

fn is_annotated(procedure: &Procedure) -> bool {
    let mut commands = procedure.body.iter().flatten();
    !procedure.specifications.is_empty()
        || !procedure.library && commands.any(|command| is_for_proofs(&command.kind))
}

/// The program with the meaning of its assertions written out, if they have one.
pub(crate) fn with_proofs(mut program: Program) -> Result<Program, Vec<Diagnostic>> {
    let has_none = program.predicates.is_empty()
        && program.lemmas.is_empty()
        && !program.procedures.iter().any(|procedure| is_annotated(procedure));
    if has_none {
        return Ok(program);
    }
    let mut errors = ambiguous(&program);
    if errors.is_empty() {
        errors = gillie_gil::check(&program);
    }
    if errors.is_empty() {
        let annotated = program.procedures.iter_mut().filter(|procedure| is_annotated(procedure));
        errors = sorts::assign(
            &mut program.predicates,
            &mut program.lemmas,
            annotated.map(Arc::make_mut),
        );
    }
    if errors.is_empty() { Ok(program) } else { Err(errors) }
}

/// Refuses a header's declaration that linking kept twice, as it differs between two files.
fn ambiguous(program: &Program) -> Vec<Diagnostic> {
    let predicates = program.predicates.iter().map(|it| ("the predicate", &it.name, it.span));
    let lemmas = program.lemmas.iter().map(|it| ("the lemma", &it.name, it.span));
    let cases = program.procedures.iter().flat_map(|procedure| {
        let cases = procedure.specifications.iter();
        cases.map(|case| ("the specification of", &procedure.name, case.precondition.span))
    });
    let (mut seen, mut reported) = (FxHashSet::default(), FxHashSet::default());
    let all = predicates.chain(lemmas).chain(cases);
    let repeated = all.filter(|it| !seen.insert(*it) && reported.insert(*it));
    let refuse = |(what, name, span): (&str, &Name, Span)| {
        let name = name.in_source();
        Diagnostic::new(span, format!("{what} `{name}` means different things in two files"))
            .with_help(
                "a macro, type or `static` name in it is not the same in all the files that include it",
            )
    };
    repeated.map(refuse).collect()
}

pub(crate) fn without_proofs(mut program: Program) -> Program {
    (program.predicates, program.lemmas) = Default::default();
    program.procedures.retain(|procedure| !procedure.is_type());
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
