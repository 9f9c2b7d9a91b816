//! A link or a channel that is polled by hand, and whose peer is the test.

use std::{
    cell::RefCell,
    collections::VecDeque,
    fmt::Debug,
    pin::Pin,
    rc::Rc,
    task::{Context, Poll, Waker},
};

use serde::{Serialize, de::DeserializeOwned};
use signals_bridge::{
    Channel, Error, Fault, Limits, Link, Port,
    port::{Frame, Incoming, SendError},
};
use signals_runtime::Bus;

#[derive(Default)]
struct Traffic {
    incoming: VecDeque<String>,
    reader: Option<Waker>,
    outgoing: Vec<String>,
    faults: Vec<String>,
}

/// A port without buffers of its own.
#[derive(Clone, Default)]
pub struct Script(Rc<RefCell<Traffic>>);

impl Script {
    pub fn on_fault(&self) -> impl Fn(&Fault) + use<> {
        let script = self.clone();
        move |fault| script.0.borrow_mut().faults.push(fault.to_string())
    }
}

impl Port for Script {
    fn poll_receive(&mut self, cx: &mut Context<'_>) -> Poll<Result<Incoming, Error>> {
        self.0.borrow_mut().reader = Some(cx.waker().clone());
        let next = self.0.borrow_mut().incoming.pop_front();
        next.map_or(Poll::Pending, |text| Poll::Ready(Ok(Incoming::Frame(text))))
    }

    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Error>> {
        Poll::Ready(Ok(()))
    }

    fn send(&mut self, frame: Frame<'_>) -> Result<(), SendError> {
        self.0.borrow_mut().outgoing.push(frame.text.into());
        Ok(())
    }

    fn poll_flush(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Error>> {
        Poll::Ready(Ok(()))
    }

    fn poll_close(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Error>> {
        Poll::Ready(Ok(()))
    }
}

type Work = Pin<Box<dyn Future<Output = Result<(), Error>>>>;

pub struct Peer {
    script: Script,
    /// `None` once it has ended. Its error counts as a fault.
    work: Option<Work>,
}

impl Peer {
    pub fn new<F: Future<Output = Result<(), Error>> + 'static>(
        start: impl FnOnce(Script) -> F,
    ) -> Self {
        let script = Script::default();
        let mut peer = Self { work: Some(Box::pin(start(script.clone()))), script };
        peer.poll();
        peer
    }

    /// A link that runs after `prepare`.
    pub fn link(prepare: impl FnOnce(&mut Link<Script>)) -> Self {
        Self::new(|script| {
            let mut link = Link::new(script.clone());
            link.on_fault(script.on_fault());
            prepare(&mut link);
            link.run()
        })
    }

    /// A channel that runs after `prepare`.
    pub fn channel(id: &str, prepare: impl FnOnce(&Channel)) -> (Channel, Self) {
        let channel = Channel::with_id(id, Limits::default());
        prepare(&channel);
        let running = channel.clone();
        let peer = Self::new(|script| async move {
            running.on_fault(script.on_fault());
            running.add_port(script);
            running.run().await
        });
        (channel, peer)
    }

    pub fn poll(&mut self) {
        // A driver may leave work for its next turn.
        for _ in 0..4 {
            let Some(work) = &mut self.work else { return };
            if let Poll::Ready(end) = work.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
                self.script.0.borrow_mut().faults.extend(end.err().map(|error| error.to_string()));
                self.work = None;
            }
        }
    }

    pub fn send(&mut self, frame: &str) {
        self.script.0.borrow_mut().incoming.push_back(frame.into());
        let reader = self.script.0.borrow_mut().reader.take();
        reader.into_iter().for_each(Waker::wake);
        self.poll();
        assert!(self.script.0.borrow().incoming.is_empty(), "the frame was not read");
    }

    /// The frames that were written since the last call.
    pub fn written(&mut self) -> Vec<String> {
        self.poll();
        std::mem::take(&mut self.script.0.borrow_mut().outgoing)
    }

    pub fn faults(&mut self) -> Vec<String> {
        self.poll();
        std::mem::take(&mut self.script.0.borrow_mut().faults)
    }
}

/// What a channel makes of `data` with any further fields, as a `T`.
pub fn receive<T: Serialize + DeserializeOwned + Clone + 'static>(data: &str) -> Result<T, String> {
    let (bus, received) = (Bus::new(), Rc::new(RefCell::new(None)));
    let slot = received.clone();
    bus.on::<T>(move |value, ()| *slot.borrow_mut() = Some(value.clone()));
    let (_channel, mut peer) =
        Peer::channel("us", |channel| channel.share_as::<T>(&bus, "E").unwrap());
    peer.send(&format!(r#"{{"type":"dataEvent","name":"E","data":{data}}}"#));
    let faults = peer.faults();
    assert_eq!(faults.len(), usize::from(received.borrow().is_none()), "{faults:?}");
    received.take().ok_or_else(|| faults[0].replace("skipped `E`: argument 1: ", ""))
}

/// The `data` and any `exact` that a channel writes for `value`.
pub fn write<T: Serialize>(value: &T) -> Result<String, String> {
    let (channel, mut peer) = Peer::channel("us", |_| ());
    peer.send(r#"{"type":"subscribeEvent","name":["E"]}"#);
    channel.emit_by_name("E", value).map_err(|error| error.to_string())?;
    let frame = peer.written().into_iter().find(|frame| frame.contains("dataEvent")).unwrap();
    let data = frame.strip_prefix(r#"{"type":"dataEvent","name":"E","data":"#).unwrap();
    Ok(data.strip_suffix(r#","source":"us"}"#).unwrap().into())
}

/// What one channel makes of another's `value`.
pub fn travel<T: Serialize + DeserializeOwned + Clone + 'static>(value: &T) -> Result<T, String> {
    receive(&write(value)?)
}

/// Checks that `value` arrives from Rust, and from a peer that sends back only the `data`.
#[track_caller]
pub fn assert_returns<T>(value: T)
where
    T: Serialize + DeserializeOwned + Clone + Debug + PartialEq + 'static,
{
    let written = write(&value).unwrap();
    assert_eq!(receive(&written).as_ref(), Ok(&value));
    assert_eq!(receive(written.split(r#","exact":"#).next().unwrap()), Ok(value));
}
