//! Questions about a position: the state there, and where the name there is defined.

use std::collections::HashSet;

use gen_lsp_types::{Contents, Definition, DefinitionResponse, Hover, MarkupContent, MarkupKind};
use gillie_engine::{Analysis, Outcome, Target};
use gillie_gil::{Ghost, GhostKind, Program, Span};

use super::document::Revision;
use super::{diagnostics, position};
use crate::analysis::Plan;
use crate::report::{Describer, Place, TraceStep};
use crate::terminal::counted;

const MOST_PATHS: usize = 4;

/// While the text does not compile, the definitions of the last text that did still serve.
pub fn definition(revision: &Revision, offset: usize) -> Option<DefinitionResponse> {
    let is_apart = |character: char| !character.is_alphanumeric() && character != '_';
    let (before, after) = revision.text.split_at(offset);
    let word = [before.rsplit(is_apart).next()?, after.split(is_apart).next()?].concat();
    let _ = revision.compile();
    let knowledge = revision.knowledge();
    let places =
        knowledge.definitions.iter().filter(|(name, _)| *name == word).map(|(_, place)| {
            let moved =
                revision.reread(&place.file.name).and_then(|file| position::moved(place, &file));
            diagnostics::location(revision, moved.as_ref().unwrap_or(place))
        });
    Some(DefinitionResponse::Definition(Definition::LocationList(places.collect())))
}

/// The symbolic state before the line, on each path, or on the line of a name its verdict.
pub fn hover(revision: &Revision, offset: usize) -> Option<Hover> {
    let line = revision.text[..offset].matches('\n').count() + 1;
    let is_here = |span: Span| {
        Place::of(span, &revision.sources)
            .is_some_and(|it| it.line() == line && revision.holds(&it))
    };
    let compiled = [revision.compile().ok()?];
    let mut options = revision.options.clone();
    options.record = true;
    let job = Plan::new(Analysis::Verify, &compiled, &options, &revision.sources).jobs.pop()?;
    let has_line = |target: &&Target| {
        is_here(target.span) || steps(&job.compiled.program, target).into_iter().any(is_here)
    };
    let target = job.targets.iter().find(has_line)?;
    let outcome = job
        .analyser
        .analyse(Analysis::Verify, std::slice::from_ref(target), &options, &|_| ())
        .pop()?;

    let describer = Describer { sources: &revision.sources, language: revision.language };
    let mut on_line = outcome.states.iter().filter(|state| is_here(state.span)).peekable();
    let first = on_line.peek().map(|state| state.span);
    let states = on_line.filter(|state| Some(state.span) == first);
    let mut conditions = HashSet::new();
    let states = states.filter_map(|state| describer.step(state));
    let states: Vec<_> =
        states.filter(|state| conditions.insert(state.path_condition.clone())).collect();
    let text = markdown(&outcome, &states, is_here(target.span));
    let contents =
        Contents::MarkupContent(MarkupContent { kind: MarkupKind::Markdown, value: text });
    (!revision.is_stale()).then_some(Hover { contents, range: None })
}

/// The places of the target's commands, or of the steps of its proof.
fn steps(program: &Program, target: &Target) -> Vec<Span> {
    let mut spans = Vec::new();
    let mut ghosts: Vec<&Ghost> = Vec::new();
    for lemma in program.lemmas.iter().filter(|it| target.is_lemma && it.name == target.name) {
        ghosts.extend(lemma.proof.iter().flatten());
    }
    for procedure in
        program.procedures.iter().filter(|it| !target.is_lemma && it.name == target.name)
    {
        for command in procedure.body.iter().flatten() {
            match &command.kind {
                gillie_gil::CommandKind::Ghost(step) => ghosts.push(step),
                _ => spans.push(command.span),
            }
        }
    }
    while let Some(step) = ghosts.pop() {
        spans.push(step.span);
        if let GhostKind::If { then, otherwise, .. } = &step.kind {
            ghosts.extend(then.iter().chain(otherwise));
        }
    }
    spans
}

fn markdown(outcome: &Outcome, states: &[TraceStep], is_heading: bool) -> String {
    let mut text = format!("`{}`: **{}**", outcome.name.in_source(), outcome.verdict.name());
    if states.is_empty() {
        return if is_heading { text } else { text + ". No path of the proof reaches this line." };
    }
    text += &format!(". Before this line, on {}:\n", counted(states.len(), "path"));
    for state in states.iter().take(MOST_PATHS) {
        let variables = state.variables.iter().map(|(name, value)| format!("{name} = {value}"));
        let rows = [
            ("variables:", variables.collect()),
            ("known:", state.path_condition.clone()),
            ("held:", vec![state.held.clone()]),
        ];
        // Indented code cannot be ended by anything in it, as a fence can.
        text.push('\n');
        for (title, lines) in rows {
            for (index, line) in lines.iter().enumerate() {
                let title = if index == 0 { title } else { "" };
                text += &format!("    {title:10} {}\n", crate::terminal::safe_line(line));
            }
        }
    }
    if states.len() > MOST_PATHS {
        text += &format!("\nand {} more\n", states.len() - MOST_PATHS);
    }
    text
}
