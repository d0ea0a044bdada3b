//! An `ok` says what it rests on.

use super::support::{Scratch, items, text};

fn assumed(scratch: &Scratch, arguments: &str) -> Vec<String> {
    let report = scratch.gillie(&format!("{arguments} --format json")).json();
    let all = report["results"][0]["assumptions"].as_array().expect("the field is always there");
    all.iter().map(|it| text(&it["message"]).to_owned()).collect()
}

#[test]
fn allocation_and_output_are_listed_only_where_they_happen() {
    let source = "#include <stdio.h>\n#include <stdlib.h>\n\
                  void test_quiet(void) {}\n\
                  void test_busy(void) { free(malloc(1)); puts(\"done\"); }\n";
    let scratch = Scratch::with(&[("a.c", source)]);
    let unless_tested = "allocation succeeds, unless the program tests its result";
    for (command, allocation) in [("test", "allocation succeeds"), ("scan", unless_tested)] {
        assert!(assumed(&scratch, &format!("{command} a.c --only test_quiet")).is_empty());
        let busy = format!("{command} a.c --only test_busy");
        assert_eq!(assumed(&scratch, &busy), [allocation, "output succeeds"]);
        assert_eq!(assumed(&scratch, &format!("{busy} --malloc-may-fail")), ["output succeeds"]);
        scratch.gillie(&busy).expect(0, &[&format!("Assumed: {allocation}\n")]);
    }
}

#[test]
fn an_allowed_fault_that_ended_paths_is_listed_with_its_place() {
    let source = "#include <gillie.h>\n#include <stdlib.h>\nint main(void) {\n\
                  return gillie_int() + 1 + !malloc(1);\n}\n";
    let scratch = Scratch::with(&[("a.c", source)]);
    let ran = scratch.gillie("test a.c --allow signed-overflow --allow leak --format json");
    let report = ran.expect(0, &[]).json();
    let placed = items(&report["results"][0]["assumptions"]).iter().filter(|it| it["line"] == 4);
    let clauses: Vec<_> = placed.map(|it| text(&it["message"])).collect();
    assert_eq!(clauses, ["no execution meets the allowed `signed-overflow`"]);
}

#[test]
fn what_proofs_of_c_let_pass_is_said_once() {
    let proof = |name| {
        format!("/*@ spec {name}() {{ requires: emp ensures: emp }} */ void {name}(void) {{}}\n")
    };
    let scratch =
        Scratch::with(&[("a.c", &(proof("f") + &proof("g"))), ("a.wisl", super::support::PROVED)]);
    assert_eq!(scratch.gillie("verify a.c").expect(0, &[]).out.matches("misaligned").count(), 1);
    assert!(!scratch.gillie("verify a.wisl").expect(0, &[]).out.contains("misaligned"));
}

const CHAIN: &str = "\
{ emp } function top() { r := middle(); return r } { (ret == 1) }
{ emp } function middle() { [[ apply given(1) ]]; r := bottom(); return r } { (ret == 1) }
{ emp } function bottom() { return RESULT } { (ret == 1) }
{ emp } function apart() { return 2 } { (ret == 1) }
lemma given { statement: forall n. emp |- emp }
";

#[test]
fn a_proof_lists_what_it_used_and_the_run_did_not_prove() {
    let scratch = Scratch::with(&[
        ("right.wisl", &CHAIN.replace("RESULT", "1")),
        ("wrong.wisl", &CHAIN.replace("RESULT", "2")),
    ]);
    let given = "the lemma `given` holds, though it is trusted";
    let specified =
        |name: &str, why: &str| format!("the specification of `{name}` holds, though {why}");
    let left_out = |name| specified(name, "this run left its proof out");
    assert_eq!(assumed(&scratch, "verify right.wisl"), [given]);
    assert_eq!(assumed(&scratch, "verify right.wisl --only top"), [left_out("middle")]);
    assert_eq!(
        assumed(&scratch, "verify right.wisl --only top --only middle"),
        [given.to_owned(), left_out("bottom")]
    );
    assert_eq!(
        assumed(&scratch, "verify wrong.wisl"),
        [given.to_owned(), specified("bottom", "its proof failed")]
    );
    let report = scratch.gillie("verify wrong.wisl --format json").json();
    let top = &report["results"][0];
    assert_eq!((text(&top["verdict"]), &top["assumptions"][1]["line"]), ("ok", &3.into()));
}

#[test]
fn a_proof_that_two_programs_share_is_assumed_by_neither() {
    let main = "#include \"new.h\"\n/*@ spec main() { requires: emp ensures: (ret == 0) } */\n\
                int main(void) { return zero(); }\n";
    let scratch = Scratch::with(&[
        ("new.h", "/*@ spec zero() { requires: emp ensures: (ret == 0) } */ int zero(void);\n"),
        ("zero.c", "#include <stdlib.h>\nint zero(void) { free(malloc(1)); return 0; }\n"),
        ("a.c", main),
        ("b.c", main),
    ]);
    let report = scratch.gillie("verify a.c b.c zero.c --format json").expect(0, &[]).json();
    assert_eq!(items(&report["results"]).len(), 3);
    for result in items(&report["results"]) {
        let clauses: Vec<_> =
            items(&result["assumptions"]).iter().map(|it| text(&it["message"])).collect();
        assert_eq!(clauses, ["allocation succeeds"]);
    }
}
