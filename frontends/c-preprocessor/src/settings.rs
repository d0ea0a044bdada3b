//! All that a compiler's command line says about one file.
//!
//! These are the effects of flags, not the flags: whoever reads a command line has already let later
//! flags cancel earlier ones, and has put the include folders in order.

use std::path::{Path, PathBuf};

use crate::{Flags, MacroFlag};

/// How one file is compiled. The default is gcc with no flags.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    pub dialect: Dialect,
    /// Changes to the predefined macros, in order.
    pub macros: Vec<MacroFlag>,
    /// Read after the macros, in order.
    pub forced: Vec<ForcedInclude>,
    pub search: SearchPath,
    /// The file's name on the command line, which `__FILE__` gives, if that is not its path.
    pub spelling: Option<String>,
    /// Beginnings of `__FILE__` and what replaces them. The last that fits is used.
    pub prefix_maps: Vec<(String, String)>,
    pub unfollowed: Vec<Unfollowed>,
}

impl From<&Flags> for Settings {
    fn from(flags: &Flags) -> Settings {
        let mut search = SearchPath::default();
        let mut own = Vec::new();
        for folder in flags.include_dirs.iter().map(|path| Folder::at(path, false)) {
            // As in gcc, `-I` cannot move a system folder forward.
            let is_standard = STANDARD_FOLDERS.iter().any(|it| folder.is_at(Path::new(it)));
            if !is_standard && !own.contains(&folder) {
                own.push(folder);
            }
        }
        search.folders.splice(..0, own);
        let dialect = Dialect { wrapv: flags.wrapv, ..Dialect::default() };
        Settings { dialect, macros: flags.macros.clone(), search, ..Settings::default() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Standard {
    C89,
    C94,
    C99,
    C11,
    C17,
    /// The draft that gcc 12 knows.
    C2x,
    C23,
}

/// The machine that a file is compiled for. Both run Linux.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Target {
    #[default]
    X86_64,
    /// That of `-m32`.
    I386,
}

impl Target {
    /// The width of a pointer, and of a `long`.
    pub const fn word_bits(self) -> u8 {
        match self {
            Target::X86_64 => 64,
            Target::I386 => 32,
        }
    }
}

/// The variety of C. Its macros, such as `__STDC_VERSION__`, are among [`Settings::macros`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Dialect {
    pub standard: Standard,
    pub target: Target,
    /// `-std=c99`, as against `-std=gnu99`.
    pub strict: bool,
    pub trigraphs: bool,
    /// Whether `asm` and `typeof` are keywords.
    pub gnu_keywords: bool,
    /// Whether `inline` and `extern inline` have each other's meanings.
    pub gnu89_inline: bool,
    /// Whether a member with a struct's tag or typedef, and no name, is an anonymous member.
    pub ms_extensions: bool,
    pub unsigned_char: bool,
    pub short_enums: bool,
    /// Whether a local of fixed size with no initialiser starts as zero.
    pub zero_locals: bool,
    pub wrapv: bool,
}

impl Default for Dialect {
    fn default() -> Dialect {
        Dialect {
            standard: Standard::C17,
            target: Target::X86_64,
            strict: false,
            trigraphs: false,
            gnu_keywords: true,
            gnu89_inline: false,
            ms_extensions: false,
            unsigned_char: false,
            short_enums: false,
            zero_locals: false,
            wrapv: false,
        }
    }
}

/// `-include` or `-imacros`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ForcedInclude {
    pub name: String,
    /// Where the compiler runs, which is searched first.
    pub folder: PathBuf,
    pub only_macros: bool,
}

pub const STANDARD_FOLDERS: [&str; 3] =
    ["/usr/local/include", "/usr/include/x86_64-linux-gnu", "/usr/include"];

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SearchPath {
    pub folders: Vec<Folder>,
    /// How many of the first folders serve only `#include "…"`.
    pub only_for_quotes: usize,
    /// Whether `#include "…"` looks beside the including file first.
    pub looks_beside: bool,
}

impl Default for SearchPath {
    fn default() -> SearchPath {
        let standard = STANDARD_FOLDERS.map(|path| Folder::at(Path::new(path), true));
        let folders = [Folder::Bundled(Headers::All)].into_iter().chain(standard).collect();
        SearchPath { folders, only_for_quotes: 0, looks_beside: true }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Folder {
    Disk {
        path: PathBuf,
        /// As the command line has it.
        spelling: String,
        is_system: bool,
    },
    Bundled(Headers),
}

impl Folder {
    fn at(path: &Path, is_system: bool) -> Folder {
        Folder::Disk { path: path.into(), spelling: path.to_string_lossy().into(), is_system }
    }

    fn is_at(&self, other: &Path) -> bool {
        matches!(self, Folder::Disk { path, .. } if path == other)
    }
}

/// A share of the bundled headers. Each has gillie's own, and those of other tools' harnesses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Headers {
    /// No others.
    Harness,
    /// Those that a compiler brings.
    Compiler,
    /// Those that the C library brings.
    Library,
    All,
}

impl Headers {
    pub(crate) fn holds(self, name: &str) -> bool {
        match self {
            _ if is_of_a_harness(name) => true,
            Headers::Harness => false,
            Headers::Compiler => is_of_the_compiler(name) || BOTH.contains(&name),
            Headers::Library => is_of_the_library(name),
            Headers::All => true,
        }
    }
}

const BOTH: [&str; 2] = ["limits.h", "stdint.h"];

fn is_of_a_harness(name: &str) -> bool {
    ["gillie", "klee/", "gillian-c/", "sv-comp.h", "cprover.h"]
        .iter()
        .any(|it| name.starts_with(it))
}

fn is_of_the_compiler(name: &str) -> bool {
    const NAMES: &str =
        "float.h iso646.h stdalign.h stdarg.h stdatomic.h stdbool.h stddef.h stdnoreturn.h";
    name.ends_with("intrin.h") || NAMES.split(' ').any(|it| it == name)
}

/// For the name of a bundled header.
pub(crate) fn is_of_the_library(name: &str) -> bool {
    !is_of_a_harness(name) && !is_of_the_compiler(name)
}

/// A flag that gives C a meaning that gillie does not model. It matters to a file that looks at one
/// of the names, if there are any, and has the construct, if there is one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unfollowed {
    pub flag: String,
    /// Macros and other identifiers. `#pragma omp` stands for those pragmas, and `L""` for wide
    /// literals. A last `*` stands for any ending.
    pub names: Vec<&'static str>,
    pub construct: Option<Construct>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Construct {
    Float,
    FloatProduct,
    BitField,
}
