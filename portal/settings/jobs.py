"""Celery and the cache. Without Redis, jobs run inline. See docs/faults.md."""

from portal.settings.environment import HOME, env

REDIS_URL = env.str("REDIS_URL", "")
# A server that has hung, or a network that drops packets, would otherwise hold a request for ever.
_PATIENCE = {"socket_connect_timeout": 2, "socket_timeout": 2}

if REDIS_URL:
    CACHES = {"default": {"BACKEND": "portal.cache.RedisOrLocalCache", "LOCATION": REDIS_URL, "OPTIONS": _PATIENCE}}
CELERY_BROKER_URL = REDIS_URL or "memory://localhost"
CELERY_BROKER_TRANSPORT_OPTIONS = {
    **_PATIENCE,
    "socket_keepalive": True,
    # For whoever queues a task: it gives up at once, and a sweep finds the work.
    "max_retries": 0,
    # After this Redis hands a task to another worker, even one that is still running, as a large import may be.
    "visibility_timeout": 6 * 3600,
}
CELERY_TASK_PUBLISH_RETRY_POLICY = {"max_retries": 1, "interval_start": 0}
# Workers and beat wait for the broker however long it is away.
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CHANNEL_ERROR_RETRY = True
# Queued again at once, a task that runs out of memory would kill one process after another. Its sweep is slower.
CELERY_TASK_REJECT_ON_WORKER_LOST = False
CELERY_TASK_ALWAYS_EAGER = not REDIS_URL
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_ACKS_LATE = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_TIMEZONE = "UTC"
CELERY_BEAT_SCHEDULE_FILENAME = str(HOME / "beat-schedule")
