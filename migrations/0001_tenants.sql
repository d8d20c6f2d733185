-- Tenants, their keys, and their background work.

CREATE TABLE tenants (
    organization_id uuid PRIMARY KEY,
    -- A sandbox's clock. Null for a tenant on real time.
    test_clock_at   timestamptz,
    -- Changes with every write to a catalog table, so that a cached catalog can be checked.
    catalog_version uuid NOT NULL DEFAULT gen_random_uuid(),
    -- Signs webhooks.
    hmac_key        text NOT NULL DEFAULT gen_random_uuid()
);

CREATE TABLE api_keys (
    organization_id uuid NOT NULL REFERENCES tenants,
    id              uuid NOT NULL,
    name            text,
    digest          text NOT NULL UNIQUE,
    last_characters text NOT NULL,
    created_at      timestamptz NOT NULL,
    revoked_at      timestamptz,
    PRIMARY KEY (organization_id, id)
);

-- No foreign key to `tenants`: every commit of events would lock that one row.
CREATE TABLE jobs (
    organization_id uuid NOT NULL,
    id              uuid NOT NULL,
    job             jsonb NOT NULL,
    -- On the tenant's clock.
    due_at          timestamptz NOT NULL,
    failures        integer NOT NULL DEFAULT 0,
    -- On the real clock.
    retry_at        timestamptz,
    -- Set on the jobs that call a payment provider, which have workers of their own.
    owner_id        uuid GENERATED ALWAYS AS ((job->'call'->>'owner_id')::uuid) STORED,
    PRIMARY KEY (organization_id, id)
);
CREATE INDEX jobs_due ON jobs (organization_id, due_at, id) WHERE owner_id IS NULL;
CREATE INDEX jobs_calls_due ON jobs (organization_id, due_at, id) WHERE owner_id IS NOT NULL;
CREATE INDEX jobs_of_owner ON jobs (organization_id, owner_id) WHERE owner_id IS NOT NULL;

-- The one table without a tenant: signing keys that all processes of an installation share.
CREATE TABLE secrets (
    name  text PRIMARY KEY,
    value bytea NOT NULL
);
