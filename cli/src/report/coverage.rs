//! The lines that have code, and those of them that some path reached.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::Arc;

use gillie_engine::Outcome;
use gillie_gil::{Command, CommandKind, FileId, Procedure, SourceFile, Sources, Span};

use crate::input::Compiled;
use crate::terminal::safe_line;

/// How much of its program one result reached.
#[derive(Clone, Copy)]
pub struct Share {
    pub reached: usize,
    pub lines: usize,
}

pub struct FileCoverage {
    pub file: Arc<SourceFile>,
    /// Whether each line with code was reached.
    pub lines: BTreeMap<usize, bool>,
    /// The line of each function, and whether it was entered.
    functions: BTreeMap<String, (usize, bool)>,
}

/// By the name of the file.
pub struct Coverage(pub(super) BTreeMap<String, FileCoverage>);

/// Finds the lines of places in the user's files.
struct Lines<'a> {
    sources: &'a Sources,
    files: HashMap<FileId, Option<Arc<SourceFile>>>,
}

impl Lines<'_> {
    fn of(&mut self, span: Span) -> Option<(&Arc<SourceFile>, usize)> {
        let own = || self.sources.get(span.file).filter(|file| !file.bundled);
        let file = self.files.entry(span.file).or_insert_with(own).as_ref()?;
        Some((file, file.line(span.start)))
    }

    fn set(&mut self, spans: impl Iterator<Item = Span>) -> HashSet<(FileId, usize)> {
        spans.filter_map(|span| Some((span.file, self.of(span)?.1))).collect()
    }
}

fn own_procedures(compiled: &Compiled) -> impl Iterator<Item = &Arc<Procedure>> {
    compiled.program.procedures.iter().filter(|it| !it.library && it.body.is_some())
}

/// The places of a procedure's code. A jump is the compiler's, and often has the place of a line that
/// is not at fault. So has what it adds where no jump leads.
fn code(procedure: &Procedure) -> impl Iterator<Item = Span> {
    let body: &[Command] = procedure.body.as_deref().unwrap_or_default();
    let (mut is_live, mut waiting) = (vec![false; body.len()], vec![0]);
    while let Some(at) = waiting.pop() {
        if is_live.get_mut(at).is_some_and(|is_live| !std::mem::replace(is_live, true)) {
            match &body[at].kind {
                CommandKind::Goto { condition, target } => {
                    waiting.extend(condition.iter().map(|_| at + 1).chain([*target]))
                }
                CommandKind::Return(_) | CommandKind::Fail { .. } | CommandKind::Vanish => {}
                _ => waiting.push(at + 1),
            }
        }
    }
    let is_silent = |command: &Command| {
        use CommandKind::{Ghost, Goto, Invariant};
        matches!(command.kind, Goto { condition: None, .. } | Ghost(_) | Invariant(_))
    };
    let commands = body.iter().zip(is_live).filter(move |(it, is_live)| *is_live && !is_silent(it));
    commands.map(|(command, _)| command.span)
}

/// One for each outcome.
pub fn shares(outcomes: &[(&Compiled, Outcome)], sources: &Sources) -> Vec<Share> {
    let (mut lines, mut programs) = (Lines { sources, files: HashMap::new() }, HashMap::new());
    let shares = outcomes.iter().map(|(compiled, outcome)| {
        let all = programs
            .entry(compiled.path())
            .or_insert_with(|| lines.set(own_procedures(compiled).flat_map(|it| code(it))));
        let reached = lines.set(outcome.reached.iter().copied()).intersection(all).count();
        Share { reached, lines: all.len() }
    });
    shares.collect()
}

impl Coverage {
    pub fn of(outcomes: &[(&Compiled, Outcome)], sources: &Sources) -> Coverage {
        let (mut coverage, mut lines) =
            (Coverage(BTreeMap::new()), Lines { sources, files: HashMap::new() });
        let places: HashSet<Span> =
            outcomes.iter().flat_map(|(_, it)| &it.reached).copied().collect();
        let reached = lines.set(places.iter().copied());
        let (mut programs, mut seen) = (HashSet::new(), HashSet::new());
        let programs = outcomes.iter().filter(|(compiled, _)| programs.insert(compiled.path()));
        let procedures = programs.flat_map(|(compiled, _)| own_procedures(compiled));
        for procedure in procedures.filter(|it| seen.insert(Arc::as_ptr(it))) {
            for span in code(procedure) {
                if let Some((file, line)) = lines.of(span) {
                    *coverage.file(file).lines.entry(line).or_default() |=
                        reached.contains(&(span.file, line));
                }
            }
            if let Some((file, line)) = lines.of(procedure.span) {
                let function =
                    coverage.file(file).functions.entry(procedure.name.in_source().into());
                function.or_insert((line, false)).1 |=
                    code(procedure).any(|it| places.contains(&it));
            }
        }
        coverage
    }

    fn file(&mut self, file: &Arc<SourceFile>) -> &mut FileCoverage {
        self.0.entry(file.name.clone()).or_insert_with(|| FileCoverage {
            file: file.clone(),
            lines: BTreeMap::new(),
            functions: BTreeMap::new(),
        })
    }

    /// A tracefile of lcov. A count is 1 or 0, since a path stands for many executions.
    pub fn lcov(&self) -> String {
        let mut text = String::new();
        for (name, FileCoverage { lines, functions, .. }) in &self.0 {
            let path = std::path::absolute(name).unwrap_or_else(|_| name.into());
            text += &format!("TN:\nSF:{}\n", safe_line(&path.to_string_lossy()));
            for (name, (line, _)) in functions {
                text += &format!("FN:{line},{}\n", safe_line(name));
            }
            for (name, (_, is_entered)) in functions {
                text += &format!("FNDA:{},{}\n", u8::from(*is_entered), safe_line(name));
            }
            let entered = functions.values().filter(|(_, is_entered)| *is_entered).count();
            text += &format!("FNF:{}\nFNH:{entered}\n", functions.len());
            text.extend(
                lines.iter().map(|(line, is_hit)| format!("DA:{line},{}\n", u8::from(*is_hit))),
            );
            let hit = lines.values().filter(|is_hit| **is_hit).count();
            text += &format!("LF:{}\nLH:{hit}\nend_of_record\n", lines.len());
        }
        text
    }
}
