//! The gates against the evaluator and against Z3, and the arithmetic that programs rely on.

use std::time::{Duration, Instant};

use gillie_gil::{IntType, Type};

use super::generate::{Generator, Theme};
use super::{I32, U32, int, new_path, scaled, seeds};
use crate::gates::{Attempts, Plan, Work};
use crate::interrupts::Watch;
use crate::knowledge::Knowledge;
use crate::query::{Outcome, Query};
use crate::{Answer, Effort, Path, Term, smt};

const U8: Type = Type::Machine(IntType::unsigned(8));
const SIZE: IntType = IntType::unsigned(64);

#[test]
fn every_wire_has_the_value_of_its_term() {
    for (theme, seed) in
        seeds(700).flat_map(|seed| [(Theme::Machine, seed), (Theme::Dynamic, seed)])
    {
        let mut generator = Generator::new(seed, theme, &mut new_path());
        let constraints = (0..2).map(|_| generator.sample(Some(Type::Bool), 3).term).collect();
        let query = Query { constraints, variables: Vec::new() };
        let assignment =
            |at| generator.symbols.iter().map(|it| Term::from_value(&it.values[at])).collect();
        let assignments: Vec<_> = (0..generator.symbols[0].values.len()).map(assignment).collect();
        assert_eq!(Plan::new(&query).audit_encoding(&assignments), None, "{theme:?} seed {seed}");
    }
}

#[test]
fn gates_and_z3_give_the_same_answers() {
    let (mut satisfied, mut refuted) = (0, 0);
    for (theme, seed) in seeds(120).flat_map(|seed| [(Theme::Tiny, seed), (Theme::Machine, seed)]) {
        let mut generator = Generator::new(seed, theme, &mut new_path());
        let facts: Vec<Term> = (0..2).map(|_| generator.sample(Some(Type::Bool), 3).term).collect();
        if facts.iter().any(Term::is_concrete) {
            continue;
        }
        let (query, _) = Query::new(&facts, &Knowledge::default());
        let ours = Attempts::new(&Plan::new(&query), Watch::default()).make(Work::BRIEF);
        // Z3 does not count all its work on wide products.
        let watch =
            Watch { deadline: Some(Instant::now() + Duration::from_secs(1)), interrupts: None };
        let mut z3 = smt::Attempts::new(&query, watch).only(smt::Encoding::Vectors);
        match (ours, z3.make(smt::Work::Brief)) {
            (Outcome::Satisfied(_), Outcome::Satisfied(_)) => satisfied += 1,
            (Outcome::Unsatisfiable, Outcome::Unsatisfiable) => refuted += 1,
            (Outcome::Undecided, _) | (_, Outcome::Undecided) => {}
            different => panic!("{different:?} for {theme:?} seed {seed}: {facts:?}"),
        }
    }
    assert!(satisfied >= scaled(30) && refuted >= scaled(5), "{satisfied}, {refuted}");
}

/// Two sums of one word's nibbles are equal unless one entry of a table is changed. The sweep must
/// merge the first pair, and not the second, which differs for one input in thousands.
#[test]
fn a_sweep_merges_only_what_is_equal() {
    for seed in seeds(20) {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut path = new_path();
        let [x, y] = path.symbols(U32);
        let low = random.u32(..20);
        let index = x.bits(low, 12);
        let mut entries: Vec<_> = (0..4096).map(|at: i64| (at, at.count_ones().into())).collect();
        let counted = (0..12).fold(int(0), |sum, at| sum.add(&x.bits(low + at, 1)));
        let mixed = |count: &Term| count.bit_xor(&y).add(&x).bits(0, 32);
        path.must_prove(&mixed(&index.table(&entries)).equals(&mixed(&counted)));
        entries[random.usize(..4096)].1 += 1;
        path.must_allow(&mixed(&index.table(&entries)).equals(&mixed(&counted)).not());
    }
}

#[test]
fn a_checksum_by_table_equals_the_one_by_bits_with_no_search() {
    let shift_byte = |crc: &Term| {
        (0..8).fold(crc.clone(), |crc, _| {
            crc.shr(&int(1)).bit_xor(&crc.bits(0, 1).neg().bit_and(&int(0xedb8_8320)))
        })
    };
    let entry = |at: i64| (at, shift_byte(&int(at.into())).as_i128().expect("it is concrete"));
    let table: Vec<_> = (0..256).map(entry).collect();
    let mut path = new_path();
    let (mut slow, mut fast) = (int(0xffff_ffff), int(0xffff_ffff));
    for byte in path.symbols::<32>(U8) {
        slow = shift_byte(&slow.bit_xor(&byte));
        fast = fast.bit_xor(&byte).bits(0, 8).table(&table).bit_xor(&fast.shr(&int(8)));
    }
    let (query, _) = Query::new(&[slow.equals(&fast).not()], &Knowledge::default());
    let outcome = Attempts::new(&Plan::new(&query), Watch::default()).make(Work::BRIEF);
    assert_eq!(outcome, Outcome::Unsatisfiable);
}

#[test]
fn a_query_of_too_many_gates_is_undecided() {
    let mut path = new_path();
    let [x, y] = path.symbols(Type::Machine(SIZE));
    let round = |hash: Term, _| hash.mul(&hash.bit_xor(&y)).bit_xor(&x).wrap(SIZE);
    let (query, _) =
        Query::new(&[(0..400).fold(x.clone(), round).equals(&int(12345))], &Knowledge::default());
    let outcome = Attempts::new(&Plan::new(&query), Watch::default()).make(Work::FULL);
    assert_eq!(outcome, Outcome::Undecided);
}

#[test]
fn the_deadline_holds_inside_the_sat_solver() {
    let soon = Instant::now() + Duration::from_millis(100);
    let [x, y] = new_path().symbols(Type::Machine(SIZE));
    // Nothing factors this product of two primes before the test would be given up.
    let product = int(((1 << 61) - 1) * 1_000_000_000_000_000_003);
    let (query, _) = Query::new(&[x.mul(&y).equals(&product)], &Knowledge::default());
    let watch = Watch { deadline: Some(soon), interrupts: None };
    assert_eq!(Attempts::new(&Plan::new(&query), watch).make(Work::FULL), Outcome::Undecided);
}

#[test]
fn the_smallest_model_of_a_circuit_is_that_of_enumeration() {
    for seed in seeds(60) {
        let (mut path, mut random) = (new_path(), fastrand::Rng::with_seed(seed));
        let ints = [(); 2].map(|()| IntType { signed: random.bool(), bits: 6 });
        let [x, y] = ints.map(|int| path.symbols::<1>(Type::Machine(int))[0].clone());
        let [factor, wanted] = [random.i128(1..200), random.i128(0..16)];
        let hash = |x: &Term, y: &Term| x.mul(&int(factor)).bit_xor(&y.mul(y).add(x)).bits(2, 5);
        let values = |of: IntType| (0..64).map(move |bits| of.wrap_small(bits));
        let pairs = values(ints[0]).flat_map(|x| values(ints[1]).map(move |y| [x, y]));
        let solutions = pairs.filter(|[x, y]| hash(&int(*x), &int(*y)) == int(wanted));
        let smallest = solutions.min_by_key(|pair| pair.map(|value| (value.abs(), value < 0)));
        path.assume(&hash(&x, &y).equals(&int(wanted)));
        let model = path.smallest_model(&[x.clone(), y.clone()]);
        let found = model.map(|model| [&x, &y].map(|symbol| model.evaluate(symbol)));
        assert_eq!(found, smallest.map(|pair| pair.map(|it| int(it).to_value())), "seed {seed}");
    }
}

#[test]
fn two_ways_to_count_bits_agree_on_every_word_but_a_planted_one() {
    let mut path = new_path();
    let [x] = path.symbols(U32);
    let one_by_one = (0..32).fold(int(0), |sum, at| sum.add(&x.bits(at, 1)));
    let masks = [0x5555_5555, 0x3333_3333, 0x0f0f_0f0f, 0x00ff_00ff, 0xffff];
    let by_halves = masks.into_iter().zip(0..).fold(x.clone(), |sums, (mask, stage)| {
        sums.bit_and(&int(mask)).add(&sums.shr(&int(1 << stage)).bit_and(&int(mask)))
    });
    let planted = x.bit_xor(&x.shr(&int(7))).equals(&int(0x1234_5678)).bool_to_int();
    for (count, is_equal) in [(one_by_one.add(&planted), false), (one_by_one, true)] {
        let (query, _) = Query::new(&[count.equals(&by_halves).not()], &Knowledge::default());
        let outcome = Attempts::new(&Plan::new(&query), Watch::default()).make(Work::MODERATE);
        assert_ne!(outcome, Outcome::Undecided);
        assert_eq!(outcome == Outcome::Unsatisfiable, is_equal);
    }
}

#[test]
fn descent_reaches_exact_counts() {
    for (length, wanted) in [(8, 3), (48, 20), (64, 21), (100, 10)] {
        let mut path = new_path();
        let readings: Vec<Term> = (0..length).flat_map(|_| path.symbols::<1>(U8)).collect();
        let count = |test: &dyn Fn(&Term) -> Term| {
            readings.iter().fold(int(0), |count, reading| count.add(&test(reading).bool_to_int()))
        };
        let (low, high) = (count(&|it| it.less(&int(16))), count(&|it| int(240).less(it)));
        let peak = readings.iter().fold(int(0), |peak, it| peak.less(it).ite(it, &peak));
        let any = low.equals(&int(0)).and(&high.equals(&int(0))).not();
        // As joined paths leave them: each case is ruled out where those before it are.
        let cases = [
            high.less(&low),
            low.less(&high),
            peak.equals(&int(255)),
            low.equals(&int(wanted)).not(),
        ];
        let (mut reached, mut facts) = (any.clone(), vec![any]);
        for case in cases {
            facts.push(reached.and(&case).not());
            reached = reached.and(&case.not());
        }
        let (query, _) = Query::new(&facts, &Knowledge::default());
        assert!(matches!(crate::search::by_descent(&query), Outcome::Satisfied(_)), "{length}");
    }
}

fn expect_only_cheap_rungs(path: &Path) {
    assert_eq!(["gates", "Z3"].map(|layer| path.answered_by(layer)), [0, 0]);
}

#[test]
fn a_guard_by_division_bounds_the_product() {
    let mut path = new_path();
    let [count, each] = path.symbols(Type::Machine(SIZE));
    let (product, most) = (count.mul(&each), int(u64::MAX.into()));
    path.given([int(0).less(&each)]);
    for guard in [count.less_equal(&most.div(&each)), product.wrap(SIZE).div(&each).equals(&count)]
    {
        let (mut passed, mut refused) = (path.clone(), path.clone());
        passed.given([guard.clone()]);
        passed.must_prove(&product.fits(SIZE));
        passed.must_prove(&count.less_equal(&product.wrap(SIZE)));
        refused.given([guard.not()]);
        refused.must_prove(&product.fits(SIZE).not());
    }
    expect_only_cheap_rungs(&path);
}

#[test]
fn a_position_in_a_grid_is_inside_it_and_gives_back_its_row() {
    for sort in [I32, Type::Int] {
        let mut path = new_path();
        let [width, height, x, y] = path.symbols(sort);
        path.given([int(0).less_equal(&x), x.less(&width), int(0).less_equal(&y), y.less(&height)]);
        let position = y.mul(&width).add(&x);
        path.must_prove(&position.less(&width.mul(&height)));
        path.must_prove(&position.div(&width).equals(&y));
        path.must_prove(&position.rem(&width).equals(&x));
        path.must_prove(&y.mul(&width).rem(&width).equals(&int(0)));
        expect_only_cheap_rungs(&path);
    }
}

#[test]
fn a_size_that_is_rounded_up_is_a_multiple() {
    let mut path = new_path();
    path.set_effort(Effort::Quick);
    let [size, unit] = path.symbols(Type::Machine(SIZE));
    path.given([int(0).less(&unit), unit.less(&int(1 << 30)), size.less(&int(1 << 60))]);
    let rounded = size.add(&unit).sub(&int(1)).wrap(SIZE).div(&unit).mul(&unit).wrap(SIZE);
    path.must_prove(&rounded.rem(&unit).equals(&int(0)));
    path.must_prove(&size.less_equal(&rounded));
}

#[test]
fn lemmas_on_products_refute_nothing_that_has_a_model() {
    for seed in seeds(1500) {
        let (mut path, mut random) = (new_path(), fastrand::Rng::with_seed(seed));
        path.set_effort(Effort::Quick);
        let symbols = path.symbols::<4>(if seed % 2 == 0 { U32 } else { Type::Int });
        let model = [(); 4].map(|()| int(random.i128(-(seed as i128 % 2)..5) << random.u32(..2)));
        let mut any = |depth: u32| {
            let [a, b, c] = [(); 3].map(|()| &symbols[random.usize(..4)]);
            match random.u8(..if depth == 0 { 2 } else { 8 }) {
                0 => int(random.i128(0..6)),
                1 => a.clone(),
                2 => a.div(b),
                3 => a.mul(b).add(c).rem(b),
                4 => a.mul(b).add(c).div(b),
                5 => a.mul(b).add(c),
                _ => a.mul(b),
            }
        };
        for step in 0..9 {
            let condition = any(step / 5).less(&any(step / 7));
            let truth = condition.substitute(&mut |it| Some(model[it.id() as usize].clone()));
            let condition = condition.negated_unless(truth == Term::Bool(true));
            assert_ne!(path.check(&condition), Answer::No, "seed {seed}: {condition:?}");
            path.given([condition]);
        }
    }
}
