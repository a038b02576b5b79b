//! Turns Ctrl-C and termination signals into a request to stop after the current step.

use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use signal_hook::{consts, flag};

use crate::output::terminal;

/// Tools such as `timeout` send one signal twice in quick succession, so a second counts only after this.
const GRACE: Duration = Duration::from_secs(1);

static REQUESTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// Starts listening. A later signal ends the process at once, which what has been saved also survives.
/// A signal that the process was started to ignore, as `nohup` does SIGHUP, stays ignored.
pub(crate) fn listen() {
    let ignored = ignored();
    let mut signals = vec![consts::SIGINT, consts::SIGTERM];
    // Where nothing tells whether it is ignored, it is left as it is.
    #[cfg(unix)]
    signals.extend(ignored.map(|_| consts::SIGHUP));
    let is_heeded = |signal: &c_int| ignored.unwrap_or(0) >> (signal - 1) & 1 == 0;
    let is_overdue = Arc::<AtomicBool>::default();
    let registered = signals
        .into_iter()
        .filter(is_heeded)
        .try_for_each(|signal| {
            flag::register_conditional_shutdown(signal, 130, is_overdue.clone())?;
            flag::register(signal, REQUESTED.clone()).map(drop)
        });
    let watch = move || {
        while !requested() {
            std::thread::sleep(GRACE / 10);
        }
        std::thread::sleep(GRACE);
        is_overdue.store(true, Ordering::Relaxed);
    };
    if let Err(error) = registered.and_then(|()| std::thread::Builder::new().spawn(watch)) {
        terminal::warn(format!("Ctrl-C may end the run without saving it: {error}"));
    }
}

/// The mask of the ignored signals, where the system publishes it.
fn ignored() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let mask = status
        .lines()
        .find_map(|line| line.strip_prefix("SigIgn:"))?;
    u64::from_str_radix(mask.trim(), 16).ok()
}

pub(crate) fn requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}

/// Makes an allocation that fails end the process with status 1, after its one line, and not with an abort.
/// The solver refuses most such runs beforehand, but other programs may take the memory meanwhile.
pub(crate) fn fail_instead_of_aborting() {
    let _ = flag::register_conditional_shutdown(consts::SIGABRT, 1, Arc::new(true.into()));
}
