//! The predicates of a program, with what holds of each whichever clause applies.

use gillie_gil::{
    Assertion, Conjunct, ConjunctKind, Domain, Expr, Mention, Name, Predicate, Program, Type, Wand,
};
use gillie_solver::{Path, Term};
use rustc_hash::FxHashMap;

use super::bindings::{Bindings, free_variables};
use super::functions::Functions;
use super::rank::Rank;
use super::shapes::Token;
use crate::code::Code;
use crate::context::Purpose;
use crate::graph::components;
use crate::{Context, Memory, Options};

/// What an argument of a predicate always is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Typing {
    Of(Type),
    /// An integer that is at least 0, as a length is.
    Natural,
    Anything,
}

impl Typing {
    fn holds_of(self, value: &Term) -> Term {
        match self {
            Typing::Of(wanted) => value.has_type(wanted),
            Typing::Natural => {
                value.has_type(Type::Int).and(&Term::Int(0).less_equal(&value.cast(Type::Int)))
            }
            Typing::Anything => Term::Bool(true),
        }
    }

    fn or(self, other: Typing) -> Typing {
        match (self, other) {
            _ if self == other => self,
            (Typing::Natural | Typing::Of(Type::Int), Typing::Natural | Typing::Of(Type::Int)) => {
                Typing::Of(Type::Int)
            }
            _ => Typing::Anything,
        }
    }
}

pub(super) struct Definition<'c> {
    pub(super) source: &'c Predicate,
    pub(super) wand: Option<&'c Token>,
    /// It owns no memory, so using it does not use it up.
    pub(super) pure: bool,
    pub(super) recursive: bool,
    /// The clauses that own the most come first, so that a fold leaves the least behind.
    pub(super) clauses: Vec<&'c Assertion>,
    /// What each argument always is. `None` if the predicate never holds.
    pub(super) types: Option<Vec<Typing>>,
}

impl Definition<'_> {
    pub(super) fn parameters(&self) -> impl Iterator<Item = &Name> {
        self.source.parameters.iter().map(|parameter| &parameter.name)
    }

    /// The ins among one item for each parameter.
    pub(super) fn ins<'a, T>(&'a self, items: &'a [T]) -> impl Iterator<Item = &'a T> {
        self.source
            .parameters
            .iter()
            .zip(items)
            .filter(|(parameter, _)| parameter.is_in)
            .map(|(_, item)| item)
    }

    /// What follows from the predicate holding of these arguments.
    pub(super) fn typing(&self, arguments: &[Term]) -> Term {
        let types = self.types.iter().flatten().zip(arguments);
        Term::all(types.map(|(shape, argument)| shape.holds_of(argument)))
    }
}

/// A predicate that is held folded.
#[derive(Clone)]
pub(super) struct Instance<'c> {
    pub(super) definition: &'c Definition<'c>,
    pub(super) arguments: Vec<Term>,
    pub(super) rank: Option<Rank>,
    /// How many unfoldings led to it.
    pub(super) generation: u32,
    /// A pure instance stays after it is unfolded, but has nothing more to tell.
    pub(super) opened: bool,
    /// The loan that it is a part of, unless it is pure.
    pub(super) loan: Option<usize>,
}

impl<'c> Instance<'c> {
    pub(super) fn new(definition: &'c Definition<'c>, arguments: Vec<Term>) -> Self {
        Instance { definition, arguments, rank: None, generation: 0, opened: false, loan: None }
    }

    pub(super) fn is_owned(&self) -> bool {
        !self.definition.pure && self.loan.is_none()
    }

    pub(super) fn is_like(&self, other: &Self) -> bool {
        std::ptr::eq(self.definition, other.definition)
            && (&self.arguments, self.loan) == (&other.arguments, other.loan)
    }
}

pub(super) struct Predicates<'c> {
    definitions: Vec<Definition<'c>>,
    indices: FxHashMap<&'c Name, usize>,
    /// Each after those that it mentions.
    groups: Vec<Vec<usize>>,
}

impl<'c> Predicates<'c> {
    pub(super) fn new(program: &'c Program, tokens: &'c [Token]) -> Predicates<'c> {
        let indices: FxHashMap<_, _> =
            program.predicates.iter().map(|predicate| &predicate.name).zip(0..).collect();
        let conjuncts = |index: usize| {
            program.predicates[index].clauses.iter().flat_map(|clause| &clause.conjuncts)
        };
        let edges: Vec<Vec<usize>> = (program.predicates.iter())
            .map(|predicate| {
                let mut mentioned = Vec::new();
                predicate.mentions(&mut |mention| {
                    if let Mention::Predicate(name) = mention {
                        mentioned.extend(indices.get(name).copied());
                    }
                });
                mentioned
            })
            .collect();
        let groups = components(&edges);
        let sources = program.predicates.iter().map(|source| (&**source, None));
        let sources = sources.chain(tokens.iter().map(|token| (&token.predicate, Some(token))));
        let definitions = sources.map(|(source, wand)| {
            let mut clauses: Vec<_> = source.clauses.iter().collect();
            let is_spatial = |conjunct: &&Conjunct| conjunct.kind.formula().is_none();
            clauses.sort_by_key(|clause| {
                std::cmp::Reverse(clause.conjuncts.iter().filter(is_spatial).count())
            });
            let types = source.is_abstract.then(|| vec![Typing::Anything; source.parameters.len()]);
            Definition { source, wand, pure: !source.is_abstract, recursive: false, clauses, types }
        });
        let mut definitions: Vec<_> = definitions.collect();
        for group in &groups {
            let pure = group.iter().all(|&index| {
                edges[index].iter().chain([&index]).all(|&inner| definitions[inner].pure)
                    && conjuncts(index).all(|conjunct| match conjunct.kind {
                        ConjunctKind::Pure(_)
                        | ConjunctKind::Predicate { .. }
                        | ConjunctKind::Implements(_)
                        | ConjunctKind::Given(_) => true,
                        ConjunctKind::Core { .. }
                        | ConjunctKind::Wand(_)
                        | ConjunctKind::Loan(_)
                        | ConjunctKind::Each(_) => false,
                    })
            });
            for &index in group {
                definitions[index].pure = pure;
                definitions[index].recursive = group.len() > 1 || edges[index].contains(&index);
            }
        }
        Predicates { definitions, indices, groups }
    }

    pub(super) fn get(&self, name: &Name) -> Option<&Definition<'c>> {
        self.indices.get(name).map(|&index| &self.definitions[index])
    }

    pub(super) fn of_wand(&self, wand: &Wand) -> Option<&Definition<'c>> {
        self.definitions.iter().rev().find(|it| it.wand.is_some_and(|token| token.is_for(wand)))
    }

    /// What a conjunct is an instance of, if it is held as one, and its arguments.
    pub(super) fn instance<'a>(
        &self,
        kind: &'a ConjunctKind,
    ) -> Option<(&Definition<'c>, &'a [Expr])> {
        match kind {
            ConjunctKind::Wand(wand) => Some((self.of_wand(wand)?, &wand.arguments)),
            _ => kind.instance().and_then(|(name, arguments)| Some((self.get(name)?, arguments))),
        }
    }

    /// Whether one predicate leads back to another, which leads to it.
    pub(super) fn are_mutual(&self, names: [&Name; 2]) -> bool {
        let indices = names.map(|name| self.indices.get(name));
        self.groups
            .iter()
            .any(|group| indices.iter().all(|it| it.is_some_and(|it| group.contains(it))))
    }

    /// The ins and the outs of a conjunct. A loan or an `each` has more in what it is made of.
    pub(super) fn sides<'a>(&self, conjunct: &'a Conjunct) -> (Vec<&'a Expr>, Vec<&'a Expr>) {
        match &conjunct.kind {
            ConjunctKind::Pure(only) | ConjunctKind::Given(only) => (vec![only], Vec::new()),
            ConjunctKind::Implements(pointers) => (pointers.iter().collect(), Vec::new()),
            ConjunctKind::Core { ins, outs, .. } => (ins.iter().collect(), outs.iter().collect()),
            ConjunctKind::Each(each) => (each.range.iter().collect(), Vec::new()),
            ConjunctKind::Loan(_) => Default::default(),
            kind @ (ConjunctKind::Predicate { .. } | ConjunctKind::Wand(_)) => {
                let Some((definition, arguments)) = self.instance(kind) else {
                    return Default::default();
                };
                let side = |is_in: bool| {
                    let pairs = definition.source.parameters.iter().zip(arguments);
                    pairs
                        .filter(|(it, _)| it.is_in == is_in)
                        .map(|(_, argument)| argument)
                        .collect()
                };
                (side(true), side(false))
            }
        }
    }

    /// Conjuncts that leave less choice are matched first.
    pub(super) fn lateness(&self, conjunct: &Conjunct) -> u8 {
        match &conjunct.kind {
            ConjunctKind::Predicate { name, .. } => {
                1 + u8::from(self.get(name).is_some_and(|definition| definition.pure))
            }
            ConjunctKind::Pure(_) | ConjunctKind::Core { .. } | ConjunctKind::Given(_) => 0,
            ConjunctKind::Wand(_) | ConjunctKind::Each(_) | ConjunctKind::Implements(_) => 1,
            ConjunctKind::Loan(_) => 3,
        }
    }

    /// Finds the types as a least fixed point, which is an induction on how a predicate is folded.
    pub(super) fn with_types<M: Memory>(
        mut self,
        code: &Code<M>,
        functions: &Functions,
        options: &Options,
    ) -> Predicates<'c> {
        let mut cx = Context::new(Path::new(options.solver.clone(), None), Purpose::Proof);
        cx.functions.clone_from(&functions.table);
        // A parameter may point to a global or a procedure, and a clause may say that it does.
        cx.newest_block = code.named_blocks();
        for group in self.groups.clone() {
            let mut changed = true;
            while std::mem::take(&mut changed) {
                for &index in &group {
                    let definition = &self.definitions[index];
                    let of_clauses = definition.clauses.iter().filter_map(|clause| {
                        self.clause_types(code, cx.clone(), definition, clause)
                    });
                    let types = of_clauses.chain(definition.types.clone()).reduce(|left, right| {
                        left.into_iter().zip(right).map(|(left, right)| left.or(right)).collect()
                    });
                    changed |= types != definition.types && definition.recursive;
                    self.definitions[index].types = types;
                }
            }
        }
        self
    }

    /// The types that one clause forces on the parameters, or `None` if it cannot hold yet.
    fn clause_types<M: Memory>(
        &self,
        code: &Code<M>,
        mut cx: Context,
        definition: &Definition<'_>,
        clause: &Assertion,
    ) -> Option<Vec<Typing>> {
        let parameters: Vec<Term> =
            definition.parameters().map(|_| cx.fresh(Domain::Any)).collect();
        let mut bindings = Bindings::of_parameters(definition.parameters(), &parameters);
        // What an `each` says of an element holds only if it has one.
        let mut conjuncts: Vec<&Conjunct> =
            clause.conjuncts.iter().filter(|it| it.kind.inner().is_empty()).collect();
        conjuncts.sort_by_key(|conjunct| conjunct.kind.formula().is_some());
        for conjunct in conjuncts {
            let (mut values, mut facts) = (Vec::new(), Vec::new());
            for operand in conjunct.kind.operands() {
                for (key, _) in free_variables(operand) {
                    if !bindings.has(&key) {
                        bindings.bind(key, cx.fresh(Domain::Any));
                    }
                }
                let (value, defined) = bindings
                    .value(code, &mut cx, operand)
                    .unwrap_or_else(|_| (cx.fresh(Domain::Any), Term::Bool(true)));
                facts.push(defined);
                values.push(value);
            }
            match &conjunct.kind {
                ConjunctKind::Pure(_) => {
                    facts.extend(values.iter().map(|value| value.equals(&Term::Bool(true))))
                }
                ConjunctKind::Predicate { name, .. } => {
                    facts.push(
                        self.get(name).filter(|inner| inner.types.is_some())?.typing(&values),
                    );
                }
                ConjunctKind::Core { .. }
                | ConjunctKind::Wand(_)
                | ConjunctKind::Loan(_)
                | ConjunctKind::Each(_)
                | ConjunctKind::Implements(_)
                | ConjunctKind::Given(_) => {}
            }
            facts.iter().try_for_each(|fact| cx.assume(fact).ok())?;
        }
        let candidates = [Type::List, Type::Int, Type::Bool, Type::Set, Type::Pointer];
        let mut shape_of = |parameter: &Term| match candidates
            .into_iter()
            .find(|wanted| cx.simplify(&parameter.has_type(*wanted)) == Term::Bool(true))
        {
            Some(Type::Int)
                if cx.range(&parameter.cast(Type::Int)).0.is_some_and(|least| least >= 0) =>
            {
                Typing::Natural
            }
            found => found.map_or(Typing::Anything, Typing::Of),
        };
        Some(parameters.iter().map(&mut shape_of).collect())
    }
}
