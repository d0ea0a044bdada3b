//! Warns of the names in a postcondition that match any value, which are most often slips.

use gillie_gil::{Assertion, Kind, Name, Span, Specification};
use rustc_hash::FxHashMap;

use super::bindings::{Key, free_in};
use crate::Finding;

pub(super) fn warnings(case: &Specification) -> Vec<Finding> {
    let unbound = case.unbound_names.iter().map(|(name, span)| {
        let name = name.in_source();
        let message = format!(
            "`{name}` is neither a parameter nor `ret`, so here it stands for any value that fits"
        );
        let note =
            format!("for a value of the precondition, write `#{name}`; for the result, `ret`");
        Finding {
            notes: vec![note.into()],
            ..Finding::new(Kind::UnboundName, *span, message.into())
        }
    });
    let lone = lone_variables(case).into_iter().map(|(name, span)| {
        let message = format!("`#{name}` occurs only here, so it matches any value");
        let note = "mend the spelling, or write `_` where any value will do";
        Finding {
            notes: vec![note.into()],
            ..Finding::new(Kind::LoneVariable, span, message.into())
        }
    });
    unbound.chain(lone).collect()
}

/// The logical variables that the user wrote, with the place of each use.
fn uses(assertion: &Assertion) -> impl Iterator<Item = (Name, Span)> {
    assertion.conjuncts.iter().flat_map(|conjunct| free_in(&conjunct.kind)).filter_map(
        |(key, span)| match key {
            Key::Logical(name)
                if name.as_str() == name.in_source()
                    && name.as_str() != "_"
                    && !name.is_temporary() =>
            {
                Some((name, span))
            }
            _ => None,
        },
    )
}

/// A front end may copy an expression, so uses are counted by their places.
fn lone_variables(case: &Specification) -> Vec<(Name, Span)> {
    let mut only_place: FxHashMap<Name, Option<Span>> =
        uses(&case.precondition).map(|(name, _)| (name, None)).collect();
    for (name, span) in case.postconditions.iter().flat_map(uses) {
        only_place.entry(name).or_insert(Some(span)).take_if(|first| *first != span);
    }
    only_place.into_iter().filter_map(|(name, span)| Some((name, span?))).collect()
}
