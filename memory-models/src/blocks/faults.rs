//! The words for what went wrong.

use gillie_engine::{Context, Fault, Sentence, Term, sentence};
use gillie_gil::Kind;

use super::block::{Block, State, Storage};
use super::scalar::Stored;

/// Why some bytes are wanted. It decides what a miss asks for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Use {
    Load(Stored),
    CopyFrom,
    Write,
    /// They must be owned for their block's life to end.
    Dispose,
    /// An assertion takes them away.
    Take(Shape),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    Value(Stored),
    Array(Stored),
    Bytes,
    Zeros,
}

pub(super) struct Access {
    pub purpose: Use,
    pub pointer: Term,
    pub length: Term,
}

fn joined<const N: usize>(sentences: [Sentence; N]) -> Sentence {
    Sentence(sentences.into_iter().flat_map(|sentence| sentence.0).collect())
}

pub(super) fn number(term: &Term) -> Sentence {
    term.as_i128().map_or_else(|| sentence![term], |number| sentence![number.to_string()])
}

pub(super) fn bytes(count: &Term) -> Sentence {
    joined([number(count), sentence![if *count == Term::Int(1) { " byte" } else { " bytes" }]])
}

/// Such as "a heap block of 16 bytes".
pub(super) fn describe(block: &Block) -> Sentence {
    let name =
        block.birth.as_ref().and_then(|birth| birth.name.as_str()).filter(|name| !name.is_empty());
    let is_identifier =
        |name: &str| name.chars().all(|letter| letter.is_alphanumeric() || "_$".contains(letter));
    let what = match (name, block.storage) {
        // A stream or a descriptor has no size that a program knows of.
        (Some(name), Storage::Heap) => return sentence![name],
        (Some(name), _) if !is_identifier(name) => name.to_owned(),
        (Some(name), Storage::Stack) => format!("the local variable `{name}`"),
        (Some(name), _) => format!("the variable `{name}`"),
        (None, Storage::Heap) => "a heap block".to_owned(),
        (None, Storage::Stack) => "a stack block".to_owned(),
        (None, Storage::Static) => "a static block".to_owned(),
        (None, Storage::Unknown) => "a block".to_owned(),
    };
    // The size of a caller's block is a guess in a counterexample, and beside the point once it is freed.
    match block.size.as_ref().filter(|_| block.birth.is_some() || !block.is_dead()) {
        Some(size) => joined([sentence![what, " of "], bytes(size)]),
        None => sentence![what],
    }
}

/// Adds where the block was made and where its life ended.
fn with_history(kind: Kind, message: Sentence, block: &Block) -> Fault {
    let (made, ended) = match block.storage {
        Storage::Heap => ("the block was allocated here", "the block was freed here"),
        _ => ("it is declared here", "its lifetime ended here"),
    };
    let fault = Fault::new(kind, message).with_related(block.site(), sentence![made]);
    match block.state {
        State::Dead { at, .. } => fault.with_related(at, sentence![ended]),
        _ => fault,
    }
}

impl Access {
    /// Such as "this reads 4 bytes".
    fn attempt(&self) -> Sentence {
        let verb = match self.purpose {
            Use::Load(_) | Use::CopyFrom => "this reads ",
            Use::Write => "this writes ",
            Use::Dispose => "this releases ",
            Use::Take(_) => "that takes ",
        };
        joined([sentence![verb], bytes(&self.length)])
    }

    /// The same, with the pointer as plain as the path makes it.
    pub(super) fn simplified(&self, cx: &mut Context) -> Access {
        let pointer = Term::pointer(&self.pointer.block(), &cx.simplify(&self.pointer.offset()));
        Access { purpose: self.purpose, pointer, length: cx.simplify(&self.length) }
    }

    fn within(&self, block: &Block) -> Sentence {
        let offset = number(&self.pointer.offset());
        joined([
            self.attempt(),
            sentence![" at offset "],
            offset,
            sentence![" of "],
            describe(block),
        ])
    }

    pub(super) fn at_pointer(&self) -> Sentence {
        joined([self.attempt(), sentence![" at ", &self.pointer]])
    }

    pub(super) fn through_null(&self) -> Fault {
        let place = match self.pointer.offset() {
            Term::Int(0) => sentence![" through a null pointer"],
            offset => joined([
                sentence![" at offset "],
                number(&offset),
                sentence![" from a null pointer"],
            ]),
        };
        Fault::new(Kind::NullDereference, joined([self.attempt(), place]))
    }

    pub(super) fn outside_every_block(&self) -> Fault {
        let offset = self.pointer.offset();
        let address = offset
            .as_i128()
            .map_or_else(|| sentence![&offset], |at| sentence![format!("{:#x}", at as u64)]);
        let place =
            joined([sentence![" at the address "], address, sentence![", which is in no object"]]);
        Fault::new(Kind::InvalidPointer, joined([self.attempt(), place]))
    }

    pub(super) fn in_code(&self) -> Fault {
        Fault::new(
            Kind::InvalidPointer,
            joined([self.attempt(), sentence![" through a pointer to a function"]]),
        )
    }

    pub(super) fn out_of_bounds(&self, block: &Block) -> Fault {
        with_history(Kind::OutOfBounds, self.within(block), block)
    }

    pub(super) fn after_death(&self, block: &Block) -> Fault {
        let when =
            if block.is_freed() { ", after it was freed" } else { ", after its lifetime ended" };
        with_history(Kind::UseAfterFree, joined([self.within(block), sentence![when]]), block)
    }

    pub(super) fn read_only(&self, block: &Block) -> Fault {
        let why = match self.purpose {
            Use::Take(_) => ", which is read-only, while owning memory allows writing to it",
            _ => ", which is read-only",
        };
        with_history(Kind::ReadOnly, joined([self.within(block), sentence![why]]), block)
    }

    /// The bytes that an assertion takes do not hold what it says.
    pub(super) fn unlike(&self, kind: Kind, wanted: &str) -> Fault {
        let place = joined([bytes(&self.length), sentence![" at ", &self.pointer]]);
        Fault::new(kind, joined([sentence!["the "], place, sentence![" may not all be ", wanted]]))
    }
}

pub(super) fn overlap(to: &Term, from: &Term, length: &Term, block: &Block) -> Fault {
    let (source, target) = match block.size {
        Some(_) => {
            let offset = |pointer: &Term| joined([sentence!["offset "], number(&pointer.offset())]);
            (offset(from), joined([offset(to), sentence![" of "], describe(block)]))
        }
        None => (sentence![from], sentence![to]),
    };
    let copies = joined([sentence!["this copies "], bytes(length), sentence![" from "], source]);
    let message =
        joined([copies, sentence![" to "], target, sentence![", and the two ranges overlap"]]);
    with_history(Kind::Overlap, message, block)
}

/// Each range is an offset and a length.
pub(super) fn shared_bytes(written: [&Term; 2], read: [&Term; 2], block: &Block) -> Fault {
    let range = |[offset, length]: [&Term; 2]| {
        joined([bytes(length), sentence![" at offset "], number(offset)])
    };
    let message = joined([
        sentence!["the source, "],
        range(read),
        sentence![" of "],
        describe(block),
        sentence![", overlaps the destination, "],
        range(written),
    ]);
    with_history(Kind::Overlap, message, block)
}

/// What the start of a heap block is wanted for.
#[derive(Clone, Copy)]
pub(super) enum Claim {
    Free,
    /// An assertion takes `heap_block`.
    Take,
}

impl Claim {
    fn on(self, what: Sentence, but: &str) -> Sentence {
        let verb = match self {
            Claim::Free => "this frees ",
            Claim::Take => "that allows freeing ",
        };
        joined([sentence![verb], what, sentence![but]])
    }

    pub(super) fn again(self, block: &Block) -> Fault {
        with_history(Kind::DoubleFree, self.on(describe(block), ", which was already freed"), block)
    }

    pub(super) fn off_the_heap(self, block: &Block) -> Fault {
        with_history(
            Kind::InvalidFree,
            self.on(describe(block), ", which is not on the heap"),
            block,
        )
    }

    pub(super) fn inside(self, offset: &Term, block: &Block) -> Fault {
        let pointer = joined([
            sentence!["a pointer to offset "],
            number(offset),
            sentence![" of "],
            describe(block),
        ]);
        with_history(Kind::InvalidFree, self.on(pointer, ", and not to its start"), block)
    }

    pub(super) fn no_block(self) -> Fault {
        Fault::new(
            Kind::InvalidFree,
            self.on(sentence!["a pointer that no allocation returned"], ""),
        )
    }

    pub(super) fn at(self, pointer: &Term) -> Sentence {
        self.on(sentence!["the heap block that starts at ", pointer], "")
    }
}

pub(super) fn misuse(message: &str) -> Fault {
    Fault::new(Kind::TypeError, sentence![message])
}
