//! Runs gcc and gillie in a scratch folder.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use fastrand::Rng;
use tempfile::TempDir;

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

/// The seeds for a check that usually has this many cases.
pub fn seeds(cases: u64) -> Range<u64> {
    let first = setting("GILLIE_SEED", 0);
    first..first + cases * setting("GILLIE_SCALE", 1)
}

pub fn pick<T: Copy>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())]
}

pub fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into()
}

pub struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> Scratch {
        Scratch(tempfile::tempdir().unwrap())
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, text: &str) {
        std::fs::write(self.0.path().join(name), text).unwrap();
    }

    pub fn run(&self, program: impl Into<PathBuf>, arguments: &[&str]) -> std::io::Result<Output> {
        Command::new(program.into())
            .args(arguments)
            .current_dir(&self.0)
            .stdin(Stdio::null())
            .output()
    }

    /// Runs a program that the tests need. Without it the test fails.
    pub fn tool(&self, name: &str, arguments: &[&str]) -> Output {
        self.run(name, arguments).unwrap_or_else(|error| {
            panic!("this test needs {name}, which `scripts/setup --tests` installs: {error}")
        })
    }

    /// Builds the program that [`Scratch::native`] runs, or gives gcc's errors.
    pub fn gcc(&self, arguments: &[&str]) -> Result<(), String> {
        let arguments = [&["-w", "-fno-builtin", "-o", "native"], arguments, &["-lm"]].concat();
        let output = self.tool("gcc", &arguments);
        if output.status.success() { Ok(()) } else { Err(text(&output.stderr)) }
    }

    pub fn native(&self, arguments: &[&str]) -> Output {
        self.run(self.0.path().join("native"), arguments).unwrap()
    }

    /// `GILLIE_BINARY` names another build to check.
    pub fn gillie(&self, arguments: &[&str]) -> Output {
        let binary = std::env::var("GILLIE_BINARY").unwrap_or(env!("CARGO_BIN_EXE_gillie").into());
        self.run(binary, arguments).unwrap()
    }
}

/// Panics at the first line on which gillie's output is not the native program's.
#[track_caller]
pub fn assert_same_output(what: &str, native: &Output, ours: &Output) {
    assert!(native.status.success() && !native.stdout.is_empty(), "{what}: {native:?}");
    let (expected, found) = (text(&native.stdout), text(&ours.stdout));
    assert!(ours.status.success(), "{what}: {}\n{}", ours.status, text(&ours.stderr));
    for (number, (expected, found)) in expected.lines().zip(found.lines()).enumerate() {
        assert!(
            expected == found,
            "{what}, line {}:\nnative: {expected}\ngillie: {found}",
            number + 1
        );
    }
    assert!(native.stdout == ours.stdout, "{what}: the outputs end differently");
}
