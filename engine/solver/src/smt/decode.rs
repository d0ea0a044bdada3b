//! From Z3's model of the integer encoding to values.

use std::collections::BTreeMap;

use gillie_gil::{IntType, Type};
use z3::ast::Int;

use super::integers::{Encoder, Triple};
use super::parse_numeral;
use crate::Term;
use crate::numbers::Number;
use crate::query::{Outcome, Query};
use crate::term::{Op, TYPES};

/// Z3 may offer a list that holds itself.
const DEEPEST_NESTING: u32 = 6;

struct Decoder<'a> {
    encoder: &'a mut Encoder,
    model: &'a z3::Model,
    /// By the value of its handle, one term for each list, set, string and type.
    handled: BTreeMap<(Type, Number), Term>,
    /// By the value of a handle, what was looked up behind it.
    lookups: BTreeMap<(Type, Number), Vec<(Term, Term)>>,
    /// For the elements that nothing was asked about.
    filler: Term,
    /// Whether those are copies of a neighbour instead, which keeps bounds and order true of them.
    copies_neighbours: bool,
}

impl Encoder {
    pub fn decode(&mut self, query: &Query, model: &z3::Model) -> Outcome {
        let typings = query.constraints.iter().filter_map(|constraint| match constraint.op() {
            Op::AllOfType(wanted) => Some(*wanted),
            _ => None,
        });
        let filler = Term::default_of(typings.min().unwrap_or(Type::Int));
        let mut decoder = Decoder {
            encoder: self,
            model,
            handled: BTreeMap::new(),
            lookups: BTreeMap::new(),
            filler,
            copies_neighbours: false,
        };
        let Some(values) = decoder.values(query) else { return Outcome::Undecided };
        match query.validated(values.clone()) {
            Outcome::Undecided => {
                decoder.copies_neighbours = true;
                let others = decoder.values(query).filter(|others| *others != values);
                others.map_or(Outcome::Undecided, |others| query.validated(others))
            }
            outcome => outcome,
        }
    }
}

impl Decoder<'_> {
    fn values(&mut self, query: &Query) -> Option<Vec<Term>> {
        for term in self.encoder.collections.handled.clone() {
            let key = self.key(&term)?;
            if term.is_concrete() || !self.handled.contains_key(&key) {
                self.handled.insert(key, term);
            }
        }
        for (container, at) in self.encoder.collections.lookups.clone() {
            let key = self.key(&container)?;
            self.lookups.entry(key).or_default().push((container, at));
        }
        let value = |symbol: &crate::Variable| {
            let triple = self.encoder.triple(&symbol.term());
            self.value(&triple, 0)
        };
        query.variables.iter().map(value).collect()
    }

    fn integer(&self, encoded: &Int) -> Option<Number> {
        let value = self.model.eval(encoded, true)?;
        value
            .as_i64()
            .map(|small| Number::Small(small.into()))
            .or_else(|| parse_numeral(&value.to_string()))
    }

    fn number(&mut self, term: &Term) -> Option<Number> {
        let encoded = self.encoder.number(term);
        self.integer(&encoded)
    }

    fn key(&mut self, term: &Term) -> Option<(Type, Number)> {
        Some((term.sort()?, self.number(term)?))
    }

    fn value(&mut self, [tag, first, second]: &Triple, nesting: u32) -> Option<Term> {
        let Some(&sort) = TYPES.get(self.integer(tag)?.small()? as usize) else {
            return Some(Term::Uninit);
        };
        let first = self.integer(first)?;
        let key = (sort, first.clone());
        let known = self.handled.get(&key).cloned();
        let lookups = self.lookups.get(&key).cloned().unwrap_or_default();
        Some(match (sort, known) {
            (_, Some(known)) if known.is_concrete() => known,
            (Type::Null, _) => Term::Null,
            (Type::Bool, _) => Term::Bool(first.is(1)),
            (Type::Pointer, _) => {
                Term::pointer(&Term::number(first), &Term::number(self.integer(second)?))
            }
            (Type::String, _) => Term::string(&format!("s{}", first.to_big())),
            (Type::Type, _) => Term::leaf(Op::Type(Type::Machine(IntType::signed(
                first.low_bits(6).small()? as u8 + 65,
            )))),
            (Type::List, Some(list)) if nesting < DEEPEST_NESTING => {
                self.list(&list, lookups, nesting + 1)?
            }
            (Type::Set, Some(_)) => self.set(lookups)?,
            // Nothing looked inside, so it need only differ from the others.
            (Type::List, _) => Term::list(vec![Term::string("list"), Term::number(first)]),
            (Type::Set, _) => Term::set(vec![Term::number(first)]),
            _ => Term::number(first),
        })
    }

    fn list(&mut self, list: &Term, mut lookups: Vec<(Term, Term)>, nesting: u32) -> Option<Term> {
        let length = self.number(&list.len())?;
        let written = list.as_items().map_or(0, |items| items.len() as i64);
        lookups.extend((0..written).map(|index| (list.clone(), Term::Int(index))));
        let mut elements = BTreeMap::new();
        for (container, index) in lookups {
            let position = self.number(&index)?;
            if !position.is_negative() && position < length && !elements.contains_key(&position) {
                let stored = self.encoder.stored_element(&container, &index);
                elements.insert(position, self.value(&stored, nesting)?);
            }
        }
        let (mut segments, mut next) = (Vec::new(), Number::ZERO);
        let mut filler = self.filler.clone();
        for (position, element) in elements {
            if self.copies_neighbours {
                filler = element.clone();
            }
            segments.extend([
                Term::repeat(&filler, &Term::number(&position - &next)),
                Term::list(vec![element]),
            ]);
            next = position.plus(1);
        }
        segments.push(Term::repeat(&filler, &Term::number(&length - &next)));
        Some(Term::concat_all(segments))
    }

    fn set(&mut self, lookups: Vec<(Term, Term)>) -> Option<Term> {
        let mut members = Vec::new();
        for (container, element) in lookups {
            let is_member = self.encoder.stored_membership(&element, &container);
            if self.model.eval(&is_member, true)?.as_bool()? {
                members.push(Term::number(self.number(&element)?));
            }
        }
        Some(Term::set(members))
    }
}
