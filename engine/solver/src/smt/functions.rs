//! Applications of functions. Each is uninterpreted, and every stage unfolds those that are new.

use gillie_gil::Type;
use rustc_hash::FxHashSet;
use z3::ast::Int;

use super::integers::{Encoder, apply};
use crate::Term;
use crate::term::Op;

const MOST_UNFOLDINGS: usize = 48;

#[derive(Default)]
pub(super) struct Applications {
    terms: Vec<Term>,
    unfolded: usize,
    compared: FxHashSet<[Term; 2]>,
}

impl Applications {
    pub fn are_used(&self) -> bool {
        !self.terms.is_empty()
    }
}

impl Encoder {
    /// One of the integers that make up the result of an application.
    pub fn application(&mut self, term: &Term, part: usize) -> Int {
        let Op::Apply(function) = term.op() else { return Int::fresh_const("n") };
        if !self.applications.terms.contains(term) {
            self.applications.terms.push(term.clone());
        }
        let arguments: Vec<Int> = term.args().iter().flat_map(|it| self.triple(it)).collect();
        let name = format!("part {part} of {} {:?}", function.name, function.sort);
        apply(&name, &arguments.iter().collect::<Vec<_>>())
    }

    pub fn unfold_applications(&mut self) {
        let known = self.applications.terms.len().min(MOST_UNFOLDINGS);
        for at in std::mem::replace(&mut self.applications.unfolded, known)..known {
            let term = self.applications.terms[at].clone();
            if matches!(term.op(), Op::Apply(function) if function.lists_integers) {
                self.assert(&term.all_of_type(Type::Int));
            }
            term.unfolded().into_iter().for_each(|body| self.assert(&term.equals(&body)));
        }
        self.compare_arguments();
    }

    /// Equal lists have one handle only if the query compares them.
    fn compare_arguments(&mut self) {
        let terms: Vec<Term> =
            self.applications.terms.iter().take(MOST_UNFOLDINGS).cloned().collect();
        for (at, term) in terms.iter().enumerate() {
            for other in terms[..at].iter().filter(|other| other.op() == term.op()) {
                for (a, b) in term.args().iter().zip(other.args()) {
                    if a.sort() == b.sort() && matches!(a.sort(), Some(Type::List | Type::Set)) {
                        let (is_equal, handles) =
                            (self.truth(&a.equals(b)), [a, b].map(|it| self.number(it)));
                        if self.applications.compared.insert([a.clone(), b.clone()]) {
                            self.axioms.push(is_equal.implies(handles[0].eq(&handles[1])));
                        }
                    }
                }
            }
        }
    }
}
