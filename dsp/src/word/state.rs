//! A circuit's state as a row of words, which each machine stores in its own way.

use super::Word;

/// A circuit's state. Declare one with [`state!`](crate::state), which checks its layout.
///
/// # Safety
/// The type must have the layout of an array of `W`s, and take any values of them.
pub unsafe trait State<W: Word>: Copy {
    /// The number of its words.
    const WORDS: usize = size_of::<Self>() / size_of::<W>();

    /// The state whose nth word is `word(n)`.
    #[inline(always)]
    fn from_fn(mut word: impl FnMut(usize) -> W) -> Self {
        let mut state = core::mem::MaybeUninit::<Self>::uninit();
        for index in 0..Self::WORDS {
            // SAFETY: the type is that many `W`s, by the trait's contract.
            unsafe { state.as_mut_ptr().cast::<W>().add(index).write(word(index)) };
        }
        // SAFETY: every word has been written.
        unsafe { state.assume_init() }
    }

    /// The state of all zeros.
    #[inline(always)]
    fn zeroed() -> Self {
        Self::from_fn(|_| W::of(0))
    }

    /// Its words, in the order of its fields.
    #[inline(always)]
    fn words(&mut self) -> &mut [W] {
        // SAFETY: the type is that many `W`s, by the trait's contract.
        unsafe { core::slice::from_raw_parts_mut(core::ptr::from_mut(self).cast(), Self::WORDS) }
    }

    /// The same, to be read.
    #[inline(always)]
    fn as_words(&self) -> &[W] {
        // SAFETY: as in `words`.
        unsafe { core::slice::from_raw_parts(core::ptr::from_ref(self).cast(), Self::WORDS) }
    }

    /// Becomes `other` if `flag` is set.
    #[inline(always)]
    fn replace_if(&mut self, flag: W, mut other: Self) {
        if flag.may_be_set() {
            for (word, other) in self.words().iter_mut().zip(other.words()) {
                *word = flag.pick(*other, *word);
            }
        }
    }

    /// Becomes all zeros if `flag` is set.
    #[inline(always)]
    fn clear_if(&mut self, flag: W) {
        self.replace_if(flag, Self::zeroed());
    }
}

// SAFETY: it is one word.
unsafe impl<W: Word> State<W> for W {}
// SAFETY: an array has no padding.
unsafe impl<W: Word, S: State<W>, const N: usize> State<W> for [S; N] {}

/// Declares a [`State`](crate::word::State): a struct over `W` whose fields are words,
/// wide sums, other states, or arrays of those. Any other field fails the build:
///
/// ```compile_fail,E0277
/// gatefold_dsp::word::state! {
///     struct Counter<W> { value: W, count: u8 }
/// }
/// ```
#[doc(hidden)]
#[macro_export]
macro_rules! state {
    (
        $(#[$about:meta])*
        $visibility:vis struct $name:ident<W> {
            $($(#[$field_about:meta])* $field_visibility:vis $field:ident: $kind:ty),* $(,)?
        }
    ) => {
        $(#[$about])*
        #[derive(Clone, Copy)]
        #[repr(C)]
        $visibility struct $name<W: $crate::word::Word> {
            $($(#[$field_about])* $field_visibility $field: $kind),*
        }

        // SAFETY: it is `repr(C)`, and `WORDS` compiles only if each field is a state.
        unsafe impl<W: $crate::word::Word> $crate::word::State<W> for $name<W> {
            const WORDS: usize = 0 $(+ <$kind as $crate::word::State<W>>::WORDS)*;
        }
    };
}
