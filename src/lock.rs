//! Locks within the process.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// What a mutex guards here is a cache or a queue, which is still of use after a panic.
pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
