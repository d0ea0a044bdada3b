//! A C file that gives a harness the failing inputs, for gcc and its sanitizers.

use std::collections::{BTreeSet, HashSet};
use std::path::Path;

use gillie_engine::{Input, InputOrigin};
use gillie_gil::{CommandKind, Domain, FloatType, Kind, Sources, Type, Value};

use super::{Case, command_line, path_word, source_words};
use crate::input::Compiled;
use crate::terminal::safe_line;

const INPUT_TYPE: &str = "struct input { unsigned __int128 bits; unsigned size; };";
const HARNESS: &str = include_str!("harness.c");
const ALLOCATORS: &str = include_str!("allocators.c");
const WRAP_ALLOCATORS: &str = "-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=aligned_alloc,--wrap=strdup,--wrap=strndup";

/// The bundled headers that a C compiler lacks, each under the name that includes it.
pub fn headers() -> impl Iterator<Item = (&'static str, String)> {
    const BUILTINS: &str = "void __gillie_assume(int), __gillie_fail(const char *, const char *);";
    ["gillie.h", "klee/klee.h", "gillian-c/gillian-c.h", "sv-comp.h", "cprover.h"]
        .into_iter()
        .filter_map(|name| {
            let text = gillie_c::bundled_file(&format!("include/{name}"))?;
            Some((name, format!("{BUILTINS}\n{text}\n")))
        })
}

pub struct Files<'a> {
    pub source: &'a Path,
    pub binary: &'a Path,
    pub headers: &'a Path,
}

pub fn source(case: &Case, files: &Files, run_command: &str, sources: &Sources) -> String {
    let inputs = &case.finding.inputs;
    let of = |wanted: fn(&InputOrigin) -> bool| inputs.iter().filter(move |it| wanted(&it.origin));
    let asked = of(|origin| matches!(origin, InputOrigin::Asked(_)));
    let allocations: Vec<_> = of(|origin| matches!(origin, InputOrigin::Allocation(_))).collect();
    let allocations_fail = allocations.iter().any(|input| bits(input) != 0);

    let mut text = heading(case, &build_command(case, files, allocations_fail), run_command);
    text += &format!("\n{INPUT_TYPE}\n\nstatic const struct input repro_inputs[] = {{\n");
    for input in asked {
        let row = format!("{{{}, {}}},", literal(bits(input)), size(input.domain));
        text += &format!("    {row} /* {} = {} */\n", in_comment(&input.name), input.value);
    }
    text += &format!("    {{0, 0}}\n}};\n\n{HARNESS}\n");
    for (name, ty) in input_functions(case.compiled, sources) {
        text += &format!("INPUT({ty}, {name})\n");
    }
    if allocations_fail {
        let answers: String =
            allocations.iter().map(|it| if bits(it) == 0 { '.' } else { 'F' }).collect();
        text += &format!("\nstatic const char *repro_failures = \"{answers}\";\n\n{ALLOCATORS}");
    }
    if let Some(entry) = case.entry {
        text += &call(entry, &of(|origin| *origin == InputOrigin::Parameter).collect::<Vec<_>>());
    }
    text
}

fn build_command(case: &Case, files: &Files, allocations_fail: bool) -> String {
    let mut words =
        vec!["gcc", "-g", "-w", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"];
    match case.finding.kind {
        Kind::InvalidPointer => words.push("-fsanitize=pointer-compare,pointer-subtract"),
        Kind::SignedOverflow => words.push("-fsanitize=float-cast-overflow"),
        Kind::OutOfBounds => words.push("-fsanitize=bounds-strict"),
        _ => {}
    }
    // From version 14, gcc refuses a call to an undeclared function without this.
    words.push("-fpermissive");
    // gcc would otherwise expand small calls inline, where the sanitizer checks less.
    words.push("-fno-builtin");
    let common: Vec<String> = words.into_iter().map(str::to_owned).collect();
    let headers = format!("-I{}", files.headers.display());
    let binary = path_word(&Path::new(".").join(files.binary));

    let (mut commands, mut link) = (Vec::new(), common.clone());
    link.extend(allocations_fail.then(|| WRAP_ALLOCATORS.into()));
    link.extend(case.entry.map(|_| "-Wl,--wrap=main".into()));
    if let Some(flags) = shared_flags(case.compiled) {
        link.extend_from_slice(flags);
        link.push(headers);
        link.extend(source_words(case.compiled));
    } else {
        for (number, file) in case.compiled.files.iter().enumerate() {
            let object = format!("{binary}.{number}.o");
            let rest =
                [headers.clone(), "-c".into(), path_word(&file.path), "-o".into(), object.clone()];
            commands.push([&common[..], &file.flags.native, &rest].concat());
            link.push(object);
        }
    }
    link.extend([path_word(files.source), "-lm".into(), "-o".into(), binary.clone()]);
    commands.extend([link, vec![binary]]);
    commands.iter().map(|words| command_line(words)).collect::<Vec<_>>().join(" && ")
}

/// The flags of every file, if they are the same and the reproducer itself can take them.
fn shared_flags(compiled: &Compiled) -> Option<&[String]> {
    let flags = &compiled.files[0].flags.native;
    let is_mild = |word: &String| {
        word != "-I-" && ["-I", "-D", "-U", "-fwrapv"].iter().any(|start| word.starts_with(start))
    };
    let are_alike = compiled.files.iter().all(|file| file.flags.native == *flags);
    (are_alike && flags.iter().all(is_mild)).then_some(flags)
}

fn heading(case: &Case, build_command: &str, run_command: &str) -> String {
    let caveat = match case.finding.kind {
        Kind::Uninitialised => {
            " *\n * gcc's sanitizers do not track uninitialised values. Use clang with -fsanitize=memory\n \
             * in their place, or leave them out and run the program under valgrind.\n"
        }
        _ => "",
    };
    // In a shell word, `""` adds nothing, inside single quotes or out, once they are closed.
    let command = |line: &str| safe_line(line).replace("*/", "*'\"\"'/");
    format!(
        "/* {}\n *\n * From the folder where gillie ran, this shows it natively:\n *\n *   {}\n *\n \
         * and this shows it in gillie:\n *\n *   {}\n{caveat} */\n",
        in_comment(&case.title),
        command(build_command),
        command(run_command),
    )
}

fn in_comment(text: &str) -> String {
    safe_line(text).replace("*/", "* /")
}

fn bits(input: &Input) -> u128 {
    match &input.value {
        Value::Int(value) => {
            u128::try_from(value).or(i128::try_from(value).map(|it| it as u128)).unwrap_or_default()
        }
        value => u128::from(*value == Value::Bool(true)),
    }
}

fn literal(bits: u128) -> String {
    match (u64::try_from(bits), i32::try_from(bits as i128)) {
        (_, Ok(small)) => small.to_string(),
        (Ok(word), _) => format!("{word}u"),
        _ => format!("(unsigned __int128){:#x}u << 64 | {:#x}u", bits >> 64, bits as u64),
    }
}

fn size(domain: Domain) -> u8 {
    match domain {
        Domain::Of(ty) => ty.machine().map_or(8, |int| int.bits.div_ceil(8).next_power_of_two()),
        _ => 8,
    }
}

/// A C type that is passed and returned as the domain's values are.
fn c_type(domain: Domain) -> &'static str {
    match domain {
        Domain::Of(Type::Float(FloatType::F32)) => "float",
        Domain::Of(Type::Float(FloatType::F64)) => "double",
        Domain::Of(Type::Float(FloatType::F80)) => "long double",
        _ if size(domain) > 8 => "__int128",
        _ => "long",
    }
}

/// Every function in the user's files that gives an input, on the failing path or off it.
fn input_functions(compiled: &Compiled, sources: &Sources) -> Vec<(String, &'static str)> {
    const PREFIXES: &[&str] = &["gillie_", "__VERIFIER_nondet_", "nondet_", "__nondet_"];
    let names_in = |text: &str| -> Vec<String> {
        let words = text.split(|it: char| !it.is_ascii_alphanumeric() && it != '_');
        words
            .filter(|word| PREFIXES.iter().any(|it| word.starts_with(it)))
            .map(str::to_owned)
            .collect()
    };
    let own = compiled.program.procedures.iter().filter(|procedure| !procedure.library);
    let commands = own.flat_map(|procedure| procedure.body.iter().flatten());
    let (mut functions, mut files) = (Vec::new(), HashSet::new());
    for command in commands {
        let CommandKind::ISym { domain, .. } = command.kind else { continue };
        for span in std::iter::once(command.span).chain(command.span.definition()) {
            if let [name] = &names_in(&sources.text(span).unwrap_or_default())[..] {
                functions.push((name.clone(), c_type(domain)));
            }
            files.insert(span.file);
        }
    }
    // A macro may stand between a call and its name, and then only the name tells the type.
    let texts = files.into_iter().filter_map(|file| sources.get(file));
    for name in texts.flat_map(|file| names_in(&file.text)).collect::<BTreeSet<_>>() {
        let ty = ["float", "double"].into_iter().find(|ty| name.ends_with(ty));
        functions.push((name, ty.unwrap_or("long")));
    }
    let mut seen = HashSet::from(
        ["gillie_assume", "gillie_bytes", "__VERIFIER_nondet_memory"].map(String::from),
    );
    functions.retain(|(name, _)| seen.insert(name.clone()));
    functions
}

/// The linker starts this in place of any `main`.
fn call(entry: &str, parameters: &[&Input]) -> String {
    let types: Vec<_> = parameters.iter().map(|input| c_type(input.domain)).collect();
    let arguments = parameters.iter().zip(&types).map(|(input, ty)| {
        format!("\n        AS({ty}, {}) /* {} */", literal(bits(input)), in_comment(&input.name))
    });
    let (types, arguments) = (types.join(", "), arguments.collect::<Vec<_>>().join(","));
    format!(
        "\nvoid {entry}({types});\n\nint __wrap_main(void) {{\n    {entry}({arguments});\n    return 0;\n}}\n"
    )
}
