# One server with its own store. It needs the file `keys` beside this one: see docs/deployment.md.
services:
  sawplan:
    build: {context: .., dockerfile: docker/Dockerfile}
    image: sawplan
    environment:
      SAWPLAN_API_KEYS: /run/secrets/keys
    secrets: [keys]
    ports: ["8080:8080"]
    volumes: ["data:/data"]
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    restart: unless-stopped

secrets:
  keys: {file: ./keys}

volumes:
  data: {}
