//! Simplifications that the rest of gillie relies on.

use gillie_gil::{IntType, Type};

use super::{I32, U32, int, new_path};
use crate::Term;

#[test]
fn a_term_is_two_words() {
    assert_eq!(size_of::<Term>(), 16);
}

#[test]
fn bytes_go_back_together() {
    for signed in [false, true] {
        let word = IntType { signed, bits: 64 };
        let [x, y] = new_path().symbols(Type::Machine(word));
        for value in [x.clone(), x.add(&int(1000)).wrap(word), x.mul(&y).wrap(word)] {
            let bytes = || (0..8).map(|byte| value.bits(8 * byte, 8).shl(&int((8 * byte).into())));
            assert_eq!(bytes().fold(int(0), |sum, byte| sum.bit_or(&byte)).wrap(word), value);
            assert_eq!(bytes().rev().fold(int(0), |sum, byte| sum.add(&byte)).wrap(word), value);
        }
    }
}

#[test]
fn a_word_made_of_bytes_gives_them_back() {
    let [a, b] = new_path().symbols(Type::Machine(IntType::unsigned(8)));
    let word = a.bit_or(&b.shl(&int(8)));
    assert_eq!([word.bits(0, 8), word.bits(8, 8), word.bits(16, 8)], [a, b, int(0)]);
}

#[test]
fn comparisons_have_one_form() {
    let [x, y] = new_path().symbols(I32);
    assert_eq!(x.less(&y), y.less_equal(&x).not());
    assert_eq!(x.mul(&int(4)).less(&y.mul(&int(4)).add(&int(3))), x.less_equal(&y));
    assert_eq!(x.less_equal(&y).and(&y.less_equal(&x)), x.equals(&y));
    assert_eq!(x.less(&y).bool_to_int().equals(&int(0)), x.less(&y).not());
}

#[test]
fn a_wrapping_counter_stays_flat() {
    let [x] = new_path().symbols(U32);
    let step = |sum: Term, by| sum.add(&int(by)).wrap(IntType::unsigned(32));
    assert_eq!((0..100).fold(x.clone(), |sum, _| step(sum, 1)), step(x, 100));
}

#[test]
fn lists_have_a_normal_form() {
    let mut path = new_path();
    let ([a, b], [v]) = (path.symbols(Type::List), path.dynamic_symbols());
    assert_eq!(
        v.cons(&a).concat(&b).rev(),
        b.rev().concat(&a.rev().concat(&Term::list(vec![v.clone()])))
    );
    assert_eq!(v.cons(&a).concat(&b).len(), b.len().add(&a.len()).add(&int(1)));
    assert_eq!(a.concat(&b).drop(&a.len()), b);
    assert_eq!(v.equals(&Term::list(vec![v.clone()])), Term::Bool(false));
}

#[test]
fn a_choice_keeps_the_mask_on_top() {
    let mut path = new_path();
    let ([c], [p]) = (path.symbols(Type::Bool), path.symbols(Type::Pointer));
    let maybe = c.ite(&p, &Term::Uninit);
    assert_eq!(maybe.as_partial(), Some((p.clone(), c.ite(&int(0), &int(-1)))));
    let given =
        |truth| maybe.substitute(&mut |symbol| (symbol.term() == c).then_some(Term::Bool(truth)));
    assert_eq!([given(true), given(false)], [p, Term::Uninit]);
}

#[test]
fn terms_are_shown_as_people_write_them() {
    let mut path = new_path();
    let ([x, y], [p], [v]) =
        (path.symbols(Type::Int), path.symbols(Type::Pointer), path.dynamic_symbols());
    let show = |term: Term| term.to_expr(&mut |_| None).to_string();
    assert_eq!(show(x.less(&y)), "#v0 < #v1");
    assert_eq!(show(x.sub(&y.mul(&int(2))).sub(&int(1))), "#v0 - 2 * #v1 - 1");
    assert_eq!(show(v.equals(&Term::Null).not()), "#v3 != null");
    assert_eq!(
        show(v.has_type(Type::Pointer).ite(&v.pointer_add(&int(2)), &v.add(&int(2)))),
        "#v3 + 2"
    );
    assert_eq!(show(v.equals(&p)), "#v2 == #v3");
}
