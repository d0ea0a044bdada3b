//! GNU attributes.

use gillie_c_preprocessor::Punctuator::{
    CloseBracket, CloseParen, Colon, Comma, OpenBracket, OpenParen,
};

use crate::expression::assignment;
use crate::input::{Input, Parsed, Steps};
use crate::lexeme::{Keyword, Lexeme};
use crate::tree::{Attribute, Expr, Operand};

/// Any number of `__attribute__((…))` and `[[…]]`.
pub fn attributes<'a>(input: &mut Input<'a, '_>, found: &mut Vec<Attribute<'a>>) -> Parsed<()> {
    while starts_attribute(input) {
        if input.eat_keyword(Keyword::Attribute) {
            input.parenthesised(|input| input.parenthesised(|input| list(input, found)))?;
        } else {
            input.advance();
            input.advance();
            list(input, found)?;
            input.expect(CloseBracket)?;
            input.expect(CloseBracket)?;
        }
    }
    Ok(())
}

pub fn starts_attribute(input: &mut Input) -> bool {
    input.keyword() == Some(Keyword::Attribute)
        || (input.is(OpenBracket) && input.ahead(1) == Lexeme::Punctuator(OpenBracket))
}

fn list<'a>(input: &mut Input<'a, '_>, found: &mut Vec<Attribute<'a>>) -> Parsed<()> {
    loop {
        match input.current() {
            Lexeme::Name(name) | Lexeme::Keyword(_, name) => {
                input.advance();
                found.extend(attribute(input, name.as_str().trim_matches('_'))?);
            }
            // The colons are those of `gnu::packed`.
            Lexeme::Punctuator(Comma | Colon) => input.advance(),
            _ => return Ok(()),
        }
    }
}

fn attribute<'a>(input: &mut Input<'a, '_>, name: &str) -> Parsed<Option<Attribute<'a>>> {
    Ok(Some(match name {
        "packed" => Attribute::Packed,
        "weak" => Attribute::Weak,
        "noreturn" | "Noreturn" => Attribute::NoReturn,
        "nonnull" => Attribute::NonNull(arguments(input)?),
        "returns_nonnull" => Attribute::ReturnsNonNull,
        "malloc" => Attribute::Malloc(arguments(input)?),
        "alloc_size" => Attribute::AllocSize(arguments(input)?),
        "used" => Attribute::Exposed,
        "section" => input.parenthesised(Steps::strings).map(|_| Attribute::Exposed)?,
        "gnu_inline" => Attribute::GnuInline,
        "transparent_union" => Attribute::TransparentUnion,
        "aligned" => Attribute::Aligned(argument(input)?.map(Operand::Expr)),
        "constructor" => Attribute::Constructor(argument(input)?),
        "destructor" => Attribute::Destructor(argument(input)?),
        "vector_size" => Attribute::VectorSize(input.parenthesised(assignment)?),
        "mode" => Attribute::Mode(input.parenthesised(Steps::name)?),
        "cleanup" => Attribute::Cleanup(input.parenthesised(Steps::name)?),
        "alias" => Attribute::Alias(input.parenthesised(Steps::strings)?),
        _ => {
            if input.eat(OpenParen) {
                input.skip_to_close()?;
            }
            return Ok(None);
        }
    }))
}

fn argument<'a>(input: &mut Input<'a, '_>) -> Parsed<Option<&'a Expr<'a>>> {
    if !input.is(OpenParen) {
        return Ok(None);
    }
    input.parenthesised(|input| (!input.is(CloseParen)).then(|| assignment(input)).transpose())
}

fn arguments<'a>(input: &mut Input<'a, '_>) -> Parsed<&'a [&'a Expr<'a>]> {
    if !input.is(OpenParen) {
        return Ok(&[]);
    }
    input.parenthesised(|input| {
        if input.is(CloseParen) { Ok(&[][..]) } else { input.separated(assignment) }
    })
}
