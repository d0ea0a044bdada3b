//! Random C programs whose loops go round as often as their inputs say. Many are safe and many are
//! a slip away from it. With `FEW` defined, no loop goes round more than a few times.

use fastrand::Rng;

const PRELUDE: &str = "#include <assert.h>
#include <gillie.h>
#include <stdlib.h>
#include <string.h>
#ifdef FEW
#define MOST 4
#define AGAIN(round) (++round < 4 && gillie_uchar())
#else
#define MOST 100000
#define AGAIN(round) gillie_uchar()
#endif
static int total;
static struct { int count; char text[3]; char *end; } log_;
static void bump(int *counter) { int step[1] = {1}; *counter += step[0]; }
int main(void) {
int n = gillie_int(), i = 0, j = 0, x = 0, y = 0, round = 0, unset;
gillie_assume(1 <= n && n <= MOST);
char *bytes = malloc(n), *cursor = bytes;
int *words = calloc(n, sizeof *words);
log_.end = log_.text;
";

struct Writer<'r> {
    random: &'r mut Rng,
    lines: Vec<String>,
}

impl Writer<'_> {
    /// The first choice is the most likely.
    fn pick(&mut self, choices: &[&str]) -> String {
        let at = if self.random.bool() { 0 } else { self.random.usize(..choices.len()) };
        choices[at].to_owned()
    }

    fn any(&mut self, choices: &[&str]) -> String {
        choices[self.random.usize(..choices.len())].to_owned()
    }

    fn counter(&mut self) -> String {
        self.any(&["x", "y", "total", "log_.count"])
    }

    fn index(&mut self, own: &str) -> String {
        self.pick(&[own, own, own, "n - 1 - @", "0", "n - 1", "@ / 2", "x", "@ + 1"])
            .replace('@', own)
    }

    fn condition(&mut self, own: &str) -> String {
        let (counter, index) = (self.counter(), self.index(own));
        let constant = self.random.u8(..4);
        match self.random.u8(..6) {
            0 => format!("{counter} < {constant}"),
            1 => format!("{own} == {constant}"),
            2 => format!("words[{index}] > 0"),
            3 => format!("{own} & 1"),
            _ => "gillie_uchar()".to_owned(),
        }
    }

    fn claim(&mut self) -> String {
        let (one, other) = (self.counter(), self.counter());
        let (index, constant) = (self.any(&["0", "n - 1", "n / 2"]), self.random.u8(1..5));
        let claim = match self.random.u8(..12) {
            0 | 1 => format!("{one} >= 0"),
            2 => format!("{one} <= {}", self.any(&["n", "2 * n", "i", "i + 1"])),
            3 => format!("{one} == {other}"),
            4 => format!("{one} + {other} {} i", self.any(&["==", "<=", ">="])),
            5 => format!("{one} % 2 == 0"),
            6 => format!("{one} != {constant}"),
            7 => format!("words[{index}] != {constant}"),
            8 => format!("bytes[{index}] < 200"),
            9 => "cursor <= bytes + n".to_owned(),
            10 => format!("log_.text[{}] != 7", constant % 3),
            _ => format!("i {} n", self.any(&["==", "<=", "<"])),
        };
        format!("assert({claim});")
    }

    fn statement(&mut self, own: &str, depth: u32) {
        let (counter, index) = (self.counter(), self.index(own));
        let line = match self.random.u8(..20) {
            0..=3 => format!("{counter} += {};", self.pick(&["1", "2", "-1"])),
            4 => format!("bump(&{});", self.any(&["total", "log_.count", "y"])),
            5..=7 => format!("bytes[{index}] = {};", self.any(&["1", "0", "gillie_char()"])),
            8 => format!("words[{index}] = {};", self.any(&["1", own, "words[0]", "unset"])),
            9 => "*cursor++ = 1;".to_owned(),
            10 => self.any(&[
                "log_.text[log_.count % 3] = 7;",
                "*log_.end++ = 7;",
                "log_.end = log_.text;",
                "memset(bytes, 0, i);",
                "unset = 1;",
                "free(malloc(1));",
                "x = bytes[0] & 1;",
            ]),
            11 | 12 => self.claim(),
            13 if depth > 0 => {
                format!("if ({}) {};", self.condition(own), self.any(&["break", "return 0"]))
            }
            14 if depth == 1 => return self.repeat("j", depth),
            _ if depth < 3 => {
                let test = format!("if ({}) {{", self.condition(own));
                self.lines.push(test);
                self.statement(own, depth + 2);
                self.lines.push("} else {".to_owned());
                self.statement(own, depth + 2);
                "}".to_owned()
            }
            _ => ";".to_owned(),
        };
        self.lines.push(line);
    }

    fn repeat(&mut self, own: &str, depth: u32) {
        let head = self.pick(&[
            "for (@ = 0; @ < n; @++) {",
            "for (@ = n - 1; @ >= 0; @--) {",
            "for (@ = 0; @ != n; @++) {",
            "for (@ = 0; @ < n; @ += 2) {",
            "for (@ = 1; @ < n; @++) {",
            "for (@ = 0; @ <= n; @++) {",
            "for (@ = 0; @ < n && AGAIN(round); @++) {",
        ]);
        self.lines.push(head.replace('@', own));
        (0..self.random.u8(1..3)).for_each(|_| self.statement(own, depth + 1));
        self.lines.push("}".to_owned());
    }
}

pub fn looping(random: &mut Rng) -> String {
    let mut writer = Writer { random, lines: Vec::new() };
    for _ in 0..writer.random.u8(1..3) {
        writer.repeat("i", 0);
        if writer.random.bool() {
            let claim = writer.claim();
            writer.lines.push(claim);
        }
    }
    format!("{PRELUDE}{}\nfree(bytes);\nfree(words);\n}}\n", writer.lines.join("\n"))
}
