//! The laws that relate steps to each other and to composition.
//!
//! They are tested on the symbolic memory in a context that fixes one assignment. A producer
//! cannot narrow such a context, so it plainly succeeds or fails.

use super::trial::{End, Operation, Trial, classify, map_terms, show, show_resources};
use super::{Generator, Law, SlowPath, Violation};
use crate::{Memory, Resource};

/// How many misses in a row a step may have.
const MAX_MISSES: usize = 64;

pub(super) fn check<G: Generator>(
    trial: &mut Trial<G>,
    memory: &G::Memory,
    history: &[Operation],
    frame: &[Resource],
    operation: &Operation,
) -> Result<(), Violation> {
    if trial.draw.cx.has_all_memory() {
        return Ok(());
    }
    let mut assignments = trial.draw.assignments();
    trial.draw.random.shuffle(&mut assignments);
    let Some(assignment) = assignments.iter().find(|each| trial.draw.cx.allows(&each.condition()))
    else {
        return trial
            .require(Law::Satisfiable, false, || "no assignment satisfies the context".into());
    };
    let condition = assignment.condition();
    trial.draw.cx.path.assume(&condition);
    trial.tell(format!("where {}", show(&[condition])));

    // A memory need not list all that it owns where that depends on symbols, such as the cells of
    // a block of unknown size. Then the laws are tested on the same steps made concretely.
    let concretely = |operation: &Operation| operation.map_terms(|term| assignment.apply(term));
    let twin = history
        .iter()
        .fold(G::Memory::default(), |twin, step| trial.follow(&twin, &concretely(step)).0);
    let concrete_operation = concretely(operation);
    let lists_all = trial.aside(|trial| {
        let (after, twin_after) =
            (trial.follow(memory, operation).0, trial.follow(&twin, &concrete_operation).0);
        trial.holds_exactly(&twin, &memory.resources())
            && trial.holds_exactly(&twin_after, &after.resources())
    });
    if lists_all {
        return check_step(trial, memory, frame, operation);
    }
    trial.tell("with these values in place of the symbols".into());
    let frame: Vec<_> =
        frame.iter().map(|resource| map_terms(resource, |term| assignment.apply(term))).collect();
    check_step(trial, &twin, &frame, &concrete_operation)
}

fn check_step<G: Generator>(
    trial: &mut Trial<G>,
    memory: &G::Memory,
    frame: &[Resource],
    operation: &Operation,
) -> Result<(), Violation> {
    well_formed(trial, Law::Monotonic, memory)?;
    trial.aside(|trial| monoid(trial, memory))?;
    let (after, end) = trial.follow(memory, operation);
    trial.tell(format!("which {end}"));
    if let End::Success(_) = end {
        well_formed(trial, Law::Preserved, &after)?;
    }
    trial.aside(|trial| framed(trial, memory, frame, operation, &after, &end))?;
    match (operation, &end) {
        (Operation::Produce(resource), _) => produced(trial, memory, resource, &after, &end),
        (Operation::Consume(wanted), End::Success(outs)) => {
            consumed(trial, memory, &Resource { outs: outs.clone(), ..wanted.clone() }, &after)
        }
        (Operation::Execute(name, arguments), End::Success(results)) => {
            let slow = trial.generator.slow_path(name, arguments, &results[0]);
            slow.map_or(Ok(()), |slow| fast_path(trial, memory, &slow, &after))
        }
        (_, End::Missing(_)) => mendable(trial, memory, operation),
        _ => Ok(()),
    }
}

/// A memory is well-formed if producing what it owns makes the same memory again.
fn well_formed<G: Generator>(
    trial: &mut Trial<G>,
    law: Law,
    memory: &G::Memory,
) -> Result<(), Violation> {
    trial.aside(|trial| {
        let resources = memory.resources();
        let again = trial.produce_all(&G::Memory::default(), &resources);
        trial.require(law, again.is_some(), || {
            format!("the resources {} clash", show_resources(&resources))
        })?;
        let is_held = trial.holds_exactly(memory, &resources);
        trial.require(Law::ConsumerTakes, is_held, || {
            format!(
                "the memory lists {}, which cannot be consumed from it",
                show_resources(&resources)
            )
        })?;
        again.map_or(Ok(()), |again| {
            trial.require_same(law, "the memory made again", &again, memory)
        })
    })
}

fn compose<G: Generator>(
    trial: &mut Trial<G>,
    left: &G::Memory,
    right: &G::Memory,
) -> Option<G::Memory> {
    let mut whole = left.clone();
    let end = trial.until_it_ends(|cx| {
        whole = left.clone();
        let stepped = whole.compose(cx, right).map(|()| Vec::new());
        classify(stepped, cx)
    });
    matches!(end, End::Success(_)).then_some(whole)
}

/// Deals the memory's resources into three parts, and composes those in two ways.
fn monoid<G: Generator>(trial: &mut Trial<G>, memory: &G::Memory) -> Result<(), Violation> {
    let mut resources = memory.resources();
    trial.draw.random.shuffle(&mut resources);
    let mut dealt = [Vec::new(), Vec::new(), Vec::new()];
    resources.into_iter().for_each(|resource| dealt[trial.draw.below(3)].push(resource));
    let mut parts = Vec::new();
    for resources in &dealt {
        let part = trial.produce_all(&G::Memory::default(), resources);
        trial.require(Law::Parts, part.is_some(), || {
            format!("the part {} clashes", show_resources(resources))
        })?;
        parts.extend(part);
    }
    let [a, b, c] = &parts[..] else { return Ok(()) };
    let from_left = compose(trial, a, b).and_then(|both| compose(trial, &both, c));
    let from_right = compose(trial, b, a).and_then(|both| compose(trial, c, &both));
    let with_unit = compose(trial, &G::Memory::default(), memory);
    for whole in [from_left, from_right, with_unit] {
        let names = || dealt.each_ref().map(|part| show_resources(part)).join("; ");
        trial.require(Law::Monoid, whole.is_some(), || {
            format!("the parts do not compose: {}", names())
        })?;
        whole.map_or(Ok(()), |whole| {
            trial.require_same(Law::Monoid, "the composition", &whole, memory)
        })?;
    }
    Ok(())
}

fn produced<G: Generator>(
    trial: &mut Trial<G>,
    before: &G::Memory,
    resource: &Resource,
    after: &G::Memory,
    end: &End,
) -> Result<(), Violation> {
    let only = std::slice::from_ref(resource);
    let alone = trial.produce_all(&G::Memory::default(), only);
    if !trial.draw.marks.ill_formed {
        trial.require(Law::ProducesInEmpty, alone.is_some(), || {
            "the empty memory refuses the resource".into()
        })?;
    }
    let succeeded = matches!(end, End::Success(_));
    let other_order = alone.and_then(|alone| compose(trial, &alone, before));
    // A memory may still know what it no longer owns, such as a block's size, and refuse more for it.
    let is_alike = other_order.is_some() == succeeded || (trial.has_consumed && !succeeded);
    trial.require(Law::Monoid, is_alike, || {
        format!(
            "the opposite happens if the resource is produced before {}",
            show_resources(&before.resources())
        )
    })?;
    if succeeded {
        let expected = [only, &before.resources()].concat();
        let is_added = trial.holds_exactly(after, &expected);
        trial.require(Law::ProducerAdds, is_added, || {
            format!(
                "{} cannot be consumed from {}",
                show_resources(&expected),
                show_resources(&after.resources())
            )
        })?;
    }
    Ok(())
}

fn consumed<G: Generator>(
    trial: &mut Trial<G>,
    before: &G::Memory,
    taken: &Resource,
    after: &G::Memory,
) -> Result<(), Violation> {
    let only = std::slice::from_ref(taken);
    let expected = [&after.resources(), only].concat();
    let is_split = trial.holds_exactly(before, &expected);
    trial.require(Law::ConsumerTakes, is_split, || {
        format!("{} is not {}", show_resources(&before.resources()), show_resources(&expected))
    })?;
    let again = trial.aside(|trial| trial.produce_all(after, only).is_some());
    trial.require(Law::Reproducible, again, || {
        format!("it clashes with what is left, {}", show_resources(&after.resources()))
    })?;
    // A resource of no size can be had any number of times.
    let (_, from_nothing) = trial.follow(&G::Memory::default(), &Operation::Consume(taken.clone()));
    if matches!(from_nothing, End::Success(_)) {
        return Ok(());
    }
    let twice = trial.produce_all(before, only).is_some();
    trial.require(Law::Exclusive, !twice, || {
        "it can also be produced in the memory that has it".into()
    })
}

fn mendable<G: Generator>(
    trial: &mut Trial<G>,
    memory: &G::Memory,
    operation: &Operation,
) -> Result<(), Violation> {
    let mut memory = memory.clone();
    for _ in 0..MAX_MISSES {
        let (_, End::Missing(fix)) = trial.follow(&memory, operation) else {
            return trial.require(Law::Mendable, true, String::new);
        };
        // What is wanted may clash with what is held, as `freed` does with a live cell.
        if fix.is_empty() && !trial.is_empty(&memory) {
            return Ok(());
        }
        match trial.produce_all(&memory, &fix) {
            Some(mended) => memory = mended,
            None if trial.is_empty(&memory) => {
                return trial.require(Law::Mendable, false, || {
                    format!("the empty memory refuses {}", show_resources(&fix))
                });
            }
            None => return Ok(()),
        }
    }
    trial.require(Law::Mendable, false, || format!("it still misses after {MAX_MISSES} fixes"))
}

fn framed<G: Generator>(
    trial: &mut Trial<G>,
    before: &G::Memory,
    frame: &[Resource],
    operation: &Operation,
    after: &G::Memory,
    end: &End,
) -> Result<(), Violation> {
    let Some(larger) = trial.produce_all(before, frame) else { return Ok(()) };
    trial.guessed = false;
    let (larger_after, larger_end) = trial.follow(&larger, operation);
    if trial.guessed {
        return Ok(());
    }
    let complaint = || format!("with the frame {} it {larger_end}", show_resources(frame));
    match (operation, end, &larger_end) {
        (Operation::Produce(_), _, End::Success(_)) => {
            trial.require(Law::FrameCancels, matches!(end, End::Success(_)), complaint)
        }
        (Operation::Produce(_), _, _) => Ok(()),
        (_, End::Error(_), _) => {
            trial.require(Law::ErrorsKeepFrames, matches!(larger_end, End::Error(_)), complaint)
        }
        (_, End::Success(results), _) => {
            let same =
                matches!(&larger_end, End::Success(framed) if trial.same_terms(results, framed));
            trial.require(Law::SuccessKeepsFrames, same, complaint)?;
            let expected = trial.produce_all(after, frame);
            trial.require(Law::SuccessKeepsFrames, expected.is_some(), || {
                format!("afterwards the frame {} clashes", show_resources(frame))
            })?;
            expected.map_or(Ok(()), |expected| {
                trial.require_same(
                    Law::SuccessKeepsFrames,
                    "the framed memory",
                    &larger_after,
                    &expected,
                )
            })
        }
        _ => Ok(()),
    }
}

fn fast_path<G: Generator>(
    trial: &mut Trial<G>,
    before: &G::Memory,
    slow: &SlowPath,
    after: &G::Memory,
) -> Result<(), Violation> {
    let consumer = Operation::Consume(slow.takes.clone());
    let (rest, end) = trial.follow(before, &consumer);
    let fits = matches!(&end, End::Success(outs) if slow.takes.outs.is_empty() || trial.same_terms(outs, &slow.takes.outs));
    trial.require(Law::FastPath, fits, || format!("{consumer} {end}"))?;
    let expected = [&rest.resources()[..], std::slice::from_ref(&slow.gives)].concat();
    let is_same = trial.holds_exactly(after, &expected);
    trial.require(Law::FastPath, is_same, || {
        format!(
            "it leaves {}, and should leave {}",
            show_resources(&after.resources()),
            show_resources(&expected)
        )
    })
}
