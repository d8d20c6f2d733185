mod delivery;
mod endpoints;
mod payloads;
mod signatures;

const NOW: &str = "2025-01-15T10:00:00Z";
