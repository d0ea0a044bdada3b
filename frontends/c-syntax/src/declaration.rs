//! Declarations, initialisers and function definitions.

use gillie_c_preprocessor::Punctuator::*;
use gillie_gil::Diagnostic;

use crate::attribute::starts_attribute;
use crate::declarator::{Naming, declarator};
use crate::expression::{assignment, conditional};
use crate::input::{Input, Parsed, Steps};
use crate::lexeme::{Keyword, Lexeme};
use crate::specifier::{specifiers, starts_type};
use crate::statement::block;
use crate::tree::*;

pub fn translation_unit<'a>(input: &mut Input<'a, '_>) -> Parsed<&'a [Item<'a>]> {
    let mut items = Vec::new();
    loop {
        let annotations = input.annotations().iter();
        items.extend(annotations.map(|&(_, annotation, span)| Item::Annotation(annotation, span)));
        if input.current() == Lexeme::End {
            // Read as declarations, a stray specification counts and a stray tactic is an error.
            let stray = input.stray_annotations().into_iter();
            items.extend(stray.map(|(annotation, span)| Item::Annotation(annotation, span)));
            return Ok(input.keep_all(&items));
        }
        input.recovering(|input| item(input).map(|item| items.extend(item)))?;
    }
}

fn item<'a>(input: &mut Input<'a, '_>) -> Parsed<Option<Item<'a>>> {
    if input.eat(Semicolon) || input.eat_keyword(Keyword::Extension) {
        return Ok(None);
    }
    if input.eat_keyword(Keyword::Asm) {
        input.parenthesised(Steps::strings)?;
        return Ok(None);
    }
    if input.keyword() == Some(Keyword::StaticAssert) {
        return Ok(Some(Item::StaticAssert(static_assert(input)?)));
    }
    let implicit_int = matches!(input.current(), Lexeme::Name(_) | Lexeme::Punctuator(Star));
    if !starts_type(input, 0) && !starts_attribute(input) && !implicit_int {
        return input.expected("a declaration");
    }
    let specifiers = specifiers(input)?;
    let first = first_declarator(input)?;
    if let Some(declarator) = first.filter(|first| starts_definition(input, first)) {
        return Ok(Some(Item::Function(function(input, specifiers, declarator)?)));
    }
    let declaration = declarators(input, specifiers, first)?;
    Ok(Some(Item::Declaration(input.keep(declaration))))
}

fn starts_definition(input: &mut Input, declarator: &Declarator) -> bool {
    match declarator.derivations.last() {
        Some(Derivation::OldStyle([_, ..])) => input.is(OpenBrace) || starts_type(input, 0),
        Some(Derivation::OldStyle(_) | Derivation::Prototype { .. }) => input.is(OpenBrace),
        _ => false,
    }
}

fn function<'a>(
    input: &mut Input<'a, '_>,
    specifiers: Specifiers<'a>,
    declarator: Declarator<'a>,
) -> Parsed<&'a Function<'a>> {
    input.scoped(|input| {
        if let Some(Derivation::Prototype { parameters, .. }) = declarator.derivations.last() {
            for name in parameters.iter().filter_map(|parameter| parameter.declarator.name) {
                input.shared().declare(name.text, false);
            }
        }
        let mut old_style = Vec::new();
        while starts_type(input, 0) {
            old_style.push(declaration(input)?);
        }
        let (old_style, body, end) = (input.keep_all(&old_style), block(input)?, input.previous());
        Ok(input.keep(Function { specifiers, declarator, old_style, body, end }))
    })
}

/// A declaration that is not at file level, with its `;`.
pub fn declaration<'a>(input: &mut Input<'a, '_>) -> Parsed<Declaration<'a>> {
    let specifiers = specifiers(input)?;
    let first = first_declarator(input)?;
    if let Some(first) = first.filter(|first| starts_definition(input, first)) {
        let error = Diagnostic::new(first.span, "a function cannot be defined inside another");
        return input.fail(error.with_help("is a `}` missing above it?"));
    }
    declarators(input, specifiers, first)
}

fn first_declarator<'a>(input: &mut Input<'a, '_>) -> Parsed<Option<Declarator<'a>>> {
    (!input.is(Semicolon)).then(|| declarator(input, Naming::Required)).transpose()
}

fn declarators<'a>(
    input: &mut Input<'a, '_>,
    specifiers: Specifiers<'a>,
    mut next: Option<Declarator<'a>>,
) -> Parsed<Declaration<'a>> {
    let mut list = Vec::new();
    while let Some(current) = next {
        if let Some(name) = current.name {
            input.shared().declare(name.text, specifiers.storage == Some(Storage::Typedef));
        }
        list.push((current, input.eat(Equal).then(|| initialiser(input)).transpose()?));
        next = input.eat(Comma).then(|| declarator(input, Naming::Required)).transpose()?;
    }
    input.expect(Semicolon)?;
    Ok(Declaration { specifiers, declarators: input.keep_all(&list) })
}

pub fn static_assert<'a>(input: &mut Input<'a, '_>) -> Parsed<&'a StaticAssert<'a>> {
    input.advance();
    let assertion = input.parenthesised(|input| {
        let condition = conditional(input)?;
        Ok(StaticAssert {
            condition,
            message: if input.eat(Comma) { input.strings()? } else { &[] },
        })
    })?;
    input.expect(Semicolon)?;
    Ok(input.keep(assertion))
}

pub fn initialiser<'a>(input: &mut Input<'a, '_>) -> Parsed<Initialiser<'a>> {
    let start = input.here();
    if !input.eat(OpenBrace) {
        return assignment(input).map(Initialiser::Expr);
    }
    let elements = input.nested(|input| input.until_brace(element))?;
    Ok(Initialiser::List(elements, input.since(start)))
}

fn element<'a>(input: &mut Input<'a, '_>) -> Parsed<Element<'a>> {
    let mut path = Vec::new();
    if matches!(input.current(), Lexeme::Name(_)) && input.ahead(1) == Lexeme::Punctuator(Colon) {
        path.push(Designator::Field(input.name()?));
        input.advance();
    } else {
        designators(input, &mut path)?;
        match path[..] {
            [] => {}
            [Designator::Index(..)] => drop(input.eat(Equal)),
            _ => input.expect(Equal)?,
        }
    }
    Ok(Element { designators: input.keep_all(&path), value: initialiser(input)? })
}

pub fn designators<'a>(input: &mut Input<'a, '_>, path: &mut Vec<Designator<'a>>) -> Parsed<()> {
    loop {
        if input.eat(Dot) {
            path.push(Designator::Field(input.name()?));
        } else if input.eat(OpenBracket) {
            let first = assignment(input)?;
            let last = input.eat(Ellipsis).then(|| assignment(input)).transpose()?;
            input.expect(CloseBracket)?;
            path.push(Designator::Index(first, last));
        } else {
            return Ok(());
        }
    }
}
