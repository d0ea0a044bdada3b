//! The blocks of a memory, by their numbers.

use gillie_engine::Term;
use triomphe::Arc;

use super::block::Block;
use super::radix::Radix;

/// Two symbolic keys may stand for one block. What they own is then disjoint.
#[derive(Clone, Default)]
pub(super) struct Table {
    pub numbered: Radix<Block>,
    /// Blocks that came from an assertion: their numbers are symbolic or negative.
    pub foreign: Arc<Vec<(Term, Arc<Block>)>>,
    /// In a whole program, the blocks as they were when the first on the heap was made.
    pub before_heap: Radix<Block>,
    /// The blocks as they were when nothing of them was owned.
    pub unowned: Radix<Block>,
}

#[inline]
pub(super) fn number(key: &Term) -> Option<u32> {
    match key {
        Term::Int(number) => u32::try_from(*number).ok(),
        _ => None,
    }
}

impl Table {
    #[inline]
    pub(super) fn get(&self, key: &Term) -> Option<&Arc<Block>> {
        match number(key) {
            Some(number) => self.numbered.get(number),
            None => self.foreign.iter().find(|(known, _)| known == key).map(|(_, block)| block),
        }
    }

    pub(super) fn located(&self, key: &Term) -> &Block {
        self.get(key).expect("bytes are located in a block of the table")
    }

    /// The block, or a new one of which nothing is known.
    #[inline]
    pub(super) fn entry(&mut self, key: &Term) -> &mut Block {
        if let Some(number) = number(key) {
            return Arc::make_mut(self.numbered.slot(number).get_or_insert_with(Arc::default));
        }
        let foreign = Arc::make_mut(&mut self.foreign);
        let index = foreign.iter().position(|(known, _)| known == key).unwrap_or_else(|| {
            foreign.push((key.clone(), Arc::default()));
            foreign.len() - 1
        });
        Arc::make_mut(&mut foreign[index].1)
    }

    pub(super) fn remove(&mut self, key: &Term) -> Option<Arc<Block>> {
        if let Some(number) = number(key) {
            return self.numbered.slot(number).take();
        }
        let index = self.foreign.iter().position(|(known, _)| known == key)?;
        Some(Arc::make_mut(&mut self.foreign).remove(index).1)
    }

    /// The blocks that are not as in [`Table::before_heap`], in a fixed order. Its cost does not
    /// grow with the globals that a program never wrote.
    pub(super) fn changed_since_first_allocation(&self) -> Vec<(Term, &Arc<Block>)> {
        self.changed_since(&self.before_heap)
    }

    fn changed_since(&self, earlier: &Radix<Block>) -> Vec<(Term, &Arc<Block>)> {
        let mut found: Vec<_> =
            self.foreign.iter().map(|(key, block)| (key.clone(), block)).collect();
        self.numbered.for_each_changed(earlier, &mut |number, block| {
            found.push((Term::Int(number.into()), block));
        });
        found
    }

    /// The blocks of which something is owned, in a fixed order, at no cost for untouched globals.
    pub(super) fn owners(&self) -> Vec<(Term, &Arc<Block>)> {
        let mut found = self.changed_since(&self.unowned);
        found.retain(|(_, block)| block.owns_something());
        found
    }

    /// The blocks that pass a test, in a fixed order.
    pub(super) fn select(&self, wanted: impl Fn(&Block) -> bool) -> Vec<(Term, &Arc<Block>)> {
        let foreign = self.foreign.iter().filter(|(_, block)| wanted(block));
        let mut found: Vec<_> = foreign.map(|(key, block)| (key.clone(), block)).collect();
        self.numbered.for_each(&mut |number, block| {
            if wanted(block) {
                found.push((Term::Int(number.into()), block));
            }
        });
        found
    }
}
