//! What `#[signals]` and `#[derive(Signals)]` generate. What they refuse is in `ui-tests/`.

#![forbid(unsafe_code)]
#![allow(clippy::duplicate_mod, reason = "one suite serves both flavours and both spellings")]

#[macro_use]
mod support;

mod attribute;
mod derive;

// Each of these runs `suite/`, with its own `flavour` and `declare!`.

#[path = "."]
mod default_attribute {
    use signals_runtime as flavour;
    macro_rules! declare {
        ($($item:tt)*) => { spell! { attribute() [] $($item)* } };
    }
    mod suite;
}

#[path = "."]
mod default_derive {
    use signals_runtime as flavour;
    macro_rules! declare {
        ($($item:tt)*) => { spell! { derive() [] $($item)* } };
    }
    mod suite;
}

#[path = "."]
mod sync_attribute {
    use signals_runtime::sync as flavour;
    macro_rules! declare {
        ($($item:tt)*) => { spell! { attribute(sync) [] $($item)* } };
    }
    mod suite;
}

#[path = "."]
mod sync_derive {
    use signals_runtime::sync as flavour;
    macro_rules! declare {
        ($($item:tt)*) => { spell! { derive(sync) [] $($item)* } };
    }
    mod suite;
}
