//! The frame readers, on arbitrary and mutated input that is split at arbitrary bytes.

#![forbid(unsafe_code)]

mod feed;

use feed::{SAMPLES, check, feed_channel, feed_link, feed_service, tight_limits};
use proptest::{
    collection::vec,
    prelude::*,
    sample::{Index, select},
    test_runner::RngSeed,
};

const FRAGMENTS: &[&str] = &[
    "[",
    "]",
    "{",
    "}",
    "\"",
    "\\",
    ",",
    ":",
    " ",
    "\n",
    "\r\n",
    "\u{FEFF}",
    "\u{C}",
    "null",
    "-",
    "1e999",
    "[[[[[[[[",
    "18446744073709551616",
    "\\ud800",
    "\u{2028}",
    r#""9007199254740993""#,
    r#","args":[]"#,
    r#","request":1"#,
    r#","exact":"[""#,
];

#[derive(Clone, Debug)]
enum Edit {
    Set(u8),
    Insert(&'static str, usize),
    Remove(usize),
    /// Copies this many bytes from another place.
    Copy(Index, usize),
}

fn mutated(samples: &'static [&'static str]) -> impl Strategy<Value = Vec<u8>> {
    let edit = prop_oneof![
        any::<u8>().prop_map(Edit::Set),
        (select(FRAGMENTS), prop_oneof![9 => Just(1), 1 => 2..500usize])
            .prop_map(|(text, times)| Edit::Insert(text, times)),
        (1..8usize).prop_map(Edit::Remove),
        (any::<Index>(), 1..120usize).prop_map(|(from, length)| Edit::Copy(from, length)),
    ];
    (select(samples), vec((any::<Index>(), edit), 1..6)).prop_map(|(sample, edits)| {
        let mut bytes = sample.as_bytes().to_vec();
        for (at, edit) in edits {
            let at = at.index(bytes.len());
            let (removed, inserted) = match edit {
                Edit::Set(byte) => (1, vec![byte]),
                Edit::Insert(text, times) => (0, text.repeat(times).into()),
                Edit::Remove(length) => (length, Vec::new()),
                Edit::Copy(from, length) => {
                    (0, bytes[from.index(bytes.len())..].iter().take(length).copied().collect())
                }
            };
            bytes.splice(at..bytes.len().min(at + removed), inserted);
        }
        bytes
    })
}

#[test]
fn the_samples_are_valid_and_reach_the_listeners() {
    let link = feed_link(SAMPLES[0].as_bytes(), &[0], tight_limits());
    assert_eq!((link.emits.len(), link.faults, link.error), (6, 0, None));
    let channel = feed_channel(SAMPLES[1].as_bytes(), &[0], tight_limits());
    assert_eq!((channel.emits.len(), channel.faults, channel.error), (3, 0, None));
}

#[test]
fn the_samples_with_digit_strings_are_valid_too() {
    let link = feed_link(SAMPLES[2].as_bytes(), &[0], tight_limits());
    assert!(link.emits.last().unwrap().contains("-9007199254740993"));
    let channel = feed_channel(SAMPLES[3].as_bytes(), &[0], tight_limits());
    assert_eq!((link.faults, channel.faults, channel.emits.len()), (0, 0, 1));
}

#[test]
fn the_sample_with_calls_splices_and_instances_is_valid_too() {
    let seen = feed_service(SAMPLES[4].as_bytes(), &[0], tight_limits());
    let emits = ["add 3", "add 0", "add 4", "rows 1 [2] [5, 6]", "title b", "title d", "reply 7"];
    assert_eq!((seen.emits, seen.faults, seen.error), (emits.map(String::from).into(), 0, None));
}

#[test]
fn a_handshake_reads_nothing_after_an_offer_that_does_not_fit() {
    let input = "{\"signal\":\"siginit\",\"args\":[\"zoom\"]}\nno frame\n";
    let seen = feed_link(input.as_bytes(), &[], tight_limits());
    assert!(seen.error.unwrap().contains("the peer has no signal `closed`"));
    assert_eq!(seen.faults, 0);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 400,
        rng_seed: RngSeed::Fixed(4),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn arbitrary_bytes_do_no_harm(input in vec(any::<u8>(), 0..600), sizes in vec(any::<u8>(), 1..5)) {
        check(&input, &sizes);
    }

    #[test]
    fn mutated_frames_do_no_harm(input in mutated(&SAMPLES), sizes in vec(0..40u8, 1..5)) {
        check(&input, &sizes);
    }

    #[test]
    fn a_bad_line_costs_only_itself(line in vec(any::<u8>(), 1..600), size: u8) {
        let (head, tail) = SAMPLES[0].split_at(SAMPLES[0].find(r#"{"link":"ping"}"#).unwrap());
        let input = [head.as_bytes(), b"?", &line, b"\n", tail.as_bytes()].concat();
        let (seen, clean) = (feed_link(&input, &[size], tight_limits()), feed_link(SAMPLES[0].as_bytes(), &[], tight_limits()));
        prop_assert!(seen.faults > 0);
        prop_assert_eq!((seen.emits, seen.error), (clean.emits, None));
    }

    /// The usual spelling of an emit has a reader of its own.
    #[test]
    fn spelling_changes_nothing(input in mutated(&SAMPLES[..1])) {
        let input = String::from_utf8_lossy(&input);
        let respelled = input.replace("\n{\"signal\"", "\n{ \"signal\"");
        let mut limits = tight_limits();
        limits.max_frame_bytes = usize::MAX;
        prop_assert_eq!(feed_link(input.as_bytes(), &[], limits), feed_link(respelled.as_bytes(), &[], limits));
    }
}
