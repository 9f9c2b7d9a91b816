//! The bytes of one push onto a short and a long mirrored list.

use std::{
    cell::Cell,
    rc::Rc,
    task::{Context, Poll},
};

use signals_bridge::{
    Error, Link, Port,
    port::{self, Frame, FrameKind, Incoming, MemoryPort, Quirks, SendError},
};
use signals_runtime::{StateVec, signals};

use crate::{Outcome, block_on};

const LENGTHS: [usize; 2] = [10, 100_000];
const LINE: &str = "one more line";

#[signals(remote)]
#[derive(Default)]
struct Log {
    #[signals(state)]
    lines: StateVec<String>,
}

/// Counts the bytes of the emits and states that are sent.
struct Counted(MemoryPort, Rc<Cell<usize>>);

impl Port for Counted {
    fn quirks(&self) -> Quirks {
        self.0.quirks()
    }
    fn poll_receive(&mut self, cx: &mut Context<'_>) -> Poll<Result<Incoming, Error>> {
        self.0.poll_receive(cx)
    }
    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        self.0.poll_ready(cx)
    }
    fn send(&mut self, frame: Frame<'_>) -> Result<(), SendError> {
        if frame.kind == FrameKind::Actor {
            self.1.set(self.1.get() + frame.text.len());
        }
        self.0.send(frame)
    }
    fn poll_flush(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        self.0.poll_flush(cx)
    }
    fn poll_close(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        self.0.poll_close(cx)
    }
}

async fn bytes_of_push(length: usize) -> Outcome<usize> {
    let (log, bytes, (near, far)) = (Log::default(), Rc::new(Cell::new(0)), port::pair());
    log.lines.extend((0..length).map(|number| format!("line {number}")));
    let (mut owner, mut link) = (Link::new(Counted(near, bytes.clone())), Link::new(far));
    owner.export(&log)?;
    let client = async {
        let mirror: LogMirror = link.mirror().await?;
        let handle = link.handle();
        let push = async {
            let mut push = 0;
            // The handshake's last frames may travel with the first push.
            for _ in 0..2 {
                let (before, arrival) = (bytes.get(), mirror.lines().next());
                log.lines.push(LINE.into());
                arrival.await;
                push = bytes.get() - before;
            }
            assert_eq!(mirror.lines().to_vec(), log.lines.to_vec(), "the mirror differs");
            handle.close();
            Ok(push)
        };
        tokio::try_join!(link.run(), push)
    };
    Ok(tokio::try_join!(owner.run(), client)?.1.1)
}

pub fn measure() -> Outcome {
    println!("a push of {} characters onto a mirrored list", LINE.len());
    let mut without_position = Vec::new();
    for length in LENGTHS {
        let bytes = block_on(bytes_of_push(length))?;
        println!("  of {length:<7}  {bytes} bytes");
        without_position.push(bytes - length.to_string().len());
    }
    if without_position[0] != without_position[1] {
        return Err("the pushes differ by more than their positions' digits".into());
    }
    Ok(())
}
