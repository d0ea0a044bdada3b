//! `compile_commands.json`, as CMake, Bear and Meson write it.

use std::path::{Path, PathBuf};

use gillie_frontend::{Disk, about_file};
use gillie_gil::{Diagnostic, Sources, Span};
use serde::Deserialize;

use crate::flags::{self, FileFlags, Flag, FlagError};

const FILE_NAME: &str = "compile_commands.json";

/// How one C file is compiled.
pub struct CompileCommand {
    /// As [`Disk::entry`] gives it.
    pub file: PathBuf,
    /// As the command has it.
    pub spelling: Option<String>,
    pub flags: Vec<Flag>,
}

#[derive(Deserialize)]
#[serde(expecting = "an object with `directory`, `file` and `command` or `arguments`")]
struct Record {
    #[serde(default)]
    directory: PathBuf,
    file: PathBuf,
    command: Option<String>,
    arguments: Option<Vec<String>>,
}

#[derive(Default)]
pub struct Database {
    pub commands: Vec<CompileCommand>,
    /// One for each entry of a C file that makes no sense.
    pub errors: Vec<Diagnostic>,
}

/// The C files of the database at `path`, or in the folder `path`.
pub fn read(path: &Path, sources: &Sources, disk: &Disk) -> Result<Database, Diagnostic> {
    let path = &if path.is_dir() { path.join(FILE_NAME) } else { path.to_owned() };
    let refuse = |why: String| about_file(sources, path, why);
    let text = disk.text(path).map_err(|why| refuse(why.message()))?;
    let records: Vec<Record> =
        serde_json::from_str(&text).map_err(|why| malformed(path, &text, &why, sources))?;
    let mut database = Database::default();
    for record in records {
        let directory = Path::new(".").join(path.parent().unwrap_or(path)).join(&record.directory);
        let has_c_name = record.file.extension().is_some_and(|extension| extension == "c");
        match entry(record, &directory, disk) {
            Ok(entry) if has_c_name || flags::named_language(&entry.flags) == Some("c") => {
                database.commands.push(entry)
            }
            Err(why) if has_c_name => database.errors.push(refuse(why.to_string())),
            _ => {}
        }
    }
    if database.commands.is_empty() {
        let first = database.errors.into_iter().next();
        return Err(first.unwrap_or_else(|| refuse("this database lists no C file".into())));
    }
    Ok(database)
}

#[derive(Debug, thiserror::Error)]
enum BadRecord {
    #[error("the entry for {} has neither `arguments` nor a well-quoted `command`", .0.display())]
    NoCommand(PathBuf),
    #[error(transparent)]
    Flags(#[from] FlagError),
}

fn entry(record: Record, directory: &Path, disk: &Disk) -> Result<CompileCommand, BadRecord> {
    let command = record.arguments.or_else(|| shlex::split(&record.command?));
    let command = command.ok_or_else(|| BadRecord::NoCommand(record.file.clone()))?;
    let words = flags::expand(flags::split_compiler(command), directory, disk)?;
    let listed = directory.join(&record.file);
    let is_source = |word: &str| {
        let named = directory.join(word);
        named == listed || disk.identity(&named) == disk.identity(&listed)
    };
    let (flags, spelling) = flags::ordered(&words, directory, is_source, disk)?;
    // Some tools write the real path as `file`, and only the command has the link.
    let file = disk.entry(&spelling.as_ref().map_or(listed, |word| directory.join(word)));
    Ok(CompileCommand { file, spelling, flags })
}

/// The flags that the nearest database gives a file. It is in a folder above, or in its `build`.
///
/// A file that is not listed, such as a header, gets the flags of the first one that is.
pub fn nearest_flags(file: &Path, disk: &Disk) -> FileFlags {
    let folders =
        file.ancestors().skip(1).flat_map(|folder| [folder.to_owned(), folder.join("build")]);
    let nearest = folders.map(|folder| folder.join(FILE_NAME)).find(|path| path.is_file());
    let entries = nearest
        .and_then(|path| read(&path, &Sources::default(), disk).ok())
        .unwrap_or_default()
        .commands;
    let (listed, real) = (disk.entry(file), disk.identity(file));
    let own = entries.iter().find(|entry| entry.file == listed);
    let own = own.or_else(|| entries.iter().find(|entry| disk.identity(&entry.file) == real));
    let spelling = own.and_then(|entry| entry.spelling.as_deref());
    FileFlags::of(own.or(entries.first()).map_or(&[], |entry| &entry.flags), spelling, disk)
}

fn malformed(path: &Path, text: &str, why: &serde_json::Error, sources: &Sources) -> Diagnostic {
    let lines_before = text.split_inclusive('\n').take(why.line().saturating_sub(1));
    let offset = lines_before.map(str::len).sum::<usize>() + why.column().saturating_sub(1);
    let offset = text.floor_char_boundary(offset) as u32;
    let span = Span::new(sources.add(path.to_string_lossy(), text), offset, offset);
    let why = why.to_string();
    let why = why.rsplit_once(" at line ").map_or(&*why, |(why, _)| why);
    Diagnostic::new(span, format!("this is not a compilation database: {why}"))
}
