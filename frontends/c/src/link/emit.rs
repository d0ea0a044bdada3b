//! Names the members of a program, and rewrites those that refer to one whose name has changed.

use std::sync::Arc;

use gillie_gil::{ExprKind, Name, Procedure, Program, Specification, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::unfollowed::Unfollowed;
use super::{Linkage, Linker, Location, Member, Origin, glue};
use crate::bundled::WORLD;
use crate::object::{Item, Namer, Strength};
use crate::types::Target;
use crate::visit::{Position, Visit};

/// The new names of what some GIL refers to. `None` is the null pointer.
type Renaming<'r> = FxHashMap<(&'r str, Position), Option<&'r Name>>;

fn rename<T: Visit>(mut code: T, renaming: &Renaming) -> T {
    code.visit(&mut |expr, position| {
        if let ExprKind::Address(name) = &expr.kind
            && let Some(new) = renaming.get(&(name.as_str(), position))
        {
            expr.kind = new.map_or(ExprKind::Literal(Value::bare_address(0)), |new| {
                ExprKind::Address(new.clone())
            });
        }
    });
    code
}

impl Linker<'_> {
    pub(super) fn emit(&self, start: Option<usize>, with_digests: bool) -> (Program, Linkage) {
        let names = self.names();
        let (globals, procedures, predicates, lemmas) = Default::default();
        let start = start.map(|start| names[start].clone());
        let memory = if self.target == Target::I386 { "blocks32" } else { "blocks" }.into();
        let mut program = Program { memory, start, globals, procedures, predicates, lemmas };
        let mut specifications = self.specifications(&names);
        let (mut origins, mut models, mut stand_ins) = (Vec::new(), Vec::new(), Vec::new());
        for (number, (member, name)) in self.members.iter().zip(&names).enumerate() {
            let location = match member {
                Member::Defined(location) => *location,
                Member::Adapter(function, shape) => {
                    let callee = self.callee(*function, &names);
                    program.procedures.extend(
                        callee.map(|callee| Arc::new(glue::adapter(name.clone(), shape, &callee))),
                    );
                    continue;
                }
                Member::StandIn(_, role, shape) => {
                    program
                        .procedures
                        .push(Arc::new(self.stand_in_code(name, role, shape, &names)));
                    stand_ins.push((name.clone(), role.clone()));
                    continue;
                }
                Member::Guard(guard) => {
                    program.procedures.push(Arc::new(guard.code(name, &names)));
                    continue;
                }
                Member::Fuzzer(target) => {
                    program
                        .procedures
                        .extend(self.fuzzer_start(name, *target, &names).map(Arc::new));
                    continue;
                }
                Member::Entry => {
                    program.procedures.extend(self.entry(name.clone(), &names).map(Arc::new));
                    continue;
                }
            };
            let definition = self.definition(location);
            let renaming = self.renaming(location.0, &definition.references, &names);
            let specifications = specifications.remove(&number).unwrap_or_default();
            if self.roles.is_some() && location.0 >= self.user_objects {
                models.extend(self.objects[location.0].is_model.then(|| name.clone()));
            } else if self.roles.is_some() && definition.strength > Strength::Declared {
                origins.push(Origin {
                    name: name.clone(),
                    unit: location.0,
                    is_external: definition.is_external,
                    digest: with_digests.then(|| definition.digest()).flatten(),
                    aggregates: definition.traits.aggregates.clone(),
                });
            }
            let is_unchanged = !self.has_resolved_call(location)
                && renaming.is_empty()
                && definition.name == *name
                && specifications.is_empty();
            match &definition.item {
                Item::Procedure(procedure, _) if is_unchanged => {
                    program.procedures.push(procedure.clone())
                }
                Item::Global(global) if is_unchanged => program.globals.push(global.clone()),
                Item::Procedure(procedure, _) => {
                    let mut procedure = rename(Procedure::clone(procedure), &renaming);
                    self.make_calls_direct(location.0, &mut procedure, &names);
                    program.procedures.push(Arc::new(Procedure {
                        name: name.clone(),
                        specifications,
                        ..procedure
                    }));
                }
                Item::Global(global) => {
                    let global = rename(gillie_gil::Global::clone(global), &renaming);
                    program
                        .globals
                        .push(Arc::new(gillie_gil::Global { name: name.clone(), ..global }));
                }
                Item::Alias(_) | Item::Call(..) => {}
            }
        }
        let constructors = self.hooks(|it| &it.constructors).into_iter();
        let constructors: Vec<_> =
            constructors.filter_map(|hook| self.callee(hook, &names)).collect();
        program.procedures.extend(glue::setup(&constructors).map(Arc::new));
        let objects = self.objects[..self.user_objects].iter();
        let never_returning: FxHashSet<&Name> =
            objects.flat_map(|it| &it.never_returning).collect();
        for procedure in program
            .procedures
            .iter_mut()
            .filter(|it| !it.library && never_returning.contains(&it.name))
        {
            glue::forbid_returns(procedure);
        }
        self.add_logic(&mut program, &names);
        self.unfollowed(&names).fence_off(&mut program);
        (program, Linkage { origins, models, stand_ins })
    }

    fn unfollowed(&self, names: &[Name]) -> Unfollowed<'_> {
        let mut found = Unfollowed::default();
        for (member, name) in self.members.iter().zip(names) {
            let (Member::Defined(location) | Member::Adapter(location, _)) = *member else {
                continue;
            };
            if let Some(reason) = &self.objects[location.0].unfollowed
                && self.definition(location).strength > Strength::Declared
            {
                found.code.insert(name.clone(), reason);
            }
        }
        for object in &self.objects {
            let Some(reason) = object.unfollowed.as_deref() else { continue };
            let lemmas = object.logic.lemmas.iter().filter(|it| it.definition().is_none());
            found.lemmas.extend(lemmas.map(|it| (it.name.clone(), reason)));
        }
        found
    }

    /// Where two members want one name, the user's external has it before a static or the library's.
    fn names(&self) -> Vec<Name> {
        let plain = |location: Location| {
            let name = &self.definition(location).name;
            name.as_str().strip_prefix(WORLD).map_or_else(|| name.clone(), Name::from)
        };
        let wish = |member: &Member| match *member {
            Member::Defined(location) => {
                let is_static = !self.definition(location).is_external;
                (
                    2 * u8::from(location.0 >= self.user_objects) + u8::from(is_static),
                    plain(location),
                )
            }
            Member::Adapter(function, _) => (4, plain(function)),
            Member::StandIn(ref name, ..) => (4, name.clone()),
            Member::Guard(_) => (4, "__gillie_resolved".into()),
            Member::Fuzzer(_) => (4, "__gillie_start_fuzzer".into()),
            Member::Entry => (4, "__gillie_main".into()),
        };
        let (mut wishes, mut namer): (Vec<_>, _) =
            (self.members.iter().map(wish).collect(), Namer::default());
        for rank in 0..=4 {
            wishes
                .iter_mut()
                .filter(|wish| wish.0 == rank)
                .for_each(|wish| wish.1 = namer.unique(&wish.1));
        }
        wishes.into_iter().map(|wish| wish.1).collect()
    }

    fn renaming<'r>(
        &'r self,
        object: usize,
        references: &[usize],
        names: &'r [Name],
    ) -> Renaming<'r> {
        let meanings = references.iter().map(|&index| {
            let definition = self.definition((object, index));
            let new = self.resolved[&(object, index)].map(|number| &names[number]);
            let position = if matches!(definition.item, Item::Call(..)) {
                Position::Callee
            } else {
                Position::Operand
            };
            ((definition.name.as_str(), position), new)
        });
        let mut renaming: Renaming = meanings.collect();
        // A function that is only called through a cast has no entry of its own as a callee.
        let operands: Vec<_> = renaming.iter().map(|(&(name, _), &new)| (name, new)).collect();
        for (name, new) in operands {
            renaming.entry((name, Position::Callee)).or_insert(new);
        }
        renaming.retain(|(name, _), new| new.is_none_or(|new| new.as_str() != *name));
        renaming
    }

    /// The function at a location, if it is a member of the program.
    pub(super) fn callee(&self, location: Location, names: &[Name]) -> Option<glue::Callee> {
        let number = self
            .numbers
            .get(&Member::Defined(location))
            .copied()
            .or_else(|| *self.resolved.get(&location)?)?;
        let Member::Defined(location) = self.members[number] else { return None };
        let Item::Procedure(procedure, shape) = &self.definition(location).item else {
            return None;
        };
        Some(glue::Callee {
            name: names[number].clone(),
            shape: shape.clone(),
            span: procedure.span,
        })
    }

    fn entry(&self, name: Name, names: &[Name]) -> Option<Procedure> {
        let callees = |hooks: Vec<Location>| {
            hooks.into_iter().filter_map(|hook| self.callee(hook, names)).collect::<Vec<_>>()
        };
        let (constructors, destructors) =
            (callees(self.hooks(|it| &it.constructors)), callees(self.hooks(|it| &it.destructors)));
        let register =
            self.from_library.get("atexit").and_then(|found| self.callee((*found)?, names));
        Some(glue::entry(
            name,
            &self.callee(self.main()?.0, names)?,
            &constructors,
            register.as_ref().zip(Some(&destructors[..])),
            self.looks_at_start(2..3),
            self.target,
        ))
    }

    /// The specifications of each member. One in a header comes once for each meaning that it has.
    fn specifications(&self, names: &[Name]) -> FxHashMap<usize, Vec<Specification>> {
        let mut all = FxHashMap::<_, Vec<Specification>>::default();
        for (number, object) in self.objects[..self.user_objects].iter().enumerate() {
            let renaming = self.renaming(number, &object.logic.references, names);
            for (index, specification) in &object.logic.specifications {
                let Some(member) = self.resolved[&(number, *index)] else { continue };
                let (cases, mut specification) =
                    (all.entry(member).or_default(), rename(specification.clone(), &renaming));
                if let (Item::Procedure(declared, _), &Member::Defined(location)) =
                    (&object.definition(*index).item, &self.members[member])
                    && let Item::Procedure(defined, _) = &self.definition(location).item
                {
                    rename_parameters(&mut specification, declared, defined);
                }
                if !cases.contains(&specification) {
                    cases.push(specification);
                }
            }
        }
        all
    }

    /// A predicate or lemma in a header comes once for each meaning that it has.
    fn add_logic(&self, program: &mut Program, names: &[Name]) {
        let (mut predicates, mut lemmas) = (FxHashMap::default(), FxHashMap::default());
        let mut types = FxHashMap::default();
        for (number, object) in self.objects[..self.user_objects].iter().enumerate() {
            let renaming = self.renaming(number, &object.logic.references, names);
            for predicate in &object.logic.predicates {
                let predicate = Arc::new(rename(predicate.clone(), &renaming));
                let earlier = predicates.insert(predicate.span, predicate.clone());
                if earlier.is_none_or(|earlier| earlier.clauses != predicate.clauses) {
                    program.predicates.push(predicate);
                }
            }
            for ty in &object.logic.types {
                let specifications = rename(ty.specifications.clone(), &renaming);
                let ty = Arc::new(Procedure { specifications, ..ty.clone() });
                if types.insert(ty.span, ty.clone()).is_none_or(|earlier| earlier != ty) {
                    program.procedures.push(ty);
                }
            }
            for lemma in &object.logic.lemmas {
                let lemma = Arc::new(rename(lemma.clone(), &renaming));
                if lemmas.insert(lemma.span, lemma.clone()).is_none_or(|earlier| earlier != lemma) {
                    program.lemmas.push(lemma);
                }
            }
        }
    }
}

/// A definition may name its parameters otherwise than the declaration that was specified.
fn rename_parameters(specification: &mut Specification, declared: &Procedure, defined: &Procedure) {
    specification.visit(&mut |expr, _| {
        if let ExprKind::Variable(name) = &mut expr.kind
            && let Some((_, new)) = declared
                .parameters
                .iter()
                .zip(&defined.parameters)
                .find(|pair| pair.0.name == *name)
        {
            *name = new.name.clone();
        }
    });
}
