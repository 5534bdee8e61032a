//! The latest words of a stream.

use alloc::boxed::Box;
use alloc::vec;

/// Holds each word twice, a capacity apart, so that any run of them is a slice.
pub struct Ring {
    words: Box<[i32]>,
    next: usize,
}

impl Ring {
    pub fn new(capacity: usize) -> Self {
        Self { words: vec![0; 2 * capacity].into(), next: 0 }
    }

    pub fn clear(&mut self) {
        self.words.fill(0);
    }

    #[inline(always)]
    fn capacity(&self) -> usize {
        self.words.len() / 2
    }

    #[inline(always)]
    pub fn extend(&mut self, words: &[i32]) {
        let capacity = self.capacity();
        for &word in words {
            self.words[self.next] = word;
            self.words[self.next + capacity] = word;
            self.next = if self.next + 1 == capacity { 0 } else { self.next + 1 };
        }
    }

    /// The present, for [`before`](Self::before).
    #[inline(always)]
    pub fn mark(&self) -> usize {
        self.next
    }

    /// The `length` words before `mark`, oldest first.
    #[inline(always)]
    pub fn before(&self, mark: usize, length: usize) -> &[i32] {
        &self.words[mark + self.capacity() - length..][..length]
    }

    /// `length` words, of which the first `past` came before `mark`. The rest mean nothing.
    #[inline(always)]
    pub fn around(&self, mark: usize, past: usize, length: usize) -> &[i32] {
        &self.words[(mark + self.capacity() - past) % self.capacity()..][..length]
    }

    /// The latest `length` words, oldest first.
    #[inline(always)]
    pub fn latest(&self, length: usize) -> &[i32] {
        self.before(self.next, length)
    }
}
