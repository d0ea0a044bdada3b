//! Cells for While, blocks for C, and extensible objects.

mod blocks;
mod cells;
mod objects;
pub mod parts;

use gillie_engine::{Analyser, Engine, Memory};
use gillie_gil::{Diagnostic, Program, Span};

pub use blocks::Blocks;
pub use cells::Cells;
pub use objects::Objects;

type Loaded = Result<Box<dyn Analyser>, Vec<Diagnostic>>;
type Loader = fn(Program) -> Loaded;

const MODELS: &[(&str, Loader)] = &[
    (Cells::NAME, load_over::<Cells>),
    (Objects::NAME, load_over::<Objects>),
    (Blocks::NAME, load_over::<Blocks>),
    ("blocks32", load_over::<Blocks>),
];

fn load_over<M: Memory>(program: Program) -> Loaded {
    Ok(Box::new(Engine::<M>::load(program)?))
}

/// Readies a program for analysis over the memory model that it names. The program must have
/// passed [`gillie_gil::check`].
pub fn load(program: Program) -> Result<Box<dyn Analyser>, Vec<Diagnostic>> {
    let name = program.memory.as_str();
    match MODELS.iter().find(|(known, _)| *known == name) {
        Some((_, load)) => load(program),
        None => {
            let unknown = Diagnostic::new(Span::NONE, format!("there is no memory model `{name}`"));
            Err(vec![unknown.suggesting(name, MODELS.iter().map(|(known, _)| *known))])
        }
    }
}
