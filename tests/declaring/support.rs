//! What the tests share.

use std::sync::{Arc, Mutex};

/// Declares a struct in either spelling. It is written with its field first, as `signals: Type`,
/// which is left out for the attribute to add.
macro_rules! spell {
    (attribute $options:tt [$($head:tt)*] { signals: $signals:ty $(, $($fields:tt)*)? }) => {
        #[signals_runtime::signals $options]
        $($head)* { $($($fields)*)? }
    };
    (attribute $options:tt [$($head:tt)*] $fields:tt) => {
        #[signals_runtime::signals $options]
        $($head)* $fields
    };
    (derive $options:tt [$($head:tt)*] $fields:tt) => {
        #[derive(signals_runtime::Signals)]
        #[signals $options]
        $($head)* $fields
    };
    ($spelling:ident $options:tt [$($head:tt)*] $next:tt $($rest:tt)+) => {
        spell! { $spelling $options [$($head)* $next] $($rest)+ }
    };
}

/// Whether a type implements a trait.
macro_rules! implements {
    ($ty:ty: $($bound:tt)+) => {{
        struct Probe<T: ?Sized>(std::marker::PhantomData<T>);
        #[allow(dead_code)]
        trait Otherwise {
            const ANSWER: bool = false;
        }
        impl<T: ?Sized> Otherwise for Probe<T> {}
        #[allow(dead_code)]
        impl<T: ?Sized + $($bound)+> Probe<T> {
            const ANSWER: bool = true;
        }
        std::hint::black_box(Probe::<$ty>::ANSWER)
    }};
}

/// What listeners have heard. They write with `log.writer()`.
#[derive(Default)]
pub struct Log(Arc<Mutex<Vec<String>>>);

impl Log {
    pub fn writer(&self) -> impl Fn(String) + Send + Sync + use<> {
        let lines = Arc::clone(&self.0);
        move |line| lines.lock().unwrap().push(line)
    }

    pub fn take(&self) -> Vec<String> {
        std::mem::take(&mut self.0.lock().unwrap())
    }
}
