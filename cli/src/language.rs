//! The source languages, known only as [`Frontend`]s.

use std::path::Path;

use gillie_frontend::Frontend;

pub type Language = &'static dyn Frontend;

/// All the languages of this build.
#[derive(Clone, Copy)]
pub struct Languages(pub &'static [Language]);

impl Languages {
    /// The index of the language that the extension picks, in capitals or not.
    pub fn index_of(self, path: &Path) -> Option<usize> {
        let extension = path.extension()?.to_str()?.to_ascii_lowercase();
        self.0.iter().position(|language| language.extensions().contains(&extension.as_str()))
    }

    /// The extensions that a folder stands for, as in ".a, .b or .c".
    pub fn extensions(self) -> String {
        let of_sources = self.0.iter().flat_map(|language| {
            let names = language.extensions().iter().map(|extension| format!(".{extension}"));
            names.filter(|name| language.is_found_in_folders(name))
        });
        let all = of_sources.collect::<Vec<_>>().join(", ");
        all.rsplit_once(", ").map_or(all.clone(), |(most, last)| format!("{most} or {last}"))
    }
}
