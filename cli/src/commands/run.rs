//! `gillie run`.

use std::cell::RefCell;
use std::io::{self, BufWriter, IsTerminal, Read, Write};
use std::sync::Arc;

use gillie_engine::{Finding, Options, RunEnd, World};
use gillie_frontend::isolated;
use gillie_frontend::{Annotations, Disk, Job};
use gillie_gil::{Diagnostic, IntType, Sources, Span, Value};
use indicatif::ProgressBar;

use super::{Status, complain, refuse};
use crate::arguments::{InputFlags, RunFlags};
use crate::error::Error;
use crate::input::{self, Compiled, Loaded, placed_in};
use crate::language::Languages;
use crate::readable::Readable;
use crate::report::{Describer, Report, Statistics};
use crate::{terminal, threads};

const FAULT: u8 = 125;
/// What a shell reports for a process that SIGABRT ended.
const ABORTED: u8 = 134;
/// What a shell reports for a process that SIGPIPE ended.
const PIPE_CLOSED: i32 = 141;

pub fn run(languages: Languages, flags: &RunFlags) -> Status {
    let mut options = flags.execution.options()?;
    (options.entry, options.io_may_fail) = (flags.entry.clone(), flags.io_may_fail);
    for entry in &flags.given {
        options.surroundings.set(entry).map_err(|why| Error::BadEntry(entry.clone(), why))?;
    }
    let readable = Readable::below(&flags.read)?;
    options.read_file = Some(Arc::new(move |name| readable.read(name)));
    threads::pool(flags.input.jobs)?.install(|| {
        let sources = Sources::default();
        let mut statistics = Statistics::start();
        let ended = flags.inputs(&sources).and_then(|inputs| {
            let compiled =
                single_program(languages, &flags.input, flags.entry.as_deref(), &sources)?;
            statistics.end_phase("compile");
            let end = execute(&compiled, inputs, flags, &options);
            statistics.end_phase("run");
            Ok((end.map_err(|errors| placed_in(&sources, compiled.path(), errors))?, compiled))
        });
        if flags.stats {
            terminal::print_error(&format!("{}\n", statistics.times()));
        }
        match ended {
            Ok((end, compiled)) => conclude(end, &compiled, flags, &sources),
            Err(errors) => refuse(&errors, &sources, flags.input.format),
        }
    })
}

/// The one program that `run` works on.
fn single_program(
    languages: Languages,
    flags: &InputFlags,
    entry: Option<&str>,
    sources: &Sources,
) -> Result<Compiled, Vec<Diagnostic>> {
    let (disk, build_flags) = (Disk::default(), flags.build_flags());
    let mut job = Job::new(sources, &disk, &build_flags);
    job.annotations = Annotations::Ignored;
    let Loaded { mut programs, errors, .. } =
        input::load(languages, &flags.paths, job, &ProgressBar::hidden());
    if !errors.is_empty() {
        return Err(errors);
    }
    if let Some(entry) = entry.filter(|entry| programs.iter().any(|it| it.defines(entry))) {
        programs.retain(|program| program.defines(entry));
    }
    match <[Compiled; 1]>::try_from(programs) {
        Ok([program]) => Ok(program),
        Err(programs) => {
            let some: Vec<_> =
                programs.iter().take(2).map(|it| it.path().to_string_lossy()).collect();
            let (count, some) = (programs.len(), some.join(" and "));
            let message =
                format!("these files make {count} programs, such as {some}; name just one");
            Err(vec![Diagnostic::new(Span::NONE, message)])
        }
    }
}

fn execute(
    compiled: &Compiled,
    inputs: Vec<Value>,
    flags: &RunFlags,
    options: &Options,
) -> Result<RunEnd, Vec<Diagnostic>> {
    let analyser = gillie_memory_models::load(compiled.program.clone())?;
    let arguments = flags.arguments.iter().map(AsRef::as_ref);
    let arguments = std::iter::once(compiled.path().as_os_str()).chain(arguments);
    // The standard library flushes each line, which is right only for a terminal.
    let capacity = if io::stdout().is_terminal() { 0 } else { 1 << 13 };
    let pending = &RefCell::new(BufWriter::with_capacity(capacity, io::stdout().lock()));
    let world = World {
        inputs,
        arguments: arguments.map(|argument| argument.as_encoded_bytes().to_vec()).collect(),
        stdin: &mut io::BufReader::new(AfterOutput(pending, io::stdin().lock())),
        stdout: &mut Output(pending),
        stderr: &mut AfterOutput(pending, io::stderr()),
    };
    let end = isolated(|| analyser.run(world, options));
    let refusal = |why: &dyn ToString| vec![Diagnostic::new(Span::NONE, why.to_string())];
    Output(pending).flush().map_err(|why| refusal(&Error::StandardOutput(why)))?;
    end.map_err(|bug| refusal(&bug))
}

fn conclude(end: RunEnd, compiled: &Compiled, flags: &RunFlags, sources: &Sources) -> Status {
    let describer = Describer { sources, language: compiled.language };
    let tell = |findings: &[Finding]| {
        if !findings.is_empty() {
            let name = flags.entry.as_deref().unwrap_or("main");
            let result = describer.run(name, compiled.path(), findings);
            complain(&Report::of_run(result), flags.input.format);
        }
    };
    match end {
        RunEnd::Finished(value, findings) => {
            let has_status = compiled.program.memory.as_str().starts_with("blocks");
            if !has_status {
                let shown = compiled.language.show_value(&value);
                terminal::print(&format!("{}\n", terminal::safe_line(&shown)))?;
            }
            tell(&findings);
            Ok(match value {
                _ if findings.iter().any(|finding| finding.is_error) => FAULT,
                Value::Int(status) if has_status => {
                    u8::try_from(IntType::unsigned(8).wrap(&status)).unwrap_or_default()
                }
                _ => 0,
            })
        }
        RunEnd::Aborted => Ok(ABORTED),
        RunEnd::Vanished(span) => {
            let place = describer.place(span).map_or(String::new(), |place| format!("{place}: "));
            terminal::print_error(&format!(
                "{place}note: an assumption is false, so the run ends\n"
            ));
            Ok(0)
        }
        RunEnd::Stopped(finding) => {
            tell(&[*finding]);
            Ok(FAULT)
        }
        RunEnd::BadInput(error) => {
            refuse(&placed_in(sources, compiled.path(), vec![error]), sources, flags.input.format)
        }
    }
}

type Pending<'a> = &'a RefCell<BufWriter<io::StdoutLock<'static>>>;

/// The program's standard output. When nobody reads it any more, the program ends, as in C.
struct Output<'a>(Pending<'a>);

fn unless_closed<T>(result: io::Result<T>) -> io::Result<T> {
    if result.as_ref().is_err_and(|why| why.kind() == io::ErrorKind::BrokenPipe) {
        std::process::exit(PIPE_CLOSED);
    }
    result
}

impl Write for Output<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        unless_closed(self.0.borrow_mut().write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        unless_closed(self.0.borrow_mut().flush())
    }
}

/// A stream that lets pending output go first, so that a prompt comes before the wait.
struct AfterOutput<'a, Stream>(Pending<'a>, Stream);

impl<Stream: Read> Read for AfterOutput<'_, Stream> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        Output(self.0).flush()?;
        self.1.read(bytes)
    }
}

impl<Stream: Write> Write for AfterOutput<'_, Stream> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Output(self.0).flush()?;
        self.1.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.1.flush()
    }
}
