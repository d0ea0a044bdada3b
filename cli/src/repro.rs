//! `--repro` and `--tests`: for each confirmed finding, or each example, a file that runs it again.

use std::collections::HashMap;
use std::path::Path;

use gillie_engine::{Analysis, ConcreteResource, Finding, InputOrigin, Options, Outcome};
use gillie_frontend::ScanFlags;
use gillie_frontend::reproducer::{Case, Input, Origin, Reproducer, Resource, Scene, StubbedCall};
use gillie_frontend::text::{command_line, path_word, safe_line};
use gillie_gil::{Kind, Name, Source, Sources, Surroundings, Value};

use crate::error::Fallible;
use crate::input::Compiled;
use crate::output::Writer;
use crate::report::{self, Notice};

pub struct Reproducers<'a> {
    folder: &'a Path,
    writer: &'a Writer,
    analysis: Analysis,
    options: &'a Options,
    scan: Option<&'a ScanFlags>,
    sources: &'a Sources,
    /// How often each name has been given out.
    names: HashMap<String, usize>,
}

impl<'a> Reproducers<'a> {
    pub fn new(
        folder: &'a Path,
        writer: &'a Writer,
        analysis: Analysis,
        options: &'a Options,
        scan: Option<&'a ScanFlags>,
        sources: &'a Sources,
    ) -> Self {
        Reproducers { folder, writer, analysis, options, scan, sources, names: HashMap::new() }
    }

    /// The path of the file written, if the finding is confirmed.
    pub fn write(
        &mut self,
        compiled: &Compiled,
        outcome: &Outcome,
        finding: &Finding,
        notice: &Notice,
    ) -> Fallible<Option<String>> {
        if !finding.confirmed {
            return Ok(None);
        }
        let function = outcome.name.in_source();
        let place = notice.place.as_ref().map_or(String::new(), |place| format!(" at {place}"));
        let fault = finding.fault.unwrap_or(finding.kind);
        let mut case = self.case(compiled, function, fault, &finding.inputs, &finding.surroundings);
        case.title = safe_line(&format!("{}{place}: {}", finding.kind, notice.message));
        case.name = self.fresh_name(compiled.path(), function, finding.kind.name());
        let is_plain = self.needs_only_inputs(finding);
        case.run_command = self.run_command(compiled, &case, is_plain);
        if compiled.reproducers.as_ref().is_some_and(|language| language.stages_scenes()) {
            case.scene = finding.scene.as_deref().map(|it| scene(&outcome.name, it));
        }
        if !is_plain && case.scene.is_none() {
            let details = report::details(notice);
            let text = format!("{}\n\nCall `{function}` as follows.\n{details}", case.title);
            return self
                .save(Reproducer { path: case.file(".txt"), text, support: Vec::new() })
                .map(Some);
        }
        self.save(runnable(compiled, &case)).map(Some)
    }

    /// The paths of the files written. The inputs of a fuzzer's entry point are a corpus: each is a file
    /// of its bytes alone, named after them, so that runs add to one folder.
    pub fn write_examples(
        &mut self,
        compiled: &Compiled,
        outcome: &Outcome,
    ) -> Fallible<Vec<String>> {
        let (function, mut written) = (outcome.name.in_source(), Vec::new());
        for (example, number) in outcome.examples.iter().zip(1..) {
            if let Some(data) = example.surroundings.texts.get(&Source::Buffer) {
                let path = self.folder.join(&blake3::hash(data).to_hex()[..32]);
                self.writer.write_unless_different(&path, data)?;
                written.push(path.to_string_lossy().into_owned());
                continue;
            }
            let fault = example.fault.unwrap_or(Kind::Assertion);
            let mut case =
                self.case(compiled, function, fault, &example.inputs, &example.surroundings);
            let ending =
                example.fault.map_or(String::new(), |kind| format!(", which ends in `{kind}`"));
            case.title = safe_line(&format!("Test {number} of `{function}`{ending}"));
            case.name = self.fresh_name(compiled.path(), function, &format!("test{number}"));
            case.run_command = self.run_command(compiled, &case, true);
            written.push(self.save(runnable(compiled, &case))?);
            if let Some(input) = example.surroundings.texts.get(&Source::StandardInput) {
                self.writer.write(&case.file(".stdin"), input)?;
            }
        }
        Ok(written)
    }

    fn case<'c>(
        &self,
        compiled: &'c Compiled,
        function: &'c str,
        fault: Kind,
        inputs: &[gillie_engine::Input],
        surroundings: &Surroundings,
    ) -> Case<'c>
    where
        'a: 'c,
    {
        let mut case = Case::new(&compiled.program, self.sources, fault, self.folder);
        case.entry = (function != "main").then_some(function);
        case.inputs = inputs.iter().map(input).collect();
        (case.surroundings, case.io_may_fail) = (surroundings.clone(), self.options.io_may_fail);
        case
    }

    fn save(&self, Reproducer { path, text, support }: Reproducer) -> Fallible<String> {
        for (path, text) in support {
            self.writer.check_folder(path.parent().unwrap_or(self.folder))?;
            self.writer.write_unless_different(&path, &text)?;
        }
        self.writer.write(&path, &text)?;
        Ok(path.to_string_lossy().into_owned())
    }

    /// Whether a run from the entry point meets the fault, with no heap built for it and no
    /// specification checked.
    fn needs_only_inputs(&self, finding: &Finding) -> bool {
        let is_plain = |input: &gillie_engine::Input| {
            input.origin == InputOrigin::Parameter && matches!(input.value, Value::Int(_))
        };
        match self.analysis {
            Analysis::Test => true,
            Analysis::Scan => {
                finding.inputs.iter().all(is_plain)
                    && finding.heap_before.iter().all(Vec::is_empty)
                    && finding.scene.as_ref().is_some_and(|scene| scene.calls.is_empty())
            }
            Analysis::Verify => false,
        }
    }

    fn fresh_name(&mut self, file: &Path, function: &str, what: &str) -> String {
        let tame = |text: &str| -> String {
            text.chars()
                .take(60)
                .map(|it| if it.is_ascii_alphanumeric() { it } else { '_' })
                .collect()
        };
        let stem = file.file_stem().unwrap_or_default().to_string_lossy();
        let name = format!("{}-{}-{what}", tame(&stem), tame(function));
        let uses = self.names.entry(name.to_lowercase()).or_default();
        *uses += 1;
        if *uses == 1 { name } else { format!("{name}-{uses}") }
    }

    /// A run if the finding needs only inputs, and else the scan of its function.
    fn run_command(&self, compiled: &Compiled, case: &Case, is_plain: bool) -> String {
        let mut words = vec!["gillie".to_owned(), if is_plain { "run" } else { "scan" }.to_owned()];
        words.extend_from_slice(&compiled.flags);
        words.extend(compiled.files.iter().map(|file| path_word(&file.path)));
        if is_plain {
            words.extend(case.entry.into_iter().flat_map(|entry| ["--entry".into(), entry.into()]));
        } else {
            words.extend(["--only".into(), case.entry.unwrap_or("main").into()]);
            words.extend(self.scan.iter().flat_map(|scan| role_words(scan)));
        }
        words.extend(self.options.malloc_may_fail.then(|| "--malloc-may-fail".into()));
        words.extend(self.options.io_may_fail.then(|| "--io-may-fail".into()));
        let entries = case.surroundings.entries().into_iter();
        words.extend(
            entries.flat_map(|(name, value)| ["--given".into(), format!("{name}={value}")]),
        );
        words.extend(self.options.deny.iter().flat_map(|kind| ["--deny".into(), kind.to_string()]));
        let values: Vec<_> = case.inputs.iter().map(|input| input.value.to_string()).collect();
        if is_plain && !values.is_empty() {
            words.extend(["--input".into(), values.join(",")]);
        }
        command_line(&words)
    }
}

fn runnable(compiled: &Compiled, case: &Case) -> Reproducer {
    let script = || {
        let text = format!("# {}\n{}\n", case.title, case.run_command);
        Reproducer { path: case.file(".sh"), text, support: Vec::new() }
    };
    compiled.reproducers.as_ref().map_or_else(script, |language| language.reproducer(case))
}

fn input(given: &gillie_engine::Input) -> Input {
    let origin = match given.origin {
        InputOrigin::Parameter => Origin::Parameter,
        InputOrigin::UNSET => Origin::Unset,
        InputOrigin::Asked(_) => Origin::Asked,
        InputOrigin::Allocation(_) => Origin::Allocation,
    };
    Input { name: given.name.clone(), value: given.value.clone(), domain: given.domain, origin }
}

fn role_words(scan: &ScanFlags) -> Vec<String> {
    let allocators = scan.allocators.iter().map(|name| format!("--allocator={name}"));
    allocators.chain(scan.deallocators.iter().map(|name| format!("--deallocator={name}"))).collect()
}

fn scene(procedure: &Name, scene: &gillie_engine::Scene) -> Scene {
    let resources = |all: &[ConcreteResource]| {
        let resource = |it: &ConcreteResource| Resource {
            predicate: it.predicate,
            ins: it.ins.clone(),
            outs: it.outs.clone(),
        };
        all.iter().map(resource).collect()
    };
    let calls = scene.calls.iter().map(|call| StubbedCall {
        caller: call.caller.clone(),
        callee: call.callee.clone(),
        arguments: call.arguments.clone(),
        result: call.result.clone(),
        after: resources(&call.after),
    });
    Scene {
        procedure: procedure.clone(),
        arguments: scene.arguments.clone(),
        before: resources(&scene.before),
        calls: calls.collect(),
    }
}
