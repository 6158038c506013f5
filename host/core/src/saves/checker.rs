//! Runs rustc's check of the real sources on a thread that nothing ever waits for.

use crate::compile::{Checks, Diagnostics, Job, Stop};

pub type Verdict = Result<Diagnostics, Stop>;

/// Dropping it ends the check.
pub struct Checker {
    cancel: Option<Box<dyn FnOnce() + Send>>,
    verdict: flume::Receiver<Verdict>,
}

impl Checker {
    pub fn start(checks: Checks, done: impl FnOnce() + Send + 'static) -> Self {
        let (job, (sender, verdict)) = (Job::new(|_| ()), flume::bounded(1));
        let cancel = Some(Box::new(job.canceller()) as _);
        std::thread::spawn(move || sender.send(checks.run(&job)).map(|()| done()).is_ok());
        Self { cancel, verdict }
    }

    pub fn has_ended(&self) -> bool {
        !self.verdict.is_empty()
    }

    pub fn verdict(self) -> Verdict {
        self.verdict.try_recv().unwrap_or(Err(Stop::Cancelled))
    }
}

impl Drop for Checker {
    fn drop(&mut self) {
        self.cancel.take().into_iter().for_each(|cancel| cancel());
    }
}
