//! The oldest version of the text form that can hold a program.
//!
//! Users keep compiled GIL as snapshots, so a program that uses nothing new keeps its old heading.

use crate::{Binary, CommandKind, ExprKind, GhostKind, Kind, Mention, Program, Request, Unary};

/// The actions of the bundled memory models as of format 1.
const FIRST_ACTIONS: &[(&str, &[&str])] = &[(
    "blocks",
    &[
        "heap",
        "stack",
        "static",
        "initialise",
        "protect",
        "hide",
        "free",
        "release",
        "size",
        "load",
        "store",
        "store_each",
        "store_text",
        "load_bits",
        "store_bits",
        "copy",
        "move",
        "fill",
        "address",
        "pointer",
    ],
)];

pub(super) fn needed(program: &Program) -> u32 {
    let of_model = FIRST_ACTIONS.iter().find(|(model, _)| *model == program.memory.as_str());
    let is_new = |command: &CommandKind| match command {
        CommandKind::Action { action, .. } => {
            of_model.is_some_and(|(_, actions)| !actions.contains(&action.as_str()))
        }
        CommandKind::Host { request, .. } => {
            matches!(request, Request::Assuming | Request::Warn | Request::Offers)
                || request.is_for_source()
        }
        CommandKind::Throw(_) | CommandKind::Catch(_) => true,
        CommandKind::Fail { kind, .. } => *kind > Kind::Unconfirmed,
        _ => false,
    };
    let of_procedures = program.procedures.iter().flat_map(|it| it.body.iter().flatten());
    let of_globals = program.globals.iter().flat_map(|it| it.declare.iter().chain(&it.initialise));
    let is_new_model = program.memory.as_str() == "blocks32";
    if is_new_model
        || has_new_logic(program)
        || of_procedures.chain(of_globals).any(|command| is_new(&command.kind))
    {
        2
    } else {
        1
    }
}

fn has_new_logic(program: &Program) -> bool {
    let mut is_new = program.predicates.iter().any(|it| it.is_abstract);
    program.mentions(|_| true, &mut |mention| {
        is_new |= match mention {
            Mention::Wand(_) | Mention::Compound(_) => true,
            Mention::Core(name, _) => name.as_str() == "string",
            Mention::Ghost(step) => matches!(step.kind, GhostKind::With(_) | GhostKind::Define),
            Mention::Operator(expr) => {
                matches!(
                    expr.kind,
                    ExprKind::Unary(Unary::Bag, _) | ExprKind::Binary(Binary::Count, ..)
                )
            }
            Mention::Address(_) | Mention::Predicate(_) | Mention::Lemma(_) => false,
        }
    });
    is_new
}
