# From the project's top folder:
#   docker build -f docker/Dockerfile -t sawplan .
#   docker run --rm -p 127.0.0.1:8080:8080 -v sawplan-data:/data sawplan serve --no-auth

FROM debian:12-slim AS build
WORKDIR /src
COPY scripts/packages.sh scripts/
RUN scripts/packages.sh build
COPY . .
RUN cmake --preset release -G Ninja \
    && cmake --build --preset release \
    && cmake --install build --prefix /opt/sawplan --strip

FROM debian:12-slim
COPY scripts/packages.sh /tmp/
RUN /tmp/packages.sh runtime \
    && rm -rf /tmp/packages.sh /var/lib/apt/lists/* \
    && useradd --uid 10001 --user-group --no-create-home --shell /usr/sbin/nologin sawplan \
    && install -d -o sawplan -g sawplan /data
COPY --from=build /opt/sawplan/bin/sawplan /usr/local/bin/

# A number, so that an orchestrator can tell that it is not root.
USER 10001:10001
ENV SAWPLAN_LISTEN=0.0.0.0:8080 SAWPLAN_DATA=/data
VOLUME /data
EXPOSE 8080
ENTRYPOINT ["sawplan"]
# Not --no-auth: whoever starts the container decides to open it to its network.
CMD ["serve"]
