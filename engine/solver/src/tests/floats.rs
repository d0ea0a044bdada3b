//! Floats against the hardware, against GIL's software floats, and as gates.

use std::hint::black_box;
use std::sync::Arc;

use fastrand::Rng;
use gillie_gil::{
    Binary, FloatBinary, FloatType, FloatUnary, IntType, MathFunction, Type, Unary, Value, evaluate,
};

use super::{I32, int, new_path, seeds};
use crate::gates::Plan;
use crate::knowledge::Knowledge;
use crate::numbers::Format;
use crate::query::Query;
use crate::{Answer, Effort, Path, Solver, Term, Variable};

use FloatBinary::{Add, Divide, Equal, Less, LessEqual, Multiply, Subtract};
use FloatType::{F32, F64};

const ARITHMETIC: [FloatBinary; 4] = [Add, Subtract, Multiply, Divide];
const COMPARISONS: [FloatBinary; 3] = [Equal, Less, LessEqual];

fn unary_operators(format: FloatType) -> Vec<FloatUnary> {
    use MathFunction::{Ceil, Floor, Rint, Round, Sqrt, Trunc};
    let ints = [1, 8, 32, 64].map(|bits| [IntType::signed(bits), IntType::unsigned(bits)]);
    let functions = [Sqrt, Floor, Ceil, Trunc, Round, Rint].map(FloatUnary::Math);
    let other = if format == F32 { F64 } else { F32 };
    [FloatUnary::Negate(format), FloatUnary::Convert(format, other)]
        .into_iter()
        .chain(ints.into_iter().flatten().map(|int| FloatUnary::ToInt(format, int)))
        .chain(functions.into_iter().filter(|_| format == F64))
        .collect()
}

/// A pattern near an edge of the format, or near another float, where results tie or cancel.
fn pattern(random: &mut Rng, format: FloatType, near: i128) -> i128 {
    let format = Format::of(format).expect("it is modelled");
    let (digits, bias) = (format.fraction_bits(), format.bias());
    let exponent = match random.u8(..8) {
        0 => random.i128(0..3),
        1 => 2 * bias + random.i128(-1..2),
        2 | 3 => bias + random.i128(-3..66),
        4 => (near >> digits) + random.i128(-2..3),
        5 => (near >> digits) + random.i128(-60..60),
        6 => bias + [-150, -127, -64, 64, 128][random.usize(..5)] + random.i128(-3..25),
        _ => random.i128(0..=2 * bias),
    };
    let (all, cut) = ((1 << digits) - 1, random.usize(..=digits));
    let fraction = match random.u8(..7) {
        0 => 0,
        1 => all >> cut << random.usize(..=cut),
        2 => near + random.i128(-1..2),
        3 => random.i128(0..=all) >> cut << cut,
        4 => 1 << cut,
        _ => random.i128(0..=all),
    };
    (i128::from(random.bool()) * format.sign())
        | (exponent & (2 * bias + 1)) << digits
        | fraction & all
}

fn pairs(seed: u64, format: FloatType, count: usize) -> Vec<Vec<Term>> {
    let random = &mut Rng::with_seed(seed);
    let mut pair = || {
        let first = pattern(random, format, 0);
        vec![int(first), int(pattern(random, format, first))]
    };
    (0..count).map(|_| pair()).collect()
}

fn value(term: &Term) -> Value {
    term.to_value().expect("it is concrete")
}

fn at(term: &Term, values: &[Term]) -> Term {
    term.substitute(&mut |symbol: Variable| values.get(symbol.id() as usize).cloned())
}

fn apply(operator: FloatBinary, format: FloatType, a: &Term, b: &Term) -> Term {
    a.float_binary(operator, format, b).expect("it is modelled")
}

fn convert(operator: FloatUnary, operand: &Term) -> Term {
    operand.float_unary(operator).expect("it is modelled")
}

fn double(value: f64) -> Term {
    int(value.to_bits().into())
}

/// GIL's result, or 0 where it faults.
fn in_software(operator: FloatUnary, operand: &Term) -> Term {
    evaluate::unary(Unary::Float(operator), &value(operand))
        .map_or(int(0), |it| Term::from_value(&it))
}

#[track_caller]
fn expect_right_gates(term: &Term, assignments: &[Vec<Term>]) {
    // An operand of an exclusive or is read in full, and no bound reaches it.
    let other = Variable::new(2, gillie_gil::Domain::Of(Type::Machine(IntType::signed(100))), 0);
    let whole = if term.sort() == Some(Type::Bool) { term.bool_to_int() } else { term.clone() };
    let constraints = vec![whole.bit_xor(&other.term()).less(&int(7))];
    let query = Query { constraints, variables: Vec::new() };
    let plan = Plan::new(&query);
    let assignments: Vec<_> = assignments.iter().map(|it| [&it[..], &[int(0)]].concat()).collect();
    assert!(plan.shape.is_finite);
    assert_eq!(plan.audit_encoding(&assignments), None);
}

#[test]
fn arithmetic_is_that_of_the_hardware_and_of_gil() {
    macro_rules! natively {
        ($float:ty, $operator:expr, $pair:expr) => {{
            let [a, b] = [0, 1].map(|at| $pair[at].as_i128().expect("a pattern") as _);
            let (a, b) = black_box((<$float>::from_bits(a), <$float>::from_bits(b)));
            let number = |result: $float| (!result.is_nan()).then(|| int(result.to_bits().into()));
            match $operator {
                Add => number(a + b),
                Subtract => number(a - b),
                Multiply => number(a * b),
                Divide => number(a / b),
                Less => Some(Term::Bool(a < b)),
                LessEqual => Some(Term::Bool(a <= b)),
                _ => Some(Term::Bool(a == b)),
            }
        }};
    }
    for (format, seed) in seeds(1).flat_map(|seed| [(F32, seed), (F64, seed)]) {
        let ([x, y], pairs) = (new_path().symbols(Type::Float(format)), pairs(seed, format, 3000));
        for operator in ARITHMETIC.into_iter().chain(COMPARISONS) {
            let term = apply(operator, format, &x, &y);
            expect_right_gates(&term, &pairs);
            for pair in &pairs {
                let (found, place) = (at(&term, pair), (operator, format, pair));
                let gil = Binary::Float(operator, format);
                let in_gil = evaluate::binary(gil, &value(&pair[0]), &value(&pair[1]));
                assert_eq!(Ok(value(&found)), in_gil, "{place:x?}");
                let native = match format {
                    F32 => natively!(f32, operator, pair),
                    _ => natively!(f64, operator, pair),
                };
                assert!(native.is_none_or(|native| native == found), "{place:x?}");
            }
        }
    }
}

#[test]
fn conversions_roots_and_roundings_are_those_of_gil() {
    for (format, seed) in seeds(1).flat_map(|seed| [(F32, seed), (F64, seed)]) {
        let ([x], pairs) = (new_path().symbols(Type::Float(format)), pairs(seed, format, 3000));
        let widened = convert(FloatUnary::Convert(format, F64), &x);
        let root = convert(FloatUnary::Math(MathFunction::Sqrt), &widened);
        expect_right_gates(&convert(FloatUnary::Convert(F64, format), &root), &pairs);
        for operator in unary_operators(format) {
            let term = convert(operator, &x);
            expect_right_gates(&term, &pairs);
            for pair in &pairs {
                assert_eq!(
                    at(&term, pair),
                    in_software(operator, &pair[0]),
                    "{operator:?} {pair:x?}"
                );
                if let FloatUnary::ToInt(_, int) = operator {
                    let fits = evaluate::unary(Unary::Float(operator), &value(&pair[0])).is_ok();
                    assert_eq!(
                        pair[0].float_fits(format, int),
                        Some(Term::Bool(fits)),
                        "{pair:x?}"
                    );
                }
            }
        }
        let random = &mut Rng::with_seed(seed);
        for bits in [1, 8, 25, 32, 54, 64, 100] {
            let source = IntType { signed: random.bool(), bits };
            let mut any = || random.i128(..) >> random.u32(..128) << random.u32(..u32::from(bits));
            let values: Vec<_> = (0..500).map(|_| vec![int(source.wrap_small(any())); 2]).collect();
            let [n] = new_path().symbols(Type::Machine(source));
            let term = convert(FloatUnary::FromInt(format), &n);
            expect_right_gates(&term, &values);
            for pair in &values {
                assert_eq!(at(&term, pair), in_software(FloatUnary::FromInt(format), &pair[0]));
            }
        }
    }
}

/// A term, and its value for each assignment by GIL's evaluator.
type Sample = (Term, Vec<Term>);

struct Generator {
    random: Rng,
    /// Two singles and two doubles.
    symbols: Vec<Sample>,
}

impl Generator {
    const ASSIGNMENTS: usize = 40;

    fn new(seed: u64, path: &mut Path) -> Generator {
        let mut random = Rng::with_seed(seed);
        let symbols = [F32, F32, F64, F64].map(|format| {
            let values = (0..Self::ASSIGNMENTS).map(|_| int(pattern(&mut random, format, 0)));
            (path.symbols::<1>(Type::Float(format))[0].clone(), values.collect())
        });
        Generator { random, symbols: symbols.into() }
    }

    fn unary(operator: FloatUnary, (term, values): Sample) -> Sample {
        (convert(operator, &term), values.iter().map(|it| in_software(operator, it)).collect())
    }

    fn binary(&mut self, operators: &[FloatBinary], format: FloatType, depth: u32) -> Sample {
        let (operator, a) =
            (operators[self.random.usize(..operators.len())], self.float(format, depth));
        let b = if self.random.u8(..8) == 0 { a.clone() } else { self.float(format, depth) };
        let values = a.1.iter().zip(&b.1).map(|(a, b)| {
            let result = evaluate::binary(Binary::Float(operator, format), &value(a), &value(b));
            Term::from_value(&result.expect("they are floats"))
        });
        (apply(operator, format, &a.0, &b.0), values.collect())
    }

    fn float(&mut self, format: FloatType, depth: u32) -> Sample {
        let (other, below) = (if format == F32 { F64 } else { F32 }, depth.saturating_sub(1));
        match self.random.u8(..if depth == 0 { 3 } else { 10 }) {
            0 => {
                let constant = int(pattern(&mut self.random, format, 0));
                (constant.clone(), vec![constant; Self::ASSIGNMENTS])
            }
            1 | 2 => self.symbols[2 * usize::from(format == F64) + self.random.usize(..2)].clone(),
            3 | 4 => Self::unary(FloatUnary::Convert(other, format), self.float(other, below)),
            5 | 6 => {
                let operators = unary_operators(format);
                let operator = operators[self.random.usize(..operators.len())];
                let result = Self::unary(operator, self.float(format, below));
                match operator {
                    FloatUnary::ToInt(..) => Self::unary(FloatUnary::FromInt(format), result),
                    FloatUnary::Convert(..) => {
                        Self::unary(FloatUnary::Convert(other, format), result)
                    }
                    _ => result,
                }
            }
            _ => self.binary(&ARITHMETIC, format, below),
        }
    }

    fn condition(&mut self, depth: u32) -> Sample {
        let format = if self.random.bool() { F32 } else { F64 };
        self.binary(&COMPARISONS, format, depth)
    }

    fn assignment(&self, at: usize) -> Vec<Term> {
        self.symbols.iter().map(|(_, values)| values[at].clone()).collect()
    }
}

#[test]
fn rewriting_keeps_the_values_of_floats() {
    for seed in seeds(1500) {
        let mut generator = Generator::new(seed, &mut new_path());
        let depth = 1 + seed as u32 % 3;
        for (term, values) in [generator.condition(depth), generator.float(F32, depth)] {
            for (index, wanted) in values.iter().enumerate() {
                assert_eq!(
                    at(&term, &generator.assignment(index)),
                    *wanted,
                    "seed {seed}: {term:?}"
                );
            }
            term.to_expr(&mut |_| None);
        }
    }
}

#[test]
fn bounds_and_lemmas_refute_nothing_that_has_a_model() {
    let solver = Arc::new(Solver::default());
    for seed in seeds(400) {
        let mut path = Path::new(solver.clone(), None);
        path.set_effort(Effort::Quick);
        let mut generator = Generator::new(seed, &mut path);
        let model = generator.assignment(0);
        // Bounds on the symbols give the lemmas their premises.
        for ((symbol, _), own) in generator.symbols.iter().zip(&model) {
            let slack = int(1 << generator.random.u32(..60));
            path.given([own.sub(&slack).less(symbol), symbol.less(&own.add(&slack))]);
        }
        for step in 0..6 {
            let (condition, truths) = generator.condition(step / 2);
            let condition = condition.negated_unless(truths[0] == Term::Bool(true));
            assert_ne!(path.check(&condition), Answer::No, "seed {seed}: {condition:?}");
            path.given([condition]);
        }
        let (query, _) = Query::new(&path.facts(), &Knowledge::default());
        assert_eq!(Plan::new(&query).audit_encoding(&[model]), None, "seed {seed}");
    }
}

#[test]
fn order_and_ranges_need_no_gates() {
    let mut path = new_path();
    let ([a, b, t], [count]) = (path.symbols(Type::Float(F64)), path.symbols(I32));
    let on = |operator, a: &Term, b: &Term| apply(operator, F64, a, b);
    let rising = [&double(-1e3), &a, &b, &double(1e3)];
    path.given(rising.windows(2).map(|two| on(LessEqual, two[0], two[1])));
    path.given([on(LessEqual, &double(0.0), &t), on(LessEqual, &t, &double(1.0))]);
    let between = on(Add, &a, &on(Multiply, &t, &on(Subtract, &b, &a)));
    path.must_prove(&on(LessEqual, &a, &between));
    path.must_allow(&on(Less, &b, &between));
    path.must_prove(&between.float_fits(F64, IntType::signed(16)).expect("it is modelled"));
    path.must_prove(&on(LessEqual, &on(Add, &a, &t), &on(Add, &b, &t)));
    let degrees = on(Multiply, &convert(FloatUnary::FromInt(F64), &count), &double(1.8));
    assert_eq!(on(Less, &double(212.0), &on(Add, &degrees, &double(32.0))), int(100).less(&count));
    assert_eq!(["gates", "Z3"].map(|layer| path.answered_by(layer)), [0, 0]);
}

#[test]
fn gates_decide_what_depends_on_rounding() {
    let mut path = new_path();
    let [a, b] = path.symbols(Type::Float(F32));
    let on = |operator, a: &Term, b: &Term| apply(operator, F32, a, b);
    let single = |value: f32| int(value.to_bits().into());
    path.given([on(Less, &single(1.0), &a), on(Less, &a, &b), on(Less, &b, &single(2.0))]);
    // A difference of floats within a factor of two is exact.
    path.must_prove(&on(Equal, &on(Add, &a, &on(Subtract, &b, &a)), &b));
    path.must_allow(&on(Equal, &on(Subtract, &on(Add, &a, &b), &b), &a).not());
    assert_eq!(path.answered_by("Z3"), 0);
}

#[test]
fn a_model_has_plain_floats() {
    let mut path = new_path();
    let [large, odd, negative] = path.symbols(Type::Float(F64));
    path.given([
        apply(Less, F64, &double(1000.5), &large),
        apply(Equal, F64, &odd, &odd).not(),
        apply(Less, F64, &negative, &double(0.0)),
    ]);
    let symbols = [large, odd, negative];
    let model = path.smallest_model(&symbols).expect("the path is possible");
    let wanted = [1024.0, f64::NAN, -1.0].map(|float| Some(value(&double(float))));
    assert_eq!(symbols.map(|symbol| model.evaluate(&symbol)), wanted);
}
