use crate::code::Code;
use crate::{Memory, Options, Outcome, Target};
pub(crate) fn verify<M: Memory>(
    _: &Code<M>,
    targets: &[Target],
    options: &Options,
    _: &(dyn Fn(&Outcome) + Sync),
) -> Vec<Outcome> {
    targets.iter().map(|target| Outcome::of_unknown(target, options)).collect()
}
pub(crate) fn targets<M: Memory>(_: &Code<M>) -> Result<Vec<Target>, Vec<gillie_gil::Diagnostic>> {
    Ok(Vec::new())
}
