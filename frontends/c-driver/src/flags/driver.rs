//! What gcc's driver does to the flags before its compiler sees them.

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

use super::{Flag, FlagError, Spelled, expand, feature, has, last, read};
use gillie_frontend::Disk;

const LAUNCHERS: [&str; 6] = ["ccache", "sccache", "distcc", "icecc", "buildcache", "env"];

/// Takes the compiler's name off a command. What the name implies becomes a flag.
pub fn split_compiler(command: Vec<String>) -> Vec<String> {
    let base = |word: &str| word.rsplit(['/', '\\']).next().unwrap_or_default().to_owned();
    let is_launcher = |word: &String| {
        LAUNCHERS.contains(&base(word).as_str()) || (word.contains('=') && !word.starts_with('-'))
    };
    let mut words = command.into_iter().skip_while(is_launcher).peekable();
    let name = words.next_if(|word| !word.starts_with(['-', '@'])).map(|word| base(&word));
    let implied = name.map(|name| match name.trim_end_matches("-gcc") {
        standard @ ("c89" | "c99") => format!("-std={standard}"),
        _ => format!("--driver-mode={name}"),
    });
    implied.into_iter().chain(words).collect()
}

/// The flags among the words, in the order in which the compiler gets them, and the other words. Of
/// `-x` there is only the one that holds for the file that `is_source` picks, or else the last.
pub fn ordered(
    words: &[String],
    directory: &Path,
    is_source: impl Fn(&str) -> bool,
    disk: &Disk,
) -> Result<(Vec<Flag>, Option<String>), FlagError> {
    let directory = &Arc::from(directory);
    let (given, source) = flags_among(words, directory, is_source);
    let mut forwarded = Vec::new();
    for flag in &given {
        match (flag.name.as_str(), flag.name.strip_prefix("-Wp,")) {
            (_, Some(list)) => forwarded.extend(list.split(',').map(str::to_owned)),
            ("-Xpreprocessor" | "-Xclang", _) => forwarded.push(flag.value.clone()),
            _ => {}
        }
    }
    let forwarded = flags_among(&expand(forwarded, directory, disk)?, directory, |_| false).0;
    let given = uncancelled(given);
    let implied = implied_macros(&given).map(|name| Flag {
        name: "-D".into(),
        value: name.into(),
        directory: directory.clone(),
    });
    let mut ranked: Vec<_> = implied.map(|flag| (Rank::Macros, flag)).collect();
    ranked.extend(given.into_iter().map(|flag| (Rank::of(&flag), flag)));
    ranked.extend(forwarded.into_iter().map(|flag| (Rank::Forwarded, flag)));
    ranked.sort_by_key(|(rank, _)| *rank);
    Ok((ranked.into_iter().map(|(_, flag)| flag).collect(), source))
}

fn flags_among(
    words: &[String],
    directory: &Arc<Path>,
    is_source: impl Fn(&str) -> bool,
) -> (Vec<Flag>, Option<String>) {
    let (mut flags, mut source, mut words) = (Vec::new(), None, words);
    while let Some(word) = words.split_off_first() {
        if !word.starts_with('-') {
            source = source.or_else(|| is_source(word).then(|| word.clone()));
            continue;
        }
        let Spelled { name, value, takes_next, .. } = read(word, words.first().map(String::as_str));
        let is_complete = !takes_next || words.split_off_first().is_some();
        if is_complete && (name != "-x" || source.is_none()) {
            flags.push(Flag { name, value, directory: directory.clone() });
        }
    }
    (flags, source)
}

/// A switch counts only where it, or its opposite, stands last.
fn uncancelled(mut flags: Vec<Flag>) -> Vec<Flag> {
    let mut later = HashSet::new();
    flags.reverse();
    flags.retain(|flag| match flag.name.split_at_checked(2) {
        Some((kind @ ("-f" | "-m"), name)) if !name.contains('=') => {
            later.insert(format!("{kind}{}", name.strip_prefix("no-").unwrap_or(name)))
        }
        _ => true,
    });
    flags.reverse();
    flags
}

fn implied_macros(flags: &[Flag]) -> impl Iterator<Item = &'static str> + use<> {
    let has_threads = has(flags, "-pthread")
        || ["openmp", "openacc", "gnu-tm"].iter().any(|name| feature(flags, name) == Some(true))
        || last(flags, "-fopenmp=").is_some()
        || last(flags, "-ftree-parallelize-loops=")
            .is_some_and(|count| !matches!(count, "0" | "1"));
    let implied = [(has(flags, "-posix"), "_POSIX_SOURCE"), (has_threads, "_REENTRANT")];
    implied.into_iter().filter_map(|(holds, name)| holds.then_some(name))
}

/// The driver passes flags on in groups, wherever they stood.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Folders,
    Macros,
    OtherIncludes,
    Forwarded,
    Standard,
    Rest,
}

impl Rank {
    fn of(flag: &Flag) -> Rank {
        match flag.name.as_str() {
            "-I" | "-I-" | "-B" => Rank::Folders,
            "-D" | "-U" => Rank::Macros,
            "-ansi" | "-trigraphs" => Rank::Standard,
            name if name.starts_with("-std=") => Rank::Standard,
            name if name.starts_with("-i") => Rank::OtherIncludes,
            _ => Rank::Rest,
        }
    }
}
