//! Tells when a result cannot have changed, from a hash of everything that it depends on.

use std::cell::OnceCell;
use std::collections::{HashMap, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};

use gillie_engine::Target;
use gillie_gil::{
    Assertion, Command, CommandKind, ConjunctKind, Expr, ExprKind, Ghost, GhostKind, Global, Lemma,
    Name, Predicate, Procedure, Program, Specification,
};

/// A part of a program that others refer to by name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key<'a> {
    /// A global, or a procedure with its body.
    Code(&'a Name),
    /// What a proof sees of a procedure that it calls.
    Promise(&'a Name),
    Predicate(&'a Name),
    Lemma(&'a Name),
}

#[derive(Clone, Copy)]
enum Item<'a> {
    Global(&'a Global),
    Procedure(&'a Procedure),
    Promise(&'a Procedure),
    Predicate(&'a Predicate),
    Lemma(&'a Lemma),
}

struct Digest<'a> {
    /// Of the printed text, which has no places in it.
    hash: u64,
    uses: Vec<Key<'a>>,
    /// Whether it is a body with a variant, on the procedure or on a loop.
    must_end: bool,
}

pub struct Fingerprints<'a> {
    items: HashMap<Key<'a>, (Item<'a>, OnceCell<Digest<'a>>)>,
}

impl<'a> Fingerprints<'a> {
    pub fn new(program: &'a Program) -> Self {
        let mut items = HashMap::new();
        let mut add = |key, item| items.insert(key, (item, OnceCell::new()));
        for global in &program.globals {
            add(Key::Code(&global.name), Item::Global(global));
        }
        for procedure in &program.procedures {
            add(Key::Code(&procedure.name), Item::Procedure(procedure));
            if !procedure.specifications.is_empty() {
                add(Key::Promise(&procedure.name), Item::Promise(procedure));
            }
        }
        for predicate in &program.predicates {
            add(Key::Predicate(&predicate.name), Item::Predicate(predicate));
        }
        for lemma in &program.lemmas {
            add(Key::Lemma(&lemma.name), Item::Lemma(lemma));
        }
        Fingerprints { items }
    }

    /// Covers the target and all the code and logic that it can reach.
    pub fn of(&self, target: &'a Target) -> u64 {
        hash_all("everything", &self.reach([root(target)], |key| key))
    }

    /// Covers what the verdict and the findings of a proof depend on. Of a specified callee that is
    /// only the specification, unless a variant obliges the callee to end.
    ///
    /// It does not cover the result's assumptions, which depend on the proofs of all that it uses.
    pub fn of_proof(&self, target: &'a Target) -> u64 {
        let read = self.reach([root(target)], |key| match key {
            Key::Code(name) if self.items.contains_key(&Key::Promise(name)) => Key::Promise(name),
            _ => key,
        });
        match read.iter().any(|(_, digest)| digest.must_end) {
            true => self.of(target),
            false => hash_all("proof", &read),
        }
    }

    /// Tells the targets that these reach, themselves included.
    pub fn reached_from(
        &self,
        targets: impl IntoIterator<Item = &'a Target>,
    ) -> impl Fn(&'a Target) -> bool {
        let reached = self.reach(targets.into_iter().map(root), |key| key);
        let reached: HashSet<Key<'a>> = reached.into_iter().map(|(key, _)| key).collect();
        move |target| reached.contains(&root(target))
    }

    /// What `roots` reach, when each thing that they use is seen through `view`.
    fn reach(
        &self,
        roots: impl IntoIterator<Item = Key<'a>>,
        view: impl Fn(Key<'a>) -> Key<'a>,
    ) -> Vec<(Key<'a>, &Digest<'a>)> {
        let mut pending: Vec<Key<'a>> = roots.into_iter().collect();
        let mut seen: HashSet<Key<'a>> = pending.iter().copied().collect();
        let mut reached = Vec::new();
        while let Some(key) = pending.pop() {
            let Some((item, digest)) = self.items.get(&key) else { continue };
            let digest = digest.get_or_init(|| item.digest());
            reached.push((key, digest));
            pending
                .extend(digest.uses.iter().map(|used| view(*used)).filter(|it| seen.insert(*it)));
        }
        reached
    }
}

fn hash_all(scope: &str, reached: &[(Key<'_>, &Digest<'_>)]) -> u64 {
    hash_of((scope, reached.iter().map(|(_, digest)| digest.hash).collect::<Vec<_>>()))
}

fn has_variant(procedure: &Procedure) -> bool {
    let on_loop = |command: &Command| matches!(&command.kind, CommandKind::Invariant(invariant) if invariant.variant.is_some());
    procedure.specifications.iter().any(|case| case.variant.is_some())
        || procedure.body.iter().flatten().any(on_loop)
}

fn root(target: &Target) -> Key<'_> {
    if target.is_lemma { Key::Lemma(&target.name) } else { Key::Code(&target.name) }
}

fn hash_of(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

impl<'a> Item<'a> {
    fn digest(self) -> Digest<'a> {
        let mut uses = Uses::default();
        let text = match self {
            Item::Global(global) => {
                global.declare.iter().chain(&global.initialise).for_each(|it| uses.command(it));
                global.to_string()
            }
            Item::Procedure(procedure) => {
                procedure.specifications.iter().for_each(|case| uses.specification(case));
                procedure.body.iter().flatten().for_each(|command| uses.command(command));
                procedure.to_string()
            }
            Item::Promise(procedure) => {
                procedure.specifications.iter().for_each(|case| uses.specification(case));
                let body = procedure.body.as_ref().map(|_| Vec::new());
                Procedure { body, ..procedure.clone() }.to_string()
            }
            Item::Predicate(predicate) => {
                predicate.clauses.iter().for_each(|clause| uses.assertion(clause));
                predicate.to_string()
            }
            Item::Lemma(lemma) => {
                uses.specification(&lemma.specification);
                lemma.proof.iter().flatten().for_each(|step| uses.ghost(step));
                lemma.to_string()
            }
        };
        let must_end = matches!(self, Item::Procedure(procedure) if has_variant(procedure));
        Digest { hash: hash_of(text), uses: uses.0, must_end }
    }
}

#[derive(Default)]
struct Uses<'a>(Vec<Key<'a>>);

impl<'a> Uses<'a> {
    fn exprs(&mut self, exprs: impl IntoIterator<Item = &'a Expr>) {
        for expr in exprs {
            expr.walk(&mut |part| {
                if let ExprKind::Address(name) = &part.kind {
                    self.0.push(Key::Code(name));
                }
            });
        }
    }

    fn command(&mut self, command: &'a Command) {
        match &command.kind {
            CommandKind::Ghost(step) => self.ghost(step),
            CommandKind::Invariant(invariant) => {
                self.assertion(&invariant.assertion);
                self.exprs(&invariant.variant);
            }
            other => self.exprs(other.operands()),
        }
    }

    fn ghost(&mut self, step: &'a Ghost) {
        match &step.kind {
            GhostKind::Fold { predicate, arguments }
            | GhostKind::Unfold { predicate, arguments, .. } => {
                self.0.push(Key::Predicate(predicate));
                self.exprs(arguments);
            }
            GhostKind::Apply { lemma, arguments, .. } => {
                self.0.push(Key::Lemma(lemma));
                self.exprs(arguments);
            }
            GhostKind::Assert { assertion, .. } => self.assertion(assertion),
            GhostKind::Assume(condition) => self.exprs([condition]),
            GhostKind::If { condition, then, otherwise } => {
                self.exprs([condition]);
                then.iter().chain(otherwise).for_each(|step| self.ghost(step));
            }
        }
    }

    fn specification(&mut self, case: &'a Specification) {
        self.assertion(&case.precondition);
        self.exprs(&case.variant);
        case.postconditions.iter().for_each(|postcondition| self.assertion(postcondition));
    }

    fn assertion(&mut self, assertion: &'a Assertion) {
        for conjunct in &assertion.conjuncts {
            if let ConjunctKind::Predicate { name, .. } = &conjunct.kind {
                self.0.push(Key::Predicate(name));
            }
            self.exprs(conjunct.kind.operands());
        }
    }
}
