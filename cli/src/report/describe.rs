//! Puts the engine's findings into the user's syntax, at places in the user's files.

use std::collections::HashMap;
use std::path::Path;

use gillie_engine::Unreached;
use gillie_engine::{Finding, Heap, Input, Message, Outcome, Piece, Snapshot, Verdict};
use gillie_frontend::about_file;
use gillie_gil::Kind;
use gillie_gil::{
    Binary, Diagnostic, Domain, Expr, ExprKind, FloatType, Name, Sources, Span, Type, Value,
};

use super::UnreachedLines;
use super::{Block, Checked, Notice, Place, ShownInput, Slot, Spec, TraceStep};
use crate::language::Language;

const LONGEST_QUOTE: usize = 200;
const MACRO_LABEL: &str = "written here, in the macro";

pub struct Describer<'a> {
    pub sources: &'a Sources,
    pub language: Language,
}

/// A place that the user can open.
fn own_place(span: Span, sources: &Sources) -> Option<Place> {
    Place::of(span, sources).filter(|place| !place.file.bundled)
}

pub(super) fn error(error: &Diagnostic, sources: &Sources) -> Notice {
    let definition = error.span.definition().and_then(|span| own_place(span, sources));
    let related = error.related.iter();
    let related =
        related.filter_map(|(span, what)| Some((Place::of(*span, sources)?, what.clone())));
    let mut related: Vec<_> =
        definition.map(|it| (it, MACRO_LABEL.into())).into_iter().chain(related).collect();
    let mut place = Place::of(error.span, sources);
    // A clash with a bundled header is the user's to mend, in the user's file.
    if let Some(bundled) = place.as_mut().filter(|place| place.file.bundled)
        && let Some((own, what)) = related.iter_mut().find(|(place, _)| !place.file.bundled)
    {
        std::mem::swap(bundled, own);
        *what = "it clashes with this, in gillie's library".into();
    }
    let (message, help) = (error.message.clone(), error.help.clone());
    Notice { is_error: true, message, place, related, help, ..Notice::default() }
}

impl Describer<'_> {
    pub fn place(&self, span: Span) -> Option<Place> {
        own_place(span, self.sources)
    }

    pub fn outcome(&self, outcome: &Outcome) -> Checked {
        let specs = outcome.summary.iter().map(|case| Spec {
            requires: self.language.show_assertion(&case.precondition),
            ensures: self.language.show_assertion(&case.postcondition),
            fault: case.fault,
        });
        let trusted = outcome.trusted.iter().map(|(span, what)| (self.place(*span), what.clone()));
        let assumptions = outcome.assumptions.iter();
        Checked {
            name: outcome.name.in_source().to_owned(),
            place: Place::of(outcome.span, self.sources),
            verdict: outcome.verdict,
            paths: outcome.paths,
            notices: outcome.findings.iter().map(|it| self.finding(it, outcome.span)).collect(),
            trusted: trusted.collect(),
            assumptions: assumptions.map(|it| (self.place(it.span), it.clause.clone())).collect(),
            allowed: outcome.allowed.clone(),
            bounded: outcome.bounded.iter().filter_map(|span| self.place(*span)).collect(),
            unreached: outcome.unreached.iter().filter_map(|it| self.unreached(it)).collect(),
            specs: specs.collect(),
            coverage: None,
            tests: Vec::new(),
        }
    }

    /// The findings of a concrete run, as one result.
    pub fn run(&self, name: &str, file: &Path, findings: &[Finding]) -> Checked {
        let file = about_file(self.sources, file, "").span;
        let verdict = match () {
            () if findings.iter().any(|finding| finding.is_error) => Verdict::Failed,
            () if findings.iter().any(|finding| finding.kind.is_gap()) => Verdict::Inconclusive,
            () => Verdict::Ok,
        };
        Checked {
            paths: 1,
            notices: findings.iter().map(|finding| self.finding(finding, file)).collect(),
            ..Checked::bare(name.to_owned(), self.place(file), verdict)
        }
    }

    /// A finding with no place in the user's code gets that of the nearest call, else `fallback`.
    fn finding(&self, finding: &Finding, fallback: Span) -> Notice {
        let calls = finding.calls.iter().map(|(_, span)| *span);
        let mut candidates = std::iter::once(finding.span).chain(calls);
        let span = candidates.find(|span| self.place(*span).is_some()).unwrap_or(fallback);
        let definition = span.definition().and_then(|span| self.place(span));
        let related = finding.related.iter();
        let related =
            related.filter_map(|(span, what)| Some((self.place(*span)?, self.message(what))));
        let given = finding.surroundings.entries().into_iter();
        let given = given.map(|(name, value)| ShownInput { name, value, reading: None });
        Notice {
            kind: Some(finding.kind),
            is_error: finding.is_error,
            fault: finding.fault,
            message: self.headline(finding),
            place: Place::of(span, self.sources),
            related: definition
                .map(|it| (it, MACRO_LABEL.into()))
                .into_iter()
                .chain(related)
                .collect(),
            notes: finding.notes.iter().map(|note| self.message(note)).collect(),
            help: None,
            calls: self.calls(&finding.calls, span),
            library: self.language.library_name(),
            inputs: given.chain(finding.inputs.iter().map(|input| self.input(input))).collect(),
            confirmed: finding.confirmed,
            heap_before: finding.heap_before.as_ref().map(|heap| self.heap(heap)),
            heap_after: finding.heap_after.as_ref().map(|heap| self.heap(heap)),
            trace: self.trace(&finding.trace),
            reproducer: None,
        }
    }

    /// The message, after the tests that lead to it.
    fn headline(&self, finding: &Finding) -> String {
        let line = |span: &Span| self.place(*span).map(|place| place.line());
        let tests = finding.way.iter().filter_map(|(test, truth)| {
            Some(format!("`{}` is {truth} at line {}", self.quote(*test), line(test)?))
        });
        let (tests, mut message) = (tests.collect::<Vec<_>>(), self.message(&finding.message));
        // The last of the related places of such a fault is where the block's life ended.
        let ended = finding.related.last().filter(|(span, _)| span.file == finding.span.file);
        if let Some(line) = ended.and_then(|(span, _)| line(span))
            && finding.scene.is_some()
            && matches!(
                finding.fault.unwrap_or(finding.kind),
                Kind::DoubleFree | Kind::UseAfterFree
            )
            && ["freed", "closed", "ended"].iter().any(|word| message.ends_with(word))
        {
            message += &format!(" at line {line}");
        }
        if tests.is_empty() { message } else { format!("when {}, {message}", tests.join(" and ")) }
    }

    fn unreached(&self, unreached: &Unreached) -> Option<UnreachedLines> {
        let places = || unreached.commands.iter().filter_map(|span| self.place(*span));
        let start = places().min_by_key(|place| place.range.start)?;
        let last_line = places().map(|place| place.line()).max()?;
        let cut = unreached.cut_at.and_then(|span| self.place(span));
        let why = cut.map_or(unreached.why.into(), |cut| {
            format!("{} at line {}", unreached.why, cut.line())
        });
        Some(UnreachedLines { start, last_line, why })
    }

    /// Of the library's frames, only those that the user's code called are kept.
    fn calls(&self, calls: &[(Name, Span)], fault: Span) -> Vec<(String, Option<Place>)> {
        let frames = calls.iter().enumerate().filter_map(|(depth, (name, span))| {
            let place = self.place(if depth == 0 && span.contains(fault) { fault } else { *span });
            let caller = calls.get(depth + 1).and_then(|(_, span)| self.place(*span));
            let is_public = caller.is_some() && !name.as_str().starts_with("__");
            (place.is_some() || is_public).then(|| (name.in_source().to_owned(), place))
        });
        frames.collect()
    }

    fn message(&self, message: &Message) -> String {
        let pieces = message.0.iter().map(|piece| match piece {
            Piece::Text(text) => text.clone(),
            Piece::Expr(expr) => self.language.show_expr(expr),
            Piece::Assertion(assertion) => self.language.show_assertion(assertion),
            Piece::Quote(span) => self.quote(*span),
        });
        pieces.collect()
    }

    fn quote(&self, span: Span) -> String {
        let text = self.sources.text(span).unwrap_or_default();
        let mut line = text.split_whitespace().collect::<Vec<_>>().join(" ");
        if line.len() > LONGEST_QUOTE {
            line.replace_range(line.floor_char_boundary(LONGEST_QUOTE).., "…");
        }
        // A quote may be one piece of a longer text.
        let space = |is_there: bool| if is_there { " " } else { "" };
        format!(
            "{}{line}{}",
            space(text.starts_with(char::is_whitespace)),
            space(text.ends_with(char::is_whitespace))
        )
    }

    fn input(&self, input: &Input) -> ShownInput {
        let value = match &input.value {
            Value::Pointer { .. } => self.language.show_value(&input.value),
            value => value.to_string(),
        };
        ShownInput { name: input.name.clone(), value, reading: reading(input) }
    }

    /// One line is many commands. Those that change nothing that is shown make no step.
    fn trace(&self, snapshots: &[Snapshot]) -> Vec<TraceStep> {
        let mut steps: Vec<_> = snapshots.iter().filter_map(|it| self.step(it)).collect();
        steps.reverse();
        steps.dedup_by(|a, b| {
            (a.place.line(), &a.function, &a.variables)
                == (b.place.line(), &b.function, &b.variables)
                && (&a.path_condition, &a.held, &a.heap) == (&b.path_condition, &b.held, &b.heap)
        });
        steps.reverse();
        steps
    }

    /// `None` for a state inside the library.
    pub fn step(&self, snapshot: &Snapshot) -> Option<TraceStep> {
        let place = self.place(snapshot.span)?;
        let named = snapshot.variables.iter().filter(|(name, _)| !name.is_temporary());
        let variables =
            named.map(|(name, it)| (name.in_source().into(), self.language.show_expr(it)));
        Some(TraceStep {
            function: snapshot.procedure.in_source().to_owned(),
            place,
            variables: variables.collect(),
            path_condition: snapshot
                .path_condition
                .iter()
                .map(|it| self.language.show_expr(it))
                .collect(),
            held: self.language.show_assertion(&snapshot.held),
            heap: self.heap(&snapshot.heap),
        })
    }

    fn heap(&self, heap: &Heap) -> Vec<Block> {
        let starts: Vec<Expr> = heap.iter().map(|block| start_of(&block.id)).collect();
        let indices: HashMap<_, _> =
            starts.iter().enumerate().filter_map(|(index, it)| Some((base(it)?, index))).collect();
        let slot = |(key, value): &(Expr, Expr)| Slot {
            key: self.language.show_expr(key),
            value: self.language.show_expr(value),
            target: base(value).and_then(|base| indices.get(&base).copied()),
        };
        let blocks = heap.iter().zip(&starts).map(|(block, start)| Block {
            name: self.language.show_expr(start),
            title: block.title.clone(),
            slots: block.slots.iter().map(slot).collect(),
        });
        blocks.collect()
    }
}

/// A pointer to the block with this id.
fn start_of(id: &Expr) -> Expr {
    match &id.kind {
        ExprKind::Literal(Value::Int(block)) => {
            Expr::literal(Value::Pointer { block: block.clone(), offset: 0.into() }, id.span)
        }
        _ => id.clone(),
    }
}

/// What all pointers into one block have in common.
fn base(pointer: &Expr) -> Option<String> {
    match &pointer.kind {
        ExprKind::Literal(Value::Pointer { block, .. }) => Some(block.to_string()),
        ExprKind::Binary(Binary::PointerAdd | Binary::Add, start, _) => base(start),
        ExprKind::Address(_) | ExprKind::Logical(_) | ExprKind::Variable(_) => {
            Some(pointer.to_string())
        }
        _ => None,
    }
}

fn reading(input: &Input) -> Option<String> {
    let (Value::Int(bits), Domain::Of(ty)) = (&input.value, input.domain) else { return None };
    match ty {
        Type::Float(FloatType::F32) => {
            Some(format!("the bits of {:?}", f32::from_bits(bits.try_into().ok()?)))
        }
        Type::Float(FloatType::F64) => {
            Some(format!("the bits of {:?}", f64::from_bits(bits.try_into().ok()?)))
        }
        Type::Machine(int) if int.bits == 8 => {
            let byte = u8::try_from(bits).ok().filter(u8::is_ascii_graphic)?;
            Some(format!("{:?}", char::from(byte)))
        }
        _ => None,
    }
}
