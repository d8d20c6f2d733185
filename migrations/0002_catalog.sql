-- The catalog: a tenant's small reference data, which is loaded and cached as a whole.

CREATE TABLE organizations (
    organization_id uuid PRIMARY KEY REFERENCES tenants,
    id              uuid NOT NULL CHECK (id = organization_id),
    name            text NOT NULL,
    slug            text UNIQUE,
    issuer          jsonb NOT NULL,
    created_at      timestamptz NOT NULL
);

CREATE TABLE billing_entities (
    organization_id    uuid NOT NULL REFERENCES tenants,
    id                 uuid NOT NULL,
    code               text NOT NULL,
    name               text NOT NULL,
    issuer             jsonb NOT NULL,
    phone              text,
    issuing_anchor     text NOT NULL,
    issuing_adjustment text NOT NULL,
    einvoicing         boolean NOT NULL,
    eu_tax_management  boolean NOT NULL,
    has_logo           boolean NOT NULL,
    tax_ids            uuid[] NOT NULL,
    custom_section_ids uuid[] NOT NULL,
    created_at         timestamptz NOT NULL,
    updated_at         timestamptz NOT NULL,
    PRIMARY KEY (organization_id, id),
    UNIQUE (organization_id, code)
);

-- Kept out of the cached catalog. The id is that of the billing entity.
CREATE TABLE logos (
    organization_id uuid NOT NULL,
    id              uuid NOT NULL,
    data_uri        text NOT NULL,
    PRIMARY KEY (organization_id, id),
    FOREIGN KEY (organization_id, id) REFERENCES billing_entities
);

CREATE TABLE taxes (
    organization_id         uuid NOT NULL REFERENCES tenants,
    id                      uuid NOT NULL,
    code                    text NOT NULL,
    name                    text NOT NULL,
    description             text,
    rate                    numeric NOT NULL CHECK (rate >= 0),
    applied_to_organization boolean NOT NULL,
    created_at              timestamptz NOT NULL,
    deleted_at              timestamptz,
    PRIMARY KEY (organization_id, id),
    -- A deleted tax keeps its code.
    UNIQUE (organization_id, code)
);

CREATE TABLE metrics (
    organization_id    uuid NOT NULL REFERENCES tenants,
    id                 uuid NOT NULL,
    code               text NOT NULL,
    name               text NOT NULL,
    description        text,
    aggregation        text NOT NULL,
    field_name         text,
    recurring          boolean NOT NULL,
    expression         text,
    weighted_interval  text,
    rounding_function  text,
    rounding_precision integer,
    filters            jsonb NOT NULL,
    created_at         timestamptz NOT NULL,
    deleted_at         timestamptz,
    PRIMARY KEY (organization_id, id)
);
CREATE UNIQUE INDEX metrics_code ON metrics (organization_id, code) WHERE deleted_at IS NULL;

CREATE TABLE add_ons (
    organization_id      uuid NOT NULL REFERENCES tenants,
    id                   uuid NOT NULL,
    code                 text NOT NULL,
    name                 text NOT NULL,
    invoice_display_name text,
    description          text,
    amount_cents         bigint NOT NULL CHECK (amount_cents > 0),
    amount_currency      text NOT NULL,
    tax_ids              uuid[] NOT NULL,
    created_at           timestamptz NOT NULL,
    deleted_at           timestamptz,
    PRIMARY KEY (organization_id, id)
);
CREATE UNIQUE INDEX add_ons_code ON add_ons (organization_id, code) WHERE deleted_at IS NULL;

CREATE TABLE features (
    organization_id uuid NOT NULL REFERENCES tenants,
    id              uuid NOT NULL,
    code            text NOT NULL,
    name            text,
    description     text,
    privileges      jsonb NOT NULL,
    created_at      timestamptz NOT NULL,
    deleted_at      timestamptz,
    PRIMARY KEY (organization_id, id)
);
CREATE UNIQUE INDEX features_code ON features (organization_id, code) WHERE deleted_at IS NULL;

CREATE TABLE pricing_units (
    organization_id uuid NOT NULL REFERENCES tenants,
    id              uuid NOT NULL,
    code            text NOT NULL,
    name            text NOT NULL,
    short_name      text NOT NULL,
    description     text,
    created_at      timestamptz NOT NULL,
    deleted_at      timestamptz,
    PRIMARY KEY (organization_id, id)
);
CREATE UNIQUE INDEX pricing_units_code ON pricing_units (organization_id, code) WHERE deleted_at IS NULL;

CREATE TABLE custom_sections (
    organization_id uuid NOT NULL REFERENCES tenants,
    id              uuid NOT NULL,
    code            text NOT NULL,
    name            text NOT NULL,
    description     text,
    display_name    text,
    details         text,
    created_at      timestamptz NOT NULL,
    deleted_at      timestamptz,
    PRIMARY KEY (organization_id, id)
);
CREATE UNIQUE INDEX custom_sections_code ON custom_sections (organization_id, code) WHERE deleted_at IS NULL;
