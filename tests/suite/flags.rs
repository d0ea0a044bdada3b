//! A compiler's flags on gillie's own command line, and in reproducers.

use serde_json::json;

use super::support::{Scratch, files_below, findings, root, text, verdicts};

const EXITS_WITH_N: &str = "#ifndef N\n#define N 0\n#endif\nint main(void) { return N; }\n";

#[test]
fn a_skipped_flag_takes_its_argument_along() {
    let scratch = Scratch::with(&[("a.c", EXITS_WITH_N)]);
    for flags in [
        "-Wall -o out.c -MF -DN=1 -Xlinker -DN=2 -L -DN=3 --param x=1 -lm -c",
        "-pthread -pipe -pedantic -pedantic-errors -pg -pie --coverage --specs=/usr/share/dpkg/pie.specs",
        "--target=x86_64-pc-linux-gnu -target x86_64-linux-gnu -Xclang -load -Xclang x.so -mllvm -DN=1",
    ] {
        scratch.gillie(&format!("run {flags} a.c")).expect(0, &[]);
    }
}

#[test]
fn gillies_own_flags_keep_their_meaning() {
    let database = r#"[{ "directory": "..", "file": "a.c", "command": "cc -Wp,-DN=4 a.c" }]"#;
    let scratch =
        Scratch::with(&[("a.c", EXITS_WITH_N), ("thread/compile_commands.json", database)]);
    scratch.gillie("run -p thread").expect(4, &[]);
    scratch.gillie("run -pthread/ -j1").expect(4, &[]);
    scratch.gillie("run -pthread a.c").expect(0, &[]);
    scratch.gillie("run -p thread -DN=5").expect(5, &[]);
    scratch.gillie("run a.c -D=N=6 -f wrapv -- -DN=7").expect(6, &[]);
    for slip in ["--wall", "--timeou 5", "-timeout 5", "--unrol=2", "-isystem", "-I", "--specs"] {
        scratch.gillie(&format!("test a.c {slip}")).expect(2, &["error"]);
    }
}

#[test]
fn a_file_of_flags_that_names_itself_is_refused() {
    let database = r#"[{ "directory": ".", "file": "a.c", "command": "cc @again a.c" }]"#;
    let scratch = Scratch::with(&[("a.c", EXITS_WITH_N), ("again", "-g @again"), ("db", database)]);
    scratch.gillie("test a.c @again").expect(2, &["2000 files"]);
    scratch.gillie("test -p db").expect(2, &["2000 files"]);
}

#[test]
fn an_unfollowed_flag_is_named_and_can_be_cancelled() {
    let source = "int main(void) { volatile double half = 0.5; return half < 0; }\n";
    let scratch = Scratch::with(&[("a.c", source)]);
    scratch.gillie("test a.c -Ofast --format short").expect(3, &["`-Ofast`"]);
    scratch.gillie("test a.c -Ofast -fno-fast-math").expect(0, &[]);
}

#[test]
fn every_bundled_header_is_valid_under_the_oldest_standard() {
    let folder = root().join("frontends/c/runtime/include");
    let names =
        files_below(&folder).into_iter().map(|it| it.strip_prefix(&folder).unwrap().to_owned());
    let includes = names.filter(|name| !name.starts_with("gillie"));
    let source: String = includes.map(|name| format!("#include <{}>\n", name.display())).collect();
    let scratch = Scratch::with(&[("a.c", &(source + "int main(void) { return 0; }\n"))]);
    let report =
        scratch.gillie("test -ansi -funsigned-char a.c --format json").expect(0, &[]).json();
    assert_eq!(verdicts(&report), ["main ok"]);
}

#[test]
fn a_reproducer_compiles_each_file_with_its_own_flags() {
    let database = json!([
        { "directory": "build", "file": "../main.c", "command": "cc -DN=1 -O2 -iquote ../own ../main.c" },
        { "directory": "build", "file": "../mark.c", "command": "cc -DN=200 -ansi -funsigned-char ../mark.c" },
    ]);
    let main = "#include \"size.h\"\nint mark(void);\nint main(void) {\n#ifdef __OPTIMIZE__\n  \
                int zero = mark() - SIZE;\n  return N / zero;\n#endif\n}\n";
    let scratch = Scratch::with(&[
        ("main.c", main),
        ("own/size.h", "#define SIZE 200\n"),
        ("mark.c", "int mark(void) { char inline = N; return inline; }\n"),
        ("build/empty", ""),
        ("db", &database.to_string()),
    ]);
    let report = scratch.gillie("test -p db --repro out --format json").expect(1, &[]).json();
    let reproducer = scratch.read(text(&findings(&report).next().unwrap()["reproducer"]));
    let follow = |program: &str| {
        let mut lines = reproducer.lines().map(|line| line.trim_start_matches([' ', '*']));
        scratch.shell(lines.find(|line| line.starts_with(program)).unwrap())
    };
    follow("gcc ").expect(1, &["division by zero"]);
    follow("gillie run").expect(125, &["division-by-zero"]);
}
