//! Work on another thread.

use std::thread::{self, JoinHandle};

/// Dropping it waits, so that no thread outlives the plugin's code.
pub struct Job<T>(Option<JoinHandle<T>>);

impl<T> Default for Job<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T: Send + 'static> Job<T> {
    pub fn start(work: impl FnOnce() -> T + Send + 'static) -> Self {
        Self(Some(thread::spawn(work)))
    }

    /// Whether it has been started, and its result has not been taken.
    pub fn is_open(&self) -> bool {
        self.0.is_some()
    }

    pub fn take_result(&mut self) -> Option<thread::Result<T>> {
        self.0.take_if(|thread| thread.is_finished()).map(JoinHandle::join)
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        if let Some(thread) = self.0.take() {
            let _ = thread.join();
        }
    }
}
