//! Checks that a program uses only what its memory model offers.

use gillie_gil::{CommandKind, Diagnostic, Mention, Name, Procedure, Program, Span};

use crate::{Memory, Signature};

pub(super) fn against_model<M: Memory>(program: &Program) -> Vec<Diagnostic> {
    let mut errors = Vec::new();
    let of_globals =
        program.globals.iter().flat_map(|global| global.declare.iter().chain(&global.initialise));
    let of_procedures =
        program.procedures.iter().flat_map(|procedure| procedure.body.iter().flatten());
    for command in of_globals.chain(of_procedures) {
        if let CommandKind::Action { action, arguments, .. } = &command.kind {
            let used = (action, arguments.len(), 0);
            errors.extend(misuse(M::ACTIONS, M::NAME, "action", used, command.span));
        }
    }
    let mut visit = |mention: Mention<'_>| {
        if let Mention::Core(name, conjunct) = mention
            && let Some((_, ins, outs)) = conjunct.kind.core()
        {
            let used = (name, ins.len(), outs.len());
            errors.extend(misuse(M::PREDICATES, M::NAME, "core predicate", used, conjunct.span));
        }
    };
    // The library is most of a program, and seldom has any logic.
    let has_logic = |procedure: &Procedure| {
        let is_logic =
            |kind: &CommandKind| matches!(kind, CommandKind::Ghost(_) | CommandKind::Invariant(_));
        !procedure.specifications.is_empty()
            || procedure.body.iter().flatten().any(|it| is_logic(&it.kind))
    };
    program.procedures.iter().filter(|it| has_logic(it)).for_each(|it| it.mentions(&mut visit));
    program.lemmas.iter().for_each(|lemma| lemma.mentions(&mut visit));
    program.predicates.iter().for_each(|predicate| predicate.mentions(&mut visit));
    errors
}

fn misuse<Id>(
    offered: &[Signature<Id>],
    model: &str,
    what: &str,
    (name, ins, outs): (&Name, usize, usize),
    span: Span,
) -> Option<Diagnostic> {
    let Some(known) = offered.iter().find(|known| known.name == name.as_str()) else {
        let unknown =
            Diagnostic::new(span, format!("the memory model `{model}` has no {what} `{name}`"));
        return Some(unknown.suggesting(name.as_str(), offered.iter().map(|known| known.name)));
    };
    ((known.ins, known.outs) != (ins, outs)).then(|| {
        let gives = if known.outs + outs > 0 {
            format!(" and gives {}", known.outs)
        } else {
            String::new()
        };
        Diagnostic::new(span, format!("the {what} `{name}` takes {} values{gives}", known.ins))
    })
}
