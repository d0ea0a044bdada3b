//! `gillie lsp`, over standard input and output.

use serde_json::{Value, json};

use super::editor::Editor;
use super::support::{PROVED, REFUTED, Scratch, text};

const URI: &str = "file:///nowhere/caf%C3%A9.wisl";

const CALLS: &str = "\
predicate boxed(+p, v) { (p -> v) }

{ (p == #p) * boxed(#p, #v) }
function get(p) { v := [p]; return v }
{ boxed(#p, #v) * (ret == #v) }

{ (p == #p) * boxed(#p, 7) }
function seven(p) {
  /* 😀é */ found := get(p);
  return found
}
{ boxed(#p, 7) * (ret == 7) }
";

fn ask(editor: &mut Editor, question: &str, uri: &str, line: u32, character: u32) -> Value {
    let position = json!({ "line": line, "character": character });
    let parameters = json!({ "textDocument": { "uri": uri }, "position": position });
    editor.request(&format!("textDocument/{question}"), parameters)["result"].take()
}

#[test]
fn diagnostics_follow_unsaved_text_in_utf_16_columns() {
    let mut editor = Editor::start();
    let broken = editor.open(URI, "function f() {\r\n  /* 😀é */ return )\r\n}");
    assert_eq!(broken[0]["range"]["start"], json!({ "line": 1, "character": 19 }));
    assert_eq!(editor.edit(URI, REFUTED)[0]["code"], "postcondition");
    assert!(editor.edit(URI, &REFUTED.replace("+ 2", "+ 1")).is_empty());
    editor.quit();
}

#[test]
fn only_what_an_edit_affects_is_proved_again() {
    let mut editor = Editor::start();
    let whole = format!("{CALLS}{PROVED}{REFUTED}");
    let first = editor.open(URI, &whole);
    let mut checked = |text: &str| {
        let diagnostics = editor.edit(URI, text);
        (editor.log.join(";"), diagnostics)
    };
    let shifted = format!("// two more\n// lines\n{whole}");
    let (log, moved) = checked(&shifted);
    let line = |diagnostic: &Value| diagnostic["range"]["start"]["line"].as_u64().unwrap();
    assert_eq!((log.as_str(), moved.len(), line(&moved[0])), ("", 1, line(&first[0]) + 2));

    let body = shifted.replace("return v }", "w := v; return w }");
    assert_eq!(checked(&body).0, "checked get");
    let promise = body.replace("* (ret == #v)", "");
    let (log, diagnostics) = checked(&promise);
    assert_eq!((log.as_str(), diagnostics.len()), ("checked get, seven", 2));
    assert_eq!(checked(&promise.replace("(p -> v)", "(p -> v, 0)")).0, "checked get, seven");
}

#[test]
fn a_proof_with_a_variant_falls_when_a_callee_stops_ending() {
    let program = |body: &str| {
        format!(
            "{{ emp }} function inner() {{ {body}; return 0 }} {{ emp }}\n\
             {{ emp }} function middle() {{ r := inner(); return r }} {{ emp }}\n\
             {{ emp }} with variant: 0 function outer() {{ r := middle(); return r }} {{ emp }}\n"
        )
    };
    let mut editor = Editor::start();
    assert!(editor.open(URI, &program("skip")).is_empty());
    let diagnostics = editor.edit(URI, &program("[[ invariant emp ]]; while (true) { skip }"));
    assert_eq!(editor.log, ["checked inner, outer"]);
    assert_eq!(diagnostics[0]["code"], "termination");
}

#[test]
fn an_edit_cancels_the_work_on_the_text_before_it() {
    let endless =
        "{ emp }\nfunction spin() { i := 0; while (true) { i := i + 1 }; return i }\n{ emp }\n";
    let mut editor = Editor::start();
    editor.open(URI, PROVED);
    // More than the server has threads, so the last edit is answered only if these are stopped.
    for round in 0..std::thread::available_parallelism().unwrap().get() + 4 {
        editor.type_in(URI, &endless.replace("spin", &format!("spin{round}")));
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    assert_eq!(editor.edit(URI, REFUTED).len(), 1);
    assert_eq!(editor.log, ["checked bump"]);
}

#[test]
fn hover_shows_the_state_and_definitions_outlive_a_syntax_error() {
    let mut editor = Editor::start();
    editor.open(URI, CALLS);
    let state = ask(&mut editor, "hover", URI, 9, 4);
    let state = text(&state["contents"]["value"]);
    assert!(state.contains("p = #p") && state.contains("boxed(#p, 7)"), "{state}");
    assert!(ask(&mut editor, "hover", URI, 1, 0).is_null());

    let mut start = |line, character| {
        ask(&mut editor, "definition", URI, line, character)[0]["range"]["start"].take()
    };
    assert_eq!(start(8, 21), json!({ "line": 3, "character": 9 }));
    assert_eq!(start(6, 15), json!({ "line": 0, "character": 10 }));
    editor.edit(URI, &format!("functio\n{CALLS}"));
    assert_eq!(ask(&mut editor, "definition", URI, 9, 21)[0]["range"]["start"]["line"], 4);
}

#[test]
fn annotated_c_is_proved_with_the_flags_of_its_project_and_unsaved_headers() {
    let database =
        r#"[{ "directory": "..", "file": "src/a.c", "command": "cc -Iinclude src/a.c" }]"#;
    let scratch = Scratch::with(&[
        ("build/compile_commands.json", database),
        ("include/step.h", "#define STEP 1\n"),
    ]);
    let uri = |name: &str| format!("file://{}/{name}", scratch.path().display());
    let source = "#include <step.h>
/*@ spec one() { requires: emp ensures: (ret == 1) } */
int one(void) { return STEP; }
";
    let mut editor = Editor::start();
    assert_eq!(editor.open(&uri("src/a.c"), source), [] as [Value; 0]);
    let header = json!({ "uri": uri("include/step.h"), "version": 1, "text": "#define STEP 2\n" });
    editor.notify("textDocument/didOpen", json!({ "textDocument": header }));
    assert_eq!(editor.diagnostics(&uri("src/a.c"))[0]["code"], "postcondition");
}

#[test]
fn nothing_malformed_or_half_typed_ends_the_server() {
    let mut editor = Editor::start();
    editor.send_bytes(b"Content-Length: 5\r\n\r\n{oops");
    assert_eq!(editor.wait_for(|message| !message["error"].is_null())["error"]["code"], -32700);
    editor.send_bytes(b"Content-Length: 99999999999999\r\n\r\n\xff\xfe junk\r\nContent-Length: 2\r\n\r\n[]left over");
    editor.notify("textDocument/didOpen", json!({ "textDocument": 3 }));
    editor.notify("textDocument/didChange", json!({ "textDocument": { "uri": "unknown" } }));
    assert_eq!(editor.request("textDocument/hover", json!([]))["error"]["code"], -32602);
    assert_eq!(editor.request("no/such", Value::Null)["error"]["code"], -32601);

    assert!(editor.open(URI, "").is_empty());
    for (end, _) in CALLS.char_indices() {
        editor.type_in(URI, &CALLS[..end]);
    }
    assert!(ask(&mut editor, "hover", URI, 999, 999).is_null());
    assert_eq!(editor.edit(URI, REFUTED).len(), 1);
    editor.quit();
}
