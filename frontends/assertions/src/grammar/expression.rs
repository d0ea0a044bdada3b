//! Operands and operators. They are parsed into a flat chain, because what a `*` means, and so
//! how tightly it binds, depends on what stands on both sides of it.

use chumsky::prelude::*;
use gillie_gil::{Binary, Diagnostic, Span, Type, Unary, Value};

use super::chain::{self, Infix, Link, Postfix, Prefix};
use super::token::{
    Expected, Rule, ahead, comma_separated, expect, ident, located, quiet, token, tokens,
};
use super::{Vocabulary, separation};
use crate::syntax::{Assertion, Binder, Call, Expr, ExprKind, Ident};
use crate::{Dialect, Lexeme, Token};

/// The parsers that declarations and tactics are made of.
pub(super) struct Terms<'t> {
    pub expression: Rule<'t, Expr>,
    pub assertion: Rule<'t, Assertion>,
    pub call: Rule<'t, Call>,
}

/// Words that go on with what encloses an expression, and so never start an operand after `len`.
const CLOSING_WORDS: &[&str] = &[
    "and",
    "or",
    "lnth",
    "OR",
    "with",
    "requires",
    "ensures",
    "variant",
    "hypothesis",
    "conclusion",
    "conclusions",
    "statement",
    "proof",
    "return",
];
const LIST_FUNCTIONS: &[&str] = &["len", "rev", "hd", "tl"];
const C_TYPE_WORDS: &[&str] = &[
    "struct", "union", "enum", "const", "volatile", "signed", "unsigned", "short", "long", "char",
    "int",
];
const TYPES: &[(&str, Type)] = &[
    ("Int", Type::Int),
    ("Bool", Type::Bool),
    ("List", Type::List),
    ("Pointer", Type::Pointer),
    ("Ptr", Type::Pointer),
    ("String", Type::String),
    ("Str", Type::String),
    ("Null", Type::Null),
    ("Set", Type::Set),
];

pub(super) fn terms<'t>(words: &Vocabulary) -> Terms<'t> {
    let dialect = words.dialect;
    // Inside brackets a chain may hold `->` and `,`, since it is not yet known what it is.
    let chain = |operand: Rule<'t, Vec<Link>>, infix: Rule<'t, Link>| {
        let more = infix.then(operand.clone()).repeated();
        let join = |mut links: Vec<Link>, (infix, operand): (Link, Vec<Link>)| {
            links.push(infix);
            links.extend(operand);
            links
        };
        operand.foldl(more, join).boxed()
    };
    let parts = |operand: Rule<'t, Vec<Link>>| {
        let expression = recursive(|expression| {
            located(chain(operand.clone(), infix(expression.boxed(), dialect, false))).validate(
                |(links, span), _, emitter| {
                    chain::expression(links).unwrap_or_else(|error| {
                        emitter.emit(error.into());
                        Expr::new(ExprKind::Emp, span)
                    })
                },
            )
        })
        .boxed();
        let formula = chain(operand, infix(expression.clone(), dialect, true));
        (expression, formula)
    };
    let operand = recursive(|inner| {
        let (expression, formula) = parts(inner.boxed());
        operand(expression, formula, words)
    });
    let (expression, formula) = parts(operand.boxed());
    let call = call(ident(), expression.clone(), dialect);
    Terms { expression, assertion: assertion(formula, words.clone()), call }
}

fn assertion<'t>(formula: Rule<'t, Vec<Link>>, words: Vocabulary) -> Rule<'t, Assertion> {
    let split = located(formula).validate(move |(links, span), _, emitter| {
        let conjuncts = separation::conjuncts(links, &words).unwrap_or_else(|error| {
            emitter.emit(error.into());
            Vec::new()
        });
        Assertion { conjuncts, span }
    });
    split.boxed()
}

/// `each #k in a .. b { A }`, and C's `(f : T)`.
fn resource<'t>(
    expression: Rule<'t, Expr>,
    body: Rule<'t, Assertion>,
    dialect: Dialect,
) -> Rule<'t, ExprKind> {
    let range = expression.clone().then_ignore(expect("..")).then(expression);
    let starts =
        ahead(None, |rest| matches!(rest, [word, _, next, ..] if word.is("each") && next.is("in")));
    let each =
        (starts.then(quiet("each")).ignore_then(binder()).then_ignore(quiet("in")).then(range))
            .then(body.delimited_by(expect("{"), expect("}")))
            .map(|((index, range), body)| ExprKind::Each(index, Box::new(range.into()), body));
    let implements = tokens(None, move |rest| {
        let [open, pointer, colon, Lexeme { token: Token::Word(name), span, .. }, close, ..] = rest
        else {
            return None;
        };
        let is_test = dialect == Dialect::C && open.is("(") && colon.is(":") && close.is(")");
        let kind = match &pointer.token {
            _ if !is_test || type_named(name.as_str()).is_some() => return None,
            Token::Word(name) => ExprKind::Name(name.clone()),
            Token::Logical(name) => ExprKind::Logical(name.clone()),
            _ => return None,
        };
        Some((
            ExprKind::Implements(
                Expr::new(kind, pointer.span).into(),
                Ident { name: name.clone(), span: *span },
            ),
            5,
        ))
    });
    each.or(implements).boxed()
}

/// An operand with its prefix and postfix operators.
fn operand<'t>(
    expression: Rule<'t, Expr>,
    formula: Rule<'t, Vec<Link>>,
    words: &Vocabulary,
) -> Rule<'t, Vec<Link>> {
    let dialect = words.dialect;
    let resource = resource(expression.clone(), assertion(formula.clone(), words.clone()), dialect);
    let group = located(formula.delimited_by(quiet("("), expect(")")).boxed());
    let atom = located(atom(expression.clone(), dialect));
    let core = choice((
        located(resource).map(|(kind, span)| Link::Operand(Expr::new(kind, span))),
        group.map(|(links, span)| Link::Group(links, span)),
        atom.map(|(kind, span)| Link::Operand(Expr::new(kind, span))),
    ));
    let prefixes = located(prefix(words.clone())).map(|(prefix, span)| Link::Prefix(prefix, span));
    let postfixes =
        located(postfix(expression, dialect)).map(|(postfix, span)| Link::Postfix(postfix, span));
    let prefixes = prefixes.repeated().collect::<Vec<_>>();
    (prefixes.then(core).then(postfixes.repeated().collect::<Vec<_>>()))
        .map(|((mut links, core), postfixes)| {
            links.push(core);
            links.extend(postfixes);
            links
        })
        .boxed()
}

fn atom<'t>(expression: Rule<'t, Expr>, dialect: Dialect) -> Rule<'t, ExprKind> {
    let items = comma_separated(expression.clone());
    let list = items.clone().delimited_by(quiet("["), expect("]")).map(ExprKind::List);
    let set = items.delimited_by(quiet("-{"), expect("}").then(expect("-"))).map(ExprKind::Set);
    let callee = tokens(None, |rest| match rest {
        [first, open, ..] if open.is("(") => {
            let is_callee =
                matches!(first.token, Token::Word(_) | Token::Symbol("-u-" | "-i-" | "-d-"));
            Some((Ident { name: first.text().filter(|_| is_callee)?.into(), span: first.span }, 1))
        }
        _ => None,
    });
    let call = call(callee, expression.clone(), dialect).map(ExprKind::Call);

    let starts_struct = move |rest: &[Lexeme]| dialect == Dialect::C && rest[0].is("struct");
    let designator = quiet(".").ignore_then(ident()).then_ignore(expect("="));
    let fields = designator.or_not().then(expression).separated_by(expect(";").or(quiet(",")));
    let structure = (ahead(None, starts_struct).then(quiet("struct")).ignore_then(ident()))
        .then(fields.allow_trailing().collect().delimited_by(expect("{"), expect("}")))
        .map(|(tag, fields)| ExprKind::Struct { tag, fields });

    let single = tokens(Some(Expected::Phrase("an expression")), move |rest| {
        let kind = match &rest.first()?.token {
            Token::Int(value) => ExprKind::Literal(Value::Int(value.clone())),
            Token::String(text) => ExprKind::Literal(Value::String(text.clone())),
            Token::Logical(name) => ExprKind::Logical(name.clone()),
            Token::Word(_) if rest.get(1)?.is("(") || starts_struct(rest) => return None,
            Token::Word(word) => match word.as_str() {
                "true" | "True" => ExprKind::Literal(Value::Bool(true)),
                "false" | "False" => ExprKind::Literal(Value::Bool(false)),
                "null" | "NULL" => ExprKind::Literal(Value::Null),
                "nil" => ExprKind::List(Vec::new()),
                "emp" => ExprKind::Emp,
                "return" => return None,
                _ => ExprKind::Name(word.clone()),
            },
            _ => return None,
        };
        Some((kind, 1))
    });
    choice((single, call.boxed(), list.boxed(), set.boxed(), structure.boxed())).boxed()
}

fn call<'t>(
    callee: Rule<'t, Ident>,
    expression: Rule<'t, Expr>,
    dialect: Dialect,
) -> Rule<'t, Call> {
    let argument = match dialect {
        Dialect::While => expression,
        Dialect::C => located(tokens(None, c_type_name))
            .map(|(kind, span)| Expr::new(kind, span))
            .or(expression)
            .boxed(),
    };
    let arguments = comma_separated(argument);
    let outs = quiet(";").ignore_then(arguments.clone()).or_not();
    callee
        .then(arguments.then(outs).delimited_by(expect("("), expect(")")))
        .map(|(callee, (mut arguments, outs))| {
            let ins = outs.is_some().then_some(arguments.len());
            arguments.extend(outs.unwrap_or_default());
            Call { callee, arguments, ins }
        })
        .boxed()
}

/// A whole argument that can only be a C type.
fn c_type_name(rest: &[Lexeme]) -> Option<(ExprKind, usize)> {
    let word = |lexeme: &Lexeme| match &lexeme.token {
        Token::Word(word) => Some(word.clone()),
        _ => None,
    };
    let words: Vec<_> = rest.iter().map_while(word).collect();
    let pointers = rest[words.len()..].iter().take_while(|lexeme| lexeme.is("*")).count();
    let is_type = match &words[..] {
        [] => false,
        [_] => pointers > 0,
        [first, ..] => C_TYPE_WORDS.contains(&first.as_str()),
    };
    let count = words.len() + pointers;
    let is_whole = matches!(rest.get(count)?.text(), Some("," | ";" | ")"));
    (is_type && is_whole).then_some((ExprKind::TypeName { words, pointers }, count))
}

fn prefix<'t>(words: Vocabulary) -> Rule<'t, Prefix> {
    let simple = tokens(None, move |rest| {
        let [first, next, ..] = rest else { return None };
        let prefix = match first.text()? {
            "!" | "not" => Prefix::Unary(Unary::Not),
            "-" => Prefix::Unary(Unary::Negate),
            "~" => Prefix::Unary(Unary::BitNot),
            "&" => Prefix::AddressOf,
            "const" if starts_loan(first, next, &words) => Prefix::Const,
            word if LIST_FUNCTIONS.contains(&word) && starts_bare_operand(next) => {
                Prefix::Function(Ident { name: word.into(), span: first.span })
            }
            _ => return None,
        };
        Some((prefix, 1))
    });
    let integer = quiet(":").then(expect("Int")).or_not();
    let variables = binder().then_ignore(integer).separated_by(expect(",")).at_least(1).collect();
    let variables: Rule<'t, Vec<Binder>> = variables.boxed();
    let forall = variables.clone().delimited_by(quiet("forall"), expect(".")).map(Prefix::Forall);
    let binds = ahead(None, |rest| rest.get(1).is_some_and(starts_bare_operand));
    let exists =
        variables.delimited_by(binds.then(quiet("exists")), expect(".")).map(Prefix::Exists);
    choice((simple, forall, exists)).boxed()
}

/// In While, `const` may also name a variable, a function or a predicate.
fn starts_loan(word: &Lexeme, next: &Lexeme, words: &Vocabulary) -> bool {
    match &next.token {
        _ if words.dialect == Dialect::C => !words.has_predicate("const"),
        Token::Symbol("(") => !word.joined && !words.has_predicate("const"),
        Token::Word(_) => starts_bare_operand(next) && !next.is("function"),
        token => matches!(token, Token::Logical(_)),
    }
}

/// A logical variable.
pub fn logical<'t>() -> Rule<'t, Ident> {
    token(Some(Expected::Phrase("a logical variable")), |lexeme| match &lexeme.token {
        Token::Logical(name) => Some(Ident { name: name.clone(), span: lexeme.span }),
        _ => None,
    })
}

fn starts_bare_operand(lexeme: &Lexeme) -> bool {
    match &lexeme.token {
        Token::Word(word) => !CLOSING_WORDS.contains(&word.as_str()),
        Token::Logical(_) | Token::Int(_) | Token::String(_) | Token::Symbol("[") => true,
        _ => false,
    }
}

pub(super) fn binder<'t>() -> Rule<'t, Binder> {
    token(Some(Expected::Phrase("a variable")), |lexeme| {
        let (Token::Word(name) | Token::Logical(name)) = &lexeme.token else { return None };
        let logical = matches!(lexeme.token, Token::Logical(_));
        Some(Binder { ident: Ident { name: name.clone(), span: lexeme.span }, logical })
    })
}

fn type_named(name: &str) -> Option<Type> {
    TYPES.iter().find(|(known, _)| *known == name).map(|(_, named)| *named)
}

/// The type after a `:`.
pub fn type_name<'t>() -> Rule<'t, Type> {
    ident()
        .validate(|ident, _, emitter| {
            type_named(ident.name.as_str()).unwrap_or_else(|| {
                let error =
                    Diagnostic::new(ident.span, format!("there is no type `{}`", ident.name))
                        .with_help("the types are Int, Bool, List, Pointer, String, Null and Set")
                        .suggesting(ident.name.as_str(), TYPES.iter().map(|(name, _)| *name));
                emitter.emit(error.into());
                Type::Int
            })
        })
        .boxed()
}

fn postfix<'t>(expression: Rule<'t, Expr>, dialect: Dialect) -> Rule<'t, Postfix> {
    // After an expression, `[[` and `[x] :=` start the next statement.
    let starts_index =
        |rest: &[Lexeme]| matches!(rest, [open, next, ..] if open.is("[") && !next.is("["));
    let index =
        ahead(None, starts_index).ignore_then(expression.delimited_by(quiet("["), expect("]")));
    let field = tokens(None, move |rest| {
        let [mark, Lexeme { token: Token::Word(name), span, .. }, next, ..] = rest else {
            return None;
        };
        let is_value = next.is("(") || ["struct", "NULL", "null"].contains(&name.as_str());
        let through_pointer = mark.is("->") && mark.joined && !is_value;
        let field = Ident { name: name.clone(), span: *span };
        let is_field = dialect == Dialect::C && (through_pointer || mark.is("."));
        is_field.then_some((Postfix::Field(field, through_pointer), 2))
    });
    let starts_test = |rest: &[Lexeme]| match rest {
        [colon, name, next, ..] if colon.is(":") => {
            let is_word = matches!(name.token, Token::Word(_));
            name.text().and_then(type_named).is_some()
                || (is_word && next.is(")") && !colon.joined && is_capitalised(name))
        }
        _ => false,
    };
    let test = ahead(None, starts_test).then(quiet(":")).ignore_then(type_name());
    choice((index.map(Postfix::Index), field, test.map(Postfix::HasType))).boxed()
}

/// Whether the word is spelled as types are, so that a slip in one is reported as such.
fn is_capitalised(lexeme: &Lexeme) -> bool {
    let mut letters = lexeme.text().unwrap_or_default().chars();
    let capital = letters.next().is_some_and(|first| first.is_ascii_uppercase());
    capital
        && letters.next().is_some_and(|second| second.is_ascii_lowercase())
        && !lexeme.is("True")
        && !lexeme.is("False")
}

fn infix<'t>(expression: Rule<'t, Expr>, dialect: Dialect, in_formula: bool) -> Rule<'t, Link> {
    let simple = tokens(None, move |rest| {
        let [first, next, ..] = rest else { return None };
        let infix = match first.text()? {
            "p" if first.joined && next.is("+") => {
                return Some((Infix::Binary(Binary::PointerAdd), 2));
            }
            "=>" | "==>" => Infix::Implies,
            "->" if in_formula => Infix::Arrow { whole_block: false },
            "-*" if in_formula => Infix::Wand,
            "," if in_formula => Infix::Comma,
            "-" if starts_block_arrow(rest, dialect) => Infix::MinusOrArrow,
            text => Infix::Binary(binary_operator(text)?),
        };
        Some((infix, 1))
    });
    let conditional = expression.delimited_by(quiet("?"), expect(":")).map(Infix::Conditional);
    located(simple.or(conditional).boxed())
        .map(|(infix, span): (Infix, Span)| Link::Infix(infix, span))
        .boxed()
}

/// `-b>`, `-b->` and `-m>` are three tokens each, because code may also say `a-b>0`.
fn starts_block_arrow(rest: &[Lexeme], dialect: Dialect) -> bool {
    let [minus, letter, head, ..] = rest else { return false };
    let is_letter = letter.is("b") || (dialect == Dialect::C && letter.is("m"));
    minus.joined && letter.joined && is_letter && (head.is(">") || head.is("->"))
}

fn binary_operator(text: &str) -> Option<Binary> {
    Some(match text {
        "||" | "or" | "\\/" => Binary::Or,
        "&&" | "and" | "/\\" => Binary::And,
        "==" | "=" => Binary::Equal,
        "!=" => Binary::NotEqual,
        "<" | "<#" => Binary::Less,
        "<=" | "<=#" => Binary::LessEqual,
        ">" | ">#" => Binary::Greater,
        ">=" | ">=#" => Binary::GreaterEqual,
        "lnth" => Binary::Nth,
        "::" => Binary::Cons,
        "@" => Binary::Concat,
        "+" => Binary::Add,
        "-" => Binary::Subtract,
        "*" => Binary::Multiply,
        "/" => Binary::Divide,
        "%" => Binary::Remainder,
        "&" => Binary::BitAnd,
        "|" => Binary::BitOr,
        "^" => Binary::BitXor,
        "<<" => Binary::ShiftLeft,
        ">>" => Binary::ShiftRight,
        "--e--" | "-e-" => Binary::Member,
        "--s--" | "-s-" => Binary::Subset,
        "-u-" => Binary::Union,
        "-i-" => Binary::Intersection,
        "-d-" => Binary::Difference,
        _ => return None,
    })
}
