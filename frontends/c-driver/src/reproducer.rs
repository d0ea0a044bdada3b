//! A C file that gives a harness the failing inputs, for gcc and its sanitizers. A scan's finding needs
//! more, and gets a [`driver`].

mod driver;
mod heap;
mod surroundings;
mod world;

use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use gillie_c::Linkage;
use gillie_frontend::reproducer::{Case, Input, Origin, Reproduce, Reproducer};
use gillie_frontend::text::{command_line, path_word, safe_line};
use gillie_gil::{CommandKind, Domain, FloatType, Kind, Program, Sources, Type, Value};

pub const SUFFIX: &str = ".repro.c";
const INPUT_TYPE: &str = "\
#ifdef __SIZEOF_INT128__
typedef unsigned __int128 repro_bits;
#else
typedef unsigned long long repro_bits;
#endif
struct input { repro_bits bits; unsigned size; };";
/// With these gcc rounds each float to its type, as gillie does.
const I386: [&str; 3] = ["-m32", "-msse2", "-mfpmath=sse"];
const HARNESS: &str = include_str!("reproducer/harness.c");
const ALLOCATORS: &str = include_str!("reproducer/allocators.c");
const FUZZER: &str = include_str!("reproducer/fuzzer.c");
const WRAP_ALLOCATORS: &str = "-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=aligned_alloc,--wrap=strdup,--wrap=strndup";

/// The bundled headers that a C compiler lacks, each under the name that includes it.
fn headers() -> impl Iterator<Item = (&'static str, String)> {
    const BUILTINS: &str = "void __gillie_assume(int), __gillie_fail(const char *, const char *);";
    ["gillie.h", "klee/klee.h", "gillian-c/gillian-c.h", "sv-comp.h", "cprover.h"]
        .into_iter()
        .filter_map(|name| {
            let text = gillie_c::bundled_file(&format!("include/{name}"))?;
            Some((name, format!("{BUILTINS}\n{text}\n")))
        })
}

/// The files of a program, each with the flags that make gcc compile what gillie read.
pub struct NativeBuild {
    pub files: Vec<(PathBuf, Vec<String>)>,
    /// The positions of the files of stubs.
    pub stubs: Vec<usize>,
    pub linkage: Arc<Linkage>,
}

impl NativeBuild {
    fn is_for_i386(&self) -> bool {
        self.files.iter().any(|(_, flags)| flags.iter().any(|word| word == I386[0]))
    }

    /// The files with their positions. Of two definitions of one name, the linker takes the first.
    fn in_link_order(&self) -> Vec<(usize, &(PathBuf, Vec<String>))> {
        let mut files: Vec<_> = self.files.iter().enumerate().collect();
        files.sort_by_key(|(position, _)| !self.stubs.contains(position));
        files
    }
}

/// The flags that define those of CBMC's macros that the program's files name.
fn cprover_flags(case: &Case) -> Vec<String> {
    let own = case.program.procedures.iter().filter(|procedure| !procedure.library);
    let commands =
        own.clone().flat_map(|it| it.body.iter().flatten()).filter_map(|it| it.span.definition());
    let files: HashSet<_> = own.map(|it| it.span).chain(commands).map(|span| span.file).collect();
    let files: Vec<_> = files.into_iter().filter_map(|file| case.sources.get(file)).collect();
    let is_named = |definition: &String| {
        let name = definition.split(['(', '=']).next().unwrap_or_default();
        files.iter().any(|file| file.text.contains(name))
    };
    crate::cprover::definitions().filter(is_named).map(|it| format!("-D{it}")).collect()
}

impl Reproduce for NativeBuild {
    fn reproducer(&self, case: &Case<'_>) -> Reproducer {
        let folder = case.folder.join("include");
        let mut support: Vec<_> = headers().map(|(name, text)| (folder.join(name), text)).collect();
        let text = match &case.scene {
            Some(scene) => {
                support.push((folder.join(world::FILE), world::source()));
                driver::source(case, scene, self)
            }
            None => source(case, self),
        };
        Reproducer { path: case.file(SUFFIX), text, support }
    }

    fn stages_scenes(&self) -> bool {
        // A driver's stubs rely on the registers of x86-64.
        !self.is_for_i386()
    }
}

fn source(case: &Case, build: &NativeBuild) -> String {
    let of = |wanted: Origin| case.inputs.iter().filter(move |it| it.origin == wanted);
    let mut text = heading(case, &build_command(case, build));
    text += &harness(case, of(Origin::Asked));
    text += &surroundings::source(case);
    if case.entry == Some(gillie_c::FUZZER_ENTRY) {
        text += FUZZER;
    } else if let Some(entry) = case.entry {
        text += &call(entry, &of(Origin::Parameter).collect::<Vec<_>>());
    }
    text
}

/// An `F` for each allocation that fails and a dot for each other, if any fails.
fn allocation_failures(case: &Case) -> Option<String> {
    let allocations = case.inputs.iter().filter(|input| input.origin == Origin::Allocation);
    let answers: String =
        allocations.map(|it| if bits(&it.value) == 0 { '.' } else { 'F' }).collect();
    answers.contains('F').then_some(answers)
}

/// The harness functions, which give these inputs, and the allocators that fail.
fn harness<'i>(case: &Case, asked: impl Iterator<Item = &'i Input>) -> String {
    let mut text = format!("\n{INPUT_TYPE}\n\nstatic const struct input repro_inputs[] = {{\n");
    for input in asked {
        let row = format!("{{{}, {}}},", literal(bits(&input.value)), size(input.domain));
        text += &format!("    {row} /* {} = {} */\n", in_comment(&input.name), input.value);
    }
    text += &format!("    {{0, 0}}\n}};\n\n{HARNESS}\n");
    for (name, ty) in input_functions(case.program, case.sources) {
        text += &format!("INPUT({ty}, {name})\n");
    }
    if let Some(answers) = allocation_failures(case) {
        text += &format!("\nstatic const char *repro_failures = \"{answers}\";\n\n{ALLOCATORS}");
    }
    text
}

/// gcc, with the checks that show this kind of fault.
fn compiler(case: &Case) -> Vec<String> {
    let mut words =
        vec!["gcc", "-g", "-w", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"];
    match case.kind {
        Kind::InvalidPointer => words.push("-fsanitize=pointer-compare,pointer-subtract"),
        Kind::SignedOverflow => words.push("-fsanitize=float-cast-overflow"),
        Kind::OutOfBounds => words.push("-fsanitize=bounds-strict"),
        _ => {}
    }
    // From version 14, gcc refuses a call to an undeclared function without this.
    words.push("-fpermissive");
    // gcc would otherwise expand small calls inline, where the sanitizer checks less.
    words.push("-fno-builtin");
    words.into_iter().map(str::to_owned).collect()
}

fn build_command(case: &Case, build: &NativeBuild) -> String {
    let mut common = [compiler(case), cprover_flags(case)].concat();
    common.extend(I386.into_iter().filter(|_| build.is_for_i386()).map(str::to_owned));
    let headers = format!("-I{}", case.folder.join("include").display());
    let binary = path_word(&Path::new(".").join(case.file(".out")));

    let (mut commands, mut link) = (Vec::new(), common.clone());
    link.extend(allocation_failures(case).map(|_| WRAP_ALLOCATORS.into()));
    link.extend(build.stubs.first().map(|_| "-Wl,--allow-multiple-definition".into()));
    let wrapped = surroundings::symbols(case).into_iter().chain(case.entry.map(|_| "main"));
    let wrapped: String = wrapped.map(|symbol| format!(",--wrap={symbol}")).collect();
    link.extend((!wrapped.is_empty()).then(|| format!("-Wl{wrapped}")));
    if let Some(flags) = shared_flags(build) {
        link.extend_from_slice(flags);
        link.push(headers);
        link.extend(build.in_link_order().into_iter().map(|(_, (path, _))| path_word(path)));
    } else {
        for (number, (path, flags)) in build.in_link_order() {
            let object = format!("{binary}.{number}.o");
            let rest = [headers.clone(), "-c".into(), path_word(path), "-o".into(), object.clone()];
            commands.push([&common[..], flags, &rest].concat());
            link.push(object);
        }
    }
    link.extend([path_word(&case.file(SUFFIX)), "-lm".into(), "-o".into(), binary.clone()]);
    commands.extend([link, vec![binary]]);
    commands.iter().map(|words| command_line(words)).collect::<Vec<_>>().join(" && ")
}

/// The flags of every file, if they are the same and the reproducer itself can take them.
fn shared_flags(build: &NativeBuild) -> Option<&[String]> {
    let flags = &build.files.first()?.1;
    let is_mild = |word: &String| {
        word != "-I-" && ["-I", "-D", "-U", "-fwrapv"].iter().any(|start| word.starts_with(start))
    };
    let are_alike = build.files.iter().all(|(_, other)| other == flags);
    (are_alike && flags.iter().all(is_mild)).then_some(flags)
}

fn heading(case: &Case, build_command: &str) -> String {
    let caveat = match case.kind {
        Kind::Uninitialised => {
            " *\n * gcc's sanitizers do not track uninitialised values. Use clang with -fsanitize=memory\n \
             * in their place, or leave them out and run the program under valgrind.\n"
        }
        _ if case.inputs.iter().any(|input| input.origin == Origin::Unset) => {
            " *\n * Some inputs are memory that was never set. Only gillie can give those their values, so\n \
             * the native program may go another way.\n"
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
        command(&case.run_command),
    )
}

fn in_comment(text: &str) -> String {
    safe_line(text).replace("*/", "* /")
}

fn bits(value: &Value) -> u128 {
    match value {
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
        _ if let Ok(small) = i64::try_from(bits as i128) => {
            format!("(repro_bits){}ll - 1", small + 1)
        }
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
        _ if size(domain) > 4 => "long long",
        _ => "long",
    }
}

/// Every function in the user's files that gives an input, on the failing path or off it.
fn input_functions(program: &Program, sources: &Sources) -> Vec<(String, &'static str)> {
    const PREFIXES: &[&str] =
        &["gillie_", "__VERIFIER_nondet_", "nondet_", "__nondet_", "__CPROVER_uninterpreted_"];
    let names_in = |text: &str| -> Vec<String> {
        let words = text.split(|it: char| !it.is_ascii_alphanumeric() && it != '_');
        words
            .filter(|word| PREFIXES.iter().any(|it| word.starts_with(it)))
            .map(str::to_owned)
            .collect()
    };
    let own = program.procedures.iter().filter(|procedure| !procedure.library);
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
        functions.push((name, ty.unwrap_or("long long")));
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
        format!(
            "\n        AS({ty}, {}) /* {} */",
            literal(bits(&input.value)),
            in_comment(&input.name)
        )
    });
    let (types, arguments) = (types.join(", "), arguments.collect::<Vec<_>>().join(","));
    format!(
        "\nvoid {entry}({types});\n\nint __wrap_main(void) {{\n    {entry}({arguments});\n    return 0;\n}}\n"
    )
}
