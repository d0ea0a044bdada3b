//! Puts arguments into a macro's body, with `#` and `##`.

use gillie_gil::Span;

use crate::definition::{Part, Role};
use crate::item::push_escaped;
use crate::item::{Fallible, Item, refuse};
use crate::lexer::{Rules, single_token};
use crate::unit::TranslationUnit;
use crate::{Punctuator, Symbol, TokenKind};

/// Tokens, and the space that an empty macro or argument may leave after the last, which `#` shows.
#[derive(Clone, Default)]
pub(crate) struct Expansion {
    pub items: Vec<Item>,
    pub ends_in_space: bool,
}

impl Expansion {
    fn extend(&mut self, items: impl IntoIterator<Item = Item>, ends_in_space: bool) {
        let start = self.items.len();
        self.items.extend(items);
        if let Some(first) = self.items.get_mut(start) {
            first.after_space |= std::mem::take(&mut self.ends_in_space);
        }
        self.ends_in_space |= ends_in_space;
    }
}

/// One use of a macro.
pub(crate) struct MacroCall {
    span: Span,
    arguments: Vec<Expansion>,
    /// Each argument is expanded at most once, and only if the body needs that.
    expanded: Vec<Option<Expansion>>,
    variadic: bool,
    lacks_variadic_part: bool,
    space_before_last: bool,
}

impl MacroCall {
    pub fn of_object(span: Span) -> MacroCall {
        MacroCall::of_function(span, Vec::new(), false, false)
    }

    pub fn of_function(
        span: Span,
        arguments: Vec<Vec<Item>>,
        variadic: bool,
        lacks_variadic_part: bool,
    ) -> MacroCall {
        let mut space_before_last = false;
        let trimmed = |mut items: Vec<Item>| {
            space_before_last =
                items.first_mut().is_some_and(|first| std::mem::take(&mut first.after_space));
            Expansion { items, ends_in_space: false }
        };
        let arguments: Vec<Expansion> = arguments.into_iter().map(trimmed).collect();
        let expanded = vec![None; arguments.len()];
        MacroCall { span, arguments, expanded, variadic, lacks_variadic_part, space_before_last }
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
            |at: usize| self.expanded[at].as_ref().unwrap_or(&self.arguments[at]).items.is_empty();
        let starts_empty = matches!(order(body).next(), Some(Part { role: Role::Parameter(at), .. }) if is_empty(*at));
        starts_empty && !part.stringified && !is_empty(self.arguments.len() - 1)
    }

    fn is_variadic_part(&self, part: &Part) -> bool {
        let last = matches!(part.role, Role::Parameter(at) if at + 1 == self.arguments.len());
        last && self.variadic && !part.stringified
    }
}

impl TranslationUnit<'_> {
    pub fn substitute(&mut self, body: &[Part], call: &mut MacroCall) -> Fallible<Expansion> {
        let mut result = Expansion { items: Vec::with_capacity(body.len()), ends_in_space: false };
        // Where the result of the current run of `##` starts.
        let mut run_start = 0;
        let mut pasting = false;
        for (index, part) in body.iter().enumerate() {
            let start = result.items.len();
            if !pasting {
                run_start = start;
                result.ends_in_space |= part.item.after_space && index > 0;
            }
            self.append(part, pasting || part.pastes_next, call, &mut result)?;
            let items = &mut result.items;
            self.charge_expansion(1 + items.len() - start, call.span)?;
            let has_left = pasting && start > run_start && !call.has_empty_edge(part, <[_]>::iter);
            if has_left && items[start - 1].is(Punctuator::Comma) && call.is_variadic_part(part) {
                // GNU's `, ## __VA_ARGS__` pastes nothing, and drops a comma that would trail.
                if call.lacks_variadic_part {
                    items.pop();
                } else if let Some(first) = items.get_mut(start) {
                    first.after_space = call.space_before_last;
                }
            } else if has_left && start < items.len() {
                let right = items.remove(start);
                items[start - 1] = self.paste(items[start - 1], right, part, call)?;
            }
            pasting = part.pastes_next && !call.has_empty_edge(part, |body| body.iter().rev());
        }
        Ok(result)
    }

    fn append(
        &mut self,
        part: &Part,
        pasted: bool,
        call: &mut MacroCall,
        result: &mut Expansion,
    ) -> Fallible<()> {
        let span = call.span.expanded_from(part.item.span);
        let from_body = Item { span, after_space: false, ..part.item };
        let mut operand = Expansion::default();
        let target = if part.stringified { &mut operand } else { &mut *result };
        match &part.role {
            Role::Token => target.extend([from_body], false),
            Role::Parameter(at) if pasted || part.stringified => {
                let spelled = |item: &Item| !item.kind.spelling().is_empty();
                target.extend(call.arguments[*at].items.iter().copied().filter(spelled), false);
            }
            Role::Parameter(at) => {
                let argument = self.expanded_argument(call, *at)?;
                target.extend(argument.items.iter().copied(), argument.ends_in_space);
            }
            Role::IfVariadic(body) => {
                if !self.expanded_argument(call, call.arguments.len() - 1)?.items.is_empty() {
                    let inner = self.substitute(body, call)?;
                    target.extend(inner.items, inner.ends_in_space);
                }
            }
        }
        if part.stringified {
            let length = operand.items.iter().map(|item| item.kind.spelling().len()).sum();
            self.charge_expansion(length, call.span)?;
            let kind = TokenKind::String(Symbol::new(&stringify(&operand.items)));
            result.extend([Item { kind, ..from_body }], false);
        }
        Ok(())
    }

    fn expanded_argument<'c>(
        &mut self,
        call: &'c mut MacroCall,
        at: usize,
    ) -> Fallible<&'c Expansion> {
        let argument = &call.arguments[at];
        argument.items.iter().for_each(|item| self.watch_text(item.kind.spelling()));
        let names_no_macro =
            |item: &Item| item.identifier().is_none_or(|name| !self.macros.contains_key(&name));
        if call.expanded[at].is_none() && !argument.items.iter().all(names_no_macro) {
            call.expanded[at] = Some(self.expand_all(argument.items.clone(), call.span)?);
        }
        Ok(call.expanded[at].as_ref().unwrap_or(argument))
    }

    fn paste(&mut self, left: Item, right: Item, part: &Part, call: &MacroCall) -> Fallible<Item> {
        let span = call.span.expanded_from(part.item.span);
        let (front, back) = (left.kind.spelling(), right.kind.spelling());
        self.charge_expansion(1 + (front.len() + back.len()) / 8, span)?;
        match single_token(&format!("{front}{back}"), Rules::of(self.settings.dialect)) {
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
