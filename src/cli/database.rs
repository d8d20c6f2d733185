//! Finds or starts the database for a command.

use super::Outcome;
use super::config::{Config, filled};
use crate::postgres::{Durability, PrivatePostgres};
use crate::service::{App, Settings};
use crate::store::Db;
use crate::vault;

/// Runs a command on the database as it is. It may share the private Postgres with a running server.
pub async fn with_url(config: &Config, command: impl AsyncFnOnce(&str) -> Outcome) -> Outcome {
    let url = match filled(&config.database_url) {
        Some(url) => Some(url),
        None => PrivatePostgres::running_url(&config.data_dir()?).await,
    };
    on_url_or_private(url, config, command).await
}

/// As [`with_url`], after migrating the database.
pub async fn with_app(config: &Config, command: impl AsyncFnOnce(&App) -> Outcome) -> Outcome {
    with_url(config, async |url| on_app(url, config, command).await).await
}

/// Runs a server, which must be the only one on its data directory.
pub async fn with_own_app(config: &Config, command: impl AsyncFnOnce(&App) -> Outcome) -> Outcome {
    on_url_or_private(filled(&config.database_url), config, async |url| on_app(url, config, command).await).await
}

async fn on_url_or_private(
    url: Option<String>,
    config: &Config,
    command: impl AsyncFnOnce(&str) -> Outcome,
) -> Outcome {
    if let Some(url) = url {
        return command(&url).await;
    }
    let postgres = PrivatePostgres::start(&config.data_dir()?, Durability::Durable).await?;
    let outcome = command(&postgres.url()).await;
    postgres.stop().await?;
    outcome
}

async fn on_app(url: &str, config: &Config, command: impl AsyncFnOnce(&App) -> Outcome) -> Outcome {
    let settings = config.settings();
    let db = Db::open(url, config.database_connections, settings.limits.of_store(), &settings.public_url)
        .await
        .map_err(|error| format!("cannot open the database: {error}"))?;
    let app = App::new(db, Settings { encryption_key: encryption_key(config)?, ..settings });
    let outcome = command(&app).await;
    app.db.close().await;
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
