//! The server's side: it answers calls, and exports the queue and its jobs to each client.

use std::{sync::Arc, time::Duration};

use signals_bridge::{Error, Port, sync::Link};
use signals_runtime::sync::StateVec;
use tokio::{
    sync::{Notify, Semaphore},
    time::sleep,
};

use crate::{Job, Phase, Queue, QueueCalls, Refusal, Spec, simulation};

const WORKERS: usize = 3;
const MAX_JOBS: usize = 50;
const MAX_STEPS: u32 = 1000;
const MAX_NAME_CHARACTERS: usize = 80;
/// How long a job that has ended stays in the queue.
const LINGER: Duration = Duration::from_secs(5);

/// A handle to the queue and its workers.
#[derive(Clone)]
pub struct Service(Arc<Shared>);

struct Shared {
    queue: Queue,
    tasks: StateVec<Arc<Task>>,
    workers: Semaphore,
}

struct Task {
    id: String,
    job: Job,
    cancel: Notify,
}

impl Default for Service {
    fn default() -> Self {
        let workers = Semaphore::new(WORKERS);
        Self(Arc::new(Shared { queue: Queue::default(), tasks: StateVec::new(), workers }))
    }
}

impl Service {
    /// Serves one client until it leaves.
    pub async fn serve(self, port: impl Port) -> Result<(), Error> {
        let mut link = Link::new(port);
        link.export_with(&self.0.queue, self.clone())?;
        let instances = link.instances();
        let export = move |task: &Arc<Task>| {
            if let Err(error) = instances.export_as(&task.id, &task.job) {
                eprintln!("cannot export {}: {error}", task.id);
            }
        };
        let _exporting = self.0.tasks.connect_each(export).guard();
        link.run().await
    }

    /// Adds a made-up job whenever the queue is short, so that there is something to watch.
    pub async fn keep_busy(self) {
        loop {
            if self.0.tasks.len() < WORKERS + 3 {
                self.start(simulation::made_up_spec());
            }
            sleep(Duration::from_millis(1500)).await;
        }
    }

    fn start(&self, spec: Spec) -> String {
        // A counter would start again with the server, and a client's old id would name a new job.
        let id: String = std::iter::repeat_with(fastrand::lowercase).take(6).collect();
        let task = Arc::new(Task { id: id.clone(), job: Job::default(), cancel: Notify::new() });
        println!("added {id} {}", spec.name);
        task.job.name.set(spec.name);
        // The instance is exported before any client learns its name.
        self.0.tasks.push(task.clone());
        self.0.queue.jobs.push(id.clone());
        tokio::spawn(self.clone().run(task, spec.steps));
        id
    }

    async fn run(self, task: Arc<Task>, steps: u32) {
        let (Shared { queue, tasks, workers }, job) = (&*self.0, &task.job);
        let work = async {
            let _worker = workers.acquire().await;
            self.measure_load();
            job.phase.set(Phase::Running);
            simulation::work(job, steps).await;
        };
        let end = tokio::select! {
            () = work => Phase::Done,
            () = task.cancel.notified() => Phase::Cancelled,
        };
        self.measure_load();
        job.phase.set(end);
        queue.emit().on_finished(&job.name.get(), end);

        sleep(LINGER).await;
        queue.jobs.retain(|id| *id != task.id);
        // Dropping the job ends its mirrors.
        tasks.retain(|other| other.id != task.id);
    }

    fn measure_load(&self) {
        let busy = WORKERS - self.0.workers.available_permits();
        self.0.queue.load.set_if_changed(busy as f32 / WORKERS as f32);
    }
}

impl QueueCalls for Service {
    async fn add_job(&self, spec: Spec) -> Result<String, Refusal> {
        let length = spec.name.trim().chars().count();
        if length == 0 || spec.name.chars().count() > MAX_NAME_CHARACTERS {
            return refuse(format!("a name has 1 to {MAX_NAME_CHARACTERS} characters"));
        }
        // Names are printed to terminals, which would obey these.
        if spec.name.contains(char::is_control) {
            return refuse("a name has no control characters");
        }
        if !(1..=MAX_STEPS).contains(&spec.steps) {
            return refuse(format!("a job has 1 to {MAX_STEPS} steps"));
        }
        if self.0.tasks.len() >= MAX_JOBS {
            return refuse(format!("the queue is full, with {MAX_JOBS} jobs"));
        }
        Ok(self.start(spec))
    }

    async fn cancel_job(&self, id: String) -> Result<(), Refusal> {
        let Some(task) = self.0.tasks.to_vec().into_iter().find(|task| task.id == id) else {
            return refuse("there is no such job");
        };
        if matches!(task.job.phase.get(), Phase::Done | Phase::Cancelled) {
            return refuse("the job has already ended");
        }
        task.cancel.notify_one();
        Ok(())
    }
}

fn refuse<T>(reason: impl Into<String>) -> Result<T, Refusal> {
    Err(Refusal { reason: reason.into() })
}
