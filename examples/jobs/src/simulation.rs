//! The jobs' work, which is only waiting.

use std::time::Duration;

use signals_runtime::batch;

use crate::{Job, Spec};

const STEP: Duration = Duration::from_millis(400);
const NAMES: [&str; 8] = [
    "Resize the product photos",
    "Rebuild the search index",
    "Send the weekly digest",
    "Back up the database",
    "Transcode intro.mov",
    "Export last month's invoices",
    "Import the supplier's prices",
    "Render the annual report",
];

pub fn made_up_spec() -> Spec {
    Spec { name: NAMES[fastrand::usize(..NAMES.len())].into(), steps: fastrand::u32(10..40) }
}

pub async fn work(job: &Job, steps: u32) {
    for step in 1..=steps {
        tokio::time::sleep(STEP).await;
        // A mirror gets both as one change.
        batch(|| {
            job.output.push(format!("simulated step {step} of {steps}"));
            job.percent.set((step * 100 / steps) as u8);
        });
    }
}
