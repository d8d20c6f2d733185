//! Runs the API and the workers until a signal asks them to stop.

use std::time::Duration;

use tokio::net::TcpListener;
use tokio::signal::unix::{SignalKind, signal};
use tokio_util::sync::CancellationToken;
use tokio_util::task::TaskTracker;

use super::config::{Config, filled, local_url};
use super::{Outcome, database};
use crate::service::{App, tenants};
use crate::{api, worker};

/// How long requests and jobs in progress get to finish. What is cut off after that is rolled back.
const DRAIN_TIME: Duration = Duration::from_secs(20);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Api,
    Worker,
    Both,
}

pub async fn run(mut config: Config, role: Role) -> Outcome {
    let stop = stop_on_signal()?;
    if role == Role::Worker {
        return database::with_app(&config, async |app| run_until(stop, app, None, true).await).await;
    }
    // Bound first: a port in use must not cost the one chance to see the first key.
    let listener = TcpListener::bind(&config.listen)
        .await
        .map_err(|error| format!("cannot listen on {}: {error}", config.listen))?;
    config.listen = listener.local_addr()?.to_string();
    database::with_own_app(&config, async |app| {
        welcome(app, &config).await?;
        run_until(stop, app, Some(listener), role == Role::Both).await
    })
    .await
}

async fn run_until(stop: CancellationToken, app: &App, listener: Option<TcpListener>, works: bool) -> Outcome {
    let tasks = TaskTracker::new();
    if let Some(listener) = listener {
        let server = api::serve(listener, app.clone(), stop.clone());
        let drained = CancellationToken::new();
        tasks.spawn(worker::write_api_log(app.clone(), drained.clone()));
        tasks.spawn(async move {
            let _when_drained = drained.drop_guard();
            server.await
        });
    }
    if works {
        tasks.spawn(worker::run(app.clone(), stop.clone()));
    }
    tasks.close();
    stop.cancelled().await;
    tracing::info!("stopping");
    tokio::time::timeout(DRAIN_TIME, tasks.wait()).await.map_err(|_| "gave up waiting for work in progress".into())
}

fn stop_on_signal() -> Outcome<CancellationToken> {
    let (mut interrupt, mut terminate) = (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
    let stop = CancellationToken::new();
    let trigger = stop.clone();
    tokio::spawn(async move {
        tokio::select! { _ = interrupt.recv() => {}, _ = terminate.recv() => {} }
        trigger.cancel();
    });
    Ok(stop)
}

/// Creates the first organization on an empty database. Its key goes to standard output, never to the log.
async fn welcome(app: &App, config: &Config) -> Outcome {
    let name = filled(&config.org_name).unwrap_or_else(|| "My company".to_owned());
    let (preset_key, url) = (filled(&config.org_api_key), local_url(&config.listen));
    if let Some(issued) = tenants::create_first(app, name.clone(), preset_key.clone()).await? {
        println!("Created the organization {name:?}.");
        let key = if preset_key.is_some() { "$LAGO_ORG_API_KEY" } else { &issued.secret };
        println!("Its API key, shown only this once: {key}\n");
        println!("  curl -H \"Authorization: Bearer {key}\" {url}/api/v1/organizations\n");
    }
    println!("Billhook is listening on {url}");
    Ok(())
}

pub async fn check_health(config: &Config) -> Outcome {
    let client = reqwest::Client::builder().no_proxy().timeout(Duration::from_secs(5)).build()?;
    client.get(format!("{}/ready", local_url(&config.listen))).send().await?.error_for_status()?;
    Ok(())
}
