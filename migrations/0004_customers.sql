CREATE TABLE customers (
    organization_id              uuid NOT NULL,
    id                           uuid NOT NULL,
    billing_entity_id            uuid NOT NULL,
    external_id                  text NOT NULL,
    sequential_id                bigint NOT NULL,
    slug                         text NOT NULL,
    account_type                 text NOT NULL,
    customer_type                text,
    name                         text,
    firstname                    text,
    lastname                     text,
    legal_name                   text,
    legal_number                 text,
    tax_identification_number    text,
    email                        text,
    phone                        text,
    url                          text,
    logo_url                     text,
    external_salesforce_id       text,
    address                      jsonb NOT NULL,
    shipping_address             jsonb NOT NULL,
    currency                     text,
    timezone                     text,
    document_locale              text,
    net_payment_term             integer,
    invoice_grace_period         integer,
    issuing_anchor               text,
    issuing_adjustment           text,
    finalize_zero_amount_invoice text NOT NULL,
    tax_ids                      uuid[] NOT NULL,
    custom_sections              jsonb NOT NULL,
    metadata                     jsonb NOT NULL,
    provider                     jsonb,
    created_at                   timestamptz NOT NULL,
    updated_at                   timestamptz NOT NULL,
    deleted_at                   timestamptz,
    -- No later than the instant at which something of this customer's next needs attention, on the tenant's clock.
    due_at                       timestamptz,
    failures                     integer NOT NULL DEFAULT 0,
    -- On the real clock.
    retry_at                     timestamptz,
    PRIMARY KEY (organization_id, id),
    UNIQUE (organization_id, sequential_id),
    FOREIGN KEY (organization_id, billing_entity_id) REFERENCES billing_entities
);
CREATE UNIQUE INDEX customers_external_id ON customers (organization_id, external_id) WHERE deleted_at IS NULL;
CREATE INDEX customers_newest ON customers (organization_id, created_at, id) WHERE deleted_at IS NULL;
CREATE INDEX customers_due ON customers (organization_id, due_at, id) WHERE due_at IS NOT NULL;

-- Claims the lowest number above the tenant's last that no open transaction has claimed. Unlike a counter's row,
-- that makes nobody wait for a commit. A number is skipped only if its transaction fails while a later one succeeds.
CREATE FUNCTION claim_customer_number(tenant uuid, wanted_id text) RETURNS bigint LANGUAGE plpgsql AS $$
DECLARE
    number bigint;
BEGIN
    -- Of two requests for one external id, the second fails here, before it has a number to waste.
    PERFORM pg_advisory_xact_lock(hashtextextended(wanted_id, uuid_hash(tenant)));
    IF EXISTS (SELECT FROM customers WHERE organization_id = tenant AND external_id = wanted_id AND deleted_at IS NULL) THEN
        RAISE unique_violation;
    END IF;
    number := (SELECT coalesce(max(sequential_id), 0) FROM customers WHERE organization_id = tenant);
    LOOP
        number := number + 1;
        CONTINUE WHEN NOT pg_try_advisory_xact_lock(uuid_hash_extended(tenant, number));
        -- Its last holder may have committed since this function began.
        CONTINUE WHEN EXISTS (SELECT FROM customers WHERE organization_id = tenant AND sequential_id = number);
        RETURN number;
    END LOOP;
END $$;
