//! A stack whose clones share their common part.

use triomphe::Arc;

pub(crate) struct Chain<T>(Option<Arc<Link<T>>>);

#[derive(Clone)]
struct Link<T> {
    item: T,
    below: Chain<T>,
}

impl<T> Chain<T> {
    pub(crate) fn push(&mut self, item: T) {
        let below = Chain(self.0.take());
        self.0 = Some(Arc::new(Link { item, below }));
    }

    /// Whether one is a clone of the other, and neither has changed since.
    pub(crate) fn is_same(&self, other: &Chain<T>) -> bool {
        self.0.as_ref().map(Arc::as_ptr) == other.0.as_ref().map(Arc::as_ptr)
    }

    /// The newest item first.
    pub(crate) fn iter(&self) -> impl Iterator<Item = &T> {
        std::iter::successors(self.0.as_deref(), |link| link.below.0.as_deref())
            .map(|link| &link.item)
    }
}

impl<T: Clone> Chain<T> {
    pub(crate) fn pop(&mut self) -> Option<T> {
        let Link { item, mut below } = Arc::unwrap_or_clone(self.0.take()?);
        self.0 = below.0.take();
        Some(item)
    }

    /// The oldest item first.
    pub(crate) fn to_vec(&self) -> Vec<T> {
        let mut items: Vec<T> = self.iter().cloned().collect();
        items.reverse();
        items
    }
}

impl<T> Default for Chain<T> {
    fn default() -> Self {
        Chain(None)
    }
}

impl<T> Clone for Chain<T> {
    fn clone(&self) -> Self {
        Chain(self.0.clone())
    }
}

/// In a loop, since a long chain would overflow the stack.
impl<T> Drop for Chain<T> {
    fn drop(&mut self) {
        while let Some(mut link) = self.0.take().and_then(Arc::into_unique) {
            self.0 = link.below.0.take();
        }
    }
}
