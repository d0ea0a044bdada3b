//! Joins objects into a program, with the parts of the bundled library that they use.

mod archive;
mod emit;
mod glue;
mod resolve;
mod unfollowed;

use std::sync::Arc;

use gillie_gil::{Diagnostic, Name, Program};
use rustc_hash::FxHashMap;

pub use archive::Archive;

use crate::bundled::REPLACEMENTS;
use crate::object::Compiled;
use crate::object::{Definition, Item, Object, Strength};
use crate::shape::Shape;

/// An object, and one of its definitions.
type Location = (usize, usize);

/// A procedure or global of the program.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Member {
    Defined(Location),
    /// Lets a function be called in a shape that is not its own.
    Adapter(Location, Shape),
    /// What the library's start-up code calls in place of `main`.
    Entry,
}

struct Linker<'l> {
    /// The user's, and then the library's.
    objects: Vec<Arc<Object>>,
    user_objects: usize,
    library: &'l dyn Fn(&str) -> Option<Compiled>,
    /// The strongest of the user's definitions or declarations of each external name.
    winners: FxHashMap<Name, Location>,
    from_library: FxHashMap<Name, Option<Location>>,
    replacements: Vec<(&'static str, &'static str)>,
    members: Vec<Member>,
    numbers: FxHashMap<Member, usize>,
    /// The number of the member that each reference stands for. `None` is the null pointer.
    resolved: FxHashMap<Location, Option<usize>>,
    errors: Vec<Diagnostic>,
}

pub(crate) fn link(
    objects: Vec<Arc<Object>>,
    library: &dyn Fn(&str) -> Option<Compiled>,
) -> Result<Program, Vec<Diagnostic>> {
    let (winners, from_library, replacements, members, numbers, resolved, errors) =
        Default::default();
    let user_objects = objects.len();
    let mut linker = Linker {
        objects,
        user_objects,
        library,
        winners,
        from_library,
        replacements,
        members,
        numbers,
        resolved,
        errors,
    };
    linker.choose_winners();
    let mut start = linker.gather();
    let is_used = |name: &str| linker.from_library.get(name).is_some_and(Option::is_some);
    let replacements: Vec<_> =
        REPLACEMENTS.iter().filter(|rule| is_used(rule.0)).map(|rule| (rule.1, rule.2)).collect();
    if !replacements.is_empty() && linker.errors.is_empty() {
        linker.replacements = replacements;
        (linker.from_library, linker.members, linker.numbers, linker.resolved) = Default::default();
        start = linker.gather();
    }
    if linker.errors.is_empty() { Ok(linker.emit(start)) } else { Err(linker.errors) }
}

impl Linker<'_> {
    fn definition(&self, (object, index): Location) -> &Definition {
        self.objects[object].definition(index)
    }

    fn choose_winners(&mut self) {
        for (number, object) in self.objects.iter().enumerate() {
            let definitions = object
                .definitions
                .iter()
                .enumerate()
                .filter_map(|(index, it)| Some((index, it.as_ref()?)));
            for (index, new) in definitions.filter(|(_, definition)| definition.is_external) {
                let winner = self.winners.entry(new.name.clone()).or_insert((number, index));
                let old = self.objects[winner.0].definition(winner.1);
                self.errors.extend((winner.0 != number).then(|| conflict(old, new)).flatten());
                if new.strength > old.strength {
                    *winner = (number, index);
                }
            }
        }
    }

    /// Finds every member, and gives the one that starts the program.
    fn gather(&mut self) -> Option<usize> {
        for number in 0..self.user_objects {
            let object = self.objects[number].clone();
            for &index in object.roots.iter().chain(&object.logic.references) {
                self.reference((number, index));
            }
        }
        let start = self.main().and_then(|(_, shape)| {
            let start = self.library_definition(if shape.parameters.is_empty() {
                "__gillie_start_plain"
            } else {
                "__gillie_start"
            })?;
            self.gather_hooks();
            self.reference(start)
        });
        let mut next = 0;
        while let Some(member) = self.members.get(next) {
            if let &Member::Defined((number, index)) = member {
                let object = self.objects[number].clone();
                object
                    .definition(index)
                    .references
                    .iter()
                    .for_each(|&index| _ = self.reference((number, index)));
            }
            next += 1;
        }
        start
    }

    fn main(&self) -> Option<(Location, Shape)> {
        let main = *self.winners.get("main")?;
        match self.definition(main) {
            Definition { item: Item::Procedure(_, shape), strength, .. }
                if *strength > Strength::Declared =>
            {
                Some((main, shape.clone()))
            }
            _ => None,
        }
    }

    /// The constructors or destructors, by priority.
    fn hooks(&self, of: fn(&Object) -> &[(i128, usize)]) -> Vec<Location> {
        let objects = self.objects[..self.user_objects].iter().enumerate();
        let mut hooks: Vec<_> = objects
            .flat_map(|(number, object)| {
                of(object).iter().map(move |hook| (hook.0, (number, hook.1)))
            })
            .collect();
        hooks.sort_by_key(|hook| hook.0);
        hooks.into_iter().map(|hook| hook.1).collect()
    }

    fn gather_hooks(&mut self) {
        let (constructors, destructors) =
            (self.hooks(|it| &it.constructors), self.hooks(|it| &it.destructors));
        let register =
            (!destructors.is_empty()).then(|| self.library_definition("atexit")).flatten();
        for location in constructors.into_iter().chain(destructors).chain(register) {
            self.reference(location);
        }
    }
}

fn conflict(old: &Definition, new: &Definition) -> Option<Diagnostic> {
    let name = &new.name;
    let message = match (&old.item, &new.item) {
        _ if old.strength.min(new.strength) == Strength::Strong => {
            format!("`{name}` is defined in two files")
        }
        (Item::Procedure(..), Item::Global(_)) => {
            format!("`{name}` is a variable here, but a function in another file")
        }
        (Item::Global(_), Item::Procedure(..)) => {
            format!("`{name}` is a function here, but a variable in another file")
        }
        _ => return None,
    };
    let conflict = Diagnostic::new(new.span, message).with_related(old.span, "the other one");
    Some(conflict.with_help("if the two are not meant to be the same, make one `static`"))
}
