//! A server in a child process with 200 clients, of which the first is slow.

use std::{
    env,
    io::{BufRead, BufReader},
    net::{Ipv4Addr, SocketAddr},
    process::{Command, Stdio},
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
    thread,
    time::Duration,
};

use futures_util::future::try_join_all;
use signals_bridge::{Error, Limits, port::StreamPort, sync::Link};
use signals_runtime::{signals, sync::State};
use tokio::net::{TcpSocket, TcpStream};

use crate::{Outcome, block_on};

const CLIENTS: usize = 200;
const TICKS: u64 = 3000;
const READING_BYTES: usize = 1024;
/// What the slow client spends on each reading.
const DELAY: Duration = Duration::from_millis(20);
/// The readings are twelve times as much.
const MAX_QUEUED_BYTES: usize = 256 * 1024;
/// Small socket buffers keep the system from hiding the slow client's backlog.
const SOCKET_BYTES: u32 = 16 * 1024;
/// What ten times the ticks may add to the server. They send each client 2.7 MiB more.
const FLAT_KIB: u64 = 1024;

#[signals(sync, remote, ticked(u64))]
#[derive(Default)]
struct Feed {
    #[signals(state, latest)]
    latest: State<(u64, String)>,
    #[signals(state)]
    plain: State<(u64, String)>,
}

/// Prints its address, and at the end its peak memory and whether the slow client overflowed.
pub async fn serve(ticks: u64, is_latest: bool) -> Outcome {
    let socket = TcpSocket::new_v4()?;
    socket.set_send_buffer_size(SOCKET_BYTES)?;
    socket.bind((Ipv4Addr::LOCALHOST, 0).into())?;
    let listener = socket.listen(CLIENTS as u32)?;
    println!("{}", listener.local_addr()?);

    let mut limits = Limits::default();
    limits.max_queued_bytes = MAX_QUEUED_BYTES;
    let (feed, mut handles) = (Feed::default(), Vec::new());
    for _ in 0..CLIENTS {
        let (stream, _) = listener.accept().await?;
        stream.set_nodelay(true)?;
        let mut link = Link::with_limits(StreamPort::new(stream), limits);
        link.export(&feed)?;
        handles.push(link.handle());
        tokio::spawn(link.run());
    }
    let (slow, others) = handles.split_first().ok_or("no clients")?;
    for tick in 1..=ticks {
        feed.emit().ticked(tick);
        let reading = if is_latest { &feed.latest } else { &feed.plain };
        reading.set((tick, "x".repeat(READING_BYTES)));
        // Nothing waits for the slow client.
        for handle in others {
            handle.sent().await?;
        }
    }
    drop(feed);
    for handle in others {
        handle.closed().await?;
    }
    let has_overflowed = match slow.closed().await {
        Err(Error::Overflow { .. }) => true,
        outcome => outcome.map(|()| false)?,
    };
    println!("{} {has_overflowed}", peak_kib().unwrap_or(0));
    Ok(())
}

/// This process's peak resident memory, where Linux tells it.
fn peak_kib() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    line.split_whitespace().next()?.parse().ok()
}

/// Checks that every tick comes in order, and the last reading. Gives the number of readings.
async fn follow(stream: TcpStream, ticks: u64, delay: Duration) -> Outcome<u64> {
    let mut link = Link::new(StreamPort::new(stream));
    if !delay.is_zero() {
        // An overflow cuts its last frame short, and the counts show any other loss.
        link.on_fault(|_| {});
    }
    let feed: FeedMirror = link.mirror().await?;
    let counts = Arc::new([0, 0].map(AtomicU64::new));
    feed.ticked().connect_weak(&counts, |[ticks, _], tick| {
        assert_eq!(*tick, ticks.fetch_add(1, Relaxed) + 1, "a tick is lost or out of order");
    });
    for state in [feed.latest(), feed.plain()] {
        let counts = counts.clone();
        state.connect(move |new, old| {
            assert!(new.0 > old.0, "a reading is out of order");
            counts[1].fetch_add(1, Relaxed);
            thread::sleep(delay);
        });
    }
    link.run().await?;
    let last_reading = feed.latest().get().0.max(feed.plain().get().0);
    if (counts[0].load(Relaxed), last_reading) != (ticks, ticks) {
        return Err("a client missed the end".into());
    }
    Ok(counts[1].load(Relaxed))
}

/// Gives the server's peak memory.
fn run(ticks: u64, is_latest: bool) -> Outcome<u64> {
    let mut server = Command::new(env::current_exe()?)
        .args(["serve", &ticks.to_string(), &is_latest.to_string()])
        .stdout(Stdio::piped())
        .spawn()?;
    let mut lines = BufReader::new(server.stdout.take().ok_or("no pipe")?).lines();
    let address: SocketAddr = lines.next().ok_or("the server did not start")??.parse()?;

    let (is_first, first) = std::sync::mpsc::channel();
    let slow = thread::spawn(move || {
        block_on(async {
            let socket = TcpSocket::new_v4()?;
            socket.set_recv_buffer_size(SOCKET_BYTES)?;
            let stream = socket.connect(address).await?;
            is_first.send(())?;
            follow(stream, ticks, DELAY).await
        })
    });
    first.recv()?;
    let readings = block_on(try_join_all((1..CLIENTS).map(|_| async {
        follow(TcpStream::connect(address).await?, ticks, Duration::ZERO).await
    })))?;
    assert_eq!(readings, [ticks; CLIENTS - 1], "a client that keeps up lost a reading");
    let slow = slow.join().map_err(|_| "the slow client panicked")?;

    let report = lines.next().ok_or("the server failed")??;
    assert!(server.wait()?.success());
    let (peak, has_overflowed) = report.split_once(' ').ok_or("a bad report")?;
    let (kind, slow) = match (is_latest, has_overflowed.parse()?) {
        (true, false) => ("latest", format!("got every emit and {} readings", slow?)),
        (false, true) => ("plain", "overflowed".into()),
        (true, true) => return Err("a `latest` state overflowed".into()),
        (false, false) => return Err("the slow client is too quick to show anything".into()),
    };
    println!("  {kind:6}  {ticks:4} ticks  the server peaked at {peak} KiB; the slow one {slow}");
    Ok(peak.parse()?)
}

pub fn measure() -> Outcome {
    println!("{CLIENTS} clients over TCP; all but the slow one got every emit and reading");
    run(TICKS, false)?;
    match (run(TICKS / 10, true)?, run(TICKS, true)?) {
        (0, _) => println!("  peak memory is measured only on Linux"),
        (few, many) if many > few + FLAT_KIB => return Err("the server's memory grows".into()),
        _ => {}
    }
    Ok(())
}
