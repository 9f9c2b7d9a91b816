//! A generated emit is a span under the feature `tracing`, and is none without it.

use std::io;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use tracing_subscriber::filter::LevelFilter;
use tracing_subscriber::fmt::format::FmtSpan;
use tracing_subscriber::util::SubscriberInitExt;

#[derive(Clone, Default)]
struct Log(Arc<Mutex<Vec<u8>>>);

impl io::Write for Log {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Checks the spans that `emit` enters and leaves, each after those around it.
#[track_caller]
fn assert_spans(emit: impl FnOnce(), expected: &[String]) {
    let log = Log::default();
    let writer = log.clone();
    let subscriber = tracing_subscriber::fmt()
        .with_max_level(LevelFilter::DEBUG)
        .with_span_events(FmtSpan::ACTIVE)
        .with_ansi(false)
        .without_time()
        .with_writer(move || writer.clone());
    let _default = subscriber.finish().set_default();
    emit();
    let text = String::from_utf8(log.0.lock().unwrap().clone()).unwrap();
    assert_eq!(
        Vec::from_iter(text.lines()),
        if cfg!(feature = "tracing") { expected } else { &[] }
    );
}

/// The log's line for entering or leaving the last of these signals' spans.
fn line(signals: &[&str], step: &str) -> String {
    let span = |signal| format!("emit{{owner=\"Door\" signal=\"{signal}\"}}:");
    format!("DEBUG {} signals_runtime: {step}", String::from_iter(signals.iter().map(span)))
}

declare! {
    (on_opened(u8), r#try() -> u8, on_closing() -> ControlFlow<()>)
    #[derive(Default)]
    struct Door {}
}

#[test]
fn every_kind_of_emit_is_a_span() {
    let door = Door::default();
    let span = |signal| [line(&[signal], "enter"), line(&[signal], "exit")];
    assert_spans(|| door.emit().on_opened(1), &span("on_opened"));
    assert_spans(|| _ = door.emit().r#try(), &span("try"));
    assert_spans(|| _ = door.emit().on_closing(), &span("on_closing"));
    assert_spans(|| door.emitter().on_opened(1), &span("on_opened"));
    assert_spans(|| _ = door.emitter().r#try(), &span("try"));
    assert_spans(|| _ = door.emitter().on_closing(), &span("on_closing"));
}

#[test]
fn listeners_run_inside_the_span() {
    let door = Door::default();
    let emitter = door.emitter();
    door.on_opened().connect(move |_| _ = emitter.on_closing());
    let (outer, inner) = (["on_opened"], ["on_opened", "on_closing"]);
    assert_spans(
        || door.emit().on_opened(1),
        &[line(&outer, "enter"), line(&inner, "enter"), line(&inner, "exit"), line(&outer, "exit")],
    );
}

#[test]
fn an_async_emit_is_a_span_only_while_it_is_polled() {
    mod slow {
        declare! {
            (pub async on_opening())
            #[derive(Default)]
            pub struct Door {}
        }

        impl Door {
            pub async fn open(&self) {
                self.emit().on_opening().await;
            }
        }
    }

    let door = slow::Door::default();
    door.on_opening().connect(async || std::future::pending().await);
    let poll_twice = || {
        let mut emit = std::pin::pin!(door.open());
        let mut context = std::task::Context::from_waker(std::task::Waker::noop());
        assert!(emit.as_mut().poll(&mut context).is_pending());
        assert!(emit.as_mut().poll(&mut context).is_pending());
    };
    // The third entry is for dropping the cancelled listener.
    let steps = ["enter", "exit"].repeat(3);
    assert_spans(poll_twice, &Vec::from_iter(steps.iter().map(|step| line(&["on_opening"], step))));
}
