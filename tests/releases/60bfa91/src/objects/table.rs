//! A persistent map whose keys are terms, of which no two are equal on the path.

use gillie_engine::{Step, Term};
use imbl::OrdMap;

#[derive(Clone)]
pub(super) struct Table<V> {
    concrete: OrdMap<Term, V>,
    symbolic: OrdMap<Term, V>,
}

impl<V> Default for Table<V> {
    fn default() -> Self {
        Table { concrete: OrdMap::new(), symbolic: OrdMap::new() }
    }
}

impl<V: Clone> Table<V> {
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

    pub fn iter(&self) -> impl Iterator<Item = (&Term, &V)> {
        self.concrete.iter().chain(&self.symbolic)
    }

    pub fn keys(&self) -> impl Iterator<Item = &Term> {
        self.iter().map(|(key, _)| key)
    }

    /// The entries whose keys may equal this one, with no search if all are concrete.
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
