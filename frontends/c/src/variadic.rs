//! How variable arguments are passed.
//!
//! A call puts them in a block of its own. Each has a header that holds the [`Tag`] of its type, and
//! then its value, padded to 8 bytes. A header with [`Tag::END`] follows the last. The library's
//! `language/arguments.h` reads this layout, and has the same numbers.

use std::hash::{Hash, Hasher};

use gillie_gil::{self as gil, FloatType};

use crate::types::Type;

/// The library's function that judges a format of which only the length in print can matter. It is
/// not called if that length is thrown away.
pub(crate) const JUDGE_FOR_COUNT: &str = "__gillie_judge_format_for_count";

/// The size of a header.
pub(crate) const HEADER: i128 = 8;

/// The room that an argument of this size takes, with its header.
pub(crate) fn room(size: u64) -> i128 {
    HEADER + i128::from(size.next_multiple_of(8))
}

/// A type, as far as `va_arg` and formats tell types apart. Integers differ by width and sign only,
/// so `long` is `long long`.
#[derive(Clone, Copy)]
pub(crate) struct Tag(pub i32);

impl Tag {
    pub const END: Tag = Tag(0);
    const POINTER: i32 = 16;
    const OTHER_POINTER: i32 = 25;
    const FIRST_AGGREGATE: i32 = 32;

    pub fn of(ty: Type) -> Tag {
        match (ty.pointee(), ty.scalar()) {
            (Some(pointee), _) => Tag::of_pointer(pointee.innermost()),
            (None, Some(scalar)) => Tag::of_scalar(scalar),
            (None, None) => Tag::of_aggregate(ty),
        }
    }

    /// A pointer counts as one to `void`.
    pub fn of_scalar(ty: gil::Type) -> Tag {
        Tag(match ty {
            gil::Type::Machine(int) if int.bits < 32 => 1,
            gil::Type::Machine(int) if int.bits == 32 => 2 - i32::from(int.signed),
            gil::Type::Machine(int) if int.bits <= 64 => 4 - i32::from(int.signed),
            gil::Type::Machine(int) => 6 - i32::from(int.signed),
            gil::Type::Float(FloatType::F80) => 8,
            gil::Type::Float(_) => 7,
            _ => Tag::POINTER,
        })
    }

    fn of_pointer(pointee: Type) -> Tag {
        Tag(match pointee.scalar() {
            None if pointee.is_void() => Tag::POINTER,
            Some(gil::Type::Machine(int)) if int.bits <= 64 => {
                Tag::POINTER + 1 + (int.bits / 8).ilog2() as i32
            }
            Some(gil::Type::Float(FloatType::F32)) => Tag::POINTER + 5,
            Some(gil::Type::Float(FloatType::F64)) => Tag::POINTER + 6,
            Some(gil::Type::Float(FloatType::F80)) => Tag::POINTER + 7,
            Some(gil::Type::Pointer) => Tag::POINTER + 8,
            _ => Tag::OTHER_POINTER,
        })
    }

    /// A hash of what compatible types have in common, in whichever file they are declared.
    fn of_aggregate(ty: Type) -> Tag {
        let mut hasher = rustc_hash::FxHasher::default();
        ty.size().hash(&mut hasher);
        if let Some(record) = ty.record() {
            record.tag.map(|tag| tag.as_str()).hash(&mut hasher);
            let fields = record.layout().into_iter().flat_map(|layout| layout.fields);
            // A union's members may be declared in any order.
            for field in fields.filter(|_| !record.is_union) {
                field.name.map(|name| name.as_str()).hash(&mut hasher);
            }
        }
        Tag(Tag::FIRST_AGGREGATE + (hasher.finish() % (1 << 30)) as i32)
    }
}
