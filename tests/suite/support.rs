//! Running gillie in a folder, and reading what it says.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub const GILLIE: &str = env!("CARGO_BIN_EXE_gillie");

pub const PROVED: &str = "\
{ (x == #x) * (#x : Int) }
function next(x) { return x + 1 }
{ (ret == #x + 1) }
";

pub const REFUTED: &str = "\
{ (p == #p) * (#p -> #v) * (#v : Int) }
function bump(p) {
  v := [p];
  [p] := v + 2;
  return null
}
{ (#p -> #v + 1) }
";

pub const OVERRUN: &str = "\
#include <gillie.h>
int main(void) {
    int table[4] = {0};
    int slot = gillie_int();
    gillie_assume(0 <= slot && slot <= 4);
    return table[slot];
}
";

/// The top of the repository.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// The files below a folder, in order.
pub fn files_below(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
        .into_iter()
        .flat_map(|path| if path.is_dir() { files_below(&path) } else { vec![path] })
        .collect()
}

/// How a process ended.
#[derive(Debug)]
pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Ran {
    pub fn of(command: &mut Command) -> Ran {
        let output = command.output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let status = output.status.code().unwrap_or(-1);
        let ran = Ran { status, out: text(&output.stdout), err: text(&output.stderr) };
        assert!(!ran.err.contains("panicked at"), "{command:?}\n{}", ran.err);
        ran
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|why| panic!("{why}: {self:?}"))
    }

    /// Checks the exit status, and that each text was printed on either stream.
    #[track_caller]
    pub fn expect(self, status: i32, texts: &[&str]) -> Ran {
        let printed = format!("{}{}", self.out, self.err);
        assert_eq!(self.status, status, "{printed}");
        texts.iter().for_each(|text| assert!(printed.contains(text), "no `{text}` in:\n{printed}"));
        self
    }
}

pub fn gillie_in(folder: &Path) -> Command {
    let mut command = Command::new(GILLIE);
    command.current_dir(folder).env_remove("GILLIE_SOLVER").stdin(Stdio::null());
    command
}

/// A folder that goes away with the test.
pub struct Scratch(TempDir);

impl Scratch {
    pub fn with(files: &[(&str, &str)]) -> Scratch {
        let scratch = Scratch(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| scratch.write(name, text));
        scratch
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: impl AsRef<Path>, bytes: impl AsRef<[u8]>) {
        let path = self.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path().join(name)).unwrap()
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = gillie_in(self.path());
        command.args(shlex::split(arguments).unwrap());
        command
    }

    pub fn gillie(&self, arguments: &str) -> Ran {
        Ran::of(&mut self.command(arguments))
    }

    /// Runs a script with gillie on its `PATH`.
    pub fn shell(&self, script: &str) -> Ran {
        let folder = Path::new(GILLIE).parent().unwrap().display();
        let path = format!("{folder}:{}", std::env::var("PATH").unwrap());
        let mut command = Command::new("sh");
        command.args(["-c", script]).current_dir(self.path()).env("PATH", path).env("LC_ALL", "C");
        Ran::of(command.env_remove("GILLIE_SOLVER").stdin(Stdio::null()))
    }
}

pub fn items(array: &Value) -> &[Value] {
    array.as_array().map_or(&[], Vec::as_slice)
}

pub fn text(string: &Value) -> &str {
    string.as_str().unwrap_or_else(|| panic!("{string} is not a string"))
}

pub fn findings(report: &Value) -> impl Iterator<Item = &Value> {
    items(&report["results"]).iter().flat_map(|result| items(&result["findings"]))
}

/// Each result as `name verdict`.
pub fn verdicts(report: &Value) -> Vec<String> {
    let results = items(&report["results"]).iter();
    results.map(|it| format!("{} {}", text(&it["name"]), text(&it["verdict"]))).collect()
}

/// Fails with every complaint at once.
#[track_caller]
pub fn assert_none(complaints: impl IntoIterator<Item = String>) {
    let complaints: Vec<_> = complaints.into_iter().collect();
    assert!(complaints.is_empty(), "\n{}\n", complaints.join("\n"));
}
