//! The control groups through which Linux limits this process, as Slurm, systemd and containers use them.
//!
//! A limit may stand on the process's own group or on any above it. Version 1 has a tree for each controller,
//! version 2 one for all, and a machine may have both. The library and the binary's allocator share this file.

use std::path::{Path, PathBuf};

/// The folders of this process's groups for a controller, and of those above them. `root` is "/", but for tests.
pub fn folders(root: &Path, controller: &str) -> Vec<PathBuf> {
    let read = |name: &str| String::from_utf8_lossy(&std::fs::read(root.join(name)).unwrap_or_default()).into_owned();
    let (groups, mounts, mut found) = (read("proc/self/cgroup"), read("proc/self/mountinfo"), Vec::new());
    // Each line is "number:controllers:path", and version 2 names no controllers.
    for (controllers, group) in groups.lines().filter_map(|line| line.split_once(':')?.1.split_once(':')) {
        let tree = match controllers {
            "" => None,
            _ if has(controllers, controller) => Some(controller),
            _ => continue,
        };
        let usual = Mount { top: "/".into(), place: Path::new("/sys/fs/cgroup").join(tree.unwrap_or("")) };
        for Mount { top, place } in mounts.lines().filter_map(|line| Mount::of(tree, line)).chain([usual]) {
            let place = root.join(place.strip_prefix("/").unwrap_or(&place));
            let Ok(below) = Path::new(group).strip_prefix(top) else { continue };
            found.extend(below.ancestors().map(|group| place.join(group)));
        }
    }
    found.sort();
    found.dedup();
    found
}

/// The folders of the groups that limit this process's memory, each with its limit in bytes.
pub fn memory_limits(root: &Path) -> Vec<(PathBuf, u64)> {
    // For no limit, version 2 writes "max" and version 1 a number near 2^63.
    let limit = |folder: &Path| {
        let read = |name| std::fs::read_to_string(folder.join(name)).ok()?.trim().parse::<u64>().ok();
        read("memory.max").or_else(|| read("memory.limit_in_bytes")).filter(|&bytes| bytes < 1 << 60)
    };
    folders(root, "memory").into_iter().filter_map(|folder| limit(&folder).map(|bytes| (folder, bytes))).collect()
}

fn has(list: &str, name: &str) -> bool {
    list.split(',').any(|item| item == name)
}

/// The group `top` and those below it appear at `place`. In a container, `top` may be the container's own group.
struct Mount {
    top: PathBuf,
    place: PathBuf,
}

impl Mount {
    /// Reads "id parent device top place options .. - type source options", if it mounts that controller's tree.
    fn of(tree: Option<&str>, line: &str) -> Option<Mount> {
        let (mount, system) = line.split_once(" - ")?;
        let fits = match (tree, &system.split(' ').collect::<Vec<_>>()[..]) {
            (None, ["cgroup2", ..]) => true,
            (Some(controller), ["cgroup", _, options]) => has(options, controller),
            _ => false,
        };
        let path = |index| Some(mount.split(' ').nth(index)?.replace("\\040", " ").replace("\\134", "\\").into());
        Some(Mount { top: path(3)?, place: path(4)? }).filter(|_| fits)
    }
}
