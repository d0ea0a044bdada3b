//! A file that is open in the editor, and its text at one moment.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use gen_lsp_types::{TextDocumentContentChangeEvent as Change, TextDocumentItem};
use gillie_engine::{Options, Reads};
use gillie_frontend::{BuildFlags, Disk, Job};
use gillie_gil::{Diagnostic, Name, SourceFile, Sources};

use super::{Workers, position};
use crate::input::{self, Compiled};
use crate::language::{Language, Languages};
use crate::report::{Checked, Place};
use crate::uri;

pub struct Document {
    pub uri: String,
    pub language: Language,
    path: PathBuf,
    text: Arc<str>,
    version: i32,
    /// Set when the work on the latest revision is of no more use.
    stale: Arc<AtomicBool>,
    knowledge: Arc<Mutex<Knowledge>>,
}

/// What earlier revisions have taught.
#[derive(Default)]
pub struct Knowledge {
    /// By name and whether that is a lemma's, each with what its proof read.
    pub results: HashMap<(Name, bool), (Reads, Checked)>,
    /// Of the last revision that compiled.
    pub definitions: Vec<(String, Place)>,
    /// The identities of the files that the last revision read.
    inputs: Vec<PathBuf>,
}

/// All that is needed to work on a document while the editor goes on changing it.
pub struct Revision {
    pub uri: String,
    pub version: i32,
    pub text: Arc<str>,
    pub path: PathBuf,
    pub language: Language,
    pub sources: Sources,
    pub options: Options,
    pub workers: Arc<Workers>,
    disk: Disk,
    knowledge: Arc<Mutex<Knowledge>>,
}

fn lock(knowledge: &Mutex<Knowledge>) -> MutexGuard<'_, Knowledge> {
    knowledge.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Editors count `\r\n` and `\r` as one line break, as the front ends count `\n`.
fn normalised(text: &str) -> String {
    text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n")
}

impl Document {
    /// `None` for a file in no language of gillie's.
    pub fn open(item: &TextDocumentItem, languages: Languages) -> Option<Document> {
        let path = uri::to_path(&item.uri.0);
        let named =
            || languages.index_of(&Path::new("new").with_extension(item.language_id.as_str()));
        Some(Document {
            uri: item.uri.0.clone(),
            language: languages.0[languages.index_of(&path).or_else(named)?],
            path,
            text: normalised(&item.text).into(),
            version: item.version,
            stale: Arc::default(),
            knowledge: Arc::default(),
        })
    }

    pub fn edit(&mut self, changes: &[Change], version: i32) {
        for change in changes {
            self.text = match change {
                Change::TextDocumentContentChangePartial(part) => {
                    let [start, end] = [part.range.start, part.range.end]
                        .map(|it| position::offset(&self.text, it));
                    [&self.text[..start], &normalised(&part.text), &self.text[end.max(start)..]]
                        .concat()
                }
                Change::TextDocumentContentChangeWholeDocument(whole) => normalised(&whole.text),
            }
            .into();
        }
        self.version = version;
    }

    pub fn includes(&self, path: &Path) -> bool {
        lock(&self.knowledge).inputs.contains(&Disk::default().identity(path))
    }

    /// Stops the work in hand. Once this returns, it publishes nothing more.
    pub fn cancel(&self) {
        let _not_publishing = lock(&self.knowledge);
        self.stale.store(true, Ordering::Relaxed);
    }

    pub fn supersede(&mut self) {
        self.cancel();
        self.stale = Arc::default();
    }

    pub fn revision<'a>(
        &'a self,
        unsaved: impl Iterator<Item = &'a Document>,
        workers: Arc<Workers>,
    ) -> Revision {
        let mut disk = Disk::default();
        unsaved.chain([self]).for_each(|it| disk.overlay(&it.path, it.text.to_string()));
        let mut options = Options::default();
        options.interrupt = self.stale.clone();
        options.records_reads = true;
        options.solver = workers.solver.clone();
        Revision {
            uri: self.uri.clone(),
            version: self.version,
            text: self.text.clone(),
            path: self.path.clone(),
            language: self.language,
            sources: Sources::default(),
            options,
            workers,
            disk,
            knowledge: self.knowledge.clone(),
        }
    }
}

impl Revision {
    pub fn knowledge(&self) -> MutexGuard<'_, Knowledge> {
        lock(&self.knowledge)
    }

    pub fn is_stale(&self) -> bool {
        self.options.interrupt.load(Ordering::Relaxed)
    }

    /// Whether a place is in this document, and not in a header.
    pub fn holds(&self, place: &Place) -> bool {
        Path::new(&place.file.name) == self.path
    }

    /// The text that a header has in this revision.
    pub fn reread(&self, name: &str) -> Option<Arc<SourceFile>> {
        self.sources.get(self.sources.add(name, self.disk.text(Path::new(name)).ok()?))
    }

    /// The file as a program of its own. A blank file has no program, and no error either.
    pub fn compile(&self) -> Result<Compiled, Vec<Diagnostic>> {
        if self.text.trim().is_empty() {
            return Err(Vec::new());
        }
        let mut flags = BuildFlags::default();
        flags.finds_database = true;
        let job = Job::new(&self.sources, &self.disk, &flags);
        let compiled = input::load_one(self.language, &self.path, job);
        self.knowledge().inputs = self.disk.inputs();
        let compiled = compiled?;
        self.knowledge().definitions = self.definitions(&compiled);
        Ok(compiled)
    }

    fn definitions(&self, compiled: &Compiled) -> Vec<(String, Place)> {
        let program = &compiled.program;
        let procedures = program.procedures.iter().map(|it| (&it.name, it.span));
        let predicates = program.predicates.iter().map(|it| (&it.name, it.span));
        let lemmas = program.lemmas.iter().map(|it| (&it.name, it.span));
        let placed = procedures.chain(predicates).chain(lemmas).filter_map(|(name, span)| {
            let place = Place::of(span, &self.sources).filter(|place| !place.file.bundled)?;
            Some((name.in_source().to_owned(), place))
        });
        placed.collect()
    }
}
