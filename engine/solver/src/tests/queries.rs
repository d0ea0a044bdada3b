//! The kinds of question that programs and proofs ask, and the rung that must answer each.

use std::sync::Arc;
use std::time::Instant;

use gillie_gil::{Domain, IntType, Type, Value};

use super::{I32, U32, int, new_path};
use crate::{Answer, Decision, Effort, Path, Solver, Term};

/// Runs an insertion sort on every path from this point, and counts the paths.
fn sort(mut path: Path, mut items: Vec<Term>, next: usize, at: usize) -> usize {
    if next == items.len() {
        items.windows(2).for_each(|pair| path.must_prove(&pair[0].less_equal(&pair[1])));
        return 1;
    }
    if at == 0 {
        return sort(path, items, next + 1, next + 1);
    }
    let out_of_order = items[at].less(&items[at - 1]);
    assert_eq!(path.decide(&out_of_order), Decision::Both);
    let mut in_order = path.clone();
    in_order.given([out_of_order.not()]);
    path.given([out_of_order]);
    let unmoved = sort(in_order, items.clone(), next + 1, next + 1);
    items.swap(at, at - 1);
    unmoved + sort(path, items, next, at - 1)
}

#[test]
fn order_needs_no_z3() {
    let mut path = new_path();
    let items = path.symbols::<5>(I32);
    assert_eq!(sort(path.clone(), items.to_vec(), 1, 1), 120);
    let [a, b, c, ..] = items;
    path.given([a.less_equal(&b), b.less_equal(&c), c.less_equal(&a)]);
    path.must_prove(&a.equals(&b));
    assert_eq!(path.answered_by("Z3"), 0);
}

#[test]
fn byte_classes_and_varints_need_no_z3() {
    let mut path = new_path();
    let ([c], [x]) = (path.symbols(Type::Machine(IntType::signed(8))), path.symbols(U32));
    let byte = |term: Term| term.wrap(IntType::unsigned(8));
    path.given([
        byte(c.sub(&int(97))).less(&int(26)),
        int(128).less_equal(&x),
        x.shr(&int(7)).less(&int(128)),
    ]);
    path.must_prove(&c.equals(&int(32)).not());
    path.must_prove(&c.mul(&c).rem(&int(4)).less(&int(2)));
    let [low, high] = [byte(x.bit_or(&int(128))), byte(x.shr(&int(7)))];
    assert_eq!(low.bit_and(&int(128)), int(128));
    assert_eq!(path.simplify(&high.bit_and(&int(128))), int(0));
    let decoded = low.bit_and(&int(127)).bit_or(&high.bit_and(&int(127)).shl(&int(7)));
    assert_eq!(path.simplify(&decoded), x);
    assert_eq!(path.answered_by("Z3"), 0);
}

#[test]
fn an_index_below_a_size_does_not_wrap() {
    let mut path = new_path();
    let size = IntType::unsigned(64);
    let [i, n] = path.symbols(Type::Machine(size));
    path.given([i.less(&n)]);
    assert_eq!(path.simplify(&i.add(&int(1)).wrap(size)), i.add(&int(1)));
    assert_eq!(path.simplify(&n.sub(&int(1)).wrap(size)), n.sub(&int(1)));
}

#[test]
fn equations_are_solved_for_the_newer_symbol() {
    let mut path = new_path();
    let [p, q, n, m, vs, head, rest] = path.dynamic_symbols();
    path.given([
        p.has_type(Type::Pointer),
        q.equals(&p.pointer_add(&int(1))),
        n.has_type(Type::Int),
        m.equals(&n),
    ]);
    assert_eq!(path.simplify(&q.pointer_add(&int(-1))), path.simplify(&p));
    assert_eq!(path.simplify(&m.cast(Type::Int)).as_variable(), n.as_variable());
    path.given([
        rest.has_type(Type::List),
        vs.equals(&head.cons(&rest)),
        rest.len().equals(&int(0)),
    ]);
    assert_eq!(path.simplify(&vs), Term::list(vec![head]));
    assert!(!path.assume(&p.equals(&q)));
}

#[test]
fn pointers_alias_only_where_they_may() {
    let mut path = new_path();
    let [p, q] = path.symbols(Type::Pointer);
    path.given([p.equals(&q).not()]);
    path.must_allow(&p.pointer_add(&int(1)).equals(&q));
    path.must_prove(&p.pointer_add(&int(1)).equals(&q.pointer_add(&int(1))).not());
    path.must_prove(&p.equals(&Term::Pointer(1, 0)).not());
    let newer = path.fresh(Domain::Any, 1);
    path.must_allow(&newer.equals(&Term::Pointer(1, 0)));
    path.given([newer.equals(&p)]);
    path.must_prove(&newer.equals(&Term::Pointer(1, 0)).not());
    assert_eq!(path.answered_by("Z3"), 0);
}

#[test]
fn no_list_holds_itself() {
    let mut path = new_path();
    let [v, w] = path.dynamic_symbols();
    path.given([v.equals(&Term::list(vec![w.clone()]))]);
    assert_eq!(path.check(&w.equals(&Term::list(vec![v]))), Answer::No);
}

#[test]
fn equations_between_joined_lists_need_no_z3() {
    let mut path = new_path();
    let ([front, back, rest, other], [a, b, last]) =
        (path.symbols(Type::List), path.dynamic_symbols());
    let ending = front.concat(&Term::list(vec![last]));
    path.given([a.cons(&rest).equals(&ending)]);
    path.must_allow(&ending.concat(&back).equals(&back.concat(&ending)).not());
    path.given([b.cons(&other).equals(&ending)]);
    path.must_prove(&a.equals(&b).and(&rest.equals(&other)));
    assert_eq!(path.answered_by("Z3"), 0);
}

#[test]
fn a_quotient_and_its_remainder_need_no_z3() {
    let mut path = new_path();
    let [a, b] = path.symbols(I32);
    path.given([int(0).less(&b)]);
    path.must_prove(&a.div(&b).mul(&b).has_type(I32));
    path.must_prove(&a.div(&b).mul(&b).add(&a.rem(&b)).equals(&a));
    path.must_prove(&a.rem(&b).less(&b));
    assert_eq!(path.answered_by("Z3"), 0);
}

#[test]
fn arrays_split_and_join() {
    let mut path = new_path();
    let ([vs], [i, n]) = (path.symbols(Type::List), path.symbols(I32));
    path.given([vs.all_of_type(I32), vs.len().equals(&n), i.is_index_below(&n)]);
    let next = i.add(&int(1));
    path.must_prove(&vs.nth(&i).has_type(I32));
    path.must_prove(&vs.drop(&next).all_of_type(I32));
    path.must_prove(&vs.take(&i).concat(&vs.nth(&i).cons(&vs.drop(&next))).equals(&vs));
    path.must_allow(&vs.rev().equals(&vs).not());
    path.must_allow(&vs.len().equals(&int(i32::MAX.into())).and(&vs.nth(&i).equals(&int(7))).not());
    let zero_below = |list: &Term, end: &Term| {
        Term::forall(
            0,
            &Term::bound(0).is_index_below(end).implies(&list.nth(&Term::bound(0)).equals(&int(0))),
        )
    };
    path.given([zero_below(&vs, &i)]);
    let written = vs.take(&i).concat(&int(0).cons(&vs.drop(&next)));
    path.must_prove(&zero_below(&written, &next));
    path.must_prove(&written.take(&next).equals(&Term::repeat(&int(0), &next)));
    path.must_allow(&zero_below(&vs, &next).not());
}

#[test]
fn a_sorted_array_bounds_a_search() {
    let mut path = new_path();
    let ([vs], [middle, v]) = (path.symbols(Type::List), path.symbols(I32));
    let [j, k] = [0, 1].map(Term::bound);
    let in_order = Term::all([int(0).less_equal(&j), j.less_equal(&k), k.less(&vs.len())]);
    let sorted =
        Term::forall(0, &Term::forall(1, &in_order.implies(&vs.nth(&j).less_equal(&vs.nth(&k)))));
    path.given([
        vs.all_of_type(I32),
        sorted,
        middle.is_index_below(&vs.len()),
        vs.nth(&middle).less(&v),
    ]);
    let smaller_up_to =
        |end: Term| Term::forall(0, &j.is_index_below(&end).implies(&vs.nth(&j).less(&v)));
    path.must_prove(&smaller_up_to(middle.add(&int(1))));
    path.must_allow(&smaller_up_to(vs.len()).not());
}

#[test]
fn an_ordered_set_stays_ordered() {
    let mut path = new_path();
    let ([rest, inserted, new_rest], [head, v, second]) =
        (path.symbols(Type::Set), path.symbols(I32));
    let single = |member: &Term| Term::set_of(&Term::list(vec![member.clone()]));
    let below = |n: &Term, set: &Term| {
        Term::forall(0, &Term::bound(0).member(set).implies(&n.less(&Term::bound(0))))
    };
    path.given([below(&head, &rest), head.less(&v), inserted.equals(&single(&v).union(&rest))]);
    path.given([inserted.equals(&single(&second).union(&new_rest)), below(&second, &new_rest)]);
    path.must_prove(&below(&head, &single(&second).union(&new_rest)));
    path.must_prove(&head.member(&inserted).not());
    path.must_prove(&second.less_equal(&v));
    path.must_allow(&second.less(&v));
}

#[test]
fn bit_tricks_are_exact() {
    let mut path = new_path();
    let ([x, y], [n]) = (path.symbols(U32), path.symbols(Type::Int));
    path.must_prove(&x.bit_xor(&y).add(&x.bit_and(&y).mul(&int(2))).equals(&x.add(&y)));
    path.must_allow(&x.mul(&int(2654435761)).wrap(IntType::unsigned(32)).equals(&int(12345)));
    path.given([int(1 << 100).less(&n)]);
    assert_ne!(path.check(&n.bit_or(&x).equals(&n)), Answer::No);
}

#[test]
fn small_inputs_are_tried_one_by_one() {
    let mut path = new_path();
    let [x, y] = path.symbols(U32).map(|input| input.rem(&int(40)).add(&int(1)));
    let remainder = y.rem(&x.rem(&y).add(&int(1)));
    path.must_prove(&remainder.mul(&remainder).bit_xor(&x).less(&int(2048)));
    path.must_prove(&x.mul(&y).equals(&int(41 * 2)).not());
    path.must_allow(&x.mul(&y).equals(&int(17 * 23)));
    assert_eq!(path.answered_by("Z3"), 0);
}

#[test]
fn hard_products_are_undecided_with_no_deadline() {
    let mut path = new_path();
    let [x, y, z] = path.symbols(Type::Int);
    let cube = |n: &Term| n.mul(n).mul(n);
    path.given([&x, &y, &z].map(|n| int(0).less(n)));
    assert_eq!(path.check(&cube(&x).add(&cube(&y)).equals(&cube(&z))), Answer::Undecided);
    path.must_prove(&x.div(&y).mul(&y).less_equal(&x));
}

#[test]
fn a_full_effort_settles_what_a_quick_one_left() {
    let mut path = new_path();
    let [x, y] = path.symbols(Type::Machine(IntType::unsigned(9)));
    path.set_effort(Effort::Quick);
    let apart = x.bit_and(&y.bit_not()).mul(&y.bit_and(&x.bit_not()));
    path.given([x.bit_or(&y).mul(&x.bit_and(&y)).add(&apart).equals(&x.mul(&y)).not()]);
    assert_eq!(path.check(&Term::Bool(true)), Answer::Undecided);
    assert_eq!(path.answered_by("Z3"), 0);
    path.set_effort(Effort::Full);
    assert_eq!(path.check(&Term::Bool(true)), Answer::No);
}

#[test]
fn a_renamed_slice_comes_from_the_cache() {
    let mut path = new_path();
    for _ in 0..3 {
        let [x, y] = path.symbols(U32);
        path.must_prove(&x.bit_and(&y).less_equal(&x.bit_or(&y)));
    }
    assert_eq!([path.answered_by("gates"), path.answered_by("cache")], [1, 2]);
}

#[test]
fn a_yes_accounts_for_facts_that_were_never_checked() {
    let mut path = new_path();
    let [a, b, c, other] = path.symbols(I32);
    path.given([a.less(&b), b.less(&c), c.less(&a)]);
    assert_eq!(path.check(&other.equals(&int(0))), Answer::No);
    assert_eq!(path.decide(&other.equals(&int(0))), Decision::Impossible);
}

#[test]
fn past_the_deadline_hard_questions_are_undecided_but_assumed_ones_are_not() {
    let mut path = Path::new(Arc::new(Solver::default()), Some(Instant::now()));
    let [x, y] = path.symbols(U32);
    let hard = x.bit_or(&y).less(&x.bit_and(&y));
    assert_eq!(path.decide(&hard), Decision::Both);
    assert_eq!(path.undecided(), 1);
    path.given([hard.clone()]);
    assert_eq!(path.decide(&hard), Decision::True);
    assert!(path.smallest_model(&[x]).is_none());
}

#[test]
fn the_smallest_model_is_nearest_zero_in_order() {
    let mut path = new_path();
    let ([x, y], [v, w, p]) = (path.symbols(I32), path.dynamic_symbols());
    path.given([
        x.add(&y).fits(IntType::signed(32)).not(),
        v.equals(&Term::Null).not(),
        p.has_type(Type::Pointer),
    ]);
    path.given([w.has_type(Type::List), w.rev().equals(&w).not()]);
    let terms = [x, y, v, w, p];
    let model = path.smallest_model(&terms).expect("the path is possible");
    let list = Value::List(vec![Value::Null, Value::int(0)]);
    let expected =
        [Value::int(1), Value::int(i32::MAX), Value::int(0), list, Value::bare_address(0)];
    assert_eq!(terms.map(|term| model.evaluate(&term)), expected.map(Some));
}
