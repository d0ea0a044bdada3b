//! Functions and statements, with recovery after each broken statement, assertion or declaration.

use chumsky::prelude::*;
use gillie_assertions::grammar::{
    Grammar, Rule, Vocabulary, after_block, ahead, comma_separated, expect, ident, located,
    logical, parse, quiet, skip_tokens, type_name,
};
use gillie_assertions::syntax::{
    Assertion, Call, Expr, ExprKind, Ident, Lemma, Predicate, ProofStep, Specification, Tactic,
    TacticKind,
};
use gillie_assertions::{Lexeme, Token};
use gillie_gil::{Diagnostic, Unary};

use crate::syntax::{Block, File, Function, Setting, Statement, StatementKind};

const KEYWORDS: &[&str] = &[
    "function",
    "predicate",
    "lemma",
    "if",
    "else",
    "while",
    "return",
    "skip",
    "fresh",
    "assume",
    "assume_type",
    "assert",
    "new",
    "free",
    "dispose",
    "delete",
    "true",
    "false",
    "True",
    "False",
    "null",
    "NULL",
    "nil",
    "emp",
    "not",
    "and",
    "or",
    "forall",
];

pub fn is_keyword(word: &str) -> bool {
    KEYWORDS.contains(&word)
}

#[derive(Clone)]
enum Item {
    Function(Function),
    Predicate(Predicate),
    Lemma(Lemma),
    Setting(Setting),
    Broken,
}

pub fn parse_file(tokens: &[Lexeme], vocabulary: &Vocabulary) -> Result<File, Vec<Diagnostic>> {
    let grammar = Grammar::new(vocabulary.clone());
    let values = quiet(":").ignore_then(comma_separated(ident())).or_not();
    let setting = (quiet("@").then(expect("config")).ignore_then(ident()).then(values))
        .map(|(name, values)| Setting { name, values: values.unwrap_or_default() });
    let item = choice([
        function(&grammar).map(Item::Function).boxed(),
        grammar.predicate.clone().map(Item::Predicate).boxed(),
        grammar.lemma.clone().map(Item::Lemma).boxed(),
        setting.map(Item::Setting).boxed(),
    ]);
    let item = item.recover_with(via_parser(skip_tokens(rest_of_item).to(Item::Broken)));
    let items = item.then_ignore(quiet(";").or_not()).repeated().collect::<Vec<_>>();
    let mut file = File::default();
    for item in parse(items.boxed(), tokens)? {
        match item {
            Item::Function(function) => file.functions.push(function),
            Item::Predicate(predicate) => file.predicates.push(predicate),
            Item::Lemma(lemma) => file.lemmas.push(lemma),
            Item::Setting(setting) => file.settings.push(setting),
            Item::Broken => {}
        }
    }
    Ok(file)
}

/// A name that is being defined.
fn new_name<'t>() -> Rule<'t, Ident> {
    ident()
        .validate(|ident, _, emitter| {
            if is_keyword(ident.name.as_str()) {
                let message =
                    format!("`{}` is a keyword, and cannot be used as a name", ident.name);
                emitter.emit(Diagnostic::new(ident.span, message).into());
            }
            ident
        })
        .boxed()
}

fn function<'t>(grammar: &Grammar<'t>) -> Rule<'t, Function> {
    let parameters = comma_separated(new_name()).delimited_by(expect("("), expect(")"));
    let header = expect("function").ignore_then(new_name()).then(parameters).boxed();
    let body = block(grammar);
    let braced = |inner: Rule<'t, Vec<Assertion>>| {
        let skipped =
            skip_tokens(|rest| braces(rest).filter(|count| !is_code(&rest[..*count])).unwrap_or(0));
        let empty = quiet("{").then(quiet("}")).validate(|(open, close), _, emitter| {
            emitter.emit(
                Diagnostic::new(open.to(close), "an empty assertion is written `{ emp }`").into(),
            );
            Vec::new()
        });
        empty
            .or(inner.delimited_by(quiet("{"), expect("}")))
            .recover_with(via_parser(skipped.to(Vec::new())))
    };
    let precondition = braced(grammar.assertion.clone().map(|assertion| vec![assertion]).boxed());
    let alternatives =
        grammar.assertion.clone().separated_by(quiet(";")).at_least(1).allow_trailing();
    let postconditions = ahead(Some("a postcondition in braces"), |rest| rest[0].is("{"))
        .ignore_then(braced(alternatives.collect().boxed()));
    let is_body = |rest: &[Lexeme]| {
        rest[0].is("{") && braces(rest).is_none_or(|count| is_code(&rest[..count]))
    };
    let no_body = ahead(None, move |rest| !is_body(rest)).then(quiet(";").or_not()).to(None);
    let named =
        quiet("spec").then(ident()).then(expect(":")).ignore_then(comma_separated(logical()));
    let given = named.delimited_by(quiet("["), expect("]")).or_not();
    let specified = (given
        .then(precondition)
        .then(grammar.variant.clone().or_not())
        .then(header.clone()))
    .then(no_body.or(body.clone().map(Some)))
    .then(postconditions)
    .map(|(((((given, mut precondition), variant), (name, parameters)), body), postconditions)| {
        let specification = precondition.pop().map(|precondition| Specification {
            given: given.unwrap_or_default(),
            precondition,
            postconditions,
            variant,
        });
        Function { name, parameters, specification, body }
    });
    let plain = header.then(body).map(|((name, parameters), body)| Function {
        name,
        parameters,
        specification: None,
        body: Some(body),
    });
    plain.boxed().or(specified.boxed()).boxed()
}

fn block<'t>(grammar: &Grammar<'t>) -> Rule<'t, Block> {
    recursive(|block| {
        let end = choice((
            expect(";").ignored(),
            after_block(),
            ahead(Some("`}`"), |rest| rest[0].is("}")),
        ));
        let statement = located(statement(grammar, block.boxed()))
            .then(given_values(grammar).or_not())
            .then_ignore(end)
            .map(|((kind, span), given)| {
                given.into_iter().chain([Statement { kind, span }]).collect()
            })
            .recover_with(via_parser(skip_tokens(rest_of_statement).to(Vec::new())));
        (expect("{")
            .ignore_then(statement.repeated().collect::<Vec<Vec<Statement>>>())
            .then(expect("}")))
        .map(|(statements, end)| Block {
            statements: statements.into_iter().flatten().collect(),
            end,
        })
    })
    .boxed()
}

/// `[name: (#k: e), …]` after a call, as the ghost command that comes before it.
fn given_values<'t>(grammar: &Grammar<'t>) -> Rule<'t, Statement> {
    let value = logical().then_ignore(expect(":")).then(grammar.expression.clone());
    let values = comma_separated(value.delimited_by(expect("("), expect(")")).boxed());
    let starts =
        ahead(None, |rest| matches!(rest, [open, _, colon, ..] if open.is("[") && colon.is(":")));
    let values =
        values.delimited_by(starts.then(quiet("[")).then(ident()).then(quiet(":")), expect("]"));
    let step = |(values, span)| {
        let tactic = Tactic { kind: TacticKind::With(values), span };
        Statement { kind: StatementKind::Proof(vec![ProofStep::Tactic(tactic)]), span }
    };
    located(values.boxed()).map(step).boxed()
}

fn statement<'t>(grammar: &Grammar<'t>, block: Rule<'t, Block>) -> Rule<'t, StatementKind> {
    let expression = &grammar.expression;
    let argument = expression.clone().delimited_by(expect("("), expect(")")).boxed();
    let arm = quiet("if").ignore_then(argument.clone()).then(block.clone());
    let conditional = (arm.separated_by(quiet("else")).at_least(1).collect())
        .then(
            quiet("else")
                .ignore_then(block.clone())
                .map(Some)
                .or(ahead(None, |rest| !rest[0].is("else")).to(None)),
        )
        .map(|(arms, otherwise)| StatementKind::If(arms, otherwise));
    let repetition = quiet("while").ignore_then(argument.clone()).then(block);
    let proof = grammar
        .proof_steps
        .clone()
        .delimited_by(quiet("[").then(quiet("[")), expect("]").then(expect("]")));
    let store =
        (expression.clone().delimited_by(quiet("["), expect("]")).then_ignore(expect(":=")))
            .then(expression.clone())
            .map(|(address, value)| StatementKind::Store { address, value });
    let starts_with_name = |rest: &[Lexeme]| match rest {
        [Lexeme { token: Token::Word(word), .. }, next, ..] => {
            !is_keyword(word.as_str()) || next.is(":=")
        }
        _ => false,
    };
    let name = ahead(Some("a statement"), starts_with_name).ignore_then(new_name()).boxed();
    let call = (name
        .clone()
        .then(comma_separated(expression.clone()).delimited_by(quiet("("), expect(")"))))
    .map(|(callee, arguments)| StatementKind::Call(Call { callee, arguments, ins: None }));
    let assignment = name.then_ignore(expect(":=")).then(expression.clone());
    let typed = expression.clone().then_ignore(expect(",")).then(located(type_name()));
    let assume_type = quiet("assume_type")
        .ignore_then(typed.delimited_by(expect("("), expect(")")))
        .map(|(value, (wanted, end))| {
            let span = value.span.to(end);
            StatementKind::Assume(Expr::new(
                ExprKind::Unary(Unary::HasType(wanted), value.into()),
                span,
            ))
        });
    let release = choice([quiet("free"), quiet("dispose"), quiet("delete")]);
    choice([
        assignment.map(|(target, value)| StatementKind::Assign(target, value)).boxed(),
        call.boxed(),
        conditional.boxed(),
        repetition.map(|(condition, body)| StatementKind::While(condition, body)).boxed(),
        quiet("return").ignore_then(expression.clone()).map(StatementKind::Return).boxed(),
        ahead(None, starts_proof).ignore_then(proof).map(StatementKind::Proof).boxed(),
        ahead(None, |rest| !starts_proof(rest)).ignore_then(store).boxed(),
        release.ignore_then(argument).map(StatementKind::Free).boxed(),
        quiet("fresh").ignore_then(new_name()).map(StatementKind::Fresh).boxed(),
        quiet("assume").ignore_then(expression.clone()).map(StatementKind::Assume).boxed(),
        quiet("assert").ignore_then(expression.clone()).map(StatementKind::Assert).boxed(),
        assume_type.boxed(),
        quiet("skip").to(StatementKind::Skip).boxed(),
    ])
    .boxed()
}

fn starts_proof(rest: &[Lexeme]) -> bool {
    matches!(rest, [first, second, ..] if first.is("[") && second.is("["))
}

fn starts_declaration(lexeme: &Lexeme) -> bool {
    lexeme.token == Token::End || matches!(lexeme.text(), Some("function" | "predicate" | "lemma"))
}

/// How many tokens the braces that start here take, if they close before the next declaration.
fn braces(rest: &[Lexeme]) -> Option<usize> {
    let mut depth = 0usize;
    for (index, lexeme) in
        rest.iter().enumerate().take_while(|(_, lexeme)| !starts_declaration(lexeme))
    {
        depth += usize::from(lexeme.is("{"));
        depth = depth.checked_sub(1)? + usize::from(!lexeme.is("}"));
        if depth == 0 {
            return Some(index + 1);
        }
    }
    None
}

/// Whether these braces are a function's body, and not an assertion.
fn is_code(braces: &[Lexeme]) -> bool {
    let marks_code =
        |lexeme: &Lexeme| matches!(lexeme.text(), Some("return" | ":=" | "skip" | "if" | "while"));
    braces.len() == 2 || braces.iter().any(marks_code)
}

/// Up to and with the next `;` outside braces and `[[ … ]]`, or up to the end of the block.
fn rest_of_statement(rest: &[Lexeme]) -> usize {
    let mut depth = 0usize;
    let mut in_proof = starts_proof(rest);
    for (index, lexeme) in rest.iter().enumerate() {
        match lexeme.text() {
            _ if starts_declaration(lexeme) => return index,
            Some("{") => depth += 1,
            Some("}") if depth == 0 => return index,
            Some("}") => depth -= 1,
            Some("]") if rest[index + 1].is("]") => in_proof = false,
            Some(";") if depth == 0 && !in_proof => return index + 1,
            _ => {}
        }
    }
    0
}

/// Up to the next declaration, or the precondition before it.
fn rest_of_item(rest: &[Lexeme]) -> usize {
    let is_header = |index: usize| rest[index].is("function") || rest[index].is("with");
    let next_declaration =
        |from: usize| (from..rest.len()).find(|index| starts_declaration(&rest[*index]));
    if rest[0].token == Token::End {
        return 0;
    }
    // A broken function's own keyword may come after its precondition.
    let own = braces(rest).filter(|count| is_header(*count)).and_then(next_declaration);
    let start = own.filter(|index| rest[*index].is("function")).map_or(1, |index| index + 1);
    let end = next_declaration(start).unwrap_or(start);
    if !rest[end].is("function") {
        return end;
    }
    let last_brace = (start..end).rev().find(|index| rest[*index].is("{"));
    let is_precondition = |open: &usize| {
        let group = braces(&rest[*open..])
            .filter(|count| is_header(open + count) && !is_code(&rest[*open..open + count]));
        group.is_some() && has_postcondition(&rest[end..]) && rest[open - 1].is("}")
    };
    last_brace.filter(is_precondition).unwrap_or(end)
}

/// Whether the function that starts here is followed by braces that are not the next precondition.
fn has_postcondition(function: &[Lexeme]) -> bool {
    let after = |start: usize| Some(start + braces(&function[start..])?);
    let body = function
        .iter()
        .skip(1)
        .take_while(|lexeme| !starts_declaration(lexeme))
        .position(|lexeme| lexeme.is("{"));
    let end = body.and_then(|open| after(open + 1)).and_then(after);
    end.is_some()
}
