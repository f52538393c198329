"""gunicorn behind a proxy. GUNICORN_CMD_ARGS overrides any of it, as in GUNICORN_CMD_ARGS="--workers 8"."""

bind = "127.0.0.1:8000"
# Processes and no threads: drawing a PDF and listing calls keep a processor busy.
workers = 4
# A download of a bill's calls can take minutes, and without Redis so can an upload.
timeout = 300
graceful_timeout = 60
# Unsafe settings are then refused once, before the port is opened.
preload_app = True
# A process keeps the memory of its largest request until it is replaced.
max_requests = 2000
max_requests_jitter = 200
control_socket_disable = True
# There is no access log, since an address can hold a telephone number or an invitation's secret.
accesslog = None
logger_class = "portal.operations.logs.gunicorn.Logger"
