//! Finds the uses of macros and rescans their expansions.

use std::sync::Arc;

use gillie_gil::{Diagnostic, Span};

use crate::Punctuator::{CloseParen, Comma, OpenParen};
use crate::definition::{Function, Macro};
use crate::item::{Fallible, Item, refuse};
use crate::substitute::{Expansion, MacroCall};
use crate::unit::Context;
use crate::unit::TranslationUnit;
use crate::{Symbol, TokenKind, limits};

impl TranslationUnit<'_> {
    /// The next token that is no use of a macro, or `None` at the end of a file or closed list.
    pub fn next_expanded(&mut self) -> Fallible<Option<Item>> {
        while let Some(mut item) = self.next_unexpanded()? {
            item.after_space |= std::mem::take(&mut self.pending_space);
            self.watch_text(item.kind.spelling());
            let Some(name) = item.identifier().filter(|_| !item.painted) else {
                return Ok(Some(item));
            };
            let Some(found) = self.macros.get(&name).map(Arc::clone) else {
                if self.in_condition && name.as_str() == "defined" {
                    return self.defined(item).map(Some);
                }
                return Ok(Some(item));
            };
            let Expansion { items, ends_in_space } = match &*found {
                Macro::Object(body) => {
                    self.substitute(body, &mut MacroCall::of_object(item.span))?
                }
                Macro::Function(function) if self.parenthesis_follows() => {
                    let mut call = self.call(name, item.span, function)?;
                    self.substitute(&function.body, &mut call)?
                }
                Macro::Function(_) => return Ok(Some(item)),
                Macro::Builtin(builtin) => match self.builtin(*builtin, item)? {
                    Some(kind) => return Ok(Some(Item { kind, ..item })),
                    None => continue,
                },
            };
            self.pending_space = item.after_space;
            self.active.insert(name);
            self.contexts.push(Context {
                items: items.into_iter(),
                origin: Some(name),
                ends_in_space,
            });
        }
        Ok(None)
    }

    pub fn next_unexpanded(&mut self) -> Fallible<Option<Item>> {
        self.leave_finished_expansions();
        let Some(context) = self.contexts.last_mut() else { return self.next_in_file() };
        Ok(context.items.next().map(|item| {
            let active = item.identifier().is_some_and(|name| self.active.contains(&name));
            Item { painted: item.painted || active, ..item }
        }))
    }

    /// Expands the items as if nothing followed them.
    pub fn expand_all(&mut self, items: Vec<Item>, span: Span) -> Fallible<Expansion> {
        let mut expanded = Vec::with_capacity(items.len());
        let depth = self.contexts.len();
        let pending_space = std::mem::take(&mut self.pending_space);
        self.contexts.push(Context {
            items: items.into_iter(),
            origin: None,
            ends_in_space: false,
        });
        let outcome = self.nested(span, |unit| {
            while let Some(item) = unit.next_expanded()? {
                expanded.push(item);
            }
            Ok(())
        });
        while self.contexts.len() > depth {
            self.leave_context();
        }
        let ends_in_space = std::mem::replace(&mut self.pending_space, pending_space);
        outcome.map(|()| Expansion { items: expanded, ends_in_space })
    }

    /// Does work that may recurse, within the limit on nesting.
    pub fn nested<T>(
        &mut self,
        span: Span,
        work: impl FnOnce(&mut Self) -> Fallible<T>,
    ) -> Fallible<T> {
        if self.nesting == limits::NESTING {
            let limit = limits::NESTING;
            return refuse(span, format!("macro calls are over the nesting limit of {limit}"));
        }
        self.nesting += 1;
        let outcome = work(self);
        self.nesting -= 1;
        outcome
    }

    fn leave_finished_expansions(&mut self) {
        while self.contexts.last().is_some_and(|top| top.origin.is_some() && top.items.len() == 0) {
            self.leave_context();
        }
    }

    fn leave_context(&mut self) {
        if let Some(Context { origin: Some(name), ends_in_space, .. }) = self.contexts.pop() {
            self.pending_space |= ends_in_space;
            self.active.remove(&name);
        }
    }

    fn parenthesis_follows(&mut self) -> bool {
        self.leave_finished_expansions();
        let is_code = |kind: &TokenKind| !matches!(kind, TokenKind::Annotation(_));
        let opens = |next| next == Some(TokenKind::Punctuator(OpenParen));
        for context in self.contexts.iter().rev() {
            let next = context.items.as_slice().iter().map(|item| item.kind).find(is_code);
            if next.is_some() || context.origin.is_none() {
                return opens(next);
            }
        }
        let rest = &self.frame.file.lexemes[self.frame.position..];
        opens(rest.iter().map(|lexeme| lexeme.kind).find(is_code))
    }

    /// The tokens between the parentheses that follow `name`, and the span of the whole use.
    pub fn parenthesised(&mut self, name: &str, span: Span) -> Fallible<(Vec<Item>, Span)> {
        if !self.parenthesis_follows() {
            return refuse(span, format!("`{name}` must be followed by `(`"));
        }
        while self.next_unexpanded()?.is_some_and(|item| item.is_annotation()) {}
        let (mut inside, mut depth) = (Vec::new(), 0);
        // A directive among the arguments may use a macro in turn.
        self.nested(span, |unit| {
            while let Some(item) = unit.next_unexpanded()? {
                if item.is(CloseParen) && depth == 0 {
                    unit.charge_expansion(inside.len(), span)?;
                    return Ok((inside, span.to(item.span)));
                }
                depth += i32::from(item.is(OpenParen)) - i32::from(item.is(CloseParen));
                inside.push(item);
            }
            refuse(span, format!("the arguments of `{name}` have no closing `)`"))
        })
    }

    fn call(&mut self, name: Symbol, span: Span, function: &Function) -> Fallible<MacroCall> {
        let (inside, span) = self.parenthesised(name.as_str(), span)?;
        let mut arguments = vec![Vec::new()];
        let mut depth = 0;
        for item in inside {
            depth += i32::from(item.is(OpenParen)) - i32::from(item.is(CloseParen));
            let in_variadic_part = function.variadic && arguments.len() == function.arity;
            if item.is(Comma) && depth == 0 && !in_variadic_part {
                arguments.push(Vec::new());
            } else if let Some(last) = arguments.last_mut() {
                last.push(item);
            }
        }
        let required = function.arity - usize::from(function.variadic);
        // Where it matters whether an argument is empty, a comment does not fill it.
        if let Some(extra) = arguments.get_mut(required)
            && extra.iter().all(Item::is_annotation)
        {
            extra.clear();
        }
        if required == 0 && arguments[0].is_empty() && arguments.len() == 1 {
            arguments.clear();
        }
        if !(required..=function.arity).contains(&arguments.len()) {
            return Err(wrong_count(name, span, function, required, arguments.len()).into());
        }
        // Under a strict standard, `F()` gives the only parameter an empty argument.
        let is_given = function.arity == 1 && self.settings.dialect.strict;
        let lacks_variadic_part = arguments.len() < function.arity && !is_given;
        arguments.resize(function.arity, Vec::new());
        Ok(MacroCall::of_function(span, arguments, function.variadic, lacks_variadic_part))
    }
}

fn wrong_count(
    name: Symbol,
    span: Span,
    function: &Function,
    required: usize,
    given: usize,
) -> Diagnostic {
    let least = if function.variadic { "at least " } else { "" };
    let plural = if required == 1 { "" } else { "s" };
    let message = format!(
        "the macro `{name}` takes {least}{required} argument{plural}, but is given {given}"
    );
    Diagnostic::new(span, message).with_related(function.defined_at, "it is defined here")
}
