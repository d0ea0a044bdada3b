//! The HTML page, SARIF, and the care that gillie takes over files.

use serde_json::{Value, json};

use super::support::{OVERRUN, REFUTED, Scratch, items, text};

fn page_data(page: &str) -> Value {
    let (_, rest) = page.split_once(r#"id="data">"#).unwrap();
    serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap()
}

#[test]
fn the_page_has_coverage_and_the_path_to_each_finding() {
    let source = OVERRUN.replace("    return", "    if (slot > 9)\n        slot = 0;\n    return");
    let scratch = Scratch::with(&[("a.c", &source)]);
    let plain = scratch.gillie("test a.c").out;
    assert_eq!(scratch.gillie("test a.c --html a.html").expect(1, &[]).out, plain);
    let data = page_data(&scratch.read("a.html"));
    assert!(items(&data["files"][0]["reached"]).contains(&json!(6)));
    assert_eq!(data["files"][0]["missed"], json!([7]));
    let last = items(&data["results"][0]["findings"][0]["steps"]).last().unwrap();
    assert_eq!(last["place"]["start"][0], 8);
    assert!(items(&last["variables"]).iter().any(|variable| variable[0] == "slot"));
    assert!(!items(&last["condition"]).is_empty() && !items(&last["heap"]).is_empty());
}

#[test]
fn the_page_needs_no_network_and_keeps_text_as_text() {
    let source = format!("// </script><img src=x> <!-- /*DATA*/ /*SCRIPT*/\n{REFUTED}");
    let scratch = Scratch::with(&[("<b>.wisl", &source)]);
    scratch.gillie("verify . --html a.html").expect(1, &[]);
    let page = scratch.read("a.html");
    assert_eq!(page_data(&page)["files"][0]["text"], source);
    for absent in ["<img", "<b>", "<!--", "<link", "innerHTML", "https:"] {
        assert!(!page.contains(absent), "{absent}");
    }
}

#[test]
fn an_output_that_cannot_be_written_is_refused_before_the_analysis() {
    let source = format!("#include \"table.inc\"\n{OVERRUN}");
    let scratch =
        Scratch::with(&[("a.c", &source), ("b.c", "int b;"), ("table.inc", "int table;\n")]);
    scratch.shell("ln -s a.c link.html").expect(0, &[]);
    for flag in [
        "--html none/a.html",
        "--html .",
        "--html a.c",
        "--html link.html",
        "--html b.c",
        "--html table.inc",
        "--repro a.c",
        "--repro a.c/below",
    ] {
        assert_eq!(
            scratch.gillie(&format!("test a.c {flag}")).expect(2, &["cannot write to"]).out,
            ""
        );
    }
    assert_eq!(
        [scratch.read("a.c"), scratch.read("b.c"), scratch.read("table.inc")],
        [&source, "int b;", "int table;\n"]
    );
    assert_eq!(scratch.path().read_dir().unwrap().count(), 4);
}

#[test]
fn a_page_that_does_not_fit_leaves_the_old_one_whole() {
    let scratch = Scratch::with(&[("a.wisl", REFUTED), ("a.html", "old")]);
    scratch
        .shell("trap '' XFSZ; ulimit -f 4; gillie verify a.wisl --html a.html")
        .expect(2, &["cannot write", "1 failed"]);
    assert_eq!(scratch.read("a.html"), "old");
    assert_eq!(scratch.path().read_dir().unwrap().count(), 2);
}

#[test]
fn sarif_has_rules_places_and_the_flow_of_calls() {
    let source =
        "static int get(int *p) {\n    return *p;\n}\nint main(void) {\n    return get(0);\n}\n";
    let scratch = Scratch::with(&[("my é.c", source)]);
    let log = scratch.gillie("test . gone.c --format sarif").expect(2, &[]).json();
    let (run, result) = (&log["runs"][0], &log["runs"][0]["results"][0]);
    assert_eq!(log["version"], "2.1.0");
    assert_eq!(run["tool"]["driver"]["rules"][0]["id"], "null-dereference");
    assert_eq!((text(&result["ruleId"]), text(&result["level"])), ("null-dereference", "error"));
    assert_eq!(
        result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"],
        "my%20%C3%A9.c"
    );
    let steps = items(&result["codeFlows"][0]["threadFlows"][0]["locations"]).iter();
    let lines =
        steps.map(|step| step["location"]["physicalLocation"]["region"]["startLine"].clone());
    assert_eq!(Value::from_iter(lines), json!([4, 5, 2]));
    assert_eq!(run["invocations"][0]["executionSuccessful"], false);
    assert_eq!(run["invocations"][0]["toolExecutionNotifications"][0]["level"], "error");
}

#[test]
fn a_page_keeps_the_mode_of_the_one_that_it_replaces() {
    let scratch = Scratch::with(&[("a.wisl", REFUTED), ("a.html", "old")]);
    for mode in ["600", "664"] {
        let script = format!(
            "chmod {mode} a.html; gillie verify a.wisl --html a.html >/dev/null; stat -c %a a.html"
        );
        assert_eq!(scratch.shell(&script).out.trim(), mode);
        assert!(scratch.read("a.html").contains("bump"));
    }
}
