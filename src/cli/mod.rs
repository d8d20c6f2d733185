//! The command line.

mod admin;
mod backup;
mod check;
mod config;
mod database;
mod serve;

use std::io::IsTerminal;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use tracing_subscriber::EnvFilter;

use self::config::{Config, LogFormat};
use self::serve::Role;

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

#[derive(Parser)]
#[command(name = "billhook", version, about)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    config: Config,
}

#[derive(Subcommand)]
enum Command {
    /// Migrate the database, then run the API and the workers (the default)
    Serve,
    /// Migrate the database, then run the workers only
    Worker,
    /// Manage organizations
    #[command(subcommand)]
    Org(admin::OrgCommand),
    /// Manage API keys
    #[command(subcommand)]
    Key(admin::KeyCommand),
    /// Audit the stored data of all organizations, and exit with 1 if it breaks a rule
    Check,
    /// Write a backup of the database to a new file. The server can go on running
    Backup { file: PathBuf },
    /// Restore a backup into an empty database or a new data directory
    Restore { file: PathBuf },
    /// Exit with 0 if the server on the listen address is ready
    Health,
    /// Print the OpenAPI description
    Openapi,
}

/// Unoptimized builds of the billing run's nested futures need more than the default stack.
const THREAD_STACK_BYTES: usize = 16 << 20;

pub fn main() -> ExitCode {
    let Cli { command, config } = Cli::parse();
    start_logging(&config);
    let runtime =
        tokio::runtime::Builder::new_multi_thread().enable_all().thread_stack_size(THREAD_STACK_BYTES).build();
    let outcome = runtime
        .map_err(Into::into)
        .and_then(|runtime| runtime.block_on(run(command.unwrap_or(Command::Serve), config)));
    outcome.map_or_else(
        |error| {
            eprintln!("billhook: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

async fn run(command: Command, config: Config) -> Outcome {
    match command {
        Command::Serve if config.no_workers => serve::run(config, Role::Api).await,
        Command::Serve => serve::run(config, Role::Both).await,
        Command::Worker => serve::run(config, Role::Worker).await,
        Command::Org(command) => database::with_app(&config, async |app| admin::org(app, command).await).await,
        Command::Key(command) => database::with_app(&config, async |app| admin::key(app, command).await).await,
        Command::Check => database::with_app(&config, check::run).await,
        Command::Backup { file } => database::with_url(&config, async |url| backup::write(url, &file).await).await,
        Command::Restore { file } => database::with_url(&config, async |url| backup::restore(url, &file).await).await,
        Command::Health => serve::check_health(&config).await,
        Command::Openapi => {
            println!("{:#}", crate::api::openapi());
            Ok(())
        }
    }
}

fn start_logging(config: &Config) {
    let is_terminal = std::io::stderr().is_terminal();
    let logs = tracing_subscriber::fmt().with_env_filter(EnvFilter::new(&config.log)).with_writer(std::io::stderr);
    match config.log_format.unwrap_or(if is_terminal { LogFormat::Text } else { LogFormat::Json }) {
        LogFormat::Text => logs.with_ansi(is_terminal).with_target(false).init(),
        LogFormat::Json => logs.json().flatten_event(true).with_span_list(false).init(),
    }
}
