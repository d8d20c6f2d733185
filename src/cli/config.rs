//! Configuration. Each variable is also a flag.

use std::path::PathBuf;

use clap::builder::BoolishValueParser;
use clap::{Args, ValueEnum};

use super::Outcome;
use crate::service::Settings;

#[derive(Args)]
pub struct Config {
    /// The Postgres to use, 15 or later. Unset: a private one under the data directory
    #[arg(long, env = "DATABASE_URL", hide_env_values = true, global = true, value_name = "URL")]
    pub database_url: Option<String>,

    /// The most connections that this process opens to Postgres
    #[arg(long, env = "BILLHOOK_DATABASE_CONNECTIONS", global = true, value_name = "COUNT", default_value_t = 16,
          value_parser = clap::value_parser!(u32).range(8..))]
    pub database_connections: u32,

    /// Where the private Postgres keeps its data [default: the platform's per-user data directory]
    #[arg(long, env = "BILLHOOK_DATA_DIR", global = true, value_name = "DIR")]
    pub data_dir: Option<PathBuf>,

    /// The address to listen on
    #[arg(long, env = "BILLHOOK_LISTEN", global = true, value_name = "HOST:PORT", default_value = "127.0.0.1:3000")]
    pub listen: String,

    /// Serve the API only, and leave background work to `billhook worker`
    #[arg(long, env = "BILLHOOK_NO_WORKERS", global = true, value_parser = BoolishValueParser::new())]
    pub no_workers: bool,

    /// The name of the organization that is created on an empty database
    #[arg(long, env = "LAGO_ORG_NAME", global = true, value_name = "NAME")]
    pub org_name: Option<String>,

    /// The API key of that organization [default: a random one, printed once]
    #[arg(long, env = "LAGO_ORG_API_KEY", hide_env_values = true, global = true, value_name = "KEY")]
    pub org_api_key: Option<String>,

    /// What to log: a level, or a `tracing` filter
    #[arg(long, env = "BILLHOOK_LOG", global = true, value_name = "FILTER", default_value = "info,sqlx=warn")]
    pub log: String,

    /// [default: text on a terminal, else json]
    #[arg(long, env = "BILLHOOK_LOG_FORMAT", global = true, value_name = "FORMAT")]
    pub log_format: Option<LogFormat>,

    #[command(flatten)]
    pub settings: Settings,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum LogFormat {
    Text,
    Json,
}

impl Config {
    /// The settings, with a public URL that is filled and has no final slash.
    pub fn settings(&self) -> Settings {
        let public_url = match self.settings.public_url.trim().trim_end_matches('/') {
            "" => local_url(&self.listen),
            url => url.to_owned(),
        };
        Settings { public_url, ..self.settings.clone() }
    }

    pub fn data_dir(&self) -> Outcome<PathBuf> {
        let default = || directories::BaseDirs::new().map(|dirs| dirs.data_dir().join("billhook"));
        self.data_dir
            .clone()
            .or_else(default)
            .ok_or_else(|| "no home directory: set BILLHOOK_DATA_DIR or DATABASE_URL".into())
    }
}

/// The URL under which this machine reaches a listen address.
pub fn local_url(listen: &str) -> String {
    let listen = listen.strip_prefix("0.0.0.0").map_or(listen.to_owned(), |port| format!("127.0.0.1{port}"));
    format!("http://{}", listen.replace("[::]", "[::1]"))
}

/// A variable that is set to nothing, as Compose files do, counts as unset.
pub fn filled(value: &Option<String>) -> Option<String> {
    value.clone().filter(|value| !value.trim().is_empty())
}
