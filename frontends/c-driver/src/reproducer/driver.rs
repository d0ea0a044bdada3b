//! A C file that calls one function as a scan's replay did.
//!
//! It is compiled twice. With the function's own source included before it, and under that file's
//! flags, it is just the call, so the function may be `static`. Alone, and so clear of the program's
//! macros, it builds the [`heap`](super::heap) and answers the calls of code with no body, in order.
//! The linker sends those calls to it, and those of the library to the scan's own [`world`].

use std::collections::{BTreeSet, HashSet};
use std::path::Path;

use gillie_c::Role;
use gillie_frontend::reproducer::{Case, Input, Origin, Scene, StubbedCall};
use gillie_frontend::text::{command_line, path_word};
use gillie_gil::{CommandKind, Domain, Expr, ExprKind, Global, Kind, Name, Procedure, Type, Value};

use super::heap::{self, Heap};
use super::{
    NativeBuild, SUFFIX, WRAP_ALLOCATORS, allocation_failures, bits, c_type, compiler, harness,
    heading, in_comment, literal, world,
};

const SUPPORT: &str = include_str!("driver.c");
const CALL_ONLY: &str = "REPRO_CALL";
/// How many arguments come in registers, and so reach a stub.
const REGISTERS: usize = 6;
/// The size of a variable that is declared with none.
const UNSIZED: i128 = 4096;

struct Driver<'d> {
    case: &'d Case<'d>,
    scene: &'d Scene,
    build: &'d NativeBuild,
    /// The position of the file that defines the function.
    unit: usize,
    heap: Heap,
}

pub fn source(case: &Case, scene: &Scene, build: &NativeBuild) -> String {
    let origin = build.linkage.origins.iter().find(|it| it.name == scene.procedure);
    let unit = origin.map_or(0, |it| it.unit);
    let mut driver = Driver { case, scene, build, unit, heap: Heap::default() };
    let call = driver.call(origin.map_or(&[], |it| &it.aggregates));
    let (start, stubs) = driver.stages();
    let (choices, asked) = driver.inputs();
    let slots = driver.heap.blocks.len() + 1;
    let checks_leaks = u8::from(case.kind == Kind::Leak);
    [
        heading(case, &driver.build_command()),
        format!("\n#ifdef {CALL_ONLY}\n\n{call}\n#else\n"),
        harness(case, asked.into_iter()),
        format!(
            "\n{SUPPORT}\nstatic char *repro_blocks[{slots}];\nvoid *repro_arguments[{}];\n",
            case.inputs.len() + 1
        ),
        format!("\nconst struct choice repro_choices[] = {{\n{choices}    {{0, 0}}\n}};\n\n"),
        driver.missing_definitions(),
        stubs,
        format!("\nint __lsan_is_turned_off(void) {{ return !{checks_leaks}; }}\n"),
        format!("\nint __wrap_main(void) {{\n{}{start}", driver.blocks()),
        format!("    repro_call();\n{}    return 0;\n}}\n\n#endif\n", driver.uses_of_dangling()),
    ]
    .concat()
}

/// A string literal of C.
fn quoted(text: &str) -> String {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b" _-.[]()".contains(&byte);
    let byte =
        |byte: u8| if is_plain(byte) { char::from(byte).into() } else { format!("\\{byte:03o}") };
    format!("\"{}\"", text.bytes().map(byte).collect::<String>())
}

/// The size that a global is declared with.
fn size_of_global(global: &Global) -> i128 {
    let declared = global.declare.first().and_then(|command| command.kind.operands().nth(1));
    match declared {
        Some(Expr { kind: ExprKind::Literal(size @ Value::Int(_)), .. }) => heap::integer(size),
        _ => UNSIZED,
    }
}

impl<'d> Driver<'d> {
    fn procedure(&self, name: &Name) -> Option<&'d Procedure> {
        self.case.program.procedures.iter().find(|it| it.name == *name).map(|it| &**it)
    }

    fn global_at(&self, block: i128) -> Option<&'d Global> {
        self.case.program.globals.get(usize::try_from(block - 1).ok()?).map(|it| &**it)
    }

    fn procedure_at(&self, block: i128) -> Option<&'d Procedure> {
        let position = block - 1 - self.case.program.globals.len() as i128;
        self.case.program.procedures.get(usize::try_from(position).ok()?).map(|it| &**it)
    }

    fn is_made_by_the_run(&self, block: i128) -> bool {
        block > (self.case.program.globals.len() + self.case.program.procedures.len()) as i128
    }

    fn parameters(&self) -> impl Iterator<Item = &'d Input> + use<'d> {
        self.case.inputs.iter().filter(|input| input.origin == Origin::Parameter)
    }

    /// The part that has the function in scope. It must suit any dialect of C.
    fn call(&self, aggregates: &[(Name, String)]) -> String {
        let Some(procedure) = self.procedure(&self.scene.procedure) else { return String::new() };
        let (mut arguments, mut is_kept) =
            (Vec::new(), procedure.result == Domain::Of(Type::Pointer));
        for (at, (parameter, input)) in
            procedure.parameters.iter().zip(self.parameters()).enumerate()
        {
            let (given, value) = (format!("repro_arguments[{at}]"), literal(bits(&input.value)));
            let argument = match (
                parameter.name.as_str(),
                aggregates.iter().find(|it| it.0 == parameter.name),
                input.domain,
            ) {
                ("%result", ..) => {
                    is_kept = true;
                    continue;
                }
                // Each value there comes after a word that tells its type.
                ("%arguments", ..) => (0..REGISTERS)
                    .map(|at| format!("((long *){given})[{}]", 2 * at + 1))
                    .collect::<Vec<_>>()
                    .join(", "),
                (_, Some((_, ty)), _) => format!("*({ty} *){given}"),
                (.., Domain::Of(Type::Pointer)) => given,
                (.., domain @ Domain::Of(Type::Float(_))) => format!(
                    "((union {{ unsigned __int128 bits; {} as; }}){{{value}}}.as)",
                    c_type(domain)
                ),
                _ => value,
            };
            arguments.push(format!("\n        {argument} /* {} */", in_comment(&input.name)));
        }
        let call = format!("({})({})", procedure.name.in_source(), arguments.join(","));
        let body = match (is_kept, self.case.kind) {
            (false, _) => format!("{call};"),
            (true, kind) => {
                let is_used =
                    kind == Kind::UseAfterFree && procedure.result == Domain::Of(Type::Pointer);
                let used = if is_used { "\n    *(volatile char *)repro_result;" } else { "" };
                format!(
                    "__auto_type repro_result = {call};\n    static char repro_kept[sizeof repro_result] __attribute__((aligned(8)));\n    \
                     __builtin_memcpy(repro_kept, &repro_result, sizeof repro_result);{used}"
                )
            }
        };
        format!("extern void *repro_arguments[];\n\nvoid repro_call(void) {{\n    {body}\n}}\n")
    }

    /// Whether a native run makes this call too. gillie's ordinary library has calls that glibc's has not.
    fn is_native(&self, call: &StubbedCall) -> bool {
        self.procedure(&call.caller).is_some_and(|it| !it.library)
            || self.build.linkage.models.contains(&call.caller)
    }

    /// The statements that come before the call, and the function that answers for code with no body.
    fn stages(&mut self) -> (String, String) {
        let (mut stages, mut calls) = (vec![Vec::from_iter(&self.scene.before)], Vec::new());
        for call in &self.scene.calls {
            if self.is_native(call) {
                calls.push(call);
                stages.push(Vec::new());
            }
            stages.last_mut().into_iter().for_each(|stage| stage.extend(&call.after));
        }
        let stages = heap::by_stage(stages);
        let mut start = self.heap.stage(&stages[0], "    ");
        for (at, argument) in
            self.scene.arguments.iter().enumerate().filter(|it| heap::pointer(it.1).is_some())
        {
            start +=
                &format!("    repro_arguments[{at}] = (void *){};\n", self.heap.bits(argument));
        }
        let mut stubs = "\nstruct answer repro_stub(ARGUMENTS) {\n    static int calls;\n    switch (++calls) {\n".to_owned();
        for (number, (call, resources)) in calls.into_iter().zip(&stages[1..]).enumerate() {
            let callee =
                heap::pointer(&call.callee).and_then(|(block, _)| self.procedure_at(block));
            let name = callee.map_or("through a pointer", |it| it.name.in_source());
            stubs += &format!(
                "    case {}: /* {}, in {} */\n",
                number + 1,
                in_comment(name),
                in_comment(call.caller.in_source())
            );
            stubs += &self.bindings(call, callee);
            stubs += &self.heap.stage(resources, "        ");
            stubs += &format!("        return ANSWER({});\n", self.heap.bits(&call.result));
        }
        (start, stubs + "    }\n    repro_assume(0);\n}\n")
    }

    /// Learns where the run's own blocks are, from the pointers that a stub is given.
    fn bindings(&mut self, call: &StubbedCall, callee: Option<&Procedure>) -> String {
        let is_float = |at: usize| {
            let parameter = callee.and_then(|it| it.parameters.get(at));
            parameter.is_some_and(|it| {
                matches!(it.domain, Domain::Of(Type::Float(_))) || it.name.as_str() == "%arguments"
            })
        };
        let in_registers = call.arguments.iter().enumerate().filter(|(at, _)| !is_float(*at));
        let mut text = String::new();
        for ((_, argument), register) in in_registers.zip(0..REGISTERS) {
            if let Some((block, offset)) =
                heap::pointer(argument).filter(|it| self.is_made_by_the_run(it.0))
            {
                text += &format!("        {} = a{register} - {offset};\n", self.heap.slot(block));
            }
        }
        text
    }

    /// The rows of the choices that the library asked for, and the inputs that the program did.
    fn inputs(&self) -> (String, Vec<&'d Input>) {
        let library = self.case.program.procedures.iter().filter(|it| it.library);
        let mut names = HashSet::new();
        for command in library.flat_map(|it| it.body.iter().flatten()) {
            if let CommandKind::ISym { name, .. } = &command.kind {
                name.walk(&mut |part| {
                    if let ExprKind::Literal(Value::String(text)) = &part.kind {
                        names.insert(text.trim_end_matches('['));
                    }
                });
            }
        }
        let asked = self.case.inputs.iter().filter(|input| input.origin == Origin::Asked);
        let (chosen, own): (Vec<_>, _) =
            asked.partition(|it| names.contains(it.name.split('[').next().unwrap_or_default()));
        let row =
            |it: &Input| format!("    {{{}, {}}},\n", quoted(&it.name), literal(bits(&it.value)));
        (chosen.into_iter().map(row).collect(), own)
    }

    fn is_users(&self, span: gillie_gil::Span) -> bool {
        self.case.sources.get(span.file).is_some_and(|file| !file.bundled)
    }

    fn is_defined(&self, name: &Name) -> bool {
        self.build.linkage.origins.iter().any(|it| it.name.in_source() == name.in_source())
    }

    /// The functions that the program names and neither it nor the library defines.
    fn stubbed(&self) -> BTreeSet<&'d str> {
        let bodiless = self.case.program.procedures.iter().filter(|it| it.body.is_none());
        bodiless
            .map(|it| it.name.in_source())
            .filter(|name| !name.starts_with("__gillie_"))
            .collect()
    }

    fn stand_ins(&self) -> impl Iterator<Item = (&'d str, &'d Role)> + use<'d> {
        let mut seen = HashSet::new();
        let all = self.build.linkage.stand_ins.iter().map(|(name, role)| (name.in_source(), role));
        all.filter(move |(name, _)| !["malloc", "free"].contains(name) && seen.insert(*name))
    }

    fn missing_definitions(&self) -> String {
        let mut text = String::new();
        let mut stubbed = self.stubbed();
        for (name, role) in self.stand_ins() {
            stubbed.remove(name);
            text += &format!(
                "void *__wrap_{name}(ARGUMENTS) {{ {} }}\n",
                self.stand_in_body(name, role)
            );
        }
        text.extend(stubbed.iter().map(|name| format!("STUB({name})\n")));
        let globals = self.case.program.globals.iter();
        for global in globals.filter(|it| self.is_users(it.span) && !self.is_defined(&it.name)) {
            text += &format!("VARIABLE({}, {})\n", global.name.in_source(), size_of_global(global));
        }
        text
    }

    fn stand_in_body(&self, name: &str, role: &Role) -> String {
        match role {
            Role::Malloc(size) => format!("return malloc((size_t)a{size});"),
            Role::Free(block) => format!("return free(a{block}), NULL;"),
            Role::Construct { factors, may_fail } => {
                let stand_in =
                    self.build.linkage.stand_ins.iter().find(|it| it.0.in_source() == name);
                let parameters = stand_in
                    .and_then(|it| self.procedure(&it.0))
                    .map_or(&[][..], |it| &it.parameters);
                let pointers = parameters
                    .iter()
                    .zip(0..REGISTERS)
                    .filter(|(it, _)| it.domain == Domain::Of(Type::Pointer));
                let kept: String =
                    pointers.map(|(_, at)| format!("__gillie_keep(a{at}); ")).collect();
                let size: String = factors.iter().map(|at| format!(" * (size_t)a{at}")).collect();
                format!(
                    "{kept}return __gillie_construct(1{size}, {}, {});",
                    u8::from(!factors.is_empty()),
                    u8::from(*may_fail)
                )
            }
        }
    }

    /// An expression for the address of a global or a function, if it has one natively.
    fn address_of(&self, name: &Name, is_users: bool) -> Option<String> {
        let plain = name.in_source();
        let origin = self.build.linkage.origins.iter().find(|it| it.name == *name);
        Some(match (origin, plain) {
            _ if name.as_str().starts_with('%') => return None,
            (Some(origin), _) if !origin.is_external => {
                let path = if origin.unit == self.unit {
                    self.case.file(SUFFIX)
                } else {
                    self.build.files[origin.unit].0.clone()
                };
                format!(
                    "repro_static({}, {})",
                    quoted(&path.file_name()?.to_string_lossy()),
                    quoted(plain)
                )
            }
            (None, "errno") => "(char *)__errno_location()".into(),
            (None, "__gillie_input") => "(char *)stdin".into(),
            (None, "__gillie_output") => "(char *)stdout".into(),
            (None, "__gillie_error") => "(char *)stderr".into(),
            _ if self.stand_ins().any(|it| it.0 == plain) && origin.is_none() => {
                format!("(char *)__wrap_{plain}")
            }
            _ if is_users && self.procedure(name).is_some() => format!("CODE({plain})"),
            _ if is_users => format!("DATA({plain})"),
            _ => return None,
        })
    }

    fn blocks(&self) -> String {
        let called: HashSet<i128> =
            self.scene.calls.iter().filter_map(|it| Some(heap::pointer(&it.callee)?.0)).collect();
        let mut text = String::new();
        for (&number, block) in self.heap.blocks.iter().filter(|it| !self.is_made_by_the_run(*it.0))
        {
            let named = match (self.global_at(number), self.procedure_at(number)) {
                (_, Some(procedure)) => {
                    let is_public = gillie_c::library_defines(procedure.name.in_source());
                    let is_users = !procedure.library || is_public;
                    self.address_of(
                        &procedure.name,
                        is_users && !procedure.name.as_str().starts_with("__gillie_"),
                    )
                }
                _ if called.contains(&number) => Some("(char *)repro_stub".into()),
                (Some(global), _) => self.address_of(&global.name, self.is_users(global.span)),
                _ => None,
            };
            text += &format!(
                "    repro_blocks[{}] = {};\n",
                block.slot,
                named.unwrap_or_else(|| block.allocation())
            );
        }
        text
    }

    /// A function that leaves a dangling pointer behind has not used it yet.
    fn uses_of_dangling(&self) -> String {
        let blocks = self.heap.blocks.iter().filter(|_| self.case.kind == Kind::UseAfterFree);
        let data = blocks.filter(|(number, _)| {
            !self.is_made_by_the_run(**number) && self.procedure_at(**number).is_none()
        });
        let statement = |(&number, block): (&i128, &heap::Block)| {
            let size = self.global_at(number).map_or(block.size(), size_of_global);
            format!("    repro_use_dangling(repro_blocks[{}], {size});\n", block.slot)
        };
        data.map(statement).collect()
    }

    fn wrapped(&self) -> String {
        let library =
            self.case.program.procedures.iter().filter(|it| it.library && it.body.is_some());
        let library = library.map(|it| &it.name).filter(|name| !self.is_defined(name));
        let mut symbols: BTreeSet<String> =
            library.flat_map(|name| world::symbols(name.in_source())).collect();
        symbols.extend(
            self.stubbed().into_iter().chain(self.stand_ins().map(|it| it.0)).map(str::to_owned),
        );
        symbols.iter().fold("-Wl,--allow-multiple-definition,--wrap=main".into(), |all, it| {
            format!("{all},--wrap={it}")
        })
    }

    fn build_command(&self) -> String {
        let (case, common) = (self.case, compiler(self.case));
        let (headers, driver) = (case.folder.join("include"), path_word(&case.file(SUFFIX)));
        let binary = path_word(&Path::new(".").join(case.file(".out")));
        let (mut commands, mut objects) = (Vec::new(), Vec::new());
        for (number, (path, flags)) in self.build.in_link_order() {
            let object = format!("{binary}.{number}.o");
            let source = match number == self.unit {
                true => vec![
                    format!("-D{CALL_ONLY}"),
                    "-include".into(),
                    path_word(path),
                    driver.clone(),
                ],
                false => vec![path_word(path)],
            };
            let rest =
                [format!("-I{}", headers.display()), "-c".into(), "-o".into(), object.clone()];
            commands.push([&common[..], flags, &source, &rest].concat());
            // The function's own file has the definitions that it means, but for stubs.
            let first = self.build.stubs.len().min(objects.len());
            objects.insert(if number == self.unit { first } else { objects.len() }, object);
        }
        let mut link = [common, objects].concat();
        link.extend([driver, path_word(&headers.join(world::FILE)), self.wrapped()]);
        link.extend(allocation_failures(case).map(|_| WRAP_ALLOCATORS.into()));
        link.extend(["-lm".into(), "-o".into(), binary.clone()]);
        commands.extend([link, vec![binary]]);
        commands.iter().map(|words| command_line(words)).collect::<Vec<_>>().join(" && ")
    }
}
