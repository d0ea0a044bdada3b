//! Classes of expressions that have one sort, kept by union-find.

use gillie_assertions::{descend, show};
use gillie_gil::{FloatType, Type};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Class(usize);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sort {
    Integer,
    Float(FloatType),
    Pointer,
    String,
    Set,
    /// With the class of its elements.
    List(Class),
    /// An element of a list that is used as a tuple. It may be anything but a float.
    Mixed,
}

impl std::fmt::Display for Sort {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(match self {
            Sort::Integer => "an integer",
            Sort::Float(format) => {
                return write!(out, "a `{}`", show::type_name(Type::Float(*format)));
            }
            Sort::Pointer => "a pointer",
            Sort::String => "a string",
            Sort::Set => "a set",
            Sort::List(_) => "a list",
            Sort::Mixed => "an element of a list that holds values of several types",
        })
    }
}

#[derive(Clone, Copy)]
struct Member {
    parent: Class,
    sort: Option<Sort>,
    /// What some operator means depends on its sort, so all uses must agree on one.
    is_fixed: bool,
    /// It is an operand of `==`, which means the same for all sorts but floats.
    is_compared: bool,
}

/// Two sorts that were to be one.
pub(super) struct Clash {
    pub found: Sort,
    pub wanted: Sort,
    /// Whether they are those of the elements of two lists.
    pub in_lists: bool,
}

#[derive(Default)]
pub(super) struct Classes(Vec<Member>);

impl Classes {
    pub(super) fn new_class(&mut self, sort: Option<Sort>) -> Class {
        let parent = Class(self.0.len());
        self.0.push(Member { parent, sort, is_fixed: false, is_compared: false });
        parent
    }

    fn root(&mut self, mut class: Class) -> &mut Member {
        while self.0[class.0].parent != class {
            let grandparent = self.0[self.0[class.0].parent.0].parent;
            self.0[class.0].parent = grandparent;
            class = grandparent;
        }
        &mut self.0[class.0]
    }

    pub(super) fn sort(&mut self, class: Class) -> Option<Sort> {
        self.root(class).sort
    }

    pub(super) fn fix(&mut self, mut class: Class) {
        while !std::mem::replace(&mut self.root(class).is_fixed, true) {
            let Some(Sort::List(element)) = self.sort(class) else { return };
            class = element;
        }
    }

    pub(super) fn compare(&mut self, class: Class) {
        self.root(class).is_compared = true;
    }

    pub(super) fn unify(&mut self, found: Class, wanted: Class) -> Result<(), Clash> {
        let (mut next, mut in_lists) = (Some((found, wanted)), false);
        while let Some((found, wanted)) = next.take() {
            let (found, wanted) = (*self.root(found), *self.root(wanted));
            match found.sort.zip(wanted.sort) {
                _ if found.parent == wanted.parent => break,
                Some((Sort::List(first), Sort::List(second))) => next = Some((first, second)),
                Some((Sort::Mixed, other) | (other, Sort::Mixed))
                    if !matches!(other, Sort::Float(_)) =>
                {
                    break;
                }
                Some((found, wanted)) if found != wanted => {
                    return Err(Clash { found, wanted, in_lists });
                }
                _ => {}
            }
            self.0[found.parent.0].parent = wanted.parent;
            self.0[wanted.parent.0] = Member {
                parent: wanted.parent,
                sort: wanted.sort.or(found.sort),
                is_fixed: false,
                is_compared: found.is_compared || wanted.is_compared,
            };
            if found.is_fixed || wanted.is_fixed {
                self.fix(wanted.parent);
            }
            in_lists = true;
        }
        Ok(())
    }

    /// The class for one use of a predicate or lemma: what is still open in it is made anew.
    pub(super) fn instance(&mut self, class: Class, copies: &mut Copies) -> Class {
        let entry = *self.root(class);
        if entry.is_fixed || entry.sort.is_some_and(|sort| !matches!(sort, Sort::List(_))) {
            return class;
        }
        if let Some(copy) = copies.of.get(&entry.parent) {
            return *copy;
        }
        let copy = self.new_class(None);
        copies.of.insert(entry.parent, copy);
        if let Some(Sort::List(element)) = entry.sort {
            self.0[copy.0].sort = Some(Sort::List(descend(|| self.instance(element, copies))));
        } else if entry.is_compared {
            self.compare(copy);
            copies.compared.push(copy);
        }
        copy
    }
}

/// The classes that one use has made.
#[derive(Default)]
pub(super) struct Copies {
    of: FxHashMap<Class, Class>,
    /// Those that the definition compares without knowing their sort.
    pub compared: Vec<Class>,
}
