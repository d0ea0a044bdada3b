//! Commands, ghost commands and labels.

use std::collections::HashMap;

use chumsky::prelude::*;
use gillie_gil::{
    Assertion, Command, CommandKind, Expr, ExprKind, Ghost, GhostKind, Invariant, Kind, Name,
    Request, Span,
};

use crate::expr::wand;
use crate::lexer::Token;
use crate::syntax::{
    At, Error, Rule, between, clause, commas, domain, keyword, listed, logical, many, name,
    spanned, symbol, text, token, tuple, word,
};

/// A line of a body, before its labels are numbered.
enum Line {
    Label(Name, Span),
    /// With the label that the command refers to.
    Command(Command, Option<(Name, Span)>),
    Unreadable,
}

pub fn proof<'a>(ghost: Rule<'a, Ghost>) -> Rule<'a, Vec<Ghost>> {
    between("{", many(ghost), "}")
}

pub fn ghost<'a>(expr: &Rule<'a, Expr>, assertion: &Rule<'a, Assertion>) -> Rule<'a, Ghost> {
    let ghost = recursive(|ghost| {
        let applied = |word| keyword(word).ignore_then(name()).then(tuple(expr.clone())).boxed();
        let binders = listed("bind", logical());
        let bindings = listed("bind", logical().then_ignore(symbol(":=")).then(logical()).boxed());
        let unfold = applied("unfold").then(bindings);
        let apply = applied("apply").then(binders.clone());
        let assert = keyword("assert").ignore_then(assertion.clone()).then(binders);
        let value = logical().then_ignore(symbol(":=")).then(expr.clone());
        let simple = choice([
            applied("fold")
                .map(|(predicate, arguments)| GhostKind::Fold { predicate, arguments })
                .boxed(),
            unfold
                .map(|((predicate, arguments), bindings)| GhostKind::Unfold {
                    predicate,
                    arguments,
                    bindings,
                })
                .boxed(),
            apply
                .map(|((lemma, arguments), binders)| GhostKind::Apply { lemma, arguments, binders })
                .boxed(),
            assert.map(|(assertion, binders)| GhostKind::Assert { binders, assertion }).boxed(),
            keyword("package").ignore_then(wand(expr)).map(GhostKind::Package).boxed(),
            keyword("trade").ignore_then(wand(expr)).map(GhostKind::Trade).boxed(),
            keyword("with").ignore_then(commas(value.boxed())).map(GhostKind::With).boxed(),
            keyword("define").to(GhostKind::Define).boxed(),
            keyword("assume").ignore_then(expr.clone()).map(GhostKind::Assume).boxed(),
        ]);
        let block = proof(ghost.boxed());
        let branches = block.clone().then(clause("else", block));
        let conditional = keyword("if").ignore_then(between("[", expr.clone(), "]")).then(branches);
        let conditional = conditional.map(|(condition, (then, otherwise))| GhostKind::If {
            condition,
            then,
            otherwise: otherwise.unwrap_or_default(),
        });
        let kind =
            spanned(simple.boxed()).then_ignore(symbol(";")).or(spanned(conditional.boxed()));
        kind.map(|(kind, span)| Ghost { kind, span }).labelled("a ghost command").boxed()
    });
    ghost.boxed()
}

/// A command that may or may not assign its result. It is given no target.
fn effect<'a>(expr: &Rule<'a, Expr>) -> Rule<'a, CommandKind> {
    let direct = spanned(name()).map(|(name, span)| Expr::new(ExprKind::Address(name), span));
    let callee = keyword("call").ignore_then(direct.or(between("[", expr.clone(), "]")));
    let request = keyword("host").ignore_then(token("a request", |token| {
        Request::ALL.iter().copied().find(|request| word(token) == Some(request.name()))
    }));
    let arguments = || tuple(expr.clone());
    let action = between("<", name(), ">").then(arguments());
    choice([
        callee
            .then(arguments())
            .map(|(callee, arguments)| CommandKind::Call { target: None, callee, arguments })
            .boxed(),
        action
            .map(|(action, arguments)| CommandKind::Action { target: None, action, arguments })
            .boxed(),
        request
            .then(arguments())
            .map(|(request, arguments)| CommandKind::Host { target: None, request, arguments })
            .boxed(),
    ])
    .boxed()
}

fn assignment<'a>(expr: &Rule<'a, Expr>) -> Rule<'a, CommandKind> {
    let target = || name().then_ignore(symbol(":=")).boxed();
    let effect = target().then(effect(expr)).map(|(name, mut effect)| {
        if let CommandKind::Call { target, .. }
        | CommandKind::Action { target, .. }
        | CommandKind::Host { target, .. } = &mut effect
        {
            *target = Some(name);
        }
        effect
    });
    let input =
        keyword("iSym").ignore_then(domain()).then_ignore(keyword("named")).then(expr.clone());
    choice([
        effect.boxed(),
        target().then_ignore(keyword("uSym")).map(|target| CommandKind::USym { target }).boxed(),
        target()
            .then(input)
            .map(|(target, (domain, name))| CommandKind::ISym { target, domain, name })
            .boxed(),
        target()
            .then(expr.clone())
            .map(|(target, value)| CommandKind::Assign { target, value })
            .boxed(),
    ])
    .boxed()
}

fn fail<'a>() -> Rule<'a, CommandKind> {
    let words =
        token("a kind of finding", word).separated_by(symbol("-")).at_least(1).collect::<Vec<_>>();
    let kind = words.validate(|words, extra, errors| {
        let name = words.join("-");
        Kind::from_name(&name).unwrap_or_else(|| {
            let message = format!("`{name}` is not a kind of finding; `gillie explain` lists them");
            errors.emit(Error::custom(extra.span(), message));
            Kind::Assertion
        })
    });
    let fail = keyword("fail").ignore_then(kind).then(text());
    fail.map(|(kind, message)| CommandKind::Fail { kind, message }).boxed()
}

/// The commands that refer to a label, which is 0 in them for now.
fn labelled<'a>(expr: &Rule<'a, Expr>, assertion: &Rule<'a, Assertion>) -> Rule<'a, CommandKind> {
    let goto = keyword("goto").ignore_then(between("[", expr.clone(), "]").or_not());
    let invariant =
        keyword("invariant").ignore_then(assertion.clone()).then(listed("bind", logical()));
    let invariant = invariant.then(clause("variant", expr.clone())).then_ignore(keyword("until"));
    let invariant = invariant.map(|((assertion, binders), variant)| {
        CommandKind::Invariant(Box::new(Invariant { binders, assertion, variant, end: 0 }))
    });
    let catch = keyword("catch").to(CommandKind::Catch(0));
    goto.map(|condition| CommandKind::Goto { condition, target: 0 }).or(catch).or(invariant).boxed()
}

pub fn body<'a>(expr: &Rule<'a, Expr>, assertion: &Rule<'a, Assertion>) -> Rule<'a, Vec<Command>> {
    let plain = choice([
        assignment(expr),
        effect(expr),
        keyword("return").ignore_then(expr.clone()).map(CommandKind::Return).boxed(),
        keyword("throw").ignore_then(expr.clone()).map(CommandKind::Throw).boxed(),
        fail(),
        keyword("vanish").to(CommandKind::Vanish).boxed(),
    ]);
    let jump = labelled(expr, assertion).then(spanned(name()).map(Some));
    let command = spanned(plain.map(|kind| (kind, None)).or(jump).boxed()).then_ignore(symbol(";"));
    let command = command.map(|((kind, label), span)| Line::Command(Command { kind, span }, label));
    let ghost = ghost(expr, assertion).map(|step| {
        Line::Command(Command { span: step.span, kind: CommandKind::Ghost(step) }, None)
    });
    let label =
        spanned(name()).then_ignore(symbol(":")).map(|(name, span)| Line::Label(name, span));

    let inside = none_of([Token::Symbol(";"), Token::Symbol("{"), Token::Symbol("}"), Token::End]);
    let skip = inside.repeated().then(symbol(";")).map(|_| Line::Unreadable).boxed();
    let line = choice([command.boxed(), label.boxed(), ghost.boxed()]).labelled("a command");
    // If the whole body failed for want of its brace, the errors inside it would be lost.
    let close = symbol("}").recover_with(via_parser(empty()));
    let lines = many(line.recover_with(via_parser(skip)).boxed()).delimited_by(symbol("{"), close);
    let body = lines.validate(|lines, _, errors| {
        resolve(lines, |span, message| errors.emit(Error::custom(At(span), message)))
    });
    body.boxed()
}

/// Puts the index of its command in the place of each label.
fn resolve(lines: Vec<Line>, mut refuse: impl FnMut(Span, String)) -> Vec<Command> {
    let (mut commands, mut labels, mut uses) = (Vec::new(), HashMap::new(), Vec::new());
    for line in lines {
        match line {
            Line::Label(name, span) => {
                if labels.insert(name.clone(), commands.len()).is_some() {
                    refuse(span, format!("the label `{name}` is defined twice"));
                }
            }
            Line::Command(command, label) => {
                uses.extend(label.map(|label| (commands.len(), label)));
                commands.push(command);
            }
            Line::Unreadable => {}
        }
    }
    for (index, (name, span)) in uses {
        match (labels.get(&name), &mut commands[index].kind) {
            (None, _) => refuse(span, format!("there is no label `{name}` in this body")),
            (Some(label), CommandKind::Goto { target, .. } | CommandKind::Catch(target)) => {
                *target = *label
            }
            (Some(label), CommandKind::Invariant(invariant)) => invariant.end = *label,
            _ => {}
        }
    }
    commands
}
