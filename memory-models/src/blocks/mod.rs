//! The memory of C: blocks of bytes, of which any ranges may be owned.
//!
//! Ownership ([`block`], [`ownership`]) is kept apart from what bytes hold ([`contents`], [`read`]).
//! In a whole program each block is one owned part, and a concrete access to it is a walk down a
//! radix tree and a search among its cells.

mod access;
mod addresses;
mod arbitrary;
mod block;
mod cells;
mod checks;
mod choices;
mod compare;
mod concrete;
mod contents;
mod describe;
mod faults;
mod handles;
mod inspect;
mod join;
mod leaks;
mod lifetime;
mod lists;
mod loans;
mod locate;
mod offsets;
mod outline;
mod overlap;
mod ownership;
mod predicates;
mod radix;
mod reach;
mod read;
mod scalar;
mod signatures;
mod strings;
mod table;
mod text;
mod uninterpreted;
mod unread;
mod writes;

use gillie_engine::{Context, Dangling, DrawnBlock, Leak, Memory, Resource, Signature, Step, Term};
use gillie_engine::{Rewrite, Write};
use gillie_gil::Type;

use access::BitField;
use block::{Block, State, Storage};
use faults::{Claim, misuse};

/// The memory model of C.
#[derive(Clone, Default)]
pub struct Blocks {
    table: table::Table,
    addresses: addresses::Addresses,
    revealed: unread::Revealed,
    drawn: arbitrary::Drawn,
    prefixes: compare::Prefixes,
    calls: uninterpreted::Calls,
    handles: handles::Handles,
    strings: strings::Strings,
    dead_blocks: lifetime::DeadBlocks,
    /// Whether any block was allocated on the heap on this path.
    has_heap: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Heap,
    Stack,
    Static,
    Initialise,
    Protect,
    Hide,
    Free,
    Release,
    Size,
    Load,
    Store,
    StoreEach,
    StoreText,
    LoadBits,
    StoreBits,
    Copy,
    Move,
    Fill,
    Address,
    Pointer,
    Apart,
    LoadBool,
    Subscript,
    Handle,
    UseStream,
    CloseStream,
    Descriptor,
    CloseDescriptor,
    HandOverDescriptor,
    Remember,
    Inspect,
    StringLength,
    Room,
    Shorten,
    Listed,
    Position,
    Mismatch,
    Unwind,
    Arbitrary,
    ArbitraryValue,
    Compare,
    SameResult,
}

const fn action(id: Action, name: &'static str, ins: usize) -> Signature<Action> {
    Signature { id, name, ins, outs: 0 }
}

impl Memory for Blocks {
    const NAME: &'static str = "blocks";
    const HAS_ADDRESSES: bool = true;
    type Action = Action;
    type Predicate = signatures::Predicate;
    const ACTIONS: &'static [Signature<Action>] = &[
        action(Action::Heap, "heap", 3),
        action(Action::Stack, "stack", 4),
        action(Action::Static, "static", 4),
        action(Action::Initialise, "initialise", 1),
        action(Action::Protect, "protect", 1),
        action(Action::Hide, "hide", 1),
        action(Action::Free, "free", 1),
        action(Action::Release, "release", 1),
        action(Action::Size, "size", 1),
        action(Action::Load, "load", 2),
        action(Action::Store, "store", 3),
        action(Action::StoreEach, "store_each", 3),
        action(Action::StoreText, "store_text", 2),
        action(Action::LoadBits, "load_bits", 4),
        action(Action::StoreBits, "store_bits", 4),
        action(Action::Copy, "copy", 3),
        action(Action::Move, "move", 3),
        action(Action::Fill, "fill", 3),
        action(Action::Apart, "apart", 4),
        action(Action::Address, "address", 1),
        action(Action::Pointer, "pointer", 1),
        action(Action::LoadBool, "load_bool", 1),
        action(Action::Subscript, "subscript", 3),
        action(Action::Handle, "handle", 2),
        action(Action::UseStream, "use_stream", 1),
        action(Action::CloseStream, "close_stream", 1),
        action(Action::Descriptor, "descriptor", 2),
        action(Action::CloseDescriptor, "close_descriptor", 1),
        action(Action::HandOverDescriptor, "hand_over_descriptor", 1),
        action(Action::Remember, "remember", 3),
        action(Action::Inspect, "inspect", 2),
        action(Action::StringLength, "string_length", 1),
        action(Action::Room, "room", 1),
        action(Action::Shorten, "shorten", 2),
        action(Action::Listed, "listed", 2),
        action(Action::Position, "position", 3),
        action(Action::Mismatch, "mismatch", 3),
        action(Action::Unwind, "unwind", 2),
        action(Action::Arbitrary, "arbitrary", 4),
        action(Action::ArbitraryValue, "arbitrary_value", 2),
        action(Action::Compare, "compare", 3),
        action(Action::SameResult, "same_result", 2),
    ];
    const PREDICATES: &'static [Signature<Self::Predicate>] = signatures::PREDICATES;

    fn narrow() -> Option<Blocks> {
        Some(Blocks { addresses: addresses::Addresses::narrow(), ..Blocks::default() })
    }

    #[inline]
    fn execute(&mut self, cx: &mut Context, action: Action, arguments: &[Term]) -> Step<Term> {
        match action {
            Action::Load => self.load(cx, self.storable(&arguments[0])?, &arguments[1]),
            Action::Store => {
                self.store(cx, self.storable(&arguments[0])?, &arguments[1], &arguments[2])?;
                if !self.strings.is_empty() {
                    self.strings.note_write(cx, &arguments[1], None);
                }
                Ok(Term::Null)
            }
            Action::Subscript => checks::subscript(cx, &arguments[0], &arguments[1], &arguments[2])
                .map(|()| Term::Null),
            Action::LoadBool => self.load_bool(cx, &arguments[0]),
            _ => self.execute_rarer(cx, action, arguments),
        }
    }

    #[inline(always)]
    fn execute_quickly(&mut self, action: Action, arguments: &[&Term]) -> Option<Term> {
        self.execute_plainly(action, arguments)
    }

    fn consume(
        &mut self,
        cx: &mut Context,
        predicate: Self::Predicate,
        ins: &[Term],
    ) -> Step<Vec<Term>> {
        self.take(cx, predicate, ins)
    }

    fn produce(
        &mut self,
        cx: &mut Context,
        predicate: Self::Predicate,
        ins: &[Term],
        outs: &[Term],
    ) -> Step<()> {
        self.give(cx, predicate, ins, outs)
    }

    fn resources(&self) -> Vec<Resource> {
        self.owned()
    }

    fn shared(&self) -> Blocks {
        let mut shared = self.clone();
        for (key, block) in self.table.owners() {
            *shared.table.entry(&key) = block.without_ownership();
        }
        shared.table.unowned = shared.table.numbered.clone();
        shared
    }

    fn lendable(&self) -> Blocks {
        self.with_constants_owned()
    }

    fn execute_borrowing(
        &mut self,
        cx: &mut Context,
        loan: &Blocks,
        action: Action,
        arguments: &[Term],
    ) -> Option<Step<Term>> {
        self.borrowing(cx, loan.clone(), action, arguments)
    }

    fn compose(&mut self, cx: &mut Context, frame: &Blocks) -> Step<()> {
        for (key, block) in frame.table.select(|_| true) {
            let is_known = self.table.get(&key).is_some();
            if block.owns_something() || !is_known && block.state == State::Writable {
                self.add(cx, &key, block)?;
            } else if !is_known {
                *self.table.entry(&key) = Block::clone(block);
            }
        }
        self.has_heap |= frame.has_heap;
        self.addresses.absorb(cx, &frame.addresses)
    }

    fn leaks(&self, cx: &mut Context, roots: Option<&[Term]>) -> Vec<Leak> {
        match roots {
            Some(roots) => self.lost(cx, roots, true).into_iter().map(|(leak, _)| leak).collect(),
            None => self.left_over(cx),
        }
    }

    fn possible_leaks(&self, cx: &mut Context, roots: &[Term]) -> Vec<(Leak, Term)> {
        self.lost(cx, roots, false)
    }

    fn forget(&mut self, cx: &mut Context, roots: &[Term]) {
        let is_exposed = |block: &Block| block.escaped || block.storage == Storage::Static;
        let exposed = self.table.owners().into_iter().filter(|(_, block)| is_exposed(block));
        let exposed = exposed.map(|(key, _)| key).collect();
        self.escape(cx, roots, exposed);
    }

    fn forget_reached(&mut self, cx: &mut Context, roots: &[Term]) {
        self.escape(cx, roots, Vec::new());
    }

    fn dangling(&self, value: &Term) -> Option<Dangling> {
        let is_pointer = value.sort() == Some(Type::Pointer) && !value.is_partial();
        let block = self.table.get(&is_pointer.then(|| value.block())?)?;
        let State::Dead { at, .. } = block.state else { return None };
        Some(Dangling { is_local: !block.is_freed(), what: faults::describe(block), ended_at: at })
    }

    fn knowledge(&self) -> Vec<Term> {
        self.handles.terms().chain(self.strings.terms()).chain(self.revealed.terms()).collect()
    }

    fn extent(start: &Term, size: &Term) -> Option<Resource> {
        Some(signatures::Predicate::HeapBlock.resource(vec![start.clone()], vec![size.clone()]))
    }

    fn never_done_to(leak: &Leak) -> &'static str {
        let is_handle = matches!(&leak.what.0[..], [gillie_engine::Word::Text(text)]
            if text == "a stream" || text == "a descriptor");
        if is_handle { "closed" } else { "freed" }
    }

    fn draw(&self) -> Vec<DrawnBlock<Term>> {
        self.drawing()
    }

    fn join(&self, other: &Blocks, guard: &Term) -> Option<Blocks> {
        self.joined(other, guard)
    }

    fn writes_since(&self, earlier: &Blocks) -> Option<Vec<Write>> {
        self.written_since(earlier)
    }

    fn rewrite(&mut self, cx: &mut Context, rewrite: &Rewrite) -> Option<()> {
        self.rewritten(cx, rewrite)
    }

    fn outline(&self, start: &Blocks, roots: &[Term], most: usize) -> Option<Vec<Term>> {
        self.outlined(start, roots, most)
    }
}

impl Blocks {
    #[inline(never)]
    fn execute_rarer(
        &mut self,
        cx: &mut Context,
        action: Action,
        arguments: &[Term],
    ) -> Step<Term> {
        let first = &arguments[0];
        match action {
            Action::Load | Action::Store | Action::Subscript | Action::LoadBool => {
                return self.execute(cx, action, arguments);
            }
            Action::Heap => self.allocate(cx, Storage::Heap, arguments)?,
            Action::Stack => self.allocate(cx, Storage::Stack, arguments)?,
            Action::Static => self.allocate(cx, Storage::Static, arguments)?,
            Action::Initialise => self.initialise(first)?,
            Action::Protect => self.protect(first)?,
            Action::Hide => self.hide(first)?,
            Action::Shorten => self.shorten(cx, first, &arguments[1])?,
            Action::Free => self.free(cx, first)?,
            Action::Release => self.release(cx, first)?,
            Action::Size => return Ok(self.heap_block(cx, Claim::Free, first)?.1),
            Action::StoreEach => {
                let values = arguments[2]
                    .as_items()
                    .ok_or_else(|| misuse("this needs a list that is written out"))?;
                self.store_each(cx, self.storable(first)?, &arguments[1], &values)?;
            }
            Action::StoreText => {
                let text = arguments[1].as_str().ok_or_else(|| misuse("this needs a string"))?;
                access::refuse_long_run(cx, text.len())?;
                let bytes: Vec<Term> =
                    text.bytes().map(|byte| Term::Int((byte as i8).into())).collect();
                self.store_each(cx, scalar::CHAR, first, &bytes)?;
            }
            Action::LoadBits => {
                let field = BitField::new(cx, &arguments[2], &arguments[3])?;
                return self.load_bits(cx, self.storable(first)?, &arguments[1], field);
            }
            Action::StoreBits => {
                let field = BitField::new(cx, &arguments[1], &arguments[2])?;
                self.store_bits(cx, first, field, &arguments[3])?;
            }
            Action::Copy | Action::Move => {
                self.copy(cx, [first, &arguments[1], &arguments[2]], action == Action::Move)?
            }
            Action::Fill => self.fill(cx, first, &arguments[1], &arguments[2])?,
            Action::Apart => self.require_apart(cx, arguments)?,
            Action::Handle => self.open_handle(cx, first, &arguments[1])?,
            Action::UseStream => self.use_stream(cx, first)?,
            Action::CloseStream => self.close_stream(cx, first)?,
            Action::Descriptor => self.name_descriptor(cx, first, &arguments[1])?,
            Action::CloseDescriptor => self.close_descriptor(cx, first)?,
            Action::HandOverDescriptor => self.hand_over_descriptor(cx, first)?,
            Action::StringLength => return self.string_length(cx, first),
            Action::Unwind => self.unwind(cx, first, &arguments[1])?,
            Action::Arbitrary => self.make_arbitrary(cx, arguments)?,
            Action::ArbitraryValue => return self.arbitrary_value(cx, first, &arguments[1]),
            Action::Compare => return self.compare(cx, arguments),
            Action::SameResult => self.calls.note(cx, first, &arguments[1])?,
            Action::Listed => return self.listed(cx, first, &arguments[1]),
            Action::Position => return text::position(cx, arguments),
            Action::Mismatch => return text::mismatch(cx, arguments),
            Action::Room => return self.room(cx, first),
            Action::Inspect => return self.inspect(cx, first, &arguments[1]),
            Action::Remember => {
                let (key, replaces) =
                    (cx.typed(first, Type::Pointer)?, arguments[2] != Term::Int(0));
                return self.handles.remember(cx, &key, &arguments[1], replaces);
            }
            Action::Address => {
                let pointer = cx.typed(first, Type::Pointer)?;
                return self.addresses.address(cx, &self.table, &pointer);
            }
            Action::Pointer => {
                let address = cx.typed(first, Type::Int)?.wrap(self.addresses.word());
                return self.addresses.pointer(cx, &address);
            }
        }
        match action {
            _ if self.strings.is_empty() => {}
            Action::Copy | Action::Move => {
                self.strings.note_write(cx, first, Some([&arguments[1], &arguments[2]]))
            }
            Action::Fill | Action::StoreText | Action::StoreBits => {
                self.strings.note_write(cx, first, None)
            }
            Action::StoreEach => self.strings.note_write(cx, &arguments[1], None),
            _ => {}
        }
        Ok(Term::Null)
    }
}
