//! Extensible objects, as in JavaScript: properties come and go, and their names may be symbolic.
//!
//! - `field(o, k; c)` owns the name `k` of `o`. Its contents `c` are `[v]`, or `[]` if it is absent.
//! - `only(o, ks;)` owns every name of `o` that is not in the list `ks`, and all those are absent.

mod inspect;

use gillie_engine::{
    Context, DrawnBlock, Fault, Leak, Memory, Resource, Signature, Step, Term, sentence,
};
use gillie_gil::{Domain, Kind, Type};

use crate::parts::Map;

#[derive(Clone, Default)]
pub struct Objects {
    /// The contents of each field, by [`address`].
    fields: Map<Term>,
    /// The names that each `only` leaves out. They include those of the object's `fields`.
    only: Map<Map<()>>,
}

#[derive(Clone, Copy)]
pub enum Action {
    New,
    Has,
    Get,
    Set,
    Delete,
}

#[derive(Clone, Copy)]
pub enum Predicate {
    Field,
    Only,
}

/// Where the memory keeps a field.
enum Field {
    Listed {
        address: Term,
        contents: Term,
    },
    /// It is one of the absent ones that this object's `only` stands for.
    Unlisted {
        object: Term,
        names: Map<()>,
    },
}

impl Field {
    fn contents(&self) -> Term {
        match self {
            Field::Listed { contents, .. } => contents.clone(),
            Field::Unlisted { .. } => absent(),
        }
    }
}

fn absent() -> Term {
    Term::list(Vec::new())
}

fn address(object: &Term, name: &Term) -> Term {
    Term::list(vec![object.clone(), name.clone()])
}

/// The object and the name of an [`address`].
fn parts(address: &Term) -> (Term, Term) {
    (address.nth(&Term::Int(0)), address.nth(&Term::Int(1)))
}

fn field(object: &Term, name: &Term, contents: Term) -> Resource {
    Resource { predicate: "field", ins: vec![object.clone(), name.clone()], outs: vec![contents] }
}

fn only(object: &Term, names: impl IntoIterator<Item = Term>) -> Resource {
    Resource {
        predicate: "only",
        ins: vec![object.clone(), Term::list(names.into_iter().collect())],
        outs: Vec::new(),
    }
}

/// The value as a reference to an object.
fn reference(cx: &mut Context, value: &Term) -> Step<Term> {
    let value = cx.initialised(value)?;
    cx.require(&value.equals(&Term::Null).not(), || {
        Fault::new(Kind::NullDereference, sentence!["null has no properties"])
    })?;
    let object = cx.typed(&value, Type::Pointer)?;
    cx.require(&object.offset().equals(&Term::Int(0)), || {
        Fault::new(Kind::InvalidPointer, sentence![&object, " is not an object"])
    })?;
    Ok(object)
}

/// Assumes that the value is a reference to an object.
fn assume_reference(cx: &mut Context, value: &Term) -> Step<Term> {
    let object = value.cast(Type::Pointer);
    cx.assume(&value.has_type(Type::Pointer).and(&object.offset().equals(&Term::Int(0))))?;
    Ok(cx.simplify(&object))
}

/// The distinct names in a list of strings.
fn name_set(cx: &mut Context, list: &Term) -> Step<Map<()>> {
    let list = cx.typed(list, Type::List)?;
    let Some(items) = cx.simplify(&list).as_items() else {
        return cx.unsupported("`only` needs a list of names whose length is known");
    };
    let mut names = Map::default();
    for item in items {
        let name = cx.typed(&item, Type::String)?;
        if names.find(&name, |same| cx.branch(same))?.is_none() {
            names.insert(name, ());
        }
    }
    Ok(names)
}

impl Objects {
    /// Asks every question about a field, and changes nothing.
    fn locate(&self, cx: &mut Context, object: &Term, name: &Term) -> Step<Field> {
        if let Some((object, names)) = self.only.find(object, |same| cx.aliases(same))?
            && names.find(name, |same| cx.branch(same))?.is_none()
        {
            return Ok(Field::Unlisted { object, names });
        }
        match self.fields.find(&address(object, name), |same| cx.aliases(same))? {
            Some((address, contents)) => Ok(Field::Listed { address, contents }),
            None if cx.has_all_memory() => {
                cx.fail(Kind::InvalidPointer, sentence![object, " is not an object"])
            }
            None => {
                let fix = field(object, name, cx.fresh(Domain::Of(Type::List)));
                cx.miss(sentence!["this uses the property ", name, " of ", object], vec![fix])
            }
        }
    }

    /// Gives the field new contents, or with `None` gives it up.
    fn replace(&mut self, place: Field, name: &Term, contents: Option<Term>) {
        let address = match place {
            Field::Listed { address, .. } => address,
            Field::Unlisted { object, mut names } => {
                names.insert(name.clone(), ());
                self.only.insert(object.clone(), names);
                address(&object, name)
            }
        };
        match contents {
            Some(contents) => self.fields.insert(address, contents),
            None => _ = self.fields.remove(&address),
        }
    }

    fn read(&self, cx: &mut Context, object: &Term, name: &Term) -> Step<Term> {
        let name = cx.typed(name, Type::String)?;
        Ok(self.locate(cx, object, &name)?.contents())
    }

    fn write(
        &mut self,
        cx: &mut Context,
        object: &Term,
        name: &Term,
        contents: Term,
    ) -> Step<Term> {
        let name = cx.typed(name, Type::String)?;
        let place = self.locate(cx, object, &name)?;
        self.replace(place, &name, Some(contents));
        Ok(Term::Null)
    }

    fn create(&mut self, cx: &mut Context, object: Term) -> Step<Term> {
        if self.only.find(&object, |same| cx.branch(same))?.is_some() {
            return cx.fail(Kind::InvalidPointer, sentence![object, " is already an object"]);
        }
        self.only.insert(object, Map::default());
        Ok(Term::Null)
    }

    /// Trades the `only` that is held for the one that is wanted, by way of absent fields.
    fn consume_only(&mut self, cx: &mut Context, object: &Term, wanted: &Map<()>) -> Step<()> {
        let Some((held_object, held)) = self.only.find(object, |same| cx.aliases(same))? else {
            let mut names = wanted.keys().cloned().collect::<Vec<_>>();
            let own =
                self.fields.keys().map(parts).filter(|(owner, _)| cx.proves(&owner.equals(object)));
            names.extend(own.map(|(_, name)| name));
            return cx.miss(
                sentence!["this needs to know all the properties of ", object],
                vec![only(object, names)],
            );
        };
        let mut surplus = Vec::new();
        for name in held.keys() {
            if wanted.find(name, |same| cx.branch(same))?.is_none() {
                surplus.push(name);
            }
        }
        // An error comes before any miss, since no fix would mend it.
        for name in &surplus {
            if let Some((_, contents)) =
                self.fields.find(&address(object, name), |same| cx.aliases(same))?
                && !cx.branch(&contents.equals(&absent()))?
            {
                return cx
                    .fail(Kind::OutOfBounds, sentence![object, " also has the property ", *name]);
            }
        }
        let mut next = self.clone();
        for name in surplus {
            next.replace(self.locate(cx, object, name)?, name, None);
        }
        for name in wanted.keys() {
            if held.find(name, |same| cx.branch(same))?.is_none() {
                next.fields.insert(address(object, name), absent());
            }
        }
        next.only.remove(&held_object);
        *self = next;
        Ok(())
    }

    fn produce_field(
        &mut self,
        cx: &mut Context,
        object: &Term,
        name: &Term,
        contents: &Term,
    ) -> Step<()> {
        cx.assume(&name.has_type(Type::String).and(&contents.has_type(Type::List)))?;
        let (name, contents) = (cx.simplify(&name.cast(Type::String)), contents.cast(Type::List));
        cx.assume(&contents.len().less_equal(&Term::Int(1)))?;
        cx.assume(&self.fields.lacks(&address(object, &name)))?;
        for (held, names) in self.only.candidates(object) {
            cx.assume(&held.equals(object).implies(&names.lacks(&name).not()))?;
        }
        self.fields.insert(address(object, &name), contents);
        Ok(())
    }

    fn produce_only(&mut self, cx: &mut Context, object: Term, list: &Term) -> Step<()> {
        if !cx.branch(
            &list.has_type(Type::List).and(&list.cast(Type::List).all_of_type(Type::String)),
        )? {
            return cx.vanish();
        }
        let names = name_set(cx, list)?;
        cx.assume(&self.only.lacks(&object))?;
        for (owner, name) in self.fields.keys().map(parts) {
            cx.assume(&owner.equals(&object).implies(&names.lacks(&name).not()))?;
        }
        self.only.insert(object, names);
        Ok(())
    }
}

impl Memory for Objects {
    const NAME: &'static str = "objects";
    type Action = Action;
    type Predicate = Predicate;
    const ACTIONS: &'static [Signature<Action>] = &[
        Signature { id: Action::New, name: "new", ins: 1, outs: 0 },
        Signature { id: Action::Has, name: "has", ins: 2, outs: 0 },
        Signature { id: Action::Get, name: "get", ins: 2, outs: 0 },
        Signature { id: Action::Set, name: "set", ins: 3, outs: 0 },
        Signature { id: Action::Delete, name: "delete", ins: 2, outs: 0 },
    ];
    const PREDICATES: &'static [Signature<Predicate>] = &[
        Signature { id: Predicate::Field, name: "field", ins: 2, outs: 1 },
        Signature { id: Predicate::Only, name: "only", ins: 2, outs: 0 },
    ];

    fn execute(&mut self, cx: &mut Context, action: Action, arguments: &[Term]) -> Step<Term> {
        let object = reference(cx, &arguments[0])?;
        match action {
            Action::New => self.create(cx, object),
            Action::Has => Ok(self.read(cx, &object, &arguments[1])?.equals(&absent()).not()),
            Action::Get => {
                let contents = self.read(cx, &object, &arguments[1])?;
                if cx.branch(&contents.equals(&absent()))? {
                    return cx.fail(
                        Kind::OutOfBounds,
                        sentence![object, " has no property ", &arguments[1]],
                    );
                }
                Ok(contents.head())
            }
            Action::Set => {
                let value = cx.initialised(&arguments[2])?;
                self.write(cx, &object, &arguments[1], Term::list(vec![value]))
            }
            Action::Delete => self.write(cx, &object, &arguments[1], absent()),
        }
    }

    fn consume(&mut self, cx: &mut Context, predicate: Predicate, ins: &[Term]) -> Step<Vec<Term>> {
        let object = reference(cx, &ins[0])?;
        match predicate {
            Predicate::Field => {
                let name = cx.typed(&ins[1], Type::String)?;
                let place = self.locate(cx, &object, &name)?;
                let contents = place.contents();
                self.replace(place, &name, None);
                Ok(vec![contents])
            }
            Predicate::Only => {
                let names = name_set(cx, &ins[1])?;
                self.consume_only(cx, &object, &names).map(|()| Vec::new())
            }
        }
    }

    fn produce(
        &mut self,
        cx: &mut Context,
        predicate: Predicate,
        ins: &[Term],
        outs: &[Term],
    ) -> Step<()> {
        let object = assume_reference(cx, &ins[0])?;
        match predicate {
            Predicate::Field => self.produce_field(cx, &object, &ins[1], &outs[0]),
            Predicate::Only => self.produce_only(cx, object, &ins[1]),
        }
    }

    fn resources(&self) -> Vec<Resource> {
        let fields = self.fields.iter().map(|(address, contents)| {
            let (object, name) = parts(address);
            field(&object, &name, contents.clone())
        });
        fields
            .chain(self.only.iter().map(|(object, names)| only(object, names.keys().cloned())))
            .collect()
    }

    /// Objects are collected, so none ever leaks.
    fn leaks(&self, _: &mut Context, _: Option<&[Term]>) -> Vec<Leak> {
        Vec::new()
    }

    fn forget(&mut self, cx: &mut Context, roots: &[Term]) {
        self.forget_reachable(cx, roots);
    }

    fn draw(&self) -> Vec<DrawnBlock<Term>> {
        self.drawing()
    }
}
