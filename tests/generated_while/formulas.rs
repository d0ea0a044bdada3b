//! Implications between formulas on lists, with the functions of assertions, and their own evaluator.
//!
//! A formula is made together with its meaning, so the oracle needs no parser. What `verify` proves
//! must hold of every small state.

use std::rc::Rc;

use fastrand::Rng;

const DEFINITIONS: &str = "\
pure function triangle(n : Int) variant: n { n <= 0 ? 0 : n + triangle(n - 1) }
pure function size(xs : List) variant: len xs { xs == [] ? 0 : 1 + size(tl xs) }
pure function between(a : Int, b : Int, c : Int) { a <= b && b <= c }
";

pub struct State {
    lists: [Vec<i64>; 2],
    numbers: [i64; 2],
}

/// `None` where it is undefined.
type Meaning<T> = Rc<dyn Fn(&State) -> Option<T>>;
type Made<T> = (String, Meaning<T>);

fn made<T>(text: String, meaning: impl Fn(&State) -> Option<T> + 'static) -> Made<T> {
    (text, Rc::new(meaning))
}

fn list(random: &mut Rng, depth: u32) -> Made<Vec<i64>> {
    let Some(depth) = depth.checked_sub(1).filter(|_| random.bool()) else {
        let which = random.usize(..2);
        return made(["xs", "ys"][which].into(), move |state| Some(state.lists[which].clone()));
    };
    let ((a, first), (b, second)) = (list(random, depth), list(random, 0));
    let ((i, index), (v, value)) = (number(random, 0), number(random, depth));
    match random.u8(..4) {
        0 => made(format!("({a} @ {b})"), move |it| Some([first(it)?, second(it)?].concat())),
        1 => made(format!("({v} :: {a})"), move |it| Some([vec![value(it)?], first(it)?].concat())),
        2 => made(format!("rev({a})"), move |it| Some(first(it)?.into_iter().rev().collect())),
        _ => made(format!("update({a}, {i}, {v})"), move |it| {
            let mut items = first(it)?;
            *items.get_mut(usize::try_from(index(it)?).ok()?)? = value(it)?;
            Some(items)
        }),
    }
}

fn number(random: &mut Rng, depth: u32) -> Made<i64> {
    let Some(depth) = depth.checked_sub(1) else {
        return match random.usize(..4) {
            which @ 0..2 => made(["a", "b"][which].into(), move |state| Some(state.numbers[which])),
            constant => made((constant - 2).to_string(), move |_| Some(constant as i64 - 2)),
        };
    };
    let ((a, first), (b, second), (xs, items)) =
        (number(random, depth), number(random, 0), list(random, depth));
    match random.u8(..8) {
        0 => made(format!("min({a}, {b})"), move |it| Some(first(it)?.min(second(it)?))),
        1 => made(format!("max({a}, {b})"), move |it| Some(first(it)?.max(second(it)?))),
        2 => made(format!("triangle({b})"), move |it| Some((0..=second(it)?).sum())),
        3 => made(format!("size({xs})"), move |it| Some(items(it)?.len() as i64)),
        4 => made(format!("len({xs})"), move |it| Some(items(it)?.len() as i64)),
        5 => (b, second),
        _ => made(format!("count({b}, {xs})"), move |it| {
            let wanted = second(it)?;
            Some(items(it)?.iter().filter(|item| **item == wanted).count() as i64)
        }),
    }
}

fn formula(random: &mut Rng) -> Made<bool> {
    let ((a, first), (b, second)) = (number(random, 2), number(random, 1));
    let ((xs, left), (ys, right)) = (list(random, 2), list(random, 1));
    let sorted = |mut items: Vec<i64>| {
        items.sort_unstable();
        items
    };
    let (text, meaning) = match random.u8(..7) {
        0 | 1 => made(format!("bag({xs}) == bag({ys})"), move |it| {
            Some(sorted(left(it)?) == sorted(right(it)?))
        }),
        2 => made(format!("{a} == {b}"), move |it| Some(first(it)? == second(it)?)),
        3 | 4 => made(format!("{a} <= {b}"), move |it| Some(first(it)? <= second(it)?)),
        5 => made(format!("between(0, {a}, {b})"), move |it| {
            Some((0..=second(it)?).contains(&first(it)?))
        }),
        _ => made("exists #k. 0 <= #k && #k < len(xs) && xs[#k] == a".into(), |it| {
            Some(it.lists[0].contains(&it.numbers[0]))
        }),
    };
    match random.u8(..4) {
        0 => made(format!("!({text})"), move |it| Some(!meaning(it)?)),
        _ => (text, meaning),
    }
}

fn small_states() -> impl Iterator<Item = State> {
    let lists = || {
        (0..=3).flat_map(|length| {
            (0..1 << length)
                .map(move |bits| (0..length).map(|at| bits >> at & 1).collect::<Vec<i64>>())
        })
    };
    let pairs = lists().flat_map(move |xs| lists().map(move |ys| [xs.clone(), ys]));
    pairs.flat_map(|lists| {
        (0..16).map(move |n| State { lists: lists.clone(), numbers: [n / 4 - 1, n % 4 - 1] })
    })
}

/// A function `claim` whose specification is an implication, and whether no small state refutes it.
pub fn implication(random: &mut Rng) -> (String, bool) {
    let [(first, one), (second, other), (conclusion, follows)] = [(); 3].map(|()| formula(random));
    let holds = |meaning: &Meaning<bool>, state: &State| meaning(state) == Some(true);
    let stands =
        small_states().all(|it| !holds(&one, &it) || !holds(&other, &it) || holds(&follows, &it));
    let text = format!(
        "{DEFINITIONS}{{ (xs : List) * (ys : List) * (a : Int) * (b : Int) * ({first}) * ({second}) }}\n\
         function claim(xs, ys, a, b) {{ return null }}\n{{ ({conclusion}) }}\n"
    );
    (text, stands)
}
