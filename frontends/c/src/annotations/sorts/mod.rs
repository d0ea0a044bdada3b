//! Gives the assertions of a linked program the meaning that their text has in C.
//!
//! GIL's operators are untyped: its `true` is no integer, its 0 is no pointer, and a float is the
//! integer that has its bits. So each expression is first given a *sort* by unification
//! ([`infer`]), starting from C's declarations and from what memory is said to hold. Then C's
//! implicit conversions are written out and each operator is chosen by its sort ([`elaborate`]).
//! Afterwards no variable or list holds a truth value. Text that has no sort is refused.
//!
//! Logical variables and the parameters of predicates have no declared types, and a predicate may
//! be used in another file, which is why this waits for linking. A predicate or lemma is inferred
//! before its uses. As in ML, a parameter that it leaves open may have another sort at each use,
//! unless the meaning of an operator depends on it.

mod classes;
mod elaborate;
mod infer;
mod operators;

use std::sync::Arc;

use gillie_assertions::{MAX_ERRORS, descend};
use gillie_gil::{
    Assertion, CommandKind, Conjunct, ConjunctKind, Diagnostic, Expr, ExprKind, Ghost, GhostKind,
    Lemma, Name, Predicate, Procedure, Span, Specification, Type, Value, Wand,
};
use rustc_hash::FxHashMap;

use classes::{Class, Classes, Copies, Sort};
pub(super) use infer::unknown_step;
use infer::{Inference, Typed, Variable, Variables};

/// Rewrites the assertions of these declarations. Each predicate and lemma that they use is there.
pub(super) fn assign<'p>(
    predicates: &'p mut [Arc<Predicate>],
    lemmas: &'p mut [Arc<Lemma>],
    procedures: impl Iterator<Item = &'p mut Procedure>,
) -> Vec<Diagnostic> {
    let predicates = predicates.iter_mut().map(|predicate| {
        ((predicate.name.clone(), false), Declaration::Predicate(Arc::make_mut(predicate)))
    });
    let lemmas = lemmas
        .iter_mut()
        .map(|lemma| ((lemma.name.clone(), true), Declaration::Lemma(Arc::make_mut(lemma))));
    let mut declarations: Vec<_> = predicates.chain(lemmas).collect();
    // A use that does not fit a pure function is then blamed, and not the function.
    declarations.sort_by_key(
        |(_, it)| !matches!(it, Declaration::Lemma(lemma) if lemma.definition().is_some()),
    );
    let keys: Vec<Key> = declarations.iter().map(|(key, _)| key.clone()).collect();
    let mut sorter = Sorter { waiting: declarations.into_iter().collect(), ..Sorter::default() };
    keys.iter().for_each(|key| sorter.declare(key));
    procedures.for_each(|procedure| sorter.procedure(procedure));
    sorter.finish()
}

/// A name, and whether it is a lemma's.
type Key = (Name, bool);

enum Declaration<'p> {
    Predicate(&'p mut Predicate),
    Lemma(&'p mut Lemma),
}

/// What the uses of a predicate or lemma see of it.
struct Scheme {
    /// The ins are those that are determined.
    parameters: Vec<Variable>,
    /// The logical variables that `bind` can reach. `None` until it has been inferred.
    inner: Option<FxHashMap<Name, Class>>,
}

/// Text that waits to be rewritten until all sorts are known.
enum Task<'p> {
    Assertion(&'p mut Assertion, Vec<TypedConjunct>),
    Condition(&'p mut Expr, Typed),
    Value(&'p mut Expr, Typed),
}

/// What is known of a conjunct's own operands, and of the conjuncts that it is made of.
#[derive(Default)]
struct TypedConjunct {
    operands: Vec<Typed>,
    inner: Vec<TypedConjunct>,
}

#[derive(Default)]
struct Sorter<'p> {
    inference: Inference,
    waiting: FxHashMap<Key, Declaration<'p>>,
    schemes: FxHashMap<Key, Scheme>,
    /// The declaration that is being inferred.
    current: Option<Key>,
    /// Arguments that a predicate or lemma compares as it would integers, with its name and the use.
    compared: Vec<(Class, Name, Span)>,
    tasks: Vec<Task<'p>>,
}

impl<'p> Sorter<'p> {
    fn classes(&mut self) -> &mut Classes {
        &mut self.inference.classes
    }

    /// Infers a predicate or lemma, unless that has begun.
    fn declare(&mut self, key: &Key) {
        let Some(declaration) = self.waiting.remove(key) else { return };
        let outer = (self.current.replace(key.clone()), std::mem::take(&mut self.inference.local));
        let named: Vec<(Name, bool)> = match &declaration {
            Declaration::Predicate(predicate) => {
                predicate.parameters.iter().map(|it| (it.name.clone(), it.is_in)).collect()
            }
            Declaration::Lemma(lemma) => {
                lemma.parameters.iter().map(|name| (name.clone(), true)).collect()
            }
        };
        let (mut parameters, mut start) = (Vec::new(), Variables::default());
        for (name, is_in) in &named {
            let parameter = Variable::new(self.classes().new_class(None), *is_in);
            parameters.push(parameter);
            start.insert((name.clone(), false), parameter);
        }
        self.schemes.insert(key.clone(), Scheme { parameters, inner: None });
        let (mut inner, mut optional) = (FxHashMap::default(), Vec::new());
        let mut expose = |variables: Variables| {
            for ((name, is_logical), variable) in variables {
                if is_logical {
                    inner.entry(name).or_insert(variable.class);
                } else if variable.is_optional {
                    optional.push(name);
                }
            }
        };
        match declaration {
            Declaration::Predicate(predicate) => {
                for clause in &mut predicate.clauses {
                    self.inference.local.variables = start.clone();
                    self.assertion(clause);
                    expose(std::mem::take(&mut self.inference.local.variables));
                }
            }
            Declaration::Lemma(lemma) => {
                self.inference.local.variables = start;
                self.specification(&mut lemma.specification, &mut expose);
                lemma.proof.iter_mut().flatten().for_each(|ghost| self.ghost(ghost));
            }
        }
        self.current = outer.0;
        optional.extend(self.inference.leave(outer.1));
        if let Some(scheme) = self.schemes.get_mut(key) {
            scheme.inner = Some(inner);
            for (parameter, (name, _)) in scheme.parameters.iter_mut().zip(&named) {
                parameter.is_optional = optional.contains(name);
            }
        }
    }

    fn procedure(&mut self, procedure: &'p mut Procedure) {
        let outer = std::mem::take(&mut self.inference.local);
        // The body sees the precondition of every case.
        let mut seen = Variables::default();
        let mut shared = Vec::new();
        for case in &mut procedure.specifications {
            self.specification(case, &mut drop);
            let named = self
                .inference
                .local
                .variables
                .drain()
                .filter(|((name, _), _)| name.in_source() != "_");
            for (key, variable) in named {
                if let Some(earlier) = seen.insert(key.clone(), variable) {
                    shared.push((key, earlier.class));
                }
            }
        }
        self.inference.local.variables = seen;
        for (key, class) in shared {
            self.inference.local.namesakes.entry(key.0).or_default().push(class);
        }
        for command in procedure.body.iter_mut().flatten() {
            match &mut command.kind {
                CommandKind::Ghost(ghost) => self.ghost(ghost),
                CommandKind::Invariant(invariant) => {
                    let invariant = &mut **invariant;
                    self.inference.forget(&invariant.binders);
                    self.assertion(&mut invariant.assertion);
                    invariant.variant.iter_mut().for_each(|variant| self.variant(variant));
                }
                _ => {}
            }
        }
        self.inference.leave(outer);
    }

    /// Leaves the variables of the precondition in scope, and gives `after` those of each
    /// postcondition.
    fn specification(&mut self, case: &'p mut Specification, after: &mut dyn FnMut(Variables)) {
        self.assertion(&mut case.precondition);
        case.variant.iter_mut().for_each(|variant| self.variant(variant));
        for postcondition in &mut case.postconditions {
            let before = self.inference.local.variables.clone();
            self.assertion(postcondition);
            after(std::mem::replace(&mut self.inference.local.variables, before));
        }
    }

    fn variant(&mut self, variant: &'p mut Expr) {
        let typed = self.inference.expect(variant, Sort::Integer);
        self.tasks.push(Task::Value(variant, typed));
    }

    fn condition(&mut self, condition: &'p mut Expr) {
        let typed = self.inference.condition(condition);
        self.tasks.push(Task::Condition(condition, typed));
    }

    fn ghost(&mut self, ghost: &'p mut Ghost) {
        let span = ghost.span;
        let (key, arguments, bindings) = match &mut ghost.kind {
            GhostKind::Assert { binders, assertion } => {
                self.inference.forget(binders);
                return self.assertion(assertion);
            }
            GhostKind::Assume(condition) => return self.condition(condition),
            GhostKind::Define => return,
            GhostKind::With(values) => {
                for (_, value) in values {
                    let typed = self.inference.infer(value);
                    self.tasks.push(Task::Value(value, typed));
                }
                return;
            }
            GhostKind::Package(wand) | GhostKind::Trade(wand) => {
                let typed = self.wand(wand, span);
                let tasks =
                    wand.arguments.iter_mut().zip(typed).map(|(it, typed)| Task::Value(it, typed));
                return self.tasks.extend(tasks);
            }
            GhostKind::If { condition, then, otherwise } => {
                self.condition(condition);
                let steps = then.iter_mut().chain(otherwise);
                return steps.for_each(|step| descend(|| self.ghost(step)));
            }
            GhostKind::Fold { predicate, arguments } => {
                ((predicate.clone(), false), arguments, Vec::new())
            }
            GhostKind::Unfold { predicate, arguments, bindings } => {
                ((predicate.clone(), false), arguments, bindings.clone())
            }
            GhostKind::Apply { lemma, arguments, binders } => {
                let bindings = binders.iter().map(|name| (name.clone(), name.clone()));
                ((lemma.clone(), true), arguments, bindings.collect())
            }
        };
        let mut copies = Copies::default();
        let typed = self.arguments(&key, arguments, span, &mut copies);
        for (outer, inner) in bindings {
            let known = self.schemes.get(&key).and_then(|it| it.inner.as_ref()?.get(&inner));
            let class = match known {
                Some(&class) => self.inference.classes.instance(class, &mut copies),
                None => self.classes().new_class(None),
            };
            self.inference.forget(std::slice::from_ref(&outer));
            let variable = Variable::new(class, true);
            self.inference.local.variables.insert((outer, true), variable);
        }
        self.tasks
            .extend(arguments.iter_mut().zip(typed).map(|(it, typed)| Task::Value(it, typed)));
    }

    /// The arguments of one use of a predicate or lemma.
    fn arguments(
        &mut self,
        key: &Key,
        arguments: &[Expr],
        span: Span,
        copies: &mut Copies,
    ) -> Vec<Typed> {
        descend(|| self.declare(key));
        let Some(scheme) = self.schemes.get(key) else { return Vec::new() };
        let (parameters, is_inferred) = (scheme.parameters.clone(), scheme.inner.is_some());
        let mut typed = Vec::new();
        for (argument, mut parameter) in arguments.iter().zip(parameters) {
            if is_inferred {
                parameter.class = self.classes().instance(parameter.class, copies);
            } else if self.current.as_ref() != Some(key) {
                self.classes().fix(parameter.class);
            }
            typed.push(self.inference.argument(argument, parameter, &key.0));
            if !parameter.is_determined {
                self.inference.determine(argument, None);
            }
        }
        self.compared.extend(copies.compared.drain(..).map(|class| (class, key.0.clone(), span)));
        typed
    }

    fn wand(&mut self, wand: &Wand, span: Span) -> Vec<Typed> {
        let side = |(name, arguments): (&Name, &[Expr])| {
            self.arguments(&(name.clone(), false), arguments, span, &mut Copies::default())
        };
        wand.sides().into_iter().flat_map(side).collect()
    }

    fn assertion(&mut self, assertion: &'p mut Assertion) {
        let typed = self.conjuncts(&assertion.conjuncts);
        self.tasks.push(Task::Assertion(assertion, typed));
    }

    fn conjuncts(&mut self, conjuncts: &[Conjunct]) -> Vec<TypedConjunct> {
        let mut typed: Vec<TypedConjunct> =
            conjuncts.iter().map(|_| TypedConjunct::default()).collect();
        // Memory says the most, so a clash is then blamed on the conjunct that disagrees with it.
        let mut order: Vec<usize> = (0..conjuncts.len()).collect();
        order.sort_by_key(|index| match conjuncts[*index].kind {
            ConjunctKind::Core { .. } | ConjunctKind::Loan(_) => 0,
            ConjunctKind::Pure(_) | ConjunctKind::Given(_) => 2,
            _ => 1,
        });
        for conjunct in conjuncts {
            if let Some(formula) = conjunct.kind.formula() {
                self.inference.determine_by_lists(formula);
            }
        }
        for index in order {
            typed[index] = descend(|| self.conjunct(&conjuncts[index]));
        }
        for operand in conjuncts.iter().flat_map(|conjunct| conjunct.kind.operands()) {
            self.inference.determine(operand, None);
        }
        typed
    }

    fn conjunct(&mut self, Conjunct { kind, span }: &Conjunct) -> TypedConjunct {
        let mut inner = Vec::new();
        let operands = match kind {
            ConjunctKind::Core { name, ins, outs } => self.core(name, ins, outs),
            ConjunctKind::Predicate { name, arguments } => {
                self.arguments(&(name.clone(), false), arguments, *span, &mut Copies::default())
            }
            ConjunctKind::Pure(formula) => vec![self.inference.fact(formula)],
            ConjunctKind::Wand(wand) => self.wand(wand, *span),
            ConjunctKind::Given(variable) => vec![self.inference.infer(variable)],
            ConjunctKind::Implements(pointers) => {
                pointers.iter().map(|it| self.inference.expect(it, Sort::Pointer)).collect()
            }
            ConjunctKind::Loan(lent) => {
                inner = self.conjuncts(&lent.conjuncts);
                Vec::new()
            }
            ConjunctKind::Each(each) => {
                let hidden = self.inference.bind_index(&each.index);
                inner = self.conjuncts(&each.body.conjuncts);
                self.inference.unbind_index(hidden);
                each.range.iter().map(|it| self.inference.expect(it, Sort::Integer)).collect()
            }
        };
        TypedConjunct { operands, inner }
    }

    /// Its ins are perhaps a type, then a pointer, then perhaps a count.
    fn core(&mut self, name: &Name, ins: &[Expr], outs: &[Expr]) -> Vec<Typed> {
        let element = ins.first().and_then(|first| match first.kind {
            ExprKind::Literal(Value::Type(ty)) => Some(ty),
            _ => None,
        });
        let inference = &mut self.inference;
        let mut typed = Vec::new();
        for (index, operand) in ins.iter().enumerate() {
            typed.push(match index.checked_sub(usize::from(element.is_some())) {
                None => inference.infer(operand),
                Some(0) => inference.expect(operand, Sort::Pointer),
                Some(_) => inference.expect(operand, Sort::Integer),
            });
        }
        for out in outs {
            typed.push(match (name.as_str(), element) {
                ("value", Some(ty)) => inference.stored(out, ty),
                (_, Some(ty)) => {
                    let element = inference.class_of(ty);
                    inference.expect(out, Sort::List(element))
                }
                (_, None) => inference.expect(out, Sort::Integer),
            });
            let int = match element {
                Some(Type::Machine(int)) if name.as_str() == "value" => Some(int),
                _ => None,
            };
            inference.determine(out, int);
        }
        typed
    }

    fn finish(self) -> Vec<Diagnostic> {
        let Inference { mut classes, mut errors, .. } = self.inference;
        for (class, name, span) in self.compared {
            if let Some(float @ Sort::Float(_)) = classes.sort(class) {
                let message = format!(
                    "`{name}` compares an argument whose type it does not know, and here that is {float}"
                );
                errors.push(Diagnostic::new(span, message).with_help(format!(
                    "floats are compared by value, so say the type in `{name}`, as in `double(x) == y`"
                )));
            }
        }
        // After a clash the sorts are not to be trusted, and would only give more errors.
        if errors.is_empty() {
            errors = elaborate::all(classes, self.tasks);
        }
        errors.dedup_by_key(|error| error.span);
        errors.truncate(MAX_ERRORS);
        errors
    }
}
