//! The example, run by the two commands in the manual.

use crate::{harness::*, support::run};

#[test]
fn the_two_commands_show_a_mirror_following_its_owner() {
    let manual = include_str!("../../../docs/nats.md");
    let commands = Vec::from_iter(manual.lines().filter_map(|line| line.strip_prefix("cargo ")));
    let [own, watch] = commands[..] else { panic!("the manual has these commands: {commands:?}") };
    run(async {
        let server = Server::start();
        let mut owner = Process::cargo(own.split(' '), &server);
        assert_eq!(owner.line().await, "exporting the greenhouse; stop with Ctrl-C");
        let mut mirror = Process::cargo(watch.split(' '), &server);
        let joined = mirror.line().await;
        assert!(joined.starts_with("joined at ") && joined.ends_with("0% moisture"), "{joined}");
        while !mirror.line().await.starts_with("watered bed ") {}
        assert_eq!(mirror.line().await, "moisture 40% -> 80%");

        owner.kill().await;
        let _restarted = Process::cargo(own.split(' '), &server);
        while mirror.line().await != format!("({UNCOUNTED_GAP})") {}
        while mirror.line().await != "watered bed 1" {}
    });
}
