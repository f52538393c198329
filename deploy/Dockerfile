# From the repository's root: docker build --file deploy/Dockerfile --tag meetpoint .
FROM python:3.11-slim-bookworm AS build
COPY . /source
RUN python -m venv /opt/meetpoint \
    && /opt/meetpoint/bin/pip install --no-cache-dir --constraint /source/requirements.txt /source

FROM python:3.11-slim-bookworm
# Pango draws the PDFs. `backup` needs a pg_dump that is no older than the server.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends \
        libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-liberation postgresql-client-15 \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --user-group --home-dir /var/lib/meetpoint --shell /usr/sbin/nologin meetpoint \
    && install -d -o meetpoint -g meetpoint -m 700 /var/lib/meetpoint /var/backups/meetpoint
COPY --from=build /opt/meetpoint /opt/meetpoint
COPY deploy/gunicorn.conf.py /etc/meetpoint/gunicorn.conf.py

ENV PATH=/opt/meetpoint/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    MEETPOINT_HOME=/var/lib/meetpoint \
    GUNICORN_CMD_ARGS=--bind=0.0.0.0:8000
USER 10001:10001
# Celery and gunicorn import from the current folder first, so it is one that the user cannot write to.
WORKDIR /opt/meetpoint
VOLUME /var/lib/meetpoint
EXPOSE 8000
HEALTHCHECK --interval=30s --timeout=10s --start-period=60s \
    CMD ["python", "-c", "import urllib.request as r; r.build_opener(r.ProxyHandler({})).open('http://127.0.0.1:8000/healthz', timeout=8)"]
CMD ["gunicorn", "--config", "/etc/meetpoint/gunicorn.conf.py", "portal.wsgi"]
