//! Removes a disposable server when this process ends, even without running destructors.

use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};

use super::Result;
use super::error::IoContext;
use super::home::Home;
use super::pid_file::PidFile;
use super::socket::Socket;

/// `read` returns when our end of the pipe closes, which the kernel sees to however we end.
const SCRIPT: &str = r#"
pid_file=$1 home=$2 entry=$3 socket=$4
read -r _
if read -r pid < "$pid_file" && [ "$pid" -gt 0 ] && kill -QUIT "$pid"; then
    tries=0
    while [ -e "$pid_file" ] && [ $((tries += 1)) -le 100 ]; do sleep 0.1; done
fi
rm -rf "$socket" "$home" "$entry"
rmdir "${entry%/*}"
"#;

#[derive(Debug)]
pub struct Janitor(Child);

impl Janitor {
    pub fn hire(home: &Home, socket: &Socket) -> Result<Self> {
        let shell = Path::new("/bin/sh");
        let mut command = Command::new(shell);
        command.args(["-c", SCRIPT, "billhook-janitor"]);
        command.args([&PidFile::path(home), &home.path, &home.entry, &socket.directory]);
        command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).process_group(0);
        command.spawn().map(Self).to("run", shell)
    }
}

impl Drop for Janitor {
    fn drop(&mut self) {
        // Waiting closes the pipe first.
        let _ = self.0.wait();
    }
}
