//! Random whole programs, one statement a line. Most are well typed, and many have a fault.

use fastrand::Rng;

/// What an input may be is assumed on the line after its `fresh`, and lies among these.
pub const INPUT_VALUES: [&str; 7] = ["-1", "0", "1", "2", "3", "null", "true"];

pub fn program(random: &mut Rng) -> String {
    let mut writer = Writer { random, lines: Vec::new(), functions: 0, loops: 0 };
    for _ in 0..writer.random.u8(..3) {
        writer.function();
    }
    writer.main();
    writer.lines.join("\n")
}

struct Writer<'r> {
    random: &'r mut Rng,
    lines: Vec<String>,
    /// How many functions may be called.
    functions: u8,
    loops: u8,
}

impl Writer<'_> {
    fn line(&mut self, text: impl Into<String>) {
        self.lines.push(text.into());
    }

    fn pick(&mut self, choices: &[&str]) -> String {
        choices[self.random.usize(..choices.len())].into()
    }

    fn one_in(&mut self, count: u32) -> bool {
        self.random.u32(..count) == 0
    }

    fn function(&mut self) {
        let name = format!("f{}", self.functions);
        self.line(format!("function {name}(i, j, p, q) {{"));
        self.line("entry := i; k := 1; xs := [i, j];");
        self.statements(1, 3);
        if self.one_in(3) {
            self.line("if (0 < entry && entry < 3) {");
            self.line(format!("k := {name}(entry - 1, k, q, p);"));
            self.line("};");
        }
        let result = self.int(1);
        self.line(format!("return {result}"));
        self.line("}");
        self.functions += 1;
    }

    fn main(&mut self) {
        self.line("function main() {");
        for name in ["i", "j"] {
            let range = match self.random.u8(..10) {
                0 => format!("{name} == null || {name} == true || {name} == 1"),
                _ => format!(
                    "{} <= {name} && {name} <= {}",
                    self.pick(&["-1", "0", "0", "0"]),
                    self.pick(&["1", "2", "2", "3"])
                ),
            };
            self.line(format!("fresh {name}; assume ({range});"));
        }
        self.line("k := 0; xs := [j, 1]; p := new(4); [p] := 0; [p + 1] := i; [p + 2] := 2; [p + 3] := j;");
        let second = self.pick(&[
            "q := p;",
            "q := p + 1;",
            "q := new(i + 2); [q] := 1;",
            "q := new(3); [q] := 3; [q + 1] := 1; [q + 2] := 0;",
        ]);
        self.line(second);
        self.statements(2, 7);
        // A value that is computed wrongly should show as a fault that is missed or invented.
        for _ in 0..2 {
            let (value, number) = (self.int(1), self.random.i8(-1..4));
            self.line(format!("assert ({value} != {number});"));
        }
        self.line("return [i, j, k, len xs]");
        self.line("}");
    }

    fn statements(&mut self, depth: u8, most: u8) {
        for _ in 0..self.random.u8(1..=most) {
            self.statement(depth);
        }
    }

    fn statement(&mut self, depth: u8) {
        let (number, pointer) = (self.pick(&["i", "j", "k", "k"]), self.pick(&["p", "q", "q"]));
        let line = match self.random.u8(..if depth == 0 { 34 } else { 44 }) {
            0..5 => format!("{number} := {};", self.int(2)),
            5..11 => format!("{number} := [{}];", self.pointer()),
            11..18 => format!("[{}] := {};", self.pointer(), self.int(1)),
            18 | 19 => format!("{pointer} := {};", self.pointer()),
            20 => format!("{pointer} := new({});", self.int(0)),
            21 => format!("free({});", if self.one_in(4) { self.pointer() } else { pointer }),
            22 => format!("[{}] := {};", self.pointer(), self.pointer()),
            23 => format!("[p + 1] := q; [p] := p; {pointer} := [{}];", self.pointer()),
            24..27 => format!("xs := ({});", self.list(2)),
            27 => format!("assert ({});", self.truth(1)),
            28 => format!("assume ({});", self.truth(1)),
            29 if self.one_in(3) => format!("if ({}) {{ late := 1 }}; k := late;", self.truth(0)),
            29..34 if self.functions > 0 => {
                let callee = self.random.u8(..self.functions);
                format!(
                    "{number} := f{callee}({}, {}, {}, {pointer});",
                    self.int(0),
                    self.int(1),
                    self.pointer()
                )
            }
            29..34 => format!("k := {};", self.int(2)),
            34..41 => return self.conditional(depth),
            _ => return self.repetition(depth),
        };
        self.line(line);
    }

    fn conditional(&mut self, depth: u8) {
        let condition = self.truth(1);
        self.line(format!("if ({condition}) {{"));
        self.statements(depth - 1, 2);
        if self.one_in(10) {
            self.line("return k;");
        }
        if self.random.bool() {
            self.line("} else {");
            self.statements(depth - 1, 2);
        }
        self.line("};");
    }

    fn repetition(&mut self, depth: u8) {
        self.loops += 1;
        let (counter, limit) = (format!("round{}", self.loops), self.int(0));
        self.line(format!("{counter} := 0; while ({counter} < 3 && {counter} < {limit}) {{ k := {counter}; {counter} := {counter} + 1;"));
        self.statements(depth - 1, 2);
        self.line("};");
    }

    /// Now and then a value of any type, in place of the one that was wanted.
    fn slip(&mut self) -> Option<String> {
        self.one_in(120).then(|| self.pick(&["null", "true", "p", "xs", "i", "([])"]))
    }

    fn int(&mut self, depth: u8) -> String {
        if let Some(slip) = self.slip() {
            return slip;
        }
        match self.random.u8(..if depth == 0 { 6 } else { 15 }) {
            0..4 => self.pick(&["i", "j", "k"]),
            4 | 5 => self.random.u8(..4).to_string(),
            6..11 => format!(
                "({} {} {})",
                self.int(depth - 1),
                self.pick(&["+", "+", "-", "-", "*"]),
                self.int(depth - 1)
            ),
            11 if self.one_in(3) => {
                format!("({} {} {})", self.int(depth - 1), self.pick(&["/", "%"]), self.int(0))
            }
            11 => format!(
                "({} {} {})",
                self.int(depth - 1),
                self.pick(&["/", "%"]),
                self.pick(&["2", "3", "-2"])
            ),
            12 => format!("(-{})", self.int(depth - 1)),
            13 => format!("({}({}))", self.pick(&["len", "hd"]), self.list(depth - 1)),
            _ => format!("({} ? {} : {})", self.truth(depth - 1), self.int(depth - 1), self.int(0)),
        }
    }

    fn pointer(&mut self) -> String {
        let base = self.slip().unwrap_or_else(|| self.pick(&["p", "p", "q"]));
        match self.random.u8(..12) {
            0..3 => base,
            3..6 => format!("{base} + {}", self.random.u8(1..3)),
            6 => format!("{base} + 3 - {}", self.int(0)),
            7 => format!("({} ? p : q)", self.truth(0)),
            _ => format!("{base} + {}", self.int(0)),
        }
    }

    fn list(&mut self, depth: u8) -> String {
        match self.random.u8(..if depth == 0 { 3 } else { 8 }) {
            0 | 1 => self.slip().unwrap_or("xs".into()),
            2 => format!(
                "[{}]",
                (0..self.random.u8(..3)).map(|_| self.int(0)).collect::<Vec<_>>().join(", ")
            ),
            3 | 4 => format!("({} :: {})", self.int(0), self.list(depth - 1)),
            5 => format!("({} @ {})", self.list(depth - 1), self.list(depth - 1)),
            _ => format!("{}({})", self.pick(&["rev", "tl"]), self.list(depth - 1)),
        }
    }

    fn truth(&mut self, depth: u8) -> String {
        if let Some(slip) = self.slip() {
            return slip;
        }
        let equality = self.pick(&["==", "!="]);
        match self.random.u8(..if depth == 0 { 5 } else { 11 }) {
            0..5 => format!(
                "{} {} {}",
                self.int(depth),
                self.pick(&["<", "<=", ">", ">=", "==", "!="]),
                self.int(0)
            ),
            5 => format!("{} {equality} {}", self.pointer(), self.pointer()),
            6 => format!("{} {equality} {}", self.list(1), self.list(1)),
            7 => format!("!({})", self.truth(depth - 1)),
            _ => format!(
                "{} {} {}",
                self.truth(depth - 1),
                self.pick(&["&&", "||"]),
                self.truth(depth - 1)
            ),
        }
    }
}
