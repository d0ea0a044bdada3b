//! `-std` and the other flags that choose a variety of C.

use gillie_c_preprocessor::{Construct, Dialect, Standard, Target, Unfollowed};

use super::{Flag, Macros, always_unfollowed, feature, has, last, named_language};

/// The ends of each standard's names, and its `__STDC_VERSION__`.
const STANDARDS: [(Standard, &str, &str); 7] = [
    (Standard::C89, "89 90 1990", ""),
    (Standard::C94, "199409", "199409L"),
    (Standard::C99, "99 9x 1999 199x", "199901L"),
    (Standard::C11, "11 1x 2011", "201112L"),
    (Standard::C17, "17 18 2017 2018", "201710L"),
    (Standard::C2x, "2x", "202000L"),
    (Standard::C23, "23 2024", "202311L"),
];

/// The keywords of C23 that gcc 12 lacks. That standard lets them be macros.
pub const C23_KEYWORDS: [(&str, &str); 8] = [
    ("alignas", "_Alignas"),
    ("alignof", "_Alignof"),
    ("bool", "_Bool"),
    ("false", "((_Bool)+0u)"),
    ("nullptr", "((void *)0)"),
    ("static_assert", "_Static_assert"),
    ("thread_local", "_Thread_local"),
    ("true", "((_Bool)+1u)"),
];

/// The standard that a flag names, and whether it is strict.
fn standard(flag: &Flag) -> Option<(Standard, bool)> {
    let name = if flag.name == "-ansi" { "c90" } else { flag.name.strip_prefix("-std=")? };
    let year = ["gnu", "c", "iso9899:"].iter().find_map(|start| name.strip_prefix(start))?;
    let row = STANDARDS.iter().find(|row| row.1.split(' ').any(|end| end == year))?;
    Some((row.0, !name.starts_with("gnu")))
}

pub fn of(flags: &[Flag]) -> Dialect {
    let mut dialect = Dialect::default();
    for flag in flags {
        if let Some((standard, strict)) = standard(flag) {
            (dialect.standard, dialect.strict, dialect.trigraphs) = (standard, strict, strict);
        }
        match flag.name.as_str() {
            "-trigraphs" | "-ftrigraphs" => dialect.trigraphs = true,
            "-fno-trigraphs" => dialect.trigraphs = false,
            "-funsigned-char" | "-fno-signed-char" => dialect.unsigned_char = true,
            "-fsigned-char" | "-fno-unsigned-char" => dialect.unsigned_char = false,
            "-fwrapv" | "-fno-strict-overflow" => dialect.wrapv = true,
            "-fno-wrapv" | "-fstrict-overflow" | "-ftrapv" => dialect.wrapv = false,
            _ => {}
        }
    }
    let is_on = |name| feature(flags, name) == Some(true);
    dialect.target = super::machine::target(flags);
    dialect.gnu_keywords = feature(flags, "asm").unwrap_or(!dialect.strict);
    dialect.gnu89_inline = dialect.standard < Standard::C99 || is_on("gnu89-inline");
    dialect.ms_extensions = is_on("ms-extensions") || is_on("plan9-extensions");
    dialect.short_enums = is_on("short-enums");
    dialect.zero_locals = last(flags, "-ftrivial-auto-var-init=") == Some("zero");
    dialect
}

pub fn macros(dialect: Dialect) -> Macros {
    let mut macros = Macros::default();
    match STANDARDS.iter().find(|row| row.0 == dialect.standard) {
        Some((Standard::C17, ..)) | None => {}
        Some((.., "")) => macros.undefine(&["__STDC_VERSION__"]),
        Some((.., version)) => macros.define("__STDC_VERSION__", version),
    }
    if dialect.strict {
        macros.define("__STRICT_ANSI__", 1);
        macros.undefine(&["linux", "unix"]);
    }
    if dialect.standard < if dialect.strict { Standard::C11 } else { Standard::C99 } {
        macros.undefine(&["__STDC_UTF_16__", "__STDC_UTF_32__"]);
    }
    if dialect.gnu89_inline {
        macros.define("__GNUC_GNU_INLINE__", 1);
        macros.undefine(&["__GNUC_STDC_INLINE__"]);
    }
    if dialect.standard >= Standard::C23 {
        C23_KEYWORDS.iter().for_each(|(name, meaning)| macros.define(name, meaning));
    }
    macros.define_if(dialect.unsigned_char, "__CHAR_UNSIGNED__");
    macros
}

/// Flags that give gcc this dialect.
pub fn words(flags: &[Flag], dialect: Dialect) -> Vec<String> {
    let standard = flags.iter().rfind(|flag| standard(flag).is_some());
    let others = [
        (dialect.target == Target::I386, "-m32"),
        (dialect.trigraphs && !dialect.strict, "-trigraphs"),
        (dialect.gnu_keywords && dialect.strict, "-fasm"),
        (!dialect.gnu_keywords && !dialect.strict, "-fno-asm"),
        (dialect.gnu89_inline && dialect.standard >= Standard::C99, "-fgnu89-inline"),
        (dialect.ms_extensions, "-fms-extensions"),
        (dialect.unsigned_char, "-funsigned-char"),
        (dialect.short_enums, "-fshort-enums"),
        (dialect.zero_locals, "-ftrivial-auto-var-init=zero"),
        (dialect.wrapv, "-fwrapv"),
    ];
    let others = others.into_iter().filter_map(|(holds, word)| holds.then_some(word));
    let words = standard.map(|flag| flag.name.as_str()).into_iter().chain(others);
    let language = (named_language(flags) == Some("c")).then_some("-xc");
    words.chain(language).map(str::to_owned).collect()
}

/// The varieties that gillie does not have.
pub fn unfollowed(flags: &[Flag]) -> Vec<Unfollowed> {
    const WIDE: &[&str] = &[
        "wchar_t",
        "L\"\"",
        "WCHAR_*",
        "__WCHAR_*",
        "__SIZEOF_WCHAR_T__",
        "__GNUC_WIDE_EXECUTION_CHARSET_NAME",
    ];
    let mut found = Vec::new();
    let mut add = |flag: &str, names: &[&'static str], construct| {
        found.push(Unfollowed { flag: flag.into(), names: names.into(), construct });
    };
    let is_on = |name| feature(flags, name) == Some(true);
    for name in [
        "pack-struct",
        "plan9-extensions",
        "preprocessed",
        "leading-underscore",
        "instrument-functions",
        "ms-compatibility",
    ] {
        if is_on(name) {
            add(&format!("-f{name}"), &[], None);
        }
    }
    if is_on("short-wchar") {
        add("-fshort-wchar", WIDE, None);
    }
    if is_on("openmp") || last(flags, "-fopenmp=").is_some() {
        add("-fopenmp", &["#pragma omp"], None);
    }
    if is_on("blocks") {
        add("-fblocks", &["__BLOCKS__"], None);
    }
    if let Some(version) = last(flags, "-fgnuc-version=") {
        add(&format!("-fgnuc-version={version}"), &["__GNUC*"], None);
    }
    // CMake names the header too, and then its compiled form adds nothing.
    if has(flags, "-include-pch") && !has(flags, "-include") {
        add("-include-pch", &[], None);
    }
    if is_on("openacc") {
        add("-fopenacc", &["#pragma acc"], None);
    }
    let bit_fields = flags.iter().rfind(|flag| flag.name.ends_with("signed-bitfields"));
    if let Some(name @ ("-funsigned-bitfields" | "-fno-signed-bitfields")) =
        bit_fields.map(|flag| flag.name.as_str())
    {
        add(name, &[], Some(Construct::BitField));
    }
    for (prefix, usual, names) in [
        ("-fexec-charset=", &["utf-8", "utf8"][..], &[][..]),
        ("-finput-charset=", &["utf-8", "utf8"], &[]),
        ("-fwide-exec-charset=", &["utf-32le"], WIDE),
        ("-fsso-struct=", &["native", "little-endian"], &[]),
        ("-fpack-struct=", &[], &[]),
    ] {
        if let Some(value) = last(flags, prefix)
            && !usual.iter().any(|it| it.eq_ignore_ascii_case(value))
        {
            add(&format!("{prefix}{value}"), names, None);
        }
    }
    let old =
        ["-undef", "-traditional-cpp", "-traditional"].into_iter().filter(|it| has(flags, it));
    found.extend(old.map(always_unfollowed));
    // gcc passes over a standard of C++.
    let named = flags.iter().rfind(|it| it.name.starts_with("-std=") && !it.name.contains("++"));
    found.extend(named.filter(|it| standard(it).is_none()).map(|it| always_unfollowed(&it.name)));
    let language = named_language(flags).filter(|it| !matches!(*it, "c" | "c-header"));
    found.extend(language.map(|language| always_unfollowed(format!("-x {language}"))));
    found
}
