//! Random programs give the same trace on a signal and on a simple model of one.

mod program;
mod real;
mod simple;

use proptest::prelude::*;

use crate::support::seeded;

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_signal_behaves_as_its_model(program in program::programs()) {
        prop_assert_eq!(real::trace(&program), simple::trace(&program));
    }
}
