//! The scan's own library as one file for gcc, so that a native run gets the world's answers in the
//! same way as the replay did. The linker's `--wrap` sends the program's calls there.

use gillie_c::{MODELS, bundled_file, bundled_files};

/// Its suffix keeps it out of the next run on the folder.
pub const FILE: &str = "gillie/world.repro.c";

const BUILTINS: &str = include_str!("builtins.c");
const STAGE: &str = include_str!("stage.c");
const HEADERS: [&str; 6] = [
    "include/gillie/library.h",
    "library/language/arguments.h",
    "library/stdio/modifiers.h",
    "library/stdio/scan_format.h",
    "library/stdio/scan_format.c",
    "library/world/world.h",
];

/// What glibc's headers rename under `_FILE_OFFSET_BITS=64`, where that name has no model of its own.
const LARGE_FILE: &str = "creat fcntl fgetpos freopen fseeko fsetpos fstat fstatat ftello ftruncate \
    lstat mkstemp openat pread pwrite readdir stat tmpfile truncate";

/// The other symbols that a call of this function may be compiled to.
pub fn aliases(function: &str) -> Vec<String> {
    match function {
        "scanf" | "fscanf" | "sscanf" => {
            ["__isoc99_", "__isoc23_"].map(|it| format!("{it}{function}")).into()
        }
        "strerror_r" => vec!["__xpg_strerror_r".into()],
        _ => Vec::from_iter(
            LARGE_FILE.split(' ').any(|it| it == function).then(|| format!("{function}64")),
        ),
    }
}

/// The symbols to wrap for a function of the library, if a native run must not call glibc's.
pub fn symbols(function: &str) -> Vec<String> {
    let is_modelled = |(_, text): (&str, &str)| text.contains(&format!("WORLD({function})("));
    let mut symbols = aliases(function);
    match function {
        "fopen" | "open" | "lseek" => symbols.push(format!("{function}64")),
        // Its declaration decides which of two functions it is, and only one is modelled.
        "strerror_r" => return symbols,
        "fprintf" | "vfprintf" => {}
        _ if bundled_files(MODELS).any(is_modelled) => {}
        _ => return Vec::new(),
    }
    [vec![function.to_owned()], symbols].concat()
}

pub fn source() -> String {
    let without_includes = |text: &str| -> String {
        let is_ours = |line: &&str| line.starts_with("#include") && !line.ends_with("<stdarg.h>");
        text.lines().filter(|line| !is_ours(line)).flat_map(|line| [line, "\n"]).collect()
    };
    let headers = HEADERS.into_iter().filter_map(bundled_file);
    let models =
        bundled_files(MODELS).filter(|(path, _)| path.ends_with(".c")).map(|(_, text)| text);
    let mut text = format!("{BUILTINS}\n");
    text.extend(headers.map(without_includes));
    // gcc's lists of arguments have no types to check.
    text += "\n#define __gillie_check_scan_format(format, arguments) 1\n";
    text += "#define __gillie_use_up_list(list) (list)\n\n";
    text.extend(models.map(without_includes));
    for function in LARGE_FILE.split(' ').chain(["scanf", "fscanf", "sscanf", "strerror_r"]) {
        text.extend(aliases(function).iter().map(|alias| format!("ALIAS({alias}, {function})\n")));
    }
    text + "\n" + STAGE
}
