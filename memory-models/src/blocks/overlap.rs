//! The check that what a function writes lies apart from what it reads.

use gillie_engine::{Context, Step, Term};
use gillie_gil::Type;

use super::Blocks;
use super::faults;
use super::offsets::ZERO;

impl Blocks {
    /// Each range is a pointer and a length. Both must have been used already: what is then under
    /// different keys is known to be disjoint.
    pub(super) fn require_apart(&mut self, cx: &mut Context, ranges: &[Term]) -> Step<()> {
        if let [Term::Pointer(one, _), _, Term::Pointer(other, _), _] = ranges
            && one != other
        {
            return Ok(());
        }
        let (written, read) = (cx.typed(&ranges[1], Type::Int)?, cx.typed(&ranges[3], Type::Int)?);
        let (written, read) = (cx.simplify(&written), cx.simplify(&read));
        if written == ZERO || read == ZERO {
            return Ok(());
        }
        let (to, from) =
            (cx.typed(&ranges[0], Type::Pointer)?, cx.typed(&ranges[2], Type::Pointer)?);
        // Finding the second may merge the two, so the first is found again.
        self.identify(cx, &to.block())?;
        let key = self.identify(cx, &from.block())?;
        let is_shared = self.identify(cx, &to.block())? == key;
        let Some(block) = self.table.get(&key).filter(|_| is_shared) else { return Ok(()) };
        let (target, source) = (cx.simplify(&to.offset()), cx.simplify(&from.offset()));
        let overlaps = Term::all([
            ZERO.less(&written),
            ZERO.less(&read),
            target.less(&source.add(&read)),
            source.less(&target.add(&written)),
        ]);
        cx.require(&overlaps.not(), || {
            faults::shared_bytes([&target, &written], [&source, &read], block)
        })
    }
}
