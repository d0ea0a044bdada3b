//! A list that forks share.

use std::sync::Arc;

pub(crate) struct Stack<T>(Option<Arc<(T, Stack<T>)>>);

impl<T> Stack<T> {
    pub fn push(&mut self, item: T) {
        self.0 = Some(Arc::new((item, Stack(self.0.take()))));
    }

    /// The newest item first.
    pub fn iter(&self) -> impl Iterator<Item = &T> {
        std::iter::successors(self.0.as_deref(), |(_, below)| below.0.as_deref())
            .map(|(item, _)| item)
    }
}

impl<T> Default for Stack<T> {
    fn default() -> Stack<T> {
        Stack(None)
    }
}

impl<T> Clone for Stack<T> {
    fn clone(&self) -> Stack<T> {
        Stack(self.0.clone())
    }
}

impl<T> Drop for Stack<T> {
    fn drop(&mut self) {
        while let Some((_, mut below)) = self.0.take().and_then(Arc::into_inner) {
            self.0 = below.0.take();
        }
    }
}
