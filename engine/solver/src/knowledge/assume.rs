//! Taking in a fact.

use gillie_gil::{Domain, Type};

use super::{DeepMemo, Knowledge, Solution, Valuation};
use crate::numbers::{IntSet, Number};
use crate::term::{Linear, Op, TYPES};
use crate::{Term, Variable};

/// How many of a symbol's latest constraints a new one may simplify.
const NEIGHBOURS: usize = 12;
/// How many constraints one fact may simplify in all.
const MOST_REVISIONS: u32 = 64;

/// The facts contradict each other. The knowledge is of no further use.
pub(crate) struct Contradiction;

type Consistent = Result<(), Contradiction>;

struct Intake<'a> {
    knowledge: &'a mut Knowledge,
    pending: Vec<Term>,
    revisions_left: u32,
}

impl Knowledge {
    pub fn assume(&mut self, fact: &Term) -> Consistent {
        self.assume_normalised(&self.normalise(fact))
    }

    pub fn assume_normalised(&mut self, fact: &Term) -> Consistent {
        let mut intake =
            Intake { knowledge: self, pending: Vec::new(), revisions_left: MOST_REVISIONS };
        intake.take(fact)?;
        while let Some(fact) = intake.pending.pop() {
            intake.take(&intake.knowledge.normalise(&fact))?;
        }
        Ok(())
    }

    /// Simplifies a constraint again, under all that has been assumed since.
    pub fn reconsider(&mut self, constraint: &Term) -> Consistent {
        self.constraints.remove(constraint.subject()).map_or(Ok(()), |known| self.assume(&known))
    }

    /// Whether this is a symbol, or its cast to the type that it is known to have.
    fn whole_unknown(&self, term: &Term) -> Option<Variable> {
        term.as_variable().filter(|variable| self.sort_of(*variable) == term.sort())
    }

    /// The symbol that this term is, or is a part of, if it may be solved for.
    fn unknown(&self, term: &Term) -> Option<Variable> {
        match term.op() {
            Op::Block | Op::Offset => term.args()[0]
                .as_variable()
                .filter(|variable| self.sort_of(*variable) == Some(Type::Pointer)),
            _ => self.whole_unknown(term),
        }
    }
}

fn mentions(term: &Term, variable: Variable) -> bool {
    term.variables().any(|found| found == variable)
}

/// For small terms only.
fn contains(term: &Term, part: &Term) -> bool {
    term == part || term.size() > part.size() && term.args().iter().any(|arg| contains(arg, part))
}

impl Intake<'_> {
    fn take(&mut self, fact: &Term) -> Consistent {
        if let Some((subject, set)) = fact.as_within() {
            return self.bound(fact, subject, set);
        }
        let (atom, truth) = fact.literal();
        match (atom, atom.op(), atom.args()) {
            (Term::Bool(true), ..) => return Ok(()),
            (Term::Bool(false), ..) => return Err(Contradiction),
            (_, Op::And, conjuncts) if truth => {
                // Types first, since a cast can be solved for only once its type is known.
                let is_typing = |conjunct: &&Term| *conjunct.subject().op() == Op::Tag;
                self.pending.extend(
                    conjuncts.iter().rev().filter(|conjunct| !is_typing(conjunct)).cloned(),
                );
                self.pending.extend(conjuncts.iter().filter(is_typing).cloned());
                return Ok(());
            }
            (_, Op::Equal, [a, b]) if let Some(parts) = a.equals_by_parts(b) => {
                self.pending.push(parts.negated_unless(truth));
                return Ok(());
            }
            (_, Op::Equal, [a, b]) if truth => {
                if self.solve_equation(b, a) || self.solve_equation(a, b) {
                    return Ok(());
                }
                if a.sort() == Some(Type::List) {
                    self.pending.push(a.len().equals(&b.len()));
                    self.chain(a, b);
                    self.chain(b, a);
                }
            }
            (_, Op::AllOfType(sort), [list]) if truth => {
                self.knowledge.element_types.insert(list.clone(), *sort);
            }
            _ if self.solve_equation(atom, &Term::Bool(truth)) => return Ok(()),
            _ => {}
        }
        match self.knowledge.constraint(atom) {
            Some(known) if known == fact => {}
            Some(_) => return Err(Contradiction),
            None => self.store(fact.clone()),
        }
        Ok(())
    }

    fn bound(&mut self, fact: &Term, subject: &Term, mut set: IntSet) -> Consistent {
        let mut literal = fact.clone();
        if let Some((_, known)) = self.knowledge.constraint(subject).and_then(Term::as_within) {
            let both = known.intersection(&set);
            if both == known {
                return Ok(());
            }
            if both != set {
                literal = subject.within_as_it_stands(&both);
                set = both;
            }
        }
        let possible = set.intersection(&subject.possible_values());
        if possible.is_empty() {
            return Err(Contradiction);
        }
        if !possible.single().is_some_and(|value| self.solve_integer(subject, value)) {
            self.store(literal);
        }
        Ok(())
    }

    fn store(&mut self, literal: Term) {
        let knowledge = &mut *self.knowledge;
        let subject = literal.subject().clone();
        if knowledge.constraints.insert(subject.clone(), literal).is_none() {
            for variable in subject.variables() {
                knowledge.mentions.entry(variable.id).or_default().push(subject.clone());
            }
        }
        self.revise_neighbours(&subject);
        if self.knowledge.unchecked.last() != Some(&subject) {
            self.knowledge.unchecked.push(subject);
        }
    }

    /// Simplifies again the constraints with an inner part that the subject's may settle.
    fn revise_neighbours(&mut self, subject: &Term) {
        let Some(&variable) = subject.few_variables().and_then(<[_]>::last) else { return };
        let knowledge = &*self.knowledge;
        let subjects = knowledge.mentions.get(&variable.id).into_iter().flat_map(|all| all.iter());
        let is_open = |other: &&Term| {
            !other.is_plain_sum()
                && other.size() < 200
                && other.args().iter().any(|arg| contains(arg, subject))
        };
        let neighbours: Vec<Term> = subjects.take(NEIGHBOURS).filter(is_open).cloned().collect();
        for neighbour in neighbours {
            let knowledge = &mut *self.knowledge;
            let is_unchanged = |arg: &Term| knowledge.normalise(arg) == *arg;
            let is_wrap = matches!(neighbour.op(), Op::Bits { .. } | Op::Signed(_));
            if self.revisions_left == 0 || !is_wrap && neighbour.args().iter().all(is_unchanged) {
                continue;
            }
            let Some(literal) = knowledge.constraints.remove(&neighbour) else { continue };
            if knowledge.normalise(&literal) == literal {
                knowledge.constraints.insert(neighbour, literal);
            } else {
                self.revisions_left -= 1;
                self.pending.push(literal);
            }
        }
    }

    /// From `shared == value` and a known `shared == other`, concludes `value == other`.
    fn chain(&mut self, shared: &Term, value: &Term) {
        let Some(variable) = shared.variables().last() else { return };
        for known in self.knowledge.constraints_on(variable).take(NEIGHBOURS) {
            if let (Op::Equal, [a, b]) = (known.op(), known.args())
                && (a == shared || b == shared)
                && self.revisions_left > 0
            {
                self.revisions_left -= 1;
                self.pending.push(value.equals(if a == shared { b } else { a }));
            }
        }
    }

    fn solve_equation(&mut self, side: &Term, value: &Term) -> bool {
        if *side.op() == Op::Reverse {
            return self.solve_equation(&side.args()[0], &value.rev());
        }
        let unknown =
            self.knowledge.whole_unknown(side).filter(|variable| !mentions(value, *variable));
        let Some(variable) = unknown else { return false };
        self.solve_whole(variable, value.clone());
        true
    }

    fn solve_integer(&mut self, subject: &Term, value: Number) -> bool {
        let inner = subject.args().first();
        match subject.op() {
            Op::Length => {
                value.is(0) && self.solve_equation(&subject.args()[0], &Term::list(Vec::new()))
            }
            Op::Tag => {
                let sort = value.small().and_then(|tag| TYPES.get(tag as usize));
                let known = inner.and_then(Term::as_variable).zip(sort);
                known.inspect(|(variable, sort)| self.solve_type(*variable, **sort)).is_some()
            }
            _ => self.solve_sum(subject, value),
        }
    }

    /// Solves for the newest symbol that has a unit coefficient and occurs once.
    fn solve_sum(&mut self, subject: &Term, value: Number) -> bool {
        let sum = Linear::of(subject);
        let solvable = sum.parts.iter().rev().find_map(|(atom, by)| {
            let variable = self.knowledge.unknown(atom).filter(|_| by.abs().is(1))?;
            let is_alone =
                sum.parts.iter().all(|(other, _)| other == atom || !mentions(other, variable));
            is_alone.then_some((atom, by, variable))
        });
        let Some((atom, sign, variable)) = solvable else { return false };
        let solution = atom.add(&Term::number(value).sub(subject).scaled(sign));
        match atom.op() {
            Op::Block | Op::Offset => {
                let mut parts = match self.knowledge.solved.get(&variable.id) {
                    Some(Solution::Pointer(parts)) => parts.clone(),
                    _ => [None, None],
                };
                self.pending.push(solution.within(&atom.possible_values()));
                parts[usize::from(*atom.op() == Op::Offset)] = Some(solution);
                self.solve(variable, Solution::Pointer(parts));
            }
            _ => self.solve_whole(variable, solution),
        }
        true
    }

    fn solve_type(&mut self, variable: Variable, sort: Type) {
        if self.knowledge.model.get(variable).sort() != Some(sort) {
            self.knowledge.model.set(variable, Valuation::default_for(variable, sort));
        }
        let solution = match sort {
            Type::Null => Solution::Whole(Term::Null),
            Type::Pointer => Solution::Pointer([None, None]),
            _ => Solution::Typed(sort),
        };
        self.solve(variable, solution);
    }

    fn solve_whole(&mut self, variable: Variable, value: Term) {
        self.pending.push(match variable.domain {
            Domain::Of(named) => value.has_type(named),
            Domain::Any | Domain::Data => {
                let symbol = variable.term();
                let is_old = value.block().within(&symbol.block().possible_values());
                value.tag().within(&symbol.tag().possible_values()).and(&is_old)
            }
        });
        self.solve(variable, Solution::Whole(value));
    }

    /// Records a solution, and takes in again every constraint that it may change.
    fn solve(&mut self, variable: Variable, solution: Solution) {
        let knowledge = &mut *self.knowledge;
        knowledge.solved.insert(variable.id, solution);
        knowledge.substituted = DeepMemo::default();
        for subject in knowledge.mentions.remove(&variable.id).unwrap_or_default().iter() {
            self.pending.extend(knowledge.constraints.remove(subject));
        }
    }
}
