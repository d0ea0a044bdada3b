//! The part of a reproducer that gives a program its standard input, arguments, files and clocks.
//!
//! Each string is an array of its own, so that the sanitizer sees a read past its end. The linker's
//! `--wrap` takes over only those functions of the library that the program uses.

use gillie_frontend::reproducer::Case;
use gillie_gil::{Source, quoted};

const SUPPORT: &str = include_str!("surroundings.c");
/// Paragraphs of lines `WRAP(function, symbol, …)`, each under a comment that names it.
const WRAPPERS: &str = include_str!("wrappers.c");
const TYPES: &str = "
struct repro_text { const char *name, *bytes; size_t size; };
struct repro_series { const char *name; const long long *values; size_t count, taken; };
";
const MAIN: &str = "
int __real_main(int, char **, char **);

int __wrap_main(void) {
    extern char **environ;
    int count = sizeof repro_arguments / sizeof *repro_arguments - 1;
    return __real_main(count, repro_arguments, environ ? environ : repro_arguments + count);
}
";

fn uses(case: &Case, function: &str) -> bool {
    let mut library = case.program.procedures.iter().filter(|it| it.library && it.body.is_some());
    library.any(|procedure| procedure.name.in_source() == function)
}

/// Each line of [`WRAPPERS`] that is needed, with its symbol.
fn wrappers(case: &Case) -> Vec<(&'static str, &'static str)> {
    let has_chance = case.surroundings.readings.keys().any(|name| name.starts_with("rand"));
    let paragraphs = WRAPPERS.split("\n\n").filter(|paragraph| match paragraph.lines().next() {
        Some("/* Chance. */") => has_chance,
        Some("/* Failures. */") => case.io_may_fail,
        _ => true,
    });
    let lines = paragraphs.flat_map(str::lines).filter_map(|line| {
        let mut words = line.strip_prefix("WRAP(")?.split(", ");
        let (function, symbol) = (words.next()?, words.next()?);
        (uses(case, function) || uses(case, symbol)).then_some((symbol, line))
    });
    lines.collect()
}

fn gives_arguments(case: &Case) -> bool {
    case.entry.is_none() && uses(case, "__gillie_start_with_any")
}

/// The symbols for the linker to wrap.
pub fn symbols(case: &Case) -> Vec<&'static str> {
    let symbols = wrappers(case).into_iter().map(|(symbol, _)| symbol);
    symbols.chain(gives_arguments(case).then_some("main")).collect()
}

pub fn source(case: &Case) -> String {
    let (texts, wrappers) = (&case.surroundings.texts, wrappers(case));
    let text_of = |source| quoted(texts.get(&source).map_or(&[], Vec::as_slice));
    let mut text = String::new();
    if case.entry == Some(gillie_c::FUZZER_ENTRY) {
        text += &format!("\nstatic const char repro_data[] = {};\n", text_of(Source::Buffer));
    }
    if gives_arguments(case) {
        let arguments = std::iter::once(b"program".to_vec()).chain(case.surroundings.arguments());
        text += &(strings("repro_arguments", arguments) + MAIN);
    }
    let (mut variables, mut files) = (Vec::new(), String::new());
    for (source, bytes) in texts {
        match source {
            Source::Variable(name) => variables.push([&name[..], b"=", bytes].concat()),
            Source::File(name) => {
                files += &format!("    {{{}, {}, {}}},\n", quoted(name), quoted(bytes), bytes.len())
            }
            _ => {}
        }
    }
    let reads_environment =
        ["getenv", "secure_getenv", "__gillie_variable"].iter().any(|it| uses(case, it));
    if wrappers.is_empty() && !reads_environment && !texts.contains_key(&Source::StandardInput) {
        return text;
    }
    text += &format!(
        "{TYPES}\nstatic const char repro_stdin[] = {};\n",
        text_of(Source::StandardInput)
    );
    text += &strings("repro_variables", variables);
    text += &format!("static const struct repro_text repro_files[] = {{\n{files}    {{0}}\n}};\n");
    text += "static struct repro_series repro_readings[] = {\n";
    for (name, values) in &case.surroundings.readings {
        let list: String = values.iter().map(|value| format!("{value}, ")).collect();
        let (name, count) = (quoted(name.as_bytes()), values.len());
        text += &format!("    {{{name}, (const long long[]){{{list}0}}, {count}}},\n");
    }
    text += &format!(
        "    {{0}}\n}};\n\n#define REPRO_IO_MAY_FAIL {}\n\n{SUPPORT}\n",
        u8::from(case.io_may_fail)
    );
    text.extend(wrappers.into_iter().flat_map(|(_, line)| [line, "\n"]));
    text
}

/// An array of strings that a null pointer ends.
fn strings(name: &str, all: impl IntoIterator<Item = Vec<u8>>) -> String {
    let (mut text, mut names) = (String::from("\n"), String::new());
    for (position, bytes) in all.into_iter().enumerate() {
        text += &format!("static char {name}_{position}[] = {};\n", quoted(&bytes));
        names += &format!("{name}_{position}, ");
    }
    text + &format!("static char *{name}[] = {{{names}0}};\n")
}
