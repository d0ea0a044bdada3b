//! However a file was saved, it gives the verdicts, lines and columns of the clean file.

use super::support::{OVERRUN, REFUTED, Scratch};

fn utf_16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

fn check(command: &str, extension: &str, source: &str) {
    // A comment with an accent stands before the code on every line, so columns depend on it.
    let clean: String = source.lines().map(|line| format!("/* café */ {line}\n")).collect();
    let marked = format!("\u{feff}{clean}");
    let plain = format!("a.{extension}");
    let variants = [
        (plain.clone(), marked.clone().into_bytes()),
        (plain.clone(), clean.replace('\n', "\r\n").into_bytes()),
        (plain.clone(), clean.replace('\n', "\r").into_bytes()),
        (plain.clone(), clean.replace("*/ ", "*/\t").into_bytes()),
        (plain.clone(), clean.trim_end().into()),
        (plain.clone(), clean.chars().map(|character| character as u8).collect()),
        (plain.clone(), utf_16(&marked.replace('\n', "\r\n"), u16::to_le_bytes)),
        (plain.clone(), utf_16(&marked, u16::to_be_bytes)),
        (plain.clone(), utf_16(&clean, u16::to_le_bytes)),
        (plain.to_uppercase(), clean.clone().into_bytes()),
        (format!("mes données/été 2.{extension}"), clean.clone().into_bytes()),
    ];
    let scratch = Scratch::with(&[(&plain, &clean)]);
    let report = |name: &str| {
        scratch.gillie(&format!("{command} --format json '{name}'")).expect(1, &[]).out
    };
    let wanted = report(&plain);
    for (index, (name, bytes)) in variants.iter().enumerate() {
        scratch.write(name, bytes);
        assert_eq!(report(name), wanted.replace(&plain, name), "variant {index}");
    }
}

#[test]
fn while_files() {
    check("verify", "wisl", REFUTED);
}

#[test]
fn c_files() {
    check("test", "c", OVERRUN);
}

#[test]
fn columns_count_characters_from_one() {
    let scratch = Scratch::with(&[("a.wisl", "function f() {\n\t/* é😀 */ return ) }")]);
    scratch.gillie("verify a.wisl --format short").expect(2, &["a.wisl:2:18: error"]);
    scratch.gillie("verify a.wisl").expect(2, &["a.wisl:2:18 "]);
    let error = &scratch.gillie("verify a.wisl --format json").json()["errors"][0];
    assert_eq!((&error["line"], &error["column"]), (&2.into(), &18.into()));
}
