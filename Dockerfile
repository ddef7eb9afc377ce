FROM node:22-bookworm-slim AS build
WORKDIR /source
COPY . .
RUN npm ci && npm prune --omit=dev --ignore-scripts

FROM node:22-bookworm-slim
WORKDIR /opt/nano-share
COPY --from=build /source/node_modules node_modules
COPY --from=build /source/dist dist
COPY --from=build /source/scripts/nano-share.js scripts/
COPY --from=build /source/package.json /source/LICENSE /source/NOTICES.md ./
RUN ln -s /opt/nano-share/scripts/nano-share.js /usr/local/bin/nano-share && install -d -o node -g node /data

USER node
ENV NANO_HOME=/data NANO_RELAY_HOST=0.0.0.0
VOLUME /data
EXPOSE 8420
HEALTHCHECK CMD ["node", "-e", "fetch('http://127.0.0.1:8420/health').then((answer) => process.exit(answer.ok ? 0 : 1))"]
CMD ["nano-share", "relay", "run"]
