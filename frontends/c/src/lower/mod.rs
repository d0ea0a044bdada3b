//! Turns the typed tree into GIL.

mod arithmetic;
mod call;
mod code;
mod condition;
mod definition;
mod expression;
mod frame;
mod hints;
mod initialiser;
mod input;
mod landing;
mod operand;
mod place;
mod pointers;
mod primitive;
mod region;
mod statement;
mod subscript;
mod switch;
mod symbols;
mod unset;

pub(crate) use arithmetic::float_operator;
pub(crate) use code::Code;
pub(crate) use definition::RESULT;
use gillie_c_preprocessor::Macros;
use gillie_gil::{Diagnostic, Invariant, Name, Span, Value};
pub(crate) use operand::{Operand, literal};
use rustc_hash::FxHashMap;

use crate::annotations::Proofs;
use crate::check::{File, Setting};
use crate::object::{Definition, FILE_LOCAL, Item, Object, Strength};
use crate::pointers::Pointers;
use crate::scope::{Scope, Snapshot};
use crate::typed::{Content, Function, Global, Label, Local};
use code::Target;
use symbols::Symbols;

/// What every procedure of a file is lowered with.
struct Context<'c, 'a> {
    file: &'c File<'a>,
    setting: &'c Setting<'c>,
    macros: &'c Macros,
    arena: &'a bumpalo::Bump,
    proofs: &'c Proofs,
    symbols: Symbols,
    annotation_errors: Vec<Diagnostic>,
    /// The index of the global that is being lowered.
    current: usize,
    pointers: Pointers,
}

/// Lowers one function, or the initialiser of one global.
struct Lowerer<'l, 'c, 'a> {
    context: &'l mut Context<'c, 'a>,
    code: Code,
    function: Option<&'a Function<'a>>,
    /// What the function returns where it names no value.
    no_result: Value,
    /// The function's name, if it is declared `noreturn`.
    never_returns: Option<&'a str>,
    is_library: bool,
    holders: FxHashMap<*const Local<'a>, Name>,
    labels: FxHashMap<usize, Target>,
    regions: region::Regions<'a>,
    /// Where `break` and `continue` go, and how many blocks are open there.
    breaks: Vec<(Target, usize)>,
    continues: Vec<(Target, usize)>,
    /// What `Old` and `Operand` stand for in the update being lowered.
    update: [Option<Operand>; 2],
    /// For the next loop.
    invariant: Option<(Invariant, Span)>,
    /// Present in a function that calls `setjmp`.
    landings: Option<landing::Landings>,
}

impl<'l, 'c, 'a> Lowerer<'l, 'c, 'a> {
    fn new(
        context: &'l mut Context<'c, 'a>,
        function: Option<&'a Function<'a>>,
        is_library: bool,
    ) -> Self {
        let (code, holders, labels, regions, breaks, continues, update, invariant) =
            Default::default();
        Lowerer {
            context,
            code,
            function,
            no_result: Value::Null,
            never_returns: None,
            is_library,
            holders,
            labels,
            regions,
            breaks,
            continues,
            update,
            invariant,
            landings: None,
        }
    }

    fn holder(&mut self, local: &'a Local<'a>) -> Name {
        self.holders.entry(local).or_insert_with(|| local.holder()).clone()
    }

    fn target_of(&mut self, label: &Label) -> Target {
        *self.labels.entry(label.index).or_insert_with(|| self.code.target())
    }
}

impl<'a> Context<'_, 'a> {
    fn scope(&self, inner: Snapshot<'a>) -> Scope<'_, 'a> {
        let (file_names, file_tags) = (&self.file.names, &self.file.tags);
        Scope {
            inner,
            file_names,
            file_tags,
            global_names: self.symbols.names(),
            macros: self.macros,
            arena: self.arena,
        }
    }

    fn is_bundled(&self, global: &Global) -> bool {
        self.setting.sources.get(global.span.get().file).is_some_and(|file| file.bundled)
    }

    /// Whether it is a helper from a header that is not the user's, and so only wanted if used.
    fn is_discardable(&self, global: &Global) -> bool {
        let is_inline =
            matches!(global.content.get(), Content::Function(function) if function.is_inline);
        let file = self.setting.sources.get(global.span.get().file);
        let is_foreign =
            file.is_some_and(|file| file.bundled || (is_inline && file.name.starts_with("/usr/")));
        is_foreign && !global.is_external.get()
    }

    /// The `static` functions among these, by the names that CBMC exports them under.
    fn file_locals(&self, functions: &[usize]) -> Vec<(Name, usize)> {
        let statics = functions
            .iter()
            .map(|index| self.file.globals[*index])
            .filter(|it| !it.is_external.get());
        let exported = statics.filter(|_| !self.setting.is_scan).filter_map(|function| {
            let file = self.setting.sources.get(function.span.get().file)?;
            let file =
                file.name.rsplit('/').next()?.replace(|it: char| !it.is_ascii_alphanumeric(), "_");
            Some((format!("{FILE_LOCAL}{file}_{}", function.title).into(), function.index))
        });
        exported.collect()
    }

    /// Lowers these, and all that they refer to.
    fn define(&mut self, mut wanted: Vec<usize>, object: &mut Object) {
        wanted.reverse();
        while let Some(index) = wanted.pop() {
            object.definitions.resize_with(self.symbols.len(), || None);
            if object.definitions[index].is_some() {
                continue;
            }
            let definition = match self.symbols.call(index) {
                None => self.definition(self.file.globals[index]),
                Some((name, function, shape)) => {
                    let (item, span) =
                        (Item::Call(function, shape), self.file.globals[function].span.get());
                    Definition {
                        name,
                        is_external: false,
                        strength: Strength::Strong,
                        item,
                        references: vec![function],
                        span,
                        traits: Default::default(),
                        digest: Default::default(),
                    }
                }
            };
            if definition.is_external {
                object.externals.insert(definition.name.clone(), index);
            }
            wanted.extend(&definition.references);
            object.definitions[index] = Some(definition);
        }
    }

    fn add_logic(&mut self, object: &mut Object) {
        let procedures =
            object.definitions.iter().flatten().filter_map(|definition| match &definition.item {
                Item::Procedure(procedure, _) => Some(&**procedure),
                _ => None,
            });
        let mut logic = match self.proofs.file(&self.scope(Snapshot::default()), procedures) {
            Ok(logic) => logic,
            Err(errors) => return drop(self.annotation_errors.splice(..0, errors)),
        };
        let mut references = self.symbols.references(&mut logic.predicates);
        references.extend(self.symbols.references(&mut logic.lemmas));
        for ty in &mut logic.types {
            references.extend(self.symbols.references(&mut ty.specifications));
        }
        object.logic.types = logic.types;
        for (name, mut specification) in logic.specifications {
            references.extend(self.symbols.references(&mut specification));
            references.extend(self.symbols.index(&name));
            object
                .logic
                .specifications
                .extend(self.symbols.index(&name).map(|index| (index, specification)));
        }
        self.define(references.clone(), object);
        (object.logic.predicates, object.logic.lemmas, object.logic.references) =
            (logic.predicates, logic.lemmas, references);
    }
}

/// `stem` is the name of the file, which its literals are named after.
pub(crate) fn object<'a>(
    file: &File<'a>,
    stem: &str,
    macros: &Macros,
    setting: &Setting,
    arena: &'a bumpalo::Bump,
) -> Object {
    let proofs = &Proofs::parse(&file.annotations, macros.dialect.unsigned_char);
    let symbols = Symbols::new(&file.globals, stem);
    let (annotation_errors, current, pointers) = Default::default();
    let mut context = Context {
        file,
        setting,
        macros,
        arena,
        proofs,
        symbols,
        annotation_errors,
        current,
        pointers,
    };
    let functions = file.functions.iter().filter(|function| !context.is_discardable(function));
    let roots = functions.map(|function| function.index).collect();
    let mut object = Object { roots, ..Object::default() };
    let mut wanted = object.roots.clone();
    for global in
        file.globals.iter().filter(|global| !matches!(global.content.get(), Content::Declared))
    {
        let hooks = (global.constructor.get(), global.destructor.get());
        object.constructors.extend(hooks.0.map(|priority| (priority, global.index)));
        object.destructors.extend(hooks.1.map(|priority| (priority, global.index)));
        wanted.extend((global.is_external.get() || hooks != (None, None)).then_some(global.index));
    }
    context.define(wanted, &mut object);
    context.add_logic(&mut object);
    let is_promised = |global: &&&Global| {
        global.promises.get().never_returns
            && matches!(global.content.get(), Content::Declared)
            && object.externals.contains_key(global.title)
    };
    object.never_returning =
        file.globals.iter().filter(is_promised).map(|it| it.title.into()).collect();
    object.file_locals = context.file_locals(&object.roots);
    object.annotation_errors = context.annotation_errors;
    (object.pointers, object.pairings) = (context.pointers, file.pairings.clone());
    object.set_aside.clone_from(&file.set_aside);
    object.inlined = file.inlined.iter().map(|symbol| symbol.as_str().into()).collect();
    object
}
