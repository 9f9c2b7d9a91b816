//! Computed entries and lists, which travel as states.

use signals_bridge::Limits;
use signals_runtime::{State, signals};

use crate::{exporting, joined, support::run};

#[signals(
    remote, changed = "on_changed", assign,
    gross: u32 = |net, tax| net + tax,
    pub(self) tax: u32 = |net| net / 5,
)]
#[derive(Default)]
pub struct Bill {
    #[signals(state)]
    net: State<u32>,
}

fn bill(net: u32) -> Bill {
    Bill { net: State::new(net), ..Bill::default() }
}

#[test]
fn a_mirror_follows_a_computed_entry_until_its_struct_is_dropped() {
    run(async {
        let mut owner = bill(100);
        let (mirror, link) = joined::<BillMirror>(&owner).await.unwrap();
        let changes = (**mirror.gross()).record();
        owner.net.set(200);
        owner.net.set(200);
        owner.assign(bill(10));
        drop(owner);
        link.closed().await.unwrap();
        assert_eq!(changes.take(), [(240, 120), (12, 240)]);
    });
}

#[test]
fn a_computed_entry_is_announced_as_a_state_unless_it_is_private() {
    run(async {
        let owner = bill(100);
        let mut peer = exporting(&owner, Limits::default());
        let init = peer.wire.next().await;
        assert!(init.contains(r#""args":["net","gross"]"#), "{init}");
        assert!(init.contains(r#""shapes":["state u32","state u32"]"#), "{init}");
    });
}
