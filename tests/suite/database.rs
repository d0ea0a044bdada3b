//! `-p compile_commands.json`.

use serde_json::json;

use super::support::{Scratch, verdicts};

fn project() -> Scratch {
    Scratch::with(&[
        ("my include/size.h", "#define SIZE 4\n"),
        ("system/size.h", "#error the folders are searched in the wrong order\n"),
        (
            "src/fill.c",
            "#include <size.h>\nint fill(void) { char text[SIZE]; text[LAST] = NAME[0]; return 0; }\n",
        ),
        (
            "src/safe.c",
            "#ifdef LAST\n#error a flag of another file\n#endif\nint safe(void) { return ONE; }\n",
        ),
        ("build/flags.rsp", "-include config.h -DUNIT=1"),
        ("build/config.h", "#if UNIT\n#define ONE 1\n#endif\n"),
    ])
}

#[test]
fn each_file_gets_its_own_flags() {
    let scratch = project();
    let build = scratch.path().join("build");
    let command = r#"/usr/bin/cc -DLAST=4 -DNAME=\"a\" -isystem ../system "-I../my include" -O2 -MD -o x.o -c ../src/fill.c"#;
    let database = json!([
        { "directory": build, "file": "../src/fill.c", "command": command, "output": "x.o" },
        { "directory": ".", "file": scratch.path().join("src/safe.c"), "arguments": ["cc", "@flags.rsp", "-m32"] },
        { "directory": build, "file": "other.cpp", "command": "c++ -c other.cpp" },
    ]);
    scratch.write("build/compile_commands.json", database.to_string());

    let report = scratch.gillie("scan -p build --format json").expect(1, &["-m32"]).json();
    assert_eq!(verdicts(&report), ["fill failed", "safe inconclusive"]);
    assert_eq!(report["results"][0]["file"], "src/fill.c");
    let chosen = scratch
        .gillie("scan -p build/compile_commands.json src/fill.c -ULAST -DLAST=3 --format json");
    assert_eq!(verdicts(&chosen.json()), ["fill ok"]);
}

#[test]
fn a_bad_database_is_refused_with_its_place() {
    let scratch = project();
    for (text, message) in [
        ("[\n  { \"file\": 3 }\n]", "db.json:2:"),
        ("{}", "not a compilation database"),
        ("[]", "no C file"),
        (r#"[{ "directory": ".", "file": "a.c", "command": "cc 'a.c" }]"#, "well-quoted"),
        (r#"[{ "directory": ".", "file": "gone.c", "command": "cc gone.c" }]"#, "no such file"),
    ] {
        scratch.write("db.json", text);
        scratch.gillie("scan -p db.json --format short").expect(2, &[message]);
    }
    scratch.gillie("scan -p src").expect(2, &["compile_commands.json", "no such file"]);
}

#[test]
fn the_command_line_overrides_wrapping() {
    let database = r#"[{ "directory": ".", "file": "next.c", "command": "cc -fwrapv -c next.c" }]"#;
    let scratch =
        Scratch::with(&[("next.c", "int next(int n) { return n + 1; }"), ("db.json", database)]);
    scratch.gillie("test -p db.json --entry next --format short").expect(0, &["1 ok"]);
    scratch
        .gillie("test -p db.json --entry next -fno-wrapv --format short")
        .expect(1, &["signed-overflow"]);
}
