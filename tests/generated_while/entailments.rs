//! Random entailments between small assertions, as functions that do nothing. Their variables have
//! no declared types, so many terms may be ill-typed, and their pointers may alias in any way.

use fastrand::Rng;

const PREDICATES: &str = "predicate list(x; vs) {
(x == null) * (vs == []);
(x -> #v, #next) * list(#next; #rest) * (vs == #v :: #rest)
}
predicate segment(x, y; vs) {
(x == y) * (vs == []);
(x -> #v, #next) * segment(#next, y; #rest) * (vs == #v :: #rest)
}
predicate perhaps(x) {
emp;
(x -> #v)
}";

/// Each rule replaces its capital letter by one of its choices; `|` would clash with `||`.
const GRAMMAR: [(char, &str); 6] = [
    (
        'F',
        "I < I ~ I <= I ~ I == I ~ I != I ~ L == L ~ L != L ~ V == V ~ V != V ~ !(F) ~ (F || F) ~ (F && F) ~ a ~ a != b",
    ),
    (
        'I',
        "a ~ b ~ a ~ b ~ 0 ~ 1 ~ 2 ~ (I + I) ~ (I - I) ~ (2 * I) ~ (I / 2) ~ (I % 2) ~ (2 / I) ~ len(L) ~ hd(L) ~ (F ? I : I)",
    ),
    ('L', "xs ~ ys ~ xs ~ ys ~ [] ~ [V] ~ (V :: L) ~ (L @ L) ~ rev(L) ~ tl(L)"),
    ('V', "a ~ b ~ null ~ xs ~ I ~ P ~ true"),
    ('P', "x ~ y ~ x ~ y ~ z ~ x + 1 ~ y - 1 ~ x + a"),
    (
        'H',
        "(P -> V) ~ (P -> a, N) ~ (x -b> b, N) ~ (y -b> a) ~ list(N; W) ~ segment(P, N; W) ~ perhaps(P) ~ freed(P) ~ (P == N) ~ (P != N)",
    ),
];

fn expand(template: &str, depth: u8, random: &mut Rng) -> String {
    let mut expand_letter =
        |letter: char| match (letter, GRAMMAR.iter().find(|(name, _)| *name == letter)) {
            ('N', _) => ["x", "y", "z", "null"][random.usize(..4)].into(),
            ('W', _) => ["xs", "ys", "[]", "[a]", "a :: xs", "xs @ ys"][random.usize(..6)].into(),
            (_, Some((_, choices))) => {
                let ends = |choice: &&str| {
                    depth > 0 || letter == 'H' || !choice.contains(char::is_uppercase)
                };
                let choices: Vec<&str> = choices.split(" ~ ").filter(ends).collect();
                expand(choices[random.usize(..choices.len())], depth.saturating_sub(1), random)
            }
            _ => letter.to_string(),
        };
    template.chars().map(&mut expand_letter).collect()
}

pub fn entailment(random: &mut Rng) -> String {
    let is_spatial = random.bool();
    let (part, depth) = if is_spatial { ("H", 2) } else { ("(F)", random.u8(2..4)) };
    let mut before: Vec<String> =
        (0..random.u8(1..4)).map(|_| expand(part, depth, random)).collect();
    if !is_spatial {
        before.extend(
            ["(a : Int)", "(b : Int)", "(xs : List)", "(ys : List)"]
                .map(String::from)
                .into_iter()
                .filter(|_| random.bool()),
        );
    }
    // Keeping some of the hypothesis makes the claim true often enough.
    let mut after: Vec<String> =
        before.iter().filter(|_| is_spatial && random.bool()).cloned().collect();
    after.push(match random.u8(..3) {
        0 => expand(part, depth, random),
        _ if is_spatial => expand(
            ["(P != N)", "(P != P)", "perhaps(P)", "list(x; #vs)", "segment(x, N; #vs)"]
                [random.usize(..5)],
            1,
            random,
        ),
        _ => expand("(F || F)", 2, random),
    });
    let (before, after) = (before.join(" * "), after.join(" * "));
    format!(
        "{PREDICATES}\n{{ {before} }}\nfunction claim(x, y, z, a, b, xs, ys) {{ return null }}\n{{ {after} }}"
    )
}
