//! Procedures and lemmas, seen alike as things with specifications that call each other.

use gillie_gil::{Domain, Ghost, GhostKind, Lemma, Name, Procedure, Program, Span, Specification};
use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use crate::code::{Code, ProcedureId};
use crate::graph::{component_of, components};
use crate::{Memory, Target};

index_vec::define_index_type! {
    /// A procedure by its id, or a lemma by its index after the procedures.
    pub(super) struct Unit = u32;
}

impl Unit {
    pub(super) fn of(procedure: ProcedureId) -> Unit {
        procedure.index().into()
    }

    /// It must not be a lemma.
    pub(super) fn procedure(self) -> ProcedureId {
        self.index().into()
    }
}

pub(super) struct Units<'c> {
    program: &'c Program,
    indices: FxHashMap<(&'c Name, bool), Unit>,
    /// Units that may call each other, and for each unit its group.
    groups: Vec<Vec<Unit>>,
    group_of: IndexVec<Unit, usize>,
}

impl<'c> Units<'c> {
    pub(super) fn new<M: Memory>(code: &'c Code<M>) -> Units<'c> {
        let program = &code.program;
        let procedures = program.procedures.iter().map(|procedure| (&procedure.name, false));
        let indices: FxHashMap<_, _> = procedures
            .chain(program.lemmas.iter().map(|lemma| (&lemma.name, true)))
            .zip((0..).map(Unit::new))
            .collect();
        // A call through a pointer goes by way of one more node, which calls every procedure.
        let any_procedure = Unit::new(program.procedures.len() + program.lemmas.len());
        let mut edges: Vec<Vec<Unit>> = Vec::new();
        for id in code.ids() {
            let (callees, indirect) = code.mentions(id);
            let mut callees: Vec<Unit> = callees.into_iter().map(Unit::of).collect();
            callees.extend(indirect.then_some(any_procedure));
            edges.push(callees);
        }
        for lemma in &program.lemmas {
            let mut applied = Vec::new();
            each_ghost(lemma.proof.as_deref().unwrap_or_default(), &mut |ghost| {
                if let GhostKind::Apply { lemma, .. } = &ghost.kind {
                    applied.extend(indices.get(&(lemma, true)).copied());
                }
            });
            edges.push(applied);
        }
        edges.push(code.ids().map(Unit::of).collect());
        let mut groups = components(&edges);
        let group_of = IndexVec::<Unit, _>::from_vec(component_of(&groups));
        groups[group_of[any_procedure]].retain(|unit| *unit != any_procedure);
        Units { program, indices, groups, group_of }
    }

    pub(super) fn count(&self) -> usize {
        self.program.procedures.len() + self.program.lemmas.len()
    }

    pub(super) fn find(&self, target: &Target) -> Option<Unit> {
        self.indices.get(&(&target.name, target.is_lemma)).copied()
    }

    pub(super) fn find_lemma(&self, name: &Name) -> Option<Unit> {
        let unit = self.indices.get(&(name, true)).copied()?;
        self.lemma(unit)?.definition().is_none().then_some(unit)
    }

    pub(super) fn lemma(&self, unit: Unit) -> Option<&'c Lemma> {
        self.program
            .lemmas
            .get(unit.index().checked_sub(self.program.procedures.len())?)
            .map(|lemma| &**lemma)
    }

    pub(super) fn name(&self, unit: Unit) -> &'c str {
        self.lemma(unit)
            .map_or_else(|| &self.program.procedures[unit.index()].name, |lemma| &lemma.name)
            .in_source()
    }

    pub(super) fn span(&self, unit: Unit) -> Span {
        self.lemma(unit)
            .map_or_else(|| place_of(&self.program.procedures[unit.index()]), |lemma| lemma.span)
    }

    /// What a user of the unit relies on, in words.
    pub(super) fn promise(&self, unit: Unit) -> String {
        let what = if self.lemma(unit).is_some() { "the lemma" } else { "the specification of" };
        format!("{what} `{}`", self.name(unit))
    }

    /// Why it has nothing to be proved against, if that is so.
    pub(super) fn why_trusted(&self, unit: Unit) -> Option<&'static str> {
        if let Some(lemma) = self.lemma(unit) {
            return lemma.proof.is_none().then_some("which has no proof");
        }
        match &*self.program.procedures[unit.index()] {
            Procedure { body: None, .. } => Some("which has no body"),
            Procedure { library: true, .. } => Some("which is a function of the library"),
            _ => None,
        }
    }

    pub(super) fn cases(&self, unit: Unit) -> &'c [Specification] {
        match self.lemma(unit) {
            Some(lemma) => std::slice::from_ref(&lemma.specification),
            None => &self.program.procedures[unit.index()].specifications,
        }
    }

    pub(super) fn parameters(&self, unit: Unit) -> Vec<(&'c Name, Domain)> {
        match self.lemma(unit) {
            Some(lemma) => lemma.parameters.iter().map(|name| (name, Domain::Any)).collect(),
            None => self.program.procedures[unit.index()]
                .parameters
                .iter()
                .map(|parameter| (&parameter.name, parameter.domain))
                .collect(),
        }
    }

    /// The units that may lead back to this one, and itself.
    pub(super) fn group(&self, unit: Unit) -> &[Unit] {
        &self.groups[self.group_of[unit]]
    }

    pub(super) fn in_one_group(&self, unit: Unit, other: Unit) -> bool {
        self.group_of[unit] == self.group_of[other]
    }
}

/// Where the result for a specified procedure stands, which is in the user's text.
pub(super) fn place_of(procedure: &Procedure) -> Span {
    let first = procedure.specifications.first().filter(|_| procedure.library);
    first.map_or(procedure.span, |case| case.precondition.span)
}

pub(super) fn each_ghost<'a>(ghosts: &'a [Ghost], visit: &mut impl FnMut(&'a Ghost)) {
    for ghost in ghosts {
        visit(ghost);
        if let GhostKind::If { then, otherwise, .. } = &ghost.kind {
            each_ghost(then, visit);
            each_ghost(otherwise, visit);
        }
    }
}
