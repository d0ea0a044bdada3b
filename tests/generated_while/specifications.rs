//! Programs with true specifications, and the mutations that may make them false.

use fastrand::Rng;

use crate::oracle::words;

/// Proofs with predicates, recursion, invariants and lemmas. Each item uses only earlier ones.
pub const SEEDS: [&str; 7] = [
    include_str!("../../examples/list.wisl"),
    include_str!("../../examples/tree.wisl"),
    include_str!("../../examples/loop.wisl"),
    include_str!("../../examples/lemma.wisl"),
    include_str!("seeds/arrays.wisl"),
    include_str!("seeds/numbers.wisl"),
    include_str!("seeds/stacks.wisl"),
];

const HELPER: &str = "{ (p -> #v) * (#v : Int) * (n : Int) }
function add(p, n) {
v := [p];
[p] := v + n;
return v
}
{ (p -> #v + n) * (ret == #v) }";

/// The values of `s`, `t` and the three cells, as expressions over the precondition's variables.
type State = [String; 5];

/// A random function over three cells, with the postcondition that it computes alongside.
pub fn specified_function(random: &mut Rng) -> String {
    let (before, after) = [
        ("(x -> #c, #d) * (y -> #e)", "(x -> C, D) * (y -> E)"),
        ("(x -b> #c, #d) * (y -b> #e)", "(y -b> E) * (x -b> C, D)"),
        ("(x -b> #c, #d, #e) * (y == x + 2)", "(x -b> C, D, E)"),
        ("(y -> #e, #c, #d) * (x == y + 1)", "(x -> C, D) * (y -> E)"),
    ][random.usize(..4)];
    let mut writer = Writer { random, lines: vec!["s := a;".into(), "t := 1;".into()] };
    let mut state = ["a", "1", "#c", "#d", "#e"].map(String::from);
    for _ in 0..writer.random.u8(2..6) {
        writer.statement(&mut state, true);
    }
    let after = after.replace('C', &state[2]).replace('D', &state[3]).replace('E', &state[4]);
    let (body, result) = (writer.lines.join("\n"), &state[0]);
    let helper = if body.contains("add(") { HELPER } else { "" };
    format!(
        "{helper}
{{ {before} * (#c : Int) * (#d : Int) * (0 <= #e) * (0 <= a) * (a <= 1) * (0 <= b) }}
function subject(x, y, a, b) {{
{body}
return s
}}
{{ {after} * (ret == {result}) }}"
    )
}

struct Writer<'r> {
    random: &'r mut Rng,
    lines: Vec<String>,
}

impl Writer<'_> {
    /// An expression as the program writes it, and as the postcondition does.
    fn expr(&mut self, state: &State) -> (String, String) {
        let mut atom = || {
            let index = self.random.usize(..6);
            let name = ["s", "t", "a", "b", "1", "2"][index];
            (name.to_owned(), if index < 2 { state[index].clone() } else { name.to_owned() })
        };
        let (left, right) = (atom(), atom());
        match ["+", "-", "", "", "* 2 +", "/ 2 -"][self.random.usize(..6)] {
            "" => left,
            operator => (
                format!("{} {operator} {}", left.0, right.0),
                format!("({} {operator} {})", left.1, right.1),
            ),
        }
    }

    fn statement(&mut self, state: &mut State, may_nest: bool) {
        let (variable, cell) = (self.random.usize(..2), self.random.usize(2..5));
        let (name, address) = (["s", "t"][variable], ["x", "x + 1", "y"][cell - 2]);
        let (code, value) = self.expr(state);
        let (line, changes) = match self.random.u8(..if may_nest { 12 } else { 9 }) {
            0 => (format!("{name} := {code};"), vec![(variable, value)]),
            1 | 2 => (format!("{name} := [{address}];"), vec![(variable, state[cell].clone())]),
            3 | 4 => (format!("[{address}] := {code};"), vec![(cell, value)]),
            5 => (
                format!("[[ if (a == 0) {{ }} ]];\n[x + a] := {code};"),
                vec![
                    (2, format!("(a == 0 ? {value} : {})", state[2])),
                    (3, format!("(a == 0 ? {} : {value})", state[3])),
                ],
            ),
            6 => (
                format!("z := new(2);\n[z + 1] := {code};\n{name} := [z + 1];\nfree(z);"),
                vec![(variable, value)],
            ),
            7 | 8 => (
                format!("{name} := add({address}, {code});"),
                vec![
                    (variable, state[cell].clone()),
                    (cell, format!("({} + {value})", state[cell])),
                ],
            ),
            9 | 10 => return self.conditional(state),
            _ => {
                let (start, held) =
                    (format!("#start{}", self.lines.len()), format!("#held{}", self.lines.len()));
                let line = format!(
                    "k := 0;
[[ assert {{bind: {start}, {held}}} ({name} == {start}) * ({address} -> {held}) ]];
[[ invariant (0 <= k) * (k <= b) * ({name} == {start} + 2 * k) * ({address} -> {held} - k) with variant: b - k ]];
while (k < b) {{
{name} := {name} + 2;
v := [{address}];
[{address}] := v - 1;
k := k + 1;
}};"
                );
                (
                    line,
                    vec![
                        (variable, format!("({} + 2 * b)", state[variable])),
                        (cell, format!("({} - b)", state[cell])),
                    ],
                )
            }
        };
        self.lines.push(line);
        changes.into_iter().for_each(|(slot, value)| state[slot] = value);
    }

    fn conditional(&mut self, state: &mut State) {
        let ((left, left_value), (right, right_value)) = (self.expr(state), self.expr(state));
        let comparison = ["<", "<=", "=="][self.random.usize(..3)];
        let mut otherwise = state.clone();
        self.lines.push(format!("if ({left} {comparison} {right}) {{"));
        self.statement(state, false);
        self.lines.push("} else {".into());
        self.statement(&mut otherwise, false);
        self.lines.push("};".into());
        for (then, otherwise) in
            state.iter_mut().zip(otherwise).filter(|(then, otherwise)| *then != otherwise)
        {
            *then = format!("({left_value} {comparison} {right_value} ? {then} : {otherwise})");
        }
    }
}

/// Adds resources that nothing uses to the last precondition and postcondition of the program.
pub fn with_frame(text: &str, frame: &str) -> String {
    let mut lines: Vec<String> = text.lines().map(String::from).collect();
    for line in lines.iter_mut().rev().filter(|line| line.starts_with("{ ")).take(2) {
        *line = line.replacen("{ ", &format!("{{ {frame} * "), 1);
    }
    let header = lines.iter_mut().rfind(|line| line.starts_with("function")).unwrap();
    *header = header.replacen('(', "(other, ", 1);
    lines.join("\n")
}

/// Makes one small change to the code, a specification or a proof.
pub fn mutate(text: &str, random: &mut Rng) -> String {
    let mut lines: Vec<String> =
        text.lines().filter(|line| !words(line).is_empty()).map(String::from).collect();
    loop {
        let index = random.usize(..lines.len());
        let is_simple = |line: &String| line.ends_with(';') && !line.trim().starts_with('}');
        match random.u8(..10) {
            0 if is_simple(&lines[index]) => _ = lines.remove(index),
            1 if is_simple(&lines[index]) => lines.insert(index, lines[index].clone()),
            2 if is_simple(&lines[index]) && is_simple(&lines[index + 1]) => {
                lines.swap(index, index + 1)
            }
            3.. => {
                let nearby = lines[index.saturating_sub(4)..lines.len().min(index + 4)].join(" ");
                let Some(changed) = mutate_line(&lines[index], &nearby, random) else { continue };
                lines[index] = changed;
            }
            _ => continue,
        }
        return lines.join("\n");
    }
}

fn mutate_line(line: &str, nearby: &str, random: &mut Rng) -> Option<String> {
    const ALIKE: [&[&str]; 6] = [
        &["<", "<=", "==", "!="],
        &["+", "-"],
        &["->", "-b>"],
        &["true", "false"],
        &["::", "@"],
        &["hd", "tl", "rev", "len"],
    ];
    if ["function", "predicate", "lemma"].iter().any(|keyword| line.starts_with(keyword)) {
        return None;
    }
    let in_line = words(line);
    let index = random.usize(..in_line.len());
    let (start, word) = in_line[index];
    let mut end = start + word.len();
    let replacement = if let Ok(number) = word.parse::<i32>() {
        (number + [-1, 1][random.usize(..2)]).to_string()
    } else if let Some(alike) = ALIKE.iter().find(|alike| alike.contains(&word)) {
        alike[random.usize(..alike.len())].into()
    } else if word == "*" && index > 0 && in_line[index - 1].1 == ")" {
        // Drops the conjunct that follows.
        let mut depth = 0;
        let closes = |(_, word): &&(usize, &str)| {
            depth += i32::from(*word == "(") - i32::from(*word == ")");
            *word == ")" && depth == 0
        };
        end = in_line[index..].iter().find(closes)?.0 + 1;
        String::new()
    } else {
        variables(line).iter().find(|(at, _)| *at == start)?;
        random.choice(variables(nearby))?.1.into()
    };
    (replacement != word).then(|| format!("{}{replacement}{}", &line[..start], &line[end..]))
}

fn variables(text: &str) -> Vec<(usize, &str)> {
    const KEYWORDS: &str = "return else function predicate lemma statement forall proof variant with invariant bind \
        assert apply fold unfold emp len rev hd tl Int List";
    let all = words(text);
    let is_variable = |index: &usize| {
        let word = all[*index].1;
        let is_name = word.starts_with(|first: char| first.is_alphabetic() || first == '#');
        is_name
            && !KEYWORDS.split(' ').any(|keyword| keyword == word)
            && all.get(index + 1).is_none_or(|next| next.1 != "(")
    };
    (0..all.len()).filter(is_variable).map(|index| all[index]).collect()
}
