//! What logical variables and the parameters of predicates are known to point to.

use gillie_assertions::syntax::{Expr, ExprKind};
use gillie_gil::Name;
use rustc_hash::FxHashMap;

use crate::types::Type;

/// A variable's name, and whether it is written with `#`.
type Key = (Name, bool);

/// `None` for a variable that is said to point to things of different sizes.
#[derive(Default)]
pub(super) struct Pointees<'a>(FxHashMap<Key, Option<Type<'a>>>);

fn key(expr: &Expr) -> Option<Key> {
    match &expr.kind {
        ExprKind::Logical(name) => Some((name.clone(), true)),
        ExprKind::Name(name) if name.as_str() != "_" => Some((name.clone(), false)),
        _ => None,
    }
}

impl<'a> Pointees<'a> {
    pub(super) fn of(&self, expr: &Expr) -> Option<Type<'a>> {
        *self.0.get(&key(expr)?)?
    }

    pub(super) fn note(&mut self, expr: &Expr, pointee: Option<Type<'a>>) {
        if let (Some(key), Some(pointee)) =
            (key(expr), pointee.filter(|pointee| pointee.size().is_some()))
        {
            self.0
                .entry(key)
                .or_insert(Some(pointee))
                .take_if(|known| known.size() != pointee.size());
        }
    }
}
