//! The command line.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, CommandFactory, Parser, Subcommand, ValueEnum, ValueHint, value_parser};
use gillie_engine::Options;
use gillie_frontend::{BuildFlags, ScanFlags};
use gillie_gil::{Diagnostic, Kind, Sources, Value};

use crate::compiler_flags::CompilerFlags;
use crate::error::Error;
use crate::error::Fallible;
use crate::language::Languages;
use crate::terminal::safe_line;

const OVERVIEW: &str = "\
Examples:
  gillie verify list.wisl               Prove the specifications in a file
  gillie test -I include src harness.c  Explore every path of a C program
  gillie scan -p build                  Find bugs in a CMake project, with no harness
  gillie explain use-after-free         Learn what a finding means

Exit status:
  0  every result is ok or trusted
  1  a result failed
  2  bad input or usage, or nothing to check
  3  none failed, and one is inconclusive";

const VERIFY: &str = "\
Examples:
  gillie verify list.wisl
  gillie verify list.wisl --only append --html proof.html
  gillie verify vector.c --deny leak";

const TEST: &str = "\
Examples:
  gillie test -I include src harness.c
  gillie test parser.c --entry parse_digit --unroll 20
  gillie test ring.c --malloc-may-fail --repro out
  gillie test calc.c --input-size 8 --tests suite --lcov calc.info
  gillie test grep.c -- -n needle

Standard input, arguments, files, the environment and clocks are inputs. Words after `--` are the
program's only arguments, unless all of them name source files.";

const SCAN: &str = "\
Examples:
  gillie scan -I include src
  gillie scan -p build/compile_commands.json --format sarif > gillie.sarif
  gillie scan list.c --only push --specs";

const RUN: &str = "\
Examples:
  gillie run grep.c -- needle < haystack.txt
  gillie run ring.c --input 17,-1
  gillie run count.c --read data -- data/words.txt

A C program exits with its own status, or 134 if it aborts. A While program prints what it
returns. After a fault, which is printed on standard error, the status is 125.";

/// Runs, tests, scans and verifies While and C programs.
#[derive(Parser)]
#[command(name = "gillie", version, after_help = OVERVIEW)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

impl Arguments {
    /// Those of this process. After a usage error it does not return.
    pub fn read(languages: Languages) -> Arguments {
        let mut words: Vec<OsString> = std::env::args_os().collect();
        let mut tool = Arguments::command();
        let named = words.get(1).and_then(|name| tool.find_subcommand_mut(name));
        let reads_files =
            |it: &&mut clap::Command| it.get_arguments().any(|it| it.get_id() == "database");
        let Some(command) = named.filter(reads_files) else { return Arguments::parse_from(words) };
        let (ours, theirs) =
            CompilerFlags::separate(command, words.split_off(2)).unwrap_or_else(|why| {
                clap::Error::raw(
                    clap::error::ErrorKind::InvalidValue,
                    safe_line(&why.to_string()) + "\n",
                )
                .exit()
            });
        words.extend(ours);
        let mut arguments = Arguments::with_program_arguments(&words, languages)
            .unwrap_or_else(|| Arguments::parse_from(words));
        match &mut arguments.command {
            Command::Verify(flags) | Command::Test { flags, .. } | Command::Scan { flags, .. } => {
                flags.input.c.words = theirs
            }
            Command::Run(RunFlags { input, .. }) | Command::Compile { input, .. } => {
                input.c.words = theirs
            }
            Command::Explain { .. } | Command::Lsp | Command::Completions { .. } | Command::Man => {
            }
        }
        arguments
    }

    /// A test that names its files, and then has words after `--` that are not more of them.
    fn with_program_arguments(words: &[OsString], languages: Languages) -> Option<Arguments> {
        let dashes = words.iter().position(|word| word == "--")?;
        let given = &words[dashes + 1..];
        let is_source =
            |word| Path::new(word).is_file() && languages.index_of(Path::new(word)).is_some();
        let mut arguments = Arguments::try_parse_from(&words[..dashes]).ok()?;
        let Command::Test { world, .. } = &mut arguments.command else { return None };
        world.arguments = Some(given.iter().map(|word| word.as_encoded_bytes().to_vec()).collect());
        (given.is_empty() || !given.iter().all(is_source)).then_some(arguments)
    }
}

#[derive(Subcommand)]
pub enum Command {
    /// Prove specifications and lemmas, for all inputs
    #[command(after_help = VERIFY)]
    Verify(CheckFlags),
    /// Execute a whole program on symbolic inputs
    #[command(after_help = TEST)]
    Test {
        /// Start here in place of `main`; integer parameters become symbolic
        #[arg(long, value_name = "NAME")]
        entry: Option<String>,
        /// Stop each result at its first error
        #[arg(long)]
        fail_fast: bool,
        #[command(flatten)]
        world: WorldFlags,
        #[command(flatten)]
        flags: CheckFlags,
        #[command(flatten)]
        leavings: Leavings,
    },
    /// Find bugs function by function, with no harness and no annotations
    #[command(after_help = SCAN)]
    Scan {
        /// Also print what was inferred for each function
        #[arg(long)]
        specs: bool,
        #[command(flatten)]
        flags: CheckFlags,
        #[command(flatten)]
        roles: RoleFlags,
    },
    /// Execute concretely, with every check on
    #[command(after_help = RUN)]
    Run(RunFlags),
    /// Print the GIL
    #[command(after_help = "Example:\n  gillie compile list.wisl > list.gil")]
    Compile {
        /// Print what `scan` analyses, with its library and what it knows of the whole program
        #[arg(long)]
        scan: bool,
        /// Print what `test` analyses, with `__CPROVER__` defined
        #[arg(long, conflicts_with = "scan")]
        test: bool,
        #[command(flatten)]
        input: InputFlags,
        #[command(flatten)]
        roles: RoleFlags,
    },
    /// Say what a kind of finding means, with an example and its cure
    #[command(after_help = "Example:\n  gillie explain missing-resource")]
    Explain {
        /// Leave it out to list every kind
        #[arg(value_parser = kind_among(|_| true), hide_possible_values = true)]
        kind: Option<Kind>,
    },
    /// Serve an editor, over standard input and output
    Lsp,
    /// Print a script that completes gillie's commands in a shell
    #[command(after_help = "Example:\n  source <(gillie completions bash)")]
    Completions { shell: clap_complete::Shell },
    /// Print the man page
    #[command(after_help = "Example:\n  gillie man | man -l -")]
    Man,
}

/// What to read, and how.
#[derive(Args, Default)]
pub struct InputFlags {
    /// Files (.wisl, .while, .c, .gil), or folders of them
    #[arg(value_name = "PATH", required_unless_present = "database")]
    pub paths: Vec<PathBuf>,
    /// Threads [default: all cores]
    #[arg(short, long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    pub jobs: Option<u16>,
    /// How to print the report
    #[arg(long, value_enum, default_value_t, overrides_with = "format")]
    pub format: Format,
    #[command(flatten)]
    pub c: CompilerFlags,
    /// Take files and flags from a compile_commands.json, or from the one in a folder
    #[arg(short = 'p', value_name = "FILE", help_heading = "C")]
    pub database: Option<PathBuf>,
    /// The definitions in this file replace others of the same name; may repeat
    #[arg(long, value_name = "FILE", help_heading = "C")]
    pub stubs: Vec<PathBuf>,
    /// In a run or a test, what memory is that was never set
    #[arg(long, value_name = "MEANING", default_value = "fault", help_heading = "C")]
    uninitialised: Uninitialised,
}

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
enum Uninitialised {
    #[default]
    Fault,
    Input,
}

impl InputFlags {
    pub fn build_flags(&self) -> BuildFlags {
        let mut flags = BuildFlags::default();
        flags.words.clone_from(&self.c.words);
        flags.folders.clone_from(&self.c.other_folders);
        flags.database.clone_from(&self.database);
        flags.stubs.clone_from(&self.stubs);
        flags.unset_is_input = self.uninitialised == Uninitialised::Input;
        flags
    }
}

/// What a test is told of the world.
#[derive(Args)]
pub struct WorldFlags {
    /// The most bytes in standard input, and in each argument, variable, file or fuzzer's buffer
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(..=1 << 20))]
    input_size: Option<u32>,
    /// Also explore calls that fail to open, read, write or close
    #[arg(long)]
    io_may_fail: bool,
    #[arg(skip)]
    arguments: Option<Vec<Vec<u8>>>,
}

impl WorldFlags {
    pub fn set(self, options: &mut Options) {
        (options.input_size, options.io_may_fail) = (self.input_size, self.io_may_fail);
        options.arguments = self.arguments;
    }
}

/// What a test leaves behind, beside its report.
#[derive(Args, Default)]
#[command(next_help_heading = "Output")]
pub struct Leavings {
    /// Write a few inputs that together reach all the code that was reached
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub tests: Option<PathBuf>,
    /// Write the lines that were reached, in lcov's format
    #[arg(long, value_name = "FILE")]
    pub lcov: Option<PathBuf>,
}

/// What a scan is told of the program's own functions.
#[derive(Args)]
#[command(next_help_heading = "C")]
pub struct RoleFlags {
    /// In a scan, this function, variable or member acts as `malloc`; may repeat
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    allocator: Vec<String>,
    /// In a scan, this function, variable or member acts as `free`; may repeat
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    deallocator: Vec<String>,
}

impl RoleFlags {
    pub fn scan_flags(&self) -> Fallible<ScanFlags> {
        if let Some(name) = self.allocator.iter().find(|name| self.deallocator.contains(name)) {
            return Err(Error::TwoRoles(safe_line(name)));
        }
        let mut flags = ScanFlags::default();
        flags.allocators.clone_from(&self.allocator);
        flags.deallocators.clone_from(&self.deallocator);
        Ok(flags)
    }
}

/// What counts as a fault, and how long to look for one.
#[derive(Args)]
#[command(next_help_heading = "Analysis")]
pub struct ExecutionFlags {
    /// Time for one result
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Make a warning an error
    #[arg(long, value_name = "KIND", value_delimiter = ',', hide_possible_values = true)]
    #[arg(value_parser = kind_among(|kind| !kind.is_gap()))]
    deny: Vec<Kind>,
    /// Hide a warning, or end paths that meet this fault without a finding
    #[arg(long, value_name = "KIND", value_delimiter = ',', hide_possible_values = true)]
    #[arg(value_parser = kind_among(|kind| !kind.is_gap()))]
    allow: Vec<Kind>,
    /// Also explore allocations that return null
    #[arg(long)]
    malloc_may_fail: bool,
}

#[derive(Args)]
pub struct CheckFlags {
    #[command(flatten)]
    pub input: InputFlags,
    #[command(flatten)]
    pub execution: ExecutionFlags,
    /// How often one path may fork at one command
    #[arg(long, value_name = "N")]
    pub unroll: Option<u32>,
    /// Just this result; may repeat
    #[arg(long, value_name = "NAME")]
    pub only: Vec<String>,
    /// Only the Ith of N disjoint shares of the results, from 1
    #[arg(long, value_name = "I/N", value_parser = shard)]
    pub shard: Option<Shard>,
    /// Write a reproducer for each confirmed finding
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath, help_heading = "Output")]
    pub repro: Option<PathBuf>,
    /// Also write the report as one self-contained page
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub html: Option<PathBuf>,
    /// Count paths, commands and queries, and time each phase
    #[arg(long, help_heading = "Output")]
    pub stats: bool,
}

#[derive(Args)]
pub struct RunFlags {
    #[command(flatten)]
    pub input: InputFlags,
    #[command(flatten)]
    pub execution: ExecutionFlags,
    /// Start here in place of `main`; its parameters are the first inputs
    #[arg(long, value_name = "NAME")]
    pub entry: Option<String>,
    /// The values of the symbolic inputs, in order
    #[arg(long = "input", value_name = "V,V,…", allow_hyphen_values = true)]
    pub values: Vec<String>,
    /// Input, a variable, a file or readings, as a finding shows them: 'getenv("HOME")="/"'; may repeat
    #[arg(long, value_name = "NAME=VALUE")]
    pub given: Vec<String>,
    /// Let the program read the files below this folder; may repeat
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub read: Vec<PathBuf>,
    /// An input says whether each call that opens, reads, writes or closes fails
    #[arg(long)]
    pub io_may_fail: bool,
    /// Time each phase, on standard error
    #[arg(long)]
    pub stats: bool,
    /// Arguments for the program
    #[arg(last = true, value_name = "ARG", help_heading = "Arguments")]
    pub arguments: Vec<OsString>,
}

impl RunFlags {
    /// The values of `--input`, which are written as in GIL whatever the program's language.
    pub fn inputs(&self, sources: &Sources) -> Result<Vec<Value>, Vec<Diagnostic>> {
        if self.values.is_empty() {
            return Ok(Vec::new());
        }
        let text = self.values.join(",");
        gillie_gil_parser::parse_values(sources.add("--input", text.as_str()), &text)
    }
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum Format {
    #[default]
    Pretty,
    Short,
    Json,
    Sarif,
}

#[derive(Clone, Copy)]
pub struct Shard {
    number: usize,
    count: usize,
}

impl Shard {
    /// Whether the result at this position of the whole report is in the share.
    pub fn holds(self, position: usize) -> bool {
        position % self.count + 1 == self.number
    }
}

impl ExecutionFlags {
    pub fn options(&self) -> Fallible<Options> {
        if let Some(kind) = self.allow.iter().find(|kind| self.deny.contains(kind)) {
            return Err(Error::AllowedAndDenied(*kind));
        }
        let mut options = Options::default();
        options.timeout = self.timeout;
        options.allow.clone_from(&self.allow);
        options.deny.clone_from(&self.deny);
        options.malloc_may_fail = self.malloc_may_fail;
        Ok(options)
    }
}

fn kind_among(wanted: fn(Kind) -> bool) -> impl TypedValueParser<Value = Kind> {
    let names = Kind::ALL.iter().filter(|kind| wanted(**kind)).map(|kind| kind.name());
    PossibleValuesParser::new(names).try_map(|name| Kind::from_name(&name).ok_or("no such kind"))
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    // A clock cannot count arbitrarily far ahead.
    const LONGEST: f64 = 1e9;
    let seconds = text.parse::<f64>().ok().filter(|seconds| *seconds > 0.0);
    let duration = seconds.map(|seconds| Duration::from_secs_f64(seconds.min(LONGEST)));
    duration.ok_or("expected a number of seconds above 0")
}

fn shard(text: &str) -> Result<Shard, &'static str> {
    let parse = || {
        let (number, count) = text.split_once('/')?;
        Some(Shard { number: number.parse().ok()?, count: count.parse().ok()? })
    };
    let shard = parse().filter(|shard| (1..=shard.count).contains(&shard.number));
    shard.ok_or("expected I/N with I from 1 to N, such as 2/4")
}
