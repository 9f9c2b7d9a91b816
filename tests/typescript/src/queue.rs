//! An owner with a little of everything, behind a WebSocket server.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use signals_bridge::sync::{Instances, Link};
use signals_bridge::{Error, LinkHandle, Matching, Secret, port::Serve};
use signals_runtime::signals;
use signals_runtime::sync::{State, StateVec};

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct Spec {
    name: String,
    #[serde(default)]
    urgent: bool,
}

#[derive(Serialize, Deserialize, JsonSchema)]
pub enum Refusal {
    NoName,
}

#[signals(sync, remote, typescript,
    on_added(id: u64),
    optional on_paused(),
    may_close(reason: &str) -> ControlFlow<String>,
    count: usize = |jobs| jobs.len(),
    /// Exports the job as `job/ID`.
    call add_job(spec: Spec) -> Result<u64, Refusal>,
    call drop_jobs(ids: Vec<u64>),
    call successors(unsigned: u64, signed: i128) -> (u64, i128),
    /// Asks the page `may_close`, and gives its objection.
    call try_closing() -> Option<String>,
    /// Never answers, and counts in `cancelled` once it is dropped.
    call hang(),
    call refuse(reason: String),
)]
#[derive(Default)]
pub struct Queue {
    #[signals(state)]
    jobs: StateVec<u64>,
    #[signals(state)]
    cancelled: State<u32>,
    #[signals(state, optional)]
    paused: State<bool>,
}

#[signals(sync, remote, typescript, call print(line: String))]
#[derive(Default)]
pub struct Job {
    #[signals(state)]
    name: State<String>,
    #[signals(state)]
    output: StateVec<String>,
}

struct Client {
    queue: Arc<Queue>,
    link: LinkHandle,
    instances: Instances,
    jobs: Mutex<Vec<(u64, Arc<Job>)>>,
}

impl QueueCalls for Client {
    async fn add_job(&self, spec: Spec) -> Result<u64, Refusal> {
        if spec.name.is_empty() {
            return Err(Refusal::NoName);
        }
        let (id, job) = (self.queue.jobs.len() as u64, Arc::new(Job::default()));
        job.name.set(spec.name);
        let printer = Printer(Arc::downgrade(&job));
        self.instances.export_as_with(format!("job/{id}"), &*job, printer).unwrap();
        self.jobs.lock().unwrap().push((id, job));
        self.queue.jobs.insert(if spec.urgent { 0 } else { self.queue.jobs.len() }, id);
        self.queue.emit().on_added(id);
        Ok(id)
    }

    async fn drop_jobs(&self, ids: Vec<u64>) {
        self.jobs.lock().unwrap().retain(|(id, _)| !ids.contains(id));
        self.queue.jobs.retain(|id| !ids.contains(id));
    }

    async fn successors(&self, unsigned: u64, signed: i128) -> (u64, i128) {
        (unsigned + 1, signed + 1)
    }

    async fn try_closing(&self) -> Option<String> {
        self.queue.ask(&self.link).may_close("it is late").await.unwrap().break_value()
    }

    async fn hang(&self) {
        let _counter = CountsDrop(&self.queue.cancelled);
        std::future::pending().await
    }

    async fn refuse(&self, reason: String) {
        self.link.refuse(reason);
    }
}

struct CountsDrop<'a>(&'a State<u32>);

impl Drop for CountsDrop<'_> {
    fn drop(&mut self) {
        self.0.set(self.0.get() + 1);
    }
}

struct Printer(std::sync::Weak<Job>);

impl JobCalls for Printer {
    async fn print(&self, line: String) {
        self.0.upgrade().expect("a job that was dropped takes no calls").output.push(line);
    }
}

/// Prints the port, and serves until it is killed.
#[tokio::main(flavor = "current_thread")]
pub async fn serve(port: u16, matching: Matching) -> Result<(), Error> {
    let mut server = Serve::on_port(port).secret(Secret::new("open")?).websocket().await?;
    println!("{}", server.local_addr().port());
    let queue = Arc::new(Queue::default());
    loop {
        let mut link = Link::new(server.accept().await?);
        link.set_matching(matching);
        let (queue, handle, instances) = (queue.clone(), link.handle(), link.instances());
        let client =
            Client { queue: queue.clone(), link: handle, instances, jobs: Mutex::default() };
        link.export_with(&*queue, client)?;
        tokio::spawn(link.run());
    }
}
