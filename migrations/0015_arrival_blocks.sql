-- A statement draws one number and counts its events up from there, so the stride is above the most that it can hold.
ALTER TABLE events ALTER arrival SET INCREMENT BY 16384;
