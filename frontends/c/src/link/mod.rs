//! Joins objects into a program, with the parts of the bundled library that they use.

mod archive;
mod emit;
mod fuzzer;
mod glue;
mod indirect;
mod resolve;
mod stand_ins;
mod unfollowed;

use std::sync::Arc;

use gillie_gil::{Diagnostic, Name, Program};
use rustc_hash::FxHashMap;

pub use archive::Archive;
pub use fuzzer::FUZZER_ENTRY;

use crate::bundled::{IF_NAMED, REPLACEMENTS, SV_COMP_RULE, UNREAD_ERRNO};
use crate::object::Compiled;
use crate::object::{Definition, Item, Object, Strength};
use crate::roles::{Role, Roles};
use crate::shape::Shape;
use crate::types::Target;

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
    /// What runs in place of a fuzzer's entry point.
    Fuzzer(Location),
    /// In a scan, what is called in place of the allocator or deallocator of this name.
    StandIn(Name, Role, Shape),
    /// In a scan, what comes before a call through a pointer that was resolved.
    Guard(indirect::Guard),
}

/// What the linker of a scan found out about a program.
#[derive(Default)]
#[non_exhaustive]
pub struct Linkage {
    /// One for each procedure and global that the user defines.
    pub origins: Vec<Origin>,
    /// The procedures that are a scan's own models of functions, or parts of them.
    pub models: Vec<Name>,
    /// The procedures that act as `malloc` or `free`, each named after what it stands in for.
    pub stand_ins: Vec<(Name, Role)>,
}

/// Where a procedure or global comes from.
#[non_exhaustive]
pub struct Origin {
    pub name: Name,
    /// The position of its file among those that were linked.
    pub unit: usize,
    pub is_external: bool,
    /// If that was asked for, a hash of its name, its place and its own code.
    pub digest: Option<u64>,
    /// The parameters that GIL passes by address and C by value, each with its type as C spells it.
    pub aggregates: Vec<(Name, String)>,
}

pub(crate) struct LinkOptions<'l> {
    /// Present in a scan.
    pub roles: Option<&'l Roles>,
    pub with_digests: bool,
    /// The positions of the objects whose definitions replace others.
    pub stubs: Vec<usize>,
    pub target: Target,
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
    /// The definitions that replace all others of their names.
    stubs: FxHashMap<Name, Location>,
    target: Target,
    /// Present in a scan, which the rest is for.
    roles: Option<&'l Roles>,
    /// The names that have two definitions that differ, each with the declaration that is linked
    /// for all other files.
    ambiguous: FxHashMap<Name, Option<Location>>,
    /// The external functions that some file declares with the `malloc` attribute.
    constructors: FxHashMap<Name, Location>,
    /// For each call through a pointer that was resolved, the numbers of its guard and its callee.
    direct: FxHashMap<Location, [usize; 2]>,
}

pub(crate) fn link(
    objects: Vec<Arc<Object>>,
    library: &dyn Fn(&str) -> Option<Compiled>,
    options: LinkOptions,
) -> Result<(Program, Linkage), Vec<Diagnostic>> {
    let (winners, from_library, replacements, members, numbers, resolved, errors) =
        Default::default();
    let (stubs, ambiguous, constructors, direct) = Default::default();
    let LinkOptions { roles, with_digests, target, .. } = options;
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
        stubs,
        target,
        roles,
        ambiguous,
        constructors,
        direct,
    };
    linker.choose_stubs(&options.stubs);
    linker.choose_winners();
    let (prefix, usual, ruled) = SV_COMP_RULE;
    if linker
        .objects
        .iter()
        .flat_map(|it| &it.inlined)
        .any(|name| name.as_str().starts_with(prefix))
    {
        linker.replacements.push((usual, ruled));
    }
    let (noted, ignored, readers) = UNREAD_ERRNO;
    if !readers.iter().any(|name| linker.winners.contains_key(*name)) {
        linker.replacements.push((noted, ignored));
    }
    let is_named = |names: &[&str]| names.iter().any(|name| linker.winners.contains_key(*name));
    let named: Vec<_> = IF_NAMED.iter().filter(|rule| is_named(rule.2)).collect();
    linker.replacements.extend(named.into_iter().map(|rule| (rule.0, rule.1)));
    let mut start = linker.gather();
    let is_used = |name: &str| linker.from_library.get(name).is_some_and(Option::is_some);
    let mut replacements: Vec<_> =
        REPLACEMENTS.iter().filter(|rule| is_used(rule.0)).map(|rule| (rule.1, rule.2)).collect();
    if roles.is_none() && linker.looks_at_start(0..2) {
        replacements.push(("__gillie_start", "__gillie_start_with_any"));
    }
    if !replacements.is_empty() && linker.errors.is_empty() {
        linker.replacements.extend(replacements);
        (linker.from_library, linker.members, linker.numbers, linker.resolved) = Default::default();
        start = linker.gather();
    }
    if linker.errors.is_empty() { Ok(linker.emit(start, with_digests)) } else { Err(linker.errors) }
}

impl Linker<'_> {
    fn definition(&self, (object, index): Location) -> &Definition {
        self.objects[object].definition(index)
    }

    fn choose_stubs(&mut self, objects: &[usize]) {
        for &number in objects {
            let object = &self.objects[number];
            let defined =
                (0..object.definitions.len()).filter_map(|it| Some((it, object.get(it)?)));
            for (index, new) in
                defined.filter(|(_, it)| it.is_external && it.strength >= Strength::Tentative)
            {
                if let Some(old) = self.stubs.insert(new.name.clone(), (number, index)) {
                    self.errors.extend(conflict(self.objects[old.0].definition(old.1), new));
                }
            }
        }
    }

    fn choose_winners(&mut self) {
        self.winners.clone_from(&self.stubs);
        for (number, object) in self.objects.iter().enumerate() {
            let definitions = object
                .definitions
                .iter()
                .enumerate()
                .filter_map(|(index, it)| Some((index, it.as_ref()?)));
            for (index, new) in
                definitions.filter(|(_, it)| it.is_external && !self.stubs.contains_key(&it.name))
            {
                let winner = self.winners.entry(new.name.clone()).or_insert((number, index));
                let old = self.objects[winner.0].definition(winner.1);
                if winner.0 != number && self.roles.is_none() {
                    self.errors.extend(conflict(old, new));
                } else if winner.0 != number && are_rivals(old, new) {
                    self.ambiguous.insert(new.name.clone(), None);
                }
                if new.traits.promises.allocates {
                    self.constructors.entry(new.name.clone()).or_insert((number, index));
                }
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
        if self.roles.is_some() {
            self.resolve_indirect_calls();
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
        let start = start.or_else(|| self.gather_fuzzer());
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

/// Whether a call could mean either. Two copies of one text are as good as one.
fn are_rivals(old: &Definition, new: &Definition) -> bool {
    old.strength.min(new.strength) == Strength::Strong
        && (old.span != new.span || old.digest() != new.digest())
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
