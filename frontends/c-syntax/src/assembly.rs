//! Inline assembly. With no instructions it only hides things from an optimiser, and becomes the
//! expression that evaluates its operands.

use gillie_c_preprocessor::Punctuator::{
    CloseBracket, CloseParen, Colon, Comma, OpenBracket, OpenParen,
};

use crate::expression::expression;
use crate::input::{Input, Parsed, Steps};
use crate::lexeme::{Keyword, Lexeme};
use crate::tree::{Expr, ExprKind, StatementKind, Unary};

struct Operand<'a> {
    constraint: String,
    expr: &'a Expr<'a>,
}

/// The outputs or the inputs, with the colon before them.
fn operands<'a>(input: &mut Input<'a, '_>) -> Parsed<Vec<Operand<'a>>> {
    let (mut found, mut goes_on) = (Vec::new(), input.eat(Colon));
    while goes_on && !input.is(Colon) && !input.is(CloseParen) {
        if input.eat(OpenBracket) {
            input.advance();
            input.expect(CloseBracket)?;
        }
        let constraint =
            input.strings()?.iter().map(|it| it.text.as_str().trim_matches('"')).collect();
        found.push(Operand { constraint, expr: input.parenthesised(expression)? });
        goes_on = input.eat(Comma);
    }
    Ok(found)
}

/// What follows the keyword.
pub fn assembly<'a>(input: &mut Input<'a, '_>) -> Parsed<StatementKind<'a>> {
    while matches!(input.keyword(), Some(Keyword::Volatile | Keyword::Inline | Keyword::Goto)) {
        input.advance();
    }
    input.expect(OpenParen)?;
    let mut kind = StatementKind::Assembly { is_barrier: false };
    if input.strings()?.iter().all(|piece| piece.text.as_str() == "\"\"") {
        let (outputs, inputs) = (operands(input)?, operands(input)?);
        while matches!(input.current(), Lexeme::Punctuator(Colon | Comma) | Lexeme::String(_)) {
            input.advance();
        }
        if input.is(CloseParen) {
            kind = without_instructions(input, &outputs, inputs).unwrap_or(kind);
        }
    }
    input.skip_to_close()?;
    Ok(kind)
}

/// `None` if an output would get whatever a register happens to hold.
fn without_instructions<'a>(
    input: &mut Input<'a, '_>,
    outputs: &[Operand<'a>],
    mut inputs: Vec<Operand<'a>>,
) -> Option<StatementKind<'a>> {
    let arena = input.shared().arena;
    let node = |kind, like: &Expr| &*arena.alloc(Expr { kind, span: like.span });
    let evaluated = |Operand { constraint, expr }: &Operand<'a>| match constraint
        .trim_start_matches(['=', '+'])
    {
        "m" => node(ExprKind::Unary(Unary::Address, expr), expr),
        _ => *expr,
    };
    let mut effects = Vec::new();
    for (number, output) in outputs.iter().enumerate() {
        let tied = inputs.iter().position(|it| it.constraint == number.to_string());
        effects.push(match tied {
            Some(at) => {
                node(ExprKind::Assign(None, output.expr, inputs.remove(at).expr), output.expr)
            }
            None if output.constraint.starts_with('+') || output.constraint == "=m" => {
                evaluated(output)
            }
            None => return None,
        });
    }
    // An assignment must not change what another operand reads.
    if effects.iter().any(|it| matches!(it.kind, ExprKind::Assign(..))) && outputs.len() > 1 {
        return None;
    }
    let all = inputs
        .iter()
        .map(evaluated)
        .chain(effects)
        .reduce(|first, then| node(ExprKind::Comma(first, then), then));
    Some(all.map_or(StatementKind::Assembly { is_barrier: true }, StatementKind::Expr))
}
