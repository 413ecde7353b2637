# Set the three passwords in .env first; docs/operations.md has the steps.
name: tradehall

x-tradehall: &tradehall
  build: .
  environment:
    TRADEHALL_DATABASE_URL: postgresql://tradehall@postgres/tradehall
    PGPASSWORD: ${TRADEHALL_DB_PASSWORD:?set it in .env}
    TRADEHALL_TEMPORAL_ADDRESS: temporal:7233
    TRADEHALL_PAYLOAD_KEYS: ${TRADEHALL_PAYLOAD_KEYS:-}
    TRADEHALL_WORKER_METRICS_PORT: "9000"
  volumes: [tradehall:/data]
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-probe: &probe
  interval: 5s
  timeout: 5s
  retries: 30

services:
  postgres:
    image: postgres:16.6-bookworm
    restart: unless-stopped
    environment:
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
      TRADEHALL_DB_PASSWORD: ${TRADEHALL_DB_PASSWORD:?set it in .env}
      TEMPORAL_DB_PASSWORD: ${TEMPORAL_DB_PASSWORD:?set it in .env}
    command: [postgres, -c, max_connections=300]
    volumes:
      - postgres:/var/lib/postgresql/data
      - ./deploy/postgres-init.sh:/docker-entrypoint-initdb.d/init.sh:ro
    healthcheck:
      <<: *probe
      # Over TCP, which the server opens only once the script above has run.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, postgres]

  temporal-schema:
    image: temporalio/admin-tools:1.31.0
    entrypoint: [/bin/sh, /deploy/temporal-schema.sh]
    environment:
      SQL_PLUGIN: postgres12
      SQL_HOST: postgres
      SQL_PORT: "5432"
      SQL_USER: temporal
      SQL_PASSWORD: ${TEMPORAL_DB_PASSWORD:?set it in .env}
    volumes: [./deploy:/deploy:ro]
    depends_on:
      postgres: {condition: service_healthy}

  temporal:
    image: temporalio/server:1.31.0
    restart: unless-stopped
    environment:
      DB: postgres12
      DB_PORT: "5432"
      POSTGRES_SEEDS: postgres
      POSTGRES_USER: temporal
      POSTGRES_PWD: ${TEMPORAL_DB_PASSWORD:?set it in .env}
      BIND_ON_IP: 0.0.0.0
      DYNAMIC_CONFIG_FILE_PATH: /deploy/temporal-config.yaml
    volumes: [./deploy:/deploy:ro]
    ports: ["127.0.0.1:7233:7233"]
    healthcheck:
      <<: *probe
      test: [CMD, nc, -z, 127.0.0.1, "7233"]
    depends_on:
      temporal-schema: {condition: service_completed_successfully}

  temporal-namespace:
    image: temporalio/admin-tools:1.31.0
    entrypoint: [/bin/sh, /deploy/temporal-namespace.sh]
    environment:
      TEMPORAL_ADDRESS: temporal:7233
      RETENTION: ${TEMPORAL_RETENTION:-90d}
    volumes: [./deploy:/deploy:ro]
    depends_on:
      temporal: {condition: service_healthy}

  temporal-ui:
    image: temporalio/ui:2.49.1
    restart: unless-stopped
    environment:
      TEMPORAL_ADDRESS: temporal:7233
    ports: ["127.0.0.1:8233:8080"]
    healthcheck:
      <<: *probe
      test: [CMD, nc, -z, 127.0.0.1, "8080"]
    depends_on:
      temporal-namespace: {condition: service_completed_successfully}

  migrate:
    <<: *tradehall
    command: [tradehall, migrate]
    depends_on:
      postgres: {condition: service_healthy}

  worker:
    <<: *tradehall
    restart: unless-stopped
    command: [python, -m, worker]
    healthcheck:
      <<: *probe
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:9000/metrics')"]
    depends_on:
      migrate: {condition: service_completed_successfully}
      temporal-namespace: {condition: service_completed_successfully}

  api:
    <<: *tradehall
    restart: unless-stopped
    command: [tradehall, api]
    ports: ["8000:8000"]
    healthcheck:
      <<: *probe
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/readyz')"]
    depends_on:
      worker: {condition: service_healthy}

volumes:
  postgres:
  tradehall:
