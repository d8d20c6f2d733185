//! Measures the release binary on loopback, beside Postgres doing bare inserts in the same run.
//!
//! `cargo bench` runs every workload but `growth`; `cargo bench -- events usage` runs those named.

mod growth;
mod http;
mod rig;
mod tenant;
mod workloads;

use rig::Rig;

type Workload = fn(&Rig) -> String;

const WORKLOADS: [(&str, Workload); 7] = [
    ("subscriptions", workloads::subscriptions),
    ("plans", workloads::plans),
    ("events", workloads::events),
    ("batches", workloads::batches),
    ("usage", workloads::usage),
    ("invoices", workloads::invoices),
    ("growth", growth::run),
];

fn main() {
    let named: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let known = WORKLOADS.map(|(name, _)| name);
    assert!(named.iter().all(|name| known.contains(&name.as_str())), "the workloads are {known:?}");
    let is_wanted =
        |name: &str| if named.is_empty() { name != "growth" } else { named.iter().any(|wanted| wanted == name) };

    let rig = Rig::start();
    // The routes are built after the server says that it listens.
    std::thread::sleep(std::time::Duration::from_secs(3));
    let idle = rig.memory_mb("VmRSS");
    for (name, workload) in WORKLOADS.into_iter().filter(|(name, _)| is_wanted(name)) {
        progress(name);
        println!("{name:14}{}", workload(&rig));
    }
    println!("{:14}{idle} MB idle, {} MB at most", "memory", rig.memory_mb("VmHWM"));
}

fn progress(step: &str) {
    eprintln!("  ... {step}");
}
