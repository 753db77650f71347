FROM node:24-slim AS build
WORKDIR /source
COPY . .
RUN npm ci && npm pack --pack-destination /tmp

FROM node:24-slim
RUN --mount=from=build,source=/tmp,target=/package \
  npm install --global /package/glyphsync-*.tgz && npm cache clean --force && install -d -o node -g node /home/node/data
USER node
# The default data folder is ./data, so that a database address can take its place.
WORKDIR /home/node
VOLUME /home/node/data
ENV GLYPHSYNC_HOST=0.0.0.0
EXPOSE 1234
HEALTHCHECK --interval=10s --start-period=20s CMD ["node", "-e", \
  "fetch(`http://127.0.0.1:${process.env.GLYPHSYNC_PORT || 1234}/healthz`).then(({ ok }) => process.exit(ok ? 0 : 1))"]
ENTRYPOINT ["glyphsync"]
CMD ["serve"]
