//! The pragmas that change what a program means. The others are ignored.

use gillie_gil::Span;

use crate::item::{Fallible, Item, refuse};
use crate::lexer::{Rules, lex};
use crate::unit::Pragmas;
use crate::unit::TranslationUnit;
use crate::{Symbol, TokenKind, literal};

/// `#pragma weak name`, or `#pragma weak name = target`.
#[derive(Clone, Copy)]
pub struct Weak {
    pub name: Symbol,
    pub target: Option<Symbol>,
    pub span: Span,
}

impl TranslationUnit<'_> {
    /// Carries out a pragma, and gives the token, if any, that tells the parser of it.
    pub fn pragma(&mut self, items: &[Item]) -> Fallible<Option<TokenKind>> {
        let [first, rest @ ..] = items else { return Ok(None) };
        self.watch_text(&format!("#pragma {}", first.kind));
        let named = || Some(Symbol::new(rest.get(1)?.kind.spelling().trim_matches('"')));
        match first.kind.spelling() {
            "once" => {
                self.pragmas.included_once.insert(self.store.identity(&self.frame.file).clone());
            }
            "push_macro" if let Some(name) = named() => {
                let pushed = self.pragmas.pushed_macros.entry(name).or_default();
                pushed.push(self.macros.get(&name).cloned());
            }
            "pop_macro" if let Some(name) = named() => {
                match self.pragmas.pushed_macros.get_mut(&name).and_then(Vec::pop) {
                    Some(Some(earlier)) => drop(self.macros.insert(name, earlier)),
                    Some(None) => drop(self.macros.remove(&name)),
                    None => {}
                }
            }
            "pack" => {
                self.pragmas.set_pack(rest);
                return Ok(Some(TokenKind::Pack(self.pragmas.pack)));
            }
            "weak" if let Some(name) = rest.first().and_then(Item::identifier) => {
                let target = rest
                    .get(2)
                    .filter(|_| rest[1].kind.spelling() == "=")
                    .and_then(Item::identifier);
                self.pragmas.weak.push(Weak { name, target, span: rest[0].span });
            }
            "scalar_storage_order" => {
                return refuse(first.span, "`#pragma scalar_storage_order` is not supported");
            }
            _ => {}
        }
        Ok(None)
    }

    /// `_Pragma("…")`.
    pub fn pragma_operator(&mut self, operand: &[Item], span: Span) -> Fallible<Option<TokenKind>> {
        let [Item { kind: TokenKind::String(literal), .. }] = operand else {
            return refuse(span, "`_Pragma` takes one string literal");
        };
        let text = literal.as_str().split_once('"').and_then(|(_, rest)| rest.strip_suffix('"'));
        let text = text.unwrap_or_default().replace("\\\"", "\"").replace("\\\\", "\\");
        let lexemes = lex(&text, Rules::default());
        let items = lexemes.iter().map(|lexeme| Item { span, ..Item::new(lexeme, span.file) });
        self.pragma(&items.collect::<Vec<_>>())
    }
}

impl Pragmas {
    /// As in gcc, macros are not expanded here and a malformed pragma changes nothing.
    fn set_pack(&mut self, items: &[Item]) {
        let mut words = items.iter().filter_map(Item::identifier);
        let (action, label) = (words.next().map(Symbol::as_str), words.next());
        let number = items.iter().find(|item| matches!(item.kind, TokenKind::Number(_)));
        let alignment = match number.map(|item| literal::integer(item.kind.spelling())) {
            None => None,
            Some(Ok(integer)) if matches!(integer.value, 0 | 1 | 2 | 4 | 8 | 16) => {
                Some(Some(integer.value as u8).filter(|&bytes| bytes > 0))
            }
            Some(_) => return,
        };
        match action {
            None if !items.is_empty() => self.pack = alignment.flatten(),
            Some("push") => {
                self.pushed_packs.push((label, self.pack));
                self.pack = alignment.unwrap_or(self.pack);
            }
            Some("pop") if alignment.is_none() => {
                if label.is_some()
                    && let Some(at) = self.pushed_packs.iter().rposition(|pushed| pushed.0 == label)
                {
                    self.pushed_packs.truncate(at + 1);
                }
                self.pack = self.pushed_packs.pop().map_or(self.pack, |(_, earlier)| earlier);
            }
            _ => {}
        }
    }
}
