//! A compiler's flags on gillie's own command line.
//!
//! They are taken out before clap sees the rest, since clap has no words like `-pthread` or
//! `-isystem`, and since their order matters.

use std::collections::VecDeque;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::{Arg, ArgAction, ArgMatches, Args, Command, Error, FromArgMatches, ValueHint};
use gillie_c_driver::{FlagError, expand_response_files, read_flag};
use gillie_frontend::Disk;

/// The compilers' flags that `-p DIR` could be mistaken for.
const NO_DATABASES: &str = "-pass-exit-codes -pedantic -pedantic-errors -pg -pie -pipe -posix \
    -prebind -preload -private_bundle -pthread -pthreads";

#[derive(Default)]
pub struct CompilerFlags {
    /// As they were typed, with each `@file` opened.
    pub words: Vec<String>,
    /// The `-I` folders whose names are not text, and so are left to clap.
    pub other_folders: Vec<PathBuf>,
}

#[derive(Debug, thiserror::Error)]
pub enum BadFlag {
    #[error("`{0}` needs a value after it, in UTF-8")]
    NoValue(String),
    #[error(transparent)]
    ResponseFile(#[from] FlagError),
}

/// These are for the help, the man page and completions.
impl Args for CompilerFlags {
    fn augment_args(command: Command) -> Command {
        let flag = |id, short, value, help| {
            let flag = Arg::new(id).short(short).value_name(value).help(help);
            flag.action(ArgAction::Append).help_heading("C")
        };
        command.args([
            flag("include", 'I', "DIR", "Look for headers here too")
                .value_parser(clap::value_parser!(PathBuf))
                .value_hint(ValueHint::DirPath),
            flag("define", 'D', "NAME[=VALUE]", "Define a macro").value_parser(not_text),
            flag("undefine", 'U', "NAME", "Undefine a macro").value_parser(not_text),
            flag("forced", 'i', "FILE", "Include this header first, as -include does")
                .short(None)
                .long("include")
                .value_parser(not_text),
            flag("machine", 'm', "MACHINE", "As -m32, which compiles for i386")
                .value_parser(not_text),
            flag("feature", 'f', "FEATURE", "As -fwrapv; any other flag of gcc or clang works too")
                .value_parser(not_text),
        ])
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

/// Only a value that is not text is left to clap, which refuses it before it asks here.
fn not_text(_: &str) -> Result<String, &'static str> {
    Err("this must be text")
}

impl FromArgMatches for CompilerFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, Error> {
        let other_folders = matches.get_many("include").into_iter().flatten().cloned().collect();
        Ok(CompilerFlags { words: Vec::new(), other_folders })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

impl CompilerFlags {
    /// Divides the words after a command's name into those for clap and those for a compiler.
    pub fn separate(
        command: &Command,
        words: Vec<OsString>,
    ) -> Result<(Vec<OsString>, Vec<String>), BadFlag> {
        let (mut pending, mut ours, mut theirs) = (opened(words)?, Vec::new(), Vec::new());
        while let Some(whole) = pending.pop_front() {
            let word = whole.to_str().unwrap_or_default();
            let next = pending.front().map(|next| next.to_str());
            match (owner(command, word, next.flatten()), next) {
                (Owner::Compiler { takes_next: false }, _) => theirs.push(word.to_owned()),
                (Owner::Compiler { .. }, Some(Some(next))) => {
                    // clap took `-f wrapv` for `-fwrapv`.
                    match word {
                        "-f" => theirs.push(format!("-f{next}")),
                        _ => theirs.extend([word, next].map(str::to_owned)),
                    }
                    pending.pop_front();
                }
                (Owner::Compiler { .. }, _) if word != "-I" => {
                    return Err(BadFlag::NoValue(word.into()));
                }
                (Owner::Gillie { takes_next: false }, _) if word != "--" => ours.push(whole),
                _ => {
                    let count = if word == "--" { pending.len() } else { pending.len().min(1) };
                    ours.push(whole);
                    ours.extend(pending.drain(..count));
                }
            }
        }
        drop_equals_signs(&mut theirs);
        Ok((ours, theirs))
    }
}

/// Opens each `@file` before `--`. A word that names no file of flags stays a path.
fn opened(words: Vec<OsString>) -> Result<VecDeque<OsString>, BadFlag> {
    let (mut all, mut words) = (VecDeque::new(), words.into_iter().peekable());
    while let Some(whole) = words.next_if(|word| word != "--") {
        let word = whole.to_str().unwrap_or_default();
        let is_file_of_flags = |name| Path::new(name).is_file() && !Path::new(word).exists();
        if word.strip_prefix('@').is_some_and(is_file_of_flags) {
            let inside = expand_response_files(vec![word.into()], Path::new(""), &Disk::default())?;
            all.extend(inside.into_iter().map(OsString::from));
        } else {
            all.push_back(whole);
        }
    }
    all.extend(words);
    Ok(all)
}

/// clap took `-I=DIR` for `-I DIR`. To gcc the sign stands for the sysroot, if there is one.
fn drop_equals_signs(words: &mut [String]) {
    let has_root =
        words.iter().any(|it| it.starts_with("--sysroot") || it.starts_with("-isysroot"));
    for word in words {
        if ["-D=", "-U=", "-f="].iter().any(|start| word.starts_with(start))
            || (word.starts_with("-I=") && !has_root)
        {
            word.remove(2);
        }
    }
}

enum Owner {
    /// Also paths, and what clap is to refuse.
    Gillie {
        takes_next: bool,
    },
    Compiler {
        takes_next: bool,
    },
}

fn owner(command: &Command, word: &str, next: Option<&str>) -> Owner {
    let (name, has_value) = word.split_once('=').map_or((word, false), |(name, _)| (name, true));
    let long = name.trim_start_matches('-');
    let own = command.get_arguments().find(|it| it.get_long() == Some(long) && long != "include");
    let is_for_clap = match word.as_bytes() {
        [b'-', b'-'] | [b'-'] | [b'-', b'j' | b'h', ..] => true,
        [b'-', b'p', ..] => {
            !word.starts_with("-print-") && NO_DATABASES.split(' ').all(|flag| flag != word)
        }
        [b'-', ..] => false,
        _ => true,
    };
    match own.map(|own| own.get_action().takes_values()) {
        _ if is_for_clap => Owner::Gillie { takes_next: matches!(word, "-j" | "-p") },
        // `--specs` is gillie's, and `--specs=FILE` is gcc's.
        Some(takes_value) if word.starts_with("--") && (takes_value || !has_value) => {
            Owner::Gillie { takes_next: takes_value && !has_value }
        }
        _ => match read_flag(word, next) {
            // One dash before a flag of gillie's is a slip, not a flag to skip.
            _ if own.is_some() && long != "specs" => Owner::Gillie { takes_next: false },
            // So is a flag of another command, which gcc happens to have too.
            _ if (name == "--entry" || word == "--specs") => Owner::Gillie { takes_next: false },
            spelled if spelled.is_guess => Owner::Gillie { takes_next: false },
            spelled => Owner::Compiler { takes_next: spelled.takes_next || word == "-f" },
        },
    }
}
