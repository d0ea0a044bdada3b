//! Settles which of several candidates a path means.

use gillie_engine::{Context, Step, Term};

/// Forks until a block number is no longer a choice between others.
pub(super) fn choose_among_known(cx: &mut Context, block: &Term) -> Step<Term> {
    let mut block = cx.simplify(block);
    while let Some((condition, then, otherwise)) = block.as_ite() {
        block = if cx.branch(&condition)? { then } else { otherwise };
    }
    Ok(block)
}

/// The first candidate whose condition holds, where that none does leads to a miss.
pub(super) fn first_that_holds<T: Copy>(
    cx: &mut Context,
    candidates: &[(T, Term)],
) -> Step<Option<T>> {
    if let Some((candidate, _)) = candidates.iter().find(|(_, holds)| *holds == Term::Bool(true)) {
        return Ok(Some(*candidate));
    }
    let any =
        |candidates: &[(T, Term)]| Term::any(candidates.iter().map(|(_, holds)| holds.clone()));
    if candidates.is_empty() || !cx.aliases(&any(candidates))? {
        return Ok(None);
    }
    let mut left = candidates;
    while left.len() > 1 {
        let (first, second) = left.split_at(left.len() / 2);
        let in_first =
            cx.proves(&any(first)) || !cx.proves(&any(second)) && cx.branch(&any(first))?;
        left = if in_first { first } else { second };
    }
    Ok(Some(left[0].0))
}
