//! Terms and paths of sizes that a naive walk would not survive.

use gillie_gil::{IntType, Type};

use super::{I32, U32, int, new_path};
use crate::{Decision, Term};

/// Each round mentions the one before twice.
fn mixed(seed: &Term, rounds: u32) -> Term {
    (0..rounds).fold(seed.clone(), |hash, _| {
        hash.bit_xor(&hash.shr(&int(3))).mul(&int(5)).add(&int(1)).wrap(IntType::unsigned(32))
    })
}

#[test]
fn a_deep_shared_term_is_walked_once() {
    let mut path = new_path();
    let [x] = path.symbols(U32);
    let deep = mixed(&x, 30_000);
    assert!(deep == mixed(&x, 30_000));
    assert_eq!(deep.variables().count(), 1);
    assert!(deep.to_expr(&mut |_| None).to_string().len() < 10_000);
    path.given([x.equals(&int(7))]);
    assert_eq!(path.simplify(&deep), mixed(&int(7), 30_000));
}

#[test]
fn a_long_sum_and_a_long_conjunction_grow_in_step() {
    let mut path = new_path();
    let (mut sum, mut all) = (int(0), Term::Bool(true));
    for _ in 0..20_000 {
        let [x] = path.symbols(I32);
        (sum, all) = (sum.add(&x), all.and(&int(0).less(&x)));
    }
    assert_eq!(sum.substitute(&mut |_| Some(int(2))), int(40_000));
    path.given([all]);
    path.must_allow(&int(0).less(&sum));
}

#[test]
fn a_long_chain_of_branches_stays_local() {
    let mut path = new_path();
    let mut chain = path.symbols::<2>(Type::Int).to_vec();
    path.given([chain[0].less(&chain[1])]);
    for round in 0..3_000 {
        let [next] = path.symbols(Type::Int);
        let rising = chain[round + 1].less(&next);
        assert_eq!(path.decide(&rising), Decision::Both);
        path.given([rising]);
        if round % 100 == 0 {
            path.must_prove(&chain[round].less(&next));
        }
        chain.push(next);
    }
    assert_eq!(["cache", "case splits", "Z3"].map(|layer| path.answered_by(layer)), [0; 3]);
}

#[test]
fn repeated_squaring_is_not_evaluated() {
    let [x] = new_path().symbols(Type::Int);
    let power = (0..200).fold(x, |power, _| power.mul(&power));
    assert_eq!(power.substitute(&mut |_| Some(int(2))).to_value(), None);
    assert_eq!(power.substitute(&mut |_| Some(int(-1))), int(1));
}

#[test]
fn an_interrupt_leaves_a_hard_query_undecided_only_while_it_lasts() {
    let solver = std::sync::Arc::new(crate::Solver::default());
    let ask = || {
        let mut path = crate::Path::new(solver.clone(), None);
        let [x, y] = path.symbols(U32);
        path.check(&x.bit_xor(&y).equals(&x.bit_or(&y).sub(&x.bit_and(&y))).not())
    };
    let raised = std::sync::Arc::new(true.into());
    assert_eq!(solver.until(&raised, ask), crate::Answer::Undecided);
    assert_eq!(ask(), crate::Answer::No);
}
