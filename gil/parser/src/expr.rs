//! Values, expressions and assertions.

use chumsky::prelude::*;
use gillie_gil::notation::{INFIX, PREFIX, binary_named, groups_right, type_named, unary_named};
use gillie_gil::{
    Assertion, Binary, Conjunct, ConjunctKind, Each, Expr, ExprKind, Span, Unary, Value, Wand,
};
use num_bigint::BigInt;

use crate::lexer::Token;
use crate::syntax::{
    Error, Rule, between, commas, keyword, logical, many, name, spanned, symbol, text, token,
    tuple, word,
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
        (symbol("@").ignore_then(name()).then(tuple(expr.clone())))
            .map(|(function, arguments)| ExprKind::Apply(function, arguments))
            .boxed(),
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

/// Operands and operators are read as one flat chain, and grouped afterwards. A Pratt parser would
/// read a bad operand again at each looser level, which nested brackets make exponential.
fn operations<'a>(atom: Rule<'a, Expr>) -> Rule<'a, Expr> {
    let rows = INFIX.iter().enumerate();
    let symbols =
        rows.flat_map(|(level, row)| row.iter().map(move |it| symbol(it.0).to((level, it.1))));
    let infix = choice(symbols.collect::<Vec<_>>()).labelled("an operator").boxed();
    let symbols = PREFIX.iter().map(|(text, operator)| symbol(text).to(*operator));
    // A minus straight before an integer is a part of it.
    let prefix = integer().not().ignore_then(choice(symbols.collect::<Vec<_>>()));
    let prefix = spanned(prefix.labelled("an expression").boxed());
    let operand =
        prefix.repeated().foldr(atom, |(operator, span): (Unary, Span), operand: Expr| {
            let span = span.to(operand.span);
            Expr::unary(operator, operand, span)
        });
    let operand = operand.boxed();
    let chain = operand.clone().then(many(infix.then(operand).boxed()));
    chain.map(|(first, rest)| grouped(first, rest)).boxed()
}

/// The shunting-yard algorithm. Each operator comes with its level, which is higher the tighter it binds.
fn grouped(first: Expr, rest: Vec<((usize, Binary), Expr)>) -> Expr {
    let apply = |right: Expr, (left, _, operator): (Expr, usize, Binary)| {
        let span = left.span.to(right.span);
        Expr::binary(operator, left, right, span)
    };
    let (mut open, mut last) = (Vec::new(), first);
    for ((level, operator), next) in rest {
        let is_closed = |it: &mut (Expr, usize, Binary)| {
            it.1 > level || it.1 == level && !groups_right(operator)
        };
        while let Some(earlier) = open.pop_if(is_closed) {
            last = apply(last, earlier);
        }
        open.push((std::mem::replace(&mut last, next), level, operator));
    }
    open.into_iter().rev().fold(last, apply)
}

pub fn wand<'a>(expr: &Rule<'a, Expr>) -> Rule<'a, Wand> {
    let side = || name().then(tuple(expr.clone()));
    let sides = side().then_ignore(symbol("-")).then_ignore(symbol("*")).then(side());
    let wand = sides.map(|((left, first), (right, second))| Wand {
        left,
        right,
        split: first.len(),
        arguments: [first, second].concat(),
    });
    wand.boxed()
}

pub fn assertion<'a>(expr: &Rule<'a, Expr>) -> Rule<'a, Assertion> {
    let assertion = recursive(|assertion| {
        let inner = between("{", assertion.boxed(), "}");
        let sides = commas(expr.clone()).then_ignore(symbol(";")).then(commas(expr.clone()));
        let core = between("<", name(), ">").then(between("(", sides.boxed(), ")"));
        let predicate = name().then(tuple(expr.clone()));
        let pair = |mark| {
            let pair = expr.clone().then_ignore(symbol(mark)).then(expr.clone());
            between("[", pair.map(<[Expr; 2]>::from).boxed(), "]")
        };
        let each =
            keyword("each").ignore_then(logical()).then_ignore(keyword("in")).then(pair(","));
        let each =
            each.then(inner.clone()).map(|((index, range), body)| Each { index, range, body });
        let given = keyword("given").ignore_then(located(logical().map(ExprKind::Logical).boxed()));
        let kind = choice([
            between("(", expr.clone(), ")").map(ConjunctKind::Pure).boxed(),
            core.map(|(name, (ins, outs))| ConjunctKind::Core { name, ins, outs }).boxed(),
            predicate.map(|(name, arguments)| ConjunctKind::Predicate { name, arguments }).boxed(),
            between("{", wand(expr), "}").map(ConjunctKind::Wand).boxed(),
            keyword("const").ignore_then(inner).map(ConjunctKind::Loan).boxed(),
            each.map(|each| ConjunctKind::Each(Box::new(each))).boxed(),
            pair(":").map(|pair| ConjunctKind::Implements(Box::new(pair))).boxed(),
            given.map(ConjunctKind::Given).boxed(),
        ]);
        let conjunct = spanned(kind.labelled("a conjunct").boxed())
            .map(|(kind, span)| Conjunct { kind, span });
        let conjuncts = conjunct.separated_by(symbol("*")).at_least(1).collect::<Vec<_>>();
        let conjuncts = conjuncts.or(keyword("emp").to(Vec::new())).labelled("an assertion");
        spanned(conjuncts.boxed()).map(|(conjuncts, span)| Assertion { conjuncts, span }).boxed()
    });
    assertion.boxed()
}
