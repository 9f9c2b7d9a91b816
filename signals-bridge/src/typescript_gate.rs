//! Lets the code of the option `typescript` through, or says that it needs the feature.

#[cfg(feature = "typescript")]
#[doc(hidden)]
#[macro_export]
macro_rules! __typescript {
    ($($code:tt)*) => { $($code)* };
}

#[cfg(not(feature = "typescript"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __typescript {
    ($($code:tt)*) => {
        ::core::compile_error!(
            "the option `typescript` needs the feature `typescript` of signals-bridge; turn it on in Cargo.toml"
        );
    };
}
