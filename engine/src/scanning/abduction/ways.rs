//! The ways that a path has gone in the scanned procedure. Blame asks every path about them for
//! every fault, so they are bits, and only a count above one takes more room.

use smallvec::SmallVec;

/// An instruction of the scanned procedure, and whether a path jumped from it or went straight on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::scanning) struct Way {
    pub(in crate::scanning) at: usize,
    pub(in crate::scanning) jumps: bool,
}

impl Way {
    fn word_and_bit(self) -> (usize, u64) {
        let index = 2 * self.at + usize::from(self.jumps);
        (index / 64, 1 << (index % 64))
    }
}

#[derive(Clone, Default)]
pub(in crate::scanning) struct Ways {
    gone: SmallVec<[u64; 4]>,
    /// How often it has passed each instruction that it has passed more than once.
    repeated: imbl::OrdMap<usize, u32>,
}

impl Ways {
    /// Those that any of them has gone, with no counts.
    pub(in crate::scanning) fn union<'a>(all: impl Iterator<Item = &'a Ways>) -> Ways {
        let mut union = Ways::default();
        for ways in all {
            union.gone.resize(union.gone.len().max(ways.gone.len()), 0);
            union.gone.iter_mut().zip(&ways.gone).for_each(|(word, more)| *word |= more);
        }
        union
    }

    pub(in crate::scanning) fn go(&mut self, way: Way) {
        if self.has_passed(way.at) {
            *self.repeated.entry(way.at).or_insert(1) += 1;
        }
        let (word, bit) = way.word_and_bit();
        if self.gone.len() <= word {
            self.gone.resize(word + 1, 0);
        }
        self.gone[word] |= bit;
    }

    pub(in crate::scanning) fn has_gone(&self, way: Way) -> bool {
        let (word, bit) = way.word_and_bit();
        self.gone.get(word).is_some_and(|word| word & bit != 0)
    }

    pub(in crate::scanning) fn has_passed(&self, at: usize) -> bool {
        [false, true].into_iter().any(|jumps| self.has_gone(Way { at, jumps }))
    }

    /// How often it has got past an instruction.
    pub(in crate::scanning) fn passes(&self, at: usize) -> u32 {
        if self.has_passed(at) { self.repeated.get(&at).copied().unwrap_or(1) } else { 0 }
    }

    /// Those that it has gone, from the end of the procedure back.
    pub(in crate::scanning) fn backwards(&self) -> impl Iterator<Item = Way> {
        let all = (0..64 * self.gone.len()).rev();
        all.map(|index| Way { at: index / 2, jumps: index % 2 == 1 })
            .filter(|way| self.has_gone(*way))
    }
}
