//! Macros, and the reading of `#define`.

use std::sync::Arc;

use gillie_gil::Span;
use rustc_hash::FxHashMap;

use crate::Punctuator::{CloseParen, Comma, Ellipsis, Hash, HashHash, OpenParen};
use crate::Symbol;
use crate::item::{Fallible, Item, refuse};

pub(crate) type MacroTable = FxHashMap<Symbol, Arc<Macro>>;

pub(crate) enum Macro {
    Object(Vec<Part>),
    Function(Function),
    Builtin(Builtin),
}

pub(crate) struct Function {
    /// The variadic parameter counts as one.
    pub arity: usize,
    pub variadic: bool,
    pub body: Vec<Part>,
    pub defined_at: Span,
}

/// One piece of a macro's body.
pub(crate) struct Part {
    /// The token, or the first of those that spell the piece.
    pub item: Item,
    pub role: Role,
    /// Whether `#` precedes it.
    pub stringified: bool,
    /// Whether `##` follows it.
    pub pastes_next: bool,
}

pub(crate) enum Role {
    Token,
    Parameter(usize),
    /// `__VA_OPT__(…)`.
    IfVariadic(Vec<Part>),
}

#[derive(Default)]
struct Parameters {
    positions: FxHashMap<Symbol, usize>,
    variadic: bool,
}

/// The macro that the items after its name define.
pub(crate) fn define(name: &Item, rest: &[Item]) -> Fallible<Macro> {
    match rest {
        [open, rest @ ..] if open.is(OpenParen) && !open.after_space => {
            let (parameters, rest) = parameters(open, rest)?;
            Ok(Macro::Function(Function {
                arity: parameters.positions.len(),
                variadic: parameters.variadic,
                body: body(rest, Some(&parameters))?,
                defined_at: name.span,
            }))
        }
        _ => Ok(Macro::Object(body(rest, None)?)),
    }
}

/// The parameters, and what follows their closing parenthesis.
fn parameters<'i>(open: &Item, items: &'i [Item]) -> Fallible<(Parameters, &'i [Item])> {
    let Some(close) = items.iter().position(|item| item.is(CloseParen)) else {
        return refuse(open.span, "this list of macro parameters has no `)`");
    };
    let mut found = Parameters::default();
    for spelling in items[..close].split(|item| item.is(Comma)).filter(|_| close > 0) {
        let span = spelling.first().unwrap_or(open).span;
        if found.variadic {
            return refuse(span, "no parameter may follow `...`");
        }
        found.variadic = spelling.last().is_some_and(|last| last.is(Ellipsis));
        let name = match (spelling, found.variadic) {
            ([_], true) => Some(Symbol::new("__VA_ARGS__")),
            ([name], false) | ([name, _], true) => name.identifier(),
            _ => None,
        };
        let Some(name) = name else {
            return refuse(span, "a macro's parameters must be names with commas between them");
        };
        if found.positions.insert(name, found.positions.len()).is_some() {
            return refuse(span, format!("this macro has two parameters named `{name}`"));
        }
    }
    Ok((found, &items[close + 1..]))
}

fn body(mut items: &[Item], parameters: Option<&Parameters>) -> Fallible<Vec<Part>> {
    let mut parts: Vec<Part> = Vec::with_capacity(items.len());
    while let [first, rest @ ..] = items {
        items = rest;
        if first.is(HashHash) {
            match parts.last_mut() {
                Some(last) if !rest.is_empty() => last.pastes_next = true,
                _ => return refuse(first.span, "`##` needs a token on each side"),
            }
            continue;
        }
        let stringified = parameters.is_some() && first.is(Hash);
        let operand = if stringified { items.split_off_first() } else { Some(first) };
        let role = match (operand, parameters) {
            (Some(operand), Some(parameters)) => role(operand, &mut items, parameters)?,
            _ => Role::Token,
        };
        if stringified && matches!(role, Role::Token) {
            return refuse(first.span, "`#` must be followed by a parameter of the macro");
        }
        parts.push(Part { item: *first, role, stringified, pastes_next: false });
    }
    Ok(parts)
}

fn role(item: &Item, rest: &mut &[Item], parameters: &Parameters) -> Fallible<Role> {
    if let Some(&position) = item.identifier().and_then(|name| parameters.positions.get(&name)) {
        return Ok(Role::Parameter(position));
    }
    if !parameters.variadic || item.kind.spelling() != "__VA_OPT__" {
        return Ok(Role::Token);
    }
    let mut depth = 0;
    let close = rest.iter().position(|item| {
        depth += i32::from(item.is(OpenParen)) - i32::from(item.is(CloseParen));
        depth <= 0
    });
    let Some(close @ 1..) = close else {
        return refuse(item.span, "`__VA_OPT__` must be followed by tokens in parentheses");
    };
    let inside = &rest[1..close];
    if let Some(nested) = inside.iter().find(|inner| inner.kind == item.kind) {
        return refuse(nested.span, "`__VA_OPT__` cannot be nested");
    }
    *rest = &rest[close + 1..];
    Ok(Role::IfVariadic(body(inside, Some(parameters))?))
}

/// A macro or an operator that the preprocessor computes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Builtin {
    Line,
    File,
    FileName,
    BaseFile,
    IncludeLevel,
    Counter,
    Pragma,
    HasInclude,
    HasIncludeNext,
    HasAttribute,
    HasStandardAttribute,
    HasFunction,
}
