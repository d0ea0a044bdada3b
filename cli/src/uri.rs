//! Paths as SARIF and the language server protocol write them.

use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use url::Url;

/// `Url` would leave `[`, `|` and `^` as they are, which RFC 3986, and so SARIF, forbids.
const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// A `file:` URI, or for a relative path a relative reference.
pub fn from_path(path: &Path) -> String {
    let scheme = if path.is_absolute() { "file://" } else { "" };
    let path = path.strip_prefix(".").unwrap_or(path);
    format!("{scheme}{}", percent_encode(path.as_os_str().as_encoded_bytes(), ESCAPED))
}

/// The path of a `file:` URI. Any other URI, such as that of a new buffer, is its own path.
pub fn to_path(uri: &str) -> PathBuf {
    let file = Url::parse(uri).ok().filter(|url| url.scheme() == "file");
    let own = || percent_decode_str(uri).decode_utf8_lossy().into_owned().into();
    file.and_then(|url| url.to_file_path().ok()).unwrap_or_else(own)
}
