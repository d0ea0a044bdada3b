//! Tokens as the grammar sees them: keywords told from names, comments and pragmas set aside.

use std::sync::LazyLock;

use bumpalo::Bump;
use gillie_c_preprocessor::{Annotation, Dialect, Punctuator, Standard, Symbol, Token, TokenKind};
use gillie_gil::Span;
use rustc_hash::FxHashMap;

use crate::tree::{Floating, Storage};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lexeme {
    Name(Symbol),
    /// With its spelling, of which GNU C has several.
    Keyword(Keyword, Symbol),
    Number(Symbol),
    Character(Symbol),
    String(Symbol),
    Punctuator(Punctuator),
    /// CBMC's `==>`, which is two tokens that C never has together.
    Implies,
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keyword {
    Storage(Storage),
    Basic(Basic),
    Const,
    Volatile,
    Restrict,
    Atomic,
    Inline,
    NoReturn,
    /// A specifier that changes nothing in a program with one thread.
    Inert,
    Struct,
    Union,
    Enum,
    TypeOf,
    AlignAs,
    Attribute,
    Extension,
    StaticAssert,
    Asm,
    Label,
    If,
    Else,
    Switch,
    Case,
    Default,
    While,
    Do,
    For,
    Goto,
    Break,
    Continue,
    Return,
    SizeOf,
    AlignOf,
    PreferredAlignOf,
    Generic,
    ComplexPart,
    VaArg,
    OffsetOf,
    TypesCompatible,
}

/// The words that the names of basic types are made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Basic {
    Void,
    Bool,
    Char,
    Short,
    Int,
    Long,
    Int128,
    UnsignedInt128,
    Signed,
    Unsigned,
    Floating(Floating),
    Complex,
    VaList,
    Inferred,
}

const SPELLINGS: &[(&str, Keyword)] = &[
    ("typedef", Keyword::Storage(Storage::Typedef)),
    ("extern", Keyword::Storage(Storage::Extern)),
    ("static", Keyword::Storage(Storage::Static)),
    ("auto", Keyword::Storage(Storage::Auto)),
    ("register", Keyword::Storage(Storage::Register)),
    ("void", Keyword::Basic(Basic::Void)),
    ("_Bool", Keyword::Basic(Basic::Bool)),
    ("char", Keyword::Basic(Basic::Char)),
    ("short", Keyword::Basic(Basic::Short)),
    ("int", Keyword::Basic(Basic::Int)),
    ("long", Keyword::Basic(Basic::Long)),
    ("__int128 __int128_t", Keyword::Basic(Basic::Int128)),
    ("__uint128_t", Keyword::Basic(Basic::UnsignedInt128)),
    ("signed __signed __signed__", Keyword::Basic(Basic::Signed)),
    ("unsigned", Keyword::Basic(Basic::Unsigned)),
    ("_Float16", Keyword::Basic(Basic::Floating(Floating::Half))),
    ("float _Float32", Keyword::Basic(Basic::Floating(Floating::Float))),
    ("double _Float64 _Float32x", Keyword::Basic(Basic::Floating(Floating::Double))),
    ("_Float64x __float80", Keyword::Basic(Basic::Floating(Floating::LongDouble))),
    ("_Float128 __float128", Keyword::Basic(Basic::Floating(Floating::Quad))),
    ("_Complex __complex __complex__", Keyword::Basic(Basic::Complex)),
    ("__builtin_va_list", Keyword::Basic(Basic::VaList)),
    ("__auto_type", Keyword::Basic(Basic::Inferred)),
    ("const __const __const__", Keyword::Const),
    ("volatile __volatile __volatile__", Keyword::Volatile),
    ("restrict __restrict __restrict__", Keyword::Restrict),
    ("_Atomic", Keyword::Atomic),
    ("inline __inline __inline__", Keyword::Inline),
    ("_Noreturn", Keyword::NoReturn),
    ("_Thread_local __thread", Keyword::Inert),
    ("struct", Keyword::Struct),
    ("union", Keyword::Union),
    ("enum", Keyword::Enum),
    ("typeof __typeof __typeof__", Keyword::TypeOf),
    ("_Alignas", Keyword::AlignAs),
    ("__attribute __attribute__", Keyword::Attribute),
    ("__extension__", Keyword::Extension),
    ("_Static_assert", Keyword::StaticAssert),
    ("asm __asm __asm__", Keyword::Asm),
    ("__label__", Keyword::Label),
    ("if", Keyword::If),
    ("else", Keyword::Else),
    ("switch", Keyword::Switch),
    ("case", Keyword::Case),
    ("default", Keyword::Default),
    ("while", Keyword::While),
    ("do", Keyword::Do),
    ("for", Keyword::For),
    ("goto", Keyword::Goto),
    ("break", Keyword::Break),
    ("continue", Keyword::Continue),
    ("return", Keyword::Return),
    ("sizeof", Keyword::SizeOf),
    ("_Alignof", Keyword::AlignOf),
    ("__alignof __alignof__", Keyword::PreferredAlignOf),
    ("_Generic", Keyword::Generic),
    ("__real __real__ __imag __imag__", Keyword::ComplexPart),
    ("__builtin_va_arg", Keyword::VaArg),
    ("__builtin_offsetof", Keyword::OffsetOf),
    ("__builtin_types_compatible_p", Keyword::TypesCompatible),
];

static KEYWORDS: LazyLock<FxHashMap<Symbol, Keyword>> = LazyLock::new(|| {
    let each = |&(words, keyword): &(&'static str, Keyword)| {
        words.split(' ').map(move |word| (Symbol::new(word), keyword))
    };
    SPELLINGS.iter().flat_map(each).collect()
});

/// The keywords of other dialects that are plain names in this one.
fn free_words(Dialect { standard, gnu_keywords, .. }: Dialect) -> Vec<Symbol> {
    let are_keywords = [
        ("asm", gnu_keywords),
        ("typeof", gnu_keywords || standard >= Standard::C23),
        ("inline", gnu_keywords || standard >= Standard::C99),
        ("restrict", standard >= Standard::C99),
    ];
    are_keywords.into_iter().filter(|word| !word.1).map(|word| Symbol::new(word.0)).collect()
}

/// A translation unit. What is set aside is filed under the index of the lexeme that follows it.
#[derive(Clone, Copy)]
pub struct Lexemes<'a> {
    /// The last is [`Lexeme::End`].
    pub kinds: &'a [Lexeme],
    pub spans: &'a [Span],
    pub annotations: &'a [(usize, Annotation, Span)],
    pub packs: &'a [(usize, Option<u8>)],
}

impl<'a> Lexemes<'a> {
    pub fn classify(tokens: &[Token], end: Span, dialect: Dialect, arena: &'a Bump) -> Lexemes<'a> {
        let kinds = arena.alloc_slice_fill_copy(tokens.len() + 1, Lexeme::End);
        let spans = arena.alloc_slice_fill_copy(tokens.len() + 1, end);
        let (mut annotations, mut packs) = (Vec::new(), Vec::new());
        let keywords = &*KEYWORDS;
        let free = free_words(dialect);
        let mut count = 0;
        for token in tokens {
            kinds[count] = match token.kind {
                TokenKind::Identifier(text) | TokenKind::Stray(text) => match keywords.get(&text) {
                    Some(&keyword) if !free.contains(&text) => Lexeme::Keyword(keyword, text),
                    _ => Lexeme::Name(text),
                },
                TokenKind::Number(text) => Lexeme::Number(text),
                TokenKind::Character(text) => Lexeme::Character(text),
                TokenKind::String(text) => Lexeme::String(text),
                TokenKind::Punctuator(Punctuator::Greater)
                    if kinds[..count].last()
                        == Some(&Lexeme::Punctuator(Punctuator::EqualEqual))
                        && (spans[count - 1].end == token.span.start
                            || token.span.definition().is_some()) =>
                {
                    (kinds[count - 1], spans[count - 1]) =
                        (Lexeme::Implies, spans[count - 1].to(token.span));
                    continue;
                }
                TokenKind::Punctuator(punctuator) => Lexeme::Punctuator(punctuator),
                TokenKind::Annotation(annotation) => {
                    annotations.push((count, annotation, token.span));
                    continue;
                }
                TokenKind::Pack(alignment) => {
                    packs.push((count, alignment));
                    continue;
                }
            };
            spans[count] = token.span;
            count += 1;
        }
        Lexemes {
            kinds: &kinds[..=count],
            spans: &spans[..=count],
            annotations: arena.alloc_slice_copy(&annotations),
            packs: arena.alloc_slice_copy(&packs),
        }
    }
}

impl std::fmt::Display for Lexeme {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Lexeme::Name(text) | Lexeme::Number(text) | Lexeme::Keyword(_, text) => {
                write!(out, "`{text}`")
            }
            Lexeme::Character(_) => out.write_str("a character constant"),
            Lexeme::String(_) => out.write_str("a string"),
            Lexeme::Punctuator(punctuator) => write!(out, "`{}`", punctuator.spelling()),
            Lexeme::Implies => out.write_str("`==>`"),
            Lexeme::End => out.write_str("the end of the file"),
        }
    }
}
