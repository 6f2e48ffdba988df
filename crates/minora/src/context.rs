//! The one context that a request computes in: its method, its seed, its checkpoint and its limits.

use minora_checkpoint::Checkpoint;
use minora_gj::Context;
use minora_interp::{Local, Sampler};
use minora_source::Sources;
use xxhash_rust::xxh3::xxh3_128;

use crate::error::{Error, ErrorKind};
use crate::executor::Remote;
use crate::options::Options;

impl Options {
    /// Runs a job on what was read from some texts. `task` tells checkpoints apart.
    pub(crate) fn in_context<T: Send>(
        &self,
        sources: &Sources,
        task: &str,
        job: impl FnOnce(&Context) -> minora_algebra::Result<T> + Send,
    ) -> Result<T, Error> {
        let (fingerprint, remote) = (sources.fingerprint(), self.executor.as_deref().map(Remote::new));
        let sampler: &dyn Sampler = remote.as_ref().map_or(&Local, |remote| remote);
        let open = |directory: &std::path::PathBuf| {
            Checkpoint::open(
                directory,
                xxh3_128(&[&fingerprint.to_le_bytes(), task.as_bytes()].concat()),
                sampler,
            )
        };
        let checkpoint = self
            .checkpoint
            .as_ref()
            .map(open)
            .transpose()
            .map_err(|error| Error::new(ErrorKind::Environment, error))?;
        let result = self.run(|budget| {
            if let Some((checkpoint, directory)) = checkpoint.as_ref().zip(self.checkpoint.as_ref()) {
                budget.has_read(&directory.join(minora_checkpoint::FILE_NAME));
                budget.note(|| format!("the checkpoint has {} batches of points", checkpoint.records()));
            }
            let context = Context {
                method: self.method,
                // The primes depend on the input, so no input can be built around them.
                seed: self.seed ^ fingerprint as u64,
                certify: self.certify,
                sampler: checkpoint.as_ref().map_or(sampler, |checkpoint| checkpoint),
                ..Context::new(0, budget)
            };
            job(&context).map_err(|failure| Error::of(failure, sources))
        });
        let failure = checkpoint.and_then(Checkpoint::into_failure).map(|failure| failure.to_string());
        failure
            .or(remote.and_then(Remote::into_failure))
            .map_or(result, |failure| Err(Error::new(ErrorKind::Environment, failure)))
    }
}
