//! A map that forks share.

use rustc_hash::FxBuildHasher;

pub(crate) type SharedMap<K, V> =
    imbl::GenericHashMap<K, V, FxBuildHasher, imbl::shared_ptr::DefaultSharedPtr>;
