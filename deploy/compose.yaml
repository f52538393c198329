# Copy compose.env.example to .env in this folder, and fill it in. See docs/deployment.md.
name: meetpoint

x-meetpoint: &meetpoint
  image: meetpoint
  pull_policy: never
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  env_file: .env
  environment:
    MEETPOINT_URL: ${MEETPOINT_URL:?Set it in .env}
    SECRET_KEY: ${SECRET_KEY:?Set it in .env}
    DATABASE_URL: postgres://meetpoint:${POSTGRES_PASSWORD:?Set it in .env}@postgres/meetpoint
    REDIS_URL: redis://:${REDIS_PASSWORD:?Set it in .env}@redis/0
  volumes:
    - home:/var/lib/meetpoint
    - backups:/var/backups/meetpoint
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-once: &once
  <<: *meetpoint
  restart: "no"
  healthcheck: {disable: true}

x-lasting: &lasting
  <<: *meetpoint
  restart: unless-stopped
  depends_on:
    check: {condition: service_completed_successfully}
    redis: {condition: service_healthy}

services:
  migrate:
    <<: *once
    command: meetpoint migrate
    depends_on:
      postgres: {condition: service_healthy}

  # Docker would restart a refused process for ever. This makes `up` fail instead, with the reasons in its log.
  check:
    <<: *once
    command: meetpoint check --deploy
    depends_on:
      migrate: {condition: service_completed_successfully}

  web:
    <<: *lasting
    command: gunicorn --config /etc/meetpoint/gunicorn.conf.py portal.wsgi
    ports: ["127.0.0.1:8000:8000"]
    stop_grace_period: 70s

  worker:
    <<: *lasting
    command: celery --quiet --app portal worker --concurrency 2
    healthcheck: {disable: true}
    stop_grace_period: 10m

  beat:
    <<: *lasting
    command: celery --quiet --app portal beat
    healthcheck: {disable: true}

  postgres:
    image: postgres:15-bookworm
    restart: unless-stopped
    environment:
      POSTGRES_USER: meetpoint
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it in .env}
    volumes:
      - database:/var/lib/postgresql/data
    shm_size: 256mb
    healthcheck:
      # Over TCP, because the server that sets up a new database listens only on its socket.
      test: pg_isready --host 127.0.0.1 --username meetpoint
      interval: 5s
      retries: 24

  # It saves nothing: the scheduled jobs find again whatever a lost queue held.
  redis:
    image: redis:7-bookworm
    restart: unless-stopped
    command: ["redis-server", "--save", "", "--requirepass", "${REDIS_PASSWORD:?Set it in .env}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?Set it in .env}
    healthcheck:
      test: redis-cli ping | grep -q PONG
      interval: 5s
      retries: 24

volumes:
  home:
  backups:
  database:
