//! What the calls of one program stand for, as far as its grammar depends on that.
//!
//! A `*` multiplies beside a call that may give a number, and separates beside any other. So the
//! declarations are looked up before the rest is parsed. That needs no vocabulary itself, since in
//! the body of a pure function every `*` multiplies.

use std::sync::Arc;

use chumsky::prelude::*;
use gillie_gil::{Binary, Name, Unary, Value};
use rustc_hash::FxHashSet;

use super::{declaration, expression, tactic, token};
use crate::show::Precedence;
use crate::syntax::{Call, Expr, ExprKind, Lemma};
use crate::{Dialect, Lexeme, Token, descend};

const NUMBERS: &[&str] = &["len", "hd", "lnth"];
/// These give way to a predicate of the same name.
const YIELDING_NUMBERS: &[&str] = &["min", "max", "count"];
const C_NUMBERS: &[&str] = &[
    "sizeof", "offsetof", "int", "long", "short", "char", "uint", "ulong", "ushort", "uchar",
    "int8", "int16", "int32", "int64", "size_t",
];

#[derive(Clone, Debug)]
pub struct Vocabulary {
    pub(super) dialect: Dialect,
    predicates: Arc<FxHashSet<Name>>,
    /// The pure functions that do not give a truth value.
    functions: Arc<FxHashSet<Name>>,
}

impl From<Dialect> for Vocabulary {
    fn from(dialect: Dialect) -> Vocabulary {
        Vocabulary { dialect, predicates: Arc::default(), functions: Arc::default() }
    }
}

impl Vocabulary {
    /// That of the program which these texts make up.
    pub fn of<'t>(dialect: Dialect, texts: impl IntoIterator<Item = &'t [Lexeme]>) -> Vocabulary {
        let (mut predicates, mut definitions) = (FxHashSet::default(), Vec::new());
        for tokens in texts {
            let mut starts = Vec::new();
            for (at, window) in tokens.windows(3).enumerate() {
                match (window[0].text(), &window[1].token) {
                    (Some("pure"), _) if window[1].is("function") => starts.push(at),
                    (Some("predicate" | "pred" | "nounfold" | "pure"), Token::Word(name))
                        if window[2].is("(") =>
                    {
                        predicates.insert(name.clone());
                    }
                    _ => {}
                }
            }
            if !starts.is_empty() && token::check_nesting(tokens).is_ok() {
                definitions.extend(starts.into_iter().map(|at| &tokens[at..]));
            }
        }
        let functions = if definitions.is_empty() {
            FxHashSet::default()
        } else {
            valued(dialect, &definitions)
        };
        Vocabulary { dialect, predicates: predicates.into(), functions: functions.into() }
    }

    pub(super) fn has_predicate(&self, name: &str) -> bool {
        self.predicates.contains(name)
    }

    pub(super) fn may_be_number(&self, call: &Call) -> bool {
        let name = call.callee.name.as_str();
        NUMBERS.contains(&name)
            || self.functions.contains(name)
            || (self.dialect == Dialect::C && C_NUMBERS.contains(&name))
            || (YIELDING_NUMBERS.contains(&name) && call.ins.is_none() && !self.has_predicate(name))
    }
}

/// The names of those of these definitions that do not give a truth value.
fn valued(dialect: Dialect, definitions: &[&[Lexeme]]) -> FxHashSet<Name> {
    let terms = expression::terms(&dialect.into());
    let rule = declaration::function(&terms, &tactic::variant(&terms));
    let rule = rule.then_ignore(token::skip_tokens(<[Lexeme]>::len));
    let mut rest: Vec<Lemma> =
        definitions.iter().filter_map(|it| rule.parse(*it).into_output()).collect();
    let mut truths = FxHashSet::default();
    loop {
        let gives_truth =
            |it: &mut Lemma| it.definition.as_ref().is_some_and(|it| is_truth(&it.body, &truths));
        let found: Vec<Name> = rest.extract_if(.., gives_truth).map(|it| it.name.name).collect();
        if found.is_empty() {
            return rest.into_iter().map(|it| it.name.name).collect();
        }
        truths.extend(found);
    }
}

fn is_truth(expr: &Expr, truths: &FxHashSet<Name>) -> bool {
    match &expr.kind {
        ExprKind::Literal(Value::Bool(_)) | ExprKind::Implies(..) | ExprKind::Forall(..) => true,
        ExprKind::Unary(Unary::Not | Unary::HasType(_), _)
        | ExprKind::Binary(Binary::And | Binary::Or, ..) => true,
        ExprKind::Binary(operator, ..) => {
            matches!(Precedence::of(*operator), Precedence::Equality | Precedence::Order)
        }
        ExprKind::Conditional(parts) => {
            parts[1..].iter().any(|it| descend(|| is_truth(it, truths)))
        }
        ExprKind::Call(call) => truths.contains(&call.callee.name),
        _ => false,
    }
}
