use gillie_engine::laws::{Draw, Generator, SlowPath};
use gillie_engine::{Resource, Term};
use gillie_gil::{IntType, Type, Value};
use gillie_memory_models::Blocks;

/// Draws accesses that overlap in every way, or with `words` only those of whole pointers:
/// no resource describes half a pointer, so the kit could not compare such memories.
struct BlocksGenerator {
    words: bool,
}

const BYTE: Type = Type::Machine(IntType::unsigned(8));
const SHORT: Type = Type::Machine(IntType::signed(16));
const INT: Type = Type::Machine(IntType::unsigned(32));

fn named(ty: Type) -> Term {
    Term::from_value(&Value::Type(ty))
}

fn resource(predicate: &'static str, ins: Vec<Term>, outs: Vec<Term>) -> Resource {
    Resource { predicate, ins, outs }
}

impl BlocksGenerator {
    fn unit(&self) -> i64 {
        if self.words { 8 } else { 1 }
    }

    fn ty(&self, draw: &mut Draw) -> Type {
        if self.words { Type::Pointer } else { draw.pick(&[BYTE, BYTE, SHORT, SHORT, INT]) }
    }

    fn value(&self, draw: &mut Draw, ty: Type) -> Term {
        match ty {
            Type::Pointer if draw.below(3) == 0 => Term::Pointer(0, 0),
            Type::Pointer => draw.pointer(&[0, 8]),
            BYTE => draw.one_of(&[0, 1, 255].map(Term::Int)),
            SHORT => draw.one_of(&[0, -2, 513].map(Term::Int)),
            _ => draw.one_of(&[0, 0x8040_2010].map(Term::Int)),
        }
    }

    /// A pointer so many units into a block.
    fn pointer(&self, draw: &mut Draw, units: &[i64]) -> Term {
        if self.words {
            return draw.pointer(&[0]).pointer_add(&self.length(draw, units));
        }
        draw.pointer(units)
    }

    /// Mostly a pointer that leads into a block.
    fn address(&self, draw: &mut Draw) -> Term {
        match draw.below(16) {
            0 => draw.pick(&[Term::Pointer(0, 0), Term::Uninit, Term::Int(3)]),
            _ => self.pointer(draw, &[-1, 0, 0, 0, 1, 2, 3]),
        }
    }

    fn length(&self, draw: &mut Draw, units: &[i64]) -> Term {
        draw.one_of(&units.iter().copied().map(Term::Int).collect::<Vec<_>>())
            .mul(&Term::Int(self.unit()))
    }
}

impl Generator for BlocksGenerator {
    type Memory = Blocks;

    fn resource(&self, draw: &mut Draw) -> Resource {
        let is_wild = draw.ill_formed();
        let pointer = |draw: &mut Draw, units: &[i64]| {
            if is_wild { self.address(draw) } else { self.pointer(draw, units) }
        };
        let (inside, ty) = (&[0, 0, 1, 2, 4], self.ty(draw));
        match draw.below(10) {
            0 => resource("freed", vec![pointer(draw, &[0])], vec![]),
            1 | 2 => resource(
                "heap_block",
                vec![pointer(draw, &[0])],
                vec![self.length(draw, &[0, 2, 4])],
            ),
            3 => resource(
                "bytes",
                vec![pointer(draw, inside), self.length(draw, &[0, 1, 2, 4])],
                vec![],
            ),
            4 => resource(
                "zeros",
                vec![pointer(draw, inside), self.length(draw, &[0, 1, 2, 4])],
                vec![],
            ),
            5 if !self.words => {
                let list = |length| Term::list((1..=length).map(Term::Int).collect());
                let values = draw.one_of(&[0, 1, 2, 3].map(list));
                resource(
                    "array",
                    vec![named(BYTE), pointer(draw, inside), values.len()],
                    vec![values],
                )
            }
            5 | 6 => {
                let values = Term::list((0..2).map(|_| self.value(draw, ty)).collect());
                let count = draw.int(0..=2);
                resource(
                    "array",
                    vec![named(ty), pointer(draw, inside), count.clone()],
                    vec![values.take(&count)],
                )
            }
            _ => resource(
                "value",
                vec![named(ty), pointer(draw, inside)],
                vec![self.value(draw, ty)],
            ),
        }
    }

    fn action(&self, draw: &mut Draw) -> (&'static str, Vec<Term>) {
        let ty = self.ty(draw);
        let (sizes, lengths) = (&[0, 2, 4, 4, 6], &[0, 1, 2, 3]);
        let bit_field = vec![Term::Int(draw.pick(&[0, 3, 7])), Term::Int(draw.pick(&[1, 5]))];
        match draw.below(if self.words { 16 } else { 18 }) {
            16 => ("load_bits", [vec![named(ty), self.address(draw)], bit_field].concat()),
            17 => (
                "store_bits",
                [vec![self.address(draw)], bit_field, vec![draw.int(0..=3)]].concat(),
            ),
            0..=2 => ("heap", vec![draw.new_block(), self.length(draw, sizes), Term::Int(16)]),
            3..=6 => ("load", vec![named(ty), self.address(draw)]),
            7..=9 => ("store", vec![named(ty), self.address(draw), self.value(draw, ty)]),
            10 | 11 => (
                draw.pick(&["copy", "move"]),
                vec![self.address(draw), self.address(draw), self.length(draw, lengths)],
            ),
            12 | 13 => {
                let byte = match draw.below(3) {
                    0 => Term::Uninit,
                    _ if self.words => Term::Int(0),
                    _ => self.value(draw, BYTE),
                };
                ("fill", vec![self.address(draw), byte, self.length(draw, lengths)])
            }
            _ => (draw.pick(&["free", "free", "size"]), vec![self.pointer(draw, &[0, 0, 0, 1])]),
        }
    }

    fn slow_path(&self, action: &str, arguments: &[Term], result: &Term) -> Option<SlowPath> {
        let value = |value: &Term| resource("value", arguments[..2].to_vec(), vec![value.clone()]);
        match action {
            "load" if !result.is_partial() => {
                Some(SlowPath { takes: value(result), gives: value(result) })
            }
            "store" => {
                let size = arguments[0].as_type()?.machine().map_or(8, |int| int.bits / 8);
                let takes =
                    resource("bytes", vec![arguments[1].clone(), Term::Int(size.into())], vec![]);
                Some(SlowPath { takes, gives: value(&arguments[2]) })
            }
            _ => None,
        }
    }
}

#[test]
fn blocks_of_bytes_obey_the_laws() {
    let coverage = crate::obeys_the_laws(&BlocksGenerator { words: false }, 400);
    assert!(coverage.joins() > 0);
}

#[test]
fn blocks_of_pointers_obey_the_laws() {
    let coverage = crate::obeys_the_laws(&BlocksGenerator { words: true }, 300);
    assert!(coverage.joins() > 0);
}
