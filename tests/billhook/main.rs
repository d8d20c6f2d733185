//! Black-box tests: the real binary, real HTTP and real Postgres.

mod admin;
mod conventions;
mod layers;
mod openapi;
mod support;
mod taxes;
