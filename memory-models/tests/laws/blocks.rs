use gillie_engine::laws::{Draw, Generator, SlowPath};
use gillie_engine::{Resource, Term};
use gillie_gil::{IntType, Type, Value};
use gillie_memory_models::Blocks;

struct BlocksGenerator;

const OFFSETS: &[i64] = &[0, 0, 0, 1, 2, 4];

fn resource(predicate: &'static str, ins: &[&Term], outs: &[&Term]) -> Resource {
    let owned = |terms: &[&Term]| terms.iter().copied().cloned().collect();
    Resource { predicate, ins: owned(ins), outs: owned(outs) }
}

fn integer_type(draw: &mut Draw) -> IntType {
    draw.pick(&[
        IntType::unsigned(8),
        IntType::signed(8),
        IntType::unsigned(16),
        IntType::signed(32),
    ])
}

fn type_term(int: IntType) -> Term {
    Term::from_value(&Value::Type(Type::Machine(int)))
}

fn integer(draw: &mut Draw, int: IntType) -> Term {
    draw.one_of(&[0, 1, -1, 0x0102_0384].map(|value| Term::Int(value).wrap(int)))
}

fn size(draw: &mut Draw) -> Term {
    draw.one_of(&[0, 1, 2, 4, 4, 8, 8].map(Term::Int))
}

/// Now and then null.
fn address(draw: &mut Draw, offsets: &[i64]) -> Term {
    if draw.below(15) == 0 { Term::Pointer(0, 0) } else { draw.pointer(offsets) }
}

impl Generator for BlocksGenerator {
    type Memory = Blocks;

    fn resource(&self, draw: &mut Draw) -> Resource {
        let (kind, int) = (draw.below(9), integer_type(draw));
        let pointer = match draw.ill_formed() {
            true => address(draw, &[-1, 0, 1]),
            false => draw.pointer(if kind < 3 { &[0] } else { OFFSETS }),
        };
        match kind {
            0 => resource("freed", &[&pointer], &[]),
            1 | 2 => resource("heap_block", &[&pointer], &[&size(draw)]),
            3 => resource("bytes", &[&pointer, &size(draw)], &[]),
            4 => resource("zeros", &[&pointer, &size(draw)], &[]),
            5 => {
                let list = |length| Term::list((1..=length).map(Term::Int).collect());
                let values = if draw.below(2) == 0 {
                    draw.one_of(&[0, 1, 2, 3].map(list))
                } else {
                    Term::list(vec![integer(draw, int), integer(draw, int)])
                };
                resource("array", &[&type_term(int), &pointer, &values.len()], &[&values])
            }
            _ => resource("value", &[&type_term(int), &pointer], &[&integer(draw, int)]),
        }
    }

    fn action(&self, draw: &mut Draw) -> (&'static str, Vec<Term>) {
        let int = integer_type(draw);
        let bit_field = [Term::Int(draw.pick(&[0, 3, 7])), Term::Int(draw.pick(&[1, 5]))];
        match draw.below(18) {
            0..3 => ("heap", vec![draw.new_block(), size(draw), Term::Int(16)]),
            3 => ("free", vec![address(draw, &[0, 0, 0, 1])]),
            4 => ("size", vec![draw.pointer(&[0, 0, 0, 1])]),
            5..9 => ("load", vec![type_term(int), address(draw, OFFSETS)]),
            9..13 => ("store", vec![type_term(int), address(draw, OFFSETS), integer(draw, int)]),
            13 => ("fill", vec![address(draw, OFFSETS), draw.int(0..=2), size(draw)]),
            14 | 15 => (
                draw.pick(&["copy", "move"]),
                vec![address(draw, OFFSETS), address(draw, OFFSETS), draw.int(0..=3)],
            ),
            16 => {
                ("load_bits", [&[type_term(int), address(draw, OFFSETS)], &bit_field[..]].concat())
            }
            _ => (
                "store_bits",
                [&[address(draw, OFFSETS)], &bit_field[..], &[draw.int(0..=3)]].concat(),
            ),
        }
    }

    fn slow_path(&self, action: &str, arguments: &[Term], result: &Term) -> Option<SlowPath> {
        let value = |held: &Term| resource("value", &[&arguments[0], &arguments[1]], &[held]);
        match (action, arguments[0].as_type()) {
            ("load", _) if !result.is_partial() => {
                Some(SlowPath { takes: value(result), gives: value(result) })
            }
            ("store", Some(Type::Machine(int))) => {
                let takes =
                    resource("bytes", &[&arguments[1], &Term::Int(i64::from(int.bits / 8))], &[]);
                Some(SlowPath { takes, gives: value(&arguments[2]) })
            }
            _ => None,
        }
    }
}

#[test]
fn blocks_obey_the_laws() {
    crate::obeys_the_laws(&BlocksGenerator, 400);
}
