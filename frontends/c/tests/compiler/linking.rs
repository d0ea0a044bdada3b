//! Programs of several files.

use crate::{beside_source, build};

#[test]
fn statics_stay_apart_and_the_strongest_definition_wins() {
    insta::with_settings!({omit_expression => true}, {
        insta::assert_snapshot!(beside_source(&[
            ("a.c", "int shared;\nstatic int helper(void) { return shared; }\n\
                     __attribute__((weak)) int hook(void) { return 0; }\n\
                     int first(void) { return helper() + hook(); }"),
            ("b.c", "int shared = 5;\nstatic int helper(void) { return 2; }\n\
                     int hook(void) { return helper(); }"),
        ]));
    });
}

#[test]
fn a_call_of_another_shape_goes_through_an_adapter() {
    insta::with_settings!({omit_expression => true}, {
        insta::assert_snapshot!(beside_source(&[
            ("a.c", "int narrow();\nint caller(long wide) { return narrow(wide) + narrow(1.5); }"),
            ("b.c", "long narrow(short value) { return value; }"),
        ]));
    });
}

fn procedures(files: &[(&str, &str)]) -> Vec<(String, bool)> {
    let program = build(files).unwrap();
    program.procedures.iter().map(|it| (it.name.to_string(), it.library)).collect()
}

#[test]
fn only_the_library_that_is_used_is_linked() {
    let source = "#include <stdlib.h>\nvoid drop(char *s) { free(s); }";
    assert_eq!(procedures(&[("a.c", source)]), [("drop".into(), false), ("free".into(), true)]);
}

#[test]
fn a_users_function_replaces_the_librarys_for_the_user_only() {
    let source =
        "#include <stdlib.h>\nint exit(void) { return 1; }\nint main(void) { return exit(); }";
    let procedures = procedures(&[("a.c", source)]);
    assert!(procedures.contains(&("exit".into(), false)));
    assert!(procedures.contains(&("exit'2".into(), true)));
}

#[test]
fn an_input_function_that_another_file_defines_is_called() {
    let harness = ("a.c", "int pick(void) { return nondet_int(); }");
    let text = |files: &[_]| build(files).unwrap().to_string();
    assert!(text(&[harness]).contains("iSym"));
    let defined = text(&[harness, ("b.c", "int nondet_int(void) { return 4; }")]);
    assert!(!defined.contains("iSym") && defined.contains("call nondet_int()"), "{defined}");
}

#[test]
fn an_inline_function_of_a_header_is_linked_once() {
    let user = |name| format!("#include \"h.h\"\nint {name}(void) {{ return one(); }}");
    let files =
        [("h.h", "inline int one(void) { return 1; }"), ("a.c", &user("a")), ("b.c", &user("b"))];
    assert_eq!(
        procedures(&files).into_iter().map(|it| it.0).collect::<Vec<_>>(),
        ["one", "a", "b"]
    );
}

#[test]
fn clashes_between_files_are_refused() {
    let errors = build(&[
        ("a.c", "int count = 1;\nint twice(void) { return 0; }\nint kind;"),
        ("b.c", "int count = 2;\nint twice(void) { return 1; }\nint kind(void) { return 2; }"),
    ]);
    insta::with_settings!({omit_expression => true}, { insta::assert_snapshot!(errors.unwrap_err()); });
}
