//! Lists, follows, adds and cancels the server's jobs, by commands on standard input.

use std::{collections::HashMap, env, error::Error, process};

use jobs::{JobMirror, QueueMirror, Spec};
use signals_bridge::{
    port::Dial,
    sync::{Instances, Link},
};
use signals_runtime::sync::ConnectionGuard;
use tokio::io::{AsyncBufReadExt, BufReader, stdin};

const DEFAULT_URL: &str = "ws://127.0.0.1:8080/signals";
const COMMANDS: &str = "list, add STEPS NAME, follow ID, cancel ID, quit";

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

struct Client {
    queue: QueueMirror,
    instances: Instances,
    /// The jobs that a command has asked for. The server sends no others.
    jobs: HashMap<String, JobMirror>,
    /// Prints the output of the job that is being followed.
    following: Option<ConnectionGuard>,
}

impl Client {
    async fn read_commands(mut self) -> Outcome {
        let mut lines = BufReader::new(stdin()).lines();
        while let Some(line) = lines.next_line().await?.filter(|line| line.trim() != "quit") {
            if let Err(error) = self.obey(line.trim()).await {
                println!("error: {error}");
            }
        }
        Ok(())
    }

    async fn obey(&mut self, line: &str) -> Outcome {
        let ids = self.queue.jobs().to_vec();
        self.jobs.retain(|id, _| ids.contains(id));
        match line.split_once(' ').unwrap_or((line, "")) {
            ("", _) => {}
            ("list", "") => self.list(&ids).await,
            ("add", rest) => {
                let (steps, name) = rest.split_once(' ').unwrap_or((rest, ""));
                let steps = steps.parse().map_err(|_| "in `add STEPS NAME`, STEPS is a number")?;
                let id = self.queue.call().add_job(Spec { name: name.into(), steps }).await??;
                println!("added {id}");
            }
            ("follow", id) => {
                let (job, id) = (self.job(id).await?, id.to_owned());
                let print = job.output().connect_immediately(move |_, _, lines| {
                    lines.iter().for_each(|line| println!("{id} | {line}"));
                });
                self.following = Some(print.guard());
            }
            ("cancel", id) => self.queue.call().cancel_job(id.into()).await??,
            _ => return Err(format!("the commands are {COMMANDS}").into()),
        }
        Ok(())
    }

    async fn list(&mut self, ids: &[String]) {
        let mut rows = String::new();
        for id in ids {
            rows += &match self.job(id).await {
                Ok(job) => {
                    let phase = format!("{:?}", job.phase().get());
                    format!("{id} {phase:9} {:3}% {}\n", job.percent().get(), job.name().get())
                }
                Err(error) => format!("{id} {error}\n"),
            };
        }
        let load = self.queue.load().get() * 100.0;
        println!("{rows}{} in the queue, and the load is {load:.0}%", ids.len());
    }

    async fn job(&mut self, id: &str) -> Outcome<JobMirror> {
        if !self.jobs.contains_key(id) {
            self.jobs.insert(id.into(), self.instances.mirror(id).await?);
        }
        Ok(self.jobs[id].clone())
    }
}

async fn run(url: String) -> Outcome {
    println!("The jobs are simulated. The commands are {COMMANDS}.");
    let mut link = Link::new(Dial::new().redial_websocket(url));
    link.status().connect_immediately(|status, _| println!("status: {status}"));

    let queue: QueueMirror = link.mirror().await?;
    queue.on_finished().connect(|name, phase| println!("{phase:?}: {name}"));
    queue.jobs().connect_immediately(|_, removed, added| {
        removed.iter().filter(|id| !added.contains(id)).for_each(|id| println!("- {id}"));
        added.iter().filter(|id| !removed.contains(id)).for_each(|id| println!("+ {id}"));
    });

    let (handle, instances) = (link.handle(), link.instances());
    let client = Client { queue, instances, jobs: HashMap::new(), following: None };
    let commands = async { client.read_commands().await.map(|()| handle.close()) };
    tokio::try_join!(async { Ok(link.run().await?) }, commands).map(drop)
}

#[tokio::main(flavor = "current_thread")]
async fn main() {
    if let Err(error) = run(env::args().nth(1).unwrap_or(DEFAULT_URL.into())).await {
        eprintln!("{error}");
        // Returning would wait for the read of standard input.
        process::exit(1);
    }
}
