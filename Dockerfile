FROM python:3.13-slim-bookworm

# Debian's MiniZinc comes with Gecode, which then joins the default race.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends minizinc \
    && rm -rf /var/lib/apt/lists/*

COPY pyproject.toml hatch_build.py README.md /opt/portfolio/
COPY encodings /opt/portfolio/encodings
COPY portfolio /opt/portfolio/portfolio

# The wheel that pip builds carries the kernels, for any processor of this family.
RUN pip install --no-cache-dir "/opt/portfolio[engines,roads]"

RUN useradd --create-home --uid 1000 courier \
    && install --directory --owner courier --group courier /data
COPY --chown=courier:courier instances /data/instances
COPY --chown=courier:courier examples /data/examples

# Caches go where any user can write, so that `docker run --user` works too.
ENV XDG_CACHE_HOME=/tmp/cache MPLCONFIGDIR=/tmp/cache/matplotlib

USER courier
WORKDIR /data
ENTRYPOINT ["portfolio"]
CMD ["--help"]
