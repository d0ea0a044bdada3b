//! Checks, compiles and links C to GIL.

use std::path::Path;

pub use gillie_c_preprocessor::{Files, Flags, MacroFlag};
use gillie_gil::{Diagnostic, Program, Sources, Span};

/// One compiled file.
pub struct Unit(bool);

impl Unit {
    pub fn defines_main(&self) -> bool {
        self.0
    }
}

/// Compiles and links any number of files, from any number of threads.
pub struct Compiler<'a>(std::marker::PhantomData<&'a Sources>);

impl<'a> Compiler<'a> {
    pub fn new(_sources: &'a Sources, _files: &'a dyn Files) -> Self {
        Compiler(std::marker::PhantomData)
    }

    pub fn compile(&self, _path: &Path, _flags: &Flags) -> Result<Unit, Vec<Diagnostic>> {
        Err(vec![Diagnostic::new(Span::NONE, "the C compiler is not written yet")])
    }

    pub fn link(&self, _units: &[&Unit]) -> Result<Program, Vec<Diagnostic>> {
        Err(vec![Diagnostic::new(Span::NONE, "the C linker is not written yet")])
    }
}
