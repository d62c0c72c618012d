//! `--threads`, `--memory` and `--temp-dir`.

use std::path::PathBuf;

use minwise_job::Job;

use crate::failure::Failure;

#[derive(clap::Args)]
pub(crate) struct ThreadArgs {
    /// Threads to use; the result is the same [default: one a core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

impl ThreadArgs {
    /// The threads that were asked for, or as many of them as the memory of `job` has room for.
    pub(crate) fn pool(&self, job: &Job) -> Result<rayon::ThreadPool, Failure> {
        let build = |count| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(count).build();
            pool.map_err(|cause| Failure::Data(format!("cannot start threads: {cause}")))
        };
        // How many threads the default stands for is rayon's to say.
        match build(usize::from(self.threads.unwrap_or(0)).min(job.most_threads()))? {
            pool if pool.current_num_threads() > job.most_threads() => build(job.most_threads()),
            pool => Ok(pool),
        }
    }
}

#[derive(clap::Args)]
pub(crate) struct BudgetArgs {
    /// Bound the peak memory, as in 512M or 8G (M is MiB); the result is the same. Each thread needs 32M, so
    /// a small budget uses fewer [default: half of what the machine or the cgroup has]
    #[arg(long, value_name = "SIZE", value_parser = memory)]
    memory: Option<u64>,
    /// Put what does not fit the memory here [default: the system's temporary folder]
    #[arg(long, value_name = "DIR")]
    temp_dir: Option<PathBuf>,
}

impl BudgetArgs {
    pub(crate) fn job(&self) -> Result<Job, Failure> {
        let mut job = Job::new();
        if let Some(bytes) = self.memory {
            job = job.with_memory(bytes);
        }
        if let Some(folder) = &self.temp_dir {
            job = job.with_temp_dir(folder);
            // A mistyped folder should not show only once the memory is full.
            job.temporary_file()
                .map_err(|cause| Failure::Data(cause.to_string()))?;
        }
        Ok(job)
    }
}

fn memory(text: &str) -> Result<u64, String> {
    match parse_size::Config::new().with_binary().parse_size(text) {
        Ok(bytes) if bytes >= Job::LEAST_MEMORY => Ok(bytes),
        Ok(_) => Err(format!(
            "the least that works is {}M",
            Job::LEAST_MEMORY >> 20
        )),
        Err(_) => Err("not a size, such as 512M or 8G".into()),
    }
}
