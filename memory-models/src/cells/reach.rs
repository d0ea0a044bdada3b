//! Which blocks a set of values leads to.

use std::collections::BTreeSet;

use gillie_engine::{Context, Leak, Term, sentence};
use gillie_gil::Type;

use super::Cells;

impl Cells {
    pub(super) fn reached(&self, cx: &mut Context, mut values: Vec<Term>) -> BTreeSet<Term> {
        let mut reached = BTreeSet::new();
        // A symbolic key may have been written before the path learnt a simpler form of it.
        let mut renamed: Vec<(Term, &Term)> =
            self.by_number.symbolic().map(|(key, _)| (cx.simplify(key), key)).collect();
        renamed.sort();
        while let Some(value) = values.pop() {
            let value = cx.simplify(&value);
            if let Some((_, then, otherwise)) = value.as_ite() {
                values.extend([then.clone(), otherwise.clone()]);
            } else if let Some(items) = value.as_items() {
                values.extend(items);
            } else if value.has_type(Type::Pointer) != Term::Bool(false) {
                let block = cx.simplify(&value.cast(Type::Pointer).block());
                let from = renamed.partition_point(|(simple, _)| *simple < block);
                let aliases = renamed[from..]
                    .iter()
                    .take_while(|(simple, _)| *simple == block)
                    .map(|(_, key)| *key);
                for key in aliases.chain([&block]) {
                    if let Some(block) = self.block(key).filter(|_| reached.insert(key.clone())) {
                        values.extend(block.values().map(|(_, value)| value.clone()));
                    }
                }
            }
        }
        reached
    }

    pub(super) fn unreached(&self, cx: &mut Context, roots: Option<&[Term]>) -> Vec<Leak> {
        let reached = roots.map(|roots| {
            let outside = self.blocks().filter(|(_, block)| block.site.is_none() || block.kept);
            let starts = outside.map(|(key, _)| Term::pointer(key, &Term::Int(0)));
            self.reached(cx, starts.chain(roots.iter().cloned()).collect())
        });
        let lost = self.blocks().filter(|(key, block)| {
            block.is_live() && !reached.as_ref().is_some_and(|reached| reached.contains(key))
        });
        let leaks = lost.map(|(key, block)| {
            let what = match (block.bound(), block.values().next()) {
                (Some(count), _) => sentence!["a block of size ", count],
                (None, Some((offset, _))) => {
                    sentence!["the cell at ", Term::pointer(key, &offset.term())]
                }
                (None, None) => sentence!["part of a block"],
            };
            Leak { site: block.site, what }
        });
        leaks.collect()
    }
}
