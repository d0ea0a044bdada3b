//! Lists, sets and quantifiers, reduced to ground facts.
//!
//! Equations between lists or sets, inclusions and quantifiers all say "for every integer …". Where
//! one is false it has a witness; where it is true, it is instantiated at the positions and
//! members that the query mentions. Every fact added is true, so a refutation is certain, while a
//! model is only a candidate.

use gillie_gil::{Domain, Type};
use rustc_hash::{FxHashMap, FxHashSet};
use z3::ast::{Bool, Int};

use super::integers::{Encoder, Triple, apply, int, same};
use super::prune::Pruner;
use crate::numbers::{IntSet, Number};

use crate::term::{Linear, Op};
use crate::{Term, Variable};

/// Where the claims are instantiated. A stage may use the lookups that the one before brought up.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stage {
    Lookups,
    /// Also where a comparison in the claim changes.
    Boundaries,
    /// At every position of a confined list.
    Positions,
}

pub(super) const STAGES: [Stage; 5] =
    [Stage::Lookups, Stage::Lookups, Stage::Boundaries, Stage::Lookups, Stage::Lookups];
const MOST_INSTANCES: usize = 1500;
/// The longest list that is tried when a first candidate model fails.
const CONFINED_LENGTH: i64 = 3;
/// Stands for the integer while the shape of a claim is read.
const PLACEHOLDER: u32 = u32::MAX;

/// A claim about every integer.
struct Universal {
    atom: Term,
    /// The list or set in which it looks something up, and where, in terms of the placeholder.
    lookups: Vec<(Term, Term)>,
    /// Where a comparison in it changes, and whether that is an equation.
    boundaries: Vec<(Term, bool)>,
    instances: FxHashSet<Term>,
}

pub(super) struct Collections {
    /// The atoms that the query asserts outright, with their truth.
    asserted: FxHashMap<Term, bool>,
    next_symbol: u32,
    new_atoms: Vec<Term>,
    universals: Vec<Universal>,
    dynamic_equations: Vec<Term>,
    instances: usize,
    /// Each opaque list or set, with a position or member that was looked up in it.
    pub lookups: Vec<(Term, Term)>,
    /// Every term that has a handle.
    pub handled: Vec<Term>,
}

impl Collections {
    pub fn new(constraints: &[Term], next_symbol: u32) -> Collections {
        let literals = constraints.iter().map(Term::literal);
        Collections {
            asserted: literals.map(|(atom, truth)| (atom.clone(), truth)).collect(),
            next_symbol,
            new_atoms: Vec::new(),
            universals: Vec::new(),
            dynamic_equations: Vec::new(),
            instances: 0,
            lookups: Vec::new(),
            handled: Vec::new(),
        }
    }

    pub fn has_universals(&self) -> bool {
        !self.universals.is_empty()
    }

    pub fn note_atom(&mut self, atom: &Term) {
        self.new_atoms.push(atom.clone());
    }

    pub fn is_asserted(&self, atom: &Term) -> bool {
        self.asserted.get(atom) == Some(&true)
    }

    pub fn witness(&mut self, domain: Domain) -> Term {
        self.next_symbol += 1;
        Variable::new(self.next_symbol, domain, i64::MAX).term()
    }
}

/// The literal of an atom that is a claim about every integer, and that claim for one.
fn claim(atom: &Term, at: &Term) -> Option<(Term, Term)> {
    let body = match (atom.op(), atom.args()) {
        (Op::Forall(depth), [body]) => body.instantiate(*depth, at),
        (Op::Subset, [a, b]) => at.member(a).implies(&at.member(b)),
        (Op::AllOfType(wanted), [list]) => {
            at.is_index_below(&list.len()).implies(&list.nth(at).has_type(*wanted))
        }
        (Op::Equal, [a, b]) if a.sort() == Some(Type::Set) => at.member(a).equals(&at.member(b)),
        (Op::Equal, [a, b]) if a.sort() == Some(Type::List) => {
            let same_element = at.is_index_below(&a.len()).implies(&a.nth(at).equals(&b.nth(at)));
            a.len().equals(&b.len()).and(&same_element)
        }
        (Op::Member, [element, set]) if *set.op() == Op::SetOf => {
            let list = &set.args()[0];
            let found =
                at.is_index_below(&list.len()).and(&list.nth(at).cast(Type::Int).equals(element));
            return Some((atom.not(), found.not()));
        }
        _ => return None,
    };
    Some((atom.clone(), body))
}

/// The value of the placeholder at which a sum has the wanted value.
fn solve_for_placeholder(sum: &Term, wanted: &Term) -> Option<Term> {
    let placeholder = Term::bound(PLACEHOLDER);
    let (_, sign) = Linear::of(sum)
        .parts
        .into_iter()
        .find(|(atom, by)| *atom == placeholder && by.abs().is(1))?;
    Some(placeholder.add(&wanted.sub(sum).scaled(&sign))).filter(|solution| !solution.has_bound())
}

fn boundaries(set: &IntSet) -> Vec<Number> {
    let only = set.single().or_else(|| set.clone().complement().single());
    only.map_or_else(
        || set.cuts.iter().take(8).flat_map(|cut| [cut.plus(-1), cut.clone()]).collect(),
        |only| vec![only],
    )
}

impl Universal {
    fn new(atom: Term, shape: &Term, pruner: &mut Pruner) -> Universal {
        let mut universal = Universal {
            atom,
            lookups: Vec::new(),
            boundaries: Vec::new(),
            instances: FxHashSet::default(),
        };
        let mut seen = FxHashSet::default();
        let mut pending = vec![pruner.prune(shape)];
        while let Some(part) = pending.pop() {
            if !part.has_bound() || !seen.insert(part.clone()) {
                continue;
            }
            match (part.op(), part.args()) {
                (Op::Nth, [list, index]) if let Some(cases) = list.nth_by_cases(index) => {
                    pending.push(pruner.prune(&cases))
                }
                (Op::Nth, [container, key]) | (Op::Member, [key, container]) => {
                    universal.lookups.push((container.clone(), key.clone()));
                }
                _ if let Some((subject, set)) = part.as_within() => {
                    let at = |value| solve_for_placeholder(subject, &Term::number(value));
                    let values = boundaries(&set);
                    let is_point = values.len() == 1;
                    universal
                        .boundaries
                        .extend(values.into_iter().filter_map(at).map(|at| (at, is_point)));
                }
                _ => {}
            }
            pending.extend_from_slice(part.args());
        }
        universal
    }

    /// The integers at which it says something about what has been looked up.
    fn relevant(&self, stage: Stage, looked_up: &[(Term, Term)]) -> Vec<Term> {
        let is_about_lists =
            self.lookups.iter().any(|(container, _)| container.sort() == Some(Type::List));
        if stage == Stage::Positions && is_about_lists {
            let is_joined = self.atom.find(|part| *part.op() == Op::Concat).is_some();
            return (0..CONFINED_LENGTH * (1 + i64::from(is_joined))).map(Term::Int).collect();
        }
        let matching = self.lookups.iter().flat_map(|(container, pattern)| {
            let keys = looked_up
                .iter()
                .filter(move |(other, _)| other == container || container.has_bound());
            keys.map(move |(_, key)| {
                solve_for_placeholder(pattern, key).unwrap_or_else(|| key.clone())
            })
        });
        let boundaries =
            self.boundaries.iter().filter(|(_, is_point)| *is_point || stage != Stage::Lookups);
        let mut relevant: Vec<Term> =
            matching.chain(boundaries.map(|(at, _)| at.clone())).collect();
        if relevant.is_empty() && stage != Stage::Lookups {
            relevant.push(Term::Int(0));
        }
        relevant
    }
}

impl Encoder {
    pub fn length(&mut self, list: &Term) -> Int {
        apply("length", &[&self.number(list)])
    }

    /// The element of an opaque list, if the index is inside it.
    pub fn stored_element(&mut self, list: &Term, index: &Term) -> Triple {
        let (list, index) = (self.number(list), self.number(index));
        ["tag at", "first at", "second at"].map(|part| apply(part, &[&list, &index]))
    }

    pub fn element(&mut self, term: &Term, list: &Term, index: &Term) -> Triple {
        if let Some(cases) = list.nth_by_cases(index) {
            let cases = self.pruner.prune(&cases);
            return self.triple(&cases);
        }
        self.collections.lookups.push((list.clone(), index.clone()));
        let stored = self.stored_element(list, index);
        self.require_well_formed(term, &stored);
        let inside = self.truth(&index.is_index_below(&list.len()));
        // Null's triple is all zeros.
        stored.map(|part| inside.ite(&part, &int(0)))
    }

    pub fn stored_membership(&mut self, element: &Term, set: &Term) -> Bool {
        apply("member", &[&self.number(set), &self.number(element)]).eq(int(1))
    }

    pub fn member(&mut self, atom: &Term, element: &Term, set: &Term) -> Bool {
        let inside = |part: &Term| element.member(part);
        match (set.op(), set.args()) {
            (Op::Intersection, [a, b]) => return self.truth(&inside(a).and(&inside(b))),
            (Op::Difference, [a, b]) => return self.truth(&inside(a).and(&inside(b).not())),
            (Op::Ite, [test, a, b]) => return self.truth(&test.ite(&inside(a), &inside(b))),
            (Op::SetOf, _) => self.collections.note_atom(atom),
            _ => {}
        }
        self.collections.lookups.push((set.clone(), element.clone()));
        let stored = self.stored_membership(element, set);
        match (set.op(), set.args()) {
            (Op::Cast(_), [value]) => Bool::and(&[self.truth(&value.has_type(Type::Set)), stored]),
            _ => stored,
        }
    }

    /// Says what is known of the list, set, string or type behind a new handle.
    pub fn describe_handle(&mut self, term: &Term, handle: &Int) {
        self.collections.handled.push(term.clone());
        if term.is_concrete() {
            // Concrete values are equal only as terms, so each has a number of its own.
            self.axioms.push(handle.eq(int(self.collections.handled.len() as i64)));
        }
        if term.sort() != Some(Type::List) {
            return;
        }
        let (length, empty) = (self.length(term), self.number(&Term::list(Vec::new())));
        let stated = self.number(&term.len());
        self.axioms.extend([
            length.ge(int(0)),
            length.eq(stated),
            length.eq(int(0)).implies(handle.eq(empty)),
        ]);
        for (item, index) in term.as_items().unwrap_or_default().iter().take(64).zip(0..) {
            let stored = self.stored_element(term, &Term::Int(index));
            let is_stored = same(&stored, &self.triple(item));
            self.axioms.push(is_stored);
        }
    }

    /// Adds witnesses and instances for the claims about every integer. False if none was new.
    pub fn instantiate(&mut self, stage: Stage) -> bool {
        let before = self.axioms.len();
        self.unfold_applications();
        self.give_witnesses();
        self.relate_counts(stage);
        self.compare_dynamic_collections();
        self.give_witnesses();
        // An instance of a nested quantifier is a new claim, which the same stage must reach.
        let known = self.collections.lookups.clone();
        let mut next = 0;
        while let Some(universal) = self.collections.universals.get(next) {
            // A list's elements get their type only after the other claims have named them.
            if !matches!(universal.atom.op(), Op::AllOfType(_)) {
                universal
                    .relevant(stage, &known)
                    .into_iter()
                    .for_each(|at| self.add_instance(next, at));
                self.give_witnesses();
            }
            next += 1;
        }
        for next in 0..self.collections.universals.len() {
            let universal = &self.collections.universals[next];
            if matches!(universal.atom.op(), Op::AllOfType(_)) {
                universal
                    .relevant(stage, &self.collections.lookups)
                    .into_iter()
                    .for_each(|at| self.add_instance(next, at));
            }
        }
        self.axioms.len() > before
    }

    fn give_witnesses(&mut self) {
        for atom in std::mem::take(&mut self.collections.new_atoms) {
            let Some((holds, shape)) = claim(&atom, &Term::bound(PLACEHOLDER)) else {
                if *atom.op() == Op::Equal && atom.args()[0].sort().is_none() {
                    self.collections.dynamic_equations.push(atom);
                }
                continue;
            };
            let asserted =
                self.collections.asserted.get(&atom).map(|truth| *truth == (holds == atom));
            if asserted != Some(true)
                && let Some((_, at_witness)) =
                    claim(&atom, &self.collections.witness(Domain::Of(Type::Int)))
            {
                self.assert(&at_witness.implies(&holds));
            }
            if asserted != Some(false) {
                self.collections.universals.push(Universal::new(atom, &shape, &mut self.pruner));
            }
        }
    }

    /// Where dynamic values are also read as lists or sets, compares them as such.
    fn compare_dynamic_collections(&mut self) {
        for equation in std::mem::take(&mut self.collections.dynamic_equations) {
            for sort in [Type::List, Type::Set] {
                let [a, b] = [0, 1].map(|side| equation.args()[side].cast(sort));
                if [&a, &b]
                    .into_iter()
                    .any(|side| !side.is_concrete() && self.numbers.contains_key(side))
                {
                    self.truth(&a.equals(&b));
                }
            }
        }
    }

    fn add_instance(&mut self, universal: usize, at: Term) {
        let collections = &mut self.collections;
        let universal = &mut collections.universals[universal];
        if collections.instances < MOST_INSTANCES
            && universal.instances.insert(at.clone())
            && let Some((holds, instance)) = claim(&universal.atom, &at)
        {
            collections.instances += 1;
            self.assert(&holds.implies(&instance));
        }
    }

    /// Asks for short lists, and states every claim at each of their positions. That may exclude
    /// all models, so it refutes nothing. False if there are no lists.
    pub fn confine_lists(&mut self) -> bool {
        let is_list = |term: &&Term| {
            term.sort() == Some(Type::List) && matches!(term.op(), Op::Variable(_) | Op::Cast(_))
        };
        let lists: Vec<Term> = self.collections.handled.iter().filter(is_list).cloned().collect();
        for list in &lists {
            self.assert(&list.len().less_equal(&Term::Int(CONFINED_LENGTH)));
            (0..CONFINED_LENGTH).for_each(|index| drop(self.triple(&list.nth(&Term::Int(index)))));
        }
        self.instantiate(Stage::Positions);
        !lists.is_empty()
    }
}
