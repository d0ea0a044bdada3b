//! `gillie lsp`. This thread only reads messages, so that no proof keeps it from the next edit.

mod diagnostics;
mod document;
mod hover;
mod position;
mod proofs;
mod transport;

use std::collections::BTreeMap;
use std::sync::Arc;

use gen_lsp_types::{
    self as lsp, DefinitionRequest, HoverRequest, LspNotificationMethod, LspRequestMethod,
    TextDocumentPositionParams, Uri,
};
use gillie_engine::Solver;
use gillie_frontend::isolated;
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use rayon::ThreadPool;
use serde::Serialize;

use crate::commands::Status;
use crate::language::Languages;
use crate::threads;
use document::{Document, Revision};
use transport::{Incoming, notify, parameters, send};

/// With fewer, one slow proof would hold up hovers and other files.
const FEWEST_THREADS: usize = 4;

/// What all work shares.
struct Workers {
    pool: ThreadPool,
    solver: Arc<Solver>,
}

struct Server {
    languages: Languages,
    workers: Arc<Workers>,
    /// By URI.
    documents: BTreeMap<String, Document>,
    is_shut_down: bool,
}

pub fn serve(languages: Languages) -> Status {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let pool = threads::pool(u16::try_from(cores.max(FEWEST_THREADS)).ok())?;
    let workers = Arc::new(Workers { pool, solver: Arc::default() });
    let mut server = Server { languages, workers, documents: BTreeMap::new(), is_shut_down: false };
    let mut input = std::io::stdin().lock();
    loop {
        match transport::receive(&mut input) {
            Incoming::Message(Message::Notification(it))
                if LspNotificationMethod::from(it.method.as_str())
                    == LspNotificationMethod::Exit =>
            {
                break;
            }
            Incoming::Message(Message::Notification(it)) => _ = server.notified(it),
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
        let answered = match LspRequestMethod::from(request.method.as_str()) {
            _ if self.is_shut_down => {
                return refuse(ErrorCode::InvalidRequest, "the server is shut down");
            }
            LspRequestMethod::Initialize => return send(Response::new_ok(id, introduction())),
            LspRequestMethod::Shutdown => {
                self.is_shut_down = true;
                self.documents.values().for_each(Document::cancel);
                return send(Response::new_ok(id, ()));
            }
            LspRequestMethod::TextDocumentHover => {
                self.answer::<HoverRequest, _>(request, hover::hover)
            }
            LspRequestMethod::TextDocumentDefinition => {
                self.answer::<DefinitionRequest, _>(request, hover::definition)
            }
            _ => return refuse(ErrorCode::MethodNotFound, "gillie does not offer this"),
        };
        if answered.is_none() {
            refuse(ErrorCode::InvalidParams, "expected a document and a position");
        }
    }

    /// Answers a question about a position, on another thread.
    fn answer<R: lsp::Request<Result = Option<T>>, T: Serialize + 'static>(
        &self,
        Request { id, params, .. }: Request,
        answer: fn(&Revision, usize) -> R::Result,
    ) -> Option<()> {
        let asked: TextDocumentPositionParams = serde_json::from_value(params).ok()?;
        let Some(document) = self.documents.get(&asked.text_document.uri.0) else {
            send(Response::new_ok(id, ()));
            return Some(());
        };
        let revision = self.revision(document);
        let offset = position::offset(&revision.text, asked.position);
        self.workers.pool.spawn(move || {
            let answer = isolated(|| answer(&revision, offset));
            send(Response::new_ok(id, answer.ok().flatten()));
        });
        Some(())
    }

    /// `None` for a notification that is malformed or of no interest, which needs no reply.
    fn notified(&mut self, Notification { method, params }: Notification) -> Option<()> {
        let Uri(changed) = match LspNotificationMethod::from(method.as_str()) {
            LspNotificationMethod::TextDocumentDidOpen => {
                let item =
                    parameters::<lsp::DidOpenTextDocumentNotification>(params)?.text_document;
                let document = Document::open(&item, self.languages)?;
                self.documents.insert(item.uri.0.clone(), document).inspect(Document::cancel);
                item.uri
            }
            LspNotificationMethod::TextDocumentDidChange => {
                let edit = parameters::<lsp::DidChangeTextDocumentNotification>(params)?;
                let (uri, version) =
                    (edit.text_document.text_document_identifier.uri, edit.text_document.version);
                self.documents.get_mut(&uri.0)?.edit(&edit.content_changes, version);
                uri
            }
            LspNotificationMethod::TextDocumentDidSave => {
                parameters::<lsp::DidSaveTextDocumentNotification>(params)?.text_document.uri
            }
            LspNotificationMethod::TextDocumentDidClose => {
                let uri =
                    parameters::<lsp::DidCloseTextDocumentNotification>(params)?.text_document.uri;
                self.documents.remove(&uri.0)?.cancel();
                let none = lsp::PublishDiagnosticsParams {
                    uri: uri.clone(),
                    version: None,
                    diagnostics: Vec::new(),
                };
                notify::<lsp::PublishDiagnosticsNotification>(none);
                uri
            }
            _ => return None,
        };
        self.check_again(&changed);
        Some(())
    }

    /// Checks the file that changed and the open files that include it.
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
        let may_be_included = |it: &&Document| it.language.shares_code();
        document.revision(self.documents.values().filter(may_be_included), self.workers.clone())
    }
}

fn introduction() -> lsp::InitializeResult {
    let sync = lsp::TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(lsp::TextDocumentSyncKind::Full),
        save: Some(lsp::Save::Bool(true)),
        ..Default::default()
    };
    let capabilities = lsp::ServerCapabilities {
        text_document_sync: Some(lsp::TextDocumentSync::Options(sync)),
        hover_provider: Some(lsp::HoverProvider::Bool(true)),
        definition_provider: Some(lsp::DefinitionProvider::Bool(true)),
        ..Default::default()
    };
    let server =
        lsp::ServerInfo { name: "gillie".into(), version: Some(env!("CARGO_PKG_VERSION").into()) };
    lsp::InitializeResult { capabilities, server_info: Some(server) }
}
