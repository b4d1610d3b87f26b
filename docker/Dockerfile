# From the project's top folder: docker build -f docker/Dockerfile -t sawplan .

# Any image of Debian 12.
ARG BASE=debian:12-slim

FROM ${BASE} AS build
WORKDIR /src
COPY scripts/packages.sh scripts/
RUN scripts/packages.sh build
COPY . .
RUN cmake --preset release -G Ninja \
    && cmake --build --preset release --target sawplan \
    && strip build/sawplan

FROM ${BASE}
COPY scripts/packages.sh /tmp/
RUN /tmp/packages.sh runtime \
    && rm -rf /tmp/packages.sh /var/lib/apt/lists/* /var/cache/apt/* \
    && useradd --uid 10001 --user-group --no-create-home --shell /usr/sbin/nologin sawplan \
    && install -d -o sawplan -g sawplan /data
COPY --from=build /src/build/sawplan /usr/local/bin/

# A number, so that an orchestrator can tell that it is not root.
USER 10001:10001
ENV SAWPLAN_LISTEN=0.0.0.0:8080 SAWPLAN_DATA=/data
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=6s --start-period=10s CMD ["sawplan", "health"]
ENTRYPOINT ["sawplan"]
# Not --no-auth: whoever starts the container decides to open it to its network.
CMD ["serve"]
