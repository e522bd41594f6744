//! Where the system differs from what is usual. `strace` makes calls fail as other file systems do.
#![cfg(target_os = "linux")]

use crate::support::{BITPRESS, Folder, assert_failed, lacks, succeeded, text};
use rustix::process::{Pid, Signal, kill_process};
use std::io::{Read, Write};
use std::os::unix::{net::UnixStream, process::ExitStatusExt};
use std::process::{Output, Stdio};
use std::{os::fd::OwnedFd, thread, time::Duration};

/// Runs the command with each of `faults`, as `CALLS:error=ERRNO`.
fn with_faults(folder: &Folder, faults: &[&str], arguments: &str) -> Output {
    let faults = String::from_iter(faults.iter().map(|fault| format!("-e inject={fault} ")));
    folder
        .program(&format!("strace -f -o /dev/null {faults} {BITPRESS} {arguments}"))
        .output()
        .unwrap()
}

#[test]
fn a_file_system_with_no_safe_rename_and_no_links_still_gets_its_file() {
    let folder = Folder::with(&[("a", b"text")]);
    if !lacks("strace") {
        succeeded(with_faults(
            &folder,
            &["renameat2:error=EINVAL:when=1", "link,linkat:error=EPERM"],
            "a",
        ));
        assert_eq!((folder.names(), folder.ok("-dc a.bp")), ("a a.bp".into(), b"text".into()));
    }
}

#[test]
fn a_source_is_removed_where_there_is_no_sync_and_kept_where_it_fails() {
    let folder = Folder::with(&[("a", b"text"), ("b", b"text")]);
    if !lacks("strace") {
        succeeded(with_faults(&folder, &["fsync:error=EOPNOTSUPP"], "--rm a"));
        assert_failed(&with_faults(&folder, &["fsync:error=EIO"], "--rm b"), "b: it is kept");
        assert_eq!(folder.names(), "a.bp b b.bp");
    }
}

#[test]
fn a_folder_that_cannot_be_listed_is_no_failure() {
    let folder = Folder::with(&[("d/a", b"text")]);
    if !lacks("strace") {
        // Root can open any folder, so the refusal is injected.
        let line = format!(
            "strace -o /dev/null --quiet=all -P d -e inject=openat:error=EACCES {BITPRESS} --rm d/a"
        );
        succeeded(folder.program(&line).output().unwrap());
        assert_eq!(folder.names(), "d/a.bp");
    }
}

#[test]
fn many_sources_are_removed_only_after_a_sync_that_follows_their_outputs() {
    let folder = Folder::with(&[]);
    (0..450).for_each(|index| folder.write(format!("d/{index}"), b"text"));
    if lacks("strace") {
        return;
    }
    let line = format!("strace -o log -e trace=/rename|unlink|sync {BITPRESS} -1 -r --rm d");
    succeeded(folder.program(&line).output().unwrap());
    let (mut named, mut synced, mut removed) = (0, 0, 0);
    for call in String::from_utf8(folder.read("log")).unwrap().lines() {
        named += usize::from(call.starts_with("rename"));
        removed += usize::from(call.starts_with("unlink"));
        synced = if call.contains("sync") { named } else { synced };
        assert!(removed <= synced, "{call}");
    }
    assert_eq!((named, removed), (450, 450));
}

#[test]
fn streams_that_do_not_block_are_waited_for() {
    let (folder, raw) = (Folder::with(&[]), text(2_000_000));
    let [(mut feeder, input), (mut drain, output)] = [(); 2].map(|()| UnixStream::pair().unwrap());
    [&input, &output].iter().for_each(|end| end.set_nonblocking(true).unwrap());
    let mut command = folder.bitpress("-a gzip:level=0");
    let mut child =
        command.stdin(OwnedFd::from(input)).stdout(OwnedFd::from(output)).spawn().unwrap();
    drop(command);
    let mut packed = Vec::new();
    thread::scope(|scope| {
        let raw = &raw;
        scope.spawn(move || {
            thread::sleep(Duration::from_millis(50));
            feeder.write_all(raw).unwrap();
        });
        thread::sleep(Duration::from_millis(150));
        drain.read_to_end(&mut packed).unwrap();
    });
    assert!(child.wait().unwrap().success() && folder.pipe("-d", &packed) == raw);
}

#[test]
fn a_user_signal_or_an_alarm_leaves_no_temporary_file() {
    for signal in [Signal::USR1, Signal::USR2, Signal::ALARM] {
        let folder = Folder::with(&[]);
        let mut child = folder.bitpress("-o a").stdin(Stdio::piped()).spawn().unwrap();
        let _open = child.stdin.take();
        while folder.names().is_empty() {
            thread::sleep(Duration::from_millis(2));
        }
        kill_process(Pid::from_child(&child), signal).unwrap();
        assert_eq!(
            (child.wait().unwrap().signal(), folder.names()),
            (Some(signal.as_raw()), String::new())
        );
    }
}

#[test]
fn a_filter_that_has_little_to_do_leaves_its_pipes_as_they_were() {
    let (reader, mut writer) = std::io::pipe().unwrap();
    let before = rustix::pipe::fcntl_getpipe_size(&reader).unwrap();
    writer.write_all(b"text").unwrap();
    drop(writer);
    succeeded(
        Folder::with(&[]).bitpress("-1").stdin(reader.try_clone().unwrap()).output().unwrap(),
    );
    assert_eq!(rustix::pipe::fcntl_getpipe_size(&reader).unwrap(), before);
}

#[test]
fn a_source_that_changes_while_it_is_read_gets_a_warning() {
    let folder = Folder::with(&[("a", &text(3_000_000))]);
    let mut command = folder.bitpress("-a gzip:level=0 -T1 -c a");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // It cannot finish until its output is taken.
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    std::fs::File::options()
        .append(true)
        .open(folder.path("a"))
        .unwrap()
        .write_all(b"more")
        .unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!(
        String::from_utf8_lossy(&output.stderr),
        "bitpress: a: it changed while it was read\n"
    );
}

#[test]
fn short_of_memory_it_fails_and_leaves_nothing() {
    let folder = Folder::with(&[("a", &text(15_000_000))]);
    for (kib, arguments) in [(200_000, "-9"), (200_000, "-a ppm:memory=1G"), (40_000, "-a bwt")] {
        let script = format!("ulimit -v {kib}; exec {BITPRESS} -T1 {arguments} a");
        assert_failed(&folder.program("sh -c").arg(script).output().unwrap(), "out of memory");
        assert_eq!(folder.names(), "a");
    }
}
