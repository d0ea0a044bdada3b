//! Which blocks some values lead to, for leaks and for calls to unknown code.
//!
//! This is the marking of a garbage collector. It marks what may be reached, and keeps each pointer
//! that it followed as an edge, with the condition under which the pointer leads there.

use gillie_engine::{Context, Term};
use gillie_gil::Type;
use rustc_hash::FxHashSet;

use super::Blocks;
use super::addresses::Addresses;
use super::block::{Part, State};
use super::cells::Holds;
use super::contents::{Contents, Ground};
use super::offsets::{Window, near};
use super::read::Reader;
use super::scalar::{Stored, width};

/// The largest block that is read word by word to see which guarded writes still show.
const MOST_REREAD: i64 = 4096;
/// In a larger one, how many places where a pointer was written are read.
const MOST_POSITIONS: usize = 1024;

/// A pointer from one block, or from a root, that leads to another on some inputs.
pub(super) struct Edge {
    pub from: Option<Term>,
    pub to: Term,
    pub when: Term,
}

#[derive(Default)]
pub(super) struct Reached {
    /// The keys of the blocks that are reached on some inputs.
    pub possibly: FxHashSet<Term>,
    pub edges: Vec<Edge>,
}

struct Marker<'a> {
    memory: &'a Blocks,
    cx: &'a mut Context,
    /// A copy, since reading may lay out blocks.
    addresses: Addresses,
    reached: Reached,
    waiting: Vec<Term>,
    /// The block whose contents are being followed.
    source: Option<Term>,
}

impl Marker<'_> {
    fn mark(&mut self, key: Term, when: Term) {
        if key == Term::Int(0) {
            return;
        }
        self.reached.edges.push(Edge { from: self.source.clone(), to: key.clone(), when });
        if self.reached.possibly.insert(key.clone()) {
            self.waiting.push(key);
        }
    }

    fn follow(&mut self, value: &Term) {
        self.follow_if(value, &Term::Bool(true));
    }

    fn follow_if(&mut self, value: &Term, guard: &Term) {
        let (value, guard) = match value.as_partial() {
            Some((bits, unset)) if !unset.is_concrete() => {
                (bits, guard.and(&unset.equals(&Term::Int(0))))
            }
            Some((bits, _)) => (bits, guard.clone()),
            None => (value.clone(), guard.clone()),
        };
        if value.sort() == Some(Type::Int) {
            let memory = self.memory;
            memory.handles.blocks_of(&value).for_each(|key| self.mark(key, guard.clone()));
        }
        match value.sort() {
            Some(Type::Pointer) => self.follow_block(&value.block(), &guard),
            Some(Type::List) => value
                .as_items()
                .iter()
                .flat_map(|items| items.iter())
                .for_each(|item| self.follow_if(item, &guard)),
            Some(Type::Int) if !self.addresses.is_empty() => {
                let blocks = self.addresses.blocks_at(self.cx, &value.wrap(self.addresses.word()));
                blocks.into_iter().for_each(|(key, when)| self.mark(key, guard.and(&when)));
            }
            _ => {}
        }
    }

    fn follow_block(&mut self, block: &Term, guard: &Term) {
        if block.as_ite().is_none() {
            let simplest = self.cx.simplify(block);
            if simplest != *block {
                self.mark(block.clone(), guard.clone());
            }
            return self.mark(simplest, guard.clone());
        }
        let (mut choices, mut seen) = (vec![block.clone()], FxHashSet::default());
        while let Some(choice) = choices.pop() {
            match choice.as_ite() {
                _ if !seen.insert(choice.clone()) || choice == Term::Int(0) => {}
                Some((_, then, otherwise)) => choices.extend([then, otherwise]),
                None => {
                    let when = guard.and(&block.equals(&choice));
                    if self.reached.possibly.contains(&choice) || self.cx.allows(&when) {
                        self.mark(choice, when);
                    }
                }
            }
        }
    }

    fn finish(mut self) -> Reached {
        while let Some(key) = self.waiting.pop() {
            self.source = Some(key.clone());
            for part in self.memory.table.get(&key).iter().flat_map(|block| &block.parts) {
                self.follow_part(part);
            }
        }
        self.reached
    }

    /// The words of a part that may be pointers, each with the condition that it lies in the part.
    fn words(&mut self, part: &Part, has_addresses: bool) -> Option<Vec<(Term, Term)>> {
        let (start, end) = (part.position(&part.start), part.position(&part.end));
        let pointer = Stored::pointer(self.addresses.word());
        let step = width(pointer);
        let positions = match (near(&start), near(&end)) {
            (Some(0), Some(size @ ..=MOST_REREAD)) if self.cx.has_all_memory() => {
                (0..=size - step).step_by(step as usize).map(Term::Int).collect()
            }
            _ if has_addresses || !self.cx.has_all_memory() => return None,
            _ => pointer_positions(&part.contents)?,
        };
        let words = positions.into_iter().map(|at| {
            let is_inside = start.less_equal(&at).and(&at.add(&Term::Int(step)).less_equal(&end));
            Some((self.read(&part.contents, pointer, &at)?, is_inside))
        });
        words.collect()
    }

    fn follow_part(&mut self, part: &Part) {
        let (start, end) = (part.position(&part.start), part.position(&part.end));
        let values = values_in(
            &part.contents,
            near(&start).unwrap_or(i64::MIN),
            near(&end).unwrap_or(i64::MAX),
        );
        if self.memory.handles.has_descriptors() {
            let numbers = values.iter().filter(|(ty, _)| !ty.is_pointer() && width(*ty) > 1);
            let blocks = numbers.flat_map(|(_, number)| self.memory.handles.blocks_of(number));
            let blocks: Vec<Term> = blocks.collect();
            blocks.into_iter().for_each(|key| self.mark(key, Term::Bool(true)));
        }
        let has_addresses = !self.addresses.is_empty();
        // A write at a symbolic position may have covered a pointer, which only a read can tell.
        if !part.contents.is_plain()
            && (has_addresses || values.iter().any(|(ty, _)| ty.is_pointer()))
            && let Some(words) = self.words(part, has_addresses)
        {
            return words.iter().for_each(|(word, is_inside)| self.follow_if(word, is_inside));
        }
        let word = Stored::integer(self.addresses.word());
        let step = width(word);
        values
            .iter()
            .filter(|(ty, _)| width(*ty) >= step)
            .for_each(|(_, value)| self.follow(value));
        if has_addresses {
            // An address may have been copied a byte at a time.
            let cells = part.contents.cells.all();
            let mut words: Vec<i64> = cells
                .iter()
                .filter(|cell| cell.end - cell.start < step)
                .map(|cell| cell.start / step * step)
                .collect();
            words.dedup();
            for at in words {
                self.read(&part.contents, word, &Term::Int(at)).inspect(|word| self.follow(word));
            }
        }
    }

    fn read(&mut self, contents: &Contents, ty: Stored, at: &Term) -> Option<Term> {
        let (table, revealed) = (&self.memory.table, &self.memory.revealed);
        let mut reader = Reader {
            cx: self.cx,
            table,
            addresses: &mut self.addresses,
            revealed,
            drawn: None,
            visits: 0,
        };
        reader.read(contents, ty, at, Window::ANY).ok().map(|scalar| scalar.value)
    }
}

/// Every position at which a whole pointer was written, unless they are too many or not all known.
fn pointer_positions(contents: &Contents) -> Option<Vec<Term>> {
    let (mut positions, mut seen) = (Vec::new(), FxHashSet::default());
    // Each with the position that its own position 0 has in the whole.
    let mut waiting = vec![(contents, Term::Int(0))];
    let mut visits = 0;
    while let Some((contents, origin)) = waiting.pop() {
        for cell in contents.cells.all() {
            let at = origin.add(&Term::Int(cell.start));
            match &cell.holds {
                Holds::Value { ty, skip, .. } if ty.is_pointer() => {
                    let at = at.sub(&Term::Int((*skip).into()));
                    positions.extend(seen.insert(at.clone()).then_some(at));
                }
                Holds::View(view) => waiting.push((&view.contents, at.sub(&view.from))),
                Holds::Value { .. } | Holds::Fill(_) => {}
            }
        }
        match &contents.ground {
            Ground::Layer(layer) => {
                waiting
                    .push((&layer.patch.contents, origin.add(&layer.start).sub(&layer.patch.from)));
                waiting.push((&layer.under, origin));
            }
            Ground::Array(_) | Ground::Unread(_) => return None,
            Ground::Uninitialised | Ground::Fill(_) | Ground::Arbitrary(_) => {}
        }
        visits += 1;
        if positions.len() > MOST_POSITIONS || visits > 4 * MOST_POSITIONS {
            return None;
        }
    }
    Some(positions)
}

/// The values that may be in a range. It errs towards too many.
fn values_in(contents: &Contents, start: i64, end: i64) -> Vec<(Stored, &Term)> {
    let (mut values, mut seen) = (Vec::new(), FxHashSet::default());
    let mut waiting = vec![(contents, start, end)];
    while let Some((contents, start, end)) = waiting.pop() {
        let mut inner = Vec::new();
        for cell in contents.cells.within(start, end) {
            match &cell.holds {
                Holds::Value { ty, value, .. } => values.push((*ty, value)),
                Holds::View(view) => inner.push(&view.contents),
                Holds::Fill(_) => {}
            }
        }
        match &contents.ground {
            Ground::Array(array) => values.push((array.element, &array.values)),
            Ground::Layer(layer) => inner.extend([&layer.patch.contents, &layer.under]),
            _ => {}
        }
        inner.retain(|contents| seen.insert(std::ptr::from_ref(*contents)));
        waiting.extend(inner.into_iter().map(|contents| (contents, i64::MIN, i64::MAX)));
    }
    values
}

impl Blocks {
    /// What `roots`, and the blocks with these keys, lead to.
    pub(super) fn reached(
        &self,
        cx: &mut Context,
        roots: &[Term],
        keys: impl Iterator<Item = Term>,
    ) -> Reached {
        let (addresses, reached, waiting) =
            (self.addresses.clone(), Reached::default(), Vec::new());
        let mut marker = Marker { memory: self, cx, addresses, reached, waiting, source: None };
        roots.iter().for_each(|root| marker.follow(root));
        keys.for_each(|key| marker.mark(key, Term::Bool(true)));
        marker.finish()
    }

    /// Unknown code has had `roots`, and the blocks with the keys `exposed`.
    pub(super) fn escape(&mut self, cx: &mut Context, roots: &[Term], exposed: Vec<Term>) {
        let reached = self.reached(cx, roots, exposed.into_iter()).possibly;
        self.strings.forget(|key| reached.contains(key));
        let may_change = |key: &Term| {
            self.table.get(key).is_some_and(|it| it.state == State::Writable && it.owns_something())
        };
        let keys: Vec<Term> = reached.into_iter().filter(may_change).collect();
        for key in keys {
            let block = self.table.entry(&key);
            block.parts.clear();
            block.escaped = true;
        }
    }
}
