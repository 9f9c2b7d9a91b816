//! Random graphs, compared with working out every value from scratch.

use proptest::proptest;

use super::flavour;
use crate::support::seeded;

mod oracle;
mod program;
mod real;

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn values_runs_and_calls_are_those_from_scratch(
        formulas in program::formulas(),
        steps in program::steps(),
    ) {
        real::check(&formulas, &steps);
    }
}
