//! How each core predicate is taken out of a memory and put into one.

use gillie_engine::{Context, Step, Term, sentence};
use gillie_gil::{FloatType, Kind, Type};
use smallvec::smallvec;
use triomphe::Arc;

use super::Blocks;
use super::block::{Block, Part, State, Storage};
use super::choices::choose_among_known;
use super::contents::{Array, Contents, Ground};
use super::faults::{Access, Claim, Shape, Use, misuse};
use super::offsets::{ZERO, near};
use super::scalar::{Stored, width};
use super::signatures::Predicate;
use super::table::number;
use super::text::has_no_zero;
use crate::parts::{Part as _, keep_apart};

/// The value, on the paths where it is initialised and of the type.
fn assumed(cx: &mut Context, value: &Term, ty: Type) -> Step<Term> {
    let (value, unset) = value.as_partial().unwrap_or_else(|| (value.clone(), ZERO));
    cx.assume(&unset.equals(&ZERO).and(&value.has_type(ty)))?;
    Ok(value.cast(ty))
}

fn assumed_count(cx: &mut Context, count: &Term) -> Step<Term> {
    let count = assumed(cx, count, Type::Int)?;
    cx.assume(&ZERO.less_equal(&count))?;
    Ok(cx.simplify(&count))
}

fn serial(argument: &Term) -> Step<i64> {
    near(argument).ok_or_else(|| misuse("unread ranges are numbered by constants").into())
}

impl Blocks {
    fn element_type(&self, cx: &Context, argument: &Term) -> Step<Stored> {
        let ty = self.storable(argument)?;
        match ty.values {
            Type::Float(FloatType::F80) => {
                cx.unsupported("arrays of `long double` cannot be specified")
            }
            _ => Ok(ty),
        }
    }

    fn character_type(&self, argument: &Term) -> Step<Stored> {
        let ty = Some(self.storable(argument)?).filter(|ty| width(*ty) == 1);
        ty.ok_or_else(|| misuse("a string is made of bytes").into())
    }

    pub(super) fn take(
        &mut self,
        cx: &mut Context,
        predicate: Predicate,
        ins: &[Term],
    ) -> Step<Vec<Term>> {
        match predicate {
            Predicate::Value => {
                let ty = self.storable(&ins[0])?;
                self.take_range(cx, Shape::Value(ty), &ins[1], &Term::Int(width(ty)))
            }
            Predicate::Array => {
                let ty = self.element_type(cx, &ins[0])?;
                let length = cx.typed(&ins[2], Type::Int)?.mul(&Term::Int(width(ty)));
                self.take_range(cx, Shape::Array(ty), &ins[1], &length)
            }
            Predicate::String => {
                let ty = self.character_type(&ins[0])?;
                let length = self.measure(cx, ty, &ins[1])?;
                let all =
                    self.take_range(cx, Shape::Array(ty), &ins[1], &length.add(&Term::Int(1)))?;
                Ok(vec![cx.simplify(&all[0].take(&length))])
            }
            Predicate::Bytes | Predicate::Unread => {
                self.take_range(cx, Shape::Bytes, &ins[0], &ins[1])
            }
            Predicate::Zeros => self.take_range(cx, Shape::Zeros, &ins[0], &ins[1]),
            Predicate::HeapBlock => {
                let (key, size) = self.heap_block(cx, Claim::Take, &ins[0])?;
                self.table.entry(&key).may_free = false;
                Ok(vec![size])
            }
            Predicate::Terminated => Ok(vec![self.string_length(cx, &ins[0])?]),
            Predicate::Freed => self.take_freed(cx, &ins[0]).map(|()| Vec::new()),
            Predicate::Address => {
                let start = Term::pointer(&cx.typed(&ins[0], Type::Pointer)?.block(), &ZERO);
                Ok(vec![self.addresses.address(cx, &self.table, &start)?])
            }
            Predicate::ReadAs => {
                let pointer = cx.typed(&ins[1], Type::Pointer)?;
                match self.revealed.value(
                    serial(&ins[2])?,
                    &pointer.offset(),
                    self.storable(&ins[0])?,
                ) {
                    Some(value) => Ok(vec![value]),
                    None => cx.unsupported("`read_as` is for scans, and no proof can establish it"),
                }
            }
        }
    }

    fn take_range(
        &mut self,
        cx: &mut Context,
        shape: Shape,
        pointer: &Term,
        length: &Term,
    ) -> Step<Vec<Term>> {
        let (pointer, length) = (cx.typed(pointer, Type::Pointer)?, cx.typed(length, Type::Int)?);
        let access = Access { purpose: Use::Take(shape), pointer, length };
        let Some(place) = self.locate_unless_empty(cx, &access)? else {
            return Ok(if matches!(shape, Shape::Array(_)) {
                vec![Term::list(Vec::new())]
            } else {
                Vec::new()
            });
        };
        let pieces = self.table.located(&place.key).pieces(&place.range);
        let uninitialised = || access.unlike(Kind::Uninitialised, "initialised");
        let outs = match shape {
            Shape::Value(ty) => {
                let scalar = self.read(cx, &place, ty)?;
                cx.require(&scalar.is_initialised(), uninitialised)?;
                vec![scalar.value]
            }
            Shape::Array(ty) => {
                let elements = self.reader(cx).read_elements(&pieces, ty)?;
                cx.require(&elements.initialised, uninitialised)?;
                vec![elements.values]
            }
            Shape::Zeros => {
                for piece in &pieces {
                    let all_zero = self.reader(cx).is_zero(piece)?;
                    cx.require(&all_zero, || access.unlike(Kind::Assertion, "zero"))?;
                }
                Vec::new()
            }
            Shape::Bytes => Vec::new(),
        };
        self.table.entry(&place.key).carve(cx, &place.range);
        Ok(outs)
    }

    /// As [`Blocks::identify`], but a proof that holds what it wants under this very key is spared
    /// the search among all the others.
    pub(super) fn identify_unless(
        &mut self,
        cx: &mut Context,
        key: &Term,
        is_wanted: impl Fn(&Block) -> bool,
    ) -> Step<Term> {
        match self.table.get(key) {
            Some(block) if cx.hands_over_resources() && is_wanted(block) => Ok(key.clone()),
            _ => self.identify(cx, key),
        }
    }

    fn take_freed(&mut self, cx: &mut Context, pointer: &Term) -> Step<()> {
        let pointer = cx.typed(pointer, Type::Pointer)?;
        let key = self.identify_unless(cx, &pointer.block(), Block::is_freed)?;
        let at_start = pointer.offset().equals(&ZERO);
        let possible = match self.table.get(&key) {
            Some(block) if block.is_freed() && cx.branch(&at_start)? => {
                self.table.entry(&key).state = State::Writable;
                return Ok(());
            }
            Some(block) => block.is_compatible(&Block::dead(Storage::Heap)).and(&at_start),
            None => Block::dead(Storage::Heap).implies(&key).and(&at_start),
        };
        if cx.allows(&possible) {
            cx.miss(
                sentence!["that takes a freed block at ", &pointer],
                vec![Predicate::Freed.resource(vec![pointer.clone()], vec![])],
            )
        } else {
            cx.fail(Kind::Assertion, sentence![&pointer, " does not start a block that was freed"])
        }
    }

    pub(super) fn give(
        &mut self,
        cx: &mut Context,
        predicate: Predicate,
        ins: &[Term],
        outs: &[Term],
    ) -> Step<()> {
        let typed = matches!(
            predicate,
            Predicate::Value | Predicate::Array | Predicate::ReadAs | Predicate::String
        );
        let pointer = assumed(cx, &ins[usize::from(typed)], Type::Pointer)?;
        let key = choose_among_known(cx, &pointer.block())?;
        if !cx.may_choose() && self.table.get(&key).is_some_and(|block| block.hidden) {
            return cx.unsupported("state of the library, such as `errno`, is used without owning it, and cannot be specified");
        }
        let is_bytes = matches!(predicate, Predicate::Bytes | Predicate::Unread);
        if !self.strings.is_empty()
            && (is_bytes || typed && !matches!(predicate, Predicate::Array | Predicate::String))
        {
            let value = if typed { Some((self.storable(&ins[0])?, &outs[0])) } else { None };
            if self.meet_strings(cx, &pointer, value)? {
                return Ok(());
            }
        }
        let range = |length: &Term, contents: Contents| Block {
            parts: smallvec![Part::new(pointer.offset(), length, contents)],
            ..Block::default()
        };
        let block = match predicate {
            Predicate::Value => {
                let ty = self.storable(&ins[0])?;
                range(
                    &Term::Int(width(ty)),
                    Contents::holding(ty, assumed(cx, &outs[0], ty.values)?),
                )
            }
            Predicate::Array => {
                let element = self.element_type(cx, &ins[0])?;
                let (count, values) =
                    (assumed_count(cx, &ins[2])?, assumed(cx, &outs[0], Type::List)?);
                cx.assume(&values.len().equals(&count).and(&values.all_of_type(element.values)))?;
                range(&count.mul(&Term::Int(width(element))), listed(element, values))
            }
            Predicate::String => {
                let (element, text) =
                    (self.character_type(&ins[0])?, assumed(cx, &outs[0], Type::List)?);
                cx.assume(&text.all_of_type(element.values).and(&has_no_zero(&text)))?;
                let values = text.concat(&Term::list(vec![ZERO]));
                range(&values.len(), listed(element, values))
            }
            Predicate::Bytes => range(&assumed_count(cx, &ins[1])?, Contents::UNINITIALISED),
            Predicate::Zeros => range(&assumed_count(cx, &ins[1])?, Contents::filled(ZERO)),
            Predicate::Unread => range(
                &assumed_count(cx, &ins[1])?,
                self.revealed.contents(pointer.clone(), serial(&ins[2])?),
            ),
            Predicate::HeapBlock => {
                cx.assume(&pointer.offset().equals(&ZERO))?;
                let size = Some(assumed(cx, &outs[0], Type::Int)?);
                Block { storage: Storage::Heap, size, may_free: true, ..Block::default() }
            }
            Predicate::Freed => {
                cx.assume(&pointer.offset().equals(&ZERO))?;
                Block::dead(Storage::Heap)
            }
            Predicate::Terminated => {
                let length = assumed_count(cx, &outs[0])?;
                return self.give_string(cx, pointer, length);
            }
            Predicate::Address => {
                let base = assumed(cx, &outs[0], Type::Machine(self.addresses.word()))?;
                return self.addresses.learn(cx, &key, &base);
            }
            Predicate::ReadAs => {
                let ty = self.storable(&ins[0])?;
                self.revealed.learn(
                    serial(&ins[2])?,
                    pointer.offset(),
                    ty,
                    assumed(cx, &outs[0], ty.values)?,
                );
                return Ok(());
            }
        };
        // The key that the table already has is kept, so that its look finds it again.
        let key = if self.table.get(&pointer.block()).is_some() { pointer.block() } else { key };
        self.add(cx, &key, &block)
    }

    /// Adds what is owned of a block, and assumes that it clashes with nothing held.
    pub(super) fn add(&mut self, cx: &mut Context, key: &Term, block: &Block) -> Step<()> {
        cx.assume(&block.implies(key))?;
        let is_nothing = block.storage == Storage::Unknown
            && block.parts.iter().all(|part| part.start == part.end);
        if *key == ZERO || is_nothing {
            return Ok(());
        }
        if !cx.skips_separation(self.table.foreign.len()) {
            self.keep_apart(cx, key, block)?;
        }
        self.table.entry(key).absorb(cx, block)
    }

    /// Assumes that a block clashes with none that another key may stand for.
    fn keep_apart(&self, cx: &mut Context, key: &Term, block: &Block) -> Step<()> {
        let mut rivals: Vec<(Term, &Arc<Block>)> = Vec::new();
        if number(key).is_none() && cx.simplify(&ZERO.less(key)) != Term::Bool(false) {
            // Globals of which nothing is owned are many, and are checked if a key turns out to be one.
            rivals = self
                .table
                .select(|rival| rival.storage != Storage::Static || rival.owns_something());
        } else {
            rivals.extend(self.table.foreign.iter().map(|(key, rival)| (key.clone(), rival)));
        }
        let rivals = rivals.iter().filter(|(other, _)| other != key);
        keep_apart(cx, key, block, rivals.map(|(other, rival)| (other, &***rival)))
    }
}

/// A list that is written out becomes cells, which concrete code reads fastest.
fn listed(element: Stored, values: Term) -> Contents {
    let Some(items) = values.as_items() else {
        return Contents::of(Ground::Array(Arc::new(Array { element, values })));
    };
    let mut contents = Contents::UNINITIALISED;
    for (index, item) in items.iter().enumerate() {
        contents.store(index as i64 * width(element), element, item.cast(element.values));
    }
    contents
}
