//! How the flags of gcc and clang are spelled, and which take the next word.

/// Those whose argument matters. It is joined, or the next word. The first that fits is meant.
const WITH_ARGUMENT: &str = "-D -U -I -B -x -include -imacros -iquote -isystem -idirafter -iprefix \
    -iwithprefixbefore -iwithprefix -isysroot";

/// Those whose argument matters, and is always the next word.
const BEFORE_ARGUMENT: &str = "-Xpreprocessor -Xclang -target -triple -arch -specs -include-pch";

/// Those that are skipped with the next word.
const SKIPPED_PAIRS: &str = "-o -l -L -A -F -G -R -T -Tbss -Tdata -Ttext -e -u -z -MF -MJ -MQ -MT \
    -Xanalyzer -Xassembler -Xlinker -Xopenmp-target -add-plugin -aux-info -compatibility_version \
    -current_version -cxx-isystem -dependency-dot -dependency-file -dumpbase -dumpbase-ext -dumpdir \
    -fdebug-compilation-dir -framework -gcc-toolchain -iframework -imultiarch -imultilib \
    -install_name -ivfsoverlay -iwithsysroot -load -main-file-name -meabi -mllvm \
    -mthread-model -resource-dir -rpath -serialize-diagnostics -weak_framework -wrapper";

/// Long flags with an argument, after `=` or in the next word, and their short names.
const LONG_WITH_ARGUMENT: &[(&str, &str)] = &[
    ("define-macro", "-D"),
    ("undefine-macro", "-U"),
    ("include", "-include"),
    ("imacros", "-imacros"),
    ("include-directory", "-I"),
    ("include-directory-after", "-idirafter"),
    ("include-prefix", "-iprefix"),
    ("include-with-prefix include-with-prefix-after", "-iwithprefix"),
    ("include-with-prefix-before", "-iwithprefixbefore"),
    ("language", "-x"),
    ("prefix", "-B"),
    ("sysroot", "--sysroot"),
    ("target", "-target"),
    ("specs", "-specs"),
    ("config", "--config"),
    ("std", "-std="),
    ("machine", "-m"),
    (
        "analyzer-output assert dump dumpbase dumpbase-ext dumpdir entry for-assembler for-linker \
         force-link gcc-install-dir gcc-toolchain ld-path library-directory no-system-header-prefix \
         output output-pch param print-file-name print-prog-name rtlib serialize-diagnostics stdlib \
         system-header-prefix unwindlib",
        "",
    ),
];

/// Long flags that are alone, or have an argument only after `=`.
const LONG: &[(&str, &str)] = &[
    ("ansi", "-ansi"),
    ("trigraphs", "-trigraphs"),
    ("include-barrier", "-I-"),
    ("no-standard-includes", "-nostdinc"),
    ("optimize", "-O"),
    ("traditional traditional-cpp", "-traditional-cpp"),
    ("driver-mode", "--driver-mode="),
    (
        "all-warnings analyze assemble comments comments-in-macros compile coverage debug \
         dependencies end-no-unused-arguments extra-warnings no-canonical-prefixes no-default-config \
         no-integrated-cpp no-line-commands no-pedantic no-standard-libraries no-sysroot-suffix \
         no-undefined no-warnings pass-exit-codes pedantic pedantic-errors pie pipe preprocess \
         print-missing-file-dependencies profile save-temps shared start-no-unused-arguments static \
         static-pie symbolic time trace-includes user-dependencies verbose write-dependencies \
         write-user-dependencies",
        "",
    ),
];

/// gcc takes any other `--NAME` for `-fNAME`. These are the ones that people write so.
const LONG_FEATURES: &str = "fast-math freestanding openmp short-enums short-wchar signed-char \
    unsigned-char wrapv PIC PIE pic pie";

/// One flag, under its short name. The name is empty for some that are skipped.
pub struct Spelled {
    pub name: String,
    pub value: String,
    /// Whether the next word belongs to it.
    pub takes_next: bool,
    /// A long flag that is only guessed at, as an abbreviation or as `-fNAME`.
    pub is_guess: bool,
}

fn is_among(list: &str, word: &str) -> bool {
    list.split(' ').any(|known| known == word)
}

/// Reads a word that begins with a dash.
pub fn read(word: &str, next: Option<&str>) -> Spelled {
    if let Some(long) = word.strip_prefix("--") {
        return read_long(long, next);
    }
    if is_among(SKIPPED_PAIRS, word) || word.starts_with("-Xarch_") {
        return with_argument("", None, next);
    }
    if is_among(BEFORE_ARGUMENT, word) {
        return with_argument(word, None, next);
    }
    if word == "-isystem-after" {
        return with_argument("-idirafter", None, next);
    }
    if let Some(file) = word.strip_prefix("-specs=") {
        return with_argument("-specs", Some(file), next);
    }
    match WITH_ARGUMENT.split(' ').find(|name| word.starts_with(name)) {
        Some(name) => {
            with_argument(name, Some(&word[name.len()..]).filter(|it| !it.is_empty()), next)
        }
        None => alone(word.into()),
    }
}

fn alone(name: String) -> Spelled {
    Spelled { name, value: String::new(), takes_next: false, is_guess: false }
}

fn with_argument(name: &str, joined: Option<&str>, next: Option<&str>) -> Spelled {
    let value = joined.or(next).unwrap_or_default();
    let spelled = match name {
        "-std=" | "-m" => alone(format!("{name}{value}")),
        "-I" if value == "-" => alone("-I-".into()),
        _ => Spelled { value: value.into(), ..alone(name.into()) },
    };
    Spelled { takes_next: joined.is_none(), ..spelled }
}

fn read_long(word: &str, next: Option<&str>) -> Spelled {
    let (name, joined) = word.split_once('=').map_or((word, None), |(name, it)| (name, Some(it)));
    let short = |table: &[(&str, &'static str)]| {
        table.iter().find(|(names, _)| is_among(names, name)).map(|row| row.1)
    };
    if let Some(short) = short(LONG_WITH_ARGUMENT) {
        return with_argument(short, joined, next);
    }
    if let Some(short) = short(LONG) {
        return alone(format!(
            "{short}{}",
            joined.filter(|_| !short.is_empty()).unwrap_or_default()
        ));
    }
    if let Some(rest) = word.strip_prefix("machine-") {
        return alone(format!("-m{rest}"));
    }
    if let Some(rest) = word.strip_prefix("warn-") {
        return alone(format!("-W{rest}"));
    }
    let all = LONG_WITH_ARGUMENT.iter().chain(LONG).flat_map(|row| row.0.split(' '));
    let is_feature = is_among(LONG_FEATURES, word.strip_prefix("no-").unwrap_or(word));
    match all.filter(|long| long.starts_with(word)).collect::<Vec<_>>()[..] {
        [only] if !is_feature => Spelled { is_guess: true, ..read_long(only, next) },
        _ => Spelled { is_guess: !is_feature, ..alone(format!("-f{word}")) },
    }
}
