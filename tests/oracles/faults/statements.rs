//! The statements of the generated functions, as templates.
//!
//! `<name>` in a template stands for one of the texts that [`Statements::choices`] gives for it.
//! Each function draws on a few themes, so that its statements bear on each other.

use fastrand::Rng;

use crate::tools::pick;

const UNSET: &[&str] = &[
    "<unset> = <number>;",
    "<unset> = <number>;",
    "maybe = <number>;",
    "<unset> = <unset>;",
    "sum += USE(<unset>);",
    "sum += USE(maybe);",
    "put_if(&maybe, (<condition>) != 0);",
    "<weighed>",
    "maybe = get(&raw[<index>]);",
    "memcpy(raw, <three>, <size>);",
    "memset(raw, 1, <size>);",
    "{ int copy = maybe; raw[0] = copy; }",
    "{ union word part; part.bytes[0] = 7; sum += USE(LOW_BYTE(part)); }",
];

const RECORDS: &[&str] = &[
    "<record><member> = <number>;",
    "<record><member> = <number>;",
    "<record><member> = <number>;",
    "sum += USE(<record><member>);",
    "sum += USE(<record><member>);",
    "sum += USE(whole.<member>);",
    "loose = whole;",
    "*link = loose;",
    "link = &loose;",
    "loose.word = link->word;",
    "loose.items[<index>] = link->count;",
    "memset(&loose, 0, sizeof loose);",
];

const ARRAYS: &[&str] = &[
    "<row>[<stray>] = <number>;",
    "sum += USE(<row>[<stray>]);",
    "grid[<stray> - 1 + !k][0] = 2;",
    "sum += (long)USE(grid[1][0]) + USE(whole.word.whole);",
    "spare[<stray>] = <number>;",
    "put(spare + <stray>, 3);",
    "k = <small>;",
];

const HEAP: &[&str] = &[
    "<pointer>[<index>] = <number>;",
    "sum += USE(<pointer>[<index>]);",
    "sum += USE(get(<pointer>));",
    "put(<pointer>, 2);",
    "clear(<pointer>);",
    "view = <target>;",
    "view = <target>;",
    "TEST(<condition>) view = <same> ? <target> : <target>;",
    "view = or_else(<pointer>, local);",
    "<release>(<block>);",
    "drop(&<block>);",
    "<block> = grow(<same>);",
    "view = grow(<block>);",
    "owned = fresh();",
    "owned = calloc(3, sizeof(int));",
    "<scoped>",
];

const LIBRARY: &[&str] = &[
    "strcpy(<string>, <literal>);",
    "strcat(<string>, \"cd\");",
    "strncpy(<string>, \"uvwxyz\", <length>);",
    "sum += USE(strlen(<string>));",
    "sum += USE(<string>[<index> + 2]);",
    "snprintf(<string>, <length>, \"%d\", <digits>);",
    "format(<string>, <length>, \"%s%d\", \"n\", <digits>);",
    "memmove(text + 1, text, 3);",
    "sum += isalpha('Y' + k) + toupper(letter);",
    "sum += total(2, k, letter);",
    "sum += total(k, 4, 5, 6);",
    "<misuse>",
];

const NUMBERS: &[&str] = &[
    "k = <small>;",
    "k = <small>;",
    "sum += 60 / k;",
    "big += k;",
    "sum += big;",
    "sum += 1 << (29 + k);",
    "sum += letter + LIMIT;",
    "sum += USE(local[LIMIT]);",
    "TEST(letter > 0) sum += local[letter > 0 ? 3 : 0];",
    "sum += __STDC_VERSION__ + CHAR_MAX;",
    "insist((<condition>) != 0);",
    "insist(k);",
];

const THEMES: [&[&str]; 7] = [UNSET, RECORDS, ARRAYS, HEAP, HEAP, LIBRARY, NUMBERS];

pub struct Statements<'a> {
    random: &'a mut Rng,
    context: &'static str,
    themes: [&'static [&'static str]; 2],
    is_in_loop: bool,
    /// What `<same>` repeats.
    last_choice: String,
    lines: Vec<String>,
}

impl Statements<'_> {
    pub fn generate(random: &mut Rng, context: &'static str) -> Vec<String> {
        let themes = [pick(random, &THEMES), pick(random, &THEMES)];
        let (last_choice, lines) = Default::default();
        let mut statements =
            Statements { random, context, themes, is_in_loop: false, last_choice, lines };
        for _ in 0..statements.random.u32(3..8) {
            statements.statement(1);
        }
        statements.lines
    }

    fn choices(&mut self, name: &str) -> Vec<&'static str> {
        let is_rare = self.random.u32(..5) == 0;
        let context = self.context;
        match name {
            "number" => vec!["0", "1", "-3", "200", "70000", "k", "letter", "LIMIT"],
            "small" => vec!["0", "1", "2", "rank(a)", "rank(a)", "rank(-!(<context>))"],
            "index" => vec!["0", "1", "2", "k"],
            "stray" if is_rare => vec!["3", "k + 1", "k + 1", "k - 1", "k - 1", "LIMIT"],
            "stray" => vec!["<index>"],
            "size" => vec!["4", "8", "12", "12", "4 * k + 8"],
            "length" => vec!["3", "6", "6", "5 + k"],
            "digits" => vec!["7", "-123", "1234567"],
            "literal" => vec!["\"\"", "\"xyz\"", "\"vwxyz\"", "\"uvwxyz\""],
            "string" => vec!["text", "text", "blank"],
            "unset" => vec!["maybe", "raw[<index>]", "spare[<index>]", "loose.count", "local[1]"],
            "three" => vec!["local", "spare", "loose.items"],
            "record" => vec!["whole.", "loose.", "link->"],
            "member" => vec![
                "low",
                "high",
                "count",
                "items[<index>]",
                "word.whole",
                "word.halves[k % 2]",
                "word.bytes[k]",
            ],
            "row" => vec!["whole.items", "link->items", "grid[0]", "grid[k % 2]", "local", "table"],
            "pointer" => vec!["view", "view", "owned", "given"],
            "block" if is_rare => vec!["view"],
            "block" => vec!["owned", "owned", "given"],
            "target" => vec!["local", "raw", "table", "owned", "owned", "given", "NULL"],
            "release" => vec!["free", "discard"],
            "context" => vec![context],
            "condition" => vec![
                "a < 0",
                "a == 1",
                "a > 1",
                "a > 0",
                "<context>",
                "!(<context>)",
                "<context>",
                "given",
                "!given",
                "k == 1",
                "steady == 3",
                "steady > 5",
                "level != 2",
                "letter < 0",
                "!owned",
            ],
            "weighed" if context.contains("weight") => vec!["put_if_heavy(&maybe, settings);"],
            "weighed" => vec!["put_if(&maybe, <context>);"],
            // In a loop, ASan would take the next round's object for the last one's.
            "scoped" if !self.is_in_loop => vec![
                "{ int inner[3] = {7, 8, 9}; view = inner; }",
                "TEST(1) if ((view = (int[3]){7, 8, 9})[0]) sum++;",
            ],
            "scoped" => vec!["view = local;"],
            "misuse" if is_rare => vec![
                "UNDEFINED sum += total(1, 2.5);",
                "UNDEFINED sum += total(2, 1);",
                "memcpy(text + 1, text, 3);",
            ],
            "misuse" => vec!["sum += abs(k - 2);"],
            _ => panic!("no choices for <{name}>"),
        }
    }

    fn expand(&mut self, template: &str) -> String {
        let hole = template.match_indices('<').find_map(|(start, _)| {
            let (name, rest) = template[start + 1..].split_once('>')?;
            name.chars().all(|it| it.is_ascii_lowercase()).then_some((
                &template[..start],
                name,
                rest,
            ))
        });
        let Some((before, name, rest)) = hole else { return template.into() };
        if name != "same" {
            let choices = self.choices(name);
            let choice = pick(self.random, &choices);
            self.last_choice = self.expand(choice);
        }
        format!("{before}{}{}", self.last_choice.clone(), self.expand(rest))
    }

    fn line(&mut self, depth: usize, template: &str) {
        let line = "    ".repeat(depth) + &self.expand(template);
        self.lines.push(line);
    }

    fn block(&mut self, depth: usize) {
        for _ in 0..self.random.u32(1..3) {
            self.statement(depth + 1);
        }
    }

    fn statement(&mut self, depth: usize) {
        match self.random.u32(if depth < 3 { 0..24 } else { 8..24 }) {
            0..=4 => {
                self.line(depth, "AT TEST(<condition>) if (<same>) {");
                self.block(depth);
                if self.random.u32(..3) == 0 {
                    self.line(depth, "} else {");
                    self.block(depth);
                }
                self.line(depth, "}");
            }
            5 => {
                let leaving = pick(self.random, &["panic();", "give_up(k - 1);", "return sum;"]);
                self.line(depth, &format!("AT TEST(<condition>) if (<same>) {leaving}"));
            }
            6 if !self.is_in_loop => {
                self.line(depth, "AT TEST(1) for (int round = 0; round < 3; round++) {");
                self.is_in_loop = true;
                self.line(depth + 1, "AT k = round;");
                self.block(depth);
                self.is_in_loop = false;
                self.line(depth, "}");
            }
            _ => {
                let theme = pick(self.random, &self.themes);
                let template = pick(self.random, theme);
                self.line(depth, &format!("AT {template}"));
            }
        }
    }
}
