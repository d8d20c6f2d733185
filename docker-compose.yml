# Billhook and its Postgres. Make the two secrets once, then start:
#
#   printf 'POSTGRES_PASSWORD=%s\nBILLHOOK_ADMIN_KEY=%s\n' "$(openssl rand -hex 24)" "$(openssl rand -hex 24)" > .env
#   docker compose up --build
#
# The password becomes part of a URL, so keep it to letters and digits.
services:
  billhook:
    build: .
    restart: unless-stopped
    depends_on:
      postgres:
        condition: service_healthy
    environment:
      DATABASE_URL: "postgres://billhook:${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}@postgres/billhook"
      BILLHOOK_ADMIN_KEY: "${BILLHOOK_ADMIN_KEY:?set BILLHOOK_ADMIN_KEY in .env}"
      # Needed to connect Stripe.
      BILLHOOK_ENCRYPTION_KEY: "${BILLHOOK_ENCRYPTION_KEY:-}"
      BILLHOOK_PUBLIC_URL: "${BILLHOOK_PUBLIC_URL:-}"
    ports:
      # Billhook speaks plain HTTP: put a TLS proxy in front before opening it to other machines.
      - "127.0.0.1:3000:3000"
    stop_grace_period: 1m

  postgres:
    image: postgres:17
    restart: unless-stopped
    command: postgres -c shared_buffers=256MB -c max_wal_size=4GB -c jit=off
    shm_size: 256mb
    environment:
      POSTGRES_USER: billhook
      POSTGRES_DB: billhook
      POSTGRES_PASSWORD: "${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}"
      POSTGRES_INITDB_ARGS: --encoding=UTF8 --locale=C --data-checksums
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, because the image's first-run set-up briefly answers on the Unix socket.
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--username=billhook"]
      interval: 2s
      retries: 30
    stop_grace_period: 1m

volumes:
  postgres:
