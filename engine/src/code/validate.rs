//! Checks that a program uses only what its memory model offers.

use gillie_gil::{
    Assertion, CommandKind, ConjunctKind, Diagnostic, Ghost, GhostKind, Name, Program, Span,
};

use crate::{Memory, Signature};

pub(super) fn against_model<M: Memory>(program: &Program) -> Vec<Diagnostic> {
    let mut errors = Vec::new();
    let mut assertions: Vec<&Assertion> = Vec::new();
    let of_globals =
        program.globals.iter().flat_map(|global| global.declare.iter().chain(&global.initialise));
    let of_procedures =
        program.procedures.iter().flat_map(|procedure| procedure.body.iter().flatten());
    for command in of_globals.chain(of_procedures) {
        match &command.kind {
            CommandKind::Action { action, arguments, .. } => {
                let used = (action, arguments.len(), 0);
                errors.extend(misuse(M::ACTIONS, M::NAME, "action", used, command.span));
            }
            CommandKind::Ghost(ghost) => gather(std::slice::from_ref(ghost), &mut assertions),
            CommandKind::Invariant(invariant) => assertions.push(&invariant.assertion),
            _ => {}
        }
    }
    let specifications = program.procedures.iter().flat_map(|procedure| &procedure.specifications);
    for specification in
        specifications.chain(program.lemmas.iter().map(|lemma| &lemma.specification))
    {
        assertions.push(&specification.precondition);
        assertions.extend(&specification.postconditions);
    }
    assertions.extend(program.predicates.iter().flat_map(|predicate| &predicate.clauses));
    for proof in program.lemmas.iter().filter_map(|lemma| lemma.proof.as_ref()) {
        gather(proof, &mut assertions);
    }
    for conjunct in assertions.iter().flat_map(|assertion| &assertion.conjuncts) {
        if let ConjunctKind::Core { name, ins, outs } = &conjunct.kind {
            let used = (name, ins.len(), outs.len());
            errors.extend(misuse(M::PREDICATES, M::NAME, "core predicate", used, conjunct.span));
        }
    }
    errors
}

fn gather<'a>(ghosts: &'a [Ghost], assertions: &mut Vec<&'a Assertion>) {
    for ghost in ghosts {
        match &ghost.kind {
            GhostKind::Assert { assertion, .. } => assertions.push(assertion),
            GhostKind::If { then, otherwise, .. } => {
                gather(then, assertions);
                gather(otherwise, assertions);
            }
            _ => {}
        }
    }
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
