# Two replicas on PostgreSQL, behind nginx. It needs the files `keys` and `.env`: see docs/deployment.md.
x-replica: &replica
  build: {context: .., dockerfile: docker/Dockerfile}
  environment:
    SAWPLAN_API_KEYS: /run/secrets/keys
    SAWPLAN_DATABASE: postgres://sawplan@database/sawplan
    PGPASSWORD: ${DATABASE_PASSWORD:?put it in .env}
  secrets: [keys]
  depends_on:
    database: {condition: service_healthy}
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped

services:
  replica-1: *replica
  replica-2: *replica

  database:
    image: postgres:15
    environment:
      POSTGRES_USER: sawplan
      POSTGRES_PASSWORD: ${DATABASE_PASSWORD:?put it in .env}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      # Over TCP, since the server that sets up a new database answers on its socket too.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, sawplan]
      interval: 5s
      retries: 12
    restart: unless-stopped

  nginx:
    image: nginx:1.28
    ports: ["8080:8080"]
    volumes: ["./nginx.conf:/etc/nginx/conf.d/default.conf:ro"]
    depends_on:
      replica-1: {condition: service_healthy}
      replica-2: {condition: service_healthy}
    restart: unless-stopped

secrets:
  keys: {file: ./keys}

volumes:
  database: {}
