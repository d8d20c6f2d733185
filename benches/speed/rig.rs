//! The server on its private, durable Postgres, and the floor: that Postgres doing the bare minimum.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

use billhook::postgres::PrivatePostgres;
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use tempfile::TempDir;

use crate::http::Target;

pub struct Rig {
    pub admin: Target,
    database_url: String,
    server: Child,
    _data_dir: TempDir,
}

impl Rig {
    pub fn start() -> Self {
        let (data_dir, key) = (tempfile::tempdir().unwrap(), uuid::Uuid::new_v4().to_string());
        // As root, Postgres runs as another user, who must get through to its data.
        std::fs::set_permissions(&data_dir, std::os::unix::fs::PermissionsExt::from_mode(0o711)).unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_billhook"));
        command.env_remove("DATABASE_URL").env("BILLHOOK_DATA_DIR", data_dir.path()).env("BILLHOOK_ADMIN_KEY", &key);
        let log = std::fs::File::create(data_dir.path().join("log")).unwrap();
        let mut server = command.args(["--listen", "127.0.0.1:0"]).stdout(Stdio::piped()).stderr(log).spawn().unwrap();

        let mut lines = BufReader::new(server.stdout.take().unwrap()).lines().map(Result::unwrap);
        let address = lines.find_map(|line| line.strip_prefix("Billhook is listening on http://").map(str::to_owned));
        let admin = Target { address: address.expect("the server did not start"), key };
        let database_url =
            tokio::runtime::Runtime::new().unwrap().block_on(PrivatePostgres::running_url(data_dir.path())).unwrap();
        Self { admin, database_url, server, _data_dir: data_dir }
    }

    /// A figure of `/proc/<pid>/status`, where there is one.
    pub fn memory_mb(&self, figure: &str) -> String {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.server.id())).unwrap_or_default();
        let kilobytes =
            status.lines().find_map(|line| line.strip_prefix(figure)?.split_whitespace().nth(1)?.parse::<u64>().ok());
        kilobytes.map_or("?".to_owned(), |kilobytes| (kilobytes / 1024).to_string())
    }

    /// A rate, and its ratio to durable inserts of this many rows each into a table with one unique index.
    pub fn against_floor(&self, per_second: f64, rows: u32) -> String {
        crate::progress("the floor");
        self.sql(
            "CREATE TABLE floor (owner text, key text, code text, at timestamptz, data jsonb, UNIQUE (owner, key))",
        );
        let mut script = tempfile::NamedTempFile::new().unwrap();
        let row = r#"'s' || :n::bigint % 50, :n::text || '-' || i, 'm1', now(), '{"v": 1, "region": "eu"}'"#;
        writeln!(
            script,
            "\\set n random(1, 1000000000000)\nINSERT INTO floor SELECT {row} FROM generate_series(1, {rows}) i"
        )
        .unwrap();
        let report =
            self.run("pgbench", &["-n", "-M", "prepared", "-c16", "-T10", "-f", script.path().to_str().unwrap()]);
        self.sql("DROP TABLE floor");

        let transactions: f64 =
            report.split("tps = ").nth(1).and_then(|rest| rest.split(' ').next()?.parse().ok()).unwrap();
        let floor = transactions * f64::from(rows);
        format!("{per_second:.0} /s, {:.3} of the floor's {floor:.0} /s", per_second / floor)
    }

    pub fn sql(&self, statement: &str) -> String {
        self.run("psql", &["-XqAtc", statement])
    }

    fn run(&self, program: &str, arguments: &[&str]) -> String {
        let output = Command::new(program).args(arguments).arg(&self.database_url).output();
        let output = output.unwrap_or_else(|error| panic!("{program}, which comes with Postgres, is needed: {error}"));
        assert!(output.status.success(), "{program}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }
}

impl Drop for Rig {
    fn drop(&mut self) {
        let _ = (kill(Pid::from_raw(self.server.id().cast_signed()), Signal::SIGTERM), self.server.wait());
    }
}
