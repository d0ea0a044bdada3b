//! `compile_commands.json`, as CMake, Bear and Meson write it.

use std::path::{Path, PathBuf};

use gillie_c::{Files, Flags, MacroFlag};
use gillie_gil::{Diagnostic, Sources, Span};
use serde::Deserialize;

use super::compiler_flags::forced_include;
use super::{Disk, about_file};

const FILE_NAME: &str = "compile_commands.json";

/// Flags that give a program another meaning than it has on x86-64 Linux.
const UNMODELLED: &[&str] = &[
    "-m16",
    "-m32",
    "-mx32",
    "-funsigned-char",
    "-fno-signed-char",
    "-fshort-enums",
    "-fshort-wchar",
    "-fpack-struct",
    "-funsigned-bitfields",
    "-mms-bitfields",
];

/// How one C file is compiled.
pub struct Entry {
    pub file: PathBuf,
    pub flags: Flags,
    pub unmodelled: Vec<String>,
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

/// The C files of the database at `path`, or in the folder `path`.
pub fn read(path: &Path, sources: &Sources, disk: &Disk) -> Result<Vec<Entry>, Diagnostic> {
    let path = &if path.is_dir() { path.join(FILE_NAME) } else { path.to_owned() };
    let refuse = |why: String| about_file(sources, path, why);
    let text = disk.text(path).map_err(refuse)?;
    let records: Vec<Record> =
        serde_json::from_str(&text).map_err(|why| malformed(path, &text, &why, sources))?;
    let here = disk.identity(Path::new("."));
    let mut entries = Vec::new();
    for record in records {
        if record.file.extension().is_none_or(|extension| extension != "c") {
            continue;
        }
        let words =
            record.arguments.or_else(|| shlex::split(&record.command?)).ok_or_else(|| {
                let file = record.file.display();
                refuse(format!(
                    "the entry for {file} has neither `arguments` nor a well-quoted `command`"
                ))
            })?;
        let directory = path.parent().unwrap_or(path).join(&record.directory);
        let resolve = |path: &Path| {
            let whole = disk.identity(&directory.join(path));
            let below = whole.strip_prefix(&here).map(Path::to_owned).unwrap_or(whole);
            if below.as_os_str().is_empty() { ".".into() } else { below }
        };
        let words = expand(words, |file| disk.text(&resolve(file))).map_err(refuse)?;
        entries.push(entry(resolve(&record.file), words, resolve));
    }
    if entries.is_empty() {
        return Err(refuse("this database lists no C file".into()));
    }
    Ok(entries)
}

/// The flags that the nearest database gives a file. It is in a folder above, or in its `build`.
///
/// A file that is not listed, such as a header, gets the flags of the first one that is.
pub fn project_flags(file: &Path, disk: &Disk) -> Flags {
    let folders =
        file.ancestors().skip(1).flat_map(|folder| [folder.to_owned(), folder.join("build")]);
    let nearest = folders.map(|folder| folder.join(FILE_NAME)).find(|path| path.is_file());
    let entries =
        nearest.and_then(|path| read(&path, &Sources::default(), disk).ok()).unwrap_or_default();
    let own = entries.iter().find(|entry| disk.identity(&entry.file) == disk.identity(file));
    own.or(entries.first()).map(|entry| entry.flags.clone()).unwrap_or_default()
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

/// Opens `@file` and `-Wp,a,b`, which both stand for more words.
fn expand(
    words: Vec<String>,
    read: impl Fn(&Path) -> Result<String, String>,
) -> Result<Vec<String>, String> {
    let mut expanded = Vec::new();
    for word in words {
        if let Some(file) = word.strip_prefix('@') {
            let text = read(Path::new(file)).map_err(|why| format!("{word}: {why}"))?;
            expanded.extend(shlex::split(&text).ok_or(format!("{word}: a quote is not closed"))?);
        } else if let Some(list) = word.strip_prefix("-Wp,") {
            expanded.extend(list.split(',').map(str::to_owned));
        } else {
            expanded.push(word);
        }
    }
    Ok(expanded)
}

fn entry(file: PathBuf, words: Vec<String>, resolve: impl Fn(&Path) -> PathBuf) -> Entry {
    const WITH_VALUE: &[&str] = &[
        "-iquote",
        "-I",
        "-isystem",
        "-idirafter",
        "-D",
        "-U",
        "-include",
        "--include=",
        "-imacros",
    ];
    let mut entry = Entry { file, flags: Flags::default(), unmodelled: Vec::new() };
    let mut folders = Vec::new();
    let mut words =
        words.into_iter().skip(1).filter(|word| word != "-Xclang" && word != "-Xpreprocessor");
    while let Some(word) = words.next() {
        let Some(rank) =
            WITH_VALUE.iter().position(|flag| word.starts_with(flag) && word != "-include-pch")
        else {
            match word.as_str() {
                "-fwrapv" | "-fno-strict-overflow" => entry.flags.wrapv = true,
                "-fno-wrapv" => entry.flags.wrapv = false,
                flag if UNMODELLED.iter().any(|it| flag.starts_with(it)) => {
                    entry.unmodelled.push(word)
                }
                _ => {}
            }
            continue;
        };
        let value = match &word[WITH_VALUE[rank].len()..] {
            "" => words.next().unwrap_or_default(),
            joined => joined.to_owned(),
        };
        match WITH_VALUE[rank] {
            "-D" => entry.flags.macros.push(MacroFlag::Define(value)),
            "-U" => entry.flags.macros.push(MacroFlag::Undefine(value)),
            "-include" | "--include=" | "-imacros" => {
                entry.flags.macros.push(forced_include(value, &resolve(Path::new("."))))
            }
            _ => folders.push((rank, resolve(Path::new(&value)))),
        }
    }
    // A compiler searches the kinds of folder in this order, however they are mixed.
    folders.sort_by_key(|(rank, _)| *rank);
    entry.flags.include_dirs = folders.into_iter().map(|(_, folder)| folder).collect();
    entry
}
