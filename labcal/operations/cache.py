"""The cache that a lab's processes share through Redis, so that they count requests together."""

import logging
import time
from collections.abc import Callable
from typing import Any

from django.core.cache import caches
from django.core.cache.backends.redis import RedisCache
from redis import RedisError

logger = logging.getLogger(__name__)

# Redis is not asked again for this long after a failure, so that not every request waits for it.
RETRY_SECONDS = 5


def _with_local_fallback(name: str) -> Callable[..., Any]:
    """Return the cache method of that name, which uses this process's own cache while Redis is down."""

    def call(self: "SharedCache", *args: Any, **kwargs: Any) -> Any:
        if time.monotonic() >= SharedCache.down_until:
            try:
                return getattr(RedisCache, name)(self, *args, **kwargs)
            except RedisError as error:
                SharedCache.down_until = time.monotonic() + RETRY_SECONDS
                logger.warning("Redis does not answer, so this process counts requests alone: %s", error)
        return getattr(caches["local"], name)(*args, **kwargs)

    return call


class SharedCache(RedisCache):
    """A Redis cache with a fallback. While Redis is down each process uses its own memory, and no request fails."""

    down_until = 0.0

    add, get, set, touch, delete, has_key = map(
        _with_local_fallback, ("add", "get", "set", "touch", "delete", "has_key")
    )
    get_many, set_many, delete_many, _incr = map(_with_local_fallback, ("get_many", "set_many", "delete_many", "incr"))

    def incr(self, key: Any, delta: int = 1, version: int | None = None) -> int:
        try:
            return self._incr(key, delta, version)
        except ValueError:
            # Redis went down, came back or was emptied after the counter was added.
            return delta
