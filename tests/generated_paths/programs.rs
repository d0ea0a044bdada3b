//! Random C programs with many branches over a few small values. Each assertion has a number of its
//! own, so that the findings show which values can reach it.

use fastrand::Rng;

const PRELUDE: &str = "#include <assert.h>
#include <gillie.h>
#include <stdlib.h>
#include <string.h>
static union { unsigned char bytes[4]; unsigned short halves[2]; } shared;
static int total;
static int pick(int a, int b) { if (a > b) return a - b; if (a == b) return 3; total = b; return 0; }
static int through_local(int a) { int slots[2] = {a, 1}; if (a & 1) slots[1] = 2; return slots[1]; }
";

struct Writer<'r> {
    random: &'r mut Rng,
    lines: Vec<String>,
    /// Whether every state must be one of finitely many, with no block made or lost.
    is_finite: bool,
}

impl Writer<'_> {
    fn pick(&mut self, choices: &[&str]) -> String {
        choices[self.random.usize(..choices.len())].to_owned()
    }

    fn place(&mut self) -> String {
        let index = self.pick(&["0", "1", "2", "3", "x & 3", "b & 3"]);
        match self.random.u8(..if self.is_finite { 6 } else { 11 }) {
            0..=2 => self.pick(&["x", "y"]),
            3 => "total".to_owned(),
            4 => format!("shared.bytes[{}]", self.random.u8(..2)),
            5 => "*cursor".to_owned(),
            6 => format!("shared.bytes[{index}]"),
            7 => format!("shared.halves[{}]", self.random.u8(..2)),
            _ => format!("table[{index}]"),
        }
    }

    fn value(&mut self) -> String {
        let constant = self.random.u8(..4);
        match self.random.u8(..9) {
            0 | 1 => constant.to_string(),
            2 if !self.is_finite => self.pick(&["a", "b", "c"]),
            3 => format!("({} + {constant})", self.place()),
            4 => format!("pick({}, {})", self.place(), self.place()),
            5 => format!("through_local({})", self.place()),
            _ => self.place(),
        }
    }

    fn condition(&mut self) -> String {
        let left = match self.random.u8(..3) {
            0 => self.value(),
            _ => self.pick(&["a", "b", "c"]),
        };
        let right =
            if self.random.u8(..4) == 0 { self.place() } else { self.random.u8(..4).to_string() };
        let comparison = format!("{left} {} {right}", self.pick(&["<", "==", "!=", ">"]));
        match self.random.u8(..6) {
            0 => format!("{comparison} {} ({})", self.pick(&["&&", "||"]), self.condition()),
            _ => comparison,
        }
    }

    fn assertion(&mut self) -> String {
        let (first, second) = (self.place(), self.place());
        let (k, m) = (self.random.u8(1..4), self.random.u8(..4));
        format!("assert(!({first} == {k} && {second} == {m}) && {});", self.lines.len() + 1)
    }

    fn simple_statement(&mut self, in_loop: bool) -> String {
        match self.random.u8(..if self.is_finite { 14 } else { 23 }) {
            0..=8 => format!("{} = {} & 3;", self.place(), self.value()),
            9 | 10 => self.assertion(),
            11 => format!("cursor = table + {};", self.random.u8(..2)),
            12 if in_loop => self.pick(&["break;", "continue;"]),
            12 | 13 => format!("gillie_assume({} || x != 1);", self.condition()),
            14 | 15 => format!("{}++;", self.pick(&["x", "y", "total", "table[1]"])),
            16 => format!("memset(table + {}, 0, 8);", self.random.u8(..3)),
            17 => "memcpy(shared.bytes + 1, table + (a & 1), 2);".to_owned(),
            18 => self.pick(&["late = x;", "late = 1;", "y = late & 3;", "y = table[x + 1] & 3;"]),
            19 => {
                self.pick(&["kept = NULL;", "kept = block;", "free(block), block = kept = NULL;"])
            }
            20 => self.pick(&["block = NULL;", "cursor = &total;", "slots[b & 1] = kept;"]),
            21 => self.pick(&["return x;", "exit(0);"]),
            _ => "c = gillie_uchar() & 3;".to_owned(),
        }
    }

    fn block(&mut self, depth: u8, in_loop: bool) {
        for _ in 0..if depth == 0 { 7 } else { self.random.u8(1..3) } {
            match self.random.u8(..10) {
                0..=5 if depth == 0 || depth < 3 && self.random.u8(..3) == 0 => {
                    let condition = self.condition();
                    self.lines.push(format!("if ({condition}) {{"));
                    self.block(depth + 1, in_loop);
                    if self.random.bool() {
                        self.lines.push("} else {".to_owned());
                        self.block(depth + 1, in_loop);
                    }
                }
                6 if depth < 2 && !in_loop => {
                    let rounds = self.pick(&["2", "3", "a"]);
                    self.lines.push(format!("for (int i = 0; i < {rounds}; i++) {{"));
                    self.block(depth + 1, true);
                }
                _ => {
                    let statement = self.simple_statement(in_loop);
                    self.lines.push(statement);
                    continue;
                }
            }
            self.lines.push("}".to_owned());
        }
    }

    fn body(random: &mut Rng, is_finite: bool) -> String {
        let mut writer = Writer { random, lines: Vec::new(), is_finite };
        writer.block(0, false);
        for _ in 0..if is_finite { 2 } else { 6 } {
            let assertion = writer.assertion();
            writer.lines.push(assertion);
        }
        writer.lines.join("\n")
    }
}

const LOCALS: &str = "int x = 0, y = 1, table[4] = {0, 2}, *cursor = table;";

pub fn branching(random: &mut Rng) -> String {
    format!(
        "{PRELUDE}static void *slots[2];
int main(void) {{
{LOCALS}
int a = gillie_uchar() & 3, b = gillie_uchar() & 3, c = gillie_uchar() & 3, late;
void *block = malloc(1), *kept = block;
{}
free(kept);
}}",
        Writer::body(random, false)
    )
}

/// It takes three events, or with `ENDLESS` any number. Each depends on one input that lasts.
pub fn reactive(random: &mut Rng) -> String {
    format!(
        "{PRELUDE}int main(void) {{
{LOCALS}
int c = gillie_uchar() & 3;
#if ENDLESS
for (;;) {{ unsigned char event = gillie_uchar();
#else
unsigned char events[] = {{gillie_uchar(), gillie_uchar(), gillie_uchar()}};
for (int round = 0; round < 3; round++) {{ unsigned char event = events[round];
#endif
int a = event & 3, b = event >> 6;
{}
}}
}}",
        Writer::body(random, true)
    )
}
