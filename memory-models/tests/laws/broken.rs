//! The kit can fail: each model here is `Cells` with one flaw.

use gillie_engine::laws::{self, Law};
use gillie_engine::{Context, DrawnBlock, Leak, Memory, Resource, Signature, Step, Term, sentence};
use gillie_gil::{Kind, Type};
use gillie_memory_models::Cells;

use crate::cells::CellsGenerator;

const CONSUMER_KEEPS_THE_RESOURCE: u8 = 0;
const PRODUCER_IGNORES_CLASHES: u8 = 1;
const PRODUCER_DROPS_THE_RESOURCE: u8 = 2;
const PRODUCER_MISSES: u8 = 3;
const PRODUCER_REFUSES_TRUE: u8 = 4;
const LOAD_ASSUMES_THE_FIRST_CELL: u8 = 5;
const SYMBOLIC_STORE_IS_LOST: u8 = 6;
const STORE_WRITES_NULL: u8 = 7;
const FAILED_STORE_WIPES_MEMORY: u8 = 8;
const NEW_COUNTS_THE_HEAP: u8 = 9;
const UNOWNED_CELL_IS_AN_ERROR: u8 = 10;
const FIX_MENDS_NOTHING: u8 = 11;
const COMPOSITION_LOSES_THE_FRAME: u8 = 12;
const JOIN_SWAPS_ITS_ARMS: u8 = 13;

#[derive(Clone, Default)]
struct Broken<const FLAW: u8>(Cells);

type Action = <Cells as Memory>::Action;
type Predicate = <Cells as Memory>::Predicate;

fn name_of(action: Action) -> &'static str {
    let same = |known: &&Signature<Action>| {
        std::mem::discriminant(&known.id) == std::mem::discriminant(&action)
    };
    Cells::ACTIONS.iter().find(same).unwrap().name
}

impl<const FLAW: u8> Memory for Broken<FLAW> {
    const NAME: &'static str = "broken";
    type Action = Action;
    type Predicate = Predicate;
    const ACTIONS: &'static [Signature<Action>] = Cells::ACTIONS;
    const PREDICATES: &'static [Signature<Predicate>] = Cells::PREDICATES;

    fn execute(&mut self, cx: &mut Context, action: Action, arguments: &[Term]) -> Step<Term> {
        let owned = self.0.resources().len();
        match (FLAW, name_of(action)) {
            (LOAD_ASSUMES_THE_FIRST_CELL, "load") if !arguments[0].is_concrete() => {
                cx.assume(&arguments[0].cast(Type::Pointer).offset().equals(&Term::Int(0)))?;
            }
            (SYMBOLIC_STORE_IS_LOST, "store") if !arguments[1].is_concrete() => {
                return self.0.clone().execute(cx, action, arguments);
            }
            (STORE_WRITES_NULL, "store") => {
                return self.0.execute(cx, action, &[arguments[0].clone(), Term::Null]);
            }
            (FAILED_STORE_WIPES_MEMORY, "store") if arguments[0] == Term::Null => {
                self.0 = Cells::default()
            }
            (NEW_COUNTS_THE_HEAP, "new") => {
                return self.0.execute(cx, action, arguments).map(|_| Term::Int(owned as i64));
            }
            (UNOWNED_CELL_IS_AN_ERROR, "load") if owned == 0 => {
                return cx.fail(Kind::OutOfBounds, sentence!["no cell"]);
            }
            (FIX_MENDS_NOTHING, "load") if owned == 0 && !cx.has_all_memory() => {
                return cx.miss(sentence!["a cell"], Vec::new());
            }
            _ => {}
        }
        self.0.execute(cx, action, arguments)
    }

    fn consume(&mut self, cx: &mut Context, predicate: Predicate, ins: &[Term]) -> Step<Vec<Term>> {
        match FLAW {
            CONSUMER_KEEPS_THE_RESOURCE => self.0.clone().consume(cx, predicate, ins),
            _ => self.0.consume(cx, predicate, ins),
        }
    }

    fn produce(
        &mut self,
        cx: &mut Context,
        predicate: Predicate,
        ins: &[Term],
        outs: &[Term],
    ) -> Step<()> {
        match FLAW {
            PRODUCER_IGNORES_CLASHES
                if self.0.resources().iter().any(|held| held.ins == ins && held.outs == outs) =>
            {
                Ok(())
            }
            PRODUCER_DROPS_THE_RESOURCE => self.0.clone().produce(cx, predicate, ins, outs),
            PRODUCER_MISSES if outs.is_empty() => cx.miss(sentence!["a block"], Vec::new()),
            PRODUCER_REFUSES_TRUE
                if outs.len() == 1 && cx.branch(&outs[0].equals(&Term::Bool(true)))? =>
            {
                cx.vanish()
            }
            _ => self.0.produce(cx, predicate, ins, outs),
        }
    }

    fn compose(&mut self, cx: &mut Context, frame: &Self) -> Step<()> {
        if FLAW == COMPOSITION_LOSES_THE_FRAME { Ok(()) } else { self.0.compose(cx, &frame.0) }
    }

    fn resources(&self) -> Vec<Resource> {
        self.0.resources()
    }

    fn leaks(&self, cx: &mut Context, roots: Option<&[Term]>) -> Vec<Leak> {
        self.0.leaks(cx, roots)
    }

    fn forget(&mut self, cx: &mut Context, roots: &[Term]) {
        self.0.forget(cx, roots);
    }

    fn join(&self, other: &Self, guard: &Term) -> Option<Self> {
        let guard = if FLAW == JOIN_SWAPS_ITS_ARMS { guard.not() } else { guard.clone() };
        self.0.join(&other.0, &guard).map(Broken)
    }

    fn draw(&self) -> Vec<DrawnBlock<Term>> {
        self.0.draw()
    }
}

/// One flaw may break several laws, so this looks for the case that breaks the one it is about.
#[track_caller]
fn breaks<const FLAW: u8>(law: Law) {
    let generator = CellsGenerator::<Broken<FLAW>>::default();
    let mut violations = (0..2000).filter_map(|seed| laws::check(&generator, seed..seed + 1).err());
    assert!(
        violations.any(|violation| violation.law == law),
        "no case broke the law that {}",
        law.statement()
    );
}

#[test]
fn broken_consumers_and_producers_are_caught() {
    breaks::<CONSUMER_KEEPS_THE_RESOURCE>(Law::ConsumerTakes);
    breaks::<PRODUCER_IGNORES_CLASHES>(Law::Exclusive);
    breaks::<PRODUCER_DROPS_THE_RESOURCE>(Law::ProducerAdds);
    breaks::<PRODUCER_MISSES>(Law::ProducerNeverMisses);
    breaks::<PRODUCER_REFUSES_TRUE>(Law::ProducesInEmpty);
    breaks::<COMPOSITION_LOSES_THE_FRAME>(Law::Monoid);
}

#[test]
fn broken_actions_are_caught() {
    breaks::<LOAD_ASSUMES_THE_FIRST_CELL>(Law::Covering);
    breaks::<SYMBOLIC_STORE_IS_LOST>(Law::Agreement);
    breaks::<STORE_WRITES_NULL>(Law::FastPath);
    breaks::<FAILED_STORE_WIPES_MEMORY>(Law::Unchanged);
    breaks::<NEW_COUNTS_THE_HEAP>(Law::SuccessKeepsFrames);
    breaks::<UNOWNED_CELL_IS_AN_ERROR>(Law::ErrorsKeepFrames);
    breaks::<FIX_MENDS_NOTHING>(Law::Mendable);
    breaks::<JOIN_SWAPS_ITS_ARMS>(Law::Agreement);
}
