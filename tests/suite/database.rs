//! `-p compile_commands.json`.

use serde_json::json;

use super::support::{Scratch, items, text, verdicts};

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

/// The report of a scan, with a database of these files and flags.
fn scan_of(files: &[(&str, &str)], entries: &[(&str, &str)]) -> serde_json::Value {
    let scratch = Scratch::with(files);
    let entry = |(file, flags): &(&str, &str)| json!({ "directory": ".", "file": file, "command": format!("cc {flags} -c {file}") });
    scratch.write("db.json", json!(entries.iter().map(entry).collect::<Vec<_>>()).to_string());
    scratch.gillie("scan -p db.json --format json").json()
}

#[test]
fn a_file_is_scanned_under_each_set_of_flags_that_changes_it() {
    let files = [
        ("size.c", "int last(void) { return SIZE - 1; }\nint same(void) { return 1; }\n"),
        (
            "use.c",
            "int last(void);\nint fits(void) { char a[SIZE] = {0}; return a[last()]; }\n\
                   int fourth(void) { char a[SIZE] = {0}; return a[3]; }\n",
        ),
    ];
    let builds = ["-DSIZE=4", "-DSIZE=4 -DEXPORTS", "-DSIZE=2"];
    let entries: Vec<_> =
        builds.iter().flat_map(|flags| [("size.c", *flags), ("use.c", *flags)]).collect();
    let wanted = ["last ok", "same ok", "fits ok", "fourth ok", "fourth failed"];
    assert_eq!(verdicts(&scan_of(&files, &entries)), wanted);
}

#[test]
fn tests_that_include_the_source_neither_repeat_it_nor_change_what_is_known_of_it() {
    let library = "#include <stdlib.h>\nstatic void (*drop)(void *) = free;\nvoid (**hook(void))(void *) { return &drop; }\n\
                   void twice(void) { void *p = malloc(1); drop(p); drop(p); }\nstatic int ten(int n) { return 10 / n; }\n";
    let files = [
        ("library.c", library),
        ("tests/one.c", "#include \"../library.c\"\nint main(void) { return ten(0); }\n"),
        (
            "tests/two.c",
            "#include \"../library.c\"\nstatic void keep(void *p) {}\nint main(void) { drop = keep; }\n",
        ),
    ];
    let report = scan_of(&files, &[("library.c", ""), ("tests/one.c", ""), ("tests/two.c", "")]);
    assert_eq!(
        verdicts(&report),
        ["hook ok", "twice failed", "ten ok", "main failed", "keep ok", "main ok"]
    );
    assert!(
        report["results"][1]["assumptions"].to_string().contains("`drop` is always `free`"),
        "{report}"
    );
}

#[test]
fn a_call_that_could_mean_either_of_two_definitions_is_unknown() {
    let files = [
        ("linux.c", "int *page(void) { return 0; }\nint own(void) { return *page(); }\n"),
        ("other.c", "int *page(void) { static int one; return &one; }\n"),
        ("use.c", "int *page(void);\nint either(void) { return *page(); }\n"),
    ];
    let report = scan_of(&files, &[("linux.c", ""), ("other.c", ""), ("use.c", "")]);
    assert_eq!(verdicts(&report), ["page ok", "own failed", "page ok", "either ok"]);
}

#[test]
fn what_cannot_be_read_is_reported_and_the_rest_is_scanned() {
    let files = [
        (
            "mixed.c",
            "static int on;\nvoid broken(void) { on = 1; nowhere++; }\nint share(void) { return 1 / on; }\n",
        ),
        ("garbled.c", "int ("),
        ("sound.c", "int crash(void) { return *(int *)0; }\n"),
    ];
    let entries =
        [("mixed.c", ""), ("garbled.c", ""), ("gone.c", ""), ("quoted.c", "'"), ("sound.c", "")];
    let report = scan_of(&files, &entries);
    assert_eq!(verdicts(&report), ["share ok", "crash failed"]);
    let files: Vec<_> = items(&report["errors"]).iter().map(|error| text(&error["file"])).collect();
    assert_eq!(files, ["db.json", "mixed.c", "garbled.c", "gone.c"]);
    assert_eq!(report["errors"][1]["line"], 2);
}

#[test]
fn a_role_that_names_nothing_is_remarked_on() {
    let scratch = Scratch::with(&[("a.c", "int one(void) { return 1; }")]);
    scratch.gillie("scan a.c --allocator pool_tke").expect(0, &["--allocator names `pool_tke`"]);
    scratch
        .gillie("scan a.c --allocator both --deallocator both")
        .expect(2, &["`both` is given to both"]);
}
