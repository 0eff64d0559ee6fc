//! Starts another process of this very program, even if its file has since been replaced or removed.

use std::process::Command;

/// Linux keeps a running program reachable under this name.
#[cfg(target_os = "linux")]
pub fn command() -> std::io::Result<Command> {
    use std::os::unix::process::CommandExt;
    let mut command = Command::new("/proc/self/exe");
    command.arg0(std::env::args_os().next().unwrap_or_default());
    // SAFETY: the call is allowed between fork and exec. It ends the new process if this one is killed.
    unsafe {
        command.pre_exec(|| {
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGTERM);
            Ok(())
        })
    };
    Ok(command)
}

#[cfg(not(target_os = "linux"))]
pub fn command() -> std::io::Result<Command> {
    std::env::current_exe().map(Command::new)
}

/// A process that was so started would be listed by `top` as "exe".
pub fn restore_name() {
    if std::fs::read("/proc/self/comm").is_ok_and(|name| name == b"exe\n") {
        let _ = std::fs::write("/proc/self/comm", env!("CARGO_PKG_NAME"));
    }
}
