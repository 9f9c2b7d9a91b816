//! The worker: owns `Fibonacci`, and mirrors the page's `Controls`.

use futures_util::StreamExt;
use gloo_timers::future::TimeoutFuture;
use signals_bridge::{Error, Link, port::WebPort};
use signals_runtime::signals;
use wasm_bindgen_futures::spawn_local;

use crate::page::ControlsMirror;

/// The pause after each number, so that one can watch them come.
const PAUSE_MILLISECONDS: u32 = 40;

#[signals(remote, stepped(u64), stopped(String))]
#[derive(Default)]
pub struct Fibonacci {}

impl Fibonacci {
    async fn compute(&self, count: u32) {
        let (mut current, mut next) = (Some(0_u64), Some(1_u64));
        for index in 0..count {
            let Some(number) = current else {
                return self.emit().stopped(format!("F({index}) does not fit in a u64"));
            };
            self.emit().stepped(number);
            (current, next) = (next, next.and_then(|next| next.checked_add(number)));
            TimeoutFuture::new(PAUSE_MILLISECONDS).await;
        }
        self.emit().stopped(format!("computed all {count}"));
    }
}

pub async fn run() -> Result<(), Error> {
    let mut link = Link::new(WebPort::worker_scope()?);
    let fibonacci = Fibonacci::default();
    link.export(&fibonacci)?;
    let controls: ControlsMirror = link.mirror().await?;

    let mut starts = controls.started().stream();
    spawn_local(async move {
        while let Some(count) = starts.next().await {
            fibonacci.compute(count).await;
        }
    });
    link.run().await
}
