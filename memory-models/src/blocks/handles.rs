//! Streams, descriptors, and the world's earlier answers, for the library of a scan.
//!
//! A stream is a heap block with a name, so it leaks and escapes as any other does. A descriptor is
//! a number that stands for such a block. One that the caller gave has no block, and is only noted
//! when it is closed. Two numbers or keys are the same only if the path shows it, and are otherwise
//! assumed to differ, which is how a scan treats pointers too.

use gillie_engine::{Context, Fault, Step, Term, sentence};
use gillie_gil::{Kind, Span, Type};
use triomphe::Arc;

use super::Blocks;
use super::block::{Block, State, Storage};
use super::offsets::ZERO;
use super::scalar::NULL;

#[derive(Clone, Default)]
pub(super) struct Handles {
    descriptors: Arc<Vec<Descriptor>>,
    /// Keys, each with its value.
    answers: Arc<Vec<(Term, Term)>>,
}

#[derive(Clone)]
struct Descriptor {
    number: Term,
    /// The key of its block, if it was opened on this path.
    block: Option<Term>,
    opened: Span,
    closed: Option<Span>,
}

impl Handles {
    pub(super) fn is_empty(&self) -> bool {
        self.descriptors.is_empty() && self.answers.is_empty()
    }

    /// All that it knows. Only whether a descriptor is closed is a truth.
    pub(super) fn terms(&self) -> impl Iterator<Item = Term> {
        let descriptors = self.descriptors.iter();
        let descriptors =
            descriptors.flat_map(|it| [it.number.clone(), Term::Bool(it.closed.is_some())]);
        descriptors.chain(self.answers.iter().flat_map(|(key, value)| [key.clone(), value.clone()]))
    }

    pub(super) fn has_descriptors(&self) -> bool {
        !self.descriptors.is_empty()
    }

    /// The blocks of the descriptors that an integer may be, or may have been computed from.
    pub(super) fn blocks_of(&self, integer: &Term) -> impl Iterator<Item = Term> {
        let is_in = move |number: &Term| {
            number == integer
                || number.variables().any(|own| integer.variables().any(|other| other == own))
        };
        self.descriptors
            .iter()
            .filter(move |it| is_in(&it.number))
            .filter_map(|it| it.block.clone())
    }

    fn find(&self, cx: &mut Context, number: &Term) -> Option<usize> {
        self.descriptors.iter().position(|known| cx.proves(&known.number.equals(number)))
    }

    fn add(&mut self, cx: &mut Context, new: Descriptor) -> Step<()> {
        let apart = self.descriptors.iter().map(|known| known.number.equals(&new.number).not());
        cx.assume(&new.number.less(&ZERO).or(&Term::all(apart.collect::<Vec<_>>())))?;
        Arc::make_mut(&mut self.descriptors).push(new);
        Ok(())
    }

    /// The value that a key has, which is `value` if it has none yet or if that `replaces` it.
    pub(super) fn remember(
        &mut self,
        cx: &mut Context,
        key: &Term,
        value: &Term,
        replaces: bool,
    ) -> Step<Term> {
        match self.answers.iter().position(|(known, _)| cx.proves(&known.equals(key))) {
            Some(at) if replaces => Arc::make_mut(&mut self.answers)[at].1 = value.clone(),
            Some(at) => return Ok(self.answers[at].1.clone()),
            None => {
                let apart = self.answers.iter().map(|(known, _)| known.equals(key).not());
                cx.assume(&Term::all(apart.collect::<Vec<_>>()))?;
                Arc::make_mut(&mut self.answers).push((key.clone(), value.clone()));
            }
        }
        Ok(value.clone())
    }
}

fn after_closing(kind: Kind, message: &str, opened: Span, closed: Span) -> Fault {
    Fault::new(kind, sentence![message])
        .with_related(opened, sentence!["it was opened here"])
        .with_related(closed, sentence!["it was closed here"])
}

impl Blocks {
    pub(super) fn open_handle(
        &mut self,
        cx: &mut Context,
        pointer: &Term,
        name: &Term,
    ) -> Step<()> {
        self.allocate(
            cx,
            Storage::Heap,
            &[pointer.clone(), Term::Int(1), Term::Int(16), name.clone()],
        )
    }

    /// The key of a stream's block. Faults if the stream is null, or with this if it is closed.
    fn open_stream(
        &mut self,
        cx: &mut Context,
        stream: &Term,
        (kind, message): (Kind, &str),
    ) -> Step<Term> {
        let stream = cx.typed(stream, Type::Pointer)?;
        if cx.branch(&stream.equals(&NULL))? {
            return cx.fail(Kind::NullDereference, sentence!["the stream is null"]);
        }
        let key = self.identify(cx, &stream.block())?;
        match self.table.get(&key).map(|block| &**block) {
            Some(block @ Block { state: State::Dead { at, .. }, .. }) => {
                Err(after_closing(kind, message, block.site(), *at).into())
            }
            _ => Ok(key),
        }
    }

    pub(super) fn use_stream(&mut self, cx: &mut Context, stream: &Term) -> Step<()> {
        let misuse = (Kind::UseAfterFree, "this uses a stream after it was closed");
        self.open_stream(cx, stream, misuse).map(drop)
    }

    /// A standard stream is a global, and stays open.
    pub(super) fn close_stream(&mut self, cx: &mut Context, stream: &Term) -> Step<()> {
        let misuse = (Kind::DoubleFree, "this closes a stream that was already closed");
        let key = self.open_stream(cx, stream, misuse)?;
        match self.table.get(&key).map(|block| block.storage) {
            Some(Storage::Static) => Ok(()),
            _ => self.free(cx, stream),
        }
    }

    /// Makes a number, which must be like no other, stand for the block that a pointer starts.
    pub(super) fn name_descriptor(
        &mut self,
        cx: &mut Context,
        pointer: &Term,
        number: &Term,
    ) -> Step<()> {
        let block = Some(cx.typed(pointer, Type::Pointer)?.block());
        let number = cx.typed(number, Type::Int)?;
        self.handles.add(cx, Descriptor { number, block, opened: cx.site(), closed: None })
    }

    /// A negative number is no descriptor, and may be closed any number of times.
    pub(super) fn close_descriptor(&mut self, cx: &mut Context, number: &Term) -> Step<()> {
        let (number, here) = (cx.typed(number, Type::Int)?, Some(cx.site()));
        if cx.proves(&number.less(&ZERO)) {
            return Ok(());
        }
        let Some(at) = self.handles.find(cx, &number) else {
            let given = Descriptor { number, block: None, opened: Span::NONE, closed: here };
            return self.handles.add(cx, given);
        };
        let Descriptor { block, opened, closed, .. } = self.handles.descriptors[at].clone();
        if let Some(closed) = closed {
            let message = "this closes a descriptor that was already closed";
            let twice = || after_closing(Kind::DoubleFree, message, opened, closed);
            return cx.require(&number.less(&ZERO), twice);
        }
        Arc::make_mut(&mut self.handles.descriptors)[at].closed = here;
        block.inspect(|key| self.bury(cx, key));
        Ok(())
    }

    /// The descriptor is open from now on, and something else answers for closing it.
    pub(super) fn hand_over_descriptor(&mut self, cx: &mut Context, number: &Term) -> Step<()> {
        let number = cx.typed(number, Type::Int)?;
        if let Some(at) = self.handles.find(cx, &number) {
            let descriptor = &mut Arc::make_mut(&mut self.handles.descriptors)[at];
            descriptor.closed = None;
            if let Some(key) = descriptor.block.take() {
                self.table.entry(&key).escaped = true;
            }
        }
        Ok(())
    }
}
