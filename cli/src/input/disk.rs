//! Reading the user's files.

use std::collections::HashMap;
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock, PoisonError};

use gillie_c::Files;

use crate::terminal::reason;

const LARGEST_FILE_MIB: u64 = 256;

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

    /// The decoded text of a file that has to exist.
    pub fn text(&self, path: &Path) -> Result<String, String> {
        let text = self.read(path).unwrap_or_else(|| Err("there is no such file".into()));
        text.map_err(|why| format!("cannot read this file: {why}"))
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

impl Files for Disk {
    fn read(&self, path: &Path) -> Option<Result<String, String>> {
        let unsaved = (!self.unsaved.is_empty()).then(|| self.unsaved.get(&self.identity(path)));
        let text = match unsaved.flatten() {
            Some(text) => Ok(text.clone()),
            None => bytes(path)?.and_then(|bytes| gillie_gil::decode(&bytes)),
        };
        self.read.lock().unwrap_or_else(PoisonError::into_inner).push(path.to_owned());
        Some(text)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| path.to_owned())
    }
}

fn bytes(path: &Path) -> Option<Result<Vec<u8>, String>> {
    let metadata = match path.metadata() {
        Ok(metadata) if metadata.is_dir() => return None,
        Ok(metadata) => metadata,
        Err(why) if matches!(why.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            return None;
        }
        Err(why) => return Some(Err(reason(&why))),
    };
    // A device or a pipe may never end.
    if !metadata.is_file() {
        return Some(Err("it is not a regular file".into()));
    }
    let most = LARGEST_FILE_MIB << 20;
    if metadata.len() > most {
        return Some(Err(format!("it is over the limit on file size, {LARGEST_FILE_MIB} MiB")));
    }
    let mut bytes = Vec::with_capacity(metadata.len() as usize + 1);
    let read = std::fs::File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes));
    Some(read.map(|_| bytes).map_err(|why| reason(&why)))
}
