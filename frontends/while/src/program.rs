//! A whole file to GIL, and what names mean in While.

use std::sync::Arc;

use gillie_assertions::syntax::{self, ExprKind, Ident};
use gillie_assertions::{
    Language, Lowering, MAX_ERRORS, Signatures, check_arity, check_distinct, infer_outs,
};
use gillie_gil::{
    ConjunctKind, Diagnostic, Domain, Expr, Name, Parameter, Procedure, Program, Span,
};
use rustc_hash::FxHashSet;

use crate::scope::Scope;
use crate::syntax::{Block, File, Function, Setting, StatementKind};
use crate::{body, cells};

const MANUAL_FOLD: &str = "manual_fold";

impl Language for Scope<'_> {
    fn local(&mut self, name: &Name, span: Span) -> Option<Expr> {
        self.variables.contains(name).then(|| Expr::variable(name.clone(), span))
    }

    fn locals(&self) -> Vec<&str> {
        self.variables.iter().map(Name::as_str).collect()
    }

    fn value(lowering: &mut Lowering<Self>, expr: &syntax::Expr) -> Option<Expr> {
        let ExprKind::Call(call) = &expr.kind else { return None };
        let Ident { name, span } = &call.callee;
        let is_function =
            name.as_str() == "new" || lowering.language.functions.contains_key(name.as_str());
        (is_function && !body::is_operator(call) && !lowering.is_logical_function(call)).then(|| {
            if !lowering.is_in_code() {
                let message = format!("an assertion cannot call `{name}`, which is a function of the program");
                let help = "it can call only a pure function, defined as in `pure function f(n : Int) { 2 * n }`";
                return lowering.refuse(Diagnostic::new(*span, message).with_help(help));
            }
            let error = Diagnostic::new(
                *span,
                format!("a call of `{name}` cannot be part of an expression"),
            );
            lowering.refuse(
                error.with_help(format!("give it a statement of its own: `result := {name}(…)`")),
            )
        })
    }

    fn conjunct(
        lowering: &mut Lowering<Self>,
        conjunct: &syntax::Expr,
    ) -> Option<Vec<ConjunctKind>> {
        match &conjunct.kind {
            ExprKind::PointsTo { pointer, whole_block, values } => Some(cells::points_to(
                lowering.expr(pointer),
                lowering.exprs(values),
                *whole_block,
                conjunct.span,
            )),
            ExprKind::Call(call)
                if !lowering.language.signatures.has_predicate(call.callee.name.as_str()) =>
            {
                let arity = match call.callee.name.as_str() {
                    "freed" => 1,
                    "bound" => 2,
                    _ => return None,
                };
                if let Err(error) = check_arity(call, arity, None) {
                    lowering.refuse(error);
                }
                let mut ins = lowering.exprs(&call.arguments);
                let outs = ins.split_off(ins.len().min(1));
                Some(vec![ConjunctKind::Core { name: call.callee.name.clone(), ins, outs }])
            }
            _ => None,
        }
    }
}

pub fn lower(file: File) -> Result<Program, Vec<Diagnostic>> {
    let mut errors =
        check_distinct("function", file.functions.iter().map(|function| &function.name));
    let mut automatic = true;
    for setting in &file.settings {
        match folds_by_hand(setting) {
            Ok(manual) => automatic = !manual,
            Err(error) => errors.push(error),
        }
    }
    let signatures = Signatures::new(&file.predicates, &file.lemmas, &mut errors);
    let functions = file
        .functions
        .iter()
        .rev()
        .map(|function| (function.name.name.as_str(), function))
        .collect();
    let language = Scope { functions, signatures: &signatures, variables: FxHashSet::default() };
    let mut lowering = Lowering::new(language, &signatures);

    let mut predicates: Vec<_> =
        file.predicates.iter().map(|predicate| lowering.predicate(predicate, automatic)).collect();
    let lemmas: Vec<_> = file.lemmas.iter().map(|lemma| lowering.lemma(lemma)).collect();
    let procedures: Vec<_> =
        file.functions.iter().map(|function| procedure(&mut lowering, function)).collect();
    errors.append(&mut lowering.errors);
    if !errors.is_empty() {
        errors.sort_by_key(|error| error.span.start);
        errors.truncate(MAX_ERRORS);
        return Err(errors);
    }
    infer_outs(&file.predicates, &mut predicates, &procedures, &lemmas);
    Ok(Program {
        memory: "cells".into(),
        start: None,
        globals: Vec::new(),
        procedures: procedures.into_iter().map(Arc::new).collect(),
        predicates: predicates.into_iter().map(Arc::new).collect(),
        lemmas: lemmas.into_iter().map(Arc::new).collect(),
    })
}

fn folds_by_hand(Setting { name, values }: &Setting) -> Result<bool, Diagnostic> {
    if name.name.as_str() != MANUAL_FOLD {
        let error = Diagnostic::new(name.span, format!("there is no option `{}`", name.name));
        return Err(error.with_help(format!("the only one is `{MANUAL_FOLD}`")));
    }
    match values.iter().map(|value| value.name.as_str()).collect::<Vec<_>>()[..] {
        [] | ["true" | "True"] => Ok(true),
        ["false" | "False"] => Ok(false),
        _ => {
            Err(Diagnostic::new(name.span, format!("`{MANUAL_FOLD}` is either `true` or `false`")))
        }
    }
}

fn procedure(lowering: &mut Lowering<Scope>, function: &Function) -> Procedure {
    let Function { name, parameters, specification, body } = function;
    for error in check_distinct("parameter", parameters) {
        lowering.refuse(error);
    }
    let mut variables = parameters.iter().map(|parameter| parameter.name.clone()).collect();
    body.iter().for_each(|block| collect_assigned(block, &mut variables));
    lowering.language.variables = variables;
    let parameter =
        |parameter: &Ident| Parameter { name: parameter.name.clone(), domain: Domain::Any };
    Procedure {
        name: name.name.clone(),
        parameters: parameters.iter().map(parameter).collect(),
        result: Domain::Any,
        specifications: specification
            .iter()
            .map(|each| lowering.specification(parameters, each))
            .collect(),
        body: body.as_ref().map(|block| body::lower(lowering, name, block)),
        library: false,
        span: name.span,
    }
}

fn collect_assigned(block: &Block, variables: &mut FxHashSet<Name>) {
    for statement in &block.statements {
        match &statement.kind {
            StatementKind::Assign(target, _) | StatementKind::Fresh(target) => {
                _ = variables.insert(target.name.clone())
            }
            StatementKind::While(_, body) => collect_assigned(body, variables),
            StatementKind::If(arms, otherwise) => {
                let blocks = arms.iter().map(|(_, block)| block).chain(otherwise);
                blocks.for_each(|block| collect_assigned(block, variables));
            }
            _ => {}
        }
    }
}
