//! `gillie lsp`. This thread only reads messages, so that no proof keeps it from the next edit.

mod diagnostics;
mod document;
mod hover;
mod position;
mod proofs;
mod transport;

use std::collections::BTreeMap;
use std::sync::Arc;

use gillie_engine::Solver;
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use rayon::ThreadPool;
use serde_json::{Value, json};

use crate::commands::Status;
use crate::language::Language;
use crate::threads;
use document::{Document, Revision};
use transport::{Incoming, notify, send};

/// With fewer, one slow proof would hold up hovers and other files.
const FEWEST_THREADS: usize = 4;

/// What all work shares.
struct Workers {
    pool: ThreadPool,
    solver: Arc<Solver>,
}

struct Server {
    workers: Arc<Workers>,
    /// By URI.
    documents: BTreeMap<String, Document>,
    is_shut_down: bool,
}

pub fn serve() -> Status {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let pool = threads::pool(u16::try_from(cores.max(FEWEST_THREADS)).ok())?;
    let workers = Arc::new(Workers { pool, solver: Arc::default() });
    let mut server = Server { workers, documents: BTreeMap::new(), is_shut_down: false };
    let mut input = std::io::stdin().lock();
    loop {
        match transport::receive(&mut input) {
            Incoming::Message(Message::Notification(it)) if it.method == "exit" => break,
            Incoming::Message(Message::Notification(it)) => _ = server.notified(&it),
            Incoming::Message(Message::Request(request)) => server.requested(request),
            Incoming::Message(Message::Response(_)) => {}
            Incoming::Malformed(why) => transport::refuse_unreadable(&why),
            Incoming::Closed => break,
        }
    }
    Ok(u8::from(!server.is_shut_down))
}

impl Server {
    fn requested(&mut self, request: Request) {
        let id = request.id.clone();
        let refuse = |code, why: &str| send(Response::new_err(id.clone(), code as i32, why.into()));
        match request.method.as_str() {
            _ if self.is_shut_down => refuse(ErrorCode::InvalidRequest, "the server is shut down"),
            "initialize" => send(Response::new_ok(id, introduction())),
            "shutdown" => {
                self.is_shut_down = true;
                self.documents.values().for_each(Document::cancel);
                send(Response::new_ok(id, Value::Null));
            }
            method @ ("textDocument/hover" | "textDocument/definition") => {
                let answer =
                    if method.ends_with("hover") { hover::hover } else { hover::definition };
                if self.answer(&request, answer).is_none() {
                    refuse(ErrorCode::InvalidParams, "expected a document and a position");
                }
            }
            _ => refuse(ErrorCode::MethodNotFound, "gillie does not offer this"),
        }
    }

    /// Answers a question about a position, on another thread.
    fn answer(
        &self,
        request: &Request,
        answer: fn(&Revision, usize) -> Option<Value>,
    ) -> Option<()> {
        let id = request.id.clone();
        let uri = request.params["textDocument"]["uri"].as_str()?;
        let Some(document) = self.documents.get(uri) else {
            send(Response::new_ok(id, Value::Null));
            return Some(());
        };
        let revision = self.revision(document);
        let offset = position::offset(&revision.text, &request.params["position"])?;
        self.workers.pool.spawn(move || {
            send(Response::new_ok(
                id,
                threads::isolated(|| answer(&revision, offset)).ok().flatten(),
            ));
        });
        Some(())
    }

    /// `None` for a notification that is malformed or of no interest, which needs no reply.
    fn notified(&mut self, notification: &Notification) -> Option<()> {
        let described = &notification.params["textDocument"];
        let uri = described["uri"].as_str()?;
        match notification.method.as_str() {
            "textDocument/didOpen" => {
                let document = Document::open(uri, described)?;
                self.documents.insert(uri.to_owned(), document).inspect(Document::cancel);
            }
            "textDocument/didChange" => {
                let changes = notification.params["contentChanges"].as_array()?;
                self.documents.get_mut(uri)?.edit(changes, &described["version"]);
            }
            "textDocument/didSave" => {}
            "textDocument/didClose" => {
                self.documents.remove(uri)?.cancel();
                notify("textDocument/publishDiagnostics", json!({ "uri": uri, "diagnostics": [] }));
            }
            _ => return None,
        }
        self.check_again(uri);
        Some(())
    }

    /// Checks the file that changed and, if it is C, the open files that include it.
    fn check_again(&mut self, changed: &str) {
        let path = crate::uri::to_path(changed);
        let is_affected = |it: &&Document| it.uri == changed || it.includes(&path);
        let affected: Vec<_> =
            self.documents.values().filter(is_affected).map(|it| it.uri.clone()).collect();
        for uri in affected {
            self.documents.entry(uri.clone()).and_modify(Document::supersede);
            let revision = self.revision(&self.documents[&uri]);
            std::thread::spawn(move || proofs::check(&revision));
        }
    }

    fn revision(&self, document: &Document) -> Revision {
        let may_be_included = |it: &&Document| it.language == Language::C;
        document.revision(self.documents.values().filter(may_be_included), self.workers.clone())
    }
}

fn introduction() -> Value {
    const WHOLE_TEXT: u8 = 1;
    json!({
        "capabilities": {
            "textDocumentSync": { "openClose": true, "change": WHOLE_TEXT, "save": true },
            "hoverProvider": true,
            "definitionProvider": true,
        },
        "serverInfo": { "name": "gillie", "version": env!("CARGO_PKG_VERSION") },
    })
}
