//! The macros and operators that the preprocessor computes.

use std::path::Path;
use std::sync::Arc;

use crate::Punctuator::{CloseParen, OpenParen};
use crate::definition::{Builtin, Macro, MacroTable};
use crate::item::push_escaped;
use crate::item::{Fallible, Item, refuse, spell};
use crate::unit::TranslationUnit;
use crate::{Symbol, TokenKind};

const BUILTINS: [(&str, Builtin); 13] = [
    ("__LINE__", Builtin::Line),
    ("__FILE__", Builtin::File),
    ("__FILE_NAME__", Builtin::FileName),
    ("__BASE_FILE__", Builtin::BaseFile),
    ("__INCLUDE_LEVEL__", Builtin::IncludeLevel),
    ("__COUNTER__", Builtin::Counter),
    ("_Pragma", Builtin::Pragma),
    ("__has_include", Builtin::HasInclude),
    ("__has_include_next", Builtin::HasIncludeNext),
    ("__has_attribute", Builtin::HasAttribute),
    ("__has_c_attribute", Builtin::HasStandardAttribute),
    ("__has_cpp_attribute", Builtin::HasStandardAttribute),
    ("__has_builtin", Builtin::HasFunction),
];

/// Those that take effect, and those that change nothing in what a program does.
const ATTRIBUTES: &str = "access aligned alloc_align alloc_size always_inline artificial cold const \
    deprecated error fallthrough format format_arg hot leaf malloc may_alias noinline nonnull \
    nonstring noreturn nothrow packed pure returns_nonnull sentinel unused used visibility \
    warn_unused_result warning";

const BUILTIN_FUNCTIONS: &str = "add_overflow alloca bswap16 bswap32 bswap64 choose_expr clz clzl \
    clzll constant_p ctz ctzl ctzll expect ffs ffsl ffsll memcmp memcpy memmove memset \
    mul_overflow offsetof parity parityl parityll popcount popcountl popcountll strlen \
    sub_overflow trap types_compatible_p unreachable";

pub(crate) fn builtin_macros() -> MacroTable {
    let entry = |&(name, builtin)| (Symbol::new(name), Arc::new(Macro::Builtin(builtin)));
    BUILTINS.iter().map(entry).collect()
}

fn number(value: impl ToString) -> TokenKind {
    TokenKind::Number(Symbol::new(&value.to_string()))
}

fn string(text: &str) -> TokenKind {
    let mut literal = String::from('"');
    push_escaped(&mut literal, text);
    TokenKind::String(Symbol::new(&(literal + "\"")))
}

impl TranslationUnit<'_> {
    fn file_name(&self, spelling: &str) -> TokenKind {
        let mut maps = self.settings.prefix_maps.iter().rev();
        let mapped = maps.find_map(|(old, new)| Some(new.clone() + spelling.strip_prefix(old)?));
        string(mapped.as_deref().unwrap_or(spelling))
    }

    /// The token, if any, that a use of a builtin stands for.
    pub fn builtin(&mut self, builtin: Builtin, item: Item) -> Fallible<Option<TokenKind>> {
        let source = &self.frame.file.source;
        Ok(Some(match builtin {
            Builtin::Line => number(source.line(item.span.start) as i64 + self.frame.line_shift),
            Builtin::File => match self.frame.presumed_name {
                Some(name) => TokenKind::String(name),
                None => self.file_name(&self.frame.spelling),
            },
            Builtin::FileName => string(
                &Path::new(&self.frame.spelling).file_name().unwrap_or_default().to_string_lossy(),
            ),
            Builtin::BaseFile => {
                self.file_name(&self.includers.first().unwrap_or(&self.frame).spelling)
            }
            Builtin::IncludeLevel => number(self.includers.len()),
            Builtin::Counter => {
                self.counter += 1;
                number(self.counter - 1)
            }
            // Inside an argument it waits for the rescan, so that it acts once for each copy.
            Builtin::Pragma if self.nesting > 0 => item.kind,
            Builtin::Pragma => {
                let operand = self.expanded_operand(item)?;
                return self.pragma_operator(&operand, item.span);
            }
            Builtin::HasInclude | Builtin::HasIncludeNext => {
                let (operand, span) = self.parenthesised(item.kind.spelling(), item.span)?;
                let header = self.header_name(operand, span)?;
                number(u8::from(self.find(&header, builtin == Builtin::HasIncludeNext).is_some()))
            }
            Builtin::HasAttribute | Builtin::HasStandardAttribute | Builtin::HasFunction => {
                let name = spell(&self.expanded_operand(item)?);
                let (known, name) = match builtin {
                    Builtin::HasAttribute => (ATTRIBUTES, Some(name.trim_matches('_'))),
                    Builtin::HasFunction => (BUILTIN_FUNCTIONS, name.strip_prefix("__builtin_")),
                    _ => ("", None),
                };
                number(u8::from(known.split(' ').any(|word| Some(word) == name)))
            }
        }))
    }

    fn expanded_operand(&mut self, operator: Item) -> Fallible<Vec<Item>> {
        let (operand, span) = self.parenthesised(operator.kind.spelling(), operator.span)?;
        Ok(self.expand_all(operand, span)?.items)
    }

    /// Reads the operand of `defined`, and gives 1 or 0.
    pub fn defined(&mut self, operator: Item) -> Fallible<Item> {
        let mut operand = self.next_unexpanded()?;
        if operand.is_some_and(|item| item.is(OpenParen)) {
            operand = self.next_unexpanded()?;
            let close = self.next_unexpanded()?;
            operand = operand.filter(|_| close.is_some_and(|item| item.is(CloseParen)));
        }
        match operand.and_then(|item| item.identifier()) {
            Some(name) => Ok(Item { kind: number(u8::from(self.is_defined(name))), ..operator }),
            None => refuse(operator.span, "`defined` takes one name, as in `defined(NAME)`"),
        }
    }
}
