//! A compiled file, as the linker sees it.

use std::sync::{Arc, OnceLock};

use gillie_gil::{Diagnostic, Global, Lemma, Name, Predicate, Procedure, Span, Specification};
use rustc_hash::FxHashMap;

use crate::pointers::Pointers;
use crate::roles::{Pairing, Traits};
use crate::shape::Shape;

/// How the name starts by which a harness for CBMC calls or replaces a `static` function.
pub(crate) const FILE_LOCAL: &str = "__CPROVER_file_local_";

/// Definitions refer to each other by their positions in `definitions`.
#[derive(Default)]
pub(crate) struct Object {
    /// `None` for what is declared and never used.
    pub definitions: Vec<Option<Definition>>,
    pub externals: FxHashMap<Name, usize>,
    /// What belongs in a program even if nothing refers to it, in the order of the source.
    pub roots: Vec<usize>,
    /// Each with its priority.
    pub constructors: Vec<(i128, usize)>,
    pub destructors: Vec<(i128, usize)>,
    /// The functions that it calls as `noreturn`, and leaves to other files to define.
    pub never_returning: Vec<Name>,
    pub logic: Logic,
    pub annotation_errors: Vec<Diagnostic>,
    /// Functions of harnesses that were compiled in place. That is wrong if the program defines one.
    pub inlined: Vec<Name>,
    /// Its `static` functions, each with the name that starts with [`FILE_LOCAL`].
    pub file_locals: Vec<(Name, usize)>,
    /// Why nothing in it can be relied on, if it has a flag that is not followed.
    pub unfollowed: Option<String>,
    /// The rest is only for a scan.
    pub is_model: bool,
    pub pointers: Pointers,
    pub pairings: Vec<Pairing>,
    /// The errors of the functions that were left with no body because of them.
    pub set_aside: Vec<Diagnostic>,
}

#[derive(Default)]
pub(crate) struct Logic {
    pub specifications: Vec<(usize, Specification)>,
    pub predicates: Vec<Predicate>,
    pub lemmas: Vec<Lemma>,
    /// The typedefs that have a specification.
    pub types: Vec<Procedure>,
    pub references: Vec<usize>,
}

pub(crate) struct Definition {
    pub name: Name,
    pub is_external: bool,
    pub strength: Strength,
    pub item: Item,
    pub references: Vec<usize>,
    pub span: Span,
    pub traits: Traits,
    /// Worked out when it is first asked for; see [`Definition::digest`].
    pub digest: OnceLock<u64>,
}

/// Of the definitions of one name, the strongest is linked.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Strength {
    /// Declared `weak`: its address is null if nothing defines it.
    Optional,
    Declared,
    Weak,
    Tentative,
    Strong,
}

pub(crate) enum Item {
    Procedure(Arc<Procedure>, Shape),
    Global(Arc<Global>),
    Alias(usize),
    /// Stands, as a callee, for a function that may turn out to have another shape.
    Call(usize, Shape),
}

impl Object {
    pub fn definition(&self, index: usize) -> &Definition {
        self.definitions[index].as_ref().expect("whatever is referred to has a definition")
    }

    /// `None` also for what only unreachable code names.
    pub fn get(&self, index: usize) -> Option<&Definition> {
        self.definitions.get(index)?.as_ref()
    }

    /// The external function or variable of this name, if the file defines it.
    pub fn defined(&self, name: &str) -> Option<(usize, &Definition)> {
        let index = *self.externals.get(name)?;
        Some((index, self.definition(index))).filter(|found| found.1.strength > Strength::Declared)
    }
}

/// Hands out names that differ from each other.
#[derive(Default)]
pub(crate) struct Namer(FxHashMap<Name, usize>);

impl Namer {
    /// `name` if it is free, or else the first that is of `name'2`, `name'3`, ….
    pub fn unique(&mut self, name: &Name) -> Name {
        let mut candidate = name.clone();
        while self.0.contains_key(&candidate) {
            let count = self.0.entry(name.in_source().into()).or_insert(1);
            *count += 1;
            candidate = format!("{}'{count}", name.in_source()).into();
        }
        self.0.insert(candidate.clone(), 1);
        candidate
    }
}

pub(crate) type Compiled = Result<Arc<Object>, Vec<Diagnostic>>;
