//! Checks the definitions of pure functions, before any proof may use one.
//!
//! Functions that lead back to each other are checked together, after those that they apply. While
//! that lasts they are uninterpreted. Each body must be defined on its whole domain, and must stay
//! so when every application of the group is only defined on a smaller variant. A group that fails
//! stays uninterpreted for good, so it can put no contradiction into another proof.

use std::sync::Arc;

use gillie_gil::{Domain, Expr, ExprKind, Kind, Lemma, Mention, Name, Span, Type};
use gillie_solver::{Answer, Definition, Function, Path, Term};
use rustc_hash::FxHashMap;

use super::bindings::{Bindings, Key};
use crate::budget::Budget;
use crate::code::Code;
use crate::context::Purpose;
use crate::findings::Names;
use crate::graph::components;
use crate::pure::{PureFunction, PureFunctions};
use crate::stop::Reason;
use crate::{Context, Fault, Finding, Memory, Options, Step};

/// What the results of a group may all be, and whether that is lists of integers. The first that can
/// be proved is taken.
const RESULTS: [(Option<Type>, bool); 6] = [
    (Some(Type::Int), false),
    (Some(Type::Bool), false),
    (Some(Type::List), true),
    (Some(Type::List), false),
    (Some(Type::Set), false),
    (None, false),
];
const MOST_CASES: u32 = 256;

#[derive(Default)]
pub(super) struct Functions {
    pub(super) table: Option<Arc<PureFunctions>>,
    failures: FxHashMap<Name, Finding>,
}

struct Member<'c> {
    lemma: &'c Lemma,
    body: &'c Expr,
    parameters: Vec<Term>,
    domain: Term,
}

/// The functions of one group, and a path on which they are checked.
struct Group<'c, M: Memory> {
    code: &'c Code<M>,
    cx: Context,
    earlier: PureFunctions,
    members: Vec<Member<'c>>,
}

impl Functions {
    pub(super) fn new<M: Memory>(code: &Code<M>, options: &Options) -> Functions {
        let lemmas = code.program.lemmas.iter();
        let defined: Vec<_> = lemmas.filter_map(|it| Some((&**it, it.definition()?))).collect();
        let indices: FxHashMap<_, _> = defined.iter().map(|it| &it.0.name).zip(0..).collect();
        let applied_by = |(lemma, _): &(&Lemma, &Expr)| {
            let mut applied = Vec::new();
            lemma.mentions(&mut |mention| {
                if let Mention::Lemma(name) = mention {
                    applied.extend(indices.get(name).copied());
                }
            });
            applied
        };
        let (mut table, mut failures) = (PureFunctions::default(), FxHashMap::default());
        for group in components(&defined.iter().map(applied_by).collect::<Vec<Vec<usize>>>()) {
            let deadline = Budget::start(options, Budget::USUAL).deadline;
            let members = group.iter().map(|index| defined[*index]);
            let mut group =
                Group::new(code, Path::new(options.solver.clone(), deadline), table, members);
            table = group.define(&mut failures);
        }
        Functions { table: (!table.is_empty()).then(|| Arc::new(table)), failures }
    }

    pub(super) fn failure(&self, name: &Name) -> Option<&Finding> {
        self.failures.get(name)
    }
}

impl Member<'_> {
    fn bindings(&self, values: &[Term]) -> Bindings {
        Bindings::of_parameters(self.lemma.parameters.iter(), values)
    }
}

impl<'c, M: Memory> Group<'c, M> {
    fn new(
        code: &'c Code<M>,
        path: Path,
        earlier: PureFunctions,
        defined: impl Iterator<Item = (&'c Lemma, &'c Expr)>,
    ) -> Self {
        let mut cx = Context::new(path, Purpose::Proof);
        // An argument may point into any block.
        (cx.newest_block, cx.functions) = (i64::MAX, Some(Arc::new(earlier.clone())));
        let member = |(lemma, body): (&'c Lemma, &'c Expr)| {
            let parameters: Vec<Term> =
                lemma.parameters.iter().map(|_| cx.fresh(Domain::Any)).collect();
            let bindings = Bindings::of_parameters(lemma.parameters.iter(), &parameters);
            let conditions = lemma.specification.precondition.conjuncts.iter();
            let truth =
                |condition| bindings.truth(code, &mut cx, condition).unwrap_or(Term::Bool(false));
            let domain = Term::all(conditions.filter_map(|it| it.kind.formula()).map(truth));
            Member { lemma, body, parameters, domain }
        };
        let members = defined.map(member).collect();
        Group { code, cx, earlier, members }
    }

    /// The earlier functions and these, each of which `make` completes.
    fn table(&self, mut make: impl FnMut(&Member<'c>) -> (Function, Term)) -> PureFunctions {
        let mut table = self.earlier.clone();
        for member in &self.members {
            let (function, domain) = make(member);
            let parameters = member.parameters.iter().filter_map(Term::as_variable).collect();
            table.insert(
                member.lemma.name.clone(),
                PureFunction { function: Arc::new(function), parameters, domain },
            );
        }
        table
    }

    /// A path inside a member's domain, on which the group is as this table has it.
    fn inside(&self, domain: &Term, table: &PureFunctions) -> Context {
        let mut cx = self.cx.clone();
        cx.functions = Some(Arc::new(table.clone()));
        cx.path.assume(domain);
        cx
    }

    /// The value of a member's body, and the condition for that to be defined and of this type.
    fn evaluate(
        &self,
        member: &Member<'c>,
        cx: &mut Context,
        result: (Option<Type>, bool),
    ) -> Step<(Term, Term)> {
        let (value, defined) =
            member.bindings(&member.parameters).value(self.code, cx, member.body)?;
        let is_typed = result.0.map_or(Term::Bool(true), |sort| value.has_type(sort));
        let elements = if result.1 { value.all_of_type(Type::Int) } else { Term::Bool(true) };
        Ok((cx.simplify(&value), Term::all([defined, is_typed, elements])))
    }

    /// Gives the table with the group in it.
    fn define(&mut self, failures: &mut FxHashMap<Name, Finding>) -> PureFunctions {
        let undefined = |member: &Member<'c>, (sort, lists_integers): (Option<Type>, bool)| {
            Function::undefined(member.lemma.name.as_str(), sort, lists_integers)
        };
        let table_for =
            |result| self.table(|member| (undefined(member, result), member.domain.clone()));
        let bodies = |result, is_enough: fn(&mut Context, &Term) -> bool| {
            let table = table_for(result);
            let body = |member: &Member<'c>| {
                let mut cx = self.inside(&member.domain, &table);
                let (body, is_sound) = self.evaluate(member, &mut cx, result).ok()?;
                is_enough(&mut cx, &is_sound).then(|| Definition {
                    name: member.lemma.name.as_str().into(),
                    parameters: member.parameters.iter().filter_map(Term::as_variable).collect(),
                    domain: member.domain.clone(),
                    body,
                })
            };
            Some((result, self.members.iter().map(body).collect::<Option<Arc<[Definition]>>>()?))
        };
        let proved = RESULTS.into_iter().find_map(|result| bodies(result, Context::proves));
        let likely = || RESULTS.into_iter().find_map(|result| bodies(result, Context::allows));
        let result = proved.clone().or_else(likely).map_or((None, false), |it| it.0);
        let table = table_for(result);
        let check = |member: &Member<'c>| match proved {
            Some(_) => self.endless(member, &table),
            None => self.partial(member, &table),
        };
        let found: Vec<Option<Finding>> = self.members.iter().map(check).collect();
        if let Some((_, family)) = proved.filter(|_| found.iter().all(Option::is_none)) {
            let defined =
                |member: &Member<'c>| undefined(member, result).defined_by(family.clone());
            return self.table(|member| (defined(member), member.domain.clone()));
        }
        let first = self
            .members
            .iter()
            .zip(&found)
            .find_map(|(it, found)| Some((it.lemma, found.as_ref()?.kind)));
        for (Member { lemma, .. }, finding) in self.members.iter().zip(found.clone()) {
            let (kind, message) = match first {
                Some((other, kind)) => {
                    (kind, format!("this is defined together with `{}`, which fails", other.name))
                }
                None => (
                    Kind::Solver,
                    "the solver cannot tell whether this is always defined".to_owned(),
                ),
            };
            failures.insert(
                lemma.name.clone(),
                finding.unwrap_or(Finding::new(kind, lemma.span, message.into())),
            );
        }
        table
    }

    /// A fault that the body can meet.
    fn partial(&self, member: &Member<'c>, table: &PureFunctions) -> Option<Finding> {
        let bindings = member.bindings(&member.parameters);
        let mut waiting = vec![self.inside(&member.domain, table)];
        for _ in 0..MOST_CASES {
            let mut cx = waiting.pop()?;
            match bindings.strict_value(self.code, &mut cx, member.body).map_err(|stop| *stop.0) {
                Err(Reason::Split(condition)) => {
                    for side in [condition.not(), condition] {
                        let mut cx = cx.clone();
                        waiting.extend(cx.path.assume(&side).then_some(cx));
                    }
                }
                Err(Reason::Fault(fault)) if cx.path_is_possible() => {
                    return Some(described(member, &bindings, cx, &fault));
                }
                _ => {}
            }
        }
        None
    }

    /// Why the recursion in the body may not end.
    fn endless(&self, member: &Member<'c>, table: &PureFunctions) -> Option<Finding> {
        let mut calls = Vec::new();
        member.body.walk(&mut |part| {
            let is_member = |name: &Name| self.members.iter().any(|it| it.lemma.name == *name);
            calls.extend(
                matches!(&part.kind, ExprKind::Apply(name, _) if is_member(name))
                    .then_some(part.span),
            );
        });
        let place = match calls[..] {
            [] => return None,
            [only] => only,
            _ => member.lemma.span,
        };
        let name = &member.lemma.name;
        let failed = |kind, why: &str| {
            Some(Finding::new(
                kind,
                place,
                format!("the recursion of `{name}` may not end: {why}").into(),
            ))
        };
        let mut cx = self.cx.clone();
        let caller: Vec<Term> = member.parameters.iter().map(|_| cx.fresh(Domain::Any)).collect();
        let variant = |of: &Member<'c>, values: &[Term], cx: &mut Context| {
            let variant = of.lemma.specification.variant.as_ref()?;
            let (value, defined) = of.bindings(values).value(self.code, cx, variant).ok()?;
            Some((value.cast(Type::Int), defined.and(&value.has_type(Type::Int))))
        };
        let Some((before, is_measured)) = variant(member, &caller, &mut cx) else {
            return failed(
                Kind::Termination,
                "it needs `variant: …`, an integer that gets smaller",
            );
        };
        let guarded = self.table(|callee| {
            let descends = variant(callee, &callee.parameters, &mut cx).map_or(
                Term::Bool(false),
                |(after, defined)| {
                    Term::all([
                        defined,
                        is_measured.clone(),
                        Term::Int(0).less_equal(&before),
                        after.less(&before),
                    ])
                },
            );
            (Function::clone(&table[&callee.lemma.name].function), callee.domain.and(&descends))
        });
        cx.functions = Some(Arc::new(guarded));
        cx.path.assume(&table[name].admits(&caller));
        let defined = member.bindings(&caller).value(self.code, &mut cx, member.body);
        match defined.map_or(Answer::Undecided, |(_, defined)| cx.path.check(&defined.not())) {
            Answer::No => None,
            Answer::Yes => failed(
                Kind::Termination,
                "its variant is not shown to be at least 0 and to get smaller",
            ),
            Answer::Undecided => {
                failed(Kind::Solver, "the solver cannot tell whether its variant gets smaller")
            }
        }
    }
}

fn described(member: &Member<'_>, bindings: &Bindings, mut cx: Context, fault: &Fault) -> Finding {
    let mut names = Names::none();
    bindings.iter().for_each(|(key, value)| names.offer(&mut cx, value, Key::expr(key)));
    let place = fault.span.filter(|span| *span != Span::NONE).unwrap_or(member.lemma.span);
    let note = "a pure function must have a value for all arguments of its parameters' types";
    Finding { notes: vec![note.into()], ..names.finding(fault, place) }
}
