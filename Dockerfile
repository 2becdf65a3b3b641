# Any Debian-based image with Python 3.10 or later and its venv module will do.
ARG BASE_IMAGE=python:3.13-slim

FROM ${BASE_IMAGE} AS build
WORKDIR /src
COPY .ci/requirements.txt ./
RUN python3 -m venv /opt/trc-hooks \
    && /opt/trc-hooks/bin/pip install --no-cache-dir --no-deps --only-binary=:all: --requirement requirements.txt
COPY pyproject.toml README.md ./
COPY trc_hooks trc_hooks
RUN /opt/trc-hooks/bin/pip install --no-cache-dir --no-deps --no-build-isolation . \
    && /opt/trc-hooks/bin/pip uninstall --yes flit-core setuptools pip

FROM ${BASE_IMAGE}
# Debian drops old versions from its mirrors, so a pinned one would soon break the build.
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install --yes --no-install-recommends ca-certificates git git-lfs \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --create-home --uid 1000 trc \
    && git config --system --add safe.directory /work \
    && ln -s /opt/trc-hooks/bin/trc-hooks /usr/local/bin/trc-hooks
COPY --from=build /opt/trc-hooks /opt/trc-hooks
USER 1000
WORKDIR /work
# No ENTRYPOINT: GitLab starts a shell in its job's image.
CMD ["trc-hooks", "check"]
