//! Enforces the limits and heeds signals from outside the computation, so that they hold whatever it is doing.
//!
//! The library looks at the same limits between operations, and normally stops first.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, mpsc};
use std::time::{Duration, Instant};

use minora::Options;
use minora_budget::{Stop, default_memory};
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::args::Run;
use crate::failure::Failure;
use crate::progress::Progress;
use crate::with::With;
use crate::{files, outputs};

const INTERVAL: Duration = Duration::from_millis(40);

/// How long the library has to stop by itself after the time is up.
const GRACE: Duration = Duration::from_millis(500);

/// How long it has after a signal, in which it ends a program that it has started. A last message gets as long.
const BRIEF_GRACE: Duration = Duration::from_millis(200);

#[derive(Clone)]
pub struct Watchdog {
    deadline: Option<Instant>,
    memory: u64,
    progress: Progress,
    /// The number of a signal that has come, or 0, and whether one has.
    signal: Arc<AtomicUsize>,
    is_cancelled: Arc<AtomicBool>,
    /// Held while the watchdog ends the process, and false once the limits must not.
    is_armed: Arc<Mutex<bool>>,
}

/// The signals that ask a process to end. A hang-up counts only where it can be told that `nohup` has not turned it off.
fn ending_signals() -> Vec<i32> {
    const SIGHUP: i32 = 1;
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored =
        status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    let hang_up = ignored.filter(|mask| mask >> (SIGHUP - 1) & 1 == 0).map(|_| SIGHUP);
    [SIGINT, SIGTERM].into_iter().chain(hang_up).collect()
}

impl Watchdog {
    pub fn start(run: &Run, progress: Progress) -> Self {
        let own = Self {
            deadline: run.timeout.and_then(|timeout| Instant::now().checked_add(timeout)),
            memory: run.max_memory.map_or_else(default_memory, |size| size.as_u64()),
            progress,
            signal: Arc::default(),
            is_cancelled: Arc::default(),
            is_armed: Arc::new(Mutex::new(true)),
        };
        for signal in ending_signals() {
            // Without a handler, the signal still ends the process.
            let _ = signal_hook::flag::register_usize(signal, Arc::clone(&own.signal), signal as usize);
            let _ = signal_hook::flag::register(signal, Arc::clone(&own.is_cancelled));
        }
        let watcher = own.clone();
        std::thread::spawn(move || watcher.watch());
        own
    }

    fn watch(&self) {
        loop {
            std::thread::sleep(INTERVAL);
            self.progress.tick();
            if self.is_cancelled.load(Relaxed) {
                std::thread::sleep(BRIEF_GRACE);
                self.heed_signal();
            }
            let Ok(is_armed) = self.is_armed.lock() else { return };
            let is_late = self.deadline.is_some_and(|deadline| deadline.elapsed() > GRACE);
            let is_full =
                memory_stats::memory_stats().is_some_and(|stats| stats.physical_mem as u64 > self.memory);
            if *is_armed && (is_late || is_full) {
                self.end(minora::Error::from(if is_late { Stop::Timeout } else { Stop::Memory }).into());
            }
        }
    }

    /// Ends the process if a signal has come: after Ctrl-C with a message, and otherwise by that signal.
    pub fn heed_signal(&self) {
        let signal = self.signal.load(Relaxed) as i32;
        if signal == 0 {
            return;
        } else if signal != SIGINT {
            let _unchanged = outputs::abandon();
            self.progress.finish();
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
        self.end(minora::Error::from(Stop::Cancelled).into());
    }

    /// Ends the process from any thread, and leaves the output files as they were.
    pub fn end(&self, Failure { status, message }: Failure) -> ! {
        let (_unchanged, progress, (told, is_told)) =
            (outputs::abandon(), self.progress.clone(), mpsc::channel());
        // Standard error may be blocked too.
        let _ = std::thread::Builder::new().spawn(move || {
            progress.finish();
            files::tell(&format!("error: {message}"));
            told.send(())
        });
        let _ = is_told.recv_timeout(BRIEF_GRACE);
        std::process::exit(status.into())
    }

    /// The options with these limits.
    pub fn limit(&self, options: Options) -> Options {
        options
            .max_memory(self.memory)
            .cancel(Arc::clone(&self.is_cancelled))
            .with(self.deadline, Options::deadline)
    }

    /// Lifts the limits, since the outcome is settled.
    pub fn stand_down(&self) {
        self.heed_signal();
        if let Ok(mut is_armed) = self.is_armed.lock() {
            *is_armed = false;
        }
    }
}
