//! Which blocks some values lead to, for leaks and for calls to unknown code.

use gillie_engine::{Context, Leak, Term, sentence};
use gillie_gil::{Span, Type};
use rustc_hash::FxHashSet;

use super::Blocks;
use super::addresses::Addresses;
use super::block::{Block, Part, State, Storage};
use super::cells::Holds;
use super::contents::{Contents, Ground};
use super::faults;
use super::offsets::{Window, near};
use super::read::Reader;
use super::scalar::{WORD, width};

/// The largest block that is read word by word to see which guarded writes still show.
const MOST_REREAD: i64 = 4096;

struct Marker<'a> {
    memory: &'a Blocks,
    cx: &'a mut Context,
    /// A copy, since reading may lay out blocks.
    addresses: Addresses,
    marked: FxHashSet<Term>,
    waiting: Vec<Term>,
}

impl Marker<'_> {
    fn mark(&mut self, key: Term) {
        if self.marked.insert(key.clone()) {
            self.waiting.push(key);
        }
    }

    fn follow(&mut self, value: &Term) {
        let value = value.as_partial().map_or_else(|| value.clone(), |(bits, _)| bits);
        match value.sort() {
            Some(Type::Pointer) => self.follow_block(&value.block()),
            Some(Type::List) => value
                .as_items()
                .iter()
                .flat_map(|items| items.iter())
                .for_each(|item| self.follow(item)),
            Some(Type::Int) if !self.addresses.is_empty() => {
                let blocks = self.addresses.blocks_at(self.cx, &value.wrap(WORD));
                blocks.into_iter().for_each(|key| self.mark(key));
            }
            _ => {}
        }
    }

    fn follow_block(&mut self, block: &Term) {
        if block.as_ite().is_none() {
            self.mark(block.clone());
            let simplest = self.cx.simplify(block);
            return self.mark(simplest);
        }
        let (mut choices, mut seen) = (vec![block.clone()], FxHashSet::default());
        while let Some(choice) = choices.pop() {
            match choice.as_ite() {
                _ if !seen.insert(choice.clone()) || self.marked.contains(&choice) => {}
                Some((_, then, otherwise)) => choices.extend([then, otherwise]),
                None if self.cx.allows(&block.equals(&choice)) => self.mark(choice),
                None => {}
            }
        }
    }

    fn finish(mut self) -> FxHashSet<Term> {
        while let Some(key) = self.waiting.pop() {
            for part in self.memory.table.get(&key).iter().flat_map(|block| &block.parts) {
                self.follow_part(part);
            }
        }
        self.marked
    }

    fn follow_part(&mut self, part: &Part) {
        let (start, end) = (part.position(&part.start), part.position(&part.end));
        let values = values_in(
            &part.contents,
            near(&start).unwrap_or(i64::MIN),
            near(&end).unwrap_or(i64::MAX),
        );
        let has_addresses = !self.addresses.is_empty();
        if !part.contents.is_plain()
            && self.cx.is_whole_program()
            && let Some(size @ ..=MOST_REREAD) = near(&end)
            && (has_addresses || values.iter().any(|(ty, _)| *ty == Type::Pointer))
        {
            let words =
                (0..size - 7).step_by(8).map(|at| self.read(&part.contents, Type::Pointer, at));
            if let Some(words) = words.collect::<Option<Vec<Term>>>() {
                return words.iter().for_each(|word| self.follow(word));
            }
        }
        values.iter().filter(|(ty, _)| width(*ty) >= 8).for_each(|(_, value)| self.follow(value));
        if has_addresses {
            // An address may have been copied a byte at a time.
            let cells = part.contents.cells.all();
            let mut words: Vec<i64> = cells
                .iter()
                .filter(|cell| cell.end - cell.start < 8)
                .map(|cell| cell.start / 8 * 8)
                .collect();
            words.dedup();
            for at in words {
                self.read(&part.contents, Type::Machine(WORD), at)
                    .inspect(|word| self.follow(word));
            }
        }
    }

    fn read(&mut self, contents: &Contents, ty: Type, at: i64) -> Option<Term> {
        let (table, revealed) = (&self.memory.table, &self.memory.revealed);
        let mut reader =
            Reader { cx: self.cx, table, addresses: &mut self.addresses, revealed, visits: 0 };
        reader.read(contents, ty, &Term::Int(at), Window::ANY).ok().map(|scalar| scalar.value)
    }
}

/// The values that may be in a range. It errs towards too many.
fn values_in(contents: &Contents, start: i64, end: i64) -> Vec<(Type, &Term)> {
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
    /// The keys of the blocks that `roots`, or the blocks that pass a test, lead to.
    fn reached(
        &self,
        cx: &mut Context,
        roots: &[Term],
        is_root: impl Fn(&Block) -> bool,
    ) -> FxHashSet<Term> {
        let addresses = self.addresses.clone();
        let mut marker = Marker {
            memory: self,
            cx,
            addresses,
            marked: FxHashSet::default(),
            waiting: Vec::new(),
        };
        roots.iter().for_each(|root| marker.follow(root));
        let blocks = self.table.select(|block| block.owns_something() && is_root(block));
        blocks.into_iter().for_each(|(key, _)| marker.mark(key));
        marker.finish()
    }

    pub(super) fn unreachable(&self, cx: &mut Context, roots: &[Term]) -> Vec<Leak> {
        let can_leak = |block: &Block| block.may_free && block.birth.is_some() && !block.escaped;
        let mut blocks = self.table.select(can_leak);
        if !blocks.is_empty() {
            let reached = self.reached(cx, roots, |block| !can_leak(block));
            blocks.retain(|(key, _)| !reached.contains(key));
        }
        blocks.into_iter().map(|(_, block)| leak(block, faults::describe(block))).collect()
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

    /// Unknown code can also reach the globals, and whatever other unknown code was given.
    pub(super) fn escape(&mut self, cx: &mut Context, roots: &[Term]) {
        let reached =
            self.reached(cx, roots, |block| block.escaped || block.storage == Storage::Static);
        let changed =
            self.table.select(|block| block.state == State::Writable && block.owns_something());
        let keys: Vec<Term> =
            changed.into_iter().map(|(key, _)| key).filter(|key| reached.contains(key)).collect();
        for key in keys {
            let block = self.table.entry(&key);
            block.parts.clear();
            block.escaped = true;
        }
    }
}

fn leak(block: &Block, what: gillie_engine::Sentence) -> Leak {
    let site =
        Some(block.site()).filter(|site| *site != Span::NONE && block.storage == Storage::Heap);
    Leak { site, what }
}
