//! The memory that this process may use: the machine's, or less under a control group or a cap on address space.

use std::path::Path;

/// The address space that is set aside for a thread: its stack, what allocators reserve for it, and room for its work.
const THREAD_SPACE: u64 = 1 << 28;

fn read(path: &Path) -> Option<String> {
    std::fs::read_to_string(path).ok()
}

/// Three quarters of the machine's memory, or of the lowest limit on the process, its control group and its parents.
pub fn default_memory() -> u64 {
    let mut system = sysinfo::System::new();
    system.refresh_memory_specifics(sysinfo::MemoryRefreshKind::nothing().with_ram());

    let installed = Some(system.total_memory()).filter(|&bytes| bytes > 0);
    installed
        .into_iter()
        .chain(group_limit(read))
        .chain(address_space(read))
        .min()
        .map_or(u64::MAX, |bytes| bytes / 4 * 3)
}

/// The most threads that fit the process's address space.
pub fn max_threads() -> usize {
    address_space(read).map_or(usize::MAX, |bytes| (bytes / THREAD_SPACE).max(1) as usize)
}

/// The cap that `ulimit -v` sets.
fn address_space(read: impl Fn(&Path) -> Option<String>) -> Option<u64> {
    number_after("Max address space", &read("/proc/self/limits".as_ref())?)
}

/// The first number on the line that starts with a key.
fn number_after(key: &str, text: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}

/// The lowest limit on the way from the process's group up to the mounted root, in versions 1 and 2 of cgroups.
fn group_limit(read: impl Fn(&Path) -> Option<String>) -> Option<u64> {
    let (groups, mounts) = (read("/proc/self/cgroup".as_ref())?, read("/proc/self/mountinfo".as_ref())?);
    let has_memory = |list: &str| list.split(',').any(|item| item == "memory");
    let of_mount = |line: &str| {
        let (places, kind) = line.split_once(" - ")?;
        let (mut places, kind) = (places.split(' ').skip(3), kind.split(' ').collect::<Vec<_>>());
        let (root, mount) = (places.next()?, Path::new(places.next()?));
        let (files, is_unified) = match kind[..] {
            ["cgroup2", ..] => (&["memory.max", "memory.high"][..], true),
            ["cgroup", _, options] if has_memory(options) => (&["memory.limit_in_bytes"][..], false),
            _ => return None,
        };
        let (_, group) = groups.lines().filter_map(|line| line.split_once(':')?.1.split_once(':')).find(
            |(controllers, _)| if is_unified { controllers.is_empty() } else { has_memory(controllers) },
        )?;
        // A container has its own group mounted as the root.
        let inside = Path::new(group).strip_prefix(root).unwrap_or("".as_ref());
        let paths =
            inside.ancestors().flat_map(|group| files.iter().map(move |file| mount.join(group).join(file)));
        // Version 1 also tells the lowest limit of the groups above the mount.
        let above = read(&mount.join("memory.stat"))
            .and_then(|stat| number_after("hierarchical_memory_limit ", &stat));
        paths.filter_map(|path| read(&path)?.trim().parse::<u64>().ok()).chain(above).min()
    };
    mounts.lines().filter_map(of_mount).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn limit(groups: &str, mounts: &str, files: &[(&str, &str)]) -> Option<u64> {
        let all = [&[("/proc/self/cgroup", groups), ("/proc/self/mountinfo", mounts)], files].concat();
        group_limit(|path| all.iter().find(|file| path == Path::new(file.0)).map(|file| file.1.into()))
    }

    #[test]
    fn a_parents_limit_holds_in_version_2() {
        let mount = "35 24 0:30 / /sys/fs/cgroup rw shared:9 - cgroup2 cgroup2 rw";
        let files = [
            ("/sys/fs/cgroup/slurm/job_7/step_0/memory.max", "max\n"),
            ("/sys/fs/cgroup/slurm/job_7/memory.max", "4000\n"),
            ("/sys/fs/cgroup/slurm/memory.max", "9000\n"),
            ("/sys/fs/cgroup/other/memory.max", "10\n"),
        ];
        assert_eq!(limit("0::/slurm/job_7/step_0\n", mount, &files), Some(4000));
        assert_eq!(limit("0::/\n", mount, &files), None);
    }

    #[test]
    fn version_1_has_a_hierarchy_for_memory() {
        let mounts = |root: &str| {
            format!(
                "1 0 0:1 / /sys/fs/cgroup/cpu rw - cgroup cgroup rw,cpu\n2 0 0:2 {root} /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory"
            )
        };
        let groups = "5:cpu:/elsewhere\n4:memory:/docker/a1\n0::/\n";
        let files = [
            ("/sys/fs/cgroup/memory/docker/a1/memory.limit_in_bytes", "500\n"),
            ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "800\n"),
        ];
        assert_eq!(limit(groups, &mounts("/"), &files), Some(500));
        assert_eq!(limit(groups, &mounts("/docker/a1"), &files), Some(800));
        let stat = (
            "/sys/fs/cgroup/memory/memory.stat",
            "rss 5\nhierarchical_memory_limit 300\nhierarchical_memsw_limit 9\n",
        );
        assert_eq!(limit(groups, &mounts("/docker/a1"), &[files[1], stat]), Some(300));
    }

    #[test]
    fn the_soft_cap_on_address_space_holds() {
        let cap = |soft: &str| {
            address_space(|_| {
                Some(format!("Max stack size 8 unlimited bytes\nMax address space   {soft}  9000  bytes\n"))
            })
        };
        assert_eq!((cap("6000"), cap("unlimited")), (Some(6000), None));
    }
}
