//! Programs with a few words changed are refused or give well-formed GIL, and never a panic.
//!
//! `GILLIE_SCALE` multiplies the number of mutants.

use crate::build;

/// Identifiers and numbers whole, and other characters one by one, without comments or directives.
fn words(source: &str) -> Vec<&str> {
    let is_word = |letter: char| letter.is_alphanumeric() || letter == '_';
    let mut words = Vec::new();
    for line in source.split_inclusive('\n') {
        let mut rest = line;
        while let Some(first) = rest.chars().next() {
            let length = match first {
                _ if line.starts_with(['#', '/']) => rest.len(),
                _ if is_word(first) => rest.find(|letter| !is_word(letter)).unwrap_or(rest.len()),
                _ => first.len_utf8(),
            };
            words.push(&rest[..length]);
            rest = &rest[length..];
        }
    }
    words
}

#[test]
fn mutants_never_panic() {
    let scale = std::env::var("GILLIE_SCALE").map_or(1, |rounds| rounds.parse().unwrap());
    let seeds = [
        include_str!("../../../../tests/cases/c-language/control_flow.c"),
        include_str!("../../../../tests/cases/c-language/conversions.c"),
        include_str!("../../../../tests/cases/c-language/functions.c"),
        include_str!("../../../../tests/cases/c-language/initialisers.c"),
    ];
    let extremes =
        ["0", "-1", "0x7fffffffffffffff", "18446744073709551615u", "1e99", "(__int128)1<<127"];
    let class = |word: &str| {
        word.chars().next().map(|it| {
            (it.is_ascii_digit(), it.is_ascii_punctuation() && it != '_', it.is_whitespace())
        })
    };
    let (mut random, mut accepted, count) = (fastrand::Rng::with_seed(1), 0, 60 * scale);
    for round in 0..count {
        let mut words = words(seeds[round % seeds.len()]);
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..words.len());
            let others = std::iter::repeat_with(|| words[random.usize(..words.len())]);
            let other =
                others.take(200).find(|other| class(other) == class(words[at])).unwrap_or("");
            let is_number = words[at].starts_with(|it: char| it.is_ascii_digit());
            words[at] = if is_number { extremes[random.usize(..extremes.len())] } else { other };
        }
        let source = words.concat();
        let outcome = std::panic::catch_unwind(|| build(&[("a.c", &source)]));
        match outcome.unwrap_or_else(|_| panic!("the compiler failed on:\n{source}")) {
            Ok(_) => accepted += 1,
            Err(errors) => assert!(!errors.is_empty(), "no reason is given to refuse:\n{source}"),
        }
    }
    assert!((count / 20..count).contains(&accepted), "{accepted} of {count} were accepted");
}
