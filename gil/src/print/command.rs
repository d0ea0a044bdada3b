//! Bodies of procedures, and proofs.

use std::fmt::{Display, Formatter, Result, from_fn};

use super::{commas, logical, name, quote};
use crate::{Command, CommandKind, ExprKind, Ghost, GhostKind, Label, Name};

const INDENT: usize = 4;

/// The commands that something refers to, in order. The first is called `L1`.
struct Labels(Vec<Label>);

impl Labels {
    fn of(body: &[Command]) -> Labels {
        let targets = body.iter().filter_map(|command| match &command.kind {
            CommandKind::Goto { target, .. } | CommandKind::Catch(target) => Some(*target),
            CommandKind::Invariant(invariant) => Some(invariant.end),
            _ => None,
        });
        let mut targets: Vec<Label> = targets.collect();
        targets.sort_unstable();
        targets.dedup();
        Labels(targets)
    }

    fn number(&self, label: Label) -> usize {
        self.0.partition_point(|&other| other <= label)
    }

    fn define(&self, out: &mut Formatter<'_>, label: Label) -> Result {
        match self.0.binary_search(&label) {
            Ok(_) => writeln!(out, "  L{}:", self.number(label)),
            Err(_) => Ok(()),
        }
    }
}

/// Writes commands between braces.
pub(super) fn body(out: &mut Formatter<'_>, commands: &[Command]) -> Result {
    let labels = Labels::of(commands);
    out.write_str("{\n")?;
    for (label, Command { kind, .. }) in commands.iter().enumerate() {
        labels.define(out, label)?;
        write!(out, "{:INDENT$}", "")?;
        if let Some(target) = kind.target() {
            write!(out, "{} := ", name(target))?;
        }
        command(out, kind, &labels)?;
        out.write_str("\n")?;
    }
    labels.define(out, commands.len())?;
    out.write_str("}")
}

/// Writes what follows the assigned variable, if there is one.
fn command(out: &mut Formatter<'_>, kind: &CommandKind, labels: &Labels) -> Result {
    match kind {
        CommandKind::Assign { value, .. } => value.fmt(out),
        CommandKind::Goto { condition: None, target } => {
            write!(out, "goto L{}", labels.number(*target))
        }
        CommandKind::Goto { condition: Some(condition), target } => {
            write!(out, "goto [{condition}] L{}", labels.number(*target))
        }
        CommandKind::Call { callee, arguments, .. } => match &callee.kind {
            ExprKind::Address(callee) => {
                write!(out, "call {}({})", name(callee), commas(arguments))
            }
            _ => write!(out, "call [{callee}]({})", commas(arguments)),
        },
        CommandKind::Action { action, arguments, .. } => {
            write!(out, "<{}>({})", name(action), commas(arguments))
        }
        CommandKind::USym { .. } => out.write_str("uSym"),
        CommandKind::ISym { domain, name, .. } => write!(out, "iSym {domain} named {name}"),
        CommandKind::Return(value) => write!(out, "return {value}"),
        CommandKind::Fail { kind, message } => {
            write!(out, "fail {kind} ")?;
            quote(out, message, '"')
        }
        CommandKind::Throw(value) => write!(out, "throw {value}"),
        CommandKind::Catch(target) => write!(out, "catch L{}", labels.number(*target)),
        CommandKind::Vanish => out.write_str("vanish"),
        CommandKind::Host { request, arguments, .. } => {
            write!(out, "host {}({})", request.name(), commas(arguments))
        }
        CommandKind::Ghost(step) => return ghost(out, step, INDENT),
        CommandKind::Invariant(invariant) => {
            write!(out, "invariant {}{}", invariant.assertion, binding(&invariant.binders))?;
            if let Some(variant) = &invariant.variant {
                write!(out, " variant {variant}")?;
            }
            write!(out, " until L{}", labels.number(invariant.end))
        }
    }?;
    out.write_str(";")
}

/// Writes ghost commands between braces, the last of which is indented by `margin`.
pub(super) fn proof(out: &mut Formatter<'_>, steps: &[Ghost], margin: usize) -> Result {
    // A long chain of `else if` must not make the text grow with the square of its length.
    let inner = (margin + INDENT).min(20 * INDENT);
    out.write_str("{\n")?;
    for step in steps {
        write!(out, "{:inner$}", "")?;
        ghost(out, step, inner)?;
        out.write_str("\n")?;
    }
    write!(out, "{:margin$}}}", "")
}

fn ghost(out: &mut Formatter<'_>, step: &Ghost, margin: usize) -> Result {
    match &step.kind {
        GhostKind::Fold { predicate, arguments } => {
            write!(out, "fold {}({});", name(predicate), commas(arguments))
        }
        GhostKind::Unfold { predicate, arguments, bindings } => {
            let keyword = if bindings.is_empty() { "" } else { " bind " };
            let pairs = bindings.iter().map(|(outer, inner)| {
                from_fn(move |out| write!(out, "{} := {}", logical(outer), logical(inner)))
            });
            let (predicate, arguments) = (name(predicate), commas(arguments));
            write!(out, "unfold {predicate}({arguments}){keyword}{};", commas(pairs))
        }
        GhostKind::Apply { lemma, arguments, binders } => {
            write!(out, "apply {}({}){};", name(lemma), commas(arguments), binding(binders))
        }
        GhostKind::Assert { binders, assertion } => {
            write!(out, "assert {assertion}{};", binding(binders))
        }
        GhostKind::Package(wand) => write!(out, "package {wand};"),
        GhostKind::Trade(wand) => write!(out, "trade {wand};"),
        GhostKind::With(values) => {
            let pairs = values.iter().map(|(variable, value)| {
                from_fn(move |out| write!(out, "{} := {value}", logical(variable)))
            });
            write!(out, "with {};", commas(pairs))
        }
        GhostKind::Define => out.write_str("define;"),
        GhostKind::Assume(condition) => write!(out, "assume {condition};"),
        GhostKind::If { condition, then, otherwise } => {
            write!(out, "if [{condition}] ")?;
            proof(out, then, margin)?;
            if otherwise.is_empty() {
                return Ok(());
            }
            out.write_str(" else ")?;
            proof(out, otherwise, margin)
        }
    }
}

fn binding(binders: &[Name]) -> impl Display {
    let keyword = if binders.is_empty() { "" } else { " bind " };
    from_fn(move |out| write!(out, "{keyword}{}", commas(binders.iter().map(logical))))
}
