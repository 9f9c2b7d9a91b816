//! Random programs give the same trace on states and on a simple model of them.

mod program;
mod real;
mod simple;

use proptest::prelude::*;

use crate::support::seeded;

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn states_and_batches_behave_as_their_model(program in program::programs()) {
        prop_assert_eq!(real::trace(&program), simple::trace(&program));
    }
}
