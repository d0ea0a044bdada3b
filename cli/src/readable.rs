//! `--read`: the user's files that a running program may read.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use gillie_frontend::{Disk, Unreadable};

use crate::error::{Error, Fallible, Obstacle};
use crate::terminal;

pub struct Readable {
    /// Canonical paths.
    folders: Vec<PathBuf>,
    has_told: AtomicBool,
}

impl Readable {
    pub fn below(folders: &[PathBuf]) -> Fallible<Readable> {
        let real = |folder: &PathBuf| {
            let refusal = |why| Error::Unreadable { path: folder.clone(), why };
            let real = folder.canonicalize().map_err(|why| refusal(why.into()))?;
            if real.is_dir() { Ok(real) } else { Err(refusal(Obstacle::NotAFolder)) }
        };
        let folders = folders.iter().map(real).collect::<Fallible<_>>()?;
        Ok(Readable { folders, has_told: AtomicBool::new(false) })
    }

    /// To the program, a file whose real path is below none of the folders does not exist.
    pub fn read(&self, name: &[u8]) -> io::Result<Vec<u8>> {
        let path = path_of(name)?;
        let real = path.canonicalize().map_err(|_| ErrorKind::NotFound)?;
        if !self.folders.iter().any(|folder| real.starts_with(folder)) {
            if !self.has_told.swap(true, Ordering::Relaxed) {
                let path = terminal::safe_line(&path.to_string_lossy());
                terminal::print_error(&format!(
                    "note: `{path}` is hidden from the program, as `--read` names no folder that holds it\n"
                ));
            }
            return Err(ErrorKind::NotFound.into());
        }
        Disk::default().bytes(&real).map_err(|why| match why {
            _ if real.is_dir() => ErrorKind::IsADirectory.into(),
            Unreadable::Missing => ErrorKind::NotFound.into(),
            why => io::Error::other(why),
        })
    }
}

#[cfg(unix)]
fn path_of(name: &[u8]) -> io::Result<&Path> {
    Ok(Path::new(<std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(name)))
}

#[cfg(not(unix))]
fn path_of(name: &[u8]) -> io::Result<&Path> {
    std::str::from_utf8(name).map(Path::new).map_err(|_| ErrorKind::NotFound.into())
}
