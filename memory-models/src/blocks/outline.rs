//! A memory as a list of terms, by which a search knows it again.
//!
//! The list has the live blocks that are not as they were at the start. A dead block matters only to
//! the pointers that still lead to it, so only those are listed.

use gillie_engine::Term;
use gillie_gil::Type;

use super::Blocks;
use super::block::{Block, State};
use super::cells::Holds;
use super::scalar::integers;

impl Blocks {
    pub(super) fn outlined(
        &self,
        start: &Blocks,
        roots: &[Term],
        most: usize,
    ) -> Option<Vec<Term>> {
        // An address is made from a block's number, and the numbers are not part of an outline.
        // Nor is what earlier calls and comparisons will make the path assume.
        let has_claims = !self.calls.is_empty() || !self.prefixes.is_empty();
        if !self.addresses.is_empty() || has_claims || !self.has_only_blocks() {
            return None;
        }
        let mut live = Vec::new();
        self.table.numbered.for_each_changed(&start.table.numbered, &mut |number, block| {
            live.extend((!block.is_dead()).then_some((number, block)));
        });
        let mut terms = Vec::new();
        for (number, block) in live {
            terms.push(Term::Pointer(i32::try_from(number).ok()?, 0));
            outline_block(block, &mut terms, most)?;
        }
        let pointers = terms.iter().chain(roots).filter(|term| term.sort() == Some(Type::Pointer));
        let deaths = pointers.filter_map(|pointer| {
            let block = self.table.get(&pointer.block());
            let storage = block.map_or(-1, |block| block.storage as i64);
            block.is_none_or(|block| block.is_dead()).then_some(Term::Int(storage))
        });
        let deaths: Vec<Term> = deaths.collect();
        terms.extend(deaths);
        Some(terms)
    }
}

fn outline_block(block: &Block, terms: &mut Vec<Term>, most: usize) -> Option<()> {
    let flags = [block.state == State::Constant, block.may_free, block.escaped, block.hidden];
    let kind =
        flags.into_iter().fold(block.storage as i64, |kind, flag| 2 * kind + i64::from(flag));
    let alignment = block.birth.as_ref().map_or(0, |birth| birth.alignment);
    terms.extend(
        [kind, block.site().start.into(), alignment.into(), block.parts.len() as i64]
            .map(Term::Int),
    );
    terms.push(block.size.clone().unwrap_or(Term::Null));
    for part in &block.parts {
        let cells = part.contents.cells.all();
        terms.extend(
            [&part.start, &part.end, &part.origin, part.contents.ground.byte()?].map(Term::clone),
        );
        terms.push(Term::Int(cells.len() as i64));
        if terms.len() + 3 * cells.len() > most {
            return None;
        }
        for cell in cells {
            let (form, value) = match &cell.holds {
                Holds::Value { ty, skip, value } => {
                    let int = integers(*ty);
                    let form = [int.bits, int.signed.into(), (ty.is_pointer()).into(), *skip];
                    (i64::from(u32::from_le_bytes(form)), value)
                }
                Holds::Fill(byte) => (0, byte),
                Holds::View(_) => return None,
            };
            let length = i64::from(i32::try_from(cell.end - cell.start).ok()?);
            terms.extend([Term::Int(cell.start), Term::Int(length << 32 | form), value.clone()]);
        }
    }
    Some(())
}
