//! Learns what variables point to, where an assertion says so.

use gillie_assertions::syntax::{Assertion, Expr, ExprKind};
use gillie_gil::Binary;

use super::language::C;
use super::typing;
use crate::types::Type;

impl<'a> C<'_, 'a> {
    /// Learns from `p == #p`, from `#p -> struct s { #q }` and from `&p->field -> #q`.
    pub(super) fn infer<'e>(&mut self, assertions: impl IntoIterator<Item = &'e Assertion>) {
        /// The order of conjuncts does not matter, up to a chain of pointers this long.
        const ROUNDS: usize = 4;
        let mut conjuncts: Vec<&Expr> =
            assertions.into_iter().flat_map(|assertion| &assertion.conjuncts).collect();
        let mut next = 0;
        while let Some(conjunct) = conjuncts.get(next) {
            if let ExprKind::Loan(inner) | ExprKind::Each(_, _, inner) = &conjunct.kind {
                conjuncts.extend(&inner.conjuncts);
            }
            next += 1;
        }
        for conjunct in std::iter::repeat_n(&conjuncts, ROUNDS).flatten() {
            match &conjunct.kind {
                ExprKind::Binary(Binary::Equal, left, right) => {
                    let (of_left, of_right) = (self.pointee(left), self.pointee(right));
                    self.pointees.note(left, of_right);
                    self.pointees.note(right, of_left);
                }
                ExprKind::PointsTo { pointer, values, .. } => {
                    let pointee = self.pointee(pointer);
                    let said: Vec<_> =
                        values.iter().map(|value| self.infer_from(value, pointee)).collect();
                    self.pointees.note(pointer, said.first().copied().flatten());
                }
                _ => {}
            }
        }
    }

    /// Learns from a value that is held as `ty`, and gives its type if it is a struct.
    fn infer_from(&mut self, value: &Expr, ty: Option<Type<'a>>) -> Option<Type<'a>> {
        let ExprKind::Struct { tag, fields } = &value.kind else {
            self.pointees.note(value, ty?.pointee());
            return None;
        };
        let record = self.record_named(tag).ok()?;
        let declared = record.record()?.layout()?.fields;
        let in_order = fields.iter().all(|(name, _)| name.is_none());
        for (index, (name, value)) in fields.iter().enumerate() {
            let ty = match name {
                Some(name) => typing::field(record, name).ok().map(|(ty, _)| ty),
                None => declared.get(index).filter(|_| in_order).map(|field| field.ty),
            };
            gillie_assertions::descend(|| self.infer_from(value, ty));
        }
        Some(record)
    }
}
