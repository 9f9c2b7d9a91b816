//! Tokio tasks report progress through `sync` signals to one thread, which draws progress bars.
//!
//! The transfers are simulated: nothing touches the network or the disk.

#![forbid(unsafe_code)]

use indicatif::{HumanBytes, MultiProgress, ProgressBar, ProgressStyle};
use signals_runtime::Inbox;
use tokio::task::{JoinError, JoinSet};
use transfer::Download;

/// The workers' side, which knows nothing of the screen.
mod transfer {
    use std::time::Duration;

    use signals_runtime::signals;

    const CHUNK: u64 = 16 * 1024;

    #[signals(
        sync,
        /// This many bytes have arrived in all.
        on_progress(received: u64),
        /// The download is over. Nothing is emitted after this.
        on_finished(Result<(), String>),
    )]
    pub struct Download {
        size: u64,
        breaks_at: Option<u64>,
    }

    impl Download {
        pub fn simulated(size: u64, breaks_at: Option<u64>) -> Self {
            Self { size, breaks_at, signals: Default::default() }
        }

        pub async fn run(self) {
            let outcome = self.receive_all().await;
            self.emit().on_finished(outcome);
        }

        async fn receive_all(&self) -> Result<(), String> {
            let mut received = 0;
            while received < self.size {
                received += self.receive_chunk(received).await?;
                self.emit().on_progress(received);
            }
            Ok(())
        }

        /// A real program reads from its HTTP client here.
        async fn receive_chunk(&self, offset: u64) -> Result<u64, String> {
            tokio::time::sleep(Duration::from_millis(5)).await;
            if self.breaks_at.is_some_and(|limit| offset >= limit) {
                return Err("connection reset".into());
            }
            Ok(CHUNK.min(self.size - offset))
        }
    }
}

/// The main thread's side. Listeners get it as `&mut`, so it needs no lock.
#[derive(Default)]
struct Screen {
    display: MultiProgress,
    bars: Vec<ProgressBar>,
    completed: usize,
}

impl Screen {
    fn watch(&mut self, inbox: &Inbox<Self>, name: &'static str, size: u64, download: &Download) {
        let template = "{prefix:12} {wide_bar} {bytes:>10} / {total_bytes:10} {msg:6}";
        let style = ProgressStyle::with_template(template).expect("the template is valid");
        let row = self.bars.len();
        let bar = ProgressBar::new(size).with_style(style).with_prefix(name);
        self.bars.push(self.display.add(bar));

        // Only the newest progress matters, so a fast download cannot flood a slow screen.
        download.on_progress().connect_queued_latest(inbox, move |screen, received| {
            screen.bars[row].set_position(received);
        });
        // This arrives after the last progress, even though the download is dropped by then.
        download.on_finished().connect_queued(inbox, move |screen, outcome| {
            screen.finish(row, outcome);
        });
    }

    fn finish(&mut self, row: usize, outcome: Result<(), String>) {
        let bar = &self.bars[row];
        let (name, received) = (bar.prefix(), HumanBytes(bar.position()));
        bar.abandon_with_message(if outcome.is_ok() { "done" } else { "failed" });
        self.display.suspend(|| match &outcome {
            Ok(()) => println!("{name}: received {received}"),
            Err(reason) => println!("{name}: {reason} after {received}"),
        });
        self.completed += usize::from(outcome.is_ok());
    }

    /// Takes the bars away, and leaves the lines that were printed above them.
    fn close(self) {
        self.bars.iter().for_each(ProgressBar::finish_and_clear);
        println!("{} of {} downloads completed.", self.completed, self.bars.len());
    }
}

// `main` stays on the main thread, and spawned tasks run on the runtime's workers.
#[tokio::main]
async fn main() -> Result<(), JoinError> {
    const MIB: u64 = 1024 * 1024;
    println!("These transfers are simulated: nothing is fetched or written.");

    let inbox = Inbox::new();
    let mut screen = Screen::default();
    let mut tasks = JoinSet::new();
    for (name, size, breaks_at) in [
        ("manual.pdf", 2 * MIB, None),
        ("photos.zip", 6 * MIB, None),
        ("backup.tar", 8 * MIB, Some(3 * MIB)),
        ("podcast.mp3", 4 * MIB + MIB / 2, None),
    ] {
        let download = Download::simulated(size, breaks_at);
        // Connect before the task starts, so that no event is missed.
        screen.watch(&inbox, name, size, &download);
        tasks.spawn(download.run());
    }

    while !tasks.is_empty() {
        tokio::select! {
            () = inbox.ready() => {}
            Some(ended) = tasks.join_next() => ended?,
        }
        inbox.drain(&mut screen);
    }
    screen.close();
    Ok(())
}
