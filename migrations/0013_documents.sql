-- The invoices, credit notes and receipts whose `.generated` event has been sent. The id is the document's.

CREATE TABLE generated_documents (
    organization_id uuid NOT NULL,
    id              uuid NOT NULL,
    PRIMARY KEY (organization_id, id)
);
