//! Independent tables, worked on by several threads and taken in order.

use std::sync::mpsc::sync_channel;
use std::thread;

/// The fewest tables that are shared out. Fewer are either quick, or too large to hold in a queue.
const FEWEST: usize = 64;

/// The most threads. More would only wait for the one that takes their results.
const THREADS: usize = 8;

/// How many results a thread may be ahead, which bounds the memory that they hold.
const QUEUE: usize = 8;

/// How many threads should work on this many tables.
pub(crate) fn threads(tables: usize) -> usize {
    match tables < FEWEST {
        true => 1,
        false => thread::available_parallelism().map_or(1, |cores| cores.get().min(THREADS)),
    }
}

/// Passes `work(item)` to `take` for each item in turn, and stops at the first error.
pub(crate) fn for_each<T: Sync, R: Send, E>(
    items: &[T],
    work: impl Fn(&T) -> R + Sync,
    mut take: impl FnMut(&T, R) -> Result<(), E>,
) -> Result<(), E> {
    let (count, work) = (threads(items.len()), &work);
    if count == 1 {
        return items.iter().try_for_each(|item| take(item, work(item)));
    }
    thread::scope(|scope| {
        let start = |first| {
            let (sender, receiver) = sync_channel(QUEUE);
            let mut share = items[first..].iter().step_by(count);
            let job = move || share.all(|item| sender.send(work(item)).is_ok());
            // If the system refuses a thread, its queue closes, and its share is done below.
            let _ = thread::Builder::new().spawn_scoped(scope, job);
            receiver
        };
        let queues: Vec<_> = (0..count).map(start).collect();
        let mut turns = items.iter().zip(queues.iter().cycle());
        turns.try_for_each(|(item, queue)| take(item, queue.recv().unwrap_or_else(|_| work(item))))
    })
}
