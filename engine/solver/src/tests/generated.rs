//! Random terms and paths against the reference, and the encodings against each other.

use std::sync::Arc;
use std::time::{Duration, Instant};

use gillie_gil::{Type, Value};
use num_bigint::{BigInt, Sign};

use super::generate::{Generator, Theme};
use super::reference::{integer, truth};
use super::{new_path, scaled, seeds};
use crate::interrupts::Watch;
use crate::knowledge::Knowledge;
use crate::query::{Outcome, Query};
use crate::smt::{self, Encoding};
use crate::{Answer, Decision, Effort, Path, Solver, Term, gates};

#[test]
fn simplification_keeps_values_and_bounds_hold() {
    for (theme, count) in
        [(Theme::Tiny, 150), (Theme::Machine, 2500), (Theme::Linear, 300), (Theme::Dynamic, 2500)]
    {
        for seed in seeds(count) {
            let mut generator = Generator::new(seed, theme, &mut new_path());
            for sort in [Type::Int, Type::Int, Type::Bool, Type::Bool] {
                let sample = generator.sample(Some(sort), 1 + seed as u32 % 4);
                let (term, (least, greatest)) = (&sample.term, sample.term.range());
                let (modulus, remainder) = term.congruence();
                for (assignment, value) in sample.values.iter().enumerate() {
                    let place =
                        || format!("{theme:?} seed {seed}, assignment {assignment}: {term:?}");
                    assert_eq!(
                        generator.evaluate(term, assignment),
                        Term::from_value(value),
                        "{}",
                        place()
                    );
                    let Value::Int(value) = value else { continue };
                    assert!(least.is_none_or(|least| BigInt::from(least) <= *value), "{}", place());
                    assert!(
                        greatest.is_none_or(|most| *value <= BigInt::from(most)),
                        "{}",
                        place()
                    );
                    assert_eq!(value & BigInt::from(term.possible_ones()), *value, "{}", place());
                    assert_eq!((value - remainder) % modulus, 0.into(), "{}", place());
                }
                term.to_expr(&mut |_| None);
            }
        }
    }
}

/// Follows one random path, and compares each answer with the assignments that are still on it.
/// Gives the number of undecided answers.
fn walk(seed: u64, theme: Theme, solver: &Arc<Solver>, effort: Effort) -> u64 {
    // A long run meets formulas over 128 bits on which Z3 spends minutes.
    let deadline =
        (theme == Theme::Machine && scaled(1) > 1).then(|| Instant::now() + Duration::from_secs(2));
    let mut path = Path::new(solver.clone(), deadline);
    path.set_effort(effort);
    let mut generator = Generator::new(seed, theme, &mut path);
    let mut alive: Vec<usize> = (0..generator.symbols[0].values.len()).collect();
    for step in 0..7 {
        let mut condition = generator.sample(Some(Type::Bool), 1 + (seed as u32 + step) % 3);
        if !truth(&condition.values[alive[generator.random.usize(..alive.len())]]) {
            condition = condition.not();
        }
        let place = format!("{theme:?} seed {seed}: {:?} after {:?}", condition.term, path.facts());
        let before = alive.len();
        let (simpler, range_of) =
            (path.simplify(&condition.term), generator.sample(Some(Type::Int), 2));
        let (least, greatest) = path.range(&range_of.term);
        for &at in &alive {
            assert_eq!(
                generator.evaluate(&simpler, at).to_value().as_ref(),
                Some(&condition.values[at]),
                "{place}"
            );
            let value = integer(&range_of.values[at]);
            assert!(least.is_none_or(|least| BigInt::from(least) <= value), "{place}");
            assert!(greatest.is_none_or(|most| value <= BigInt::from(most)), "{place}");
        }
        alive.retain(|at| truth(&condition.values[*at]));
        if generator.random.u8(..4) > 0 {
            match path.decide(&condition.term) {
                Decision::True => assert_eq!(alive.len(), before, "{place}"),
                Decision::Both if theme == Theme::Tiny && path.undecided() == 0 => {
                    assert!(alive.len() < before, "{place}")
                }
                Decision::Both => {}
                wrong => panic!("{wrong:?} for {place}"),
            }
        }
        assert!(path.assume(&condition.term), "{place}");
        assert_eq!(path.decide(&condition.term), Decision::True, "{place}");
        assert_eq!(solver.disagreements(), Vec::<String>::new(), "{place}");
    }
    assert_ne!(path.check(&Term::Bool(true)), Answer::No, "{theme:?} seed {seed}");
    path.set_effort(Effort::Full);
    if theme == Theme::Tiny {
        expect_smallest_model(&mut path, &generator, &alive);
    }
    path.undecided()
}

fn expect_smallest_model(path: &mut Path, generator: &Generator, alive: &[usize]) {
    let symbols: Vec<Term> = generator.symbols.iter().map(|symbol| symbol.term.clone()).collect();
    let values = |at: usize| generator.symbols.iter().map(move |symbol| symbol.values[at].clone());
    let distance =
        |value: Value| (integer(&value).magnitude().clone(), integer(&value).sign() == Sign::Minus);
    let smallest = alive
        .iter()
        .min_by_key(|at| values(**at).map(distance).collect::<Vec<_>>())
        .expect("one is alive");
    let model = path.smallest_model(&symbols);
    let found: Option<Vec<Value>> =
        model.and_then(|model| symbols.iter().map(|symbol| model.evaluate(symbol)).collect());
    match found {
        Some(found) if path.solver.checks.is_some() => {
            assert_eq!(found, values(*smallest).collect::<Vec<_>>())
        }
        Some(found) => assert!(alive.iter().any(|at| values(*at).eq(found.iter().cloned()))),
        None => assert!(path.undecided() > 0),
    }
}

fn walk_checked(theme: Theme, count: u64, most_undecided_percent: u64) {
    let solver = Arc::new(Solver::checking());
    let undecided = seeds(count).filter(|seed| walk(*seed, theme, &solver, Effort::Full) > 0);
    let undecided: Vec<u64> = undecided.collect();
    assert_eq!(solver.disagreements(), Vec::<String>::new());
    assert!(
        undecided.len() as u64 * 100 <= most_undecided_percent * scaled(count),
        "undecided: {undecided:?}"
    );
}

#[test]
fn answers_on_tiny_integers_are_those_of_enumeration() {
    walk_checked(Theme::Tiny, 80, 0);
}

#[test]
fn answers_on_machine_integers_are_confirmed() {
    walk_checked(Theme::Machine, 25, 8);
}

#[test]
fn answers_on_linear_arithmetic_are_confirmed() {
    walk_checked(Theme::Linear, 60, 0);
}

#[test]
fn answers_on_dynamic_values_are_confirmed() {
    walk_checked(Theme::Dynamic, 60, 12);
}

#[test]
fn a_quick_effort_is_never_wrong() {
    let solver = Arc::new(Solver::checking());
    for theme in [Theme::Tiny, Theme::Linear, Theme::Dynamic] {
        seeds(25).for_each(|seed| _ = walk(seed, theme, &solver, Effort::Quick));
    }
    assert_eq!(solver.disagreements(), Vec::<String>::new());
}

#[test]
fn a_flaky_solver_is_never_wrong() {
    let undecided: u64 = seeds(60)
        .map(|seed| walk(seed, Theme::Tiny, &Arc::new(Solver::flaky(seed, 30)), Effort::Full))
        .sum();
    assert!(undecided > 0);
}

#[test]
fn each_encoding_gives_the_value_of_the_reference() {
    let mut decided = 0;
    let cases = [(Theme::Tiny, 60), (Theme::Machine, 60), (Theme::Dynamic, 120)];
    for (theme, seed) in
        cases.into_iter().flat_map(|(theme, count)| seeds(count).map(move |seed| (theme, seed)))
    {
        let mut generator = Generator::new(seed, theme, &mut new_path());
        let sample = generator.sample(Some(if seed % 2 == 0 { Type::Int } else { Type::Bool }), 3);
        let at = generator.random.usize(..sample.values.len());
        let is_right = |sample: &super::generate::Sample| {
            sample.term.equals(&Term::from_value(&sample.values[at]))
        };
        for right in [true, false] {
            let facts: Vec<Term> = generator
                .symbols
                .iter()
                .map(is_right)
                .chain([is_right(&sample).negated_unless(right)])
                .collect();
            let (query, _) = Query::new(&facts, &Knowledge::default());
            let z3 = |encoding| {
                smt::Attempts::new(&query, Watch::default()).only(encoding).make(smt::Work::Brief)
            };
            let plan = gates::Plan::new(&query);
            for (encoding, outcome) in [
                ("integers", z3(Encoding::Integers)),
                ("vectors", z3(Encoding::Vectors)),
                ("trial", crate::search::by_trial(&query, 10_000)),
                ("gates", gates::Attempts::new(&plan, Watch::default()).make(gates::Work::BRIEF)),
            ] {
                assert!(
                    outcome != Outcome::Undecided || encoding != "gates" || !plan.shape.is_finite,
                    "{theme:?} seed {seed}: {facts:?}"
                );
                if outcome != Outcome::Undecided {
                    assert_eq!(
                        outcome != Outcome::Unsatisfiable,
                        right,
                        "{encoding:?}, {theme:?} seed {seed}: {facts:?}"
                    );
                    decided += 1;
                }
            }
        }
    }
    assert!(decided >= scaled(800), "only {decided} were decided");
}
