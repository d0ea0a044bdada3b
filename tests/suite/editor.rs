//! A client of `gillie lsp`, for the tests and the latency benchmark.

use std::io::{BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};

pub struct Editor {
    server: Child,
    inbox: Receiver<Value>,
    /// Numbers both the requests and the versions of files.
    counter: u64,
    /// What the server has logged.
    pub log: Vec<String>,
}

impl Editor {
    pub fn start() -> Editor {
        let mut command = Command::new(env!("CARGO_BIN_EXE_gillie"));
        let mut server =
            command.arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (outbox, inbox) = channel();
        std::thread::spawn(
            move || while read(&mut output).is_some_and(|it| outbox.send(it).is_ok()) {},
        );
        let mut editor = Editor { server, inbox, counter: 0, log: Vec::new() };
        let reply = editor.request("initialize", json!({ "capabilities": {} }));
        assert_eq!(reply["result"]["serverInfo"]["name"], "gillie");
        editor.notify("initialized", json!({}));
        editor
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        let body = message.to_string();
        self.send_bytes(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub fn notify(&mut self, method: &str, parameters: Value) {
        self.send(json!({ "method": method, "params": parameters }));
    }

    pub fn request(&mut self, method: &str, parameters: Value) -> Value {
        self.counter += 1;
        let id = self.counter;
        self.send(json!({ "id": id, "method": method, "params": parameters }));
        self.wait_for(|message| message["id"] == id)
    }

    pub fn wait_for(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            let message = self.inbox.recv_timeout(Duration::from_secs(120)).unwrap();
            if message["method"] == "window/logMessage" {
                self.log.push(message["params"]["message"].as_str().unwrap().to_owned());
            }
            if wanted(&message) {
                return message;
            }
        }
    }

    /// Opens a file, and waits for its diagnostics.
    pub fn open(&mut self, uri: &str, text: &str) -> Vec<Value> {
        self.counter += 1;
        let document =
            json!({ "uri": uri, "languageId": "", "version": self.counter, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
        self.diagnostics(uri)
    }

    /// Replaces the text, and does not wait.
    pub fn type_in(&mut self, uri: &str, text: &str) {
        self.counter += 1;
        let document = json!({ "uri": uri, "version": self.counter });
        let parameters = json!({ "textDocument": document, "contentChanges": [{ "text": text }] });
        self.notify("textDocument/didChange", parameters);
    }

    pub fn edit(&mut self, uri: &str, text: &str) -> Vec<Value> {
        self.log.clear();
        self.type_in(uri, text);
        self.diagnostics(uri)
    }

    /// Waits until the server has finished with the latest text of a file.
    pub fn diagnostics(&mut self, uri: &str) -> Vec<Value> {
        let version = self.counter;
        let is_latest =
            |it: &Value| it["params"]["uri"] == uri && it["params"]["version"] == version;
        loop {
            let message = self.wait_for(is_latest);
            let diagnostics = message["params"]["diagnostics"].as_array().unwrap();
            if diagnostics.iter().all(|diagnostic| diagnostic["message"] != "still checking") {
                return diagnostics.clone();
            }
        }
    }

    pub fn quit(mut self) {
        assert!(self.request("shutdown", Value::Null)["error"].is_null());
        self.notify("exit", Value::Null);
        assert!(self.server.wait().unwrap().success());
    }
}

fn read(output: &mut impl std::io::BufRead) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        output.read_line(&mut header).ok().filter(|length| *length > 0)?;
    }
    let mut body = vec![0; header.trim().strip_prefix("Content-Length: ")?.parse().ok()?];
    output.read_exact(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}
