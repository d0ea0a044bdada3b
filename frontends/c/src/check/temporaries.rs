//! Structs that are values, and so live only until their full expression ends (C11 6.2.4p8).
//!
//! A program can tell only by keeping a pointer to an array inside one. So only where such an array
//! becomes a pointer is the struct put in a block of its own, which the full expression releases.

use gillie_c_syntax::tree as syntax;
use gillie_gil::Span;

use super::{Checked, Checker};
use crate::typed::{ExprKind, Local, Node, Statement, StatementKind};

impl<'a> Checker<'_, 'a> {
    /// The same member of a value, in a copy that ends with the full expression.
    pub(super) fn in_temporary(&mut self, member: Node<'a>) -> Node<'a> {
        if let ExprKind::Member(base, field) = member.kind {
            let base = crate::deeper(|| self.in_temporary(base));
            return self.node(ExprKind::Member(base, field), member.ty, member.span);
        }
        let local = self.titled_local(None, "a temporary struct", member.ty, false, member.span);
        local.is_address_taken.set(true);
        match &mut self.body.temporaries {
            Some(temporaries) => temporaries.push(local),
            // In the length of an array, where no pointer can be kept.
            None => self.begin_local(local, None),
        }
        self.node(ExprKind::Temporary(local, self.single_value(member)), member.ty, member.span)
    }

    /// What `check` gives, and the temporaries that end with it.
    pub(super) fn with_temporaries<T>(
        &mut self,
        check: impl FnOnce(&mut Self) -> Checked<T>,
    ) -> Checked<(T, &'a [&'a Local<'a>])> {
        let outer = self.body.temporaries.replace(Vec::new());
        let checked = check(self);
        let own = std::mem::replace(&mut self.body.temporaries, outer).unwrap_or_default();
        Ok((checked?, self.arena.alloc_slice_copy(&own)))
    }

    /// Emits a statement with the temporaries that end with it.
    pub(super) fn emit_full(
        &mut self,
        temporaries: &'a [&'a Local<'a>],
        kind: StatementKind<'a>,
        span: Span,
    ) {
        let kind = match temporaries {
            [] => kind,
            _ => StatementKind::Full(temporaries, self.arena.alloc(Statement { kind, span })),
        };
        self.emit(kind, span);
    }

    /// The value of an expression that is part of no other, once `finish` has converted it.
    pub(super) fn full_expression(
        &mut self,
        expr: &syntax::Expr<'a>,
        finish: impl FnOnce(&mut Self, Node<'a>) -> Checked<Node<'a>>,
    ) -> Checked<Node<'a>> {
        let (value, temporaries) = self.with_temporaries(|this| {
            let value = this.value(expr)?;
            finish(this, value)
        })?;
        Ok(match temporaries {
            [] => value,
            _ => self.node(ExprKind::Full(temporaries, value), value.ty, value.span),
        })
    }
}
