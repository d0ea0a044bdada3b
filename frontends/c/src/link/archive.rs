//! Picks, from files that many programs share, those that bear on one program.
//!
//! It works as a linker does on a static library, by following names from file to file, so a folder of
//! many small programs costs in step with its size. Unlike a linker it also takes every file that
//! could change the program unasked, so the program behaves as if it were linked with all of them.

use std::collections::BTreeSet;

use gillie_gil::Name;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::object::{Object, Strength};
use crate::{Unit, bundled};

/// Files that define no `main`.
pub struct Archive<'u> {
    objects: Vec<&'u Object>,
    /// For each external name, the files with its winning or rival definitions and its specifications.
    providers: FxHashMap<&'u Name, Vec<usize>>,
    /// For each external name, the files that would use a definition of it from elsewhere.
    users: FxHashMap<&'u Name, Vec<usize>>,
    always: Vec<usize>,
}

impl<'u> Archive<'u> {
    pub fn new(units: &[&'u Unit]) -> Archive<'u> {
        let objects: Vec<_> = units.iter().map(|unit| unit.object()).collect();
        let (providers, users, always) = Default::default();
        let mut archive = Archive { objects: objects.clone(), providers, users, always };
        let (mut strongest, mut seen) = (FxHashMap::default(), FxHashSet::default());
        for (number, object) in objects.into_iter().enumerate() {
            let mut is_needed = units[number].is_stubs
                || !object.constructors.is_empty()
                || !object.destructors.is_empty();
            for (name, &index) in &object.externals {
                let strength = object.definition(index).strength;
                let best = strongest.entry(name).or_insert(Strength::Declared);
                if strength > *best || strength == Strength::Strong {
                    *best = strength;
                    archive.providers.entry(name).or_default().push(number);
                    // The library may call it, as it does `malloc`.
                    is_needed |= bundled::defining(name.as_str()).is_some();
                }
                if strength < Strength::Strong {
                    archive.users.entry(name).or_default().push(number);
                }
            }
            // What comes from a header is needed from only one of the files that include it.
            let logic = &object.logic;
            for (index, specification) in &logic.specifications {
                let specified = object.definition(*index);
                if specified.is_external && seen.insert(specification.precondition.span) {
                    archive.providers.entry(&specified.name).or_default().push(number);
                }
            }
            let lemmas = logic
                .lemmas
                .iter()
                .map(|lemma| lemma.span)
                .chain(logic.types.iter().map(|it| it.span));
            for span in logic.predicates.iter().map(|predicate| predicate.span).chain(lemmas) {
                is_needed |= seen.insert(span);
            }
            archive.always.extend(is_needed.then_some(number));
        }
        archive
    }

    /// The positions, in order, of the files that bear on the program of this one.
    pub fn needed_by(&self, main: &Unit) -> Vec<usize> {
        let main = main.object();
        let mut pending = self.always.clone();
        let is_strong = |index| main.definition(index).strength == Strength::Strong;
        let supplied = main.externals.iter().filter(|(_, index)| is_strong(**index));
        pending.extend(supplied.filter_map(|(name, _)| self.users.get(name)).flatten());
        pending.extend(self.providers_for(main));
        let mut needed = BTreeSet::new();
        while let Some(number) = pending.pop() {
            if needed.insert(number) {
                pending.extend(self.providers_for(self.objects[number]));
            }
        }
        needed.into_iter().collect()
    }

    fn providers_for(&self, object: &Object) -> impl Iterator<Item = usize> {
        let names = object.externals.keys().chain(&object.inlined);
        names.filter_map(|name| self.providers.get(name)).flatten().copied()
    }
}
