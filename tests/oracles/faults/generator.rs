//! Small functions with unset values, unions, bit-fields, inner arrays, helpers and library calls.
//!
//! A function can tell only a few callers apart, so all of them can be run: it tests its integer `a`
//! against 0 and 1, its context for truth, and its block for null, and nothing else decides a branch.
//! A statement has a line to itself and at most one operation that can fault. An index strays by at
//! most one element, where the sanitizers see it.

use std::fmt;

use fastrand::Rng;

use super::statements::Statements;
use crate::campaign::BATCH;
use crate::tools::pick;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Input {
    pub a: i32,
    pub context: i32,
    pub has_block: i32,
}

/// Conditions that a caller or unknown code controls, and that are no plain integer argument.
const CONTEXTS: [&str; 5] =
    ["settings->flag", "settings->weight != 0", "mode == LOUD", "asked", "verbose$"];

/// Each is declared if the body or an earlier one names it.
const DECLARATIONS: [(&str, &str); 18] = [
    ("view", "int *view = local;"),
    ("link", "struct record$ *link = &whole;"),
    ("whole", "struct record$ whole = {1, 2, {3, 4, 5}, {0x80706050}, 6};"),
    ("loose", "struct record$ loose;"),
    ("local", "int local[3] = {4, 5, 6};"),
    ("grid", "int grid[2][3] = {{1, 2, 3}, {4}};"),
    ("raw", "int raw[3];"),
    ("maybe", "int maybe;"),
    ("owned", "int *owned = calloc(3, sizeof(int));"),
    ("spare", "int *spare = malloc(3 * sizeof(int));"),
    ("table", "static int table[3]; memset(table, 1, sizeof table);"),
    ("steady", "static int steady = 3;"),
    ("text", "char text[6] = \"ab\";"),
    ("blank", "char blank[6];"),
    ("letter", "char letter = '\\xc8';"),
    ("big", "int big = INT_MAX - 1;"),
    ("k", "int k = 1;"),
    ("asked", "int asked = ask();"),
];

#[derive(Clone)]
pub struct Program {
    /// The same for a whole batch.
    pub flags: Vec<&'static str>,
    pub uses_database: bool,
    widths: (u32, u32),
    lines: Vec<String>,
}

impl Program {
    pub fn new(seed: u64) -> Program {
        let shared = &mut Rng::with_seed(!(seed / BATCH));
        let choices: [&[&str]; 4] = [
            &["", "-fsigned-char", "-funsigned-char", "-funsigned-char"],
            &["", "", "-fwrapv"],
            &["", "-std=c99", "-std=gnu99", "-std=c11", "-std=gnu17"],
            &["", "-DLIMIT=1", "-DLIMIT=3"],
        ];
        let flags = choices.map(|it| pick(shared, it)).into_iter().filter(|it| !it.is_empty());
        let random = &mut Rng::with_seed(seed);
        let context = pick(random, &CONTEXTS);
        Program {
            flags: flags.collect(),
            uses_database: (seed / BATCH).is_multiple_of(2),
            widths: (random.u32(2..12), random.u32(1..=20)),
            lines: Statements::generate(random, context),
        }
    }

    fn names(&self, name: &str) -> bool {
        self.lines.iter().any(|line| has_word(line, name))
    }

    /// One of each kind of caller that the function can tell apart.
    pub fn inputs(&self) -> Vec<Input> {
        let has_context = ["settings", "mode", "asked", "verbose"].iter().any(|it| self.names(it));
        let mut inputs = Vec::new();
        for a in if self.names("a") { -1..=2 } else { 0..=0 } {
            for context in 0..=i32::from(has_context) {
                let blocks = i32::from(!self.names("given"))..=1;
                inputs.extend(blocks.map(|has_block| Input { a, context, has_block }));
            }
        }
        inputs
    }

    /// Each has one statement fewer.
    pub fn smaller(&self) -> Vec<Program> {
        let depth = |line: &str| line.len() - line.trim_start().len();
        let mut all = Vec::new();
        for (start, line) in self.lines.iter().enumerate().filter(|it| it.1.contains("AT ")) {
            let closes = |it: &String| depth(it) == depth(line) && it.trim() == "}";
            let is_block = line.ends_with('{');
            let length = self.lines[start..].iter().position(closes).filter(|_| is_block);
            let rest = &self.lines[start + length.unwrap_or(0) + 1..];
            all.push(Program { lines: [&self.lines[..start], rest].concat(), ..self.clone() });
        }
        all
    }

    pub fn subject(&self) -> String {
        let mut body = self.lines.join("\n");
        for (name, declaration) in DECLARATIONS {
            if has_word(&body, name) {
                body = format!("    {declaration}\n{body}");
            }
        }
        let (low, high) = self.widths;
        format!(
            "struct record$ {{ int low : {low}; unsigned high : {high}; int items[3]; union word word; int count; }};
int verbose$;
unsigned long subject$(int a, enum mode mode, const struct settings *settings, int *given) {{
    unsigned long sum = 0;
{body}
    return sum;
}}
"
        )
    }

    /// With a caller, which a scan does not see.
    pub fn source(&self) -> String {
        self.subject()
            + "#ifndef SCANNING
unsigned long caller$(int a, int context, int has_block) {
    struct settings settings = {answer = verbose$ = context, context};
    return subject$(a, context, &settings, has_block ? calloc(3, sizeof(int)) : NULL);
}
#endif
"
    }
}

fn has_word(text: &str, word: &str) -> bool {
    text.split(|it: char| !it.is_alphanumeric() && it != '_' && it != '\'').any(|it| it == word)
}

impl fmt::Display for Program {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let flags = self.flags.join(" ");
        write!(out, "// {flags}\n#include \"helpers.h\"\n{}", self.subject().replace('$', ""))
    }
}
