//! A `Bus` that all the tabs share.

use serde::{Deserialize, Serialize};
use signals_bridge::{Channel, Error, Fault, port::WebPort};
use signals_runtime::Bus;

use crate::dom;

#[derive(Serialize, Deserialize)]
struct Said {
    tab: String,
    text: String,
}

pub async fn run() -> Result<(), Error> {
    let bus = Bus::new();
    bus.on::<Said>(|Said { tab, text }, ()| dom::add_line("messages", &format!("{tab}: {text}")));

    let channel = Channel::new();
    channel.share::<Said>(&bus)?;
    channel.add_port(WebPort::broadcast_channel("signals-demo")?);
    channel.on_fault(|fault| match fault {
        Fault::Expired { .. } => dom::add_line("messages", "(no other tab heard that)"),
        other => dom::set_text("chat-status", &other.to_string()),
    });

    let tab = format!("tab {}", &channel.id()[channel.id().len() - 4..]);
    dom::set_text("chat-status", &format!("this is {tab}"));
    dom::on_submit("chat", move || {
        let input = dom::input("text");
        bus.emit(Said { tab: tab.clone(), text: input.value() });
        input.set_value("");
    });
    dom::input("send").set_disabled(false);
    channel.run().await
}
