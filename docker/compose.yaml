# docker compose -f docker/compose.yaml run --rm saddle token add NAME --admin
# docker compose -f docker/compose.yaml up -d
name: saddle

services:
  saddle:
    build:
      context: ..
      dockerfile: docker/Dockerfile
    image: saddle
    # Only this machine, where the TLS proxy runs, can connect.
    ports:
      - "127.0.0.1:8080:8080"
    volumes:
      - data:/var/lib/saddle
    restart: unless-stopped
    read_only: true
    cap_drop:
      - ALL
    security_opt:
      - no-new-privileges:true

volumes:
  data:
