//! Lets an option that may be missing stand in a chain of settings.

pub trait With: Sized {
    /// Applies a setting if it has a value.
    fn with<T>(self, value: Option<T>, set: impl FnOnce(Self, T) -> Self) -> Self {
        if let Some(value) = value { set(self, value) } else { self }
    }
}

impl<B> With for B {}
