//! Files that gillie writes: whole or not at all, and never over an input.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::error::Fallible;
use crate::error::{Error, Obstacle};
use crate::language::Languages;

/// Writes files anywhere but over these inputs.
pub struct Writer {
    /// Canonical paths.
    pub inputs: Vec<PathBuf>,
}

impl Writer {
    /// Finds out before the analysis whether a report could be written to `path`.
    pub fn check_file(&self, path: &Path, languages: Languages) -> Fallible<()> {
        let target = self.target(path)?;
        // In `--html a.c b.c` the user forgot the name of the page.
        if languages.index_of(path).or(languages.index_of(&target)).is_some() {
            return Err(refusal(path, Obstacle::NamedLikeSource));
        }
        let probe = || match target.metadata() {
            Ok(existing) if existing.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
            Ok(existing) if !existing.is_file() => Ok(()),
            Ok(existing) if existing.permissions().readonly() => {
                Err(io::ErrorKind::PermissionDenied.into())
            }
            Err(why) if why.kind() != io::ErrorKind::NotFound => Err(why),
            _ if path.to_string_lossy().ends_with('/') => Err(io::ErrorKind::IsADirectory.into()),
            _ => draft_in(folder_of(&target)).map(drop),
        };
        probe().map_err(|why| refusal(path, why.into()))
    }

    /// Makes the folder, and finds out whether files could be written in it.
    pub fn check_folder(&self, folder: &Path) -> Fallible<()> {
        if folder.exists() && !folder.is_dir() {
            return Err(refusal(folder, Obstacle::NotAFolder));
        }
        let probe = std::fs::create_dir_all(folder).and_then(|()| draft_in(folder));
        probe.map(drop).map_err(|why| refusal(folder, why.into()))
    }

    pub fn write(&self, path: &Path, text: impl AsRef<[u8]>) -> Fallible<()> {
        let (target, text) = (self.target(path)?, text.as_ref());
        let write = || {
            // A device or a pipe is written to, and never replaced.
            if target.metadata().is_ok_and(|existing| !existing.is_file()) {
                return std::fs::write(&target, text);
            }
            let mut draft = draft_in(folder_of(&target))?;
            // Before anything is written, as the old mode may be there to keep the text private.
            if let Ok(existing) = target.metadata() {
                take_over(draft.as_file(), &existing)?;
            }
            draft.write_all(text)?;
            draft.persist(&target).map(drop).map_err(|failure| failure.error)
        };
        write().map_err(|why| refusal(path, why.into()))
    }

    /// For a file whose name the user did not choose, and that may therefore be one of theirs.
    pub fn write_unless_different(&self, path: &Path, text: impl AsRef<[u8]>) -> Fallible<()> {
        match std::fs::read(path) {
            Ok(existing) if existing == text.as_ref() => Ok(()),
            Ok(_) => Err(refusal(path, Obstacle::Taken)),
            Err(_) => self.write(path, text),
        }
    }

    fn target(&self, path: &Path) -> Fallible<PathBuf> {
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if self.inputs.contains(&target) { Err(refusal(path, Obstacle::Input)) } else { Ok(target) }
    }
}

fn refusal(path: &Path, why: Obstacle) -> Error {
    Error::Unwritable { path: path.to_owned(), why }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Gives a draft the mode of the file that it will replace, and its owner as far as is permitted.
fn take_over(draft: &std::fs::File, existing: &std::fs::Metadata) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        let _ = fchown(draft, Some(existing.uid()), Some(existing.gid()))
            .or_else(|_| fchown(draft, None, Some(existing.gid())));
    }
    draft.set_permissions(existing.permissions())
}

/// A hidden file that is removed unless it is renamed, with the permissions of any new file.
fn draft_in(folder: &Path) -> io::Result<NamedTempFile> {
    let create = |path: &Path| std::fs::File::create_new(path);
    tempfile::Builder::new().prefix(".gillie").make_in(folder, create)
}
