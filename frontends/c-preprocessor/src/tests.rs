use super::*;

struct Memory<'a>(&'a [(&'a str, &'a str)]);

impl Files for Memory<'_> {
    fn read(&self, path: &Path) -> Option<Result<String, String>> {
        let path = self.identity(path);
        self.0
            .iter()
            .find(|(name, _)| Path::new(name) == path)
            .map(|(_, text)| Ok(text.to_string()))
    }

    fn identity(&self, path: &Path) -> PathBuf {
        path.strip_prefix(".").unwrap_or(path).into()
    }
}

fn bundle(path: &str) -> Option<&'static str> {
    (path == "include/both.h").then_some("bundled\n#include_next <both.h>")
}

/// Preprocesses the first of the files.
fn preprocess(
    files: &[(&str, &str)],
    flags: &Flags,
) -> (Sources, Result<Preprocessed, Diagnostic>) {
    let sources = Sources::default();
    let result =
        Preprocessor::new(&sources, &Memory(files), bundle).file(Path::new(files[0].0), flags);
    (sources, result)
}

/// The tokens with spaces between them, or the line and message of the error.
fn shown(files: &[(&str, &str)], flags: &Flags) -> String {
    match preprocess(files, flags) {
        (_, Ok(unit)) => {
            unit.tokens.iter().map(|token| token.kind.to_string()).collect::<Vec<_>>().join(" ")
        }
        (sources, Err(error)) => {
            format!(
                "{}: {}",
                sources.get(error.span.file).unwrap().line(error.span.start),
                error.message
            )
        }
    }
}

#[track_caller]
fn check(text: &str, expected: &str) {
    assert_eq!(shown(&[("main.c", text)], &Flags::default()), expected);
}

#[test]
fn tokens_are_the_longest_possible_and_may_be_spliced() {
    check(
        "a+++b<<=1.e+3x. ...<:%>L'\\''u8\"x\" é$",
        "a ++ + b <<= 1.e+3x. ... [ } L'\\'' u8\"x\" é$",
    );
    check("in\\\r\nt /* a\n*/ x; // b \\\n c\n__LINE__", "int x ; 5");
}

#[test]
fn a_macro_is_not_expanded_inside_itself() {
    check("#define a a b\n#define b a\na b", "a a a b");
    check("#define f(x) x*g\n#define g(x) f(x)\nf(2)(9)", "2 * 9 * g");
    check("#define id(x) x\nid(id)(1) id(id(2))", "id ( 1 ) 2");
}

#[test]
fn operands_of_hashes_are_not_expanded() {
    let macros = "#define N 4\n#define S(x) #x\n#define X(x) S(x)\n#define J(a,b,c) a##b##c\n";
    check(&format!("{macros}S(N) X( N+  N ) S(\"\\n\" '\"')"), r#""N" "4+ 4" "\"\\n\" '\"'""#);
    check(&format!("{macros}J(N,,1) J(,,) J(,N,) J(a b,c,d e) J(<,<,=)"), "N1 4 a bcd e <<=");
    check(&format!("{macros}J(/,/,)"), "5: `##` cannot join `/` and `/` into one token");
}

#[test]
fn variadic_macros_drop_a_trailing_comma() {
    check("#define p(f, a...) (f, ##a)\np(1) p(1,) p(1,2,3)", "( 1 ) ( 1 , ) ( 1 , 2 , 3 )");
    check("#define p(f, ...) f __VA_OPT__(: __VA_ARGS__)\np(1,) p(1,2)", "1 1 : 2");
    check("#define p(a, b) a\np(1)", "2: the macro `p` takes 2 arguments, but is given 1");
}

#[test]
fn conditions_compute_in_the_widest_types() {
    for truth in
        ["-1 > 0u", "-1 >> 70 < 0", "1 || 1/0", "(0 ? 1u : -1) > 0", "'\\377' < 0", "!nothing"]
    {
        check(&format!("#if {truth}\nyes\n#elif 1/0\n#else\nit's\n#endif"), "yes");
    }
    check("#define D defined(D)\n#if 0\n#if x(\n#else\n#endif\n#elif D\nyes\n#endif", "yes");
    check("\n#if 1\n#if 0\n#endif", "2: this conditional has no `#endif`");
}

#[test]
fn headers_are_searched_in_order() {
    let files = [
        ("src/main.c", "#include \"both.h\"\n#if __has_include(<none.h>)\nno\n#endif\nN M"),
        ("src/both.h", "beside\n#define H <both.h>\n#include H"),
        ("inc/both.h", "flagged\n#include_next <both.h>"),
        ("/usr/include/both.h", "system __FILE__"),
    ];
    let macros = ["N", "M=2"].map(|text| MacroFlag::Define(text.into())).into();
    let flags =
        Flags { include_dirs: vec!["/usr/include".into(), "inc".into()], macros, wrapv: false };
    assert_eq!(shown(&files, &flags), "beside flagged bundled system \"/usr/include/both.h\" 1 2");
}

#[test]
fn a_header_is_skipped_only_while_its_guard_stands() {
    let main = "#include \"g.h\"\n#include \"g.h\"\n#undef G\n#include \"g.h\"\n\
                #include \"o.h\"\n#include \"./o.h\"\n#include \"e.h\"";
    let files = [
        ("main.c", main),
        ("g.h", "#ifndef G\n#define G\ng\n#endif"),
        ("o.h", "#pragma once\no"),
        ("e.h", "#ifndef G\n#else\ne\n#endif"),
    ];
    assert_eq!(shown(&files, &Flags::default()), "g g o e");
}

#[test]
fn pragmas_keep_their_stacks() {
    let packs =
        "#pragma pack(push, 2)\n_Pragma(\"pack(push, 1)\")\n#pragma pack(pop)\n#pragma pack()";
    check(packs, "#pragma pack(2) #pragma pack(1) #pragma pack(2) #pragma pack()");
    check(
        "#define a 1\n#pragma push_macro(\"a\")\n#undef a\na\n#pragma pop_macro(\"a\")\na",
        "a 1",
    );
}

#[test]
fn a_token_from_a_macro_has_both_places() {
    let text = "#define DIV(a) 1 / a\n#define HALF(b) DIV(b)\nHALF(n)";
    let (sources, unit) = preprocess(&[("main.c", text)], &Flags::default());
    let [_, slash, argument] = unit.unwrap().tokens[..] else { panic!("expected three tokens") };
    assert_eq!(sources.text(slash.span).unwrap(), "HALF(n)");
    assert_eq!(sources.text(slash.span.definition().unwrap()).unwrap(), "/");
    assert_eq!(
        (sources.text(argument.span).unwrap(), argument.span.definition()),
        ("n".into(), None)
    );
}

#[test]
fn annotations_see_the_macros_of_their_place() {
    let text = "#define T U /*@ dropped */\n#define U 1\n/*@ x == T */ /*@{*/\n#undef U\n//@ T\n";
    let (sources, unit) = preprocess(&[("main.c", text)], &Flags::default());
    let unit = unit.unwrap();
    let seen = unit.tokens.iter().map(|token| {
        let TokenKind::Annotation(annotation) = token.kind else { panic!("{token:?}") };
        assert_eq!(sources.text(token.span).unwrap(), annotation.text.as_str());
        unit.macros.expand("T", Some(annotation)).unwrap()[0].spelling()
    });
    assert_eq!(seen.collect::<Vec<_>>(), ["1", "U"]);
}

#[test]
fn a_keyword_tells_an_annotation_from_one_of_splint() {
    check("/*@null@*/ /*@special@*/ /*@assert x @*/", "/*@assert x @*/");
}

#[test]
fn a_keyword_makes_an_annotation_whatever_the_spacing() {
    check("/* @ spec f */ /* @ example */ /* @iffy */", "/*@ spec f */");
    check("//\t@fold p\n", "/*@fold p*/");
}

#[test]
fn an_annotation_that_expansion_drops_comes_last_as_misplaced() {
    let text = "#define A /*@ assert a */ 1\n#define F(x) 2\n#define G() 3\n#define I(x) x\n\
                A F(/*@ assert b */) F /*@ assert c */ (0) G(/*@ assert d */) I(/*@ assert e */ 4)\n\
                #if 0\n/*@ assert f */\n#endif //@ assert g";
    let unit = preprocess(&[("main.c", text)], &Flags::default()).1.unwrap();
    let shown = unit.tokens.iter().map(|token| match token.kind {
        TokenKind::Annotation(it) if it.is_misplaced => it.text.as_str().replace(" assert ", "!"),
        TokenKind::Annotation(it) => it.text.as_str().replace(" assert ", ""),
        other => other.spelling().to_owned(),
    });
    assert_eq!(shown.collect::<String>(), "1223e 4!a !b !c !d !g");
}

#[test]
fn a_macro_has_one_meaning_in_all_annotation_strings() {
    check(
        "#define N 1\n__builtin_annot(\"N\")\n#undef N\n#define N 2\n__builtin_annot(\"N\")",
        "5: `N` has changed since an earlier `__builtin_annot` named it",
    );
}

#[test]
fn bad_text_is_refused_at_its_place() {
    check("\nx /* y", "2: this comment is never closed");
    check("\"abc\nd\"", "1: this string is not closed on its line");
    check("a\u{a0}b", "1: the character U+00A0 has no meaning in C");
    check("#includ <x>", "1: `#includ` is not a directive");
    check("#include <none.h>", "1: cannot find the header `none.h`");
    check("#error too  old", "1: #error too old");
}

#[test]
fn limits_are_refused_by_name() {
    check("#include \"main.c\"", "1: this is over the include depth limit of 200");
    let nested = format!("#define f(x) x\n{}1{}", "f(".repeat(300), ")".repeat(300));
    check(&nested, "2: macro calls are over the nesting limit of 256");
    check(
        &format!("#if {}", "(".repeat(9999)),
        "1: this condition is over the nesting limit of 256",
    );
    for body in ["x x", "J(x,x)"] {
        let calls = format!("{}a{}", "f(".repeat(60), ")".repeat(60));
        let doubling = format!("#define J(a,b) a##b\n#define f(x) {body}\n{calls}");
        check(&doubling, "3: this is over the macro expansion limit of 4000000 tokens");
    }
}

#[test]
fn literals_have_the_values_that_gcc_gives() {
    use literal::{Encoding, character, integer, units};
    assert_eq!(integer("0x1Full").map(|n| (n.value, n.unsigned, n.longs)), Ok((31, true, 2)));
    assert!(
        ["08", "1lL", "0x", "1uu", "18446744073709551616"].iter().all(|bad| integer(bad).is_err())
    );
    assert_eq!(["'\\xff'", "'ab'", "L'é'"].map(character), [Ok(-1), Ok(0x6162), Ok(0xe9)]);
    assert_eq!(units("\"\\U0001F600\\1012\"", Encoding::Utf16), Ok(vec![0xd83d, 0xde00, 65, 50]));
}
