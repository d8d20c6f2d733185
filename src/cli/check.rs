//! `billhook check`: audits the stored data.

use super::Outcome;
use crate::service::App;
use crate::store::audit::{self, Finding};

pub async fn run(app: &App) -> Outcome {
    let findings = audit::run(&app.db).await?;
    for Finding { rule, breaches, examples } in &findings {
        match breaches {
            0 => println!("ok      {rule}"),
            _ => println!("BROKEN  {rule} ({breaches} found)"),
        }
        for (tenant_id, id) in examples {
            println!("          {id} of organization {tenant_id}");
        }
    }
    match findings.iter().filter(|finding| finding.breaches > 0).count() {
        0 => Ok(()),
        broken => Err(format!("the data breaks {broken} of {} rules", findings.len()).into()),
    }
}
