//! Checks a syntax tree, and gives the typed tree.

mod atomic;
mod builtin;
mod call;
mod conversion;
mod cprover;
mod declaration;
mod declarator;
mod expression;
mod fold;
mod function;
mod initialiser;
mod input;
mod jump;
mod literal;
mod long_jump;
mod numeric;
mod operator;
mod place;
mod primitive;
mod promises;
mod record;
mod sequencing;
mod statement;
mod statics;
mod stores;
mod temporaries;

use std::cell::Cell;

use bumpalo::Bump;
use gillie_c_preprocessor::Annotation;
use gillie_c_preprocessor::{Dialect, Symbol, Token, TokenKind, Weak};
use gillie_c_syntax::tree::{self as syntax, Item};
use gillie_gil::{self as gil, Diagnostic, Name, Sources, Span};
use rustc_hash::FxHashMap;

use crate::annotations::Source;
use crate::doubts::Constructs;
use crate::roles::Pairing;
use crate::scope::{Binding, Scope, Table};
use crate::shape::Shape;
use crate::typed::{Content, Expr, ExprKind, Global, Node};
use crate::types::{Integer, Record, Target, Type};

const MOST_ERRORS: usize = 20;

/// `None` stands for an error that only follows from one already reported.
type Checked<T> = Result<T, Option<Box<Diagnostic>>>;

fn refuse<T>(diagnostic: Diagnostic) -> Checked<T> {
    Err(Some(Box::new(diagnostic)))
}

fn error<T>(span: Span, message: impl Into<String>) -> Checked<T> {
    refuse(Diagnostic::new(span, message))
}

/// What the checker needs to know of the world outside the file.
pub(crate) struct Setting<'s> {
    pub sources: &'s Sources,
    pub dialect: Dialect,
    /// Whether a flag that is not followed has already made the file's results inconclusive.
    pub is_astray: bool,
    /// The shape of a function of the bundled library.
    pub library: &'s dyn Fn(&str) -> Option<Shape>,
    /// Functions of harnesses that the program defines for itself.
    pub defined: &'s [Name],
    /// Whether the file is the user's, and is for a scan.
    pub is_scan: bool,
    /// Whether memory that was never set is an input.
    pub unset_is_input: bool,
}

/// A checked translation unit.
#[derive(Default)]
pub(crate) struct File<'a> {
    pub globals: Vec<&'a Global<'a>>,
    /// The functions that it defines, in order.
    pub functions: Vec<&'a Global<'a>>,
    pub names: Table<'a, Binding<'a>>,
    pub tags: Table<'a, Type<'a>>,
    /// The globals that can be declared more than once.
    pub linked: FxHashMap<Symbol, &'a Global<'a>>,
    pub annotations: Vec<Source>,
    pub constructs: Constructs,
    /// The values of each enum, by its number.
    pub enums: Vec<Vec<i128>>,
    /// Functions of harnesses that were compiled in place, as the program did not seem to define them.
    pub inlined: rustc_hash::FxHashSet<Symbol>,
    pub pairings: Vec<Pairing>,
    /// For a scan, the errors of the functions that were left with no body because of them.
    pub set_aside: Vec<Diagnostic>,
}

struct Checker<'s, 'a> {
    arena: &'a Bump,
    setting: &'s Setting<'s>,
    file: File<'a>,
    body: function::Body<'a>,
    strings: FxHashMap<(&'a [u32], u8), &'a Global<'a>>,
    /// The field of a record that has a name, or that is anonymous and holds it.
    fields: FxHashMap<(*const Record<'a>, Symbol), usize>,
    va_list: Option<Type<'a>>,
    mode: Mode,
    /// Assignments of the lengths of the variable arrays in the type being read.
    lengths: Vec<Node<'a>>,
    accesses: sequencing::Accesses<'a>,
    uses: statics::Uses<'a>,
    /// The functions that are declared for other layouts than the library's.
    widened: rustc_hash::FxHashSet<Symbol>,
    errors: Vec<Diagnostic>,
}

/// What will become of the expression being checked.
#[derive(Clone, Copy, Default)]
struct Mode {
    /// It is never evaluated, as under `sizeof`.
    unevaluated: bool,
    /// It should be a constant, so overflow wraps and `const` objects are read, as in gcc.
    constant: bool,
    /// It initialises a static object.
    is_static: bool,
}

pub(crate) fn check<'a>(
    items: &[Item<'a>],
    weak: &[Weak],
    setting: &Setting,
    arena: &'a Bump,
) -> Result<File<'a>, Vec<Diagnostic>> {
    let mut checker = Checker::new(setting, arena);
    for item in items {
        let outcome = match *item {
            Item::Declaration(declaration) => checker.declaration(declaration),
            Item::Function(function) if setting.is_scan => checker.function_or_none(function),
            Item::Function(function) => checker.function(function),
            Item::StaticAssert(assertion) => checker.static_assert(assertion),
            Item::Annotation(comment, span) => {
                checker.uses.annotated(comment.text.as_str());
                let text = comment.text.as_str().into();
                checker.file.annotations.push(Source {
                    text,
                    span,
                    comment: Some(comment),
                    is_statement: false,
                });
                Ok(())
            }
        };
        checker.report(outcome);
    }
    weak.iter().for_each(|pragma| checker.make_weak(pragma));
    checker.finish_globals();
    checker.find_unchanging_statics();
    match checker.errors.is_empty() {
        true => Ok(checker.file),
        false => Err([checker.file.set_aside, checker.errors].concat()),
    }
}

impl Scope<'_, '_> {
    /// The value of a macro that is an integer constant, as it is defined at a comment.
    pub fn macro_value(&self, name: &str, at: Option<Annotation>) -> Option<i128> {
        constant_value(&self.macros.expand(name, at)?, self)
    }
}

/// The value of tokens that are an integer constant expression in a scope.
fn constant_value(tokens: &[TokenKind], scope: &Scope) -> Option<i128> {
    let setting = Setting {
        sources: &Sources::default(),
        dialect: scope.macros.dialect,
        is_astray: false,
        library: &|_| None,
        defined: &[],
        is_scan: false,
        unset_is_input: false,
    };
    let (mut checker, mut type_names) = (Checker::new(&setting, scope.arena), Vec::new());
    for token in tokens {
        let &TokenKind::Identifier(name) = token else { continue };
        let binding = scope.binding(name.as_str());
        type_names.extend(matches!(binding, Some(Binding::Typedef(_))).then_some(name));
        binding.inspect(|&binding| checker.file.names.insert(name, binding, Span::NONE));
        scope.tag(name.as_str()).inspect(|&ty| checker.file.tags.insert(name, ty, Span::NONE));
    }
    let tokens: Vec<_> = tokens.iter().map(|&kind| Token { kind, span: Span::NONE }).collect();
    let expr = gillie_c_syntax::parse_expression(&tokens, &type_names, scope.arena)?;
    Some(checker.unevaluated(|checker| checker.integer_constant(expr, "a macro")).ok()?.0)
}

impl<'s, 'a> Checker<'s, 'a> {
    fn new(setting: &'s Setting<'s>, arena: &'a Bump) -> Self {
        let (file, body, strings, fields, va_list, mode, lengths, errors) = Default::default();
        Checker {
            arena,
            setting,
            file,
            body,
            strings,
            fields,
            va_list,
            mode,
            lengths,
            accesses: Default::default(),
            uses: Default::default(),
            widened: Default::default(),
            errors,
        }
    }

    fn report(&mut self, outcome: Checked<()>) {
        if let Err(Some(diagnostic)) = outcome
            && self.errors.len() < MOST_ERRORS
        {
            self.errors.push(*diagnostic);
        }
    }

    fn node(&self, kind: ExprKind<'a>, ty: Type<'a>, span: Span) -> Node<'a> {
        self.file.constructs.add_those_of(&kind, ty);
        self.arena.alloc(Expr { kind, ty: ty.on(self.target()), span })
    }

    fn constant(&self, value: i128, ty: Type<'a>, span: Span) -> Node<'a> {
        self.node(ExprKind::Constant(value), ty, span)
    }

    /// Stands for something that is not modelled. The message is a sentence.
    fn unsupported(&self, message: &str, ty: Type<'a>, span: Span) -> Node<'a> {
        self.node(ExprKind::Fail(gil::Kind::Unsupported, self.arena.alloc_str(message)), ty, span)
    }

    fn target(&self) -> Target {
        self.setting.dialect.target
    }

    fn size_type(&self) -> Type<'a> {
        Type::size_type(self.target())
    }

    fn difference_type(&self) -> Type<'a> {
        Type::difference_type(self.target())
    }

    fn void_pointer(&self) -> Type<'a> {
        Type::VOID.pointer(self.arena, self.target())
    }

    fn in_mode<T>(
        &mut self,
        change: impl FnOnce(&mut Mode),
        check: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = self.mode;
        change(&mut self.mode);
        let result = check(self);
        self.mode = outer;
        result
    }

    fn unevaluated<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        self.in_mode(|mode| mode.unevaluated = true, check)
    }

    fn scoped<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        self.file.names.open();
        self.file.tags.open();
        let result = crate::deeper(|| check(self));
        self.file.names.close();
        self.file.tags.close();
        result
    }

    fn new_global(
        &mut self,
        symbol: Option<Symbol>,
        title: &'a str,
        ty: Type<'a>,
        span: Span,
    ) -> &'a Global<'a> {
        let global = self.arena.alloc(Global {
            index: self.file.globals.len(),
            symbol,
            title,
            is_external: Cell::new(false),
            ty: Cell::new(ty),
            align: Cell::new(1),
            content: Cell::new(Content::Declared),
            is_weak: Cell::new(false),
            is_only_inline: Cell::new(true),
            is_implicit: Cell::new(false),
            is_literal: Cell::new(false),
            is_exposed: Cell::new(false),
            is_unchanging: Cell::new(false),
            promises: Cell::default(),
            constructor: Cell::new(None),
            destructor: Cell::new(None),
            span: Cell::new(span),
        });
        self.file.globals.push(global);
        global
    }

    /// The value of an expression that must be an integer constant.
    fn integer_constant(
        &mut self,
        expr: &syntax::Expr<'a>,
        what: &str,
    ) -> Checked<(i128, Integer)> {
        let value = self.in_mode(|mode| mode.constant = true, |this| this.value(expr))?;
        match (value.constant(), value.ty.kind) {
            (Some(constant), crate::types::Kind::Integer(integer)) => Ok((constant, integer)),
            _ => error(expr.span, format!("{what} must be an integer constant")),
        }
    }

    fn static_assert(&mut self, assertion: &syntax::StaticAssert<'a>) -> Checked<()> {
        if self.integer_constant(assertion.condition, "a static assertion")?.0 != 0
            || self.setting.is_astray
        {
            return Ok(());
        }
        let reason = match assertion.message {
            [] => String::new(),
            pieces => format!(": {}", self.text(pieces)?),
        };
        error(assertion.condition.span, format!("this static assertion is false{reason}"))
    }
}
