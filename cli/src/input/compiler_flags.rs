//! `-I`, `-D`, `-U`, `--include` and `-fwrapv` on gillie's own command line.

use std::path::{Path, PathBuf};

use clap::{Arg, ArgAction, ArgMatches, Args, Command, Error, FromArgMatches, ValueHint};
use gillie_c::{Flags, MacroFlag};

/// Parsed by hand, because the order between `-D` and `-U` matters.
#[derive(Default)]
pub struct CompilerFlags {
    pub flags: Flags,
    /// Whether `-fwrapv` or `-fno-wrapv` was given, and so overrides a database.
    pub sets_wrapv: bool,
}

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
            flag("define", 'D', "NAME[=VALUE]", "Define a macro"),
            flag("undefine", 'U', "NAME", "Undefine a macro"),
            flag("forced", 'i', "FILE", "Include this header first, as -include does")
                .short(None)
                .long("include"),
            flag("feature", 'f', "wrapv", "As -fwrapv: signed arithmetic wraps around")
                .value_parser(["wrapv", "no-wrapv"])
                .hide_possible_values(true),
        ])
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for CompilerFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, Error> {
        let texts = |id| matches.get_many::<String>(id).into_iter().flatten().cloned();
        let positions = |id| matches.indices_of(id).into_iter().flatten();
        let defined = positions("define").zip(texts("define").map(MacroFlag::Define));
        let undefined = positions("undefine").zip(texts("undefine").map(MacroFlag::Undefine));
        let mut macros: Vec<_> = defined.chain(undefined).collect();
        macros.sort_by_key(|(position, _)| *position);
        let forced = texts("forced").map(|name| forced_include(name, Path::new(".")));
        let flags = Flags {
            include_dirs: matches.get_many("include").into_iter().flatten().cloned().collect(),
            macros: macros.into_iter().map(|(_, flag)| flag).chain(forced).collect(),
            wrapv: texts("feature").next_back().is_some_and(|feature| feature == "wrapv"),
        };
        Ok(CompilerFlags { flags, sets_wrapv: texts("feature").next().is_some() })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

/// A compiler looks for the header in the folder that it runs in, and then along the search path.
pub fn forced_include(name: String, folder: &Path) -> MacroFlag {
    let here = folder.join(&name).canonicalize();
    MacroFlag::Include(here.map_or(name, |path| path.to_string_lossy().into_owned()))
}

impl CompilerFlags {
    /// The flags as words for gcc or for gillie.
    pub fn words(flags: &Flags) -> impl Iterator<Item = String> {
        let folders = flags.include_dirs.iter().map(|folder| format!("-I{}", folder.display()));
        let macros = flags.macros.iter().map(|flag| match flag {
            MacroFlag::Define(text) => format!("-D{text}"),
            MacroFlag::Undefine(name) => format!("-U{name}"),
            MacroFlag::Include(name) => format!("--include={name}"),
        });
        folders.chain(macros).chain(flags.wrapv.then(|| "-fwrapv".into()))
    }
}
