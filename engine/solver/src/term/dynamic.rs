//! Dynamic types, pointers and partly uninitialised scalars.

use std::borrow::Cow;

use gillie_gil::{Domain, Type};

use super::{Op, Term};

/// The types in the order of their tags, which is the order that small models prefer. Pointers
/// come last, so that the tags of plain data form an interval.
pub(crate) const TYPES: [Type; 8] = [
    Type::Null,
    Type::Int,
    Type::Bool,
    Type::List,
    Type::String,
    Type::Set,
    Type::Type,
    Type::Pointer,
];
pub(crate) const UNINIT_TAG: i64 = TYPES.len() as i64;

pub(crate) fn tag_of(sort: Type) -> i64 {
    TYPES.iter().position(|listed| *listed == sort).unwrap_or(1) as i64
}

impl Term {
    /// The value that a cast gives to a value of another type.
    pub(crate) fn default_of(sort: Type) -> Term {
        match sort {
            Type::Null => Term::Null,
            Type::Bool => Term::Bool(false),
            Type::Int | Type::Machine(_) | Type::Float(_) => Term::Int(0),
            Type::Pointer => Term::Pointer(0, 0),
            Type::String => Term::string(""),
            Type::List => Term::list(Vec::new()),
            Type::Set => Term::set(Vec::new()),
            Type::Type => Term::leaf(Op::Type(Type::Null)),
        }
    }

    pub(crate) fn tag(&self) -> Term {
        match self.without_mask().sort() {
            Some(sort) => Term::Int(tag_of(sort)),
            None if *self == Term::Uninit => Term::Int(UNINIT_TAG),
            None => {
                let value = self.without_mask();
                value.map_choice(&Term::tag).unwrap_or_else(|| Term::raw(Op::Tag, [value.clone()]))
            }
        }
    }

    pub fn has_type(&self, wanted: Type) -> Term {
        if let Some(int) = wanted.machine() {
            return self.has_type(Type::Int).and(&self.fits(int));
        }
        match self.sort() {
            Some(sort) => Term::Bool(sort == wanted),

            None => self.tag().equals(&Term::Int(tag_of(wanted))),
        }
    }

    /// Whether it was taken out of a symbol that holds no pointer.
    pub(crate) fn is_part_of_data(&self) -> bool {
        let mut whole = self;
        while whole.is_modest()
            && matches!(whole.op(), Op::Nth | Op::Cast(_) | Op::Take | Op::Drop | Op::Reverse)
        {
            whole = &whole.args()[0];
        }
        matches!(whole.op(), Op::Variable(variable) if variable.domain == Domain::Data)
    }

    /// The value, where it has this type; elsewhere 0, false, the empty list or the like.
    pub fn cast(&self, wanted: Type) -> Term {
        let wanted = if wanted.machine().is_some() { Type::Int } else { wanted };
        let value = self.without_mask();
        match value.sort() {
            Some(sort) if sort == wanted => value.clone(),
            None if *value != Term::Uninit && wanted != Type::Null => value
                .map_choice(&|side| side.cast(wanted))
                .unwrap_or_else(|| Term::raw(Op::Cast(wanted), [value.clone()])),
            _ => Term::default_of(wanted),
        }
    }

    /// As [`Term::cast`], with no clone where there is nothing to do.
    #[inline]
    pub(crate) fn as_sort(&self, sort: Type) -> Cow<'_, Term> {
        if self.sort() == Some(sort) && !self.is_partial() {
            Cow::Borrowed(self)
        } else {
            Cow::Owned(self.cast(sort))
        }
    }

    #[inline]
    pub fn pointer(block: &Term, offset: &Term) -> Term {
        if let (Term::Int(block), Term::Int(offset)) = (block, offset)
            && let Ok(block) = i32::try_from(*block)
        {
            return Term::Pointer(block, *offset);
        }
        Term::pointer_node(block, offset)
    }

    fn pointer_node(block: &Term, offset: &Term) -> Term {
        match (block.integer(), offset.integer()) {
            (Cow::Borrowed(block), Cow::Borrowed(offset)) => match (block.op(), offset.op()) {
                (Op::Block, Op::Offset) if block.args() == offset.args() => {
                    block.args()[0].cast(Type::Pointer)
                }
                _ => Term::raw(Op::Pointer, [block.clone(), offset.clone()]),
            },
            (block, offset) => Term::pointer(&block, &offset),
        }
    }

    #[inline]
    pub fn block(&self) -> Term {
        match self {
            Term::Pointer(block, _) => Term::Int((*block).into()),
            _ => self.pointer_part(Op::Block, 0),
        }
    }

    #[inline]
    pub fn offset(&self) -> Term {
        match self {
            Term::Pointer(_, offset) => Term::Int(*offset),
            _ => self.pointer_part(Op::Offset, 1),
        }
    }

    fn pointer_part(&self, part: Op, position: usize) -> Term {
        let pointer = self.as_sort(Type::Pointer);
        match (&*pointer, pointer.op()) {
            (Term::Pointer(block, offset), _) => Term::Int([(*block).into(), *offset][position]),
            (_, Op::Pointer) => pointer.args()[position].clone(),
            (_, Op::Cast(_)) => Term::raw(part, [pointer.args()[0].clone()]),
            _ => Term::raw(part, [pointer.into_owned()]),
        }
    }

    #[inline]
    pub fn pointer_add(&self, distance: &Term) -> Term {
        if let (Term::Pointer(block, offset), Term::Int(distance)) = (self, distance)
            && let Some(moved) = offset.checked_add(*distance)
        {
            return Term::Pointer(*block, moved);
        }
        Term::pointer(&self.block(), &self.offset().add(distance))
    }

    /// A scalar whose bits under the mask were never initialised.
    pub fn partial(value: &Term, unset: &Term) -> Term {
        match (value.as_partial(), &*unset.integer()) {
            (_, Term::Int(0)) => value.clone(),
            (_, Term::Int(-1)) => Term::Uninit,
            (Some((value, earlier)), unset) => Term::partial(&value, &earlier.bit_or(unset)),
            (None, unset) => Term::raw(Op::Partial, [value.clone(), unset.clone()]),
        }
    }

    /// The value and the mask of its uninitialised bits, unless it certainly has none.
    #[inline]
    pub fn as_partial(&self) -> Option<(Term, Term)> {
        match self {
            Term::Uninit => Some((Term::Int(0), Term::Int(-1))),
            Term::Node(node) if matches!(node.op, Op::Partial) => {
                Some((node.args[0].clone(), node.args[1].clone()))
            }
            _ => None,
        }
    }

    /// Whether [`Term::as_partial`] gives something.
    #[inline]
    pub fn is_partial(&self) -> bool {
        matches!(self, Term::Uninit) || matches!(self.op(), Op::Partial)
    }

    pub(super) fn without_mask(&self) -> &Term {
        if matches!(self.op(), Op::Partial) { &self.args()[0] } else { self }
    }

    pub(super) fn choose_partial(&self, then: &Term, otherwise: &Term) -> Term {
        let split = |side: &Term| side.as_partial().unwrap_or_else(|| (side.clone(), Term::Int(0)));
        let ((a, unset_a), (b, unset_b)) = (split(then), split(otherwise));
        let value = match (then, otherwise) {
            (Term::Uninit, _) => b,
            (_, Term::Uninit) => a,
            _ => self.ite(&a, &b),
        };
        Term::partial(&value, &self.ite(&unset_a, &unset_b))
    }
}
