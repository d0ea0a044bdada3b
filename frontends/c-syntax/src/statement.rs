//! Statements.

use gillie_c_preprocessor::Punctuator::*;
use gillie_gil::Diagnostic;

use crate::assembly::assembly;
use crate::attribute::{attributes, starts_attribute};
use crate::declaration::{declaration, static_assert};
use crate::declarator::past_attributes;
use crate::expression::{conditional, expression};
use crate::input::{Input, Parsed, Steps};
use crate::lexeme::{Keyword, Lexeme};
use crate::specifier::{refuse_unknown_type, starts_type};
use crate::tree::*;

/// Statements in braces.
pub fn block<'a>(input: &mut Input<'a, '_>) -> Parsed<&'a [Statement<'a>]> {
    let open = input.here();
    input.expect(OpenBrace)?;
    input.scoped(|input| {
        let mut statements = Vec::new();
        loop {
            annotations(input, &mut statements);
            if input.eat(CloseBrace) {
                return Ok(input.keep_all(&statements));
            }
            if input.current() == Lexeme::End {
                return input.fail(Diagnostic::new(open, "this `{` is never closed"));
            }
            input.recovering(|input| block_item(input).map(|item| statements.push(item)))?;
        }
    })
}

fn annotations<'a>(input: &mut Input<'a, '_>, statements: &mut Vec<Statement<'a>>) {
    for &(_, annotation, span) in input.annotations() {
        statements.push(Statement { kind: StatementKind::Annotation(annotation), span });
    }
}

fn block_item<'a>(input: &mut Input<'a, '_>) -> Parsed<Statement<'a>> {
    if let Some(label) = label(input)? {
        return Ok(label);
    }
    let start = input.here();
    let kind = match input.keyword() {
        Some(Keyword::StaticAssert) => StatementKind::StaticAssert(static_assert(input)?),
        Some(Keyword::Label) => {
            input.advance();
            let names = input.separated(Steps::name)?;
            input.expect(Semicolon)?;
            StatementKind::LocalLabels(names)
        }
        _ if starts_declaration(input)? => {
            let declaration = declaration(input)?;
            StatementKind::Declaration(input.keep(declaration))
        }
        _ => return input.nested(statement),
    };
    Ok(Statement { kind, span: input.since(start) })
}

fn starts_declaration(input: &mut Input) -> Parsed<bool> {
    while input.eat_keyword(Keyword::Extension) {}
    if input.is(OpenBracket) {
        // They are read again with the declaration or statement that they belong to.
        let (start, first) = (input.save(), input.position());
        attributes(input, &mut Vec::new())?;
        if input.position() > first {
            let is_declaration = starts_type(input, 0);
            input.rewind(start);
            return Ok(is_declaration);
        }
    }
    refuse_unknown_type(input, false)?;
    let distance = past_attributes(input, 0);
    Ok(starts_type(input, distance))
}

fn label<'a>(input: &mut Input<'a, '_>) -> Parsed<Option<Statement<'a>>> {
    let start = input.here();
    let kind = match input.current() {
        Lexeme::Name(_) if input.ahead(1) == Lexeme::Punctuator(Colon) => {
            StatementKind::Label(input.name()?.text)
        }
        _ if input.eat_keyword(Keyword::Default) => StatementKind::Default,
        _ if input.eat_keyword(Keyword::Case) => {
            let first = conditional(input)?;
            StatementKind::Case(first, input.eat(Ellipsis).then(|| conditional(input)).transpose()?)
        }
        _ => return Ok(None),
    };
    let span = input.since(start);
    input.expect(Colon)?;
    Ok(Some(Statement { kind, span }))
}

/// The body of an `if` or a loop, with the labels and annotations before it.
fn body<'a>(input: &mut Input<'a, '_>) -> Parsed<&'a Statement<'a>> {
    let mut statements = Vec::new();
    loop {
        annotations(input, &mut statements);
        let Some(label) = label(input)? else { break };
        statements.push(label);
    }
    let last = input.nested(statement)?;
    let Some(&Statement { span, .. }) = statements.first() else { return Ok(input.keep(last)) };
    statements.push(last);
    let kind = StatementKind::Block(input.keep_all(&statements), input.previous());
    Ok(input.keep(Statement { kind, span }))
}

fn statement<'a>(input: &mut Input<'a, '_>) -> Parsed<Statement<'a>> {
    if starts_attribute(input) {
        attributes(input, &mut Vec::new())?;
    }
    let start = input.here();
    let kind = match input.keyword() {
        Some(Keyword::If) => return if_chain(input),
        _ if input.is(OpenBrace) => StatementKind::Block(block(input)?, input.previous()),
        _ if input.eat_keyword(Keyword::For) => input.scoped(for_loop)?,
        _ if input.eat_keyword(Keyword::Switch) => {
            StatementKind::Switch(input.parenthesised(expression)?, body(input)?)
        }
        _ if input.eat_keyword(Keyword::While) => {
            StatementKind::While(input.parenthesised(expression)?, body(input)?)
        }
        _ if input.eat_keyword(Keyword::Do) => {
            let body = body(input)?;
            if !input.eat_keyword(Keyword::While) {
                return input.expected("`while`");
            }
            let condition = input.parenthesised(expression)?;
            input.expect(Semicolon)?;
            StatementKind::DoWhile(body, condition)
        }
        _ => return simple_statement(input),
    };
    Ok(Statement { kind, span: start })
}

/// A statement that holds no other.
fn simple_statement<'a>(input: &mut Input<'a, '_>) -> Parsed<Statement<'a>> {
    let start = input.here();
    let kind = if input.is(Semicolon) {
        StatementKind::Empty
    } else if input.eat_keyword(Keyword::Break) {
        StatementKind::Break
    } else if input.eat_keyword(Keyword::Continue) {
        StatementKind::Continue
    } else if input.eat_keyword(Keyword::Return) {
        StatementKind::Return((!input.is(Semicolon)).then(|| expression(input)).transpose()?)
    } else if input.eat_keyword(Keyword::Goto) {
        match input.eat(Star) {
            true => StatementKind::ComputedGoto(expression(input)?),
            false => StatementKind::Goto(input.name()?),
        }
    } else if input.eat_keyword(Keyword::Asm) {
        assembly(input)?
    } else {
        StatementKind::Expr(expression(input)?)
    };
    let span = if matches!(kind, StatementKind::Empty) { start } else { input.since(start) };
    input.expect(Semicolon)?;
    Ok(Statement { kind, span })
}

/// A chain of `else if` does not count as nesting.
fn if_chain<'a>(input: &mut Input<'a, '_>) -> Parsed<Statement<'a>> {
    let mut arms = Vec::new();
    let (mut head, mut otherwise) = loop {
        let span = input.here();
        input.advance();
        let arm = (span, input.parenthesised(expression)?, body(input)?);
        if !input.eat_keyword(Keyword::Else) {
            break (arm, None);
        }
        if input.keyword() != Some(Keyword::If) || !input.annotations().is_empty() {
            break (arm, Some(body(input)?));
        }
        arms.push(arm);
    };
    loop {
        let (span, condition, then) = head;
        let statement = Statement { kind: StatementKind::If(condition, then, otherwise), span };
        let Some(outer) = arms.pop() else { return Ok(statement) };
        (head, otherwise) = (outer, Some(input.keep(statement)));
    }
}

fn for_loop<'a>(input: &mut Input<'a, '_>) -> Parsed<StatementKind<'a>> {
    input.expect(OpenParen)?;
    let start =
        if starts_declaration(input)? { block_item(input)? } else { simple_statement(input)? };
    let condition = (!input.is(Semicolon)).then(|| expression(input)).transpose()?;
    input.expect(Semicolon)?;
    let step = (!input.is(CloseParen)).then(|| expression(input)).transpose()?;
    input.expect(CloseParen)?;
    Ok(StatementKind::For { start: input.keep(start), condition, step, body: body(input)? })
}
