//! Decides which definition a reference stands for.

use super::{Linker, Location, Member};
use crate::object::{Definition, FILE_LOCAL, Item, Strength};
use crate::shape::Shape;
use gillie_gil::Diagnostic;

/// The library calls the user's versions of these, as glibc would. Of other functions it calls its own.
const REPLACEABLE: &[&str] = &["malloc", "calloc", "realloc", "free", "aligned_alloc"];

impl Linker<'_> {
    /// Adds what a reference stands for to the program, and gives its number.
    pub(super) fn reference(&mut self, location: Location) -> Option<usize> {
        if let Some(&known) = self.resolved.get(&location) {
            return known;
        }
        let number = self.resolve(location).map(|member| self.include(member));
        self.resolved.insert(location, number);
        number
    }

    pub(super) fn include(&mut self, member: Member) -> usize {
        if let Member::StandIn(_, role, _) = &member {
            self.include_helpers(role);
        }
        if let Member::Adapter(function, _) = member {
            self.include(Member::Defined(function));
        }
        *self.numbers.entry(member).or_insert_with_key(|member| {
            self.members.push(member.clone());
            self.members.len() - 1
        })
    }

    /// What a call of this shape goes to.
    pub(super) fn fitted(&self, function: Location, shape: &Shape) -> Member {
        match &self.definition(function).item {
            Item::Procedure(procedure, own) if procedure.body.is_some() && !shape.fits(own) => {
                Member::Adapter(function, shape.clone())
            }
            _ => Member::Defined(function),
        }
    }

    pub(super) fn resolve(&mut self, location: Location) -> Option<Member> {
        let object = self.objects[location.0].clone();
        let definition = object.definition(location.1);
        if let Item::Call(function, shape) = &definition.item {
            let member = self.resolve((location.0, *function))?;
            let Member::Defined(function) = member else { return Some(member) };
            let stand_in = (location.0 < self.user_objects).then(|| self.stand_in(function, shape));
            return Some(stand_in.flatten().unwrap_or_else(|| self.fitted(function, shape)));
        }
        if let Some(&stub) =
            self.stubs.get(&definition.name).filter(|_| location.0 < self.user_objects)
            && !definition.is_external
            && [definition, self.definition(stub)]
                .iter()
                .all(|it| matches!(it.item, Item::Procedure(..)))
        {
            return Some(Member::Defined(stub));
        }
        if let Some(other) = self.across_export(location) {
            return Some(Member::Defined(other));
        }
        // A scan lets each of two definitions be, and a file that has one means its own.
        let is_own = self.roles.is_some()
            && location.0 < self.user_objects
            && definition.strength == Strength::Strong
            && !self.stubs.contains_key(&definition.name);
        if !definition.is_external || is_own {
            return self.unaliased(location);
        }
        let (name, is_function) =
            (definition.name.as_str(), matches!(definition.item, Item::Procedure(..)));
        let in_library = location.0 >= self.user_objects;
        if in_library && name == "__gillie_main" {
            return Some(Member::Entry);
        }
        let is_alike = |this: &Self, other: &Location| match this.definition(*other).item {
            Item::Procedure(..) => !matches!(definition.item, Item::Global(_)),
            Item::Global(_) => !is_function,
            _ => true,
        };
        let winner = match self.ambiguous.get_mut(name) {
            Some(_) if definition.strength > Strength::Declared => Some(location),
            Some(declaration) => Some(*declaration.get_or_insert(location)),
            None => self.winners.get(name).copied(),
        };
        let winner = winner.filter(|winner| is_alike(self, winner));
        let users = winner.filter(|&winner| self.definition(winner).strength > Strength::Declared);
        let prefers_library = in_library && is_function && !REPLACEABLE.contains(&name);
        let chosen = match users {
            Some(users) if !prefers_library => users,
            _ => self
                .model(definition)
                .or_else(|| self.library_definition(name))
                .filter(|found| is_alike(self, found))
                .or(winner)
                .unwrap_or_else(|| {
                    // Files of the library share one declaration of what nobody defines.
                    self.winners.entry(definition.name.clone()).or_insert(location);
                    location
                }),
        };
        (self.definition(chosen).strength != Strength::Optional).then(|| self.unaliased(chosen))?
    }

    /// The definition that replaces a `static` function under its exported name, or else the `static`
    /// function that such a name stands for.
    fn across_export(&self, location: Location) -> Option<Location> {
        let defined = |name| {
            let winner = self.winners.get(name).copied();
            winner.filter(|it| self.definition(*it).strength > Strength::Declared)
        };
        let definition = self.definition(location);
        if !definition.is_external && matches!(definition.item, Item::Procedure(..)) {
            let exported =
                self.objects[location.0].file_locals.iter().find(|it| it.1 == location.1)?;
            return defined(&exported.0);
        }
        if !definition.name.as_str().starts_with(FILE_LOCAL) || defined(&definition.name).is_some()
        {
            return None;
        }
        self.objects[..self.user_objects].iter().enumerate().find_map(|(number, object)| {
            Some((number, object.file_locals.iter().find(|it| it.0 == definition.name)?.1))
        })
    }

    /// A scan's own model of a function, unless the program declares something else by that name.
    fn model(&mut self, declared: &Definition) -> Option<Location> {
        let name = self.roles.and_then(|_| crate::bundled::model_of(declared.name.as_str()))?;
        let model = self.library_definition(&name)?;
        match (&declared.item, &self.definition(model).item) {
            (Item::Procedure(_, theirs), Item::Procedure(_, ours)) => {
                theirs.resembles(ours).then_some(model)
            }
            _ => None,
        }
    }

    fn unaliased(&mut self, start: Location) -> Option<Member> {
        let mut location = start;
        for _ in 0..=self.objects[start.0].definitions.len() {
            match self.definition(location).item {
                Item::Alias(target) => location.1 = target,
                _ => return Some(Member::Defined(location)),
            }
        }
        self.errors
            .push(Diagnostic::new(self.definition(start).span, "this alias leads back to itself"));
        None
    }

    pub(super) fn library_definition(&mut self, name: &str) -> Option<Location> {
        if let Some(&known) = self.from_library.get(name) {
            return known;
        }
        let wanted =
            self.replacements.iter().find(|rule| rule.0 == name).map_or(name, |rule| rule.1);
        let found = (self.library)(wanted).and_then(|compiled| {
            let object = compiled.map_err(|errors| self.errors.extend(errors)).ok()?;
            let index = object.defined(wanted)?.0;
            let loaded = self.objects[self.user_objects..]
                .iter()
                .position(|it| std::sync::Arc::ptr_eq(it, &object));
            let number = loaded.map_or(self.objects.len(), |position| self.user_objects + position);
            self.objects.extend(loaded.is_none().then_some(object));
            Some((number, index))
        });
        self.from_library.insert(name.into(), found);
        found
    }
}
