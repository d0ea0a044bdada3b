//! Lines that start with `#`.

use std::sync::Arc;

use gillie_gil::{Diagnostic, Span};

use crate::item::{Fallible, Item, refuse, spell};
use crate::unit::OpenConditional;
use crate::unit::TranslationUnit;
use crate::{Standard, Symbol, TokenKind, condition, definition};

const DIRECTIVES: [&str; 12] = [
    "define", "undef", "include", "if", "ifdef", "ifndef", "elif", "else", "endif", "error",
    "line", "pragma",
];

impl TranslationUnit<'_> {
    /// Carries out the directive that comes next. A pragma may leave a token.
    pub fn directive(&mut self) -> Fallible<Option<Item>> {
        let line = self.take_line();
        let [hash, name, rest @ ..] = &line[..] else { return Ok(None) };
        let span = hash.span.to(name.span);
        match name.kind.spelling() {
            "define" => {
                let name = macro_name(rest, span)?;
                self.macros.insert(name, Arc::new(definition::define(&rest[0], &rest[1..])?));
            }
            "undef" => drop(self.macros.remove(&macro_name(rest, span)?)),
            "include" => self.include(rest, span, false)?,
            "include_next" => self.include(rest, span, true)?,
            "if" | "ifdef" | "ifndef" | "elif" | "else" | "endif" => self.conditional(line)?,
            "elifdef" | "elifndef" if self.has_elifdef() => self.conditional(line)?,
            // The file's own compiler may not get here, and the results will say so.
            "error" if self.watch.is_astray() => {}
            "error" => {
                let whole = span.to(rest.last().unwrap_or(name).span);
                return refuse(whole, format!("#error {}", spell(rest)).trim_end());
            }
            "pragma" => return Ok(self.pragma(rest)?.map(|kind| Item { kind, span, ..*hash })),
            "line" => self.set_line(rest, span)?,
            _ if matches!(name.kind, TokenKind::Number(_)) => self.set_line(&line[1..], span)?,
            "warning" | "ident" | "sccs" => {}
            other => {
                let unknown = Diagnostic::new(span, format!("`#{other}` is not a directive"));
                return Err(unknown.suggesting(other, DIRECTIVES).into());
            }
        }
        Ok(None)
    }

    fn take_line(&mut self) -> Vec<Item> {
        let frame = &mut self.frame;
        let rest = &frame.file.lexemes[frame.position..];
        let line = rest.chunk_by(|_, next| !next.starts_line).next().unwrap_or_default();
        frame.position += line.len();
        let mut line: Vec<Item> =
            line.iter().map(|lexeme| Item::new(lexeme, frame.file.id)).collect();
        while let Some(annotation) = line.pop_if(|last| last.is_annotation()) {
            self.await_annotation(annotation);
        }
        line
    }

    /// Follows a conditional directive, and those after it, to the next text that is not skipped.
    fn conditional(&mut self, mut line: Vec<Item>) -> Fallible<()> {
        while let [hash, name, rest @ ..] = &line[..] {
            let (span, keyword) = (hash.span.to(name.span), name.kind.spelling());
            let mut open = match keyword {
                "if" | "ifdef" | "ifndef" => {
                    OpenConditional { span, chosen: false, has_else: false }
                }
                _ => match self.frame.conditionals.pop() {
                    Some(open) => open,
                    None => return refuse(span, format!("this `#{keyword}` has no `#if`")),
                },
            };
            if keyword == "endif" {
                break;
            }
            if open.has_else {
                return refuse(span, format!("`#{keyword}` cannot follow `#else`"));
            }
            let enters = !open.chosen && self.holds(keyword, rest, span)?;
            open.has_else = keyword == "else";
            open.chosen |= enters;
            self.frame.conditionals.push(open);
            if enters {
                break;
            }
            self.skip_group();
            line = self.take_line();
        }
        Ok(())
    }

    fn holds(&mut self, keyword: &str, condition: &[Item], span: Span) -> Fallible<bool> {
        Ok(match keyword {
            "ifdef" | "elifdef" => self.is_defined(macro_name(condition, span)?),
            "ifndef" | "elifndef" => !self.is_defined(macro_name(condition, span)?),
            "else" => true,
            _ => {
                self.in_condition = true;
                let expanded = self.expand_all(condition.to_vec(), span);
                self.in_condition = false;
                condition::holds(&expanded?.items, span, self.settings.dialect)?
            }
        })
    }

    pub fn is_defined(&mut self, name: Symbol) -> bool {
        self.watch.look_at(name.as_str());
        self.macros.contains_key(&name)
    }

    fn has_elifdef(&self) -> bool {
        let dialect = self.settings.dialect;
        !dialect.strict || dialect.standard >= Standard::C2x
    }

    /// Moves to the directive that ends the current group, or to the end of the file.
    fn skip_group(&mut self) {
        let has_elifdef = self.has_elifdef();
        let frame = &mut self.frame;
        let mut depth = 0;
        let ends_group = frame.file.lexemes[frame.position..].windows(2).position(|pair| {
            if !pair[0].starts_directive() || pair[1].starts_line {
                return false;
            }
            match pair[1].kind.spelling() {
                "if" | "ifdef" | "ifndef" => depth += 1,
                "endif" if depth > 0 => depth -= 1,
                "endif" | "else" | "elif" => return depth == 0,
                "elifdef" | "elifndef" if has_elifdef => return depth == 0,
                _ => {}
            }
            false
        });
        frame.position = ends_group.map_or(frame.file.lexemes.len(), |at| frame.position + at);
    }

    /// `#line` changes `__LINE__` and `__FILE__`. Spans go on pointing at the real text.
    fn set_line(&mut self, items: &[Item], span: Span) -> Fallible<()> {
        let end = items.last().map_or(span.end, |last| last.span.end);
        let items = self.expand_all(items.to_vec(), span)?.items;
        let Some(line) = items.first().and_then(|first| first.kind.spelling().parse::<u32>().ok())
        else {
            return refuse(span, "`#line` needs a line number");
        };
        self.frame.line_shift = i64::from(line) - 1 - self.frame.file.source.line(end) as i64;
        if let Some(Item { kind: TokenKind::String(name), .. }) = items.get(1) {
            self.frame.presumed_name = Some(*name);
        }
        Ok(())
    }
}

fn macro_name(items: &[Item], directive: Span) -> Fallible<Symbol> {
    match items.first().map(|first| (first.identifier(), first.span)) {
        Some((Some(name), _)) if name.as_str() != "defined" => Ok(name),
        Some((_, span)) => refuse(span, "this cannot be the name of a macro"),
        None => refuse(directive, "this directive needs the name of a macro"),
    }
}
