//! What each result read of its program, under hashes that are the same in every run.
//!
//! An analysis leaves a [`Footprint`]: the procedures whose bodies it went into, counterexamples
//! included. [`Dependencies::reads`] closes that over names. A body that was read brings in the
//! globals, predicates and lemmas that it names, but of a procedure only the signature and the
//! specification, unless that body was entered too. Each item is hashed as GIL text, which has no
//! places in it, so a result survives lines that move.

use std::sync::OnceLock;

use gillie_gil::{Mention, Name, Procedure, Program};
use gillie_solver::Path;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::code::{Code, ProcedureId};
use crate::context::Purpose;
use crate::execution::Setting;
use crate::footprint::{Digest, Footprint, Item, Reads};
use crate::{Analysis, Context, Memory, Options, Target};

/// The hash of an item, and the items that it names.
struct Described {
    digest: Digest,
    names: Vec<Item>,
}

/// The items of one program, each with its index there. Each is described on first use.
pub(crate) struct Catalogue(FxHashMap<Item, (usize, OnceLock<Described>)>);

impl Catalogue {
    pub(crate) fn of(program: &Program) -> Catalogue {
        let mut items = FxHashMap::default();
        let mut add = |item: Item, index| items.insert(item, (index, OnceLock::new()));
        for (index, global) in program.globals.iter().enumerate() {
            add(Item::Declaration(global.name.clone()), index);
        }
        for (index, procedure) in program.procedures.iter().enumerate() {
            add(Item::Declaration(procedure.name.clone()), index);
            add(Item::Body(procedure.name.clone()), index);
            add(Item::Callers(procedure.name.clone()), index);
        }
        for (index, predicate) in program.predicates.iter().enumerate() {
            add(Item::Predicate(predicate.name.clone()), index);
        }
        for (index, lemma) in program.lemmas.iter().enumerate() {
            add(Item::Lemma(lemma.name.clone()), index);
        }
        add(Item::Start, 0);
        add(Item::Program, 0);
        Catalogue(items)
    }
}

pub(crate) struct Dependencies<'a, M: Memory> {
    pub(crate) code: &'a Code<M>,
    pub(crate) catalogue: &'a Catalogue,
}

impl<M: Memory> Dependencies<'_, M> {
    pub(crate) fn reads(
        &self,
        analysis: Analysis,
        target: &Target,
        footprint: &Footprint,
        options: &Options,
    ) -> Reads {
        let entered = footprint.entered.iter().map(|id| self.code.procedure(*id).name.clone());
        let roots = entered.map(Item::Body).chain([root(target), Item::Start]);
        let mut items = self.closure(roots, footprint.reads_call_graph);
        let bodies =
            || items.iter().filter_map(Item::body).filter_map(|it| self.code.find(it.as_str()));
        let more: Vec<Item> = match analysis {
            Analysis::Scan => {
                bodies().map(|id| Item::Callers(self.code.procedure(id).name.clone())).collect()
            }
            // For termination, a call through a pointer is a call of every procedure.
            Analysis::Verify if footprint.reads_call_graph => {
                Vec::from_iter(bodies().any(|id| self.code.mentions(id).1).then_some(Item::Program))
            }
            Analysis::Verify | Analysis::Test => Vec::new(),
        };
        items.extend(more);
        items.sort();
        let items = items.into_iter().filter_map(|item| Some((self.describe(&item)?.digest, item)));
        Reads { settings: settings(options), items: items.collect() }
    }

    pub(crate) fn is_unchanged(&self, reads: &Reads, options: &Options) -> bool {
        let is_same = |(digest, item): &(Digest, Item)| {
            self.describe(item).is_some_and(|now| now.digest == *digest)
        };
        reads.settings == settings(options) && reads.items.iter().all(is_same)
    }

    /// A hash of the target and of all that it could read.
    pub(crate) fn fingerprint(&self, target: &Target) -> Digest {
        let items = self.closure([root(target)], true);
        let digests = items.iter().filter_map(|item| self.describe(item));
        Digest::of(&digests.flat_map(|it| it.digest.0).collect::<Vec<u8>>())
    }

    pub(crate) fn are_reached(&self, from: &[Target], targets: &[Target]) -> Vec<bool> {
        let reached = FxHashSet::from_iter(self.closure(from.iter().map(root), true));
        targets.iter().map(|target| reached.contains(&root(target))).collect()
    }

    /// The items that `roots` name, directly or not, in an order that depends only on their text.
    fn closure(&self, roots: impl IntoIterator<Item = Item>, with_bodies: bool) -> Vec<Item> {
        let mut waiting: Vec<Item> = roots.into_iter().collect();
        let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
        while let Some(item) = waiting.pop() {
            let Some(described) = self.describe(&item).filter(|_| seen.insert(item.clone())) else {
                continue;
            };
            waiting.extend(described.names.iter().cloned());
            if let Item::Declaration(name) = &item {
                waiting.extend(with_bodies.then(|| Item::Body(name.clone())));
            }
            found.push(item);
        }
        found
    }

    fn describe(&self, item: &Item) -> Option<&Described> {
        let (index, described) = self.catalogue.0.get(item)?;
        Some(described.get_or_init(|| {
            let mut names = Vec::new();
            let text = self.text(item, *index, &mut |mention| {
                names.extend(match mention {
                    Mention::Address(name) => Some(Item::Declaration(name.clone())),
                    Mention::Predicate(name) => Some(Item::Predicate(name.clone())),
                    Mention::Lemma(name) => Some(Item::Lemma(name.clone())),
                    _ => None,
                })
            });
            Described { digest: Digest::of(text.as_bytes()), names }
        }))
    }

    fn text(&self, item: &Item, index: usize, visit: &mut dyn FnMut(Mention<'_>)) -> String {
        let (code, program) = (self.code, &self.code.program);
        let is_procedure = |name: &Name| code.find(name.as_str()).is_some();
        match item {
            Item::Body(_) => {
                program.procedures[index].mentions(visit);
                program.procedures[index].to_string()
            }
            Item::Declaration(name) if is_procedure(name) => {
                let procedure = &*program.procedures[index];
                let declared = Procedure {
                    name: name.clone(),
                    parameters: procedure.parameters.clone(),
                    specifications: procedure.specifications.clone(),
                    body: procedure.body.as_ref().map(|_| Vec::new()),
                    ..*procedure
                };
                declared.mentions(visit);
                declared.to_string()
            }
            Item::Declaration(_) => {
                program.globals[index].mentions(visit);
                program.globals[index].to_string()
            }
            Item::Predicate(_) => {
                program.predicates[index].mentions(visit);
                program.predicates[index].to_string()
            }
            Item::Lemma(_) => {
                program.lemmas[index].mentions(visit);
                program.lemmas[index].to_string()
            }
            Item::Callers(_) => {
                let (calls, id) = (code.call_graph(), ProcedureId::new(index));
                let runs_first = !calls.is_used[id] && calls.runs_first(program, id);
                format!("{} {} {runs_first}", calls.is_address_taken[id], calls.is_used[id])
            }
            Item::Start => {
                let cx = Context::new(Path::new(Default::default(), None), Purpose::WholeProgram);
                format!(
                    "{} {:?} {}",
                    self.code.program.memory.as_str(),
                    program.start,
                    Setting::with_globals(code, cx).is_ok()
                )
            }
            Item::Program => program.to_string(),
        }
    }
}

fn root(target: &Target) -> Item {
    if target.is_lemma { Item::Lemma(target.name.clone()) } else { Item::Body(target.name.clone()) }
}

/// gillie's version, and the options that bear on a result.
fn settings(options: &Options) -> Digest {
    // A new option does not compile until it is put on one side or the other.
    let Options {
        unroll,
        timeout,
        allow,
        deny,
        malloc_may_fail,
        fail_fast,
        joining,
        induction,
        entry,
        summaries,
        record,
        io_may_fail,
        input_size,
        arguments,
        examples,
        surroundings: _,
        read_file: _,
        records_reads: _,
        interrupt: _,
        solver: _,
    } = options;
    let bearing = (
        unroll,
        timeout,
        allow,
        deny,
        malloc_may_fail,
        fail_fast,
        (joining, induction),
        entry,
        summaries,
        record,
        (io_may_fail, input_size, arguments, examples),
    );
    Digest::of(format!("{} {bearing:?}", env!("CARGO_PKG_VERSION")).as_bytes())
}
