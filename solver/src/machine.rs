//! The memory that the system will still give this process.

use std::fs;
use std::path::Path;

/// The bytes that this process may still take: the least that the free memory and swap, `ulimit`, and a
/// container or a batch job allow. It is known on Linux alone.
pub fn memory_at_hand() -> Option<u64> {
    let [memory, status, limits] = ["meminfo", "self/status", "self/limits"]
        .map(|name| fs::read_to_string(Path::new("/proc").join(name)).unwrap_or_default());
    let bytes = |text: &str, label| Some(1024 * entry(text, label)?);
    let free =
        bytes(&memory, "MemAvailable:").map(|free| free + bytes(&memory, "SwapFree:").unwrap_or(0));
    let caps = [
        (entry(&limits, "Max address space"), "VmSize:"),
        (entry(&limits, "Max data size"), "VmData:"),
        (control_group(), "VmRSS:"),
    ];
    let left = caps.map(|(cap, used)| Some(cap?.saturating_sub(bytes(&status, used)?)));
    left.into_iter().chain([free]).flatten().min()
}

/// The number after a label, unless that is a word such as `unlimited`.
fn entry(text: &str, label: &str) -> Option<u64> {
    let rest = text.lines().find_map(|line| line.strip_prefix(label))?;
    rest.split_whitespace().next()?.parse().ok()
}

/// The least limit of the process's control groups and their parents, in either version's layout.
fn control_group() -> Option<u64> {
    let groups = fs::read_to_string("/proc/self/cgroup").ok()?;
    let limit = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        let (root, file) = match controllers {
            "" => ("/sys/fs/cgroup", "memory.max"),
            "memory" => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes"),
            _ => return None,
        };
        let files = Path::new(group)
            .ancestors()
            .map(|group| Path::new(root).join(group).join(file));
        files
            .filter_map(|path| entry(&fs::read_to_string(path).ok()?, ""))
            .min()
    };
    groups.lines().filter_map(limit).min()
}
