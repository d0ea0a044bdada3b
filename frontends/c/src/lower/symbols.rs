//! The names that a file's globals have in GIL.

use gillie_gil::{ExprKind, Name};
use rustc_hash::FxHashMap;

use crate::object::Namer;
use crate::shape::Shape;
use crate::typed::Global;
use crate::visit::{Position, Visit};

/// The globals come first, and then one entry for each shape in which a function is called.
#[derive(Default)]
pub(super) struct Symbols {
    names: Vec<Name>,
    namer: Namer,
    globals: FxHashMap<Name, usize>,
    calls: Vec<(Name, usize, Shape)>,
    calls_by_shape: FxHashMap<(usize, Shape), Name>,
    calls_by_name: FxHashMap<Name, usize>,
}

impl Symbols {
    pub fn new(globals: &[&Global], stem: &str) -> Symbols {
        let stem = stem.replace(|letter: char| !letter.is_ascii_alphanumeric(), "_");
        let (mut symbols, mut literals) = (Symbols::default(), 0);
        let mut wish = |global: &&Global| match global.symbol {
            Some(symbol) => symbol.as_str().into(),
            None => {
                literals += 1;
                format!("%{stem}_literal{literals}").into()
            }
        };
        symbols.names = globals.iter().map(&mut wish).collect();
        for is_external in [true, false] {
            for global in globals.iter().filter(|global| global.is_external.get() == is_external) {
                symbols.names[global.index] = symbols.namer.unique(&symbols.names[global.index]);
            }
        }
        symbols.globals = symbols.names.iter().cloned().zip(0..).collect();
        symbols
    }

    pub fn names(&self) -> &[Name] {
        &self.names
    }

    pub fn len(&self) -> usize {
        self.names.len() + self.calls.len()
    }

    pub fn index(&self, name: &Name) -> Option<usize> {
        self.globals.get(name).copied()
    }

    /// The name, function and shape of an entry that is not a global.
    pub fn call(&self, index: usize) -> Option<(Name, usize, Shape)> {
        self.calls.get(index.checked_sub(self.names.len())?).cloned()
    }

    /// The name by which to call a function in this shape. The first shape keeps the function's own.
    pub fn callee(&mut self, function: usize, shape: Shape) -> Name {
        let key = (function, shape);
        if let Some(name) = self.calls_by_shape.get(&key) {
            return name.clone();
        }
        let own = &self.names[function];
        let name =
            if self.calls_by_name.contains_key(own) { self.namer.unique(own) } else { own.clone() };
        self.calls_by_name.insert(name.clone(), self.len());
        self.calls.push((name.clone(), function, key.1.clone()));
        self.calls_by_shape.insert(key, name.clone());
        name
    }

    /// The entries that some GIL refers to.
    pub fn references(&self, code: &mut impl Visit) -> Vec<usize> {
        let mut references = Vec::new();
        code.visit(&mut |expr, position| {
            if let ExprKind::Address(name) = &expr.kind {
                let call = self.calls_by_name.get(name).filter(|_| position == Position::Callee);
                references.extend(call.or_else(|| self.globals.get(name)));
            }
        });
        references.sort_unstable();
        references.dedup();
        references
    }
}
