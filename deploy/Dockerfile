# A worker's image. Build it from the top of the checkout:
#   docker build -f deploy/Dockerfile -t gastown-worker .
# It has not been built or run. See docs/workers.md.
FROM maven:3-eclipse-temurin-17 AS build
RUN apt-get update && apt-get install -y --no-install-recommends gcc libc6-dev git
COPY . /source
RUN /source/install.sh --prefix /opt/gastown

FROM node:22-bookworm-slim
RUN apt-get update \
 && apt-get install -y --no-install-recommends openjdk-17-jre-headless git openssh-client ca-certificates tini \
 && rm -rf /var/lib/apt/lists/*
# Add the agents that the town names, and whatever your repositories need to build.
RUN npm install -g @anthropic-ai/claude-code
COPY --from=build /opt/gastown /opt/gastown
ENV PATH=/opt/gastown/bin:$PATH
USER node
WORKDIR /home/node
# Tini reaps what agents leave behind, and passes on the signal that makes a worker push its work and leave.
ENTRYPOINT ["tini", "--", "gt", "worker", "join"]
