//! A persistent map from small dense integers, which is what block numbers are.

use triomphe::Arc;

const BITS: u32 = 5;
const FAN: usize = 1 << BITS;

/// A clone is O(1), and a change copies only the nodes that another clone shares.
pub(super) struct Radix<T> {
    root: Option<Arc<Node<T>>>,
    /// How far a key is shifted to index the root.
    shift: u32,
}

enum Node<T> {
    Inner([Option<Arc<Node<T>>>; FAN]),
    Leaf([Option<Arc<T>>; FAN]),
}

impl<T> Default for Radix<T> {
    fn default() -> Self {
        Radix { root: None, shift: 0 }
    }
}

impl<T> Clone for Radix<T> {
    fn clone(&self) -> Self {
        Radix { root: self.root.clone(), shift: self.shift }
    }
}

impl<T> Clone for Node<T> {
    fn clone(&self) -> Self {
        match self {
            Node::Inner(children) => Node::Inner(children.clone()),
            Node::Leaf(items) => Node::Leaf(items.clone()),
        }
    }
}

fn digit(key: u32, shift: u32) -> usize {
    (key >> shift) as usize % FAN
}

impl<T> Radix<T> {
    fn spans(&self, key: u32) -> bool {
        key >> self.shift < FAN as u32
    }

    #[inline(always)]
    pub(super) fn get(&self, key: u32) -> Option<&Arc<T>> {
        if !self.spans(key) {
            return None;
        }
        let (mut node, mut shift) = (self.root.as_deref()?, self.shift);
        loop {
            match node {
                Node::Inner(children) => node = children[digit(key, shift)].as_deref()?,
                Node::Leaf(items) => return items[digit(key, 0)].as_ref(),
            }
            shift -= BITS;
        }
    }

    /// The place of a key, made if need be, and shared with no clone.
    #[inline]
    pub(super) fn slot(&mut self, key: u32) -> &mut Option<Arc<T>> {
        while !self.spans(key) {
            let mut children = [const { None }; FAN];
            children[0] = self.root.take();
            self.root = Some(Arc::new(Node::Inner(children)));
            self.shift += BITS;
        }
        let (mut place, mut shift) = (&mut self.root, self.shift);
        loop {
            match Arc::make_mut(place.get_or_insert_with(|| Node::empty(shift))) {
                Node::Inner(children) => place = &mut children[digit(key, shift)],
                Node::Leaf(items) => return &mut items[digit(key, 0)],
            }
            shift -= BITS;
        }
    }

    /// Visits the items in the order of their keys.
    pub(super) fn for_each<'a>(&'a self, visit: &mut impl FnMut(u32, &'a Arc<T>)) {
        if let Some(root) = &self.root {
            root.for_each(0, visit);
        }
    }

    /// As [`Radix::for_each`], but for the items that it still shares with an earlier clone.
    pub(super) fn for_each_changed<'a>(
        &'a self,
        earlier: &Self,
        visit: &mut impl FnMut(u32, &'a Arc<T>),
    ) {
        if let Some(root) = &self.root {
            let earlier = earlier.root.as_ref().map(|root| (root, earlier.shift));
            Node::for_each_changed(root, self.shift, earlier, 0, visit);
        }
    }

    /// Lets `change` replace or remove each item, and drops the nodes that this empties.
    pub(super) fn revise(&mut self, change: &mut impl FnMut(&mut Option<Arc<T>>)) {
        Node::revise(&mut self.root, change);
    }
}

impl<T> Node<T> {
    #[cold]
    fn empty(shift: u32) -> Arc<Node<T>> {
        Arc::new(match shift {
            0 => Node::Leaf([const { None }; FAN]),
            _ => Node::Inner([const { None }; FAN]),
        })
    }

    fn for_each<'a>(&'a self, prefix: u32, visit: &mut impl FnMut(u32, &'a Arc<T>)) {
        for digit in 0..FAN {
            let key = prefix << BITS | digit as u32;
            match self {
                Node::Inner(children) => {
                    children[digit].iter().for_each(|c| c.for_each(key, visit))
                }
                Node::Leaf(items) => items[digit].iter().for_each(|item| visit(key, item)),
            }
        }
    }

    /// `earlier` is the node that had the same keys, or only the first of them, with its shift.
    fn for_each_changed<'a>(
        node: &'a Arc<Node<T>>,
        shift: u32,
        earlier: Option<(&Arc<Node<T>>, u32)>,
        prefix: u32,
        visit: &mut impl FnMut(u32, &'a Arc<T>),
    ) {
        let Some((old, old_shift)) = earlier else { return node.for_each(prefix, visit) };
        for digit in (0..FAN).filter(|_| !Arc::ptr_eq(node, old)) {
            let key = prefix << BITS | digit as u32;
            match (&**node, &**old) {
                (Node::Inner(children), was) => {
                    let earlier = match was {
                        _ if old_shift < shift => earlier.filter(|_| digit == 0),
                        Node::Inner(was) => was[digit].as_ref().map(|old| (old, shift - BITS)),
                        Node::Leaf(_) => None,
                    };
                    if let Some(child) = &children[digit] {
                        Node::for_each_changed(child, shift - BITS, earlier, key, visit);
                    }
                }
                (Node::Leaf(items), was) => {
                    let was = if let Node::Leaf(was) = was { was[digit].as_ref() } else { None };
                    let is_new = |item: &&Arc<T>| was.is_none_or(|was| !Arc::ptr_eq(item, was));
                    items[digit].iter().filter(is_new).for_each(|item| visit(key, item));
                }
            }
        }
    }

    fn revise(place: &mut Option<Arc<Node<T>>>, change: &mut impl FnMut(&mut Option<Arc<T>>)) {
        let Some(node) = place else { return };
        let emptied = match Arc::make_mut(node) {
            Node::Inner(children) => {
                children.iter_mut().for_each(|child| Node::revise(child, change));
                children.iter().all(Option::is_none)
            }
            Node::Leaf(items) => {
                items.iter_mut().for_each(&mut *change);
                items.iter().all(Option::is_none)
            }
        };
        if emptied {
            *place = None;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn listed(map: &Radix<u32>) -> Vec<(u32, u32)> {
        let mut items = Vec::new();
        map.for_each(&mut |key, item| items.push((key, **item)));
        items
    }

    #[test]
    fn only_what_changed_since_a_clone_is_visited() {
        let mut map = Radix::default();
        (0..100).for_each(|key| *map.slot(key) = Some(Arc::new(key)));
        let before = map.clone();
        for key in [40, 100, 70_000] {
            *map.slot(key) = Some(Arc::new(0));
        }
        let mut changed = Vec::new();
        map.for_each_changed(&before, &mut |key, _| changed.push(key));
        assert_eq!(changed, [40, 100, 70_000]);
    }

    #[test]
    fn a_clone_keeps_what_it_had() {
        let mut map = Radix::default();
        for key in [3, 40, 70_000, u32::MAX] {
            *map.slot(key) = Some(Arc::new(key / 2));
        }
        let before = map.clone();
        *map.slot(40) = Some(Arc::new(7));
        map.revise(&mut |slot| drop(slot.take_if(|item| **item > 100)));
        assert_eq!(listed(&map), [(3, 1), (40, 7)]);
        assert_eq!(listed(&before), [(3, 1), (40, 20), (70_000, 35_000), (u32::MAX, u32::MAX / 2)]);
        assert!(map.get(70_000).is_none() && before.get(41).is_none());
    }
}
