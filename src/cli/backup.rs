//! `billhook backup` and `billhook restore`: Postgres's own tools, pointed at whichever database is configured.

use std::fs::{self, File, OpenOptions};
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;

use tokio::process::Command;

use super::Outcome;
use crate::store::Db;

/// Writes one consistent snapshot. The file holds secrets, so only its owner may read it.
pub async fn write(url: &str, path: &Path) -> Outcome {
    if !Db::is_set_up(url).await? {
        return Err("there is nothing to back up: check DATABASE_URL or BILLHOOK_DATA_DIR".into());
    }
    let file = OpenOptions::new().write(true).create_new(true).mode(0o600).open(path);
    let file = file.map_err(|error| format!("cannot create {}: {error}", path.display()))?;
    let mut dump = Command::new("pg_dump");
    if let Err(error) = run(dump.args(["--format=custom", "--dbname", url]).stdout(file.try_clone()?)).await {
        fs::remove_file(path)?;
        return Err(error);
    }
    Ok(file.sync_all()?)
}

/// Restores everything or nothing, so a database that has tables already is left as it is.
pub async fn restore(url: &str, path: &Path) -> Outcome {
    let file = File::open(path).map_err(|error| format!("cannot open {}: {error}", path.display()))?;
    let mut restore = Command::new("pg_restore");
    restore.args(["--single-transaction", "--no-owner", "--no-privileges", "--dbname", url]).stdin(file);
    run(&mut restore).await.map_err(|error| format!("{error}. Nothing was restored. The database must be empty").into())
}

async fn run(command: &mut Command) -> Outcome {
    let program = command.as_std().get_program().display().to_string();
    match command.status().await {
        Ok(status) if status.success() => Ok(()),
        Ok(_) => Err(format!("{program} failed").into()),
        Err(error) => Err(format!("cannot run {program}, which comes with Postgres's client tools: {error}").into()),
    }
}
