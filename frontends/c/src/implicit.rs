//! What a call means when a strict standard has hidden the function's declaration.

use gillie_c_preprocessor::Dialect;
use gillie_gil::Type;

use crate::shape::{Shape, Slot};

/// What gcc knows to return a pointer under any standard.
const BUILT_IN: &str = "aligned_alloc calloc malloc memchr memcpy memmove memset realloc strcat \
    strchr strcpy strncat strncpy strpbrk strrchr strstr";

/// Whether a library function that nothing declared is taken to return `int`, which cuts its
/// pointer short. That is the fate of `strdup` under `-std=c99`.
pub(crate) fn loses_pointer(name: &str, shape: &Shape, dialect: Dialect) -> bool {
    dialect.strict
        && shape.result == Slot::Scalar(Type::Pointer)
        && !name.starts_with("__")
        && !BUILT_IN.split(' ').any(|known| known == name)
}
