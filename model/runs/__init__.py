"""Many hours: blocks, worker processes, the cache, and jobs that run in the background."""
