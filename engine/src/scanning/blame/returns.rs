//! What a path leaves behind when it returns: leaks, and pointers to blocks whose life has ended.

use gillie_gil::{Kind, Span};
use gillie_solver::Term;
use rustc_hash::FxHashSet;

use super::confirm::{Met, Witness};
use super::judge::Judge;
use super::rules::{Rules, model_of};
use crate::code::Instruction;
use crate::findings::{Names, leak_findings};
use crate::scanning::abduction::effect::{Effect, End};
use crate::scanning::abduction::path::{BiState, Ended};
use crate::{Dangling, Fault, Finding, Leak, Memory, Sentence, sentence};

/// How many paths to one leak, or to one dangling pointer, may fail to confirm it.
const ATTEMPTS: u32 = 4;

impl<'s, 'c, M: Memory> Judge<'s, 'c, M> {
    fn may_try(&mut self, kind: Kind, place: Span) -> bool {
        let attempts = self.attempts_at.entry((kind, place)).or_default();
        *attempts += 1;
        *attempts <= ATTEMPTS
    }

    fn settle(&mut self, kind: Kind, place: Span) {
        self.attempts_at.insert((kind, place), ATTEMPTS);
    }

    /// A leak stands at the procedure's own call that led to the allocation, unless a callee lost it.
    pub(super) fn judge_leaks(
        &mut self,
        rules: &Rules<'_, 's, 'c, M>,
        path: &Ended<'c, M>,
        value: &Term,
    ) {
        let (place, options) = (path.bi_state.place(), self.scanner.options);
        let leaks = path.bi_state.run.clone().leaks_at_end(value);
        let mut sites: FxHashSet<Span> = leaks.iter().map(|it| it.site.unwrap_or(place)).collect();
        sites.retain(|site| self.may_try(Kind::Leak, *site));
        if sites.is_empty() {
            return;
        }
        let Some(model) = rules.with_valid_enums(path).and_then(|cx| model_of(path, cx)) else {
            if rules.with_valid_enums(path).is_some_and(|mut cx| cx.path_is_possible()) {
                sites.into_iter().for_each(|site| self.doubt(Kind::Leak, site, Kind::Solver));
            }
            return;
        };
        for witness in Witness::for_warning(rules.paths.start, path, model) {
            let Some(Met::Return(mut inner)) = witness.replay(options) else { continue };
            let Some(Met::Return(mut outer)) = witness.replay_hiding_callees(options) else {
                continue;
            };
            let lost = |it: &mut super::confirm::Returned<'c, M>| it.state.leaks_at_end(&it.value);
            let mut own: Vec<Leak> = Vec::new();
            for (inner, outer) in lost(&mut inner).into_iter().zip(lost(&mut outer)) {
                let (made_at, site) = (inner.site.unwrap_or(place), outer.site.unwrap_or(place));
                if !self.summary.blamed_places.contains(&made_at) && sites.contains(&site) {
                    self.lost.insert(made_at);
                    self.settle(Kind::Leak, site);
                    own.push(outer);
                } else {
                    sites.remove(&site);
                }
            }
            let mut findings = leak_findings(&outer.state, &own, place);
            for finding in &mut findings {
                sites.remove(&finding.span);
                outer.staging.attach_to(finding);
                finding.way = rules.way_to(path);
            }
            self.confirmed.push((path.bi_state.run.trail.clone(), findings, witness));
            if sites.is_empty() {
                break;
            }
        }
        sites.into_iter().for_each(|site| self.doubt(Kind::Leak, site, Kind::Unconfirmed));
    }

    pub(super) fn judge_dangling(
        &mut self,
        rules: &Rules<'_, 's, 'c, M>,
        path: &Ended<'c, M>,
        value: &Term,
    ) {
        let bi_state = &path.bi_state;
        let dangling = bi_state.run.memory.dangling(value);
        let is_avoided = || {
            rules.paths.all.iter().any(|other| match &other.end {
                End::Return(value) if other.bi_state.route == bi_state.route => {
                    other.bi_state.run.memory.dangling(value).is_none()
                }
                _ => false,
            })
        };
        let is_own =
            |it: &Dangling| if it.is_local { is_local(bi_state, value) } else { !is_avoided() };
        if let Some(dangling) = dangling.filter(is_own) {
            let is_borrowed = bi_state.origins.is_borrowed(bi_state.own_instruction().operands());
            let is_error = dangling.is_local && !is_borrowed;
            let ending =
                if dangling.is_local { "whose lifetime ends here" } else { "which was freed" };
            let message = about("this returns a pointer to ", &dangling, ending);
            self.report_dangling(
                rules,
                path,
                (bi_state.place(), message, is_error),
                &dangling,
                |it| it.state.memory.dangling(&it.value).is_some(),
            );
        }
        // When the program's entry point returns, nothing is left to use a pointer.
        let held = if rules.hints.entry.is_some() {
            Vec::new()
        } else {
            left_behind(&bi_state.run.memory)
        };
        for (holder, pointer, dangling) in held.into_iter().filter(|it| is_local(bi_state, &it.1)) {
            let stored_at = bi_state.effects.iter().find_map(|effect| match effect {
                Effect::Action { arguments, site, .. }
                    if arguments.len() > 1 && arguments.last() == Some(&pointer) =>
                {
                    Some(*site)
                }
                _ => None,
            });
            if is_callees_affair(bi_state, stored_at, &holder) {
                continue;
            }
            let message = about(
                "this keeps a pointer to ",
                &dangling,
                "which is still there when the function has returned",
            );
            let place = stored_at.unwrap_or(bi_state.place());
            self.report_dangling(rules, path, (place, message, false), &dangling, |it| {
                !left_behind(&it.state.memory).is_empty()
            });
        }
    }

    fn report_dangling(
        &mut self,
        rules: &Rules<'_, 's, 'c, M>,
        path: &Ended<'c, M>,
        (place, message, is_error): (Span, Sentence, bool),
        dangling: &Dangling,
        is_met: impl Fn(&super::confirm::Returned<'c, M>) -> bool,
    ) {
        let is_allowed = self.scanner.options.allow.contains(&Kind::UseAfterFree);
        if is_allowed && !is_error || !self.may_try(Kind::UseAfterFree, place) {
            return;
        }
        let model = rules.with_valid_enums(path).and_then(|cx| model_of(path, cx));
        let Some(witness) = model.map(|it| Witness::new(rules.paths.start, path, it)) else {
            return;
        };
        match witness.replay(self.scanner.options) {
            Some(Met::Return(returned)) if is_met(&returned) => {
                let mut fault = Fault::new(Kind::UseAfterFree, message);
                if !dangling.is_local {
                    fault = fault
                        .with_related(dangling.ended_at, sentence!["the block was freed here"]);
                }
                let mut finding = Names::none().finding(&fault, place).on_path(&returned.state);
                returned.staging.attach_to(&mut finding);
                finding.way = rules.way_to(path);
                self.settle(Kind::UseAfterFree, place);
                self.lost.extend(is_error.then_some(dangling.ended_at));
                let finding = if is_error { finding } else { Finding::into_suspect(finding) };
                self.confirmed.push((path.bi_state.run.trail.clone(), vec![finding], witness));
            }
            _ if is_error => self.doubt(Kind::UseAfterFree, place, Kind::Unconfirmed),
            _ => {}
        }
    }
}

fn about(lead: &str, dangling: &Dangling, ending: &str) -> Sentence {
    Sentence([sentence![lead].0, dangling.what.0.clone(), sentence![", ", ending].0].concat())
}

/// Whether a pointer leads to a block that the procedure's own text made.
fn is_local<M: Memory>(bi_state: &BiState<'_, M>, pointer: &Term) -> bool {
    let birth = bi_state.origins.birth_of(pointer);
    birth.is_some_and(|at| matches!(bi_state.body.instructions[at], Instruction::Allocate(_)))
}

/// Whether a callee made a store, into memory that the procedure cannot name: no global, no block
/// of its own and none of a parameter. That is mostly a stack or a pool whose slot is free again.
fn is_callees_affair<M: Memory>(
    bi_state: &BiState<'_, M>,
    site: Option<Span>,
    holder: &[Term],
) -> bool {
    let body = bi_state.body;
    let is_own = body.instructions.iter().zip(&body.spans).any(|(instruction, span)| {
        Some(*span) == site && matches!(instruction, Instruction::Action { target: None, .. })
    });
    let mut symbols = holder.iter().flat_map(Term::variables);
    !is_own && symbols.any(|symbol| symbol.id() as usize >= body.parameters)
}

/// The pointers in a memory that lead to locals whose life has ended, each after what holds it.
fn left_behind<M: Memory>(memory: &M) -> Vec<(Vec<Term>, Term, Dangling)> {
    let mut found = Vec::new();
    for resource in memory.resources() {
        for value in resource.outs {
            let dangling = memory.dangling(&value).filter(|it| it.is_local);
            found.extend(dangling.map(|dangling| (resource.ins.clone(), value, dangling)));
        }
    }
    found
}
