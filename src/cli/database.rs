//! Finds or starts the database for a command.

use super::Outcome;
use super::config::{Config, filled};
use crate::postgres::{Durability, PrivatePostgres};
use crate::service::{App, Settings};
use crate::store::Db;
use crate::vault;

/// Runs a command that may share the private Postgres with a running server.
pub async fn with_app(config: &Config, command: impl AsyncFnOnce(&App) -> Outcome) -> Outcome {
    let url = match filled(&config.database_url) {
        Some(url) => Some(url),
        None => PrivatePostgres::running_url(&config.data_dir()?).await,
    };
    run_on(url, config, command).await
}

/// Runs a server, which must be the only one on its data directory.
pub async fn with_own_app(config: &Config, command: impl AsyncFnOnce(&App) -> Outcome) -> Outcome {
    run_on(filled(&config.database_url), config, command).await
}

async fn run_on(url: Option<String>, config: &Config, command: impl AsyncFnOnce(&App) -> Outcome) -> Outcome {
    let (url, private) = match url {
        Some(url) => (url, None),
        None => {
            let postgres = PrivatePostgres::start(&config.data_dir()?, Durability::Durable).await?;
            (postgres.url(), Some(postgres))
        }
    };
    let settings = config.settings();
    let db = Db::open(&url, config.database_connections, settings.limits.database_timeouts(), &settings.public_url)
        .await
        .map_err(|error| format!("cannot open the database: {error}"))?;
    let app = App::new(db, Settings { encryption_key: encryption_key(config)?, ..settings });
    let outcome = command(&app).await;
    app.db.close().await;
    if let Some(postgres) = private {
        postgres.stop().await?;
    }
    outcome
}

/// Beside someone else's Postgres there may be replicas, which would each make a different key.
fn encryption_key(config: &Config) -> Outcome<Option<String>> {
    match (filled(&config.settings.encryption_key), filled(&config.database_url)) {
        (None, None) => {
            let key = vault::key_in(&config.data_dir()?);
            Ok(Some(key.map_err(|error| format!("cannot keep an encryption key in the data directory: {error}"))?))
        }
        (key, _) => Ok(key),
    }
}
