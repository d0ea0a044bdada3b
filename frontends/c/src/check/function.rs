//! Function definitions, and their locals.

use std::cell::Cell;

use gillie_c_preprocessor::Symbol;
use gillie_c_syntax::tree::{self as syntax, Attribute, Derivation, Storage, Word};
use gillie_gil::Span;
use rustc_hash::FxHashMap;

use super::declaration::defined_twice;
use super::jump::Jumps;
use super::{Checked, Checker, error};
use crate::scope::Binding;
use crate::typed::*;
use crate::types::Type;

/// What is known of the function being checked.
#[derive(Default)]
pub(super) struct Body<'a> {
    /// `None` at file level.
    pub function: Option<(Symbol, &'a crate::types::Function<'a>)>,
    /// The innermost block, and what it holds so far.
    pub region: Option<&'a Region<'a>>,
    pub statements: Vec<Statement<'a>>,
    pub locals: Vec<&'a Local<'a>>,
    pub jumps: Jumps<'a>,
    pub uses_alloca: bool,
    /// How many calls of `setjmp` it has.
    pub landings: u32,
    /// Those that end with the full expression being checked, if one is.
    pub temporaries: Option<Vec<&'a Local<'a>>>,
    /// The largest of the blocks that have closed inside the innermost.
    pub frame: Frame<'a>,
    /// How many locals have had each name, or none.
    namesakes: FxHashMap<Option<Symbol>, usize>,
}

impl<'a> Checker<'_, 'a> {
    pub(super) fn new_local(
        &mut self,
        symbol: Option<Symbol>,
        ty: Type<'a>,
        is_parameter: bool,
        span: Span,
    ) -> &'a Local<'a> {
        self.titled_local(
            symbol,
            symbol.map_or("a temporary", Symbol::as_str),
            ty,
            is_parameter,
            span,
        )
    }

    pub(super) fn titled_local(
        &mut self,
        symbol: Option<Symbol>,
        title: &'a str,
        ty: Type<'a>,
        is_parameter: bool,
        span: Span,
    ) -> &'a Local<'a> {
        let name = if self.mode.unevaluated {
            symbol.map_or("%unused", Symbol::as_str)
        } else {
            let count = self.body.namesakes.entry(symbol).or_default();
            *count += 1;
            match (symbol, *count) {
                (Some(symbol), 1) => symbol.as_str(),
                (Some(symbol), count) => self.arena.alloc_str(&format!("{symbol}'{count}")),
                (None, count) => self.arena.alloc_str(&format!("%t{count}")),
            }
        };
        let (is_used, is_address_taken, is_elided) = Default::default();
        let (ty, align) = (Cell::new(ty), Cell::new(1));
        self.arena.alloc(Local {
            name,
            title,
            ty,
            align,
            is_parameter,
            is_used,
            is_address_taken,
            is_elided,
            span,
        })
    }

    /// Starts the life of a local, just before the statement being checked.
    pub(super) fn begin_local(&mut self, local: &'a Local<'a>, size: Option<Node<'a>>) {
        self.body.locals.push(local);
        self.emit(StatementKind::Declare { local, size }, local.span);
    }

    /// An unnamed object in memory, which lasts to the end of the block.
    pub(super) fn temporary(&mut self, title: &'a str, ty: Type<'a>, span: Span) -> &'a Local<'a> {
        let local = self.titled_local(None, title, ty, false, span);
        local.is_address_taken.set(true);
        if !self.mode.unevaluated {
            self.begin_local(local, None);
        }
        local
    }

    pub(super) fn function(&mut self, definition: &syntax::Function<'a>) -> Checked<()> {
        let syntax::Function { specifiers, declarator, .. } = definition;
        let (Some(name), Some((last, derivations))) =
            (declarator.name, declarator.derivations.split_last())
        else {
            return Ok(());
        };
        let base = self.base_type(specifiers)?;
        let result =
            self.derive(base, specifiers, &syntax::Declarator { derivations, ..*declarator })?;
        let ty = self.derive_once(result, last, declarator.span)?;
        let global = self.declare_linked(name, ty, specifiers, declarator)?;
        if !result.is_void() && !result.is_complete() {
            return error(
                name.span,
                format!("`{}` cannot return `{result}`, which has no size", name.text),
            );
        }
        if self.setting.dialect.gnu89_inline {
            self.define_as_gnu89(global, specifiers);
        }
        if !matches!(global.content.get(), Content::Declared) {
            return defined_twice(name, global.span.get());
        }
        global.span.set(name.span);
        self.body = Body {
            function: global.ty.get().function().map(|it| (name.text, it)),
            ..Body::default()
        };
        let (body, parameters) = self.block(definition.end, |this| {
            let parameters: Vec<_> = match *last {
                Derivation::Prototype { parameters, .. } => {
                    this.parameters(parameters)?.into_iter().map(|it| it.1).collect()
                }
                Derivation::OldStyle(names) => {
                    this.old_style_parameters(names, definition.old_style)?
                }
                _ => Vec::new(),
            };
            if let Some(local) = parameters.iter().find(|local| !local.ty.get().is_complete()) {
                return error(
                    local.span,
                    format!("this parameter has the type `{}`, which has no size", local.ty.get()),
                );
            }
            this.evaluate_lengths();
            this.borrow_lists(&parameters)?;
            this.statements(definition.body);
            Ok(parameters)
        });
        let indirect_labels = self.finish_labels();
        let Body { uses_alloca, landings, frame, .. } = std::mem::take(&mut self.body);
        let parameters = self.arena.alloc_slice_copy(&parameters?);
        // Such a definition is only a hint: the function itself is defined elsewhere.
        let is_hint = specifiers.storage == Some(Storage::Extern)
            && specifiers.attributes.iter().any(|it| matches!(it, Attribute::GnuInline));
        if !is_hint {
            let function = Function {
                parameters,
                body,
                indirect_labels,
                uses_alloca,
                calls_setjmp: landings > 0,
                is_inline: specifiers.inline,
                frame,
            };
            global.content.set(Content::Function(self.arena.alloc(function)));
            self.file.functions.push(global);
        }
        Ok(())
    }

    /// As [`Checker::function`], but errors in the body cost only that body.
    pub(super) fn function_or_none(&mut self, definition: &syntax::Function<'a>) -> Checked<()> {
        let (was_sound, count) = (self.errors.is_empty(), self.file.functions.len());
        self.function(definition)?;
        if was_sound && !self.errors.is_empty() && self.file.functions.len() > count {
            self.file.functions.pop().inspect(|broken| broken.content.set(Content::Declared));
            let room = super::MOST_ERRORS.saturating_sub(self.file.set_aside.len()).max(1);
            self.file.set_aside.extend(self.errors.drain(..).take(room));
            self.uses.has_unread_code = true;
        }
        Ok(())
    }

    /// There `extern inline` gives way to any other definition, also one later in the same file.
    fn define_as_gnu89(&mut self, global: &'a Global<'a>, specifiers: &syntax::Specifiers) {
        if matches!(global.content.get(), Content::Function(earlier) if earlier.is_inline)
            && global.is_only_inline.get()
        {
            global.content.set(Content::Declared);
            self.file.functions.retain(|function| function.index != global.index);
        }
        if !specifiers.inline {
            global.is_only_inline.set(false);
        }
    }

    /// An argument arrives promoted, unless there is a prototype, and is converted on entry.
    fn old_style_parameters(
        &mut self,
        names: &[Word],
        declarations: &[syntax::Declaration<'a>],
    ) -> Checked<Vec<&'a Local<'a>>> {
        let mut types: FxHashMap<_, _> = names.iter().map(|name| (name.text, Type::INT)).collect();
        for declaration in declarations {
            let base = self.base_type(&declaration.specifiers)?;
            for (declarator, _) in declaration.declarators {
                let ty = self.parameter_type(base, &declaration.specifiers, declarator)?;
                if let Some(name) =
                    declarator.name.filter(|name| types.insert(name.text, ty).is_none())
                {
                    return error(
                        name.span,
                        format!("`{}` is not one of the parameters", name.text),
                    );
                }
            }
        }
        let prototype = self.body.function.and_then(|function| function.1.parameters);
        let mut parameters = Vec::new();
        for (index, &name) in names.iter().enumerate() {
            let ty = types[&name.text];
            let promised = prototype.and_then(|list| list.get(index));
            let passed = promised.map_or(ty.promoted_argument(), |parameter| parameter.ty);
            parameters.push(self.receive(name, passed, ty)?);
        }
        Ok(parameters)
    }

    /// Declares a parameter of type `ty`, whose argument arrives as `passed`.
    pub(super) fn receive(
        &mut self,
        name: Word,
        passed: Type<'a>,
        ty: Type<'a>,
    ) -> Checked<&'a Local<'a>> {
        let parameter = self.new_local(Some(name.text), passed, true, name.span);
        if passed.is_like(ty) || self.mode.unevaluated {
            return self.bind(name, Binding::Local(parameter)).map(|()| parameter);
        }
        let local = self.new_local(Some(name.text), ty, false, name.span);
        self.bind(name, Binding::Local(local))?;
        self.begin_local(local, None);
        let argument = self.rvalue(self.local_place(parameter, name.span))?;
        let value = self
            .convert_as_assigned(argument, ty.transparent_member().map_or(ty, |first| first.ty))?;
        self.emit(StatementKind::Initialise(local, Some(self.single_value(value))), name.span);
        Ok(parameter)
    }
}
