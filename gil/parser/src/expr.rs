//! Values, expressions and assertions.

use chumsky::pratt::{infix, left, prefix, right};
use chumsky::prelude::*;
use gillie_gil::notation::{INFIX, PREFIX, binary_named, groups_right, type_named, unary_named};
use gillie_gil::{Assertion, Binary, Conjunct, ConjunctKind, Expr, ExprKind, Span, Unary, Value};
use num_bigint::BigInt;

use crate::lexer::Token;
use crate::syntax::{
    Error, Rule, between, commas, keyword, logical, name, spanned, symbol, text, token, tuple, word,
};

fn natural<'a>() -> Rule<'a, BigInt> {
    token("an integer", |token| match token {
        Token::Integer(integer) => Some(integer.clone()),
        _ => None,
    })
}

pub fn integer<'a>() -> Rule<'a, BigInt> {
    natural().or(symbol("-").ignore_then(natural()).map(|magnitude| -magnitude)).boxed()
}

/// Any value but a list.
fn scalar<'a>() -> Rule<'a, Value> {
    let named = token("a value", |token| match word(token)? {
        "null" => Some(Value::Null),
        "nullptr" => Some(Value::bare_address(0)),
        "uninit" => Some(Value::Uninit),
        "true" => Some(Value::Bool(true)),
        "false" => Some(Value::Bool(false)),
        other => type_named(other).map(Value::Type),
    });
    let pair = integer().then_ignore(symbol(",")).then(integer()).boxed();
    let pointer = keyword("pointer").ignore_then(between("(", pair, ")"));
    let set = between("{", commas(integer()), "}");
    choice([
        integer().map(Value::Int).boxed(),
        named,
        text().map(|text| Value::String(text.into())).boxed(),
        pointer.map(|(block, offset)| Value::Pointer { block, offset }).boxed(),
        set.map(|members| Value::Set(members.into_iter().collect())).boxed(),
    ])
    .boxed()
}

pub fn value<'a>() -> Rule<'a, Value> {
    let value = recursive(|value| {
        let list = between("[", commas(value.boxed()), "]").map(Value::List);
        scalar().or(list).labelled("a value").boxed()
    });
    value.boxed()
}

pub fn expr<'a>() -> Rule<'a, Expr> {
    let expr = recursive(|expr| {
        let expr: Rule<Expr> = expr.boxed();
        let body = symbol(":").ignore_then(expr.clone()).boxed();
        let forall = keyword("forall").ignore_then(logical()).then(body.clone());
        let forall = forall.map(|(variable, body)| ExprKind::Forall(variable, Box::new(body)));
        let results = symbol("?").labelled("an operator").ignore_then(expr.clone()).then(body);
        let conditional = operations(atom(expr)).then(results.or_not()).map(|(first, results)| {
            let Some((then, otherwise)) = results else { return first };
            let span = first.span.to(otherwise.span);
            Expr::new(ExprKind::Conditional(Box::new([first, then, otherwise])), span)
        });
        conditional.or(located(forall.boxed())).labelled("an expression").boxed()
    });
    expr.boxed()
}

fn located<'a>(kind: Rule<'a, ExprKind>) -> Rule<'a, Expr> {
    spanned(kind).map(|(kind, span)| Expr::new(kind, span)).boxed()
}

fn atom<'a>(expr: Rule<'a, Expr>) -> Rule<'a, Expr> {
    let arguments = tuple(expr.clone()).labelled("an operator").or_not();
    let named = name().then(arguments).validate(|(name, arguments), extra, errors| {
        let Some(arguments) = arguments else { return ExprKind::Variable(name) };
        application(name.as_str(), arguments).unwrap_or_else(|why| {
            errors.emit(Error::custom(extra.span(), why));
            ExprKind::Variable(name)
        })
    });
    let kinds = choice([
        scalar().map(ExprKind::Literal).boxed(),
        named.boxed(),
        logical().map(ExprKind::Logical).boxed(),
        symbol("&").ignore_then(name()).map(ExprKind::Address).boxed(),
        between("[", commas(expr.clone()), "]").map(ExprKind::List).boxed(),
        keyword("const").ignore_then(value()).map(ExprKind::Literal).boxed(),
    ]);
    located(kinds.boxed()).or(between("(", expr, ")")).labelled("an expression").boxed()
}

fn application(name: &str, operands: Vec<Expr>) -> Result<ExprKind, String> {
    if let Some(operator) = unary_named(name) {
        let [operand] = operands.try_into().map_err(|_| format!("`{name}` takes one operand"))?;
        return Ok(ExprKind::Unary(operator, Box::new(operand)));
    }
    let unknown =
        || format!("`{name}` is not an operator; a procedure is called by `call {name}(…)`");
    let operator = binary_named(name).ok_or_else(unknown)?;
    let [left, right] = operands.try_into().map_err(|_| format!("`{name}` takes two operands"))?;
    Ok(ExprKind::Binary(operator, Box::new(left), Box::new(right)))
}

fn operations<'a>(atom: Rule<'a, Expr>) -> Rule<'a, Expr> {
    let levels = INFIX.iter().zip(1..).map(|(row, level)| {
        let symbols = row.iter().map(|(text, operator)| symbol(text).to(*operator));
        let operator = choice(symbols.collect::<Vec<_>>()).labelled("an operator").boxed();
        let grouping = if groups_right(row[0].1) { right(level) } else { left(level) };
        infix(grouping, operator, |left: Expr, operator: Binary, right: Expr, _| {
            let span = left.span.to(right.span);
            Expr::binary(operator, left, right, span)
        })
    });
    let symbols = PREFIX.iter().map(|(text, operator)| symbol(text).to(*operator));
    // A minus straight before an integer is a part of it.
    let operator = integer().not().ignore_then(choice(symbols.collect::<Vec<_>>()));
    let operator = spanned(operator.labelled("an expression").boxed());
    let tightest = INFIX.len() as u16 + 1;
    let unary = prefix(tightest, operator, |(operator, span): (Unary, Span), operand: Expr, _| {
        let span = span.to(operand.span);
        Expr::unary(operator, operand, span)
    });
    atom.pratt((unary, levels.collect::<Vec<_>>())).boxed()
}

pub fn assertion<'a>(expr: &Rule<'a, Expr>) -> Rule<'a, Assertion> {
    let sides = commas(expr.clone()).then_ignore(symbol(";")).then(commas(expr.clone()));
    let core = between("<", name(), ">").then(between("(", sides.boxed(), ")"));
    let predicate = name().then(tuple(expr.clone()));
    let kind = choice([
        between("(", expr.clone(), ")").map(ConjunctKind::Pure).boxed(),
        core.map(|(name, (ins, outs))| ConjunctKind::Core { name, ins, outs }).boxed(),
        predicate.map(|(name, arguments)| ConjunctKind::Predicate { name, arguments }).boxed(),
    ]);
    let conjunct = spanned(kind.boxed()).map(|(kind, span)| Conjunct { kind, span });
    let conjuncts = conjunct.separated_by(symbol("*")).at_least(1).collect::<Vec<_>>();
    let conjuncts = conjuncts.or(keyword("emp").to(Vec::new())).labelled("an assertion");
    spanned(conjuncts.boxed()).map(|(conjuncts, span)| Assertion { conjuncts, span }).boxed()
}
