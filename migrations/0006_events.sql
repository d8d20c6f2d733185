-- Events have two indexes and no foreign key, since each of those is paid for with every insert.
CREATE TABLE events (
    organization_id            uuid NOT NULL,
    id                         uuid NOT NULL,
    -- Writers lock the external subscription id before they draw this number, so within one subscription it is the
    -- order of commits: whoever sees an event also sees all with lower numbers. The sequence must not be cached.
    arrival                    bigint GENERATED ALWAYS AS IDENTITY (CACHE 1),
    occurred_at                timestamptz NOT NULL,
    created_at                 timestamptz NOT NULL,
    -- The UTC month of occurred_at, as year * 12 + month - 1.
    month                      integer NOT NULL,
    -- Something was wrong with it when it came, so the hourly report takes a look.
    is_suspect                 boolean NOT NULL,
    -- Its metric was deleted.
    is_hidden                  boolean NOT NULL DEFAULT false,
    external_subscription_id   text COLLATE "C",
    code                       text COLLATE "C" NOT NULL,
    transaction_id             text COLLATE "C" NOT NULL,
    properties                 json NOT NULL,
    precise_total_amount_cents numeric,
    withdrawn_at               timestamptz
);
CREATE UNIQUE INDEX events_transaction ON events (transaction_id, organization_id, external_subscription_id);
-- Finds both a period's events and those that came after a checkpoint.
CREATE INDEX events_stream ON events (organization_id, external_subscription_id, code, month, arrival);
CREATE INDEX events_suspect ON events (organization_id, created_at) WHERE is_suspect;

-- The fold of one charge's events in one period, up to an arrival. Derived: it is safe to empty
-- this table and usage_values together at any time.
CREATE TABLE usage_checkpoints (
    organization_id          uuid NOT NULL,
    external_subscription_id text COLLATE "C" NOT NULL,
    -- A digest of everything that decides how the events are folded.
    fingerprint              uuid NOT NULL,
    -- New whenever the fold starts afresh.
    id                       uuid NOT NULL,
    charge_id                uuid NOT NULL,
    code                     text NOT NULL,
    window_to                timestamptz NOT NULL,
    through                  bigint NOT NULL,
    tally                    json NOT NULL,
    PRIMARY KEY (organization_id, external_subscription_id, fingerprint)
);

-- The distinct values of a checkpoint's unique count.
CREATE TABLE usage_values (
    organization_id uuid NOT NULL,
    checkpoint_id   uuid NOT NULL,
    key             uuid NOT NULL,
    presence        json NOT NULL,
    PRIMARY KEY (checkpoint_id, key, organization_id)
);

-- Which events each finalized invoice had before it, charge by charge.
CREATE TABLE invoiced_usage (
    organization_id          uuid NOT NULL,
    external_subscription_id text COLLATE "C" NOT NULL,
    id                       uuid NOT NULL,
    charges                  json NOT NULL,
    PRIMARY KEY (organization_id, external_subscription_id, id)
);

-- The events that pay-in-advance charges bill one by one.
CREATE TABLE advance_events (
    organization_id          uuid NOT NULL,
    external_subscription_id text COLLATE "C" NOT NULL,
    arrival                  bigint NOT NULL,
    transaction_id           text COLLATE "C" NOT NULL,
    -- Null while the event waits for its turn.
    has_fee                  boolean,
    PRIMARY KEY (organization_id, external_subscription_id, arrival)
);
CREATE INDEX advance_events_waiting ON advance_events (organization_id, external_subscription_id, arrival)
    WHERE has_fee IS NULL;

-- The high-water mark of each cell of a pay-in-advance charge.
CREATE TABLE advance_marks (
    organization_id  uuid NOT NULL,
    subscription_id  uuid NOT NULL,
    period_first_day date NOT NULL,
    key              uuid NOT NULL,
    cell             json NOT NULL,
    PRIMARY KEY (organization_id, subscription_id, period_first_day, key),
    FOREIGN KEY (organization_id, subscription_id) REFERENCES subscriptions
);
