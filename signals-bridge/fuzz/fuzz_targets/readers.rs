//! Fuzzes the frame readers of both protocols. In `signals-bridge/`, on stable Rust:
//!
//! ```sh
//! mkdir -p fuzz/corpus/readers
//! cargo fuzz run --sanitizer none readers fuzz/corpus/readers tests/readers/samples -- -max_total_time=600
//! ```

#![no_main]
#![forbid(unsafe_code)]

#[allow(dead_code, reason = "the property tests use the rest")]
#[path = "../../tests/readers/feed.rs"]
mod feed;

// The last bytes are also the sizes of the pieces, so that a sample is a valid input as it is.
libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    feed::check(input, &input[input.len().saturating_sub(3)..]);
});
