FROM rust:1-bookworm AS build
WORKDIR /src
COPY . .
RUN --mount=type=cache,target=/usr/local/cargo/registry \
    --mount=type=cache,target=/src/target \
    cargo build --release --locked && cp target/release/billhook /billhook

# The image has no Postgres: give it a DATABASE_URL, as docker-compose.yml does.
FROM debian:bookworm-slim
RUN apt-get update \
    && apt-get install --yes --no-install-recommends ca-certificates \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --user-group --create-home --shell /usr/sbin/nologin billhook
COPY --from=build /billhook /usr/local/bin/billhook
USER 10001:10001
WORKDIR /home/billhook
ENV BILLHOOK_LISTEN=0.0.0.0:3000
EXPOSE 3000
HEALTHCHECK --interval=10s --timeout=5s --start-period=60s CMD ["billhook", "health"]
ENTRYPOINT ["billhook"]
CMD ["serve"]
