//! The tokens of `gcc -E`, on the system's headers and on generated macros.
//!
//! `GILLIE_SCALE` multiplies the number of cases, and `GILLIE_SEED` is the first seed.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use fastrand::Rng;
use gillie_c_preprocessor::{Files, Flags, Preprocessor, TokenKind};
use gillie_gil::Sources;

struct Disk;

impl Files for Disk {
    fn read(&self, path: &Path) -> Option<Result<String, String>> {
        Some(Ok(String::from_utf8_lossy(&fs::read(path).ok()?).into()))
    }

    fn identity(&self, path: &Path) -> PathBuf {
        path.canonicalize().unwrap()
    }
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

fn gcc(arguments: &[&str]) -> Option<String> {
    let output = Command::new("gcc").args(arguments).output().expect("these tests need gcc");
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).into())
}

fn tokens(path: &Path, flags: &Flags) -> Result<Vec<&'static str>, String> {
    let sources = Sources::default();
    let unit = Preprocessor::new(&sources, &Disk, |_| None)
        .file(path, flags)
        .map_err(|error| error.message)?;
    let kinds = unit.tokens.iter().map(|token| token.kind);
    Ok(kinds
        .filter(|kind| !matches!(kind, TokenKind::Annotation(_)))
        .map(TokenKind::spelling)
        .collect())
}

/// Panics unless both refuse the text or give the same tokens. Returns how many tokens there were.
fn compare(text: &str, gcc_headers: &str) -> Option<usize> {
    let folder = tempfile::tempdir().unwrap();
    let (source, output) = (folder.path().join("source.c"), folder.path().join("output.c"));
    // The two know different attributes and builtins, so neither is asked.
    let same_features =
        "#define __has_attribute(x) 0\n#define __has_builtin(x) 0\n#define __has_c_attribute(x) 0";
    fs::write(&source, format!("{same_features}\n{text}")).unwrap();
    let predefined = concat!(env!("CARGO_MANIFEST_DIR"), "/src/predefined.h");
    let expected =
        gcc(&["-E", "-P", "-w", "-undef", "-imacros", predefined, source.to_str().unwrap()]);
    let found =
        tokens(&source, &Flags { include_dirs: vec![gcc_headers.into()], ..Flags::default() });
    let Some(expected) = expected else {
        assert!(found.is_err(), "only gcc refuses\n{text}");
        return None;
    };
    fs::write(&output, expected).unwrap();
    let expected = tokens(&output, &Flags::default()).unwrap();
    let found = found.unwrap_or_else(|error| panic!("{error}\n{text}"));
    let same = found.iter().zip(&expected).take_while(|(ours, theirs)| ours == theirs).count();
    let around =
        |tokens: &[&str]| tokens[same.saturating_sub(8)..tokens.len().min(same + 8)].join(" ");
    assert!(found == expected, "{text}\nours: {}\n gcc: {}", around(&found), around(&expected));
    Some(found.len())
}

#[test]
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
fn system_headers_give_the_tokens_of_gcc() {
    let gcc_headers = gcc(&["-print-file-name=include"]).unwrap();
    let mut headers: Vec<String> =
        ["stdio.h", "pthread.h", "math.h", "sys/socket.h", "wchar.h"].map(String::from).into();
    let folders = ["/usr/include", "/usr/include/x86_64-linux-gnu/sys", "/usr/include/linux"];
    for entries in folders.iter().filter_map(|folder| fs::read_dir(folder).ok()) {
        let mut paths: Vec<String> =
            entries.map(|entry| entry.unwrap().path().display().to_string()).collect();
        paths.sort();
        headers.extend(paths.into_iter().filter(|path| path.ends_with(".h")));
    }
    headers.truncate(5 * setting("GILLIE_SCALE", 1) as usize);
    let include = |header| {
        compare(&format!("#define _GNU_SOURCE\n#include <{header}>\n"), gcc_headers.trim())
    };
    let counts: Vec<usize> = headers.iter().filter_map(include).collect();
    let total: usize = counts.iter().sum();
    println!("{} of {} headers are valid alone; {total} tokens", counts.len(), headers.len());
    assert!(total > 10_000);
}

const NAMES: [&str; 6] = ["A", "B", "F", "G", "V", "AB"];

fn pick<'a>(random: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}

fn phrase(random: &mut Rng, parameters: &[&str], depth: u32) -> String {
    let mut text = String::new();
    for _ in 0..random.u32(..4) {
        let word = |random: &mut Rng| match random.u32(..3) {
            0 if !parameters.is_empty() => pick(random, parameters),
            _ => pick(random, &NAMES),
        };
        let inner = |random: &mut Rng| phrase(random, parameters, depth + 1);
        text += &match random.u32(..if depth < 2 { 14 } else { 8 }) {
            0..=3 => format!("{} ", word(random)),
            4 => pick(random, &["1 ", "+", "\"s\\n\"", "'\"'"]).into(),
            5 if !parameters.is_empty() => format!("#{} ", pick(random, parameters)),
            6 if !parameters.is_empty() => format!("{} ## {} ", word(random), word(random)),
            7 if parameters.contains(&"__VA_ARGS__") => {
                pick(random, &["(x, ## __VA_ARGS__)", "__VA_OPT__(A x)", "A ## __VA_OPT__(x B) "])
                    .into()
            }
            8 | 9 => format!("F({})", inner(random)),
            10 => format!("G({},{})", inner(random), inner(random)),
            // A token comes first, since gcc alone forgets an argument's leading space after `, ##`.
            11 => format!("V({}, 2 {})", inner(random), inner(random)),
            12 => format!("V({})", inner(random)),
            13 => format!("({})", inner(random)),
            _ => " ".into(),
        };
    }
    text
}

fn condition(random: &mut Rng, depth: u32) -> String {
    const ATOMS: [&str; 9] =
        ["0", "1", "2u", "-1", "63", "0x8000000000000000", "'\\200'", "defined F", "unknown"];
    const OPERATORS: [&str; 14] =
        ["+", "-", "*", "/", "%", "<<", ">>", "<", ">=", "==", "&", "^", "&&", "||"];
    let inner = |random: &mut Rng| condition(random, depth + 1);
    match random.u32(..if depth < 3 { 7 } else { 1 }) {
        0 | 1 => pick(random, &ATOMS).into(),
        2 => format!("{}({})", pick(random, &["-", "~", "!", ""]), inner(random)),
        3 => format!("{} ? {} : {}", inner(random), inner(random), inner(random)),
        _ => format!("{} {} {}", inner(random), pick(random, &OPERATORS), inner(random)),
    }
}

#[test]
fn generated_macros_give_the_tokens_of_gcc() {
    let heads: [(&str, &[&str]); 6] = [
        ("A", &[]),
        ("B", &[]),
        ("AB", &[]),
        ("F(x)", &["x"]),
        ("G(x,y)", &["x", "y"]),
        // gcc expands, and may refuse, an argument that only a dropped `__VA_OPT__` names.
        ("V(x,...) x", &["x", "__VA_ARGS__"]),
    ];
    let (first, cases) = (setting("GILLIE_SEED", 0), 60 * setting("GILLIE_SCALE", 1));
    let accepted = (first..first + cases).filter_map(|seed| {
        let random = &mut Rng::with_seed(seed);
        let mut text: String = heads
            .iter()
            .map(|(head, names)| format!("#define {head} {}\n", phrase(random, names, 0)))
            .collect();
        text += &format!("#if {}\nyes\n#endif\n", condition(random, 0));
        text += &format!("{};\n{};\n", phrase(random, &[], 0), phrase(random, &[], 0));
        compare(&text, "none")
    });
    let accepted = accepted.count() as u64;
    println!("{accepted} of {cases} texts are valid");
    assert!(2 * accepted > cases);
}
