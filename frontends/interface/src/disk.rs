//! Reading the user's files.

use std::collections::HashMap;
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock, PoisonError};

use crate::text::reason;

const LARGEST_FILE_MIB: u64 = 256;

/// Why a file has no text to give.
#[derive(Debug, thiserror::Error)]
pub enum Unreadable {
    #[error("there is no such file")]
    Missing,
    #[error("it is not a regular file")]
    Irregular,
    #[error("it is over the limit on file size, {LARGEST_FILE_MIB} MiB")]
    TooLarge,
    #[error("{0}")]
    Encoding(String),
    #[error("{}", reason(.0))]
    System(#[from] std::io::Error),
}

/// The file system, under the text of any files that an editor has not saved.
#[derive(Default)]
pub struct Disk {
    unsaved: HashMap<PathBuf, String>,
    read: Mutex<Vec<PathBuf>>,
    here: OnceLock<PathBuf>,
}

impl Disk {
    pub fn overlay(&mut self, path: &Path, text: String) {
        self.unsaved.insert(self.identity(path), text);
    }

    /// The decoded text of a file.
    pub fn text(&self, path: &Path) -> Result<String, Unreadable> {
        let unsaved = (!self.unsaved.is_empty()).then(|| self.unsaved.get(&self.identity(path)));
        let text = match unsaved.flatten() {
            Some(text) => Ok(text.clone()),
            None => {
                bytes(path).and_then(|it| gillie_gil::decode(&it).map_err(Unreadable::Encoding))
            }
        };
        if !matches!(text, Err(Unreadable::Missing)) {
            self.read.lock().unwrap_or_else(PoisonError::into_inner).push(path.to_owned());
        }
        text
    }

    /// The bytes of a regular file, as they are saved.
    pub fn bytes(&self, path: &Path) -> Result<Vec<u8>, Unreadable> {
        bytes(path)
    }

    /// A path that is the same for every spelling of one file.
    pub fn identity(&self, path: &Path) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| path.to_owned())
    }

    /// The real path, from the working folder if it is below that.
    pub fn shortest(&self, path: &Path) -> PathBuf {
        let (whole, here) =
            (self.identity(path), self.here.get_or_init(|| self.identity(".".as_ref())));
        let below = whole.strip_prefix(here).map(Path::to_owned).unwrap_or(whole);
        if below.as_os_str().is_empty() { ".".into() } else { below }
    }

    /// As [`Disk::shortest`], but a file that is a symbolic link stays one, since the headers beside
    /// the link are its headers.
    pub fn entry(&self, file: &Path) -> PathBuf {
        let (Some(folder), Some(name)) = (file.parent(), file.file_name()) else {
            return file.to_owned();
        };
        let folder = self.shortest(&Path::new(".").join(folder));
        folder.strip_prefix(".").unwrap_or(&folder).join(name)
    }

    /// The identities of the files that were read.
    pub fn inputs(&self) -> Vec<PathBuf> {
        let read = self.read.lock().unwrap_or_else(PoisonError::into_inner);
        read.iter().map(|path| self.identity(path)).collect()
    }
}

impl Unreadable {
    /// The message for an error that stands on the file.
    pub fn message(&self) -> String {
        format!("cannot read this file: {self}")
    }
}

fn bytes(path: &Path) -> Result<Vec<u8>, Unreadable> {
    let metadata = match path.metadata() {
        Ok(metadata) if metadata.is_dir() => return Err(Unreadable::Missing),
        Err(why) if matches!(why.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            return Err(Unreadable::Missing);
        }
        metadata => metadata?,
    };
    // A device or a pipe may never end.
    if !metadata.is_file() {
        return Err(Unreadable::Irregular);
    }
    let most = LARGEST_FILE_MIB << 20;
    if metadata.len() > most {
        return Err(Unreadable::TooLarge);
    }
    let mut bytes = Vec::with_capacity(metadata.len() as usize + 1);
    std::fs::File::open(path)?.take(most).read_to_end(&mut bytes)?;
    Ok(bytes)
}
