//! The compiler's interface, and its cache of the bundled library.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use bumpalo::Bump;
use gillie_c_preprocessor::{Dialect, Files, Flags, Preprocessed, Preprocessor, Settings, Target};
use gillie_gil::{Diagnostic, Name, Program, Sources, Span};
use rustc_hash::FxHashMap;

use crate::check::{Setting, check};
use crate::link::Linkage;
use crate::object::Compiled;
use crate::object::{Definition, Item, Object};
use crate::roles::Roles;
use crate::shape::Shape;
use crate::{bundled, doubts, link, lower};

/// The most that an arena starts with. Each later chunk is twice the last.
const FIRST_CHUNK: usize = 16 << 20;

type LibraryFile = (&'static str, Target);

/// One compiled file.
pub struct Unit {
    object: Arc<Object>,
    path: PathBuf,
    settings: Settings,
    pub(crate) is_stubs: bool,
}

impl Unit {
    pub(crate) fn object(&self) -> &Object {
        &self.object
    }

    /// Makes its external definitions replace all others of their names, `static` functions included.
    pub fn into_stubs(self) -> Unit {
        Unit { is_stubs: true, ..self }
    }

    pub fn defines_main(&self) -> bool {
        self.object.defined("main").is_some()
    }

    /// For a scan, the errors of the functions that were left with no body because of them.
    pub fn function_errors(&self) -> &[Diagnostic] {
        &self.object.set_aside
    }

    /// Whether the two have the same code, as a file often has under two sets of flags.
    pub fn is_like(&self, other: &Unit) -> bool {
        let digests = |unit: &Unit| -> Vec<u64> {
            unit.object.definitions.iter().flatten().filter_map(Definition::digest).collect()
        };
        self.object.unfollowed == other.object.unfollowed && digests(self) == digests(other)
    }

    /// Whether it has the other's text in it, as a test has that includes its subject.
    pub fn includes(&self, other: &Unit) -> bool {
        let names = other.object.externals.keys().map(Name::as_str);
        let mut theirs = names.filter_map(|name| other.object.defined(name)).peekable();
        let is_ours = |(_, theirs): (usize, &Definition)| {
            self.object
                .defined(theirs.name.as_str())
                .is_some_and(|(_, ours)| ours.span == theirs.span)
        };
        theirs.peek().is_some() && theirs.all(is_ours)
    }

    /// The errors in its annotations, which matter only to those who read annotations.
    pub fn annotation_errors(&self) -> &[Diagnostic] {
        &self.object.annotation_errors
    }
}

/// Compiles and links any number of files, from any number of threads.
///
/// A file of the library is compiled once, when a program first uses something that it defines.
pub struct Compiler<'a> {
    sources: &'a Sources,
    preprocessor: Preprocessor<'a>,
    library: Mutex<FxHashMap<LibraryFile, Arc<OnceLock<Compiled>>>>,
    /// Present if the programs are for a scan.
    roles: Option<Roles>,
    unset_is_input: bool,
}

impl<'a> Compiler<'a> {
    pub fn new(sources: &'a Sources, files: &'a dyn Files) -> Self {
        let preprocessor = Preprocessor::new(sources, files, bundled::file);
        Compiler {
            sources,
            preprocessor,
            library: Mutex::default(),
            roles: None,
            unset_is_input: false,
        }
    }

    /// Makes it compile and link for a scan. An error in a function then costs only that function,
    /// two definitions of one name are no error, the library is the scan's own, and calls through
    /// pointers are resolved where the whole program shows how.
    pub fn for_scan(self, roles: Roles) -> Self {
        Compiler { roles: Some(roles), ..self }
    }

    /// Says whether locals and heap blocks start as inputs, as CBMC has it.
    pub fn with_unset_as_input(self, unset_is_input: bool) -> Self {
        Compiler { unset_is_input, ..self }
    }

    pub fn compile(&self, path: &Path, flags: &Flags) -> Result<Unit, Vec<Diagnostic>> {
        self.compile_with(path, &flags.into())
    }

    /// As [`Compiler::compile`], with all that a compiler's command line can say.
    pub fn compile_with(&self, path: &Path, settings: &Settings) -> Result<Unit, Vec<Diagnostic>> {
        let object = self.user_object(path, settings, &[])?;
        Ok(Unit { object, path: path.into(), settings: settings.clone(), is_stubs: false })
    }

    /// One program of these files, and of the parts of the library that they use.
    pub fn link(&self, units: &[&Unit]) -> Result<Program, Vec<Diagnostic>> {
        self.join(units, false).and_then(|it| crate::annotations::with_proofs(it.0))
    }

    /// As [`Compiler::link`], but it leaves out the annotations, and so any errors in them.
    pub fn link_code(&self, units: &[&Unit]) -> Result<Program, Vec<Diagnostic>> {
        self.link_scanned(units, false).map(|it| it.0)
    }

    /// As [`Compiler::link_code`], with what else a scan needs to know. Digests take time, and only
    /// serve to compare programs.
    pub fn link_scanned(
        &self,
        units: &[&Unit],
        with_digests: bool,
    ) -> Result<(Program, Linkage), Vec<Diagnostic>> {
        let (program, linkage) = self.join(units, with_digests)?;
        Ok((crate::annotations::without_proofs(program), linkage))
    }

    fn join(
        &self,
        units: &[&Unit],
        with_digests: bool,
    ) -> Result<(Program, Linkage), Vec<Diagnostic>> {
        let target = units.first().map_or(Target::X86_64, |unit| unit.settings.dialect.target);
        if units.iter().any(|unit| unit.settings.dialect.target != target) {
            let message = "only some of these files are compiled with `-m32`";
            return Err(vec![Diagnostic::new(Span::NONE, message)]);
        }
        let mut inlined: Vec<&Name> = units.iter().flat_map(|unit| &unit.object.inlined).collect();
        inlined.sort();
        inlined.dedup();
        let is_defined =
            |name: &&Name| units.iter().any(|unit| unit.object.defined(name.as_str()).is_some());
        let defined: Vec<Name> = inlined.into_iter().filter(is_defined).cloned().collect();
        let objects = units.iter().map(|unit| {
            match unit.object.inlined.iter().any(|name| defined.contains(name)) {
                true => self.user_object(&unit.path, &unit.settings, &defined),
                false => Ok(unit.object.clone()),
            }
        });
        let (objects, library) =
            (objects.collect::<Result<_, _>>()?, &|name: &str| self.library_object(name, target));
        let stubs = (0..units.len()).filter(|position| units[*position].is_stubs).collect();
        let roles = self.roles.as_ref();
        link::link(objects, library, link::LinkOptions { roles, with_digests, stubs, target })
    }

    fn user_object(&self, path: &Path, settings: &Settings, defined: &[Name]) -> Compiled {
        let preprocessed = self.preprocessor.file_with(path, settings).map_err(|it| vec![it])?;
        let dialect = settings.dialect;
        let library = &|name: &str| self.library_shape(name, dialect.target);
        let is_astray = preprocessed.doubts.iter().any(|doubt| doubt.construct.is_none());
        let (sources, is_scan) = (self.sources, self.roles.is_some());
        let setting = Setting {
            sources,
            dialect,
            is_astray,
            library,
            defined,
            is_scan,
            unset_is_input: self.unset_is_input,
        };
        translate(preprocessed, path, &setting)
    }

    /// The file of the library that defines a name.
    fn library_object(&self, name: &str, target: Target) -> Option<Compiled> {
        let path = bundled::defining(name)?;
        let cell = self
            .library
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .entry((path, target))
            .or_default()
            .clone();
        let compiled = cell.get_or_init(|| {
            let preprocessed =
                self.preprocessor.bundled_for(path, target).map_err(|error| vec![error])?;
            let mut dialect = Dialect::default();
            dialect.target = target;
            let setting = Setting {
                sources: self.sources,
                dialect,
                is_astray: false,
                library: &|_| None,
                defined: &[],
                is_scan: false,
                unset_is_input: self.unset_is_input,
            };
            translate(preprocessed, path.as_ref(), &setting)
        });
        Some(compiled.clone())
    }

    fn library_shape(&self, name: &str, target: Target) -> Option<Shape> {
        let model = self.roles.as_ref().and_then(|_| bundled::model_of(name));
        let name = model.as_deref().unwrap_or(name);
        match &self.library_object(name, target)?.ok()?.defined(name)?.1.item {
            Item::Procedure(_, shape) => Some(shape.clone()),
            _ => None,
        }
    }
}

fn translate(
    Preprocessed { tokens, macros, end, doubts, weak }: Preprocessed,
    path: &Path,
    setting: &Setting,
) -> Compiled {
    let arena = Bump::with_capacity((tokens.len() * 128).min(FIRST_CHUNK));
    let items = gillie_c_syntax::parse_in(setting.dialect, &tokens, end, &arena)?;
    drop(tokens);
    let file = check(items, &weak, setting, &arena)?;
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let unfollowed = doubts::reason(&path.to_string_lossy(), file.constructs.confirm(&doubts));
    let is_model = !setting.is_scan && path.starts_with(bundled::MODELS);
    Ok(Arc::new(Object {
        unfollowed,
        is_model,
        ..lower::object(&file, &stem, &macros, setting, &arena)
    }))
}
