//! Folders that hold headers of the same few names, with symbolic links between them.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::Path;

use fastrand::Rng;

use crate::tools::pick;

/// The one header that is included without asking whether it is there. Once `__has_include` has said no,
/// gcc 12 passes over an `#include` of that name in silence.
pub const DEMANDED: &str = "zero.h";

/// A header includes only those after it, and the next of its own name. gcc has the last but one, and
/// the C library the last.
pub const HEADERS: [&str; 7] =
    [DEMANDED, "one.h", "sub/two.h", "three.h", "four.h", "iso646.h", "sysexits.h"];

const FOLDERS: [&str; 14] = [
    "a",
    "b",
    "c",
    "with space",
    "deep",
    "deep/inner",
    "build",
    "src",
    "elsewhere",
    "prefix/include",
    "prefix/a",
    "root/a",
    "root/usr/include",
    "root/usr/local/include",
];

/// Each with its target. The long name makes a path that is longer than the real one.
const LINKS: [(&str, &str); 3] =
    [("to_a", "a"), ("to_inner", "deep/inner"), ("a_link_with_a_very_long_name", "b")];

/// What a flag may name, from the top of the layout.
pub const SEARCHED: [&str; 14] = [
    "a",
    "b",
    "c",
    "with space",
    "deep/inner",
    "build",
    "src",
    "to_a",
    "to_inner",
    "to_inner/..",
    "a_link_with_a_very_long_name",
    "a/../b",
    "missing",
    "root/usr/include",
];

pub fn write(random: &mut Rng, root: &Path) {
    for folder in FOLDERS {
        fs::create_dir_all(root.join(folder).join("sub")).unwrap();
    }
    for (link, target) in LINKS {
        symlink(target, root.join(link)).unwrap();
    }
    for (rank, name) in HEADERS.iter().enumerate() {
        let mut written = Vec::new();
        for folder in FOLDERS {
            let path = root.join(folder).join(name);
            match random.u32(..10) {
                draw if draw < 5 || (rank == 0 && draw > 6) => {
                    fs::write(&path, header(random, folder, rank)).unwrap();
                    written.push(path);
                }
                5 if !written.is_empty() => {
                    symlink(random.choice(&written).unwrap(), path).unwrap()
                }
                6 if rank == 4 => fs::create_dir(path).unwrap(),
                _ => {}
            }
        }
    }
    fs::write(root.join("build/only_macros.h"), "not C at all\n#define TAKEN 1\n").unwrap();
}

/// Includes a header if there is one.
pub fn inclusion(random: &mut Rng, name: &str, next: bool) -> String {
    let name = if random.bool() { format!("<{name}>") } else { format!("\"{name}\"") };
    let include = if next { "include_next" } else { "include" };
    format!("#if __has_{include}({name})\n#{include} {name}\n#endif\n")
}

/// Inside a case's message it says who it is. Before that, it leaves only macros.
fn header(random: &mut Rng, folder: &str, rank: usize) -> String {
    let id = format!("\"{folder}/{}\"", HEADERS[rank]);
    let mut text = pick(random, &["", "", "#pragma once\n"]).to_owned();
    text +=
        &format!("#ifdef SPEAK\n{id} \" as \" __FILE__ \" at \" SHOW(__INCLUDE_LEVEL__) \";\"\n");
    text += &format!("#else\n#undef LAST\n#define LAST {id}\n#ifndef FIRST\n#define FIRST {id}\n");
    text += "#endif\n#endif\n";
    if rank + 1 < HEADERS.len() && (rank == 0 || random.u32(..3) == 0) {
        let up = pick(random, &["", "", "", "../"]);
        let later = format!("{up}{}", pick(random, &HEADERS[rank + 1..]));
        let next = random.u32(..6) == 0;
        text += &inclusion(random, &later, next);
    }
    if rank > 0 && random.u32(..3) == 0 {
        text += &format!(
            "#if __INCLUDE_LEVEL__ < 6\n{}#endif\n",
            inclusion(random, HEADERS[rank], true)
        );
    }
    text
}
