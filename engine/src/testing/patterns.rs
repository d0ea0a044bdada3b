//! A state whose symbolic values are bare symbols stands for every state that gives those symbols
//! values which satisfy its facts. So `x - 1` with `x > 1` is an instance of `x` with `x > 0`.

use gillie_gil::Domain;
use gillie_solver::{Term, Variable};
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) struct Pattern {
    outline: Vec<Term>,
    facts: Vec<Term>,
}

impl Pattern {
    /// `None` unless the outline has symbols, all of them bare, and the facts have no others.
    pub(super) fn new(outline: &[Term], facts: &[Term]) -> Option<Pattern> {
        let symbolic = outline.iter().filter(|term| !term.is_concrete());
        let symbols: FxHashSet<Variable> = symbolic.map(bare_symbol).collect::<Option<_>>()?;
        let is_closed = facts.iter().flat_map(Term::variables).all(|it| symbols.contains(&it));
        (is_closed && !symbols.is_empty())
            .then(|| Pattern { outline: outline.to_vec(), facts: facts.to_vec() })
    }

    /// The condition for the state with this outline to be an instance, unless it plainly is none.
    pub(super) fn instance(&self, outline: &[Term]) -> Option<Term> {
        let pairs = || self.outline.iter().zip(outline);
        let differs = |(ours, theirs): (&Term, &Term)| match ours.is_concrete() {
            true => ours != theirs,
            false => ours.sort() != theirs.sort() || theirs.is_partial(),
        };
        if self.outline.len() != outline.len() || pairs().any(differs) {
            return None;
        }
        let (mut values, mut needs) = (FxHashMap::default(), Vec::new());
        for (symbol, value) in
            pairs().filter_map(|(ours, theirs)| Some((bare_symbol(ours)?, theirs)))
        {
            let Domain::Of(ty) = symbol.domain() else { return None };
            needs.extend([value.has_type(ty), values.entry(symbol).or_insert(value).equals(value)]);
        }
        let of_instance =
            |fact: &Term| fact.substitute(&mut |it| values.get(&it).copied().cloned());
        Some(Term::all(needs.into_iter().chain(self.facts.iter().map(of_instance))))
    }
}

fn bare_symbol(term: &Term) -> Option<Variable> {
    term.as_variable().filter(|symbol| symbol.term() == *term)
}
