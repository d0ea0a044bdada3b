//! How long an edit to one function of a 500-line While file waits for its diagnostics.

#[path = "../../tests/suite/editor.rs"]
mod editor;

use std::time::{Duration, Instant};

use editor::Editor;

const URI: &str = "file:///benchmark/lists.wisl";
const LINES: usize = 500;
const EDITS: usize = 100;

const PREDICATE: &str = "\
predicate list(+x, values) {
  (x == null) * (values == []);
  (x -b> #value, #next) * list(#next, #rest) * (values == #value :: #rest)
}
";

/// A recursive function over a list, which is right when `step` is 1.
fn function(index: usize, step: usize) -> String {
    format!(
        "
{{ (x == #x) * list(#x, #values) }}
function length{index}(x) {{
  if (x == null) {{
    n := 0
  }} else {{
    next := [x + 1];
    n := length{index}(next);
    n := n + {step}
  }};
  return n
}}
{{ list(#x, #values) * (ret == len(#values)) }}
"
    )
}

fn main() {
    let count = LINES.div_ceil(function(0, 1).lines().count());
    let file = |broken: Option<usize>| -> String {
        let functions =
            (0..count).map(|index| function(index, if broken == Some(index) { 2 } else { 1 }));
        std::iter::once(PREDICATE.to_owned()).chain(functions).collect()
    };
    let mut editor = Editor::start();
    let start = Instant::now();
    assert!(editor.open(URI, &file(None)).is_empty());
    println!("opening {} lines: {:.1?}", file(None).lines().count(), start.elapsed());

    let (mut breaking, mut mending) = (Vec::new(), Vec::new());
    for edit in 0..EDITS {
        for (broken, times) in [(Some(edit % count), &mut breaking), (None, &mut mending)] {
            let (text, start) = (file(broken), Instant::now());
            assert_eq!(editor.edit(URI, &text).is_empty(), broken.is_none());
            times.push(start.elapsed());
        }
    }
    summarise("an edit that breaks a proof", breaking);
    summarise("an edit that mends it", mending);
    editor.quit();
}

fn summarise(what: &str, mut times: Vec<Duration>) {
    times.sort();
    println!(
        "{what}: median {:.1?}, slowest {:.1?}",
        times[times.len() / 2],
        times[times.len() - 1]
    );
}
