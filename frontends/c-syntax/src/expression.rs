//! Expressions.

use chumsky::error::EmptyErr;
use chumsky::pratt::{infix, left};
use chumsky::prelude::*;
use gillie_c_preprocessor::Punctuator::{self, *};
use gillie_gil::Span;

use crate::declaration::{designators, initialiser};
use crate::declarator::type_name;
use crate::input::{Extra, Input, Parsed, Steps};
use crate::lexeme::{Keyword, Lexeme};
use crate::quantifier::{quantifier, starts_quantifier};
use crate::specifier::starts_type;
use crate::statement::block;
use crate::tree::{Binary, Designator, Expr, ExprKind, Operand, TypeName, Unary};

type Node<'a> = &'a Expr<'a>;

fn node<'a>(input: &mut Input<'a, '_>, kind: ExprKind<'a>, start: Span) -> Node<'a> {
    let span = input.since(start);
    input.keep(Expr { kind, span })
}

pub fn expression<'a>(input: &mut Input<'a, '_>) -> Parsed<Node<'a>> {
    let mut left = assignment(input)?;
    while input.eat(Comma) {
        let kind = ExprKind::Comma(left, assignment(input)?);
        left = node(input, kind, left.span);
    }
    Ok(left)
}

pub fn assignment<'a>(input: &mut Input<'a, '_>) -> Parsed<Node<'a>> {
    let target = conditional(input)?;
    let Lexeme::Punctuator(punctuator) = input.current() else { return Ok(target) };
    let operator = match punctuator {
        Equal => None,
        StarEqual => Some(Binary::Multiply),
        SlashEqual => Some(Binary::Divide),
        PercentEqual => Some(Binary::Remainder),
        PlusEqual => Some(Binary::Add),
        MinusEqual => Some(Binary::Subtract),
        ShiftLeftEqual => Some(Binary::ShiftLeft),
        ShiftRightEqual => Some(Binary::ShiftRight),
        AmpersandEqual => Some(Binary::BitAnd),
        CaretEqual => Some(Binary::BitXor),
        BarEqual => Some(Binary::BitOr),
        _ => return Ok(target),
    };
    input.advance();
    let kind = ExprKind::Assign(operator, target, input.nested(assignment)?);
    Ok(node(input, kind, target.span))
}

pub fn conditional<'a>(input: &mut Input<'a, '_>) -> Parsed<Node<'a>> {
    let condition = implication(input)?;
    if !input.eat(Question) {
        return Ok(condition);
    }
    let then = (!input.is(Colon)).then(|| input.nested(expression)).transpose()?;
    input.expect(Colon)?;
    let kind = ExprKind::Conditional(condition, then, input.nested(conditional)?);
    Ok(node(input, kind, condition.span))
}

/// CBMC's `a ==> b` is `!a || b`. It binds less tightly than `||`, and groups to the right.
fn implication<'a>(input: &mut Input<'a, '_>) -> Parsed<Node<'a>> {
    let premise = input.nested(|input| input.parse(operations()))?;
    // An operator whose right operand fails is, to chumsky, just the end of the expression.
    if input.shared().failed {
        return Err(EmptyErr::default());
    }
    if input.current() != Lexeme::Implies {
        return Ok(premise);
    }
    let denied = node(input, ExprKind::Unary(Unary::Not, premise), premise.span);
    input.advance();
    let kind = ExprKind::Binary(Binary::Or, denied, input.nested(implication)?);
    Ok(node(input, kind, premise.span))
}

/// A binary operator, and how tightly it binds.
fn binary_operator(punctuator: Punctuator) -> Option<(Binary, u16)> {
    Some(match punctuator {
        Star => (Binary::Multiply, 9),
        Slash => (Binary::Divide, 9),
        Percent => (Binary::Remainder, 9),
        Plus => (Binary::Add, 8),
        Minus => (Binary::Subtract, 8),
        ShiftLeft => (Binary::ShiftLeft, 7),
        ShiftRight => (Binary::ShiftRight, 7),
        Less => (Binary::Less, 6),
        LessEqual => (Binary::LessEqual, 6),
        Greater => (Binary::Greater, 6),
        GreaterEqual => (Binary::GreaterEqual, 6),
        EqualEqual => (Binary::Equal, 5),
        NotEqual => (Binary::NotEqual, 5),
        Ampersand => (Binary::BitAnd, 4),
        Caret => (Binary::BitXor, 3),
        Bar => (Binary::BitOr, 2),
        AndAnd => (Binary::And, 1),
        OrOr => (Binary::Or, 0),
        _ => return None,
    })
}

fn operations<'a>() -> impl Parser<'a, &'a [Lexeme], Node<'a>, Extra<'a>> {
    let level = |power: u16| {
        let operator = custom(move |input: &mut Input<'a, '_>| match input.next() {
            Some(Lexeme::Punctuator(punctuator)) if !input.shared().failed => {
                let at_level = binary_operator(punctuator).filter(|found| found.1 == power);
                at_level.map(|found| (found.0, input.shared().arena)).ok_or(EmptyErr::default())
            }
            _ => Err(EmptyErr::default()),
        });
        infix(left(power), operator, |left: Node<'a>, found, right: Node<'a>, _| {
            let (operator, arena): (Binary, &'a bumpalo::Bump) = found;
            let kind = ExprKind::Binary(operator, left, right);
            &*arena.alloc(Expr { kind, span: left.span.to(right.span) })
        })
    };
    let sums = (level(9), level(8), level(7), level(6), level(5));
    let bits = (level(4), level(3), level(2), level(1), level(0));
    custom(|input: &mut Input<'a, '_>| cast(input)).pratt((sums, bits))
}

fn starts_parenthesised_type(input: &mut Input) -> bool {
    input.is(OpenParen) && starts_type(input, 1)
}

fn cast<'a>(input: &mut Input<'a, '_>) -> Parsed<Node<'a>> {
    if !starts_parenthesised_type(input) {
        return unary(input);
    }
    let start = input.here();
    let name = input.parenthesised(type_name)?;
    if input.is(OpenBrace) {
        return compound_literal(input, name, start);
    }
    let kind = ExprKind::Cast(name, input.nested(cast)?);
    Ok(node(input, kind, start))
}

fn compound_literal<'a>(
    input: &mut Input<'a, '_>,
    name: &'a TypeName<'a>,
    start: Span,
) -> Parsed<Node<'a>> {
    let value = initialiser(input)?;
    let kind = ExprKind::CompoundLiteral(name, input.keep(value));
    let literal = node(input, kind, start);
    postfix(input, literal)
}

fn unary<'a>(input: &mut Input<'a, '_>) -> Parsed<Node<'a>> {
    let start = input.here();
    let operand = |input: &mut Input<'a, '_>| {
        input.advance();
        input.nested(cast)
    };
    let step = |operator, operand| ExprKind::Step { operator, postfix: false, operand };
    let kind = match input.current() {
        Lexeme::Punctuator(Ampersand) => ExprKind::Unary(Unary::Address, operand(input)?),
        Lexeme::Punctuator(Star) => ExprKind::Unary(Unary::Dereference, operand(input)?),
        Lexeme::Punctuator(Plus) => ExprKind::Unary(Unary::Plus, operand(input)?),
        Lexeme::Punctuator(Minus) => ExprKind::Unary(Unary::Minus, operand(input)?),
        Lexeme::Punctuator(Tilde) => ExprKind::Unary(Unary::BitNot, operand(input)?),
        Lexeme::Punctuator(Bang) => ExprKind::Unary(Unary::Not, operand(input)?),
        Lexeme::Punctuator(PlusPlus) => step(Binary::Add, operand(input)?),
        Lexeme::Punctuator(MinusMinus) => step(Binary::Subtract, operand(input)?),
        Lexeme::Punctuator(AndAnd) if matches!(input.ahead(1), Lexeme::Name(_)) => {
            input.advance();
            ExprKind::LabelAddress(input.name()?.text)
        }
        Lexeme::Keyword(Keyword::ComplexPart, _) => {
            ExprKind::Unary(Unary::ComplexPart, operand(input)?)
        }
        Lexeme::Keyword(Keyword::Extension, _) => return operand(input),
        Lexeme::Keyword(Keyword::SizeOf, _) => ExprKind::SizeOf(input.nested(measured)?),
        Lexeme::Keyword(Keyword::AlignOf, _) => ExprKind::AlignOf(input.nested(measured)?),
        Lexeme::Keyword(Keyword::PreferredAlignOf, _) => {
            ExprKind::PreferredAlignOf(input.nested(measured)?)
        }
        _ => return primary(input).and_then(|primary| postfix(input, primary)),
    };
    Ok(node(input, kind, start))
}

/// `sizeof` or `_Alignof`, and its operand.
fn measured<'a>(input: &mut Input<'a, '_>) -> Parsed<Operand<'a>> {
    input.advance();
    if !starts_parenthesised_type(input) {
        return unary(input).map(Operand::Expr);
    }
    let start = input.here();
    let name = input.parenthesised(type_name)?;
    match input.is(OpenBrace) {
        true => compound_literal(input, name, start).map(Operand::Expr),
        false => Ok(Operand::Type(name)),
    }
}

fn postfix<'a>(input: &mut Input<'a, '_>, mut base: Node<'a>) -> Parsed<Node<'a>> {
    while let Lexeme::Punctuator(
        punctuator @ (OpenBracket | OpenParen | Dot | Arrow | PlusPlus | MinusMinus),
    ) = input.current()
    {
        input.advance();
        let step = |operator| ExprKind::Step { operator, postfix: true, operand: base };
        let kind = match punctuator {
            OpenBracket => {
                let index = expression(input)?;
                input.expect(CloseBracket)?;
                ExprKind::Index(base, index)
            }
            OpenParen => {
                let arguments =
                    if input.is(CloseParen) { &[] } else { input.separated(assignment)? };
                if !input.eat(CloseParen) {
                    return input.expected("`,` or `)`");
                }
                ExprKind::Call(base, arguments)
            }
            PlusPlus => step(Binary::Add),
            MinusMinus => step(Binary::Subtract),
            _ => {
                let field = input.name()?;
                ExprKind::Member { base, arrow: punctuator == Arrow, field: input.keep(field) }
            }
        };
        base = node(input, kind, base.span);
    }
    Ok(base)
}

fn primary<'a>(input: &mut Input<'a, '_>) -> Parsed<Node<'a>> {
    let start = input.here();
    let single = |input: &mut Input, kind| {
        input.advance();
        kind
    };
    let kind = match input.current() {
        Lexeme::Name(_) if starts_quantifier(input) => quantifier(input)?,
        Lexeme::Name(name) if !input.shared().is_type(name) => single(input, ExprKind::Name(name)),
        Lexeme::Number(text) => single(input, ExprKind::Number(text)),
        Lexeme::Character(text) => single(input, ExprKind::Character(text)),
        Lexeme::String(_) => ExprKind::String(input.strings()?),
        Lexeme::Punctuator(OpenParen) => {
            input.parenthesised(|input| match input.is(OpenBrace) {
                true => block(input).map(ExprKind::Statements),
                false => expression(input).map(|inner| inner.kind),
            })?
        }
        Lexeme::Keyword(
            keyword @ (Keyword::Generic
            | Keyword::VaArg
            | Keyword::OffsetOf
            | Keyword::TypesCompatible),
            _,
        ) => {
            input.advance();
            input.parenthesised(|input| form_with_types(input, keyword))?
        }
        _ => return input.expected("an expression"),
    };
    Ok(node(input, kind, start))
}

/// The inside of a form that looks like a call, but has types among its arguments.
fn form_with_types<'a>(input: &mut Input<'a, '_>, keyword: Keyword) -> Parsed<ExprKind<'a>> {
    if matches!(keyword, Keyword::Generic | Keyword::VaArg) {
        let first = assignment(input)?;
        input.expect(Comma)?;
        if keyword == Keyword::VaArg {
            return Ok(ExprKind::VaArg(first, type_name(input)?));
        }
        let associations = input.separated(|input| {
            let name =
                (!input.eat_keyword(Keyword::Default)).then(|| type_name(input)).transpose()?;
            input.expect(Colon)?;
            Ok((name, assignment(input)?))
        })?;
        return Ok(ExprKind::Generic(first, associations));
    }
    let first = type_name(input)?;
    input.expect(Comma)?;
    if keyword == Keyword::TypesCompatible {
        return Ok(ExprKind::TypesCompatible(first, type_name(input)?));
    }
    let mut path = vec![Designator::Field(input.name()?)];
    designators(input, &mut path)?;
    Ok(ExprKind::OffsetOf(first, input.keep_all(&path)))
}
