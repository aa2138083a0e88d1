# From the repository's root:  docker build -f docker/Dockerfile -t saddle .
# The steps are scripts, so that scripts/check-clean-debian can replay them without an engine.

FROM debian:12-slim AS build
COPY . /src
RUN /src/docker/build

FROM debian:12-slim
COPY docker/prepare-runtime docker/health /usr/local/libexec/
RUN /usr/local/libexec/prepare-runtime
COPY --from=build /src/build/saddle /usr/local/bin/saddle

# Every command's default data folder, ./saddle-data, is then inside the volume.
USER saddle
WORKDIR /var/lib/saddle
VOLUME /var/lib/saddle
EXPOSE 8080
HEALTHCHECK --interval=30s --timeout=5s CMD ["/usr/local/libexec/health"]
ENTRYPOINT ["saddle"]
CMD ["serve", "--host", "0.0.0.0"]
