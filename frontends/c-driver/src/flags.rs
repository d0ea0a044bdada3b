//! A C compiler's command line, read as gcc 12 reads it.
//!
//! `response` opens each `@file`. `spelling` turns words into flags, each under one name, and `driver`
//! does what gcc's driver does before its compiler sees them: it drops those that a later one cancels,
//! and puts the rest in its own order. Then each of `dialect`, `codegen`, `floats`, `machine` and
//! `folders` picks out its flags and says what they do. A flag that none of them picks is skipped.

mod codegen;
mod dialect;
mod driver;
mod floats;
mod folders;
mod machine;
mod response;
mod spelling;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use gillie_c_preprocessor::{ForcedInclude, MacroFlag, Settings, Target, Unfollowed};
use gillie_frontend::Disk;

pub use driver::{ordered, split_compiler};
pub use response::{FlagError, expand};
pub use spelling::{Spelled, read};

#[derive(Clone)]
pub struct Flag {
    /// The whole flag, as `-std=c99`, unless it is one whose argument may be a word of its own.
    pub name: String,
    pub value: String,
    /// Where the compiler runs. Empty for where gillie does.
    pub directory: Arc<Path>,
}

impl Flag {
    /// A path of the compiler's, as gillie opens and shows it.
    fn locate(&self, path: &str, disk: &Disk) -> PathBuf {
        match self.directory.as_os_str().is_empty() {
            true => path.into(),
            false => disk.shortest(&self.directory.join(path)),
        }
    }

    /// `true` for `-fNAME` and `false` for `-fno-NAME`, where the prefix is `-f`.
    fn switches(&self, prefix: &str, name: &str) -> Option<bool> {
        let rest = self.name.strip_prefix(prefix)?;
        (rest.strip_prefix("no-").unwrap_or(rest) == name).then_some(rest == name)
    }
}

/// The last word on `-fNAME` or `-fno-NAME`.
fn feature(flags: &[Flag], name: &str) -> Option<bool> {
    flags.iter().rev().find_map(|flag| flag.switches("-f", name))
}

/// What follows the prefix in the last flag that has it.
fn last<'f>(flags: &'f [Flag], prefix: &str) -> Option<&'f str> {
    flags.iter().rev().find_map(|flag| flag.name.strip_prefix(prefix))
}

fn has(flags: &[Flag], name: &str) -> bool {
    flags.iter().any(|flag| flag.name == name)
}

fn always_unfollowed(flag: impl Into<String>) -> Unfollowed {
    Unfollowed { flag: flag.into(), names: Vec::new(), construct: None }
}

/// What the C library defines where arithmetic is exact.
const IEC_60559: &[&str] = &["__STDC_IEC_559__", "__STDC_IEC_60559_BFP__"];

/// Changes to the predefined macros.
#[derive(Default)]
struct Macros(Vec<MacroFlag>);

impl Macros {
    fn define(&mut self, name: &str, value: impl std::fmt::Display) {
        self.0.push(MacroFlag::Define(format!("{name}={value}")));
    }

    fn define_if(&mut self, holds: bool, name: &str) {
        self.0.extend(holds.then(|| MacroFlag::Define(name.into())));
    }

    fn undefine(&mut self, names: &[&str]) {
        self.0.extend(names.iter().map(|name| MacroFlag::Undefine((*name).into())));
    }

    fn words(&self) -> impl Iterator<Item = String> {
        self.0.iter().map(|flag| match flag {
            MacroFlag::Define(text) => format!("-D{text}"),
            MacroFlag::Undefine(name) => format!("-U{name}"),
            MacroFlag::Include(name) => format!("--include={name}"),
        })
    }
}

/// How one file is compiled.
#[derive(Clone, Default)]
pub struct FileFlags {
    pub settings: Settings,
    /// What makes gcc, in gillie's folder, compile the program that gillie read. An optimiser would
    /// hide faults, so of such flags it has only the macros.
    pub native: Vec<String>,
}

impl FileFlags {
    /// The flags are [`ordered`]. `spelling` is the name that the command line gives the file.
    pub fn of(flags: &[Flag], spelling: Option<&str>, disk: &Disk) -> FileFlags {
        let mut settings = Settings::default();
        let folders = folders::Folders::of(flags, disk);
        settings.dialect = dialect::of(flags);
        settings.search = folders.search_path(disk);
        settings.spelling = spelling.map(str::to_owned);
        settings.prefix_maps = prefix_maps(flags);

        let mut macros = Macros::default();
        let arithmetic = floats::Arithmetic::of(flags, settings.dialect);
        codegen::macros(flags, folders.has_library(&settings.search), &mut macros);
        arithmetic.macros(&mut macros);
        macros.0.extend(flags.iter().filter_map(|flag| match flag.name.as_str() {
            "-D" => Some(MacroFlag::Define(flag.value.clone())),
            "-U" => Some(MacroFlag::Undefine(flag.value.clone())),
            _ => None,
        }));

        let mut native = folders.words();
        native.extend(macros.words());
        // Its wrappers need the optimiser that the reproducer goes without.
        native.extend(codegen::optimises(flags).then(|| "-U_FORTIFY_SOURCE".into()));
        for name in ["-imacros", "-include"] {
            for flag in flags.iter().filter(|flag| flag.name == name) {
                let (folder, only_macros) = (flag.locate("", disk), name == "-imacros");
                let here = Some(folder.join(&flag.value)).filter(|path| path.is_file());
                let header =
                    here.map_or(flag.value.as_str().into(), |path| path.display().to_string());
                native.push(format!("-{name}={header}"));
                settings.forced.push(ForcedInclude {
                    name: flag.value.clone(),
                    folder,
                    only_macros,
                });
            }
        }
        native.extend(dialect::words(flags, settings.dialect));

        settings.macros = [dialect::macros(settings.dialect).0, macros.0].concat();
        settings.unfollowed = [
            dialect::unfollowed(flags),
            arithmetic.unfollowed(),
            machine::unfollowed(flags, &arithmetic),
        ]
        .concat();
        crate::cprover::complete(&mut settings);
        FileFlags { settings, native }
    }

    pub fn is_for_i386(&self) -> bool {
        self.settings.dialect.target == Target::I386
    }

    /// One program has one target, so beside files for x86-64 `-m32` is not followed.
    pub fn give_up_i386(&mut self) {
        if self.is_for_i386() {
            self.settings.dialect.target = Target::X86_64;
            self.settings.unfollowed.retain(|it| it.flag != "-m32");
            self.settings.unfollowed.push(always_unfollowed("-m32"));
            self.native.retain(|word| word != "-m32");
        }
    }

    /// These flags with the keywords of C23, which gcc 15 has by default, if a message names one of
    /// those and the flags name no older standard.
    pub fn with_c23_keywords_for(&self, message: &str) -> Option<FileFlags> {
        let is_named = |(keyword, _): &(&str, &str)| message.contains(&format!("`{keyword}`"));
        let is_older =
            |word: &String| word == "-ansi" || (word.starts_with("-std=") && !word.ends_with("2x"));
        if !dialect::C23_KEYWORDS.iter().any(is_named) || self.native.iter().any(is_older) {
            return None;
        }
        let mut flags = self.clone();
        for (keyword, meaning) in dialect::C23_KEYWORDS {
            flags.settings.macros.insert(0, MacroFlag::Define(format!("{keyword}={meaning}")));
            flags.native.insert(0, format!("-D{keyword}={meaning}"));
        }
        Some(flags)
    }
}

/// gcc lets `-ffile-prefix-map` win over `-fmacro-prefix-map`, wherever it stands.
fn prefix_maps(flags: &[Flag]) -> Vec<(String, String)> {
    let given =
        |prefix| flags.iter().filter_map(move |flag| flag.name.strip_prefix::<&str>(prefix));
    let maps = given("-fmacro-prefix-map=").chain(given("-ffile-prefix-map="));
    maps.filter_map(|map| map.rsplit_once('=')).map(|(old, new)| (old.into(), new.into())).collect()
}

/// The language that the last `-x` names, unless it leaves that to the file's extension.
pub fn named_language(flags: &[Flag]) -> Option<&str> {
    let named = flags.iter().rfind(|flag| flag.name == "-x")?;
    Some(named.value.as_str()).filter(|language| *language != "none")
}
