//! A heap as text: each block is a row of boxes under their offsets.

use super::{Block, Slot};

/// The rest of a larger block is in the JSON and HTML reports.
const MOST_SLOTS: usize = 64;

pub fn heap(blocks: &[Block], width: usize) -> Vec<String> {
    if blocks.is_empty() {
        return vec!["(nothing)".into()];
    }
    let mut lines = Vec::new();
    for block in blocks {
        lines.push(format!("{}: {}", block.name, block.title));
        let (mut slots, hidden) = block.slots.split_at(block.slots.len().min(MOST_SLOTS));
        while !slots.is_empty() {
            let ends = slots.iter().scan(0, |end, slot| {
                *end += slot_width(slot) + " │ ".chars().count();
                Some(*end)
            });
            let (row, rest) = slots.split_at(ends.take_while(|end| *end < width).count().max(1));
            lines.extend(boxes(row));
            slots = rest;
        }
        if !hidden.is_empty() {
            lines.push(format!("… and {} more", hidden.len()));
        }
    }
    lines
}

fn slot_width(slot: &Slot) -> usize {
    slot.key.chars().count().max(slot.value.chars().count())
}

/// The keys are set into the top edge.
fn boxes(row: &[Slot]) -> [String; 3] {
    let line = |[left, between, right]: [&str; 3], fill: &str, text: fn(&Slot) -> &str| {
        let cells = row.iter().map(|slot| {
            let padding = fill.repeat(slot_width(slot) - text(slot).chars().count());
            format!("{fill}{}{padding}{fill}", text(slot))
        });
        format!("{left}{}{right}", cells.collect::<Vec<_>>().join(between))
    };
    [
        line(["┌", "┬", "┐"], "─", |slot| &slot.key),
        line(["│", "│", "│"], " ", |slot| &slot.value),
        line(["└", "┴", "┘"], "─", |_| ""),
    ]
}
