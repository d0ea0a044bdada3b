//! Finds the `static` variables that keep their first value, and makes them constants.
//!
//! Every use of such a variable is in this file. Each is noted when its name is met, and struck off
//! if it turns out to be only a read. A variable with a use left may be written, or its address kept.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Checker;
use crate::typed::{Content, Expr, ExprKind, Node};

#[derive(Default)]
pub(super) struct Uses<'a> {
    /// The uses that are not known to be reads, each with the index of its variable.
    open: FxHashMap<*const Expr<'a>, usize>,
    /// The words of annotations. A proof may own a variable that it names, and none owns a constant.
    in_annotations: FxHashSet<&'a str>,
    /// The operands of inline assembly, or a function with errors, could name any variable.
    pub has_unread_code: bool,
}

impl<'a> Uses<'a> {
    pub(super) fn named(&mut self, place: Node<'a>) {
        if let ExprKind::Global(global) = place.kind
            && !global.is_external.get()
            && place.ty.function().is_none()
        {
            self.open.insert(place, global.index);
        }
    }

    pub(super) fn read(&mut self, mut place: Node<'a>) {
        while let Some(subscript) = place.whole().subscript() {
            place = subscript.array;
        }
        if matches!(place.whole().kind, ExprKind::Global(_)) {
            self.open.remove(&std::ptr::from_ref(place.whole()));
        }
    }

    pub(super) fn annotated(&mut self, text: &'a str) {
        let is_gap = |letter: char| !letter.is_alphanumeric() && !"_$".contains(letter);
        self.in_annotations.extend(text.split(is_gap));
    }
}

impl Checker<'_, '_> {
    pub(super) fn find_unchanging_statics(&mut self) {
        let Uses { open, in_annotations, has_unread_code } = std::mem::take(&mut self.uses);
        let mut may_change: FxHashSet<usize> = open.into_values().collect();
        for global in &self.file.globals {
            if let Content::Alias(target) = global.content.get() {
                may_change.extend(self.file.linked.get(&target).map(|target| target.index));
            }
        }
        for global in self.file.globals.iter().filter(|_| !has_unread_code) {
            let is_private = global.symbol.is_some()
                && !global.is_external.get()
                && !global.is_exposed.get()
                && !global.ty.get().has_volatile_part()
                && !in_annotations.contains(global.title);
            global.is_unchanging.set(is_private && !may_change.contains(&global.index));
        }
    }
}

impl crate::types::Type<'_> {
    fn has_volatile_part(self) -> bool {
        let (mut parts, mut seen) = (vec![self], FxHashSet::default());
        while let Some(part) = parts.pop().map(Self::innermost) {
            if part.qualifiers.volatile {
                return true;
            }
            let record = part.record().filter(|record| seen.insert(std::ptr::from_ref(*record)));
            let fields = record.and_then(|record| record.layout()).map(|layout| layout.fields);
            parts.extend(fields.unwrap_or_default().iter().map(|field| field.ty));
        }
        false
    }
}
