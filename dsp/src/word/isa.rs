//! Which instructions the inner loops run on.

use core::fmt;

use super::{Lanes, Vector};

/// Narrowest first, among those of one architecture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Set {
    Portable,
    Neon,
    Sse,
    Avx2,
    Avx512,
}

impl Set {
    const ALL: [Self; 5] = [Self::Portable, Self::Neon, Self::Sse, Self::Avx2, Self::Avx512];

    fn name(self) -> &'static str {
        ["no vectors", "NEON", "SSE4.1", "AVX2", "AVX-512"][self as usize]
    }

    /// Each x86 set includes those before it.
    #[cfg(target_arch = "x86_64")]
    fn is_available(self) -> bool {
        cpufeatures::new!(sse, "sse4.1");
        cpufeatures::new!(avx2, "avx2");
        // Asking for VBMI also leaves out the first processors with AVX-512, which slow their
        // clock for it, and so every other plugin too.
        cpufeatures::new!(
            avx512,
            "popcnt",
            "avx512f",
            "avx512dq",
            "avx512bw",
            "avx512vl",
            "avx512vbmi"
        );
        match self {
            Self::Portable => true,
            Self::Neon => false,
            Self::Sse => sse::get(),
            Self::Avx2 => sse::get() && avx2::get(),
            Self::Avx512 => sse::get() && avx2::get() && avx512::get(),
        }
    }

    #[cfg(not(target_arch = "x86_64"))]
    fn is_available(self) -> bool {
        let has_neon = cfg!(all(target_arch = "aarch64", target_feature = "neon"));
        self == Self::Portable || self == Self::Neon && has_neon
    }
}

/// Work that is compiled for each instruction set, and so must be `#[inline(always)]`.
pub trait VectorWork {
    /// Does it on vectors of `N` words.
    fn run<V: Lanes<N> + Vector, const N: usize>(self);
    /// Does it on a word at a time.
    fn run_portably(self);
}

/// An instruction set that this processor has. Every one gives the same bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Isa(Set);

impl Isa {
    /// What every processor has.
    pub const PORTABLE: Self = Self(Set::Portable);

    /// All that this processor has, from the portable one to the fastest.
    pub fn available() -> impl Iterator<Item = Self> {
        Set::ALL.into_iter().filter(|set| set.is_available()).map(Self)
    }

    /// The names of the others.
    pub fn lacking() -> impl Iterator<Item = &'static str> {
        Set::ALL.into_iter().filter(|set| !set.is_available()).map(Set::name)
    }

    pub fn fastest() -> Self {
        Self::available().last().unwrap_or(Self::PORTABLE)
    }

    /// The words in one of its vectors.
    #[inline(always)]
    pub(crate) fn lanes(self) -> usize {
        match self.0 {
            _ if cfg!(not(any(target_arch = "x86_64", target_arch = "aarch64"))) => 1,
            Set::Portable => 1,
            Set::Neon | Set::Sse => 4,
            Set::Avx2 => 8,
            Set::Avx512 => 16,
        }
    }

    /// The narrowest that has room for `words`, or else this one.
    #[inline(always)]
    pub(crate) fn narrowed(self, words: usize) -> Self {
        Self(self.0.min(match words {
            ..=1 => Set::Portable,
            2..=4 => Set::Sse,
            5..=8 => Set::Avx2,
            _ => Set::Avx512,
        }))
    }

    /// Does `work` on this instruction set's vectors.
    #[inline(always)]
    pub fn run_on_vectors(self, work: impl VectorWork) {
        #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
        use super::simd;
        // SAFETY: an `Isa` holds only a set that is available.
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Set::Sse => unsafe { simd::sse::run(work) },
            #[cfg(target_arch = "x86_64")]
            Set::Avx2 => unsafe { simd::avx2::run(work) },
            #[cfg(target_arch = "x86_64")]
            Set::Avx512 => unsafe { simd::avx512::run(work) },
            #[cfg(target_arch = "aarch64")]
            Set::Neon => unsafe { simd::neon::run(work) },
            _ => work.run_portably(),
        }
    }

    /// Runs `work`, compiled for this instruction set as far as it is `#[inline(always)]`.
    /// Its loops are a span long, which is too short to gain from more than 8 lanes.
    #[inline(always)]
    pub(crate) fn run(self, work: impl FnOnce()) {
        struct Plain<F>(F);

        impl<F: FnOnce()> VectorWork for Plain<F> {
            #[inline(always)]
            fn run<V, const N: usize>(self) {
                self.0();
            }

            #[inline(always)]
            fn run_portably(self) {
                self.0();
            }
        }

        // Elsewhere all code is compiled for the vectors already.
        match cfg!(target_arch = "x86_64") {
            true => self.narrowed(8).run_on_vectors(Plain(work)),
            false => work(),
        }
    }
}

impl fmt::Display for Isa {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.0.name())
    }
}
