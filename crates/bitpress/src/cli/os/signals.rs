//! Cleaning up when a signal is about to end the process.

use signal_hook::consts::*;
use std::ffi::c_int;
use std::io;
use std::process::{Command, Stdio};

/// Those that end a process unless it catches them, and that come from outside it.
const FATAL: [(c_int, &str); 10] = [
    (SIGHUP, "HUP"),
    (SIGINT, "INT"),
    (SIGQUIT, "QUIT"),
    (SIGTERM, "TERM"),
    (SIGALRM, "ALRM"),
    (SIGUSR1, "USR1"),
    (SIGUSR2, "USR2"),
    (SIGVTALRM, "VTALRM"),
    (SIGXCPU, "XCPU"),
    (SIGXFSZ, "XFSZ"),
];

/// Runs `clean_up` when a signal is about to end the process, and holds its result until then.
/// What `nohup` or a shell has set to be ignored stays ignored.
pub(crate) fn on_interrupt<T: 'static>(clean_up: fn() -> T) -> io::Result<()> {
    // Where nothing tells, only what is never ignored on purpose is caught.
    let wanted =
        heeded_by_proc().or_else(heeded_by_shell).unwrap_or(vec![SIGTERM, SIGXCPU, SIGXFSZ]);
    let mut signals = signal_hook::iterator::Signals::new(wanted)?;
    std::thread::Builder::new().spawn(move || {
        // Once caught, a file size limit is an ordinary failed write.
        if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
            let _held = clean_up();
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    })?;
    Ok(())
}

/// Those of [`FATAL`] that are not ignored.
fn heeded_by_proc() -> Option<Vec<c_int>> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
    let mask = u64::from_str_radix(mask.trim(), 16).ok()?;
    Some(FATAL.iter().map(|it| it.0).filter(|signal| mask >> (signal - 1) & 1 == 0).collect())
}

/// The same where there is no `/proc`, as on macOS. A child inherits what is ignored, and POSIX
/// forbids a shell to trap that, so it is told to report each signal and is then sent them all.
fn heeded_by_shell() -> Option<Vec<c_int>> {
    let script =
        FATAL.map(|(number, name)| format!("trap 'echo {number}' {name}; kill -s {name} $$; :"));
    let mut shell = Command::new("/bin/sh");
    let output = shell.args(["-c", &script.join("\n")]).stdin(Stdio::null()).output().ok()?;
    let lines = String::from_utf8(output.stdout).ok().filter(|_| output.status.success())?;
    lines.lines().map(|line| line.parse().ok()).collect()
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn a_shell_tells_what_proc_does() {
        assert_eq!(heeded_by_shell(), heeded_by_proc());
        if std::env::var_os("BITPRESS_UNDER_NOHUP").is_some() {
            return assert!(!heeded_by_shell().unwrap().contains(&SIGHUP));
        }
        let mut again = Command::new("nohup");
        again.arg(std::env::current_exe().unwrap()).arg("a_shell_tells_what_proc_does");
        let output = again.env("BITPRESS_UNDER_NOHUP", "1").output().unwrap();
        assert!(String::from_utf8_lossy(&output.stdout).contains("1 passed"), "{output:?}");
    }
}
