//! `-ffast-math` and its parts. Their macros are followed, and their arithmetic is not.

use gillie_c_preprocessor::{Construct, Dialect, Unfollowed};

use super::{Flag, IEC_60559, Macros, codegen, feature, has, last};

/// Each liberty that the compiler may take, with the flag that gave it.
#[derive(Default)]
pub struct Arithmetic<'f> {
    finite_only: Option<&'f str>,
    unsafe_rewrites: Option<&'f str>,
    associative: Option<&'f str>,
    reciprocal: Option<&'f str>,
    unsigned_zeros: Option<&'f str>,
    no_traps: Option<&'f str>,
    no_errno: Option<&'f str>,
    single_constants: Option<&'f str>,
    rounding_modes: bool,
    signaling_nans: bool,
    standard_precision: bool,
    /// There is no floating-point unit, or a strict standard forbids the fusing that was asked for.
    breaks_standard: bool,
    /// Whether `a * b + c` is rounded only once, on a machine that can do so.
    pub fuses: bool,
}

impl<'f> Arithmetic<'f> {
    pub fn of(flags: &'f [Flag], dialect: Dialect) -> Arithmetic<'f> {
        let mut all = Arithmetic::default();
        if last(flags, "-O") == Some("fast") {
            all.set_fast(Some("-Ofast"));
        }
        flags.iter().for_each(|flag| all.apply(&flag.name));
        all.no_traps = all.no_traps.filter(|_| !all.signaling_nans);
        all.associative = all.no_traps.and(all.unsigned_zeros).and(all.associative);

        let contraction = last(flags, "-ffp-contract=");
        let may_fuse = contraction
            .map_or(!dialect.strict || all.unsafe_rewrites.is_some(), |style| style == "fast");
        let level = last(flags, "-O").filter(|_| codegen::optimises(flags));
        let is_thorough = level.is_some_and(|level| !matches!(level, "" | "1" | "g"));
        all.fuses = may_fuse && feature(flags, "expensive-optimizations").unwrap_or(is_thorough);
        let lacks_x87 = has(flags, "-mno-80387") || has(flags, "-msoft-float");
        let lacks_units =
            has(flags, "-mgeneral-regs-only") || (lacks_x87 && has(flags, "-mno-sse"));
        all.breaks_standard = lacks_units || (dialect.strict && contraction == Some("fast"));
        all
    }

    fn apply(&mut self, flag: &'f str) {
        let Some(name) = flag.strip_prefix("-f") else { return };
        let negated = name.strip_prefix("no-");
        let (on, off) = (negated.is_none().then_some(flag), negated.and(Some(flag)));
        match negated.unwrap_or(name) {
            "fast-math" => self.set_fast(on),
            "unsafe-math-optimizations" => self.set_unsafe(on),
            "finite-math-only" => self.finite_only = on,
            "associative-math" => self.associative = on,
            "reciprocal-math" => self.reciprocal = on,
            "single-precision-constant" => self.single_constants = on,
            "signed-zeros" => self.unsigned_zeros = off,
            "trapping-math" => self.no_traps = off,
            "math-errno" => self.no_errno = off,
            "honor-nans" | "honor-infinities" => self.finite_only = off.or(self.finite_only),
            "fp-model=fast" => self.set_fast(on),
            "rounding-math" => self.rounding_modes = on.is_some(),
            "signaling-nans" => self.signaling_nans = on.is_some(),
            "excess-precision=standard" => self.standard_precision = true,
            "excess-precision=fast" => self.standard_precision = false,
            _ => {}
        }
    }

    fn set_fast(&mut self, flag: Option<&'f str>) {
        self.set_unsafe(flag);
        (self.finite_only, self.no_errno) = (flag, flag);
        if flag.is_some() {
            (self.rounding_modes, self.signaling_nans, self.standard_precision) =
                Default::default();
        }
    }

    fn set_unsafe(&mut self, flag: Option<&'f str>) {
        (self.unsafe_rewrites, self.associative, self.reciprocal) = (flag, flag, flag);
        (self.unsigned_zeros, self.no_traps) = (flag, flag);
    }

    /// A flag that lets a result differ from that of IEEE 754.
    fn inexact(&self) -> Option<&'f str> {
        let rewrites = self.unsafe_rewrites.or(self.associative).or(self.reciprocal);
        self.finite_only.or(rewrites).or(self.unsigned_zeros).or(self.single_constants)
    }

    pub fn macros(&self, macros: &mut Macros) {
        let parts = [
            self.finite_only,
            self.unsafe_rewrites,
            self.unsigned_zeros,
            self.no_traps,
            self.no_errno,
        ];
        for (holds, name) in [
            (parts.iter().all(Option::is_some) && !self.standard_precision, "__FAST_MATH__"),
            (self.finite_only.is_some(), "__FINITE_MATH_ONLY__"),
            (self.associative.is_some(), "__ASSOCIATIVE_MATH__"),
            (self.reciprocal.is_some(), "__RECIPROCAL_MATH__"),
            (self.unsigned_zeros.is_some(), "__NO_SIGNED_ZEROS__"),
            (self.no_traps.is_some(), "__NO_TRAPPING_MATH__"),
            (self.no_errno.is_some(), "__NO_MATH_ERRNO__"),
            (self.rounding_modes, "__ROUNDING_MATH__"),
            (self.signaling_nans, "__SUPPORT_SNAN__"),
        ] {
            macros.define_if(holds, name);
        }
        if self.inexact().is_some() || self.breaks_standard {
            macros.define("__GCC_IEC_559", 0);
            macros.undefine(IEC_60559);
        }
    }

    pub fn unfollowed(&self) -> Vec<Unfollowed> {
        let on_floats = |flag: &str, names: &[&'static str]| Unfollowed {
            flag: flag.into(),
            names: names.into(),
            construct: Some(Construct::Float),
        };
        let silent = || self.no_errno.map(|flag| on_floats(flag, &["errno", "math_errhandling"]));
        self.inexact().map(|flag| on_floats(flag, &[])).or_else(silent).into_iter().collect()
    }
}
