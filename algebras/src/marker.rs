/// Declares an algebra that has no data but the type of its numbers.
macro_rules! marker_algebra {
    ($(#[$doc:meta])* $name:ident<T $(= $default:ty)?>) => {
        $(#[$doc])*
        #[derive(Debug)]
        pub struct $name<T $(= $default)?>(core::marker::PhantomData<fn() -> T>);

        impl<T> $name<T> {
            /// The algebra over `T`.
            pub const fn new() -> Self {
                Self(core::marker::PhantomData)
            }
        }

        // Derived, these would ask the same of `T`.
        impl<T> Default for $name<T> {
            fn default() -> Self {
                Self::new()
            }
        }

        impl<T> Clone for $name<T> {
            fn clone(&self) -> Self {
                *self
            }
        }

        impl<T> Copy for $name<T> {}
    };
}
pub(crate) use marker_algebra;
