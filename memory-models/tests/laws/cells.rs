use std::marker::PhantomData;

use gillie_engine::laws::{Draw, Generator, SlowPath};
use gillie_engine::{Memory, Resource, Term};
use gillie_memory_models::Cells;

/// Draws for `Cells`, or for a broken model with the same names.
#[derive(Default)]
pub struct CellsGenerator<M>(PhantomData<M>);

fn value(draw: &mut Draw) -> Term {
    draw.one_of(&[Term::Null, Term::Int(0), Term::Int(1), Term::Bool(true)])
}

/// Mostly a pointer at one of these offsets.
fn address(draw: &mut Draw, offsets: &[i64]) -> Term {
    if draw.below(10) == 0 { value(draw) } else { draw.pointer(offsets) }
}

fn cell(pointer: &Term, outs: Vec<Term>) -> Resource {
    Resource { predicate: "cell", ins: vec![pointer.clone()], outs }
}

impl<M: Memory> Generator for CellsGenerator<M> {
    type Memory = M;

    fn resource(&self, draw: &mut Draw) -> Resource {
        let is_wild = draw.ill_formed();
        let mut pointer = |offsets: &[i64]| {
            if is_wild { address(draw, &[-1, 0, 1]) } else { draw.pointer(offsets) }
        };
        let (inside, start) = (pointer(&[0, 0, 1, 2]), pointer(&[0]));
        match draw.below(6) {
            0 => Resource { predicate: "freed", ins: vec![start], outs: Vec::new() },
            1 | 2 => Resource {
                predicate: "bound",
                ins: vec![start],
                outs: vec![draw.int(if is_wild { -1..=1 } else { 1..=2 })],
            },
            _ => cell(&inside, vec![value(draw)]),
        }
    }

    fn action(&self, draw: &mut Draw) -> (&'static str, Vec<Term>) {
        match draw.below(7) {
            0 | 1 => ("new", vec![draw.new_block(), draw.int(-1..=3)]),
            2 | 3 => ("load", vec![address(draw, &[-1, 0, 0, 1, 2])]),
            4 | 5 => ("store", vec![address(draw, &[-1, 0, 0, 1, 2]), value(draw)]),
            _ => ("free", vec![address(draw, &[0, 0, 0, 1])]),
        }
    }

    fn slow_path(&self, action: &str, arguments: &[Term], result: &Term) -> Option<SlowPath> {
        let cell = |outs: &[Term]| cell(&arguments[0], outs.to_vec());
        let result = std::slice::from_ref(result);
        match action {
            "load" => Some(SlowPath { takes: cell(result), gives: cell(result) }),
            "store" => Some(SlowPath { takes: cell(&[]), gives: cell(&arguments[1..]) }),
            _ => None,
        }
    }
}

#[test]
fn cells_obey_the_laws() {
    let coverage = crate::obeys_the_laws(&CellsGenerator::<Cells>::default(), 400);
    assert!(coverage.joins() > 0);
}
