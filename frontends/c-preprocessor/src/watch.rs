//! Notes which of the names of unfollowed flags a file looks at.

use crate::{Construct, Unfollowed};

/// An unfollowed flag that the text of a file has not ruled out.
#[derive(Clone, Debug)]
pub struct Doubt {
    pub flag: String,
    /// The first of the flag's names that the file looked at.
    pub name: Option<String>,
    /// What the file must also have for the flag to matter.
    pub construct: Option<Construct>,
}

pub(crate) struct Watch<'a> {
    pub waiting: Vec<&'a Unfollowed>,
    pub doubts: Vec<Doubt>,
}

impl<'a> Watch<'a> {
    pub fn new(unfollowed: &'a [Unfollowed]) -> Watch<'a> {
        let (always, waiting): (Vec<_>, _) = unfollowed.iter().partition(|it| it.names.is_empty());
        Watch { waiting, doubts: always.into_iter().map(|it| doubt(it, None)).collect() }
    }

    pub fn look_at(&mut self, name: &str) {
        let fits = |pattern: &&str| match pattern.strip_suffix('*') {
            Some(start) => name.starts_with(start),
            None => name == *pattern,
        };
        let met = self.waiting.extract_if(.., |it| it.names.iter().any(fits));
        self.doubts.extend(met.map(|it| doubt(it, Some(name))));
    }

    /// Whether the file is already known to be read otherwise than its compiler reads it.
    pub fn is_astray(&self) -> bool {
        self.doubts.iter().any(|doubt| doubt.construct.is_none())
    }
}

fn doubt(unfollowed: &Unfollowed, name: Option<&str>) -> Doubt {
    let Unfollowed { flag, construct, .. } = unfollowed;
    Doubt { flag: flag.clone(), name: name.map(str::to_owned), construct: *construct }
}
