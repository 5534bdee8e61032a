//! An array's `map` that is certain to be inlined.

/// The compiler may leave `map` as a call, which is slow in a loop over samples, and is not
/// compiled for the caller's instruction set.
pub trait Mapped<T, const N: usize> {
    fn mapped<U: Copy>(self, each: impl FnMut(T) -> U) -> [U; N];
}

impl<T: Copy, const N: usize> Mapped<T, N> for [T; N] {
    #[inline(always)]
    fn mapped<U: Copy>(self, mut each: impl FnMut(T) -> U) -> [U; N] {
        let mut results = [core::mem::MaybeUninit::uninit(); N];
        for (result, item) in results.iter_mut().zip(self) {
            result.write(each(item));
        }
        // SAFETY: every one has been written.
        unsafe { results.as_ptr().cast::<[U; N]>().read() }
    }
}
