//! A report as the protocol's diagnostics.

use std::path::Path;

use serde_json::{Value, json};

use super::document::Revision;
use super::position;
use super::transport::notify;
use crate::report::{self, Notice, Place, Report};
use crate::uri;

const ERROR: u8 = 1;
const WARNING: u8 = 2;
const INFORMATION: u8 = 3;

/// An unfinished report says so, since silence would pass for a proof.
pub fn publish(revision: &Revision, report: &Report, is_finished: bool) {
    let errors = report.errors.iter().map(|error| (None, error));
    let findings = report.findings().map(|(result, notice)| (result.place.as_ref(), notice));
    let mut diagnostics: Vec<_> =
        errors.chain(findings).map(|(owner, notice)| diagnostic(revision, owner, notice)).collect();
    diagnostics.sort_by_cached_key(|(start, diagnostic)| (*start, diagnostic.to_string()));
    let unfinished = (!is_finished).then(|| {
        json!({ "range": top(), "severity": INFORMATION, "source": "gillie", "message": "still checking" })
    });
    let diagnostics = Value::from_iter(diagnostics.into_iter().map(|(_, it)| it).chain(unfinished));

    // Cancelling takes this lock too, so an older revision never has the last word.
    let _not_being_cancelled = revision.knowledge();
    if !revision.is_stale() {
        let parameters =
            json!({ "uri": revision.uri, "version": revision.version, "diagnostics": diagnostics });
        notify("textDocument/publishDiagnostics", parameters);
    }
}

pub fn location(revision: &Revision, place: &Place) -> Value {
    let path = Path::new(&place.file.name);
    let other = || uri::from_path(&std::path::absolute(path).unwrap_or_else(|_| path.to_owned()));
    let uri = if revision.holds(place) { revision.uri.clone() } else { other() };
    json!({ "uri": uri, "range": position::range(place) })
}

/// One that lies in a header is shown at the nearest place in the document, or else at its top.
fn diagnostic(revision: &Revision, owner: Option<&Place>, notice: &Notice) -> (usize, Value) {
    let calls = notice.calls.iter().flat_map(|(_, place)| place);
    let related = notice.related.iter().map(|(place, what)| (place, what.as_str()));
    let candidates =
        notice.place.iter().chain(calls).chain(related.clone().map(|(place, _)| place));
    let here = candidates.chain(owner).find(|place| revision.holds(place));
    let elsewhere = notice.place.as_ref().filter(|place| !revision.holds(place));

    let prefix = elsewhere.map_or(String::new(), |place| format!("{place}: "));
    let message = format!("{prefix}{}\n{}", notice.message, report::details(notice));
    let related = elsewhere.map(|place| (place, "here")).into_iter().chain(related);
    let related = related.filter(|(place, _)| !place.file.bundled);
    let related = related
        .map(|(place, what)| json!({ "location": location(revision, place), "message": what }));
    let mut diagnostic = json!({
        "range": here.map_or_else(top, position::range),
        "severity": if notice.is_error { ERROR } else { WARNING },
        "source": "gillie",
        "message": message.trim_end(),
        "relatedInformation": Value::from_iter(related),
    });
    if let Some(kind) = notice.kind {
        diagnostic["code"] = kind.name().into();
    }
    (here.map_or(0, |place| place.range.start), diagnostic)
}

fn top() -> Value {
    let start = json!({ "line": 0, "character": 0 });
    json!({ "start": start, "end": start })
}
