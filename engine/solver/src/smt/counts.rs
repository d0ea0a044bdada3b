//! Counts of elements, and equations between bags, reduced to ground facts.
//!
//! The count in a prefix is a function of its end. It rises by one at each position that holds the
//! value, which is stated wherever the query looks into the list. Two bags that differ have a value
//! as a witness, and two that are equal agree on every value that is counted.

use gillie_gil::Domain;
use rustc_hash::FxHashSet;
use z3::ast::Int;

use super::collections::Stage;
use super::integers::{Encoder, apply, int};
use crate::Term;

const MOST_FACTS: usize = 2_000;
/// How many elements are counted though the query does not count them itself.
const MOST_ELEMENTS: usize = 8;

#[derive(Default)]
pub(super) struct Counts {
    /// Each a value, an opaque list and a position.
    prefixes: Vec<[Term; 3]>,
    /// The atoms that make two lists the same bag, and whether they say no more.
    equations: Vec<(Term, [Term; 2], bool)>,
    witnessed: usize,
    values: Vec<Term>,
    stated: FxHashSet<Term>,
}

impl Counts {
    pub fn are_used(&self) -> bool {
        !self.prefixes.is_empty() || self.equations.iter().any(|(.., is_of_bags)| *is_of_bags)
    }

    pub fn note_equation(&mut self, atom: &Term, lists: [Term; 2], is_of_bags: bool) {
        self.equations.push((atom.clone(), lists, is_of_bags));
    }

    fn note_value(&mut self, value: &Term) {
        if !self.values.contains(value) {
            self.values.push(value.clone());
        }
    }
}

impl Encoder {
    pub fn count(&mut self, [value, list, end]: [&Term; 3]) -> Int {
        self.counts.note_value(value);
        self.counts.prefixes.push([value, list, end].map(Term::clone));
        let end = self.pruner.prune(&end.held_to(&list.len()));
        let (end, list, [tag, first, second]) =
            (self.number(&end), self.number(list), self.triple(value));
        let count = apply("count", &[&tag, &first, &second, &list, &end]);
        self.axioms.extend([count.ge(int(0)), count.le(end)]);
        count
    }

    fn state(&mut self, fact: Term) {
        if self.counts.stated.len() < MOST_FACTS && self.counts.stated.insert(fact.clone()) {
            self.assert(&fact);
        }
    }

    pub fn relate_counts(&mut self, stage: Stage) {
        if !self.counts.are_used() {
            return;
        }
        let equations = self.counts.equations.clone();
        let new =
            equations.iter().skip(std::mem::replace(&mut self.counts.witnessed, equations.len()));
        for (atom, [a, b], _) in new.filter(|(.., is_of_bags)| *is_of_bags) {
            self.state(atom.implies(&a.len().equals(&b.len())));
            if !self.collections.is_asserted(atom) {
                let witness = self.collections.witness(Domain::Any);
                self.counts.note_value(&witness);
                self.state(witness.count(a).equals(&witness.count(b)).implies(atom));
            }
        }
        if stage != Stage::Lookups {
            self.count_elements(&equations);
        }
        for (atom, [a, b], _) in &equations {
            for value in self.counts.values.clone() {
                self.state(atom.implies(&value.count(a).equals(&value.count(b))));
            }
        }
        if stage == Stage::Boundaries {
            self.find_what_is_counted();
        }
        self.count_steps();
        if stage != Stage::Lookups {
            self.order_counts();
        }
    }

    /// Counts the elements of bags that the query speaks of.
    fn count_elements(&mut self, equations: &[(Term, [Term; 2], bool)]) {
        let bags = equations.iter().filter(|(.., is_of_bags)| *is_of_bags);
        let bags: Vec<&Term> = bags.flat_map(|(_, lists, _)| lists).collect();
        let is_in_bag =
            |list: &Term| bags.iter().any(|bag| bag.find(|part| part == list).is_some());
        let lookups = self.collections.lookups.iter().filter(|(list, _)| is_in_bag(list));
        let written =
            bags.iter().flat_map(|bag| bag.segments()).filter_map(Term::as_items).flatten();
        let elements = lookups.map(|(list, at)| list.nth(at)).chain(written);
        for element in elements.take(MOST_ELEMENTS).collect::<Vec<_>>() {
            self.counts.note_value(&element);
        }
    }

    /// A value that is counted in a whole list is somewhere in it.
    fn find_what_is_counted(&mut self) {
        for [value, list, end] in self.counts.prefixes.clone() {
            if end == list.len() {
                let at = self.collections.witness(Domain::Of(gillie_gil::Type::Int));
                let is_there = at.is_index_below(&end).and(&list.nth(&at).equals(&value));
                self.state(Term::Int(0).less(&value.count(&list)).implies(&is_there));
            }
        }
    }

    fn count_steps(&mut self) {
        let mut counted: Vec<_> = self
            .counts
            .prefixes
            .iter()
            .map(|[value, list, _]| (value.clone(), list.clone()))
            .collect();
        counted.sort();
        counted.dedup();
        for (list, at) in self.collections.lookups.clone() {
            for (value, _) in counted.iter().filter(|(_, other)| *other == list) {
                let step = list.nth(&at).equals(value).bool_to_int();
                let after = value.count_below(&list, &at.add(&Term::Int(1)));
                let rises = after.equals(&value.count_below(&list, &at).add(&step));
                self.state(at.is_index_below(&list.len()).implies(&rises));
            }
        }
    }

    /// A longer prefix has no fewer, and no more than its extra length allows.
    fn order_counts(&mut self) {
        let prefixes = self.counts.prefixes.clone();
        for [value, list, end] in &prefixes {
            let alike =
                prefixes.iter().filter(|[v, l, other]| (v, l) == (value, list) && other != end);
            for [.., further] in alike {
                let more = value.count_below(list, further).sub(&value.count_below(list, end));
                let fits = Term::Int(0).less_equal(&more).and(&more.less_equal(&further.sub(end)));
                self.state(end.less_equal(further).implies(&fits));
            }
        }
    }
}
