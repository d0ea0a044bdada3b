//! Walks over the whole memory: what a value reaches, and a drawing.

use std::collections::BTreeMap;

use gillie_engine::{Context, DrawnBlock, Term};

use super::{Objects, absent, parts};

impl Objects {
    pub(super) fn forget_reachable(&mut self, cx: &mut Context, roots: &[Term]) {
        let mut waiting = roots.to_vec();
        while let Some(value) = waiting.pop() {
            if let Some(items) = value.as_items() {
                waiting.extend(items);
                continue;
            }
            let mut is_reached = |object: &Term| cx.proves(&object.equals(&value));
            let objects: Vec<Term> =
                self.only.keys().filter(|object| is_reached(object)).cloned().collect();
            let addresses: Vec<Term> = self
                .fields
                .keys()
                .filter(|address| is_reached(&parts(address).0))
                .cloned()
                .collect();
            objects.iter().for_each(|object| _ = self.only.remove(object));
            waiting.extend(addresses.iter().filter_map(|address| self.fields.remove(address)));
        }
    }

    pub(super) fn drawing(&self) -> Vec<DrawnBlock<Term>> {
        let block = |object: &Term, title: &str| DrawnBlock {
            id: object.block(),
            title: title.into(),
            slots: Vec::new(),
        };
        let mut blocks: BTreeMap<Term, _> =
            self.only.keys().map(|object| (object.clone(), block(object, "an object"))).collect();
        for (address, contents) in self.fields.iter().filter(|(_, contents)| **contents != absent())
        {
            let (object, name) = parts(address);
            let drawn = blocks
                .entry(object)
                .or_insert_with_key(|object| block(object, "part of an object"));
            drawn.slots.push((name, contents.head()));
        }
        blocks.into_values().collect()
    }
}
