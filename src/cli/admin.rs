//! The admin routes, from a shell.

use clap::{Args, Subcommand};

use super::Outcome;
use crate::domain::Id;
use crate::domain::input::Text;
use crate::service::App;
use crate::service::tenants::{self, TenantInput};
use crate::store;

#[derive(Subcommand)]
pub enum OrgCommand {
    /// Create an organization, and print its id and API key
    Create {
        name: String,
        /// Make a sandbox, whose clock stands still at this ISO 8601 instant
        #[arg(long, value_name = "INSTANT")]
        test_clock_at: Option<String>,
    },
    /// List organizations
    List,
}

#[derive(Subcommand)]
pub enum KeyCommand {
    /// Create an API key, and print it
    Create {
        #[command(flatten)]
        owner: Owner,
        /// A reminder of what the key is for
        #[arg(long)]
        name: Option<String>,
    },
    /// List API keys
    List(Owner),
    /// Revoke an API key
    Revoke {
        #[command(flatten)]
        owner: Owner,
        /// The key's id, as `key list` shows it
        id: Id,
    },
}

#[derive(Args)]
pub struct Owner {
    /// The organization's id. May be left out if there is only one
    #[arg(long, value_name = "ID")]
    org: Option<Id>,
}

impl Owner {
    async fn id(&self, app: &App) -> Outcome<Id> {
        match (self.org, store::tenants::organizations(&app.db).await?.as_slice()) {
            (Some(id), _) => Ok(id),
            (None, [only]) => Ok(only.id),
            (None, _) => Err("name the organization with --org; `billhook org list` shows the ids".into()),
        }
    }
}

pub async fn org(app: &App, command: OrgCommand) -> Outcome {
    match command {
        OrgCommand::Create { name, test_clock_at } => {
            let input = TenantInput {
                name: Text::Present(name),
                test_clock_at: test_clock_at.map_or(Text::Absent, Text::Present),
            };
            let (organization, key) = tenants::create(app, input).await?;
            println!("Organization: {}\nAPI key: {}", organization.id, key.secret);
        }
        OrgCommand::List => {
            for organization in store::tenants::organizations(&app.db).await? {
                println!("{}  {}", organization.id, organization.name.escape_debug());
            }
        }
    }
    Ok(())
}

pub async fn key(app: &App, command: KeyCommand) -> Outcome {
    match command {
        KeyCommand::Create { owner, name } => {
            println!("{}", tenants::create_key(app, owner.id(app).await?, name).await?.secret)
        }
        KeyCommand::List(owner) => {
            for key in tenants::list_keys(app, owner.id(app).await?).await? {
                let (state, name) =
                    (if key.revoked_at.is_some() { "revoked" } else { "active " }, key.name.unwrap_or_default());
                println!("{}  ...{:4}  {state}  {}", key.id, key.last_characters, name.escape_debug());
            }
        }
        KeyCommand::Revoke { owner, id } => {
            println!("Revoked {}", tenants::revoke_key(app, owner.id(app).await?, id).await?.id)
        }
    }
    Ok(())
}
