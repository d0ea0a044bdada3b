//! Declarations of variables, functions and typedefs.

use gillie_c_preprocessor::{Symbol, Weak};
use gillie_c_syntax::tree::{
    self as syntax, Attribute, Base, Declarator, Specifiers, Storage, Word,
};
use gillie_gil::{Diagnostic, Span};

use super::{Checked, Checker, error, refuse};
use crate::scope::Binding;
use crate::shape::Slot;
use crate::typed::*;
use crate::types::{Length, Target, Type};

/// The priority of a constructor that names none.
const LAST: i128 = 65_536;

pub(super) fn defined_twice<T>(name: Word, first: Span) -> Checked<T> {
    let twice = Diagnostic::new(name.span, format!("`{}` is defined twice", name.text));
    refuse(twice.with_related(first, "its first definition"))
}

impl<'a> Checker<'_, 'a> {
    pub(super) fn declaration(&mut self, declaration: &syntax::Declaration<'a>) -> Checked<()> {
        let specifiers = &declaration.specifiers;
        let base = match (specifiers.base, declaration.declarators) {
            (Base::Record(record @ syntax::Record { members: None, .. }), []) => {
                self.tagged_record(record, true)
            }
            (Base::Inferred, &[(_, Some(syntax::Initialiser::Expr(value)))]) => {
                let value = self.unevaluated(|this| this.value(value));
                value.map(|value| value.ty.qualified(specifiers.qualifiers, self.arena))
            }
            _ => self.base_type(specifiers),
        };
        self.report(base.clone().map(drop));
        for (declarator, initialiser) in declaration.declarators {
            let Some(name) = declarator.name else { continue };
            let outcome = base.clone().map_err(|_| None).and_then(|base| {
                let ty = self.derive(base, specifiers, declarator)?;
                self.evaluate_lengths();
                self.declare(name, ty, specifiers, declarator, initialiser.as_ref())
            });
            if outcome.is_err() && self.file.names.get_innermost(name.text).is_none() {
                self.file.names.insert(name.text, Binding::Broken, name.span);
            }
            self.report(outcome);
        }
        Ok(())
    }

    pub(super) fn evaluate_lengths(&mut self) {
        for length in std::mem::take(&mut self.lengths) {
            self.emit(StatementKind::Expr(length), length.span);
        }
    }

    pub(super) fn bind(&mut self, name: Word, binding: Binding<'a>) -> Checked<()> {
        match (self.file.names.get_innermost(name.text), binding) {
            (Some((Binding::Global(old), _)), Binding::Global(new)) if old.index == new.index => {
                Ok(())
            }
            (Some((Binding::Typedef(old), _)), Binding::Typedef(new)) if old.is_compatible(new) => {
                Ok(())
            }
            (None | Some((Binding::Broken, _)), _) => {
                self.file.names.insert(name.text, binding, name.span);
                Ok(())
            }
            (Some((_, first)), _) => {
                let again = Diagnostic::new(
                    name.span,
                    format!("`{}` is already declared in this scope", name.text),
                );
                refuse(again.with_related(first, "its first declaration"))
            }
        }
    }

    fn declare(
        &mut self,
        name: Word,
        ty: Type<'a>,
        specifiers: &Specifiers<'a>,
        declarator: &Declarator<'a>,
        initialiser: Option<&syntax::Initialiser<'a>>,
    ) -> Checked<()> {
        let attributes = [specifiers.attributes, declarator.attributes];
        let is_function = ty.function().is_some();
        let at_file_level = self.file.names.is_outermost();
        if initialiser.is_some() && (is_function || specifiers.storage == Some(Storage::Typedef)) {
            return error(
                name.span,
                format!("`{}` is not a variable, so it cannot be initialised", name.text),
            );
        }
        let global = match specifiers.storage {
            Some(Storage::Typedef) => return self.typedef(name, ty, attributes),
            storage if is_function || at_file_level || storage == Some(Storage::Extern) => {
                self.declare_linked(name, ty, specifiers, declarator)?
            }
            Some(Storage::Static) => {
                let global = self.new_global(Some(name.text), name.text.as_str(), ty, name.span);
                global.align.set(self.alignment(attributes)?.unwrap_or(1));
                let mut all = attributes.into_iter().flatten();
                global.is_exposed.set(all.any(|it| matches!(it, Attribute::Exposed)));
                self.bind(name, Binding::Global(global))?;
                global
            }
            _ => return self.declare_local(name, ty, attributes, initialiser),
        };
        if ty.has_variable_size() {
            return error(
                name.span,
                "only a local that is not `static` can have a variable length",
            );
        }
        match (initialiser, global.content.get()) {
            (Some(_), _) if !at_file_level && specifiers.storage == Some(Storage::Extern) => {
                return error(
                    name.span,
                    "an `extern` variable cannot be initialised in a function",
                );
            }
            (Some(initialiser), Content::Declared | Content::Tentative) => {
                global.span.set(name.span);
                self.initialise_global(global, initialiser)?;
            }
            (Some(_), _) => return defined_twice(name, global.span.get()),
            (None, Content::Declared)
                if !is_function && specifiers.storage != Some(Storage::Extern) =>
            {
                global.span.set(name.span);
                global.content.set(Content::Tentative);
            }
            (None, _) => {}
        }
        Ok(())
    }

    fn typedef(
        &mut self,
        name: Word,
        ty: Type<'a>,
        attributes: [&[Attribute<'a>]; 2],
    ) -> Checked<()> {
        if let Some(record) = ty.record() {
            record.alias.set(record.alias.get().or(Some(name.text)));
            if attributes.into_iter().flatten().any(|it| matches!(it, Attribute::TransparentUnion))
            {
                record.transparent.set(true);
            }
        }
        let ty = self.alignment(attributes)?.map_or(ty, |alignment| ty.aligned_to(alignment));
        self.bind(name, Binding::Typedef(ty))
    }

    /// Declares a function or variable that other declarations may also name.
    pub(super) fn declare_linked(
        &mut self,
        name: Word,
        ty: Type<'a>,
        specifiers: &Specifiers<'a>,
        declarator: &Declarator<'a>,
    ) -> Checked<&'a Global<'a>> {
        let is_static = specifiers.storage == Some(Storage::Static);
        let global = match self.file.linked.get(&name.text) {
            Some(&known) => {
                self.redeclare(known, name, ty, is_static)?;
                known
            }
            None => self.new_linked(name, ty, !is_static),
        };
        let is_only_inline = match self.setting.dialect.gnu89_inline {
            true => !specifiers.inline || specifiers.storage == Some(Storage::Extern),
            false => specifiers.inline && specifiers.storage.is_none(),
        };
        if self.file.names.is_outermost() && !is_only_inline {
            global.is_only_inline.set(false);
        }
        let attributes = [specifiers.attributes, declarator.attributes];
        global.align.set(global.align.get().max(self.alignment(attributes)?.unwrap_or(1)));
        for attribute in attributes.into_iter().flatten() {
            let mut priority = |given: Option<&syntax::Expr<'a>>| -> Checked<_> {
                let given = given.map(|given| self.integer_constant(given, "a priority"));
                Ok(Some(given.transpose()?.map_or(LAST, |constant| constant.0)))
            };
            match *attribute {
                Attribute::Weak => global.is_weak.set(true),
                Attribute::Constructor(given) => global.constructor.set(priority(given)?),
                Attribute::Destructor(given) => global.destructor.set(priority(given)?),
                Attribute::Alias(target) => {
                    global.content.set(Content::Alias(Symbol::new(self.text(target)?)))
                }
                Attribute::Label(label) if self.target() == Target::I386 => {
                    let is_widened = has_wider_records(self.text(label)?);
                    self.widened.extend(is_widened.then_some(name.text));
                }
                Attribute::Exposed => global.is_exposed.set(true),
                _ if ty.function().is_some() => self.note_promise(global, attribute)?,
                _ => {}
            }
        }
        self.bind(name, Binding::Global(global))?;
        Ok(global)
    }

    pub(super) fn new_linked(
        &mut self,
        name: Word,
        ty: Type<'a>,
        is_external: bool,
    ) -> &'a Global<'a> {
        let global = self.new_global(Some(name.text), name.text.as_str(), ty, name.span);
        global.is_external.set(is_external);
        self.file.linked.insert(name.text, global);
        global
    }

    fn redeclare(
        &mut self,
        global: &Global<'a>,
        name: Word,
        ty: Type<'a>,
        is_static: bool,
    ) -> Checked<()> {
        let (old, first) = (global.ty.get(), global.span.get());
        // The bundled headers declare names that the user's own C library may not.
        let yields = |this: &Self| {
            matches!(global.content.get(), Content::Declared)
                && this.setting.sources.get(first.file).is_some_and(|file| file.bundled)
        };
        let agrees = old.is_compatible(ty) && !(is_static && global.is_external.get());
        let both_functions = old.function().is_some() && ty.function().is_some();
        if (global.is_implicit.replace(false) && both_functions) || (!agrees && yields(self)) {
            global.ty.set(ty);
            global.span.set(name.span);
            global.is_external.set(!is_static);
            return Ok(());
        }
        // CBMC lets declarations differ in what their pointers promise.
        let is_of_cbmc = both_functions && name.text.as_str().starts_with("__CPROVER_");
        if agrees || is_of_cbmc && slots(old) == slots(ty) {
            global.ty.set(old.composite(ty));
            return Ok(());
        }
        let message = match old.is_compatible(ty) {
            true => format!("`{}` is `static` here, but was not before", name.text),
            false => format!("`{}` is declared as `{ty}` here, but was `{old}`", name.text),
        };
        refuse(Diagnostic::new(name.span, message).with_related(first, "its earlier declaration"))
    }

    fn declare_local(
        &mut self,
        name: Word,
        ty: Type<'a>,
        attributes: [&[Attribute<'a>]; 2],
        initialiser: Option<&syntax::Initialiser<'a>>,
    ) -> Checked<()> {
        if !ty.is_complete() && (initialiser.is_none() || ty.array().is_none()) {
            return without_size(name.text.as_str(), ty, name.span);
        }
        let local = self.new_local(Some(name.text), ty, false, name.span);
        local.align.set(self.alignment(attributes)?.unwrap_or(1));
        self.bind(name, Binding::Local(local))?;
        let size = ty.has_variable_size().then(|| self.size_of(ty, name.span)).transpose()?;
        self.begin_local(local, size);
        let (mut span, mut temporaries) = (name.span, &[][..]);
        let zero = syntax::Initialiser::List(&[], name.span);
        let is_zeroed = self.setting.dialect.zero_locals && size.is_none();
        let initialiser = match initialiser.or(is_zeroed.then_some(&zero)) {
            Some(_) if size.is_some() => {
                return error(span, "an array of variable length cannot be initialised");
            }
            Some(initialiser) => {
                let ((ty, checked), own) =
                    self.with_temporaries(|this| this.initialiser(ty, initialiser))?;
                temporaries = own;
                local.ty.set(ty);
                // An initialiser may copy the variable itself, which is then still unset.
                if local.is_used.get() {
                    self.emit(StatementKind::Initialise(local, None), span);
                }
                if let [Entry { piece: Piece::Value(value), offset: 0, .. }] = checked.entries
                    && value.ty.is_like(ty)
                {
                    self.name_input(value, self.local_place(local, span));
                    span = span.to(value.span);
                }
                Some(checked)
            }
            None => None,
        };
        self.emit_full(temporaries, StatementKind::Initialise(local, initialiser), span);
        for attribute in attributes.into_iter().flatten() {
            if let Attribute::Cleanup(function) = *attribute {
                let callee = self.value(&syntax::Expr {
                    kind: syntax::ExprKind::Name(function.text),
                    span: function.span,
                })?;
                let argument = self.address(self.local_place(local, name.span), name.span)?;
                let call = self.call_with(callee, vec![argument], name.span)?;
                self.emit(StatementKind::Cleanup(call), name.span);
            }
        }
        Ok(())
    }

    pub(super) fn make_weak(&mut self, &Weak { name, target, span }: &Weak) {
        let declared = |name| self.file.linked.get(&name).copied();
        let global = match (declared(name), target.and_then(declared)) {
            (Some(global), _) => global,
            (None, Some(target)) => {
                self.new_linked(Word { text: name, span }, target.ty.get(), true)
            }
            (None, None) => return,
        };
        global.is_weak.set(global.is_external.get());
        if let (Some(target), Content::Declared) = (target, global.content.get()) {
            global.content.set(Content::Alias(target));
        }
    }

    /// Settles what only the end of the file can.
    pub(super) fn finish_globals(&mut self) {
        for index in 0..self.file.globals.len() {
            let global = self.file.globals[index];
            let (ty, span) = (global.ty.get(), global.span.get());
            match (global.content.get(), ty.array()) {
                (Content::Tentative, Some((element, None))) => {
                    global.ty.set(element.array_of(Length::Fixed(1), self.arena));
                }
                (Content::Tentative, _) if !ty.is_complete() => {
                    self.report(without_size(global.title, ty, span))
                }
                (Content::Alias(target), _) => {
                    let content = self.file.linked.get(&target).map(|target| target.content.get());
                    if matches!(content, None | Some(Content::Declared)) {
                        self.report(error(
                            span,
                            format!(
                                "this is an alias of `{target}`, which this file does not define"
                            ),
                        ));
                    }
                }
                _ => {}
            }
        }
    }
}

/// Whether it is one of the names that glibc's headers for i386 put in place of a function's when
/// `struct stat` or `time_t` is wider than the bundled library has it.
fn has_wider_records(label: &str) -> bool {
    label.contains("64")
        && (label.contains("stat") || label.contains("time") || label.contains("clock"))
}

/// How the parameters and the result of a function are passed.
fn slots(ty: Type) -> Option<Vec<Slot>> {
    let function = ty.function()?;
    Some(
        function
            .parameters?
            .iter()
            .map(|it| it.ty)
            .chain([function.result])
            .map(Slot::of)
            .collect(),
    )
}

fn without_size(name: &str, ty: Type, span: Span) -> Checked<()> {
    error(span, format!("`{name}` cannot have the type `{ty}`, which has no size"))
}
