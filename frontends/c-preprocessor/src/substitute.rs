//! Puts arguments into a macro's body, with `#` and `##`.

use gillie_gil::Span;

use crate::definition::{Part, Role};
use crate::lexer::single_token;
use crate::unit::{Fallible, Item, Unit, refuse};
use crate::{Punctuator, Symbol, TokenKind};

/// One use of a macro.
pub(crate) struct Call {
    span: Span,
    arguments: Vec<Vec<Item>>,
    /// Each argument is expanded at most once, and only if the body needs that.
    expanded: Vec<Option<Vec<Item>>>,
    variadic: bool,
    lacks_variadic_part: bool,
}

impl Call {
    pub fn of_object(span: Span) -> Call {
        Call::of_function(span, Vec::new(), false, false)
    }

    pub fn of_function(
        span: Span,
        arguments: Vec<Vec<Item>>,
        variadic: bool,
        lacks_variadic_part: bool,
    ) -> Call {
        Call {
            span,
            expanded: vec![None; arguments.len()],
            arguments,
            variadic,
            lacks_variadic_part,
        }
    }

    /// Whether a `__VA_OPT__` starts, in the given order, with an empty argument, which then takes
    /// the `##` beside it.
    fn has_empty_edge<'p, I: Iterator<Item = &'p Part>>(
        &self,
        part: &'p Part,
        order: fn(&'p [Part]) -> I,
    ) -> bool {
        let Role::IfVariadic(body) = &part.role else { return false };
        let is_empty =
            |at: usize| self.expanded[at].as_ref().unwrap_or(&self.arguments[at]).is_empty();
        let starts_empty = matches!(order(body).next(), Some(Part { role: Role::Parameter(at), .. }) if is_empty(*at));
        starts_empty && !part.stringified && !is_empty(self.arguments.len() - 1)
    }

    fn is_variadic_part(&self, part: &Part) -> bool {
        let last = matches!(part.role, Role::Parameter(at) if at + 1 == self.arguments.len());
        last && self.variadic && !part.stringified
    }
}

impl Unit<'_> {
    pub fn substitute(&mut self, body: &[Part], call: &mut Call) -> Fallible<Vec<Item>> {
        let mut items: Vec<Item> = Vec::with_capacity(body.len());
        // Where the result of the current run of `##` starts.
        let mut run_start = 0;
        let (mut pasting, mut after_space) = (false, false);
        for (index, part) in body.iter().enumerate() {
            let mut start = items.len();
            if !pasting {
                run_start = start;
                after_space |= part.item.after_space && index > 0;
            }
            self.append(part, pasting || part.pastes_next, call, &mut items)?;
            self.charge_expansion(1 + items.len() - start, call.span)?;
            let has_left = pasting && start > run_start && !call.has_empty_edge(part, <[_]>::iter);
            if has_left && items[start - 1].is(Punctuator::Comma) && call.is_variadic_part(part) {
                // GNU's `, ## __VA_ARGS__` pastes nothing, and drops a comma that would trail.
                start -= usize::from(call.lacks_variadic_part);
                items.truncate(if call.lacks_variadic_part { start } else { items.len() });
            } else if has_left && start < items.len() {
                let right = items.remove(start);
                items[start - 1] = self.paste(items[start - 1], right, part, call)?;
            } else if let Some(first) = items.get_mut(start) {
                let spaced_within = first.after_space && call.has_empty_edge(part, <[_]>::iter);
                first.after_space = std::mem::take(&mut after_space) || spaced_within;
            }
            pasting = part.pastes_next && !call.has_empty_edge(part, |body| body.iter().rev());
        }
        Ok(items)
    }

    fn append(
        &mut self,
        part: &Part,
        pasted: bool,
        call: &mut Call,
        items: &mut Vec<Item>,
    ) -> Fallible<()> {
        let start = items.len();
        let from_body = Item { span: call.span.expanded_from(part.item.span), ..part.item };
        match &part.role {
            Role::Token => items.push(from_body),
            Role::Parameter(at) if pasted || part.stringified => {
                let spelled = |item: &&Item| !item.kind.spelling().is_empty();
                items.extend(call.arguments[*at].iter().filter(spelled));
            }
            Role::Parameter(at) => items.extend_from_slice(self.expanded_argument(call, *at)?),
            Role::IfVariadic(body) => {
                if !self.expanded_argument(call, call.arguments.len() - 1)?.is_empty() {
                    items.extend(self.substitute(body, call)?);
                }
            }
        }
        if part.stringified {
            let length = items[start..].iter().map(|item| item.kind.spelling().len()).sum();
            self.charge_expansion(length, call.span)?;
            let kind = TokenKind::String(Symbol::new(&stringify(&items[start..])));
            items.truncate(start);
            items.push(Item { kind, ..from_body });
        }
        Ok(())
    }

    fn expanded_argument<'c>(&mut self, call: &'c mut Call, at: usize) -> Fallible<&'c [Item]> {
        let argument = &call.arguments[at];
        let names_no_macro =
            |item: &Item| item.identifier().is_none_or(|name| !self.macros.contains_key(&name));
        if call.expanded[at].is_none() && !argument.iter().all(names_no_macro) {
            call.expanded[at] = Some(self.expand_all(argument.clone(), call.span)?);
        }
        Ok(call.expanded[at].as_ref().unwrap_or(argument))
    }

    fn paste(&mut self, left: Item, right: Item, part: &Part, call: &Call) -> Fallible<Item> {
        let span = call.span.expanded_from(part.item.span);
        let (front, back) = (left.kind.spelling(), right.kind.spelling());
        self.charge_expansion(1 + (front.len() + back.len()) / 8, span)?;
        match single_token(&format!("{front}{back}")) {
            Some(kind) => Ok(Item { kind, span, after_space: left.after_space, painted: false }),
            None => refuse(span, format!("`##` cannot join `{front}` and `{back}` into one token")),
        }
    }
}

fn stringify(items: &[Item]) -> String {
    let mut text = String::from('"');
    for (index, item) in items.iter().enumerate() {
        if item.after_space && index > 0 {
            text.push(' ');
        }
        let spelling = item.kind.spelling();
        if spelling == "\\" { text.push('\\') } else { push_escaped(&mut text, spelling) }
    }
    // A last backslash would escape the closing quote; gcc drops it.
    if (text.len() - text.trim_end_matches('\\').len()) % 2 == 1 {
        text.pop();
    }
    text + "\""
}

/// Appends text so that it reads as itself inside a string literal.
pub(crate) fn push_escaped(literal: &mut String, text: &str) {
    for character in text.chars() {
        if matches!(character, '"' | '\\') {
            literal.push('\\');
        }
        literal.push(character);
    }
}
