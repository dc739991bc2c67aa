# From the repository's root: docker build -f infra/Dockerfile -t papersort .

# Not Alpine: rocksdb-native has no build for musl.
ARG BASE=node:24-bookworm-slim

FROM ${BASE} AS build
WORKDIR /src
COPY package.json package-lock.json .npmrc ./
RUN npm ci --ignore-scripts
COPY . .
# The image holds what the npm package holds, with the locked dependencies.
RUN npm pack --silent && tar -xzf papersort-*.tgz
RUN npm prune --omit=dev --ignore-scripts && mv node_modules package/
# RocksDB comes built for a dozen other platforms too.
RUN find package/node_modules/rocksdb-native/prebuilds -mindepth 1 -maxdepth 1 \
      ! -name "linux-$(node -p process.arch)" -exec rm -r {} +

FROM ${BASE}
# RocksDB links to libatomic, which a slim image may lack.
RUN apt-get update \
    && apt-get install -y --no-install-recommends libatomic1 \
    && rm -rf /var/lib/apt/lists/*
COPY --from=build /src/package /opt/papersort
RUN ln -s /opt/papersort/dist/cli/main.js /usr/local/bin/papersort \
    && install -d -o node -g node /var/lib/papersort
# The user `node`, by number so that Kubernetes can tell that it is not root.
USER 1000:1000
# The default state folder, .papersort, lands here. Mount a volume to keep it.
WORKDIR /var/lib/papersort
ENTRYPOINT ["papersort"]
CMD ["--help"]
