//! The statements of C that put a scene's resources in memory.
//!
//! A scene has stages: the start, and then each call that a stub answers. Every block gets a slot in
//! `repro_blocks`. The caller's are allocated at the start, at the size that the scene gives them or
//! else with room to spare. Globals and functions are found by name. A block that the run makes is
//! known only once a stub is given a pointer to it.

use std::collections::{BTreeMap, HashMap};
use std::fmt::Write;

use gillie_frontend::reproducer::Resource;
use gillie_gil::{Type, Value};

use super::{bits, literal};

/// What a caller's block has beyond the bytes that were seen to be used.
const SPARE: i128 = 256;
/// The size that the library gives an object of unknown size, in a scan and natively.
const UNKNOWN_SIZE: (i128, i128) = (1 << 40, 1 << 20);

#[derive(Default)]
pub struct Block {
    pub slot: usize,
    /// The offsets that are used, from the lowest to just past the highest.
    used: (i128, i128),
    size: Option<i128>,
}

impl Block {
    /// An expression that allocates it.
    pub fn allocation(&self) -> String {
        let before = if self.size.is_some() { 0 } else { (-self.used.0 + 15) / 16 * 16 };
        format!("repro_new({before}, {}u)", self.size())
    }

    pub fn size(&self) -> i128 {
        self.size.unwrap_or(self.used.1 + SPARE).clamp(0, i64::MAX.into())
    }
}

#[derive(Default)]
pub struct Heap {
    /// By number.
    pub blocks: BTreeMap<i128, Block>,
}

pub fn integer(value: &Value) -> i128 {
    bits(value) as i128
}

/// The block and the offset.
pub fn pointer(value: &Value) -> Option<(i128, i128)> {
    let Value::Pointer { block, offset } = value else { return None };
    Some((i128::try_from(block).ok()?, i128::try_from(offset).ok()? as i64 as i128))
}

fn width(ty: &Value) -> i128 {
    match ty {
        Value::Type(Type::Pointer) => 8,
        Value::Type(ty) => ty.machine().map_or(8, |int| int.bits.div_ceil(8).into()),
        _ => 8,
    }
}

/// What is read from a copy was in its source when the copy was made, so it moves to that stage.
pub fn by_stage(stages: Vec<Vec<&Resource>>) -> Vec<Vec<&Resource>> {
    let (mut sorted, mut copies) = (vec![Vec::new(); stages.len()], HashMap::new());
    for (mut stage, resource) in
        stages.into_iter().enumerate().flat_map(|(at, all)| all.into_iter().map(move |it| (at, it)))
    {
        match (resource.predicate, &resource.ins[..]) {
            ("unread", [.., serial]) => _ = copies.insert(integer(serial), stage),
            ("read_as", [.., serial]) => {
                stage = copies.get(&integer(serial)).copied().unwrap_or(stage)
            }
            _ => {}
        }
        sorted[stage].push(resource);
    }
    // Values go over the filling of a string, and a block is freed last.
    let rank = |it: &&Resource| (it.predicate == "freed", it.predicate != "terminated");
    sorted.iter_mut().for_each(|stage| stage.sort_by_key(rank));
    sorted
}

impl Heap {
    fn block(&mut self, number: i128) -> &mut Block {
        let slot = self.blocks.len();
        self.blocks.entry(number).or_insert(Block { slot, ..Block::default() })
    }

    pub fn slot(&mut self, number: i128) -> String {
        format!("repro_blocks[{}]", self.block(number).slot)
    }

    /// An expression for the bits of a value.
    pub fn bits(&mut self, value: &Value) -> String {
        match pointer(value) {
            Some((0, address)) => literal(address as u64 as u128),
            Some((block, offset)) => format!("repro_address(&{}, {offset})", self.slot(block)),
            None => literal(bits(value)),
        }
    }

    /// The first three arguments of a function that writes to this range.
    fn range(&mut self, (number, offset): (i128, i128), length: i128) -> String {
        let used = &mut self.block(number).used;
        *used = (used.0.min(offset), used.1.max(offset.saturating_add(length)));
        format!("{}, {offset}, {length}", self.slot(number))
    }

    fn put(&mut self, place: (i128, i128), ty: &Value, value: &Value) -> String {
        format!("repro_put({}, {});", self.range(place, width(ty)), self.bits(value))
    }

    fn statements(&mut self, resource: &Resource) -> Option<Vec<String>> {
        let place @ (block, offset) = resource.ins.iter().find_map(pointer)?;
        Some(match (resource.predicate, &resource.ins[..], &resource.outs[..]) {
            ("value" | "read_as", [ty, ..], [value]) => vec![self.put(place, ty, value)],
            ("array", [ty, ..], [Value::List(values)]) => {
                let placed = values.iter().zip(0..);
                placed
                    .map(|(value, at)| self.put((block, offset + at * width(ty)), ty, value))
                    .collect()
            }
            ("zeros", [_, length], _) => {
                vec![format!("repro_fill_with({}, 0);", self.range(place, integer(length)))]
            }
            ("terminated", [_], [length]) | ("terminated", [_, length], []) => {
                let (length, end) = (integer(length), (block, offset + integer(length)));
                let letters = format!("repro_fill_with({}, 'a');", self.range(place, length));
                vec![letters, format!("repro_fill_with({}, 0);", self.range(end, 1))]
            }
            ("bytes" | "unread", [_, length, ..], _) => {
                let length = integer(length);
                self.range(place, if length == UNKNOWN_SIZE.0 { UNKNOWN_SIZE.1 } else { length });
                Vec::new()
            }
            ("heap_block", _, [size]) => {
                self.block(block).size.get_or_insert(integer(size));
                Vec::new()
            }
            ("freed", ..) => vec![format!("free({});", self.slot(block))],
            _ => Vec::new(),
        })
    }

    /// The statements of one stage, each on a line of its own.
    pub fn stage(&mut self, resources: &[&Resource], indent: &str) -> String {
        let mut text = String::new();
        for resource in resources {
            for statement in self.statements(resource).unwrap_or_default() {
                let _ = writeln!(text, "{indent}{statement}");
            }
        }
        text
    }
}
