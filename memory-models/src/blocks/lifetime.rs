//! The actions that make blocks and end them.

use gillie_engine::{Context, Fault, Step, Term, sentence};
use gillie_gil::{Domain, Kind, Type};
use smallvec::{SmallVec, smallvec};
use triomphe::Arc;

use super::Blocks;
use super::block::{Birth, Block, LARGEST, Part, State, Storage};
use super::contents::Contents;
use super::faults::{Access, Claim, Use, misuse};
use super::offsets::ZERO;
use super::scalar::NULL;
use super::signatures::Predicate;
use super::table::{Table, number};

/// For how many later deaths a dead block's size and places are kept, in a whole program.
const STACK_MEMORY: u64 = 1 << 12;
const HEAP_MEMORY: u64 = 1 << 16;

/// Bounds what dead blocks cost. An old stack block is removed, and is then told from a procedure
/// by its number. Old heap blocks all share one record.
#[derive(Clone, Default)]
pub(super) struct DeadBlocks {
    deaths: u64,
    next_sweep: u64,
    first_stack_block: Option<u32>,
}

impl DeadBlocks {
    /// The block, if it was on the stack and has been removed.
    pub(super) fn forgotten(&self, key: &Term) -> Option<Block> {
        (self.next_sweep > 0 && number(key)? >= self.first_stack_block?)
            .then(|| Block::dead(Storage::Stack))
    }

    #[cold]
    fn sweep(&mut self, table: &mut Table) {
        let freed = Arc::new(Block::dead(Storage::Heap));
        let mut kept = 0;
        table.numbered.revise(&mut |slot| {
            if let Some(Block {
                state: State::Dead { serial: serial @ 1.., .. }, storage, ..
            }) = slot.as_deref()
            {
                match (storage, self.deaths - serial) {
                    (Storage::Stack, STACK_MEMORY..) => *slot = None,
                    (Storage::Heap, HEAP_MEMORY..) => *slot = Some(freed.clone()),
                    _ => {}
                }
            }
            kept += u64::from(slot.is_some());
        });
        // In step with the cost of a sweep, so that each death pays a constant share.
        self.next_sweep = self.deaths + kept.max(STACK_MEMORY);
    }
}

impl Blocks {
    pub(super) fn allocate(
        &mut self,
        cx: &mut Context,
        storage: Storage,
        arguments: &[Term],
    ) -> Step<()> {
        let (&Term::Pointer(number @ 1.., 0), &Term::Int(alignment @ 1..=0x1000_0000)) =
            (&arguments[0], &arguments[2])
        else {
            return Err(misuse(
                "a block is made from a new pointer, a size and an alignment of at most 2^28",
            )
            .into());
        };
        let size = match &arguments[1] {
            Term::Null if storage == Storage::Static => None,
            Term::Int(size @ 0..) => Some(Term::Int(*size)),
            size => Some(possible_size(cx, size, storage)?),
        };
        match (storage, &size) {
            (Storage::Stack, Some(size)) => super::checks::stack_size(cx, size),
            (Storage::Heap, _) if !self.has_heap && cx.has_all_memory() => {
                self.table.before_heap = self.table.numbered.clone();
            }
            _ => {}
        }
        self.has_heap |= storage == Storage::Heap;
        let slot = self.table.numbered.slot(number as u32);
        if slot.is_some() {
            return Err(misuse("this makes a block that exists already").into());
        }
        let name = arguments.get(3).cloned().unwrap_or(Term::Null);
        let birth = Some(Birth { site: cx.site(), name, alignment: alignment as u32 });
        let parts = match &size {
            Some(size) if storage != Storage::Static => whole(size, Contents::UNINITIALISED),
            _ => SmallVec::new(),
        };
        let may_free = storage == Storage::Heap;
        *slot = Some(Arc::new(Block {
            parts,
            state: State::Writable,
            storage,
            size,
            birth,
            may_free,
            escaped: false,
            hidden: false,
        }));
        if storage == Storage::Stack {
            self.dead_blocks.first_stack_block.get_or_insert(number as u32);
        }
        Ok(())
    }

    fn static_block(&mut self, pointer: &Term) -> Step<&mut Block> {
        let is_fit =
            |block: &Arc<Block>| block.storage == Storage::Static && block.state == State::Writable;
        match pointer {
            Term::Pointer(_, 0) if self.table.get(&pointer.block()).is_some_and(is_fit) => {
                Ok(self.table.entry(&pointer.block()))
            }
            _ => Err(misuse("this needs the start of a static block that is not read-only").into()),
        }
    }

    pub(super) fn initialise(&mut self, pointer: &Term) -> Step<()> {
        let block = self.static_block(pointer)?;
        block.parts = whole(block.size.as_ref().unwrap_or(&ZERO), Contents::filled(ZERO));
        Ok(())
    }

    /// Gives up the end of a static block that is owned whole.
    pub(super) fn shorten(&mut self, cx: &mut Context, pointer: &Term, size: &Term) -> Step<()> {
        let size = cx.typed(size, Type::Int)?;
        let Block { parts, size: known, .. } = self.static_block(pointer)?;
        let is_whole = |part: &Part| part.start == ZERO && known.as_ref() == Some(&part.end);
        match &mut parts[..] {
            [part] if is_whole(part) && cx.proves(&part.holds(&size, &size)) => {
                (part.end, *known) = (size.clone(), Some(size));
                Ok(())
            }
            _ => Err(misuse("this needs a whole block, and a size that it has").into()),
        }
    }

    pub(super) fn hide(&mut self, pointer: &Term) -> Step<()> {
        self.static_block(pointer).map(|block| block.hidden = true)
    }

    pub(super) fn protect(&mut self, pointer: &Term) -> Step<()> {
        self.static_block(pointer).map(|block| block.state = State::Constant)
    }

    /// The key and size of the live heap block that a pointer starts, if it may be freed.
    pub(super) fn heap_block(
        &mut self,
        cx: &mut Context,
        claim: Claim,
        pointer: &Term,
    ) -> Step<(Term, Term)> {
        let pointer = cx.typed(pointer, Type::Pointer)?;
        let key = self.identify_unless(cx, &pointer.block(), |block| block.may_free)?;
        let at_start = pointer.offset().equals(&ZERO);
        let unknown = Block::default();
        let block = match self.table.get(&key) {
            Some(block) => block,
            None if key != ZERO && !cx.has_all_memory() => &unknown,
            None => {
                let fault = self
                    .dead_blocks
                    .forgotten(&key)
                    .map_or_else(|| claim.no_block(), |block| claim.off_the_heap(&block));
                return Err(fault.into());
            }
        };
        if matches!(block.storage, Storage::Stack | Storage::Static) {
            return Err(claim.off_the_heap(block).into());
        }
        let is_known = block.may_free || block.is_dead();
        let is_inside =
            if is_known { !cx.branch(&at_start)? } else { cx.aliases(&at_start.not())? };
        if is_inside {
            return Err(claim.inside(&cx.simplify(&pointer.offset()), block).into());
        }
        if block.is_dead() {
            return Err(claim.again(block).into());
        }
        match &block.size {
            Some(size) if block.may_free => Ok((key, size.clone())),
            _ => {
                let access = claim.at(&pointer);
                let fix = Predicate::HeapBlock
                    .resource(vec![pointer], vec![cx.fresh(Domain::Of(Type::Int))]);
                cx.miss(access, vec![fix])
            }
        }
    }

    pub(super) fn free(&mut self, cx: &mut Context, pointer: &Term) -> Step<()> {
        if let Term::Pointer(number, 0) = pointer
            && cx.has_all_memory()
            && self.table.numbered.get(*number as u32).is_some_and(|block| block.may_free)
        {
            self.bury(cx, &Term::Int((*number).into()));
            return Ok(());
        }
        let pointer = cx.typed(pointer, Type::Pointer)?;
        if cx.branch(&pointer.equals(&NULL))? {
            return Ok(());
        }
        let (key, size) = self.heap_block(cx, Claim::Free, &pointer)?;
        self.dispose(cx, key, size)
    }

    pub(super) fn release(&mut self, cx: &mut Context, pointer: &Term) -> Step<()> {
        let key = match pointer {
            Term::Pointer(0, 0) => return Ok(()),
            Term::Pointer(number, 0) => Term::Int((*number).into()),
            _ => {
                let pointer = cx.typed(pointer, Type::Pointer)?;
                if cx.branch(&pointer.equals(&NULL))? {
                    return Ok(());
                }
                self.identify(cx, &pointer.block())?
            }
        };
        match self.table.get(&key).map(|block| &**block) {
            Some(Block {
                storage: Storage::Stack,
                state: State::Writable,
                size: Some(size),
                ..
            }) => self.dispose(cx, key, size.clone()),
            _ => cx.fail(
                Kind::InvalidFree,
                sentence!["this releases something that is not a live stack block"],
            ),
        }
    }

    /// Ends every block on the stack that was made between two that `uSym` gave.
    pub(super) fn unwind(&mut self, cx: &mut Context, first: &Term, last: &Term) -> Step<()> {
        let (&Term::Pointer(first @ 1.., 0), &Term::Pointer(last, 0)) = (first, last) else {
            return Err(misuse("this needs two pointers from `uSym`").into());
        };
        if !cx.has_all_memory() {
            return cx.unsupported("only a run or a test unwinds the stack");
        }
        for number in first..last {
            let block = self.table.numbered.get(number as u32);
            if block.is_some_and(|block| block.storage == Storage::Stack && !block.is_dead()) {
                self.bury(cx, &Term::Int(number.into()));
            }
        }
        Ok(())
    }

    /// All of a block must be owned for its life to end, unless unknown code has had it.
    fn dispose(&mut self, cx: &mut Context, mut key: Term, size: Term) -> Step<()> {
        if !cx.has_all_memory()
            && let Some(block) = self.table.get(&key).filter(|block| !block.escaped)
        {
            let access = Access {
                purpose: Use::Dispose,
                pointer: Term::pointer(&key, &ZERO),
                length: cx.simplify(&size),
            };
            // A scan is spared a fork on whether the block is empty.
            if cx.supplies_misses() && block.parts.is_empty() && !access.length.is_concrete() {
                return self.miss(cx, &access, &ZERO, &access.length);
            }
            key = self.locate_unless_empty(cx, &access)?.map_or(key, |place| place.key);
        }
        self.bury(cx, &key);
        Ok(())
    }

    pub(super) fn bury(&mut self, cx: &Context, key: &Term) {
        self.dead_blocks.deaths += 1;
        let block = self.table.entry(key);
        block.parts = SmallVec::new();
        block.may_free = false;
        block.state = State::Dead { at: cx.site(), serial: self.dead_blocks.deaths };
        if self.dead_blocks.deaths > self.dead_blocks.next_sweep.max(2 * STACK_MEMORY)
            && cx.has_all_memory()
        {
            self.dead_blocks.sweep(&mut self.table);
        }
    }
}

fn whole(size: &Term, contents: Contents) -> SmallVec<[Part; 1]> {
    smallvec![Part { start: ZERO, end: size.clone(), origin: ZERO, contents }]
}

/// An allocation on the heap is taken to succeed, and so to be of a size that can.
fn possible_size(cx: &mut Context, size: &Term, storage: Storage) -> Step<Term> {
    let size = cx.typed(size, Type::Int)?;
    let size = cx.simplify(&size);
    let fits = ZERO.less_equal(&size).and(&size.less_equal(&LARGEST));
    let message = || {
        sentence![
            "this makes a block of ",
            &size,
            " bytes, and none can have more than PTRDIFF_MAX"
        ]
    };
    if storage != Storage::Heap && !cx.supplies_misses() {
        cx.require(&fits, || Fault::new(Kind::OutOfBounds, message()))?;
    } else if cx.allows(&fits) {
        if cx.supplies_misses() && cx.simplify(&fits) != Term::Bool(true) {
            cx.assuming("no block is larger than PTRDIFF_MAX");
        }
        cx.assume(&fits)?;
    } else {
        return cx.fail(Kind::Unsupported, message());
    }
    Ok(size)
}
