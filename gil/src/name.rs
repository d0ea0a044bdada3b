//! Names of variables, procedures, predicates and actions.

use std::sync::Arc;

/// A name that is cheap to copy.
///
/// A compiler's temporary starts with `%`. Where one source name stands for several things
/// (shadowed locals, `static` functions of two files), all but the first end in `'2`, `'3`, ….
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name(Arc<str>);

impl Name {
    /// What a postcondition calls the returned value.
    pub const RETURNED: &str = "ret";

    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub fn is_temporary(&self) -> bool {
        self.0.starts_with('%')
    }

    /// The name as the user wrote it.
    pub fn in_source(&self) -> &str {
        self.0.split('\'').next().unwrap_or_default()
    }
}

impl From<&str> for Name {
    fn from(text: &str) -> Name {
        Name(text.into())
    }
}

impl From<String> for Name {
    fn from(text: String) -> Name {
        Name(text.into())
    }
}

impl From<Arc<str>> for Name {
    fn from(text: Arc<str>) -> Name {
        Name(text)
    }
}

impl std::borrow::Borrow<str> for Name {
    fn borrow(&self) -> &str {
        &self.0
    }
}

impl std::fmt::Display for Name {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(&self.0)
    }
}
