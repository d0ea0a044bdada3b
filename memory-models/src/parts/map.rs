//! A persistent map whose keys are terms.
//!
//! Concrete keys are kept apart from symbolic ones, since no two of them can be equal. So a look-up
//! in a concrete memory asks the solver nothing.

use gillie_engine::{Step, Term};
use imbl::OrdMap;

#[derive(Clone)]
pub struct Map<V> {
    concrete: OrdMap<Term, V>,
    symbolic: OrdMap<Term, V>,
}

impl<V> Default for Map<V> {
    fn default() -> Self {
        Map { concrete: OrdMap::new(), symbolic: OrdMap::new() }
    }
}

impl<V: Clone> Map<V> {
    fn half(&mut self, key: &Term) -> &mut OrdMap<Term, V> {
        if key.is_concrete() { &mut self.concrete } else { &mut self.symbolic }
    }

    pub fn insert(&mut self, key: Term, value: V) {
        self.half(&key).insert(key, value);
    }

    /// Takes a key just as it is stored.
    pub fn remove(&mut self, key: &Term) -> Option<V> {
        self.half(key).remove(key)
    }

    /// The value under a key just as it is stored.
    pub fn get(&self, key: &Term) -> Option<&V> {
        if key.is_concrete() { &self.concrete } else { &self.symbolic }.get(key)
    }

    /// As [`Map::get`], with a default for a new key.
    pub fn entry(&mut self, key: &Term) -> &mut V
    where
        V: Default,
    {
        self.half(key).entry(key.clone()).or_default()
    }

    pub fn concrete(&self) -> impl ExactSizeIterator<Item = (&Term, &V)> {
        self.concrete.iter()
    }

    pub fn symbolic(&self) -> impl ExactSizeIterator<Item = (&Term, &V)> {
        self.symbolic.iter()
    }

    /// The entries whose keys may equal this one.
    pub fn rivals(&self, key: &Term) -> impl Iterator<Item = (&Term, &V)> {
        let others = (!key.is_concrete()).then_some(&self.concrete).into_iter().flatten();
        self.concrete.get_key_value(key).into_iter().chain(others).chain(&self.symbolic)
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Term, &V)> {
        self.concrete.iter().chain(&self.symbolic)
    }

    pub fn keys(&self) -> impl Iterator<Item = &Term> {
        self.iter().map(|(key, _)| key)
    }

    /// As [`Map::rivals`], in a map of which no two keys are equal, as if each value were
    /// [exclusive](super::Exclusive).
    pub fn candidates(&self, key: &Term) -> impl Iterator<Item = (&Term, &V)> {
        let exact = self.concrete.get_key_value(key).or_else(|| self.symbolic.get_key_value(key));
        let concrete = (exact.is_none() && !key.is_concrete()).then_some(&self.concrete);
        let symbolic = exact.is_none().then_some(&self.symbolic);
        exact.into_iter().chain(concrete.into_iter().chain(symbolic).flatten())
    }

    /// The entry for this key. `decide` is asked whether two keys are equal.
    pub fn find(
        &self,
        key: &Term,
        mut decide: impl FnMut(&Term) -> Step<bool>,
    ) -> Step<Option<(Term, V)>> {
        for (held, value) in self.candidates(key) {
            if held == key || decide(&held.equals(key))? {
                return Ok(Some((held.clone(), value.clone())));
            }
        }
        Ok(None)
    }

    /// That this key is none of the table's.
    pub fn lacks(&self, key: &Term) -> Term {
        Term::all(self.candidates(key).map(|(held, _)| held.equals(key).not()))
    }
}
