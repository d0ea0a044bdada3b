//! The blocks that are lost at the end of a path.
//!
//! Marking ([`super::reach`]) finds the blocks that nothing can reach. A pointer that depends on
//! the inputs, as after `c ? p : 0` or a write at a symbolic index, reaches its block only under a
//! condition. Such blocks are the nodes of a graph with conditions on its edges, and the condition
//! for reaching each is a least fixed point over that graph.

use gillie_engine::{Context, Leak, Sentence, Term, sentence};
use gillie_gil::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Blocks;
use super::block::{Block, Storage};
use super::faults;
use super::reach::{Edge, Reached};

/// How many edges the search for the fixed point may follow. Past that a block counts as reached.
const MOST_STEPS: usize = 200_000;

fn can_leak(block: &Block) -> bool {
    block.may_free && block.birth.is_some() && !block.escaped
}

impl Blocks {
    /// Each block that may be lost, with the condition under which it is. With `only_certain` they
    /// are those that are lost whatever the inputs.
    pub(super) fn lost(
        &self,
        cx: &mut Context,
        roots: &[Term],
        only_certain: bool,
    ) -> Vec<(Leak, Term)> {
        if !self.has_heap {
            return Vec::new();
        }
        // A block that is as it was before the first allocation is no leak, and leads to none.
        let changed = match cx.has_all_memory() {
            true => self.table.changed_since_first_allocation(),
            false => self.table.owners(),
        };
        if !changed.iter().any(|(_, block)| can_leak(block)) {
            return Vec::new();
        }
        let keepers =
            changed.iter().filter(|(_, block)| block.owns_something() && !can_leak(block));
        let reached = self.reached(cx, roots, keepers.map(|(key, _)| key.clone()));
        let conditions = if only_certain { FxHashMap::default() } else { conditions(&reached) };
        let blocks = changed.into_iter().filter(|(_, block)| can_leak(block));
        let lost = blocks.filter_map(|(key, block)| {
            let is_lost = match reached.possibly.contains(&key) {
                true => conditions.get(&key)?.not(),
                false => Term::Bool(true),
            };
            Some((leak(block, faults::describe(block)), is_lost))
        });
        lost.filter(|(_, is_lost)| *is_lost != Term::Bool(false)).collect()
    }

    /// All that a proof still owns, but for locals, which end by themselves.
    pub(super) fn left_over(&self, cx: &mut Context) -> Vec<Leak> {
        let mut leaks = Vec::new();
        for (key, block) in self.table.select(|block| {
            block.owns_something() && block.storage != Storage::Stack && !block.hidden
        }) {
            let mut parts = block.parts.iter().filter(|part| !cx.proves(&part.is_empty()));
            let mut what = match (block.may_free, parts.next()) {
                (true, _) => faults::describe(block),
                (false, Some(part)) => {
                    let mut what = faults::bytes(&part.length());
                    what.0.extend(sentence![" at ", Term::pointer(&key, &part.start)].0);
                    what
                }
                (false, None) => continue,
            };
            if block.may_free && block.birth.is_none() {
                what.0.extend(sentence![" at ", Term::pointer(&key, &Term::Int(0))].0);
            }
            leaks.push(leak(block, what));
        }
        leaks
    }
}

/// For each block that is reached only on some inputs, the condition for it.
fn conditions(reached: &Reached) -> FxHashMap<Term, Term> {
    let mut from: FxHashMap<Option<&Term>, Vec<&Edge>> = FxHashMap::default();
    reached.edges.iter().for_each(|edge| from.entry(edge.from.as_ref()).or_default().push(edge));
    let (mut surely, mut waiting) = (FxHashSet::default(), vec![None]);
    while let Some(source) = waiting.pop() {
        let plain =
            from.get(&source).into_iter().flatten().filter(|it| it.when == Term::Bool(true));
        waiting.extend(plain.filter(|edge| surely.insert(&edge.to)).map(|edge| Some(&edge.to)));
    }
    let edges: Vec<&Edge> =
        reached.edges.iter().filter(|edge| !surely.contains(&edge.to)).collect();
    let mut conditions: FxHashMap<Term, Term> =
        edges.iter().map(|edge| (edge.to.clone(), Term::Bool(false))).collect();
    // After `n` rounds every way of `n` edges has been counted, and no way need visit a block twice.
    for round in 0..conditions.len() {
        if round * edges.len() > MOST_STEPS {
            return FxHashMap::default();
        }
        let mut ways: FxHashMap<Term, Vec<Term>> = FxHashMap::default();
        for edge in &edges {
            let source = edge.from.as_ref().and_then(|from| conditions.get(from));
            let way = source.map_or_else(|| edge.when.clone(), |source| source.and(&edge.when));
            ways.entry(edge.to.clone()).or_default().push(way);
        }
        let next = ways.into_iter().map(|(key, ways)| (key, Term::any(ways))).collect();
        if std::mem::replace(&mut conditions, next) == conditions {
            break;
        }
    }
    conditions
}

fn leak(block: &Block, what: Sentence) -> Leak {
    let site =
        Some(block.site()).filter(|site| *site != Span::NONE && block.storage == Storage::Heap);
    Leak { site, what }
}
