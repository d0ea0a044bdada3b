//! What names mean at a point of a file.

use gillie_c_preprocessor::{Macros, Symbol};
use gillie_gil::{Name, Span};
use rustc_hash::FxHashMap;

use crate::typed::{Content, Function, Global, Local};
use crate::types::Type;

#[derive(Clone, Copy)]
pub(crate) enum Binding<'a> {
    Local(&'a Local<'a>),
    Global(&'a Global<'a>),
    Typedef(Type<'a>),
    Enumerator(i128, Type<'a>),
    /// Its declaration had an error, which has been reported.
    Broken,
}

/// One space of names, with nested scopes.
pub(crate) struct Table<'a, T> {
    entries: Vec<(Symbol, T, Span)>,
    /// For each entry, the one that it hides.
    hidden: Vec<Option<usize>>,
    visible: FxHashMap<Symbol, usize>,
    /// The first entry of each open scope but the outermost.
    starts: Vec<usize>,
    /// For the entries of inner scopes that have been in a snapshot, their links.
    links: Vec<&'a Link<'a, T>>,
}

/// An entry of an inner scope, and those before it. Snapshots share what they have in common.
pub(crate) struct Link<'a, T> {
    name: Symbol,
    value: T,
    earlier: Option<&'a Link<'a, T>>,
}

impl<T> Default for Table<'_, T> {
    fn default() -> Self {
        let (entries, hidden, visible, starts, links) = Default::default();
        Table { entries, hidden, visible, starts, links }
    }
}

fn chain<'a, T>(last: Option<&'a Link<'a, T>>) -> impl Iterator<Item = &'a Link<'a, T>> {
    std::iter::successors(last, |link| link.earlier)
}

impl<'a, T: Copy> Table<'a, T> {
    pub fn open(&mut self) {
        self.starts.push(self.entries.len());
    }

    pub fn close(&mut self) {
        let start = self.starts.pop().unwrap_or(self.entries.len());
        self.links.truncate(self.starts.first().map_or(0, |first| start - first));
        for ((name, ..), hidden) in
            self.entries.drain(start..).zip(self.hidden.drain(start..)).rev()
        {
            match hidden {
                Some(index) => self.visible.insert(name, index),
                None => self.visible.remove(&name),
            };
        }
    }

    pub fn is_outermost(&self) -> bool {
        self.starts.is_empty()
    }

    pub fn insert(&mut self, name: Symbol, value: T, span: Span) {
        self.hidden.push(self.visible.insert(name, self.entries.len()));
        self.entries.push((name, value, span));
    }

    pub fn get(&self, name: Symbol) -> Option<T> {
        self.visible.get(&name).map(|&index| self.entries[index].1)
    }

    /// What the innermost scope itself says of a name, and where.
    pub fn get_innermost(&self, name: Symbol) -> Option<(T, Span)> {
        let index = *self.visible.get(&name)?;
        let (_, value, span) = self.entries[index];
        (index >= self.starts.last().copied().unwrap_or(0)).then_some((value, span))
    }

    /// The entries of every scope but the outermost.
    pub fn snapshot(&mut self, arena: &'a bumpalo::Bump) -> Option<&'a Link<'a, T>> {
        for &(name, value, _) in &self.entries[self.starts.first()? + self.links.len()..] {
            self.links.push(arena.alloc(Link { name, value, earlier: self.links.last().copied() }));
        }
        self.links.last().copied()
    }

    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        self.entries.iter().map(|entry| entry.0.as_str())
    }

    fn get_under(&self, inner: Option<&'a Link<'a, T>>, name: &str) -> Option<T> {
        let name = Symbol::new(name);
        chain(inner)
            .find(|link| link.name == name)
            .map(|link| link.value)
            .or_else(|| self.get(name))
    }
}

/// The names that the blocks around a statement declare.
#[derive(Clone, Copy, Default)]
pub(crate) struct Snapshot<'a> {
    pub names: Option<&'a Link<'a, Binding<'a>>>,
    pub tags: Option<&'a Link<'a, Type<'a>>>,
}

/// The names that an annotation can see: those of its blocks, and all of the file's.
#[derive(Clone, Copy)]
pub(crate) struct Scope<'s, 'a> {
    pub inner: Snapshot<'a>,
    pub file_names: &'s Table<'a, Binding<'a>>,
    pub file_tags: &'s Table<'a, Type<'a>>,
    /// The name in GIL of each global.
    pub global_names: &'s [Name],
    pub macros: &'s Macros,
    pub arena: &'a bumpalo::Bump,
}

pub(crate) struct Variable<'a> {
    pub name: Name,
    pub ty: Type<'a>,
    pub home: Home,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Home {
    /// The GIL variable holds its value.
    Register,
    /// The GIL variable holds its address.
    Stack,
    /// The name is that of a GIL global or procedure.
    Global,
}

pub(crate) struct Signature<'a> {
    pub name: Name,
    /// Without the hidden ones.
    pub parameters: Vec<(Name, Type<'a>)>,
    pub result: Type<'a>,
    pub span: Span,
}

impl<'a> Signature<'a> {
    /// `None` if the global is not a function.
    pub fn of(global: &Global<'a>, name: Name) -> Option<Signature<'a>> {
        let function = global.ty.get().function()?;
        let parameters = match global.content.get() {
            Content::Function(definition) => {
                definition.parameters.iter().map(|it| (it.name.into(), it.ty.get())).collect()
            }
            _ => (function.parameters.unwrap_or_default().iter().enumerate())
                .map(|(index, parameter)| match parameter.name {
                    Some(name) => (name.as_str().into(), parameter.ty),
                    None => (format!("%p{}", index + 1).into(), parameter.ty),
                })
                .collect(),
        };
        Some(Signature { name, parameters, result: function.result, span: global.span.get() })
    }
}

impl<'a> Scope<'_, 'a> {
    pub fn binding(&self, name: &str) -> Option<Binding<'a>> {
        self.file_names.get_under(self.inner.names, name)
    }

    pub fn variable(&self, name: &str) -> Option<Variable<'a>> {
        match self.binding(name)? {
            Binding::Local(local) => {
                let home = if local.lives_in_memory() { Home::Stack } else { Home::Register };
                Some(Variable { name: local.holder(), ty: local.ty.get(), home })
            }
            Binding::Global(global) => {
                let name = self.global_names[global.index].clone();
                Some(Variable { name, ty: global.ty.get(), home: Home::Global })
            }
            _ => None,
        }
    }

    /// The value of an enumerator.
    pub fn constant(&self, name: &str) -> Option<i128> {
        if let Binding::Enumerator(value, _) = self.binding(name)? { Some(value) } else { None }
    }

    pub fn typedef(&self, name: &str) -> Option<Type<'a>> {
        if let Binding::Typedef(ty) = self.binding(name)? { Some(ty) } else { None }
    }

    pub fn tag(&self, name: &str) -> Option<Type<'a>> {
        self.file_tags.get_under(self.inner.tags, name)
    }

    pub fn function(&self, name: &str) -> Option<Signature<'a>> {
        let Binding::Global(global) = self.binding(name)? else { return None };
        Signature::of(global, self.global_names[global.index].clone())
    }

    /// Whether this is the function of that name.
    pub fn defines(&self, name: &str, function: &Function) -> bool {
        let Some(Binding::Global(global)) = self.file_names.get(Symbol::new(name)) else {
            return false;
        };
        matches!(global.content.get(), Content::Function(defined) if std::ptr::addr_eq(defined, function))
    }

    /// Every name and tag, for suggestions.
    pub fn names(&self) -> Vec<&'static str> {
        let inner = chain(self.inner.names).map(|link| link.name.as_str());
        inner.chain(self.file_names.names()).chain(self.file_tags.names()).collect()
    }
}
