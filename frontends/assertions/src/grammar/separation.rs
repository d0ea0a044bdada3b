//! Splits an assertion into conjuncts, by telling each `*` that separates from one that multiplies.
//!
//! A `*` separates when something beside it cannot be a number, or when it is the only one between
//! two comparisons or arrows. Where that leaves a choice, the assertion is refused and not guessed.

use gillie_gil::{Binary, Diagnostic, Span, Unary, Value};

use super::Vocabulary;
use super::chain::{self, Infix, Link, Postfix, Prefix};
use crate::descend;
use crate::show::Precedence;
use crate::syntax::{Assertion, Expr, ExprKind};

pub(super) fn conjuncts(links: Vec<Link>, words: &Vocabulary) -> Result<Vec<Expr>, Diagnostic> {
    let links = join_arrows(links);
    if let Some(wand) = wand(&links) {
        return Ok(vec![wand?]);
    }
    let separates = separators(&links, words)?;
    let mut found = Vec::new();
    let mut piece = Vec::new();
    for (link, separates) in links.into_iter().zip(separates) {
        if separates {
            found.extend(conjunct(std::mem::take(&mut piece), words)?);
        } else {
            piece.push(link);
        }
    }
    found.extend(conjunct(piece, words)?);
    Ok(found)
}

/// The wand that these links are, if they have one. Beside a `*` it needs parentheses.
fn wand(links: &[Link]) -> Option<Result<Expr, Diagnostic>> {
    let arrow = links
        .iter()
        .find_map(|it| if let Link::Infix(Infix::Wand, span) = it { Some(*span) } else { None })?;
    if let [Link::Operand(left), _, Link::Operand(right)] = links
        && let (ExprKind::Call(first), ExprKind::Call(second)) = (&left.kind, &right.kind)
    {
        return Some(Ok(Expr::new(
            ExprKind::Wand([first.clone(), second.clone()].into()),
            left.span.to(right.span),
        )));
    }
    let error = Diagnostic::new(arrow, "each side of a wand is one predicate");
    Some(Err(error.with_help("write the wand in parentheses of its own: `(P(x) -* Q(y))`")))
}

fn join_arrows(links: Vec<Link>) -> Vec<Link> {
    let mut joined = Vec::with_capacity(links.len());
    let mut links = links.into_iter();
    while let Some(link) = links.next() {
        match (&link, links.as_slice()) {
            (Link::Infix(Infix::MinusOrArrow, start), [_, Link::Infix(_, end), ..]) => {
                joined.push(Link::Infix(Infix::Arrow { whole_block: true }, start.to(*end)));
                links.nth(1);
            }
            _ => joined.push(link),
        }
    }
    joined
}

/// Reads what stands between two separating stars.
fn conjunct(mut links: Vec<Link>, words: &Vocabulary) -> Result<Vec<Expr>, Diagnostic> {
    if let [Link::Prefix(Prefix::Const, start), ..] = links[..] {
        links.retain({
            let mut is_leading = true;
            move |link| {
                is_leading &= matches!(link, Link::Prefix(Prefix::Const, _));
                !is_leading
            }
        });
        let conjuncts = descend(|| conjunct(links, words))?;
        let span = conjuncts.iter().fold(start, |span, it| span.to(it.span));
        return Ok(vec![Expr::new(ExprKind::Loan(Assertion { conjuncts, span }), span)]);
    }
    if let [Link::Group(inner, span)] = &mut links[..] {
        let mut found = descend(|| conjuncts(std::mem::take(inner), words))?;
        if let [only] = &mut found[..] {
            (only.span, only.parenthesised) = (*span, true);
        }
        return Ok(found);
    }
    let arrow = links.iter().enumerate().find_map(|(index, link)| match link {
        Link::Infix(Infix::Arrow { whole_block }, _) => Some((index, *whole_block)),
        _ => None,
    });
    let Some((arrow, whole_block)) = arrow else { return Ok(factors(chain::expression(links)?)) };
    let mut values = vec![Vec::new()];
    for link in links.split_off(arrow).into_iter().skip(1) {
        match (link, values.last_mut()) {
            (Link::Infix(Infix::Comma, _), _) | (_, None) => values.push(Vec::new()),
            (link, Some(value)) => value.push(link),
        }
    }
    let pointer = Box::new(chain::expression(links)?);
    let values = values.into_iter().map(chain::expression).collect::<Result<Vec<_>, _>>()?;
    let span = values.iter().fold(pointer.span, |span, value| span.to(value.span));
    Ok(vec![Expr::new(ExprKind::PointsTo { pointer, whole_block, values }, span)])
}

/// A product is never true, so the stars of `(a) * (b)` separate.
fn factors(mut rest: Expr) -> Vec<Expr> {
    let mut factors = Vec::new();
    while let ExprKind::Binary(Binary::Multiply, left, right) = rest.kind {
        factors.push(*right);
        rest = *left;
    }
    factors.push(rest);
    factors.reverse();
    factors
}

/// A `*` that has not been decided yet.
struct Star {
    index: usize,
    span: Span,
    /// Whether a `+` or `-` follows it, so that it may be part of an offset.
    before_sum: bool,
}

/// For each link, whether it is a `*` that separates.
fn separators(links: &[Link], words: &Vocabulary) -> Result<Vec<bool>, Diagnostic> {
    let mut separates = vec![false; links.len()];
    // The stars since the last comparison, arrow, comma or connective.
    let mut stars: Vec<Star> = Vec::new();
    let (mut after_relation, mut after_connective) = (false, false);
    for (index, link) in links.iter().enumerate() {
        let is_arrow = matches!(link, Link::Infix(Infix::Arrow { .. }, _));
        match link {
            Link::Infix(Infix::Binary(Binary::Multiply), span) => {
                if ends_no_number(&links[index - 1], words)
                    || starts_no_number(&links[index + 1], words)
                {
                    separates[index] = true;
                    stars.clear();
                    (after_relation, after_connective) = (false, false);
                } else {
                    stars.push(Star { index, span: *span, before_sum: false });
                }
            }
            Link::Infix(Infix::Binary(Binary::Add | Binary::Subtract | Binary::PointerAdd), _) => {
                stars
                    .iter_mut()
                    .rev()
                    .take_while(|star| !star.before_sum)
                    .for_each(|star| star.before_sum = true);
            }
            Link::Infix(Infix::Comma, _) => stars.clear(),
            _ if is_arrow || is_relation(link) => {
                // A product is no pointer, so in `a * p -> v` the star must separate.
                let ends_in_product = is_arrow && stars.last().is_some_and(|star| !star.before_sum);
                let starts_with_sum =
                    stars.first().is_some_and(|star| has_sum(&links[..star.index], &separates));
                let must_split = after_relation
                    || (is_arrow && after_connective)
                    || (ends_in_product && !starts_with_sum);
                if must_split && let Some(star) = choose(&stars, links, is_arrow)? {
                    separates[star] = true;
                    after_connective = false;
                }
                stars.clear();
                after_relation = true;
            }
            _ if is_connective(link) => {
                stars.clear();
                (after_relation, after_connective) = (false, true);
            }
            _ => {}
        }
    }
    Ok(separates)
}

/// Whether the conjunct that these links end in has a `+` or `-` so far.
fn has_sum(links: &[Link], separates: &[bool]) -> bool {
    let own = links
        .iter()
        .zip(separates)
        .rev()
        .take_while(|(link, separates)| !**separates && !is_relation(link));
    own.into_iter().any(|(link, _)| is_sum(link))
}

fn is_sum(link: &Link) -> bool {
    matches!(link, Link::Infix(Infix::Binary(operator), _) if Precedence::of(*operator) == Precedence::Sum)
}

/// The one of these stars that can separate.
fn choose(stars: &[Star], links: &[Link], before_arrow: bool) -> Result<Option<usize>, Diagnostic> {
    let last = stars.last().map(|star| star.index);
    let leaves_a_pointer = |star: &&Star| {
        let is_number = matches!(
            &links[star.index + 1],
            Link::Operand(Expr { kind: ExprKind::Literal(_), .. })
        );
        !before_arrow || ((star.before_sum || Some(star.index) == last) && !is_number)
    };
    let mut possible = stars.iter().filter(leaves_a_pointer);
    match (possible.next(), possible.next()) {
        (Some(first), Some(second)) => Err(Diagnostic::new(
            first.span,
            "this `*` could multiply or could separate two assertions",
        )
        .with_related(second.span, "and so could this one")
        .with_help("put each assertion in parentheses, as in `(s == 3 * i) * (0 <= i)`")),
        (only, _) => Ok(only.map(|star| star.index)),
    }
}

fn is_relation(link: &Link) -> bool {
    match link {
        Link::Infix(Infix::Binary(operator), _) => {
            matches!(Precedence::of(*operator), Precedence::Equality | Precedence::Order)
        }
        Link::Infix(Infix::Arrow { .. } | Infix::MinusOrArrow, _)
        | Link::Postfix(Postfix::HasType(_), _) => true,
        _ => false,
    }
}

fn is_connective(link: &Link) -> bool {
    matches!(
        link,
        Link::Infix(
            Infix::Binary(Binary::And | Binary::Or) | Infix::Implies | Infix::Conditional(_),
            _
        )
    )
}

fn starts_no_number(link: &Link, words: &Vocabulary) -> bool {
    match link {
        Link::Prefix(prefix, _) => is_logical(prefix) || matches!(prefix, Prefix::AddressOf),
        // These may go on with an index, which gives a number.
        Link::Operand(Expr { kind: ExprKind::List(items), .. }) => items.is_empty(),
        Link::Operand(Expr { kind: ExprKind::Call(call), .. })
            if gives_list(call.callee.name.as_str()) =>
        {
            false
        }
        _ => is_no_number(link, words),
    }
}

fn ends_no_number(link: &Link, words: &Vocabulary) -> bool {
    match link {
        // These may follow a `len`.
        Link::Operand(Expr { kind: ExprKind::List(items), .. }) => items.is_empty(),
        Link::Operand(Expr { kind: ExprKind::Call(call), .. })
            if gives_list(call.callee.name.as_str()) =>
        {
            false
        }
        _ => matches!(link, Link::Postfix(Postfix::HasType(_), _)) || is_no_number(link, words),
    }
}

fn is_logical(prefix: &Prefix) -> bool {
    matches!(
        prefix,
        Prefix::Unary(Unary::Not) | Prefix::Forall(_) | Prefix::Exists(_) | Prefix::Const
    )
}

fn gives_list(function: &str) -> bool {
    ["rev", "tl", "lsub", "sub"].contains(&function)
}

fn is_no_number(link: &Link, words: &Vocabulary) -> bool {
    match link {
        Link::Operand(operand) => match &operand.kind {
            ExprKind::Literal(value) => !matches!(value, Value::Int(_)),
            ExprKind::Call(call) => {
                !words.may_be_number(call) && !gives_list(call.callee.name.as_str())
            }
            ExprKind::Emp
            | ExprKind::Each(..)
            | ExprKind::Implements(..)
            | ExprKind::Set(_)
            | ExprKind::Struct { .. } => true,
            _ => false,
        },
        Link::Group(inner, _) => {
            let is_choice =
                inner.iter().any(|link| matches!(link, Link::Infix(Infix::Conditional(_), _)));
            let is_assertion = |link: &Link| {
                matches!(link, Link::Prefix(prefix, _) if is_logical(prefix))
                    || is_relation(link)
                    || is_connective(link)
                    || descend(|| is_no_number(link, words))
            };
            !is_choice && inner.iter().any(is_assertion)
        }
        _ => false,
    }
}
