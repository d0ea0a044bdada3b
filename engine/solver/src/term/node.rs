//! The shared part of a term, and what it caches.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use gillie_gil::Type;
use rustc_hash::{FxBuildHasher, FxHashSet};
use smallvec::SmallVec;

use super::rope::{LONG, Rope, hash_of_items};
use super::table::Table;
use super::{Function, Term, Variable, bounds};
use crate::numbers::{Cuts, FloatOp, Format, Interval, Number};

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Op {
    /// What [`Term::op`] gives for a term that is not a node.
    Inline,
    Big(Box<Number>),
    String(Arc<str>),
    Type(Type),
    Variable(Variable),
    Bound(u32),
    Not,
    And,
    Ite,
    /// Never of two integers or two booleans.
    Equal,
    /// Whether an odd number of these rising cuts is at most the operand.
    Within(Box<Cuts>),
    Forall(u32),
    /// A coefficient for each operand, and then the constant.
    Sum(Box<[Number]>),
    Multiply,
    Divide,
    Remainder,
    /// `width` bits from `low` upwards, or with [`super::ALL_BITS`] a shift to the right.
    Bits {
        low: u32,
        width: u32,
    },
    /// So many low bits, read as two's complement.
    Signed(u32),
    BitAnd,
    BitOr,
    BitXor,
    ShiftLeft,
    ShiftRight,
    /// The entry at the operand.
    Table(Arc<Table>),
    Float(FloatOp, Format),
    Pointer,
    Block,
    Offset,
    /// The position of the operand's type in [`super::TYPES`].
    Tag,
    Cast(Type),
    Partial,
    List,
    Concat,
    Length,
    Reverse,
    Nth,
    Take,
    Drop,
    Repeat,
    AllOfType(Type),
    /// How often a value occurs in a list, below a position.
    Count,
    /// A list with its elements in order.
    Bag,
    Set,
    SetOf,
    Union,
    Intersection,
    Difference,
    Member,
    Subset,
    Apply(Arc<Function>),
}

pub(crate) type Args = SmallVec<[Term; 3]>;

/// A term that is not inline.
pub struct Node {
    pub(crate) op: Op,
    /// Empty in a rope, whose operands are its items.
    pub(crate) args: Args,
    pub(crate) rope: Option<Box<Rope>>,
    pub(crate) sort: Option<Type>,
    pub(crate) concrete: bool,
    /// Whether it is a `Table`, or a tree of `Ite`s whose leaves are concrete or tables.
    pub(crate) is_table: bool,
    /// Whether a quantifier's variable occurs in it, bound or not.
    pub(crate) has_bound: bool,
    /// Its size as a tree, saturating.
    pub(crate) size: u32,
    /// One more than its greatest symbol's id; 0 if it has none.
    pub(crate) newest: u32,
    /// Its symbols in order, unless they are too many to list.
    pub(crate) symbols: Symbols,
    pub(crate) interval: Interval,
    pub(crate) possible_ones: i128,
    pub(super) hash: u64,
}

#[derive(Clone)]
pub(crate) enum Symbols {
    None,
    Few(Arc<[Variable]>),
    Many,
}

const FEW_SYMBOLS: usize = 24;
/// Up to this size, walking a term as a tree is cheaper than remembering what was seen.
pub(crate) const SMALL_TREE: u32 = 24;

/// Runs a recursive step, on a new stack segment if this one is nearly used up.
#[inline]
pub(crate) fn deeper<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(96 << 10, 2 << 20, step)
}

impl Symbols {
    fn union(self, other: &Symbols) -> Symbols {
        let (a, b) = match (&self, other) {
            (Symbols::Many, _) | (_, Symbols::None) => return self,
            (Symbols::None, _) | (_, Symbols::Many) => return other.clone(),
            (Symbols::Few(a), Symbols::Few(b)) => (a, b),
        };
        if Arc::ptr_eq(a, b) {
            return self;
        }
        let mut both: SmallVec<[Variable; 8]> = a.iter().chain(b.iter()).copied().collect();
        both.sort_unstable();
        both.dedup();
        match both.len() {
            count if count == a.len() => self,
            count if count == b.len() => other.clone(),
            count if count > FEW_SYMBOLS => Symbols::Many,
            _ => Symbols::Few(both[..].into()),
        }
    }
}

fn sort_of(op: &Op, args: &[Term]) -> Option<Type> {
    use Op::*;
    Some(match op {
        Inline | Nth => return None,
        Variable(variable) => return variable.sort(),
        Ite => return args[1].sort().filter(|sort| args[2].sort() == Some(*sort)),
        Partial => return args[0].sort(),
        Apply(function) => return function.sort,
        Cast(sort) => *sort,
        String(_) => gillie_gil::Type::String,
        Type(_) => gillie_gil::Type::Type,
        Pointer => gillie_gil::Type::Pointer,
        Not | And | Equal | Within(_) | Forall(_) | AllOfType(_) | Member | Subset => {
            gillie_gil::Type::Bool
        }
        List | Concat | Reverse | Take | Drop | Repeat | Bag => gillie_gil::Type::List,
        Set | SetOf | Union | Intersection | Difference => gillie_gil::Type::Set,
        Big(_)
        | Bound(_)
        | Sum(_)
        | Multiply
        | Divide
        | Remainder
        | Bits { .. }
        | Signed(_)
        | BitAnd
        | BitOr
        | BitXor
        | ShiftLeft
        | ShiftRight
        | Table(_)
        | Float(..)
        | Block
        | Offset
        | Tag
        | Count
        | Length => gillie_gil::Type::Int,
    })
}

impl Term {
    pub(crate) fn leaf(op: Op) -> Term {
        Term::raw(op, [])
    }

    /// A node as it stands, unless its bounds leave it one value.
    pub(crate) fn raw(op: Op, args: impl IntoIterator<Item = Term>) -> Term {
        Term::from_parts(op, args.into_iter().collect())
    }

    pub(crate) fn from_parts(op: Op, args: Args) -> Term {
        let sort = sort_of(&op, &args);
        let (mut interval, mut possible_ones) = (Interval::ALL, -1);
        if sort == Some(Type::Int) && op != Op::Partial {
            (interval, possible_ones) = bounds::of_node(&op, &args);
            if let Some(value) = interval.single().filter(|_| !matches!(op, Op::Big(_))) {
                return Term::int(value);
            }
        }
        let hash = match op {
            Op::List if args.len() >= LONG => hash_of_items(&args),
            _ => FxBuildHasher.hash_one((&op, &args[..])),
        };
        let is_choice = |term: &Term| term.is_concrete() || term.node().is_some_and(|n| n.is_table);
        let mut node = Node {
            sort,
            concrete: matches!(
                op,
                Op::Big(_)
                    | Op::String(_)
                    | Op::Type(_)
                    | Op::Pointer
                    | Op::Partial
                    | Op::List
                    | Op::Set
            ),
            is_table: matches!(op, Op::Table(_))
                || op == Op::Ite && args[1..].iter().all(is_choice),
            has_bound: matches!(op, Op::Bound(_)),
            size: 1,
            newest: 0,
            symbols: Symbols::None,
            interval,
            possible_ones,
            hash,
            rope: None,
            op,
            args,
        };
        if let Op::Variable(variable) = node.op {
            node.newest = variable.id + 1;
            node.symbols = Symbols::Few([variable].into());
        }
        for inner in node.args.iter().filter_map(Term::node) {
            node.concrete &= inner.concrete;
            node.has_bound |= inner.has_bound;
            node.size = node.size.saturating_add(inner.size);
            node.newest = node.newest.max(inner.newest);
            node.symbols =
                std::mem::replace(&mut node.symbols, Symbols::None).union(&inner.symbols);
        }
        Term::Node(Arc::new(node))
    }

    /// The long list that has the items of these two, which are written out.
    pub(super) fn rope(halves: [Term; 2]) -> Term {
        let rope = Rope::new(halves);
        let nodes = || rope.halves.iter().filter_map(Term::node);
        Term::Node(Arc::new(Node {
            op: Op::List,
            args: Args::new(),
            sort: Some(Type::List),
            concrete: nodes().all(|half| half.concrete),
            is_table: false,
            has_bound: nodes().any(|half| half.has_bound),
            size: nodes()
                .fold(1, |size: u32, half| size.saturating_add(half.size - 1).max(half.size)),
            newest: nodes().map(|half| half.newest).max().unwrap_or(0),
            symbols: nodes().fold(Symbols::None, |all, half| all.union(&half.symbols)),
            interval: Interval::ALL,
            possible_ones: -1,
            hash: rope.hash(),
            rope: Some(Box::new(rope)),
        }))
    }

    /// How many operands it has. Unlike [`Term::args`] it does not lay out a rope.
    #[inline]
    pub(crate) fn arity(&self) -> usize {
        self.node().map_or(0, Node::arity)
    }

    #[inline]
    pub(crate) fn node(&self) -> Option<&Node> {
        if let Term::Node(node) = self { Some(node) } else { None }
    }

    #[inline]
    pub(crate) fn op(&self) -> &Op {
        self.node().map_or(&Op::Inline, |node| &node.op)
    }

    #[inline]
    pub(crate) fn args(&self) -> &[Term] {
        self.node().map_or(&[], Node::operands)
    }

    #[inline]
    pub(crate) fn size(&self) -> u32 {
        self.node().map_or(0, |node| node.size)
    }

    /// Whether a constructor may push itself into it without remembering shared parts.
    pub(crate) fn is_modest(&self) -> bool {
        self.size() <= 4096
    }

    pub(crate) fn has_bound(&self) -> bool {
        self.node().is_some_and(|node| node.has_bound)
    }

    /// A cheap test that implies equality.
    #[inline]
    pub(crate) fn is_same(&self, other: &Term) -> bool {
        match (self, other) {
            (Term::Node(a), Term::Node(b)) => Arc::ptr_eq(a, b),
            _ => self == other,
        }
    }
}

type EqualPairs = FxHashSet<(*const Node, *const Node)>;

impl Node {
    #[inline]
    fn operands(&self) -> &[Term] {
        self.rope.as_ref().map_or(&self.args, |rope| rope.items())
    }

    #[inline]
    fn arity(&self) -> usize {
        self.rope.as_ref().map_or(self.args.len(), |rope| rope.length)
    }

    fn compare(&self, other: &Node, equal: &mut EqualPairs) -> Ordering {
        if std::ptr::eq(self, other) {
            return Ordering::Equal;
        }
        let key = |node: &Node| (!node.concrete, node.newest, node.size, node.hash, node.arity());
        key(self).cmp(&key(other)).then_with(|| self.op.cmp(&other.op)).then_with(|| {
            if self.size <= SMALL_TREE {
                return self.compare_args(other, equal);
            }
            // A pair that was met before was equal, or the comparison would have ended.
            if !equal.insert((self, other)) {
                return Ordering::Equal;
            }
            deeper(|| self.compare_args(other, equal))
        })
    }

    fn compare_args(&self, other: &Node, equal: &mut EqualPairs) -> Ordering {
        let mut orders = self.operands().iter().zip(other.operands()).map(|pair| match pair {
            (Term::Node(a), Term::Node(b)) => a.compare(b, equal),
            (a, b) => a.cmp(b),
        });
        orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
    }
}

impl PartialEq for Node {
    #[inline]
    fn eq(&self, other: &Node) -> bool {
        std::ptr::eq(self, other) || self.hash == other.hash && self.cmp(other).is_eq()
    }
}

impl Eq for Node {}

/// Terms over older symbols come first.
impl Ord for Node {
    fn cmp(&self, other: &Node) -> Ordering {
        self.compare(other, &mut EqualPairs::default())
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Node) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Node {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.hash);
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        if self.size > SMALL_TREE || self.rope.is_some() {
            deeper(|| {
                self.args.clear();
                self.rope = None;
            });
        }
    }
}

impl fmt::Debug for Node {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match &self.op {
            Op::Variable(variable) => write!(out, "#{}:{:?}", variable.id, variable.domain),
            op if self.arity() == 0 => write!(out, "{op:?}"),
            op if self.size > 300 => write!(out, "{op:?}[…]"),
            op => write!(out, "{op:?}{:?}", self.operands()),
        }
    }
}
