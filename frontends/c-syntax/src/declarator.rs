//! Declarators: the stars, brackets and parameter lists around a name.

use gillie_c_preprocessor::Punctuator::*;

use crate::attribute::{attributes, starts_attribute};
use crate::expression::assignment;
use crate::input::{Input, Parsed, Steps};
use crate::lexeme::{Keyword, Lexeme};
use crate::specifier::{refuse_unknown_type, specifiers, starts_type};
use crate::tree::*;

/// Whether a declarator has a name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Naming {
    Required,
    Optional,
    Absent,
}

pub fn type_name<'a>(input: &mut Input<'a, '_>) -> Parsed<&'a TypeName<'a>> {
    if !starts_type(input, 0) {
        return input.expected("a type");
    }
    let (specifiers, declarator) = (specifiers(input)?, declarator(input, Naming::Absent)?);
    Ok(input.keep(TypeName { specifiers, declarator }))
}

pub fn declarator<'a>(input: &mut Input<'a, '_>, naming: Naming) -> Parsed<Declarator<'a>> {
    let (start, first) = (input.here(), input.position());
    let (mut derivations, mut found) = (Vec::new(), Vec::new());
    let name = layers(input, naming, &mut derivations, &mut found)?;
    derivations.reverse();
    let span = if input.position() == first { input.previous() } else { input.since(start) };
    if naming == Naming::Required && input.eat_keyword(Keyword::Asm) {
        found.push(crate::tree::Attribute::Label(input.parenthesised(Steps::strings)?));
    }
    attributes(input, &mut found)?;
    let (derivations, attributes) = (input.keep_all(&derivations), input.keep_all(&found));
    Ok(Declarator { name, derivations, attributes, span })
}

/// Gathers derivations from the name outwards.
fn layers<'a>(
    input: &mut Input<'a, '_>,
    naming: Naming,
    derivations: &mut Vec<Derivation<'a>>,
    found: &mut Vec<Attribute<'a>>,
) -> Parsed<Option<Word>> {
    attributes(input, found)?;
    let mut pointers = Vec::new();
    while input.eat(Star) {
        pointers.push(Derivation::Pointer(qualifiers(input, found)?));
    }
    let name = match naming {
        _ if starts_group(input, naming) => input.nested(|input| {
            input.parenthesised(|input| layers(input, naming, derivations, found))
        })?,
        Naming::Required => Some(input.name()?),
        Naming::Optional => input.optional_name(),
        Naming::Absent => None,
    };
    loop {
        if !starts_attribute(input) && input.eat(OpenBracket) {
            derivations.push(array(input)?);
        } else if input.eat(OpenParen) {
            derivations.push(input.nested(|input| input.scoped(parameters))?);
        } else {
            break;
        }
    }
    derivations.extend(pointers.into_iter().rev());
    Ok(name)
}

/// Whether a `(` groups a declarator, and does not open a list of parameters.
fn starts_group(input: &mut Input, naming: Naming) -> bool {
    input.is(OpenParen)
        && match input.ahead(1) {
            _ if naming == Naming::Required => true,
            Lexeme::Punctuator(Star | OpenParen | OpenBracket) => true,
            Lexeme::Name(name) => naming == Naming::Optional && !input.shared().is_type(name),
            Lexeme::Keyword(Keyword::Attribute, _) => {
                let after = past_attributes(input, 1);
                !starts_type(input, after) && input.ahead(after) != Lexeme::Punctuator(CloseParen)
            }
            _ => false,
        }
}

/// The distance of the first lexeme from `distance` on that is in no `__attribute__`.
pub fn past_attributes(input: &mut Input, mut distance: usize) -> usize {
    let mut depth = 0;
    loop {
        match input.ahead(distance) {
            Lexeme::Keyword(Keyword::Attribute, _) if depth == 0 => {
                if input.ahead(distance + 1) != Lexeme::Punctuator(OpenParen) {
                    return distance;
                }
                (distance, depth) = (distance + 1, 1);
            }
            lexeme if depth == 0 || lexeme == Lexeme::End => return distance,
            Lexeme::Punctuator(OpenParen) => depth += 1,
            Lexeme::Punctuator(CloseParen) => depth -= 1,
            _ => {}
        }
        distance += 1;
    }
}

fn qualifiers<'a>(input: &mut Input<'a, '_>, found: &mut Vec<Attribute<'a>>) -> Parsed<Qualifiers> {
    let mut qualifiers = Qualifiers::default();
    loop {
        attributes(input, found)?;
        match input.keyword() {
            Some(Keyword::Const) => qualifiers.constant = true,
            Some(Keyword::Volatile) => qualifiers.volatile = true,
            Some(Keyword::Restrict | Keyword::Atomic) => {}
            _ => return Ok(qualifiers),
        }
        input.advance();
    }
}

fn array<'a>(input: &mut Input<'a, '_>) -> Parsed<Derivation<'a>> {
    qualifiers(input, &mut Vec::new())?;
    if input.eat_keyword(Keyword::Storage(Storage::Static)) {
        qualifiers(input, &mut Vec::new())?;
    }
    if input.is(Star) && input.ahead(1) == Lexeme::Punctuator(CloseBracket) {
        input.advance();
    }
    let length = (!input.is(CloseBracket)).then(|| assignment(input)).transpose()?;
    input.expect(CloseBracket)?;
    Ok(Derivation::Array(length))
}

fn parameters<'a>(input: &mut Input<'a, '_>) -> Parsed<Derivation<'a>> {
    if input.eat(CloseParen) {
        return Ok(Derivation::OldStyle(&[]));
    }
    refuse_unknown_type(input, true)?;
    if matches!(input.current(), Lexeme::Name(_)) && !starts_type(input, 0) {
        let names = input.separated(Steps::name)?;
        input.expect(CloseParen)?;
        return Ok(Derivation::OldStyle(names));
    }
    let mut parameters = Vec::new();
    let variadic = loop {
        if input.eat(Ellipsis) {
            break true;
        }
        refuse_unknown_type(input, true)?;
        if !starts_type(input, 0) && !starts_attribute(input) {
            return input.expected("the type of a parameter");
        }
        let (specifiers, declarator) = (specifiers(input)?, declarator(input, Naming::Optional)?);
        if let Some(name) = declarator.name {
            input.shared().declare(name.text, false);
        }
        parameters.push(TypeName { specifiers, declarator });
        if !input.eat(Comma) {
            break false;
        }
    };
    if !input.eat(CloseParen) {
        return input.expected(if variadic { "`)`" } else { "`,` or `)`" });
    }
    Ok(Derivation::Prototype { parameters: input.keep_all(&parameters), variadic })
}
