//! How the server is configured.

use super::Durability;
use super::socket::Socket;

/// Appended to `postgresql.conf` of a new cluster, where an operator can change it.
pub const TUNING: &str = "
# Billhook's defaults for a small server with many writes.
max_connections = 100
shared_buffers = 256MB
work_mem = 16MB
maintenance_work_mem = 128MB
max_wal_size = 4GB
min_wal_size = 256MB
checkpoint_timeout = 15min
random_page_cost = 1.1
autovacuum_vacuum_scale_factor = 0.05
autovacuum_vacuum_insert_scale_factor = 0.05
jit = off
timezone = 'UTC'
log_timezone = 'UTC'
log_checkpoints = off
# Failed statements are Billhook's to report, and would put customers' data in this log.
log_min_messages = log
log_min_error_statement = panic
";

/// What Billhook relies on. These go on the command line, which overrides every configuration file.
pub fn arguments(socket: &Socket, durability: Durability) -> Vec<String> {
    let mut arguments = vec![
        "--listen_addresses=".to_owned(),
        format!("--unix_socket_directories={}", socket.directory.display()),
        format!("--port={}", socket.port),
        "--synchronous_commit=on".to_owned(),
    ];
    let by_durability: &[&str] = match durability {
        Durability::Durable => &["--fsync=on"],
        Durability::Disposable => &["--fsync=off", "--full_page_writes=off", "--max_connections=300"],
    };
    arguments.extend(by_durability.iter().map(ToString::to_string));
    arguments
}
