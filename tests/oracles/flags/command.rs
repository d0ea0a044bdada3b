//! Command lines, in the many ways that one can be spelled.

use std::fs;
use std::path::Path;

use fastrand::Rng;
use serde_json::{Value, json};

use super::layout::{DEMANDED, SEARCHED};
use crate::tools::pick;

/// The flags of a row bear on each other, so several are drawn from one.
const FOLLOWED: [&str; 12] = [
    "-ansi --ansi -std=c89 -std=gnu89 -std=c90 -std=iso9899:199409 -std=c99 --std=c99 -std=gnu99 \
     -std=c9x -std=c11 -std=gnu11 -std=iso9899:2011 -std=c17 -std=gnu18 -std=c2x -std=gnu2x \
     -std=c++11 -trigraphs --trigraphs -fgnu89-inline -fno-asm -Wp,-std=c99",
    "-std=c89 -std=c99 -std=gnu99 -std=c11 -std=c2x -ffp-contract=fast -ffp-contract=off",
    "-funsigned-char -fsigned-char -fno-signed-char -fno-unsigned-char --unsigned-char \
     -Wp,-funsigned-char",
    "-O -O0 -O1 -O2 -O3 -Os -Oz -Og -Ofast --optimize --optimize=0 -finline -fno-inline -Wp,-O2",
    "-Ofast -O2 -ffast-math -fno-fast-math -ffinite-math-only -fno-finite-math-only -fmath-errno \
     -fno-math-errno -funsafe-math-optimizations -fno-unsafe-math-optimizations -fassociative-math \
     -fno-associative-math -freciprocal-math -fno-signed-zeros -fsigned-zeros -fno-trapping-math \
     -ftrapping-math -frounding-math -fsignaling-nans -fsingle-precision-constant \
     -fexcess-precision=standard -fexcess-precision=fast",
    "-fpic -fPIC -fpie -fPIE -fno-pic -fno-PIC -fno-pie -fno-PIE -pie -no-pie -static -mcmodel=large \
     -mcmodel=medium -mcmodel=small",
    "-fstack-protector -fstack-protector-all -fstack-protector-strong -fstack-protector-explicit \
     -fno-stack-protector -fcf-protection -fcf-protection=none -fcf-protection=branch \
     -fcf-protection=return -fcf-protection=full",
    "-fsanitize=address -fsanitize=undefined,address -fsanitize=thread -fsanitize=undefined \
     -fsanitize=kernel-address -fno-sanitize=all -fno-sanitize=address -fno-sanitize=thread \
     -fsanitize-recover=address",
    "-pthread -posix -fopenmp -fno-openmp -fopenmp-simd -fopenacc -U_REENTRANT -ftree-parallelize-loops=2",
    "-ffreestanding -fhosted -fno-hosted -fno-freestanding -fexceptions -fno-exceptions \
     -fnon-call-exceptions -fno-non-call-exceptions",
    "-fmacro-prefix-map=..=up -fmacro-prefix-map=../src=. -ffile-prefix-map=../a=A \
     -ffile-prefix-map=../=top/ -fdebug-prefix-map=..=debug",
    "-Wall -Wextra -g -g3 -pipe -pedantic -pg -c -m64 -march=x86-64 -mtune=generic -msse2 -fwrapv \
     -fshort-enums -fno-common -fno-strict-aliasing -fvisibility=hidden -lm -Wl,-DA=9 -Wa,-Ia \
     -mno-red-zone -mno-avx -fno-builtin --coverage --pipe",
];

/// Their arguments look like flags, but are none.
const SKIPPED_PAIRS: [[&str; 2]; 6] = [
    ["-Xlinker", "-DA=8"],
    ["-Xassembler", "-I../c"],
    ["-L", "-I../b"],
    ["--for-linker", "-O2"],
    ["--param", "max-inline-insns-single=9"],
    ["-u", "-pthread"],
];

const UNFOLLOWED: &str = "-mx32 -mavx -mavx2 -mavx512f -msse4.2 -mfma -mbmi2 -maes -mcx16 -mxop \
    -mpopcnt -march=native -march=haswell -march=x86-64-v2 -march=x86-64-v4 -march=znver2 \
    -march=alderlake -march=bdver2 -march=atom -mtune=skylake -mno-sse -mfpmath=387 -msoft-float \
    -mgeneral-regs-only -mlong-double-64 -fshort-wchar -fpack-struct -fexec-charset=latin1";

pub struct CommandLine {
    /// All but the compiler's name. It runs in `build`.
    pub words: Vec<String>,
    /// The same, before any went into an `@file`.
    pub plain: Vec<String>,
    pub source: String,
    pub unfollowed: Vec<&'static str>,
    /// Whether it is for gillie's own command line, and not for a database.
    pub is_direct: bool,
    is_one_string: bool,
}

impl CommandLine {
    pub fn new(random: &mut Rng, seed: u64, root: &Path) -> CommandLine {
        let mut maker = Maker { random, root, seed, files: 0, groups: Vec::new() };
        let unfollowed = maker.flags();
        let source = maker.source();
        let Maker { random, groups, .. } = &mut maker;
        random.shuffle(groups);
        let (is_direct, is_one_string) = (random.u32(..10) == 0, random.bool());
        // gcc refuses `#include_next` in the very last folder.
        groups.extend((random.u32(..4) > 0).then(|| vec!["-Wp,-idirafter,../prefix".into()]));
        let plain = groups.concat();
        let words = maker.with_files(plain.clone());
        CommandLine { words, plain, source, unfollowed, is_direct, is_one_string }
    }

    pub fn entry(&self, build: &Path) -> Value {
        let words = ["cc"].into_iter().chain(self.words.iter().map(String::as_str));
        let mut entry = json!({ "directory": build, "file": self.source });
        match self.is_one_string {
            true => entry["command"] = shlex::try_join(words).unwrap().into(),
            false => entry["arguments"] = words.collect(),
        }
        entry
    }
}

struct Maker<'m> {
    random: &'m mut Rng,
    root: &'m Path,
    seed: u64,
    /// How many files of flags have been written.
    files: u32,
    /// The words of a group stay together.
    groups: Vec<Vec<String>>,
}

impl Maker<'_> {
    fn one_of(&mut self, list: &'static str) -> &'static str {
        self.random.choice(list.split(' ').collect::<Vec<_>>()).unwrap()
    }

    fn push(&mut self, words: &[&str]) {
        self.groups.push(words.iter().map(|word| word.to_string()).collect());
    }

    /// Gives those that are not followed.
    fn flags(&mut self) -> Vec<&'static str> {
        for _ in 0..self.random.u32(..5) {
            let row = pick(self.random, &FOLLOWED);
            for _ in 0..self.random.u32(1..4) {
                let flag = self.one_of(row);
                self.push(&[flag]);
            }
        }
        (0..self.random.u32(..7)).for_each(|_| self.folder());
        (0..self.random.u32(..4)).for_each(|_| self.definition());
        for spellings in ["-nostdinc --no-standard-includes", "-I- --include-barrier"] {
            if self.random.u32(..8) == 0 {
                let flag = self.one_of(spellings);
                self.push(&[flag]);
            }
        }
        for _ in 0..self.random.u32(..3) {
            self.rarer_flag();
        }
        let unfollowed =
            Vec::from_iter((self.random.u32(..8) == 0).then(|| self.one_of(UNFOLLOWED)));
        unfollowed.iter().for_each(|flag| self.push(&[flag]));
        unfollowed
    }

    /// A flag and its argument, spelled in any of the ways that gcc takes.
    fn with_argument(&mut self, short: &str, long: Option<&str>, value: &str) {
        match (self.random.u32(..8), long) {
            (0, Some(long)) => self.push(&[long, value]),
            (1, Some(long)) => self.push(&[&format!("{long}={value}")]),
            (2, _) if !value.contains(',') => self.push(&[&format!("-Wp,{short},{value}")]),
            (3, _) => self.push(&["-Xpreprocessor", short, "-Xpreprocessor", value]),
            (4 | 5, _) => self.push(&[short, value]),
            _ => self.push(&[&format!("{short}{value}")]),
        }
    }

    fn path(&mut self, below: &str) -> String {
        let top = match self.random.u32(..6) {
            0 => self.root.to_str().unwrap(),
            1 => "./..",
            _ => "..",
        };
        format!("{top}/{below}")
    }

    fn folder(&mut self) {
        let (short, long) = match self.random.u32(..8) {
            0 | 1 => ("-iquote", None),
            2 | 3 => ("-isystem", None),
            4 => ("-idirafter", Some("--include-directory-after")),
            _ => ("-I", Some("--include-directory")),
        };
        let folder = match self.random.u32(..24) {
            0 => "/usr/include".into(),
            1 => ".".into(),
            _ => {
                let below = pick(self.random, &SEARCHED);
                self.path(below) + pick(self.random, &["", "", "/", "/."])
            }
        };
        self.with_argument(short, long, &folder);
    }

    fn definition(&mut self) {
        let name = self.one_of("A B C __OPTIMIZE__ linux");
        if self.random.u32(..3) == 0 {
            return self.with_argument("-U", Some("--undefine-macro"), name);
        }
        let values = ["", "=", "=2", "=B", "=x y", "=\"a b\"", "='c'", "=\"\\\\\"", "=a=b", "=1,2"];
        let definition = format!("{name}{}", pick(self.random, &values));
        self.with_argument("-D", Some("--define-macro"), &definition);
    }

    fn rarer_flag(&mut self) {
        match self.random.u32(..12) {
            0 | 1 => self.with_argument("-include", Some("--include"), DEMANDED),
            2 => self.with_argument("-imacros", Some("--imacros"), DEMANDED),
            3 => self.with_argument("-imacros", Some("--imacros"), "only_macros.h"),
            4 => {
                let root = self.path("root");
                let rooted = self.one_of("-I=/a -isystem=/a -iquote$SYSROOT/a -idirafter=/a -Wall");
                match self.random.u32(..3) {
                    0 => self.push(&["--sysroot", &root, rooted]),
                    1 => self.push(&[&format!("--sysroot={root}"), rooted]),
                    _ => self.push(&["-isysroot", &root, rooted]),
                }
            }
            5 => {
                let below = pick(self.random, &["prefix/", "", "to_"]);
                let prefix = self.path(below);
                let flag = self.one_of("-iwithprefix -iwithprefixbefore --include-with-prefix");
                self.push(&["-iprefix", &prefix, flag, "a"]);
            }
            6 | 7 => {
                let pair = pick(self.random, &SKIPPED_PAIRS);
                self.push(&pair);
            }
            _ => {}
        }
    }

    /// Makes the source, empty for now. It may be a link, or be in a folder that is one.
    fn source(&mut self) -> String {
        let is_named_c = self.random.u32(..12) > 0;
        let name = format!("case_{}.{}", self.seed, if is_named_c { "c" } else { "inc" });
        let folder = self.one_of("src src src build to_inner to_inner/..");
        let source = match folder {
            "build" => name.clone(),
            _ => self.path(&format!("{folder}/{name}")),
        };
        let (path, target) = (self.root.join("build").join(&source), self.root.join("elsewhere"));
        if self.random.u32(..3) == 0 {
            std::os::unix::fs::symlink(target.join(name), &path).unwrap();
        }
        fs::write(path, "int empty;\n").unwrap();
        match is_named_c {
            true => self.push(&[&source]),
            false => self.push(&["-x", "c", &source]),
        }
        source
    }

    /// Moves runs of words into files, and runs of those into others.
    fn with_files(&mut self, mut words: Vec<String>) -> Vec<String> {
        while self.random.u32(..3) == 0 {
            let start = self.random.usize(..=words.len());
            let end = self.random.usize(start..=words.len());
            let quoted: String = words[start..end].iter().map(|word| self.quoted(word)).collect();
            self.files += 1;
            let name = format!("{}/{}_{}.rsp", self.one_of(". ../deep"), self.seed, self.files);
            fs::write(self.root.join("build").join(&name), quoted).unwrap();
            words.splice(start..end, [format!("@{name}")]);
        }
        words
    }

    fn quoted(&mut self, word: &str) -> String {
        let quote = pick(self.random, &["", "'", "\""]);
        let is_special = |it: char| {
            it == '\\' || quote.contains(it) || (quote.is_empty() && " '\"".contains(it))
        };
        let escaped: String = word
            .chars()
            .flat_map(|it| is_special(it).then_some('\\').into_iter().chain([it]))
            .collect();
        format!("{quote}{escaped}{quote}{}", pick(self.random, &[" ", "\n", " \t ", "\r\n"]))
    }
}
