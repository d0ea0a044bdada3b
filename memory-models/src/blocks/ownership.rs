//! Finds a range among the parts of a block that are owned, and splits them at its ends.

use gillie_engine::{Context, Step, Term};
use smallvec::SmallVec;

use super::block::{Block, Part};
use super::choices::first_that_holds;
use super::offsets::{distance, plainly_ordered};

/// Bytes that run through these parts of a block, each of which starts where the last ends.
pub(super) struct Range {
    pub start: Term,
    pub end: Term,
    pub parts: SmallVec<[usize; 2]>,
}

pub(super) enum Cover {
    Owned(Range),
    /// The first bytes that are not owned.
    Gap {
        start: Term,
        end: Term,
    },
}

impl Block {
    pub(super) fn cover(&self, cx: &mut Context, start: &Term, end: &Term) -> Step<Cover> {
        let mut range = Range { start: start.clone(), end: end.clone(), parts: SmallVec::new() };
        let mut unused: Vec<usize> = (0..self.parts.len()).collect();
        let mut cursor = start;
        loop {
            let plain = unused.iter().copied().find(|index| self.parts[*index].start == *cursor);
            // Going on to a part that may be empty saves a fork on whether it is.
            let goes_on = plain.is_some() && cx.proves(&cursor.less_equal(end));
            if !range.parts.is_empty() && !goes_on && reaches(cx, cursor, end)? {
                return Ok(Cover::Owned(range));
            }
            let Some(next) =
                plain.map_or_else(|| self.part_at(cx, cursor, &unused), |index| Ok(Some(index)))?
            else {
                return Ok(Cover::Gap {
                    start: cursor.clone(),
                    end: self.gap_end(cx, cursor, end, &unused)?,
                });
            };
            let part = &self.parts[next];
            // Parts that lie inside another are empty.
            if !range.parts.is_empty() && !cx.branch(&part.start.equals(cursor))? {
                range.parts.clear();
            }
            range.parts.push(next);
            unused.retain(|index| *index != next);
            cursor = &part.end;
            if plainly_ordered(end, cursor) {
                return Ok(Cover::Owned(range));
            }
        }
    }

    /// A part that starts at an offset or has the byte there.
    fn part_at(&self, cx: &mut Context, offset: &Term, unused: &[usize]) -> Step<Option<usize>> {
        let condition = |part: &Part| {
            part.start.equals(offset).or(&part.start.less(offset).and(&offset.less(&part.end)))
        };
        let mut candidates: Vec<_> =
            unused.iter().map(|index| (*index, condition(&self.parts[*index]))).collect();
        candidates.retain(|(_, holds)| *holds != Term::Bool(false));
        first_that_holds(cx, &candidates)
    }

    /// Where the next part starts, or else `end`.
    fn gap_end(&self, cx: &mut Context, start: &Term, end: &Term, unused: &[usize]) -> Step<Term> {
        let starts = unused.iter().map(|index| &self.parts[*index].start);
        let (placed, mut unplaced): (Vec<&Term>, Vec<&Term>) =
            starts.partition(|next| distance(start, next).is_some());
        let mut end = end;
        let nearest = placed
            .into_iter()
            .filter(|next| !plainly_ordered(next, start))
            .min_by_key(|next| distance(start, next));
        if let Some(next) = nearest
            && (cx.proves(&next.less_equal(end)) || cx.branch(&next.less(end))?)
        {
            end = next;
        }
        loop {
            let interrupts = |next: &Term| start.less(next).and(&next.less(end));
            let mut candidates: Vec<_> =
                unplaced.iter().map(|next| (*next, interrupts(next))).collect();
            candidates.retain(|(_, holds)| *holds != Term::Bool(false));
            match first_that_holds(cx, &candidates)? {
                Some(next) => end = next,
                None => return Ok(end.clone()),
            }
            // On an impossible path every candidate holds, so each is tried only once.
            unplaced.retain(|next| *next != end);
        }
    }

    /// The parts of a range, cut to fit it.
    pub(super) fn pieces(&self, range: &Range) -> SmallVec<[Part; 1]> {
        let last = range.parts.len() - 1;
        let piece = |(place, index): (usize, &usize)| {
            let part = &self.parts[*index];
            let start = if place == 0 { &range.start } else { &part.start };
            part.clipped(start, if place == last { &range.end } else { &part.end })
        };
        range.parts.iter().enumerate().map(piece).collect()
    }

    /// Gives up a range.
    pub(super) fn carve(&mut self, cx: &mut Context, range: &Range) {
        let (first, last) =
            (&self.parts[range.parts[0]], &self.parts[range.parts[range.parts.len() - 1]]);
        let rests =
            [first.clipped(&first.start, &range.start), last.clipped(&range.end, &last.end)];
        let mut indices = 0..;
        self.parts.retain(|_| indices.next().is_some_and(|index| !range.parts.contains(&index)));
        self.parts.extend(rests.into_iter().filter(|rest| !cx.proves(&rest.is_empty())));
    }

    /// Puts pieces that make up a range in place of what it held.
    pub(super) fn overwrite(&mut self, cx: &mut Context, range: &Range, pieces: &[Part]) {
        if let [index] = *range.parts {
            let part = &mut self.parts[index];
            // A proof keeps ranges apart, so that each can later be read as a list.
            let is_plain = |piece: &Part| {
                let known = |offset: &Term| {
                    distance(&part.origin, offset).and(distance(&piece.origin, offset)).is_some()
                };
                piece.contents.is_plain() && known(&piece.start) && known(&piece.end)
            };
            if !cx.hands_over_resources() || is_plain(part) && pieces.iter().all(is_plain) {
                for piece in pieces {
                    let at = part.position(&piece.start);
                    part.contents.copy(
                        &at,
                        &piece.length(),
                        &piece.contents,
                        &piece.position(&piece.start),
                    );
                }
                return;
            }
        }
        self.carve(cx, range);
        pieces.iter().for_each(|piece| self.add_part(piece.clone()));
    }
}

/// Whether bytes that are owned up to `cursor` are owned up to `end`.
fn reaches(cx: &mut Context, cursor: &Term, end: &Term) -> Step<bool> {
    let reached = end.less_equal(cursor);
    // If not, the rest is asked for, and it may be that no fork is needed.
    if cx.supplies_misses() && cx.proves(&cursor.less_equal(end)) {
        Ok(cx.proves(&reached))
    } else {
        cx.branch(&reached)
    }
}
