//! Feeds bytes to a link and to a channel. The property tests and the fuzz target share it.

use std::{
    cell::RefCell,
    collections::{BTreeMap, VecDeque},
    io,
    ops::ControlFlow,
    pin::{Pin, pin},
    rc::Rc,
    sync::{Arc, Mutex},
    task::{Context, Poll, Waker},
    time::{Duration, Instant},
};

use serde::{Deserialize, Serialize};
use signals_bridge::{Channel, Fault, Limits, Link, port::StreamPort};
use signals_runtime::{Bus, State, StateVec, signals};
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};

/// Valid input for each protocol, to mutate.
pub const SAMPLES: [&str; 5] = [
    include_str!("samples/actor.jsonl"),
    include_str!("samples/channel.jsonl"),
    include_str!("samples/link-digits.jsonl"),
    include_str!("samples/channel-digits.jsonl"),
    include_str!("samples/service.jsonl"),
];

#[derive(Debug, Serialize, Deserialize)]
enum Shape {
    Dot,
    Group(Vec<Shape>),
    Text { size: f32, tags: BTreeMap<String, Option<i128>> },
    Link(u64, Target),
}

/// serde buffers this, so its digit strings are found by reading it again.
#[derive(Debug, Serialize, Deserialize)]
#[serde(tag = "to")]
enum Target {
    Row { ids: Vec<i64>, note: serde_json::Value },
}

#[signals(remote, reflect, closed(), stepped(u64), drawn(&str, Shape), key(char) -> ControlFlow<f64>)]
#[derive(Default)]
struct Canvas {
    #[signals(state)]
    zoom: State<f64>,
}

#[signals(remote, call add(u8) -> u8)]
#[derive(Default)]
struct Table {
    #[signals(state)]
    rows: StateVec<u8>,
    #[signals(state)]
    title: State<String>,
}

struct Editor(Rc<Table>, Rc<RefCell<Seen>>);

impl TableCalls for Editor {
    /// A zero is never answered, so that there is a call to cancel.
    async fn add(&self, row: u8) -> u8 {
        self.1.borrow_mut().emits.push(format!("add {row}"));
        if row == 0 {
            std::future::pending::<()>().await;
        }
        self.0.rows.push(row);
        row
    }
}

/// What the application saw.
#[derive(Debug, Default, PartialEq)]
pub struct Seen {
    pub emits: Vec<String>,
    /// Only their number: which of two limits a line breaks first depends on the split.
    pub faults: usize,
    pub error: Option<String>,
}

/// Checks that neither protocol panics, hangs, writes a bad frame or depends on how `input` is
/// split. `sizes` are the lengths of the pieces, used in turn.
pub fn check(input: &[u8], sizes: &[u8]) {
    for feed in [feed_link, feed_service, feed_channel] {
        assert_eq!(feed(input, &[], tight_limits()), feed(input, sizes, tight_limits()));
    }
    // A payload with a long string has a reader of its own, so the first `~` stands for many.
    if let Some(at) = input.iter().position(|byte| *byte == b'~') {
        let long = [&input[..at], &[b'~'; 4096], &input[at..]].concat();
        let mut limits = tight_limits();
        limits.max_frame_bytes = usize::MAX;
        feed_link(&long, &[], limits);
        feed_service(&long, &[], limits);
        feed_channel(&long, &[], limits);
    }
}

/// Bounds that short input can reach, and timeouts that it cannot.
pub fn tight_limits() -> Limits {
    let mut limits = Limits::default();
    (limits.max_frame_bytes, limits.max_depth) = (400, 8);
    (limits.max_names, limits.max_name_bytes, limits.max_subscriptions) = (6, 16, 4);
    let never = Duration::from_secs(3600);
    (limits.handshake_timeout, limits.stall_timeout, limits.request_timeout) =
        (never, never, never);
    (limits.buffer_timeout, limits.close_timeout, limits.batch_timeout) = (never, never, never);
    limits
}

pub fn feed_link(input: &[u8], sizes: &[u8], limits: Limits) -> Seen {
    feed(input, sizes, |port, seen| async move {
        let (mut link, canvas) = (Link::with_limits(port, limits), Canvas::default());
        canvas.connect_all(|name, _| panic!("the peer emitted our own `{name}`"));
        link.on_fault(counter(&seen));
        link.export(&canvas)?;
        let _reply = canvas.ask(&link.handle()).key('a');

        let mirror: CanvasMirror = link.mirror().await?;
        let note = |name: &'static str| {
            let seen = seen.clone();
            move |value: String| seen.borrow_mut().emits.push(format!("{name} {value}"))
        };
        let [closed, stepped, drawn, key, zoom] =
            ["closed", "stepped", "drawn", "key", "zoom"].map(note);
        mirror.closed().connect(move || closed(String::new()));
        mirror.stepped().connect(move |step| stepped(step.to_string()));
        mirror.drawn().connect(move |label, shape| drawn(format!("{label} {shape:?}")));
        mirror.zoom().connect(move |new, _| zoom(new.to_string()));
        mirror.key().connect(move |pressed| {
            key(pressed.to_string());
            ControlFlow::Break(1.0 / f64::from(u32::from(*pressed) % 2))
        });
        link.run().await
    })
}

/// A link with calls, lists and instances, in both directions.
pub fn feed_service(input: &[u8], sizes: &[u8], limits: Limits) -> Seen {
    feed(input, sizes, |port, seen| async move {
        let (mut link, table) = (Link::with_limits(port, limits), Rc::new(Table::default()));
        let (instances, editor) = (link.instances(), || Editor(table.clone(), seen.clone()));
        link.on_fault(counter(&seen));
        link.export_with(&*table, editor())?;
        instances.export_as_with("ours", &*table, editor())?;

        let mirror: TableMirror = link.mirror().await?;
        let (splices, titles) = (seen.clone(), seen.clone());
        mirror.rows().connect(move |at, removed, added| {
            splices.borrow_mut().emits.push(format!("rows {at} {removed:?} {added:?}"));
        });
        mirror
            .title()
            .connect(move |new, _| titles.borrow_mut().emits.push(format!("title {new}")));
        let reply = mirror.call().add(7);
        // Whether this mirror is made before the link ends depends on the split, so it notes nothing.
        let instance = instances.mirror::<TableMirror>("theirs");
        let (_, outcome) = tokio::join!(instance, link.run());
        let reply = reply.await;
        seen.borrow_mut().emits.extend(reply.map(|row| format!("reply {row}")));
        outcome
    })
}

pub fn feed_channel(input: &[u8], sizes: &[u8], limits: Limits) -> Seen {
    feed(input, sizes, |port, seen| async move {
        let (bus, channel) = (Bus::new(), Channel::with_id("us", limits));
        channel.on_fault(counter(&seen));
        channel.share::<Shape>(&bus)?;
        bus.emit(Shape::Dot);
        bus.on::<Shape>(move |shape, ()| seen.borrow_mut().emits.push(format!("{shape:?}")));
        let port = channel.add_port(port);
        let close = async {
            let outcome = port.closed().await;
            channel.close();
            outcome
        };
        let (ran, closed) = tokio::join!(channel.run(), close);
        ran.and(closed)
    })
}

fn counter(seen: &Rc<RefCell<Seen>>) -> impl Fn(&Fault) + use<> {
    let seen = seen.clone();
    move |fault| {
        let text = fault.to_string();
        assert!(text.len() < 4096 && !text.contains(char::is_control), "unsafe to log: {text:?}");
        seen.borrow_mut().faults += 1;
    }
}

/// A read turn also ends after 10 ms, which may change what is reported before an error. So a run
/// that took that long, as on a busy machine, is made again.
fn feed<F: Future<Output = Result<(), signals_bridge::Error>>>(
    input: &[u8],
    sizes: &[u8],
    start: impl Fn(StreamPort, Rc<RefCell<Seen>>) -> F,
) -> Seen {
    for _ in 0..4 {
        let began = Instant::now();
        let seen = feed_once(input, sizes, &start);
        if began.elapsed() < Duration::from_millis(10) {
            return seen;
        }
    }
    feed_once(input, sizes, start)
}

fn feed_once<F: Future<Output = Result<(), signals_bridge::Error>>>(
    mut input: &[u8],
    sizes: &[u8],
    start: impl FnOnce(StreamPort, Rc<RefCell<Seen>>) -> F,
) -> Seen {
    let (mut pieces, mut sizes) = (VecDeque::new(), sizes.iter().cycle());
    // All input is ready, so each poll reads at least one byte or nears the end.
    let most_polls = input.len() + 100;
    while !input.is_empty() {
        let size = sizes.next().map_or(usize::MAX, |size| usize::from(*size) + 1);
        pieces.extend(input.split_off(..size.min(input.len())).map(<[u8]>::to_vec));
    }
    let (output, seen) = (Output::default(), Rc::<RefCell<Seen>>::default());
    let mut work =
        pin!(start(StreamPort::from_halves(Pieces(pieces), output.clone()), seen.clone()));
    let mut polls =
        (0..most_polls).map(|_| work.as_mut().poll(&mut Context::from_waker(Waker::noop())));
    let Some(Poll::Ready(outcome)) = polls.find(Poll::is_ready) else { panic!("it hangs") };

    for frame in str::from_utf8(&output.0.lock().unwrap()).unwrap().lines() {
        assert!(!frame.contains(['\u{2028}', '\u{2029}']));
        assert!(serde_json::from_str::<serde_json::Value>(frame).unwrap().is_object());
    }
    Seen { error: outcome.err().map(|error| error.to_string()), ..seen.take() }
}

struct Pieces(VecDeque<Vec<u8>>);

impl AsyncRead for Pieces {
    fn poll_read(
        mut self: Pin<&mut Self>,
        _: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        if let Some(mut piece) = self.0.pop_front() {
            if piece.len() > buffer.remaining() {
                self.0.push_front(piece.split_off(buffer.remaining()));
            }
            buffer.put_slice(&piece);
        }
        Poll::Ready(Ok(()))
    }
}

#[derive(Clone, Default)]
struct Output(Arc<Mutex<Vec<u8>>>);

impl AsyncWrite for Output {
    fn poll_write(
        self: Pin<&mut Self>,
        _: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        self.0.lock().unwrap().extend(bytes);
        Poll::Ready(Ok(bytes.len()))
    }

    fn poll_flush(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }

    fn poll_shutdown(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }
}
