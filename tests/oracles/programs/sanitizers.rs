//! What generated programs do natively, on every input.

use super::generator::GLOBAL_NAMES;
use crate::tools::{Scratch, text};

/// All that get past the first line of `subject`.
pub const INPUTS: [(i32, i32); 12] = [
    (-1, 0),
    (-1, 1),
    (-1, 2),
    (0, 0),
    (0, 1),
    (0, 2),
    (1, 0),
    (1, 1),
    (1, 2),
    (2, 0),
    (2, 1),
    (2, 2),
];

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fault {
    pub line: u64,
    pub kind: String,
}

/// What `subject` returns, or the fault that stops it.
pub type Outcome = Result<u64, Fault>;

/// Words of the sanitizers' reports, and the kinds that they mean.
const REPORTS: [(&str, &str); 13] = [
    ("division by zero", "division-by-zero"),
    ("shift", "invalid-shift"),
    ("cannot be represented", "signed-overflow"),
    ("out of bounds for type", "out-of-bounds"),
    ("buffer-overflow on", "out-of-bounds"),
    ("buffer-underflow on", "out-of-bounds"),
    ("unknown-crash on", "out-of-bounds"),
    ("heap-use-after-free on", "use-after-free"),
    ("stack-use-after-scope on", "use-after-free"),
    ("attempting double-free", "double-free"),
    ("which was not malloc", "invalid-free"),
    ("param-overlap", "overlap"),
    ("SEGV on unknown address 0x000000000", "null-dereference"),
];

/// Builds all the programs at once and runs each on [`INPUTS`], or gives gcc's errors.
pub fn outcomes(programs: &[String]) -> Result<Vec<Vec<Outcome>>, String> {
    let mut source = String::from("#include \"prelude.h\"\n");
    for (index, program) in programs.iter().enumerate() {
        source.extend(
            GLOBAL_NAMES.map(|name| format!("#undef {name}\n#define {name} {name}_{index}\n")),
        );
        source += &format!("#line 1\n{program}\n");
    }
    source += "int main(void) {\nprepare();\n";
    source.extend((0..programs.len()).map(|index| format!("try_all_inputs(subject_{index});\n")));
    let scratch = Scratch::new();
    scratch.write("prelude.h", include_str!("driver.h"));
    scratch.write("batch.c", &(source + "}\n"));
    let checks = "-fsanitize=address,signed-integer-overflow,shift,integer-divide-by-zero,bounds";
    scratch.gcc(&[checks, "-fno-sanitize-recover=all", "batch.c"])?;

    let log = text(&scratch.native(&[]).stderr);
    let all: Vec<Outcome> = log.split_terminator("@end\n").map(outcome).collect();
    assert_eq!(all.len(), programs.len() * INPUTS.len(), "{log}");
    Ok(all.chunks(INPUTS.len()).map(<[Outcome]>::to_vec).collect())
}

fn outcome(log: &str) -> Outcome {
    let number_after = |mark| log.split_once(mark)?.1.split_whitespace().next()?.parse().ok();
    number_after("@returned").ok_or_else(|| {
        let (_, kind) = REPORTS.iter().find(|(words, _)| log.contains(words)).expect(log);
        Fault { line: number_after("@line").expect(log), kind: kind.to_string() }
    })
}
