"""The cache holds only the counts behind rate limits, and the one-time codes that were just used."""

from collections.abc import Callable
from typing import Any

from django.core.cache.backends.locmem import LocMemCache
from django.core.cache.backends.redis import RedisCache
from redis import RedisError

from billing.common.breaker import Breaker

_redis = Breaker("cache")
_local = LocMemCache("while Redis is down", {"OPTIONS": {"MAX_ENTRIES": 100_000}})


def _falling_back(method: str) -> Callable[..., Any]:
    def call(self: RedisCache, *args: Any, **options: Any) -> Any:
        if not _redis.tripped:
            try:
                return getattr(RedisCache, method)(self, *args, **options)
            except RedisError as error:
                _redis.trip(error)
        return getattr(_local, method)(*args, **options)

    return call


class RedisOrLocalCache(RedisCache):
    """While Redis is down each process counts for itself: people can still sign in, and the limits still hold."""

    add = _falling_back("add")
    get = _falling_back("get")
    set = _falling_back("set")
    touch = _falling_back("touch")
    incr = _falling_back("incr")
    has_key = _falling_back("has_key")
    delete = _falling_back("delete")
    get_many = _falling_back("get_many")
    set_many = _falling_back("set_many")
    delete_many = _falling_back("delete_many")
