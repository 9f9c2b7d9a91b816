//! The page: owns `Controls`, and mirrors the worker's `Fibonacci`.

use signals_bridge::{Error, Link, port::WebPort};
use signals_runtime::signals;

use crate::{dom, worker::FibonacciMirror};

#[signals(remote, started(count: u32))]
#[derive(Default)]
pub struct Controls {}

pub async fn run() -> Result<(), Error> {
    let mut link = Link::new(WebPort::worker("worker.js")?);
    let controls = Controls::default();
    link.export(&controls)?;
    let fibonacci: FibonacciMirror = link.mirror().await?;

    fibonacci.stepped().connect(|number| dom::add_line("numbers", &number.to_string()));
    fibonacci.stopped().connect(|reason| show_status(&format!("stopped: {reason}"), true));
    dom::on_submit("controls", move || {
        dom::set_text("numbers", "");
        show_status("running", false);
        controls.emit().started(dom::input("count").value_as_number() as u32);
    });
    show_status("ready", true);

    let outcome = link.run().await;
    show_status("the worker has ended", false);
    outcome
}

fn show_status(status: &str, can_start: bool) {
    dom::set_text("status", status);
    dom::input("start").set_disabled(!can_start);
}
