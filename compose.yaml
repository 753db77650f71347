# Three nodes behind a load balancer on http://localhost:1234. See docs/cluster.md.
name: glyphsync

services:
  node:
    build: .
    init: true
    restart: unless-stopped
    deploy:
      replicas: 3
    environment:
      GLYPHSYNC_SECRET: ${GLYPHSYNC_SECRET:?Set it to the secret that signs tokens}
      GLYPHSYNC_DATABASE: postgres://glyphsync@postgres/glyphsync
      PGPASSWORD: ${POSTGRES_PASSWORD:?Set it to a password for the database}
      GLYPHSYNC_REDIS: redis://redis
    depends_on:
      postgres: { condition: service_healthy }
      redis: { condition: service_healthy }

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: glyphsync
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it to a password for the database}
    volumes:
      - documents:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, glyphsync]
      interval: 2s
      retries: 30

  # It only carries news, so it keeps nothing.
  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --save, '']
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 2s
      retries: 30

  balancer:
    image: haproxy:3.0
    restart: unless-stopped
    ports:
      - 127.0.0.1:1234:1234
    configs:
      - source: balancer
        target: /usr/local/etc/haproxy/haproxy.cfg
    depends_on: [node]

configs:
  balancer:
    content: |
      resolvers docker
        parse-resolv-conf
      listen glyphsync
        bind :1234
        mode http
        balance leastconn
        timeout connect 5s
        # A conversion may run for two minutes.
        timeout client 180s
        timeout server 180s
        option httpchk GET /healthz
        server-template node 10 node:1234 check resolvers docker init-addr none

volumes:
  documents:
