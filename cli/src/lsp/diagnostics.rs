//! A report as the protocol's diagnostics.

use std::path::Path;

use gen_lsp_types::{
    Code, Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, Location, Message,
    PublishDiagnosticsNotification, PublishDiagnosticsParams, Range,
};

use super::document::Revision;
use super::position;
use super::transport::notify;
use crate::report::{self, Notice, Place, Report};
use crate::uri;

/// An unfinished report says so, since silence would pass for a proof.
pub fn publish(revision: &Revision, report: &Report, is_finished: bool) {
    let errors = report.errors.iter().map(|error| (None, error));
    let findings = report.findings().map(|(result, notice)| (result.place.as_ref(), notice));
    let mut diagnostics: Vec<_> =
        errors.chain(findings).map(|(owner, notice)| diagnostic(revision, owner, notice)).collect();
    diagnostics.sort_by_cached_key(|(start, it)| (*start, serde_json::to_string(it).ok()));
    let unfinished =
        (!is_finished).then(|| at_the_top(DiagnosticSeverity::Information, "still checking"));
    let diagnostics = diagnostics.into_iter().map(|(_, it)| it).chain(unfinished).collect();

    // Cancelling takes this lock too, so an older revision never has the last word.
    let _not_being_cancelled = revision.knowledge();
    if !revision.is_stale() {
        let (uri, version) = (revision.uri.as_str().into(), Some(revision.version));
        notify::<PublishDiagnosticsNotification>(PublishDiagnosticsParams {
            uri,
            version,
            diagnostics,
        });
    }
}

pub fn location(revision: &Revision, place: &Place) -> Location {
    let path = Path::new(&place.file.name);
    let other = || uri::from_path(&std::path::absolute(path).unwrap_or_else(|_| path.to_owned()));
    let uri = if revision.holds(place) { revision.uri.clone() } else { other() };
    Location { uri: uri.into(), range: position::range(place) }
}

/// One that lies in a header is shown at the nearest place in the document, or else at its top.
fn diagnostic(revision: &Revision, owner: Option<&Place>, notice: &Notice) -> (usize, Diagnostic) {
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
    let related = related.map(|(place, what)| DiagnosticRelatedInformation {
        location: location(revision, place),
        message: what.into(),
    });
    let severity =
        if notice.is_error { DiagnosticSeverity::Error } else { DiagnosticSeverity::Warning };
    let diagnostic = Diagnostic {
        range: here.map_or_else(Range::default, position::range),
        code: notice.kind.map(|kind| Code::String(kind.name().into())),
        related_information: Some(related.collect()),
        ..at_the_top(severity, message.trim_end())
    };
    (here.map_or(0, |place| place.range.start), diagnostic)
}

fn at_the_top(severity: DiagnosticSeverity, message: &str) -> Diagnostic {
    let (source, message) = (Some("gillie".into()), Message::String(message.into()));
    Diagnostic { severity: Some(severity), source, message, ..Diagnostic::default() }
}
