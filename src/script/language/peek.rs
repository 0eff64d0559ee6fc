//! A borrow of what a Rhai value holds, which Rhai itself lends only through a guard.

use std::any::Any;

use rhai::Dynamic;

pub trait Peek {
    /// The content, if it is a `T` and no closure shares it.
    fn peek<T: Any + Clone>(&self) -> Option<&T>;
}

impl Peek for Dynamic {
    fn peek<T: Any + Clone>(&self) -> Option<&T> {
        let guard = (!self.is_shared()).then(|| self.read_lock::<T>())??;
        // SAFETY: the guard of a value that is not shared holds no lock. It only wraps a reference
        // into `self`, which stays valid and unchanged for as long as `self` is borrowed.
        Some(unsafe { &*std::ptr::from_ref::<T>(&guard) })
    }
}
