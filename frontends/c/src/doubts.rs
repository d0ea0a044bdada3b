//! Decides whether a flag that gillie does not follow matters to a file.

use std::cell::Cell;

use gillie_c_preprocessor::{Construct, Doubt};
use gillie_c_syntax::tree::Binary;

use crate::typed::ExprKind;
use crate::types::{Kind, Type};

/// The constructs that the checker has met.
#[derive(Default)]
pub(crate) struct Constructs(Cell<u8>);

impl Constructs {
    pub fn add(&self, construct: Construct) {
        self.0.set(self.0.get() | 1 << construct as u8);
    }

    pub fn has(&self, construct: Construct) -> bool {
        self.0.get() >> construct as u8 & 1 == 1
    }

    pub fn add_those_of(&self, kind: &ExprKind, ty: Type) {
        if matches!(ty.kind, Kind::Float(_)) {
            self.add(Construct::Float);
            if matches!(kind, ExprKind::Binary(Binary::Multiply, ..)) {
                self.add(Construct::FloatProduct);
            }
        }
    }

    /// The doubts that this file bears out.
    pub fn confirm<'d>(&self, doubts: &'d [Doubt]) -> impl Iterator<Item = &'d Doubt> {
        let met = Constructs(self.0.clone());
        doubts.iter().filter(move |it| it.construct.is_none_or(|it| met.has(it)))
    }
}

/// A sentence that names each flag, if there is any.
pub(crate) fn reason<'d>(file: &str, doubts: impl Iterator<Item = &'d Doubt>) -> Option<String> {
    let mut flags = Vec::new();
    for Doubt { flag, name, construct } in doubts {
        let described = match (name, construct) {
            (Some(name), _) => format!("`{flag}` (which bears on `{name}`)"),
            (_, Some(Construct::BitField)) => format!("`{flag}` (which bears on bit-fields)"),
            (_, Some(_)) => format!("`{flag}` (which bears on floating point)"),
            (None, None) => format!("`{flag}`"),
        };
        if !flags.contains(&described) {
            flags.push(described);
        }
    }
    let flags = (!flags.is_empty()).then(|| flags.join(" and "))?;
    Some(format!("{file} is compiled with {flags}, and gillie does not follow that"))
}
