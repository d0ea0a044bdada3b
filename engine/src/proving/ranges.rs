//! `each`: the iterated separating conjunction.
//!
//! It is held as a [`Range`], which is a body with the values of its variables and two bounds. A step
//! that needs one element splits the range around it. To consume `each`, its bounds are covered from
//! left to right, by parts of held ranges and by single elements. A range can stand for the wanted
//! body if, on a path that holds only its element at an arbitrary index, that body is all there is.

use gillie_gil::{Domain, Each, Kind, Type};
use gillie_solver::{Term, Variable};

use super::Prover;
use super::bindings::{Bindings, Key, free_variables};
use super::failure::{Attempt, Failure, Why, all_of, first_success, unsupported};
use super::produce::Origin;
use super::retry::BRIEF;
use super::shapes::{Element, Range};
use super::state::Proof;
use crate::{Fault, Memory, sentence};

/// How many parts one `each` may be put together from.
const MOST_PARTS: u32 = 64;

/// An `each` that is being consumed.
struct Wanted<'c> {
    element: &'c Element,
    bindings: Bindings,
    /// The variables for the elements of lists that are being learnt, each with its list.
    learnt: Vec<(Key, Term)>,
    end: Term,
}

fn between(from: &Term, index: &Term, to: &Term) -> Term {
    from.less_equal(index).and(&index.less(to))
}

/// That a fact about one index holds of every index between two bounds.
fn for_all(index: Variable, [from, to]: [&Term; 2], fact: &Term) -> Term {
    let bound = Term::bound(Term::OUTERMOST);
    Term::forall(Term::OUTERMOST, &between(from, &bound, to).implies(&at(index, &bound, fact)))
}

fn at(index: Variable, value: &Term, term: &Term) -> Term {
    term.substitute(&mut |symbol| (symbol == index).then(|| value.clone()))
}

/// Whether a term has no symbol that was made after this one.
fn is_older(term: &Term, newest: Variable) -> bool {
    term.variables().all(|symbol| symbol.id() <= newest.id())
}

impl Element {
    /// The variables of the body at an index.
    fn at(&self, bindings: &Bindings, index: &Term) -> Bindings {
        let mut inner = bindings.clone();
        inner.bind(self.index.clone(), index.clone());
        for (list, element) in &self.lists {
            bindings
                .get(list)
                .into_iter()
                .for_each(|list| inner.bind(element.clone(), list.nth(index)));
        }
        inner
    }

    /// The condition for its bounds to be integers, and for the known lists to reach from one to the other.
    fn fits(&self, bindings: &Bindings, [from, to]: [&Term; 2]) -> Term {
        let reaches = |list: &Term| {
            let is_long = Term::Int(0).less_equal(from).and(&to.less_equal(&list.len()));
            list.has_type(Type::List).and(&to.less_equal(from).or(&is_long))
        };
        let lists = self.lists.iter().filter_map(|(list, _)| bindings.get(list)).map(reaches);
        Term::all([from, to].map(|it| it.has_type(Type::Int)).into_iter().chain(lists))
    }
}

impl<'c, M: Memory> Proof<'c, M> {
    /// A path that holds nothing, with an arbitrary index between two bounds, if there is one.
    fn with_index(&self, element: &Element, [from, to]: [&Term; 2]) -> Option<(Self, Variable)> {
        let mut alone = self.emptied();
        let index = alone.fresh(Domain::Of(Type::Int), element.index.name());
        alone.run.cx.assume(&between(from, &index, to)).ok()?;
        Some((alone, index.as_variable()?))
    }

    /// Gives up the part of a range that lies between these bounds, which are in order and inside it.
    fn cut(&mut self, range: usize, [from, to]: [&Term; 2]) {
        let held = self.ranges.remove(range);
        for rest in [Range { to: from.clone(), ..held.clone() }, Range { from: to.clone(), ..held }]
        {
            if !self.run.cx.proves(&rest.to.less_equal(&rest.from)) {
                self.ranges.push(rest);
            }
        }
    }
}

impl<'c, M: Memory> Prover<'c, M> {
    fn element_of(
        &self,
        proof: &Proof<'c, M>,
        each: &Each,
    ) -> Result<&'c Element, Box<Failure<'c, M>>> {
        let unknown = || Failure::new(proof.clone(), unsupported("`each` cannot stand here"));
        self.logic.shapes.element(each).ok_or_else(unknown)
    }

    pub(super) fn produce_each(
        &self,
        mut proof: Proof<'c, M>,
        mut bindings: Bindings,
        each: &'c Each,
    ) -> Attempt<'c, M, (Proof<'c, M>, Bindings)> {
        let element = self.element_of(&proof, each)?;
        let of_bounds = each.range.iter().flat_map(free_variables).map(|(key, _)| key);
        for key in of_bounds.chain(element.lists.iter().map(|(list, _)| list.clone())) {
            if !bindings.has(&key) {
                bindings.bind(key.clone(), proof.fresh(Domain::Any, key.name()));
            }
        }
        let cx = &mut proof.run.cx;
        let bounds = each.range.each_ref().map(|bound| bindings.value(self.code, cx, bound));
        let [Ok((from, first)), Ok((to, second))] = bounds else {
            return Err(Failure::new(proof, unsupported("these bounds cannot be evaluated")));
        };
        if cx.assume(&Term::all([first, second, element.fits(&bindings, [&from, &to])])).is_err() {
            return Ok(Vec::new());
        }
        let [from, to] = [from, to].map(|bound| cx.simplify(&bound.cast(Type::Int)));
        let range = Range { each, element, bindings: bindings.clone(), from, to, loan: proof.view };
        let facts = self.facts_of(&proof, &range);
        let is_possible = facts.iter().all(|fact| proof.run.cx.assume(fact).is_ok());
        proof.ranges.push(range);
        Ok(Vec::from_iter(is_possible.then_some((proof, bindings))))
    }

    /// What owning an element implies: of the first and the last, and of all for the lists.
    fn facts_of(&self, proof: &Proof<'c, M>, range: &Range<'c>) -> Vec<Term> {
        let Range { element, bindings, from, to, .. } = range;
        let Some((alone, index)) = proof.with_index(element, [from, to]) else { return Vec::new() };
        let known = alone.run.cx.path.fact_count();
        let inner = element.at(bindings, &index.term());
        let facts = match self.produce(alone, inner, &element.body, Origin::Unknown).as_deref() {
            Ok([]) => vec![Term::Bool(false)],
            Ok([(only, _)]) => only.run.cx.path.facts_since(known),
            _ => Vec::new(),
        };
        let lists = element.lists.iter().filter_map(|(list, _)| bindings.get(list));
        let symbols: Vec<Variable> = lists.flat_map(Term::variables).collect();
        let general = facts.iter().filter(|fact| is_older(fact, index)).map(|fact| {
            let has = |wanted: &[Variable]| fact.variables().any(|symbol| wanted.contains(&symbol));
            if has(&[index]) && has(&symbols) {
                return for_all(index, [from, to], fact);
            }
            let ends = [from.clone(), to.sub(&Term::Int(1))].map(|end| at(index, &end, fact));
            from.less(to).implies(&Term::all(ends))
        });
        general.collect()
    }

    /// Takes the element at an index, which is inside it, out of a held range.
    pub(super) fn open_element(
        &self,
        mut proof: Proof<'c, M>,
        range: usize,
        index: &Term,
    ) -> Attempt<'c, M, Proof<'c, M>> {
        let Range { element, bindings, loan, .. } = proof.ranges[range].clone();
        proof.cut(range, [index, &index.add(&Term::Int(1))]);
        let paths = proof.in_view(loan, |proof| {
            self.produce(proof, element.at(&bindings, index), &element.body, Origin::Unknown)
        })?;
        Ok(paths.into_iter().map(|(proof, _)| proof).collect())
    }

    /// The cases in which a held range is empty, and in which its first element is taken out.
    pub(super) fn open_first(
        &self,
        proof: Proof<'c, M>,
        range: usize,
    ) -> Attempt<'c, M, Proof<'c, M>> {
        let Range { from, to, .. } = proof.ranges[range].clone();
        all_of(proof.possible_sides(&from.less(&to)), |(mut proof, has_one)| match has_one {
            true => self.open_element(proof, range, &from),
            false => {
                proof.ranges.remove(range);
                Ok(vec![proof])
            }
        })
    }

    /// The indices at which the element of a held range may be where one of these terms points, each
    /// after the condition that it is inside the range.
    pub(super) fn indices_for(
        &self,
        proof: &Proof<'c, M>,
        range: &Range<'c>,
        terms: &[Term],
    ) -> Vec<(Term, Term)> {
        let cx = &mut proof.run.cx.clone();
        let spatial = range.element.body.conjuncts.iter().filter(|it| it.kind.formula().is_none());
        let progression = spatial.flat_map(|it| it.kind.operands()).find_map(|operand| {
            let [first, second] = [0, 1].map(|index| {
                let bindings = range.element.at(&range.bindings, &Term::Int(index));
                Some(cx.simplify(&bindings.value(self.code, &mut cx.clone(), operand).ok()?.0))
            });
            let (first, second) =
                first.filter(|it| it.sort() == Some(Type::Pointer)).zip(second)?;
            let stride =
                second.offset().sub(&first.offset()).as_i128().filter(|stride| *stride > 0)?;
            Some((first, stride))
        });
        let mut indices = Vec::new();
        for term in terms {
            let (pointer, Some((first, stride))) = (cx.simplify(term), &progression) else { break };
            if pointer.sort() == Some(Type::Pointer)
                && cx.proves(&pointer.block().equals(&first.block()))
            {
                let (distance, rest) = pointer.offset().sub(&first.offset()).split_constant();
                indices.push(
                    distance.div(&Term::int(*stride)).add(&Term::int(rest.div_euclid(*stride))),
                );
            }
        }
        if progression.is_none() {
            let values = proof.variables().map(|value| cx.simplify(value));
            indices.extend(values.filter(|it| it.sort() == Some(Type::Int) && !it.is_partial()));
            indices.push(range.from.clone());
        }
        indices.sort();
        indices.dedup();
        indices.into_iter().map(|index| (between(&range.from, &index, &range.to), index)).collect()
    }

    pub(super) fn consume_each(
        &self,
        mut proof: Proof<'c, M>,
        bindings: &Bindings,
        each: &'c Each,
    ) -> Attempt<'c, M, (Proof<'c, M>, Bindings)> {
        let element = self.element_of(&proof, each)?;
        let bounds = self.defined_values(&mut proof, bindings, &each.range);
        let bounds = bounds.map_err(|why| Failure::new(proof.clone(), why))?;
        let [from, end] = [0, 1].map(|at| proof.run.cx.simplify(&bounds[at].cast(Type::Int)));
        let (mut outer, mut learnt) = (bindings.clone(), Vec::new());
        for (key, variable) in element.lists.iter().filter(|(list, _)| !bindings.has(list)) {
            let list = proof.fresh(Domain::Of(Type::List), key.name());
            let length = end.less(&Term::Int(0)).ite(&Term::Int(0), &end);
            proof.run.cx.path.assume(&list.len().equals(&length));
            outer.bind(key.clone(), list.clone());
            learnt.push((variable.clone(), list));
        }
        let fits = element.fits(&outer, [&bounds[0], &bounds[1]]);
        if !proof.run.cx.proves(&fits) {
            return Err(Failure::new(proof, Why::Undefined(fits)));
        }
        let wanted = Wanted { element, bindings: bindings.clone(), learnt, end };
        let paths = self.cover(proof, &wanted, &from, MOST_PARTS)?;
        Ok(paths.into_iter().map(|proof| (proof, outer.clone())).collect())
    }

    /// Takes the wanted elements from `cursor` on.
    fn cover(
        &self,
        mut proof: Proof<'c, M>,
        wanted: &Wanted<'c>,
        cursor: &Term,
        parts: u32,
    ) -> Attempt<'c, M, Proof<'c, M>> {
        let is_done = wanted.end.less_equal(cursor);
        if proof.run.cx.proves(&is_done) {
            return Ok(vec![proof]);
        }
        let Some(parts) = parts.checked_sub(1) else {
            let message =
                sentence![format!("it has more than {MOST_PARTS} parts, which is the limit")];
            return Err(Failure::new(proof, Why::Fault(Fault::new(Kind::Bound, message))));
        };
        let mut starts = Vec::new();
        for (range, held) in proof.ranges.iter().enumerate().filter(|(_, it)| it.loan == proof.view)
        {
            let cx = &mut proof.run.cx;
            let is_whole = cx.proves(&held.from.equals(cursor).and(&held.to.equals(&wanted.end)));
            let is_in_order = [cursor.less_equal(&held.to), cursor.less_equal(&wanted.end)];
            let is_around = held.from.less_equal(cursor).and(&Term::all(is_in_order));
            if is_whole || cx.proves(&is_around) && cx.allows(&cursor.less(&held.to)) {
                let is_longer = wanted.end.less_equal(&held.to);
                let end = match is_whole || cx.proves(&is_longer) {
                    true => wanted.end.clone(),
                    false if cx.proves(&held.to.less_equal(&wanted.end)) => held.to.clone(),
                    false => is_longer.ite(&wanted.end, &held.to),
                };
                starts.push((range, end, is_whole));
            }
        }
        let by_range = starts.into_iter().map(|(range, end, is_whole)| {
            let mut proof = proof.clone();
            let facts = self.stands_for(&proof, &proof.ranges[range], wanted, [cursor, &end])?;
            facts.iter().for_each(|fact| _ = proof.run.cx.path.assume(fact));
            match is_whole {
                true => drop(proof.ranges.remove(range)),
                false => proof.cut(range, [cursor, &end]),
            }
            self.cover(proof, wanted, &end, parts)
        });
        let by_element = std::iter::once_with(|| {
            all_of(proof.clone().possible_sides(&is_done), |(proof, done)| match done {
                true => Ok(vec![proof]),
                false => self.cover_one(proof, wanted, cursor, parts),
            })
        });
        first_success(by_range.chain(by_element))
            .unwrap_or_else(|| self.cover_one(proof.clone(), wanted, cursor, parts))
    }

    /// Takes the element at `cursor` on its own, and then the rest.
    fn cover_one(
        &self,
        proof: Proof<'c, M>,
        wanted: &Wanted<'c>,
        cursor: &Term,
        parts: u32,
    ) -> Attempt<'c, M, Proof<'c, M>> {
        let bindings = wanted.element.at(&wanted.bindings, cursor);
        all_of(self.consume(proof, &bindings, &wanted.element.body)?, |mut matched| {
            for (variable, list) in &wanted.learnt {
                let fact =
                    matched.bindings.get(variable).map(|value| list.nth(cursor).equals(value));
                fact.iter().for_each(|fact| _ = matched.proof.run.cx.path.assume(fact));
            }
            self.cover(matched.proof, wanted, &cursor.add(&Term::Int(1)), parts)
        })
    }

    /// What the lists that are being learnt hold between two bounds, if a held range has the wanted
    /// elements there.
    fn stands_for(
        &self,
        proof: &Proof<'c, M>,
        held: &Range<'c>,
        wanted: &Wanted<'c>,
        bounds: [&Term; 2],
    ) -> Attempt<'c, M, Term> {
        let Some((alone, index)) = proof.with_index(wanted.element, bounds) else {
            return Ok(Vec::new());
        };
        let given = held.element.at(&held.bindings, &index.term());
        let bindings = wanted.element.at(&wanted.bindings, &index.term());
        let take = |proof| self.consume(proof, &bindings, &wanted.element.body);
        let cases = self.produce(alone, given, &held.element.body, Origin::Unknown)?;
        let matched = all_of(cases, |(proof, _)| self.persist(proof, BRIEF, &take));
        let matched = matched.map_err(|mut failure| {
            // That the values differ says more than that no single element is held.
            failure.progress.1 += u32::from(!matches!(failure.why, Why::Missing(_))) << 16;
            failure
        })?;
        if let Some(end) = matched.iter().find(|it| self.has_leftovers(&it.proof)) {
            let message = sentence!["each element that is held has more than this names"];
            return Err(Failure::new(
                end.proof.clone(),
                Why::Fault(Fault::new(Kind::MissingResource, message)),
            ));
        }
        let [only] = &matched[..] else { return Ok(Vec::new()) };
        let facts = wanted.learnt.iter().filter_map(|(variable, list)| {
            let value = only.bindings.get(variable).filter(|value| is_older(value, index))?;
            Some(for_all(index, bounds, &list.nth(&index.term()).equals(value)))
        });
        Ok(facts.collect())
    }
}
