//! Embeds the headers and the library of `runtime/`, with an index of what each file defines.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=runtime");
    let root = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?).join("runtime");
    let mut files = BTreeMap::new();
    collect(&root, "", &mut files)?;

    let mut definitions = BTreeMap::new();
    for (path, text) in files.iter().filter(|(path, _)| path.ends_with(".c")) {
        for symbol in text.lines().filter_map(defined_symbol) {
            if let Some(other) = definitions.insert(symbol.clone(), path) {
                return Err(format!("both {other} and {path} define `{symbol}`").into());
            }
        }
    }

    let mut code = String::new();
    writeln!(code, "static FILES: &[(&str, &str)] = &{:?};", Vec::from_iter(&files))?;
    writeln!(code, "static DEFINITIONS: &[(&str, &str)] = &{:?};", Vec::from_iter(definitions))?;
    Ok(fs::write(PathBuf::from(env::var("OUT_DIR")?).join("runtime.rs"), code)?)
}

fn collect(
    folder: &Path,
    prefix: &str,
    files: &mut BTreeMap<String, String>,
) -> std::io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = format!("{prefix}{}", entry.file_name().to_string_lossy());
        if entry.path().is_dir() {
            collect(&entry.path(), &format!("{name}/"), files)?;
        } else if name.ends_with(".c") || name.ends_with(".h") {
            files.insert(name, fs::read_to_string(entry.path())?);
        }
    }
    Ok(())
}

/// The external function or initialised variable whose definition starts on an unindented line.
/// `WORLD(f)` there is a scan's own model of `f`.
fn defined_symbol(line: &str) -> Option<String> {
    let internal =
        ["static ", "typedef ", "extern ", "enum "].iter().any(|word| line.starts_with(word));
    let is_prototype = line.ends_with(");") && !line.contains('=');
    if !line.starts_with(|first: char| first.is_alphabetic() || first == '_')
        || internal
        || is_prototype
    {
        return None;
    }
    if let Some((_, rest)) = line.split_once("WORLD(") {
        return Some(format!("__gillie_world_{}", rest.split_once(')')?.0));
    }
    line[..line.find(['(', '='])?].trim_end().rsplit([' ', '*']).next().map(str::to_owned)
}
