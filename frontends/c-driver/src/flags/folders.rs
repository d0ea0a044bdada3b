//! The folders that `#include` searches, in gcc's order.
//!
//! There are three chains: `-iquote`; `-I`; and the system's, which is `-isystem`, the standard folders
//! and `-idirafter`. A folder is dropped from a chain if it does not exist, came earlier in that chain
//! or is in the system's, or if it ends its chain and begins the next.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use gillie_c_preprocessor::{Folder, Headers, STANDARD_FOLDERS, SearchPath};

use super::{Flag, has};
use gillie_frontend::Disk;

/// The folder that the bundled headers stand in for.
const LIBRARY: &str = "/usr/include";

#[derive(Clone)]
struct Named {
    path: PathBuf,
    spelling: String,
}

impl Named {
    fn of(flag: &Flag, spelling: String, disk: &Disk) -> Named {
        Named { path: flag.locate(&spelling, disk), spelling }
    }

    /// gcc spells its standard folders by their real paths.
    fn standard(self, disk: &Disk) -> Named {
        Named { spelling: disk.identity(&self.path).to_string_lossy().into(), ..self }
    }

    fn join(&self, absolute: &str) -> Named {
        let spelling = format!("{}{absolute}", self.spelling.trim_end_matches('/'));
        Named { path: self.path.join(absolute.trim_start_matches('/')), spelling }
    }
}

#[derive(Default)]
pub struct Folders {
    quote: Vec<Named>,
    bracket: Vec<Named>,
    system: Vec<Named>,
    after: Vec<Named>,
    sysroot: Option<Named>,
    /// `-I-`.
    has_barrier: bool,
    /// `-nostdinc`.
    lacks_standard: bool,
    /// clang's `-nostdlibinc`, which leaves the compiler's own headers.
    keeps_compiler: bool,
}

impl Folders {
    pub fn of(flags: &[Flag], disk: &Disk) -> Folders {
        let last = |name| flags.iter().rfind(|flag| flag.name == name);
        let root = last("-isysroot").or(last("--sysroot")).filter(|flag| !flag.value.is_empty());
        let sysroot = root.map(|flag| Named::of(flag, flag.value.clone(), disk));
        let keeps_compiler = has(flags, "-nostdlibinc") && !has(flags, "-nostdinc");
        let lacks_standard = has(flags, "-nostdinc") || keeps_compiler;
        let (mut all, mut prefix) =
            (Folders { lacks_standard, keeps_compiler, ..Folders::default() }, None::<&Flag>);
        for flag in flags {
            let rooted = flag.value.strip_prefix('=').or(flag.value.strip_prefix("$SYSROOT"));
            let named = || match rooted.zip(root) {
                Some((rest, root)) => Named::of(root, format!("{}{rest}", root.value), disk),
                None => Named::of(flag, flag.value.clone(), disk),
            };
            let prefixed =
                || prefix.map(|it| Named::of(it, format!("{}{}", it.value, flag.value), disk));
            match flag.name.as_str() {
                "-iquote" => all.quote.push(named()),
                "-I" => all.bracket.push(named()),
                "-isystem" => all.system.push(named()),
                "-idirafter" => all.after.push(named()),
                "-B" => all.system.push(named().join("/include")),
                "-iwithprefix" => all.system.extend(prefixed()),
                "-iwithprefixbefore" => all.bracket.extend(prefixed()),
                "-iprefix" => prefix = Some(flag),
                "-I-" if !all.has_barrier => {
                    (all.quote, all.has_barrier) = (std::mem::take(&mut all.bracket), true);
                }
                _ => {}
            }
        }
        // gcc looks for its own headers below the prefix too.
        let moved = prefix.filter(|_| !lacks_standard);
        all.system.extend(
            moved.map(|it| Named::of(it, format!("{}include", it.value), disk).standard(disk)),
        );
        all.sysroot = sysroot.filter(|root| disk.identity(&root.path) != Path::new("/"));
        all
    }

    /// Whether gcc finds the C library's `stdc-predef.h`.
    pub fn has_library(&self, search: &SearchPath) -> bool {
        let has_it = |folder: &Folder| match folder {
            Folder::Disk { path, .. } => path.join("stdc-predef.h").is_file(),
            Folder::Bundled(share) => matches!(share, Headers::Library | Headers::All),
        };
        !self.lacks_standard
            && (self.sysroot.is_none()
                || search.folders[search.only_for_quotes..].iter().any(has_it))
    }

    pub fn search_path(&self, disk: &Disk) -> SearchPath {
        let root = Named { path: "/".into(), spelling: String::new() };
        let root = self.sysroot.as_ref().unwrap_or(&root);
        let standard = STANDARD_FOLDERS.iter().filter(|_| !self.lacks_standard);
        let later: Vec<_> =
            standard.map(|it| root.join(it).standard(disk)).chain(self.after.clone()).collect();

        let mut in_system = HashSet::new();
        let early = distinct(&self.system, &mut in_system, None, disk);
        let later = distinct(&later, &mut in_system, None, disk);
        let bracket = distinct(&self.bracket, &mut in_system.clone(), None, disk);
        let quote = distinct(&self.quote, &mut in_system, bracket.first(), disk);

        // Where a flag names the C library's own folder, its bundled headers go with it.
        let is_library = |folder: &(PathBuf, &Named)| folder.0 == Path::new(LIBRARY);
        let share =
            match (self.lacks_standard, self.sysroot.is_some() || early.iter().any(is_library)) {
                (true, _) if self.keeps_compiler => Headers::Compiler,
                (true, _) => Headers::Harness,
                (false, true) => Headers::Compiler,
                (false, false) => Headers::All,
            };
        let on_disk = |chain: &[(PathBuf, &Named)], is_system| {
            let mut folders = Vec::new();
            for named @ (_, Named { path, spelling }) in chain {
                let is_moved = is_library(named) && share != Headers::All;
                folders.extend(is_moved.then_some(Folder::Bundled(Headers::Library)));
                folders.push(Folder::Disk {
                    path: path.clone(),
                    spelling: spelling.clone(),
                    is_system,
                });
            }
            folders
        };
        let mut search = SearchPath::default();
        search.folders = on_disk(&quote, false);
        // With no other folder at all, gcc lets these serve `<…>` too.
        let is_alone = self.lacks_standard && bracket.len() + early.len() + later.len() == 0;
        search.only_for_quotes = if is_alone { 0 } else { search.folders.len() };
        search.looks_beside = !self.has_barrier;
        search.folders.extend(on_disk(&bracket, false));
        search.folders.extend(on_disk(&early, true));
        search.folders.push(Folder::Bundled(share));
        search.folders.extend(on_disk(&later, true));
        search
    }

    /// Flags that give gcc these folders.
    pub fn words(&self) -> Vec<String> {
        let mut words = Vec::new();
        words.extend(self.has_barrier.then(|| "-I-".into()));
        words.extend(self.lacks_standard.then(|| "-nostdinc".into()));
        let chains = [
            ("--sysroot=", self.sysroot.as_slice()),
            ("-iquote", &self.quote),
            ("-I", &self.bracket),
            ("-isystem", &self.system),
            ("-idirafter", &self.after),
        ];
        for (flag, chain) in chains {
            words.extend(chain.iter().map(|folder| format!("{flag}{}", folder.path.display())));
        }
        words
    }
}

/// The folders of a chain that stay, each with its identity. `next` begins the chain after it.
fn distinct<'n>(
    chain: &'n [Named],
    seen: &mut HashSet<PathBuf>,
    next: Option<&(PathBuf, &Named)>,
    disk: &Disk,
) -> Vec<(PathBuf, &'n Named)> {
    let existing = chain.iter().enumerate().filter(|(_, folder)| folder.path.is_dir());
    let kept = existing.filter_map(|(index, folder)| {
        let identity = disk.identity(&folder.path);
        let joins = index + 1 == chain.len() && next.is_some_and(|next| next.0 == identity);
        (!joins && seen.insert(identity.clone())).then_some((identity, folder))
    });
    kept.collect()
}
