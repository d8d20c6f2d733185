-- A plan is one row with its charges inside: it is read, copied for an override, and changed as a whole.
-- It has no foreign key to `tenants`, whose one row every override would lock.

CREATE TABLE plans (
    organization_id            uuid NOT NULL,
    id                         uuid NOT NULL,
    -- Set on a subscription's private copy.
    parent_id                  uuid,
    code                       text NOT NULL,
    name                       text NOT NULL,
    invoice_display_name       text,
    description                text,
    interval                   text NOT NULL,
    amount_cents               bigint NOT NULL CHECK (amount_cents >= 0),
    amount_currency            text NOT NULL,
    trial_period               numeric CHECK (trial_period >= 0),
    pay_in_advance             boolean NOT NULL,
    bill_charges_monthly       boolean,
    bill_fixed_charges_monthly boolean,
    charges                    json NOT NULL,
    fixed_charges              json NOT NULL,
    minimum_commitment         json,
    usage_thresholds           json NOT NULL,
    entitlements               json NOT NULL,
    tax_ids                    uuid[] NOT NULL,
    metadata                   json,
    pending_deletion           boolean NOT NULL,
    created_at                 timestamptz NOT NULL,
    deleted_at                 timestamptz,
    PRIMARY KEY (organization_id, id),
    FOREIGN KEY (organization_id, parent_id) REFERENCES plans
);
CREATE UNIQUE INDEX plans_code ON plans (organization_id, code) WHERE parent_id IS NULL AND deleted_at IS NULL;
CREATE INDEX plans_listed ON plans (organization_id, created_at, id) WHERE parent_id IS NULL AND deleted_at IS NULL;
CREATE INDEX plans_children ON plans (organization_id, parent_id, id) WHERE parent_id IS NOT NULL;

-- Edits that are on their way to a plan's children. They are worked off in order, since each builds on the last.
CREATE TABLE plan_cascades (
    organization_id uuid NOT NULL,
    id              uuid NOT NULL,
    plan_id         uuid NOT NULL,
    revision        json NOT NULL,
    done_through    uuid NOT NULL,
    last_child_id   uuid NOT NULL,
    PRIMARY KEY (organization_id, id),
    FOREIGN KEY (organization_id, plan_id) REFERENCES plans
);
